"""Explaining the letter on show in the background, by the model that read it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache

from uncial.arrays import Array
from uncial.document.page import Glyph
from uncial.document.text import in_full
from uncial.layout.strips import STRIP_HEIGHT, Strip
from uncial.learning.labelled_lines import LabelledLine
from uncial.progress import Progress, tick
from uncial.reading.explanation import SIDE, Explanation, coefficients_of, explain, window_at
from uncial.reading.model import Basis, Model
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.shown_letter import ShownLetter, why_no_ink

# Seconds that the selection must rest; the labelled letters compared, of each kind; and those
# shown.
PAUSE, MOST_COMPARED, SHOWN = 0.25, 60, 3
CONTEXT_LETTERS = 6


class Answer(NamedTuple):
    """`alike` has, for the letter and for its rival, the labelled ones most like this ink."""

    glyph: int
    model: Model
    explanation: Explanation
    alike: dict[str, list[Array]]


def _as_it_was_read(found: Explanation, glyph: Glyph) -> Explanation:
    """Give the shapes the odds that the letter panel has for them. A reading takes each label's
    best score near the letter, which may differ from its score at the very centre."""
    shares, (shape, *others) = dict(glyph.alternatives), found.voices
    own, rival = shares.get(found.label), shares.get(found.rival)
    if glyph.is_fixed or not (own and rival):
        return found
    learned = sum(voice.odds for voice in others if voice.name != "context")
    return replace(found, voices=(shape._replace(odds=math.log(own / rival) - learned), *others))


class Why:
    """Works out the `answer` for the letter on show, while a panel watches."""

    def __init__(self, state: ProjectState) -> None:
        self._state, self._session = state, state.session
        self.is_watched = False
        self.answer: Answer | None = None
        self.changed: Event[[]] = Event()
        self._known = LRUCache[tuple[int, float], tuple[Basis, Array]](4000)
        self._shown = state.tool(ShownLetter)
        self._shown.changed.connect(self.ask)
        state.reading.applied.connect(self.ask)

    def watch(self, is_watched: bool) -> None:
        self.is_watched = is_watched
        self.ask()

    def ask(self) -> None:
        session, reading, fit = self._session, self._state.reading, self._state.learner.fit
        session.work.cancel(jobs.WHY)
        if not self.is_watched:
            return
        current, model, sheet, page = self._shown.letter, reading.model, reading.sheet, session.page
        if current and why_no_ink(current[1]):
            current = None
        if not (current and model and sheet and page and fit and current[1].label in model.index):
            self._keep(None)
            return
        (line, glyph), context = current, session.choices.context
        base, self_taught = fit.base, fit.training_base.self_taught
        stages = [("shape", base), ("this hand", self_taught), ("your corrections", model)]
        # A stage that has added no machine has learned nothing.
        learned = {len(x.machines): (name, x) for name, x in stages[::-1] if x}
        own = [learned[count] for count in sorted(learned)] if base else [("shape", model)]

        def work(progress: Progress) -> Answer:
            strip, at = Strip.along(line, sheet), page.lines.index(line)
            letters = [x for other in page.lines[max(at - 1, 0) : at + 2] for x in other.letters]
            here = letters.index(glyph)
            before, after = letters[:here][-CONTEXT_LETTERS:], letters[here + 1 :][:CONTEXT_LETTERS]
            around = in_full(before, model.alphabet), in_full(after, model.alphabet)
            window = window_at(strip.ink, strip.column_of(glyph.anchor))
            found = explain(window, glyph.label, around, model, own, context)
            found = found if model.letter_classifier else _as_it_was_read(found, glyph)
            alike = {
                x: self._most_alike(x, glyph.id, found.coefficients, fit.labelled_lines, model)
                for x in (found.label, found.rival)
            }
            return Answer(glyph.id, model, found, alike)

        session.work.submit(jobs.WHY, work, self._keep, delay=PAUSE)
        self.changed.emit()

    def _most_alike(
        self, label: str, own: int, coefficients: Array, lines: Sequence[LabelledLine], model: Model
    ) -> list[Array]:
        """The ink of the labelled letters that lie nearest on the model's own SVD."""
        examples = [(x, at) for x in lines for at, other in x.examples() if other == label]
        found = []
        for line, at in [(x, at) for x, at in examples if x.ids[at] != own][-MOST_COMPARED:]:
            tick()
            key = line.ids[at], float(line.centres[at])
            if key not in self._known or self._known[key][0] is not model.basis:
                self._known[key] = (
                    model.basis,
                    coefficients_of([window_at(line.ink, key[1])], model)[0],
                )
            found.append((float(np.linalg.norm(self._known[key][1] - coefficients)), line, key[1]))
        rows = slice((STRIP_HEIGHT - SIDE) // 2, (STRIP_HEIGHT + SIDE) // 2)
        nearest = sorted(found, key=lambda x: x[0])[:SHOWN]
        return [window_at(line.ink, column, SIDE)[rows] for _, line, column in nearest]

    def _keep(self, answer: Answer | None) -> None:
        self.answer = answer
        self.changed.emit()

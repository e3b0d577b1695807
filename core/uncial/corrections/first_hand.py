"""The scribe's letters as one run, with what the ink says that later hands did at each."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from uncial.arrays import Array
from uncial.corrections import signs
from uncial.corrections.alteration import along
from uncial.corrections.expectation import NO_CONTEXT, Expectation
from uncial.corrections.signs import LineSigns
from uncial.document.page import Glyph, Line, Mark, Page
from uncial.reading.model import Model
from uncial.reading.words import word_chances

# In pitches: how far from a letter's centre its signs are sought, and from a place between letters.
ON_LETTER, BEFORE_PLACE, AFTER_PLACE = 0.1, 0.3, 0.5
# A sign counts by how far its log odds stand above the usual ones on the lines around, since faded
# ink is full of specks. The say of the network that parts the inks, beside that of the other.
INK_NETWORK, AROUND, USUAL, FEW = 0.7, 90, 0.75, 15
# From that to the log likelihood ratio that a letter was struck out; and its least and its most.
STRUCK_SLOPE, STRUCK_BIAS, LEAST, MOST = 0.45, -1.5, -2.8, 6.0
# However clean the page, low odds say no more than this. A corrector marks every letter that he
# deletes, so the lack of a mark has this weight.
PLAINLY_NOT, UNSTRUCK = 4.0, 1.0
# The weight of the lesser sign, on a letter that has a dot and a stroke.
BOTH = 0.5
# The same for a sign of insertion.
SIGN_SLOPE, SIGN_BIAS, SUREST_SIGN = 0.65, 1.2, 6.0
SUREST_BREAK, CONTEXT_LETTERS = 5.0, 7
# The share of a letter's oddity that speaks for its having been struck out.
ODDITY = 0.4


class Slot(NamedTuple):
    """One of the scribe's letters, on the main line of this number. A final stroke is a letter of
    its own. A gap has no `label`."""

    label: str
    glyph: Glyph
    line: int
    is_stroke: bool = False


class Place(NamedTuple):
    """A point before the slot `at`, where something might be inserted.

    The end of one line and the start of the next are two places. `odds` are the highest of each
    sign there, and `sign` is the log likelihood ratio of a sign of insertion.
    """

    at: int
    line: int
    x: float
    odds: Array
    sign: float = 0.0


class FirstHand:
    """The scribe's letters as slots, with the evidence of later hands at each.

    For each slot, `struck` is the log likelihood ratio that it was struck out, `odds` are those of
    each sign on it, and `still_gained` what the text keeps of its gain if it goes. For each place
    between slots, `breaks` has the log odds that a word starts. `places` are listed by line.

    Glyphs whose ids are `left_out` are a later hand's, and have no slot.
    """

    def __init__(
        self,
        page: Page,
        seen: Sequence[LineSigns],
        left_out: Collection[int],
        expectation: Expectation,
        model: Model,
    ) -> None:
        self.lines, alphabet = page.main_lines, model.alphabet
        self.slots: list[Slot] = []
        self.places: list[list[Place]] = []
        odds = []
        for number, (line, own) in enumerate(zip(self.lines, seen, strict=True)):
            first = len(self.slots)
            for glyph in line.letters:
                if glyph.id in left_out or alphabet.letter(glyph.label).punctuation:
                    continue
                self.slots.append(
                    Slot("" if Mark.GAP in glyph.marks else glyph.label, glyph, number)
                )
                if Mark.FINAL_NU in glyph.marks and alphabet.final_stroke:
                    self.slots.append(Slot(alphabet.final_stroke, glyph, number, True))
            xs = [slot.glyph.anchor[0] for slot in self.slots[first:]]
            odds += [own.around(x, ON_LETTER * line.pitch) for x in xs]
            self.places.append(_places(line, number, first, xs, own))
        self.odds = np.reshape(odds, (len(self.slots), signs.CHANNELS))
        self.places = _with_signs(self.places)
        self.labels = [slot.label for slot in self.slots]
        self.struck = _struck(self.slots, self.odds)
        self.breaks = self._breaks(left_out, model)
        self._expectation, self._states, gains = expectation, [NO_CONTEXT], []
        for label in self.labels:
            gain, state = expectation.after(self._states[-1], label)
            self._states.append(state)
            gains.append(gain)
        self._totals = np.cumsum([0, *gains])
        # The scribe was copying Greek too; and to be rid of a misreading is no gain.
        sure = np.array([slot.glyph.confidence for slot in self.slots]) ** 2
        self.still_gained = np.array(gains) * (1 - ODDITY * sure)

    def gain_of(self, start: int, stop: int, labels: Sequence[str]) -> float:
        """What the text would gain if these slots gave way to the labels, and nothing else
        changed."""
        end = stop + CONTEXT_LETTERS
        gain = self._expectation.run(self._states[start], [*labels, *self.labels[stop:end]])[0]
        return gain - float(self._totals[min(end, len(self.labels))] - self._totals[start])

    def _breaks(self, left_out: Collection[int], model: Model) -> Array:
        lines = [
            replace(line, glyphs=tuple(x for x in line.glyphs if x.id not in left_out))
            for line in self.lines
        ]
        chances = word_chances(lines, model.alphabet, model.language)
        starts = [0 if x.is_stroke else chances.get(x.glyph.id, 0.5) for x in self.slots]
        return _log_odds(np.array([*starts, 0.5])).clip(-SUREST_BREAK, SUREST_BREAK)


def _places(line: Line, number: int, first: int, xs: list[float], seen: LineSigns) -> list[Place]:
    step = along(line, line.pitch)
    edges = [xs[0] - 0.6 * step, *xs, xs[-1] + 0.6 * step] if xs else []
    middles = [(before + after) / 2 for before, after in pairwise(edges)]
    shift, reach = (AFTER_PLACE - BEFORE_PLACE) / 2, (AFTER_PLACE + BEFORE_PLACE) / 2
    return [
        Place(at, number, x, seen.around(x + shift * step, reach * line.pitch))
        for at, x in enumerate(middles, first)
    ]


def _with_signs(lines: list[list[Place]]) -> list[list[Place]]:
    odds = np.reshape([x.odds for line in lines for x in line], (-1, signs.CHANNELS))
    seen = odds[:, signs.INSERTION] + INK_NETWORK * odds[:, signs.SIGN]
    seen += 0.4 * (above_usual(seen) - seen)
    ratios = iter((SIGN_SLOPE * seen + SIGN_BIAS).clip(0, SUREST_SIGN).tolist())
    return [[place._replace(sign=next(ratios)) for place in line] for line in lines]


def _struck(slots: Sequence[Slot], odds: Array) -> Array:
    labels, ratios = np.array([slot.label for slot in slots]), np.full(len(slots), -np.inf)
    for sign in signs.DOTTED, signs.STROKED:
        seen = odds[:, sign] + INK_NETWORK * odds[:, signs.DELETING]
        unusual = above_usual(seen)
        # The tip of an Α looks like a dot, and the stem of a Φ like a stroke.
        for label in set(labels.tolist()):
            own = labels == label
            unusual[own] -= np.quantile(unusual[own], USUAL) * own.sum() / (own.sum() + FEW)
        own = np.minimum(STRUCK_SLOPE * unusual + STRUCK_BIAS, seen / 2 + PLAINLY_NOT)
        ratios = np.maximum(ratios, own) + BOTH * np.minimum(ratios, own).clip(0)
    ratios *= np.where(ratios < 0, UNSTRUCK, 1)
    for at, slot in enumerate(slots):
        # The scribe's own dots and strokes look much the same.
        if slot.is_stroke or slot.glyph.marks & {Mark.DIAERESIS, Mark.OVERLINE, Mark.FINAL_NU}:
            ratios[at] = min(max(0.4 * ratios[at], -1), 0) * (not slot.is_stroke)
    return ratios.clip(LEAST, MOST)


def above_usual(odds: Array) -> Array:
    if not len(odds):
        return odds
    windows = sliding_window_view(np.pad(odds, AROUND, "reflect"), 2 * AROUND + 1)
    return odds - np.quantile(windows, USUAL, axis=1)


def _log_odds(chances: Array) -> Array:
    chances = chances.clip(1e-4, 1 - 1e-4)
    return np.log(chances / (1 - chances))

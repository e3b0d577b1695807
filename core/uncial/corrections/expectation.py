"""Score how likely a run of letters is as text: by the language model, and by an edition if one is
given."""

import math
from collections.abc import Iterable, Sequence

from uncial.reading.language import LanguageModel
from uncial.reading.model import Model

# The weight of the language model, what an average letter costs there, and the most that one does.
LANGUAGE, AVERAGE, UNLIKELIEST = 0.62, 1.55, -9.0
# The weight of the edition, and the chance of a letter that does not follow it.
EDITION, ASTRAY = 0.6, 0.1
# So many letters are enough to tell a place on one page.
EDITION_ORDER = 11

# The states of the two n-grams.
State = tuple[int, int]
NO_CONTEXT = 0, 0


class Expectation:
    """Gains are in natural-log units, and about nothing for an ordinary letter, so that texts of
    different lengths can be compared. `printed` are the edition's passages for the page, as labels
    in full."""

    def __init__(self, model: Model, printed: Sequence[Sequence[str]] = ()) -> None:
        self._language, self._alphabet = model.language, model.alphabet
        self._edition = LanguageModel.from_text(printed, EDITION_ORDER) if any(printed) else None
        self._known: dict[tuple[State, str], tuple[float, State]] = {}

    def after(self, state: State, label: str) -> tuple[float, State]:
        """The gain of a label, and the next state. An empty label is a gap, which ends context."""
        if (known := self._known.get((state, label))) is None:
            known = self._known[state, label] = self._after(state, label)
        return known

    def run(self, state: State, labels: Iterable[str]) -> tuple[float, State]:
        total = 0.0
        for label in labels:
            gain, state = self.after(state, label)
            total += gain
        return total, state

    def _after(self, state: State, label: str) -> tuple[float, State]:
        if not label:
            return 0.0, NO_CONTEXT
        total, (general, printed) = 0.0, state
        for letter in self._alphabet.spelled_out(label):
            if language := self._language:
                gain, general = language.step(general, language.number(letter))
                total += LANGUAGE * (max(gain, UNLIKELIEST) + AVERAGE)
            if edition := self._edition:
                gain, printed = edition.step(printed, edition.number(letter))
                total += EDITION * math.log((1 - ASTRAY) * math.exp(gain) + ASTRAY)
        return total, (general, printed)

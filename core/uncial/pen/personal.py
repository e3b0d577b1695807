"""The sketch pad's recogniser: the shipped pen model, the user's own forms, and the page's."""

from collections.abc import Sequence

import numpy as np

from uncial.arrays import Array
from uncial.classifiers.machine import Kernel
from uncial.document.alphabet import Alphabet, bare
from uncial.document.page import Alternative
from uncial.pen.drawing import Drawing
from uncial.pen.page_shapes import page_scores
from uncial.pen.recogniser import ranked
from uncial.pen.svm import StrokeSVM
from uncial.reading.model import Model

# The latest drawings of each label that count.
MOST_OWN = 20
# The user's forms act only near themselves.
_NARROWER, _RIDGE = 2.0, 0.05
_SHARPNESS = 8.0


def latest(drawings: Sequence[Drawing]) -> list[Drawing]:
    """Keep the last `MOST_OWN` of the `drawings` of each label."""
    labels = dict.fromkeys(drawing.label for drawing in drawings)
    return [y for label in labels for y in [x for x in drawings if x.label == label][-MOST_OWN:]]


class PersonalPen:
    """The `shipped` pen model, mapped to an `alphabet` and corrected by the user's `own` drawings.
    A kernel ridge regression on those learns what the shipped model gets wrong."""

    def __init__(self, shipped: StrokeSVM, alphabet: Alphabet, own: Sequence[Drawing]) -> None:
        self._shipped, self._labels = shipped, alphabet.labels
        meant = [alphabet.spellings.get(bare(label)) for label in shipped.labels.tolist()]
        self._to_alphabet = np.array([[x == label for label in self._labels] for x in meant], float)
        self._kernel = Kernel("rbf", _NARROWER * float(shipped.gamma))
        own = latest([drawing for drawing in own if drawing.label in alphabet])
        self._known = self._to_alphabet.any(axis=0) | np.isin(self._labels, [x.label for x in own])
        self._own = shipped.weighed(own) if own else np.zeros((0, len(shipped.mean)), np.float32)
        self._mends = np.zeros((0, len(self._labels)))
        if own:
            wanted = np.array([[x.label == label for label in self._labels] for x in own], float)
            system = self._kernel.matrix(self._own, self._own) + _RIDGE * np.eye(len(own))
            self._mends = np.linalg.solve(system, wanted - self._shipped_scores(self._own))

    def _shipped_scores(self, rows: Array) -> Array:
        return self._shipped.scores(rows) @ self._to_alphabet

    def candidates(self, drawing: Drawing, page: Model | None = None) -> tuple[Alternative, ...]:
        """Rank the letters that `drawing` may be, best first. `page` is the model that reads the
        page, whose opinion of the ink then counts too. There are none if no letter of the alphabet
        is known yet."""
        row = self._shipped.weighed([drawing])
        near = self._kernel.matrix(row, self._own)[0] if len(self._own) else np.zeros(0)
        scores, known = self._shipped_scores(row)[0] + near @ self._mends, self._known
        if page:
            seen = page_scores(drawing, page)
            as_ink = np.array([seen.get(label, 0.0) for label in self._labels])
            # Where the user has drawn its like before, their word counts and the page's does not.
            as_ink *= 1 - float(near.max(initial=0)) ** 2
            scores = np.maximum(scores, as_ink) + 0.3 * np.minimum(scores, as_ink)
            known = known | np.isin(self._labels, list(seen))
        labels = [label for label, is_known in zip(self._labels, known, strict=True) if is_known]
        return ranked(labels, _SHARPNESS * scores[known]) if labels else ()

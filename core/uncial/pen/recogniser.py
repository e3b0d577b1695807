"""Training any of the pen methods, and ranking its labels."""

from collections.abc import Sequence

import numpy as np

from uncial.arrays import Array
from uncial.document.page import Alternative
from uncial.errors import UncialError
from uncial.pen.drawing import Drawing
from uncial.pen.methods import DEFAULT_METHOD
from uncial.pen.subspaces import Subspaces1D, Subspaces2D
from uncial.pen.svm import StrokeSVM

Recogniser = StrokeSVM | Subspaces2D | Subspaces1D
CANDIDATES = 5
MOST_CLASSES = 1000
_AT_ONCE = 4000


def train_pen(
    drawings: Sequence[Drawing], method: str = DEFAULT_METHOD, with_size: bool = True, seed: int = 0
) -> Recogniser:
    """Train a recogniser on labelled drawings.

    Args:
        drawings: Of at least two labels.
        method: svm, 2dpca, pca or pca-residual.
        with_size: Whether the SVM sees a drawing's size and height, which tell c from C.
        seed: For the SVM's varied copies and landmarks.

    Raises:
        UncialError: If there are too few or too many labels.
    """
    kinds = len({drawing.label for drawing in drawings})
    if not 2 <= kinds <= MOST_CLASSES:
        raise UncialError(
            f"Learning needs 2 to {MOST_CLASSES} different labels; the drawings have {kinds}."
        )
    if method == "svm":
        return StrokeSVM.fit(drawings, with_size, seed)
    if method == "2dpca":
        return Subspaces2D.fit(drawings)
    return Subspaces1D.fit(drawings, with_residual=method == "pca-residual")


def candidates(
    recogniser: Recogniser, drawings: Sequence[Drawing]
) -> list[tuple[Alternative, ...]]:
    """Return the likeliest labels of each of the `drawings` by the `recogniser`, best first."""
    groups = (drawings[at : at + _AT_ONCE] for at in range(0, len(drawings), _AT_ONCE))
    labels = recogniser.labels.tolist()
    return [ranked(labels, row) for group in groups for row in recogniser.log_odds(group)]


def ranked(labels: Sequence[str], log_odds: Array) -> tuple[Alternative, ...]:
    odds = np.exp(log_odds - log_odds.max(), dtype=float)
    shares = (odds / odds.sum()).round(4)
    best = np.argsort(-log_odds, kind="stable")[:CANDIDATES].tolist()
    return tuple(Alternative(labels[at], float(shares[at])) for at in best)

"""A recogniser of drawn letters: training it by any method, ranking its labels, and its file."""

from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path

import numpy as np

import uncial_resources
from uncial.arrays import Array
from uncial.document.page import Alternative
from uncial.errors import UncialError
from uncial.files import read_bytes
from uncial.outputs import write_output
from uncial.pen.drawing import Drawing
from uncial.pen.methods import DEFAULT_METHOD
from uncial.pen.subspaces import Subspaces1D, Subspaces2D
from uncial.pen.svm import StrokeSVM
from uncial.reading.archive import MOST_MEGABYTES, packed, unpacked

Recogniser = StrokeSVM | Subspaces2D | Subspaces1D
CANDIDATES = 5
MOST_CLASSES = 1000
_AT_ONCE = 4000
FORMAT, FORMAT_VERSION, SUFFIX = "uncial-pen", 1, ".uncial-pen"
GREEK = uncial_resources.MODELS / f"greek{SUFFIX}"
_KINDS: dict[str, type[Recogniser]] = {"svm": StrokeSVM, "2dpca": Subspaces2D, "pca": Subspaces1D}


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


def save_pen(recogniser: Recogniser, path: Path, provenance: dict[str, object]) -> None:
    """Save `recogniser` at `path`, with the `provenance` that says what it learned from."""
    kind = next(name for name, kind in _KINDS.items() if isinstance(recogniser, kind))
    header = {"format": FORMAT, "version": FORMAT_VERSION, "kind": kind, "provenance": provenance}
    write_output(
        path, packed(header, {x.name: getattr(recogniser, x.name) for x in fields(recogniser)})
    )


def load_pen(path: Path = GREEK) -> Recogniser:
    """Load the pen model at `path`, by default the shipped Greek one. Raises FileError if it is
    damaged."""
    content = read_bytes(path, MOST_MEGABYTES)
    with unpacked(content, path, FORMAT, FORMAT_VERSION, "an Uncial pen model") as (header, arrays):
        recogniser = _KINDS[header["kind"]](**arrays)
        odds = recogniser.log_odds([Drawing.of([[(0, 0), (1, 2)]])])
        if odds.shape != (1, len(recogniser.labels)) or not np.isfinite(odds).all():
            raise ValueError("the arrays do not fit together")
    return recogniser

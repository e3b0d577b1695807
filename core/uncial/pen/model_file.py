"""The pen model file: a zip of plain arrays and one JSON document, like a page model's."""

from dataclasses import fields
from pathlib import Path

import numpy as np

import uncial_resources
from uncial.files import read_bytes
from uncial.outputs import write_output
from uncial.pen.drawing import Drawing
from uncial.pen.recogniser import Recogniser
from uncial.pen.subspaces import Subspaces1D, Subspaces2D
from uncial.pen.svm import StrokeSVM
from uncial.reading.archive import MOST_MEGABYTES, packed, unpacked

FORMAT, FORMAT_VERSION, SUFFIX = "uncial-pen", 1, ".uncial-pen"
GREEK = uncial_resources.MODELS / f"greek{SUFFIX}"
_KINDS: dict[str, type[Recogniser]] = {"svm": StrokeSVM, "2dpca": Subspaces2D, "pca": Subspaces1D}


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

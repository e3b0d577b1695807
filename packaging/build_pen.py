"""Rebuild the Greek pen model.

usage: python packaging/build_pen.py STROKES.npz

The file holds Omniglot's strokes; docs/pen.md says where they come from.
"""

import sys
from dataclasses import replace
from pathlib import Path

from uncial.pen.drawing import Drawing
from uncial.pen.model_file import GREEK, save_pen
from uncial.pen.recogniser import train_pen
from uncial.pen.stroke_files.files import read_drawings

LETTERS = {f"Greek/character{at:02}": x for at, x in enumerate("αβγδεζηθικλμνξοπρστυφχψω", 1)}
CREDIT = (
    "Learned from Omniglot, github.com/brendenlake/omniglot (Lake, Salakhutdinov and Tenenbaum,"
    " 2015). Licence: MIT."
)


def greek_in(path: Path) -> list[Drawing]:
    return [replace(x, label=LETTERS[x.label]) for x in read_drawings(path) if x.label in LETTERS]


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    drawings = greek_in(Path(sys.argv[1]))
    # Sketch pads come in all sizes.
    recogniser = train_pen(drawings, with_size=False)
    save_pen(recogniser, GREEK, {"drawings": len(drawings), "credit": CREDIT})

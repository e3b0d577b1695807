"""Train the Greek pen model, greek.uncial-pen, on Omniglot's strokes. It takes seconds."""

from dataclasses import replace
from pathlib import Path

from training.command import arguments
from uncial.pen.drawing import Drawing
from uncial.pen.recogniser import save_pen, train_pen
from uncial.pen.stroke_files.files import read_drawings

LETTERS = {f"Greek/character{at:02}": x for at, x in enumerate("αβγδεζηθικλμνξοπρστυφχψω", 1)}
CREDIT = (
    "Learned from Omniglot, github.com/brendenlake/omniglot (Lake, Salakhutdinov and Tenenbaum,"
    " 2015). Licence: MIT."
)


def greek_in(path: Path) -> list[Drawing]:
    return [replace(x, label=LETTERS[x.label]) for x in read_drawings(path) if x.label in LETTERS]


if __name__ == "__main__":
    given = arguments(__doc__)
    drawings = greek_in(given.data / "pen" / "omniglot" / "strokes.npz")
    # Sketch pads come in all sizes.
    recogniser = train_pen(drawings, with_size=False)
    save_pen(recogniser, given.out, {"drawings": len(drawings), "credit": CREDIT})

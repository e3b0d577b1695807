"""The readings that a piece of writing can bear. The text that results chooses among them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.corrections.expectation import NO_CONTEXT, Expectation, State
from uncial.corrections.reading import KAI, has_tail
from uncial.document.page import Line
from uncial.layout.strips import MARGIN
from uncial.reading.lattice import Lattice, build_lattice
from uncial.reading.line_image import LineImage, look_for_marks, score
from uncial.reading.marks.ink import FINAL_STROKE, odds_at
from uncial.reading.model import Model
from uncial.reading.posteriors import Step, posteriors

# The weight of the ink's worth beside the text's, and how much worse than the best it may be.
INK, MARGIN_OF_WORTH = 1.5, 5.0
# Small writing is less plain than the scribe's, so fainter letters are candidates.
FAINTEST_PEAK, RIVAL_SHARE = 0.03, 0.04
# The costs of taking a letter for no letter: first in its row, where a sign often stands; or later.
SIGN_FIRST, STRAY = 3.5, 6.0
# Small letters touch, and the correctors' ϗ is a stem and a zigzag. So what is seen may be one of
# these instead, at a cost; for a ϗ, that is less if it has a tail.
LOOK_ALIKES = {
    "Κ": ((KAI, 2.0),), "Ξ": ((KAI, 2.5),), "ΙΞ": ((KAI, 1.0),), "Ιϗ": ((KAI, -1.0),),
    "Ν": (("ΑΙ", 3.5), ("ΛΙ", 4.5), ("Η", 4.5)), "Π": (("ΓΙ", 3.5), ("ΤΙ", 4.0), ("ΓΓ", 4.5)),
    "Μ": (("ΛΛ", 3.5),), "Η": (("ΓΙ", 5.0),), "ΙϹ": (("Κ", 2.5),), "Ε": (("Ϲ", 4.5), ("Θ", 4.5)),
    "Ϲ": (("Ο", 4.5), ("Ε", 4.5)), "Ο": (("Ε", 5.0), ("Θ", 5.0)), "Τ": (("Γ", 4.5), ("Υ", 5.0)),
}  # fmt: skip
TAIL = 2.0
# The log odds of a final stroke before its ink is seen.
STROKING = -2.5
BEAM, WIDTH, MOST_RIVALS = 14, 9.0, 12
# A final stroke, as the label of a letter that is not written.
STROKE = "¯"


class Letter(NamedTuple):
    """A letter of a rival reading. `x` is on the page, and `row` counts the lines of a note."""

    label: str
    x: float
    row: int


class Rival(NamedTuple):
    """One reading of some writing. `worth` is by the ink alone, and is 0 for the best."""

    letters: tuple[Letter, ...]
    worth: float


class LineLattice(NamedTuple):
    """The ways through one line of writing. `xs` and `strokes` have, for each candidate of the
    lattice, its place on the page and the log odds of a final stroke after it."""

    lattice: Lattice
    steps: list[Step]
    xs: Array
    strokes: Array
    tails: list[bool]


class _Path(NamedTuple):
    total: float
    ink: float
    state: State
    letters: tuple[Letter, ...]


def rows_of(images: Sequence[LineImage], lines: Sequence[Line], model: Model) -> list[LineLattice]:
    """Build the lattice of each of the `images` with the `model`. `lines` are those that they were
    cut along."""
    decoder = replace(model.decoder, faintest_peak=FAINTEST_PEAK, rival_share=RIVAL_SHARE)
    model = replace(model, decoder=decoder)
    look_for_marks(images)
    lattices = [
        build_lattice(outputs, image.profile, model, ())
        for image, outputs in zip(images, score(images, model), strict=True)
    ]
    rows = []
    for image, line, lattice in zip(images, lines, lattices, strict=True):
        (steps, _), columns = next(posteriors([lattice], MARGIN_OF_WORTH)), lattice.columns
        start, stop = sorted(
            (line.path[0][0], line.path[-1][0]), reverse=model.alphabet.right_to_left
        )
        xs = start + (columns - MARGIN) / (image.strip.length - 2 * MARGIN) * (stop - start)
        strokes = odds_at(image.mark_odds(model), FINAL_STROKE, columns)
        tails = [has_tail(image.strip.ink, int(column)) for column in columns]
        rows.append(LineLattice(lattice, list(steps), xs, strokes, tails))
    return rows


def rivals_of(rows: Sequence[LineLattice], expectation: Expectation, model: Model) -> list[Rival]:
    """The best by ink and text together come first. None is empty."""
    paths = [_Path(0.0, 0.0, NO_CONTEXT, ())]
    for number, row in enumerate(rows):
        paths = _through(row, number, paths, expectation, model)
    paths = [path for path in paths if path.letters][:MOST_RIVALS]
    best = float(np.logaddexp.reduce([path.ink for path in paths]))
    return [Rival(path.letters, path.ink - best) for path in paths]


def labels_of(letters: Sequence[Letter], model: Model) -> tuple[str, ...]:
    return tuple(model.alphabet.final_stroke if x.label == STROKE else x.label for x in letters)


def _through(
    row: LineLattice, number: int, entering: list[_Path], expectation: Expectation, model: Model
) -> list[_Path]:
    def extended(path: _Path, ink: float, label: str = "", x: float = 0.0) -> _Path:
        if not label:
            return _Path(path.total + ink, path.ink + ink, path.state, path.letters)
        letter = Letter(label, x, number)
        gain, state = expectation.after(path.state, labels_of([letter], model)[0])
        # Its first letters have no context yet.
        gain *= min(1, 0.3 + len(path.letters) / 4)
        return _Path(path.total + ink + gain, path.ink + ink, state, (*path.letters, letter))

    def shortened(path: _Path) -> _Path:
        own = _Path(path.ink, path.ink, NO_CONTEXT, ())
        for letter in path.letters[:-1]:
            own = extended(own, 0, letter.label, letter.x)
        return own._replace(letters=path.letters[:-1])

    arrivals, end = {0: entering}, len(row.lattice.labels) + 1
    for place, steps in groupby(row.steps, key=itemgetter(0)):
        options = [
            (path.total + INK * worth, INK * worth, before, path)
            for _, before, worth in steps
            for path in arrivals.get(before, ())
        ]
        options.sort(key=itemgetter(0), reverse=True)
        paths = []
        for total, worth, before, path in options[: BEAM * (4 if place == end else 1)]:
            if total < options[0][0] - WIDTH:
                break
            if place < end:
                x = float(row.xs[place - 1])
                for text, cost, takes_in in _labels_at(row, place - 1, not before, path, model):
                    own = extended(shortened(path) if takes_in else path, worth - cost)
                    for label in [text] if text in model.index else text:
                        own = extended(own, 0, label, x)
                    paths.append(own)
                continue
            paths.append(extended(path, worth))
            if before and model.alphabet.final_stroke and path.letters:
                odds = min(max(0.8 * float(row.strokes[before - 1]) + STROKING, -7), 1)
                paths.append(extended(path, worth + odds, STROKE, path.letters[-1].x))
        arrivals[place] = _distinct(paths)
    return arrivals.get(end) or entering


def _labels_at(
    row: LineLattice, candidate: int, is_first: bool, path: _Path, model: Model
) -> Iterator[tuple[str, float, bool]]:
    """The letters that it may be, each with the cost, and whether they take in the letter
    before."""
    label = row.lattice.labels[candidate]
    yield label, 0.0, False
    yield "", SIGN_FIRST if is_first else STRAY, False
    pair = path.letters[-1].label + label if path.letters and not is_first else ""
    for seen, takes_in in (label, False), (pair, True):
        for other, cost in LOOK_ALIKES.get(seen, ()):
            if all(x in model.index for x in other):
                yield other, cost - TAIL * (other == KAI and row.tails[candidate]), takes_in


def _distinct(paths: list[_Path]) -> list[_Path]:
    by_text: dict[tuple[str, ...], _Path] = {}
    for path in sorted(paths, key=itemgetter(0), reverse=True):
        by_text.setdefault(tuple(x.label for x in path.letters), path)
    return list(by_text.values())[:BEAM]

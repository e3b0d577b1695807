"""The likeliest letters of lines that follow one another, with the evidence for each."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.progress import tick
from uncial.reading.decode import Context, decode, fits
from uncial.reading.evidence import Evidence, weigh
from uncial.reading.glyphs import Decoded
from uncial.reading.lattice import Fixed, Lattice, build_lattice
from uncial.reading.line_image import LineImage
from uncial.reading.model import Model
from uncial.reading.relabelling import relabelled


class OpenLine(NamedTuple):
    """A line to be read: the model's `outputs` along it, and the glyphs that must stay."""

    image: LineImage
    outputs: Array
    fixed: Sequence[Fixed] = ()


def decode_passage(
    lines: Sequence[OpenLine | list[str]], model: Model, context: float
) -> list[tuple[Decoded, Evidence]]:
    """For each open line, however unlikely its letters. The other lines are labels, for context."""
    lattices = []
    for line in lines:
        tick()
        lattices.append(
            build_lattice(line.outputs, line.image.profile, model, line.fixed)
            if isinstance(line, OpenLine)
            else Lattice.settled(line)
        )
    choices, language = decode(lattices, model, context), Context(model, float(bool(context)))
    for line, lattice, choice in zip(lines, lattices, choices, strict=True):
        if isinstance(line, OpenLine) and _ends_in_a_stroke(line, lattice, choice.read, model):
            choice.read.pop()
    texts = [[x.labels[i] for i in y.read] for x, y in zip(lattices, choices, strict=True)]
    fitted = fits(texts, language, model.alphabet.final_stroke)
    found = [
        Decoded(lattice.columns[choice.read], text, lattice.is_fixed[choice.read], fit)
        for lattice, choice, text, fit in zip(lattices, choices, texts, fitted, strict=True)
    ]
    if model.letter_classifier:
        inks = [x.image.strip.ink if isinstance(x, OpenLine) else None for x in lines]
        found = relabelled(found, inks, model, bool(context))
    results = []
    for at, line in enumerate(lines):
        if isinstance(line, OpenLine):
            tick()
            ways = lattices[at], choices[at], fitted[at], language
            results.append((found[at], weigh(line.outputs, line.image.profile, *ways, model)))
    return results


def _ends_in_a_stroke(line: OpenLine, lattice: Lattice, read: list[int], model: Model) -> bool:
    least, stroke = model.decoder.stroke_ink, model.alphabet.final_stroke
    if not (least and read) or lattice.labels[read[-1]] != stroke or lattice.is_fixed[read[-1]]:
        return False
    widths = np.array([model.width_of(lattice.labels[at]) for at in read])
    edges = lattice.columns[read] + np.outer([-0.5, 0.5], widths)
    before, through = np.interp(edges, np.arange(len(line.image.profile)), line.image.profile)
    inked = (through - before) / widths
    return bool(inked[-1] < least * np.median(inked))

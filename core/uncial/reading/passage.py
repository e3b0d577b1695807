"""The likeliest letters of lines that follow one another, with the evidence for each."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.progress import tick
from uncial.reading.decode import BestPath, Context, context_fits, decode
from uncial.reading.evidence import Evidence, measure_evidence
from uncial.reading.glyphs import Decoded
from uncial.reading.lattice import Fixed, Lattice, build_lattice
from uncial.reading.line_image import LineImage
from uncial.reading.model import Model
from uncial.reading.relabelling import relabelled

# At a line's end a stroke may stand for a letter, as for Greek Ν, and context then wants the letter
# itself. These are shares of the line's median ink per letter, below which a last letter may be
# only that stroke. They differ because the less else is known, and the more an error would cost,
# the thinner the letter must be.
# A tuned model drops the letter on this evidence alone.
STROKE_INK_TO_DROP = 0.35
# Self-training only declines to learn from it, which loses nothing from the text.
STROKE_INK_TO_WITHHOLD = 0.5
# The letter is dropped once the mark networks also see the stroke.
STROKE_INK_IF_SEEN = 0.75


class OpenLine(NamedTuple):
    """A line to be read: the model's `outputs` along it, and the glyphs that must stay."""

    image: LineImage
    outputs: Array
    fixed: Sequence[Fixed] = ()


def decode_passage(
    lines: Sequence[OpenLine | list[str]], model: Model, context: float
) -> list[tuple[Decoded, Evidence]]:
    """Decode lines that follow one another, and measure the evidence for each letter.

    Args:
        lines: An open line is read. A list of labels is a settled line, and serves as context.
        model: The one that gave the open lines' outputs.
        context: The weight of the language model.

    Returns:
        For each open line, its likeliest letters, however unlikely they are, and their evidence.
    """
    lattices, choices = best_paths(lines, model, context)
    language = Context(model, float(bool(context)))
    texts = [[x.labels[i] for i in y.read] for x, y in zip(lattices, choices, strict=True)]
    fitted = context_fits(texts, language, model.alphabet.final_stroke)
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
            results.append(
                (found[at], measure_evidence(line.outputs, line.image.profile, *ways, model))
            )
    return results


def best_paths(
    lines: Sequence[OpenLine | list[str]], model: Model, context: float
) -> tuple[list[Lattice], list[BestPath]]:
    """Build the lattice of each of the `lines`, and choose a path through it.

    `model` and `context` are as for `decode_passage`, which also measures the evidence.
    """
    lattices = []
    for line in lines:
        tick()
        lattices.append(
            build_lattice(line.outputs, line.image.profile, model, line.fixed)
            if isinstance(line, OpenLine)
            else Lattice.settled(line)
        )
    choices, least = decode(lattices, model, context), model.decoder.stroke_ink
    for line, lattice, (read, _) in zip(lines, lattices, choices, strict=True):
        if isinstance(line, OpenLine) and least and read and not lattice.is_fixed[read[-1]]:
            labels = [lattice.labels[at] for at in read]
            inked = ink_of_letters(line.image.profile, lattice.columns[read], labels, model)
            if may_end_in_a_stroke(labels, inked, least, model):
                read.pop()
    return lattices, choices


def may_end_in_a_stroke(labels: Sequence[str], inked: Array, least: float, model: Model) -> bool:
    """Tell whether the last of a line's `labels` may be only a final stroke.

    It must be the letter that a stroke stands for in the `model`'s alphabet. And of the letters'
    ink, `inked`, it must have less than the `least` share of the median.
    """
    is_last = list(labels[-1:]) == [model.alphabet.final_stroke]
    return is_last and bool(inked[-1] < least * np.median(inked))


def ink_of_letters(profile: Array, columns: Array, labels: Sequence[str], model: Model) -> Array:
    widths = np.array([model.width_of(label) for label in labels])
    edges = columns + np.outer([-0.5, 0.5], widths)
    before, through = np.interp(edges, np.arange(len(profile)), profile)
    return (through - before) / widths

"""What the letter network should answer along a line, and how far from that it is."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.features.network import NO_LETTER, STRIDE, images_of
from uncial.features.windows import BAND
from uncial.learning.drawn.line import MARKS, DrawnLine
from uncial.learning.examples import REACH
from uncial.learning.labelled_lines import LabelledLine
from uncial.networks.gradients import Loss
from uncial.networks.losses import binary_cross_entropy, cross_entropy, huber, softmax
from uncial.reading.model import TYPICAL_WIDTH

# The network's outputs are these, and then its letters. The gaps are the logarithms of the
# distances to a letter's neighbours.
GAPS = "gap before", "gap after"
COMMON_OUTPUTS = (*GAPS, *MARKS, NO_LETTER)
_GAPS, _MARKS = slice(len(GAPS)), slice(len(GAPS), len(GAPS) + len(MARKS))
_CLASSES = slice(_MARKS.stop, None)
GAP_WEIGHT, MARK_WEIGHT = 0.3, 0.5
CROP = 256


class Crop(NamedTuple):
    """A piece of a line's `ink`. At each of its stops: the chances of the `classes`, times the
    stop's weight; the `gaps` and their weight; and the `marks`, which are negative if unknown."""

    ink: Array
    classes: Array
    gaps: Array
    gap_weights: Array
    marks: Array


class Cropper:
    """Makes batches for a network with these `outputs`. `signs` are those among them that a real
    line may have without a label, as transcriptions leave out points and fillers."""

    def __init__(self, outputs: Sequence[str], signs: Sequence[str]) -> None:
        self._index = {label: at for at, label in enumerate(outputs[_CLASSES])}
        self._unlabelled = [0, *(self._index[sign] for sign in signs if sign in self._index)]

    def crop(self, line: LabelledLine, random: np.random.Generator) -> Crop:
        """At a random place. Stops that the line does not account for teach nothing."""
        left = int(random.integers(max(1, line.ink.shape[1] - CROP + 1)))
        top = BAND.start + int(random.integers(-2, 3))
        ink = np.zeros((BAND.stop - BAND.start, CROP), np.float32)
        part = line.ink[top : top + len(ink), left : left + CROP]
        ink[:, : part.shape[1]] = part * np.float32(random.uniform(0.8, 1.1))
        columns = left + STRIDE * np.arange(CROP // STRIDE)
        # One letter far away stands for none.
        centres, known = np.append(line.centres, 1e5), np.append(line.known, True)
        labels = np.array([*(self._index.get(label, 0) for label in line.labels), 0])
        nearest = np.abs(columns[:, None] - centres).argmin(axis=1)
        nearness = np.exp(-0.5 * ((columns - centres[nearest]) / REACH) ** 2)
        classes = np.zeros((len(columns), len(self._index)), np.float32)
        classes[:, 0] = 1 - nearness
        classes[np.arange(len(columns)), labels[nearest]] += nearness
        classes *= line.accounts_for(columns, np.full(len(line.labels), TYPICAL_WIDTH))[:, None]
        gaps = np.log(np.diff(centres, prepend=-1e4, append=1e6).clip(8, 60) / 32)
        marks = np.full((len(columns), len(MARKS)), -1, np.float32)
        if isinstance(line, DrawnLine) and line.marks is not None:
            marks[:] = 0
            for kind, start, stop in line.marks:
                marks[(columns >= start) & (columns <= stop), MARKS.index(kind)] = 1
        gap_weights = (nearness * known[nearest] * (labels[nearest] > 0))[:, None]
        around = np.column_stack([gaps[nearest], gaps[nearest + 1]])
        return Crop(ink, classes, around.astype(np.float32), gap_weights.astype(np.float32), marks)

    def batch(self, crops: Sequence[Crop]) -> tuple[Array, Loss]:
        stacked = Crop(*map(np.stack, zip(*crops, strict=True)))
        return images_of(stacked.ink), partial(self._loss, stacked)

    def _loss(self, wanted: Crop, results: Array) -> tuple[float, Array]:
        scores, classes = results[:, 0, :, _CLASSES], wanted.classes.copy()
        is_real = wanted.marks[..., 0] < 0
        shares = softmax(scores[is_real][:, self._unlabelled].clip(-20, 20))
        rows = classes[is_real]
        blank = rows[:, :1].copy()
        rows[:, 0] = 0
        rows[:, self._unlabelled] += blank * shares
        classes[is_real] = rows
        mark_weights = np.float32(MARK_WEIGHT) * (wanted.marks >= 0)
        parts = [
            huber(results[:, 0, :, _GAPS], wanted.gaps, GAP_WEIGHT * wanted.gap_weights),
            binary_cross_entropy(results[:, 0, :, _MARKS], wanted.marks, mark_weights),
            cross_entropy(scores, classes),
        ]
        gradient = np.concatenate([own for _, own in parts], axis=-1)[:, None]
        return sum(value for value, _ in parts) / is_real.size, gradient / is_real.size

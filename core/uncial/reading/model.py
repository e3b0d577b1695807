"""The model that reads a hand: its features, SVD basis, SVMs, letter shapes and decoder
settings."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.classifiers.machine import KernelMachine
from uncial.document.alphabet import Alphabet
from uncial.features.strip_features import StripFeatures
from uncial.features.windows import STEP, filled_in, scanned_stops, stop_count
from uncial.layout.strips import BODY, STRIP_HEIGHT
from uncial.reading.language import LanguageModel

if TYPE_CHECKING:
    from uncial.classifiers.letter_classifier import LetterClassifier

# A letter machine's first outputs say how much wider than usual the gaps on either side are.
LEFT_GAP, RIGHT_GAP, FIRST_LABEL = 0, 1, 2
SHAPE_WIDTH = 64
TYPICAL_WIDTH = 32.0


@dataclass(frozen=True)
class DecoderConstants:
    """The settings with which a model's scores become a reading. No command fits them.

    A path's worth is in natural-log units, and lengths are in strip pixels. The defaults suit a
    model of gradient features, and but for the last are those of every model of format 1.
    packaging/training/starter.py has the starter's.
    """

    # A letter is worth log(score + floor) + slope × score + bonus, and more if it is wide.
    floor: float = 0.005
    slope: float = 0.81
    bonus: float = 0.91
    width_bonus: float = 0.28
    # The cost of a letter with hardly any ink.
    inkless: float = 0.144
    # The spread of a gap that is too narrow or too wide, and the cost of each pixel of a pause.
    crowding: float = 6.7
    slack: float = 7.2
    pause: float = 0.032
    # Ink that no letter explains: before the first, between two, and after the last.
    ink_before: float = 0.147
    ink_between: float = 0.055
    ink_after: float = 0.244
    # Each pixel passed over at either end, as faded letters leave little ink to explain.
    room_before: float = 0.005
    room_after: float = 0.001
    # What a weight of context is multiplied by.
    context: float = 0.9
    # A lower peak is no candidate, nor is one below this share of its strongest rival.
    faintest_peak: float = 0.08
    rival_share: float = 0.2
    # The share of a score that is added to each neighbouring stop's. A faded letter's place is
    # unsure, so its peak is wide and low.
    spread: float = 0.0
    # So many of the best paths to each candidate are followed.
    beam: float = 4.0
    # A line's last letter is only the stroke that stands for it, if it has less than this share of
    # the usual letter's ink. passage.py has a tuned model's value, and the related limits.
    stroke_ink: float = 0.0
    # Letters at a line's end that are more likely wrong than this are left unread: context would go
    # on with the word into dirt or across a torn edge.
    hopeless_end: float = 0.65


def frame_at(ink: Array, column: float) -> Array:
    """Cut a strip's `ink` round a `column`, as (STRIP_HEIGHT, SHAPE_WIDTH)."""
    return cv2.getRectSubPix(ink, (SHAPE_WIDTH, STRIP_HEIGHT), (column, (STRIP_HEIGHT - 1) / 2))


@dataclass(frozen=True)
class Basis:
    """A fitted 1D-SVD: `mean` (features,), `components` (rank, features) and the spectrum.
    `features` are what it was fitted to."""

    mean: Array
    components: Array
    singular_values: Array
    features: StripFeatures = field(default_factory=StripFeatures)

    def scan(self, inks: Sequence[Array]) -> list[Array]:
        """Return the coefficients, (n, rank), at the `scanned_stops` of each of the strips'
        `inks`."""
        return list(map(self, self.features(inks, list(map(scanned_stops, inks)))))

    def __call__(self, features: Array) -> Array:
        return features @ self.components.T - self._origin

    @cached_property
    def _origin(self) -> Array:
        return self.components @ self.mean


@dataclass(frozen=True, eq=False)
class Model:
    """An SVD basis and SVMs that score each label at any place on a line.

    The outputs of `machines` add up: the first was trained from nothing, and each later one mends
    what those before it got wrong. Labels are only ever appended, so an earlier machine simply has
    fewer outputs. Per label, `widths` is the room it takes on a strip, `shapes` its mean ink
    (labels, strip height, SHAPE_WIDTH) and `counts` its number of examples. `held_out` counts
    (label, label read) on lines that were left out of training, where that has been measured.
    Where a method has been chosen, its `letter_classifier` labels the letters that are found.
    `confidence` has the layers that reading/confidence.py uses, if they were fitted to this model.
    `resemblances` is, for the first so many labels, the share of each one's score that it lends
    to each other. `mark_weights` are what it has learned from checked marks, as
    learning/mark_lessons.py fits them.
    """

    alphabet: Alphabet
    labels: tuple[str, ...]
    basis: Basis
    machines: tuple[KernelMachine, ...]
    widths: Array
    shapes: Array
    counts: Array
    language: LanguageModel | None = None
    held_out: dict[tuple[str, str], int] = field(default_factory=dict)
    provenance: dict[str, Any] = field(default_factory=dict)
    letter_classifier: "LetterClassifier | None" = None
    decoder: DecoderConstants = field(default_factory=DecoderConstants)
    confidence: dict[str, Array] = field(default_factory=dict)
    resemblances: Array = field(default_factory=lambda: np.zeros((0, 0), np.float32))
    mark_weights: Array = field(default_factory=lambda: np.zeros((0, 0), np.float32))

    def outputs(self, coefficients: Array) -> Array:
        """Evaluate the SVMs on SVD `coefficients`, (n, rank), giving (n, FIRST_LABEL + labels)."""
        return self.total([machine(coefficients) for machine in self.machines])

    def scan(self, ink: Array) -> Array:
        """Return the outputs at every stop of a strip's `ink`: (stops, FIRST_LABEL + labels)."""
        return filled_in(self.outputs(self.basis.scan([ink])[0]), stop_count(ink))

    def outputs_at(self, ink: Array, columns: Array) -> Array:
        """Return the outputs at the stops nearest to these `columns` of a strip's `ink`."""
        spacing = self.basis.features.spacing
        stops = spacing * np.rint(columns / STEP / spacing).astype(int)
        (rows,) = self.basis.features([ink], [stops.clip(0, stop_count(ink) - 1)])
        return self.outputs(self.basis(rows))

    def total(self, parts: list[Array]) -> Array:
        """The sum of the machines' separate outputs."""
        total = np.zeros((len(parts[0]), FIRST_LABEL + len(self.labels)), np.float32)
        for part in parts:
            total[:, : part.shape[1]] += part
        return total

    @cached_property
    def index(self) -> dict[str, int]:
        return {label: index for index, label in enumerate(self.labels)}

    @cached_property
    def is_punctuation(self) -> Array:
        return np.array([self.alphabet.letter(label).punctuation for label in self.labels], bool)

    @cached_property
    def footprints(self) -> Array:
        """Where each label's ink may lie, from 0 to 1, by column and then row; the last entry
        suits an unknown label."""
        shapes = np.concatenate([self.shapes, self.shapes.mean(axis=0, keepdims=True)])
        shapes[~shapes.any(axis=(1, 2))] = shapes[-1] * (np.abs(np.arange(SHAPE_WIDTH) - 31.5) < 6)
        spread = np.stack([cv2.GaussianBlur(shape.T.copy(), (0, 0), 1.5) for shape in shapes])
        return spread / np.maximum(spread.max(axis=(1, 2), keepdims=True), 1e-6)

    @cached_property
    def reaches(self) -> Array:
        """How far each label's ink usually lies to either side of its centre; the bar of Τ goes
        beyond its width."""
        inked = self.footprints[..., BODY.start - 3 : BODY.stop - 5].max(axis=2) > 0.2
        return (inked * np.abs(np.arange(SHAPE_WIDTH) - (SHAPE_WIDTH - 1) / 2)).max(axis=1)

    @cached_property
    def is_undertrained(self) -> bool:
        """Whether so much is still unknown that unsure shapes are better left unlabelled."""
        letters = sum(not letter.punctuation for letter in self.alphabet.letters)
        return bool(self.counts.sum() < 80 or np.count_nonzero(self.counts) < min(letters / 2, 20))

    def width_of(self, label: str) -> float:
        """Return the room in strip pixels that a `label` takes, by the alphabet if it is new."""
        if label in self.index:
            return float(self.widths[self.index[label]])
        return TYPICAL_WIDTH * self.alphabet.letter(label).width


def if_trained(model: Model | None) -> Model | None:
    """Return the `model` if it knows enough to find lines and place letters, and else None."""
    return None if model is None or model.is_undertrained else model

"""The mark network's shape, and the lines that it learns from: letters real and drawn, with marks
drawn on them, and with later accents and stray strokes that are no marks."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import cv2
import numpy as np

from training.cut_letters import papyrus_hands, pieced_line
from uncial.arrays import Array
from uncial.features.network import HEAD, STRIDE, images_of, letter_network
from uncial.layout.strips import MIDDLE, STRIP_HEIGHT
from uncial.learning.drawn.hand import DrawnHand
from uncial.learning.drawn.letterforms import GREEK
from uncial.learning.drawn.line import SHRINKS, DrawnLine
from uncial.learning.drawn.wear import aged
from uncial.learning.labelled_lines import LabelledLine, cell_mask
from uncial.networks.losses import binary_cross_entropy
from uncial.networks.network import Network
from uncial.networks.training import Batches, replay_batches
from uncial.reading.marks import ink as seen
from uncial.reading.marks.ink import OUTPUTS, ROWS
from uncial.reading.model import SHAPE_WIDTH

PLANES, CHANNELS, DILATIONS = (12, 20, 20, 24), 48, (1, 2, 4)
BATCH, FRESH, KEPT, LENGTH, CROP = 16, 2, 1500, 768, 256
REAL, PAPYRI = 0.4, 0.12
OVERLINE, FINAL_STROKE, DIAERESIS, APOSTROPHE, INITIAL, POINT, FILLER = OUTPUTS
# Ι and Υ come often, since they bear the diaeresis.
_TEXT = [*GREEK, *"ΙΙΙΥΥΥΑΕΟΟϹΤΤΝΩΓΠ"]
_FINE = 16


class MarkSynthesizer:
    """`real` are lines of the facsimile, and `widths` those of its letters."""

    def __init__(self, data: Path, real: Sequence[LabelledLine], widths: dict[str, float]) -> None:
        self._papyri = papyrus_hands(data / "glyphs" / "papyri", "hellchar")
        self._widths, self._letters = widths, dict[str, list[Array]]()
        heights = MIDDLE - np.arange(STRIP_HEIGHT, dtype=np.float32)[:, None]
        for line in real:
            for at, label in line.examples():
                if label in GREEK and at + 4 < len(line.labels):
                    # The facsimile's own marks are not labelled, so they are cut away.
                    top = {"Φ": 24, "Ψ": 24, "Δ": 14, "Α": 13, "Λ": 13}.get(label, 11.5)
                    rows = np.clip((top - heights) / 2, 0, 1) * (heights > -26)
                    ink = np.clip(1.2 * line.frame(at) - 0.18, 0, 1)
                    mask = cell_mask(widths[label] + (4 if label in "ΤΥ" else -2))
                    self._letters.setdefault(label, []).append(ink * rows * mask)

    def line(self, random: np.random.Generator) -> DrawnLine:
        kind = random.random()
        if kind < PAPYRI:
            line = pieced_line(self._papyri, _text, LENGTH, random)
            return aged(_Marker(line, 19.5, random).marked(), random, wear=0.6)
        if kind < PAPYRI + REAL:
            return aged(_Marker(self._pieced(random), 19, random).marked(), random, wear=0.8)
        hand = DrawnHand(random)
        hand.texts = _text
        return aged(_Marker(hand.write(LENGTH), hand.body, random).marked(), random, wear=0.8)

    def _pieced(self, random: np.random.Generator) -> DrawnLine:
        ink = np.zeros((STRIP_HEIGHT, LENGTH + 2 * SHAPE_WIDTH), np.float32)
        pen, width, height = (
            random.uniform(35, 60),
            random.uniform(0.72, 1.05),
            random.normal(1, 0.06),
        )
        centres, labels, runs = [], [], []
        while pen < LENGTH - 40:
            text, start, small = _text(int(random.integers(5, 13)), random), pen, random.integers(4)
            for at, label in enumerate(text):
                across, down = width, height
                if at >= len(text) - small:
                    is_tiny = label in SHRINKS and random.random() < 0.7
                    down *= random.uniform(0.35, 0.65) if is_tiny else random.uniform(0.8, 1)
                    across = down * width if is_tiny else width * random.uniform(0.55, 0.9)
                if label in self._letters and pen < LENGTH - 20:
                    frame = self._letters[label][random.integers(len(self._letters[label]))]
                    frame = cv2.dilate(frame, np.ones((3, 3), np.uint8)) if down < 0.66 else frame
                    centre = pen + across * self._widths[label] / 2
                    shift = centre - across * SHAPE_WIDTH / 2, MIDDLE * (1 - down) - 4 * (1 - down)
                    left = max(0, int(centre) - SHAPE_WIDTH // 2)
                    placing = np.array([[across, 0, shift[0] - left], [0, down, shift[1]]])
                    room = ink[:, left : left + SHAPE_WIDTH]
                    np.maximum(room, cv2.warpAffine(frame, placing, room.shape[::-1]), out=room)
                    centres.append(centre)
                    labels.append(label)
                    pen = 2 * centre - pen + random.normal(0, 1.2)
                    pen += random.uniform(3, 16) * (random.random() < 0.12)
            runs.append((start, pen))
            pen += random.uniform(60, 110)
        known = np.ones(len(labels), bool)
        return DrawnLine(ink[:, :LENGTH], np.array(centres), tuple(labels), known, runs=tuple(runs))


def _text(count: int, random: np.random.Generator) -> list[str]:
    return [_TEXT[at] for at in random.integers(len(_TEXT), size=count)]


class _Marker:
    """Adds marks to a line whose letters are `body` pixels high, where it has none yet. Heights are
    in pixels above the middle of the line."""

    def __init__(self, line: DrawnLine, body: float, random: np.random.Generator) -> None:
        self._line, self._random, self._top = line, random, body / 2
        self._ink, self._marks = line.ink.copy(), list(line.marks or ())
        signs = {"·": POINT, ">": FILLER}
        for x, label in zip(line.centres, line.labels, strict=True):
            if label in signs:
                self._marks.append((signs[label], x - 4, x + 4))
        # The scribe's habits.
        self._pen = random.choice([0.8, 1.1, 1.5, 2.2], p=[0.3, 0.3, 0.25, 0.15])
        self._knobs = random.choice([0, 0.5, 0.95], p=[0.45, 0.3, 0.25])
        self._clear = random.uniform(3.5, 10) if random.random() < 0.75 else random.uniform(9, 17)

    def marked(self) -> DrawnLine:
        line, random = self._line, self._random
        for start, stop in line.runs:
            own = np.flatnonzero((line.centres >= start) & (line.centres <= stop)).tolist()
            for at in own:
                self._beside(at, own[-1])
            if own and random.random() < 0.45:
                self._final_stroke(line.centres[own[-1]])
            elif own and random.random() < 0.4 and line.labels[own[-1]] in GREEK:
                self._filler(stop + random.uniform(4, 12))
        return replace(line, ink=self._ink, marks=tuple(self._marks))

    def _beside(self, at: int, last: int) -> None:
        random, centres, label = self._random, self._line.centres, self._line.labels[at]
        x, chance = centres[at], random.random()
        if label in "ΙΥ" and chance < 0.35:
            self._diaeresis(x, label)
        elif chance > 0.92 and at + 1 < last:
            end = centres[min(at + int(random.choice([0, 1, 1, 1, 2, 2, 3])), last - 1)]
            start, stop = x + random.uniform(-10, 8), end + random.uniform(-3, 14)
            stop = max(stop, start + random.uniform(15, 26))
            if self._claim(OVERLINE, start, stop):
                self._bar(start, stop, self._top + self._clear + random.normal(0, 1.3))
        elif 0.5 < chance < 0.56 and self._is_free(x - 8, x + 8):
            self._accent(x)
        # A point needs room.
        after = centres[at + 1] if at < last else x + 50
        columns = np.arange(int(x) + 4, min(int(after) - 3, LENGTH))
        is_clear = (
            self._ink[int(MIDDLE) - 9 : int(MIDDLE) + 4, columns].max(axis=0, initial=0) < 0.3
        )
        if is_clear.sum() > 7 and random.random() < (0.3 if is_clear.sum() > 12 else 0.1):
            x = float(np.median(columns[is_clear][:16])) + random.normal(0, 1)
            if random.random() < 0.8 and self._claim(POINT, x - 4, x + 4):
                self._dot(x, random.uniform(-2, 0.9 * self._top), random.uniform(1.1, 2.6))
            elif self._claim(APOSTROPHE, x - 5, x + 5):
                hook = np.array([[-2, 3], [2, 1], [1, -2], [-2, -4]]) * random.uniform(0.8, 1.4)
                self._stroke(hook + np.array([x, self._top + random.uniform(-2, 6)]), 1.5)

    def _is_free(self, start: float, stop: float) -> bool:
        return not any(a < stop + 5 and b > start - 5 for _, a, b in self._marks)

    def _claim(self, kind: str, start: float, stop: float) -> bool:
        if is_free := self._is_free(start, stop):
            self._marks.append((kind, start, stop))
        return is_free

    def _diaeresis(self, x: float, label: str) -> None:
        random = self._random
        x += random.normal(0.5, 1.2)
        if self._claim(DIAERESIS, x - 6, x + 6):
            apart = random.uniform(2.2, 4.5) if label == "Ι" else random.uniform(3, 7)
            height, dark = self._top + random.uniform(2, 8), random.uniform(0.35, 1)
            if random.random() < 0.35:
                self._stroke([(x - apart, height), (x + apart, height)], self._pen, dark)
            for side in -apart, apart:
                size = random.uniform(0.6, 1.1) * (0.6 + 0.6 * self._pen)
                self._dot(x + side, height + random.normal(0, 0.6), size, dark)

    def _final_stroke(self, x: float) -> None:
        random = self._random
        inked = self._ink[int(MIDDLE) - 12 : int(MIDDLE) + 4, max(0, int(x) - 4) : int(x) + 8] > 0.5
        top = 12 - inked.any(axis=1).argmax()
        start = x + (random.uniform(-7, 6) if random.random() < 0.6 else random.uniform(6, 16))
        stop = start + random.uniform(13, 34)
        if self._claim(FINAL_STROKE, start, stop):
            lowest = 1 if start > x + 6 else 3
            self._bar(start, stop, max(top + random.uniform(lowest, 9), 7))

    def _filler(self, x: float) -> None:
        random = self._random
        if self._claim(FILLER, x - 4, x + 4):
            reach, spread = random.uniform(1.8, 5), random.uniform(2.2, 6)
            tail = x - reach * random.uniform(0.6, 1.6), -spread * random.uniform(0.8, 1.5)
            points = np.array([(x - reach, spread), (x + reach, 0), tail])
            self._stroke(points + np.array([0, random.normal(1, 2)]), random.uniform(1.2, 2.6))

    def _accent(self, x: float) -> None:
        """An acute, a grave, a circumflex or a breathing."""
        random = self._random
        forms = (
            [(-2, -3), (3, 4)], [(-3, 4), (3, -3)], [(-6, -2), (-2, 2), (2, 2), (6, -2)],
            [(-2, 4), (-2, -2), (-2, 1), (4, 1)], [(2, 4), (2, -2), (2, 1), (-4, 1)],
        )  # fmt: skip
        form = np.array(forms[random.integers(len(forms))]) * random.uniform(0.7, 1.4)
        place = np.array([x + random.normal(0, 3), self._top + random.uniform(5, 11)])
        self._stroke(form + place, random.uniform(1, 2))

    def _bar(self, start: float, stop: float, height: float) -> None:
        """Some scribes press at its ends, which may be all that is left of it."""
        random = self._random
        ends = height + random.normal(0, 0.03 * (stop - start) ** 0.9, 2)
        points = [(start, ends[0]), ((start + stop) / 2, ends.mean() + random.normal(0, 0.5))]
        has_knobs = random.random(2) < self._knobs
        dark = random.uniform(0.2 if has_knobs.all() else 0.4, 1)
        self._stroke([*points, (stop, ends[1])], self._pen * random.uniform(0.8, 1.3), dark)
        for x, y in np.array([(start, ends[0]), (stop, ends[1])])[has_knobs]:
            self._dot(x, y - random.uniform(0, 1), random.uniform(1, 2.5))

    def _dot(self, x: float, height: float, radius: float, dark: float = 0) -> None:
        reach = self._random.uniform(0, 0.7)
        self._stroke([(x - reach, height), (x + reach, height)], 2 * radius, dark)

    def _stroke(
        self, points: Sequence[Sequence[float]] | Array, pen: float, dark: float = 0
    ) -> None:
        path = np.array(points, float) * (1, -1) + (0, MIDDLE)
        left = max(0, int(path[:, 0].min()) - 5)
        room = self._ink[:, left : max(0, int(path[:, 0].max()) + 6)]
        if room.size:
            layer = np.zeros((3 * STRIP_HEIGHT, 3 * room.shape[1]), np.uint8)
            placed = np.rint((3 * (path - (left, 0)) + 1) * _FINE).astype(np.int32)
            cv2.polylines(layer, [placed], False, 255, max(1, round(3 * pen) - 1), cv2.LINE_8, 4)
            drawn = cv2.resize(layer, room.shape[::-1], interpolation=cv2.INTER_AREA)
            dark = dark or self._random.uniform(0.45, 1)
            np.maximum(room, drawn * np.float32(dark / 255), out=room)


def new_network() -> Network:
    network = letter_network(PLANES, CHANNELS, DILATIONS, OUTPUTS)
    network.weights[f"{HEAD}.bias"] -= 4
    return network


def _example(synthesizer: MarkSynthesizer, random: np.random.Generator) -> tuple[Array, Array]:
    """The line's ink, and at each stop which marks it has."""
    line, columns = synthesizer.line(random), STRIDE * np.arange(LENGTH // STRIDE)
    wanted = np.zeros((len(columns), len(OUTPUTS)), np.float32)
    for kind, start, stop in line.marks or ():
        if kind in OUTPUTS:
            wanted[(columns >= start) & (columns <= stop), OUTPUTS.index(kind)] = 1
    # Whether a stroke at a line's end is an overline, only the words can tell.
    strokes = [seen.OVERLINE, seen.FINAL_STROKE]
    wanted[:, seen.OVERLINE] = wanted[:, strokes].max(axis=1)
    return line.ink.astype(np.float16), wanted


def batches(synthesizer: MarkSynthesizer, random: np.random.Generator) -> Batches:
    for examples in replay_batches(
        partial(_example, synthesizer, random), random, BATCH, FRESH, KEPT
    ):
        inks, wanted = [], []
        for ink, marks in examples:
            first, rise = random.integers((LENGTH - CROP) // STRIDE + 1), random.integers(-2, 3)
            crop = ink[ROWS.start + rise : ROWS.stop + rise, STRIDE * first :][:, :CROP]
            inks.append(crop.astype(np.float32) * np.float32(random.uniform(0.8, 1.1)))
            wanted.append(marks[first : first + CROP // STRIDE])
        yield images_of(np.stack(inks)), partial(_loss, np.stack(wanted)[:, None])


def _loss(wanted: Array, results: Array) -> tuple[float, Array]:
    return binary_cross_entropy(results, wanted, STRIDE / (BATCH * CROP))

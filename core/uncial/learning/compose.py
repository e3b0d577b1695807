"""New lines pieced together from known letters. They show each letter beside new neighbours, and
supply what a few pages have too little of: shrunken endings, punctuation and strokes."""

from collections.abc import Sequence

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.document.alphabet import FILLER, POINT, Alphabet
from uncial.layout.strips import MIDDLE, STRIP_HEIGHT
from uncial.learning.drawn.hand import Texts
from uncial.learning.labelled_lines import LabelledLine, cell_mask
from uncial.reading.forced_alignment import SQUEEZED
from uncial.reading.model import SHAPE_WIDTH

BLANK = 40
# Chances: that a round letter at the end is tiny, of an overline, and of a point after a letter.
TINY, OVERLINED, POINTED = 0.75, 0.15, 0.04
TINY_SIZES = (0.32, 0.6)


class Composer:
    """Draws letters from `labelled_lines`, rare ones more often than the text has them."""

    def __init__(
        self, labelled_lines: Sequence[LabelledLine], widths: dict[str, float], alphabet: Alphabet
    ) -> None:
        self._widths = widths
        self._alphabet = alphabet
        pool: dict[str, list[tuple[LabelledLine, int]]] = {}
        for labelled in labelled_lines:
            for index, label in labelled.examples():
                if not alphabet.letter(label).punctuation:
                    pool.setdefault(label, []).append((labelled, index))
        self._pool = {
            label: [(x, i) for x, i in places if i + SQUEEZED < len(x.labels)] or places
            for label, places in pool.items()
        }
        self._widest = round(max(widths.values())) + 24
        self._labels = list(pool)
        self._odds = np.array([len(places) for places in pool.values()]) ** 0.6
        self._shrinks = np.array([alphabet.letter(label).shrinks for label in pool], bool)

    @property
    def has_letters(self) -> bool:
        return bool(self._pool)

    def line(
        self, full_size: int, random: np.random.Generator, texts: Texts | None = None
    ) -> LabelledLine:
        """Piece together at `random` a line of so many `full_size` letters, and a shrunken ending.

        The letters are taken from the `texts`, if any are given.
        """
        small = int(random.choice(4, p=(0.15, 0.3, 0.35, 0.2)))
        text = (x for x in (texts(full_size + small, random) if texts else ()) if x in self._pool)
        draft = _Draft(BLANK * 2 + self._widest * (full_size + small), random)
        for _ in range(full_size):
            self._write(draft, next(text, "") or self._pick(random, 1), 1, 1, 0)
            if POINT in self._widths and random.random() < POINTED:
                draft.point()
        if full_size > 2 and random.random() < OVERLINED:
            first = int(random.integers(len(draft.labels) - 1))
            draft.overline(first, min(first + int(random.integers(1, 3)), len(draft.labels) - 1))
        for _ in range(small):
            label = next(text, "") or self._pick(random, 4)
            if self._alphabet.letter(label).shrinks and random.random() < TINY:
                size = random.uniform(*TINY_SIZES)
                self._write(draft, label, size, size * random.uniform(1, 1.2), random.normal(-2, 2))
            else:
                narrow = random.uniform(0.5, 0.95)
                self._write(draft, label, narrow, random.uniform(0.5 + narrow / 2, 1.05), 0)
        ending = random.random()
        if ending < 0.2 and self._alphabet.final_stroke:
            draft.final_stroke()
        elif 0.2 < ending < 0.4 and POINT in self._widths:
            draft.point()
        elif 0.4 < ending < 0.55 and FILLER in self._widths:
            draft.filler()
        return draft.labelled()

    def _pick(self, random: np.random.Generator, favour_round: float) -> str:
        odds = np.cumsum(self._odds * np.where(self._shrinks, favour_round, 1))
        return self._labels[int(np.searchsorted(odds, random.random() * odds[-1]))]

    def _write(self, draft: "_Draft", label: str, across: float, down: float, rise: float) -> None:
        places = self._pool[label]
        labelled, index = places[draft.random.integers(len(places))]
        width = self._widths[label]
        gaps = np.diff(labelled.centres)[max(0, index - 1) : index + 1]
        frame = labelled.frame(index) * cell_mask(min(width + 1, 1.6 * gaps.min(initial=width)))
        if across < 0.75:
            # A small letter is written with the same pen.
            pen = np.ones((3 if down < 0.75 else 1, 3), np.uint8)
            frame = cv2.addWeighted(frame, 0.4, cv2.dilate(frame, pen), 0.6, 0)
        tuck = draft.random.uniform(0, 6) if across < 1 else draft.random.normal(0, 1.5)
        draft.letter(label, frame, width * across, tuck, (across, down, rise))


class _Draft:
    """A line being written from left to right."""

    def __init__(self, length: int, random: np.random.Generator) -> None:
        self.random = random
        self.ink = np.zeros((STRIP_HEIGHT, length), np.float32)
        self.pen = float(BLANK)
        self.centres: list[float] = []
        self.labels: list[str] = []

    def letter(
        self, label: str, frame: Array, width: float, tuck: float, size: tuple[float, float, float]
    ) -> None:
        across, down, rise = size
        centre = self.pen + width / 2 - min(tuck, width / 4)
        left = max(0, int(centre) - SHAPE_WIDTH // 2)
        shift = centre - left - across * (SHAPE_WIDTH - 1) / 2, MIDDLE * (1 - down) + rise
        placing = np.array([[across, 0, shift[0]], [0, down, shift[1]]])
        room = self.ink[:, left : left + SHAPE_WIDTH]
        np.maximum(room, cv2.warpAffine(frame, placing, room.shape[::-1]), out=room)
        self._note(label, centre)
        self.pen = centre + width / 2

    def point(self) -> None:
        x, y = self.pen + self.random.uniform(0, 6), self.random.uniform(-10, 2)
        self._draw([(x - 0.5, y), (x + 0.5, y + 0.5)], 3, 4)
        self._note(POINT, x)
        self.pen = x + self.random.uniform(0, 7)

    def filler(self) -> None:
        reach, spread = self.random.uniform(3.5, 7), self.random.uniform(3.5, 7)
        x, y = self.pen + reach + self.random.uniform(0, 8), self.random.normal(-1, 2)
        tail = x - reach * self.random.uniform(0.6, 1.5), y + spread * self.random.uniform(0.8, 1.5)
        self._draw([(x - reach, y - spread), (x + reach, y), tail], 1, 2)
        self._note(FILLER, x)
        self.pen = x + reach

    def overline(self, first: int, last: int) -> None:
        start = self.centres[first] + self.random.uniform(-10, 5)
        self._stroke(start, self.centres[last] + self.random.uniform(0, 14), -20, -14)

    def final_stroke(self) -> None:
        start = self.centres[-1] + self.random.uniform(-8, 6)
        self._stroke(start, start + self.random.uniform(14, 30), -18, -11)

    def labelled(self) -> LabelledLine:
        ink = self.ink[:, : int(self.pen) + BLANK]
        known = np.ones(len(self.labels), bool)
        return LabelledLine(ink, np.array(self.centres), tuple(self.labels), known)

    def _note(self, label: str, centre: float) -> None:
        self.centres.append(centre)
        self.labels.append(label)

    def _stroke(self, start: float, end: float, highest: float, lowest: float) -> None:
        y = self.random.uniform(highest, lowest)
        self._draw([(start, y), (end, y + self.random.normal(0, 0.8))], 1, 1)

    def _draw(self, points: list[tuple[float, float]], thinnest: int, thickest: int) -> None:
        layer = np.zeros(self.ink.shape, np.uint8)
        sixteenths = np.rint((np.array(points) + np.array([0, MIDDLE])) * 16).astype(np.int32)
        thickness = int(self.random.integers(thinnest, thickest + 1))
        cv2.polylines(layer, [sixteenths], False, 255, thickness, cv2.LINE_AA, 4)
        drawn = cv2.GaussianBlur(layer, (3, 3), 0) * np.float32(self.random.uniform(0.6, 1.2) / 255)
        np.maximum(self.ink, drawn, out=self.ink)

"""The writing of a made-up page, and where each of its lines runs."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

import cv2
import numpy as np

from training.scribes import BODY, HEIGHT, Writing
from uncial.arrays import Array


class Role(Enum):
    MAIN = auto()
    NOTE = auto()
    PRINT = auto()


class DrawnPath(NamedTuple):
    """`path` is (n, 2), through the middle of the letters, which are `body` pixels high."""

    path: Array
    body: float
    role: Role


def scaled(writing: Writing, body: float) -> Writing:
    factor = body / BODY
    size = max(1, round(writing.ink.shape[1] * factor)), max(1, round(HEIGHT * factor))
    ink = cv2.resize(writing.ink, size, interpolation=cv2.INTER_AREA)
    return writing._replace(ink=ink, cuts=(writing.cuts * factor).astype(int))


@dataclass
class Canvas:
    """A square of a page, flat and level, whose lines are `pitch` pixels apart."""

    side: int
    pitch: float
    random: np.random.Generator
    lines: list[DrawnPath] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.ink = np.zeros((self.side, self.side), np.uint8)
        self.later_ink = self.ink.copy()

    def write(
        self, writing: Writing, body: float, x: float, y: float, length: float, role: Role
    ) -> float:
        """Whole letters of a hand that has been `scaled` to `body`. Returns where they end."""
        cuts = writing.cuts
        first = self.random.integers(max(1, np.searchsorted(cuts, cuts[-1] - length)))
        last = min(max(first + 1, np.searchsorted(cuts, cuts[first] + length) - 1), len(cuts) - 1)
        piece = writing.ink[:, cuts[first] : cuts[last]]
        inked = np.flatnonzero(piece.max(axis=0, initial=0) > 60)
        if not len(inked):
            return x
        piece = piece[:, inked[0] : inked[-1] + 1]
        left, top = round(x), round(y - len(piece) / 2)
        self._paste(self.ink if role == Role.MAIN else self.later_ink, piece, left, top)
        along = np.linspace(left, left + piece.shape[1], max(2, round(piece.shape[1] / 12)))
        path = np.column_stack([along, np.full(len(along), top + len(piece) / 2 - 0.5)])
        self.lines.append(DrawnPath(path, body, role))
        return left + piece.shape[1]

    def _paste(self, layer: Array, piece: Array, left: int, top: int) -> None:
        piece = piece[max(0, -top) :, max(0, -left) :]
        room = layer[max(0, top) :, max(0, left) :][: piece.shape[0], : piece.shape[1]]
        np.maximum(room, piece[: room.shape[0], : room.shape[1]], out=room)

    def fill(self, hand: Writing, others: Sequence[Writing], with_notes: bool = True) -> None:
        """Columns of one hand, with titles and what `others` added."""
        random, pitch = self.random, self.pitch
        body = pitch / random.uniform(*hand.spacing)
        own = scaled(hand, body)
        small = min(body * random.uniform(0.35, 0.72), pitch * 0.32)
        self._corrector = (
            hand if random.random() < 0.5 else others[int(random.integers(len(others)))]
        )
        note = scaled(self._corrector, small)
        width = pitch * random.choice([random.uniform(5, 12), random.uniform(9, 30)])
        gutter = pitch * np.exp(random.uniform(np.log(0.9), np.log(6)))
        top = random.choice([-pitch * random.random(), self.side * random.uniform(0.15, 0.55)])
        foot = random.choice([self.side + pitch, self.side * random.uniform(0.5, 0.85)])
        busy = random.choice([0, 0.05, 0.15, 0.4]) * with_notes
        x = self.side * random.uniform(0.2, 0.5) - width * random.random()
        x -= (width + gutter) * random.choice([0, 3])
        for _ in range(random.choice([1, 2, 12], p=[0.2, 0.15, 0.65]) + 3 * (x < -width)):
            if -width - gutter < x < self.side:
                self._column(own, body, note, small, (x, top, width, foot), gutter, busy)
            x += width + gutter

    def _column(
        self,
        own: Writing,
        body: float,
        note: Writing,
        small: float,
        frame: tuple[float, float, float, float],
        gutter: float,
        busy: float,
    ) -> None:
        random, pitch, (x, top, width, foot) = self.random, self.pitch, frame
        ragged, unruled = random.choice([0.03, 0.1, 0.1, 0.6]), random.choice([0.01, 0.07])
        y = top + random.normal(0, 0.15 * pitch)
        if random.random() < 0.25:
            at = x + width * random.uniform(0, 0.5), y - pitch * random.uniform(1.8, 4)
            self.write(own, body, *at, width * random.uniform(0.2, 0.6), Role.MAIN)
        if busy and random.random() < 0.6:
            self._block(self._corrector, body, x, y - pitch * random.uniform(1, 3), width, -1)
        while y < foot:
            start = x - 0.6 * pitch * (random.random() < 0.08) + random.normal(0, 0.03 * pitch)
            length = x + width - start + random.normal(0, 0.3 * pitch)
            length *= random.uniform(0.08, 0.9) if random.random() < ragged else 1
            if random.random() > 0.025:
                end = self.write(own, body, start, y, length, Role.MAIN)
                self._additions(note, small, (start, end, y), gutter, busy)
            y += pitch * (1 + random.normal(0, unruled))
        if busy and random.random() < 0.8:
            self._block(self._corrector, body, x, y + pitch * random.uniform(0, 2), width, 1)

    def _additions(
        self, note: Writing, small: float, line: tuple[float, ...], gutter: float, busy: float
    ) -> None:
        random, pitch, (start, end, y) = self.random, self.pitch, line
        if random.random() < busy:
            at = (
                random.uniform(start, max(start, end - pitch)),
                y - pitch * random.normal(0.5, 0.03),
            )
            self.write(note, small, *at, pitch * random.uniform(0.3, 3), Role.NOTE)
        length = random.uniform(0.25 * pitch, max(0.3 * pitch, min(3 * pitch, gutter - pitch)))
        if random.random() < busy:
            at = end + pitch * random.uniform(0.15, 0.8), y + random.normal(0, 0.2 * pitch)
            self.write(note, small, *at, length, Role.NOTE)
        elif random.random() < busy / 2:
            at = start - length - pitch * random.uniform(0.3, 1), y + random.normal(0, 0.2 * pitch)
            self.write(note, small, *at, length, Role.NOTE)

    def _block(
        self, hand: Writing, body: float, x: float, y: float, width: float, way: int
    ) -> None:
        """A longer note at the head or foot, where there is room for larger letters."""
        small = body * self.random.uniform(0.4, 0.75)
        note, step = scaled(hand, small), way * small * self.random.uniform(1.6, 2.8)
        for row in range(self.random.integers(1, 6)):
            length = width * self.random.uniform(0.7, 1.15)
            self.write(note, small, x, y + row * step, length, Role.NOTE)

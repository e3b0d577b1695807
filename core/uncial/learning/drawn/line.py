"""Where a made-up scribe puts each stroke: initials, joins, shrunken endings and marks."""

from collections import defaultdict
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from uncial.arrays import Array
from uncial.learning.drawn.letterforms import GREEK
from uncial.learning.labelled_lines import LabelledLine

if TYPE_CHECKING:
    from uncial.learning.drawn.hand import DrawnHand

SOF_PASUQ = "׃"
MARKS = "overline", "final stroke", "diaeresis", "apostrophe", "accent", "initial", "hole"
OVERLINE, FINAL_STROKE, DIAERESIS, APOSTROPHE, ACCENT, INITIAL, HOLE = MARKS
SHRINKS = "ΟϹΕΩΘΑ"
_JOINS, _OVERHANGS = "ΑΕΓΤΛΜϹΧΚΥΠΘΔ", "ΤΥΓ"
# Shares of the nib's width, and of the ink's darkness.
_FULL, _LIGHT, _FINE, _PALE = 1.0, 0.72, 0.5, 0.6


@dataclass(frozen=True, eq=False)
class DrawnLine(LabelledLine):
    """A strip of several short lines: `runs` are the columns where the ink of each starts and
    stops. `marks` has each one's kind, start and stop, or is None where they are not known."""

    is_complete: bool = True
    runs: tuple[tuple[float, float], ...] = ()
    marks: tuple[tuple[str, float, float], ...] | None = None


class StrokeLayout:
    """Strokes being laid down from left to right, in letter heights. They are kept by the share of
    the nib and the darkness that they are to be drawn with."""

    def __init__(self, hand: "DrawnHand", room: float) -> None:
        self.hand, self.random, self.room = hand, hand.random, room
        self.pen, self.rise = self.random.uniform(0.2, 2.5), 0.0
        self.strokes: dict[tuple[float, float], list[Array]] = defaultdict(list)
        self.dots: list[Array] = []
        self.labels: list[str] = []
        self.centres: list[float] = []
        self.runs: list[tuple[float, float]] = []
        self.marks: list[tuple[str, float, float]] = []
        self._last = np.zeros((0, 2))
        self._unevenness = self.random.choice([0, 0.1, 0.25])

    def run(self, labels: list[str], is_free: bool = False) -> None:
        """One line. With `is_free`, the letters may be changed, punctuated and added to."""
        random, first, start = self.random, len(self.labels), self.pen
        is_biblical = self.hand.style == "b"
        small = int(random.choice(7, p=(0.25, 0.2, 0.2, 0.15, 0.1, 0.05, 0.05)))
        small *= is_biblical or random.random() < 0.4
        # Some scribes make all the last letters a little smaller, and others only the round ones.
        taper = random.uniform(0.5, 0.85) if random.random() < 0.25 else 0.0
        self._last = np.zeros((0, 2))
        for at, label in enumerate(labels):
            if is_free and self.pen > self.room:
                break
            if at == 0 and random.random() < 0.12:
                size = random.uniform(1.25, 2.6)
                self.letter(label, size, size, random.normal(0, 0.15))
                self._mark(INITIAL, 0.4)
            elif (left := len(labels) - at) > small:
                self.letter(label, 1, 1, 0)
            elif taper:
                size = taper + (1 - taper) * (left - 1) / small
                self.letter(label, size * random.uniform(0.8, 1), size, 0.3 * (size - 1))
            else:
                is_round = is_free and not self.hand.texts and random.random() < 0.4
                self._small(
                    str(random.choice(list(SHRINKS))) if is_round and label in GREEK else label
                )
            self._over_letter()
            if is_free and random.random() < 0.025:
                self.letter("·", 1, 1, random.normal(0, 0.1))
            is_spaced = label == SOF_PASUQ or random.random() < self.hand.spaces
            self.pen += random.uniform(0.15, 1.3) * is_spaced
        if len(self.labels) > first:
            self._over_line(self.centres[first:], is_free)
            self.runs.append((start, self.pen))

    def _small(self, label: str) -> None:
        random = self.random
        if label in SHRINKS and random.random() < (0.4 if label in "ΑΘ" else 0.85):
            least = max(0.22 if label in "ΟϹ" else 0.3, 1.2 * self.hand.nib)
            size = random.uniform(least, 0.45 if random.random() < 0.6 else 0.7)
            self.letter(label, size * random.uniform(0.85, 1.2), size, random.normal(-0.1, 0.12))
        else:
            narrow = random.uniform(0.5, 0.95)
            self.letter(label, narrow, random.uniform(0.55 + narrow / 2.2, 1.02), -0.03)

    def letter(self, label: str, across: float, down: float, rise: float) -> None:
        hand, random = self.hand, self.random
        self.rise = 0.7 * self.rise + random.normal(0, 1.1 * hand.tremor)
        size = np.exp(random.normal(0, 1.3 * hand.tremor))
        form = [x * (hand.width * across * size, down * size) for x in hand.form(label)]
        points = np.concatenate(form)
        body = points[np.abs(points[:, 1]) < 0.62 * down * size, 0]
        body = body if len(points) > 12 and len(body) else points[:, 0]
        low, high = body.min(), body.max()
        pen = _FINE if down < 0.45 else _LIGHT if min(down, across) < 0.7 else _FULL
        gap = (hand.gap + random.normal(0, 0.04 + hand.tremor)) * min(across, 1) ** 2
        gap += hand.nib * (0.6 if high - low > 0.35 else 1)
        if self.labels and self.labels[-1] in _OVERHANGS:
            gap -= random.uniform(0, 0.5 if down < 0.66 else 0.2) * (high - low > 0.2)
        left = max(self.pen + gap, (self.centres or [0])[-1] + 0.36 - (high - low) / 2)
        shear = np.array([[1, 0], [-hand.slant, 1]])
        form = [x @ shear + (left - low, rise + self.rise) for x in form]
        points = np.concatenate(form)
        if len(self._last) and self.labels[-1] in _JOINS and random.random() < hand.joins:
            start = self._last[self._last[:, 0].argmax()]
            end = points[np.abs(points - start).sum(axis=1).argmin()]
            if np.abs(end - start).sum() < 0.6:
                self._stroke(np.array([start, end]), _FULL)
        if hand.serifs and down > 0.7 and label in "ΕϹΤΓΚΥΖΔΧΨ":
            self.dots += [x[end] for x in form for end in (0, -1) if _is_free_end(x, end, points)]
        for stroke in form:
            is_light = pen == _FULL and random.random() < self._unevenness
            self._stroke(stroke, _LIGHT if is_light else pen)
        self.labels.append(label)
        self.centres.append(left + (high - low) / 2)
        self.pen, self._last = left + high - low, points

    def _stroke(self, points: Array, pen: float) -> None:
        self.strokes[pen, _PALE if self.random.random() < self._unevenness else 1].append(points)

    def _mark(self, kind: str, reach: float) -> None:
        self.marks.append((kind, self.centres[-1] - reach, self.centres[-1] + reach))

    def _level(self, start: float, stop: float, y: float) -> None:
        points = np.array([[start, y], [stop, y + self.random.normal(0, 0.05)]])
        self._stroke(points, self.random.choice([_FINE, _LIGHT, _FULL]))

    def _over_letter(self) -> None:
        """What may go with the last letter: a diaeresis, an apostrophe, or a corrector's stroke."""
        random, x, chance = self.random, self.centres[-1], self.random.random()
        if self.labels[-1] in "ΙΥ" and chance < 0.12:
            y, apart = random.uniform(-1, -0.62), random.uniform(0.14, 0.32)
            if random.random() < 0.3:
                self._level(x - apart, x + apart, y)
            else:
                for dx in -apart, apart:
                    self._level(x + dx - 0.03, x + dx + 0.03, y)
            self._mark(DIAERESIS, 0.3)
        elif 0.5 < chance < 0.508:
            hook = np.array([[0, -0.15], [0.14, -0.05], [0, 0.15]]) * random.uniform(0.7, 1.5)
            self._stroke(hook + np.array([self.pen + 0.1, random.uniform(-0.8, -0.4)]), _LIGHT)
            self.marks.append((APOSTROPHE, self.pen - 0.1, self.pen + 0.4))
            self.pen += random.uniform(0, 0.3)
        elif chance > 0.992:
            reach = np.array([random.uniform(0.2, 0.6), -random.uniform(0.4, 0.9)])
            self._stroke(np.array([x, 0]) + np.outer([-1, 1], reach), _FINE)

    def _over_line(self, centres: list[float], is_free: bool) -> None:
        """Overlines, accents and vowel points; and at the end a final stroke, point or filler."""
        random, accents = self.random, self.random.choice([0.02, 0.02, 0.25])
        for at, x in enumerate(centres):
            chance, y = random.random(), random.uniform(-1.1, -0.7)
            if chance < 0.03:
                last = centres[min(at + int(random.integers(4)), len(centres) - 1)]
                start, stop = x + random.uniform(-0.5, 0.05), last + random.uniform(0.3, 0.7)
                self._level(start, stop, y)
                self.marks.append((OVERLINE, start, stop))
            elif chance > 1 - accents:
                self._stroke(np.array([x, y]) + random.normal(0, (0.17, 0.1), (3, 2)), _LIGHT)
                self.marks.append((ACCENT, x - 0.3, x + 0.3))
        if self.hand.points:
            self._vowels(centres)
        ending = random.random()
        if ending < 0.2:
            top = self._last[:, 1].clip(min=-0.5).min()
            start = self.centres[-1] + random.uniform(-0.25, 0.4)
            stop = start + random.uniform(0.6, 1.5)
            self._level(start, stop, top - random.uniform(0.15, 0.5))
            self.marks.append((FINAL_STROKE, start, stop))
        elif is_free and ending < 0.4:
            self.letter("·" if ending < 0.3 else ">", 1, 1, random.normal(0, 0.1))
        if is_free and self.hand.style == "b" and random.random() < 0.07:
            self._addition()

    def _addition(self) -> None:
        """A corrector's few letters after the line: apart, raised or smaller, and not its own."""
        random, count, pen = self.random, len(self.labels), self.pen
        size, rise = random.uniform(0.45, 0.7), random.uniform(-0.6, -0.05)
        self.pen += random.uniform(0.35, 1)
        for _ in range(random.integers(1, 5)):
            self.letter(self.hand.pick(), 0.85 * size, size, rise)
        del self.labels[count:], self.centres[count:]
        self.pen = max(self.pen - 1, pen)

    def _vowels(self, centres: list[float]) -> None:
        """Bars and dots under the letters, and now and then one inside or above."""
        random = self.random
        for x in centres:
            if random.random() < self.hand.points:
                y = random.choice([0.8, -0.8, 0], p=[0.7, 0.17, 0.13]) + random.normal(0, 0.05)
                reach = (0.2, 0) if y > 0.5 and random.random() < 0.45 else (0.01, 0)
                for at in range(random.integers(1, 4) if y > 0.5 else 1):
                    middle = np.array([x, y]) + bool(at) * random.normal((0, 0.12), 0.12)
                    self._stroke(middle + np.outer([-1, 1], (0.01, 0) if at else reach), _FULL)


def _is_free_end(stroke: Array, end: int, letter: Array) -> bool:
    """Whether a stroke ends level, and apart from the rest of its letter."""
    dx, dy = np.abs(stroke[end] - stroke[1 if end == 0 else -2])
    return bool(dx > 0.6 * dy and (np.abs(letter - stroke[end]).sum(axis=1) < 0.12).sum() < 3)

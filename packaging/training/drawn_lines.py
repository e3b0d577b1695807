"""Lines by made-up scribes, with the place of every letter known."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import cv2
import numpy as np

from training.letterforms import FORMS, GREEK, HEBREW, Form
from uncial.arrays import Array
from uncial.layout.strips import MIDDLE, STRIP_HEIGHT
from uncial.learning.labelled_lines import LabelledLine

# Lines are drawn so many times too large, for the sake of their hairlines.
FINE = 2
COPTIC, RARE, SOF_PASUQ = "ϢϤϦϨϪϬϮ", "ϗϛϟϡ", "׃"
# Between the letters' frequencies in Greek and equal odds.
_ODDS = dict(zip(GREEK, "943484658655737656775436", strict=True))
_SHRINKS, _JOINS, _OVERHANGS = "ΟϹΕΩΘΑ", "ΑΕΓΤΛΜϹΧΚΥΠΘΔ", "ΤΥΓ"


class Style(NamedTuple):
    """Ranges to draw a scribe from. Lengths are in letter heights; `contrast` is the pen's thin
    side over its broad one, and `joins` the share of letters that run on into the next."""

    slant: tuple[float, float]
    width: tuple[float, float]
    gap: tuple[float, float]
    nib: tuple[float, float]
    contrast: tuple[float, float]
    tremor: tuple[float, float]
    joins: tuple[float, float]


STYLES = {
    "b": Style(
        (-0.06, 0.1), (0.85, 1.5), (0.08, 0.55), (0.13, 0.28), (0.08, 0.5), (0.01, 0.035), (0, 0)
    ),
    "s": Style((0, 0.45), (0.7, 1.3), (0.08, 0.5), (0.1, 0.26), (0.2, 1), (0.015, 0.05), (0, 0.1)),
    "a": Style(
        (-0.12, 0.1), (0.75, 1.25), (0, 0.4), (0.1, 0.22), (0.5, 1), (0.015, 0.05), (0, 0.5)
    ),
    "p": Style(
        (-0.1, 0.3), (0.7, 1.3), (0, 0.4), (0.11, 0.27), (0.6, 1), (0.035, 0.08), (0.1, 0.7)
    ),
}


class DrawnHand:
    """One scribe: a style, a pen, and a few forms of each letter, each bent in a way of its own.
    With `script`, those forms take the place of the Greek ones."""

    def __init__(
        self,
        random: np.random.Generator,
        style: str = "",
        script: Mapping[str, Sequence[Form]] | None = None,
    ) -> None:
        self.random = random
        self._style = style or str(random.choice(list(STYLES), p=[0.36, 0.17, 0.1, 0.37]))
        self.slant, self.width, self.gap, self.nib, self.contrast, self.tremor, self.joins = (
            random.uniform(*x) for x in STYLES[self._style]
        )
        self.body = float(np.clip(19.5 * np.exp(random.normal(0, 0.14)), 13, 27))
        self.nib_angle = random.normal(-0.15 if self._style == "b" else -0.5, 0.3)
        self.serifs = random.uniform(0.05, 0.13) * (random.random() < 0.5 and self._style != "p")
        # The chances, at each letter, of a space and of a vowel point.
        self.spaces, self.points = 0.03, 0.0
        self._script, self._forms = script, dict[str, list[Form]]()
        odds = dict.fromkeys(script, 1.0) if script else self._greek_odds()
        self._labels, self._odds = list(odds), np.cumsum(list(odds.values()))

    @classmethod
    def hebrew(cls, random: np.random.Generator) -> "DrawnHand":
        hand = cls(random, "b", HEBREW)
        hand.slant, hand.width = random.normal(0.04, 0.06), random.uniform(0.5, 1.05)
        hand.nib, hand.contrast = random.uniform(0.13, 0.27), random.uniform(0.4, 1)
        hand.nib_angle, hand.gap = random.uniform(0.7, 1.8), random.uniform(0, 0.16)
        hand.body, hand.spaces = random.uniform(18, 28), 0.18
        hand.points = random.choice([0, 0.7, 0.7])
        hand._odds = np.cumsum([3 if x in "אבהוילמנרשת" else 1 for x in hand._labels])
        return hand

    def _greek_odds(self) -> dict[str, float]:
        odds = {label: float(digit) ** 1.3 for label, digit in _ODDS.items()}
        return odds | {"ϗ": 2.0} | dict.fromkeys(RARE[1:], 0.6)

    def with_coptic(self) -> "DrawnHand":
        self._labels += COPTIC
        self._odds = np.append(self._odds, self._odds[-1] + 20 * np.arange(1, len(COPTIC) + 1))
        return self

    def pick(self) -> str:
        return self._labels[np.searchsorted(self._odds, self.random.random() * self._odds[-1])]

    def form(self, label: str) -> Form:
        random = self.random
        if label not in self._forms:
            if self._script and label in self._script:
                usual = list(self._script[label])
            else:
                is_free = random.random() < 0.12
                usual = [form for form, styles in FORMS[label] if is_free or self._style in styles]
                usual = usual or [form for form, _ in FORMS[label]]
            chosen = random.integers(len(usual), size=1 + (self._style == "p"))
            self._forms[label] = [self._bent(usual[at], 0.02 + self.tremor / 2) for at in chosen]
        own = self._forms[label]
        return self._bent(own[random.integers(len(own))], 0.8 * self.tremor)

    def _bent(self, form: Form, amount: float) -> Form:
        """One smooth warp keeps the strokes joined, and each then slips a little by itself."""
        points = np.concatenate(form)
        x, y = points[:, 0] - points[:, 0].mean(), points[:, 1].clip(-0.8, 0.8)
        terms = np.column_stack([1.6 * x, 1.6 * y, 3 * x * y, 2.5 * x * x, 2.5 * y * y])
        noise = self.random.normal(0, amount, (5 + len(form), 2))
        points = points + terms @ noise[:5]
        strokes, start = [], 0
        for stroke, slip in zip(form, noise[5:], strict=True):
            strokes.append(points[start : start + len(stroke)] + 0.45 * slip)
            start += len(stroke)
        return strokes

    def write(self, length: int, text: Sequence[str] = ()) -> LabelledLine:
        """Ink from 0 to 1 on a strip of this length: the `text` as one line, or else random letters
        in several short lines, each with its start and its ending."""
        line = _Line(self, length / self.body)
        if text:
            line.pen = 36 / self.body
            line.run(list(text))
            length = round(line.pen * self.body) + 34
        while not text and line.pen < line.room:
            line.run([self.pick() for _ in range(self.random.integers(5, 20))], is_free=True)
            line.pen += self.random.uniform(1.5, 5)
        centres = np.array(line.centres) * self.body
        count = int((centres < length).sum())
        ink = self._inked(line.strokes, line.dots, length)
        return LabelledLine(ink, centres[:count], tuple(line.labels[:count]), np.ones(count, bool))

    def write_plainly(self, text: Sequence[str]) -> LabelledLine:
        """With no initial, no ending and no marks."""
        line = _Line(self, 0)
        for label in text:
            line.letter(label, 1, 1, 0)
        ink = self._inked(line.strokes, line.dots, round((line.pen + 2) * self.body))
        return LabelledLine(
            ink, np.array(line.centres) * self.body, tuple(text), np.ones(len(text), bool)
        )

    def _inked(self, strokes: list[Array], dots: list[Array], length: int) -> Array:
        ink = np.zeros((FINE * STRIP_HEIGHT, FINE * length), np.uint8)
        scale, origin = FINE * self.body, np.array([0.5, FINE * MIDDLE + 0.5])
        thin = max(1, round(scale * self.nib * self.contrast * 0.8))
        broad = max(scale * self.nib - thin, 0)
        points = np.concatenate(strokes) * (1, 1 - (thin + 0.3 * broad) / scale) * scale + origin
        ends = np.cumsum([len(stroke) for stroke in strokes]).tolist()
        across = np.array([np.cos(self.nib_angle), np.sin(self.nib_angle)])
        for offset in np.linspace(-broad / 2, broad / 2, 1 + int(broad / max(thin, 1.5) + 0.7)):
            placed = (8 * (points + offset * across)).astype(np.int32)
            paths = [placed[a:b] for a, b in zip([0, *ends], ends, strict=False)]
            cv2.polylines(ink, paths, False, 255, thin, cv2.LINE_8, 3)
        for x, y in (np.reshape(dots, (-1, 2)) * scale + origin).astype(int).tolist():
            cv2.circle(ink, (x, y), round(self.serifs * scale), 255, -1)
        small = cv2.resize(ink, (length, STRIP_HEIGHT), interpolation=cv2.INTER_AREA)
        return small * np.float32(1 / 255)


class _Line:
    """Strokes being laid down from left to right, in letter heights."""

    def __init__(self, hand: DrawnHand, room: float) -> None:
        self.hand, self.random, self.room = hand, hand.random, room
        self.pen, self.rise = self.random.uniform(0.2, 2.5), 0.0
        self.strokes: list[Array] = []
        self.dots: list[Array] = []
        self.labels: list[str] = []
        self.centres: list[float] = []
        self._last = np.zeros((0, 2))

    def run(self, labels: list[str], is_free: bool = False) -> None:
        """With `is_free`, the letters may be changed and punctuated."""
        random, first = self.random, len(self.labels)
        small = int(random.choice(5, p=(0.3, 0.2, 0.25, 0.15, 0.1)))
        self._last = np.zeros((0, 2))
        for at, label in enumerate(labels):
            if is_free and self.pen > self.room:
                return
            if at == 0 and random.random() < 0.12:
                size = random.uniform(1.25, 2.1)
                self.letter(label, size, size, random.normal(0, 0.15))
            elif at >= len(labels) - small:
                is_round = is_free and label in GREEK and random.random() < 0.4
                self._small(str(random.choice(list(_SHRINKS))) if is_round else label)
            else:
                self.letter(label, 1, 1, 0)
            if is_free and random.random() < 0.03:
                self.letter("·", 1, 1, random.normal(0, 0.1))
            is_spaced = label == SOF_PASUQ or random.random() < self.hand.spaces
            self.pen += random.uniform(0.15, 1.3) * is_spaced
        if is_free and (ending := random.random()) < 0.25:
            self.letter("·" if ending < 0.13 else ">", 1, 1, random.normal(0, 0.1))
        self._marks(self.centres[first:])
        if self.hand.points:
            self._vowels(self.centres[first:])

    def _small(self, label: str) -> None:
        random = self.random
        if label in _SHRINKS and random.random() < 0.75:
            size = random.uniform(max(0.3, 1.9 * self.hand.nib), 0.68)
            self.letter(label, size * random.uniform(0.9, 1.2), size, random.normal(-0.1, 0.13))
        else:
            narrow = random.uniform(0.5, 0.95)
            self.letter(label, narrow, random.uniform(0.4 + narrow / 2, 1.02), -0.03)

    def letter(self, label: str, across: float, down: float, rise: float) -> None:
        hand, random = self.hand, self.random
        self.rise = 0.7 * self.rise + random.normal(0, 1.1 * hand.tremor)
        size = np.exp(random.normal(0, 1.3 * hand.tremor))
        form = [x * (hand.width * across * size, down * size) for x in hand.form(label)]
        points = np.concatenate(form)
        body = (
            points[np.abs(points[:, 1]) < 0.62 * down * size, 0]
            if len(points) > 12
            else points[:, 0]
        )
        low, high = (body.min(), body.max()) if len(body) else (0, 0)
        gap = (hand.gap + random.normal(0, 0.04 + hand.tremor)) * min(across, 1) ** 2
        gap += hand.nib * (0.6 if high - low > 0.35 else 1)
        if self.labels and self.labels[-1] in _OVERHANGS:
            gap -= random.uniform(0, 0.5 if down < 0.66 else 0.2) * (high - low > 0.3)
        left = max(self.pen + gap, (self.centres or [0])[-1] + 0.42 - (high - low) / 2)
        shear = np.array([[1, 0], [-hand.slant, 1]])
        form = [x @ shear + (left - low, rise + self.rise) for x in form]
        points = np.concatenate(form)
        if len(self._last) and self.labels[-1] in _JOINS and random.random() < hand.joins:
            start = self._last[self._last[:, 0].argmax()]
            end = points[np.abs(points - start).sum(axis=1).argmin()]
            self.strokes += [np.array([start, end])] * bool(np.abs(end - start).sum() < 0.6)
        if hand.serifs and down > 0.7 and label in "ΕϹΤΓΚΥΖΔΧΨ":
            self.dots += [x[end] for x in form for end in (0, -1) if _is_free_end(x, end, points)]
        self.strokes += form
        self.labels.append(label)
        self.centres.append(left + (high - low) / 2)
        self.pen, self._last = left + high - low, points

    def _vowels(self, centres: list[float]) -> None:
        """Bars and dots under the letters, and now and then one inside or above."""
        random = self.random
        for x in centres:
            if random.random() < self.hand.points:
                y = random.choice([0.8, -0.8, 0], p=[0.7, 0.17, 0.13]) + random.normal(0, 0.05)
                reach = (0.2, 0) if y > 0.5 and random.random() < 0.45 else (0.01, 0)
                for at in range(random.integers(1, 4) if y > 0.5 else 1):
                    middle = np.array([x, y]) + bool(at) * random.normal((0, 0.12), 0.12)
                    self.strokes.append(middle + np.outer([-1, 1], (0.01, 0) if at else reach))

    def _marks(self, centres: list[float]) -> None:
        """Overlines, the final stroke, accents, diaereses and a corrector's dots."""
        random, accents = self.random, self.random.choice([0.02, 0.02, 0.25])
        for x in centres:
            chance, y = random.random(), random.uniform(-1.1, -0.72)
            if chance < 0.03 or (x == centres[-1] and chance < 0.2):
                reach = random.uniform(0.7, 3.5 if chance < 0.03 else 1.5)
                self.strokes.append(
                    np.array([[x - 0.2, y], [x + reach, y + random.normal(0, 0.05)]])
                )
            elif chance > 1 - accents:
                self.strokes.append(np.array([x, y]) + random.normal(0, (0.17, 0.1), (3, 2)))
            elif 0.5 < chance < 0.52:
                self.strokes += [np.array([[x + dx, y], [x + dx + 0.04, y]]) for dx in (-0.2, 0.2)]


def _is_free_end(stroke: Array, end: int, letter: Array) -> bool:
    """Whether a stroke ends level, and apart from the rest of its letter."""
    dx, dy = np.abs(stroke[end] - stroke[1 if end == 0 else -2])
    return bool(dx > 0.6 * dy and (np.abs(letter - stroke[end]).sum(axis=1) < 0.12).sum() < 3)

"""Lines by made-up scribes, with the place of every letter known."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.layout.strips import MIDDLE, STRIP_HEIGHT
from uncial.learning.drawn.letterforms import FORMS, GREEK, HEBREW, Form, invented_script
from uncial.learning.drawn.line import DrawnLine, StrokeLayout

# Lines are drawn so many times too large, for the sake of their hairlines.
FINE = 2
COPTIC, RARE, FOREIGN = "ϢϤϦϨϪϬϮ", "ϗϛϟϡ", "foreign"
# Between the letters' frequencies in Greek and equal odds.
_ODDS = dict(zip(GREEK, "943484658655737656775436", strict=True))
# Gives so many letters of a text.
Texts = Callable[[int, np.random.Generator], Sequence[str]]


class HandStyle(NamedTuple):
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
    "b": HandStyle(
        (-0.06, 0.1), (0.9, 1.5), (0.03, 0.45), (0.12, 0.28), (0.08, 0.6), (0.01, 0.035), (0, 0)
    ),
    "s": HandStyle(
        (0, 0.45), (0.7, 1.3), (0.08, 0.5), (0.1, 0.26), (0.2, 1), (0.015, 0.05), (0, 0.1)
    ),
    "a": HandStyle(
        (-0.12, 0.1), (0.75, 1.25), (0, 0.4), (0.1, 0.22), (0.5, 1), (0.015, 0.05), (0, 0.5)
    ),
    "p": HandStyle(
        (-0.1, 0.3), (0.7, 1.3), (-0.05, 0.35), (0.1, 0.24), (0.6, 1), (0.03, 0.075), (0.1, 0.7)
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
        self.style = style or str(random.choice(list(STYLES), p=[0.42, 0.15, 0.09, 0.34]))
        self.slant, self.width, self.gap, self.nib, self.contrast, self.tremor, self.joins = (
            random.uniform(*x) for x in STYLES[self.style]
        )
        self.body = float(np.clip(19.5 * np.exp(random.normal(0, 0.14)), 13, 27))
        self.nib_angle = random.normal(-0.15 if self.style == "b" else -0.5, 0.3)
        self.serifs = random.uniform(0.05, 0.13) * (random.random() < 0.6 and self.style != "p")
        # The chances, at each letter, of a space and of a vowel point.
        self.spaces, self.points = 0.03, 0.0
        # Where the letters come from, if not from chance.
        self.texts: Texts | None = None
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

    @classmethod
    def foreign(cls, random: np.random.Generator) -> "DrawnHand":
        """A made-up script, like Hebrew or a minuscule. Its labels start with FOREIGN."""
        is_square = random.random() < 0.3
        forms = invented_script(random, is_square)
        hand = cls(random, "b", {f"{FOREIGN}{at}": [x] for at, x in enumerate(forms)})
        hand.nib_angle = random.uniform(1, 1.8) if is_square else random.uniform(-0.9, -0.3)
        hand.gap, hand.body = hand.gap / 2, hand.body * random.uniform(0.75, 1.05)
        return hand

    def _greek_odds(self) -> dict[str, float]:
        odds = {label: float(digit) ** 1.3 for label, digit in _ODDS.items()}
        return odds | {"ϗ": 2.0} | dict.fromkeys(RARE[1:], 0.6)

    def with_coptic(self) -> "DrawnHand":
        self._labels += COPTIC
        self._odds = np.append(self._odds, self._odds[-1] + 20 * np.arange(1, len(COPTIC) + 1))
        return self

    def text(self, count: int) -> list[str]:
        if self.texts:
            return list(self.texts(count, self.random))
        return [self.pick() for _ in range(count)]

    def pick(self) -> str:
        return self._labels[np.searchsorted(self._odds, self.random.random() * self._odds[-1])]

    def form(self, label: str) -> Form:
        random = self.random
        if label not in self._forms:
            if self._script and label in self._script:
                usual = list(self._script[label])
            else:
                is_free = random.random() < 0.12
                usual = [form for form, styles in FORMS[label] if is_free or self.style in styles]
                usual = usual or [form for form, _ in FORMS[label]]
            chosen = random.integers(len(usual), size=1 + (self.style == "p"))
            # An informal hand has its small letters and its large ones.
            size = np.exp(random.normal(-2.5 * (label in "ΟϹΩ"), 2) * self.tremor)
            self._forms[label] = [
                [size * x for x in self._bent(usual[at], 0.02 + self.tremor / 2)] for at in chosen
            ]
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

    def write(self, length: int, text: Sequence[str] = ()) -> DrawnLine:
        """Draw a labelled line, with ink from 0 to 1: the `text` if one is given, or else several
        short lines, each with its start and its ending, on a strip of this `length`."""
        layout = StrokeLayout(self, length / self.body)
        if text:
            layout.pen = 36 / self.body
            layout.run(list(text))
            length = round(layout.pen * self.body) + 34
        while not text and layout.pen < layout.room:
            layout.run(self.text(int(self.random.integers(6, 22))), is_free=True)
            layout.pen += self.random.uniform(2.5, 5.5)
        return self._written(layout, length)

    def write_plainly(self, text: Sequence[str]) -> DrawnLine:
        """Draw the labels of a `text` with no initial, no shrunken ending and no marks."""
        layout = StrokeLayout(self, 0)
        for label in text:
            layout.letter(label, 1, 1, 0)
        return self._written(layout, round((layout.pen + 2) * self.body))

    def _written(self, layout: StrokeLayout, length: int) -> DrawnLine:
        ink = np.zeros((FINE * STRIP_HEIGHT, FINE * length), np.uint8)
        for (pen, darkness), strokes in sorted(layout.strokes.items(), key=lambda x: x[0][1]):
            self._draw(ink, strokes, pen, round(255 * darkness))
        scale, origin = FINE * self.body, np.array([0.5, FINE * MIDDLE + 0.5])
        for x, y in (np.reshape(layout.dots, (-1, 2)) * scale + origin).astype(int).tolist():
            cv2.circle(ink, (x, y), round(self.serifs * scale), 255, -1)
        small = cv2.resize(ink, (length, STRIP_HEIGHT), interpolation=cv2.INTER_AREA)
        centres = np.array(layout.centres) * self.body
        count = int((centres < length).sum())
        return DrawnLine(
            small * np.float32(1 / 255),
            centres[:count],
            tuple(layout.labels[:count]),
            np.ones(count, bool),
            runs=tuple((a * self.body, b * self.body) for a, b in layout.runs),
            marks=tuple((kind, a * self.body, b * self.body) for kind, a, b in layout.marks),
        )

    def _draw(self, ink: Array, strokes: list[Array], pen: float, darkness: int) -> None:
        """`pen` is the share of the nib's width that is used."""
        scale, origin = FINE * self.body, np.array([0.5, FINE * MIDDLE + 0.5])
        thin = max(1, round(scale * self.nib * self.contrast * 0.8 * np.sqrt(pen)))
        broad = max(scale * self.nib * pen - thin, 0)
        points = np.concatenate(strokes) * (1, 1 - (thin + 0.3 * broad) / scale) * scale + origin
        ends = np.cumsum([len(stroke) for stroke in strokes]).tolist()
        across = np.array([np.cos(self.nib_angle), np.sin(self.nib_angle)])
        for offset in np.linspace(-broad / 2, broad / 2, 1 + int(broad / max(thin, 1.5) + 0.7)):
            placed = (8 * (points + offset * across)).astype(np.int32)
            paths = [placed[a:b] for a, b in zip([0, *ends], ends, strict=False)]
            cv2.polylines(ink, paths, False, darkness, thin, cv2.LINE_8, 3)

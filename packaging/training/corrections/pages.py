"""A piece of a page with made-up corrections on it, as a colour photograph would show it."""

from collections.abc import Sequence

import cv2
import numpy as np

from training.corrections.stock import Leaf, Word
from uncial.arrays import Array
from uncial.layout.later_ink import BODY_HEIGHT, MAPS
from uncial.learning.distort import noise_field

SIDE = 352
MAIN, ADDED, DELETING, SIGN, OVER, MIDDLE, SIZE = range(MAPS)
RIDGE_SPREAD = 2.2


class Corrected:
    """`maps` are what the network should give. `later` is the later hands' ink, in the red channel
    and in the blue."""

    def __init__(
        self, leaf: Leaf, words: Sequence[Sequence[Word]], random: np.random.Generator
    ) -> None:
        """`words` holds short ones, long ones, and those in other scripts."""
        self.random, self._words = random, words
        self.maps = np.zeros((MAPS, SIDE, SIDE), np.float32)
        self.later = np.zeros((2, SIDE, SIDE), np.float32)
        self.brownness = random.uniform(0, 0.45)
        lines = self._cut_from(leaf)
        self._lengthen_stems(lines)
        self._hands = [self._ink() for _ in range(2)]
        busy = random.choice([0.05, 0.3, 0.6], p=[0.15, 0.5, 0.35])
        for line in lines:
            self._correct(line, busy)
        for _ in range(3):
            self._note()

    def _cut_from(self, leaf: Leaf) -> list[Array]:
        random = self.random
        order = np.argsort([x[0, 1] for x in leaf.lines])
        at = random.choice([order[0], order[-1], *random.choice(order, 8)])
        line = leaf.lines[at]
        centre = line[random.choice([0, -1, -1, len(line) // 2])] + random.normal(0, 55, 2)
        stretch = np.exp(random.normal(0, 0.06) + random.normal(0, (0.06, 0.02)))
        turn = np.diag(stretch) + random.normal(0, 0.02, (2, 2)) * (1 - np.eye(2))
        placing = np.column_stack([turn, SIDE / 2 - turn @ centre])
        self.maps[MAIN] = cv2.warpAffine(leaf.ink, placing, (SIDE, SIDE)) / np.float32(255)
        lines = (x @ turn.T + placing[:, 2] for x in leaf.lines)
        return [x for x in lines if (np.abs(x - SIDE / 2).max(axis=1) < SIDE / 2 + 40).any()]

    def _lengthen_stems(self, lines: Sequence[Array]) -> None:
        """The stems of Φ, Υ and Ρ reach between the lines, where they look like a small Ι."""
        random, layer = self.random, np.zeros((SIDE, SIDE), np.uint8)
        share, main = random.choice([0, 0.3, 0.6]), self.maps[MAIN]
        for x, y in (at for line in lines for at in line.astype(int) if random.random() < share):
            way = random.choice([-1, 1])
            if not (10 < x < SIDE - 10 and 12 < y < SIDE - 12):
                continue
            stems = main[y : y + 10 * way : way, x - 6 : x + 7].min(axis=0)
            if stems.max() > 0.5 and (way > 0 or random.random() < 0.4):
                start = int(x - 6 + stems.argmax()), int(y)
                stop = start[0] + int(random.integers(-1, 2)), int(y + way * random.uniform(18, 30))
                cv2.line(layer, start, stop, 230, int(random.integers(2, 5)), cv2.LINE_AA)
        np.maximum(main, layer / np.float32(255), out=main)

    def _ink(self) -> Array:
        random = self.random
        shift = random.choice([0.0, 1.0], p=[0.3, 0.7]) * random.normal(0.06, 0.16)
        brownness = np.clip(self.brownness + shift, -0.03, 0.65)
        return np.exp(random.normal(0, 0.3)) * np.array([1 - brownness, 1 + brownness])

    def _correct(self, line: Array, busy: float) -> None:
        random = self.random

        def happens(chance: float) -> bool:
            return random.random() < chance * busy

        def letter() -> Array:
            return line[random.integers(len(line))]

        for _ in range(2):
            if happens(0.9):
                at = letter() + random.normal((0, -19), (12, 2.3))
                self._write(self._word(int(random.random() < 0.3)), at, random.uniform(9, 16))
        if happens(0.5):
            at = line[-1] + (random.uniform(14, 34), random.normal(0, 4))
            body = random.uniform(11, 18)
            for row in range(random.choice([1, 2, 3], p=[0.7, 0.15, 0.15])):
                word = self._word(int(row or random.random() < 0.65))
                self._write(
                    word, np.add(at, (10 * bool(row), 1.7 * body * row)), body, is_apart=True
                )
        if happens(0.15):
            word, body = self._word(0), random.uniform(12, 19)
            reach = word.ink.shape[1] * body / word.body + random.uniform(16, 45)
            self._write(word, line[0] - (reach, random.normal(0, 5)), body, is_apart=True)
        if happens(0.4):
            first = int(random.integers(len(line)))
            self._delete(line[first : first + random.choice([1, 1, 2, 3, 6])])
        if happens(0.4):
            self._sign(letter() + random.normal((14, -15), (3, 5)))
        if happens(0.25):
            word = self._word(0)
            body = random.uniform(13, 21)
            at = letter() - (word.ink.shape[1] * body / word.body / 2, 0) + random.normal(0, 2, 2)
            if word.ink.shape[1] < 30:
                self._write(word, at, body, OVER)

    def _word(self, kind: int) -> Word:
        return self._words[kind][int(self.random.integers(len(self._words[kind])))]

    def _note(self) -> None:
        """A block of lines, wherever there is room for it."""
        random, kind = self.random, int(self.random.choice([1, 2], p=[0.65, 0.35]))
        at, body = random.uniform(-40, SIDE - 40, 2), random.uniform(10, 17 + 5 * kind)
        step = body * random.uniform(1.6, 1.5 + kind * 0.8)
        for row in range(random.integers(1, 4)):
            self._write(self._word(kind), np.add(at, (0, row * step)), body, is_apart=True)
        if random.random() < 0.3 and not self._is_taken(at - (10, 35), (40, 25)):
            self._sign(np.add(at, (8, -22)))

    def _is_taken(self, corner: Array, size: Sequence[float], kinds: slice = np.s_[:2]) -> bool:
        (left, top), (right, bottom) = np.array([corner, corner + size]).astype(int).clip(0)
        return bool(self.maps[kinds, top:bottom, left:right].sum() > 6)

    def _write(
        self, word: Word, at: Array, body: float, kind: int = ADDED, is_apart: bool = False
    ) -> None:
        """`at` is where the middle of the word's line starts."""
        scale, slope = body / word.body, self.random.normal(0, 0.04)
        length = word.ink.shape[1] * scale
        kinds = np.s_[:2] if is_apart else np.s_[1:2]
        if self._is_taken(at - (0, body / 2), (length, body), kinds):
            return
        placing = np.array([[scale, 0, at[0]], [slope * scale, scale, at[1] - 39.5 * scale]])
        ink = cv2.warpAffine(cv2.GaussianBlur(word.ink, (3, 3), 0.6), placing, (SIDE, SIDE))
        self._lay(ink, kind)
        # Even a lone Ι has a middle of some length.
        more = max(0, 9 - length) / 2
        x = np.arange(max(0, round(at[0] - more)), min(SIDE, round(at[0] + length + more)))
        if kind == ADDED and len(x):
            off = np.arange(SIDE)[:, None] - at[1] - slope * (x - at[0])
            ridge = np.exp(-0.5 * (off / RIDGE_SPREAD) ** 2)
            own = self.maps[:, :, x[0] : x[-1] + 1]
            own[SIZE][ridge > own[MIDDLE]] = np.log(body / BODY_HEIGHT)
            np.maximum(own[MIDDLE], ridge, out=own[MIDDLE])

    def _lay(self, ink: Array, kind: int) -> None:
        shade = ink / np.float32(255)
        np.maximum(self.maps[kind], shade, out=self.maps[kind])
        self.later += self._hands[self.random.integers(2)].astype("f4")[:, None, None] * shade

    def _draw(self, strokes: Sequence[Array], kind: int, thickness: int) -> None:
        layer = np.zeros((SIDE, SIDE), np.uint8)
        paths = [(8 * x).astype(np.int32) for x in strokes]
        cv2.polylines(layer, paths, False, 255, thickness, cv2.LINE_AA, 3)
        self._lay(layer, kind)

    def _delete(self, letters: Array) -> None:
        random, way = self.random, self.random.random()
        jitter = random.normal(0, 1.3, (len(letters), 1, 2))
        if way < 0.55:
            dot = random.normal((0, -17), (2, 1.5)) + np.outer([-1, 1], random.normal(0, 0.9, 2))
            self._draw(list(letters[:, None] + dot + jitter), DELETING, int(random.integers(2, 4)))
        if 0.4 < way < 0.85:
            slash = np.outer([-1, 1], random.normal((8, -11), 2.5))
            self._draw(list(letters[:, None] + slash + jitter), DELETING, random.choice([1, 1, 2]))
        if way > 0.85:
            hook = np.array([[3, -8], [-1, -5], [-2, 0], [-1, 5], [3, 8]]) * random.uniform(
                0.6, 1.5
            )
            rise = random.choice([0, -13])
            ends = letters[0] + hook + (-15, rise), letters[-1] - hook + (15, rise)
            self._draw(ends, DELETING, random.choice([1, 2]))

    def _sign(self, at: Array) -> None:
        """A tilde, a dotted stroke, an arrow, a caret or an arc."""
        x = np.linspace(-1, 1, 9)
        dot = np.array([[0, 0], [0.1, 0.1]])
        shapes = (
            [np.column_stack([x, 0.35 * np.sin(3.5 * x)])],
            [np.array([[-0.8, 0.8], [0.8, -0.8]]), dot - 0.6, dot + 0.6],
            [np.array([[-1, 1], [1.2, -1.2]]), np.array([[-1, 0], [-1, 1], [0, 1]])],
            [np.array([[-0.5, 0.5], [0, -0.5], [0.5, 0.5]])],
            [np.column_stack([x, 0.7 * x**2 - 0.4])],
        )
        shape = shapes[self.random.choice(5, p=[0.35, 0.3, 0.13, 0.07, 0.15])]
        warp = self.random.uniform(6, 17) * (np.eye(2) + self.random.normal(0, 0.15, (2, 2)))
        self._draw([at + x @ warp for x in shape], SIGN, self.random.choice([1, 2, 2, 3]))

    def photograph(self) -> tuple[Array, Array]:
        """The red channel and the blue."""
        random, main = self.random, self.maps[MAIN]

        def noise(grain: int) -> Array:
            return noise_field((SIDE, SIDE), grain, random)

        def worn(ink: Array, chance: float) -> Array:
            ink = ink * np.exp(
                random.uniform(0, 0.25) * noise(30) + random.uniform(0, 0.25) * noise(5)
            )
            if random.random() > chance:
                return ink
            flakes = noise(14) + random.uniform(0.3, 1) * noise(3) + 0.7 * noise(50)
            pale = random.uniform(0.2, 0.6)
            return ink * (pale + (1 - pale) * np.clip(1.5 * flakes + random.uniform(-1.5, 2), 0, 1))

        own = worn(main, 0.6)
        # Thin ink is browner, and the pen is dipped anew every few letters.
        brown = self.brownness * (1.2 - 0.4 * own) + random.uniform(0, 0.07) * noise(30)
        density = own * np.stack([1 - brown, 1 + brown]) + worn(self.later, 0.35)
        ghost = cv2.GaussianBlur(main[:, ::-1], (7, 7), random.uniform(0.8, 2))
        ghost = np.roll(ghost, random.integers(-150, 150, 2).tolist(), (0, 1))
        density += ghost * random.choice([0, 0.3]) * random.uniform(0.1, 1) * float(own.max() * 0.7)
        dirt = np.clip(noise(50) + random.uniform(-1.5, 1), 0, 1.5) * random.uniform(0, 0.13)
        dirt = dirt * (noise(3) + noise(5) + 0.6 * noise(14) + 1) + self._blemishes()
        tint = random.uniform(0, 0.5)
        density += dirt * np.array([1 - tint, 1 + tint], np.float32)[:, None, None]
        light = random.uniform(120, 220) * np.exp(-random.uniform(0.25, 1) * density)
        light += random.uniform(0.5, 3) * (noise(2) + 0.4 * np.stack([noise(3), noise(3)]))
        focus = random.uniform(0.3, 1.2 if random.random() < 0.3 else 0.7)
        red, blue = (
            cv2.GaussianBlur(x, (5, 5), focus).clip(0, 255).astype(np.uint8) for x in light
        )
        return (blue, blue) if random.random() < 0.25 else (red, blue)

    def _blemishes(self) -> Array:
        """Specks, blots, creases, ruling and the edges of holes."""
        random, marks = self.random, np.zeros((SIDE, SIDE), np.float32)
        for _ in range(random.choice([0, 3, 12, 30])):
            at, size = random.integers(0, SIDE, 2).tolist(), np.exp(random.uniform(0, 2.3))
            axes = round(size), max(1, round(size * random.uniform(0.4, 1)))
            tone = random.uniform(0.1, 0.9) * (1 if size > 3 else 0.6)
            cv2.ellipse(marks, at, axes, random.uniform(0, 180), 0, 360, tone, -1)
        for _ in range(random.choice([0, 0, 1, 3])):
            way = random.normal(0, 25, 2) + random.normal(0, 4, (random.integers(3, 15), 2))
            crease = (random.uniform(0, SIDE, 2) + way.cumsum(axis=0)).astype(np.int32)
            cv2.polylines(
                marks, [crease], False, random.uniform(0.1, 0.8), random.choice([1, 2, 5])
            )
        if random.random() < 0.2:
            at, radius = random.integers(0, SIDE, 2).tolist(), int(random.integers(6, 50))
            cv2.circle(marks, at, radius, random.uniform(0.3, 2), random.choice([-1, -1, 2]))
        if random.random() < 0.1:
            ends = [(x, int(at)) for x, at in zip((0, SIDE), random.normal(0, 8, 2), strict=True)]
            edge = np.add(ends, (0, int(random.integers(SIDE))))
            cv2.polylines(marks, [edge], False, random.uniform(0.2, 1), int(random.integers(3, 16)))
        return cv2.blur(marks, (2, 2))

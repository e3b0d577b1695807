"""The network that finds a corrector's signs: its shape, and lines with such signs drawn on
them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np

from training.corrections.stock import Word
from uncial.arrays import Array
from uncial.corrections import signs
from uncial.corrections.signs import HEIGHT, MIDDLE, PITCH, SIGNS, STRIDE, bands_along, planes_of
from uncial.document.page import Mark
from uncial.imaging.loader import Source, load_colour, load_for_reading
from uncial.imaging.orientation import upright
from uncial.layout.sheet import WORKING_PITCH
from uncial.learning.distort import noise_field
from uncial.learning.drawn.hand import DrawnHand
from uncial.networks.building import Builder
from uncial.networks.losses import binary_cross_entropy
from uncial.networks.network import Network
from uncial.networks.training import Batches, replay_batches
from uncial.reading.decode import DEFAULT_CONTEXT
from uncial.reading.first_reading import read_new_page
from uncial.reading.model import Model

BATCH, FRESH, KEPT, CROP = 16, 3, 2500, 192
# In pixels of a band: the top of the letters above the line's middle.
TOP = 14.5


class Band(NamedTuple):
    """A clean line: its `ink` from 0 to about 1, (HEIGHT, length), and its letters. One that
    `is_stroked` already ends in a final stroke."""

    ink: Array
    centres: Array
    labels: Sequence[str]
    is_stroked: bool = False


def real_bands(photograph: Path, model: Model) -> list[Band]:
    source = Source(photograph)
    page, _ = read_new_page(load_for_reading(source), "", model.alphabet, model, DEFAULT_CONTEXT)
    colour = upright(load_colour(source), page.orientation)
    lines, bands = [x for x in page.main_lines if len(x.letters) > 7], []
    for line, (red, blue) in zip(lines, bands_along(colour, lines, page.pitch), strict=True):
        ink = ((planes_of(red.ink, blue.ink)[..., 0] + 0.4) / 2) ** 2 - 0.04
        # The facsimile's halftone and show-through are taken away, and drawn anew in colour.
        ink = (ink * np.clip((cv2.blur(ink, (3, 3)) - 0.1) / 0.15, 0, 1)).clip(0, 1.4)
        letters = [x for x in line.letters if x.label.isalpha()]
        centres, labels = red.columns_of([x.anchor for x in letters]), [x.label for x in letters]
        if len(letters) > 5:
            bands.append(
                Band(ink.astype("f4"), centres, labels, Mark.FINAL_NU in letters[-1].marks)
            )
    return bands


def drawn_band(random: np.random.Generator) -> Band:
    hand = DrawnHand(random, "b" if random.random() < 0.7 else "")
    hand.body, scale = random.uniform(17, 22), PITCH / WORKING_PITCH
    ink, (own, above) = None, (hand.write(1, [hand.pick() for _ in range(16)]) for _ in range(2))
    for line, rise in (own, 0), (above, random.uniform(52, 68)):
        placing = np.array([[scale, 0, 0], [0, scale, MIDDLE * (1 - scale) - rise]])
        layer = cv2.warpAffine(line.ink, placing, (round(scale * own.ink.shape[1]), HEIGHT))
        ink = layer if ink is None else np.maximum(ink, layer)
    assert ink is not None
    return Band(ink, scale * own.centres, own.labels, True)


def _without_specks(ink: Array) -> Array:
    """The facsimile's own dots above the line are not labelled, so they are taken away."""
    _, owners, boxes, centres = cv2.connectedComponentsWithStats((ink > 0.12).astype(np.uint8))
    is_speck = (boxes[:, 4] < 90) & (boxes[:, 1] > 0) & (centres[:, 1] < MIDDLE - TOP)
    return ink * (
        1 - cv2.dilate(is_speck[owners.astype(np.intp)].astype(np.uint8), np.ones((3, 3), np.uint8))
    )


class Signed:
    """A band with a corrector's signs, and with what only looks like them. `wanted` is (stops,
    SIGNS). Heights are in pixels above the line's middle."""

    def __init__(self, band: Band, words: Sequence[Word], random: np.random.Generator) -> None:
        self.random, self._words, self._labels = random, words, band.labels
        across, down = np.exp(random.normal(0, (0.09, 0.06)))
        placing = np.array([[across, 0, 0], [0, down, MIDDLE * (1 - down) + random.normal(0, 1.2)]])
        length = max(CROP, int(across * band.ink.shape[1] + 30) // STRIDE * STRIDE)
        self.main = cv2.warpAffine(_without_specks(band.ink), placing, (length, HEIGHT))
        # The photographs of the facsimile are softer than a library's.
        self.main += random.uniform(0.3, 1.5) * (
            self.main - cv2.GaussianBlur(self.main, (0, 0), 1.5)
        )
        self.main.clip(0, 1.4, out=self.main)
        self.later, self._centres = np.zeros_like(self.main), across * band.centres
        self._top = TOP * down + MIDDLE * (1 - down) - placing[1, 2]
        self.wanted = np.zeros((length // STRIDE, len(SIGNS)), np.float32)
        self._is_other_ink = random.random() < 0.6
        at = 0
        while at < len(self._centres):
            at += self._alter(at)
        if not band.is_stroked and random.random() < 0.3:
            self._final_stroke()

    def _alter(self, at: int) -> int:
        """Does something, or nothing, at this letter, and says how many letters that took."""
        random, x = self.random, self._centres[at]
        count = int(random.choice([1, 2, 3, 5, 8], p=[0.35, 0.2, 0.25, 0.12, 0.08]))
        run = range(at, min(at + count, len(self._centres)))
        between = (x + self._centres[at - 1]) / 2 if at else x - 20
        ways: list[tuple[float, Callable[[], object], int]] = [
            (0.055, partial(self._dots, run), len(run) + 1),
            (0.07, partial(self._strokes, run[:3]), len(run[:3]) + 1),
            (0.008, partial(self._brackets, run), len(run) + 1),
            (0.012, partial(self._erase, run[:3]), len(run[:3]) + 1),
            (0.015, partial(self._rewrite, at, between), 2),
            (0.03, partial(self._insertion, between), 2),
            (0.018, partial(self._order, x), 3),
            (0.03, partial(self._write_above, x), 2),
            (0.02, partial(self._overline, at), 3),
            (0.015, partial(self._accent, x), 1),
            (0.02, partial(self._dot, self.main, between, random.uniform(0, 12), 2), 1),
            (0.25 * (self._labels[at] in "ΙΥ"), partial(self._diaeresis, x), 1),
        ]
        chosen = np.searchsorted(np.cumsum([way[0] for way in ways]), random.random())
        if chosen == len(ways):
            return 1
        ways[chosen][1]()
        return ways[chosen][2]

    def _want(self, sign: int, x: float, reach: float = 9) -> None:
        self.wanted[np.abs(STRIDE * np.arange(len(self.wanted)) - x) <= reach, sign] = 1

    def _dots(self, run: range) -> None:
        random = self.random
        is_bold = random.random() < 0.15
        size = random.uniform(2.2, 3.6) if is_bold else random.uniform(1.2, 2.7)
        clear, shift = random.uniform(2, 15 if is_bold else 13), random.normal(1.5, 3.5)
        for at in run:
            x, is_wide = self._centres[at], self._labels[at] in "ΜΝΠΩΗ"
            sides = (-8, 8) if random.random() < (0.4 if is_bold else 0.08 * is_wide) else (0,)
            for side in sides:
                height = self._top + clear + random.normal(0, 1.3) + 2 * (self._labels[at] in "ΑΔΛ")
                self._dot(self.later, x + side + shift + random.normal(0, 2.5), height, size)
            self._want(signs.DOTTED, x)

    def _strokes(self, run: range) -> None:
        random = self.random
        is_bold, is_dotted = random.random() < 0.15, random.random() < 0.4
        pen = random.uniform(2.5, 5) if is_bold else random.uniform(1.3, 3.4)
        lean = random.uniform(0.05, 0.8) * (1 if random.random() < 0.9 else -0.6)
        for at in run:
            x = self._centres[at]
            for _ in range(random.integers(1, 4) if is_bold else 1):
                ends = np.array([-random.uniform(0, 19), random.uniform(9, 25)])
                xs = x + random.normal(0, 3) + (lean + random.normal(0, 0.1)) * ends
                self._stroke(self.later, np.column_stack([xs, ends]), pen)
            self._want(signs.STROKED, x)
        if is_dotted:
            self._dots(run)
        if random.random() < 0.4:
            self._write_above(self._centres[run[0]])

    def _brackets(self, run: range) -> None:
        random = self.random
        hook = np.array([[3, -8], [-1, -5], [-2, 0], [-1, 5], [3, 8]]) * random.uniform(0.7, 2)
        height, pen = random.choice([0, self._top + 6]), random.uniform(1.2, 2.8)
        for sign, at, way in (signs.OPENING, run[0], -1), (signs.CLOSING, run[-1], 1):
            x = self._centres[at] + way * random.uniform(15, 23)
            self._stroke(self.later, hook * (-way, 1) + (x, height), pen)
            self._want(sign, x, 7)

    def _cell(self, first: int, last: int) -> Array:
        """1 on these letters."""
        edges = np.convolve(
            [-40 + self._centres[0], *self._centres, self._centres[-1] + 40], [1, 1]
        )
        xs, rows = 2 * np.arange(self.main.shape[1]), np.arange(HEIGHT)[:, None]
        inside = np.minimum(xs - edges[first + 1], edges[last + 2] - xs) / 6 + 0.5
        return (inside.clip(0, 1) * (rows > MIDDLE - self._top - 5)).astype(np.float32)

    def _erase(self, run: range) -> None:
        random, cell = self.random, self._cell(run[0], run[-1])
        trace = cv2.GaussianBlur(self.main, (0, 0), random.uniform(0.6, 2.5))
        self.main += cell * (trace * np.float32(random.uniform(0.05, 0.3)) - self.main)
        for at in run:
            self._want(signs.ERASED, self._centres[at])

    def _rewrite(self, at: int, between: float) -> None:
        """A letter is written over what was there, or a narrow one is squeezed in."""
        random, x = self.random, self._centres[at]
        if random.random() < 0.6:
            self.main = self.main * (1 - random.uniform(0, 0.6) * self._cell(at, at))
            self._lay(self._word(30), x + random.normal(0, 2), 0, random.uniform(24, 33))
        else:
            self._lay(self._word(18), x := between, random.normal(0, 2), random.uniform(16, 28))
        self._want(signs.REWRITTEN, x)

    def _insertion(self, x: float) -> None:
        """A tilde, a dotted stroke, an arrow, an anchor, a caret or an arc."""
        random, xs, dot = self.random, np.linspace(-1, 1, 9), np.array([[0, 0], [0.12, 0.12]])
        shapes = (
            [np.column_stack([xs, -0.35 * np.sin(3.5 * xs)])],
            [np.array([[-0.9, -0.8], [0.9, 0.8]]), dot - (0.5, -0.5), dot - (-0.4, 0.5)],
            [np.array([[-1, -1], [1.4, 1.2]]), np.array([[-0.9, 0.1], [-1, -1], [0.1, -1]])],
            [np.array([[-1.2, -1], [1, 1]]), np.array([[-0.1, 0.9], [1, 1], [0.9, -0.1]])],
            [np.array([[-0.5, -0.5], [0, 0.5], [0.5, -0.5]])],
            [np.column_stack([xs, 0.4 - 0.7 * xs**2])],
        )
        shape = shapes[random.choice(6, p=[0.35, 0.25, 0.16, 0.12, 0.04, 0.08])]
        warp = random.uniform(7, 17) * (np.eye(2) + random.normal(0, 0.13, (2, 2)))
        x, pen = x + random.normal(0, 5), random.uniform(1.5, 3.8)
        place = x, self._top + random.uniform(4, 17)
        for part in shape:
            self._stroke(self.later, part @ warp + place, pen + 1.5 * (np.ptp(part) < 0.2))
        self._want(signs.INSERTION, x, 10)

    def _order(self, x: float) -> None:
        """One stroke over the word that is to come first, and more over those that follow."""
        random = self.random
        count, apart = int(random.integers(1, 5)), random.uniform(6, 13)
        stroke = np.outer([-1, 1], random.uniform((4, 4), (13, 10)))
        height, pen = self._top + stroke[1, 1] + random.uniform(1, 7), random.uniform(1.3, 3)
        for at in range(count):
            self._stroke(
                self.later, np.add(stroke, (x + apart * at, height + random.normal())), pen
            )
        self._want(signs.FIRST if count == 1 else signs.LATER, x + 4, 12)

    def _final_stroke(self) -> None:
        random, x = self.random, self._centres[-1]
        is_later = self._is_other_ink and random.random() < 0.5
        start, height = x + random.uniform(-5, 15), self._top + random.uniform(1, 9)
        points = [(start, height), (start + random.uniform(22, 45), height + random.normal(0, 2))]
        self._stroke(self.later if is_later else self.main, points, random.uniform(1.2, 3))
        if is_later:
            self._want(signs.FINAL, x + 10, 14)

    def _write_above(self, x: float) -> None:
        body = self.random.uniform(12, 21)
        height = self._top + body / 2 + self.random.uniform(0, 7)
        self._lay(self._word(70), x + self.random.normal(0, 8), height, body)

    def _overline(self, at: int) -> None:
        """Its ends may be all that is left of it."""
        random = self.random
        start = self._centres[at] + random.uniform(-12, 10)
        stop, height = start + random.uniform(28, 80), self._top + random.uniform(4, 13)
        points = [(start, height), (stop, height + random.normal(0, 1.5))]
        self._stroke(self.main, points, random.uniform(1, 2.6), random.uniform(0.25, 0.9))
        for point in points if random.random() < 0.6 else ():
            self._dot(self.main, *point, random.uniform(1.2, 2.5))

    def _diaeresis(self, x: float) -> None:
        random = self.random
        apart, height = random.uniform(3.5, 8), self._top + random.uniform(2, 9)
        for side in -apart, apart:
            self._dot(self.main, x + side, height + random.normal(0, 0.7), random.uniform(1, 2.2))

    def _accent(self, x: float) -> None:
        forms = [(-4, 4), (4, -4)], [(-3, 5), (-3, -3), (-3, 1), (6, 1)], [(3, 5), (3, 0), (-5, 0)]
        form = np.array(forms[self.random.integers(3)]) * self.random.uniform(0.8, 1.3)
        self._stroke(self.later, form + np.array([x, self._top + 10]), self.random.uniform(1, 2.5))

    def _word(self, widest: int) -> Word:
        words = (self._words[at] for at in self.random.integers(len(self._words), size=60))
        return next((x for x in words if x.ink.shape[1] <= widest), self._words[0])

    def _lay(self, word: Word, x: float, height: float, body: float) -> None:
        scale = body / word.body
        corner = x - scale * word.ink.shape[1] / 2, MIDDLE - height - 39.5 * scale
        placing = np.column_stack([scale * np.eye(2), corner])
        ink = cv2.warpAffine(word.ink, placing, self.later.shape[::-1]) / np.float32(255)
        np.maximum(self.later, ink, out=self.later)

    def _dot(self, layer: Array, x: float, height: float, radius: float) -> None:
        reach = self.random.normal(0, 0.7, 2)
        radius *= self.random.uniform(0.8, 1.2)
        self._stroke(layer, np.add((x, height), [-reach, reach]), 2 * radius)

    def _stroke(
        self, layer: Array, points: Sequence[Sequence[float] | Array] | Array, pen: float,
        dark: float = 0,
    ) -> None:  # fmt: skip
        path = np.array(points, float) * (1, -1) + (0, MIDDLE)
        left = max(0, int(path[:, 0].min()) - 6)
        room = layer[:, left : max(0, int(path[:, 0].max()) + 7)]
        if room.size:
            fine = np.zeros((3 * HEIGHT, 3 * room.shape[1]), np.uint8)
            placed = np.rint(3 * (path - (left, 0)) + 1).astype(np.int32)
            cv2.polylines(fine, [placed], False, 255, max(1, round(3 * pen) - 1))
            drawn = cv2.resize(fine, room.shape[::-1], interpolation=cv2.INTER_AREA)
            dark = dark or self.random.uniform(0.55, 1)
            np.maximum(room, drawn * np.float32(dark / 255), out=room)

    def photograph(self, behind: Band) -> tuple[Array, Array]:
        """The red channel and the blue, with another line showing through."""
        random, shape = self.random, self.main.shape

        def noise(grain: int) -> Array:
            return noise_field(shape, grain, random)

        brown = random.uniform(0.1, 0.5)
        flaking = random.uniform(-1.2, 1.5) if random.random() < 0.7 else 9
        stain = random.uniform(0.2, 0.55)

        def inked(layer: Array, brown: float) -> Array:
            """Where the ink has flaked off, it leaves a yellow stain."""
            layer = layer * np.exp(random.uniform(0, 0.25) * noise(50))
            kept = np.clip(noise(2) + 0.7 * noise(5) + 0.6 * noise(50) + flaking, 0, 1)
            depth = layer * (stain + (1 - stain) * kept)
            tint = brown * (1.5 - 0.9 * depth.clip(0, 1.2)) + random.uniform(0, 0.09) * noise(30)
            return depth * np.stack([1 - tint, 1 + tint])

        other = brown
        if self._is_other_ink:
            other = np.clip(brown + random.choice([-0.25, 0.15, 0.2]), 0, 0.6)
        later = cv2.GaussianBlur(self.later, (0, 0), random.uniform(0.6, 1.4))
        density = inked(self.main, brown) + inked(later, other) * random.uniform(0.65, 1.45)
        ghost = cv2.resize(behind.ink[:, ::-1], shape[::-1])
        ghost = cv2.GaussianBlur(np.roll(ghost, random.integers(-16, 16), 0), (0, 0), 2)
        density += ghost * np.float32(random.choice([0, 0.35]) * random.uniform(0.15, 1))
        dirt = (noise(2) + noise(3) + 0.7 * noise(14)) * np.clip(noise(50) + 1, 0, 2)
        specks = np.clip(noise(3) + 0.5 * noise(5) - random.uniform(2.6, 4.5), 0, 0.5)
        tint = random.uniform(0, 0.6)
        tints = np.array([1 - tint, 1 + tint], np.float32)[:, None, None]
        density += (0.035 * random.random() ** 2 * dirt + specks) * tints
        light = random.uniform(130, 225) * np.exp(-random.uniform(0.3, 1.2) * density)
        light += random.uniform(0.3, 1.6) * (noise(2) + 0.5 * np.stack([noise(3), noise(3)]))
        focus = random.uniform(0.2, 1.3 if random.random() < 0.15 else 0.5)
        red, blue = (cv2.GaussianBlur(x, (5, 5), focus).clip(0, 255).astype("u1") for x in light)
        return (blue, blue) if random.random() < 0.15 else (red, blue)


def new_network() -> Network:
    builder = Builder(2)
    builder.reshape("fold", 4)
    for channels, stride in (16, (1, 1)), (28, (2, 2)), (28, (1, 1)), (32, (2, 1)):
        builder.convolve(channels, stride=stride)
    builder.reshape("stack", HEIGHT // 8)
    builder.convolve(64, (1, 3))
    for dilation in 2, 3, 5:
        before = builder.last
        builder.convolve(64, (1, 3), dilation=dilation)
        builder.add(before)
    head = builder.convolve(len(SIGNS), (1, 1), rectified=False)
    network = replace(builder.network(), outputs=SIGNS)
    network.weights[f"{head}.bias"] -= 4
    return network


def batches(
    band: Callable[[np.random.Generator], Band], words: Sequence[Word], random: np.random.Generator
) -> Batches:
    def example() -> tuple[Array, Array]:
        line = Signed(band(random), words, random)
        return planes_of(*line.photograph(band(random))).astype(np.float16), line.wanted

    for examples in replay_batches(example, random, BATCH, FRESH, KEPT):
        images, wanted = [], []
        for planes, own in examples:
            first = random.integers(len(own) - CROP // STRIDE + 1)
            images.append(planes[:, STRIDE * first :][:, :CROP])
            wanted.append(own[first : first + CROP // STRIDE])
        yield np.stack(images).astype(np.float32), partial(_loss, np.stack(wanted)[:, None])


def _loss(wanted: Array, results: Array) -> tuple[float, Array]:
    return binary_cross_entropy(results, wanted, STRIDE / (BATCH * CROP))

"""A drawn page as a photograph would show it: bent, faded, soiled, torn, and among other things."""

from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np

from training.drawn_pages import Canvas, DrawnPath, Role, scaled
from training.scribes import Writing
from uncial.arrays import Array

# The canvas is drawn this much finer than the photograph, and with this much to spare round it.
FINE, SPARE = 1.6, 1.25


class Photograph(NamedTuple):
    """`grey` is uint8. `lines` are in its pixels, and can be seen only where `visible`."""

    grey: Array
    lines: list[DrawnPath]
    visible: Array
    pitch: float
    is_palimpsest: bool


def blur(image: Array, sigma: float) -> Array:
    return cv2.GaussianBlur(image, (0, 0), sigma)


class PageSynthesizer:
    """Ink and dirt are worked in optical density, in which layers add up."""

    def __init__(
        self, seed: int, side: int, hands: Sequence[Writing], prints: Sequence[Writing]
    ) -> None:
        self.random, self.side = np.random.default_rng(seed), side
        self.hands, self.prints = hands, prints
        self.y, self.x = np.indices((side, side), np.float32)

    def photograph(self, pitch: float) -> Photograph:
        random, self.pitch = self.random, pitch
        hand, is_print = self._any(self.hands), self._chance(0.04)
        canvas = self._canvas(pitch)
        if not self._chance(0.05):
            canvas.fill(self._any(self.prints) if is_print else hand, self.hands, not is_print)
        self._bend()
        lines = [
            DrawnPath(self._forward(x.path), x.body / FINE, Role.PRINT if is_print else x.role)
            for x in canvas.lines
        ]
        is_papyrus = self._chance(0.25)
        strength = self._between(0.3, 1.3) if is_papyrus else self._between(0.14, 2.2)
        fading = np.exp(random.choice([0.1, 0.35, 0.7]) * np.tanh(self._cloud(6 * pitch)) - 0.2)
        ink = self._flaked(self._seen(canvas.ink)) * fading
        ink += self._flaked(self._seen(canvas.later_ink)) * self._between(0.5, 1.6)
        density = strength * ink + self._ground(is_papyrus, min(strength, 1))
        is_palimpsest = not is_papyrus and not is_print and bool(lines) and self._chance(0.1)
        if is_palimpsest:
            density += min(strength, 1) * random.uniform(0.25, 0.85) * self._undertext()
        elif not is_papyrus and self._chance(0.6):
            share = random.uniform(0.08, 0.5) * np.minimum(fading, 1)
            density += min(strength, 1) * share * self._show_through(canvas, hand)
        image = np.exp(-density) * (random.uniform(0.3, 0.8) if is_papyrus else 0.9)
        image, visible = self._torn(image, is_papyrus)
        image, visible = self._among_things(image, visible, lines)
        return Photograph(self._taken(image), lines, visible, pitch, is_palimpsest)

    def _chance(self, share: float) -> bool:
        return self.random.random() < share

    def _between(self, least: float, most: float) -> float:
        return float(np.exp(self.random.uniform(np.log(least), np.log(most))))

    def _any(self, writings: Sequence[Writing]) -> Writing:
        return writings[int(self.random.integers(len(writings)))]

    def _noise(self, across: float, down: float | None = None) -> Array:
        sizes = [max(2, int(self.side / max(1, x)) + 2) for x in (down or across, across)]
        coarse = self.random.standard_normal(sizes, np.float32)
        return cv2.resize(coarse, (self.side,) * 2, interpolation=cv2.INTER_CUBIC)

    def _cloud(self, size: float) -> Array:
        return self._noise(size) + 0.45 * self._noise(size / 3) + 0.2 * self._noise(size / 9)

    def _canvas(self, pitch: float) -> Canvas:
        return Canvas(round(self.side * FINE * SPARE), pitch * FINE, self.random)

    def _bend(self) -> None:
        """Where each pixel of the photograph lies on the canvas."""
        random, x, y = self.random, self.x - self.side / 2, self.y - self.side / 2
        turn = random.normal(0, random.choice([0.015, 0.05, 0.12]))
        fan, curl = random.normal(0, (4e-4, 3e-4)) * random.choice([0.1, 1])
        wave = self.pitch * random.choice([0.02, 0.06, 0.16]) * self._noise(7 * self.pitch)
        across = x - y * (turn + random.normal(0, 0.04)) + 0.4 * self._noise(self.pitch)
        down = y + x * turn + fan * x * y + curl * x * x + wave
        middle = self.side * SPARE / 2
        self.from_x, self.from_y = (((z + middle) * FINE).astype("f4") for z in (across, down))

    def _forward(self, points: Array) -> Array:
        """From the canvas to the photograph. Points beyond its edge come out beyond it."""
        guess = (points / FINE - self.side * (SPARE - 1) / 2).astype(np.float32)[None]
        for _ in range(5):
            inside = guess.clip(0, self.side - 1)
            found = [
                cv2.remap(z, inside, None, cv2.INTER_LINEAR) for z in (self.from_x, self.from_y)
            ]
            guess = (inside + (points - np.dstack(found)) / FINE).astype(np.float32)
        return guess[0]

    def _seen(self, layer: Array) -> Array:
        return cv2.remap(blur(layer, 0.6), self.from_x, self.from_y, cv2.INTER_LINEAR) / np.float32(
            255
        )

    def _flaked(self, ink: Array) -> Array:
        flakes = self._noise(self.pitch * self._between(0.1, 0.5)) + 0.5 * self._noise(self.pitch)
        if self._chance(0.2):
            # Where the ink has fallen off, a pale stain is left.
            kept = np.clip(2 * flakes - self.random.uniform(0, 2.5), 0, 1)
            return ink * (kept + (1 - kept) * self.random.uniform(0.25, 0.5)) * 1.5
        return ink * np.exp(self.random.choice([0.1, 0.3, 0.55]) * np.minimum(flakes, 2))

    def _show_through(self, front: Canvas, hand: Writing) -> Array:
        back = self._canvas(self.pitch)
        back.fill(hand, self.hands, with_notes=False)
        # Both sides are written on the same ruling.
        levels = [
            [x.path[0, 1] for x in side.lines if x.role == Role.MAIN] for side in (front, back)
        ]
        shift = 0
        if all(levels) and self._chance(0.6):
            shift = round((np.median(levels[0]) - levels[1][len(levels[1]) // 2]) % front.pitch)
        ghost = self._seen(np.roll(back.ink[:, ::-1], shift, axis=0))
        return blur(ghost, self.pitch * self._between(0.035, 0.1)) * np.exp(0.3 * self._cloud(40))

    def _undertext(self) -> Array:
        under = self._canvas(self.pitch * self.random.uniform(0.55, 1.3))
        for _ in range(4):
            if under.ink.mean() < 14:
                under.fill(self._any(self.hands), self.hands, with_notes=False)
        return self._flaked(self._seen(np.rot90(under.ink, self._chance(0.3)).copy()))

    def _ground(self, is_papyrus: bool, strength: float) -> Array:
        random, pitch = self.random, self.pitch
        dirt = self._between(0.01, 0.15) * self._cloud(self._between(30, 200))
        dirt += strength * self._between(0.01, 0.07) * self._noise(self._between(1, 3))
        if is_papyrus:
            size = self._between(1, 3)
            fibres = self._noise(size * random.uniform(8, 50), size) + self._noise(150, 4 * size)
            fibres += random.uniform(0.1, 0.7) * self._noise(size, size * random.uniform(8, 40))
            dirt += (
                strength * self._between(0.03, 0.12) * (fibres.T if self._chance(0.5) else fibres)
            )
        if self._chance(0.5):
            where = np.clip(self._cloud(self._between(40, 200)) - random.uniform(0, 1.2), 0, 1)
            mottle = self._cloud(pitch * self._between(0.15, 1)) * random.uniform(0.1, 0.7)
            dirt += strength * random.uniform(0.1, 0.7) * where * (random.uniform(0, 1) + mottle)
        marks = np.zeros((self.side, self.side), np.uint8)
        for _ in range(random.choice([0, 5, 30, 120])):
            size = max(1, round(4 * pitch * self._between(0.02, 0.25)))
            axes, tone = (
                (size, max(1, round(size * random.uniform(0.3, 1)))),
                random.uniform(50, 255),
            )
            at = (4 * random.integers(0, self.side, 2)).tolist()
            cv2.ellipse(marks, at, axes, random.uniform(0, 180), 0, 360, tone, -1, cv2.LINE_AA, 2)
        for _ in range(random.choice([0, 0, 2, 6])):
            way = random.normal(0, 12, 2) + random.normal(0, 3, (random.integers(3, 20), 2))
            crease = (random.uniform(0, self.side, 2) + way.cumsum(axis=0)).astype(np.int32)
            cv2.polylines(marks, [crease], False, random.uniform(40, 200), 1, cv2.LINE_AA)
        if self._chance(0.15):
            ruling = np.abs((self.from_y / FINE / pitch + random.random()) % 1 - 0.5) * pitch < 0.6
            dirt += strength * random.uniform(0.03, 0.25) * ruling
        return dirt + strength * blur(marks, random.uniform(0.4, 1.3)) / np.float32(280)

    def _beyond(self, roughness: float) -> tuple[Array, Array]:
        """How far each pixel lies beyond an edge, and how far along it."""
        angle = self.random.integers(4) * np.pi / 2 + self.random.normal(0, 0.03 + roughness / 60)
        x, y = self.x - self.side / 2, self.y - self.side / 2
        cos, sin = np.float32(np.cos(angle)), np.float32(np.sin(angle))
        beyond = x * cos + y * sin - self.side * np.float32(self.random.uniform(0, 0.42))
        return beyond + roughness * self._cloud(50), y * cos - x * sin

    def _torn(self, image: Array, is_papyrus: bool) -> tuple[Array, Array]:
        random, missing = self.random, np.zeros(image.shape, bool)
        if self._chance(0.7 if is_papyrus else 0.12):
            gaps = self._cloud(self._between(15, 120))
            if is_papyrus:
                gaps += random.uniform(0, 1) * np.rot90(self._noise(4, 70), self._chance(0.3))
            missing |= gaps > random.uniform(1.1, 2.6)
        if self._chance(0.6 if is_papyrus else 0.12):
            fringe = np.rot90(self._noise(3, 60), self._chance(0.5)) * random.uniform(0, 8)
            missing |= self._beyond(self._between(2, 20))[0] + fringe > 0
        gone = blur(missing.astype(np.float32), 0.6)
        rim = 1 - random.uniform(0, 0.8) * blur(gone, self._between(1, 5))
        backing = random.choice([random.uniform(0.02, 0.15), random.uniform(0.4, 1.1)])
        # A line runs on over a crack.
        visible = blur(gone, 0.35 * self.pitch) < 0.62
        return image * rim + gone * (backing - image * rim), visible

    def _among_things(
        self, image: Array, visible: Array, lines: list[DrawnPath]
    ) -> tuple[Array, Array]:
        """The edges of other leaves, frames, rulers, colour bars, credits and watermarks."""
        random = self.random
        if self._chance(0.3):
            beyond, along = self._beyond(self._between(0.05, 1))
            image = image * (
                1 - random.uniform(0, 0.6) * np.exp(-np.abs(beyond) / self._between(1, 25))
            )
            start = 0.0
            for _ in range(random.integers(1, 6)):
                band = self._band(beyond - start, along, width := self._between(3, 60))
                image = np.where(beyond > start, band, image)
                start += width
            visible = visible & (beyond < 0)
        if self._chance(0.25):
            credit, body = self._canvas(self.pitch), self.pitch * self._between(0.25, 1.1)
            y = self.side * random.uniform(0.1, 0.9)
            if self._chance(0.5):
                below = self.y > y - body * random.uniform(1.2, 3)
                image = np.where(below, np.float32(random.choice([0.03, 0.5, 1.1])), image)
                visible = visible & ~below
                lines[:] = [x._replace(path=x.path[x.path[:, 1] < y - 2 * body]) for x in lines]
                is_watermark = False
            else:
                is_watermark = True
            text = scaled(
                self._any(self.prints), body := body * (1 + 2 * is_watermark * random.random())
            )
            credit.write(
                text, body, random.uniform(-50, 150), y, random.uniform(100, 400), Role.PRINT
            )
            stamp: Array = credit.later_ink[: self.side, : self.side].astype(np.float32) / 255
            if is_watermark:
                turn = cv2.getRotationMatrix2D((self.side / 2,) * 2, random.choice([0, 30, 45]), 1)
                stamp = cv2.warpAffine(stamp, turn, stamp.shape) * random.uniform(0.1, 0.45)
            tone = random.choice([0.05, 1.1]) if is_watermark else 1.1 * (image[int(y), 0] < 0.3)
            image = image + stamp * (tone - image)
            if not is_watermark and tone == 0:
                lines += credit.lines
                visible = visible | (self.y > y - body)
        return image, visible

    def _band(self, across: Array, along: Array, width: float) -> Array:
        random, kind = self.random, self.random.random()
        tone = np.float32(random.choice([0.04, random.uniform(0.2, 1.1)]))
        if kind < 0.3:
            step = self._between(1.5, 14)
            tick = np.floor(along / step)
            reach = width * (0.3 + 0.2 * (tick % 5 == 0) + 0.2 * (tick % 10 == 0))
            is_mark = (along % step < max(1, step / 5)) & (across < reach)
            return np.where(is_mark, np.float32(0.1), np.float32(random.uniform(0.4, 1)))
        if kind < 0.45:
            return random.random(64, np.float32)[(along // self._between(10, 60)).astype(int) % 64]
        if kind < 0.65:
            return tone * (0.5 + 0.5 * np.interp(across, np.arange(0, 120, 2), random.random(60)))
        return tone * (1 + 0.04 * self._noise(2))

    def _taken(self, image: Array) -> Array:
        random = self.random
        if self._chance(0.2):
            edge = self._beyond(self._between(1, 20))[0] / self._between(1.5, 40)
            image = image * (1 - random.uniform(0.1, 0.35) * (1 + np.tanh(edge)))
        image = blur(image.astype(np.float32).clip(min=0), self._between(0.3, 1.0))
        if self._chance(0.1):
            image = image ** random.uniform(1, 1.8)
        exposure = self._between(0.55, 1.15) / max(float(np.quantile(image[::4, ::4], 0.9)), 0.9)
        image = 255 * exposure * image + self._between(0.3, 2.5) * self._noise(1)
        grey: Array = np.clip(image, 0, 255).astype(np.uint8)
        if self._chance(0.2):
            packed = cv2.imencode(".jpg", grey, [cv2.IMWRITE_JPEG_QUALITY, random.integers(40, 90)])  # type: ignore[list-item]
            grey = np.asarray(cv2.imdecode(packed[1], cv2.IMREAD_GRAYSCALE))
        return grey

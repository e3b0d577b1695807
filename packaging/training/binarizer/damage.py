"""Puts made-up writing on paper or papyrus, ages it, and photographs it."""

import cv2
import numpy as np

from training.binarizer.writing import writing
from uncial.arrays import Array

# A stroke ends where it has fallen to this share of its peak: about where its edge is seen.
EDGE = 0.4


def _blur(image: Array, sigma: float) -> Array:
    return cv2.GaussianBlur(image, (0, 0), sigma)


class PatchSynthesizer:
    """Colours are worked in optical density, in which layers of ink and dirt add up."""

    def __init__(self, seed: int, side: int, hands: int) -> None:
        self._rng, self._side = np.random.default_rng(seed), side
        self._writings = [writing(self._rng) for _ in range(hands)]

    def page(self) -> tuple[Array, Array, float]:
        """Part of a page as uint8 RGB (side, side, 3); where its ink is; and the depth of the
        strong ink on the rest of that page, as a share, or 0 if there is none."""
        rng, (cover, load) = self._rng, self._text()
        # Broad strokes come from large photographs, which are seldom sharp to the pixel.
        outline = np.abs(np.diff(cover)).sum() + np.abs(np.diff(cover, axis=0)).sum()
        width = 2.5 * float(cover.sum() / (outline + 1))
        softness = rng.uniform(0.35, 1.0)
        if self._chance(0.4):
            softness = max(softness, min(2.8, width * rng.uniform(0.15, 0.36)))
        if self._chance(0.05):
            cover, load = 0 * cover, 0 * load
        if self._chance(0.25):
            image, cover = self._papyrus(cover, load)
            elsewhere = rng.uniform(0.25, 0.6)
        else:
            strength, shows_through = self._between(0.3, 3.0), self._chance(0.55)
            if shows_through and self._chance(0.45):
                is_written = (self._half() < 0) & self._chance(0.6)
                cover, load = cover * is_written, load * is_written
            image, cover = self._paper(cover, load, strength, shows_through)
            if softness < 0.8 and self._chance(0.15):
                strength *= rng.uniform(1.5, 3)
            elsewhere = (1 - np.exp(-strength * rng.uniform(0.7, 1.1))) * self._chance(0.93)
        seen = _blur(cover, float(np.clip(softness, 0.7, 1.5)))
        truth = seen > np.maximum(EDGE * cv2.dilate(seen, np.ones((5, 5), np.uint8)), 0.12)
        return self._photograph(image, softness), truth, float(elsewhere)

    def _chance(self, share: float) -> bool:
        return self._rng.random() < share

    def _between(self, least: float, most: float) -> float:
        """As likely to be doubled as halved."""
        return float(np.exp(self._rng.uniform(np.log(least), np.log(most))))

    def _noise(self, across: float, down: float | None = None) -> Array:
        """Of about unit spread, with features of this size."""
        sizes = [max(2, int(self._side / max(1, x)) + 2) for x in (down or across, across)]
        coarse = self._rng.standard_normal(sizes, np.float32)
        return cv2.resize(coarse, (self._side,) * 2, interpolation=cv2.INTER_CUBIC)

    def _cloud(self, size: float, roughness: float = 0.45) -> Array:
        return sum((roughness**k * self._noise(size / 3**k) for k in (1, 2)), self._noise(size))

    def _tint(self, warmth: float, spread: float = 0.06) -> Array:
        return (1 + warmth * np.array([-1, 0, 1.2]) + self._rng.normal(0, spread, 3)).astype("f4")

    def _half(self) -> Array:
        """How far each pixel is beyond a ragged line."""
        angle = self._rng.integers(4) * np.pi / 2 + self._rng.normal(0, 0.08)
        places = np.arange(self._side, dtype=np.float32) - self._side / 2
        beyond = places * float(np.cos(angle)) + places[:, None] * float(np.sin(angle))
        return beyond - self._rng.uniform(-20, 70) + self._between(0.1, 3) * self._cloud(40)

    def _text(self) -> tuple[Array, Array]:
        whole = self._writings[self._rng.integers(len(self._writings))]
        top, left = self._rng.integers(0, len(whole) - self._side, 2)
        part = whole[top : top + self._side, left : left + self._side].astype(np.float32) / 255
        if self._chance(0.25):
            part *= (self._half() < 0)[..., None]
        rows, columns = map(np.asarray, np.indices(part.shape[:2], np.float32))
        tremor, size = self._rng.uniform(0, 0.5), self._rng.uniform(3, 9)
        columns += tremor * self._noise(size)
        rows += tremor * self._noise(size)
        cover, load = cv2.split(cv2.remap(part, columns, rows, cv2.INTER_LINEAR))
        return cover, load

    def _lines(self, count: int, widest: int, wander: float) -> Array:
        lines, side = np.zeros((self._side,) * 2, np.uint8), self._side
        for _ in range(count):
            y = self._rng.uniform(0, side) + self._rng.normal(0, wander, 5).cumsum()
            left, right = self._rng.uniform((-side, side / 2), (side / 4, 2 * side))
            x = np.linspace(left, right, 5)
            path = np.column_stack([x, y]).astype(np.int32)
            tone, width = int(self._rng.integers(90, 256)), int(self._rng.integers(1, widest + 1))
            cv2.polylines(lines, [path], False, tone, width, cv2.LINE_AA)
        return (lines.T if self._chance(0.4) else lines).astype(np.float32) / 255

    def _stains(self, strength: float) -> Array:
        rng, stains = self._rng, np.zeros((self._side,) * 2, np.float32)
        if self._chance(0.5):
            field = self._cloud(self._between(40, 200), 0.3) - rng.uniform(0, 1.2)
            stain = np.clip(field * self._between(0.6, 20), 0, 1)
            stain *= 1 + rng.uniform(0, 0.2) * self._cloud(20)
            tide = rng.uniform(0, 0.3) * np.exp(-((field * 6) ** 2)) * self._chance(0.3)
            stains += strength * rng.uniform(0.1, 0.9) * (stain + tide)
        if self._chance(0.35):
            spots = np.clip(self._cloud(self._between(8, 35)) - rng.uniform(1, 2.2), 0, 1)
            stains += strength * rng.uniform(0.2, 0.9) * _blur(spots, rng.uniform(1, 3))
        if self._chance(0.3):
            specks = np.clip(self._cloud(self._between(1.5, 4)) - rng.uniform(1.5, 3), 0, 1)
            stains += strength * rng.uniform(0.2, 0.9) * specks
        return stains

    def _paper(
        self, cover: Array, load: Array, strength: float, shows_through: bool
    ) -> tuple[Array, Array]:
        rng = self._rng
        dirt = self._stains(min(strength, 1.2)) + self._between(0.005, 0.08) * self._cloud(70)
        grain = self._between(0.01, 0.11) * min(strength, 1) * self._cloud(self._between(1, 5))
        if self._chance(0.15):
            # Dirt settles in the tooth of the paper.
            soiled = np.clip(0.4 + 0.5 * self._noise(120), 0, 1.3) * min(strength, 1.5)
            grain += soiled * (0.3 + rng.uniform(0.1, 0.28) * self._cloud(self._between(1.3, 4)))
        if self._chance(0.25):
            rules = _blur(self._lines(int(rng.integers(1, 5)), 2, 0.7), rng.uniform(0.5, 2))
            dirt += rules * min(strength, 1) * rng.uniform(0.1, 0.5)
        density = rng.uniform(0.02, 0.5) * self._tint(rng.uniform(0, 0.6)) + grain[..., None]
        density += dirt[..., None] * self._tint(rng.uniform(0, 0.45))
        warmth = rng.uniform(-0.05, 0.3)
        fading = rng.uniform(0, 0.5)
        if shows_through:
            behind = _blur(self._text()[1][:, ::-1], self._between(0.8, 3.0))
            behind *= np.exp(rng.uniform(0.05, 0.35) * self._cloud(self._between(6, 40)))
            peak = max(float(np.quantile(behind[::2, ::2], 0.985)), 0.3)
            behind *= min(strength, 1.8) * rng.uniform(0.1, 0.55) / peak
            density += behind[..., None] * self._tint(warmth + rng.uniform(0, 0.2), 0.03)
            fading /= 2
        ink = load * np.exp(np.minimum(fading * self._noise(self._between(30, 150)), 0.4))
        ink *= np.exp(rng.uniform(0, 0.3) * self._cloud(self._between(2, 9)))
        if self._chance(0.2):
            ink *= 1 - rng.uniform(0.2, 0.6) * _blur(cover, 2) ** 4
        if self._chance(0.35):
            ink += rng.uniform(0.05, 0.4) * _blur(ink, rng.uniform(1.5, 5))
        tint = self._tint(warmth, 0.04)
        if self._chance(0.25):
            other = rng.permutation([1, rng.uniform(0.25, 1), rng.uniform(0.2, 0.6)]).astype("f4")
            is_other = (self._half() > -self._side * self._chance(0.5))[..., None]
            tint = np.where(is_other, other * 1.3, tint)
        image = np.exp(-density - strength * ink[..., None] * tint)
        if self._chance(0.15):
            beyond = self._half()
            edges = np.exp(-np.abs(beyond) / self._between(1, 15)) * rng.uniform(0, 0.7)
            image = self._backed(image * (1 - edges[..., None]), beyond > 0, self._chance(0.7))
            if self._chance(0.5):
                leaves = np.interp(beyond, np.arange(0, 60, 3), rng.random(20), 1, 1)
                image *= (0.5 + 0.5 * leaves.astype(np.float32))[..., None]
            cover = cover * (beyond < 0)
        return image, cover

    def _papyrus(self, cover: Array, load: Array) -> tuple[Array, Array]:
        rng, size = self._rng, self._between(1.3, 4)
        fibres = self._noise(size * rng.uniform(6, 40), size) + self._noise(120, 4 * size) * 0.7
        fibres += rng.uniform(0.1, 0.8) * self._noise(size * 1.5, size * rng.uniform(6, 30))
        fibres = fibres.T if self._chance(0.3) else fibres
        dirt = self._between(0.025, 0.11) * fibres + self._stains(0.5)
        dirt += self._between(0.02, 0.12) * self._cloud(50)
        dirt += self._between(0.02, 0.08) * self._cloud(size * 1.5)
        for sign in 1, 1, -0.6:
            strands = _blur(self._lines(int(rng.integers(0, 4)), 3, self._between(1, 9)), 0.9)
            dirt += sign * rng.uniform(0.1, 0.45) * strands * (1 + 0.4 * self._noise(15))
        warmth = rng.uniform(0.12, 0.42)
        base = rng.uniform(0.5, 1.3) * self._tint(warmth, 0.03)
        image = np.exp(-base - dirt[..., None] * self._tint(rng.uniform(0, 0.3), 0.02))
        wear = self._cloud(self._between(2, 8)) + 0.4 * fibres + self._noise(40)
        kept = np.clip((wear + rng.uniform(1, 5)) * 0.6, 0, 1)
        opacity = _blur(np.sqrt(load * cover), rng.uniform(0.3, 1.3)) * kept
        opacity *= np.clip(rng.uniform(0.7, 1.1) + 0.15 * self._noise(50), 0.3, 1)
        grey = np.exp(-base[1]) * rng.uniform(0.12, 0.68)
        soot = (grey / self._tint(rng.uniform(-0.03, 0.7 * warmth), 0.02)).astype(np.float32)
        soot = soot * np.exp(-rng.uniform(0.2, 0.8) * dirt)[..., None]
        image += opacity[..., None] * (soot - image)
        cover = cover * (_blur(kept, 1.3) > 0.35)
        if self._chance(0.6):
            gaps = self._cloud(self._between(20, 150)) + rng.uniform(0, 0.35) * fibres
            gaps += rng.uniform(0, 1) * self._noise(self._between(5, 20), 70)
            holes = gaps > rng.uniform(0, 2.4)
            rim = _blur(holes.astype(np.float32), self._between(1, 5))
            image *= (1 - rng.uniform(0, 0.9) * rim)[..., None]
            image, cover = self._backed(image, holes, self._chance(0.1)), cover * ~holes
        return image, cover

    def _backed(self, image: Array, missing: Array, is_dark: bool) -> Array:
        rng, gone = self._rng, missing.astype(np.float32)
        level = rng.uniform(0.02, 0.25) if is_dark else min(1, rng.uniform(0.55, 1.3))
        shade = np.roll(_blur(1 - gone, self._between(1, 6)), rng.integers(-4, 5, 2), (0, 1))
        light = level * (1 - rng.uniform(0, 0.8) * self._chance(0.6) * shade)
        backing = light[..., None] * self._tint(rng.normal(0, 0.05), 0.02)
        return image + gone[..., None] * (backing - image)

    def _photograph(self, image: Array, softness: float) -> Array:
        rng = self._rng
        image = _blur(image.astype(np.float32), softness)
        if self._chance(0.2):
            image += rng.uniform(0.3, 1.2) * (image - _blur(image, 1.5))
        image = 255 * rng.uniform(0.8, 1.15) * image
        image += self._between(0.4, 4) * self._noise(1)[..., None]
        photo: Array = np.clip(image, 0, 255).astype(np.uint8)
        if self._chance(0.3):
            photo = cv2.cvtColor(cv2.cvtColor(photo, cv2.COLOR_RGB2GRAY), cv2.COLOR_GRAY2RGB)
        if self._chance(0.5):
            quality = [cv2.IMWRITE_JPEG_QUALITY, int(rng.integers(45, 96))]
            packed = cv2.imencode(".jpg", photo[..., ::-1], quality)[1]
            photo = np.asarray(cv2.imdecode(packed, cv2.IMREAD_COLOR))[..., ::-1]
        return np.ascontiguousarray(photo)

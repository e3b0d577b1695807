"""Learns from a few brush strokes what a method gets wrong on this page, and mends it wherever
the page looks the same."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.document.page import Point
from uncial.imaging.binarizers.relief import EVEN, MARGIN, Relief, packed, unpacked
from uncial.imaging.binarizers.tiles import tiled, tiles
from uncial.networks.losses import sigmoid
from uncial.progress import Progress, part_of, tick

UNTOUCHED, BACKGROUND, INK = 0, 1, 2
# In shares of the page's strong ink. Fainter pixels are left alone, unless they count as ink.
FAINTEST = 0.08
# Under the ink brush, a pixel is ink if it has this share of the darkest ink nearby.
EDGE = 0.5
# The method's log odds are capped at this, so that a brush can overturn them.
SUREST = 6.0
SAMPLES, LANDMARKS = 4000, 32
# The kernel's width, in standard deviations of the mistakes' looks.
REACH = 3.0
# A kind of mistake is distinct if this share of the marks have less than this likeness to it.
DISTINCT, UNLIKE = 0.45, 0.2
# The unbrushed page weighs as much as this many brushed pixels: more brushing, more change.
INERTIA = 5000
RIDGE = 0.04


@dataclass(frozen=True)
class Stroke:
    """One stroke of the brush, in the pixels of the file's image however the page is turned."""

    is_ink: bool
    radius: float
    points: tuple[Point, ...]


def _painted(strokes: Sequence[Stroke], shape: tuple[int, ...], scale: float) -> Array:
    paint = np.zeros(shape, np.uint8)
    for stroke in strokes:
        path = np.clip(np.array([*stroke.points, stroke.points[-1]]) * scale, -1e6, 1e6)
        kind = INK if stroke.is_ink else BACKGROUND
        width = int(np.clip(round(2 * stroke.radius * scale), 1, 4000))
        cv2.polylines(paint, [path.astype(np.int32)], False, kind, width)
    return paint


class _Patch:
    """The pixels of a tile that could be ink. For each: its `looks`, its `odds` by the method,
    its `paint`, and whether by that paint it `is_ink`."""

    def __init__(
        self, relief: Relief, odds: Array, paint: Array, rows: slice, columns: slice
    ) -> None:
        light, warm, green, _ = cv2.split(relief.planes(rows, columns))
        dark = cv2.GaussianBlur(-light, (0, 0), 0.7)
        belief = np.clip(unpacked(odds[rows, columns]), -SUREST, SUREST)
        self.where = (dark > FAINTEST) | (belief > 0)
        near = np.ones((7, 7), np.uint8)
        peak = np.maximum(cv2.dilate(dark, near), FAINTEST)
        slope = cv2.magnitude(cv2.Sobel(dark, -1, 1, 0), cv2.Sobel(dark, -1, 0, 1))
        # Hue is taken per unit of darkness, so that it is the same at a stroke's rim and core.
        strength = cv2.blur(dark * dark, (9, 9)) + FAINTEST**2
        planes = [
            dark / peak,
            cv2.blur(peak, (5, 5)),
            cv2.blur(cv2.dilate(slope, near) / peak, (5, 5)),
            cv2.blur(dark, (9, 9)) / peak,
            cv2.blur(peak, (31, 31)),
            *(cv2.blur(hue * dark, (9, 9)) / strength for hue in (warm, green)),
            cv2.blur(cv2.dilate(belief, near), (7, 7)),
            belief,
        ]
        places = np.flatnonzero(self.where)
        y, x = np.divmod(places, dark.shape[1])
        looks = [plane.ravel()[places] for plane in planes]
        self.looks = np.stack([*looks, y + rows.start, x + columns.start], 1, dtype=np.float32)
        self.odds, self.paint = looks[-1], paint[rows, columns][self.where]
        # Nobody can keep a brush inside a stroke, so the ink brush takes only what is dark.
        self.is_ink = (self.paint == INK) & (looks[0] > EDGE) & (looks[1] > 2 * FAINTEST)


class _Likeness:
    """How like some mistakes of one kind a pixel looks. A look counts the more, the more the
    mistakes agree in it: their colour if they are a rubric, their blur if they show through."""

    def __init__(self, mistakes: Array, page: Array) -> None:
        self._mean = mistakes.mean(axis=0)
        # The floor keeps the colour noise of an all but grey page from counting.
        self._unit = REACH * np.maximum(np.hypot(mistakes.std(axis=0), page.std(axis=0) / 6), 0.03)
        # The last two looks are the place, which counts a little.
        self._unit[-2:] = 16 * page[:, -2:].std(axis=0).max() + 1
        chosen = np.random.default_rng(0).permutation(mistakes)[:LANDMARKS]
        self._landmarks = (chosen - self._mean) / self._unit

    def __call__(self, looks: Array) -> Array:
        """(pixels, landmarks), from 0 to 1."""
        x = (looks - self._mean) / self._unit
        exponent = x @ self._landmarks.T
        exponent -= np.einsum("ij,ij->i", x, x)[:, None] / 2
        exponent -= np.square(self._landmarks).sum(axis=1) / 2
        return np.exp(np.maximum(exponent, -30, out=exponent), out=exponent)


class _Correction:
    """What to add to the log odds: a kernel logistic regression whose landmarks are the brushed
    mistakes, so that it is nothing for pixels unlike them. The rest of the page holds it back."""

    def __init__(self, looks: Array, odds: Array, is_brushed: Array, is_ink: Array) -> None:
        self._kinds: list[_Likeness] = []
        weights = np.where(is_brushed, 1, INERTIA / max(1, (~is_brushed).sum()))
        wanted = np.where(is_brushed, is_ink, sigmoid(odds))
        for is_meant_as_ink, is_judged_so in (False, odds > 0), (True, odds <= 0):
            is_wrong = is_brushed & is_judged_so & (is_ink == is_meant_as_ink)
            peers = is_judged_so & ~is_brushed
            if is_wrong.any():
                self._kinds.append(_Likeness(looks[is_wrong], looks))
                # Marks just like the mistakes are mistakes too, and hold nothing back; unless
                # nearly all marks are like them, and the looks cannot tell right from wrong.
                like = self._kinds[-1](looks[peers]).max(axis=1)
                trust = min(1, np.count_nonzero(like < UNLIKE) / (DISTINCT * len(like) + 1)) ** 2
                weights[peers] *= 1 - trust * np.clip(3 * like - 1, 0, 1)
        kernel = self._kernel(looks)
        self._gains, ridge = np.zeros(kernel.shape[1]), RIDGE * np.eye(kernel.shape[1])
        for _ in range(25):
            chance = sigmoid(odds + kernel @ self._gains)
            slope = kernel.T @ (weights * (chance - wanted)) + RIDGE * self._gains
            # Newton's method, with a floor on the curvature against overshooting.
            curvature = weights * np.maximum(chance * (1 - chance), 0.08)
            self._gains -= np.linalg.solve((kernel.T * curvature) @ kernel + ridge, slope)

    def _kernel(self, looks: Array) -> Array:
        return np.hstack([looks[:, :0], *(kind(looks) for kind in self._kinds)])

    def __call__(self, looks: Array) -> Array:
        parts = np.array_split(looks, len(looks) // 4096 + 1)
        return np.concatenate([self._kernel(x) @ self._gains.astype(np.float32) for x in parts])


def _learn(relief: Relief, odds: Array, paint: Array, progress: Progress) -> _Correction | None:
    rng, samples = np.random.default_rng(0), []
    every = tiles(odds.shape, MARGIN)
    parts = [tile for tile in every if paint[tile.own].any()]
    # The strokes may all be in a margin, far from any writing that should be kept.
    others = [tile for tile in every if tile not in parts]
    parts += sorted(others, key=lambda tile: np.count_nonzero(odds[tile.own] > EVEN))[-2:]
    for done, tile in enumerate(parts):
        tick()
        progress(done / len(parts), "Learning from the brush")
        patch = _Patch(relief, odds, paint, *tile.around)
        # Beside the ink that it takes, the ink brush says nothing.
        is_brushed = patch.is_ink | (patch.paint == BACKGROUND)
        for group, most in (is_brushed, SAMPLES), (patch.paint == UNTOUCHED, SAMPLES // len(parts)):
            chosen = rng.permutation(np.flatnonzero(group))[:most]
            samples.append([x[chosen] for x in (patch.looks, patch.odds, is_brushed, patch.is_ink)])
    if not any(len(sample[0]) for sample in samples):
        return None
    return _Correction(*map(np.concatenate, zip(*samples, strict=True)))


def apply_strokes(
    relief: Relief, odds: Array, strokes: Sequence[Stroke], scale: float, progress: Progress
) -> Array:
    """Mend a binarization by the scholar's brush, under the strokes and wherever the page is alike.

    Args:
        relief: The page, at the size of the odds.
        odds: The `packed` log odds of ink, (height, width).
        strokes: In the pixels of the file's image.
        scale: The size of the odds over that image's.
        progress: Is told how far the work is, and may raise Cancelled.

    Returns:
        New packed odds of the same shape.
    """
    paint = _painted(strokes, odds.shape, scale)
    correction = _learn(relief, odds, paint, part_of(progress, 0, 0.3))
    if correction is None:
        return odds

    def work(rows: slice, columns: slice) -> Array:
        patch, result = _Patch(relief, odds, paint, rows, columns), odds[rows, columns].copy()
        mended = patch.odds + correction(patch.looks)
        mended[patch.paint == BACKGROUND] = -SUREST
        mended[patch.is_ink] = SUREST
        result[patch.where] = packed(mended)
        return result

    return tiled(odds.shape, MARGIN, work, part_of(progress, 0.3, 1))

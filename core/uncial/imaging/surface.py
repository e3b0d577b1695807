"""The writing surface of a broken leaf, and the backing that shows round it and through its holes.

The loader tells them apart by colour, and makes such a backing white. All later stages have only
the grey image, in which a backing is much lighter than the surface or much darker."""

from typing import NamedTuple

import cv2
import numpy as np

from uncial.arrays import Array, quantile
from uncial.imaging.ink import resized

# The sides of square images: the survey, in which the tones are found, and the largest mask.
SURVEY_SIDE, MASK_SIDE = 320, 1600
# In pixels of the survey: a backing is somewhere this wide, and so far round the writing is near.
WIDE, NEAR = 5, 21
# The least share of a backing in the image, and near the writing.
LEAST_BACKING, LEAST_NEAR = 0.004, 0.005
# The share of the image that one stretch of a dark backing fills.
ROUND_THE_LEAF = 0.04
# A leaf is whole if its outline and its holes take less than this share out of its convex hull.
LEAST_BROKEN = 0.02
# A scrap is written along more than this share of its edge.
TO_THE_EDGE = 0.45
# A backing's grey over the surface's, unless it is white.
LIGHTER, DARKER, WHITE = 1.22, 0.62, 245
# By this share of the surface's grey, a backing is lighter than its lightest written parts.
CLEAR_OF = 0.12
# Shares of the way from the surface's tone to the backing's: a pixel beyond the first is backing,
# and the surface just beside it is short of the second.
NEARLY, SHARP = 0.62, 0.35
# In L*a*b*: the least chroma of a surface whose colour tells anything, a hue that is not its own,
# and its least distance from a backing.
LEAST_CHROMA, OTHER_HUE, LEAST_DIFFERENCE = 9, 13, 14
# A grey backing has less than this share of the surface's chroma.
PALER = 0.42
# A colour that lies under more than this share of the writing is the surface's.
MOST_WRITTEN_ON = 0.12
# A ruler's length over its width.
THIN = 7
# Red over green, in papyrus.
BROWN = 1.1
# Bare ground is this much lighter than the mean of ground and ink.
GROUND = 1.03
# The surface is kept darker than this beside a backing that has been made white.
LIGHTEST_SURFACE = 165


class Backing(NamedTuple):
    """The greys above which and below which a pixel may be backing."""

    light: float
    dark: float

    def mask(self, grey: Array, widest_stroke: float, has_cracks: bool = True) -> Array:
        """1 on the backing and on its blurred rim, as uint8. What is dark and narrow is ink; what
        is light and narrow is a crack, unless the image may be a negative."""
        is_light = (grey > self.light).astype(np.uint8)
        found = is_light if has_cracks else _wide(is_light, widest_stroke)
        if self.dark > 0:
            is_dark = (grey < self.dark).astype(np.uint8)
            found = found | _grown(_wide(is_dark, widest_stroke), widest_stroke / 2) & is_dark
        return _grown(found, 3)


class Surface(NamedTuple):
    """What is seen of a colour image's surface: its `colour` in L*a*b*, and the `other` colour that
    lies behind it, if that has been told from it by more than its tone."""

    colour: Array
    other: Array | None
    is_brown: bool
    is_written: Array

    def on_white(self, grey: Array, pixels: Array) -> Array:
        """`grey` with the backing white. `pixels` are the same image as RGB."""
        if self.other is None:
            return grey
        lab = _lab(_within(pixels, MASK_SIDE))
        is_unlike, scale = _is_unlike(lab, self.colour), len(lab) / len(self.is_written)
        mask: Array = _grown(_wide(is_unlike, WIDE * scale), 2 * scale) & is_unlike
        # Carbon ink is grey too, so a crack must be lighter than the surface or have another hue.
        if self.other[0] > 1.1 * self.colour[0] or np.hypot(*self.other[1:]) > OTHER_HUE:
            way = (self.other - self.colour) / ((self.other - self.colour) ** 2).sum()
            mask |= is_unlike & (lab @ way - self.colour @ way > NEARLY)
        own = quantile(cv2.resize(grey, self.is_written.shape[::-1])[self.is_written], 0.75)
        dimmed = cv2.convertScaleAbs(grey, alpha=min(1.0, LIGHTEST_SURFACE / max(own, 1)))
        return np.maximum(dimmed, 255 * cv2.resize(mask, grey.shape[::-1]))


def surface_of(pixels: Array) -> Surface | None:
    """Find the surface of a broken yellow or brown leaf in RGB `pixels`; None for any other
    image."""
    if (small := _survey(pixels)) is None:
        return None
    grey = cv2.cvtColor(small, cv2.COLOR_RGB2GRAY)
    if not (is_written := _written(grey)).any():
        return None
    rgb = np.median(_ground(small)[is_written][::5], axis=0)
    colour = _lab(rgb.astype(np.uint8)[None, None])[0, 0]
    if colour[2] < LEAST_CHROMA:
        return None
    lab = _lab(small)
    is_wide = _wide(_is_unlike(lab, colour), WIDE) > 0
    other = None
    if _is_beside(is_wide, is_written) and is_wide[is_written].mean() < MOST_WRITTEN_ON:
        usual = np.median(lab[is_wide][::5], axis=0)
        is_backing = is_wide | (grey < DARKER * quantile(grey[is_written], 0.5))
        is_distinct = np.linalg.norm((usual - colour) * (0.4, 1, 1)) > LEAST_DIFFERENCE
        other = usual if is_distinct and _is_broken(is_backing, is_written) else None
    if other is None and backing_of(grey) is None:
        return None
    return Surface(colour, other, bool(rgb[0] > BROWN * rgb[1]), is_written)


def backing_of(grey: Array) -> Backing | None:
    """Find the tones of the backing round a broken leaf in `grey`, which is uint8 (height, width).

    There is none for a whole leaf, or for writing that fills the frame.
    """
    if (small := _survey(grey)) is None:
        return None
    ground = _ground(small)
    if not (is_written := _written(small)).any():
        return None
    surface, lightest = (quantile(ground[is_written], x) for x in (0.5, 0.95))
    # The lit and the shaded parts of a leaf have writing on them too, and are no backing.
    lightest += CLEAR_OF * surface
    lighter = ground > max(min(LIGHTER * surface, WHITE), lightest)
    darker = ground < DARKER * surface
    # Blots are dark too, but a backing also lies round the leaf.
    darker &= _largest_part(darker) > ROUND_THE_LEAF * darker.size
    light, dark = (_tone_of(x, small, ground, is_written, surface) for x in (lighter, darker))
    if light is not None and light < WHITE and surface + NEARLY * (light - surface) < lightest:
        light = None
    if light is None and dark is None:
        return None
    backing = Backing(
        256.0 if light is None else max(surface + NEARLY * (light - surface), lightest),
        0.0 if dark is None else surface + NEARLY * (dark - surface),
    )
    is_backing = (small > backing.light) | (ground < backing.dark)
    return backing if _is_broken(is_backing, is_written) else None


def filled(grey: Array, mask: Array, reach: float) -> Array:
    """Paint over `grey` where `mask` is 1 with the tone of the surface within `reach` pixels, so
    that the backing has no edge to be taken for ink."""
    scale, weights = min(1.0, 4 / reach), (1 - mask).astype(np.float32)
    sums, shares = (
        cv2.GaussianBlur(resized(x, scale), (0, 0), reach * scale)
        for x in (grey * weights, weights)
    )
    usual = float(sums.sum()) / max(float(shares.sum()), 1e-6)
    ground = cv2.convertScaleAbs((sums + 0.02 * usual) / (shares + 0.02), alpha=GROUND)
    return np.where(mask, cv2.resize(ground, grey.shape[::-1]), grey)


def _tone_of(
    is_other: Array, grey: Array, ground: Array, is_written: Array, surface: float
) -> float | None:
    """The grey of these places, if they lie beside the writing and start at an edge. Light and
    shade come on gradually."""
    wide = _wide(is_other.astype(np.uint8), WIDE)
    # The strokes of large letters are as wide as a small hole.
    if not (_wide(wide, 2 * WIDE).any() and _is_beside(wide > 0, is_written)):
        return None
    tone = quantile(ground[wide > 0], 0.5)
    shore = grey[(_grown(wide, 7) > _grown(wide, 3)) & _near(is_written)]
    is_sharp = (
        len(shore)
        and (quantile(shore, 0.7 if tone > surface else 0.4) - surface) / (tone - surface) < SHARP
    )
    return tone if is_sharp else None


def _is_unlike(lab: Array, surface: Array) -> Array:
    """1 where a colour is not the surface's, nor that of ink or shade on it."""
    chroma = float(np.hypot(*surface[1:]))
    a, b = surface[1:] / chroma
    along, across = a * lab[..., 1] + b * lab[..., 2], b * lab[..., 1] - a * lab[..., 2]
    is_pale = (along < PALER * chroma) & (lab[..., 0] > 0.6 * surface[0])
    is_other = (np.abs(across) > OTHER_HUE + 0.3 * chroma) | (along < -OTHER_HUE)
    return (is_pale | is_other).astype(np.uint8)


def _written(grey: Array) -> Array:
    """Where fine marks are thickest, away from any step in the ground's tone."""
    # At half the size, so that large letters are marks too.
    ground = cv2.resize(_ground(resized(grey, 0.5)), grey.shape[::-1])
    marks = cv2.absdiff(grey, ground).astype(np.float32) / np.maximum(ground, np.float32(50))
    is_even = cv2.morphologyEx(ground, cv2.MORPH_GRADIENT, _square(7)) < ground // 4 + 5
    density = cv2.blur(np.minimum(marks, 0.2) * is_even, (15, 15))
    is_dense = density > max(0.4 * quantile(density[::2, ::2], 0.99), 0.005)
    # A label is small beside the text, and a ruler long and thin.
    _, blocks, sizes, _ = cv2.connectedComponentsWithStats(is_dense.astype(np.uint8))
    sides = np.sort(sizes[1:, [cv2.CC_STAT_WIDTH, cv2.CC_STAT_HEIGHT]])
    is_thin = sides[:, 1] > THIN * sides[:, 0]
    areas = np.append(0, sizes[1:, cv2.CC_STAT_AREA] * np.where(is_thin, 0.05, 1))
    return is_even & (areas > 0.25 * areas.max())[blocks]


def _largest_part(flags: Array) -> int:
    sizes = cv2.connectedComponentsWithStats(_wide(flags.astype(np.uint8), 3))[2]
    return int(sizes[1:, cv2.CC_STAT_AREA].max(initial=0))


def _is_beside(is_other: Array, is_written: Array) -> bool:
    return bool(is_other.mean() > LEAST_BACKING and is_other[_near(is_written)].mean() > LEAST_NEAR)


def _is_broken(is_backing: Array, is_written: Array) -> bool:
    """Whether the piece that bears most writing is far from convex, or is written to its edge."""
    count, pieces = cv2.connectedComponents(_wide((~is_backing).astype(np.uint8), 3))
    writing = np.bincount(pieces[is_written], minlength=count)
    writing[0] = 0
    if not writing.any():
        return False
    is_own = pieces == writing.argmax()
    shore = (_grown(is_backing.astype(np.uint8), 3 * WIDE) > 0) & is_own
    if shore.any() and (_grown(is_written.astype(np.uint8), WIDE) > 0)[shore].mean() > TO_THE_EDGE:
        return True
    outline = cv2.convexHull(np.argwhere(is_own.T).astype(np.int32))
    hull = cv2.fillConvexPoly(np.zeros(is_own.shape, np.uint8), outline, 1) > 0
    return bool(is_backing[hull].mean() > LEAST_BROKEN)


def _survey(image: Array) -> Array | None:
    step = max(1, int(np.sqrt(image.shape[0] * image.shape[1]) / SURVEY_SIDE / 2))
    small = _within(np.ascontiguousarray(image[::step, ::step]), SURVEY_SIDE)
    return small if min(small.shape[:2]) > NEAR else None


def _within(image: Array, side: int) -> Array:
    return resized(image, min(1.0, side / float(np.sqrt(image.shape[0] * image.shape[1]))))


def _ground(image: Array) -> Array:
    return cv2.medianBlur(cv2.medianBlur(image, 5), 5)


def _lab(pixels: Array) -> Array:
    return cv2.cvtColor(pixels, cv2.COLOR_RGB2LAB) - np.array([0, 128, 128], np.float32)


def _near(is_written: Array) -> Array:
    return _grown(is_written.astype(np.uint8), NEAR) > 0


def _square(side: float) -> Array:
    return np.ones((max(1, round(side)) | 1,) * 2, np.uint8)


def _wide(mask: Array, side: float) -> Array:
    return cv2.morphologyEx(mask, cv2.MORPH_OPEN, _square(side))


def _grown(mask: Array, side: float) -> Array:
    return cv2.dilate(mask, _square(side))

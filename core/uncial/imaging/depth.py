"""From sixteen bits, or floating point, to the eight that reading uses."""

import cv2
import numpy as np

from uncial.arrays import Array, quantile
from uncial.imaging.ink import resized

# Shares of the file's brightest tone. Above the first, a thing is bright. A page whose parchment is
# below the second would be left too few greys.
BRIGHT, DIM = 1 / 4, 1 / 6
# Shares of the image: the least that a dim page fills, and the least of that which its ink does.
SMALLEST_PAGE, LEAST_INK = 0.2, 0.005
# Shares of the parchment's tone: how much darker a stroke is at least, and the most grain.
FAINTEST_STROKE, MOST_GRAIN = 0.15, 0.08
# The grey that a dim page's parchment is given.
TONE = 220
HALF_TONE = TONE // 2
JUDGED_SIDE = 1000


def eight_bit(deep: Array) -> Array:
    """Scale `deep`, (height, width) of any type, to uint8.

    Scanners leave the upper bits unused, so the file's own range is what counts. A dim page beside
    a bright label or a glint, as in one band of a spectral series, gets a range of its own.
    """
    values = np.nan_to_num(np.array(deep, np.float32), copy=False, posinf=0, neginf=0)
    # Halved, so that the widest range still fits.
    values *= 0.5
    values -= min(0.0, float(values.min()))
    values *= 255 / max(float(values.max()), 1e-12)
    if quantile(values[::8, ::8], SMALLEST_PAGE) < 255 * DIM:
        values = _with_dim_page_raised(values)
    return np.rint(values).astype(np.uint8)


def eight_bit_colour(deep: Array) -> Array:
    """uint8 from (height, width, 3). Each pixel keeps its hue."""
    brightest = deep.max(axis=2)
    gain = eight_bit(brightest) / np.maximum(brightest, 1, dtype=np.float32)
    return np.dstack([np.rint(deep[..., at] * gain).astype(np.uint8) for at in range(3)])


def needs_low_bits(upper: Array) -> bool:
    """Whether an image is too dim for the upper eight of its sixteen bits to show it."""
    return bool(quantile(upper[::8, ::8].max(axis=2), SMALLEST_PAGE) < 255 * DIM)


def _with_dim_page_raised(values: Array) -> Array:
    """What is bright stays as it is, with whatever is written on it."""
    side = max(3, round(values.size**0.5 / 40)) | 1
    is_bright = (values > 255 * BRIGHT).astype(np.uint8)
    is_dim = cv2.morphologyEx(is_bright, cv2.MORPH_CLOSE, np.ones((side, side), np.uint8)) == 0
    if is_dim.mean() < SMALLEST_PAGE:
        return values
    parchment = quantile(values[is_dim][::7], 0.98)
    if not 1e-6 < parchment < 255 * DIM:
        return values
    raised = np.where(is_dim, np.minimum(values * np.float32(TONE / parchment), 255), values)
    return raised if _has_writing(np.rint(raised * is_dim).astype(np.uint8)) else values


def _has_writing(grey: Array) -> bool:
    """Whether it has dark strokes on a smooth ground. A black backing has only noise."""
    small = resized(grey, min(1.0, JUDGED_SIDE / grey.size**0.5), exact=False)
    smooth = cv2.medianBlur(small, 3)
    is_ground = smooth > HALF_TONE
    if not is_ground.any():
        return False
    grain = cv2.absdiff(small, smooth)[is_ground].mean() / smooth[is_ground].mean()
    side = max(3, round(small.size**0.5 / 40)) | 1
    ground = cv2.morphologyEx(smooth, cv2.MORPH_CLOSE, np.ones((side, side), np.uint8))
    strokes = (ground - smooth) / np.maximum(ground, HALF_TONE)
    floor = max(FAINTEST_STROKE, 6 * grain)
    return bool(grain < MOST_GRAIN and (strokes > floor).sum() > LEAST_INK * is_ground.sum())

"""How much ink lies on each pixel, whatever the light and however faded the passage."""

import cv2
import numpy as np

from uncial.arrays import Array, quantile

# Fainter than this share of the page's typical stroke is show-through or dirt, not faded text.
FAINTEST_SHARE = 0.45
FAINTEST_CONTRAST = 0.08
# Blue over grey: in the brightness of the ground, and in the contrast of the ink.
PALE_GROUND, CLEARER = 0.8, 1.15


def resized(image: Array, scale: float, exact: bool = True) -> Array:
    """Scale an `image`, grey or in colour, by about `scale`. Unless `exact`, it is quicker, with a
    little aliasing."""
    height, width = image.shape[:2]
    size = max(1, round(width * scale)), max(1, round(height * scale))
    # Halving by area has a fast path; a general factor is several times slower on a large image.
    while image.shape[1] >= 2 * size[0] and image.shape[0] >= 2 * size[1]:
        # Without its odd last row or column, all that is found on it would be out of place.
        if exact and (image.shape[0] % 2 or image.shape[1] % 2):
            break
        half = image.shape[1] // 2, image.shape[0] // 2
        image = cv2.resize(image[: 2 * half[1], : 2 * half[0]], half, interpolation=cv2.INTER_AREA)
    if not exact:
        return cv2.resize(image, size)
    return cv2.resize(image, size, interpolation=cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC)


def contrast(grey: Array, reach: float) -> Array:
    """Measure how much darker than the parchment each pixel is, as a share of the parchment's grey.

    `grey` is uint8 (height, width), and the result is float32 of that shape. Only marks narrower
    than `reach` pixels count.
    """
    side = max(3, round(reach) | 1)
    # Unsmoothed, the closing would follow the brightest specks of grain.
    smooth = cv2.blur(grey, (3, 3)) if side > 9 else grey
    parchment = cv2.morphologyEx(smooth, cv2.MORPH_CLOSE, np.ones((side, side), np.uint8))
    parchment = cv2.blur(parchment, (side, side), borderType=cv2.BORDER_REPLICATE)
    darker = cv2.subtract(parchment, grey).astype(np.float32)
    # The floor keeps noise on a black backing from counting as ink.
    floor = max(8.0, 0.4 * quantile(parchment[::8, ::8], 0.8))
    return darker / np.maximum(parchment, np.float32(floor))


def is_clearer_in_blue(colour: Array) -> bool:
    """Faded brown ink on pale parchment is, while on papyrus the blue channel is mostly noise.
    `colour` is a small RGB copy of the page."""
    height, width = colour.shape[:2]
    middle = colour[height // 5 : height - height // 5, width // 5 : width - width // 5]
    grey, blue = cv2.cvtColor(middle, cv2.COLOR_RGB2GRAY), middle[..., 2].copy()
    if quantile(blue, 0.5) < max(PALE_GROUND * quantile(grey, 0.5), 128):
        return False
    in_grey, in_blue = contrast(grey, 9), contrast(blue, 9)
    is_ink = in_grey > quantile(in_grey, 0.9)
    return bool(in_blue[is_ink].sum() > CLEARER * in_grey[is_ink].sum())


def ink_map(grey: Array, pitch: float, lost: Array | None = None) -> tuple[Array, float]:
    """Measure the ink on each pixel, against the strength of the strokes nearby.

    Args:
        grey: uint8 (height, width).
        pitch: The distance between lines, in its pixels.
        lost: A mask of the same shape of where the surface is gone. There is no ink there.

    Returns:
        The ink, float32 (height, width), 0 on parchment and about 1 in a stroke; and how much
        darker than the parchment a typical stroke is, as a share.
    """
    ink = contrast(grey, pitch / 2)
    block = max(1, round(pitch / 4))
    peaks = cv2.dilate(ink, np.ones((block, block), np.uint8))[::block, ::block]
    if lost is None:
        grain, typical = quantile(ink[::3, ::3], 0.5), quantile(peaks, 0.9)
    else:
        ink[lost > 0] = 0
        grain = quantile(np.append(ink[::3, ::3][lost[::3, ::3] == 0], 0), 0.5)
        typical = quantile(np.append(peaks[lost[::block, ::block] == 0], 0), 0.9)
    # The median, since a few dark flakes must not make the rest of a worn passage look blank.
    strokes = cv2.convertScaleAbs(cv2.dilate(peaks, np.ones((3, 1), np.uint8)), alpha=255)
    strokes = cv2.dilate(cv2.medianBlur(strokes, 7), np.ones((1, 5), np.uint8))
    local = cv2.GaussianBlur(strokes / np.float32(255), (0, 0), 1.2)
    local = np.maximum(local - grain, max(FAINTEST_SHARE * (typical - grain), FAINTEST_CONTRAST))
    ink -= grain
    ink /= cv2.resize(local, (ink.shape[1], ink.shape[0]), interpolation=cv2.INTER_LINEAR)
    # What is darker than its neighbours keeps a little of its relief.
    np.minimum(ink, cv2.addWeighted(ink, 0.25, ink, 0, 0.75), out=ink)
    return np.clip(ink, 0, 1.25, out=ink), typical - grain


def pyramid(image: Array) -> list[Array]:
    """List the `image` and its successive halves, until no side is over 600 pixels."""
    levels = [np.ascontiguousarray(image)]
    while max(levels[-1].shape) > 600:
        levels.append(resized(levels[-1], 0.5))
    return levels

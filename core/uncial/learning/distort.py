"""The same line as another scribe might have written it and another camera seen it."""

from dataclasses import replace
from functools import cache

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.features.windows import BAND
from uncial.layout.strips import MIDDLE, STRIP_HEIGHT
from uncial.learning.labelled_lines import AnyLine, LabelledLine

# Standard deviations: of sizes as a share, of shifts in strip pixels, of slant as a slope.
SIZE, WIDTH, LOCAL_WIDTH, LOCAL_HEIGHT = 0.08, 0.09, 0.08, 0.04
RISE, WOBBLE, SLANT = 1.2, 0.7, 0.06
# The share of lines whose ink has flaked.
WORN = 0.3
_ROWS = (np.arange(STRIP_HEIGHT, dtype=np.float32) - np.float32(MIDDLE))[BAND, None]
_NOISE_SHAPE = (400, 3000)


def distorted(labelled: AnyLine, random: np.random.Generator, is_reinked: bool = True) -> AnyLine:
    """Warp a `labelled` line at `random`, and if it `is_reinked` also fade, blur and soil it.

    Only the rows that features are taken from are filled.
    """
    band, centres = _warped(labelled, random)
    ink = np.zeros((STRIP_HEIGHT, band.shape[1]), np.float32)
    ink[BAND] = _reinked(band, random) if is_reinked else band
    return replace(labelled, ink=ink, centres=centres)


def smooth_noise(shape: tuple[int, ...], grain: int, random: np.random.Generator) -> Array:
    """Noise of about unit spread that changes over `grain` pixels."""
    coarse = random.standard_normal([side // grain + 2 for side in shape], np.float32)
    return cv2.resize(coarse, shape[::-1], interpolation=cv2.INTER_CUBIC)


@cache
def _noise(grain: int) -> Array:
    return smooth_noise(_NOISE_SHAPE, grain, np.random.default_rng(grain))


def noise_field(shape: tuple[int, ...], grain: int, random: np.random.Generator) -> Array:
    """A random piece of ready-made smooth noise, which is far quicker than making it anew."""
    top = int(random.random() * (_NOISE_SHAPE[0] - shape[0]))
    rows = _noise(grain)[top : top + shape[0]]
    if shape[1] > _NOISE_SHAPE[1]:
        return rows.take(np.arange(shape[1]), axis=1, mode="wrap")
    left = int(random.random() * (_NOISE_SHAPE[1] - shape[1]))
    return rows[:, left : left + shape[1]]


def _warped(labelled: LabelledLine, random: np.random.Generator) -> tuple[Array, Array]:
    source_length = labelled.ink.shape[1]
    size = random.normal(0, SIZE)
    length = max(8, round(source_length * np.exp(0.7 * size + random.normal(0, WIDTH))))
    stretch, height, slant, rise = (noise_field((1, length), g, random) for g in (30, 50, 50, 50))
    x = np.cumsum(np.exp(LOCAL_WIDTH * stretch[0]))
    x *= (source_length - 1) / x[-1]
    shape = len(_ROWS), length
    from_x = x + SLANT * (slant + random.normal()) * _ROWS + WOBBLE * noise_field(shape, 14, random)
    from_y = _ROWS * np.exp(LOCAL_HEIGHT * height - size) + (RISE * rise + MIDDLE)
    from_y += WOBBLE * noise_field(shape, 14, random)
    band = cv2.remap(labelled.ink, from_x, from_y, cv2.INTER_LINEAR)
    return band, np.interp(labelled.centres, x, np.arange(length))


def _reinked(ink: Array, random: np.random.Generator) -> Array:
    pen, focus, behind, wear = random.random(4)
    if pen < 0.2:
        # Hairlines fade first.
        ink = cv2.addWeighted(ink, 0.4, cv2.erode(ink, np.ones((3, 1), np.uint8)), 0.6, 0)
    elif pen < 0.4:
        ink = cv2.addWeighted(ink, 0.5, cv2.dilate(ink, np.ones((3, 3), np.uint8)), 0.5, 0)
    if focus < 0.3:
        ink = cv2.GaussianBlur(ink, (5, 5), random.uniform(0.6, 1.3))
    flaking = random.uniform(0, 0.5) * noise_field(
        ink.shape, 5 if random.random() < 0.4 else 14, random
    )
    ink *= np.clip(1 + flaking, 0.1, 1.3)
    if wear < WORN:
        ink = _worn(ink, random)
    if behind < 0.15:
        # Writing on the other side of the leaf shows through, mirrored.
        ghost = np.roll(cv2.blur(ink[:, ::-1], (3, 3)), random.integers((-4, -60), (5, 60)), (0, 1))
        np.maximum(ink, ghost * random.uniform(0.1, 0.35), out=ink)
    ink += random.uniform(0, 0.08) * noise_field(ink.shape, 3, random)
    return np.clip(ink, 0, 1.25, out=ink)


def _worn(ink: Array, random: np.random.Generator) -> Array:
    """Ink falls off the flesh side in flakes. It leaves a pale stain, hardly darker than the grain
    and than what shows through."""
    flakes = noise_field(ink.shape, 14, random) + 0.6 * noise_field(ink.shape, 3, random)
    kept = np.clip(1.5 * flakes - random.uniform(0, 2), 0, 1)
    pale = random.uniform(0.25, 0.6)
    stain = cv2.blur(ink, (3, 3)) * (1 + 0.25 * noise_field(ink.shape, 3, random))
    ghost = np.roll(cv2.blur(ink[:, ::-1], (5, 5)), random.integers((-3, -60), (4, 60)), (0, 1))
    return np.maximum(1.2 * ink * kept, pale * (stain + random.uniform(0, 0.6) * ghost))

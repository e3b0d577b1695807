"""Imitated photographs, engravings and drawings, as ink from 0 to 1."""

import cv2
import numpy as np

from uncial.arrays import Array


def clouds(shape: tuple[int, ...], grain: float, random: np.random.Generator) -> Array:
    """Smooth noise of deviation about 1, with features `grain` pixels wide."""
    coarse = random.standard_normal([int(side / grain) + 2 for side in shape], np.float32)
    return cv2.resize(coarse, shape[::-1], interpolation=cv2.INTER_CUBIC)


def photograph(shape: tuple[int, int], random: np.random.Generator) -> Array:
    """Shapes of all sizes that hide each other have much the statistics of a real scene."""
    tone: Array = np.full(shape, random.uniform(0.3, 0.7), np.float32)
    count = int(random.integers(30, 900))
    for radius in np.sort(np.minimum(3 / random.random(count) ** 0.7, min(shape) / 3))[::-1]:
        x, y = (int(random.integers(side)) for side in shape[::-1])
        across, down = (int(radius * random.uniform(0.4, 2)) for _ in range(2))
        shade = random.uniform(0.1, 1)
        if random.random() < 0.4:
            cv2.rectangle(tone, (x, y), (x + across, y + 2 * down), shade, -1)
        else:
            cv2.ellipse(tone, (x, y), (across, down), random.uniform(0, 180), 0, 360, shade, -1)
    if random.random() < 0.3:
        _windows(tone, random)
    tone = cv2.GaussianBlur(tone, (0, 0), random.uniform(0.5, 2.5))
    for grain in 3, 10, 60:
        tone = tone + random.uniform(0, 0.13) * clouds(shape, grain, random)
    return np.clip(tone, 0, 1)


def _windows(tone: Array, random: np.random.Generator) -> None:
    """Buildings have rows, and must not pass for print."""
    across, down = random.integers(8, 30), random.integers(25, 60)
    rows, columns = np.indices(tone.shape)
    is_wall = clouds(tone.shape, 120, random) > -0.3
    is_window = (rows % down < 0.55 * down) & (columns % across < 0.45 * across)
    tone[is_wall] = 0.4 * tone[is_wall] + np.where(is_window, 0.6, 0.1)[is_wall]


def engraving(shape: tuple[int, int], random: np.random.Generator) -> Array:
    """A photograph's tones, by hatching or by a screen of dots."""
    rows, columns = np.indices(shape, np.float32)
    angle, rate = random.uniform(0, np.pi), 2 * np.pi / random.uniform(3, 9)
    sway = random.uniform(0, 5) * clouds(shape, 50, random)
    screen = np.sin(rate * (rows * np.cos(angle) + columns * np.sin(angle) + sway))
    if random.random() < 0.5:
        screen *= np.sin(rate * (columns * np.cos(angle) - rows * np.sin(angle)))
    return np.clip(2.5 * photograph(shape, random) - 0.75 + screen, 0, 1)


def drawing(shape: tuple[int, int], random: np.random.Generator) -> Array:
    """A photograph's outlines."""
    tones = cv2.GaussianBlur(photograph(shape, random), (0, 0), 2.5)
    edges = cv2.Canny(cv2.convertScaleAbs(tones, alpha=255), 8, 25).astype(np.float32) / 255
    return np.clip(3 * cv2.GaussianBlur(edges, (0, 0), random.uniform(0.6, 1.2)), 0, 1)


def any_picture(shape: tuple[int, int], random: np.random.Generator) -> Array:
    ink = (photograph, photograph, engraving, engraving, drawing)[random.integers(5)](shape, random)
    if random.random() < 0.5:
        return ink
    rows, columns = (np.linspace(-1, 1, side, dtype=np.float32) ** 2 for side in shape)
    return ink * (rows[:, None] + columns + 0.15 * clouds(shape, 25, random) < 0.95)

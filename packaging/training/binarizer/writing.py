"""Made-up writing, of no script in particular, whose every pixel is known."""

from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from uncial.arrays import Array

SIDE = 384
# Drawn this many times too large, for soft edges.
FINE = 3
FONTS = (
    "DejaVuSerif", "DejaVuSerif-Bold", "DejaVuSerif-Italic", "DejaVuSansMono",
    "STIXGeneral", "STIXGeneralBol", "STIXGeneralItalic",
)  # fmt: skip
ALPHABETS = ("aabcdeeefghiiklmnnooprrsttuvwyTMSW.,;", "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡCΤΥΦΧΨω")


def _curve(points: Array, steps: int) -> Array:
    """A smooth path by way of the points."""
    return cv2.resize(points, (2, len(points) * steps), interpolation=cv2.INTER_CUBIC)


def _cursive_word(rng: np.random.Generator) -> list[Array]:
    """Paths in letter heights: a pen that swings up and down as it moves along."""
    count = int(rng.integers(4, 22))
    x = np.cumsum(rng.uniform(0.1, 0.55, count)) + rng.normal(0, 0.3, count)
    y = (np.arange(count) % 2 - 0.5) * rng.choice(
        [1, 0.7, 0.2, 3.3], count, p=[0.5, 0.2, 0.15, 0.15]
    )
    paths = [_curve(np.column_stack([x, y]), 8)]
    for reach in rng.choice([0.03, 0.1, 0.8, 2.5], rng.integers(0, 3)):
        start = np.array([rng.choice(x), rng.uniform(-1.4, -0.8)])
        paths.append(_curve(start + rng.normal(0, (reach, reach / 8 + 0.03), (3, 2)), 8))
    return paths


def _capital(rng: np.random.Generator) -> list[Array]:
    paths = []
    for _ in range(rng.integers(1, 4)):
        if rng.random() < 0.3:
            angles = rng.uniform(0, 6.3) + np.linspace(0, rng.uniform(3, 6.3), 24)
            ring = np.column_stack([np.cos(angles), np.sin(angles)]) * rng.uniform(0.3, 0.5, 2)
            paths.append(ring + np.array([0.5, 0]))
        else:
            ends = np.column_stack([rng.choice([0, 0.5, 1], 2), rng.choice([-0.5, 0, 0.5], 2)])
            ends[1, 1] = 0.5 if rng.random() < 0.4 else ends[1, 1]
            paths.append(_curve(np.linspace(ends[0], ends[1], 3) + rng.normal(0, 0.05, (3, 2)), 6))
    return paths


def _penned(rng: np.random.Generator, is_cursive: bool, width: float) -> tuple[Array, Array]:
    shape = np.zeros((SIDE * FINE, SIDE * FINE), np.uint8)
    density = shape.copy()
    height = max(7, width * rng.uniform(3, 7.5))
    slant = rng.uniform(-0.2, 0.9) if is_cursive else rng.normal(0, 0.1)
    nib, swell = rng.normal(1.3, 0.5), rng.uniform(0.15, 0.9)
    hairline_fading, unevenness = rng.uniform(0, 0.8), rng.uniform(0, 0.45)
    pitch = height * (rng.uniform(2, 4.5) if is_cursive else rng.uniform(1.4, 2.5))
    for y in np.arange(rng.uniform(0, height), SIDE + height, pitch):
        x = -rng.uniform(0, height)
        while x < SIDE:
            paths = _cursive_word(rng) if is_cursive else _capital(rng)
            load = 1 - unevenness * rng.random() ** 2
            for path in paths:
                placed = (path @ np.array([[1, 0], [-slant, 1]]) * height + (x, y)) * FINE
                way = np.diff(placed, axis=0)
                broad = np.abs(np.cos(np.arctan2(way[:, 1], way[:, 0]) - nib)) ** 1.5
                if is_cursive:
                    broad *= np.where(way[:, 1] > 0, 1, 0.5)
                broad = np.convolve(np.pad(broad, 1, "edge"), [0.3, 0.4, 0.3], "valid")
                widths = np.maximum(width * rng.uniform(0.8, 1.2) * (1 - swell * (1 - broad)), 1.1)
                tones = 255 * load * (1 - hairline_fading * (1 - broad))
                points = placed.round().astype(int).tolist()
                for i in np.argsort(tones):
                    thickness = round(widths[i] * FINE) - 1
                    cv2.line(shape, points[i], points[i + 1], 255, thickness)
                    cv2.line(density, points[i], points[i + 1], int(tones[i]), thickness)
            gap = rng.uniform(0.3, 2) if is_cursive else rng.uniform(0.15, 0.55)
            x += height * (max(path[:, 0].max() for path in paths) + gap)
    return shape, density


def _printed(rng: np.random.Generator, width: float) -> tuple[Array, Array]:
    import matplotlib

    file = Path(matplotlib.get_data_path(), "fonts", "ttf", f"{rng.choice(FONTS)}.ttf")
    size = max(18, width * 8) * FINE
    font, letters = ImageFont.truetype(file, size), [*rng.choice(ALPHABETS), *"   "]
    image = Image.new("L", (SIDE * FINE, SIDE * FINE))
    for y in np.arange(0, SIDE * FINE, size * rng.uniform(1, 1.6)):
        line = "".join(rng.choice(letters, 60))
        ImageDraw.Draw(image).text((0, y), line, 255, font, stroke_width=1)
    return np.asarray(image), np.asarray(image)


def writing(rng: np.random.Generator) -> Array:
    """uint8 (SIDE, SIDE, 2): how much of each pixel is covered, and how much ink lies on it."""
    width, kind = np.exp(rng.uniform(np.log(1.7), np.log(13))), rng.random()
    planes = _printed(rng, width) if kind < 0.17 else _penned(rng, kind > 0.5, width)
    return cv2.resize(cv2.merge(planes), (SIDE, SIDE), interpolation=cv2.INTER_AREA)

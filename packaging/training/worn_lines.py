"""A line's ink on parchment or papyrus, aged, photographed, and found again by the real ink map."""

from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.imaging.ink import ink_map
from uncial.layout.sheet import WORKING_PITCH
from uncial.layout.strips import MIDDLE, STRIP_HEIGHT
from uncial.learning.distort import noise_field
from uncial.learning.labelled_lines import LabelledLine

_OWN_ROWS = (np.abs(np.arange(STRIP_HEIGHT) - MIDDLE) < 16)[:, None]


def aged(line: LabelledLine, random: np.random.Generator, wear: float = 1) -> LabelledLine:
    """A drawn line, as it is found on a page."""
    return photographed(replace(line, ink=_with_neighbours(line.ink, random)), random, wear)


def _with_neighbours(ink: Array, random: np.random.Generator) -> Array:
    """The line again, above and below itself; or larger, as if it were a corrector's."""
    if random.random() < 0.1:
        return _with_copies(ink, random.uniform(1.3, 1.9), random.uniform(27, 38), (-1, 1), random)
    pitch, page = round(random.uniform(36, 44) if random.random() < 0.8 else 55), ink.copy()
    for rows, source in (np.s_[:-pitch], np.s_[pitch:]), (np.s_[pitch:], np.s_[:-pitch]):
        if random.random() < 0.9:
            other = np.roll(ink[source], random.integers(ink.shape[1]), axis=1)
            np.maximum(page[rows], other, out=page[rows])
    return page


def _with_copies(
    ink: Array, size: float, offset: float, sides: Sequence[int], random: np.random.Generator
) -> Array:
    page = ink.copy()
    for side in sides:
        shift = random.random() * (1 - size) * ink.shape[1], MIDDLE * (1 - size) + side * offset
        placing = np.column_stack([size * np.eye(2), shift])
        np.maximum(page, cv2.warpAffine(ink, placing, ink.shape[::-1]), out=page)
    return page


def _stretches(length: int, random: np.random.Generator) -> Array:
    """1 along a few short stretches of a line, and 0 elsewhere."""
    return np.clip(3 * noise_field((1, length), 50, random) - random.uniform(1, 3), 0, 1)


def _paler_endings(line: LabelledLine, random: np.random.Generator) -> Array:
    """The pen runs dry and presses less, so the last letters are the first to fade."""
    x, shade = np.arange(line.ink.shape[1]), np.ones(line.ink.shape[1], np.float32)
    for end in line.centres[np.diff(line.centres, append=1e5) > 55]:
        nearness = np.clip(1 + (x - end) / random.uniform(30, 110), 0, 1) * (x < end + 25)
        shade *= 1 - random.uniform(0, 0.7) * nearness
    return shade


def _grime(shape: tuple[int, ...], random: np.random.Generator) -> Array:
    """The cockled, thumbed edge of a leaf."""
    mottle = sum(random.random() * noise_field(shape, grain, random) for grain in (3, 5, 14))
    streaks = random.random() * noise_field((1, shape[1]), 5, random)
    dirt = np.clip(0.4 * (mottle + streaks) + 0.3, 0, 1.2) * random.uniform(0.3, 1)
    return dirt * _stretches(shape[1], random)


def photographed(line: LabelledLine, random: np.random.Generator, wear: float = 1) -> LabelledLine:
    """`wear` scales the chance of each kind of damage."""
    ink, shape = line.ink, line.ink.shape

    def noise(grain: int) -> Array:
        return noise_field(shape, grain, random)

    def happens(chance: float) -> bool:
        return random.random() < chance * wear

    if happens(0.5):
        # Hairlines are the first to go, and ink spreads.
        blurred = cv2.GaussianBlur(ink, (5, 5), random.uniform(0.6, 1.3))
        ink = np.clip((blurred - random.uniform(0, 0.3)) * random.uniform(1.2, 2.2), 0, 1)
    elif happens(0.35):
        # On film a stroke is as pale as it is thin.
        ink = cv2.GaussianBlur(ink, (7, 7), random.uniform(0.9, 1.6)) ** random.uniform(1.1, 1.8)
        ink = np.minimum(ink * random.uniform(1.2, 2), 1)
    ghost = cv2.GaussianBlur(ink[:, ::-1], (7, 7), random.uniform(0.7, 2))
    ghost = np.roll(ghost, random.integers((-9, -200), (10, 200)).tolist(), (0, 1))
    dark = ink * np.exp(random.uniform(0, 0.3) * noise(30) + random.uniform(0, 0.2) * noise(5))
    if happens(0.35):
        dark *= _paler_endings(line, random)
    if happens(0.12):
        # A corrector's letters above the line, in a darker ink.
        size, offset = random.uniform(0.5, 0.75), random.uniform(16, 22)
        above = np.maximum(_with_copies(ink * _OWN_ROWS, size, offset, [-1], random) - ink, 0)
        dark += above * _stretches(shape[1], random) * random.uniform(0.7, 1.5)
    if happens(0.35):
        flakes = noise(14) + random.uniform(0.3, 1) * noise(3) + 0.7 * noise(50)
        pale = random.uniform(0.12, 0.55)
        dark *= pale + (1 - pale) * np.clip(1.5 * flakes + random.uniform(-1.5, 2), 0, 1)
        ghost = ghost * (0.4 + 0.6 * pale)
    if happens(0.5):
        dark += ghost * (1 - ink) * random.uniform(0.03, 0.33)
    if happens(0.3):
        dark += _fibres(shape, random) * (1 - 0.6 * ink)
    if happens(0.3):
        dirt = np.clip(noise(50) + random.uniform(-0.5, 1), 0, 1.5) * random.uniform(0.04, 0.24)
        dark += dirt * (noise(3) + noise(5) + 0.6 * noise(14) + 1)
    if happens(0.15):
        dark += _grime(shape, random) * (1 - 0.5 * ink)
    if happens(0.2):
        dark += _scratches(shape, random)
    grey = random.uniform(110, 210) * np.exp(-random.uniform(0.25, 1.1) * dark)
    if happens(0.1):
        line = _torn(line, grey, noise(5), random)
    grey += random.uniform(0.5, 4) * noise(2)
    if happens(0.15):
        scale = random.uniform(0.33, 0.7)
        small = cv2.resize(grey, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
        grey = cv2.resize(small, shape[::-1], interpolation=cv2.INTER_CUBIC)
    else:
        grey = cv2.GaussianBlur(grey, (7, 7), random.uniform(0.3, 1.5 if happens(0.4) else 0.7))
    if happens(0.04):
        grey = cv2.blur(np.where(grey > cv2.blur(grey, (41, 41)) * 0.85, 220.0, 30.0), (2, 2))
    return replace(line, ink=ink_map(grey.clip(0, 255).astype(np.uint8), WORKING_PITCH)[0])


def _fibres(shape: tuple[int, ...], random: np.random.Generator) -> Array:
    """Those of a papyrus run across one side and down the other."""
    height, width = shape
    fine, long = random.uniform(1, 2.2), random.uniform(12, 45)
    cells = (
        (height / fine, width / long) if random.random() < 0.5 else (height / long, width / fine)
    )
    coarse = random.standard_normal([round(x) + 2 for x in cells], np.float32)
    coarse += 0.5 * np.maximum(coarse - 1, 0) ** 2
    fibres = cv2.resize(coarse, (width, height), interpolation=cv2.INTER_CUBIC)
    return fibres * random.uniform(0.03, 0.16)


def _scratches(shape: tuple[int, ...], random: np.random.Generator) -> Array:
    """Creases, cracks, ruling and specks."""
    marks = np.zeros(shape, np.float32)
    for _ in range(random.integers(1, 7)):
        x, y, kind = random.uniform(0, shape[1]), random.uniform(15, 65), random.random()
        reach = (random.normal(0, 8), 80) if kind < 0.5 else (300, 2) if kind < 0.6 else (1, 1)
        ends = (np.array([x, y]) + np.outer([-1, 1], reach)).astype(int).tolist()
        cv2.line(marks, *ends, random.uniform(-0.3, 0.8), int(random.integers(1, 4)))  # type: ignore[call-overload]
    return cv2.blur(marks, (2, 2))


def _torn(
    line: LabelledLine, grey: Array, noise: Array, random: np.random.Generator
) -> LabelledLine:
    """The backing shows through a hole in `grey`, and the letters that stood there are gone."""
    middle, reach = random.uniform(0, grey.shape[1]), random.uniform(8, 70)
    distance = np.abs(np.arange(grey.shape[1]) - middle)
    grey[distance + random.uniform(1, 6) * noise < reach] = random.choice([12, 12, 250])
    kept = np.flatnonzero(np.abs(line.centres - middle) > reach - 2)
    labels = tuple(line.labels[at] for at in kept)
    return replace(line, centres=line.centres[kept], labels=labels, known=line.known[kept])

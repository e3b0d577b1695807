"""A line's ink on parchment or papyrus, aged, photographed, and found again by the real ink map."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.imaging.ink import ink_map
from uncial.layout.columns import runs
from uncial.layout.sheet import WORKING_PITCH
from uncial.layout.strips import BODY, MIDDLE, STRIP_HEIGHT
from uncial.learning.distort import noise_field
from uncial.learning.drawn.line import HOLE, DrawnLine

_OWN_ROWS = (np.abs(np.arange(STRIP_HEIGHT) - MIDDLE) < 16)[:, None]


def aged(line: DrawnLine, random: np.random.Generator, wear: float = 1) -> DrawnLine:
    """Put a drawn `line` among neighbours, and damage and photograph it at `random`.

    `wear` scales the chance of each kind of damage.
    """
    return photographed(replace(line, ink=with_neighbours(line.ink, random)), random, wear)


def with_neighbours(ink: Array, random: np.random.Generator) -> Array:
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


def _near_ends(line: DrawnLine, chance: float, random: np.random.Generator) -> Array:
    """For each column, 1 beyond some of the lines' ends, falling to 0 a few letters within."""
    x, nearness = np.arange(line.ink.shape[1]), np.zeros(line.ink.shape[1], np.float32)
    for run in line.runs:
        for end, outward in zip(run, (-1, 1), strict=True):
            if random.random() < chance * (1 if outward > 0 else 0.6):
                beyond = outward * (x - end) - random.uniform(-15, 20)
                own = np.clip(1 + beyond / random.uniform(10, 90), 0, 1) * (beyond < 45)
                np.maximum(nearness, own * random.uniform(0.4, 1), out=nearness)
    return nearness


def _grime(line: DrawnLine, random: np.random.Generator) -> Array:
    """The cockled, thumbed edge of a leaf."""
    shape = line.ink.shape
    mottle = sum(random.random() * noise_field(shape, grain, random) for grain in (2, 3, 5, 14))
    bands = random.random() * noise_field((1, shape[1]), 5, random)
    dirt = np.clip(0.35 * (mottle + bands) + 0.3, 0, 1.2) * random.uniform(0.3, 1.2)
    return dirt * np.maximum(_near_ends(line, 0.7, random), 0.5 * _stretches(shape[1], random))


def show_through(ink: Array, random: np.random.Generator) -> Array:
    """The other side was ruled with this one, so its lines mostly lie behind these."""
    ghost = cv2.GaussianBlur(ink[:, ::-1], (7, 7), random.uniform(0.7, 2))
    drop = round(random.normal(0, random.choice([2, 7])))
    return np.roll(ghost, (drop, int(random.integers(-200, 200))), (0, 1))


def photographed(line: DrawnLine, random: np.random.Generator, wear: float = 1) -> DrawnLine:
    """`wear` scales the chance of each kind of damage."""
    ink, shape = line.ink, line.ink.shape

    def noise(grain: int) -> Array:
        return noise_field(shape, grain, random)

    def happens(chance: float) -> bool:
        return random.random() < chance * wear

    if happens(0.4):
        # Hairlines are the first to go, and ink spreads unevenly.
        blurred = cv2.GaussianBlur(ink, (5, 5), random.uniform(0.6, 1.3))
        blurred = blurred * (1 + random.uniform(0, 0.25) * noise(3))
        ink = np.clip((blurred - random.uniform(0, 0.3)) * random.uniform(1.2, 2.2), 0, 1)
    elif happens(0.45):
        # On film a stroke is as pale as it is thin.
        ink = cv2.GaussianBlur(ink, (7, 7), random.uniform(0.9, 1.7)) ** random.uniform(1, 1.8)
        ink = np.minimum(ink * random.uniform(1.2, 2), 1)
    ghost = show_through(ink, random)
    dark = ink * np.exp(random.uniform(0, 0.3) * noise(30) + random.uniform(0, 0.25) * noise(5))
    if happens(0.4):
        dark *= np.clip(1 + random.uniform(0.1, 0.35) * noise(2), 0.1, 1.5)
    if happens(0.35):
        # The pen runs dry and presses less, so the last letters are the first to fade.
        dark *= 1 - 0.7 * _near_ends(line, 0.8, random)
    if happens(0.12):
        # A corrector's letters above the line, in a darker ink.
        size, offset = random.uniform(0.5, 0.75), random.uniform(16, 22)
        above = np.maximum(_with_copies(ink * _OWN_ROWS, size, offset, [-1], random) - ink, 0)
        dark += above * _stretches(shape[1], random) * random.uniform(0.7, 1.5)
    if happens(0.35):
        flakes = noise(14) + random.uniform(0.3, 1) * noise(3) + 0.7 * noise(50)
        pale = random.uniform(0.2, 0.6)
        dark *= pale + (1 - pale) * np.clip(1.5 * flakes + random.uniform(-2.5, 2), 0, 1)
        ghost = ghost * (0.3 + 0.7 * pale)
    if happens(0.55):
        dark += ghost * (1 - ink) * random.uniform(0.03, 0.36)
    is_papyrus = happens(0.33)
    if is_papyrus:
        dark += _fibres(shape, random) * (1 - 0.6 * ink)
    if happens(0.2):
        dirt = np.clip(noise(50) + random.uniform(-0.5, 1), 0, 1.5) * random.uniform(0.03, 0.18)
        dark += dirt * (noise(3) + noise(5) + 0.6 * noise(14) + 1)
    if happens(0.25):
        dark += _grime(line, random) * (1 - 0.5 * ink)
    if happens(0.25):
        dark += _scratches(shape, random)
    grey = random.uniform(110, 210) * np.exp(-random.uniform(0.25, 1.1) * dark)
    if happens(1.2 if is_papyrus else 0.25) and random.random() < 0.5:
        line = _torn(line, grey, random)
    grey += random.uniform(0.5, 4) * noise(2)
    if happens(0.15):
        scale = random.uniform(0.33, 0.7)
        small = cv2.resize(grey, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
        grey = cv2.resize(small, shape[::-1], interpolation=cv2.INTER_CUBIC)
    else:
        grey = cv2.GaussianBlur(grey, (7, 7), random.uniform(0.3, 1.5 if happens(0.3) else 0.7))
    if happens(0.02):
        grey = cv2.blur(np.where(grey > cv2.blur(grey, (41, 41)) * 0.85, 220.0, 30.0), (2, 2))
    ink = ink_map(grey.clip(0, 255).astype(np.uint8), WORKING_PITCH)[0]
    for (_, stop), (start, _) in pairwise(line.runs):
        # A strip ends a little beyond its line.
        ink[
            :, round(stop + random.uniform(25, 60)) : max(0, round(start - random.uniform(22, 50)))
        ] = 0
    return replace(line, ink=ink)


def streaks(shape: tuple[int, ...], is_level: bool, random: np.random.Generator) -> Array:
    height, width = shape
    fine, long = random.uniform(1, 2.6), random.uniform(8, 45)
    cells = (height / fine, width / long) if is_level else (height / long, width / fine)
    coarse = random.standard_normal([round(x) + 2 for x in cells], np.float32)
    coarse += 0.5 * np.maximum(coarse - 1, 0) ** 2
    return cv2.resize(coarse, (width, height), interpolation=cv2.INTER_CUBIC)


def _fibres(shape: tuple[int, ...], random: np.random.Generator) -> Array:
    """Those of a papyrus run across one side and down the other, and both show."""
    is_level = random.random() < 0.5
    behind = random.uniform(0, 0.7) * streaks(shape, not is_level, random)
    grain = random.uniform(0.2, 0.9) * noise_field(shape, 2, random)
    return (streaks(shape, is_level, random) + behind + grain) * random.uniform(0.03, 0.14)


def _scratches(shape: tuple[int, ...], random: np.random.Generator) -> Array:
    """Creases, cracks, ruling and specks."""
    marks = np.zeros(shape, np.float32)
    for _ in range(random.integers(1, 7)):
        x, y, kind = random.uniform(0, shape[1]), random.uniform(15, 65), random.random()
        reach = (random.normal(0, 8), 80) if kind < 0.5 else (300, 2) if kind < 0.6 else (1, 1)
        ends = (np.array([x, y]) + np.outer([-1, 1], reach)).astype(int).tolist()
        cv2.line(marks, *ends, random.uniform(-0.3, 0.8), int(random.integers(1, 4)))  # type: ignore[call-overload]
    return cv2.blur(marks, (2, 2))


def _torn(line: DrawnLine, grey: Array, random: np.random.Generator) -> DrawnLine:
    """The backing shows in `grey` through a hole, or past an edge that may cut into a line. The
    letters that stood there are gone."""
    (height, width), holes = grey.shape, list[tuple[float, float]]()
    for start, stop in line.runs:
        if random.random() < 0.5:
            holes.append((stop + random.uniform(-35, 30), stop + 65))
        if random.random() < 0.3:
            holes.append((start - 65, start + random.uniform(-30, 35)))
    if random.random() < 0.5:
        holes.append((left := random.uniform(0, width), left + random.uniform(8, 110)))
    rough = random.uniform(1, 5) * noise_field(grey.shape, 5, random)
    rough += random.uniform(0, 9) * noise_field(grey.shape, 30, random)
    rough += random.uniform(0, 7) * streaks(grey.shape, random.random() < 0.6, random)
    x = np.arange(width) + random.normal(0, 0.3) * (np.arange(height) - MIDDLE)[:, None] + rough
    is_lost = np.zeros(grey.shape, bool)
    for start, stop in holes:
        is_lost |= (x > start) & (x < stop)
    if random.random() < 0.3:
        # A strip of fibres has come away over the heads of the letters, or under their feet.
        is_lost |= random.choice([-1, 1]) * (np.arange(height) - MIDDLE)[:, None] + rough > 22
    grey[is_lost] = random.choice([12, 12, 12, 60, 250, 250])
    share = cv2.blur(is_lost[BODY].mean(axis=0)[None], (13, 1))[0]
    kept = np.flatnonzero(np.interp(line.centres, np.arange(width), share) < 0.6)
    marks = line.marks
    if marks is not None:
        marks = tuple(x for x in marks if share[int(np.clip(x[1], 0, width - 1))] < 0.5)
        marks += tuple((HOLE, *run) for run in runs(share > 0.6))
    labels = tuple(line.labels[at] for at in kept)
    return replace(
        line, centres=line.centres[kept], labels=labels, known=line.known[kept], marks=marks
    )

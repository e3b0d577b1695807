"""Pages whose text is known and that read badly in many ways, to learn from what goes wrong."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.document.geometry import as_path
from uncial.document.page import Line
from uncial.imaging.ink import contrast, resized
from uncial.layout.sheet import WORKING_PITCH as PITCH
from uncial.learning.distort import smooth_noise

Text = tuple[str, ...]
LINES = 24


class Trial(NamedTuple):
    """`ink` is how much darker than the ground each pixel is, as a share, at the working pitch.
    Lines in another script have empty `texts`."""

    ink: Array
    lines: list[Line]
    texts: list[Text]


def photographed(grey: Array, lines: Sequence[Line], texts: Sequence[Text]) -> Trial:
    scale = PITCH / float(np.median([line.pitch for line in lines]))
    trial = Trial(contrast(resized(grey, scale), PITCH / 2), list(lines), list(texts))
    return trial._replace(lines=[_moved(line, np.eye(2, 3) * scale, scale) for line in lines])


def _moved(line: Line, placing: Array, scale: float) -> Line:
    path = np.array(line.path) @ placing[:, :2].T + placing[:, 2]
    return replace(line, path=as_path(path), pitch=line.pitch * scale)


def restyled(trial: Trial, random: np.random.Generator) -> Trial:
    """Some of its lines, wider, narrower or more sloping, or now and then upside down."""
    oddness = random.choice([0, 0.4, 1, 2], p=[0.45, 0.25, 0.15, 0.15])
    across, slant = np.exp(oddness * random.normal(-0.1, 0.13)), oddness * random.normal(0.07, 0.1)
    way, scale = random.choice([1, -1], p=[0.97, 0.03]), np.exp(oddness * random.normal(0, 0.07))
    first = random.integers(max(1, len(trial.lines) - LINES))
    lines, texts = trial.lines[first : first + LINES], trial.texts[first : first + LINES]
    turn = np.array([[across, -slant], [0, way]])
    points = np.concatenate([line.path for line in lines]) @ turn.T
    placing = np.column_stack([turn, 2 * PITCH - points.min(axis=0)])
    ink = cv2.warpAffine(
        trial.ink, placing, (np.ptp(points, axis=0) + 4 * PITCH).astype(int).tolist()
    )
    return Trial(ink, [_moved(x, placing, scale) for x in lines], [x * int(way > 0) for x in texts])


def with_faint_ends(trial: Trial, random: np.random.Generator) -> Trial:
    """The small letters that end a line are the first to fade."""
    strength, share = np.ones_like(trial.ink), random.choice([0, 0.3, 0.6])
    for line in trial.lines:
        if random.random() < share:
            x, y = line.path[-1] if random.random() < 0.8 else line.path[0]
            axes = round(random.uniform(25, 55)), PITCH // 2
            cv2.ellipse(
                strength, (round(x), round(y)), axes, 0, 0, 360, random.uniform(0.3, 0.8), -1
            )
    return trial._replace(ink=trial.ink * cv2.blur(strength, (9, 3)))


def with_losses(trial: Trial, random: np.random.Generator) -> Trial:
    """A few letters here and there are rubbed away or lie under a blot."""
    ink, share = trial.ink.copy(), random.choice([0, 0.02, 0.05])
    for line in trial.lines:
        if random.random() < share:
            path = np.array(line.path)
            x = random.uniform(path[0, 0], path[-1, 0])
            centre = round(x), round(np.interp(x, *path.T))
            axes = round(random.uniform(14, 60)), round(random.uniform(14, 22))
            cv2.ellipse(ink, centre, axes, 0, 0, 360, float(random.choice([0, 0, 0.6])), -1)
    return trial._replace(ink=ink)


def worn(ink: Array, random: np.random.Generator) -> Array:
    """A photograph of the ink, uint8: flaked, faded, blotted and blurred, more in some parts."""

    def noise(grain: int) -> Array:
        return smooth_noise(ink.shape, grain, random)

    def sometimes(chance: float, most: float) -> float:
        return random.uniform(0, most) * (random.random() < chance)

    bad = np.clip(random.uniform(0, 1.2) + 0.5 * noise(400), 0, 1)
    ghost = cv2.GaussianBlur(ink[:, ::-1], (0, 0), random.uniform(1, 2.5))
    ghost = np.roll(ghost, random.integers(-PITCH, PITCH, 2).tolist(), (0, 1))
    flaked = np.clip(sometimes(0.55, 3) * bad + 1.5 * noise(14) + noise(3) - 1.5, 0, 1)
    pale = random.uniform(0.1, 0.45)
    darkness = ink * (1 - flaked * (1 - pale) * (random.random() < 0.65))
    darkness *= np.exp(sometimes(0.5, 0.6) * bad * np.minimum(noise(30), 0.5))
    darkness += sometimes(0.7, 0.35) * ghost + sometimes(0.3, 0.12) * bad * (noise(6) + noise(25))
    if random.random() < 0.3:
        patches = np.clip(
            4 * (noise(int(random.integers(12, 50))) - random.uniform(1.5, 2.4)), 0, 1
        )
        darkness += patches * (random.choice([0, 0.5]) - darkness)
    grey = 200 * (1 - darkness.clip(-0.2, 0.9)) + (1 + sometimes(0.6, 7)) * noise(2)
    grey = cv2.GaussianBlur(grey.astype(np.float32), (0, 0), 0.3 + sometimes(0.4, 2.2))
    return grey.clip(0, 255).astype(np.uint8)


def misplaced(line: Line, random: np.random.Generator) -> Line:
    """As a line finder might have drawn it."""
    path = np.array(line.path) + np.array([0, random.normal(0, 0.7)])
    path[[0, -1], 0] += random.normal(0, 2.5, 2)
    if random.random() < 0.2:
        # Writing on the other side draws a line on, and a faded ending cuts it short.
        end = random.choice([0, -1])
        path[end, 0] += (1 + 2 * end) * random.uniform(-30, 14)
    return replace(line, path=as_path(path))

"""Guessing the distance between lines and their direction from the page's Fourier spectrum."""

from typing import NamedTuple

import cv2
import numpy as np

from uncial.arrays import Array, quantile
from uncial.imaging.ink import contrast, resized
from uncial.layout.columns import runs

ANALYSIS_SIDE = 768
FINEST_PITCH = 4.5
FAINTEST_MARK = 0.03
MOST_STROKES_PER_PITCH = 25
FREQUENCY_STEP = 0.02
ANGLE_BINS = 180
PEAKS = 3
FEW_LINES = 8
PITCH_IN_LETTERS = 1.78


class Ruling(NamedTuple):
    """`pitch` in pixels; `angle` in degrees from −45 to 135, positive where lines fall to the
    right."""

    pitch: float
    angle: float


def find_rulings(grey: Array) -> list[Ruling]:
    """Guess the pitch and slope of the lines in `grey`, uint8 (height, width), likeliest first.

    The guesses are the strongest stripe patterns in its spectrum, and the height of the writing for
    a detail with few lines. A blank page has none.
    """
    if min(grey.shape) < 16:
        return []
    scale = min(1.0, ANALYSIS_SIDE / float(np.sqrt(grey.size)))
    small = resized(grey, scale, exact=False)
    marks = contrast(small, max(np.sqrt(small.size), max(small.shape) / 1.5) / 40)
    if marks.max() < FAINTEST_MARK:
        return []
    # Clipping keeps a ruler or the page's edge from outweighing faint writing.
    marks = np.minimum(marks, max(quantile(marks[::2, ::2], 0.95), FAINTEST_MARK))
    energy, frequencies = _polar_energy(marks)
    # Columns repeat too, but far too widely for the pen that wrote them.
    energy[frequencies * MOST_STROKES_PER_PITCH * _stroke_width(marks) < 1] = 0
    odds, rulings = energy * frequencies[:, None] ** 0.25, []
    for _ in range(PEAKS):
        peak, angle = map(int, np.unravel_index(np.argmax(odds), odds.shape))
        row = _fundamental(energy[:, angle], peak)
        degrees = (angle * 180 / ANGLE_BINS - 90 + 45) % 180 - 45
        rulings.append(Ruling(1 / float(frequencies[row]) / scale, degrees))
        # Neither this rhythm nor anything finer in its direction is tried again.
        odds[max(0, row - 8) :, (angle + np.arange(-25, 26)) % ANGLE_BINS] = 0
    profile = marks.mean(axis=1)
    bands = runs(profile > (quantile(profile, 0.1) + profile.max()) / 2)
    if 1 <= len(bands) <= FEW_LINES:
        height = max(stop - start for start, stop in bands) / scale
        rulings.insert(1, Ruling(PITCH_IN_LETTERS * height, 0))
    return rulings


def _stroke_width(marks: Array) -> float:
    """Twice the area over the perimeter."""
    strong = np.maximum(marks - marks.max() / 2, 0)
    edges = np.abs(np.diff(strong, axis=0)).sum() + np.abs(np.diff(strong, axis=1)).sum()
    return float(2.5 * strong.sum() / max(edges, 1e-6))


def _polar_energy(marks: Array) -> tuple[Array, Array]:
    """Energy by log frequency (rows) and direction (columns), above that of other directions."""
    height, width = marks.shape
    padded = np.zeros((cv2.getOptimalDFTSize(height), cv2.getOptimalDFTSize(width)), np.float32)
    padded[:height, :width] = marks - marks.mean()
    spectrum = cv2.dft(padded, flags=cv2.DFT_COMPLEX_OUTPUT)
    power = cv2.GaussianBlur(
        np.fft.fftshift(spectrum[..., 0] ** 2 + spectrum[..., 1] ** 2), (0, 0), 0.7
    )
    lowest = 2.5 / max(height, width)
    frequencies = np.exp(np.arange(np.log(lowest), -np.log(FINEST_PITCH), FREQUENCY_STEP))
    angles = np.arange(ANGLE_BINS) * np.pi / ANGLE_BINS
    rows, columns = padded.shape
    x = columns // 2 + np.outer(frequencies, np.cos(angles)) * columns
    y = rows // 2 + np.outer(frequencies, np.sin(angles)) * rows
    polar = cv2.remap(power, x.astype(np.float32), y.astype(np.float32), cv2.INTER_LINEAR)
    polar *= (frequencies[:, None] ** 2).astype(np.float32)
    wrapped = np.pad(polar, ((0, 0), (8, 8)), mode="wrap")
    energy = cv2.GaussianBlur(wrapped, (0, 0), 2.0, sigmaY=1.5)[:, 8:-8]
    return energy - np.sort(energy, axis=1)[:, [ANGLE_BINS // 2]], frequencies


def _fundamental(energy: Array, row: int) -> int:
    """Step down from an overtone to the rhythm of the lines themselves."""
    for multiple in (3, 2):
        lower = row - round(np.log(multiple) / FREQUENCY_STEP)
        if lower >= 3:
            best = lower - 3 + int(np.argmax(energy[lower - 3 : lower + 4]))
            if energy[best] > 0.5 * energy[row]:
                return best
    return row

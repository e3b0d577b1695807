"""Lines in three made-up scripts. Each seed is another text in another hand."""

import cv2
import numpy as np

SCRIPTS = ("angular", "hanging", "round")
HEIGHT = 64


def _arc(start, end):
    angles = np.radians(np.linspace(start, end, 16))
    return 0.5 + 0.5 * np.column_stack([np.cos(angles), np.sin(angles)])


# A letter is strokes through points of the unit square, whose y runs down.
_BAR = [(-0.2, 0), (1.2, 0)]
_LETTERS = {
    "angular": [
        [[(0, 0), (0.5, 1), (1, 0)]],
        [[(0, 1), (0.5, 0), (1, 1)]],
        [[(0, 0), (1, 1)], [(1, 0), (0, 1)]],
        [[(1, -0.3), (0, 0.5), (1, 1.3)]],
        [[(0, 0), (1, 0.5), (0, 1)]],
    ],
    "hanging": [
        [_BAR, [(0.5, 0), (0.5, 1.2)]],
        [_BAR, [(0.2, 0), (0.2, 1), (0.9, 1)]],
        [_BAR, [(0.1, 0), (0.1, 1)], [(0.8, 0), (0.8, 1.3)]],
        [_BAR, [(0.9, 0), (0.9, 1.1)], [(0.2, 0.6), (0.9, 0.6)]],
    ],
    "round": [
        [_arc(0, 360)],
        [_arc(50, 310)],
        [_arc(-40, 220)],
        [_arc(140, 400), [(0.5, -0.5), (0.55, -0.5)]],
        [_arc(0, 360), [(0.5, 1.4), (0.55, 1.4)]],
    ],
}


def script_line(name, seed, width=520):
    """Grey uint8 (HEIGHT, width), dark on light."""
    random = np.random.default_rng([seed, SCRIPTS.index(name)])
    size, slant, pen = random.uniform(18, 24), random.uniform(-0.15, 0.15), random.integers(2, 4)
    line = np.full((HEIGHT, width), random.integers(205, 250), np.uint8)
    left = 10.0
    while left + 1.2 * size < width:
        for stroke in _LETTERS[name][random.integers(len(_LETTERS[name]))]:
            x, y = (np.array(stroke) + random.normal(0, 0.015, np.shape(stroke))).T
            points = np.column_stack([0.8 * x + slant * (0.5 - y), y - 0.5]) * size
            points = (16 * (points + np.array([left, HEIGHT / 2]))).astype(np.int32)
            cv2.polylines(line, [points], False, 40, int(pen), cv2.LINE_AA, 4)
        left += size * (1.8 if random.random() < 0.2 else 1.1)
    return np.clip(line + random.normal(0, 3, line.shape), 0, 255).astype(np.uint8)

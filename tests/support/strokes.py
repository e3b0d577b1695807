"""Drawings made up from a few corners."""

import numpy as np

from uncial.pen.drawing import Drawing

_ROUND = np.linspace(-1.2, -1.2 - 2 * np.pi, 24)
FORMS = {
    "Χ": [[(0, 0), (1, 1)], [(1, 0), (0, 1)]],
    "Ο": [np.column_stack([np.cos(_ROUND), np.sin(_ROUND)]) / 2 + 0.5],
    "Η": [[(0, 0), (0, 1)], [(0, 0.5), (0.9, 0.5)], [(0.9, 0), (0.9, 1)]],
    "Ν": [[(0, 1), (0, 0), (0.9, 1), (0.9, 0)]],
    "ϗ": [[(0, 0), (0, 0.7)], [(0.6, 0), (0, 0.35), (0.6, 0.65), (0.3, 0.8), (0.7, 1)]],
    "⁂": [[(0, 1), (0.5, 0), (1, 1), (0, 0.4), (1, 0.4), (0, 1)]],
}


def drawn(label, seed=0, writer=""):
    """About 100 units high, with corners a little astray."""
    random, strokes = np.random.default_rng(seed), []
    for corners in FORMS[label]:
        corners = 100 * np.array(corners, float) + 20
        corners += random.normal(0, 3 if len(corners) < 9 else 0.5, corners.shape)
        at = np.linspace(0, len(corners) - 1, 24)
        strokes.append(np.column_stack([np.interp(at, range(len(corners)), x) for x in corners.T]))
    return Drawing(tuple(strokes), label, writer)


def drawings(writers=4, each=2):
    return [
        drawn(x, each * w + n, f"w{w}") for x in FORMS for w in range(writers) for n in range(each)
    ]

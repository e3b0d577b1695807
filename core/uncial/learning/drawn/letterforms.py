"""The strokes of letters, in letter heights: x from the left edge, y down from the middle."""

import numpy as np

from uncial.arrays import Array
from uncial.learning.drawn.allographs import ALLOGRAPHS, HEBREW_FORMS

Form = list[Array]


def _line(*xy: float) -> Array:
    corners = np.array(xy, float).reshape(-1, 2)
    at = np.linspace(0, len(corners) - 1, 4 * len(corners) - 3)
    return np.column_stack([np.interp(at, np.arange(len(corners)), x) for x in corners.T])


def _arc(x: float, y: float, across: float, down: float, start: float, stop: float) -> Array:
    """Anticlockwise, in degrees from the right."""
    angles = np.radians(np.linspace(start, stop, 14))
    return np.column_stack([x + across * np.cos(angles), y - down * np.sin(angles)])


def _stem(x: float, top: float = -0.5, foot: float = 0.5) -> Array:
    return _line(x, top, x, foot)


def _bar(y: float, left: float, right: float) -> Array:
    return _line(left, y, right, y)


def _spline(points: Array) -> Array:
    """Catmull and Rom's curve through the points."""
    ends = np.vstack([2 * points[0] - points[1], points, 2 * points[-1] - points[-2]])
    t = np.arange(4)[:, None, None] / 4
    a, b, c, d = ends[:-3], ends[1:-2], ends[2:-1], ends[3:]
    curve = b + t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a))) / 2
    return np.vstack([curve.swapaxes(0, 1).reshape(-1, 2), points[-1]])


def stroke(text: str) -> Array:
    numbers = np.array(text.lstrip("~").replace(",", " ").split(), float).reshape(-1, 2)
    points = numbers / 10 - (0, 0.5)
    return _spline(points) if text.startswith("~") else _line(*points.ravel())


# For each label, its forms and the styles that use each.
FORMS = {
    label: [([stroke(x.strip()) for x in text.split("|")], styles) for styles, text in forms]
    for label, forms in ALLOGRAPHS.items()
}
GREEK = {label: [form for form, _ in FORMS[label]] for label in "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡϹΤΥΦΧΨΩ"}
# Mirrored, as is the strip of a line that runs leftwards.
HEBREW = {
    label: [[stroke(x.strip()) * (-1, 1) for x in text.split("|")] for text in forms]
    for label, forms in HEBREW_FORMS.items()
}


def _square_letter(random: np.random.Generator) -> Form:
    """Roofs, floors and stems, as in Hebrew."""
    width = random.choice([0.3, 0.8, 0.85, 0.9])
    foot = random.choice([0, 0.5, 1.2], p=[0.15, 0.75, 0.1])
    strokes = [_line(0, -0.6, 0.05, -0.45, width, -0.45, width, foot)]
    others = _bar(0.45, 0, width), _stem(0, -0.2), _line(0, -0.4, width, 0.5), _stem(0, -1.3, -0.4)
    return strokes + [
        x for x, odds in zip(others, (0.5, 0.35, 0.2, 0.1), strict=True) if random.random() < odds
    ]


def _minuscule_letter(random: np.random.Generator) -> Form:
    """Minims, bowls and arches, some with ascenders or descenders."""
    strokes = []
    for x in 0.55 * np.arange(random.choice([1, 2, 3], p=[0.25, 0.65, 0.1])):
        kind = random.random()
        if kind < 0.35:
            start = random.choice([0, 40, -100])
            strokes.append(_arc(x + 0.1, 0, 0.4, 0.5, start, start + random.uniform(200, 360)))
        else:
            strokes.append(_stem(x, -0.5 - (kind > 0.85), 0.5 + 1.1 * (0.7 < kind < 0.87)))
        if x and random.random() < 0.7:
            strokes.append(_arc(x - 0.27, -0.2, 0.28, 0.3, 0, 180) * (1, random.choice([1, -1])))
    return strokes


def invented_script(random: np.random.Generator, is_square: bool) -> list[Form]:
    return [(_square_letter if is_square else _minuscule_letter)(random) for _ in range(24)]

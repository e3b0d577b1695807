"""The strokes of Greek majuscules, in letter heights: x from the left edge, y down from the
middle. Where a letter has several forms, the first is that of the biblical majuscule."""

import numpy as np

from uncial.arrays import Array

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


_RING, _CRESCENT = _arc(0.5, 0, 0.5, 0.5, 0, 360), _arc(0.48, 0, 0.48, 0.5, 45, 315)
_FALL = _line(0.3, -0.58, 1, 0.5)
GREEK: dict[str, list[Form]] = {
    "Α": [
        [_FALL, _line(0.48, -0.25, 0, 0.45, 0.7, 0.1)],
        [_line(0, 0.5, 0.5, -0.5, 1, 0.5), _bar(0.15, 0.2, 0.8)],
        [_FALL, _arc(0.35, 0.2, 0.35, 0.3, 50, 380)],
    ],
    "Β": [[_stem(0), _arc(0, -0.27, 0.45, 0.23, -90, 90), _arc(0, 0.23, 0.65, 0.27, -90, 90)]],
    "Γ": [[_stem(0), _line(0, -0.5, 0.7, -0.5, 0.7, -0.35)]],
    "Δ": [[_FALL, _line(0.45, -0.35, 0, 0.5, 1.05, 0.5)]],
    "Ε": [[_CRESCENT, _bar(0, 0, 0.7)], [_CRESCENT * (0.75, 1.1), _bar(-0.05, 0, 0.9)]],
    "Ζ": [[_line(0, -0.5, 0.85, -0.5, 0, 0.5, 0.95, 0.55)]],
    "Η": [[_stem(0), _stem(0.85), _bar(-0.05, 0, 0.85)]],
    "Θ": [[_RING, _bar(0, 0, 1)], [_RING * (0.65, 1.1), _bar(0, -0.1, 0.8)]],
    "Ι": [[_stem(0)], [_stem(0, -0.55, 0.8)]],
    "Κ": [[_stem(0), _line(0.75, -0.5, 0.1, 0, 0.85, 0.5)]],
    "Λ": [[_FALL, _line(0.48, -0.25, 0, 0.5)]],
    "Μ": [
        [_line(0, 0.5, 0, -0.5, 0.6, 0.3, 1.2, -0.5, 1.2, 0.5)],
        [_line(0, 0.6, 0.15, -0.5), _arc(0.6, -0.5, 0.45, 0.9, 180, 360), _line(1, -0.5, 1.2, 0.5)],
    ],
    "Ν": [[_line(0, 0.5, 0, -0.5, 0.9, 0.5, 0.9, -0.5)]],
    "Ξ": [[_line(0, -0.55, 0.8, -0.55, 0.3, -0.1, 0.65, 0, 0, 0.5, 0.9, 0.55, 0.7, 0.8)]],
    "Ο": [[_RING], [_RING * 0.6]],
    "Π": [[_stem(0), _stem(0.85), _bar(-0.5, 0, 0.85)]],
    "Ρ": [[_stem(0, -0.5, 1.1), _arc(0, -0.22, 0.5, 0.28, -90, 90)]],
    "Ϲ": [[_CRESCENT], [_CRESCENT * (0.7, 1)]],
    "Τ": [[_stem(0.5), _line(0, -0.38, 0, -0.5, 1, -0.5, 1, -0.38)]],
    "Υ": [
        [_line(0, -0.5, 0.5, 0.2, 1, -0.5), _stem(0.5, 0.2, 1.05)],
        [_line(0, -0.5, 0.45, 0), _line(0.9, -0.5, 0.45, 0, 0.35, 0.7)],
    ],
    "Φ": [[_RING * (1.3, 0.9), _stem(0.65, -1.2, 1.2)]],
    "Χ": [[_line(0, -0.5, 1, 0.55), _line(1, -0.5, 0, 0.55)]],
    "Ψ": [[_line(0, -0.45, 0.55, 0.3, 1.1, -0.45), _stem(0.55, -1.2, 1.2)]],
    "Ω": [[_arc(0.36, -0.05, 0.36, 0.55, 120, 380), _arc(1.04, -0.05, 0.36, 0.55, 160, 420)]],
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

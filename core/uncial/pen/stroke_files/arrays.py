"""Strokes as an .npz: all points in `xy`, cut by `stroke_offsets` and then by `sample_offsets`."""

from itertools import pairwise

import numpy as np

from uncial.arrays import Array
from uncial.formats.npz import as_text
from uncial.pen.drawing import FARTHEST, Drawing

REQUIRED, OPTIONAL = ("xy", "stroke_offsets", "sample_offsets"), ("labels", "writers")


def read_arrays(arrays: dict[str, Array]) -> list[Drawing]:
    """Samples without points are passed over."""
    points = arrays["xy"]
    if points.ndim != 2 or points.shape[1] != 2 or points.dtype.kind not in "uif":
        raise ValueError(f"its xy should be numbers of shape (points, 2), not {points.shape}")
    points = points.astype(float)
    if not (np.abs(points) < FARTHEST).all():
        raise ValueError("its xy holds values that are not finite")
    strokes = [points[a:b] for a, b in _spans(arrays, "stroke_offsets", len(points))]
    spans = _spans(arrays, "sample_offsets", len(strokes))
    about = [as_text(arrays[x]).tolist() if x in arrays else [""] * len(spans) for x in OPTIONAL]
    if any(len(values) != len(spans) for values in about):
        raise ValueError(f"it has {len(spans)} samples, but not as many labels or writers")
    samples = (tuple(x for x in strokes[a:b] if len(x)) for a, b in spans)
    drawings = [Drawing(*sample) for sample in zip(samples, *about, strict=True) if sample[0]]
    if not drawings:
        raise ValueError("it has no sample with points")
    return drawings


def _spans(arrays: dict[str, Array], name: str, count: int) -> list[tuple[int, int]]:
    offsets = arrays[name]
    spans = list(pairwise(offsets.tolist())) if offsets.ndim == 1 else []
    if offsets.dtype.kind not in "ui" or not all(0 <= a <= b <= count for a, b in spans):
        raise ValueError(f"its {name} should be whole numbers that rise from 0 to {count}")
    return spans

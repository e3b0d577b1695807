"""The one array type that signatures use, and a quick quantile. Docstrings give the shapes."""

from collections.abc import Sequence
from typing import Any

import numpy as np

Array = np.ndarray[Any, np.dtype[Any]]


def quantile(values: Array | Sequence[float], share: float) -> float:
    """Return the one of the `values` below which this `share` (0 to 1) of them lie.

    It does not interpolate, and is far quicker than numpy's, which also imports masked arrays.
    """
    flat = np.ravel(values)
    rank = round(share * (len(flat) - 1))
    return float(np.partition(flat, rank)[rank])

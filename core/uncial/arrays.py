"""Arrays. Signatures use one type for all; docstrings give shapes."""

from collections.abc import Sequence
from typing import Any

import numpy as np

Array = np.ndarray[Any, np.dtype[Any]]


def quantile(values: Array | Sequence[float], share: float) -> float:
    """The value that so large a share of the others lie below. Far quicker than numpy's, which
    interpolates and imports masked arrays."""
    flat = np.ravel(values)
    rank = round(share * (len(flat) - 1))
    return float(np.partition(flat, rank)[rank])

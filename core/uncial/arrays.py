"""The array type used in signatures; docstrings give shapes."""

from typing import Any

import numpy as np

Array = np.ndarray[Any, np.dtype[Any]]

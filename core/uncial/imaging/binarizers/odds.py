"""The log odds of ink, packed into a byte a pixel."""

import numpy as np

from uncial.arrays import Array

EVEN, STEPS = 127.5, 12


def packed(log_odds: Array) -> Array:
    return np.clip(log_odds * STEPS + (EVEN + 0.5), 0, 255).astype(np.uint8)


def unpacked(odds: Array) -> Array:
    return (odds.astype(np.float32) - EVEN) / STEPS

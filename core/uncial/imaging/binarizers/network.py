"""A small U-Net that gives each pixel's odds of being ink. It runs on numpy alone."""

import numpy as np

import uncial_resources
from uncial.arrays import Array
from uncial.cores import scoring_threads
from uncial.networks.network import load_network

WEIGHTS = uncial_resources.MODELS / "binarizer.npz"
# Sides must be multiples of this.
GRAIN = 16


def log_odds(planes: Array) -> Array:
    """float32 (height, width), from the planes of a `Relief`."""
    height, width = planes.shape[:2]
    x = np.pad(planes, ((0, -height % GRAIN), (0, -width % GRAIN), (0, 0)), "symmetric")
    return load_network(WEIGHTS)(x[None], scoring_threads())[0, :height, :width, 0]

import numpy as np
import pytest

from uncial.imaging.ink import resized


@pytest.mark.parametrize("shape", [(3001, 3000), (3000, 3001), (301, 301)])
def test_nothing_moves_when_an_image_of_odd_size_is_made_smaller(shape):
    image = np.zeros(shape, np.float32)
    image[-41:-20, -41:-20] = 1
    small = resized(image, 0.3)
    for axis, size in enumerate(shape):
        ink = small.sum(axis=1 - axis)
        centre = np.average(np.arange(len(ink)) + 0.5, weights=ink) * size / len(ink)
        assert centre == pytest.approx(size - 30.5, abs=0.15)

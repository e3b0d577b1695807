import numpy as np
import pytest
from scipy import ndimage

from uncial.networks import convolve


@pytest.mark.parametrize(
    ("shape", "side", "stride"), [((1, 90, 70), 3, 2), ((1, 5, 2000), 3, 1), ((40, 9, 12), 5, 2)]
)
def test_a_convolution_is_a_correlation_in_bands_of_any_kind(shape, side, stride):
    random = np.random.default_rng(0)
    images, kernel = random.random((*shape, 2), "f4"), random.random((side, side, 2, 3), "f4")
    result = convolve(images, kernel, stride)
    for out in range(3):
        planes = ((images[..., i], kernel[None, ..., i, out]) for i in (0, 1))
        sums = sum(ndimage.correlate(*pair, mode="constant") for pair in planes)
        assert np.allclose(result[..., out], sums[:, ::stride, ::stride])

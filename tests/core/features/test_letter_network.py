import numpy as np

from uncial.features.network import CHANNELS, STRIDE, LetterNetwork


def test_features_move_with_the_ink_and_hardly_depend_on_the_other_strips():
    random, network = np.random.default_rng(0), LetterNetwork.shipped()
    ink, other = (random.random((80, length), np.float32) ** 4 for length in (301, 150))
    (alone,), (_, together) = network([ink]), network([other, np.pad(ink, ((0, 0), (STRIDE, 0)))])
    assert alone.shape == (76, 2 * CHANNELS) and alone.std() > 0.1
    assert np.allclose(alone[12:], together[13:], atol=1e-3)

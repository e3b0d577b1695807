import numpy as np

from uncial.features.network import STRIDE, WEIGHTS, along_strips
from uncial.networks.network import load_network


def test_features_move_with_the_ink_and_hardly_depend_on_the_other_strips():
    random, network = np.random.default_rng(0), load_network(WEIGHTS)
    ink, other = (random.random((80, length), np.float32) ** 4 for length in (301, 150))
    (alone,) = along_strips(network, [ink])
    _, together = along_strips(network, [other, np.pad(ink, ((0, 0), (STRIDE, 0)))])
    assert len(alone) == 76 and alone.std() > 0.1
    assert np.allclose(alone[12:], together[13:], atol=1e-3)

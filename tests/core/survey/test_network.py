import numpy as np
import pytest

from uncial.survey.network import ImageClassifier, train_classifier


def bars(count, seed, width=24):
    """Upright bars are of kind 0 and level ones of kind 1."""
    random = np.random.default_rng(seed)
    images = random.uniform(0, 0.2, (count, 16, width)).astype(np.float32)
    kinds = np.arange(count) % 2
    for image, kind in zip(images, kinds, strict=True):
        (image if kind else image.T)[random.integers(2, 14)] = 1
    return images, kinds


@pytest.fixture(scope="module")
def network():
    return train_classifier(*bars(128, 0), epochs=20, seed=0)


def test_it_learns_and_takes_any_width(network):
    images, kinds = bars(40, 1, width=31)
    assert (network.probabilities(images).argmax(axis=1) == kinds).mean() > 0.9
    assert network.probabilities(np.zeros((0, 16, 24))).shape == (0, 2)
    assert network.probabilities(np.zeros((1, 1, 1))).sum() == pytest.approx(1)


def test_it_survives_being_plain_arrays(network):
    images, _ = bars(4, 2)
    header = {"version": 2, "network": network.network.description()}
    again = ImageClassifier.from_file(header, network.network.arrays("cnn."), "cnn.")
    assert np.array_equal(again.probabilities(images), network.probabilities(images))


def test_the_seed_decides_the_network():

    def noisy(batch, random):
        return batch + random.uniform(0, 0.1, batch.shape)

    first, again, other = (
        train_classifier(*bars(16, 0), epochs=1, seed=seed, augment=noisy) for seed in (1, 1, 2)
    )
    images, _ = bars(4, 2)
    assert np.array_equal(first.probabilities(images), again.probabilities(images))
    assert not np.array_equal(first.probabilities(images), other.probabilities(images))

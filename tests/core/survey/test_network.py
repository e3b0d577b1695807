import numpy as np
import pytest

from uncial.errors import UncialError
from uncial.survey import network_training
from uncial.survey.network import ConvolutionalNetwork
from uncial.survey.network_training import train_network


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
    pytest.importorskip("torch")
    return train_network(*bars(128, 0), epochs=20, seed=0)


def test_it_learns_and_takes_any_width(network):
    images, kinds = bars(40, 1, width=31)
    assert (network.probabilities(images).argmax(axis=1) == kinds).mean() > 0.9
    assert network.probabilities(np.zeros((0, 16, 24))).shape == (0, 2)
    assert network.probabilities(np.zeros((1, 1, 1))).sum() == pytest.approx(1)


def test_it_survives_being_plain_arrays(network):
    images, _ = bars(4, 2)
    again = ConvolutionalNetwork.from_arrays(network.arrays("cnn."), "cnn.")
    assert np.array_equal(again.probabilities(images), network.probabilities(images))


def test_numpy_gives_what_pytorch_gives():
    torch = pytest.importorskip("torch")
    torch.manual_seed(0)
    layers = network_training._layers((4, 6, 8, 10), 3)
    for layer in layers:
        if isinstance(layer, torch.nn.BatchNorm2d):
            torch.nn.init.normal_(layer.weight, std=2)
            torch.nn.init.normal_(layer.running_mean, std=0.1)
    images, _ = bars(5, 3, width=37)
    wanted = layers.eval()(torch.from_numpy(images)[:, None]).softmax(1).detach().numpy()
    assert np.allclose(network_training._as_arrays(layers).probabilities(images), wanted, atol=1e-5)


def test_the_seed_decides_the_network():
    pytest.importorskip("torch")

    def noisy(batch, random):
        return batch + random.uniform(0, 0.1, batch.shape)

    first, again, other = (
        train_network(*bars(16, 0), epochs=1, seed=seed, augment=noisy) for seed in (1, 1, 2)
    )
    assert np.array_equal(first.weights, again.weights)
    assert not np.array_equal(first.weights, other.weights)


def test_without_pytorch_training_names_the_extra(monkeypatch):
    monkeypatch.setattr(network_training, "find_spec", lambda name: None)
    with pytest.raises(UncialError, match="deep extra"):
        train_network(*bars(4, 0), epochs=1, seed=0)

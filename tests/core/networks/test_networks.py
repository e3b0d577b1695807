import json
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from scipy import ndimage

from uncial.errors import FileError
from uncial.features.network import letter_network
from uncial.networks import training
from uncial.networks.building import Builder, unet
from uncial.networks.convolution import convolve
from uncial.networks.gradients import gradients
from uncial.networks.losses import binary_cross_entropy, cross_entropy, huber
from uncial.networks.network import Network, load_network, network_to_bytes
from uncial.networks.operations import ADD, CONVOLVE, RESHAPINGS
from uncial.networks.training import Recipe, Trainer


def classifier():
    builder = Builder(1)
    builder.convolve(3, (5, 5), (2, 2))
    builder.reshape("pool")
    builder.convolve(4)
    builder.reshape("mean")
    builder.convolve(2, (1, 1), rectified=False)
    return builder.network()


SHAPES = {
    "letters": (letter_network((2, 3, 3, 2), 4, (1, 2, 3), "abc"), (2, 48, 24, 1)),
    "unet": (unet(2, ([3], [2, 4], [4]), ([3], [8])), (2, 16, 8, 2)),
    "classifier": (classifier(), (3, 14, 19, 1)),
}


def squares(results):
    return float((results**2).sum()), 2 * results


def slope(function, array, direction):
    values = []
    for step in 1e-6, -1e-6:
        array += step * direction
        values.append(function())
        array -= step * direction
    return (values[0] - values[1]) / 2e-6


def batches(shape, seed):
    random = np.random.default_rng(seed)
    while True:
        yield random.random(shape, np.float32), squares


@pytest.mark.parametrize(
    ("shape", "side", "stride", "dilation"),
    [((1, 190, 170), 3, 2, 1), ((1, 2, 30_000), 3, 1, 2), ((200, 9, 12), 5, 2, 1)],
)
def test_a_convolution_is_a_correlation_in_bands_of_any_kind(shape, side, stride, dilation):
    random = np.random.default_rng(0)
    images, kernel = random.random((*shape, 4), "f4"), random.random((side, side, 4, 3), "f4")
    result = convolve(images, kernel, (stride, stride), dilation, np.arange(3.0, dtype="f4"))
    spread = np.zeros((side, (side - 1) * dilation + 1, 4, 3), "f4")
    spread[:, ::dilation] = kernel
    for out in range(3):
        planes = ((images[..., i], spread[None, ..., i, out]) for i in range(4))
        sums = sum(ndimage.correlate(*pair, mode="constant") for pair in planes)
        assert np.allclose(result[..., out], sums[:, ::stride, ::stride] + out)


def test_the_shapes_here_have_every_kind_of_operation():
    kinds = {x.kind for network, _ in SHAPES.values() for x in network.operations}
    assert kinds == {CONVOLVE, ADD, *RESHAPINGS}


@pytest.mark.parametrize("is_normalised", [False, True])
@pytest.mark.parametrize("name", SHAPES)
def test_gradients_are_the_slopes_of_the_loss(name, is_normalised):
    (network, shape), random = SHAPES[name], np.random.default_rng(0)
    weights = {k: x + random.normal(0.05, 0.2, x.shape) for k, x in network.weights.items()}
    network, images = replace(network, weights=weights), random.random(shape)
    hidden = [x.name for x in network.convolutions if x.rectified and is_normalised]
    gains = {f"{x}.gain": random.uniform(0.5, 2, len(weights[f"{x}.bias"])) for x in hidden}
    found = gradients(network, images, squares, gains)
    assert found.of.keys() == (weights | gains).keys()
    for key, array in (weights | gains).items():
        direction = random.normal(size=array.shape)
        wanted = slope(lambda: gradients(network, images, squares, gains).loss, array, direction)
        assert wanted and (found.of[key] * direction).sum() == pytest.approx(wanted, rel=1e-4)


@pytest.mark.parametrize(
    "loss", [cross_entropy, partial(binary_cross_entropy, weights=0.3), partial(huber, weights=2)]
)
def test_each_loss_gives_its_own_gradient(loss):
    random = np.random.default_rng(0)
    values, wanted, direction = random.normal(size=(9, 4)), *random.random((2, 9, 4))
    found = (loss(values, wanted)[1] * direction).sum()
    assert found == pytest.approx(slope(lambda: loss(values, wanted)[0], values, direction))


@pytest.mark.parametrize("name", SHAPES)
def test_a_trained_network_runs_as_it_did_in_training(name):
    network, shape = SHAPES[name]
    images, seen = next(batches(shape, 0))[0], []

    def watched(results):
        seen.append(results)
        return squares(results)

    trained = Trainer(network, Recipe(1, rate=0)).train([iter([(images, watched)])])
    assert np.allclose(trained(images), seen[0], atol=0.02) and seen[0].std() > 0.03
    assert np.array_equal(trained(images, threads=2), trained(images))


def test_frozen_layers_stay_and_the_rest_learn():
    network, shape = SHAPES["letters"]
    trainer = Trainer(network, Recipe(40, 0.05, normalised=False, frozen=["layer0", "layer1"]))
    tuned, before = trainer.train([batches(shape, 0)]), network.rounded()
    still = {k for k, x in tuned.weights.items() if np.array_equal(x, before.weights[k])}
    assert still == {f"layer{at}.{x}" for at in (0, 1) for x in ("kernel", "bias")}
    assert trainer.losses[-1] < 0.5 * trainer.losses[0]


def test_neither_an_interruption_nor_the_number_of_cores_changes_the_result(monkeypatch):
    (network, shape), recipe = SHAPES["unet"], Recipe(6)
    whole = Trainer(network, recipe).train([batches(shape, 0), batches(shape, 1)])
    monkeypatch.setattr(training, "core_count", lambda: 1)
    first, second = Trainer(network, recipe), Trainer(network, recipe)
    first.train(sources := [batches(shape, 0), batches(shape, 1)], until=2)
    second.resume(first.state())
    resumed = second.train(sources)
    assert all(np.array_equal(x, resumed.weights[name]) for name, x in whole.weights.items())
    assert not np.array_equal(
        whole.weights["layer0.kernel"], first.network().weights["layer0.kernel"]
    )


@pytest.mark.parametrize("name", SHAPES)
def test_a_file_keeps_the_shape_with_the_weights(name, tmp_path):
    network, shape = SHAPES[name]
    network = replace(network, provenance={"learned from": "Σιναϊτικός"})
    (path := tmp_path / "n.npz").write_bytes(network_to_bytes(network))
    again, images = load_network(path), next(batches(shape, 0))[0]
    assert again.description() == network.description()
    assert np.array_equal(again(images), network(images))


def test_an_unknown_operation_is_refused_by_name(tmp_path):
    network, _ = SHAPES["classifier"]
    text = json.dumps(network.description()).replace('"kind": "pool"', '"kind": "attend"')
    description = np.frombuffer(text.encode(), np.uint8)
    np.savez(tmp_path / "n.npz", description=description, **network.arrays("weights."))
    with pytest.raises(FileError, match=r"n\.npz.*does not know: 'attend'"):
        load_network(tmp_path / "n.npz")


def test_no_weight_is_ever_ignored():
    network, _ = SHAPES["classifier"]
    with pytest.raises(ValueError, match="not those of the operations"):
        Network(network.operations[:-1], network.weights)

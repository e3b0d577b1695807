"""The gradient of a loss with respect to a network's weights, by backpropagation."""

from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.networks.convolution import convolve, image_gradient, kernel_gradient
from uncial.networks.network import Network
from uncial.networks.operations import ADD, CONVOLVE, INPUT, RESHAPINGS, Operation

# From a network's result to the loss, and the loss's gradient with respect to that result.
Loss = Callable[[Array], tuple[float, Array]]
LEAST_VARIANCE = 1e-5


class Gradients(NamedTuple):
    """`of` has one for each weight that is learned, and for each gain as NAME.gain. `moments` has
    the batch's mean and variance, (2, channels), at each layer that is normalised."""

    loss: float
    of: dict[str, Array]
    moments: dict[str, Array]


def gradients(
    network: Network,
    images: Array,
    loss: Loss,
    gains: Mapping[str, Array],
    frozen: Collection[str] = (),
) -> Gradients:
    """Run a batch forward and back.

    Args:
        network: It is not changed.
        images: (n, height, width, channels)
        loss: Of the last operation's result.
        gains: NAME.gain for each convolution whose result is standardised over the batch (Ioffe and
            Szegedy, 2015), multiplied by that gain, and only then given its bias.
        frozen: The convolutions that do not learn.
    """
    weights, moments, standard = network.weights, dict[str, Array](), dict[str, Array]()

    def convolver(operation: Operation, given: Array) -> Array:
        name = operation.name
        if f"{name}.gain" not in gains:
            return network.convolved(operation, given)
        raw = convolve(given, weights[f"{name}.kernel"], operation.stride, operation.dilation)
        moments[name], standard[name] = _standardise(raw), raw
        result = _by_channel(np.multiply, raw, gains[f"{name}.gain"])
        _by_channel(np.add, result, weights[f"{name}.bias"], result)
        return np.maximum(result, 0, out=result) if operation.rectified else result

    values = network.run(images, [INPUT, *(x.name for x in network.operations)], convolver)
    learning: set[str] = set()
    for x in network.operations:
        if (x.kind == CONVOLVE and x.name not in frozen) or learning.intersection(x.inputs):
            learning.add(x.name)
    last = network.operations[-1].name
    value, gradient = loss(values[last])
    flowing, found = {last: gradient.astype(images.dtype, copy=False)}, dict[str, Array]()
    for x in reversed(network.operations):
        if x.name not in flowing:
            continue
        gradient, given = np.ascontiguousarray(flowing.pop(x.name)), values[x.inputs[0]]
        if x.kind == CONVOLVE:
            kernel = weights[f"{x.name}.kernel"]
            if x.rectified:
                gradient = gradient * (values[x.name] > 0)
            own = {"bias": _sums(gradient)}
            if x.name in standard:
                own["gain"] = _sums(gradient * standard[x.name])
                scale = gains[f"{x.name}.gain"] / np.sqrt(moments[x.name][1] + LEAST_VARIANCE)
                gradient = _through_standardising(gradient, standard[x.name], own, scale)
            if x.name not in frozen:
                own["kernel"] = kernel_gradient(given, kernel.shape, gradient, x.stride, x.dilation)
                found |= {f"{x.name}.{part}": array for part, array in own.items()}
            if x.inputs[0] in learning:
                gradient = image_gradient(given.shape, kernel, gradient, x.stride, x.dilation)
        elif x.kind != ADD:
            gradient = RESHAPINGS[x.kind].backward(given, gradient)
        for name in filter(learning.__contains__, x.inputs):
            flowing[name] = flowing[name] + gradient if name in flowing else gradient
    return Gradients(value, found, moments)


def _sums(images: Array) -> Array:
    """Per channel."""
    rows = images.reshape(-1, images.shape[3])
    return np.ones(len(rows), rows.dtype) @ rows


def _by_channel(function: np.ufunc, x: Array, values: Array, out: Array | None = None) -> Array:
    """Broadcasting along a short last axis is several times slower than along whole rows."""
    shape = -1, x.shape[2] * x.shape[3]
    into = None if out is None else out.reshape(shape)
    return function(x.reshape(shape), np.tile(values, x.shape[2]), out=into).reshape(x.shape)


def _standardise(images: Array) -> Array:
    """In place. Gives the mean and the variance that each channel had."""
    count = images.size // images.shape[3]
    mean = _sums(images) / count
    _by_channel(np.subtract, images, mean, images)
    variance = _sums(images * images) / count
    _by_channel(np.multiply, images, 1 / np.sqrt(variance + LEAST_VARIANCE), images)
    return np.array([mean, variance])


def _through_standardising(
    gradient: Array, standard: Array, sums: Mapping[str, Array], scale: Array
) -> Array:
    """`standard` is overwritten."""
    count = gradient.size // gradient.shape[3]
    result = _by_channel(np.multiply, standard, -sums["gain"] / count, standard)
    result += gradient
    _by_channel(np.subtract, result, sums["bias"] / count, result)
    return _by_channel(np.multiply, result, scale, result)

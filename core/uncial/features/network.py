"""Learned features: a convolutional network that slides along a strip. It learned to find and name
the letters of many scribes; packaging/build_letters.py makes the shipped one."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

import uncial_resources
from uncial.arrays import Array
from uncial.features.windows import BAND
from uncial.networks.building import Builder
from uncial.networks.network import Network

WEIGHTS = uncial_resources.MODELS / "letters.npz"
# There are features at every so many columns of a strip.
STRIDE = 4
# The operations that give the features. The first still knows the shape, and the second little but
# the letter. HEAD names the letters, and serves only in training.
EARLY, LAST, HEAD = "early", "last", "head"
# The name of the head's output for a place between letters.
NO_LETTER = "no letter"
_STRIDES = (1, 1), (2, 2), (1, 1), (2, 1)


def letter_network(
    planes: Sequence[int], channels: int, dilations: Sequence[int], outputs: Sequence[str] = ()
) -> Network:
    """A new one, with random weights.

    Args:
        planes: The channels of four 3 × 3 convolutions, which leave six rows.
        channels: Those of the layers that follow, once the rows have become one.
        dilations: For each of these layers, how far to either side of a column it looks.
        outputs: The names of the head's channels. With none there is no head.
    """
    builder = Builder(1)
    builder.reshape("fold", 4)
    for count, stride in zip(planes, _STRIDES, strict=True):
        builder.convolve(count, stride=stride)
    builder.reshape("stack", 6)
    builder.convolve(channels, (1, 3), dilation=dilations[0], name=EARLY)
    for number, dilation in enumerate(dilations[1:], 2):
        before = builder.last
        builder.convolve(channels, (1, 3), dilation=dilation)
        builder.add(before, LAST if number == len(dilations) else "")
    if outputs:
        builder.convolve(len(outputs), (1, 1), rectified=False, name=HEAD)
    return replace(builder.network(), outputs=tuple(outputs))


def network_of_format_2(arrays: Mapping[str, Array]) -> Network:
    """Rebuild the letter network from the `arrays` of a model of format 2, which numbered the
    weights and had only one shape."""
    network = letter_network((16, 40, 40, 56), 144, (1, 1, 2, 3))
    weights = {
        f"{layer.name}.{part}": arrays[f"{stored}{number}"].astype(np.float32)
        for number, layer in enumerate(network.convolutions)
        for part, stored in (("kernel", "weight"), ("bias", "bias"))
    }
    # Its head, which was never run, was saved with the other layers.
    if len(arrays) not in (len(weights), len(weights) + 2):
        raise ValueError("the weights are not those of the operations")
    return replace(network, weights=weights)


def images_of(bands: Array) -> Array:
    """Turn `bands`, the middle rows of strips, (n, 48, length), into input, (n, 48, length, 1)."""
    # The root lets hairlines, which tell Α from Λ, count beside the heavy strokes.
    return (2 * np.sqrt(bands + np.float32(0.0625)) - np.float32(0.5))[..., None]


def reach_of(network: Network) -> int:
    """Count the positions to either side that bear on a letter `network`'s result at one."""
    return 3 + sum(x.dilation for x in network.convolutions[len(_STRIDES) :] if x.name != HEAD)


def along_strips(
    network: Network,
    inks: Sequence[Array],
    names: Sequence[str] = (EARLY, LAST),
    rows: slice = BAND,
) -> list[Array]:
    """Run a network along several strips at once.

    Args:
        network: One of the shape of `letter_network`.
        inks: Each strip's ink, (STRIP_HEIGHT, length).
        names: The operations whose results are wanted.
        rows: The 48 rows of a strip that the network sees.

    Returns:
        For each strip, those results side by side: (length / STRIDE, channels).
    """
    # The strips are joined, with as many blank columns between them as the network sees across.
    apart = reach_of(network)
    counts = [-(-ink.shape[1] // STRIDE) for ink in inks]
    starts = np.cumsum([0, *(count + apart for count in counts)]).tolist()
    band = np.zeros((1, rows.stop - rows.start, starts[-1] * STRIDE), np.float32)
    for ink, start in zip(inks, starts, strict=False):
        band[0, :, start * STRIDE :][:, : ink.shape[1]] = ink[rows]
    results = np.hstack([x[0, 0] for x in network.results(images_of(band), names)])
    return [results[start : start + n] for start, n in zip(starts, counts, strict=False)]

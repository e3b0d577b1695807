"""The directions of a letter's edges and strokes, pooled on a grid. Each description is scaled to
unit length, and the middle counts for more than the rim, where neighbours intrude."""

from typing import Self

import numpy as np
from sklearn.cluster import MiniBatchKMeans
from sklearn.utils import check_random_state

from uncial.arrays import Array
from uncial.features.base import ImageTransformer, checked_images
from uncial.features.windows import split_by_direction

# Standard deviations: of a cell's reach, in cells, and of the weight of cells, in half frames.
REACH, FOCUS = 0.55, 0.8
ORIENTATIONS = 6
PATCH_CELLS, PATTERN_CELLS = 14, 4
PATCHES_TO_LEARN, IMAGES_TO_LEARN = 8000, 400
# How sharply a patch's likeness to a pattern falls with the angle between them.
SELECTIVITY = 4.0


def _pooling(length: int, cells: int, reach: float = REACH) -> Array:
    """(cells, length): Gaussian weights."""
    places = (np.arange(length) + 0.5) * cells / length - 0.5
    weights = np.exp(-0.5 * ((places - np.arange(cells)[:, None]) / reach) ** 2) + 1e-9
    return (weights / weights.sum(axis=1, keepdims=True)).astype(np.float32)


def _pooled(planes: Array, cells: int) -> Array:
    rows, columns = (_pooling(length, cells) for length in planes.shape[-2:])
    return rows @ (planes.reshape(-1, planes.shape[-1]) @ columns.T).reshape(*planes.shape[:-1], -1)


def _smoothed(images: Array, sigma: float) -> Array:
    """With a rim of one pixel more, for taking differences."""
    rows, columns = (
        np.pad(_pooling(length, length, sigma), ((1, 1), (0, 0)), mode="edge")
        for length in images.shape[1:]
    )
    return rows @ images @ columns.T


def _focus(cells: int) -> Array:
    weights = np.exp(-0.5 * (np.linspace(-1, 1, cells) / FOCUS) ** 2).astype(np.float32)
    return np.outer(weights, weights)


def _unit(features: Array) -> Array:
    flat = features.reshape(len(features), -1)
    return flat / np.sqrt(np.einsum("ij,ij->i", flat, flat) + np.float32(1e-3))[:, None]


def _directions(images: Array, sigma: float, cells: int) -> Array:
    """The root of the strength of eight gradient directions: (n, 8, cells, cells)."""
    soft = _smoothed(images, sigma)
    dx, dy = soft[:, 1:-1, 2:] - soft[:, 1:-1, :-2], soft[:, 2:, 1:-1] - soft[:, :-2, 1:-1]
    signed = split_by_direction(dx, dy)
    positive = _pooled(np.maximum(signed, 0), cells)
    both = np.concatenate([positive, positive - _pooled(signed, cells)])
    return np.sqrt(both.clip(min=0)).transpose(1, 0, 2, 3)


class GradientDirections(ImageTransformer):
    """Eight directions on a grid of `cells` a side, after smoothing by `sigma` pixels."""

    def __init__(self, cells: int = 8, sigma: float = 1.0) -> None:
        self.cells = cells
        self.sigma = sigma

    def _describe(self, images: Array) -> Array:
        return _unit(_directions(images, self.sigma, self.cells) * _focus(self.cells))


class Ridges(ImageTransformer):
    """How clearly a stroke, rather than a blot or an edge, runs in each of six orientations: the
    ink curves down more across it than along it."""

    def __init__(self, cells: int = 8, sigma: float = 1.3) -> None:
        self.cells = cells
        self.sigma = sigma

    def _describe(self, images: Array) -> Array:
        soft = _smoothed(images, self.sigma)
        twice = 2 * soft[:, 1:-1, 1:-1]
        xx = soft[:, 1:-1, 2:] + soft[:, 1:-1, :-2] - twice
        yy = soft[:, 2:, 1:-1] + soft[:, :-2, 1:-1] - twice
        xy = (soft[:, 2:, 2:] + soft[:, :-2, :-2] - soft[:, 2:, :-2] - soft[:, :-2, 2:]) / 4
        fall, lean, planes = -(xx + yy) / 2, (xx - yy) / 2, []
        for doubled in np.arange(ORIENTATIONS, dtype=np.float32) * (2 * np.pi / ORIENTATIONS):
            across = -(lean * np.cos(doubled) + xy * np.sin(doubled))
            planes.append(_pooled(np.minimum(fall + across, 2 * across).clip(min=0), self.cells))
        return _unit(np.sqrt(np.stack(planes, axis=1)) * _focus(self.cells))


class StrokePatterns(ImageTransformer):
    """Where the letter has each of `count` small patterns of directions, such as a bend, a fork or
    an end. k-means finds them among patches of the training letters.

    After `fit`: `patterns_`, (count, 72), and `mixing_`, which undoes their overlap.
    """

    def __init__(self, count: int = 96, random_state: int | None = 0) -> None:
        self.count = count
        self.random_state = random_state

    def fit(self, X: Array, y: Array | None = None) -> Self:
        images, random = checked_images(self, X, reset=True), check_random_state(self.random_state)
        self.image_shape_ = images.shape[1:]
        patches, strengths = _patches(
            images[:: len(images) // IMAGES_TO_LEARN + 1].astype(np.float32)
        )
        odds = strengths.ravel().astype(float)
        chosen = random.choice(len(odds), min(PATCHES_TO_LEARN, len(odds)), p=odds / odds.sum())
        means = MiniBatchKMeans(min(self.count, len(chosen)), n_init=1, random_state=random)
        self.patterns_ = _unit(means.fit(patches[chosen]).cluster_centers_)
        values, vectors = np.linalg.eigh(self._likeness(self.patterns_))
        self.mixing_ = vectors / np.sqrt(np.abs(values) + 0.01) @ vectors.T
        return self

    def _likeness(self, patches: Array) -> Array:
        likeness = patches @ (SELECTIVITY * self.patterns_.T)
        likeness -= SELECTIVITY
        return np.exp(likeness, out=likeness)

    def _describe(self, images: Array) -> Array:
        patches, strengths = _patches(images)
        one_way = _pooling(PATCH_CELLS, PATTERN_CELLS)
        pooling = np.kron(one_way, one_way) * _focus(PATTERN_CELLS).reshape(-1, 1)
        likeness = self._likeness(patches).reshape(len(images), PATCH_CELLS**2, -1)
        return _unit((pooling * strengths.reshape(len(images), 1, -1)) @ likeness @ self.mixing_)


def _patches(images: Array) -> tuple[Array, Array]:
    """The directions in every 3 × 3 block of cells, at unit length, and their former lengths."""
    cells = _directions(images, 1.0, PATCH_CELLS).transpose(0, 2, 3, 1)
    padded = np.pad(cells, ((0, 0), (1, 1), (1, 1), (0, 0)))
    blocks = np.lib.stride_tricks.sliding_window_view(padded, (3, 3, 8), axis=(1, 2, 3))
    flat = np.array(blocks).reshape(-1, 72)
    lengths = np.sqrt(np.einsum("ij,ij->i", flat, flat))[:, None] + np.float32(1e-3)
    flat /= lengths
    return flat, lengths

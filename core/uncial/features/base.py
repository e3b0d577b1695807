"""What all transformers of letter images share, and `Combined`, which runs several side by side.

A letter image holds ink from 0 (parchment) to about 1. Ink that is known to belong to a
neighbouring letter is negative, until a frame drops it or takes it in.
"""

from collections.abc import Sequence
from typing import Self

import numpy as np
from sklearn.base import BaseEstimator, TransformerMixin, clone
from sklearn.utils.validation import check_array, check_is_fitted, validate_data

from uncial.arrays import Array

FLOATS = (np.float64, np.float32)
INKED = 0.4
IMAGES_AT_ONCE = 64


def checked_images(estimator: BaseEstimator, X: Array, reset: bool) -> Array:
    """Validate `X` for an `estimator`, and return it as (n, height, width).

    Input of shape (n, features) counts as images one pixel high. With `reset`, as in `fit`, the
    number of features is recorded; otherwise it is checked.
    """
    images = check_array(X, dtype=FLOATS, allow_nd=True)
    validate_data(estimator, images.reshape(len(images), -1), dtype=FLOATS, reset=reset)
    return images[:, None] if images.ndim == 2 else images


class ImageTransformer(TransformerMixin, BaseEstimator):
    """Describes each image on its own. Input is (n, height, width), and output (n, features)."""

    def fit(self, X: Array, y: Array | None = None) -> Self:
        self.image_shape_ = checked_images(self, X, reset=True).shape[1:]
        return self

    def transform(self, X: Array) -> Array:
        check_is_fitted(self)
        images = checked_images(self, X, reset=False)
        parts = [
            self._describe(images[at : at + IMAGES_AT_ONCE].astype(np.float32, order="C"))
            for at in range(0, len(images), IMAGES_AT_ONCE)
        ]
        return np.concatenate(parts, dtype=images.dtype).reshape(len(images), -1)

    def _describe(self, images: Array) -> Array:
        raise NotImplementedError


def cell_weights(length: int, cells: int) -> Array:
    """(cells, length): each pixel's share in the mean of each of so many equal cells."""
    edges, pixels = np.linspace(0, length, cells + 1)[:, None], np.arange(length)
    overlap = (np.minimum(edges[1:], pixels + 1) - np.maximum(edges[:-1], pixels)).clip(min=0)
    return (overlap * cells / length).astype(np.float32)


def cell_means(images: Array, cells: int) -> Array:
    """Average the last two axes of `images` over a square grid of so many `cells` a side."""
    height, width = images.shape[-2:]
    return cell_weights(height, cells) @ images @ cell_weights(width, cells).T


class Combined(TransformerMixin, BaseEstimator):
    """The outputs of `parts`, each scaled to the same total variance so that none drowns the
    others; a part with very few numbers gets less. After `fit`: `parts_` and `scales_`."""

    def __init__(self, parts: Sequence[BaseEstimator] = ()) -> None:
        self.parts = parts

    def fit(self, X: Array, y: Array | None = None) -> Self:
        self.fit_transform(X)
        return self

    def fit_transform(self, X: Array, y: Array | None = None) -> Array:
        images = checked_images(self, X, reset=True)
        self.parts_ = [clone(part).fit(images) for part in self.parts]
        blocks = [part.transform(images) for part in self.parts_]
        self.scales_ = np.array(
            [np.sqrt(min(1, x.shape[1] / 16) / (x.var(axis=0).sum() or 1)) for x in blocks]
        )
        return self._joined(blocks)

    def transform(self, X: Array) -> Array:
        check_is_fitted(self)
        images = checked_images(self, X, reset=False)
        return self._joined([part.transform(images) for part in self.parts_])

    def _joined(self, blocks: list[Array]) -> Array:
        return np.hstack(
            [x * scale for x, scale in zip(blocks, self.scales_.tolist(), strict=True)]
        )

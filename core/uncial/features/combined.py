"""Several kinds of feature side by side."""

from collections.abc import Sequence
from typing import Self

import numpy as np
from sklearn.base import BaseEstimator, TransformerMixin, clone
from sklearn.utils.validation import check_is_fitted

from uncial.arrays import Array
from uncial.features.base import checked_images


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

"""The one- and two-dimensional singular value decompositions of a set of images.

Kajenski, "Handwritten Character Recognition in Ancient Manuscripts", 2012, compares the two on
Codex Sinaiticus. They come from:

- Turk and Pentland, "Face recognition using eigenfaces", 1991.
- Ding and Ye, "Two-dimensional singular value decomposition (2DSVD) for 2D maps and images", 2005.
"""

from typing import Self

import numpy as np
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_array, check_is_fitted, validate_data

from uncial.arrays import Array
from uncial.features.base import FLOATS, checked_images


def _signed(vectors: Array) -> Array:
    """Each row's largest entry is made positive, whatever the algebra library chose."""
    largest = vectors[np.arange(len(vectors)), np.abs(vectors).argmax(axis=1)]
    return vectors * np.sign(largest)[:, None]


def _leading_eigenvectors(scatter: Array, count: int) -> tuple[Array, Array]:
    """Eigenvalues, largest first, and the first `count` eigenvectors as rows."""
    values, vectors = np.linalg.eigh(scatter.astype(np.float64))
    return np.maximum(values[::-1], 0), _signed(vectors[:, ::-1][:, :count].T)


def _require_rank(name: str, rank: int) -> None:
    if rank < 1:
        raise ValueError(f"{name} must be at least 1, not {rank}")


class SVD1D(TransformerMixin, BaseEstimator):
    """Eigen-images: project centred, flattened images on their `rank` leading singular vectors.

    Input is (n, features) or (n, height, width). After `fit`: `mean_` (features,),
    `components_` (rank, features) and `singular_values_`, the whole spectrum. A rank beyond
    what the data has is reduced to it. With `whitening`, `transform` divides each coefficient by
    that power of its singular value, so that fine details count too.
    """

    def __init__(self, rank: int = 25, whitening: float = 0.0) -> None:
        self.rank = rank
        self.whitening = whitening

    def fit(self, X: Array, y: Array | None = None) -> Self:
        _require_rank("rank", self.rank)
        images = check_array(X, dtype=FLOATS, allow_nd=True)
        self.image_shape_ = images.shape[1:]
        flat = validate_data(self, images.reshape(len(images), -1), dtype=FLOATS)
        self.mean_ = flat.mean(axis=0)
        centred = flat - self.mean_
        if len(flat) < flat.shape[1]:
            # The images' products with each other are the smaller problem, with the same spectrum.
            values, mixes = _leading_eigenvectors(centred @ centred.T, self.rank)
            vectors = _signed(np.linalg.qr(centred.T @ mixes.T)[0].T)
        else:
            values, vectors = _leading_eigenvectors(centred.T @ centred, self.rank)
        self.singular_values_ = np.sqrt(values)
        self.components_ = vectors.astype(flat.dtype)
        values = self.singular_values_[: len(vectors)] + 1e-2 * self.singular_values_[0] + 1e-9
        gains = values**-self.whitening
        gains *= np.linalg.norm(values) / np.linalg.norm(values * gains)
        self.gains_ = gains.astype(flat.dtype)
        return self

    def transform(self, X: Array) -> Array:
        """Project the images `X` on the components, giving coefficients of shape (n, rank)."""
        check_is_fitted(self)
        images = check_array(X, dtype=FLOATS, allow_nd=True)
        flat = images if images.ndim == 2 else images.reshape(len(images), -1)
        flat = validate_data(self, flat, dtype=FLOATS, reset=False)
        return (flat - self.mean_) @ self.components_.T * self.gains_

    def inverse_transform(self, X: Array) -> Array:
        """Rebuild images, in the shape that `fit` saw, from coefficients `X`, (n, up to rank)."""
        check_is_fitted(self)
        coefficients = check_array(X, dtype=FLOATS)
        rank = coefficients.shape[1]
        flat = coefficients / self.gains_[:rank] @ self.components_[:rank] + self.mean_
        return flat.reshape(-1, *self.image_shape_)


class SVD2D(TransformerMixin, BaseEstimator):
    """Ding and Ye's 2D-SVD: an image A becomes its eigenmatrix Uᵀ (A − Ā) V.

    U holds the `rows` leading eigenvectors of Σ (A − Ā)(A − Ā)ᵀ, and V the `columns` leading ones
    of Σ (A − Ā)ᵀ(A − Ā). Input is (n, height, width); (n, features) counts as images one pixel
    high. After `fit`: `mean_` (height, width), `row_basis_` (height, rows), `column_basis_`
    (width, columns), and both spectra.
    """

    def __init__(self, rows: int = 6, columns: int = 6) -> None:
        self.rows = rows
        self.columns = columns

    def fit(self, X: Array, y: Array | None = None) -> Self:
        _require_rank("rows", self.rows)
        _require_rank("columns", self.columns)
        images = checked_images(self, X, reset=True)
        self.mean_ = images.mean(axis=0)
        centred = images - self.mean_
        row_scatter = np.tensordot(centred, centred, axes=([0, 2], [0, 2]))
        column_scatter = np.tensordot(centred, centred, axes=([0, 1], [0, 1]))
        self.row_eigenvalues_, rows = _leading_eigenvectors(row_scatter, self.rows)
        self.column_eigenvalues_, columns = _leading_eigenvectors(column_scatter, self.columns)
        self.row_basis_ = rows.T.astype(images.dtype)
        self.column_basis_ = columns.T.astype(images.dtype)
        return self

    def transform(self, X: Array) -> Array:
        """Turn the images `X` into eigenmatrices flattened by rows, (n, rows × columns)."""
        check_is_fitted(self)
        centred = checked_images(self, X, reset=False) - self.mean_
        return (self.row_basis_.T @ centred @ self.column_basis_).reshape(len(centred), -1)

    def inverse_transform(self, X: Array) -> Array:
        """Rebuild images, (n, height, width), from the flattened eigenmatrices `X`."""
        check_is_fitted(self)
        shape = -1, self.row_basis_.shape[1], self.column_basis_.shape[1]
        eigenmatrices = check_array(X, dtype=FLOATS).reshape(shape)
        return self.row_basis_ @ eigenmatrices @ self.column_basis_.T + self.mean_

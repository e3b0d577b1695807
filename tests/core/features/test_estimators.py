import numpy as np
import pytest
from sklearn.datasets import make_circles

from uncial.classifiers.machine import Kernel
from uncial.classifiers.svm import OneVersusAllSVM
from uncial.features.svd import SVD1D, SVD2D

IMAGES = np.random.default_rng(0).normal(3, 1, (50, 6, 5))


@pytest.mark.parametrize("count", [8, 60])
def test_planted_singular_values_return(count):
    random = np.random.default_rng(1)
    left = random.normal(size=(count, 3))
    left, right = (
        np.linalg.qr(left - left.mean(axis=0))[0],
        np.linalg.qr(random.normal(size=(20, 3)))[0],
    )
    fitted = SVD1D(3).fit(7 + (left * [9, 4, 2]) @ right.T)
    assert fitted.singular_values_[:4] == pytest.approx([9, 4, 2, 0], abs=1e-6)
    assert (fitted.components_.max(axis=1) > -fitted.components_.min(axis=1)).all()


@pytest.mark.parametrize("svd", [SVD1D(30), SVD2D(6, 5)])
def test_full_rank_reconstructs_exactly(svd):
    assert svd.inverse_transform(svd.fit_transform(IMAGES)) == pytest.approx(IMAGES)


def test_2d_error_is_the_sum_of_the_eigenvalues_left_out():
    svd = SVD2D(2, 5).fit(IMAGES)
    lost = ((svd.inverse_transform(svd.transform(IMAGES)) - IMAGES) ** 2).sum()
    assert lost == pytest.approx(svd.row_eigenvalues_[2:].sum())


def test_kernels_follow_their_formulas():
    x, z = IMAGES[0], IMAGES[1]
    assert Kernel("linear", 0.5).matrix(x, z) == pytest.approx(0.5 * x @ z.T + 1)
    assert Kernel("polynomial", 0.5, 3).matrix(x, z) == pytest.approx((0.5 * x @ z.T + 1) ** 3)
    distances = ((x[:, None] - z) ** 2).sum(axis=2)
    assert Kernel("rbf", 0.5).matrix(x, z) == pytest.approx(np.exp(-0.5 * distances))


def test_only_curved_kernels_part_rings():
    X, y = make_circles(400, noise=0.05, factor=0.5, random_state=0)
    scores = [
        OneVersusAllSVM(k).fit(X[:200], y[:200]).score(X[200:], y[200:])
        for k in ("linear", "polynomial", "rbf")
    ]
    assert scores[0] < 0.7
    assert min(scores[1:]) > 0.98

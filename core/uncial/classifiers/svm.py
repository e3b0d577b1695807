"""The one-versus-all SVM as a scikit-learn classifier."""

from typing import Self

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils import check_random_state
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from uncial.arrays import Array
from uncial.classifiers.machine import Kernel
from uncial.classifiers.solver import fit_machine

FLOATS = (np.float64, np.float32)


class OneVersusAllSVM(ClassifierMixin, BaseEstimator):
    """A least-squares SVM for each class against the rest, all sharing one set of landmarks.

    `kernel` is "linear", "polynomial" or "rbf". `gamma` defaults to one over the total variance of
    the training data. Up to `max_landmarks` training points, drawn with `random_state`, carry the
    weights. After `fit`: `classes_` and `machine_`, whose outputs aim at 1 for the class and 0 for
    the rest.
    """

    def __init__(
        self,
        kernel: str = "rbf",
        C: float = 30.0,
        gamma: float | None = None,
        degree: int = 2,
        max_landmarks: int = 3000,
        random_state: int | None = 0,
    ) -> None:
        self.kernel = kernel
        self.C = C
        self.gamma = gamma
        self.degree = degree
        self.max_landmarks = max_landmarks
        self.random_state = random_state

    def fit(self, X: Array, y: Array) -> Self:
        """`X` is (n, features) and `y` (n,) labels of any kind."""
        X, y = validate_data(self, X, y, dtype=FLOATS)
        check_classification_targets(y)
        self.classes_, indices = np.unique(y, return_inverse=True)
        gamma = self.gamma or 1 / (float(X.var(axis=0).sum()) or 1.0)
        chosen = check_random_state(self.random_state).permutation(len(X))[: self.max_landmarks]
        kernel = Kernel(self.kernel, gamma, self.degree)
        targets = np.eye(len(self.classes_))[indices]
        self.machine_ = fit_machine(X, targets, X[chosen], kernel, 1 / self.C)
        return self

    def decision_function(self, X: Array) -> Array:
        """Scores, (n, classes); for two classes, (n,) and positive for the second."""
        scores = self._scores(X)
        return scores[:, 1] - scores[:, 0] if len(self.classes_) == 2 else scores

    def predict(self, X: Array) -> Array:
        best = self._scores(X).argmax(axis=1)
        return self.classes_[best]

    def _scores(self, X: Array) -> Array:
        check_is_fitted(self)
        return self.machine_(validate_data(self, X, dtype=FLOATS, reset=False))

"""What all classifiers share. Each keeps what it learned as plain arrays of its own, so that a
saved model does not depend on the version of the library that fitted it."""

import warnings
from typing import Self

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from uncial.arrays import Array
from uncial.features.base import FLOATS

# One or two examples of each letter are usual here, and no sign of a regression problem.
warnings.filterwarnings("ignore", "The number of unique classes", module=r"uncial\.")


def softmax(scores: Array) -> Array:
    odds = np.exp(scores - scores.max(axis=1, keepdims=True), dtype=np.float64)
    return odds / odds.sum(axis=1, keepdims=True)


def scale_gamma(points: Array) -> float:
    """Return one over the total variance of `points`, (n, features): the unit of a kernel's γ."""
    return 1 / (float(points.var(axis=0).sum()) or 1.0)


class Scorer(ClassifierMixin, BaseEstimator):
    """`X` is (n, features) and `y` (n,) labels of any kind. After `fit`: `classes_`."""

    # Probabilities are the softmax of the scores times this.
    _SHARPNESS = 1.0

    def fit(self, X: Array, y: Array) -> Self:
        X, y = validate_data(self, X, y, dtype=FLOATS)
        check_classification_targets(y)
        self.classes_, kinds = np.unique(y, return_inverse=True)
        if len(self.classes_) < 2:
            raise ValueError("one class is not enough to learn from")
        self._learn(X, kinds)
        return self

    def decision_function(self, X: Array) -> Array:
        """Scores, (n, classes); for two classes, (n,) and positive for the second."""
        scores = self._checked_scores(X)
        return scores[:, 1] - scores[:, 0] if len(self.classes_) == 2 else scores

    def predict_proba(self, X: Array) -> Array:
        return softmax(self._SHARPNESS * self._checked_scores(X))

    def predict(self, X: Array) -> Array:
        best = self._checked_scores(X).argmax(axis=1)
        return self.classes_[best]

    def _checked_scores(self, X: Array) -> Array:
        check_is_fitted(self)
        return self._scores(validate_data(self, X, dtype=FLOATS, reset=False))

    def _learn(self, points: Array, kinds: Array) -> None:
        raise NotImplementedError

    def _scores(self, points: Array) -> Array:
        raise NotImplementedError

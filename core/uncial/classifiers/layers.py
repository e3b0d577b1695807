"""Classifiers that are layers of weights: softmax, naive Bayes and the feed-forward network."""

import warnings
from collections.abc import Sequence

import numpy as np
from scipy.special import expit
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression
from sklearn.naive_bayes import MultinomialNB
from sklearn.neural_network import MLPClassifier

from uncial.arrays import Array
from uncial.classifiers.base import Scorer, scale_gamma
from uncial.progress import tick


class _Layered(Scorer):
    """After `fit`: `weights_` and `biases_`, one of each per layer, with a sigmoid between."""

    weights_: list[Array]
    biases_: list[Array]

    def _scores(self, points: Array) -> Array:
        for weights, bias in zip(self.weights_[:-1], self.biases_[:-1], strict=True):
            points = expit(points @ weights + bias)
        scores = points @ self.weights_[-1] + self.biases_[-1]
        # For two classes the library fits only the second one's log odds.
        return np.pad(scores, ((0, 0), (len(self.classes_) - scores.shape[1], 0)))

    def _keep(self, weights: list[Array], biases: list[Array], mean: Array, gain: float) -> None:
        """Layers that were fitted to (points − mean) × gain."""
        self.weights_ = [weights[0] * gain, *weights[1:]]
        self.biases_ = [biases[0] - mean @ self.weights_[0], *biases[1:]]


def _standardised(points: Array) -> tuple[Array, Array, float]:
    """One gain for all features, so that nearly constant ones are not blown up."""
    mean, gain = points.mean(axis=0), 5 * scale_gamma(points) ** 0.5
    return (points - mean) * gain, mean, gain


class Softmax(_Layered):
    """Multinomial logistic regression; a smaller `C` keeps the weights smaller."""

    def __init__(self, C: float = 1.0) -> None:
        self.C = C

    def _learn(self, points: Array, kinds: Array) -> None:
        inputs, mean, gain = _standardised(points)
        fitted = LogisticRegression(C=self.C, max_iter=40, warm_start=True)
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            for _ in range(4):
                tick()
                if fitted.fit(inputs, kinds).n_iter_[0] < fitted.max_iter:
                    break
        self._keep([fitted.coef_.T], [fitted.intercept_], mean, gain)


class NaiveBayes(_Layered):
    """Multinomial naive Bayes with Laplace smoothing `alpha`. Features are taken as counts: each
    is moved to start at 0, and all are scaled so that the largest is 1."""

    def __init__(self, alpha: float = 1.0) -> None:
        self.alpha = alpha

    def _learn(self, points: Array, kinds: Array) -> None:
        least = points.min(axis=0)
        gain = 1 / (float((points - least).max()) or 1.0)
        fitted = MultinomialNB(alpha=self.alpha).fit((points - least) * gain, kinds)
        self._keep([fitted.feature_log_prob_.T], [fitted.class_log_prior_], least, gain)

    def __sklearn_tags__(self) -> object:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.poor_score = True
        return tags


class FeedForwardNetwork(_Layered):
    """A feed-forward network of sigmoid units, with so many in each of the hidden `layers`. It is
    trained by Adam on about `steps` batches."""

    def __init__(
        self, layers: Sequence[int] = (100,), steps: int = 1200, random_state: int | None = 0
    ) -> None:
        self.layers = layers
        self.steps = steps
        self.random_state = random_state

    def _learn(self, points: Array, kinds: Array) -> None:
        inputs, mean, gain = _standardised(points)
        batch = min(200, len(points))
        epochs = max(10, self.steps * batch // len(points))
        fitted = MLPClassifier(
            tuple(self.layers),
            "logistic",
            alpha=0.01,
            batch_size=batch,
            learning_rate_init=0.01,
            max_iter=-(-epochs // 5),
            random_state=self.random_state,
            warm_start=True,
        )
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            for _ in range(5):
                tick()
                fitted.fit(inputs, kinds)
        self._keep(fitted.coefs_, fitted.intercepts_, mean, gain)

"""A whole `Method` as one estimator, from letter images to labels."""

from typing import Self

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils import check_random_state
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_consistent_length, check_is_fitted, column_or_1d

from uncial.arrays import Array
from uncial.classifiers.cascade import Cascade
from uncial.classifiers.layers import FeedForwardNetwork, NaiveBayes, Softmax
from uncial.classifiers.method import CLASSIFIERS, FEATURES, Method, split_part
from uncial.classifiers.svm import HingeSVM, OneVersusAllSVM
from uncial.features.base import Combined, checked_images
from uncial.features.frames import Frame, Steady
from uncial.features.gradients import GradientDirections, Ridges, StrokePatterns
from uncial.features.grids import Grid, Loops, Zoning
from uncial.features.matrices import Correlation, Pixels, SingularVectors
from uncial.features.svd import SVD1D, SVD2D
from uncial.features.variation import mapped, plan_copies
from uncial.progress import tick

# Bounds on the work: the letters that features are fitted to, the added copies for each
# classifier, and the numbers in all their features.
BASIS_LETTERS = 1500
MOST_COPIES = {"ls-svm": 16_000, "svm": 3500, "softmax": 10_000, "bayes": 10_000, "network": 20_000}
MOST_NUMBERS = 40e6
LETTERS_AT_ONCE = 1024
WHITENING = 0.35
LOOSE_PULL = 0.55


def make_feature(part: str) -> BaseEstimator:
    """Make the unfitted transformer that a `part` of a method names, such as "svd2:6x6"."""
    name, setting = split_part(part, FEATURES)
    return {
        "gradients": lambda: GradientDirections(int(setting)),
        "ridges": Ridges,
        "patterns": StrokePatterns,
        "pixels": lambda: Pixels(setting),
        "svd1": lambda: SVD1D(int(setting)),
        "svd2": lambda: SVD2D(*map(int, setting.split("x"))),
        "singular": lambda: SingularVectors(int(setting)),
        "correlation": lambda: Correlation(setting),
        "grid": lambda: Grid(threshold=0.5 if setting == "threshold" else None),
        "zoning": Zoning,
        "loops": Loops,
    }[name]()


def make_classifier(part: str, seed: int | None = 0) -> BaseEstimator:
    """Make the unfitted classifier that a `part` such as "svm:poly2" names, with this `seed`."""
    name, setting = split_part(part, CLASSIFIERS)
    if name == "network":
        return FeedForwardNetwork(tuple(map(int, setting.split(","))), random_state=seed)
    if name in ("softmax", "bayes"):
        return Softmax() if name == "softmax" else NaiveBayes()
    kernel, degree = ("polynomial", int(setting[4:])) if "poly" in setting else (setting, 2)
    # A high power of a large product would overflow.
    gamma = min(1.0, 2 / degree)
    if name == "svm":
        return HingeSVM(kernel, gamma=gamma, degree=degree)
    return OneVersusAllSVM(
        kernel, C=15, gamma=gamma, degree=degree, max_landmarks=3500, random_state=seed
    )


class LetterClassifier(ClassifierMixin, BaseEstimator):
    """Frame, features and classifier as `method` says. Input is (n, height, width) ink.

    Copies are made inside `fit`, so no split of the letters can let one reach the test side.
    `effort` scales how many. After `fit`: `steady_`, `frame_`, `features_`, `reducer_` and
    `classifier_`.
    """

    def __init__(
        self, method: Method | None = None, effort: float = 1.0, random_state: int | None = 0
    ) -> None:
        self.method = method
        self.effort = effort
        self.random_state = random_state

    def fit(self, X: Array, y: Array) -> Self:
        """Learn from the images `X`, (n, height, width), and their labels `y`, (n,)."""
        method, images = self.method or Method(), checked_images(self, X, reset=True)
        labels = column_or_1d(y, warn=True)
        check_classification_targets(labels)
        check_consistent_length(images, labels)
        random = np.random.default_rng(check_random_state(self.random_state).randint(2**31))
        self.image_shape_ = images.shape[1:]
        # Letters whose neighbours are known were cut from a line, and stand steadily already.
        pull = 0.0 if images.min() < 0 else LOOSE_PULL
        self.steady_ = Steady(pull).fit(images) if method.frame == "window" else None
        images = self._seen(images)
        some = images[np.sort(random.permutation(len(images))[:BASIS_LETTERS])]
        self.frame_ = Frame(method.frame, method.binary).fit(images)
        self.features_ = Combined([make_feature(part) for part in method.features])
        described = self.features_.fit_transform(self.frame_.frames(some))
        self.reducer_ = None
        kind = split_part(method.classifier, CLASSIFIERS)[0]
        size = described.shape[1]
        # Naive Bayes needs counts, which coefficients are not.
        if 0 < method.rank < size and kind != "bayes":
            tick()
            self.reducer_ = SVD1D(method.rank, WHITENING).fit(described)
            size = method.rank
        points, taught = [self._points(images)], [labels]
        most = self.effort * min(MOST_COPIES[kind] / (1 + 2 * method.cascade), MOST_NUMBERS / size)
        if method.augment:
            sources, maps = plan_copies(labels, method.augment, images.shape[1], int(most), random)
            for at in range(0, len(sources), LETTERS_AT_ONCE):
                part = slice(at, at + LETTERS_AT_ONCE)
                copies = list(map(mapped, images[sources[part]], maps[part]))
                points.append(self._points(np.stack(copies)))
            taught.append(labels[sources])
        classifier = make_classifier(method.classifier, self.random_state)
        if kind == "ls-svm":
            classifier.max_landmarks = round(classifier.max_landmarks * self.effort**0.5)
        self.classifier_ = Cascade(classifier, self.random_state) if method.cascade else classifier
        self.classifier_.fit(np.concatenate(points), np.concatenate(taught))
        self.classes_ = self.classifier_.classes_
        return self

    def predict_proba(self, X: Array) -> Array:
        check_is_fitted(self)
        images = self._seen(checked_images(self, X, reset=False))
        return self.classifier_.predict_proba(self._points(images))

    def predict(self, X: Array) -> Array:
        best = self.predict_proba(X).argmax(axis=1)
        return self.classes_[best]

    def _seen(self, images: Array) -> Array:
        """Neighbours are taken in or dropped first, as a warp would blur the sign of their ink."""
        if self.steady_ is None:
            return images.clip(min=0)
        return self.steady_.transform(images).reshape(images.shape)

    def _points(self, images: Array) -> Array:
        parts = []
        for at in range(0, len(images), LETTERS_AT_ONCE):
            tick()
            part = self.features_.transform(self.frame_.frames(images[at : at + LETTERS_AT_ONCE]))
            parts.append(self.reducer_.transform(part) if self.reducer_ else part)
        return np.concatenate(parts)

"""A cascade: small groups of letters, each with a classifier of its own.

After Sutradhar, "Old English Characters Recognition Using Neural Networks", 2018.
"""

import numpy as np
from sklearn.base import BaseEstimator, clone
from sklearn.utils import check_random_state

from uncial.arrays import Array
from uncial.classifiers.base import Scorer
from uncial.classifiers.layers import FeedForwardNetwork

SMALLEST_GROUP, LARGEST_GROUP = 4, 6
OTHER = -1


class Cascade(Scorer):
    """The four to six letters that `estimator` recognises best among those left become a group,
    and a copy learns to tell them from each other and from "other"; then the next group. The
    first stage that does not say "other" decides, and if all do, the best score of any.

    After `fit`: `groups_`, as indices into `classes_`, and `stages_`.
    """

    def __init__(
        self, estimator: BaseEstimator | None = None, random_state: int | None = 0
    ) -> None:
        self.estimator = estimator
        self.random_state = random_state

    def _learn(self, points: Array, kinds: Array) -> None:
        # Every fourth example of each letter judges the trials.
        order = check_random_state(self.random_state).permutation(len(kinds))
        order = order[np.argsort(kinds[order], kind="stable")]
        places = np.arange(len(kinds)) - np.searchsorted(kinds[order], kinds[order])
        judges = np.isin(np.arange(len(kinds)), order[places % 4 == 1])
        self.groups_: list[Array] = []
        self.stages_ = []
        left = np.arange(len(self.classes_))
        while len(left):
            group = self._best_group(points, kinds, left, judges)
            self.groups_.append(group)
            self.stages_.append(self._fitted(points, np.where(np.isin(kinds, group), kinds, OTHER)))
            left = np.setdiff1d(left, group)

    def _fitted(self, points: Array, kinds: Array) -> BaseEstimator:
        return clone(FeedForwardNetwork() if self.estimator is None else self.estimator).fit(
            points, kinds
        )

    def _best_group(self, points: Array, kinds: Array, left: Array, judges: Array) -> Array:
        if len(left) <= LARGEST_GROUP:
            return left
        taught, tried = (np.isin(kinds, left) & side for side in (~judges, judges))
        merits = np.zeros(len(left))
        if tried.any():
            read = self._fitted(points[taught], kinds[taught]).predict(points[tried])
            is_read, is_true = read == left[:, None], kinds[tried] == left[:, None]
            merits = 2 * (is_read & is_true).sum(1) / np.maximum(is_read.sum(1) + is_true.sum(1), 1)
        ranked = np.argsort(-merits, kind="stable")
        # Letters as good as the fourth join it, so long as enough are left for a last group.
        tied = int((merits >= merits[ranked[SMALLEST_GROUP - 1]]).sum())
        sizes = range(SMALLEST_GROUP, LARGEST_GROUP + 1)
        size = min(sizes, key=lambda n: (len(left) - n in (1, 2, 3, 7), abs(n - tied)))
        return np.sort(left[ranked[:size]])

    def _scores(self, points: Array) -> Array:
        odds = np.zeros((len(points), len(self.classes_)))
        is_open = np.ones(len(points), bool)
        for group, stage in zip(self.groups_, self.stages_, strict=True):
            chances = stage.predict_proba(points)
            decides = is_open & (stage.classes_[chances.argmax(axis=1)] != OTHER)
            odds[:, group] = chances[:, -len(group) :]
            # A decision outranks whatever the other stages think.
            odds[decides, stage.classes_[chances[decides].argmax(axis=1)]] += 1
            is_open &= ~decides
        return np.log(odds + 1e-12)

"""One-versus-all SVMs. `kernel` is "linear", "polynomial" or "rbf", and `gamma` is counted in units
of one over the total variance of the training data. After `fit`, `machine_` gives the scores."""

import numpy as np
from sklearn.svm import SVC
from sklearn.utils import check_random_state

from uncial.arrays import Array
from uncial.classifiers.base import Scorer, scale_gamma
from uncial.classifiers.machine import Kernel, KernelMachine
from uncial.classifiers.solver import fit_machine
from uncial.progress import tick

# With up to so many examples, one kernel matrix serves every class.
MOST_PRECOMPUTED = 8000


class OneVersusAllSVM(Scorer):
    """A least-squares SVM for each class against the rest, whose score aims at 1 for the class
    and 0 for the rest. Up to `max_landmarks` training points carry the weights of all of them."""

    _SHARPNESS = 11.0

    def __init__(
        self,
        kernel: str = "rbf",
        C: float = 30.0,
        gamma: float = 1.0,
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

    def _learn(self, points: Array, kinds: Array) -> None:
        chosen = check_random_state(self.random_state).permutation(len(points))
        self.machine_ = fit_machine(
            points,
            np.eye(len(self.classes_), dtype=points.dtype)[kinds],
            points[chosen[: self.max_landmarks]],
            Kernel(self.kernel, self.gamma * scale_gamma(points), self.degree),
            1 / self.C,
            progress=lambda share, activity: tick(),
        )

    def _scores(self, points: Array) -> Array:
        return self.machine_(points)


class HingeSVM(Scorer):
    """The classical hinge-loss SVM for each class against the rest, fitted by LIBSVM.
    `support_counts_` is each one's number of support vectors."""

    _SHARPNESS = 4.0

    def __init__(
        self, kernel: str = "rbf", C: float = 10.0, gamma: float = 1.0, degree: int = 2
    ) -> None:
        self.kernel = kernel
        self.C = C
        self.gamma = gamma
        self.degree = degree

    def _learn(self, points: Array, kinds: Array) -> None:
        kernel = Kernel(self.kernel, self.gamma * scale_gamma(points), self.degree)
        given = points.astype(np.float64)
        options: dict[str, object] = {"kernel": "precomputed"}
        if len(points) <= MOST_PRECOMPUTED:
            given = kernel.matrix(given, given)
        else:
            degree = self.degree if self.kernel == "polynomial" else 1
            name = "rbf" if self.kernel == "rbf" else "poly"
            options = {"kernel": name, "gamma": kernel.gamma, "degree": degree, "coef0": 1}
        weights, bias = np.zeros((len(points), len(self.classes_))), np.zeros(len(self.classes_))
        for kind in range(len(self.classes_)):
            tick()
            one = SVC(C=self.C, **options).fit(given, kinds == kind)
            weights[one.support_, kind], bias[kind] = one.dual_coef_[0], one.intercept_[0]
        self.support_counts_ = np.count_nonzero(weights, axis=0)
        used = weights.any(axis=1)
        self.machine_ = KernelMachine(
            kernel, points[used], weights[used].astype(points.dtype), bias.astype(points.dtype)
        )

    def _scores(self, points: Array) -> Array:
        return self.machine_(points)

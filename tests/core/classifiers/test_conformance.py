"""One suite for every transformer and estimator that a model file can hold."""

import json

import numpy as np
import pytest
from sklearn.base import BaseEstimator, clone, is_classifier
from sklearn.utils.estimator_checks import parametrize_with_checks

from support.letters import drawn
from uncial.classifiers import serialization
from uncial.classifiers.cascade import Cascade
from uncial.classifiers.layers import FeedForwardNetwork, NaiveBayes, Softmax
from uncial.classifiers.letter_classifier import LetterClassifier, make_feature
from uncial.classifiers.method import CLASSIFIERS, FEATURES, FRAMES, Method
from uncial.classifiers.svm import HingeSVM, OneVersusAllSVM
from uncial.features.base import Combined
from uncial.features.frames import Frame, Steady
from uncial.features.gradients import StrokePatterns

KERNELS = "linear", "polynomial", "rbf"
ESTIMATORS = [
    *map(Frame, FRAMES),
    Steady(),
    *(make_feature(name) for name in FEATURES if name != "patterns"),
    StrokePatterns(4),
    Combined([make_feature("pixels"), make_feature("loops")]),
    *map(OneVersusAllSVM, KERNELS),
    *map(HingeSVM, KERNELS),
    Softmax(),
    NaiveBayes(),
    FeedForwardNetwork((8,), steps=150),
    Cascade(Softmax()),
    LetterClassifier(Method(features=("pixels",), rank=0, classifier="softmax", augment=())),
]


def excused(estimator):
    if isinstance(estimator, LetterClassifier):
        return {"check_classifiers_train": "its points are no ink: a frame drops their signs"}
    if isinstance(estimator, StrokePatterns):
        return {"check_methods_subset_invariance": "it asks for more than single precision"}
    return {}


# scikit-learn itself casts the infinite labels that it expects to be refused.
@pytest.mark.filterwarnings("ignore:invalid value encountered in cast:RuntimeWarning:sklearn")
@parametrize_with_checks(ESTIMATORS, expected_failed_checks=excused)
def test_estimators_conform(estimator, check):
    check(estimator)


def test_the_suite_has_every_kind():
    kinds = {kind for kind in serialization.KINDS.values() if issubclass(kind, BaseEstimator)}
    assert kinds == set(map(type, ESTIMATORS))


@pytest.mark.parametrize("estimator", ESTIMATORS, ids=lambda x: type(x).__name__)
def test_a_fitted_estimator_comes_back_from_json_and_plain_arrays(estimator):
    images, arrays = drawn().images, {}
    if is_classifier(estimator) and not isinstance(estimator, LetterClassifier):
        images = images.reshape(len(images), -1)
    fitted = clone(estimator).fit(images, drawn().labels)
    text = json.dumps(serialization.serialize(fitted, arrays, "part"))
    assert all(array.dtype.kind in "biuf" for array in arrays.values())
    answer = "predict_proba" if is_classifier(estimator) else "transform"
    again = serialization.deserialize(json.loads(text), arrays)
    assert np.array_equal(getattr(again, answer)(images), getattr(fitted, answer)(images))


METHODS = [
    *({"frame": name, "binary": binary} for name in FRAMES for binary in (False, True)),
    *({"features": (name,)} for name in FEATURES if name != "loops"),
    *({"classifier": name, "cascade": True} for name in CLASSIFIERS),
    *({"classifier": name} for name in (*CLASSIFIERS, "svm:poly5", "network:20,10")),
    {"augment": ("rotate", "slant", "warp")},
]


@pytest.mark.parametrize("changes", METHODS, ids=str)
def test_every_choice_names_letters_it_never_saw(changes):
    method = Method(**{"features": ("gradients",), "augment": (), **changes})
    letter_classifier = LetterClassifier(method, effort=0.1).fit(drawn().images, drawn().labels)
    assert letter_classifier.score(drawn(seed=1).images, drawn(seed=1).labels) > 0.7

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.datasets import make_blobs
from sklearn.naive_bayes import MultinomialNB
from sklearn.svm import SVC

from uncial.classifiers import svm
from uncial.classifiers.cascade import OTHER, Cascade
from uncial.classifiers.layers import NaiveBayes, Softmax
from uncial.classifiers.method import Method
from uncial.errors import UncialError
from uncial.reading.language import LanguageModel
from uncial.reading.relabelling import best_run

POINTS, KINDS = make_blobs(300, 4, centers=3, cluster_std=4, random_state=0)


@pytest.mark.parametrize("most_precomputed", [10, 1000])
def test_each_hinge_svm_is_the_classical_one_against_the_rest(monkeypatch, most_precomputed):
    monkeypatch.setattr(svm, "MOST_PRECOMPUTED", most_precomputed)
    ours = svm.HingeSVM("polynomial", degree=3).fit(POINTS, KINDS)
    gamma = 1 / POINTS.var(axis=0).sum()
    theirs = SVC(C=10, kernel="poly", degree=3, gamma=gamma, coef0=1).fit(POINTS, KINDS == 1)
    assert ours.decision_function(POINTS)[:, 1] == pytest.approx(
        theirs.decision_function(POINTS), abs=0.02
    )


def test_naive_bayes_is_multinomial():
    pixels = (POINTS > 0).astype(float)
    assert NaiveBayes().fit(pixels, KINDS).predict_proba(pixels) == pytest.approx(
        MultinomialNB().fit(pixels, KINDS).predict_proba(pixels)
    )


def test_the_cascade_takes_the_clearest_letters_first_in_groups_of_four_to_six():
    spreads = [9.0] * 14 + [0.1] * 4
    points, kinds = make_blobs(720, 6, centers=18, cluster_std=spreads, random_state=0)
    points[kinds >= 14] *= 6
    cascade = Cascade(Softmax()).fit(points, kinds)
    assert set(cascade.groups_[0]) >= {14, 15, 16, 17}
    assert all(4 <= len(group) <= 6 for group in cascade.groups_)
    assert sorted(np.concatenate(cascade.groups_)) == list(range(18))
    verdicts = np.array([stage.predict(points) for stage in cascade.stages_]).T
    best_scores = np.hstack([stage.predict_proba(points)[:, 1:] for stage in cascade.stages_])
    fallbacks = np.concatenate(cascade.groups_)[best_scores.argmax(axis=1)]
    expected = [next(iter(x[x != OTHER]), y) for x, y in zip(verdicts, fallbacks, strict=True)]
    assert (verdicts == OTHER).all(axis=1).any()
    assert cascade.predict(points).tolist() == expected


@given(st.integers(0, 999), st.floats(0.1, 0.9))
def test_lis_search_finds_the_cheapest_run_among_the_top_five(seed, alpha):
    random, labels = np.random.default_rng(seed), list("abcdefg")
    language = LanguageModel.from_text([[*labels, *random.choice(labels, 80)]], order=2)
    chances = random.dirichlet(np.ones(7), 4)

    def cost(run):
        total, state = 0.0, 0
        for row, kind in zip(chances, run, strict=True):
            log_probability, state = language.step(state, language.number(labels[kind]))
            total -= alpha * log_probability + (1 - alpha) * np.log(row[kind])
        return total

    cheapest = min(map(cost, itertools.product(*np.argsort(-chances)[:, :5])))
    assert cost(best_run(chances, labels, language, alpha)) == pytest.approx(cheapest)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"features": ("edges",)}, "edges is not one of"),
        ({"features": ("svd2:6",)}, "as 6x6"),
        ({"classifier": "svm:cubic"}, "poly with its degree"),
        ({"features": ()}, "at least one"),
        ({"alpha": 1.0}, "less than 1"),
    ],
)
def test_a_method_that_cannot_be_says_what_could(changes, words):
    with pytest.raises(UncialError, match=words):
        Method(**changes)

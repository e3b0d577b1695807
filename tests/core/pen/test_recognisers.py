import json
import zipfile
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.leaves import starter
from support.strokes import FORMS, drawings, drawn
from uncial.document.alphabet import Letter, load_alphabet
from uncial.errors import FileError, UncialError
from uncial.pen import subspaces
from uncial.pen.drawing import Drawing
from uncial.pen.evaluation import evaluate_pen, folds
from uncial.pen.methods import METHODS
from uncial.pen.personal import PersonalPen
from uncial.pen.recogniser import candidates, load_pen, save_pen, train_pen
from uncial.pen.stroke_files.files import read_drawings
from uncial.pen.trace import POINTS, character_matrices, local_quadratics, traces_of

GREEK = load_alphabet()
shipped = cache(load_pen)


@cache
def trained(method):
    return train_pen(drawings(), method)


def test_strokes_are_joined_resampled_evenly_and_put_in_a_unit_square():
    traces = traces_of([Drawing.of([[(10, 5), (12, 5), (40, 5)], [(50, 5), (69, 5)]])])
    assert np.allclose(
        traces.points[0], np.column_stack([np.linspace(0, 1, POINTS), [0.5] * POINTS])
    )
    assert np.allclose(traces.is_down[0], [1] * 30 + [0] * 10 + [1] * 19)


def test_the_eight_features_of_a_level_stroke():
    (matrix,) = character_matrices([Drawing.of([[(0, 0), (59, 0)]])])
    x = np.linspace(0, 1, POINTS)
    assert np.allclose(matrix[:, 2], np.abs(x - 0.5))
    assert np.allclose(np.cos(matrix[:, 3]), np.sign(x - 0.5))
    assert np.allclose(matrix[:, 4], np.tile(np.abs(np.arange(15) - 7) / 59, 4))
    assert np.allclose((matrix[:, 5:] * x[:, None] ** [2, 1, 0]).sum(axis=1), 0.5, atol=0.01)


def test_a_planted_parabola_returns_even_where_the_ends_wrap_round():
    x = np.linspace(0, 1, 7)
    found = local_quadratics(np.column_stack([x, 2 * x**2 - 3 * x + 1])[None], ridge=1e-12)
    assert np.allclose(found, [2, -3, 1], atol=1e-4)


def test_the_distance_is_the_papers_sum_over_axes_that_keep_the_scatter():
    model, probe = trained("2dpca"), drawn("Ν", 99)
    kind = model.labels.tolist().index("Ν")
    own = character_matrices([x for x in drawings() if x.label == "Ν"]) / model.scales
    centred, apart = (
        own - own.mean(axis=0),
        character_matrices([probe])[0] / model.scales - own.mean(axis=0),
    )
    assert ((centred @ model.axes[kind]) ** 2).sum() >= 0.95 * (centred**2).sum()
    total = 0
    for axis in model.axes[kind].T:
        covariance = np.cov((centred @ axis).T, bias=True) + subspaces.RIDGE * np.eye(POINTS)
        total += (apart @ axis) @ np.linalg.solve(covariance, apart @ axis)
    assert model.distances([probe])[0, kind] == pytest.approx(total, rel=1e-3)


@pytest.mark.parametrize("method", ["svm", "2dpca", "pca-residual"])
def test_one_sample_of_each_suffices_on_any_tablet(method):
    model = train_pen([drawn(label) for label in FORMS], method)
    elsewhere = [Drawing.of(40 * x - 900 for x in drawn(label, 5).strokes) for label in FORMS]
    assert [ranked[0].label for ranked in candidates(model, elsewhere)] == list(FORMS)


@given(
    st.lists(
        st.lists(st.tuples(*[st.sampled_from([0, 0, 1, 1e-9, -7e8])] * 2), min_size=1),
        min_size=1,
        max_size=9,
    )
)
def test_dots_and_repeated_points_never_give_nan(strokes):
    drawing = Drawing.of(strokes)
    results = [candidates(trained(method), [drawing])[0] for method in METHODS]
    results.append(
        PersonalPen(shipped(), GREEK, [replace(drawing, label="·")]).candidates(drawing, starter())
    )
    assert all(0 <= share <= 1 for ranked in results for _, share in ranked)


@pytest.mark.parametrize("method", METHODS)
def test_a_saved_model_reads_the_same(method, tmp_path):
    save_pen(trained(method), tmp_path / "m", {})
    assert candidates(load_pen(tmp_path / "m"), drawings()) == candidates(
        trained(method), drawings()
    )


def test_a_damaged_or_newer_model_is_refused(tmp_path):
    save_pen(trained("pca"), path := tmp_path / "m", {})
    path.write_bytes(path.read_bytes()[:-99])
    with pytest.raises(FileError, match="damaged"):
        load_pen(path)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("model.json", json.dumps({"format": "uncial-pen", "version": 99}))
    with pytest.raises(FileError, match="newer"):
        load_pen(path)


def test_no_writer_is_on_both_sides_and_every_drawing_is_tested_once():
    splits = list(folds(given := drawings(writers=6), seed=3))
    assert all(not {x.writer for x in seen} & {x.writer for x in unseen} for seen, unseen in splits)
    assert sorted(id(x) for _, unseen in splits for x in unseen) == sorted(map(id, given))
    with pytest.raises(UncialError, match="too few"):
        evaluate_pen([drawn("Χ"), drawn("Ο")])


@pytest.mark.parametrize("label", "ΗΝ")
def test_an_uncial_shape_is_known_by_the_page_in_any_order_of_strokes(label):
    pen, forwards = PersonalPen(shipped(), GREEK, []), drawn(label)
    for drawing in forwards, Drawing.of(x[::-1] for x in forwards.strokes[::-1]):
        assert pen.candidates(drawing, starter())[0].label == label


def test_own_forms_win_near_themselves_and_leave_the_rest_alone():
    alphabet = replace(GREEK, letters=(*GREEK.letters, Letter("⁂")))
    own = [drawn(label, seed) for label in "ϗ⁂" for seed in range(3)]
    pen = PersonalPen(shipped(), alphabet, [*own, replace(drawn("Ν"), label="Ζ")])
    assert [pen.candidates(drawn(x, 9), starter())[0].label for x in "ϗ⁂ΝΧΟ"] == list("ϗ⁂ΖΧΟ")


@pytest.mark.slow
def test_greek_is_read_from_writers_left_out(shared):
    greek = [x for x in read_drawings(shared / "pen/omniglot/strokes.npz") if "Greek" in x.label]
    assert evaluate_pen(greek, with_size=False).top_five >= 0.98
    first = [next(x for x in greek if x.label.endswith(number)) for number in ("01", "18", "24")]
    assert [ranked[0].label for ranked in candidates(shipped(), first)] == list("ασω")


@pytest.mark.slow
def test_latin_letters_and_digits_are_read_from_writers_left_out(shared):
    seen, unseen = next(folds(read_drawings(shared / "pen/digilets/strokes.npz"), 0))
    found = candidates(train_pen(seen), unseen)
    assert (
        np.mean([x.label == ranked[0].label for x, ranked in zip(unseen, found, strict=True)])
        > 0.88
    )

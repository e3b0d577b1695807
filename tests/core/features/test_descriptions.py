import cv2
import numpy as np
import pytest

from uncial.features.frames import Frame, Steady
from uncial.features.gradients import GradientDirections
from uncial.features.grids import STROKES, Grid, Loops, Zoning
from uncial.features.matrices import Correlation, Pixels, SingularVectors
from uncial.features.variation import maps_for, plan_copies

NOISE = np.random.default_rng(0).random((3, 6, 5))


def block(top, left, height, width):
    image = np.zeros((30, 30))
    image[top : top + height, left : left + width] = 0.8
    return image


def test_each_frame_puts_the_ink_where_it_says():
    letters = np.array([block(3, 9, 11, 4), block(15, 2, 5, 8)])
    centred, corner, resized = (
        Frame(placing, binary=True).fit(letters).frames(letters)
        for placing in ("centred", "corner", "resized")
    )
    assert centred.shape == (2, 67, 76)
    assert np.argwhere(centred[0]).mean(axis=0) == pytest.approx((33, 37.5))
    assert corner.shape == (2, 11, 8)
    assert corner[1, :5].all()
    assert not corner[1, 5:].any()
    assert resized.all()
    assert Frame("corner").fit_transform(letters).max() == pytest.approx(0.8)


def test_steadying_brings_like_letters_closer():
    letters = np.array([block(8, 8, 12, 6), block(11, 13, 12, 6), block(9, 11, 12, 6)])
    first, second, _ = Steady(1.0).fit_transform(letters)
    assert np.abs(first - second).sum() < 0.3 * np.abs(letters[0] - letters[1]).sum()


def test_pixels_go_by_rows_or_by_columns():
    assert Pixels("rows").fit_transform(NOISE)[1] == pytest.approx(NOISE[1].ravel("C"))
    assert Pixels("columns").fit_transform(NOISE)[1] == pytest.approx(NOISE[1].ravel("F"))


def test_a_letters_own_singular_vectors_rebuild_it():
    pairs = SingularVectors(5).fit_transform(NOISE)[0].reshape(5, 11)
    assert pairs[:, :6].T @ pairs[:, 6:] == pytest.approx(NOISE[0], abs=1e-5)


def test_correlations_are_pearsons():
    for between, expected in ("rows", NOISE[0]), ("columns", NOISE[0].T):
        found = Correlation(between).fit_transform(NOISE)[0]
        assert found == pytest.approx(np.corrcoef(expected).ravel(), abs=1e-5)


def test_a_grid_holds_shares_of_ink_or_thresholds_them():
    image = np.zeros((1, 32, 32))
    image[0, 0, :3] = image[0, 1, 0] = 1
    assert Grid().fit_transform(image)[0, :3] == pytest.approx([0.75, 0.25, 0])
    assert Grid(threshold=0.5).fit_transform(image)[0, :3].tolist() == [1, 0, 0]


@pytest.mark.parametrize(
    ("stroke", "ends"),
    [
        ("horizontal", ((0, 22), (44, 22))),
        ("vertical", ((22, 0), (22, 44))),
        ("falling", ((0, 0), (44, 44))),
        ("rising", ((0, 44), (44, 0))),
    ],
)
def test_zones_know_their_stroke(stroke, ends):
    image = cv2.line(np.zeros((45, 45), np.float32), *ends, 1, 3)
    kinds = [STROKES[at] for at in Zoning().fit_transform(image[None]).reshape(9, -1).argmax(1)]
    assert kinds[4] == stroke
    assert kinds.count("empty") >= 2


def test_only_a_closed_ring_is_a_loop():
    ring = cv2.circle(np.zeros((30, 30), np.float32), (15, 15), 9, 1, 2)
    opened = ring * (np.arange(30) < 20)
    assert Loops().fit_transform(np.array([ring, opened])).ravel().tolist() == [1, 0]


def test_gradients_ignore_how_dark_the_ink_is_but_not_its_direction():
    stem = block(5, 13, 20, 4)
    dark, pale, lying = GradientDirections().fit_transform(np.array([stem, stem / 2, stem.T]))
    assert dark @ pale > 0.99
    assert dark @ lying < 0.7


def test_rotations_go_to_eight_degrees_in_steps_of_one():
    maps = maps_for(["rotate"], 30, np.random.default_rng(0))
    assert np.degrees(np.arcsin(maps[:, 1, 0])) == pytest.approx([*range(-8, 0), *range(1, 9)])


def test_rare_letters_get_more_copies_each():
    labels = np.array(["a"] * 100 + ["b"] * 4)
    sources, _ = plan_copies(labels, ["warp"], 30, 300, np.random.default_rng(0))
    copies = np.bincount(sources)
    assert copies[100:].mean() > 3 * copies[:100].mean()

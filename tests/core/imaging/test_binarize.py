from functools import cache

import cv2
import numpy as np
import pytest

from training.binarizer.damage import PatchSynthesizer
from uncial.errors import Cancelled, UncialError
from uncial.imaging.binarize import METHODS, Binarization, Binarizer, Hints
from uncial.imaging.binarizers import classical, graph, tiles
from uncial.imaging.binarizers.brush import Stroke
from uncial.imaging.binarizers.relief import EVEN, Relief, packed
from uncial.imaging.binarizers.show_through import without_show_through
from uncial.imaging.loader import Source, load_grey
from uncial.project.brushes import binarizer_for

PAPER, BLACK, GREY = (226, 212, 182), (45, 40, 36), (128, 120, 104)
RED, BLUE = (175, 55, 40), (45, 65, 160)
SHAPE = 320, 480


@cache
def line(y):
    """A row of rings and uprights."""
    mask = np.zeros(SHAPE, np.uint8)
    for x in range(30, 450, 42):
        cv2.ellipse(mask, (x, y), (9, 12), 0, 30, 330, 1, 3)
        cv2.line(mask, (x + 20, y - 13), (x + 19, y + 13), 1, 3)
    return mask > 0


def page(inks, noise=2):
    """`inks` has the colour of the line at each height."""
    pixels = np.full((*SHAPE, 3), PAPER, np.float32)
    for y, colour in inks.items():
        pixels[line(y)] = colour
    pixels = cv2.GaussianBlur(pixels, (0, 0), 0.7)
    pixels += np.random.default_rng(0).normal(0, noise, (*SHAPE, 1))
    return pixels.clip(0, 255).astype(np.uint8)


def ink_of(pixels, method="auto", strictness=0.12, pitch=50, **hints):
    return Binarizer(pixels, pitch)(Binarization(method, 1, strictness), Hints(**hints)) == 0


def f_measure(ink, truth):
    return 200 * (ink & truth).sum() / (ink.sum() + truth.sum())


@pytest.mark.parametrize(
    ("method", "formula"),
    [
        (classical.sauvola, lambda mean, spread: mean * (1 + 0.3 * (spread / 128 - 1))),
        (classical.niblack, lambda mean, spread: mean - 0.3 * spread),
    ],
)
def test_a_local_threshold_follows_its_formula(method, formula):
    grey = np.random.default_rng(0).integers(0, 256, (40, 40), np.uint8)
    around = np.lib.stride_tricks.sliding_window_view(grey.astype(float), (9, 9))
    threshold = formula(around.mean(axis=(2, 3)), around.std(axis=(2, 3)))
    assert np.array_equal(method(grey, 9, 0.3)[4:-4, 4:-4], grey[4:-4, 4:-4] < threshold)


@pytest.mark.parametrize("method", ["auto", "sauvola", "stretched", "graph"])
def test_a_shadow_defeats_only_the_global_threshold(method):
    shaded = (page({100: BLACK, 160: BLACK}) * np.linspace(0.3, 1, 480)[:, None]).astype(np.uint8)
    truth = line(100) | line(160)
    assert f_measure(ink_of(shaded, method), truth) > 88
    assert f_measure(ink_of(shaded, "otsu"), truth) < 50


@pytest.mark.parametrize(("blur", "is_kept"), [(0.1, True), (1.2, False)])
def test_pale_writing_is_show_through_only_if_it_is_soft_too(blur, is_kept):
    pixels = page({60: BLACK, 120: BLACK, 240: (150, 140, 120)})
    pixels[180:] = cv2.GaussianBlur(pixels[180:], (0, 0), blur)
    found = packed(np.where(line(60) | line(120) | line(240), 5.0, -5.0))
    ink = without_show_through(Relief(pixels), found) > EVEN
    assert np.array_equal(ink, line(60) | line(120) | (line(240) & is_kept))


def test_stretching_finds_pencil_and_leaves_empty_paper_alone():
    pixels = page({60: BLACK, 200: np.subtract(PAPER, 26)})
    assert ink_of(pixels, "sauvola")[line(200)].mean() < 0.1
    ink = ink_of(pixels, "stretched")
    assert ink[line(200)].mean() > 0.7
    assert not ink[110:150].any() and not ink[250:].any()


@pytest.mark.parametrize(("y", "colour"), [(60, RED), (150, BLUE), (162, BLACK)])
def test_a_click_keeps_one_ink_even_where_it_crosses_another(y, colour):
    inks = {162: BLACK, 150: BLUE, 60: RED}
    pixels = page(inks)
    # Beside the upright, not on it, and at the end that no other ink touches.
    picked = Binarizer(pixels, 50).colour_at((54, y + (10 if colour == BLACK else -10)))
    assert np.abs(np.subtract(picked, colour)).max() < 25
    truth = line(y) & ~line(150) if colour == BLACK else line(y)
    assert f_measure(ink_of(pixels, "colour", colour=picked), truth) > 88


def test_a_click_on_bare_paper_picks_nothing():
    with pytest.raises(UncialError, match="no ink at 20,300"):
        Binarizer(page({60: RED}), 50).colour_at((20, 300))


def test_segments_follow_a_slope_and_part_at_a_step():
    values = np.tile(np.r_[np.linspace(0.3, 0.4, 12), np.full(12, 0.9)], (8, 1)).astype(np.float32)
    labels = graph.segments(values, values > 0).reshape(values.shape)
    assert len(set(labels[:, :12].flat)) == len(set(labels[:, 12:].flat)) == 1
    assert labels[0, 0] != labels[0, -1]


def test_the_graph_parts_two_inks_of_one_hue():
    pixels = page({60: BLACK, 120: BLACK, 200: GREY})
    both, darker = (ink_of(pixels, "graph", strictness) for strictness in (0.06, 0.3))
    assert both[line(200)].mean() > 0.85
    assert darker[line(200)].mean() < 0.02 and darker[line(60)].mean() > 0.85


@pytest.mark.parametrize("method", ["auto", "sauvola"])
def test_the_background_brush_removes_the_same_marks_elsewhere(method):
    pixels = page({50: BLACK, 110: RED, 170: BLACK, 230: RED})
    assert ink_of(pixels, method)[line(230)].mean() > 0.8
    ink = ink_of(pixels, method, strokes=(Stroke(False, 15, ((20, 110), (130, 110))),))
    assert ink[line(230)].mean() < 0.1
    assert ink[line(170)].mean() > 0.9


def test_a_careless_ink_brush_finds_faint_writing_and_paints_no_paper():
    pixels = page({50: BLACK, 110: (180, 168, 144), 170: BLACK, 230: (180, 168, 144)})
    assert ink_of(pixels, "otsu")[line(230)].mean() < 0.1
    ink = ink_of(pixels, "otsu", strokes=(Stroke(True, 15, ((20, 110), (130, 110))),))
    assert f_measure(ink[200:], line(230)[200:]) > 80
    assert f_measure(ink[80:140], line(110)[80:140]) > 80


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("shape", [(1, 1), (1, 70), (70, 3), (200, 200)])
def test_a_blank_page_of_any_size_is_white(method, shape):
    blank = page({})[: shape[0], : shape[1]].copy()
    for pixels in blank, np.zeros_like(blank), np.full_like(blank, 255):
        for strokes in (), (Stroke(True, 3, ((0, 0),)),):
            ink = ink_of(pixels, method, colour=RED, strokes=strokes)
            assert ink.shape == shape and not ink.any()


@pytest.mark.parametrize("method", ["auto", "niblack", "colour", "graph"])
def test_tiles_leave_no_seams(method, monkeypatch):
    pixels = page({60: RED, 128: RED, 250: RED})
    whole = ink_of(pixels, method, colour=RED)
    monkeypatch.setattr(tiles, "SIDE", 128)
    assert f_measure(ink_of(pixels, method, colour=RED), whole) > 99.5


def test_very_large_writing_is_not_left_hollow():
    pixels = cv2.resize(page({40: BLACK, 90: BLACK})[:130, :200], None, fx=10, fy=10)
    truth = (line(40) | line(90))[:130, :200].repeat(10, 0).repeat(10, 1)
    assert f_measure(ink_of(pixels, pitch=500), truth) > 88


def test_work_that_was_stopped_can_be_asked_for_again():
    def stop(share, activity):
        raise Cancelled

    pixels = page({60: BLACK})
    binarizer = Binarizer(pixels, 50)
    with pytest.raises(Cancelled):
        binarizer(Binarization(), progress=stop)
    assert np.array_equal(binarizer(Binarization()) == 0, ink_of(pixels))


def test_the_shipped_network_suits_the_pages_that_training_draws():
    synthesizer = PatchSynthesizer(seed=7, side=160, hands=4)
    photos, truths, _ = zip(*(synthesizer.page() for _ in range(16)), strict=True)
    auto, sauvola = (
        f_measure(np.array([ink_of(photo, method) for photo in photos]), np.array(truths))
        for method in ("auto", "sauvola")
    )
    assert auto > max(80, sauvola + 8)


@pytest.mark.parametrize(
    ("pattern", "target"), [("DIBCO*_H*", 87), ("DIBCO2019_P*", 68), ("Sinaiticus*", 93)]
)
def test_the_default_on_real_damage(shared, pattern, target):
    scores = []
    for traced in (shared / "binarization").glob(f"{pattern}_gt.png"):
        (photo,) = traced.parent.glob(f"{traced.stem.removesuffix('_gt')}.*")
        ink = binarizer_for(Source(photo))(Binarization()) == 0
        scores.append(f_measure(ink, load_grey(Source(traced)) < 128))
    assert np.mean(scores) >= target

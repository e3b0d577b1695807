import numpy as np
import pytest

from support import leaves
from uncial.document.page import Box
from uncial.imaging.binarize import METHODS, Binarization, binarize, binarize_part


def test_sauvola_follows_its_formula():
    grey = np.random.default_rng(0).integers(0, 256, (40, 40), np.uint8)
    result = binarize(grey, 9, Binarization("sauvola", 1.0, 0.3))
    around = np.lib.stride_tricks.sliding_window_view(grey.astype(float), (9, 9))
    threshold = around.mean(axis=(2, 3)) * (1 + 0.3 * (around.std(axis=(2, 3)) / 128 - 1))
    assert np.array_equal(result[4:-4, 4:-4] == 0, grey[4:-4, 4:-4] < threshold)


def test_only_the_local_method_survives_a_shadow():
    grey = leaves.grey_of(leaves.leaf(4))
    shaded = (grey * np.linspace(0.3, 1, grey.shape[1])).astype(np.uint8)
    truth = binarize(grey, 80, Binarization("otsu"))
    wrong = {name: (binarize(shaded, 80, Binarization(name)) != truth).mean() for name in METHODS}
    assert wrong["sauvola"] < 0.03 < wrong["otsu"]


@pytest.mark.parametrize("method", METHODS)
def test_a_preview_is_exactly_its_part_of_the_result(method):
    grey, settings = leaves.grey_of(leaves.leaf(4)), Binarization(method)
    part = binarize_part(grey, Box(400, 250, 700, 400), 80, settings)
    assert np.array_equal(part, binarize(grey, 80, settings)[250:400, 400:700])


@pytest.mark.parametrize("method", METHODS)
def test_a_plain_page_has_no_ink(method):
    assert binarize(np.full((9, 9), 200, np.uint8), 40, Binarization(method)).min() == 255

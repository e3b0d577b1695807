"""Colour files of sixteen bits to a channel."""

import cv2
import numpy as np
import pytest

from support import leaves
from uncial.imaging.loader import Source, load_colour, load_for_reading

GREY = leaves.grey_of(leaves.leaf(6))
BLUE_GREEN_RED = np.array([2, 3, 4], np.uint16)


def dim_page():
    page = np.pad(GREY, ((0, 200), (0, 0)))[..., None] * BLUE_GREEN_RED + 100
    page[-90:, :300] = 60_000
    return page


def check(source):
    page = load_for_reading(source)[: len(GREY)]
    assert len(np.unique(page)) > 100 and np.corrcoef(page.ravel(), GREY.ravel())[0, 1] > 0.99
    red, green, blue = load_colour(source)[: len(GREY)].mean(axis=(0, 1))
    assert red > green > blue > 80


@pytest.mark.parametrize("name", ["band.png", "band.tif"])
def test_a_dim_page_keeps_its_tones_beside_a_bright_label(name, tmp_path):
    cv2.imwrite(str(tmp_path / name), dim_page())
    check(Source(tmp_path / name))


def test_each_page_of_a_tiff_is_its_own(tmp_path):
    path, bright = tmp_path / "series.tif", GREY[..., None] * BLUE_GREEN_RED * 50
    cv2.imwritemulti(str(path), [bright, dim_page()])
    check(Source(path, 1))
    assert np.array_equal(load_colour(Source(path, 0)), bright[..., ::-1] >> 8)

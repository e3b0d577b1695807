"""A page whose file is turned, mirrored or a negative, on its way out and back in."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from lxml import etree

from support import leaves
from support.exchange import Imported, annotated_page, exported, leaf_of, schema, without_ids
from support.projects import leaf_page
from uncial.document.geometry import reoriented, to_file
from uncial.document.page import Box, Orientation
from uncial.hands.sample import take_sample
from uncial.imaging.orientation import as_in_file, held_otherwise, upright
from uncial.reports.places import photo_sheet

ALL = [Orientation(*x) for x in itertools.product(range(4), (False, True), (False, True))]
SOME = [Orientation(0, True), Orientation(0, False, True), Orientation(1, True, True)]


def stored(orientation):
    return held_otherwise(leaves.leaf(), orientation, Orientation())


@pytest.mark.parametrize("orientation", ALL)
def test_boxes_and_pixels_move_alike(orientation):
    pixels, page = leaves.leaf(), reoriented(leaf_page(), orientation)
    held = upright(pixels, orientation)
    assert (page.height, page.width) == held.shape[:2]
    assert to_file(page)[1] == pixels.shape[1::-1]
    a, b = next(leaf_page().glyphs()).box, next(page.glyphs()).box
    letter = upright(pixels[a.top : a.bottom, a.left : a.right], orientation)
    assert np.array_equal(held[b.top : b.bottom, b.left : b.right], letter)
    assert np.array_equal(upright(pixels, orientation.turned(1)), np.rot90(held))
    assert np.array_equal(upright(pixels, orientation.mirrored()), held[:, ::-1])
    assert np.array_equal(as_in_file(held, orientation), 255 - pixels if orientation[2] else pixels)


@pytest.mark.parametrize("orientation", SOME)
def test_page_xml_comes_back_the_same(tmp_path, orientation):
    image = leaves.save(stored(orientation), tmp_path / "leaf.png")
    page = replace(annotated_page().held(orientation), crop=Box(5, 9, 400, 500), is_palimpsest=True)
    (tmp_path / "leaf.xml").write_bytes(exported(page, "page", image))
    assert without_ids(Imported(tmp_path, tmp_path / "leaf.xml").page) == without_ids(page)


@pytest.mark.parametrize("orientation", SOME)
def test_alto_comes_back_with_its_boxes(tmp_path, orientation):
    image = leaves.save(stored(orientation), tmp_path / "leaf.png")
    (tmp_path / "leaf.xml").write_bytes(exported(leaf_page().held(orientation), "alto", image))
    back = Imported(tmp_path, tmp_path / "leaf.xml").page
    assert back.orientation == orientation
    assert [g.box for g in back.glyphs()] == [g.box for g in leaf_page().glyphs()]


@pytest.mark.parametrize("kind", ["page", "alto", "tei"])
def test_exports_validate(shared, kind):
    page = replace(annotated_page().held(SOME[-1]), crop=Box(5, 9, 400, 500))
    schema(kind).assertValid(etree.fromstring(exported(page, kind)))


def test_a_damaged_crop_is_refused_by_name(leaf_file, tmp_path):
    xml = exported(replace(leaf_page(), crop=Box(5, 9, 400, 500)), "page", leaf_file)
    root = etree.fromstring(xml)
    root.find(".//{*}UserAttribute[@name='uncial:crop']").set("value", "[1, 2]")
    (tmp_path / "leaf.xml").write_bytes(etree.tostring(root))
    (failure,) = Imported(tmp_path, tmp_path / "leaf.xml").failures
    assert "leaf.xml" in failure and "damaged" in failure


@pytest.mark.parametrize("orientation", SOME)
def test_pictures_and_measurements_are_those_of_the_upright_page(tmp_path, orientation):
    plain, page, pixels = leaf_page(), leaf_page().held(orientation), stored(orientation)
    image = leaves.save(pixels, tmp_path / "leaf.png")
    assert np.array_equal(leaf_of(page, image).photograph(), leaves.leaf())
    sheets = photo_sheet(pixels, page).ink, photo_sheet(leaves.leaf(), plain).ink
    assert np.abs(np.subtract(*sheets, dtype=int)).max() <= 2
    grey = leaves.grey_of(leaves.leaf())
    sample = take_sample(1, page, held_otherwise(grey, orientation, Orientation()))
    for label, letter in take_sample(1, plain, grey).letters.items():
        assert np.array_equal(sample.letters[label].shapes, letter.shapes)

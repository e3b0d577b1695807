import re

import cv2
import numpy as np
import pytest

from support import broken_leaves as broken
from support import leaves
from uncial.document.gaps import is_lost
from uncial.document.leiden import parse_transcription
from uncial.document.page import Mark
from uncial.document.unread import unread_places
from uncial.formats.text import page_text
from uncial.imaging.surface import backing_of
from uncial.project import edits
from uncial.reading.remarks import Topic, remarks_on


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    return broken.read_photograph(broken.fragment(), tmp_path_factory.mktemp("fragment"))


def lacunae(page):
    return [glyph for glyph in page.glyphs() if is_lost(glyph)]


def assert_is_read(page):
    lines = page_text(page).splitlines()
    assert len(lines) == broken.LINES
    assert leaves.distance(leaves.letters_of(page), broken.surviving()) <= 3
    assert tuple(at for at, x in enumerate(lines) if x.startswith("]")) == broken.HEADLESS
    assert tuple(at for at, x in enumerate(lines) if x.endswith("[")) == broken.TAILLESS
    holes = [(at, int(n)) for at, x in enumerate(lines) for n in re.findall(r"±(\d+)", x)]
    assert holes == [(broken.HOLED, pytest.approx(3, abs=1))]


def test_a_hole_is_a_lacuna_and_an_edge_an_open_bracket(read):
    page, _ = read
    assert_is_read(page)
    assert unread_places(page) == [] == remarks_on(page)


@pytest.mark.parametrize("backing", ["black", "grey", "blue"])
def test_the_backing_makes_no_difference(backing, tmp_path):
    assert_is_read(broken.read_photograph(broken.fragment(backing), tmp_path)[0])


def test_very_large_letters_in_a_grey_photograph_with_a_ruler_and_a_label():
    grey = leaves.grey_of(broken.with_ruler_and_label(broken.fragment()))
    assert_is_read(leaves.read_pixels(leaves.scaled(grey, 2.5))[0])


def test_pieces_side_by_side_have_lines_of_their_own(tmp_path):
    page, _ = broken.read_photograph(np.hstack([broken.fragment()] * 2), tmp_path)
    assert [len(column.lines) for column in page.columns] == [broken.LINES] * 2
    assert leaves.distance(leaves.letters_of(page), 2 * broken.surviving()) <= 6


def test_a_whole_leaf_has_no_backing_however_it_is_lit_or_framed():
    grey = leaves.grey_of(leaves.leaf())
    lit = (grey * np.linspace(0.35, 1.15, grey.shape[1])).clip(0, 255).astype(np.uint8)
    for image in grey, lit, leaves.as_library_photograph(grey, 60), 255 - grey:
        assert backing_of(image) is None


def test_reading_again_keeps_the_lacunae_but_for_those_that_were_deleted(read):
    page, reader = read
    again = type(reader)(reader.sheet).read(page, leaves.starter(), 0.3)
    assert [x.id for x in lacunae(again)] == [x.id for x in lacunae(page)]
    gone = [x.id for x in lacunae(page)[1:3]]
    again = reader.read(edits.reject(page, gone), leaves.starter(), 0.3)
    left = [x.id for x in lacunae(again) if x.is_letter]
    assert left == [x.id for x in lacunae(page) if x.id not in gone]


def test_the_text_of_a_fragment_is_read_back_as_its_letters(read):
    page, _ = read
    lines = parse_transcription(page_text(page), leaves.starter().alphabet)
    assert ["".join(line.labels) for line in lines] == leaves.letters_of(page)


def test_a_rubbed_fragment_gets_its_best_reading_with_dots_under_the_unsure_letters(tmp_path):
    pixels = broken.fragment()
    noise = np.random.default_rng(0).normal(0, 1, (len(pixels) // 7, pixels.shape[1] // 7))
    is_rubbed = cv2.resize(noise, pixels.shape[1::-1], interpolation=cv2.INTER_CUBIC) > -0.1
    bare = cv2.morphologyEx(pixels, cv2.MORPH_CLOSE, np.ones((13, 13), np.uint8))
    page, _ = broken.read_photograph(np.where(is_rubbed[..., None], bare, pixels), tmp_path)
    assert Topic.OTHER_SCRIPT not in [remark.topic for remark in remarks_on(page)]
    truth = broken.surviving()
    assert leaves.distance(leaves.letters_of(page), truth) < 0.5 * len("".join(truth))
    dotted = [glyph for glyph in page.glyphs() if Mark.UNCERTAIN in glyph.marks]
    assert dotted and all(glyph.confidence < 0.7 for glyph in dotted)
    # The dot is the model's, and goes when the scholar names another letter.
    mended = edits.confirm(page, [dotted[0].id], label="Ψ")
    assert Mark.UNCERTAIN not in mended.find(dotted[0].id)[1].marks

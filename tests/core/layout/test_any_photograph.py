import cv2
import numpy as np
import pytest

from support import leaves, photographs
from support.shared import UNTRANSCRIBED, errors_in, photograph
from uncial.document.page import RegionKind
from uncial.formats.text import page_text
from uncial.imaging.loader import Source, load_grey
from uncial.reading.first_reading import find_lines
from uncial.reading.remarks import remark_on

CHANGES = {
    "a third": lambda grey: leaves.scaled(grey, 1 / 3),
    "twice": lambda grey: leaves.scaled(grey, 2),
    "3 degrees": lambda grey: leaves.turned(grey, 3),
    "-5 degrees": lambda grey: leaves.turned(grey, -5),
    **{f"{90 * n} degrees": lambda grey, n=n: np.rot90(grey, n).copy() for n in (1, 2, 3)},
    "dim": lambda grey: grey // 5,
    **photographs.KINDS,
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_page_reads_column_by_column_however_it_was_photographed(change):
    page, _ = leaves.read_pixels(CHANGES[change](leaves.grey_of(leaves.leaf(24, columns=3))))
    assert [len(column.lines) for column in page.columns] == [8, 8, 8]
    assert leaves.distance(leaves.letters_of(page), leaves.leaf_lines(24)) <= 2


@pytest.mark.parametrize("count", [1, 2, 3])
def test_a_detail_of_a_few_lines_is_read(count):
    page, _ = leaves.read_pixels(leaves.leaf(count)[170 : 190 + 80 * count + 20])
    assert leaves.letters_of(page) == list(leaves.leaf_lines(count))


def show_through():
    grey = leaves.grey_of(leaves.leaf())[:, ::-1]
    grain = np.random.default_rng(0).normal(0, 2, grey.shape)
    return (190 + 0.12 * cv2.GaussianBlur(grey, (0, 0), 3) + grain).astype(np.uint8)


BLANKS = {
    "white": lambda: np.full((900, 700), 255, np.uint8),
    "black": lambda: np.zeros((900, 700), np.uint8),
    "one pixel": lambda: np.zeros((1, 1), np.uint8),
    "grain": lambda: np.random.default_rng(0).normal(200, 4, (900, 700)).astype(np.uint8),
    "show-through": show_through,
}


@pytest.mark.parametrize("blank", BLANKS)
def test_a_blank_page_has_no_lines_and_says_so(blank):
    page, _ = leaves.read_pixels(BLANKS[blank]())
    assert page.regions == ()
    assert "no lines" in remark_on(page)


def test_writing_too_small_to_read_is_called_so():
    assert "too small" in remark_on(leaves.read_pixels(leaves.scaled(leaves.leaf(), 0.12))[0])
    assert remark_on(leaves.read_pixels(leaves.leaf())[0]) is None


def test_titles_and_notes_are_kept_but_apart():
    grey = np.pad(leaves.grey_of(leaves.leaf()), ((200, 0), (200, 0)), "edge")
    word = leaves.grey_of(leaves.leaf())[190:250, 175:470]
    for piece, top, left in (
        (word, 130, 680),
        (word[:, :140], 712, 130),
        (leaves.scaled(word, 0.5), 841, 700),
    ):
        room = grey[top : top + piece.shape[0], left : left + piece.shape[1]]
        np.minimum(room, piece, out=room)
    page, _ = leaves.read_pixels(grey)
    assert leaves.distance(leaves.letters_of(page), leaves.leaf_lines()) <= 1
    assert {aside.kind for aside in page.asides} == {
        RegionKind.TITLE,
        RegionKind.MARGIN,
        RegionKind.INTERLINEAR,
    }


def test_a_long_note_under_a_column_does_not_join_it():
    grey = np.pad(leaves.grey_of(leaves.leaf()), ((0, 300), (0, 0)), "edge")
    foot = int(leaves.read_pixels(grey)[0].main_lines[-1].path[0][1])
    note = leaves.scaled(leaves.grey_of(leaves.leaf(columns=2))[180:420, 170:], 0.55)
    room = grey[foot + 130 : foot + 130 + len(note), 180 : 180 + note.shape[1]]
    np.minimum(room, note[:, : room.shape[1]], out=room)
    page, _ = leaves.read_pixels(grey)
    assert [len(column.lines) for column in page.columns] == [12]
    assert sum(len(aside.lines) for aside in page.asides) >= 3


def lines_on(grey):
    return find_lines(grey, "", leaves.starter().alphabet, leaves.starter())[0]


def test_the_whole_leaf_has_four_columns_of_48_lines(shared):
    page = lines_on(load_grey(Source(shared / "manuscripts/sinaiticus_Matt1.1-2.5.jpg")))
    assert [len(column.lines) for column in page.columns] == pytest.approx([48] * 4, abs=1)
    assert max(x for line in page.lines for x, _ in line.path) < 0.88 * page.width


@pytest.mark.parametrize(
    ("name", "lines"), [("beowulf_f132r", 20), ("vercelli_f005r", 24), ("vercelli_f010r", 24)]
)
def test_lines_are_found_in_other_scripts(shared, name, lines):
    page = lines_on(load_grey(Source(shared / f"manuscripts/{name}.jpg")))
    assert [len(column.lines) for column in page.columns] == pytest.approx([lines], abs=1)


@pytest.mark.parametrize("name", [*UNTRANSCRIBED, "2john-detail"])
def test_the_starter_reads_pages_it_never_saw(shared, name):
    page, _ = leaves.read_pixels(load_grey(Source(photograph(name))))
    assert len(page.columns) == (1 if name == "2john-detail" else 2)
    assert np.mean([glyph.is_doubtful for line in page.main_lines for glyph in line.glyphs]) < 0.2
    errors, letters = errors_in(name, page_text(page))
    # A corrector has written over many of Isaiah's letters.
    assert errors / letters < (0.075 if name == "isaiah-06" else 0.05)

"""Turning, mirroring, inverting and cropping a page, and drawing a column."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtWidgets import QMessageBox

from support import leaves, scans
from support.projects import leaf_page
from uncial.document.geometry import bounds, rescaled
from uncial.document.page import Orientation, Page
from uncial.imaging.loader import Source, sizes_of
from uncial.imaging.orientation import held_otherwise
from uncial.project import edits, line_edits
from uncial.project.found_lines import checked_letters
from uncial.project.images import digest
from uncial.project.store import Project


def project_of(image, page):
    with Project.create(image.with_suffix(".uncial")) as project:
        project.add_pages([(Source(image), digest(image))])
        project.store_reading(1, page)
    return project.path


def held_wrongly(folder, orientation):
    """A project that took this image for upright, and found nothing on it."""
    pixels = held_otherwise(leaves.leaf(), orientation, Orientation())
    image = leaves.save(pixels, folder / "leaf.png")
    return project_of(image, Page("leaf", *pixels.shape[1::-1])), pixels


def reads_rightly(page):
    return leaves.distance(leaves.letters_of(page), leaves.leaf_lines()) <= 2


def round_of(lines):
    left, top, right, bottom = bounds(point for line in lines for point in line.path)
    margin = lines[0].pitch / 2
    return (left - margin, top - margin), (right + margin, bottom + margin)


def confirm_first_line(scholar):
    scholar.click(scholar.glyph(0, 0))
    scholar.press("Ctrl+Return")
    scholar.wait()
    return scholar.page.main_lines[0].letters


def agree(monkeypatch, answer):
    asked = []
    monkeypatch.setattr(QMessageBox, "question", lambda *x, **_: asked.append(x[2]) or answer)
    return asked


@pytest.mark.parametrize(
    ("orientation", "keys"),
    [
        (Orientation(3), ["Ctrl+T"]),
        (Orientation(2), ["Ctrl+Shift+T", "Ctrl+Shift+T"]),
        (Orientation(1, True, True), ["Ctrl+Shift+M", "Ctrl+Shift+N", "Ctrl+Shift+T"]),
    ],
)
def test_a_page_is_put_right_in_one_step_that_can_be_undone(sit_down, tmp_path, orientation, keys):
    path, pixels = held_wrongly(tmp_path, orientation)
    scholar = sit_down().open(path)
    scholar.press(*keys)
    assert not scholar.canvas.grab().isNull()
    assert not scholar.page.lines
    scholar.wait()
    assert scholar.page.orientation == orientation
    assert reads_rightly(scholar.page)
    assert np.array_equal(scholar.session.photo[0], leaves.leaf())
    assert scholar.notice == ""
    scholar.press("Ctrl+Z")
    scholar.wait()
    assert (scholar.page.lines, scholar.session.project.next_step(False)) == ((), None)
    assert np.array_equal(scholar.session.photo[0], pixels)
    scholar.press("Ctrl+Shift+Z")
    scholar.window.close_project()
    scholar.open(path)
    assert reads_rightly(scholar.page)
    assert np.array_equal(scholar.session.photo[0], leaves.leaf())


def test_every_picture_of_the_page_follows(sit_down, tmp_path):
    def pictures():
        scholar.wait()
        thumbnails = scholar.bench.transcribe.pages.thumbnails
        thumbnails.icon(scholar.session.entry)
        found = []
        for key in "F6", "F7":
            scholar.press(key)
            scholar.wait()
            found.append(scholar.canvas.layers.pictures(scholar.canvas.layers.shown)[0].levels[0])
        image = thumbnails.icon(scholar.session.entry).pixmap(64).toImage()
        greys = [[image.pixelColor(x, y).lightness() for x in range(64)] for y in range(64)]
        return [*found, np.array(greys)]

    scholar = sit_down().open(held_wrongly(tmp_path, Orientation(0, True, True))[0])
    pictures()
    scholar.press("Ctrl+Shift+M", "Ctrl+Shift+N")
    mended = pictures()
    scholar.window.close_project()
    scholar.open(leaves.save(leaves.leaf(), tmp_path / "plain.png"))
    for picture, expected in zip(mended, pictures(), strict=True):
        assert np.corrcoef(picture.ravel(), expected.ravel())[0, 1] > 0.95


def test_checked_letters_go_only_with_the_scholar_s_consent(scholar, monkeypatch):
    letters = confirm_first_line(scholar)
    asked = agree(monkeypatch, QMessageBox.StandardButton.No)
    scholar.press("Ctrl+Shift+M")
    scholar.wait()
    assert f"{len(letters)} checked letters" in asked[0]
    assert not scholar.window.menus.actions["mirror"].isChecked()
    assert scholar.page.main_lines[0].letters == letters
    asked = agree(monkeypatch, QMessageBox.StandardButton.Yes)
    scholar.press("Ctrl+T", "Ctrl+T")
    scholar.wait()
    assert (len(asked), checked_letters(scholar.page)) == (1, 0)
    assert f"{len(letters)} checked letters" in scholar.notice
    scholar.window.banner.remedy.click()
    scholar.wait()
    assert scholar.page.main_lines[0].letters == letters
    assert reads_rightly(scholar.page)


def test_a_letter_checked_meanwhile_stops_the_turn(scholar):
    scholar.press("Ctrl+Shift+M", "Tab", "Return")
    scholar.wait()
    assert (scholar.page.is_mirrored, checked_letters(scholar.page)) == (False, 1)
    assert "corrected meanwhile" in scholar.notice


@pytest.mark.parametrize("key", ["Esc", "Ctrl+Z", "Ctrl+Shift+N"])
def test_a_change_is_taken_back_before_it_is_made(scholar, key):
    confirm_first_line(scholar)
    before = scholar.page
    scholar.press("Ctrl+Shift+N", key)
    scholar.wait()
    assert scholar.page == before


def test_a_change_is_saved_though_the_project_is_closed_at_once(sit_down, tmp_path):
    path, _ = held_wrongly(tmp_path, Orientation(0, True))
    scholar = sit_down().open(path)
    scholar.press("Ctrl+Shift+M")
    scholar.window.close_project()
    with Project(path) as project:
        assert reads_rightly(project.page(1))


def test_a_crop_leaves_out_all_but_the_checked_letters(scholar):
    letters, lines = confirm_first_line(scholar), scholar.page.main_lines
    scholar.press("Ctrl+Shift+X")
    scholar.drag(*round_of(lines[6:]))
    scholar.wait()
    expected = leaves.leaf_lines()[:1] + leaves.leaf_lines()[6:]
    assert leaves.distance(leaves.letters_of(scholar.page), expected) <= 2
    assert scholar.page.main_lines[0].letters == letters
    scholar.choose("uncrop")
    scholar.wait()
    assert scholar.page.crop is None
    assert reads_rightly(scholar.page)
    assert [(g.id, g.box) for g in scholar.page.main_lines[0].letters] == [
        (g.id, g.box) for g in letters
    ]


def test_columns_are_drawn_one_after_the_other_and_read_in_order(sit_down, tmp_path):
    scholar = sit_down().open(leaves.save(leaves.leaf(12, 2), tmp_path / "two.png"))
    columns = scholar.page.columns
    for column in columns:
        scholar.session.edit("", lambda x, c=column: line_edits.remove_column(x, c.lines[0].id))
    for column in columns[::-1]:
        scholar.press("Ctrl+Shift+K")
        scholar.drag(*round_of(column.lines))
    scholar.wait()
    assert [len(column.lines) for column in scholar.page.columns] == [6, 6]
    assert reads_rightly(scholar.page)
    assert scholar.bench.status.remark.text() == "Found 6 lines"
    scholar.press("Ctrl+Z")
    assert len(scholar.page.columns) == 1


def test_a_column_drawn_on_nothing_changes_nothing_and_says_so(scholar):
    before = scholar.page
    for end, words in ((60, 60), "No lines were found"), ((-200, -200), "no area on the page"):
        scholar.press("Ctrl+Shift+K")
        scholar.drag((-5, -5), end)
        scholar.wait()
        assert words in scholar.notice
        assert scholar.page == before


def test_an_old_project_fits_its_image_once_that_is_found(sit_down, tmp_path, answer):
    image = scans.in_a_form(leaves.grey_of(leaves.leaf()), tmp_path / "scan.pdf")
    page = edits.confirm(leaf_page(), [glyph.id for glyph in leaf_page().lines[0].glyphs])
    path = project_of(image, rescaled(replace(page, name="scan"), sizes_of(Source(image))[1]))
    (tmp_path / "moved").mkdir()
    image.rename(answer(tmp_path / "moved") / "other.pdf")
    scholar = sit_down().open(path)
    scholar.choose("find-images")
    scholar.wait()
    assert scholar.session.photo[0].shape[:2] == (scholar.page.height, scholar.page.width)
    assert reads_rightly(scholar.page)

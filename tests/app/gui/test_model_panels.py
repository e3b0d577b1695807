"""The matrix, the letter panel and the settings tell the truth from the first moment."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QSize
from PySide6.QtGui import QFontMetrics
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from support import leaves
from support.scholar import LEFT, rest, wait_until
from uncial.document.page import Alternative, Origin
from uncial.project import training
from uncial_app.gui.docks.frame import MATRIX, WHY
from uncial_app.gui.state import learner
from uncial_app.gui.views.letters.view import LettersView
from uncial_app.gui.views.model.view import ModelView
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.matrix_grid import lay_out


def shown_matrix(scholar):
    scholar.bench.frame.show_panel(MATRIX)
    scholar.wait()
    return scholar.bench.frame.matrix


def mislabel(scholar):
    """The first letter becomes a sampi. Returns its cell."""
    scholar.click(glyph := scholar.glyph(0, 0))
    scholar.type("#")
    scholar.wait()
    return "ϡ", glyph.label


def test_the_matrix_is_the_scholars_over_pages_undo_and_sittings(scholar, tmp_path):
    scholar.choose("pause")
    matrix = shown_matrix(scholar)
    assert "starter's own held-out" in matrix.caption.text()
    pair = mislabel(scholar)
    assert (matrix.grid.counts, matrix.grid.marked) == ({pair: 1}, pair)
    scholar.press("Ctrl+Z")
    scholar.wait()
    assert "starter's own" in matrix.caption.text() and matrix.grid.marked is None
    scholar.press("Ctrl+Shift+Z")
    scholar.open(leaves.save(leaves.leaf(4), tmp_path / "second.png"))
    assert mislabel(scholar) == pair
    path = scholar.session.path
    scholar.choose("close")
    scholar.window.open_paths([path])
    wait_until(lambda: scholar.bench)
    scholar.choose("pause")
    matrix = shown_matrix(scholar)
    assert (matrix.grid.counts, matrix.grid.marked) == ({pair: 2}, None)
    assert "2 checked letters" in matrix.grid.accessibleDescription()
    scholar.canvas.setFocus()
    scholar.press("Ctrl+Shift+W")
    visited = []
    for _ in range(3):
        scholar.press("Return")
        visited.append((scholar.session.entry.id, scholar.session.current[1].label))
    assert visited == [(2, "ϡ"), (1, "ϡ"), (2, "ϡ")]
    scholar.press("Esc")
    assert QApplication.focusWidget() is scholar.canvas
    scholar.press("Ctrl+4")
    figure = scholar.bench.view(ModelView).confusion
    assert (figure.matrix.counts, figure.caption.text()) == ({pair: 2}, matrix.caption.text())


def test_the_arrows_reach_every_count_of_the_matrix(scholar):
    grid = shown_matrix(scholar).grid
    scholar.press("Ctrl+Shift+W")
    seen = set()
    for _ in grid.counts:
        seen.add(grid.cursor_pair)
        assert grid.viewport().rect().contains(grid.rect_of(grid.cursor_pair))
        scholar.press("Right")
    assert seen == set(grid.counts)
    row = grid.cells.rows.index(grid.cursor_pair[0])
    scholar.press("Up")
    assert grid.cursor_pair[0] == grid.cells.rows[row - 1]


@pytest.mark.parametrize("most", [9, 99, 1_234_567])
@pytest.mark.parametrize("room", [QSize(280, 230), QSize(660, 480)])
def test_every_count_has_a_cell_wide_enough(qapp, most, room):
    labels = leaves.starter().labels
    counts = {(x, x): most for x in labels} | {
        (x, labels[at // 2]): most for at, x in enumerate(labels)
    }
    cells = lay_out(counts, labels, room)
    needed = QFontMetrics(letter_font(cells.font_size)).horizontalAdvance(str(most))
    places = [cells.place_of(pair) for pair in counts]
    assert len(set(places)) == len(counts)
    assert all(cells.rect(*place).width() > needed for place in places)


def test_the_panels_show_the_most_doubtful_letter_and_only_buttons_label_it(scholar):
    scholar.choose("pause")
    frame, line, glyph = scholar.bench.frame, scholar.page.main_lines[3], scholar.glyph(3, 4)
    options = map(Alternative, (glyph.label, "ϡ", "ϟ", "ϗ"), (0.5, 0.499, 0.001, 0))
    doubtful = replace(glyph, confidence=0.4, alternatives=tuple(options))
    glyphs = tuple(doubtful if x is glyph else x for x in line.glyphs)
    scholar.session.store_reading(1, scholar.page.with_glyphs({line.id: glyphs}))
    frame.show_panel(WHY)
    scholar.wait()
    rest(0.15)
    panel = frame.letter
    assert panel.title.text() == "Most doubtful on this page · col. 1, line 4"
    assert [x.text() for x in panel.readings.buttons] == [f"{glyph.label} 40%", "ϡ", "ϟ", "ϗ"]
    places = [x.geometry() for x in panel.readings.buttons]
    assert places[1].width() > 2 * places[2].width() and not places[2].intersects(places[3])
    assert len(panel.rebuilt.images) == 3 and panel.height() <= 235
    assert frame.why.why.answer.glyph == glyph.id and "most doubtful" in frame.why.title
    scholar.type("y")
    scholar.press("2")
    assert scholar.session.entry.checked == 0
    QTest.mouseClick(panel.readings.buttons[1], LEFT)
    assert (scholar.now(glyph).label, scholar.now(glyph).origin) == ("ϡ", Origin.CONFIRMED)
    assert (scholar.session.selection, scholar.session.entry.checked) == ((), 1)


def test_before_a_page_is_read_the_panels_say_so(sit_down, leaf_file, monkeypatch):
    monkeypatch.setattr(learner.Learner, "relearn", lambda *_: None)
    frame = sit_down().open(leaf_file).bench.frame
    frame.show_panel(WHY)
    assert "once the page has been read" in frame.letter.message.text() == frame.why.title
    assert frame.letter.message.isVisible() and not frame.letter.readings.isVisible()


def test_the_settings_are_those_of_the_model_that_reads(scholar):
    view, rank = scholar.bench.view(ModelView), len(leaves.starter().basis.components)
    panel = view.settings
    assert panel.rank.value() == panel.rank.maximum() == rank
    scholar.choose("pause")
    panel.rank.setValue(40)
    assert scholar.session.choices.training == {"rank": 40}
    panel.rank.setValue(rank)
    assert scholar.session.choices.training == {}
    panel.kernel.textActivated.emit("linear")
    assert f"rank {rank} and the rbf kernel" in panel.status.text()
    assert not any(
        view.tabs.isTabVisible(view.tabs.indexOf(x)) for x in (view.method, view.studies)
    )
    scholar.choose("studies")
    assert view.studies.isVisible()


def test_letters_are_chosen_and_sorted_from_the_keyboard(scholar):
    scholar.press("Ctrl+3")
    view = scholar.bench.view(LettersView)
    view.classes.setFocus()
    scholar.press("Down")
    scholar.wait()
    label = view.classes.rows[1].label
    assert {x.label for x in view.grid.items} == {label}
    header = view.classes.horizontalHeader()
    at = header.rect().center()
    at.setX(header.sectionViewportPosition(1) + 20)
    QTest.mouseClick(header.viewport(), LEFT, pos=at)
    found = [x.found for x in view.classes.rows]
    assert found in (sorted(found), sorted(found, reverse=True))
    assert view.label == view.classes.current.label == label


@pytest.mark.slow
def test_a_large_project_opens_with_an_interim_model_that_is_never_up_to_date(scholar, monkeypatch):
    monkeypatch.setattr(learner, "MANY_LINES", 2)
    monkeypatch.setattr(training, "LATEST_LINES", 1)
    for line in range(3):
        scholar.click(scholar.glyph(line, 0))
        scholar.type("#")
    scholar.wait()
    path, sampi = scholar.session.path, leaves.starter().index["ϡ"]

    def reopen():
        """How many of the labels the first model knows, and how many the last."""
        scholar.choose("close")
        scholar.window.open_project(path)
        own, known = scholar.state.learner, []
        own.fitted.connect(lambda: known.append((own.model.counts[sampi], own.is_up_to_date)))
        scholar.wait()
        return [(count - leaves.starter().counts[sampi], is_fresh) for count, is_fresh in known]

    assert reopen() == [(3, False), (3, True)]
    scholar.choose("pause")
    scholar.click(scholar.glyph(0, 0))
    scholar.press("Ctrl+U")
    scholar.click(scholar.glyph(3, 0))
    scholar.type("#")
    # The kept model knows a label that was taken back, so the latest line is learned instead.
    assert reopen() == [(1, False), (3, True)]

"""A newcomer is led from an opened leaf to an export, and the frame keeps its promises."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

from support.scholar import LEFT, rest, wait_until
from uncial_app.gui.dialogs.export import ExportDialog
from uncial_app.gui.docks.frame import MATRIX, TEXT, WHY
from uncial_app.gui.state.session import Notice
from uncial_app.gui.views.model.view import ModelView
from uncial_app.gui.views.proofread.view import ProofreadView
from uncial_app.gui.widgets.page.layers import Layer


def hint(scholar):
    strip = scholar.window.hints
    return strip.steps.current.name if strip.isVisible() else None


def take(scholar):
    QTest.mouseClick(scholar.window.hints.offer, LEFT)


def ringed(scholar):
    bars = scholar.window.rail, scholar.window.tools
    return [name for bar in bars for name, x in bar.buttons.items() if x.property("hinted")]


def test_the_hints_lead_from_the_ink_to_an_export_and_then_stay_away(
    scholar, sit_down, leaf_file, answer, tmp_path
):
    assert (hint(scholar), ringed(scholar)) == ("binary", ["binary"])
    take(scholar)
    assert scholar.canvas.layers.shown == Layer.BINARY and hint(scholar) == "mend"
    take(scholar)
    assert scholar.canvas.layers.shown == Layer.PHOTO and hint(scholar) == "mend"
    scholar.press("Return")
    assert hint(scholar) == "watch"
    scholar.press("Return")
    assert hint(scholar) == "watch", "the matrix was not open"
    take(scholar)
    scholar.press("Return")
    assert scholar.bench.frame.matrix.isVisible()
    assert (hint(scholar), ringed(scholar)) == ("rebuild", ["view-model"])
    take(scholar)
    assert scholar.bench.view(ModelView).reconstructions.isVisible()
    take(scholar)
    assert hint(scholar) == "proofread"
    scholar.press("Return")
    take(scholar)
    assert hint(scholar) == "export"
    path = answer(tmp_path / "text.txt")
    scholar.dialog(ExportDialog).accept()
    scholar.wait()
    assert path.read_text("utf-8") and hint(scholar) is None and not ringed(scholar)
    scholar.choose("close")
    later = sit_down().open(leaf_file)
    assert hint(later) is None
    later.choose("first-steps")
    assert hint(later) == "binary"


def test_what_was_found_without_a_hint_is_not_hinted_at(scholar):
    scholar.click(scholar.glyph(0, 0))
    scholar.press("Return", "F7")
    assert hint(scholar) == "watch"
    scholar.press("Ctrl+5")
    assert hint(scholar) is None
    scholar.press("Ctrl+1")
    QTest.mouseClick(scholar.window.hints.end, LEFT)
    assert hint(scholar) is None and scholar.canvas.hasFocus()


def test_one_key_goes_round_the_page_the_panels_and_the_hint(scholar):
    frame, reached = scholar.bench.frame, []
    scholar.press("Ctrl+Shift+J")
    for _ in range(3):
        scholar.press("Shift+F6")
        reached.append(QApplication.focusWidget())
    assert frame.side.isAncestorOf(reached[0])
    assert reached[1:] == [scholar.window.hints.offer, scholar.canvas]


def test_only_the_panel_in_front_is_ticked(scholar):
    def ticked():
        actions = scholar.window.menus.actions
        return [x for x in ("text", "matrix", "why") if actions[f"dock-{x}"].isChecked()]

    assert ticked() == ["text"]
    scholar.press("Ctrl+Shift+J", "Ctrl+Shift+Y")
    assert ticked() == ["why"] and not scholar.bench.frame.matrix.isVisible()
    scholar.bench.frame.tabs.setCurrentIndex(1)
    assert ticked() == ["matrix"]
    scholar.press("Ctrl+Shift+J")
    assert ticked() == ["text"]
    scholar.press("Ctrl+Shift+Space")
    assert ticked() == [] and not scholar.bench.frame.side.isVisible()


def test_a_panel_in_its_own_window_stays_there_until_it_is_closed(scholar, leaf_file):
    scholar.press("Ctrl+Shift+J")
    scholar.choose("detach-matrix")
    scholar.choose("close")
    frame = scholar.open(leaf_file).bench.frame
    assert frame.matrix.window() is not scholar.window and frame.is_shown(TEXT)
    scholar.choose("view-search")
    assert frame.matrix.isVisible() and not frame.is_shown(WHY)
    scholar.choose("view-transcribe")
    frame.windows[MATRIX].close()
    assert frame.matrix.isVisible() and frame.matrix.window() is scholar.window


@pytest.mark.parametrize("width", [1100, 1366, 1920])
def test_the_manuscript_keeps_half_the_width_whatever_is_open(scholar, width):
    bench = scholar.bench
    scholar.window.resize(width, 740)
    for view, page in ("transcribe", bench.canvas), ("proofread", bench.view(ProofreadView).sheet):
        scholar.choose(f"view-{view}")
        bench.views.currentWidget().pages.show()
        bench.frame.show_panel(WHY)
        bench.frame.moveSplitter(0, 1)
        rest(0.02)
        assert 2 * page.width() >= scholar.window.width()


def test_the_status_line_says_three_things(scholar):
    status = scholar.bench.status
    wait_until(lambda: status.activity.text() == "Model up to date")
    assert status.summary.text().count("·") == 1
    scholar.press("Ctrl+S")
    wait_until(status.remark.isVisible)
    assert not status.activity.isVisible()


@pytest.mark.parametrize("view", ["Ctrl+1", "Ctrl+2"])
def test_no_key_reaches_the_page_behind_an_open_menu(scholar, view):
    scholar.click(scholar.glyph(0, 1))
    scholar.press(view)
    before = scholar.page, scholar.session.selection
    QTest.keyClick(scholar.window.windowHandle(), Qt.Key.Key_F, Qt.KeyboardModifier.AltModifier)
    for key in Qt.Key.Key_Delete, Qt.Key.Key_Right:
        QTest.keyClick(scholar.window.windowHandle(), key)
    menu = QApplication.activePopupWidget()
    menu.close()
    assert (scholar.page, scholar.session.selection) == before and menu.title() == "&Edit"
    scholar.bench.focus_view()
    scholar.press("Del")
    assert scholar.page != before[0]


def test_return_presses_a_messages_button_and_gives_the_keys_back(scholar):
    scholar.window.tell(Notice("A remark."))
    while not scholar.window.banner.isAncestorOf(QApplication.focusWidget()):
        scholar.press("Shift+F6")
    scholar.press("Return")
    assert not scholar.notice and scholar.canvas.hasFocus()


def test_the_export_dialog_says_what_is_unchecked_and_outlives_a_cancelled_choice(scholar, answer):
    answer("")
    scholar.choose("export")
    dialog = scholar.dialog(ExportDialog)
    assert any("You have checked 0 letters" in x.text() for x in dialog.findChildren(QLabel))
    dialog.accept()
    assert dialog.isVisible() and dialog.problem.isHidden()

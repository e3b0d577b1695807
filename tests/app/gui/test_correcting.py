import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu

from support import leaves
from support.scholar import LEFT, NO_KEYS, wait_until
from uncial.document.corrections import readings_of
from uncial.document.page import UNLABELLED, Mark, Origin
from uncial.document.review import doubtful_first
from uncial.formats.text import page_text
from uncial_app.gui.dialogs import records
from uncial_app.gui.dialogs.corrections import EditDialog
from uncial_app.gui.dialogs.paste import PasteDialog

CTRL, SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier


def test_key_palette_menu_and_number_all_give_the_same_state(scholar):
    scholar.choose("pause")
    glyph = scholar.glyph(2, 3)
    label = glyph.alternatives[1].label

    def by_menu():
        scholar.canvas.customContextMenuRequested.emit(scholar.on_screen(glyph.anchor))
        menu = next(m for m in scholar.bench.findChildren(QMenu) if m.title() == "Label as")
        next(action for action in menu.actions() if action.text() == label).trigger()
        menu.parent().close()
        scholar.activate()

    states = set()
    for way in (
        lambda: scholar.type(scholar.session.choices.alphabet.letter(label).key),
        lambda: QTest.mouseClick(scholar.bench.transcribe.letters.buttons[label], LEFT),
        lambda: scholar.press("2"),
        by_menu,
    ):
        scholar.click(glyph)
        way()
        states.add((scholar.now(glyph), scholar.session.selection))
        scholar.press("Ctrl+Z")
        assert scholar.now(glyph) == glyph
    assert [state.label for state, _ in states] == [label]


def test_tab_enter_and_arrows_walk_the_page(scholar):
    queue = doubtful_first(scholar.state.words.page)
    scholar.press("Tab", "Tab")
    assert scholar.session.selection == (queue[1].id,)
    scholar.press("Shift+Tab")
    assert scholar.session.selection == (queue[0].id,)
    scholar.click(scholar.glyph(0, 0))
    scholar.press("Return", "Down", "Ctrl+Return", "Shift+Right")
    assert scholar.session.selection == (scholar.glyph(2, 0).id, scholar.glyph(2, 1).id)
    checked = [sum(g.is_fixed for g in line.glyphs) for line in scholar.page.main_lines[:3]]
    assert checked == [1, len(leaves.leaf_lines()[1]), 0]


def test_boxes_are_moved_resized_split_merged_deleted_and_drawn(scholar):
    scholar.choose("pause")
    start, glyph = scholar.page, scholar.glyph(3, 1)
    (x, y), box = glyph.box.centre, glyph.box
    scholar.click(glyph)
    scholar.drag((x, y), (x + 12, y))
    assert scholar.now(glyph).box == pytest.approx(
        box._replace(left=box.left + 12, right=box.right + 12), abs=2
    )
    scholar.drag((x + 12, box.bottom), (x + 12, box.bottom + 15))
    assert scholar.now(glyph).box.height == pytest.approx(box.height + 15, abs=2)
    whole = scholar.now(glyph).box
    scholar.press("Ctrl+K")
    assert [g.label for g in scholar.page.main_lines[3].letters[1:3]] == [UNLABELLED] * 2
    scholar.click(scholar.glyph(3, 2), SHIFT)
    scholar.press("Ctrl+J")
    assert scholar.now(glyph).box == whole
    scholar.press("Del")
    assert not scholar.now(glyph).is_letter
    scholar.drag(box[:2], box[2:], CTRL)
    scholar.type("y")
    assert (scholar.glyph(3, 1).label, scholar.glyph(3, 1).box) == ("Ψ", pytest.approx(box, abs=2))
    scholar.press(*["Ctrl+Z"] * 7)
    assert scholar.page == start


def test_a_line_is_removed_and_drawn_again(scholar):
    line = scholar.page.main_lines[4]
    scholar.click(line.glyphs[0])
    scholar.press("Ctrl+Del", "Ctrl+L")
    assert len(scholar.page.main_lines) == 11
    scholar.canvas.zoom_by(0.4)
    scholar.drag(line.path[0], line.path[-1])
    scholar.wait()
    assert leaves.letters_of(scholar.page) == list(leaves.leaf_lines())


def test_the_transcription_selects_boxes_and_retypes_lines(scholar):
    view, glyph = scholar.bench.transcribe.transcription, scholar.glyph(1, 4)
    QTest.mouseClick(view.viewport(), LEFT, NO_KEYS, view.place_of(glyph).center().toPoint())
    assert scholar.session.selection == (glyph.id,)
    scholar.press("F2", "End", "Backspace")
    scholar.type("q")
    scholar.press("Return")
    QApplication.processEvents()
    scholar.wait()
    assert leaves.letters_of(scholar.page)[1] == leaves.leaf_lines()[1][:-1] + "Θ"
    assert {g.origin for g in scholar.page.main_lines[1].glyphs} == {Origin.CONFIRMED}
    assert scholar.canvas.hasFocus()


def test_pasted_text_queues_its_disagreements(scholar):
    lines = [*leaves.leaf_lines()]
    lines[7] = lines[7][:3] + "Ξ" + lines[7][4:]
    QApplication.clipboard().setText("\n".join(lines))
    scholar.press("Ctrl+V")
    scholar.dialog(PasteDialog).accept()
    scholar.activate()
    scholar.wait()
    scholar.press("Tab")
    assert scholar.session.current[1] == scholar.glyph(7, 3)
    assert scholar.glyph(7, 3).label == "Ξ"


def test_what_an_editor_records_is_there_after_reopening(scholar):
    glyph = scholar.glyph(0, 2)
    scholar.click(glyph)
    scholar.press("-", "/", "Space", "Ctrl+N")
    dialog = scholar.dialog(records.NoteDialog)
    dialog.note.setText("<b>rasura</b> & more")
    dialog.accept()
    scholar.activate()
    scholar.press("Ctrl+Shift+R")
    dialog = scholar.dialog(EditDialog)
    QTest.keyClicks(dialog.reading, "aei")
    dialog.hand.setCurrentText("ca")
    dialog.accept()
    for command, kind, field, text in (
        ("citation", records.CitationDialog, "citation", "Q87 f. 3v"),
        ("section", records.SectionDialog, "section", "ϟϛ"),
    ):
        scholar.choose(command)
        getattr(scholar.dialog(kind), field).setText(text)
        scholar.dialog(kind).accept()
    scholar.choose("scale")
    scholar.drag((200, 100), (400, 100))
    scholar.dialog(records.ScaleDialog).accept()
    scholar.choose("measure")
    scholar.drag((200, 100), (300, 100))
    assert float(scholar.bench.status.remark.text().removesuffix(" mm")) == pytest.approx(
        5, abs=0.1
    )
    path = scholar.session.path
    scholar.choose("close")

    scholar.open(path).click(glyph)
    assert scholar.now(glyph).marks == {Mark.OVERLINE, Mark.UNCERTAIN, Mark.WORD_START}
    assert readings_of(scholar.now(glyph)) == [("ca", "ΑΕΙ")]
    summary = scholar.bench.frame.letter.summary
    assert "<b>rasura</b> & more" in summary.text()
    assert summary.textFormat() == Qt.TextFormat.PlainText
    assert page_text(scholar.page).startswith("ΕΝ Α\u0323\u0305")
    assert (scholar.page.citation, scholar.page.main_lines[0].section) == ("Q87 f. 3v", "ϟϛ")
    assert scholar.page.pixels_per_mm == pytest.approx(20, abs=0.3)


def test_a_letter_typed_out_stays_out_even_if_the_window_closes_at_once(scholar, sit_down):
    scholar.click(scholar.glyph(1, 0))
    scholar.press("F2", "End", "Backspace", "Backspace")
    path = scholar.session.path
    scholar.window.close()
    assert leaves.letters_of(sit_down().open(path).page)[1] == leaves.leaf_lines()[1][:-2]


def test_a_refused_line_is_offered_again(scholar):
    scholar.click(scholar.glyph(1, 0))
    scholar.press("F2", "End")
    scholar.type("a.")
    scholar.press("Return")
    wait_until(lambda: scholar.notice and hasattr(QApplication.focusWidget(), "text"))
    assert "draw its box" in scholar.notice
    scholar.press("End", "Backspace", "Return")
    wait_until(lambda: scholar.glyph(1, 0).is_fixed)
    assert leaves.letters_of(scholar.page)[1] == leaves.leaf_lines()[1] + "Α"


def test_unchecking_never_loses_a_note(scholar):
    glyph = scholar.glyph(0, 0)
    scholar.click(glyph)
    scholar.state.editing.annotate(glyph, note="mine")
    scholar.press("Ctrl+Shift+U")
    scholar.wait()
    assert scholar.now(glyph).note == "mine"

from dataclasses import replace

import pytest
from PySide6.QtGui import QInputMethodEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from support import leaves
from support.proofreader import Proofreader
from support.scholar import LEFT, NO_KEYS
from uncial.document.page import Mark, Origin
from uncial.document.review import is_checked
from uncial.learning.cross_validation import FEWEST_FOR_A_FIGURE
from uncial.project.schema import PageTable
from uncial_app.gui.docks.frame import MATRIX


@pytest.fixture
def reader(scholar):
    scholar.press("Ctrl+2")
    return Proofreader(scholar)


def text_of(reader):
    return "".join(glyph.label for glyph in reader.editor.letters)


def test_typing_finds_the_ink_of_missed_letters_and_undo_puts_the_caret_back(reader):
    scholar, letters, text = reader.scholar, reader.editor.letters, text_of(reader)
    # The model has missed three letters.
    gone = {glyph.id for glyph in letters[3:6]}
    line = replace(scholar.session.line, glyphs=tuple(x for x in letters if x.id not in gone))
    scholar.session.store_reading(1, scholar.page.with_glyphs({line.id: line.glyphs}))
    reader.press("Home", "Right", "Right", "Right")
    for label in text[3:6]:
        reader.type(label)
        scholar.wait()
    assert text_of(reader) == text and reader.editor.caret == 6
    for new, old in zip(reader.editor.letters[3:6], letters[3:6], strict=True):
        assert new.origin == Origin.CONFIRMED and new.box == pytest.approx(old.box, abs=8)
    reader.press("Ctrl+Z")
    assert text_of(reader) == text[:5] + text[6:] and reader.editor.caret == 5
    reader.press("Backspace")
    scholar.wait()
    assert text_of(reader) == text[:4] + text[6:]
    reader.press("Return")
    scholar.wait()
    first = scholar.page.main_lines[0]
    assert is_checked(first) and "".join(x.label for x in first.letters) == text[:4] + text[6:]
    assert scholar.session.line_id == scholar.page.main_lines[1].id and reader.editor.caret == 0


def test_a_click_on_the_ink_selects_and_one_in_the_text_places_the_caret(reader):
    sheet = reader.view.sheet
    between = sheet.point_of(2, 4).toPoint()
    QTest.mouseClick(sheet.viewport(), LEFT, NO_KEYS, between)
    text = text_of(reader)
    assert (reader.editor.listing.current, reader.editor.caret, reader.editor.selected) == (
        2,
        4,
        (),
    )
    ink = (between + sheet.point_of(2, 5).toPoint()) / 2
    ink.setY(ink.y() - 40)
    QTest.mouseClick(sheet.viewport(), LEFT, NO_KEYS, ink)
    reader.type("Ψ")
    reader.press("-", "Space")
    assert text_of(reader) == f"{text[:4]}Ψ{text[5:]}"
    assert Mark.OVERLINE in reader.editor.letters[4].marks
    assert Mark.WORD_START in reader.editor.letters[5].marks
    reader.press("Shift+Left", "Shift+Left", "Shift+Left")
    reader.type("ΞΞ")
    assert text_of(reader) == f"{text[:2]}ΞΞ{text[5:]}"


def test_dead_keys_and_polytonic_letters_are_typed_as_their_capitals(reader):
    text = text_of(reader)
    for begun, letter in ("᾿", "ἄ"), ("¨", "ϊ"), ("", "ῳ"), ("", "ς"):
        QApplication.sendEvent(reader.view.sheet, QInputMethodEvent(begun, []))
        event = QInputMethodEvent()
        event.setCommitString(letter)
        QApplication.sendEvent(reader.view.sheet, event)
    assert text_of(reader) == f"ΑΙΩϹ{text}"
    assert [x.marks for x in reader.editor.letters[:2]] == [set(), {Mark.DIAERESIS}]


def test_the_doubtful_lines_of_all_pages_are_gone_through(sit_down, tmp_path):
    paths = []
    for name, at in ("a", 4), ("b", 7):
        pixels = leaves.leaf().copy()
        box = leaves.read_pixels(pixels)[0].main_lines[at].letters[5].box
        box = box._replace(right=box.right + 40)
        pixels[box.top : box.bottom, box.left : box.right] = 70
        paths.append(leaves.save(pixels, tmp_path / f"{name}.png"))
    scholar = sit_down().open(*paths)
    scholar.press("Ctrl+Shift+P")
    reader = Proofreader(scholar)
    QTest.mouseClick(reader.view.read_rest, LEFT)
    scholar.wait()
    listed = {(row.page, row.number) for row in reader.editor.listing.rows}
    assert {(1, 5), (2, 8)} <= listed and len(listed) < 18
    for _ in listed:
        reader.mend(leaves.leaf_lines()[scholar.page.main_lines.index(scholar.session.line)])
        reader.press("Return")
        scholar.wait()
    assert scholar.session.entry.id == 2
    for page in map(scholar.session.project.page, (1, 2)):
        assert leaves.distance(leaves.letters_of(page), leaves.leaf_lines()) == 0


def test_the_matrix_follows_each_label_and_says_whose_it_is(reader):
    scholar, matrix = reader.scholar, reader.scholar.bench.frame.matrix
    assert matrix.isVisible() and "starter's own" in matrix.caption.text()
    # Or the false label may reach a like letter before that is checked.
    scholar.choose("pause")
    read = reader.editor.letters[0].label
    reader.press("Shift+Right")
    reader.type("Ψ")
    scholar.wait()
    assert matrix.grid.marked == ("Ψ", read) and "%" not in matrix.caption.text()
    reader.press(*["Return"] * 3)
    scholar.wait()
    checked = sum(len(line.letters) for line in scholar.page.main_lines[:3])
    assert sum(matrix.grid.counts.values()) == checked >= FEWEST_FOR_A_FIGURE
    assert [x for x in matrix.grid.counts if x[0] != x[1]] == [("Ψ", read)]
    cell = matrix.grid.rect_of(("Ψ", read))
    QTest.mouseClick(matrix.grid.viewport(), LEFT, NO_KEYS, cell.center())
    assert [x.id for x in reader.editor.selected] == [scholar.glyph(0, 0).id]


def test_why_names_the_scholars_own_correction_as_the_reason(reader):
    scholar, frame = reader.scholar, reader.scholar.bench.frame
    scholar.press("Ctrl+Shift+Y")
    read = reader.editor.letters[0].label
    scholar.wait()
    found = frame.why.why.answer.explanation
    voices = dict(found.voices)
    assert found.label == read and voices["shape"] > 2 and "your corrections" not in voices
    assert (found.pull * found.ink).sum() > 0
    reader.press("Shift+Right")
    reader.type("Ψ")
    reader.press("Home")
    scholar.wait()
    found = frame.why.why.answer.explanation
    voices = dict(found.voices)
    assert (found.label, found.rival) == ("Ψ", read)
    assert voices["shape"] < 0 < voices["your corrections"]
    assert not frame.why.grab().isNull()


def test_each_view_has_its_own_tools_and_docks(reader):
    scholar, frame = reader.scholar, reader.scholar.bench.frame

    def tools():
        return set(scholar.window.tools.buttons)

    assert "contrast" in tools() and "binary" not in tools() and frame.is_shown(MATRIX)
    scholar.press("Ctrl+1")
    assert "binary" in tools() and not frame.is_shown(MATRIX)
    scholar.press("Ctrl+Shift+J", "Ctrl+8")
    assert not tools() and not frame.is_shown(MATRIX)
    scholar.press("Ctrl+1")
    assert frame.matrix.isVisible()


def test_a_letter_that_is_chosen_after_an_undo_is_the_one_that_is_selected(scholar):
    session, line = scholar.session, scholar.page.main_lines[0]
    scholar.press("Ctrl+2")
    session.select([line.letters[1].id])
    session.edit_rows("Name the hand", lambda: {(PageTable.HAND, session.entry.id): [("A",)]})
    session.travel(False)
    session.select([line.letters[5].id])
    assert session.selection == (line.letters[5].id,)

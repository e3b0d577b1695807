"""Marks, word breaks and brackets in the window."""

from dataclasses import replace

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from support import leaves
from support.proofreader import Proofreader
from support.scholar import LEFT, NO_KEYS, rest
from uncial.document.page import SCRIBAL_MARKS, Mark, MarkChance, Origin
from uncial.document.review import is_checked
from uncial.document.text import written
from uncial_app.gui.state.marks import MARKS
from uncial_app.gui.state.progress import OpenPageProgress
from uncial_app.gui.status import summary
from uncial_app.gui.views.letters.view import LettersView
from uncial_app.gui.widgets.inspector import Inspector

# By line and letter: an overline over two letters that was read, and one that was nearly read.
CHANCES = {(3, 2): 0.7, (3, 3): 0.7, (5, 4): 0.2}


@pytest.fixture
def marked(scholar):
    """A page as if imported, whose only doubts are the CHANCES. The model leaves it alone."""
    scholar.choose("pause")

    def plain(glyph, chance):
        glyph = replace(glyph, origin=Origin.ALIGNED, confidence=1.0)
        if chance is None:
            return glyph.marked(frozenset({Mark.JOINED}), ())
        marks = {Mark.JOINED, Mark.OVERLINE} if chance > 0.5 else {Mark.JOINED}
        return glyph.marked(frozenset(marks), (MarkChance(Mark.OVERLINE, chance),))

    glyphs = {
        line.id: tuple(plain(x, CHANCES.get((n, at))) for at, x in enumerate(line.letters))
        for n, line in enumerate(scholar.page.lines)
    }
    page = scholar.page.with_glyphs(glyphs).with_lines(lambda x: replace(x, is_whole=True))
    scholar.session.store_reading(1, page)
    scholar.wait()
    return scholar


def overlined(scholar):
    return {key for key in CHANCES if Mark.OVERLINE in scholar.glyph(*key).marks}


def doubts(scholar):
    return scholar.state.tool(OpenPageProgress).now.doubtful


def test_doubtful_marks_are_counted_visited_named_and_settled_in_each_view(marked):
    thumbnail = marked.bench.transcribe.pages.model().index(0)
    assert "· 0 of " in summary(marked.state) and thumbnail.data().endswith("\n0% checked")
    assert doubts(marked) == 2
    marked.press("Tab")
    assert marked.session.selection == (marked.glyph(3, 2).id, marked.glyph(3, 3).id)
    assert marked.bench.frame.letter.doubts.text() == "Overline? 70% likely; - removes it"
    marked.press("Return")
    assert doubts(marked) == 1 and overlined(marked) == {(3, 2), (3, 3)}
    marked.press("Ctrl+Z")
    marked.session.select(())
    marked.press("Ctrl+Shift+P")
    reader = Proofreader(marked)
    assert [row.number for row in reader.editor.listing.rows] == [4, 6]
    reader.press("Tab", "-", "Tab")
    panel = next(x for x in marked.window.findChildren(Inspector) if x.isVisible())
    assert panel.doubts.text() == "Overline missed? 20% likely; - adds it"
    reader.press("Shift+Return")
    assert doubts(marked) == 0 and not overlined(marked)
    assert Mark.OVERLINE in marked.glyph(5, 4).checked

    marked.press("Ctrl+Z", "Ctrl+Z", "Ctrl+3")
    view = marked.bench.view(LettersView)
    first = view.kinds.visualItemRect(view.kinds.item(0)).center()
    QTest.mouseClick(view.kinds.viewport(), LEFT, NO_KEYS, first)
    marked.wait()
    assert [(len(x.glyphs), x.mark.is_read) for x in view.grid.items] == [(2, True), (1, False)]
    assert not view.grab().isNull()
    for keys, expected in ("Return", {(3, 2), (3, 3)}), ("-", {*CHANCES}), ("Del", set()):
        view.grid.selectAll()
        marked.press(keys)
        assert overlined(marked) == expected and doubts(marked) == 0
        marked.press("Ctrl+Z")
        marked.wait()
    # To settle a mark does not confirm its letter.
    line = marked.page.lines[5]
    glyphs = tuple(replace(x, confidence=0.5) for x in line.glyphs)
    marked.session.store_reading(1, marked.page.with_glyphs({line.id: glyphs}))
    view.show_label(Mark.OVERLINE)
    marked.wait()
    view.grid.selectAll()
    marked.press("-")
    assert overlined(marked) == {*CHANCES} and marked.glyph(5, 4).is_doubtful


def test_a_line_is_typed_with_brackets_marks_and_words_and_accepted_as_shown(
    scholar, tmp_path, monkeypatch
):
    scholar.choose("pause")
    scholar.press("Ctrl+2")
    reader = Proofreader(scholar)
    editor = reader.editor

    def text():
        return written(editor.letters)

    assert text().startswith("ΕΝ ΑΡΧΗ ΗΝ")
    scholar.type("[ta/i] ")
    assert text().startswith("[ΤΑ̣Ι] ΕΝ")
    reader.press("Right", "Right", "Space", "Right")
    scholar.type("{")
    reader.press("Right", "Right")
    scholar.type("}")
    reader.press("End")
    scholar.type(" [...][++]")
    assert text().replace(" ", "").startswith("[ΤΑ̣Ι]ΕΝΑ⟦ΡΧ⟧Η") and text().endswith(" […][++]")
    assert not any(x.teaches for x in editor.letters[:3]) and editor.letters[0].box.width <= 2
    while scholar.session.project.next_step(False):
        reader.press("Ctrl+Z")
    scholar.wait()

    reader.press("Home", "Right", "Right", "Right")
    for mark in SCRIBAL_MARKS:
        had = [mark in x.marks for x in editor.letters]
        reader.press(MARKS[mark].key)
        at = {Mark.EKTHESIS: 0, Mark.INITIAL: 3, Mark.SPACE: 3}.get(mark, 2)
        had[at] = not had[at]
        assert [mark in x.marks for x in editor.letters] == had
        assert not reader.view.sheet.grab().isNull()
        reader.press("Ctrl+Z", "Home", "Right", "Right", "Right")
    scholar.wait()
    reader.press("%")
    assert "".join(x.label for x in editor.letters if Mark.NUMERAL in x.marks) == "ΑΡΧΗ"
    reader.press("Left", "Space")
    scholar.wait()
    shown = text()
    reader.press("Return")
    first = scholar.page.main_lines[0]
    assert shown.startswith("ΕΝΑΡΧΗ") and written(first.letters) == shown
    assert first.is_divided and is_checked(first)

    # Words that nobody has seen are not accepted.
    scholar.wait()
    scholar.type("y")
    reader.press("Return")
    assert not scholar.page.main_lines[1].is_divided
    reader.press("Ctrl+Z", "Ctrl+Z")

    lines = list(leaves.leaf_lines())
    lines[2] = f"{lines[2][:3]}Ψ{lines[2][4:]}"
    edition = tmp_path / "Tale.txt"
    edition.write_text("".join(f"1:{n} {x.lower()}\n" for n, x in enumerate(lines, 1)), "utf-8")
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_, **__: ([str(edition)], ""))
    scholar.choose_edition()
    scholar.wait()
    scholar.press("Ctrl+2")
    rest(0.01)
    editor.go(editor.listing.rows[2], 0)
    assert editor.letters[0].verse == "Tale 1:3" and "ψ" in editor.variant.printed
    assert leaves.letters_of(scholar.page)[2] == leaves.leaf_lines()[2]
    reader.press("Ctrl+Up")
    assert leaves.letters_of(scholar.page)[2] == lines[2] and editor.variant is None
    assert not any(glyph.verse for glyph in scholar.page.glyphs())


def test_marks_and_words_keep_their_places_as_letters_are_typed_over(marked):
    line = marked.page.lines[0]
    doubt = MarkChance(Mark.EKTHESIS, 0.7)
    first = line.letters[0].marked(frozenset({Mark.WORD_START, Mark.EKTHESIS}), (doubt,))
    fifth = line.letters[4].marked(frozenset({Mark.WORD_START}), ())
    glyphs = (first, *line.letters[1:4], fifth, *line.letters[5:])
    marked.session.store_reading(1, marked.page.with_glyphs({line.id: glyphs}))
    marked.press("Ctrl+2")
    editor = Proofreader(marked).editor
    editor.go(editor.listing.rows[0], 5)
    marked.press("Backspace")
    marked.type("y")
    editor.go(editor.listing.rows[0], 2, 0)
    marked.type("cc")
    assert editor.letters[0].doubtful_marks == [Mark.EKTHESIS]
    marked.press("Home")
    marked.type("z")
    assert written(editor.letters).startswith("ΖΞΞΑΡ ΨΗ")
    assert editor.letters[0].marks == first.marks and not editor.letters[1].marks


def test_space_and_a_mark_key_confirm_no_letter_and_teach_only_the_mark(scholar):
    scholar.session.select([scholar.glyph(2, 3).id])
    scholar.press("Space", "-")
    scholar.wait()
    glyph = scholar.glyph(2, 3)
    assert {Mark.WORD_START, Mark.OVERLINE} <= glyph.marks & glyph.checked
    assert not glyph.is_fixed and scholar.session.entry.checked == 0
    assert scholar.state.learner.model.mark_weights.any()

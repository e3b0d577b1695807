from dataclasses import replace
from functools import partial

import docx
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from support import leaves
from support.projects import leaf_page
from support.scholar import LEFT, NO_KEYS, rest, wait_until
from uncial.document.corrections import with_changed
from uncial.document.page import Origin
from uncial_app.gui.views.collate.table import SETTLE, WITNESSES
from uncial_app.gui.views.collate.view import CollateView


def settle(scholar):
    scholar.wait()
    rest(0.2)
    scholar.wait()


def text_with(*psis):
    """The leaf's text in short words, with a psi for the fourth letter of these lines."""
    lines = leaves.letters_of(leaf_page())
    lines = [f"{x[:3]}Ψ{x[4:]}" if at in psis else x for at, x in enumerate(lines)]
    return [" ".join((x[:6], x[6:10], x[10:])).lower() for x in lines]


@pytest.fixture
def view(scholar, tmp_path, monkeypatch):
    """The edition has a psi in two lines, and the witness B shares the leaf's reading in one."""

    def choose(*names):
        chosen = [str(tmp_path / name) for name in names], ""
        monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_, **__: chosen)

    edition = "".join(f"1:{n} {line}\n" for n, line in enumerate(text_with(2, 6), 1))
    (tmp_path / "Tale.txt").write_text(edition, "utf-8")
    (tmp_path / "B.txt").write_text("\n".join(text_with(6)), "utf-8")
    (tmp_path / "other.txt").write_text("ψαμμος ξανθη ζεφυρον δεχεται", "utf-8")
    scholar.state.learner.pause(True)
    choose("Tale.txt")
    scholar.choose_edition()
    settle(scholar)
    choose("B.txt", "other.txt")
    scholar.notices = []
    scholar.session.noticed.connect(scholar.notices.append)
    scholar.choose("collate-witnesses")
    settle(scholar)
    return scholar.bench.view(CollateView)


def psi_rows(view):
    rows = map(view.table.cells, view.table.rows)
    return {x[0].split()[1]: x[WITNESSES] for x in rows if "Ψ" in x[3]}


def test_witnesses_are_added_filtered_sorted_and_exported(scholar, view, answer, tmp_path):
    assert "other.txt: none of its text is in the edition" in scholar.notices[0].text
    assert psi_rows(view) == {"1:3": "agree: B", "1:7": "singular\ndiffer: B"}
    view.table.horizontalHeader().setSortIndicator(WITNESSES, Qt.SortOrder.AscendingOrder)
    assert list(psi_rows(view)) == ["1:7", "1:3"]
    view.witnesses.singular.click()
    assert list(psi_rows(view)) == ["1:7"]
    view.witnesses.singular.click()
    QTest.keyClick(view.witnesses.witness, Qt.Key.Key_Down)
    assert list(psi_rows(view)) == ["1:3"]
    path = answer(tmp_path / "out.docx")
    scholar.choose("collate-export")
    scholar.wait()
    places = [x.runs[0].text for x in docx.Document(path).paragraphs if x.style.name == "Apparatus"]
    assert places == ["1:3"]
    view.tabs.setCurrentWidget(view.agreement)
    wait_until(lambda: len(view.agreement.table.rows) == 2)
    assert view.agreement.table.model().index(0, 2).data() == "50.0%\nof 2"
    view.witnesses.menu.aboutToShow.emit()
    view.witnesses.menu.actions()[-1].trigger()
    settle(scholar)
    assert view.table.isColumnHidden(WITNESSES) and set(psi_rows(view).values()) == {""}


def test_a_doubtful_row_is_settled_where_it_stands(scholar, view):
    odd, table = scholar.glyph(2, 3), view.table
    unsure = partial(replace, confidence=0.5, origin=Origin.ALIGNED)
    scholar.session.edit("Doubt", lambda page: with_changed(page, unsure, [odd.id]))
    settle(scholar)

    def row():
        return next((at for at, x in enumerate(table.rows) if odd.id in x.place.glyphs), None)

    def undo():
        scholar.choose("undo")
        settle(scholar)
        assert view.isVisible() and table.rows[row()].doubt

    cell = table.visualRect(table.model().index(row(), SETTLE))
    QTest.mouseClick(table.viewport(), LEFT, NO_KEYS, cell.center())
    settle(scholar)
    assert view.isVisible() and scholar.now(odd).label == "Ψ" and row() is None
    undo()
    table.selectRow(row())
    QTest.keyClick(table, Qt.Key.Key_1)
    settle(scholar)
    assert scholar.now(odd).origin == Origin.CONFIRMED and table.rows[row()].is_confident
    undo()
    QTest.keyClick(table, Qt.Key.Key_3)
    table.editor.setSelection(3, 1)
    QTest.keyClicks(table.editor, "z\r")
    settle(scholar)
    assert scholar.now(odd).label == "Ζ" and table.rows[row()].letters == "Ζ for Ψ"

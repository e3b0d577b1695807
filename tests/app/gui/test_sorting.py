"""Tables sort by their headers, and keys act on the row that is shown."""

import shutil
from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from support import leaves
from support.corrected_leaf import corrected_leaf
from support.fragments import LINES, TALE
from support.projects import leaf_page
from support.scholar import LEFT, NO_KEYS, rest, wait_until
from uncial.corrections.alteration import Status
from uncial.document.corrections import with_changed
from uncial.document.page import Origin
from uncial.project import edits
from uncial.project.store import Project
from uncial_app.gui.views.collate.view import CollateView
from uncial_app.gui.views.compare.state import Comparing
from uncial_app.gui.views.compare.view import CompareView
from uncial_app.gui.views.corrections.view import CorrectionsView
from uncial_app.gui.widgets.sorting import SortedTree, TreeRow, given_order
from uncial_app.gui.widgets.table import Column, RecordTable

VERSES = [("Mark 16:9", 100), ("Luke 2:10", 9), ("Luke 2:11", 1200), ("Acts 1:1", 9)]


def click_header(header, column):
    point = QPoint(header.sectionViewportPosition(column) + 10, header.height() // 2)
    QTest.mouseClick(header.viewport(), LEFT, NO_KEYS, point)


def settle(scholar):
    scholar.wait()
    rest(0.2)
    scholar.wait()


@pytest.fixture
def table(qapp):
    columns = [
        Column("Reference", lambda x: x[0], given_order),
        Column("Count", lambda x: f"{x[1]:,}", lambda x: x[1], is_number=True),
        Column("Page", lambda x: f"f. {x[1]}r"),
    ]
    table = RecordTable("Verses", columns)
    table.set_rows(VERSES)
    table.show()
    yield table
    table.close()


def shown(table):
    return [VERSES.index(x) for x in table.rows]


@pytest.mark.parametrize(
    ("column", "up", "down"),
    [(0, [0, 1, 2, 3], [3, 2, 1, 0]), *((x, [1, 3, 0, 2], [2, 0, 1, 3]) for x in (1, 2))],
)
def test_three_clicks_sort_up_down_and_back_and_the_selection_follows(table, column, up, down):
    table.selectRow(1)
    for order in up, down, [0, 1, 2, 3]:
        click_header(table.horizontalHeader(), column)
        assert shown(table) == order
        assert [table.model().index(at, 0).data() for at in range(4)] == [x[0] for x in table.rows]
        (selected,) = table.selectionModel().selectedRows()
        assert table.current == table.rows[selected.row()] == VERSES[1]


def test_new_rows_keep_the_order_and_the_selected_record_or_else_its_place(table):
    table.sorter.sort_by(1, is_descending=True)
    table.choose(VERSES[0])
    table.set_rows([*VERSES, ("Jude 1", 5000)])
    assert table.rows[0][0] == "Jude 1" and table.current == VERSES[0]
    table.set_rows([*VERSES[1:], ("Jude 1", 5000)])
    assert table.current == VERSES[1]


def test_a_row_that_the_scholar_did_not_choose_is_not_followed(table):
    table.clear()
    table.set_rows(VERSES, select=True)
    table.sorter.sort_by(1, is_descending=True)
    assert table.current == table.rows[0] == VERSES[2]


def test_a_tree_sorts_within_each_branch_and_keeps_what_is_chosen(qapp):
    tree = SortedTree("Counts", "As given", 50)
    tree.setHeaderLabels(["Kind", "Count"])
    branch = TreeRow(tree.invisibleRootItem(), ["all"])
    rows = [TreeRow(branch, [name, str(count)]) for name, count in VERSES]
    for row, (_, count) in zip(rows[:3], VERSES, strict=False):
        row.keys[1] = count
    tree.setCurrentItem(rows[0])
    tree.show()
    for order in [1, 0, 2, 3], [2, 0, 1, 3], [0, 1, 2, 3]:
        click_header(tree.header(), 1)
        assert [branch.indexOfChild(rows[at]) for at in order] == [0, 1, 2, 3]
        assert tree.currentItem() is rows[0] and branch.isExpanded()
    tree.close()


def test_collate_is_sorted_from_the_keyboard_and_settles_the_row_shown(scholar, answer, tmp_path):
    lines = leaves.letters_of(leaf_page())
    lines = [f"{x[:3]}Ψ{x[4:]}" if at in (2, 10) else x for at, x in enumerate(lines)]
    text = "".join(f"1:{n} {x.lower()}\n" for n, x in enumerate(lines, 1))
    answer(tmp_path / "Tale.txt").write_text(text, "utf-8")
    scholar.state.learner.pause(True)
    scholar.choose_edition()
    early, late = scholar.glyph(2, 3), scholar.glyph(10, 3)

    def doubt(glyph):
        return replace(glyph, confidence=0.5, origin=Origin.ALIGNED)

    scholar.session.edit("Doubt", lambda page: with_changed(page, doubt, [early.id, late.id]))
    settle(scholar)
    table = scholar.bench.view(CollateView).table
    table.setFocus()
    for _ in range(2):
        scholar.press("Alt+S")
        menu = QApplication.activePopupWidget()
        menu.setActiveAction(next(x for x in menu.actions() if "Reference" in x.text()))
        QTest.keyClick(menu, Qt.Key.Key_Return)
        scholar.activate()
    assert [x.reference for x in table.rows] == ["Tale 1:11", "Tale 1:3"]
    table.selectRow(0)
    scholar.press("2")
    settle(scholar)
    assert (scholar.now(early).label, scholar.now(late).label) == (early.label, "Ψ")
    assert table.current.reference == "Tale 1:3"


def test_a_correction_is_accepted_in_the_order_shown(sit_down, tmp_path):
    scholar = sit_down().open(leaves.save(corrected_leaf(), tmp_path / "leaf.png"))
    scholar.state.learner.pause(True)
    scholar.choose("view-corrections")
    settle(scholar)
    table = scholar.bench.view(CorrectionsView).table
    table.sorter.sort_by(1, is_descending=True)
    scholar.press("Return", "Del")
    settle(scholar)
    found = [(x.item.alteration.text, x.item.alteration.status) for x in table.rows]
    assert found == [("Ω", Status.ACCEPTED), ("ΚΑΙ", Status.PROPOSED)]


def test_the_transcribers_difference_that_is_shown_is_settled(scholar, tmp_path):
    first, last = scholar.glyph(0, 1), scholar.glyph(5, 1)
    other = shutil.copy(scholar.session.path, tmp_path / "ben.uncial")
    with Project(other, writable=True) as project:
        project.edit("Label", {1: edits.confirm(project.page(1), [first.id, last.id], label="Ξ")})
    scholar.state.learner.pause(True)
    scholar.choose("view-compare")
    scholar.state.tool(Comparing).bring(other, "Ben", False)
    settle(scholar)
    view = scholar.bench.view(CompareView)
    view.table.sorter.sort_by(2, is_descending=True)
    assert view.ink.boxes == (scholar.now(last).box,)
    scholar.press("2")
    assert (scholar.glyph(0, 1).label, scholar.glyph(5, 1).label) == (first.label, "Ξ")


def test_the_lacuna_that_is_shown_is_supplied(sit_down, answer, tmp_path):
    (path := tmp_path / "scrap.txt").write_text("".join(f"{x[:9]}[\n" for x in LINES), "utf-8")
    scholar = sit_down().open(path)
    answer(tmp_path / "Tale.txt").write_text(TALE, "utf-8")
    scholar.choose_edition()
    scholar.wait()
    scholar.choose("collate-fragment")
    offers = scholar.bench.view(CollateView).fragment.offers
    wait_until(lambda: offers.rows)
    settle(scholar)
    offers.sorter.sort_by(0, is_descending=True)
    offers.selectRow(1)
    offers.setFocus()
    wanted = offers.current.position
    scholar.press("Return")
    settle(scholar)
    assert [x.position for x in offers.rows if "accepted" in x.decision()] == [wanted]
    assert wanted == len(offers.rows) - 2 == offers.current.position + 1

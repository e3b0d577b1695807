from PySide6.QtTest import QTest

from support import leaves
from support.projects import leaf_page
from support.scholar import LEFT, NO_KEYS, rest, wait_until
from uncial.habits.instances import Habit, Standing
from uncial_app.gui.dialogs.edition import EditionDialog
from uncial_app.gui.views.collate.state import Collating
from uncial_app.gui.views.habits.view import HabitsView


def settle(scholar):
    scholar.wait()
    rest(0.3)
    scholar.wait()


def click(table, index):
    QTest.mouseClick(table.viewport(), LEFT, NO_KEYS, table.visualRect(index).center())


def test_a_number_leads_to_its_ink_and_follows_the_correction(scholar, tmp_path, answer):
    scholar.state.learner.pause(True)
    scholar.press("F12")
    settle(scholar)
    view = scholar.bench.view(HabitsView)
    assert view.isVisible() and view.counts.topLevelItem(0).text(0) == "Itacisms (needs an edition)"

    lines = leaves.letters_of(leaf_page())
    lines[2] = f"{lines[2][:3]}Ψ{lines[2][4:]}"
    edition = answer(tmp_path / "Tale.txt")
    edition.write_text("".join(f"1:{n} {x.lower()}\n" for n, x in enumerate(lines, 1)), "utf-8")
    view.edition_button.click()
    scholar.dialog(EditionDialog).files.click()
    scholar.wait()
    scholar.dialog(EditionDialog).use.click()
    scholar.activate()
    settle(scholar)
    odd, changes = scholar.glyph(2, 3), view.tally.whole.count(Habit.CHANGES)
    (own,) = (x for x in changes.instances if odd.id in x.place.glyphs)
    assert own.standing in (Standing.UNCHECKED, Standing.DOUBTFUL)

    column = view.tally.standings.index(own.standing) + 1
    click(view.counts, view.counts.model().index([*Habit].index(Habit.CHANGES), column))
    assert view.table.rows == changes.of(own.standing)
    view.by.setCurrentText("By book")
    rest(0.1)
    view.groups.sorter.sort_by(column)
    view.counts.chosen.emit()
    assert view.groups.sorter.column == column
    assert view.figure.chart.labels == ["Tale"]
    click(view.groups, view.groups.model().index(0, column))
    assert view.heading.text() == f"Other changes, Tale, {own.standing}"
    wait_until(lambda: scholar.state.excerpts.strips.get(own.place) is not None)

    other = tmp_path / "other.txt"
    other.write_text("\n".join(lines), "utf-8")
    scholar.state.tool(Collating).add_witnesses([other])
    scholar.wait()
    scholar.press("Ctrl+1", "F12")
    settle(scholar)
    singular = view.tally.whole.count(Habit.SINGULAR).instances
    assert view.tally.basis.witnesses == ("other",) and [x.place for x in singular] == [own.place]

    report = answer(tmp_path / "habits.html")
    scholar.choose("habits-export")
    scholar.wait()
    assert "data:image/jpeg" in report.read_text("utf-8")

    click(view.table, view.table.model().index(view.table.rows.index(own), 1))
    assert scholar.canvas.isVisible() and odd.id in scholar.session.selection
    scholar.click(odd)
    scholar.type("y")
    scholar.press("F12")
    settle(scholar)
    assert view.tally.whole.count(Habit.CHANGES).instances == view.table.rows == []
    view.unchecked.click()
    assert not view.tally.whole.words

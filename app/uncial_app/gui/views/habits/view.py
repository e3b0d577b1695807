"""The Habits view: the counts, a plot of the chosen one, and its places with their ink."""

from collections.abc import Callable, Sequence
from html import escape

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QHBoxLayout,
    QPushButton,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from uncial.document.account import counted
from uncial.habits import charts, report
from uncial.habits.instances import Habit, Instance
from uncial.habits.tally import Count, Group, Grouping, Tally
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.habits.counts import CountTable, Entry
from uncial_app.gui.views.habits.figure import StacksFigure
from uncial_app.gui.views.habits.state import Counting
from uncial_app.gui.widgets import files
from uncial_app.gui.widgets.concordance import Concordance, Row
from uncial_app.gui.widgets.look import plain_label

TITLES, WIDEST_COLUMNS = ("Reference", "Reading", "Kind"), (165, 190, 190)
EXPORTS = {
    ".html": "Web page with plots and pictures",
    ".csv": "Table",
    ".json": "JSON",
    ".txt": "Text",
}
NO_CORRECTIONS = "None. A correction is counted once it is accepted in Corrections, or imported."
ADD_WITNESSES = ", which are added in Collate"
MOST_REMARKS = 20


class HabitsView(QWidget):
    visited = Signal(object)
    edition_wanted = Signal()

    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self._state, self._counting = state, state.tool(Counting)
        self.tally = Tally([], self._counting.basis)
        self._groups: list[Group] = []
        self.listed: Sequence[Instance] = []
        self.counts, self.groups = CountTable(), CountTable()
        self.figure = StacksFigure(state.session)
        self.table = Concordance(state.excerpts, TITLES, "")
        self.summary, self.heading = plain_label(quiet=True, wrap=True), plain_label()
        self.by = QComboBox()
        self.by.addItems([f"By {x}" for x in ("kind", *Grouping)])
        self.unchecked = QCheckBox("Unchecked readings")
        self.unchecked.setChecked(True)
        self.unchecked.setToolTip("Untick it to count only what is checked or imported.")
        self.rest_button = _button("Count the rest", self.count_the_rest)
        self.rest_button.setToolTip("Read the pages that are not read yet, and count them too.")
        self.edition_button = _button("Choose edition…", self.edition_wanted.emit)
        self.export_button = _button("Export…", self.export)
        self._lay_out()
        self._soon = QTimer(self, singleShot=True, interval=250)
        self._soon.timeout.connect(self._update)
        session = state.session
        for event in self._counting.changed, session.entries_changed, session.work.changed:
            event.connect(self._update_soon)
        self.unchecked.toggled.connect(self._update)
        self.by.currentIndexChanged.connect(self._regroup)
        self.counts.chosen.connect(self._after_count_chosen)
        self.groups.chosen.connect(self._list)
        self.figure.picked.connect(self._pick)
        self.table.visited.connect(self.visited)
        self.setFocusProxy(self.counts)

    def _lay_out(self) -> None:
        top = QHBoxLayout()
        top.addWidget(self.summary, 1)
        for widget in (
            self.rest_button,
            self.unchecked,
            self.by,
            self.edition_button,
            self.export_button,
        ):
            top.addWidget(widget)
        above, right, across = QSplitter(), QSplitter(Qt.Orientation.Vertical), QSplitter()
        above.addWidget(self.groups)
        above.addWidget(self.figure)
        above.setSizes([440, 440])
        self.groups.setRootIsDecorated(False)
        self.groups.hide()
        places = QVBoxLayout(below := QWidget())
        places.setContentsMargins(0, 4, 0, 0)
        places.addWidget(self.heading)
        places.addWidget(self.table, 1)
        right.addWidget(above)
        right.addWidget(below)
        right.setSizes([270, 330])
        across.addWidget(self.counts)
        across.addWidget(right)
        across.setSizes([470, 880])
        column = QVBoxLayout(self)
        column.addLayout(top)
        column.addWidget(across, 1)

    @property
    def grouping(self) -> Grouping | None:
        return [None, *Grouping][self.by.currentIndex()]

    def count_the_rest(self) -> None:
        self._counting.refresh()
        if any(not entry.is_read for entry in self._state.session.entries):
            self._state.whole.read_all(only_unread=True, then=self._counting.refresh)

    def export(self) -> None:
        session = self._state.session
        self._update()
        if self._counting.is_busy or not self.tally.pages:
            session.said.emit("The habits have not been counted yet")
        elif path := files.ask_to_save(self, f"{session.path.stem} habits", EXPORTS):
            self._counting.export(path, self.tally, self.grouping)

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():
            self._counting.watch(True)
            self._update()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self._counting.watch(False)

    def _update_soon(self) -> None:
        if self.isVisible() and not self._soon.isActive():
            self._soon.start()

    def _update(self) -> None:
        counting, pages = self._counting, self._counting.pages()
        if not self.unchecked.isChecked():
            pages = [page.by_hand_only() for page in pages]
        if (pages, counting.basis) != (self.tally.pages, self.tally.basis):
            self.tally = Tally(pages, counting.basis)
            self._fill()
        left, remarks = len(self._state.session.entries) - len(pages), report.remarks(self.tally)
        rest = "Counting…" if counting.is_busy else f"Not counted: {counted(left, 'page')}."
        notes = [
            self.tally.summary * bool(pages),
            rest * (left > 0),
            f"Point here for remarks on {counted(len(remarks), 'page')}." * bool(remarks),
        ]
        self.summary.setText(" ".join(filter(None, notes)))
        self.summary.setToolTip(_tip(remarks))
        self.rest_button.setVisible(left > 0 and not counting.is_busy)
        self.export_button.setEnabled(bool(pages) and not counting.is_busy)

    def _fill(self) -> None:
        tally = self.tally
        entries = [
            Entry((habit, ()), habit, None, needs=need + ADD_WITNESSES * (need == "witnesses"))
            if (need := tally.need_of(habit))
            else _entry(tally.whole.count(habit))
            for habit in (Habit if tally.pages else ())
        ]
        self.counts.fill("Habit", entries, tally.standings)
        self._groups = tally.groups(self.grouping) if self.grouping else []
        if self.counts.entry and self.counts.entry.count:
            self._show_count()
        elif tally.pages:
            self.counts.choose((tally.habits[0], ()))
        else:
            self._show_count()

    def _regroup(self) -> None:
        self._groups = self.tally.groups(self.grouping) if self.grouping else []
        self.groups.setVisible(self.grouping is not None)
        self._after_count_chosen()

    def _after_count_chosen(self) -> None:
        self.groups.fill("", [], [])
        self._show_count()

    def _show_count(self) -> None:
        count, by, tally = self.counts.entry and self.counts.entry.count, self.grouping, self.tally
        chart, entries = None, []
        if count and by:
            chart = charts.groups_chart(count, self._groups, by, tally)
            entries = [
                Entry(at, group.title, group.count(count.habit, count.kind))
                for at, group in enumerate(self._groups)
            ]
        elif count:
            chart = charts.kinds_chart(self._plotted(count), tally)
        self.groups.fill((by or "").capitalize(), entries, tally.standings)
        self.figure.show_chart(chart)
        self._list()

    def _plotted(self, count: Count) -> Count:
        """A kind that has no parts is shown among its like."""
        return count if count.parts else self.tally.whole.count(count.habit, count.kind[:-1])

    def _pick(self, at: int) -> None:
        count = self.counts.entry and self.counts.entry.count
        if self.grouping:
            self.groups.choose(at)
        elif count and (parts := self._plotted(count).parts):
            self.counts.choose((count.habit, parts[at].kind))

    def _list(self) -> None:
        """The scholar comes back from each correction to the same place in the list."""
        source, table = self.groups if self.groups.entry else self.counts, self.table
        count, listed, heading = source.entry and source.entry.count, list[Instance](), ""
        if source.entry and count:
            listed = count.of(source.standing)
            where = source.entry.title * (source is self.groups)
            heading = ", ".join(filter(None, (count.full_title, where, source.standing)))
        top = table.verticalScrollBar().value() * (heading == self.heading.text())
        self.heading.setText(heading)
        self.listed = listed
        has_none = count and count.habit == Habit.CORRECTIONS and not count.instances
        table.set_rows(
            [*map(self._row, listed)], NO_CORRECTIONS if has_none else "None." * bool(count)
        )
        for column, widest in enumerate(WIDEST_COLUMNS):
            table.setColumnWidth(column, min(table.columnWidth(column), widest))
        table.doItemsLayout()
        table.verticalScrollBar().setValue(top)

    def _row(self, instance: Instance) -> Row:
        place, kind = instance.place, instance.kind
        line = f"col. {place.column}, line {place.line}" if place.column else "aside"
        title = ": ".join(kind) if instance.habit == Habit.CORRECTIONS else kind[-1]
        cells = (
            (instance.reference, self.tally.title_of(instance), line),
            (instance.reading,),
            (f"{title}, {instance.standing}", instance.note),
        )
        return Row(place, ["\n".join(filter(None, lines)) for lines in cells])


def _tip(lines: Sequence[str]) -> str:
    more = [f"And {len(lines) - MOST_REMARKS} more."] * (len(lines) > MOST_REMARKS)
    return "".join(f"<p>{escape(x)}</p>" for x in (*lines[:MOST_REMARKS], *more))


def _entry(count: Count) -> Entry:
    key, parts = (count.habit, count.kind), [*map(_entry, count.parts)]
    return Entry(key, count.title, count, parts, starts_open=count.habit == Habit.ITACISMS)


def _button(title: str, action: Callable[[], object]) -> QPushButton:
    button = QPushButton(title)
    button.clicked.connect(lambda: action())
    return button

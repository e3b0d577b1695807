"""The Habits view: the counts, a plot of the chosen one, and its places with their ink."""

from dataclasses import replace

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QSplitter,
    QWidget,
)

from uncial.document.account import counted
from uncial.document.alphabet import bare
from uncial.habits import charts, report
from uncial.habits.instances import Habit, Instance
from uncial.habits.tally import Count, Group, Grouping, Tally
from uncial_app.gui.dialogs import help
from uncial_app.gui.state.page_names import PageNames, line_of
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.habits.counts import CountRow, CountTable
from uncial_app.gui.views.habits.figure import StacksFigure
from uncial_app.gui.views.habits.state import Counting
from uncial_app.gui.widgets import files
from uncial_app.gui.widgets.concordance import Concordance
from uncial_app.gui.widgets.layout import GAP, button, column, named, panel, row
from uncial_app.gui.widgets.look import heading, plain_label
from uncial_app.gui.widgets.table import Column, lines

EXPORTS = {
    ".html": "Web page with plots and pictures",
    ".csv": "Table",
    ".json": "JSON",
    ".txt": "Text",
}
NO_CORRECTIONS = "None. A correction is counted once it is accepted in Corrections, or imported."
NEEDS = {"witnesses": "witnesses, which are added in Collate"}


class HabitsView(QWidget):
    visited = Signal(object)
    edition_wanted = Signal()

    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self._state, self._counting = state, state.tool(Counting)
        self.tally = Tally([], self._counting.basis)
        self._groups: list[Group] = []
        self._names = state.tool(PageNames)
        self.counts, self.groups = CountTable("Habits", 200), CountTable("Counts by group", 125)
        self.figure = StacksFigure(state.session)
        self.table = Concordance(state, "Places", _columns(self._names))
        self.summary, self.heading = plain_label(quiet=True, wrap=True), heading("", 1)
        self.by = named(QComboBox(), "Count by")
        self.by.addItems([f"By {x}" for x in ("kind", *Grouping)])
        self.unchecked = QCheckBox("Unchecked readings")
        self.unchecked.setChecked(True)
        self.unchecked.setToolTip("Untick it to count only what is checked or imported.")
        self.rest_button = button(
            "Count the rest",
            self.count_the_rest,
            "Read the pages that are not read yet, and count them too.",
        )
        self.remarks_button = button("Remarks…", self._show_remarks, "What could not be counted.")
        self.edition_button = button("Edition…", self.edition_wanted.emit, "Choose an edition.")
        self.export_button = button("Export the habits…", self.export, primary=True)
        self._lay_out()
        self._soon = QTimer(self, singleShot=True, interval=250)
        self._soon.timeout.connect(self._update)
        session = state.session
        for event in self._counting.changed, session.entries_changed, session.work.changed:
            event.connect(self._update_soon)
        self._names.changed.connect(self._update_soon)
        self.unchecked.toggled.connect(self._update)
        self.by.currentIndexChanged.connect(self._regroup)
        self.counts.chosen.connect(self._after_count_chosen)
        self.groups.chosen.connect(self._list)
        self.figure.picked.connect(self._pick)
        self.table.visited.connect(self.visited)
        self.setFocusProxy(self.counts)

    def _lay_out(self) -> None:
        above, right, across = QSplitter(), QSplitter(Qt.Orientation.Vertical), QSplitter()
        self.groups.setRootIsDecorated(False)
        places = panel(column(self.heading, self.table, grows=self.table), 0)
        for splitter, parts, sizes in (
            (above, (self.groups, self.figure), [375, 425]),
            (right, (above, places), [250, 330]),
            (across, (self.counts, right), [460, 800]),
        ):
            for part in parts:
                splitter.addWidget(part)
            splitter.setSizes(sizes)
            splitter.setChildrenCollapsible(False)
            splitter.setHandleWidth(GAP)
        self.groups.hide()
        self._across = across
        choices = self.rest_button, self.remarks_button, self.unchecked, self.by
        top = row(
            self.summary, *choices, self.edition_button, self.export_button, grows=self.summary
        )
        panel(column(top, across, grows=across), widget=self)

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
            # A file names its pages as the command line does.
            titles = session.titles
            pages = [replace(x, title=titles[x.page]) for x in self.tally.pages]
            self._counting.export(path, Tally(pages, self.tally.basis), self.grouping)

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
        counting = self._counting
        pages = [replace(x, title=self._names.short(x.page)) for x in counting.pages()]
        if not self.unchecked.isChecked():
            pages = [page.by_hand_only() for page in pages]
        if (pages, counting.basis) != (self.tally.pages, self.tally.basis):
            self.tally = Tally(pages, counting.basis)
            self._fill()
        left = len(self._state.session.entries) - len(pages)
        notes = [self.tally.summary] if pages else []
        if left > 0:
            notes.append(
                "Counting…" if counting.is_busy else f"Not counted: {counted(left, 'page')}."
            )
        self.summary.setText(" ".join(notes))
        self.remarks_button.setVisible(bool(report.remarks(self.tally)))
        self.rest_button.setVisible(left > 0 and not counting.is_busy)
        self.export_button.setEnabled(bool(pages) and not counting.is_busy)

    def _show_remarks(self) -> None:
        help.show_text(self, "Remarks on the counts", "\n\n".join(report.remarks(self.tally)))

    def _fill(self) -> None:
        tally = self.tally
        entries = [
            CountRow((habit, ()), habit, None, needs=NEEDS.get(need, need))
            if (need := tally.need_of(habit))
            else _entry(tally.whole.count(habit))
            for habit in (Habit if tally.pages else ())
        ]
        self.counts.fill("Habit", entries, tally.standings)
        left, right = self._across.sizes()
        if (lacking := self.counts.needed_width - left) > 0:
            self._across.setSizes([left + lacking, right - lacking])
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
        self.groups.fill("", [], self.tally.standings)
        self._show_count()

    def _show_count(self) -> None:
        count, by, tally = self.counts.entry and self.counts.entry.count, self.grouping, self.tally
        chart, entries = None, []
        if count and by:
            chart = charts.groups_chart(count, self._groups, by, tally)
            entries = [
                CountRow(at, group.title, group.count(count.habit, count.kind))
                for at, group in enumerate(self._groups)
            ]
        elif count:
            chart = charts.kinds_chart(self._plotted(count), tally)
        self.groups.fill((by or "").capitalize(), entries, tally.standings)
        self.groups.setMinimumWidth(self.groups.needed_width)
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
        """List the places of the chosen count. A new count of the same keeps the scrolling."""
        source = self.groups if self.groups.entry else self.counts
        count, listed, title, hint = source.entry and source.entry.count, list[Instance](), "", ""
        if source.entry and count:
            listed = count.of(source.standing)
            where = source.entry.title if source is self.groups else ""
            title = ", ".join(filter(None, (count.full_title, where, source.standing)))
            has_none = count.habit == Habit.CORRECTIONS and not count.instances
            hint = NO_CORRECTIONS if has_none else "None."
        if title != self.heading.text():
            self.table.clear()
        self.heading.setText(title)
        self.table.set_rows(listed, hint)


def _columns(names: PageNames) -> list[Column[Instance]]:
    def reference(x: Instance) -> str:
        return lines(x.reference, names.short(x.place.page), line_of(x.place))

    def kind(x: Instance) -> str:
        title = ": ".join(x.kind) if x.habit == Habit.CORRECTIONS else x.kind[-1]
        return lines(f"{title}, {x.standing}", x.note)

    return [
        Column("Reference", reference, lambda x: names.order_of(x.place), 150),
        Column("Reading", lambda x: x.reading, lambda x: bare(x.reading), 190),
        Column("Kind", kind, width=170),
    ]


def _entry(count: Count) -> CountRow:
    key, parts = (count.habit, count.kind), [*map(_entry, count.parts)]
    return CountRow(key, count.title, count, parts, starts_open=count.habit == Habit.ITACISMS)

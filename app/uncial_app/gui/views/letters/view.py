"""The Letters view: relabel or confirm many letters, or many marks, at once."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QApplication, QListWidget, QStackedLayout, QWidget

from uncial.document.page import UNLABELLED, Mark, Page
from uncial.lab.specimens import Specimen
from uncial.project import edits
from uncial.reports.places import Place
from uncial_app.gui.state import jobs
from uncial_app.gui.state.marks import MarkName
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.whole_project import MOST_SPECIMENS
from uncial_app.gui.views.letters.marks import Kind, kinds_in, settled, verdicts
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.invitation import Invitation
from uncial_app.gui.widgets.layout import button, column, named, panel, row
from uncial_app.gui.widgets.look import heading, plain_label
from uncial_app.gui.widgets.palette import Palette
from uncial_app.gui.widgets.specimen_grid import SpecimenGrid
from uncial_app.gui.widgets.table import REST, Column, RecordTable

LIST_WIDTH = 250
NO_LETTERS = (
    "Here all the examples of one letter stand side by side, to be checked together."
    " No letters have been found yet."
)
ODD_FIRST = "The least typical come first. Select some, and type their letter or press Return."
CLUSTERS = (
    "Like shapes are grouped. Click a group, Ctrl-click any strays out of it, and type its letter."
)
MARKS_FIRST = (
    "The least sure come first, with the near misses and the chance that each is there."
    " Select some: Return accepts them as read, {key} adds the mark, and Del removes it."
)


class Tally(NamedTuple):
    """How many letters of the project have a label, and how many of those are checked."""

    label: str
    found: int
    checked: int


class _TallyTable(RecordTable[Tally]):
    def __init__(self) -> None:
        columns: list[Column[Tally]] = [
            Column("Letter", lambda x: _name_of(x.label), width=REST, font=letter_font(15)),
            Column("Found", lambda x: f"{x.found:,}", lambda x: x.found, is_number=True),
            Column("Checked", lambda x: f"{x.checked:,}", lambda x: x.checked, is_number=True),
        ]
        super().__init__("Letters", columns, 24, "In the order of the alphabet")

    def is_same(self, one: Tally, other: Tally) -> bool:
        return one.label == other.label


def _name_of(label: str) -> str:
    return "No label" if label == UNLABELLED else label


class LettersView(QWidget):
    """A list of the project's letters and marks, and the pictures of the one that is chosen."""

    visited = Signal(object)

    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self._state = state
        self._labels: list[str] = []
        self._is_listing = False
        self.label = ""
        self.classes, self.kinds = _TallyTable(), named(QListWidget(), "Marks")
        self.kinds.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.grid = SpecimenGrid("Letters appear here once a page has been read.")
        self.grid.setAccessibleName("Examples")
        self.letters = Palette(state.session, columns=15)
        self._title, self._guide = heading(""), plain_label(quiet=True, wrap=True)
        self._letter_buttons = [
            button("Confirm", self.confirm, "Return", primary=True),
            button("Not a letter", self.delete, "Del"),
            button("Uncheck", self.release, "Ctrl+U"),
        ]
        self._mark_buttons = [
            button("Accept as read", self.confirm, "Return", primary=True),
            button("Add the mark", lambda: self._settle(True)),
            button("Remove it", self.delete, "Del"),
        ]
        self.invitation = Invitation(NO_LETTERS, "Go to the page", self._go_to_the_page)
        self._lay_out()
        self.setFocusProxy(self.grid)
        # Not the current row: a list makes its first row current when the focus passes through.
        self.classes.selectionModel().selectionChanged.connect(self._choose_class)
        self.kinds.itemSelectionChanged.connect(self._choose_kind)
        self.grid.clicked.connect(self._choose_cluster)
        self.grid.doubleClicked.connect(self.visit)
        self.grid.typed.connect(self._type)
        self.letters.picked.connect(self.relabel)
        state.session.tallies_changed.connect(self._follow_tallies)
        state.session.travelled.connect(self._reload)

    def _lay_out(self) -> None:
        for own in self.classes, self.kinds:
            own.setFixedWidth(LIST_WIDTH)
            # A click leaves the keys with the pictures.
            own.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        for own_button in self._mark_buttons:
            own_button.hide()
        show = button("Show on its page", self.visit, "Or double-click it")
        top = row(self._title, None, *self._letter_buttons, *self._mark_buttons, show)
        left = column(self.classes, heading("Marks", 1), self.kinds, grows=self.classes)
        right = column(top, self._guide, self.grid, self.letters, grows=self.grid)
        self._faces = QStackedLayout(self)
        self._faces.addWidget(panel(row(left, right, grows=right)))
        self._faces.addWidget(self.invitation)

    def visit(self) -> None:
        """Show the current picture on its page."""
        if self.grid.items:
            self.visited.emit(self.grid.items[max(self.grid.currentIndex().row(), 0)].place)

    def _go_to_the_page(self) -> None:
        if entry := self._state.session.entry:
            self.visited.emit(Place(entry.id, entry.name))

    def _choose_class(self) -> None:
        if not self._is_listing and (tally := self.classes.current) and tally.label != self.label:
            self.show_label(tally.label)

    def _choose_kind(self) -> None:
        if not self._is_listing and (chosen := self.kinds.selectedIndexes()):
            self.show_label([*self._kinds][chosen[0].row()])

    def _follow_tallies(self) -> None:
        """The first letters may arrive while the view is open."""
        if self._labels:
            self._list_classes()
        else:
            self._reload()

    @property
    def _kinds(self) -> dict[Kind, MarkName]:
        return kinds_in(self._state.session.choices.alphabet)

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():
            self._reload()

    def _reload(self) -> None:
        if self.isVisible():
            self._list_classes()
            is_listed = self.label in self._labels or self.label in self._kinds
            self.show_label(self.label if is_listed else next(iter(self._labels), ""))

    def show_label(self, label: str) -> None:
        """Collect and show every letter with this label, or every mark of this kind."""
        self.label, name = label, self._kinds.get(label)
        self._list_classes()
        self.letters.setVisible(name is None)
        self._title.setText(name.title if name else _name_of(label))
        for own in self._letter_buttons:
            own.setVisible(name is None)
        for own in self._mark_buttons:
            own.setVisible(name is not None)
        self._guide.setText(CLUSTERS if label == UNLABELLED else ODD_FIRST)
        if name:
            self._guide.setText(MARKS_FIRST.format(key=f"“{name.key}”"))
            self.grid.set_items([], "Collecting the marks…")
            self._state.whole.gather_marks(jobs.LETTERS, label, self._gathered)
        elif label:
            self.grid.set_items([], "Collecting the letters…")
            self._state.whole.gather(jobs.LETTERS, label, self._gathered)

    def _gathered(self, specimens: list[Specimen]) -> None:
        self.grid.set_items(specimens, "There are none. Choose another letter or mark on the left.")
        if len(specimens) >= MOST_SPECIMENS:
            self._guide.setText(
                f"{len(specimens)} are shown, from the open page onwards. {self._guide.text()}"
            )
        self._choose_first()

    def _list_classes(self) -> None:
        if not self.isVisible():
            return
        session, kinds = self._state.session, self._kinds
        order = dict.fromkeys([UNLABELLED, *session.choices.alphabet.labels, *session.tallies])
        self._labels = [x for x in order if x in session.tallies and x not in kinds]
        self._faces.setCurrentIndex(not session.tallies)
        self.setFocusProxy(self.grid if session.tallies else self.invitation)
        self.invitation.button.setEnabled(session.entry is not None)
        self._is_listing = True
        titles = [name.title for name in kinds.values()]
        if titles != [self.kinds.item(at).text() for at in range(self.kinds.count())]:
            self.kinds.clear()
            self.kinds.addItems(titles)
            self.kinds.setFixedHeight(len(kinds) * self.kinds.sizeHintForRow(0) + 4)
        self.kinds.setCurrentRow([*kinds].index(self.label) if self.label in kinds else -1)
        self.classes.set_rows([Tally(x, *session.tallies[x]) for x in self._labels])
        if not self.classes.choose(Tally(self.label, 0, 0)):
            self.classes.selectionModel().clear()
        self._is_listing = False

    def _choose_first(self) -> None:
        if self.label == UNLABELLED and self.grid.items:
            self._choose_group(self.grid.items[0].group)

    def _choose_cluster(self, index: QModelIndex) -> None:
        if self.label == UNLABELLED and not QApplication.keyboardModifiers():
            self._choose_group(self.grid.items[index.row()].group)

    def _choose_group(self, group: int) -> None:
        rows = [at for at, specimen in enumerate(self.grid.items) if specimen.group == group]
        self.grid.choose_rows(rows[0], rows[-1])

    def _type(self, character: str) -> None:
        name = self._kinds.get(self.label)
        if name and character == name.key:
            self._settle(True)
        elif not isinstance(self.label, Mark) and (
            label := self._state.session.choices.alphabet.typed(character)
        ):
            self.relabel(label)

    def relabel(self, label: str) -> None:
        if isinstance(self.label, Mark):
            return
        self._apply(
            f"Label as {label}",
            lambda page, ids: edits.confirm(page, ids, label=label),
            label == self.label,
        )

    def confirm(self) -> None:
        if self.label in self._kinds:
            self._settle(None)
        elif self.label != UNLABELLED:
            self.relabel(self.label)

    def delete(self) -> None:
        if self.label in self._kinds:
            self._settle(False)
        else:
            self._apply("Delete boxes", edits.reject, stays=False)

    def release(self) -> None:
        self._apply("Uncheck", edits.release, stays=True, is_fixed=False)
        if self.label in self._kinds:
            self.show_label(self.label)

    def _settle(self, is_there: bool | None) -> None:
        """Say whether the selected marks are there; with None, accept them as they were read."""
        kind, chosen = self.label, self.grid.chosen()
        said = verdicts(chosen, is_there)
        own = [specimen for specimen in chosen if specimen.glyph in said]
        title = {None: "Accept marks", True: "Add marks", False: "Remove marks"}[is_there]
        change = partial(settled, kind=kind, said=said)
        count = self._state.whole.edit(title, own, change) if own else 0

        def checked(specimen: Specimen) -> Specimen:
            if specimen.glyph not in said or specimen.mark is None:
                return specimen
            mark = specimen.mark._replace(is_read=said[specimen.glyph], chance=None)
            return specimen._replace(is_fixed=True, mark=mark)

        if count and count < len(own):
            # The model has read some of those places otherwise since they were collected.
            self.show_label(kind)
        elif count:
            self._show_again([*map(checked, self.grid.items)])
        if chosen:
            self._state.session.said.emit(f"{title}: {count} of {len(chosen)}")

    def _show_again(self, items: list[Specimen]) -> None:
        scroll = self.grid.verticalScrollBar().value()
        self.grid.set_items(items)
        self.grid.doItemsLayout()
        self.grid.verticalScrollBar().setValue(scroll)

    def _apply(
        self,
        title: str,
        change: Callable[[Page, list[int]], Page],
        stays: bool,
        is_fixed: bool = True,
    ) -> None:
        chosen = self.grid.chosen()
        count = self._state.whole.edit(title, chosen, change) if chosen else 0
        if not count:
            return
        ids = {specimen.glyph for specimen in chosen}
        items = [
            s._replace(is_fixed=is_fixed) if s.glyph in ids else s
            for s in self.grid.items
            if stays or s.glyph not in ids
        ]
        self._show_again(items)
        following = [s.group for s in items if s.group > chosen[-1].group]
        if self.label == UNLABELLED and following:
            self._choose_group(following[0])
        self._state.session.said.emit(f"{title}: {count} of {len(chosen)}")

"""The Letters view: relabel or confirm many letters, or many marks, at once."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QApplication,
    QHBoxLayout,
    QListWidget,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from uncial.document.page import UNLABELLED, Mark, Page
from uncial.lab.specimens import Specimen
from uncial.project import edits
from uncial_app.gui.state import jobs
from uncial_app.gui.state.marks import MarkName
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.whole_project import MOST_SPECIMENS
from uncial_app.gui.views.letters.marks import Kind, kinds_in, settled, verdicts
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.look import plain_label
from uncial_app.gui.widgets.palette import Palette
from uncial_app.gui.widgets.specimen_grid import SpecimenGrid

ODD_FIRST = "The least typical come first. Select some and type a letter, or double-click one."
CLUSTERS = (
    "Like shapes are grouped. Click a group, Ctrl-click any strays out of it, and type its letter."
)
MARKS_FIRST = (
    "The least sure come first, with the near misses and the chance that each is there."
    " Select some: Return accepts them as read, {key} adds the mark, and Del removes it."
)


class LettersView(QWidget):
    visited = Signal(object)

    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self._state = state
        self._labels: list[str] = []
        self.label = ""
        self.classes = QListWidget()
        self.classes.setFont(letter_font(15))
        self.classes.setFixedWidth(170)
        self.classes.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.kinds = QListWidget()
        self.kinds.setFixedWidth(170)
        self.kinds.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.kinds.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.grid = SpecimenGrid("Letters appear here once a page has been read.")
        self.letters = Palette(state.session, columns=15)
        self._guide = plain_label(quiet=True, wrap=True)
        top = QHBoxLayout()
        top.addWidget(self._guide, 1)
        # Each with whether it is for marks.
        self._buttons: list[tuple[QPushButton, bool]] = []
        for title, action, is_for_marks in (
            ("Confirm", self.confirm, False),
            ("Not a letter", self.delete, False),
            ("Uncheck", self.release, False),
            ("Accept as read", self.confirm, True),
            ("Add the mark", lambda: self._settle(True), True),
            ("Remove it", self.delete, True),
        ):
            self._buttons.append((button := QPushButton(title), is_for_marks))
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            button.clicked.connect(action)
            top.addWidget(button)
        right = QVBoxLayout()
        right.addLayout(top)
        right.addWidget(self.grid, 1)
        right.addWidget(self.letters)
        row = QHBoxLayout(self)
        left = QVBoxLayout()
        left.addWidget(self.classes, 1)
        left.addWidget(plain_label("Marks", quiet=True))
        left.addWidget(self.kinds)
        row.addLayout(left)
        row.addLayout(right, 1)
        self.setFocusProxy(self.grid)
        self.classes.clicked.connect(lambda index: self.show_label(self._labels[index.row()]))
        self.kinds.clicked.connect(lambda index: self.show_label([*self._kinds][index.row()]))
        self.grid.clicked.connect(self._choose_cluster)
        self.grid.doubleClicked.connect(
            lambda index: self.visited.emit(self.grid.items[index.row()].place)
        )
        self.grid.typed.connect(self._type)
        self.letters.picked.connect(self.relabel)
        state.session.tallies_changed.connect(self._list_classes)
        state.session.travelled.connect(self._reload)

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
        """Or a kind of mark."""
        self.label, name = label, self._kinds.get(label)
        self._list_classes()
        self.letters.setVisible(name is None)
        for button, is_for_marks in self._buttons:
            button.setVisible(is_for_marks == bool(name))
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
        session, scroll = self._state.session, self.classes.verticalScrollBar().value()
        order = dict.fromkeys([UNLABELLED, *session.choices.alphabet.labels, *session.tallies])
        kinds = self._kinds
        self._labels = [x for x in order if x in session.tallies and x not in kinds]
        self.kinds.clear()
        self.kinds.addItems([name.title for name in kinds.values()])
        self.kinds.setFixedHeight(len(kinds) * self.kinds.sizeHintForRow(0) + 4)
        if self.label in kinds:
            self.kinds.setCurrentRow([*kinds].index(self.label))
        self.classes.clear()
        self.classes.addItems(
            [
                f"{'Unlabelled' if x == UNLABELLED else x}   ({session.tallies[x][0]})"
                for x in self._labels
            ]
        )
        if self.label in self._labels:
            self.classes.setCurrentRow(self._labels.index(self.label))
        self.classes.verticalScrollBar().setValue(scroll)

    def _choose_first(self) -> None:
        if self.label == UNLABELLED and self.grid.items:
            self._choose_group(self.grid.items[0].group)

    def _choose_cluster(self, index: QModelIndex) -> None:
        if self.label == UNLABELLED and not QApplication.keyboardModifiers():
            self._choose_group(self.grid.items[index.row()].group)

    def _choose_group(self, group: int) -> None:
        rows = [row for row, specimen in enumerate(self.grid.items) if specimen.group == group]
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
        """With None, the selected marks are right as they were read."""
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

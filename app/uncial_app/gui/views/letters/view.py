"""The Letters view: relabel or confirm many letters at once."""

from collections.abc import Callable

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

from uncial.document.page import UNLABELLED, Page
from uncial.lab.specimens import Specimen
from uncial.project import edits
from uncial_app.gui.state import jobs
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.whole_project import MOST_SPECIMENS
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.look import plain_label
from uncial_app.gui.widgets.palette import Palette
from uncial_app.gui.widgets.specimen_grid import SpecimenGrid

ODD_FIRST = "The least typical come first. Select some and type a letter, or double-click one."
CLUSTERS = (
    "Like shapes are grouped. Click a group, Ctrl-click any strays out of it, and type its letter."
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
        self.grid = SpecimenGrid("Letters appear here once a page has been read.")
        self.letters = Palette(state.session, columns=15)
        self._guide = plain_label(quiet=True, wrap=True)
        top = QHBoxLayout()
        top.addWidget(self._guide, 1)
        for title, action in (
            ("Confirm", self.confirm),
            ("Not a letter", self.delete),
            ("Uncheck", self.release),
        ):
            button = QPushButton(title)
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            button.clicked.connect(action)
            top.addWidget(button)
        right = QVBoxLayout()
        right.addLayout(top)
        right.addWidget(self.grid, 1)
        right.addWidget(self.letters)
        row = QHBoxLayout(self)
        row.addWidget(self.classes)
        row.addLayout(right, 1)
        self.setFocusProxy(self.grid)
        self.classes.clicked.connect(lambda index: self.show_label(self._labels[index.row()]))
        self.grid.clicked.connect(self._choose_cluster)
        self.grid.doubleClicked.connect(
            lambda index: self.visited.emit(self.grid.items[index.row()].place)
        )
        self.grid.typed.connect(self._type)
        self.letters.picked.connect(self.relabel)
        state.session.tallies_changed.connect(self._list_classes)
        state.session.travelled.connect(self._reload)

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():
            self._reload()

    def _reload(self) -> None:
        if self.isVisible():
            self._list_classes()
            self.show_label(
                self.label if self.label in self._labels else next(iter(self._labels), "")
            )

    def show_label(self, label: str) -> None:
        self.label = label
        self._list_classes()
        self._guide.setText(CLUSTERS if label == UNLABELLED else ODD_FIRST)
        if label:
            self.grid.set_items([], "Collecting the letters…")
            self._state.whole.gather(jobs.LETTERS, label, self._gathered)

    def _gathered(self, specimens: list[Specimen]) -> None:
        self.grid.set_items(specimens, "There are none. Choose another letter on the left.")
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
        self._labels = [label for label in order if label in session.tallies]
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
        if label := self._state.session.choices.alphabet.typed(character):
            self.relabel(label)

    def relabel(self, label: str) -> None:
        self._apply(
            f"Label as {label}",
            lambda page, ids: edits.confirm(page, ids, label=label),
            label == self.label,
        )

    def confirm(self) -> None:
        if self.label != UNLABELLED:
            self.relabel(self.label)

    def delete(self) -> None:
        self._apply("Delete boxes", edits.reject, stays=False)

    def release(self) -> None:
        self._apply("Uncheck", edits.release, stays=True, is_fixed=False)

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
        ids, scroll = {specimen.glyph for specimen in chosen}, self.grid.verticalScrollBar().value()
        items = [
            s._replace(is_fixed=is_fixed) if s.glyph in ids else s
            for s in self.grid.items
            if stays or s.glyph not in ids
        ]
        self.grid.set_items(items)
        self.grid.doItemsLayout()
        self.grid.verticalScrollBar().setValue(scroll)
        following = [s.group for s in items if s.group > chosen[-1].group]
        if self.label == UNLABELLED and following:
            self._choose_group(following[0])
        self._state.session.said.emit(f"{title}: {count} of {len(chosen)}")

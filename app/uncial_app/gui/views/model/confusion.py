"""The confusion matrices at full size, and the letters behind each cell."""

from PySide6.QtCore import QModelIndex, QPoint, QSize, Qt, Signal
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QComboBox, QPushButton

from uncial.learning.cross_validation import NOT_READ, Pair, labels_in
from uncial.reports.places import Place, place_of
from uncial_app.gui.state import jobs
from uncial_app.gui.state.confusions import Confusions, Matrix, commonest_in_words, pair_in_words
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.shown_letter import ShownLetter
from uncial_app.gui.widgets.figure import Exhibit
from uncial_app.gui.widgets.layout import named
from uncial_app.gui.widgets.look import heading, plain_label
from uncial_app.gui.widgets.matrix_grid import MatrixGrid
from uncial_app.gui.widgets.specimen_grid import CELL, SpecimenGrid

OWN, HELD_OUT, BASE = range(3)
SOURCES = "Your letters, as beside the page", "Your letters, held out", "The model you began with"
CELL_HINT = "Choose a cell to see its letters, and a letter to see it on its page."
MOST_NAMED = 6


class ConfusionFigure(Exhibit):
    """Until another source is chosen, it shows the same matrix as the dock."""

    visited = Signal(object)

    def __init__(self, state: ProjectState) -> None:
        self.matrix = MatrixGrid()
        super().__init__(state.session, "confusion matrix", self.matrix)
        self._state, self._confusions = state, state.tool(Confusions)
        self._is_chosen = False
        self.source = named(QComboBox(), "Whose letters the matrix counts")
        self.source.addItems(SOURCES)
        self.header.removeWidget(self.caption)
        self.header.insertWidget(0, heading("Confusion matrix", 1.15), 1)
        self.header.insertWidget(1, self.source)
        self.column.insertWidget(1, self.caption)
        self.commonest = plain_label(quiet=True, wrap=True)
        self.grid = SpecimenGrid(CELL_HINT)
        self.grid.setAccessibleName("The letters of the chosen cell")
        self.grid.setFixedHeight(CELL + 16)
        self.grid.setWrapping(False)
        self.grid.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.column.addWidget(self.commonest)
        self.column.addWidget(self.grid)
        self.begin = QPushButton("Check a letter, and begin your own matrix")
        self.begin.setProperty("primary", True)
        self.begin.clicked.connect(self._go_to_a_letter)
        self.column.addWidget(self.begin, alignment=Qt.AlignmentFlag.AlignHCenter)
        self.setFocusProxy(self.matrix)
        self.setTabOrder(self.source, self.matrix)
        self.setTabOrder(self.matrix, self.grid)
        self.source.activated.connect(self.choose_source)
        self.matrix.chosen.connect(self.show_cell)
        self.grid.clicked.connect(self._visit)
        self.grid.activated.connect(self._visit)
        for event in self._confusions.changed, state.learner.fitted, state.learner.judged:
            event.connect(self.invalidate)

    def choose_source(self, source: int) -> None:
        self._is_chosen = True
        self.source.setCurrentIndex(source)
        self.invalidate()

    def _shown(self) -> Matrix:
        confusions = self._confusions
        if self._is_chosen:
            sources = confusions.own, confusions.held_out, confusions.of_base
            return sources[self.source.currentIndex()]
        usual = confusions.usual
        self.source.setCurrentIndex(BASE if usual.counts and not confusions.counts else OWN)
        return usual

    def draw(self) -> None:
        counts, caption = self._shown()
        self.caption.setText(caption)
        is_empty = not any(entry.checked for entry in self._state.session.entries)
        self.begin.setVisible(is_empty and self._state.session.entry is not None)
        self.grid.setVisible(not is_empty)
        self.commonest.setText(commonest_in_words(counts, MOST_NAMED) if counts else "")
        if counts != self.matrix.counts:
            self._state.session.work.cancel(jobs.CELL_LETTERS)
            self.grid.set_items([], CELL_HINT)
            self.matrix.mark(None)
        labels = labels_in(counts, self._state.session.choices.alphabet, with_unused=True)
        self.matrix.show_counts(counts, labels, caption)
        columns = [*labels, *{read for _, read in counts} & {NOT_READ}]
        self.rows = [
            ["letter \\ read as", *(x or "no reading" for x in columns)],
            *([label, *(counts.get((label, x), 0) for x in columns)] for label in labels),
        ]

    def picture_size(self) -> QSize:
        return self.matrix.cells.size + QSize(4, 4)

    def paint_picture(self, painter: QPainter) -> None:
        self.matrix.draw(painter, QPoint())

    def show_cell(self, pair: Pair) -> None:
        """Collect the pictures of that cell's letters."""

        def collect(ids: set[int]) -> None:
            if ids:
                self._state.whole.gather(jobs.CELL_LETTERS, pair[0], self.grid.set_items, ids)

        self._state.session.work.cancel(jobs.CELL_LETTERS)
        self.matrix.mark(pair)
        if self.source.currentIndex() == BASE:
            self.grid.set_items([], "These letters are not yours, so they cannot be shown.")
            return
        self.grid.set_items([], f"Collecting each {pair_in_words(pair)}…")
        if self.source.currentIndex() == OWN:
            self._confusions.find(pair, collect)
        else:
            collect({x.glyph for x in self._state.learner.verdicts if (x.label, x.read) == pair})

    def _go_to_a_letter(self) -> None:
        entry, page = self._state.session.entry, self._state.session.page
        if entry and page and (letter := self._state.tool(ShownLetter).letter):
            self.visited.emit(place_of(entry.id, page, [letter[1].id]))
        elif entry:
            self.visited.emit(Place(entry.id, entry.name))

    def _visit(self, index: QModelIndex) -> None:
        self.visited.emit(self.grid.items[index.row()].place)

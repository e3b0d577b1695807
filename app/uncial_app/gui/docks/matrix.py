"""The confusion matrix beside the page, which moves with every label."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QApplication, QSizePolicy, QVBoxLayout, QWidget

from uncial.learning.cross_validation import labels_in
from uncial_app.gui.state.confusions import Confusions, commonest_in_words, pair_in_words
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.look import plain_label
from uncial_app.gui.widgets.matrix_grid import MatrixGrid

MOST_NAMED = 3


class LiveMatrix(QWidget):
    """The scholar's letters on all pages of the project, by what they had been read as."""

    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self._session, self.confusions = state.session, state.tool(Confusions)
        self._came_from: QWidget | None = None
        self.caption, self.grid = plain_label(wrap=True), MatrixGrid()
        self.latest, self.commonest = plain_label(), plain_label(quiet=True, wrap=True)
        self.latest.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        # A click must leave the keys with the page.
        self.grid.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setFocusProxy(self.grid)
        column = QVBoxLayout(self)
        column.setContentsMargins(8, 4, 8, 4)
        column.setSpacing(3)
        for widget in self.caption, self.grid, self.latest, self.commonest:
            widget.setFont(letter_font(11))
            column.addWidget(widget, widget is self.grid)
        self.grid.chosen.connect(self.confusions.visit)
        self.grid.left.connect(self._give_back_keys)
        self.confusions.changed.connect(self._show)

    def take_keys(self) -> None:
        """Give the matrix the keyboard, until Esc gives it back."""
        if not self.grid.hasFocus():
            self._came_from = QApplication.focusWidget()
        # It may be in a window of its own.
        self.activateWindow()
        self.grid.setFocus()
        self._session.said.emit("Arrows move in the matrix, Return shows the letter, Esc leaves")

    def showEvent(self, event: QShowEvent) -> None:
        self._show()

    def _give_back_keys(self) -> None:
        if self._came_from and self._came_from.isVisible():
            self._came_from.activateWindow()
            self._came_from.setFocus()
        else:
            self.focusPreviousChild()

    def _show(self) -> None:
        if not self.isVisible():
            return
        (counts, caption), move = self.confusions.usual, self.confusions.latest
        move = move if self.confusions.counts else None
        commonest = commonest_in_words(counts, MOST_NAMED) if counts else ""
        self.caption.setText(caption)
        self.commonest.setText(commonest)
        self.latest.setText(
            f"▸ Just now: {pair_in_words(move.pair)}, {move.change:+}" if move else ""
        )
        self.latest.setVisible(move is not None)
        labels = labels_in(counts, self._session.choices.alphabet)
        self.grid.show_counts(counts, labels, f"{caption} {commonest}")
        self.grid.mark(move.pair if move else None)

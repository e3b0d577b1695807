"""The frame of a small dialog, and an editable table for it."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from uncial.errors import UncialError
from uncial_app.gui.widgets.look import State, plain_label


class FormDialog(QDialog):
    """OK calls `apply`; if that raises an UncialError the dialog stays open and says why."""

    def __init__(self, parent: QWidget, title: str, explanation: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(440)
        self.form = QFormLayout()
        self.problem = plain_label(wrap=True)
        self.problem.setStyleSheet(f"color: {State.DOUBTFUL.colour.name()}")
        self.problem.hide()
        self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        column.addWidget(plain_label(explanation, quiet=True, wrap=True))
        column.addLayout(self.form, 1)
        column.addWidget(self.problem)
        column.addWidget(self.buttons)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        first = self.form.itemAt(0, QFormLayout.ItemRole.FieldRole)
        if not event.spontaneous() and first and (field := first.widget()):
            field.setFocus()

    def apply(self) -> None:
        raise NotImplementedError

    def complain(self, error: UncialError) -> None:
        self.problem.setText(str(error))
        self.problem.show()

    def accept(self) -> None:
        # Taking the focus commits a table cell that is still being typed in.
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setFocus()
        try:
            self.apply()
        except UncialError as error:
            self.complain(error)
        else:
            super().accept()


class Table(QTableWidget):
    """Rows of text, with always an empty one at the end to add to."""

    def __init__(self, headings: Sequence[str]) -> None:
        super().__init__(1, len(headings))
        self.setHorizontalHeaderLabels(list(headings))
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.setStyleSheet("gridline-color: palette(mid)")
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(24)
        self.cellChanged.connect(lambda row, _: self.setRowCount(max(self.rowCount(), row + 2)))

    def fill(self, rows: Sequence[Sequence[str]]) -> None:
        self.setRowCount(0)
        self.setRowCount(len(rows) + 1)
        for row, cells in enumerate(rows):
            for column, text in enumerate(cells):
                self.setItem(row, column, QTableWidgetItem(text))

    def texts(self) -> list[list[str]]:
        items = (
            [self.item(r, c) for c in range(self.columnCount())] for r in range(self.rowCount())
        )
        rows = ([item.text().strip() if item else "" for item in row] for row in items)
        return [row for row in rows if any(row)]

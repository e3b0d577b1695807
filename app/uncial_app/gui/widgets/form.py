"""The frame of a small dialog, and a list and an editable table for it."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPaintEvent, QShowEvent
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHeaderView,
    QListWidget,
    QPushButton,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from uncial.errors import UncialError
from uncial_app.gui.widgets.fonts import emphasized
from uncial_app.gui.widgets.layout import GAP, MARGIN, button, column, panel
from uncial_app.gui.widgets.look import Index, heading, plain_label
from uncial_app.gui.widgets.table import paint_hint

# In pixels.
DIALOG_MARGIN, LEAST_WIDTH, ROW_HEIGHT = 20, 460, 24


class Postponed(Exception):
    """The scholar cancelled a further question, so the dialog stays open and says nothing."""


class FormDialog(QDialog):
    """A title, an explanation, a `form` for the subclass to fill, and the buttons.

    The leading button, which says `verb`, calls `apply`. If that raises an UncialError, the dialog
    stays open and says why.
    """

    def __init__(self, parent: QWidget, title: str, explanation: str, verb: str = "OK") -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.form = QFormLayout(horizontalSpacing=MARGIN, verticalSpacing=GAP)
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        # It gets the keys first, if that is not to be the top row.
        self.first_field: QWidget | None = None
        self.problem = plain_label(wrap=True)
        self.problem.setFont(emphasized(self.problem.font()))
        self.problem.hide()
        self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.ok = self.buttons.button(QDialogButtonBox.StandardButton.Ok)
        self.ok.setText(verb)
        self.ok.setProperty("primary", True)
        self.ok.setDefault(True)
        top = column(heading(title), plain_label(explanation, quiet=True, wrap=True))
        top.setSpacing(GAP // 2)
        top.addStrut(LEAST_WIDTH)
        whole = column(top, self.form, self.problem, self.buttons, grows=self.form)
        whole.setSpacing(MARGIN)
        panel(whole, DIALOG_MARGIN, self)

    def add_button(self, title: str, action: Callable[[], object]) -> QPushButton:
        """A further button, apart from those that close the dialog."""
        self.buttons.addButton(own := button(title, action), QDialogButtonBox.ButtonRole.ResetRole)
        return own

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._make_room()
        first = self.form.itemAt(0, QFormLayout.ItemRole.FieldRole)
        if not event.spontaneous() and (field := self.first_field or (first and first.widget())):
            field.setFocus()

    def apply(self) -> None:
        raise NotImplementedError

    def complain(self, error: UncialError) -> None:
        self.problem.setText(f"⚠ {error}")
        self.problem.show()
        self._make_room()

    def _make_room(self) -> None:
        """Qt takes wrapped text for one line when it works out the least height of a window."""
        if layout := self.layout():
            layout.activate()
            self.setMinimumHeight(layout.minimumHeightForWidth(self.width()))

    def accept(self) -> None:
        # Taking the focus commits a table cell that is still being typed in.
        self.ok.setFocus()
        try:
            self.apply()
        except Postponed:
            pass
        except UncialError as error:
            self.complain(error)
        else:
            super().accept()


class RoomyRows(QStyledItemDelegate):
    """Gives the rows of a list or a tree the height of a table's."""

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return super().sizeHint(option, index).expandedTo(QSize(0, ROW_HEIGHT))


class ChoiceList(QListWidget):
    """Shows `hint` while it is empty."""

    def __init__(self, name: str, hint: str = "") -> None:
        super().__init__()
        self.hint = hint
        self.setAccessibleName(name)
        self.setItemDelegate(RoomyRows(self))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.count():
            paint_hint(self, self.hint)


class EditableTable(QTableWidget):
    """Rows of text, with always an empty one at the end to add to."""

    def __init__(self, name: str, headings: Sequence[str]) -> None:
        super().__init__(1, len(headings))
        self.setHorizontalHeaderLabels(list(headings))
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.setAccessibleName(name)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(ROW_HEIGHT)
        self.cellChanged.connect(lambda at, _: self.setRowCount(max(self.rowCount(), at + 2)))

    def fill(self, rows: Sequence[Sequence[str]]) -> None:
        self.setRowCount(0)
        self.setRowCount(len(rows) + 1)
        for y, cells in enumerate(rows):
            for x, text in enumerate(cells):
                self.setItem(y, x, QTableWidgetItem(text))

    def texts(self) -> list[list[str]]:
        """Of the rows that are not empty."""
        items = (
            [self.item(y, x) for x in range(self.columnCount())] for y in range(self.rowCount())
        )
        rows = ([item.text().strip() if item else "" for item in own] for own in items)
        return [cells for cells in rows if any(cells)]

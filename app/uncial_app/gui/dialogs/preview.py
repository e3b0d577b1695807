"""The open page as it would be printed."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette, QPixmap, QResizeEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLabel, QScrollArea, QVBoxLayout, QWidget

from uncial.arrays import Array
from uncial.workflows.exporting import ExportOptions
from uncial_app.gui.state import jobs
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.session import notice_of
from uncial_app.gui.widgets.layout import button, column, panel, row
from uncial_app.gui.widgets.look import pixmap_of, plain_label

# In pixels, round each sheet.
BORDER = 12


class PreviewSheets(QScrollArea):
    """Pictures of paper, one under another and as wide as there is room."""

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.shown: list[tuple[QLabel, QPixmap]] = []
        self.setAccessibleName("The page as set")
        self.setBackgroundRole(QPalette.ColorRole.Mid)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._column = QVBoxLayout(desk := QWidget())
        self._column.setContentsMargins(BORDER, BORDER, BORDER, BORDER)
        self._column.setSpacing(BORDER)
        self.setWidget(desk)

    def add(self, pixels: Array) -> None:
        self._column.addWidget(label := QLabel())
        self.shown.append((label, pixmap_of(pixels)))
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        ratio, width = self.devicePixelRatioF(), max(1, self.viewport().width() - 2 * BORDER)
        for label, whole in self.shown:
            fitted = whole.scaledToWidth(
                round(width * ratio), Qt.TransformationMode.SmoothTransformation
            )
            fitted.setDevicePixelRatio(ratio)
            label.setPixmap(fitted)


class PreviewDialog(QDialog):
    """Shows the open page as it would be printed, with a button that calls `export` if given."""

    def __init__(
        self,
        parent: QWidget,
        state: ProjectState,
        options: ExportOptions,
        export: Callable[[], None] | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("The page as set")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.sheets, self.remark = PreviewSheets(), plain_label("Setting the page…", wrap=True)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.buttons.rejected.connect(self.reject)
        if export:
            self.buttons.addButton(
                button("Export…", primary=True), QDialogButtonBox.ButtonRole.AcceptRole
            )
            self.buttons.accepted.connect(self.accept)
            self.accepted.connect(export)
        foot = row(self.remark, self.buttons, grows=self.remark)
        panel(column(self.sheets, foot, grows=self.sheets), widget=self)
        room = self.screen().availableSize()
        self.resize(min(1100, room.width() - 40), room.height() - 110)
        work, page = state.session.work, state.session.page
        self.finished.connect(lambda: work.cancel(jobs.PRINT_PREVIEW))
        assert page is not None
        state.exchange.preview(page, options, self._show, self._refuse)

    def _show(self, result: tuple[list[Array], int]) -> None:
        sheets, count = result
        for pixels in sheets:
            self.sheets.add(pixels)
        self.remark.setText(f"These are the first {len(sheets)} of its {count} sheets.")
        self.remark.setVisible(count > len(sheets))

    def _refuse(self, error: Exception) -> None:
        self.remark.setText(notice_of(error).text)

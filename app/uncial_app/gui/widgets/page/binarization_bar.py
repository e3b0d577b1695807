"""The binarization's method, settings and brushes, shown above the page while it is looked at."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QHideEvent, QIcon, QKeyEvent, QPainter, QPixmap
from PySide6.QtWidgets import (
    QComboBox,
    QFileDialog,
    QHBoxLayout,
    QLabel,
    QSlider,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from uncial.document.account import counted
from uncial.document.page import Point
from uncial.imaging.binarize import METHODS, WINDOWED, Binarization
from uncial_app.gui.state.session import Session
from uncial_app.gui.widgets.look import ElidedLabel, plain_label
from uncial_app.gui.widgets.page.brushing import Brush, Pick, brush_colour, brush_cursor
from uncial_app.gui.widgets.page.canvas import Canvas
from uncial_app.gui.widgets.page.gestures import Tool
from uncial_app.gui.widgets.page.layers import Layer

TITLES = {
    "auto": ("Automatic", "For stains, fading, show-through and papyrus. It needs no settings"),
    "otsu": ("Otsu", "One threshold for the whole page"),
    "niblack": ("Niblack", "A local threshold. It keeps faint strokes, and much grain"),
    "sauvola": ("Sauvola", "A local threshold, for uneven light"),
    "stretched": ("Sauvola, stretched", "Raises the contrast where there is writing"),
    "colour": ("One colour of ink", "Keeps only the ink that you click on"),
    "graph": ("Graph segments", "Parts inks of one colour by how dark their strokes are"),
}


def _dot(colour: QColor) -> QIcon:
    pixmap = QPixmap(32, 32)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QColor("#999999"))
        painter.setBrush(colour)
        painter.drawEllipse(3, 3, 26, 26)
    return QIcon(pixmap)


class BinarizationBar(QWidget):
    """Tab goes through its controls, and Esc back to the page. A click leaves the keys there."""

    def __init__(self, session: Session, canvas: Canvas) -> None:
        super().__init__()
        self._session, self._canvas, self._state = session, canvas, canvas.layers.binarizing
        self._tools: dict[QToolButton, Tool] = {}
        self._labels: dict[QSlider, QLabel] = {}
        rows, settings, brushes = QVBoxLayout(self), QHBoxLayout(), QHBoxLayout()
        rows.setContentsMargins(10, 6, 10, 6)
        rows.setSpacing(6)
        rows.addLayout(settings)
        rows.addLayout(brushes)
        self._add_settings(settings)
        self._add_brushes(brushes)
        self.setAccessibleName("Binarization")
        canvas.layers.changed.connect(self._show_state)
        canvas.tool_changed.connect(self._show_state)
        session.work.changed.connect(self._show_remark)
        self._show_state()

    def take_keys(self) -> None:
        """Show the binarization, with the keyboard on its first control."""
        self._canvas.layers.show(Layer.BINARY)
        self.method.setFocus(Qt.FocusReason.TabFocusReason)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._canvas.setFocus()
        else:
            super().keyPressEvent(event)

    def hideEvent(self, event: QHideEvent) -> None:
        if self.isHidden() and any(x.hasFocus() for x in self.findChildren(QWidget)):
            self._canvas.setFocus()

    def _add_settings(self, row: QHBoxLayout) -> None:
        settings = self._session.choices.binarization
        self.method = QComboBox()
        for index, name in enumerate(METHODS):
            self.method.addItem(TITLES[name][0], name)
            self.method.setItemData(index, TITLES[name][1], Qt.ItemDataRole.ToolTipRole)
        self.method.setCurrentIndex(max(0, self.method.findData(settings.method)))
        self.method.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.method.setAccessibleName("Binarization method")
        row.addWidget(self.method)
        self.pick = self._button(row, "Pick the ink", "Click on the ink to keep")
        hint = "Click on a stroke of the ink to keep."
        self._hold(self.pick, Tool(hint, lambda at: Pick(at, self._pick), True, shows_photo=True))
        self.area = self._slider(
            row, "Area", 20, 200, settings.window, "How far round each pixel to compare it"
        )
        self.strictness = self._slider(
            row, "Strictness", 1, 50, settings.strictness, "Higher keeps less as ink; 12 is usual"
        )
        self.wipe = self._slider(row, "Wipe", 0, 100, 0, "Slide the photograph over the result")
        self.wipe.valueChanged.connect(lambda value: self._canvas.set_wipe(value / 100))
        self.method.currentIndexChanged.connect(self._choose_method)
        for slider in self.area, self.strictness:
            slider.valueChanged.connect(self._choose)

    def _add_brushes(self, row: QHBoxLayout) -> None:
        row.addWidget(plain_label("Brush"))
        self.ink = self._brush(row, "Ink", True, "Brush over some ink that is missed.")
        self.background = self._brush(
            row, "Background", False, "Brush over some stain or show-through, clear of the writing."
        )
        self.take_back = self._button(row, "Take back", "Remove the last stroke")
        self.take_back.clicked.connect(self._state.take_back)
        self.clear = self._button(row, "Clear", "Remove this page's brush strokes")
        self.clear.clicked.connect(self._state.clear)
        self.remark = ElidedLabel(quiet=True)
        row.addSpacing(4)
        row.addWidget(self.remark, 1)
        self.save = self._button(row, "Save PNG…", "Save the page in black and white")
        self.save.clicked.connect(self._save)

    def _button(self, row: QHBoxLayout, text: str, tip: str) -> QToolButton:
        button = QToolButton()
        button.setText(text)
        button.setToolTip(tip)
        button.setAccessibleName(text)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        row.addWidget(button)
        return button

    def _brush(self, row: QHBoxLayout, name: str, is_ink: bool, hint: str) -> QToolButton:
        def begin(point: Point) -> Brush:
            return Brush(point, is_ink, self._canvas.zoom, self._state.brush)

        button = self._button(row, name, f"{hint} The rest of the page follows.")
        button.setAccessibleName(f"{name} brush")
        button.setIcon(_dot(brush_colour(is_ink)))
        self._hold(button, Tool(hint, begin, True, brush_cursor(is_ink)))
        return button

    def _hold(self, button: QToolButton, tool: Tool) -> None:
        self._tools[button] = tool
        button.setCheckable(True)
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        button.clicked.connect(lambda is_on: self._canvas.use(tool if is_on else None))

    def _slider(
        self, row: QHBoxLayout, name: str, least: int, most: int, value: float, tip: str
    ) -> QSlider:
        slider = QSlider(Qt.Orientation.Horizontal)
        slider.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        slider.setRange(least, most)
        slider.setValue(round(100 * value))
        slider.setToolTip(tip)
        slider.setAccessibleName(name)
        self._labels[slider] = plain_label(name)
        self._labels[slider].setContentsMargins(8, 0, 0, 0)
        row.addWidget(self._labels[slider])
        row.addWidget(slider, 1)
        return slider

    def _show_state(self) -> None:
        state, method, tool = self._state, self.method.currentData(), self._canvas.tool
        if self._canvas.layers.shown != Layer.BINARY and tool in self._tools.values():
            self._canvas.use(None)
            return
        for button, own in self._tools.items():
            button.setChecked(tool is own)
        self.method.setToolTip(TITLES[method][1])
        self.pick.setVisible(method == "colour")
        self.pick.setIcon(_dot(QColor(*state.hints.colour or (0, 0, 0, 0))))
        for widget in self.area, self._labels[self.area]:
            widget.setVisible(method in WINDOWED)
        for widget in self.strictness, self._labels[self.strictness]:
            widget.setEnabled(method != "otsu")
        self._labels[self.strictness].setText(f"Strictness {self.strictness.value():\u2007>2}")
        self._labels[self.area].setText(f"Area {self.area.value():\u2007>3}")
        self.take_back.setEnabled(bool(state.hints.strokes))
        self.clear.setEnabled(bool(state.hints.strokes))
        self._show_remark()

    def _show_remark(self) -> None:
        state = self._state
        count = len(state.hints.strokes)
        if state.is_busy:
            self.remark.set_text("Finding the ink…")
        elif state.needs_colour:
            self.remark.set_text("Pick the ink to keep on this page")
        elif count:
            self.remark.set_text(f"Learned from {counted(count, 'stroke')}")
        else:
            self.remark.set_text("Brush a few mistakes; the page follows")
        self.save.setEnabled(bool(state.levels) and not state.is_busy)

    def _choose_method(self) -> None:
        self._choose()
        if self._state.needs_colour:
            self._canvas.use(self._tools[self.pick])
        elif self.pick.isChecked():
            self._canvas.use(None)

    def _choose(self) -> None:
        self._session.choose(
            binarization=Binarization(
                self.method.currentData(), self.area.value() / 100, self.strictness.value() / 100
            )
        )
        self._show_state()

    def _pick(self, point: Point) -> None:
        self._canvas.use(None)
        self._state.pick(point)

    def _save(self) -> None:
        if entry := self._session.entry:
            start = self._session.path.with_name(f"{entry.name}-binary.png")
            name, _ = QFileDialog.getSaveFileName(self, "Save the page", str(start), "PNG (*.png)")
            if name:
                self._state.save(Path(name if name.lower().endswith(".png") else f"{name}.png"))

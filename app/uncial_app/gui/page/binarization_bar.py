"""The binarization's method and settings, shown above the page while it is looked at."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSlider, QWidget

from uncial.imaging.binarize import METHODS, Binarization
from uncial_app.gui.look import plain_label
from uncial_app.gui.page.canvas import Canvas
from uncial_app.gui.state.session import Session


class BinarizationBar(QWidget):
    def __init__(self, session: Session, canvas: Canvas) -> None:
        super().__init__()
        self._session = session
        settings = session.choices.binarization
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 4, 8, 4)
        self.method = QComboBox()
        self.method.addItems([name.title() for name in METHODS])
        self.method.setCurrentText(settings.method.title())
        self.method.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        row.addWidget(self.method)
        self.area = self._slider(
            row, "Area", 20, 200, settings.window, "How far round each pixel to compare it"
        )
        self.strictness = self._slider(
            row, "Strictness", 1, 50, settings.strictness, "Higher keeps less as ink"
        )
        self.wipe = self._slider(row, "Wipe", 0, 100, 0, "Slide the photograph over the result")
        self.wipe.valueChanged.connect(lambda value: canvas.set_wipe(value / 100))
        for signal in (
            self.method.currentIndexChanged,
            self.area.valueChanged,
            self.strictness.valueChanged,
        ):
            signal.connect(self._choose)
        self._enable()

    def _slider(
        self, row: QHBoxLayout, name: str, least: int, most: int, value: float, tip: str
    ) -> QSlider:
        slider = QSlider(Qt.Orientation.Horizontal)
        slider.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        slider.setRange(least, most)
        slider.setValue(round(100 * value))
        slider.setToolTip(tip)
        slider.setAccessibleName(name)
        row.addSpacing(8)
        row.addWidget(plain_label(name))
        row.addWidget(slider, 1)
        return slider

    def _enable(self) -> None:
        for slider in self.area, self.strictness:
            slider.setEnabled(self.method.currentText() != "Otsu")

    def _choose(self) -> None:
        self._enable()
        method = self.method.currentText().lower()
        self._session.choose(
            binarization=Binarization(
                method, self.area.value() / 100, self.strictness.value() / 100
            )
        )

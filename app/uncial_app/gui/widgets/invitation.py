"""What a view shows before it has anything to show."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QVBoxLayout, QWidget

from uncial_app.gui.widgets.look import plain_label

WIDTH = 520


class Invitation(QWidget):
    """A few words and one large button."""

    def __init__(self, text: str, title: str, start: Callable[[], object]) -> None:
        super().__init__()
        self.text, self.button = plain_label(text, wrap=True), QPushButton(title)
        self.text.setAlignment(Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignBottom)
        self.text.setFixedSize(WIDTH, 5 * self.text.fontMetrics().lineSpacing())
        font = self.button.font()
        font.setPointSizeF(1.3 * font.pointSizeF())
        self.button.setFont(font)
        self.button.setProperty("primary", True)
        self.button.setMinimumSize(280, 56)
        self.button.clicked.connect(lambda: start())
        self.setFocusProxy(self.button)
        column = QVBoxLayout(self)
        column.setSpacing(18)
        column.addStretch(2)
        for widget in self.text, self.button:
            column.addWidget(widget, alignment=Qt.AlignmentFlag.AlignHCenter)
        column.addStretch(3)

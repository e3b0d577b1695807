"""The first screen."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QPushButton, QVBoxLayout, QWidget

from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.look import plain_label
from uncial_app.gui.widgets.memory import recent_projects


class Welcome(QWidget):
    chosen = Signal(Path)

    def __init__(self, actions: Sequence[QAction]) -> None:
        super().__init__()
        title = plain_label("Uncial")
        title.setFont(letter_font(44))
        self.buttons = [QPushButton(action.text().replace("&", "")) for action in actions]
        row = QHBoxLayout()
        for button, action in zip(self.buttons, actions, strict=True):
            button.setMinimumSize(max(170, button.sizeHint().width() + 24), 42)
            button.clicked.connect(action.trigger)
            row.addWidget(button)
        self._paths = recent_projects()
        self.recent = QListWidget()
        self.recent.addItems([f"{path.stem}    —    {path.parent}" for path in self._paths])
        self.recent.setSpacing(3)
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.recent.setFixedHeight(8 + 27 * len(self._paths))
        for signal in self.recent.clicked, self.recent.activated:
            signal.connect(lambda index: self.chosen.emit(self._paths[index.row()]))
        column = QVBoxLayout()
        column.setSpacing(12)
        column.addStretch(2)
        column.addWidget(title)
        column.addWidget(
            plain_label(
                "Open a photograph of a page, and correct the reading. It learns as you go."
            )
        )
        column.addLayout(row)
        column.addWidget(
            plain_label(
                "You can also drop images, PDFs, transcriptions, a zip or a folder on this window.",
                quiet=True,
            )
        )
        if self._paths:
            column.addSpacing(16)
            column.addWidget(plain_label("Recent projects"))
            column.addWidget(self.recent)
        column.addStretch(3)
        middle = QHBoxLayout(self)
        middle.addStretch(1)
        middle.addLayout(column)
        middle.addStretch(1)

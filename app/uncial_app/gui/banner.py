"""A message across the top of the window. It waits to be read, but blocks nothing."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton

from uncial_app.gui.look import plain_label


class Banner(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setStyleSheet("Banner { background: #fdeec8 } QLabel { color: #3d2b00 }")
        self.message = plain_label(wrap=True)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.remedy, dismiss = QPushButton(), QPushButton("Dismiss")
        self._action: QAction | None = None
        row = QHBoxLayout(self)
        row.setContentsMargins(12, 5, 8, 5)
        row.addWidget(self.message, 1)
        for button in self.remedy, dismiss:
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            button.clicked.connect(self.hide)
            row.addWidget(button)
        self.remedy.clicked.connect(lambda: self._action and self._action.trigger())
        self.hide()

    def tell(self, text: str, remedy: QAction | None = None) -> None:
        self.message.setText(text)
        self._action = remedy
        self.remedy.setText(remedy.text() if remedy else "")
        self.remedy.setVisible(remedy is not None)
        self.show()

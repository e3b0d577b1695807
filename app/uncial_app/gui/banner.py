"""A message across the top of the window. It waits to be read, but blocks nothing."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton

from uncial_app.gui.widgets.look import plain_label

MOST_REMEDIES = 4


class Banner(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setStyleSheet("Banner { background: #fdeec8 } QLabel { color: #3d2b00 }")
        self.message = plain_label(wrap=True)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.remedies = [QPushButton() for _ in range(MOST_REMEDIES)]
        self.remedy, dismiss = self.remedies[0], QPushButton("Dismiss")
        self._actions: list[QAction] = []
        row = QHBoxLayout(self)
        row.setContentsMargins(12, 5, 8, 5)
        row.addWidget(self.message, 1)
        for button in *self.remedies, dismiss:
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            row.addWidget(button)
        for at, button in enumerate(self.remedies):
            button.clicked.connect(lambda _=False, at=at: self._take(at))
        dismiss.clicked.connect(self.hide)
        self.hide()

    def tell(self, text: str, remedies: Sequence[tuple[str, QAction]] = ()) -> None:
        """Each remedy is a button's title and what it does."""
        self.message.setText(text)
        self._actions = [action for _, action in remedies[:MOST_REMEDIES]]
        for at, button in enumerate(self.remedies):
            button.setText(remedies[at][0] if at < len(remedies) else "")
            button.setVisible(at < len(remedies))
        for action in self._actions:
            action.enabledChanged.connect(self._enable, Qt.ConnectionType.UniqueConnection)
        self._enable()
        self.show()

    def _enable(self) -> None:
        for button, action in zip(self.remedies, self._actions, strict=False):
            button.setEnabled(action.isEnabled())

    def _take(self, at: int) -> None:
        self.hide()
        self._actions[at].trigger()

"""A message across the top of the window. It waits to be read, but blocks nothing."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton

from uncial_app.gui.widgets.look import plain_label

MOST_REMEDIES, LONGEST = 4, 600


class Banner(QFrame):
    # It has gone while it had the keyboard.
    left = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("banner")
        self.setAccessibleName("Message")
        self.message = plain_label(wrap=True)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.remedies = [QPushButton() for _ in range(MOST_REMEDIES)]
        self.remedy, dismiss = self.remedies[0], QPushButton("Dismiss")
        self._actions: list[QAction] = []
        # Those that have not been dismissed, and come back whenever the banner is free.
        self._lasting: dict[str, Sequence[tuple[str, QAction]]] = {}
        row = QHBoxLayout(self)
        row.setContentsMargins(12, 5, 8, 5)
        row.addWidget(self.message, 1)
        for button in *self.remedies, dismiss:
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            # So that Return presses it.
            button.setAutoDefault(True)
            row.addWidget(button)
        for at, button in enumerate(self.remedies):
            button.clicked.connect(lambda _=False, at=at: self._take(at))
        dismiss.clicked.connect(self.dismiss)
        self.hide()

    def tell(
        self, text: str, remedies: Sequence[tuple[str, QAction]] = (), is_lasting: bool = False
    ) -> None:
        """Each remedy is a button's title and what it does."""
        if is_lasting:
            self._lasting[text] = remedies
        self.message.setText(text)
        self._actions = [action for _, action in remedies[:MOST_REMEDIES]]
        for at, button in enumerate(self.remedies):
            button.setText(remedies[at][0] if at < len(remedies) else "")
            button.setVisible(at < len(remedies))
        for action in self._actions:
            action.enabledChanged.connect(self._enable, Qt.ConnectionType.UniqueConnection)
        self._enable()
        self.show()

    def add(self, text: str, remedies: Sequence[tuple[str, QAction]] = ()) -> None:
        """After what is still unread. Past a few sentences, each waits for its turn."""
        shown = "" if self.isHidden() else self.message.text()
        if text not in shown and len(shown) + len(text) < LONGEST:
            earlier = self._lasting.pop(shown, ())
            remedies = remedies or earlier
            text = f"{shown} {text}".strip()
        if text not in shown:
            self.tell(text, remedies, is_lasting=True)

    def withdraw(self) -> None:
        """What was said no longer applies."""
        if self.isAncestorOf(self.window().focusWidget() or self.window()):
            self.left.emit()
        self.hide()
        for text, remedies in [*self._lasting.items()][-1:]:
            self.tell(text, remedies)

    def dismiss(self) -> None:
        self._lasting.pop(self.message.text(), None)
        self.withdraw()

    def clear(self) -> None:
        self._lasting.clear()
        self.hide()

    def _enable(self) -> None:
        for button, action in zip(self.remedies, self._actions, strict=False):
            button.setEnabled(action.isEnabled())

    def _take(self, at: int) -> None:
        action = self._actions[at]
        self.dismiss()
        action.trigger()

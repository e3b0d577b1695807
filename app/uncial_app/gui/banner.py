"""A message across the top of the window. It waits to be read, but blocks nothing."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QHBoxLayout

from uncial_app.gui.widgets.layout import button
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
        self.remedies = [button("", partial(self._take, at)) for at in range(MOST_REMEDIES)]
        self.remedy = self.remedies[0]
        self._actions: list[QAction] = []
        # Those that have not been dismissed, and come back whenever the banner is free.
        self._lasting: dict[str, Sequence[tuple[str, QAction]]] = {}
        row = QHBoxLayout(self)
        row.setContentsMargins(12, 5, 8, 5)
        row.addWidget(self.message, 1)
        for own in *self.remedies, button("Dismiss", self.dismiss):
            row.addWidget(own)
        self.hide()

    def tell(
        self, text: str, remedies: Sequence[tuple[str, QAction]] = (), is_lasting: bool = False
    ) -> None:
        """Each remedy is a button's title and what it does."""
        if is_lasting:
            self._lasting[text] = remedies
        self.message.setText(text)
        self._actions = [action for _, action in remedies[:MOST_REMEDIES]]
        for at, own in enumerate(self.remedies):
            own.setText(remedies[at][0] if at < len(remedies) else "")
            own.setVisible(at < len(remedies))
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
        for own, action in zip(self.remedies, self._actions, strict=False):
            own.setEnabled(action.isEnabled())

    def _take(self, at: int) -> None:
        action = self._actions[at]
        self.dismiss()
        action.trigger()

"""What the scholar has asked for and is not yet done, each with a way to stop it."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QToolButton

from uncial_app.gui.state.work import Ticket


class QueueButton(QToolButton):
    """Shown while more than one thing is asked for."""

    def __init__(self, stop: Callable[[Ticket], None]) -> None:
        super().__init__()
        self._stop, self._tickets = stop, list[Ticket]()
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.setAccessibleName("Work in the queue")
        self.setMenu(QMenu(self))
        self.menu().triggered.connect(self._chosen)
        self.hide()

    def show_tickets(self, tickets: Sequence[Ticket]) -> None:
        if list(tickets) != self._tickets:
            self._tickets = list(tickets)
            self.menu().clear()
            for at, _ in enumerate(tickets):
                self.menu().addAction("").setData(at)
        for action, ticket in zip(self.menu().actions(), tickets, strict=True):
            state = f"{ticket.share:.0%} done" if ticket.has_started else "waiting"
            action.setText(f"Stop: {ticket.title.replace('&', '&&')} ({state})")
        self.setText(f"{len(tickets)} in the queue  ")
        self.setVisible(len(tickets) > 1)

    def _chosen(self, action: QAction) -> None:
        self._stop(self._tickets[action.data()])

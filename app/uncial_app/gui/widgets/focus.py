"""Moving the keyboard's focus between the parts of a window."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QWidget


def focus_next(areas: Sequence[QWidget | None]) -> None:
    """Go round those of the `areas` that are on show and hold something that takes keys."""
    stops = [(area, first) for area in areas if area and (first := _first_control(area))]
    now = QApplication.focusWidget()
    at = next((n for n, (area, _) in enumerate(stops) if now and area.isAncestorOf(now)), -1)
    if stops:
        target = stops[(at + 1) % len(stops)][1]
        target.activateWindow()
        target.setFocus(Qt.FocusReason.TabFocusReason)


def _first_control(area: QWidget) -> QWidget | None:
    for widget in filter(None, (area.focusProxy(), *area.findChildren(QWidget))):
        takes_tab = widget.focusPolicy().value & Qt.FocusPolicy.TabFocus.value
        if takes_tab and widget.isVisible() and widget.isEnabled():
            return widget
    return None

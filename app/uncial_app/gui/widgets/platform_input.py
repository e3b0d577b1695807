"""What keys and wheels mean, on systems that report them in different ways."""

import sys

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QInputDevice, QKeyEvent, QWheelEvent

_KEYS = Qt.KeyboardModifier
# A wheel's notch, in eighths of a degree; and the milliseconds within which events are one gesture.
NOTCH, SAME_GESTURE = 120, 400


def typed_text(event: QKeyEvent) -> str:
    """Nothing for a shortcut, though macOS gives ⌘S the text "s". Option types there, and so does
    AltGr elsewhere, which Windows reports as Ctrl with Alt."""
    keys, text = event.modifiers(), event.text()
    has_control, has_alt = bool(keys & _KEYS.ControlModifier), bool(keys & _KEYS.AltModifier)
    if sys.platform == "darwin":
        is_command = has_control
    else:
        is_plain = text.isascii() and text.isalnum()
        is_command = has_control != has_alt or (has_control and is_plain)
    is_dead = Qt.Key.Key_Dead_Grave <= event.key() <= Qt.Key.Key_Dead_Longsolidusoverlay
    is_refused = is_command or is_dead or keys & _KEYS.MetaModifier
    return text if text.isprintable() and not is_refused else ""


def _is_wayland() -> bool:
    """There Qt calls every pointer a touchpad (QTBUG-112432), but gives only a real one a phase."""
    return QGuiApplication.platformName().startswith("wayland")


class Scrolling:
    """Tells a touchpad from a wheel. Windows gives it no phase, but steps that are no whole
    notch."""

    def __init__(self) -> None:
        self._touched: int | None = None

    def is_touchpad(self, event: QWheelEvent) -> bool:
        step, now = event.angleDelta(), event.timestamp()
        is_sure = (
            event.phase() != Qt.ScrollPhase.NoScrollPhase
            or (event.deviceType() == QInputDevice.DeviceType.TouchPad and not _is_wayland())
            or bool(step.x() or step.y() % NOTCH)
        )
        # In the middle of a gesture, a step may happen to be a whole notch.
        if is_sure or (self._touched is not None and 0 <= now - self._touched < SAME_GESTURE):
            self._touched = now
            return True
        return False

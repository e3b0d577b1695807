"""The events that macOS and Windows send."""

import sys
from unittest.mock import Mock

import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QKeyEvent, QWheelEvent
from PySide6.QtWidgets import QApplication

from uncial_app.gui.widgets import fonts, platform_input
from uncial_app.gui.widgets.platform_input import typed_text

KEYS = Qt.KeyboardModifier
CONTROL, ALT, META = KEYS.ControlModifier, KEYS.AltModifier, KEYS.MetaModifier


def key(text, modifiers, code=Qt.Key.Key_S):
    return QKeyEvent(QEvent.Type.KeyPress, code, modifiers, text)


@pytest.mark.parametrize(
    ("system", "text", "modifiers", "types"),
    [
        ("darwin", "s", CONTROL, False),
        ("darwin", "ß", CONTROL | ALT, False),
        ("darwin", "s", META, False),
        ("darwin", "ß", ALT, True),
        ("win32", "ϗ", CONTROL | ALT, True),
        ("win32", "s", CONTROL | ALT, False),
        ("win32", "s", ALT, False),
        ("win32", "\x13", CONTROL, False),
        ("linux", "ϗ", KEYS.GroupSwitchModifier, True),
        ("linux", "S", KEYS.ShiftModifier, True),
    ],
)
def test_a_command_key_types_nothing(qapp, monkeypatch, system, text, modifiers, types):
    event = key(text, modifiers)
    monkeypatch.setattr(sys, "platform", system)
    assert typed_text(event) == text * types


def test_a_dead_key_alone_types_nothing(qapp):
    assert typed_text(key("΄", KEYS.NoModifier, Qt.Key.Key_Dead_Acute)) == ""


def test_command_with_a_letter_labels_nothing_and_save_says_so(scholar):
    scholar.click(scholar.glyph(0, 0))
    page = scholar.page
    for view in "Ctrl+1", "Ctrl+2":
        scholar.press(view)
        QApplication.sendEvent(QApplication.focusWidget(), key("a", CONTROL, Qt.Key.Key_A))
    scholar.press("Ctrl+S")
    scholar.wait()
    assert scholar.page == page and "All is saved" in scholar.bench.status.remark.text()


def test_a_touchpad_with_no_phase_pans_and_a_wheel_or_a_pinch_zooms(scholar):
    canvas = scholar.canvas
    canvas.zoom_by(3)

    def scroll(step, time, modifiers=KEYS.NoModifier):
        before, at = (canvas.zoom, canvas.centre.y()), QPointF(canvas.rect().center())
        buttons, phase = Qt.MouseButton.NoButton, Qt.ScrollPhase.NoScrollPhase
        event = QWheelEvent(at, at, QPoint(), QPoint(0, step), buttons, modifiers, phase, False)
        event.setTimestamp(time)
        QApplication.sendEvent(canvas, event)
        return "zooms" if canvas.zoom != before[0] else "pans" * (canvas.centre.y() != before[1])

    assert [scroll(-17, 1000), scroll(120, 1020), scroll(120, 5000)] == ["pans", "pans", "zooms"]
    assert scroll(9, 9000, CONTROL) == "zooms"


@pytest.mark.parametrize(("platform", "is_touchpad"), [("wayland", False), ("xcb", True)])
def test_on_wayland_a_wheel_is_not_taken_at_qts_word_for_a_touchpad(
    qapp, monkeypatch, platform, is_touchpad
):
    monkeypatch.setattr(platform_input, "QGuiApplication", Mock(platformName=lambda: platform))
    event = Mock(
        angleDelta=lambda: QPoint(0, 120),
        phase=lambda: Qt.ScrollPhase.NoScrollPhase,
        deviceType=lambda: platform_input.QInputDevice.DeviceType.TouchPad,
    )
    assert platform_input.Scrolling().is_touchpad(event) == is_touchpad
    event.phase = lambda: Qt.ScrollPhase.ScrollUpdate
    assert platform_input.Scrolling().is_touchpad(event)


def test_a_font_with_the_rare_letters_is_found_when_the_system_has_none(qapp, monkeypatch):
    monkeypatch.setattr(fonts, "PREFERRED", ("No Such Font",))
    assert not fonts.has_rare_letters("No Such Font")
    assert fonts.has_rare_letters(fonts.letter_family.__wrapped__())

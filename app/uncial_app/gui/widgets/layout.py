"""Buttons, rows and columns with the same margins and manners in every view."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QHBoxLayout,
    QLayout,
    QPushButton,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

# In pixels: round a view, and between its parts.
MARGIN, GAP = 12, 8

Widget = TypeVar("Widget", bound=QWidget)
# None is room that is left empty.
Part = QWidget | QLayout | None


class _Button(QPushButton):
    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Otherwise Return would press a dialog's leading button, not this one.
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.click()
        else:
            super().keyPressEvent(event)


def button(
    title: str, action: Callable[[], object] | None = None, tip: str = "", primary: bool = False
) -> QPushButton:
    """Tab reaches it, but a click leaves the keys with the table or the page."""
    own = _Button(title, autoDefault=False)
    own.setToolTip(tip)
    own.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    own.setProperty("primary", primary)
    if action:
        own.clicked.connect(lambda: action())
    return own


def named(widget: Widget, name: str) -> Widget:
    """Give a control that has no label a name for screen readers."""
    widget.setAccessibleName(name)
    return widget


def step_of(event: QKeyEvent) -> int:
    """1 for the arrow key to the right or down, -1 for left or up, and 0 for any other key."""
    keys = Qt.Key
    steps = {keys.Key_Right: 1, keys.Key_Down: 1, keys.Key_Left: -1, keys.Key_Up: -1}
    return next((step for key, step in steps.items() if key == event.key()), 0)


def row(*parts: Part, grows: Part = None) -> QHBoxLayout:
    """Side by side. The part that `grows` takes the spare room."""
    _fill(layout := QHBoxLayout(), parts, grows)
    return layout


def column(*parts: Part, grows: Part = None) -> QVBoxLayout:
    """One under another. The part that `grows` takes the spare room."""
    _fill(layout := QVBoxLayout(), parts, grows)
    return layout


def panel(layout: QLayout, margin: int = MARGIN, widget: QWidget | None = None) -> QWidget:
    """Lay out `widget`, or a new one, with a margin all round."""
    widget = widget or QWidget()
    layout.setContentsMargins(margin, margin, margin, margin)
    widget.setLayout(layout)
    return widget


def tab(layout: QLayout, widget: QWidget | None = None) -> QWidget:
    """Lay out a page of a tab widget, whose view has the margins."""
    widget = panel(layout, 0, widget)
    layout.setContentsMargins(0, GAP, 0, 0)
    return widget


def side_by_side(
    left: QLayout, right: QLayout, *widths: int, splitter: QSplitter | None = None
) -> QSplitter:
    """Two panels in `splitter`, or in a new one, that start in the proportion of these `widths`."""
    splitter = splitter or QSplitter()
    for side in left, right:
        splitter.addWidget(panel(side))
    left.setContentsMargins(MARGIN, MARGIN, GAP // 2, MARGIN)
    right.setContentsMargins(GAP // 2, MARGIN, MARGIN, MARGIN)
    splitter.setChildrenCollapsible(False)
    splitter.setSizes(list(widths))
    return splitter


def _fill(layout: QBoxLayout, parts: tuple[Part, ...], grows: Part) -> None:
    layout.setSpacing(GAP)
    layout.setContentsMargins(0, 0, 0, 0)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part, int(part is grows))
        else:
            layout.addWidget(part, int(part is grows))

"""The rail of views at the window's left, and the bar of tools above the view in front."""

from collections.abc import Mapping
from itertools import groupby

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QFont
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QToolBar, QToolButton, QWidget

from uncial_app.gui.state.page_names import PageNames
from uncial_app.gui.state.progress import OpenPageProgress
from uncial_app.gui.widgets.fonts import emphasized
from uncial_app.gui.widgets.look import ElidedLabel, plain_label
from uncial_app.gui.widgets.theme import LIGHT, current_colours, icon
from uncial_app.gui.workbench import RESEARCH, Workbench

RAIL_BUTTON = 72
# The tools that have words beside their icons.
WORDS = {
    "photo": "Photo",
    "ink": "Ink",
    "binary": "Binary",
    "doubtful": "Next doubt",
    "proofread Tab": "Next doubt",
    "proofread Return": "Accept line",
    "sketch": "Sketch",
    "export": "Export",
    "export-all": "Export all",
}
SHARED_ICONS = {"proofread Tab": "doubtful", "proofread Return": "accept", "export-all": "export"}


class _Bar(QToolBar):
    def __init__(self, name: str, title: str) -> None:
        super().__init__()
        self.setObjectName(name)
        self.setAccessibleName(title)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.buttons: dict[str, QToolButton] = {}
        self._pointed_at = ""

    def point_at(self, command: str) -> None:
        """Ring that command's button, and no other."""
        self._pointed_at = command
        for name, button in self.buttons.items():
            if bool(button.property("hinted")) != (name == command):
                button.setProperty("hinted", name == command)
                button.style().polish(button)

    def _add_button(self, name: str, action: QAction, style: Qt.ToolButtonStyle) -> QToolButton:
        self.addAction(action)
        button = self.widgetForAction(action)
        assert isinstance(button, QToolButton)
        button.setToolButtonStyle(style)
        button.setAccessibleName(action.text())
        self.buttons[name] = button
        return button


class Rail(_Bar):
    """The views, in the order of work. Those of no group are only in the View menu."""

    def __init__(self, bench: Workbench, actions: Mapping[str, QAction]) -> None:
        super().__init__("rail", "Views")
        self.setOrientation(Qt.Orientation.Vertical)
        self.setIconSize(QSize(24, 24))
        for group, views in groupby(bench.table, lambda view: view.group):
            if group is None:
                continue
            if group:
                self._add_caption(group)
            for view in views:
                name = f"view-{view.title.lower()}"
                actions[name].setIcon(icon(name, LIGHT.rail_text))
                button = self._add_button(
                    name, actions[name], Qt.ToolButtonStyle.ToolButtonTextUnderIcon
                )
                button.setFont(self._font(11))
                button.setToolTip(f"{view.purpose} ({view.key})")
                button.setFixedSize(RAIL_BUTTON, 46 if group == RESEARCH else 52)
                if group == RESEARCH:
                    button.setIconSize(QSize(18, 18))

    def _font(self, pixels: int) -> QFont:
        font = self.font()
        font.setPixelSize(pixels)
        return font

    def _add_caption(self, text: str) -> None:
        caption, font = plain_label(text.upper()), self._font(9)
        font.setLetterSpacing(QFont.SpacingType.AbsoluteSpacing, 1)
        caption.setFont(font)
        caption.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.addWidget(caption)


class ToolBar(_Bar):
    """The name of what is in front, and only the tools that act on it."""

    def __init__(self, bench: Workbench, actions: Mapping[str, QAction]) -> None:
        super().__init__("tools", "Tools")
        self._bench, self._actions, self._shown = bench, actions, list[QAction]()
        self.setIconSize(QSize(18, 18))
        self.setFixedHeight(40)
        self.title, self.purpose = ElidedLabel(), ElidedLabel(quiet=True)
        self.title.setFont(emphasized(self.title.font(), 1.15))
        row = QHBoxLayout(names := QWidget())
        row.setContentsMargins(4, 0, 8, 0)
        row.setSpacing(12)
        row.addWidget(self.title)
        row.addWidget(self.purpose, 1)
        names.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        names.setMinimumWidth(120)
        self.addWidget(names)
        state = bench.state
        for event in state.session.page_changed, state.session.page_turned, state.passages.changed:
            event.connect(self._name)
        bench.views.currentChanged.connect(self.fill)
        bench.status.updated.connect(self._count_doubts)
        self.fill()

    def fill(self) -> None:
        for action in self._shown:
            self.removeAction(action)
        self._shown, self.buttons = [], {}
        for name in self._bench.current.tools:
            if name == "|":
                self._shown.append(self.addSeparator())
                continue
            self._shown.append(action := self._actions[name])
            drawing = SHARED_ICONS.get(name, name)
            is_leading = name == "export"
            action.setIcon(icon(drawing, "white" if is_leading else current_colours().text))
            action.setIconText(WORDS.get(name, action.text()))
            styles = Qt.ToolButtonStyle
            style = styles.ToolButtonTextBesideIcon if name in WORDS else styles.ToolButtonIconOnly
            button = self._add_button(name, action, style)
            button.setProperty("primary", is_leading)
            button.style().polish(button)
        self.point_at(self._pointed_at)
        self._name()
        self._count_doubts()

    def _name(self) -> None:
        view, state = self._bench.current, self._bench.state
        if view.docks and state.session.entry:
            names, page_id = state.tool(PageNames), state.session.entry.id
            count = len(state.session.entries)
            self.title.set_text(names.full(page_id))
            self.purpose.set_text(
                f"page {names.position(page_id) + 1} of {count}" if count > 1 else ""
            )
        else:
            self.title.set_text(view.title)
            self.purpose.set_text(view.purpose)

    def _count_doubts(self) -> None:
        progress = self._bench.state.tool(OpenPageProgress).now
        count = progress.doubts if progress else 0
        for name in "doubtful", "proofread Tab":
            self._actions[name].setIconText(f"Next doubt ({count})" if progress else WORDS[name])

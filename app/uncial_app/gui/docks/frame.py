"""The column of panels beside the manuscript, and which of them each view shows."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QCloseEvent, QResizeEvent
from PySide6.QtWidgets import QSplitter, QTabWidget, QToolButton, QVBoxLayout, QWidget

from uncial_app.gui.docks.matrix import LiveMatrix
from uncial_app.gui.docks.why import WhyPanel
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.widgets.inspector import Inspector
from uncial_app.gui.widgets.memory import memory
from uncial_app.gui.widgets.theme import ICON_GREY, icon

LETTER, TEXT, MATRIX, WHY = "Letter", "Text", "Confusion matrix", "Why this letter?"
TABS = TEXT, MATRIX, WHY
WIDTH, NARROWEST = 364, 300
# Of the frame's width, what the list of pages takes from the manuscript.
PAGE_LIST = 150


class _OwnWindow(QWidget):
    """Holds a panel that was taken out, for a second screen. Closing it puts the panel back."""

    closed = Signal()

    def __init__(self, parent: QWidget, title: str, panel: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Tool)
        self.setWindowTitle(title)
        # It must not take the keys from the page.
        self.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
        QVBoxLayout(self).addWidget(panel)
        panel.show()
        self.resize(520, 520)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.closed.emit()


class DockFrame(QSplitter):
    """The views, and to their right the letter above one tab of several.

    `text` is the panel of the page's text. `usual` has the panels of each view that takes any;
    the first tab among them starts in front. A panel in its own window stays in every view.
    """

    changed = Signal()

    def __init__(
        self,
        state: ProjectState,
        centre: QWidget,
        text: QWidget,
        usual: Mapping[str, Sequence[str]],
    ) -> None:
        super().__init__()
        self._usual, self._view = usual, ""
        self.letter, self.matrix, self.why = Inspector(state), LiveMatrix(state), WhyPanel(state)
        self.letter.setContentsMargins(4, 8, 8, 2)
        self.panels = {LETTER: self.letter, TEXT: text, MATRIX: self.matrix, WHY: self.why}
        self.windows: dict[str, _OwnWindow] = {}
        self.tabs, self.side = QTabWidget(), QWidget()
        self.tabs.tabBar().setAccessibleName("Panels")
        self.tabs.setUsesScrollButtons(False)
        self.tabs.setElideMode(Qt.TextElideMode.ElideRight)
        self.tabs.tabBar().setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.tabs.currentChanged.connect(self._note_front)
        self._detach = QToolButton()
        self._detach.setObjectName("detach")
        self._detach.setAccessibleName("Put the panel in a window of its own")
        self._detach.setToolTip(self._detach.accessibleName())
        self._detach.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._detach.setIcon(icon("detach", ICON_GREY))
        self._detach.clicked.connect(lambda: self.detach(self.front))
        self.tabs.setCornerWidget(self._detach)
        for title in TABS:
            self.tabs.addTab(self.panels[title], title)
        column = QVBoxLayout(self.side)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.letter)
        column.addWidget(self.tabs, 1)
        column.addStretch()
        self.side.setMinimumWidth(NARROWEST)
        self.addWidget(centre)
        self.addWidget(self.side)
        self.setStretchFactor(0, 1)
        self.setChildrenCollapsible(False)
        self._width = int(str(memory().value("side/width", WIDTH)))
        self.splitterMoved.connect(self._note_width)
        # For each view: the letter's panel if it shows, and the tab that is in front, if any.
        self._shown = {view: self._recalled(view) for view in usual}
        for title in MATRIX, WHY:
            if geometry := memory().value(f"side/window/{title}"):
                self.detach(title)
                self.windows[title].restoreGeometry(geometry)

    @property
    def takes_docks(self) -> bool:
        return self._view in self._usual

    @property
    def front(self) -> str:
        return next((x for x in self._tabs_on_offer() if x in self._shown[self._view]), "")

    def offers(self, title: str) -> bool:
        return title in self._usual.get(self._view, ()) or title in self.windows

    def is_shown(self, title: str) -> bool:
        """Whether it can be seen: a tab that lies under another is not shown."""
        return title in self.windows or title in self._shown.get(self._view, ())

    def show_panel(self, title: str) -> None:
        if title in self._usual.get(self._view, ()) and title not in self.windows:
            kept = self._shown[self._view] - set(TABS if title in TABS else ())
            self._shown[self._view] = kept | {title}
            self._arrange()

    def toggle(self, title: str) -> None:
        """A tab that is put away gives its place back to the text, in a view that has that."""
        if title in self.windows:
            self.windows[title].close()
        elif not self.is_shown(title):
            self.show_panel(title)
            return
        self._shown.get(self._view, set()).discard(title)
        if title in (MATRIX, WHY) and not self.front:
            self.show_panel(TEXT)
        self._arrange()

    def toggle_all(self) -> None:
        self._shown[self._view] = set() if self._shown[self._view] else self._default(self._view)
        self._arrange()

    def detach(self, title: str) -> None:
        """Put the matrix, or the reasons for a letter, in a window of its own."""
        if title not in (MATRIX, WHY) or title in self.windows:
            return
        self.tabs.blockSignals(True)
        self.tabs.removeTab(self.tabs.indexOf(self.panels[title]))
        self.tabs.blockSignals(False)
        self.windows[title] = window = _OwnWindow(self, title, self.panels[title])
        window.closed.connect(lambda: self._take_back(title))
        window.show()
        for view, shown in self._shown.items():
            if title in shown:
                others = [x for x in TABS if x in self._usual[view] and x not in self.windows]
                self._shown[view] = shown - {title} | set(others[:1])
        self._arrange()

    def show_for(self, view: str) -> None:
        self._view = view
        self._arrange()

    def remember(self) -> None:
        memory().setValue("side/width", self._width)
        for view, titles in self._shown.items():
            memory().setValue(f"side/{view}", "|".join(sorted(titles)))
        for title in MATRIX, WHY:
            window = self.windows.get(title)
            memory().setValue(f"side/window/{title}", window.saveGeometry() if window else "")

    def resizeEvent(self, event: QResizeEvent) -> None:
        """The manuscript keeps half of the window."""
        spare = self.width() - PAGE_LIST - self.window().width() // 2
        self.side.setMaximumWidth(max(spare, NARROWEST))
        super().resizeEvent(event)
        self.setSizes([self.width() - self.handleWidth() - self._width, self._width])

    def _note_width(self) -> None:
        self._width = self.side.width()

    def _default(self, view: str) -> set[str]:
        tabs = [x for x in self._usual[view] if x in TABS and x not in self.windows]
        return {LETTER, *tabs[:1]}

    def _recalled(self, view: str) -> set[str]:
        saved = memory().value(f"side/{view}")
        if saved is None:
            return self._default(view)
        return set(str(saved).split("|")) & set(self._usual[view])

    def _tabs_on_offer(self) -> list[str]:
        return [x for x in TABS if x in self._usual.get(self._view, ()) and x not in self.windows]

    def _take_back(self, title: str) -> None:
        self.windows.pop(title).deleteLater()
        self.tabs.blockSignals(True)
        place = [x for x in TABS if x not in self.windows].index(title)
        self.tabs.insertTab(place, self.panels[title], title)
        self.tabs.blockSignals(False)
        self.show_panel(title)
        self._arrange()

    def _note_front(self, index: int) -> None:
        if self.takes_docks and index >= 0:
            self.show_panel(self.tabs.tabText(index))

    def _arrange(self) -> None:
        front, has_letter = self.front, self.is_shown(LETTER)
        self.tabs.blockSignals(True)
        for at in range(self.tabs.count()):
            self.tabs.setTabVisible(at, self.tabs.tabText(at) in self._tabs_on_offer())
        if front:
            self.tabs.setCurrentWidget(self.panels[front])
        self.tabs.blockSignals(False)
        self.tabs.setVisible(bool(front))
        self._detach.setEnabled(front != TEXT)
        self.letter.setVisible(has_letter)
        self.side.setVisible(bool(front) or has_letter)
        self.changed.emit()

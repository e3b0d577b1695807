"""The docks, and which of them each view shows."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow, QWidget

from uncial_app.gui.docks.matrix import LiveMatrix
from uncial_app.gui.docks.why import WhyPanel
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.widgets.inspector import Inspector
from uncial_app.gui.widgets.memory import memory

LETTER, MATRIX, WHY = "Letter", "Confusion matrix", "Why this letter?"
WIDTH = 370


class DockFrame(QMainWindow):
    """`usual` has, for each view that takes docks, those that it starts with. One that has been
    pulled out of the window stays in every view."""

    def __init__(
        self, state: ProjectState, centre: QWidget, usual: Mapping[str, Sequence[str]]
    ) -> None:
        super().__init__()
        self.setWindowFlags(Qt.WindowType.Widget)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.setDockOptions(self.DockOption.AllowTabbedDocks | self.DockOption.AllowNestedDocks)
        self.setCentralWidget(centre)
        self.letter, self.matrix, self.why = Inspector(state), LiveMatrix(state), WhyPanel(state)
        self.letter.setContentsMargins(6, 2, 6, 2)
        self.letter.setFixedHeight(self.letter.sizeHint().height())
        self.docks = {title: QDockWidget(title, self) for title in (LETTER, MATRIX, WHY)}
        for dock, panel in zip(
            self.docks.values(), (self.letter, self.matrix, self.why), strict=True
        ):
            dock.setObjectName(dock.windowTitle())
            dock.setWidget(panel)
            # On another screen, it must not take the keys from the page.
            dock.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
            self.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, dock)
        self.tabifyDockWidget(self.docks[MATRIX], self.docks[WHY])
        self.resizeDocks([self.docks[LETTER]], [WIDTH], Qt.Orientation.Horizontal)
        if saved := memory().value("docks/places"):
            self.restoreState(saved)
        self._wanted = {
            view: set(str(memory().value(f"docks/{view}", "|".join(titles))).split("|"))
            for view, titles in usual.items()
        }
        self._view = ""

    @property
    def takes_docks(self) -> bool:
        return self._view in self._wanted

    def is_shown(self, title: str) -> bool:
        return not self.docks[title].isHidden()

    def toggle(self, title: str) -> None:
        """One that lies under another is brought to the front."""
        dock = self.docks[title]
        dock.setVisible(dock.isHidden() or dock.visibleRegion().isEmpty())
        dock.raise_()

    def show_for(self, view: str) -> None:
        self._note()
        self._view = view
        for title, dock in self.docks.items():
            if not dock.isFloating():
                dock.setVisible(title in self._wanted.get(view, ()))
        self.docks[MATRIX].raise_()

    def remember(self) -> None:
        self._note()
        memory().setValue("docks/places", self.saveState())
        for view, titles in self._wanted.items():
            memory().setValue(f"docks/{view}", "|".join(sorted(titles)))

    def _note(self) -> None:
        if self.takes_docks:
            self._wanted[self._view] = set(filter(self.is_shown, self.docks))

"""Commands as Qt actions, in the menu bar, the tool bar and the page's context menu."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QObject, QPoint, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QSizePolicy, QToolBar, QWidget

from uncial_app.gui.command import Command
from uncial_app.gui.views.letters.view import LettersView
from uncial_app.gui.workbench import Workbench

MENUS = "&File", "&Edit", "&View", "Le&tter", "&Line", "&Page", "&Model", "T&ools", "&Help"
SHORT_TITLES = {
    "zoom-in": " + ",
    "zoom-out": " − ",
    "fit": "Fit",
    "sketch": "Sketch",
    "contrast": "Contrast",
    "dock-matrix": "Matrix",
    "dock-why": "Why?",
}
ALSO = {
    "Return": "Enter",
    "Ctrl+Return": "Ctrl+Enter",
    "Shift+Return": "Shift+Enter",
    "Del": "Backspace",
    "Ctrl+=": "Ctrl++",
    "Ctrl+Shift+Z": "Ctrl+Y",
}


class Menus(QObject):
    """Built afresh for each project. `guard` runs a command and reports what goes wrong."""

    def __init__(
        self,
        window: QMainWindow,
        tools: QToolBar,
        commands: Sequence[Command],
        bench: Workbench | None,
        guard: Callable[[Callable[[], object]], None],
    ) -> None:
        super().__init__(window)
        self._bench, self._guard, self._tools = bench, guard, tools
        self._view_tools: list[QAction] = []
        self._is_running = False
        self.commands = {command.id: command for command in commands}
        self.actions: dict[str, QAction] = {}
        self._menus: dict[str, QMenu] = {}
        window.menuBar().clear()
        tools.clear()
        for title in MENUS:
            if any(command.menu.startswith(name := title.replace("&", "")) for command in commands):
                self._menus[name] = QMenu(title, window)
                self.destroyed.connect(self._menus[name].deleteLater)
                window.menuBar().addMenu(self._menus[name])
        for command in commands:
            self._add(command)
        tools.setVisible(bench is not None)
        if bench:
            self._fill(tools)
            self._watch(bench)
        self.refresh()

    def _add(self, command: Command) -> None:
        parent, _, name = command.menu.partition("/")
        if command.menu not in self._menus:
            self._menus[command.menu] = self._menus[parent].addMenu(name)
        action = self.actions[command.id] = QAction(command.title, self)
        # In a text editor, Backspace is not Del.
        also = "" if command.widget and command.key == "Del" else ALSO.get(command.key)
        action.setShortcuts([QKeySequence(key) for key in (command.key, also) if key])
        action.setCheckable(command.checked is not None)
        key = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(f"{command.title} ({key})")
        action.triggered.connect(lambda: self.run(command.id))
        if command.on_the_page and self._bench:
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            self._bench.canvas.addAction(action)
            if command.id in ("confirm", "delete", "uncheck"):
                self._bench.view(LettersView).grid.addAction(action)
        if command.widget:
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            command.widget.addAction(action)
        if command.starts_group:
            self._menus[command.menu].addSeparator()
        self._menus[command.menu].addAction(action)

    def _fill(self, tools: QToolBar) -> None:
        tools.addActions([x for name, x in self.actions.items() if name.startswith("view-")])
        spring = QWidget()
        spring.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        tools.addWidget(spring)
        self._show_view_tools()

    def _show_view_tools(self) -> None:
        """Only what acts on the view in front."""
        tools, names = self._tools, self._bench.current.tools.split() if self._bench else []
        for action in self._view_tools:
            tools.removeAction(action)
        self._view_tools = []
        for name in names:
            action = QAction(self) if name == "|" else self.actions[name]
            action.setSeparator(name == "|")
            action.setIconText(SHORT_TITLES.get(name, action.text()))
            tools.addAction(action)
            self._view_tools.append(action)

    def _watch(self, bench: Workbench) -> None:
        state = bench.state
        state.session.selection_changed.connect(self._after_selection)
        for event in (
            state.session.recorded,
            state.learner.fitted,
            state.learner.judged,
            state.reading.opened,
            state.by_hand.changed,
            state.manuscript.changed,
        ):
            event.connect(self.refresh)
        bench.views.currentChanged.connect(self.refresh)
        bench.views.currentChanged.connect(self._show_view_tools)
        for dock in bench.frame.docks.values():
            dock.visibilityChanged.connect(self.refresh)
        bench.canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        bench.canvas.customContextMenuRequested.connect(self._pop_up)

    def _after_selection(self) -> None:
        """A command refreshes once at its end, however often it has selected."""
        if not self._is_running:
            self.refresh()

    def run(self, command_id: str) -> None:
        self._is_running = True
        self._guard(self.commands[command_id].run)
        self._is_running = False
        self.refresh()

    def refresh(self) -> None:
        for name, command in self.commands.items():
            self.actions[name].setEnabled(bool(command.enabled()))
            if command.checked:
                self.actions[name].setChecked(bool(command.checked()))

    def retire(self) -> None:
        """Let go of the shortcuts now, and of a project that is about to be closed."""
        self.commands = {}
        for action in self.actions.values():
            action.setEnabled(False)
        self.deleteLater()

    def _pop_up(self, position: QPoint) -> None:
        bench = self._bench
        assert bench is not None
        menu = QMenu(bench)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        labels = menu.addMenu("Label as")
        labels.setEnabled(bool(bench.session.selection))
        for label in bench.session.choices.alphabet.labels:
            labels.addAction(label.replace("&", "&&"), partial(bench.editing.label, label))
        menu.addActions(self._menus["Letter"].actions())
        menu.addSeparator()
        menu.addMenu(self._menus["Line"])
        menu.popup(bench.canvas.mapToGlobal(position))

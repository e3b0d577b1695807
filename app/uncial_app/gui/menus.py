"""Commands as Qt actions, in the menu bar and the page's context menu."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from uncial_app.gui.command import Command
from uncial_app.gui.views.letters.view import LettersView
from uncial_app.gui.workbench import Workbench

MENUS = "&File", "&Edit", "&View", "Le&tter", "&Line", "&Page", "&Model", "T&ools", "&Help"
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
        commands: Sequence[Command],
        bench: Workbench | None,
        guard: Callable[[Callable[[], object]], None],
    ) -> None:
        super().__init__(window)
        self._bench, self._guard = bench, guard
        self._is_running = False
        self.commands = {command.id: command for command in commands}
        self.actions: dict[str, QAction] = {}
        self._menus: dict[str, QMenu] = {}
        # The keys of actions that work only in one widget, and the menus that are open.
        self._local_keys: dict[QAction, list[QKeySequence]] = {}
        self._open_menus: set[QMenu] = set()
        self._bar = window.menuBar()
        self._bar.installEventFilter(self)
        window.menuBar().clear()
        for title in MENUS:
            if any(command.menu.startswith(name := title.replace("&", "")) for command in commands):
                self._menus[name] = QMenu(title, window)
                self.destroyed.connect(self._menus[name].deleteLater)
                window.menuBar().addMenu(self._menus[name])
        for command in commands:
            self._add(command)
        for menu in self._menus.values():
            self._suspend_keys_under(menu)
        if bench:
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
        action.setToolTip(f"{command.title} ({key})" if key else command.title)
        action.setIconVisibleInMenu(False)
        action.triggered.connect(lambda: self.run(command.id))
        widgets = [command.widget] if command.widget else []
        if command.on_the_page and self._bench:
            widgets.append(self._bench.canvas)
            if command.id in ("confirm", "delete", "uncheck"):
                widgets.append(self._bench.view(LettersView).grid)
        for widget in widgets:
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            widget.addAction(action)
            self._local_keys[action] = action.shortcuts()
        if command.starts_group:
            self._menus[command.menu].addSeparator()
        self._menus[command.menu].addAction(action)

    def _suspend_keys_under(self, menu: QMenu) -> None:
        menu.aboutToShow.connect(partial(self._note_menu, menu, True))
        menu.aboutToHide.connect(partial(self._note_menu, menu, False))

    def _note_menu(self, menu: QMenu, is_open: bool) -> None:
        (self._open_menus.add if is_open else self._open_menus.discard)(menu)
        self._share_keys()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.FocusIn, QEvent.Type.FocusOut):
            self._share_keys()
        return False

    def _share_keys(self) -> None:
        """While the menus are in use, Qt would still let Del and the arrows edit the page. So those
        keys are then only written beside their commands."""
        is_in_menus = bool(self._open_menus) or self._bar.hasFocus()
        for action, keys in self._local_keys.items():
            title = action.text().partition("\t")[0]
            shown = keys[0].toString(QKeySequence.SequenceFormat.NativeText) if keys else ""
            action.setText(f"{title}\t{shown}" if is_in_menus else title)
            action.setShortcuts([] if is_in_menus else keys)

    def _watch(self, bench: Workbench) -> None:
        state = bench.state
        state.session.selection_changed.connect(self._after_selection)
        for event in (
            state.session.recorded,
            state.session.page_turned,
            state.learner.fitted,
            state.learner.judged,
            state.reading.opened,
            state.by_hand.changed,
            state.manuscript.changed,
        ):
            event.connect(self.refresh)
        bench.views.currentChanged.connect(self.refresh)
        bench.frame.changed.connect(self.refresh)
        bench.asked.connect(self.run_if_enabled)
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

    def run_if_enabled(self, command_id: str) -> None:
        if self.commands[command_id].enabled():
            self.run(command_id)

    def refresh(self) -> None:
        for name, command in self.commands.items():
            self.actions[name].setEnabled(bool(command.enabled()))
            if command.checked:
                self.actions[name].setChecked(bool(command.checked()))

    def retire(self) -> None:
        """Let go of the shortcuts now, and of a project that is about to be closed."""
        self.commands, self._local_keys = {}, {}
        for action in self.actions.values():
            action.setEnabled(False)
        self.deleteLater()

    def _pop_up(self, position: QPoint) -> None:
        bench = self._bench
        assert bench is not None
        menu = QMenu(bench)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        labels = menu.addMenu("Label as")
        self._suspend_keys_under(menu)
        labels.setEnabled(bool(bench.session.selection))
        for label in bench.session.choices.alphabet.labels:
            labels.addAction(label.replace("&", "&&"), partial(bench.editing.label, label))
        menu.addActions(self._menus["Letter"].actions())
        menu.addSeparator()
        menu.addMenu(self._menus["Line"])
        menu.popup(bench.canvas.mapToGlobal(position))

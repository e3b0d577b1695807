"""The main window: which project is open, and nothing of what is in it."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import (
    QApplication,
    QHBoxLayout,
    QMainWindow,
    QMessageBox,
    QVBoxLayout,
    QWidget,
)

from uncial import notices
from uncial.cores import release_memory
from uncial.document.account import counted
from uncial.errors import FileError
from uncial.project import backups
from uncial.project.database import DamagedProject
from uncial.project.store import LAST_PAGE, Project
from uncial.project.working_copy import Displaced
from uncial.workflows.import_set import ImportOptions
from uncial.workflows.inputs import PROJECT_SUFFIX
from uncial_app.gui.banner import Banner
from uncial_app.gui.bars import Rail, ToolBar
from uncial_app.gui.command import Command
from uncial_app.gui.commands.application import application_commands
from uncial_app.gui.dialogs import help
from uncial_app.gui.dialogs.restore import RestoreDialog
from uncial_app.gui.hints import HintStrip, remembered_steps
from uncial_app.gui.menus import Menus
from uncial_app.gui.receiving import Receiver
from uncial_app.gui.state import jobs, library
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.recent import wait_for_looks
from uncial_app.gui.state.session import Notice, notice_of
from uncial_app.gui.state.work import Work
from uncial_app.gui.unfinished import Unfinished
from uncial_app.gui.view_table import VIEWS, project_commands
from uncial_app.gui.views.compare.state import Comparing
from uncial_app.gui.views.compare.view import CompareView
from uncial_app.gui.welcome import Welcome
from uncial_app.gui.widgets import files
from uncial_app.gui.widgets.focus import focus_next
from uncial_app.gui.widgets.memory import memory, note_recent
from uncial_app.gui.widgets.theme import THEMES, apply_theme
from uncial_app.gui.workbench import Workbench

# In milliseconds.
RELEASE_AFTER = 200


class Window(QMainWindow):
    _posted = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.bench: Workbench | None = None
        self.welcome: Welcome | None = None
        self.rail: Rail | None = None
        self.tools: ToolBar | None = None
        self.hints: HintStrip | None = None
        self.banner, self.file_banner = Banner(), Banner()
        # The project that last failed to open, for which backups are offered.
        self.damaged: Path | None = None
        self._posted.connect(self._run_posted, Qt.ConnectionType.QueuedConnection)
        self.work = Work(self._posted.emit, lambda *failure: self.tell(notice_of(*failure)))
        self._unfinished = Unfinished(self, self.work, self._posted.emit)
        self._receiver = Receiver(self, self, self._unfinished)
        self._may_close = False
        notices.listen(lambda text: self._posted.emit(partial(self._report, text)))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.setCentralWidget(centre := QWidget())
        self._row, self._column = QHBoxLayout(centre), QVBoxLayout()
        self._row.setContentsMargins(0, 0, 0, 0)
        self._row.setSpacing(0)
        self._row.addLayout(self._column, 1)
        for banner in self.file_banner, self.banner:
            self._column.addWidget(banner)
            banner.left.connect(self._focus_view)
        self.setAcceptDrops(True)
        self.resize((self.screen().availableSize() - QSize(8, 40)).boundedTo(QSize(1500, 940)))
        if geometry := memory().value("geometry"):
            self.restoreGeometry(geometry)
        self.theme = str(memory().value("theme", THEMES[0]))
        apply_theme(self.theme)
        QApplication.styleHints().colorSchemeChanged.connect(self._follow_system_theme)
        self._show(None)

    def _run_posted(self, action: Callable[[], None]) -> None:
        self.guard(action)

    def guard(self, action: Callable[[], object]) -> None:
        try:
            action()
        except Exception as error:
            self.tell(notice_of(error))

    def tell(self, notice: Notice) -> None:
        if notice.gives_way and not self.banner.isHidden():
            return
        if not notice.gives_way:
            self._unfinished.note_news(notice.is_lasting)
        actions = self.menus.actions
        remedies = [(x.title, actions[x.command]) for x in notice.steps if x.command in actions]
        if remedy := actions.get(notice.remedy or ""):
            remedies.insert(0, (remedy.text(), remedy))
        if notice.details:
            remedies.append(("Show all…", action := QAction(self.banner)))
            action.triggered.connect(lambda: help.show_text(self, "Messages", notice.details))
        self.banner.tell(notice.text, remedies, notice.is_lasting)
        notice.shown()

    def open_paths(self, paths: Sequence[Path | str], options: ImportOptions | None = None) -> None:
        self._receiver.receive(paths, options)

    def open_project(self, path: Path, create: bool = False, turn: bool = True) -> None:
        """The project that is open stays open if this one cannot be."""
        if self.bench and self.bench.session.path.resolve() == path.resolve():
            return
        try:
            is_new = create and not path.exists()
            project = Project.create(path) if is_new else Project(path, writable=True)
        except DamagedProject as error:
            self.damaged = path
            self.menus.refresh()
            self.tell(Notice(f"{path}: {error.cause}.", "restore" if error.backup else None))
            return
        try:
            state = ProjectState(project, self._posted.emit)
        except BaseException:
            project.close()
            raise
        farewell = self._leave()
        self._show(state)
        note_recent(project.path)
        ids = [entry.id for entry in state.session.entries]
        if turn and ids:
            last = project.preference(LAST_PAGE)
            state.session.turn_to(last if last in ids else ids[0])
        kept = project.working_copy.kept
        conflict = (project.path, kept) if kept else None
        self._report(farewell, *project.working_copy.news, conflict=conflict)

    def close_project(self) -> None:
        farewell = self._leave()
        self._show(None)
        self._report(farewell)

    def _follow_work(self) -> None:
        """The project's file was displaced: go on in whichever file has the scholar's work."""
        assert self.bench is not None
        path, farewell = self.bench.session.path, self._leave()
        self._show(None)
        kept = farewell.kept if isinstance(farewell, Displaced) else None
        self.guard(lambda: self.open_project(kept or path))
        self._report(farewell, conflict=(path, kept) if kept and path.is_file() else None)

    def _merge_versions(self, path: Path, kept: Path) -> None:
        """Into the file that is synced, so that the other computer gets the result."""
        self.open_project(path)
        if (bench := self.bench) and bench.session.path.resolve() == path.resolve():
            bench.show_view(bench.view(CompareView))
            bench.state.tool(Comparing).bring(kept, "", is_merged=True)

    def _report(self, *news: object, conflict: tuple[Path, Path] | None = None) -> None:
        """Where the scholar's work is. No remark on a page takes its place. In a `conflict`, the
        second file has work that the first lacks."""
        if text := " ".join(map(str, filter(None, news))):
            remedies = []
            if conflict:
                merge = partial(self.guard, partial(self._merge_versions, *conflict))
                remedies.append(("Merge the two versions", action := QAction(self.file_banner)))
                action.triggered.connect(lambda: self._unfinished.when_free(merge))
            self.file_banner.add(text, remedies)
            self._unfinished.note_news(is_grave=True)

    def _leave(self) -> FileError | None:
        """What there is to say, if the work could not be left in the project's own file."""
        farewell, self.damaged = None, None
        self.menus.retire()
        self.banner.clear()
        if self.bench:
            if stopped := [ticket.title for ticket in self.bench.session.work.queue]:
                self._report(f"Stopped, as the project was closed: {'; '.join(stopped)}.")
            self.bench.remember_layout()
            if count := len(self.bench.state.exchange.conflicts):
                pages = counted(count, "imported page")
                self._report(f"{pages} differed from checked letters. Both versions are kept.")
            try:
                self.bench.session.close()
            except FileError as error:
                farewell = error
            # By then Qt has deleted the widgets. The usual collections seldom reach them.
            QTimer.singleShot(RELEASE_AFTER, self, release_memory)
        for widget in filter(None, (self.bench, self.welcome, self.rail, self.tools, self.hints)):
            widget.hide()
            widget.deleteLater()
        self.bench = self.welcome = self.rail = self.tools = self.hints = None
        self._unfinished.watch(None)
        return farewell

    def _show(self, state: ProjectState | None) -> None:
        self.bench = bench = Workbench(state, VIEWS) if state else None
        self._unfinished.watch(state)
        first, last = application_commands(self, self, self._unfinished.when_free)
        commands = [*first, *(project_commands(bench) if bench else ()), *last]
        self.menus = Menus(self, commands, bench, self.guard)
        if bench:
            self._frame(bench)
            bench.session.is_asking = self._is_asking
            bench.session.noticed.connect(self.tell)
            bench.session.displaced.connect(self._follow_work)
            bench.session.page_turned.connect(self.banner.withdraw)
            bench.session.reframed.connect(self.banner.withdraw)
            bench.state.by_hand.begun.connect(self.banner.withdraw)
            bench.session.page_changed.connect(self._name)
            bench.state.passages.changed.connect(self._name)
            bench.canvas.setFocus()
        else:
            self.welcome = Welcome(self.menus.actions)
            self.welcome.chosen.connect(lambda path: self.open_paths([path]))
            self._column.addWidget(self.welcome, 1)
        self._name()

    def _frame(self, bench: Workbench) -> None:
        actions = self.menus.actions
        self.rail, self.tools = Rail(bench, actions), ToolBar(bench, actions)
        self.hints = HintStrip(bench, self.menus.run_if_enabled)
        self._row.insertWidget(0, self.rail)
        self._column.insertWidget(0, self.tools)
        self._column.addWidget(self.hints)
        self._column.addWidget(bench, 1)
        for bar in self.rail, self.tools:
            self.hints.pointed.connect(bar.point_at)
        self.hints.start()

    def all_commands(self) -> Iterable[Command]:
        return self.menus.commands.values()

    def show_first_steps(self) -> None:
        if self.bench and self.hints:
            self.bench.show_view(self.bench.transcribe)
            self.hints.steps.start_again()

    def _focus_view(self) -> None:
        if self.bench:
            self.bench.focus_view()

    def focus_next_area(self) -> None:
        """Tab goes from doubt to doubt on the page, so this key leads out of it."""
        bench = self.bench
        areas: list[QWidget | None] = [self.welcome]
        if bench:
            view = bench.views.currentWidget()
            areas = [view, bench.frame.side, *bench.frame.windows.values(), bench.status]
        focus_next([*areas, self.file_banner, self.banner, self.hints])

    def _is_asking(self) -> bool:
        return self._unfinished.is_waiting or QApplication.activeModalWidget() is not None

    def _name(self) -> None:
        session = self.bench.session if self.bench else None
        names = (
            self.bench.state.passages.names_of(session.entry)
            if self.bench and session and session.entry
            else []
        )
        names += [session.path.name] if session else []
        self.setWindowTitle(" — ".join([*names, "Uncial"]))

    def practise(self) -> None:
        def start(path: Path) -> None:
            self.close_project()
            remembered_steps().start_again()
            self.open_paths([path])

        def draw() -> None:
            self.work.submit(jobs.RECEIVE, lambda _: library.practice_leaf(), start)

        self._unfinished.when_free(draw)

    def save_as(self) -> None:
        assert self.bench is not None
        session = self.bench.session
        if path := files.ask_to_save(self, session.path.stem, {PROJECT_SUFFIX: "Uncial project"}):
            session.work.finish_awaited()
            try:
                session.project.copy_to(path)
            except FileError:
                # The reading of the page may have been stopped to make way.
                self.bench.state.reading.refresh()
                raise
            self.open_project(path)

    def offer_backups(self) -> None:
        path = self.damaged or (self.bench.session.path if self.bench else None)
        assert path is not None
        is_open = self.damaged is None

        def restore(backup: backups.Backup) -> None:
            self.close_project()
            try:
                backups.restore(path, backup)
            finally:
                self.open_project(path)

        def offer(found: list[backups.Backup]) -> None:
            # The working copy of an open project is that project as it is.
            found = [x for x in found if not (is_open and x.path == backups.working_path(path))]
            if found:
                RestoreDialog(self, path, found, restore).open()
            else:
                self.tell(Notice(f"{path.name} has no backup on this computer yet."))

        self.work.submit(jobs.LIST_BACKUPS, lambda _: backups.sound_backups(path), offer)

    def set_theme(self, name: str) -> None:
        self.theme = name
        memory().setValue("theme", name)
        apply_theme(name)
        if self.tools:
            self.tools.fill()

    def _follow_system_theme(self) -> None:
        self.set_theme(self.theme)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.UpdateRequest and self.bench:
            self.bench.session.work.give_way()
        return super().event(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.open_paths(
            [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        )

    def close_at_once(self) -> None:
        self._may_close = True
        self._posted.emit(self.close)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._unfinished.queue() and not self._may_close:
            event.ignore()
            self._unfinished.when_free(self.close_at_once, is_quitting=True)
            return
        if not (self._may_close or self._unfinished.finish_awaited()):
            event.ignore()
            return
        notices.listen(None)
        memory().setValue("geometry", self.saveGeometry())
        # The workers may take a moment to notice that they are not wanted.
        self.hide()
        self.work.close()
        wait_for_looks(2)
        if farewell := self._leave():
            box = QMessageBox(QMessageBox.Icon.Warning, "Uncial", str(farewell))
            box.setTextFormat(Qt.TextFormat.PlainText)
            box.exec()

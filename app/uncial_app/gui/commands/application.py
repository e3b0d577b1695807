"""The commands that need no open project, or that open and close one."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Protocol

from PySide6.QtWidgets import QWidget

from uncial.project.working_copy import projects_folder
from uncial.workflows.import_set import ImportOptions
from uncial.workflows.inputs import PROJECT_SUFFIX
from uncial_app.gui.command import Command
from uncial_app.gui.dialogs import help
from uncial_app.gui.dialogs.importing import ImportDialog
from uncial_app.gui.state.work import Work
from uncial_app.gui.widgets import files
from uncial_app.gui.widgets.theme import THEMES
from uncial_app.gui.workbench import Workbench


class MainWindow(Protocol):
    """What these commands need of the window."""

    bench: Workbench | None
    damaged: Path | None
    theme: str
    work: Work

    def open_paths(
        self, paths: Sequence[Path | str], options: ImportOptions | None = None
    ) -> None: ...
    def close_project(self) -> None: ...
    def practise(self) -> None: ...
    def save_as(self) -> None: ...
    def offer_backups(self) -> None: ...
    def set_theme(self, name: str) -> None: ...
    def show_first_steps(self) -> None: ...
    def focus_next_area(self) -> None: ...
    def all_commands(self) -> Iterable[Command]: ...


def application_commands(
    window: MainWindow, parent: QWidget, after_work: Callable[[Callable[[], None]], None]
) -> tuple[list[Command], list[Command]]:
    """Those for the top of the menus, and those for the bottom.

    Dialogs open over `parent`. `after_work` runs an action once the queued work allows it.
    """

    def when_free(action: Callable[[], None]) -> Callable[[], None]:
        return partial(after_work, action)

    def ask(title: str, kinds: str, many: bool, folder: Path | None = None) -> None:
        if paths := files.ask_to_open(parent, title, kinds, many, folder):
            window.open_paths(paths)

    def ask_for_folder() -> None:
        if folder := files.ask_for_folder(parent, "Open a folder of images"):
            window.open_paths([folder])

    def theme(name: str) -> Command:
        return Command(
            f"theme-{name.lower()}",
            "View/Theme",
            name,
            "",
            partial(window.set_theme, name),
            checked=lambda: window.theme == name,
        )

    verb = "Add" if window.bench else "Open"
    first = [
        Command(
            "open",
            "File",
            f"{verb} images…",
            "Ctrl+O",
            partial(ask, f"{verb} images", files.IMAGES, True),
        ),
        Command("open-folder", "File", f"{verb} a folder…", "", ask_for_folder),
        Command(
            "open-address",
            "File",
            "Add from a library's address…" if window.bench else "Open a library's address…",
            "",
            lambda: ImportDialog(parent, window.work, window.open_paths, is_address=True).open(),
        ),
        Command(
            "open-project",
            "File",
            "Open a project…",
            "Ctrl+Shift+O",
            lambda: ask(
                "Open a project", f"Projects (*{PROJECT_SUFFIX})", False, projects_folder()
            ),
        ),
        Command("practice", "File", "Try the practice leaf", "", window.practise),
        Command(
            "import",
            "File",
            "Import transcriptions…",
            "Ctrl+Shift+I",
            partial(ask, "Import transcriptions", files.TRANSCRIPTIONS, True),
            starts_group=True,
        ),
        Command(
            "import-part",
            "File",
            "Import a folder, or some pages of a file…",
            "",
            lambda: ImportDialog(parent, window.work, window.open_paths).open(),
        ),
    ]
    last = [
        Command(
            "save",
            "File",
            "Save",
            "Ctrl+S",
            lambda: window.bench.session.save_now() if window.bench else None,
            lambda: window.bench,
            starts_group=True,
        ),
        Command(
            "save-as",
            "File",
            "Save the project as…",
            "Ctrl+Shift+S",
            when_free(window.save_as),
            lambda: window.bench,
        ),
        Command(
            "restore",
            "File",
            "Restore a backup…",
            "",
            when_free(window.offer_backups),
            lambda: window.damaged or window.bench,
        ),
        Command(
            "close",
            "File",
            "Close the project",
            "Ctrl+W",
            when_free(window.close_project),
            lambda: window.bench,
        ),
        Command("quit", "File", "Quit", "Ctrl+Q", parent.close),
        Command(
            "stop",
            "Edit",
            "Stop the work under way",
            "Ctrl+.",
            lambda: window.bench.status.stop_watched() if window.bench else None,
            lambda: window.bench,
            starts_group=True,
        ),
        Command(
            "next-area",
            "View",
            "Go to the next part of the window",
            "Shift+F6",
            window.focus_next_area,
            starts_group=True,
        ),
        *map(theme, THEMES),
        Command(
            "keys",
            "Help",
            "Keys",
            "F1",
            lambda: help.show_keys(parent, window.all_commands()),
        ),
        Command(
            "first-steps",
            "Help",
            "Show the first steps",
            "",
            window.show_first_steps,
            lambda: window.bench,
        ),
        Command("log", "Help", "Save the log…", "", lambda: help.save_log(parent)),
        Command(
            "about",
            "Help",
            "About Uncial",
            "",
            lambda: help.show_about(parent, window.bench.session.path if window.bench else None),
        ),
    ]
    return first, last

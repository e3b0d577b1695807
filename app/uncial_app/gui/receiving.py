"""Files and addresses that are opened or dropped, and the project that they go into."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Protocol

from PySide6.QtWidgets import QWidget

from uncial.document.alphabet import load_alphabet
from uncial.reading.model_file import SUFFIX as MODEL_SUFFIX
from uncial.workflows.import_set import ImportOptions, ImportSet, collect
from uncial_app.gui.banner import Banner
from uncial_app.gui.dialogs.question import Question
from uncial_app.gui.state import jobs, library
from uncial_app.gui.state.session import Notice, notice_of_many
from uncial_app.gui.state.work import Work
from uncial_app.gui.unfinished import Unfinished
from uncial_app.gui.widgets.memory import recent_projects
from uncial_app.gui.workbench import Workbench


class Host(Protocol):
    """What is needed of the window."""

    bench: Workbench | None
    banner: Banner
    work: Work

    def tell(self, notice: Notice) -> None: ...

    def open_project(self, path: Path, create: bool = False, turn: bool = True) -> None: ...


class Receiver:
    """Its questions are asked over the `parent`."""

    def __init__(self, window: Host, parent: QWidget, unfinished: Unfinished) -> None:
        self._window, self._parent, self._unfinished = window, parent, unfinished

    def receive(self, paths: Sequence[Path | str], options: ImportOptions | None) -> None:
        """Images, transcriptions and manifests join the open project; with none open, or only the
        practice leaf's, their old one or a new one."""
        bench = self._window.bench
        for path in paths:
            if isinstance(path, Path) and path.suffix == MODEL_SUFFIX and bench:
                bench.use_model(path)
                return
        alphabet = bench.session.choices.alphabet if bench else load_alphabet()
        work = partial(collect, paths, alphabet, options or ImportOptions())
        self._window.work.submit(jobs.RECEIVE, work, self._received)

    def _received(self, import_set: ImportSet) -> None:
        self._window.banner.withdraw()
        bench = self._window.bench
        if import_set.projects:
            self._unfinished.when_free(
                partial(self._open_and_take, import_set.projects[0], import_set)
            )
        elif import_set.is_empty or (bench and library.may_join(import_set, bench.session.entries)):
            self._take(import_set)
        elif bench:
            self._unfinished.when_free(partial(self._find_home, import_set))
        else:
            self._find_home(import_set)

    def _find_home(self, import_set: ImportSet) -> None:
        if (home := library.home_of(import_set, recent_projects())) is None:
            self._open_and_take(None, import_set)
        elif home.held == home.images:
            self._open_and_take(home.path, import_set)
        else:
            answers: dict[str, Callable[[], object]] = {
                "Start a new project": partial(self._open_and_take, None, import_set),
                "Add the others to it": partial(self._open_and_take, home.path, import_set),
                "Cancel": lambda: None,
            }
            text = f"{home.path.stem} already has {home.held} of these {home.images} images."
            Question(self._parent, text, str(home.path), answers, "Cancel")

    def _open_and_take(self, path: Path | None, import_set: ImportSet) -> None:
        """With no path, in a new project."""
        target = path or library.new_project_for(import_set)
        self._window.open_project(target, create=path is None, turn=import_set.is_empty)
        if self._window.bench and self._window.bench.session.path.resolve() == target.resolve():
            self._take(import_set)

    def _take(self, import_set: ImportSet) -> None:
        if self._window.bench and not import_set.is_empty:
            self._window.bench.state.exchange.take(import_set)
        elif import_set.failures:
            self._window.tell(notice_of_many(import_set.failures))

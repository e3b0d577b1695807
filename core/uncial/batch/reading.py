"""Reading many pages, on all cores."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from uncial.cores import core_count, score_lines_side_by_side
from uncial.document.page import Page
from uncial.errors import FileError, UncialError
from uncial.imaging.loader import Source, load_grey
from uncial.layout.page import sheet_of
from uncial.reading.first_reading import read_new_page
from uncial.reading.model import Model
from uncial.reading.reader import PageReader

if TYPE_CHECKING:
    from uncial.project.store import Entry

MOST_JOBS = 16


@dataclass(frozen=True)
class Task:
    """An image to read; `stored` is its page in a project, whose checked letters are kept."""

    source: Source
    name: str
    stored: Page | None = None
    text_only: bool = False


def read_task(task: Task, model: Model, context: float) -> Page | FileError:
    try:
        grey = load_grey(task.source)
        if task.stored:
            return PageReader(sheet_of(grey, task.stored)).read(task.stored, model, context)
        return read_new_page(
            grey, task.name, model.alphabet, model, context, text_only=task.text_only
        )[0]
    except FileError as error:
        return error
    except MemoryError:
        return FileError(task.source.path, "there is not enough memory to read it")


def read_tasks(
    tasks: Sequence[Task], model: Model, context: float, jobs: int | None = None
) -> Iterator[Page | FileError]:
    """Each task's page or failure, in order, as soon as it is ready."""
    jobs = min(jobs or _workers_for(len(tasks)), len(tasks))
    if jobs <= 1:
        yield from (read_task(task, model, context) for task in tasks)
        return
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

    from threadpoolctl import threadpool_limits

    # Set before the fork: a worker that changes it first starts threads only to idle them.
    with threadpool_limits(1):
        pool = ProcessPoolExecutor(jobs, initializer=_start_worker, initargs=(model, context))
        try:
            yield from pool.map(_read_in_worker, tasks)
        except BrokenProcessPool as error:
            raise UncialError("A worker was killed, perhaps for memory; try fewer jobs.") from error
        finally:
            pool.shutdown(cancel_futures=True)


def _workers_for(pages: int) -> int:
    """One per core, or one more where that saves the last page from being read alone."""
    cores = min(core_count(), MOST_JOBS)
    return cores + (pages < 12 * cores and 0 < pages % cores <= pages // cores)


_worker_setting: tuple[Model, float]


def _start_worker(model: Model, context: float) -> None:
    from threadpoolctl import threadpool_info, threadpool_limits

    global _worker_setting
    _worker_setting = model, context
    score_lines_side_by_side(1)
    if any(library["num_threads"] > 1 for library in threadpool_info()):
        threadpool_limits(1)


def _read_in_worker(task: Task) -> Page | FileError:
    return read_task(task, *_worker_setting)


def project_names(path: Path) -> list[str]:
    from uncial.project.store import Project

    with Project(path) as project:
        return [entry.name for entry in project.entries()]


def _is_due(entry: "Entry", reread: bool) -> bool:
    return not entry.is_read or (reread and not entry.image.is_awaited)


def project_pages(
    path: Path, model: Model | None, context: float | None, jobs: int | None, reread: bool
) -> Iterator[Page | FileError]:
    """A project's pages. Those never read are read now, and with `reread` all are, by `model` or
    else by the project's own. The project is not changed."""
    from uncial.project.settings import Choices
    from uncial.project.store import Project

    with Project(path) as project:
        choices = Choices.of(project)
        entries = project.entries()
        tasks, failures = {}, {}
        for entry in (entry for entry in entries if _is_due(entry, reread)):
            try:
                tasks[entry.id] = Task(project.source(entry), entry.name, project.page(entry.id))
            except FileError as error:
                failures[entry.id] = error
        if tasks and model is None:
            from uncial.project.teaching import project_model

            model = project_model(project, choices)
        weight = choices.context if context is None else context
        fresh = read_tasks(list(tasks.values()), model, weight, jobs) if model else None
        for entry in entries:
            if fresh and entry.id in tasks:
                yield next(fresh)
            else:
                unread = FileError(path, f"there are too few labels yet to read {entry.name}")
                yield failures.get(entry.id) or project.page(entry.id) or unread

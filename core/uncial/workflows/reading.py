"""Read many pages, from images or from a project, on one or more workers."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from uncial.arrays import Array
from uncial.cores import in_background
from uncial.document.page import Page
from uncial.document.unread import expected_error_rate
from uncial.errors import FileError
from uncial.imaging.loader import Source, load_for_reading
from uncial.layout.page import sheet_of
from uncial.parallel.pool import attempt
from uncial.parallel.workers import Workers
from uncial.progress import silent
from uncial.reading.first_reading import read_new_page
from uncial.reading.model import Model, if_trained
from uncial.reading.reader import PageReader
from uncial.reading.second_look import Script

if TYPE_CHECKING:
    from uncial.project.store import Entry

# The share of errors that are expected on a hard page which is worth teaching.
WORN = 0.08


@dataclass(frozen=True)
class Task:
    """An image to read; `stored` is its page in a project, whose checked letters are kept."""

    source: Source
    name: str
    stored: Page | None = None
    text_only: bool = False
    page_id: int = 0


class PageFilter(Protocol):
    """Takes out of a task's image, and out of its stored page, what is not to be read."""

    def __call__(self, grey: Array, task: Task) -> tuple[Array, Page | None]: ...


# Adds to a page that has been read from its image by a model.
Afterwards = Callable[[Page, Source, Model], Page]


@dataclass(frozen=True)
class ReadingJob:
    """Reads the page of a `Task` when it is called. It can be sent to another process.

    Attributes:
        model: The model that reads.
        context: The weight of the language model beside the shapes; 0 reads by shape alone.
        page_filter: Changes the image and the stored page before they are read.
        adapts: Whether each page teaches its own hand and is then read again. A worn Greek page may
            do that unasked.
        afterwards: Applied to the page once it has been read.
        anyway: Whether to give letters even where they would be withheld as unreadable.
    """

    model: Model
    context: float
    page_filter: PageFilter | None = None
    adapts: bool = False
    afterwards: Afterwards | None = None
    anyway: bool = False

    def __call__(self, task: Task) -> Page:
        model, stored = self.model, task.stored
        # Decoding the image leaves the other cores idle.
        ready = in_background(lambda: self.context and model.language and model.language.tables)
        grey = load_for_reading(task.source)
        ready()
        if self.page_filter:
            grey, stored = self.page_filter(grey, task)
        if stored:
            reader = PageReader(sheet_of(grey, stored))
            stored = replace(stored, is_read_anyway=stored.is_read_anyway or self.anyway)
            page = reader.read(stored, model, self.context)
        else:
            page, reader = read_new_page(
                grey,
                task.name,
                model.alphabet,
                model,
                self.context,
                silent,
                task.text_only,
                self.anyway,
            )
        if if_trained(model) and (self.adapts or self._is_worn(page, reader)):
            from uncial.learning.own_labels import can_teach_itself, passage_of
            from uncial.learning.self_teaching import self_taught

            if can_teach_itself(page):
                taught = self_taught(model, [passage_of(page, reader)])
                page = reader.read(page, taught, self.context)
        return self.afterwards(page, task.source, model) if self.afterwards else page

    def _is_worn(self, page: Page, reader: PageReader) -> bool:
        """Such a page teaches its own hand unasked, unless it is to be read by shape alone."""
        if not self.context or self.model.machines[1:] or expected_error_rate(page) < WORN:
            return False
        return reader.script_if_hard(page, self.model) is Script.GREEK


def read_task(task: Task, model: Model, context: float, anyway: bool = False) -> Page | FileError:
    """Read one `task` in this process, and return its page or the error. `model`, `context` and
    `anyway` are as in `ReadingJob`."""
    return attempt(ReadingJob(model, context, anyway=anyway), task)


def read_tasks(
    tasks: Sequence[Task],
    model: Model,
    context: float,
    workers: Workers,
    page_filter: PageFilter | None = None,
    adapts: bool = False,
    afterwards: Afterwards | None = None,
    anyway: bool = False,
) -> Iterator[Page | FileError]:
    """Read the `tasks` on the `workers`, and yield each page or its error, in order. `model`,
    `context`, `page_filter`, `adapts`, `afterwards` and `anyway` are as in `ReadingJob`."""
    return workers.map(ReadingJob(model, context, page_filter, adapts, afterwards, anyway), tasks)


def _is_due(entry: "Entry", reread: bool) -> bool:
    return not entry.is_read or (reread and not entry.image.is_awaited)


def project_pages(
    path: Path,
    model: Model | None,
    context: float | None,
    workers: Workers,
    reread: bool,
    page_filter: PageFilter | None = None,
    ids: Sequence[int] | None = None,
    adapts: bool = False,
    anyway: bool = False,
) -> Iterator[Page | FileError]:
    """Yield a project's pages, reading those that have never been read.

    Args:
        path: The project's file, which is not changed.
        model: By default the project's own.
        context: The weight of the language model; by default the project's.
        workers: Where the reading is done.
        reread: Whether pages that have been read are read again. Their checked letters stay.
        page_filter, adapts, anyway: As in `ReadingJob`.
        ids: Which pages, in order; by default all.

    Yields:
        Each page, or the error that stopped it.
    """
    from uncial.project.settings import Choices
    from uncial.project.store import Project

    with Project(path) as project:
        choices = Choices.of(project)
        by_id = {entry.id: entry for entry in project.entries()}
        entries = [by_id[page_id] for page_id in (by_id if ids is None else ids)]
        tasks: list[Task | FileError | None] = []
        for entry in entries:
            try:
                if _is_due(entry, reread):
                    source, stored = project.source(entry), project.page(entry.id)
                    tasks.append(Task(source, entry.name, stored, page_id=entry.id))
                else:
                    tasks.append(None)
            except FileError as error:
                tasks.append(error)
        due = [task for task in tasks if isinstance(task, Task)]
        if due and model is None:
            from uncial.project.training import project_model

            model = project_model(project, choices)
        weight = choices.context if context is None else context
        ways = page_filter, adapts, None, anyway
        fresh = read_tasks(due, model, weight, workers, *ways) if model else None
        for entry, task in zip(entries, tasks, strict=True):
            if isinstance(task, FileError):
                yield task
            elif task and fresh:
                page = next(fresh)
                yield page if isinstance(page, FileError) else replace(page, citation=entry.folio)
            else:
                unread = FileError(path, f"there are too few labels yet to read {entry.name}")
                yield project.page(entry.id) or unread

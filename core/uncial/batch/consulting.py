"""PAGES as the research tools take them: read, and with their images at hand."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from uncial.batch.inputs import expand
from uncial.batch.reading import Task, project_pages, read_tasks
from uncial.batch.workers import Workers
from uncial.document.alphabet import Alphabet, load_alphabet
from uncial.document.page import Page
from uncial.errors import FileError
from uncial.files import distinct_stems
from uncial.imaging.loader import Source
from uncial.progress import Progress, silent
from uncial.project.settings import Choices
from uncial.project.store import Entry, Project
from uncial.reading.decode import DEFAULT_CONTEXT
from uncial.reading.model import Model
from uncial.reading.model_file import load_model


class Consulted(NamedTuple):
    """`number` is the position among all pages given. A project's page may lack its image."""

    number: int
    page: Page
    source: Source | None


class Shelf:
    """Images are read by `model`, or by the starter. A project gives its pages as it has them,
    and is not changed. What could not be opened or read collects in `failures`."""

    def __init__(
        self,
        paths: Iterable[Path],
        model: Model | None = None,
        jobs: int | None = None,
        wanted: str = "",
    ) -> None:
        inputs = expand(paths, wanted)
        self.model, self._workers, self.failures = model, Workers(jobs), inputs.failures
        self.items: list[Source | Path] = []
        self._entries: dict[Path, list[Entry]] = {}
        alphabets = [model.alphabet] if model else []
        names: list[str] = []
        for item in inputs.items:
            try:
                if isinstance(item, Path):
                    with Project(item) as project:
                        self._entries[item] = project.entries()
                        alphabets.append(Choices.of(project).alphabet)
                names += (
                    [x.name for x in self._entries[item]] if isinstance(item, Path) else [item.name]
                )
                self.items.append(item)
            except FileError as error:
                self.failures.append(error)
        self.alphabet: Alphabet = alphabets[0] if alphabets else load_alphabet()
        self.names = distinct_stems(names)

    def pages(self, progress: Progress = silent) -> Iterator[Consulted]:
        """One at a time, each under a name of its own."""
        for number, (page, source) in enumerate(self._results()):
            progress((number + 1) / len(self.names), self.names[number])
            if isinstance(page, FileError):
                self.failures.append(page)
            else:
                yield Consulted(number, replace(page, name=self.names[number]), source)

    def _results(self) -> Iterator[tuple[Page | FileError, Source | None]]:
        for _, group in groupby(self.items, type):
            items = list(group)
            for path in (item for item in items if isinstance(item, Path)):
                pages = project_pages(path, self.model, None, self._workers, reread=False)
                for entry, page in zip(self._entries[path], pages, strict=True):
                    yield page, _source_of(entry, path)
            if sources := [item for item in items if isinstance(item, Source)]:
                tasks = [Task(source, source.name) for source in sources]
                pages = read_tasks(
                    tasks, self.model or load_model(), DEFAULT_CONTEXT, self._workers
                )
                yield from zip(pages, sources, strict=True)


def _source_of(entry: Entry, project: Path) -> Source | None:
    with suppress(FileError):
        return entry.image.source(project.absolute().parent)
    return None

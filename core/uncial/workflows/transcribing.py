"""Read images and projects into pages that are ready to export."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from uncial.errors import FileError
from uncial.files import stamp_of
from uncial.formats.writers.export_page import ExportPage
from uncial.parallel.workers import Workers
from uncial.reading.decode import DEFAULT_CONTEXT
from uncial.reading.model import Model
from uncial.reading.model_file import STARTER, load_model, model_path
from uncial.workflows.exporting import (
    ExportOptions,
    describe,
    export_page_of_image,
    export_pages_of_project,
    with_folios,
)
from uncial.workflows.listing import ListedPage, runs_of
from uncial.workflows.reading import Afterwards, PageFilter, Task, project_pages, read_tasks


@dataclass(frozen=True)
class Transcriber:
    """Reads listed pages for one export.

    Attributes:
        options: The export that they are for.
        title: The title of an export of loose images.
        workers: Where the reading is done.
        model: By default a project's own, and the starter for images.
        model_file: The model's file or name, for the header and for `settings`.
        context: The weight of the language model; by default a project's own, or the usual one.
        filter_for: Gives the page filter for a project's path, or for None in the case of images.
        adapts, anyway: As in `ReadingJob`.
        afterwards: Likewise, but only for images.
    """

    options: ExportOptions
    title: str
    workers: Workers
    model: Model | None = None
    model_file: str = STARTER
    context: float | None = None
    filter_for: Callable[[Path | None], PageFilter] | None = None
    adapts: bool = False
    afterwards: Afterwards | None = None
    anyway: bool = False

    @property
    def settings(self) -> object:
        """All that a page's result depends on, besides the page."""
        file = model_path(self.model_file)
        return replace(self, workers=Workers(), model=None), bool(self.model), stamp_of(file)

    def leaves(self, pages: Sequence[ListedPage]) -> Iterator[ExportPage | FileError]:
        """Read the `pages`, and yield an `ExportPage` or an error for each, in order."""
        for path, run in runs_of(pages):
            read = self._of_project(path, [x.id for x in run]) if path else self._of_images(run)
            yield from with_folios(read, [page.folio for page in run])

    def _of_images(self, pages: Sequence[ListedPage]) -> Iterator[ExportPage | FileError]:
        model = self.model or load_model()
        weight = DEFAULT_CONTEXT if self.context is None else self.context
        header = describe(model, Path(self.model_file).name, self.title, weight)
        tasks = [
            Task(page.source(), page.name, text_only=self.options.is_text and not self.afterwards)
            for page in pages
        ]
        ways = self._filter(None), self.adapts, self.afterwards, self.anyway
        read = read_tasks(tasks, model, weight, self.workers, *ways)
        for wanted, task, page in zip(pages, tasks, read, strict=True):
            if isinstance(page, FileError):
                yield page
            else:
                yield export_page_of_image(page, header, task.source, wanted.credit)

    def _of_project(self, path: Path, ids: list[int]) -> Iterator[ExportPage | FileError]:
        model, context = self.model, self.context
        read = project_pages(
            path,
            model,
            context,
            self.workers,
            True,
            self._filter(path),
            ids,
            self.adapts,
            self.anyway,
        )
        header = describe(model, Path(self.model_file).name, path.stem, context) if model else None
        return export_pages_of_project(path, read, self.options, header)

    def _filter(self, project: Path | None) -> PageFilter | None:
        return self.filter_for(project) if self.filter_for else None

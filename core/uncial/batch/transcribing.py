"""From PAGES to leaves that are ready to export."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from uncial.batch.exporting import Order, describe, image_leaf, project_leaves
from uncial.batch.inputs import Inputs
from uncial.batch.reading import Task, project_names, project_pages, read_tasks
from uncial.batch.workers import Workers
from uncial.document.page import Credit
from uncial.errors import FileError
from uncial.files import distinct_stems, origin_of, stamp_of
from uncial.formats.outgoing.leaf import Leaf
from uncial.imaging.loader import Source
from uncial.reading.decode import DEFAULT_CONTEXT
from uncial.reading.model import Model
from uncial.reading.model_file import STARTER, load_model, starter_path

if TYPE_CHECKING:
    from uncial.survey.surveyor import Surveyor


class Wanted(NamedTuple):
    """An image, or the page at a `position` in the project that is input `number`."""

    name: str
    item: Source | Path
    credit: Credit = Credit()
    number: int = -1
    position: int = 0
    stem: str = ""

    @property
    def origin(self) -> object:
        if isinstance(self.item, Path):
            return origin_of(self.item, self.position)
        return origin_of(self.item.path, self.item.frame), self.name, self.credit


def pages_wanted(inputs: Inputs, known: Mapping[Source, tuple[str, Credit]]) -> list[Wanted]:
    """`known` has the names and credits of downloaded pages. A project that cannot be opened joins
    the inputs' failures."""
    pages = []
    for number, item in enumerate(inputs.items):
        if isinstance(item, Source):
            name, credit = known.get(item, (item.name, Credit()))
            pages.append(Wanted(name, item, credit))
            continue
        try:
            own = enumerate(project_names(item))
            pages += [Wanted(name, item, number=number, position=at) for at, name in own]
        except FileError as error:
            inputs.failures.append(error)
    stems = distinct_stems([page.name for page in pages])
    return [page._replace(stem=stem) for page, stem in zip(pages, stems, strict=True)]


@dataclass(frozen=True)
class Transcriber:
    """Without a `model` or a `context`, a project has its own, and images have the usual ones."""

    order: Order
    title: str
    workers: Workers
    model: Model | None = None
    model_file: str = STARTER
    context: float | None = None
    handwriting_only: bool = False
    over_pictures: bool = False

    @property
    def settings(self) -> object:
        """All that a page's result depends on, besides the page."""
        file = starter_path() if self.model_file == STARTER else Path(self.model_file)
        return replace(self, workers=Workers(), model=None), bool(self.model), stamp_of(file)

    def leaves(self, pages: Sequence[Wanted]) -> Iterator[Leaf | FileError]:
        for _, group in groupby(pages, lambda page: page.number):
            own = list(group)
            if isinstance(path := own[0].item, Path):
                yield from self._of_project(path, {page.position for page in own})
            else:
                yield from self._of_images(own)

    def _of_images(self, pages: Sequence[Wanted]) -> Iterator[Leaf | FileError]:
        model = self.model or load_model()
        weight = DEFAULT_CONTEXT if self.context is None else self.context
        edition = describe(model, Path(self.model_file).name, self.title, weight)
        tasks = [
            Task(page.item, page.name, text_only=self.order.is_text)
            for page in pages
            if isinstance(page.item, Source)
        ]
        read = read_tasks(tasks, model, weight, self.workers, self._surveyor(None))
        for wanted, task, page in zip(pages, tasks, read, strict=True):
            if isinstance(page, FileError):
                yield page
            else:
                yield image_leaf(page, edition, task.source, wanted.credit)

    def _of_project(self, path: Path, positions: set[int]) -> Iterator[Leaf | FileError]:
        model, context = self.model, self.context
        read = project_pages(
            path, model, context, self.workers, True, self._surveyor(path), positions
        )
        edition = describe(model, Path(self.model_file).name, path.stem, context) if model else None
        return project_leaves(path, read, self.order, edition)

    def _surveyor(self, path: Path | None) -> "Surveyor | None":
        if not (self.handwriting_only or self.over_pictures):
            return None
        from uncial.batch.survey_teaching import Tutor
        from uncial.project.store import Project

        surveyor = (tutor := Tutor()).plain
        if path:
            with Project(path) as project:
                surveyor = tutor.surveyor(project, with_scripts=False)
        return replace(surveyor, over_pictures=self.over_pictures or surveyor.over_pictures)

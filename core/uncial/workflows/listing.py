"""List the pages of images and projects as one sequence, without reading them."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from uncial.document.folios import Numbering
from uncial.document.page import Credit
from uncial.errors import FileError
from uncial.files import distinct_stems, stamp_of
from uncial.imaging.loader import Source
from uncial.workflows.inputs import Inputs

if TYPE_CHECKING:
    from uncial.project.store import Entry


class ListedPage(NamedTuple):
    """An image, or the `entry` of a project. No two of one list have the same `stem`. A `folio` is
    one that it has been given for an export."""

    name: str
    item: Source | Path
    entry: "Entry | None" = None
    credit: Credit = Credit()
    stem: str = ""
    folio: str = ""

    @property
    def project(self) -> Path | None:
        return self.item if isinstance(self.item, Path) else None

    @property
    def path(self) -> Path:
        """The path of its image, or of its project."""
        return self.item.path if isinstance(self.item, Source) else self.item

    @property
    def id(self) -> int:
        return self.entry.id if self.entry else 0

    @property
    def origin(self) -> object:
        """Changes whenever the page may have. Version 0.2 kept its last edits in a log."""
        if isinstance(self.item, Source):
            return stamp_of(self.item.path), self.item.frame, self.name, self.credit
        log = self.item.with_name(f"{self.item.name}-wal")
        return stamp_of(self.item), log.is_file() and log.stat().st_size and stamp_of(log), self.id

    def source(self) -> Source:
        """Raises FileError if a project's image is missing."""
        if isinstance(self.item, Source):
            return self.item
        assert self.entry is not None
        return self.entry.image.source(self.item.absolute().parent)


def list_pages(
    inputs: Inputs, known: Mapping[Source, tuple[str, Credit]] | None = None
) -> list[ListedPage]:
    """List every page of the inputs, each with a distinct `stem` for naming its files.

    Args:
        inputs: From `inputs.expand`. A project that cannot be opened joins their `failures`.
        known: The name and credit of each downloaded image.
    """
    pages = []
    for item in inputs.items:
        if isinstance(item, Source):
            name, credit = (known or {}).get(item, (item.name, Credit()))
            pages.append(ListedPage(name, item, credit=credit))
            continue
        try:
            pages += project_listing(item)
        except FileError as error:
            inputs.failures.append(error)
    stems = distinct_stems([page.name for page in pages])
    return [page._replace(stem=stem) for page, stem in zip(pages, stems, strict=True)]


def project_listing(path: Path) -> list[ListedPage]:
    """List the pages of the project at `path`."""
    from uncial.project.store import Project

    with Project(path) as project:
        return [ListedPage(x.name, path, x, stem=x.name) for x in project.entries()]


def numbered(pages: Sequence[ListedPage], numbering: Numbering) -> list[ListedPage]:
    """Return the `pages`, each with the `folio` that the `numbering` gives it."""
    folios = numbering.over([(x.stem, x.entry.folio if x.entry else "") for x in pages])
    return [page._replace(folio=folio) for page, folio in zip(pages, folios, strict=True)]


def runs_of(pages: Sequence[ListedPage]) -> Iterator[tuple[Path | None, list[ListedPage]]]:
    """Split `pages` into runs of neighbours from one project, each with that project's path. A run
    of loose images comes with None."""
    return ((project, list(run)) for project, run in groupby(pages, lambda page: page.project))

"""What an import has made ready for a project, and storing it there."""

import shutil
from dataclasses import dataclass, field, replace
from pathlib import Path

from uncial.document.alphabet import Alphabet
from uncial.document.page import Credit, Page
from uncial.errors import FileError, describe
from uncial.files import safe_stem, unused_path
from uncial.formats.archive import zip_of
from uncial.imaging.loader import Source
from uncial.project.images import digest
from uncial.project.page_rows import Row
from uncial.project.schema import PageTable
from uncial.project.store import Project


@dataclass(frozen=True)
class ImportedPage:
    """A page for the project, or new contents for its page `entry`. Without a `source`, its image
    is awaited under `image_name`. `alphabet` is the project's from now on."""

    name: str
    source: Source | None = None
    page: Page | None = None
    entry: int | None = None
    image_name: str = ""
    credit: Credit = field(default_factory=Credit)
    alphabet: Alphabet | None = None
    notes: tuple[str, ...] = ()
    scribe: str = ""


def store(project: Project, imported: ImportedPage) -> int:
    """The page's id. What a page held before comes back by undoing."""
    source, page_id = imported.source, imported.entry
    if page_id is None and source:
        (page_id,) = project.add_pages([(source, digest(source.path))], [imported.name])
    elif page_id is None:
        page_id = project.add_unlinked(imported.name, imported.image_name)
    rows: dict[tuple[PageTable, int], list[Row]] = {}
    if any(imported.credit):
        rows[PageTable.CREDIT, page_id] = [imported.credit]
    if imported.scribe and not project.rows(PageTable.HAND, page_id):
        rows[PageTable.HAND, page_id] = [(imported.scribe,)]
    page = imported.page and replace(imported.page, name=project.names()[page_id])
    if project.page(page_id):
        project.edit("Import", {page_id: page} if page else {}, rows)
    else:
        project.store_reading(page_id, page, rows)
    if source and imported.entry:
        project.link({page_id: (source, digest(source.path))})
    return page_id


def images_folder(project_path: Path) -> Path:
    """For downloads, the images of zips, and the pages that are made from crops."""
    return project_path.with_name(f"{project_path.stem} images")


def out_of_zip(source: Source, project_path: Path) -> Source:
    """An image that was unpacked gets a lasting place beside the project."""
    if (found := zip_of(source.path)) is None:
        return source
    path = images_folder(project_path) / safe_stem(found[0].stem) / found[1]
    if not (path.is_file() and digest(path) == digest(source.path)):
        path = unused_path(path)
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            Path(shutil.copyfile(source.path, path.with_name(f".{path.name}.part"))).replace(path)
        except OSError as error:
            raise FileError(path, f"it cannot be written ({describe(error)})") from error
    return Source(path, source.frame)

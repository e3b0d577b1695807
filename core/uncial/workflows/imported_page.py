"""What an import has made ready for a project, and storing it there."""

import shutil
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from uncial.document.alphabet import Alphabet
from uncial.document.page import Credit, Page
from uncial.document.source import SourceDescription
from uncial.errors import FileError, describe
from uncial.files import move, safe_stem, unused_path
from uncial.formats.archive import as_given, zip_of
from uncial.formats.break_names import BreakNames
from uncial.formats.readers.draft import Draft
from uncial.imaging.loader import Source
from uncial.project.images import ImageLink, digest
from uncial.project.merging import is_same_text, with_checks_of, with_details_of, with_later_edits
from uncial.project.page_rows import Row
from uncial.project.schema import PageTable
from uncial.project.source import set_break_names, set_source, source_of
from uncial.project.store import Project
from uncial.workflows.origins import Stamp, stamp_page


@dataclass(frozen=True)
class ImportedPage:
    """A page for the project, or new contents for its page `entry`.

    Without a `source`, its image is awaited under `image_name`. `alphabet` is the project's from
    now on. `origin` is the file of its text. `base` is the entry's page that it was made from, and
    `is_own_text` says that it only moves the text of that onto an image.
    """

    name: str
    source: Source | None = None
    page: Page | None = None
    entry: int | None = None
    image_name: str = ""
    credit: Credit = field(default_factory=Credit)
    alphabet: Alphabet | None = None
    notes: tuple[str, ...] = ()
    scribe: str = ""
    origin: str = ""
    base: Page | None = None
    is_own_text: bool = False
    decisions: Sequence[Row] = ()
    description: SourceDescription = field(default_factory=SourceDescription)
    break_names: BreakNames | None = None


class Stored(NamedTuple):
    """The page's id, and what the scholar should know."""

    page: int
    notes: tuple[str, ...]


def origin_of(draft: Draft) -> str:
    path = draft.path if zip_of(draft.path) else draft.path.resolve()
    return as_given(f"{path}, {draft.name}")


def store(project: Project, imported: ImportedPage, may_replace: bool = False) -> Stored:
    """Save an imported page in the project as it now is. Undo brings back what the page held.

    Args:
        project: A writable project.
        imported: A page from `Importer.imported_pages`.
        may_replace: Whether checked letters give way to it. Otherwise an import that differs from
            them is stored as another page.

    Returns:
        The page's id, and notes for the scholar.
    """
    outcome = store_if_agreed(project, imported)
    if isinstance(outcome, Stored):
        return outcome
    page_id, page = outcome.entry, imported.page
    assert page_id is not None and page is not None
    name, old = project.names()[page_id], project.page(page_id)
    if may_replace:
        told = "its checked letters have given way; Undo brings them back"
        if old and (merged := with_details_of(old, page, {line.id for line in old.lines})):
            page = merged[0]
    else:
        link = _link(project, imported) or ImageLink.awaiting(imported.image_name)
        page_id = project.add_page(name, link)
        kept = f"so both versions are kept; the new one is {project.names()[page_id]}"
        told = f"the import differs from its checked letters, {kept}"
    _write(project, page_id, imported, page, replaces=True)
    return Stored(page_id, (*imported.notes, f"{name}: {told}."))


def store_if_agreed(project: Project, imported: ImportedPage) -> Stored | ImportedPage:
    """Save `imported` in the `project`, unless checked letters would have to give way to it. In
    that case return it, with `entry` set to the id of their page."""
    page_id, page, notes = imported.entry, imported.page, imported.notes
    if page_id is None and (source := imported.source):
        # The image may have come in by another way since the import began.
        (page_id,) = project.add_pages([(source, digest(source.path))], [imported.name])
    elif page_id is None:
        page_id = project.add_page(imported.name, ImageLink.awaiting(imported.image_name))
    if page and (now := project.page(page_id)):
        merged = _merged(imported, now, page, Stamp.of(project, page_id, imported.origin))
        if merged is None:
            return replace(imported, entry=page_id)
        page = merged[0]
        notes += tuple(f"{project.names()[page_id]}: {note}." for note in merged[1])
    elif page and page.citation and (folio := project.folio(page_id)) not in ("", page.citation):
        kept = f"it keeps its citation {folio}, where the import has {page.citation}"
        notes += (f"{project.names()[page_id]}: {kept}.",)
    _write(project, page_id, imported, page, replaces=False)
    return Stored(page_id, notes)


def _merged(
    imported: ImportedPage, now: Page, page: Page, stamp: Stamp | None
) -> tuple[Page, list[str]] | None:
    """Its `page`, with all the work on the one that it is to replace."""
    new = with_later_edits(imported.base, now, page) if imported.base else page
    if new is None:
        return None
    if imported.is_own_text and imported.base and not imported.origin:
        return new, []
    # An image may show only a part of the text that has waited for it.
    if stamp is None or not (imported.is_own_text or is_same_text(now, new, may_have_grown=True)):
        new = with_checks_of(now, new, lambda glyph: glyph.has_work)
        return with_details_of(now, new) if new else None
    # A file that was mended takes the place of its own earlier text.
    work = stamp.work_on(now)
    new = with_checks_of(now, new, work.holds, are_edited=True)
    if new is None or not work.has_its_cuts_in(new):
        return None
    return with_details_of(stamp.without_own_details(now), new, stamp.own_lines(now, work))


def _link(project: Project, imported: ImportedPage) -> ImageLink | None:
    source = imported.source
    return ImageLink.to(source, project.path.parent, digest(source.path)) if source else None


def _write(
    project: Project, page_id: int, imported: ImportedPage, page: Page | None, replaces: bool
) -> None:
    old, rows = project.page(page_id), dict[tuple[PageTable, int], Sequence[Row]]()
    if any(imported.credit):
        rows[PageTable.CREDIT, page_id] = [imported.credit]
    if imported.scribe and not project.rows(PageTable.HAND, page_id):
        rows[PageTable.HAND, page_id] = [(imported.scribe,)]
    if replaces or (imported.decisions and not project.rows(PageTable.CORRECTION, page_id)):
        rows[PageTable.CORRECTION, page_id] = imported.decisions
    page, link = page and replace(page, name=project.names()[page_id]), _link(project, imported)
    if old is None:
        project.store_reading(page_id, page, rows)
    pages, links = {page_id: page} if old and page else {}, {page_id: link} if link else {}
    project.edit("Import", pages, rows, links)
    _describe(project, imported.description)
    if imported.break_names:
        set_break_names(project, page_id, imported.break_names)
    if imported.origin and imported.page:
        stamp_page(project, page_id, imported.origin, imported.page, old, imported.base)


def _describe(project: Project, given: SourceDescription) -> None:
    """A file fills in what the project has not said, unless it is of another manuscript."""
    own = source_of(project)
    is_other = own.siglum and given.siglum not in ("", own.siglum)
    if not is_other and (both := own.over(given)) != own:
        set_source(project, both)


def images_folder(project_path: Path) -> Path:
    """Return the folder beside `project_path` for downloads, the images of zips, and pages that are
    made from letter images."""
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
            move(Path(shutil.copyfile(source.path, path.with_name(f".{path.name}.part"))), path)
        except OSError as error:
            raise FileError(path, f"it cannot be written ({describe(error)})") from error
    return Source(path, source.frame)

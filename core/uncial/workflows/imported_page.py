"""What an import has made ready for a project, and storing it there."""

import hashlib
import shutil
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from uncial.document.alphabet import Alphabet
from uncial.document.page import Credit, Origin, Page
from uncial.errors import FileError, describe
from uncial.files import move, safe_stem, unused_path
from uncial.formats.archive import as_given, zip_of
from uncial.formats.readers.draft import Draft
from uncial.imaging.loader import Source
from uncial.project.images import ImageLink, digest
from uncial.project.merging import with_checks_of, with_later_edits
from uncial.project.page_rows import Row
from uncial.project.records import to_json
from uncial.project.schema import PageTable
from uncial.project.store import Project

# The preference that names the file from which a page's text came.
_ORIGIN = "origin of page {}"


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


class Stored(NamedTuple):
    """The page's id, and what the scholar should know."""

    page: int
    notes: tuple[str, ...]


def origin_of(draft: Draft) -> str:
    path = draft.path if zip_of(draft.path) else draft.path.resolve()
    return as_given(f"{path}, {draft.name}")


def has_origin(project: Project, page_id: int, origin: str) -> bool:
    return bool(origin) and project.preference(_ORIGIN.format(page_id), [""])[0] == _key(origin)


def is_as_imported(project: Project, page_id: int, origin: str) -> bool:
    """Whether its text came from this file, and differs from that only in confirmed letters. An
    unplaced letter stays unplaced when it is edited, so those are compared."""
    page = project.page(page_id)
    return bool(page) and project.preference(_ORIGIN.format(page_id)) == _stamp(origin, page)


def is_in_conflict(project: Project, imported: ImportedPage) -> bool:
    """Whether checked letters would have to give way to it."""
    return imported.page is not None and _merged(project, imported) is None


def store(project: Project, imported: ImportedPage, may_replace: bool = False) -> Stored:
    """Into the project as it is now. Where it differs from checked letters it becomes another page,
    unless it `may_replace` them. What a page held before comes back by undoing."""
    page, notes, page_id = _merged(project, imported), imported.notes, imported.entry
    is_conflict, source = page is None and imported.page is not None, imported.source
    link = ImageLink.to(source, project.path.parent, digest(source.path)) if source else None
    if page_id is not None and is_conflict:
        page, old_name = imported.page, project.names()[page_id]
        if may_replace:
            notes += (f"{old_name}: its checked letters have given way; Undo brings them back.",)
        else:
            page_id = project.add_page(old_name, link or ImageLink.awaiting(imported.image_name))
            told = f"so both versions are kept; the new one is {project.names()[page_id]}"
            notes += (f"{old_name}: the import differs from its checked letters, {told}.",)
    elif page_id is None and source and link:
        (page_id,) = project.add_pages([(source, link.sha256)], [imported.name])
        if page and project.page(page_id):
            # The image has come in by another way since the import began.
            return store(project, replace(imported, entry=page_id), may_replace)
    elif page_id is None:
        page_id = project.add_unlinked(imported.name, imported.image_name)
    old = project.page(page_id)
    _write(project, page_id, replace(imported, page=page), link, is_conflict)
    if imported.origin:
        # Text from two files belongs to neither, since an undo may bring either back.
        has_text = old and any(g.origin in (Origin.ALIGNED, Origin.UNPLACED) for g in old.glyphs())
        is_mixed = has_text and not has_origin(project, page_id, imported.origin)
        stamp = _stamp("" if is_mixed else imported.origin, imported.page)
        project.set_preferences({_ORIGIN.format(page_id): stamp})
    return Stored(page_id, notes)


def _merged(project: Project, imported: ImportedPage) -> Page | None:
    """Its page, with all that is checked on the one that it is to replace."""
    new, page_id = imported.page, imported.entry
    if new is None or page_id is None or (now := project.page(page_id)) is None:
        return new
    if imported.base:
        new = with_later_edits(imported.base, now, new)
    if new is None or imported.is_own_text:
        return new
    if imported.origin and is_as_imported(project, page_id, imported.origin):
        # A file that was mended takes the place of its own earlier text.
        return with_checks_of(now, new, lambda glyph: glyph.origin == Origin.CONFIRMED)
    return with_checks_of(now, new, lambda glyph: glyph.is_fixed)


def _write(
    project: Project, page_id: int, imported: ImportedPage, link: ImageLink | None, replaces: bool
) -> None:
    old, rows = project.page(page_id), dict[tuple[PageTable, int], Sequence[Row]]()
    if any(imported.credit):
        rows[PageTable.CREDIT, page_id] = [imported.credit]
    if imported.scribe and not project.rows(PageTable.HAND, page_id):
        rows[PageTable.HAND, page_id] = [(imported.scribe,)]
    if replaces or (imported.decisions and not project.rows(PageTable.CORRECTION, page_id)):
        rows[PageTable.CORRECTION, page_id] = imported.decisions
    page = imported.page and replace(imported.page, name=project.names()[page_id])
    if old is None:
        project.store_reading(page_id, page, rows)
    pages, links = {page_id: page} if old and page else {}, {page_id: link} if link else {}
    project.edit("Import", pages, rows, links)


def _stamp(origin: str, page: Page | None) -> list[str]:
    unplaced = (g for g in (page.glyphs() if page else ()) if not g.is_placed)
    texts = [(g.label, sorted(g.marks), g.hand, g.corrections, g.note, g.verse) for g in unplaced]
    return [_key(origin), _key(to_json(texts))]


def _key(text: str) -> str:
    """Projects are passed on, and need not tell where their owner keeps things."""
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]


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
            move(Path(shutil.copyfile(source.path, path.with_name(f".{path.name}.part"))), path)
        except OSError as error:
            raise FileError(path, f"it cannot be written ({describe(error)})") from error
    return Source(path, source.frame)

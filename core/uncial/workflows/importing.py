"""Making imported pages ready for a project, which any thread may do, and then storing them."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from uncial.alignment import placing
from uncial.alignment.laying import Misfit
from uncial.arrays import Array
from uncial.document.alphabet import Alphabet
from uncial.document.page import Credit, Origin, Page
from uncial.errors import FileError
from uncial.files import distinct_stems, write_bytes
from uncial.formats.readers.build import build
from uncial.formats.readers.draft import Draft
from uncial.formats.readers.labels import alphabet_of, extended, folds
from uncial.imaging.loader import Source, exif_turns, load_for_reading, png_bytes
from uncial.progress import Progress, part_of, silent
from uncial.project.images import digest
from uncial.project.schema import PageTable
from uncial.project.settings import Choices
from uncial.project.store import Entry, Project
from uncial.project.training import project_model
from uncial.reading.model import Model
from uncial.workflows.import_set import ImportSet
from uncial.workflows.pairing import image_names, stems_for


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


def store(project: Project, imported: ImportedPage) -> int:
    """The page's id. What a page held before comes back by undoing."""
    source, page_id = imported.source, imported.entry
    if page_id is None and source:
        (page_id,) = project.add_pages([(source, digest(source.path))], [imported.name])
    elif page_id is None:
        page_id = project.add_unlinked(imported.name, imported.image_name)
    credit = {(PageTable.CREDIT, page_id): [imported.credit]} if any(imported.credit) else {}
    name = next(entry.name for entry in project.entries() if entry.id == page_id)
    page = imported.page and replace(imported.page, name=name)
    if project.page(page_id):
        project.edit("Import", {page_id: page} if page else {}, credit)
    else:
        project.store_reading(page_id, page, credit)
    if source and imported.entry:
        project.link({page_id: (source, digest(source.path))})
    return page_id


def images_folder(project_path: Path) -> Path:
    """For downloads, and for the pages that are made from crops."""
    return project_path.with_name(f"{project_path.stem} images")


class Importer:
    """It only reads the project. One that has no alphabet yet gets that of the imported text."""

    def __init__(self, project: Project, import_set: ImportSet) -> None:
        self._project, self._import_set = project, import_set
        self._entries, self._choices = project.entries(), Choices.of(project)
        if not (project.preference("choices") or any(entry.checked for entry in self._entries)):
            alphabet = alphabet_of(
                [draft for draft, _ in import_set.drafts], self._choices.alphabet
            )
            self._choices = replace(self._choices, alphabet=alphabet)
        self._alphabet = self._choices.alphabet
        self._pictures: set[Source] = set()

    @cached_property
    def _model(self) -> Model | None:
        return project_model(self._project, self._choices)

    def imported_pages(self, progress: Progress = silent) -> Iterator[ImportedPage | FileError]:
        import_set = self._import_set
        drafts = self._drafts_by_image()
        jobs: list[tuple[Source | None, list[Draft]]] = [
            *((x, drafts.get(x, [])) for x in dict.fromkeys([*import_set.images, *drafts])),
            *((None, [draft]) for draft, source in import_set.drafts if source is None),
        ]
        for done, (source, own) in enumerate(jobs):
            watch = part_of(progress, done / len(jobs), (done + 1) / len(jobs))
            watch(0, f"Importing {own[0].name if own else source and source.name}")
            yield from self._of_image(source, own, watch)
        for book in import_set.books:
            for page in book.download(images_folder(self._project.path), progress):
                if isinstance(page, FileError):
                    yield page
                else:
                    yield ImportedPage(page.label, page.source, credit=page.credit)

    def _drafts_by_image(self) -> dict[Source, list[Draft]]:
        """Of several for one image, the one that says most comes first."""
        drafts: dict[Source, list[Draft]] = {}
        for draft, source in self._import_set.drafts:
            if source:
                drafts.setdefault(source, []).append(draft)
        for rivals in drafts.values():
            rivals.sort(key=lambda x: (x.is_text_only, not any(line.glyphs for line in x.lines)))
        return drafts

    def _of_image(
        self, source: Source | None, drafts: list[Draft], progress: Progress
    ) -> Iterator[ImportedPage | FileError]:
        path = drafts[0].path if drafts else source.path if source else ""
        try:
            if drafts:
                imported = self._drafted(drafts[0], source, progress)
                others = (
                    f"{x.path}: passed over, as {path} is of the same page." for x in drafts[1:]
                )
                yield replace(imported, notes=(*imported.notes, *others))
            elif source:
                yield self._linked(source, progress) or ImportedPage(source.name, source)
        except (Misfit, FileError) as error:
            yield error if isinstance(error, FileError) else FileError(path, str(error))
            if source and source in self._import_set.images:
                yield ImportedPage(source.name, source)

    def _named(self, stems: list[str], only_awaited: bool) -> Entry | None:
        entries = [entry for entry in self._entries if entry.image.is_awaited or not only_awaited]
        return next((x for stem in stems for x in entries if stem in x.stems), None)

    def _showing(self, source: Source) -> Entry | None:
        key = digest(source.path), source.frame or 0
        return next((x for x in self._entries if x.image.identity == key), None)

    def _linked(self, source: Source, progress: Progress) -> ImportedPage | None:
        """The page that has been waiting for this image, if one has."""
        entry = self._named([source.name.casefold()], only_awaited=True)
        page = entry and not self._showing(source) and self._project.page(entry.id)
        if not (entry and page):
            return None
        is_exact = any(glyph.alternatives for glyph in page.glyphs())
        try:
            page, notes = self._placed(
                page, source, load_for_reading(source), None, is_exact, progress
            )
        except Misfit as error:
            raise Misfit(f"not linked to the text of {entry.name}, as {error}") from error
        self._entries.remove(entry)
        told = (f"{source}: {note}." for note in (f"linked to {entry.name}", *notes))
        return ImportedPage(entry.name, source, page, entry.id, notes=tuple(told))

    def _drafted(self, draft: Draft, source: Source | None, progress: Progress) -> ImportedPage:
        source = source if draft.picture is None else self._saved_picture(draft)
        entry = self._showing(source) if source else None
        entry = entry or self._named(stems_for(draft), only_awaited=source is not None)
        if source is None and entry and not entry.image.is_awaited:
            source = self._project.source(entry)
        grey = load_for_reading(source) if source else None
        size = None if grey is None else (grey.shape[1], grey.shape[0])
        page, notes = build(draft, self._alphabet, size)
        old = self._project.page(entry.id) if entry else None
        if old and old.is_negative and not draft.orientation:
            page = replace(page, is_negative=True)
        alphabet = extended(self._alphabet, page)
        if source and grey is not None:
            if page.is_text_only and self._model and not folds(draft, self._choices.alphabet):
                raise Misfit(f"it is not in the {self._alphabet.name} alphabet")
            kept = old if old and entry and not entry.image.is_awaited else None
            page, more = self._placed(page, source, grey, kept, bool(draft.own), progress)
            notes += more
        if (
            old
            and not draft.is_text_only
            and any(g.origin == Origin.CONFIRMED for g in old.glyphs())
        ):
            notes.append("it replaces a page with confirmed letters; Edit ▸ Undo brings them back")
        self._alphabet, names = alphabet, image_names(draft)
        return ImportedPage(
            source.name if source and draft.picture is None else draft.name,
            source,
            page,
            entry.id if entry else None,
            names[0].name if names else draft.name,
            draft.credit,
            alphabet,
            tuple(f"{draft.path}{f', {draft.name}' * draft.is_one_of_many}: {x}." for x in notes),
        )

    def _placed(
        self,
        page: Page,
        source: Source,
        grey: Array,
        old: Page | None,
        is_exact: bool,
        progress: Progress,
    ) -> tuple[Page, list[str]]:
        alphabet = extended(self._alphabet, page)
        if page.is_text_only:
            return placing.place_text(page, old, grey, alphabet, self._model, progress)
        page = placing.on_image(page, grey, exif_turns(source))
        # A picture that was made from the boxes themselves cannot be of another page.
        if source not in self._pictures:
            placing.check_boxes(page, grey)
        page, reader = placing.with_ink(page, grey, is_exact)
        if page.lines and not any(page.glyphs()):
            return reader.read(page, self._model, self._choices.context), []
        if not placing.waiting_lines(page):
            return page, []
        return placing.place_lines(page, reader, alphabet, self._model, progress)

    def _saved_picture(self, draft: Draft) -> Source:
        assert draft.picture is not None
        content, (stem,) = png_bytes(draft.picture), distinct_stems([draft.name])
        name = f"{stem}-{hashlib.sha256(content).hexdigest()[:10]}.png"
        write_bytes(path := images_folder(self._project.path) / name, content)
        self._pictures.add(Source(path))
        return Source(path)

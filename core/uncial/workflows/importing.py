"""Turn what an import has opened into pages for a project. Any thread may do this."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from uncial.alignment import placing
from uncial.alignment.laying import Misfit
from uncial.arrays import Array
from uncial.document.page import Glyph, Origin, Page
from uncial.errors import FileError
from uncial.files import safe_stem, write_own_file
from uncial.formats.archive import as_given, error_as_given
from uncial.formats.readers.build import build
from uncial.formats.readers.draft import Draft
from uncial.formats.readers.labels import alphabet_of, extended, folds
from uncial.imaging.loader import Source, exif_turns, load_for_reading, png_bytes, unstretched_size
from uncial.progress import Progress, part_of, silent
from uncial.project import decisions
from uncial.project.images import digest
from uncial.project.merging import is_same_text
from uncial.project.settings import Choices
from uncial.project.store import Entry, Project
from uncial.project.training import project_model
from uncial.reading.model import Model, if_trained
from uncial.workflows.book_import import BookImport, Photograph, Text
from uncial.workflows.import_set import ImportSet
from uncial.workflows.imported_page import ImportedPage, images_folder, origin_of, out_of_zip
from uncial.workflows.origins import has_origin, is_as_imported
from uncial.workflows.pairing import XML_FOLDERS, image_names, stems_for


class Importer:
    """Matches an import's texts and images with each other and with a project's pages, and lays
    each text on its image.

    Args:
        project: It is only read. If it has no alphabet yet, the imported text decides that.
        import_set: What `import_set.collect` opened.
        may_replace: Whether a text may replace confirmed letters, rather than be laid round them.
    """

    def __init__(self, project: Project, import_set: ImportSet, may_replace: bool = False) -> None:
        self._project, self._import_set, self._may_replace = project, import_set, may_replace
        self._entries, self._choices = project.entries(), Choices.of(project)
        # The project's as it was found, from which those of the imported pages grow.
        self.first_alphabet = self._choices.alphabet
        if not (project.preference("choices") or any(entry.checked for entry in self._entries)):
            alphabet = alphabet_of(
                [draft for draft, _ in import_set.drafts], self._choices.alphabet
            )
            self._choices = replace(self._choices, alphabet=alphabet)
        self._alphabet = self._choices.alphabet
        self._by_stem: dict[str, list[Entry]] = {}
        for entry in self._entries:
            for stem in entry.stems:
                self._by_stem.setdefault(stem, []).append(entry)
        self._pictures: set[Source] = set()
        self._taken: set[Source] = set()
        # Once all pages have been given: which have no image, and which no text.
        self.summary: list[str] = []

    @cached_property
    def _model(self) -> Model | None:
        return project_model(self._project, self._choices)

    def imported_pages(self, progress: Progress = silent) -> Iterator[ImportedPage | FileError]:
        """Yield each page ready for `imported_page.store`, or the error that stopped it, and report
        to `progress`. Afterwards `summary` says which pages have no image, and which no text."""
        for result in self._pages(progress):
            try:
                if isinstance(result, FileError):
                    raise result
                source = result.source and out_of_zip(result.source, self._project.path)
                yield replace(result, source=source, notes=tuple(map(as_given, result.notes)))
            except FileError as error:
                yield error_as_given(error)
        self.summary = list(map(as_given, self.summary))

    def _pages(self, progress: Progress) -> Iterator[ImportedPage | FileError]:
        pairs, images = self._import_set.drafts, self._import_set.images
        if book := self._book():
            book.match(part_of(progress, 0, 0.45))
            yield from self._of_book(book, part_of(progress, 0.45, 0.95))
            progress = part_of(progress, 0.95, 1)
            done = {id(text.draft) for text in book.texts}
            pairs = [(draft, source) for draft, source in pairs if id(draft) not in done]
            images = [x for x in images if x not in self._taken]
        for draft in (draft for draft, source in pairs if draft.is_unasked and not source):
            self.summary.append(f"{draft.path}: passed over, as no image has its name.")
        self.summary = list(dict.fromkeys(self.summary))
        jobs = _jobs([pair for pair in pairs if pair[1] or not pair[0].is_unasked], images)
        for number, (source, own) in enumerate(jobs):
            watch = part_of(progress, number / len(jobs), (number + 1) / len(jobs))
            watch(0, f"Importing {own[0].name if own else source and source.name}")
            yield from self._of_image(source, own, watch)
        for library_book in self._import_set.books:
            for page in library_book.download(images_folder(self._project.path), progress):
                if isinstance(page, FileError):
                    yield page
                else:
                    yield ImportedPage(page.label, page.source, credit=page.credit)

    def _book(self) -> BookImport | None:
        """The texts and the images that no name joins for certain. A page of a book may have an
        image's name by chance, as when the PDF of the book starts with its cover."""
        has_image = any(source for _, source in self._import_set.drafts) or self._import_set.images
        if not has_image and all(entry.image.is_awaited for entry in self._entries):
            return None
        texts, claimed, guessed = [], set[Source | None](), []
        for draft, source in self._import_set.drafts:
            entry = self._named(stems_for(draft), False, origin_of(draft))
            is_named = source or (entry and not entry.image.is_awaited)
            is_sure = is_named and (draft.images or not draft.is_one_of_many)
            if is_sure or draft.own or not (draft.is_text_only and folds(draft, self._alphabet)):
                claimed.add(source)
            else:
                texts.append(Text(draft, entry if self._may_give_way(entry, draft) else None))
                if source:
                    guessed.append(source)
        free = [
            x for x in dict.fromkeys([*self._import_set.images, *guessed]) if x and x not in claimed
        ]
        free = [x for x in free if texts or not self._named([x.name.casefold()], only_awaited=True)]
        photographs = [Photograph(source, self._showing(source)) for source in free]
        seen = {x.entry for x in photographs} | {self._showing(x) for x in claimed if x}
        for entry in (x for x in self._entries if texts and x not in seen):
            with suppress(FileError):
                photographs.append(Photograph(self._project.source(entry), entry))
        if any(photograph.entry is None for photograph in photographs):
            taken = {text.entry for text in texts}
            awaited = (x for x in self._entries if x.image.is_awaited and x not in taken)
            framings = ((x, self._project.framing(x.id)) for x in awaited)
            texts += [Text(None, x) for x, page in framings if page and page.is_text_only]
        if not (texts and photographs and (model := if_trained(self._model))):
            return None
        return BookImport(self._project, texts, photographs, self._alphabet, model)

    def _of_book(self, book: BookImport, progress: Progress) -> Iterator[ImportedPage | FileError]:
        """Where the ink tells nothing, a name still counts."""
        named = {id(draft): source for draft, source in self._import_set.drafts}
        photographs = {photograph.source: photograph for photograph in book.photographs}

        def unmatched(draft: Draft) -> Iterator[ImportedPage | FileError]:
            photograph = photographs.get(source) if (source := named[id(draft)]) else None
            if photograph and not photograph.found:
                with suppress(Misfit, FileError):
                    yield self._drafted(draft, source, silent)
                    book.pass_over(draft, photograph)
                    return
            try:
                yield self._drafted(draft, None, silent, is_awaited=True)
            except FileError as error:
                yield error

        for result in book.pages(unmatched, progress):
            if isinstance(result, ImportedPage) and result.source:
                self._taken.add(result.source)
                self._entries = [x for x in self._entries if x.id != result.entry]
            yield result
        self.summary += book.summary()

    def _of_image(
        self, source: Source | None, drafts: list[Draft], progress: Progress
    ) -> Iterator[ImportedPage | FileError]:
        path = drafts[0].path if drafts else source.path if source else ""
        try:
            if drafts:
                imported = self._drafted_or_apart(drafts[0], source, progress)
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

    def _drafted_or_apart(
        self, draft: Draft, source: Source | None, progress: Progress
    ) -> ImportedPage:
        """A text from elsewhere that shares only its name with an image is another page."""
        try:
            return self._drafted(draft, source, progress)
        except Misfit as misfit:
            entry = None if source else self._named(stems_for(draft), only_awaited=False)
            if entry is None or entry.image.is_awaited:
                raise
            apart = self._drafted(draft, None, progress, is_awaited=True)
            note = f"{draft.where}: kept apart from the page {entry.name}, as {misfit}."
            return replace(apart, notes=(note, *apart.notes))

    def _named(self, stems: list[str], only_awaited: bool, origin: str = "") -> Entry | None:
        entries = (x for stem in stems for x in self._by_stem.get(stem, ()) if x in self._entries)
        return self._first([x for x in entries if x.image.is_awaited or not only_awaited], origin)

    def _showing(self, source: Source, origin: str = "") -> Entry | None:
        key = digest(source.path), source.frame or 0
        return self._first([x for x in self._entries if x.image.identity == key], origin)

    def _first(self, entries: list[Entry], origin: str) -> Entry | None:
        """Of several versions of a page, the latest that came from this file."""
        own = (x for x in reversed(entries) if has_origin(self._project, x.id, origin))
        return next(own, entries[0] if entries else None)

    def _may_give_way(self, entry: Entry | None, draft: Draft) -> bool:
        """Whether it awaits its image, and holds nothing but an earlier text of this very file."""
        if not (entry and entry.image.is_awaited and (page := self._project.page(entry.id))):
            return False
        if not is_as_imported(self._project, entry.id, origin_of(draft)):
            return False
        return is_same_text(page, build(draft, self._alphabet, None)[0], may_have_grown=True)

    def _linked(self, source: Source, progress: Progress) -> ImportedPage | None:
        """The page that has been waiting for this image, if one has."""
        entry = self._named([source.name.casefold()], only_awaited=True)
        page = entry and not self._showing(source) and self._project.page(entry.id)
        if not (entry and page):
            return None
        is_exact = any(glyph.alternatives for glyph in page.glyphs())
        try:
            laid, notes = self._placed(
                page, source, load_for_reading(source), None, is_exact, progress
            )
        except Misfit as error:
            raise Misfit(f"not linked to the text of {entry.name}, as {error}") from error
        self._entries.remove(entry)
        told = (f"{source}: {note}." for note in (f"linked to {entry.name}", *notes))
        return ImportedPage(
            entry.name, source, laid, entry.id, notes=tuple(told), base=page, is_own_text=True
        )

    def _drafted(
        self, draft: Draft, source: Source | None, progress: Progress, is_awaited: bool = False
    ) -> ImportedPage:
        source = source if draft.picture is None else self._saved_picture(draft)
        origin, base = origin_of(draft), None
        entry = self._showing(source, origin) if source else None
        entry = entry or self._named(stems_for(draft), is_awaited or source is not None, origin)
        if source is None and entry and not entry.image.is_awaited:
            source = self._project.source(entry)
        grey = load_for_reading(source) if source else None
        size = None if grey is None else (grey.shape[1], grey.shape[0])
        page, notes = build(draft, self._alphabet, (source and unstretched_size(source)) or size)
        old = self._project.page(entry.id) if entry else None
        if entry and old and entry.image.is_awaited:
            is_own = has_origin(self._project, entry.id, origin)
            if not is_same_text(old, page, may_have_grown=is_own):
                if is_own:
                    notes.append(f"it is another text than the page {entry.name}, which stays")
                entry = old = None
        if old and old.is_negative and not draft.orientation:
            page = replace(page, is_negative=True)
        alphabet = extended(self._alphabet, page)
        if source and grey is not None:
            if page.is_text_only and self._model and not folds(draft, self._choices.alphabet):
                raise Misfit(f"it is not in the {self._alphabet.name} alphabet")
            if page.is_text_only and entry and not entry.image.is_awaited:
                base = old
            kept = _unconfirmed(base) if base and self._may_replace else base
            page, more = self._placed(page, source, grey, kept, bool(draft.own), progress)
            notes += more
        decided = decisions.rows_from(draft.decisions, page) if draft.decisions else []
        if decided is None:
            notes.append("its list of decided corrections no longer fits it; its letters keep them")
        self._alphabet, names = alphabet, image_names(draft)
        return ImportedPage(
            source.name if source and draft.picture is None else draft.name,
            source,
            page,
            entry.id if entry else None,
            names[0].name if names else draft.name,
            draft.credit,
            alphabet,
            tuple(f"{draft.where}: {x}." for x in notes),
            draft.scribe,
            origin,
            base,
            decisions=decided or (),
            description=draft.source,
            break_names=draft.break_names,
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
            laid, placed, notes = placing.place_texts(
                [page], old, grey, alphabet, self._model, progress
            )
            return laid, placing.remarks_on_lost(
                [x for x in page.lines if x.id not in placed]
            ) + notes
        page = placing.on_image(page, grey, exif_turns(source), unstretched_size(source))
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
        content, stem = png_bytes(draft.picture), safe_stem(draft.name)
        name = f"{stem}-{hashlib.sha256(content).hexdigest()[:10]}.png"
        write_own_file(path := images_folder(self._project.path) / name, content)
        self._pictures.add(Source(path))
        return Source(path)


def _unconfirmed(page: Page) -> Page:
    def freed(glyph: Glyph) -> Glyph:
        is_confirmed = glyph.origin == Origin.CONFIRMED
        return replace(glyph, origin=Origin.ALIGNED) if is_confirmed else glyph

    return page.with_lines(lambda line: replace(line, glyphs=tuple(map(freed, line.glyphs))))


def _jobs(
    pairs: Sequence[tuple[Draft, Source | None]], images: Sequence[Source]
) -> list[tuple[Source | None, list[Draft]]]:
    """Each page with its drafts, of which the one that says most comes first. Without an image,
    the PAGE and the ALTO of one export are of one page if they name the same image."""
    drafts: dict[object, list[Draft]] = {image: [] for image in images}
    for draft, source in sorted(pairs, key=lambda pair: pair[1] is None):
        folder = draft.path.parent
        home = folder.parent if folder.name in XML_FOLDERS else folder
        name = next(((home, x.stem) for x in image_names(draft)), None)
        is_repeated = any(x.path.parent == folder for x in drafts.get(name, ()))
        drafts.setdefault(source or (id(draft) if is_repeated or not name else name), []).append(
            draft
        )
    for rivals in drafts.values():
        rivals.sort(key=lambda x: (x.is_text_only, not any(line.glyphs for line in x.lines)))
    return [(key if isinstance(key, Source) else None, own) for key, own in drafts.items()]

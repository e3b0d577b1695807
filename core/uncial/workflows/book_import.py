"""Import a transcription of many pages with photographs of some of them, matching each photograph
to its text by reading it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from uncial.alignment import placing
from uncial.alignment.finding import RUNNING_TEXT, Found, Letters, Lines
from uncial.alignment.laying import Misfit
from uncial.document.account import counted
from uncial.document.alphabet import Alphabet
from uncial.document.page import Page
from uncial.document.source import SourceDescription
from uncial.document.verses import passage_of
from uncial.errors import FileError
from uncial.formats.readers.build import build
from uncial.formats.readers.draft import Draft
from uncial.imaging.loader import Source, load_for_reading
from uncial.progress import Progress, part_of
from uncial.project.store import Entry, Project
from uncial.reading.model import Model
from uncial.workflows.imported_page import ImportedPage, origin_of
from uncial.workflows.matching import Matcher, first_reading, in_ranges, lines_of

# A reading takes 2 MB. Further images are read again when their turn comes.
MOST_KEPT_READINGS = 100


@dataclass
class Text:
    """A page of the transcription: a draft, or an `entry` of the project that awaits its image.
    `placed` collects the ids of its lines that have found their ink."""

    draft: Draft | None
    entry: Entry | None
    page: Page | None = None
    # The entry's page as it was when its text was taken.
    base: Page | None = None
    notes: list[str] = field(default_factory=list)
    placed: set[int] = field(default_factory=set)
    name: str = field(default="", init=False)
    label: str = field(default="", init=False)

    def __post_init__(self) -> None:
        # They outlast the entry, which an image may take.
        if self.draft:
            self.name, self.label = self.draft.name, self.draft.label
        elif self.entry:
            self.name, self.label = self.entry.name, self.entry.title


@dataclass
class Photograph:
    """An image to be matched with a book's text. It has an `entry` if the project has it
    already."""

    source: Source
    entry: Entry | None = None
    found: Found | None = None
    reading: Page | None = None


class BookImport:
    """Matches photographs with the pages of a transcription. It only reads the project."""

    def __init__(
        self,
        project: Project,
        texts: Sequence[Text],
        photographs: Sequence[Photograph],
        alphabet: Alphabet,
        model: Model,
    ) -> None:
        self._project, self._alphabet, self._model = project, alphabet, model
        self.texts, self.photographs = list(texts), list(photographs)
        self.notes: list[str] = []
        self._joined: set[int] = set()

    def match(self, progress: Progress) -> None:
        """An image that cannot be read is left for whoever opens it to report."""
        letters = Letters(self._alphabet)
        is_unasked = [bool(text.draft and text.draft.is_unasked) for text in self.texts]
        matcher = Matcher([self._lines(x, letters) for x in self.texts], self._alphabet, is_unasked)
        wanting = set(range(len(self.texts)))
        for done, photograph in enumerate(self.photographs):
            progress(
                done / len(self.photographs), f"Looking for the text of {photograph.source.name}"
            )
            with suppress(FileError):
                page = self._held(photograph.entry)
                if page is None and (wanting or not photograph.entry):
                    page = first_reading(photograph.source, self._alphabet, self._model)
                    photograph.reading = page if done < MOST_KEPT_READINGS else None
                photograph.found = matcher.find(page) if page else None
                wanting -= set(photograph.found.lines if photograph.found else ())

    def _held(self, entry: Entry | None) -> Page | None:
        return self._project.page(entry.id) if entry else None

    def _lines(self, text: Text, letters: Letters) -> Lines:
        found = text.draft or self._held(text.entry)
        return lines_of(found, letters) if found else []

    @property
    def shown(self) -> set[int]:
        return {at for x in self.photographs if x.found for at in x.found.lines}

    def pages(
        self, unmatched: Callable[[Draft], Iterator[ImportedPage | FileError]], progress: Progress
    ) -> Iterator[ImportedPage | FileError]:
        """Yield the imported pages in the order of the book, and report to `progress`. A draft that
        no image shows is handed to `unmatched`."""
        starting: dict[int, list[Photograph]] = {}
        for photograph in self.photographs:
            if photograph.found:
                starting.setdefault(min(photograph.found.lines), []).append(photograph)
        used = {draft.path for at in self.shown if (draft := self.texts[at].draft)}
        for at, text in enumerate(self.texts):
            watch = part_of(progress, at / len(self.texts), (at + 1) / len(self.texts))
            watch(0, f"Importing {text.name}")
            for photograph in starting.get(at, ()):
                try:
                    yield self._laid(photograph, watch)
                except (Misfit, FileError):
                    photograph.found = None
            if text.placed:
                yield from self._rest(text)
            elif text.draft and (text.draft.path in used or not text.draft.is_unasked):
                yield from unmatched(text.draft)
            text.page = text.base = None

    def _page(self, text: Text) -> Page:
        text.base = text.base or self._held(text.entry)
        if text.page is None and text.draft:
            text.page, notes = build(text.draft, self._alphabet, None)
            text.notes = [f"{text.draft.where}: {note}." for note in notes]
        text.page = text.page or text.base
        assert text.page is not None
        return text.page

    def _laid(self, photograph: Photograph, progress: Progress) -> ImportedPage:
        found, source = photograph.found, photograph.source
        assert found is not None
        texts = [self.texts[at] for at in found.lines]
        pages = list(map(self._page, texts))
        if found.is_running:
            pairs = zip(pages, found.lines.values(), strict=True)
            pages = [placing.with_only(x, {x.main_lines[at].id for at in own}) for x, own in pairs]
        base = self._held(photograph.entry)
        old = base or photograph.reading
        grey, photograph.reading = load_for_reading(source), None
        page, placed, notes = placing.place_texts(
            pages, old, grey, self._alphabet, self._model, progress
        )
        if found.is_running:
            notes.append(RUNNING_TEXT)
        first, entry = texts[0], photograph.entry
        if entry is None:
            entry, base, first.entry = first.entry, first.base, None
        shown = " and ".join(text.label for text in texts) + (
            f" ({passage_of(page)})" if passage_of(page) else ""
        )
        told = [f"{source}: {note}." for note in (f"it shows {shown}", *notes)]
        for text in texts:
            text.placed |= placed & {line.id for line in self._page(text).lines}
            told, text.notes = told + text.notes, []
        scribe = first.draft.scribe if first.draft else ""
        return ImportedPage(
            source.name,
            source,
            page,
            entry.id if entry else None,
            notes=tuple(told),
            scribe=scribe,
            origin=origin_of(first.draft) if first.draft else "",
            base=base,
            is_own_text=photograph.entry is None,
            description=first.draft.source if first.draft else SourceDescription(),
            break_names=first.draft.break_names if first.draft else None,
        )

    def _rest(self, text: Text) -> Iterator[ImportedPage]:
        """Lines that no image shows stay in the project, and a later image may yet take them."""
        page = self._page(text)
        rest = placing.with_only(page, {line.id for line in page.lines} - text.placed)
        where = text.draft.where if text.draft else text.name
        is_alone = text.draft and not text.draft.is_one_of_many
        if is_alone and len(rest.lines) <= placing.MOST_QUOTED:
            self.notes += [f"{where}: {x}." for x in placing.remarks_on_lost(rest.lines)]
        elif rest.lines or text.entry:
            name = text.entry.name if text.entry else f"{text.name} rest"
            share = f"{len(rest.lines)} of its {counted(len(page.lines), 'line')}"
            note = f"{where}: no image shows {share}, which are kept as the page “{name}”."
            rest = replace(rest, citation=f"{page.citation}, rest" if page.citation else "")
            entry = text.entry.id if text.entry else None
            told = (note,) if rest.lines else ()
            yield ImportedPage(
                name, None, rest, entry, name, notes=told, base=text.base, is_own_text=True
            )

    def pass_over(self, draft: Draft, photograph: Photograph) -> None:
        """Record that `draft` and `photograph` were joined by their names after all."""
        self._joined |= {id(draft), id(photograph)}

    def summary(self) -> list[str]:
        """The pages that have no image, and the images that have no text."""
        lines = []
        books: dict[Path | None, list[Text]] = {}
        for text in self.texts:
            books.setdefault(text.draft.path if text.draft else None, []).append(text)
        for path, texts in books.items():
            lacking = [not (text.placed or id(text.draft) in self._joined) for text in texts]
            if all(lacking) and any(text.draft and text.draft.is_unasked for text in texts):
                lines.append(f"{path}: passed over, as none of the images shows its text.")
            elif any(lacking) and len(texts) > 1:
                listed = in_ranges([text.label for text in texts], lacking)
                where = path or self._project.path.name
                lines.append(f"{where}: no image shows {sum(lacking)} of its pages: {listed}.")
        is_asked = any(
            text.placed or not (text.draft and text.draft.is_unasked) for text in self.texts
        )
        if is_asked and (
            bare := [
                x.source
                for x in self.photographs
                if not (x.found or x.entry or id(x) in self._joined)
            ]
        ):
            names = ", ".join(x.path.name if x.frame is None else x.name for x in bare)
            lines.append(f"No text was found for {counted(len(bare), 'image')}: {names}.")
        return lines + self.notes

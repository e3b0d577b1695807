"""Write pages to files in any export format."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from importlib import import_module
from pathlib import Path

from uncial.document.account import counted
from uncial.document.alphabet import Alphabet
from uncial.document.corrected import FIRST, as_left_by, without_proposed_breaks
from uncial.document.gaps import measured
from uncial.document.page import Credit, Page
from uncial.document.source import SourceDescription
from uncial.errors import FileError
from uncial.files import safe_stem
from uncial.formats.writers.export_page import ExportHeader, ExportPage
from uncial.formats.writers.losses import has_word_corrected_twice, records_on
from uncial.formats.writers.registry import CROPS, EXPORT_FORMATS, ExportFormat, Record
from uncial.formats.writers.style import Style
from uncial.imaging.loader import Source, load_colour, png_bytes
from uncial.outputs import write_output
from uncial.reading.model import Model
from uncial.reading.words import word_chances

MOST_NAMED_PAGES = 8


@dataclass(frozen=True)
class ExportOptions:
    """An export format with its settings, which can render or write pages.

    Attributes:
        name: A key of `EXPORT_FORMATS`.
        style: How letters are spelled, where that differs from the format's usual way.
        is_one_file: Whether all pages go into one file.
        hand: Whose text is exported: FIRST, CORRECTED, or a corrector's name.
        verses: Gives a page its verses and word breaks from an edition.
        source: A description of the manuscript, whose fields override a project's.
    """

    name: str = "text"
    style: Style = field(default_factory=Style)
    is_one_file: bool = False
    hand: str = FIRST
    verses: Callable[[Page, Alphabet], Page] | None = None
    source: SourceDescription = field(default_factory=SourceDescription)

    @property
    def kind(self) -> ExportFormat:
        return EXPORT_FORMATS[self.name]

    @property
    def is_text(self) -> bool:
        """Whether it needs only the main columns' letters."""
        return self.kind.suffix == ".txt"

    @property
    def _full_style(self) -> Style:
        return self.style.over(Style(**self.kind.usual))

    @property
    def has_words(self) -> bool:
        return bool(self._full_style.spaces)

    def render(self, leaves: Iterable[ExportPage]) -> bytes:
        """Return the contents of one file that holds all these `leaves`."""
        module, _, function = self.kind.writer.partition(".")
        writer = getattr(import_module(f"uncial.formats.writers.{module}"), function)
        return bytes(writer(map(self._headed, map(self._as_wanted, leaves)), self._full_style))

    def with_its_words(self, leaf: ExportPage) -> ExportPage:
        """Return `leaf` with its verses and the chances of its word breaks, so that the writer need
        not work them out again. It is unchanged if this export has no word breaks."""
        if not self.has_words:
            return leaf
        page, header = self._versified(leaf), leaf.header
        lines = [measured(line) for line in page.main_lines]
        chances = word_chances(lines, header.alphabet, header.language)
        return replace(leaf, page=page, word_chances=chances)

    def _versified(self, leaf: ExportPage) -> Page:
        if self.verses and leaf.word_chances is None:
            return self.verses(leaf.page, leaf.header.alphabet)
        return leaf.page

    def _as_wanted(self, leaf: ExportPage) -> ExportPage:
        page = as_left_by(self.hand, self._versified(leaf), leaf.header.alphabet)
        if self.hand != FIRST and not self.has_words:
            page = without_proposed_breaks(page, leaf.page)
        # A corrector's text has other words.
        chances = leaf.word_chances if self.hand == FIRST else None
        return replace(leaf, page=page, word_chances=chances)

    def _headed(self, leaf: ExportPage) -> ExportPage:
        source = self.source.over(leaf.header.source)
        return replace(leaf, header=replace(leaf.header, source=source), hand=self.hand)

    def losses(self, leaf: ExportPage) -> set[Record]:
        """Return the kinds of record on `leaf` that this export has no place for. A corrector's
        text leaves out the other readings by request, so those do not count."""
        if self.name == CROPS:
            return set()
        held = records_on(leaf)
        if self.hand != FIRST:
            held -= {Record.CORRECTIONS, Record.DECISIONS}
        if Record.CORRECTIONS in held and Record.SHARED_WORDS in self.kind.lacks:
            worded = self.with_its_words(leaf) if leaf.word_chances is None else leaf
            if has_word_corrected_twice(worded.page_in_words(), leaf.header.alphabet):
                held.add(Record.SHARED_WORDS)
        return held & self.kind.lacks

    def write(self, leaves: Iterable[ExportPage], path: Path) -> None:
        """Write the `leaves` to one file at `path`.

        XML that points to a page of a PDF or TIFF gets that page beside it as a PNG. Letter images
        go into folders beside `path`, and its name starts theirs.
        """
        if self.name != CROPS:
            write_output(path, self.render(self._beside(leaf, path) for leaf in leaves))
            return
        from uncial.formats.writers.glyphs import crop_files

        for leaf in leaves:
            for name, content in crop_files(leaf, path.name):
                write_output(path.parent / name, content, is_precious=False)

    def _beside(self, leaf: ExportPage, path: Path) -> ExportPage:
        """Other tools cannot open a page of a PDF, so it goes with the XML as an image."""
        source, folder = leaf.source, path.parent
        with suppress(OSError):
            if source and path.samefile(source.path):
                raise FileError(path, "it is the scan itself, so export to another folder")
        if not (source and self.kind.points_to_image):
            return leaf
        if source.frame is not None or source.path.suffix.lower() == ".pdf":
            name = f"{safe_stem(leaf.page.name) if self.is_one_file else path.stem}.page.png"
            write_output(folder / name, png_bytes(load_colour(source)))
            return replace(leaf, image_name=name)
        with suppress(ValueError):  # On another drive.
            relative = Path(os.path.relpath(source.path.resolve(), folder.resolve())).as_posix()
            return replace(leaf, image_path=relative if relative != leaf.image_name else "")
        return leaf


def describe(model: Model, name: str, title: str, context: float | None = None) -> ExportHeader:
    """Make the header of an export, which says in words what model read its pages.

    Args:
        model: The model that read them.
        name: What to call the model, such as the name of its file.
        title: The export's title.
        context: The weight that the language model had, if that is to be stated.
    """
    pages = [str(page) for page in model.provenance.get("pages", ())]
    learned = ", ".join(pages) if len(pages) <= MOST_NAMED_PAGES else f"{len(pages)} pages"
    own, edition = (model.provenance.get(x, "") for x in ("self-taught", "edition"))
    parts = [
        f"{name} ({model.alphabet.name})",
        f"SVD of rank {len(model.basis.components)} and SVM",
        f"learned from {int(model.counts.sum())} letters" + (f" of {learned}" if learned else ""),
        f"self-taught on {counted(len(own), 'page')}" if own else "",
        f"taught with the help of {edition}" if edition else "",
        f"labels by {model.letter_classifier.method}" if model.letter_classifier else "",
        "" if context is None else f"context {context:g}",
    ]
    return ExportHeader(title, model.alphabet, "; ".join(filter(None, parts)), model.language)


def export_page_of_image(
    page: Page, header: ExportHeader, source: Source, credit: Credit
) -> ExportPage:
    """Wrap a `page` that was read from the loose image `source` for export, with the export's
    `header` and the image's `credit`."""
    return ExportPage(page, header, source.path.name, source, credit)


def with_folios(
    leaves: Iterable[ExportPage | FileError], folios: Iterable[str]
) -> Iterator[ExportPage | FileError]:
    """Yield the `leaves`, each cited by its entry in `folios`. An empty folio changes nothing, and
    a page that failed keeps its place in the order."""
    for leaf, folio in zip(leaves, folios, strict=True):
        if isinstance(leaf, FileError) or not folio:
            yield leaf
        else:
            yield replace(leaf, page=replace(leaf.page, citation=folio))


def export_pages_of_project(
    path: Path,
    pages: Iterable[Page | FileError],
    options: ExportOptions,
    header: ExportHeader | None = None,
) -> Iterator[ExportPage | FileError]:
    """Wrap pages of a project for export, with their images, credits, scribes and decisions.

    Args:
        path: The project's file, which is only read.
        pages: Some of its pages. A FileError among them is passed on in its place.
        options: The export, which decides whether images and decisions are needed.
        header: By default one that describes the project's own model.

    Yields:
        An `ExportPage` for each page. One whose image is missing has no `source`.
    """
    from uncial.project.decisions import portable
    from uncial.project.schema import PageTable
    from uncial.project.source import break_names, order_of_hands, source_of
    from uncial.project.store import Project

    with Project(path) as project:
        entries = {entry.name: entry for entry in project.entries()}
        header = replace(
            header or _project_header(path),
            source=source_of(project),
            hands=order_of_hands(project),
        )
        for page in pages:
            if isinstance(page, FileError):
                yield page
                continue
            entry, source = entries[page.name], None
            if options.kind.points_to_image or options.kind.shows_image:
                with suppress(FileError):
                    source = project.source(entry)
            name = Path(entry.image.relative).name
            leaf = ExportPage(page, header, name, source, project.credit(entry.id))
            decided = project.rows(PageTable.CORRECTION, entry.id)
            yield replace(
                leaf,
                scribe=next((x for (x,) in project.rows(PageTable.HAND, entry.id)), ""),
                has_decisions=bool(decided)
                or any(x.ink for g in page.glyphs() for x in g.corrections),
                decisions=None
                if Record.DECISIONS in options.kind.lacks
                else portable(decided, page),
                break_names=break_names(project, entry.id),
            )


def _project_header(path: Path) -> ExportHeader:
    from uncial.project.settings import OWN, Choices, base_model
    from uncial.project.store import Project
    from uncial.project.training import project_language

    with Project(path) as project:
        choices = Choices.of(project)
        base = base_model(project, replace(choices, training={}))
        name = "a loaded model" if choices.base == OWN else "starter"
        parts = [
            describe(base, name, "").model if base else "SVD and SVM",
            f"taught by the {sum(x.checked for x in project.entries())} labels of {path.name}",
            *(f"{setting} {value}" for setting, value in choices.training.items()),
            f"labels by {choices.method}" if choices.method else "",
            f"context {choices.context:g}" + (f" from {choices.corpus}" if choices.corpus else ""),
        ]
        language = project_language(project, choices)
        return ExportHeader(path.stem, choices.alphabet, "; ".join(filter(None, parts)), language)

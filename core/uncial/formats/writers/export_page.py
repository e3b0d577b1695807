"""The pages and the header that every writer is given."""

from dataclasses import dataclass, field, replace
from typing import Any

from uncial.arrays import Array
from uncial.document.alphabet import Alphabet
from uncial.document.corrected import FIRST
from uncial.document.geometry import Mapping, Size, to_file
from uncial.document.page import Credit, Page
from uncial.document.source import SourceDescription
from uncial.document.verses import passage_of
from uncial.formats.break_names import BreakNames
from uncial.formats.writers.style import Speller, Style
from uncial.imaging.loader import Source, load_colour
from uncial.imaging.orientation import upright
from uncial.reading.language import LanguageModel
from uncial.version import VERSION

SOFTWARE = f"Uncial {VERSION}"


@dataclass(frozen=True)
class ExportHeader:
    """What the pages of one export share. `model` describes in words what read them, and `language`
    divides their words."""

    title: str
    alphabet: Alphabet
    model: str
    language: LanguageModel | None = None
    source: SourceDescription = field(default_factory=SourceDescription)
    # The correctors, where the scholar has put them in order.
    hands: tuple[str, ...] = ()


@dataclass(frozen=True)
class ExportPage:
    """A page to be exported, with all that a writer may need beside its letters.

    `source` is its image, if that is at hand. `image_name` is the name to give for the image, and
    `image_path` its path relative to the export.
    """

    page: Page
    header: ExportHeader
    image_name: str
    source: Source | None = None
    credit: Credit = field(default_factory=Credit)
    image_path: str = ""
    scribe: str = ""
    # Whose text the page has.
    hand: str = FIRST
    # Those on corrections. For a format that holds them, as project/decisions.py makes them.
    has_decisions: bool = False
    decisions: dict[str, Any] | None = None
    break_names: BreakNames | None = None
    # Of the letters of the columns, once the page has been given its verses and divided.
    word_chances: dict[int, float] | None = None

    @property
    def title(self) -> str:
        return self.page.citation or self.page.name

    @property
    def heading(self) -> str:
        """Its title for people to read, with the passage if the page has verses."""
        return " · ".join(filter(None, (self.title, passage_of(self.page))))

    def shown(self, style: Style) -> Page:
        """Return the page with each glyph's label replaced by the text to write for it in this
        `style`."""
        spell = self.speller(style)
        if style == Style():
            return spell.page
        return spell.page.with_lines(lambda x: replace(x, glyphs=tuple(map(spell, x.glyphs))))

    def speller(self, style: Style) -> Speller:
        return Speller(
            self.page, style, self.header.alphabet, self.header.language, self.word_chances
        )

    def page_in_words(self) -> Page:
        """Return the page with its columns divided into words, if it has `word_chances`."""
        if self.word_chances is None:
            return self.page
        from uncial.reading.words import with_word_chances

        return with_word_chances(self.page, self.word_chances, self.header.language)

    def photograph(self) -> Array | None:
        """Load the upright image as RGB, (height, width, 3). Return None if the page has none."""
        if self.source is None or self.page.is_text_only:
            return None
        return upright(load_colour(self.source), self.page.orientation)

    def to_file(self) -> tuple[Mapping, Size]:
        """Return the mapping from the upright page to the image as its file shows it, and that
        image's size."""
        return to_file(self.page)

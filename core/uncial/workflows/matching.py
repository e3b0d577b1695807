"""Images and transcriptions that no name joins, matched by what is written on them."""

from collections.abc import Sequence
from itertools import groupby

from uncial.alignment.finding import Found, Letters, Lines, PageFinder
from uncial.document.alphabet import Alphabet
from uncial.document.page import Page
from uncial.formats.readers.draft import Draft
from uncial.imaging.loader import Source, load_for_reading
from uncial.reading.decode import DEFAULT_CONTEXT
from uncial.reading.first_reading import read_new_page
from uncial.reading.model import Model


class Matcher:
    """Finds which of some texts a photograph shows. `texts` are pages that have no coordinates, in
    the order of their book."""

    def __init__(
        self, texts: Sequence[Lines], alphabet: Alphabet, is_unasked: Sequence[bool]
    ) -> None:
        self._letters = Letters(alphabet)
        self._finder, self._is_unasked = PageFinder(texts), is_unasked

    def find(self, page: Page) -> Found | None:
        """A text that was merely found in a folder may be an edition, so it must fit line for
        line."""
        found = self._finder.find(self._letters.columns(page))
        is_doubtful = found and found.is_running and any(self._is_unasked[at] for at in found.lines)
        return None if is_doubtful else found


def lines_of(text: Draft | Page, letters: Letters) -> Lines:
    if isinstance(text, Page):
        return [letters.line(line.glyphs) for line in text.main_lines]
    return [letters.line(line.runs) for line in text.main_lines]


def first_reading(source: Source, alphabet: Alphabet, model: Model) -> Page:
    grey = load_for_reading(source)
    return read_new_page(grey, source.name, alphabet, model, DEFAULT_CONTEXT)[0]


def in_ranges(names: Sequence[str], is_listed: Sequence[bool]) -> str:
    """List the `names` for which `is_listed` is true, giving three or more in a row as "first to
    last"."""
    runs = groupby(zip(names, is_listed, strict=True), lambda pair: pair[1])
    parts = ([name for name, _ in run] for listed, run in runs if listed)
    return ", ".join(", ".join(x) if len(x) < 3 else f"{x[0]} to {x[-1]}" for x in parts)

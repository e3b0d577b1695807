"""Give a page its verses, its word breaks and its printed passage, from whichever known edition has
its text."""

import zlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from uncial.collation import library
from uncial.collation.align import Pair
from uncial.collation.collator import Collator, Divisions
from uncial.collation.conventions import Conventions
from uncial.collation.edition import Edition, Text, code_of
from uncial.collation.storage import edition_name, held_edition
from uncial.collation.variants import Variant, variants_in
from uncial.collation.witness import Witness
from uncial.document.alphabet import Alphabet
from uncial.document.page import WORD_MARKS, Glyph, Line, Mark, Page
from uncial.document.verses import passage_of
from uncial.errors import FileError
from uncial.files import stamp_of
from uncial.project.store import Project

if TYPE_CHECKING:
    from uncial.workflows.exporting import ExportOptions

# So many words are taken beyond each column's ends, and at most so many that it omits.
BEYOND, MOST_OMITTED = 4, 80


class Versifier:
    """Gives pages the verses and word breaks of some editions' `texts`, in an `alphabet`. They are
    indexed when a page first needs them."""

    def __init__(self, texts: Sequence[Text], alphabet: Alphabet) -> None:
        self._texts, self._alphabet = texts, alphabet

    @cached_property
    def stamp(self) -> list[tuple[str, int]]:
        """Changes when the editions do."""
        return [(x.name, zlib.crc32(x.content.encode(errors="replace"))) for x in self._texts]

    @cached_property
    def _collator(self) -> Collator:
        return Collator(Edition(self._texts, self._alphabet))

    def __call__(self, page: Page, with_verses: bool = True) -> Page:
        """The page with the edition's verses and word breaks. A page that has verses of its own
        keeps just those, and so does a letter or a line whose division has been said. No letter
        changes."""
        if not self._texts or (passage_of(page) and all(x.is_divided for x in page.main_lines)):
            return page
        return self._divided(page, self._collator.divisions(page), with_verses)

    def with_variants(self, page: Page) -> tuple[Page, list[Variant]]:
        """Return `page` with its verses and word breaks, and the places where the edition has other
        words."""
        if not self._texts:
            return page, []
        found, edition = self._collator.divisions(page), self._collator.edition
        variants = [x for column in found.aligned for x in variants_in(*column, edition)]
        return self._divided(page, found), variants

    def passages(self, page: Page) -> list[list[str]]:
        """The edition's text for the page, as `passages_of` gives it; none, if it is not found."""
        if not self._texts:
            return []
        return passages_of(self._collator.divisions(page).aligned, self._collator.edition)

    def _divided(self, page: Page, divisions: Divisions, with_verses: bool = True) -> Page:
        verses = divisions.verses if with_verses and not passage_of(page) else {}
        starts = divisions.starts

        def marked(glyph: Glyph, is_open: bool) -> Glyph:
            if glyph.id in verses:
                glyph = replace(glyph, verse=verses[glyph.id])
            if is_open and glyph.id in starts and not glyph.marks & WORD_MARKS:
                mark = Mark.WORD_START if starts[glyph.id] else Mark.JOINED
                glyph = glyph.marked(glyph.marks | {mark}, glyph.chances)
            return glyph

        def with_divisions(line: Line) -> Line:
            return replace(line, glyphs=tuple(marked(g, not line.is_divided) for g in line.glyphs))

        return page.with_lines(with_divisions) if verses or starts else page


def known_texts(project: Project | None, alphabet: Alphabet) -> list[Text]:
    """Load the edition that `project` holds, if any, and then those that this computer remembers
    for the `alphabet`."""
    own: list[Text] = []
    # A damaged edition is reported where it is collated against.
    with suppress(FileError):
        own = held_edition(project) if project and edition_name(project) else []
    return list({text.content: text for text in (*own, *library.all_known(alphabet))}.values())


@dataclass
class KnownVerses:
    """Gives the pages of an export their verses and word breaks, when called with each.

    Attributes:
        given: The editions to use, as paths or names. With none, all that are known are used.
        project: The path of a project whose own edition is then among those.
        with_verses: Whether verses are added. Otherwise the editions only divide the words.
    """

    given: tuple[Path, ...] = ()
    project: Path | None = None
    with_verses: bool = True
    _by_alphabet: dict[str, Versifier] = field(default_factory=dict, repr=False)

    def __repr__(self) -> str:
        """An export is made again if this changes."""
        stamps = repr([stamp_of(x) or x for x in self.given] or library.stamp())
        return stamps + ("" if self.with_verses else " for words")

    def __call__(self, page: Page, alphabet: Alphabet) -> Page:
        return self._versifier(alphabet)(page, self.with_verses)

    def passages(self, page: Page, alphabet: Alphabet) -> list[list[str]]:
        return self._versifier(alphabet).passages(page)

    def _versifier(self, alphabet: Alphabet) -> Versifier:
        if alphabet.name not in self._by_alphabet:
            self._by_alphabet[alphabet.name] = Versifier(self._texts(alphabet), alphabet)
        return self._by_alphabet[alphabet.name]

    def _texts(self, alphabet: Alphabet) -> list[Text]:
        if self.given:
            return library.chosen_texts(self.given, alphabet)
        if self.project is None:
            return known_texts(None, alphabet)
        with Project(self.project) as project:
            return known_texts(project, alphabet)


def with_known_editions(options: "ExportOptions", project: Path | None) -> "ExportOptions":
    """Return the export's `options`, set to use the known editions and that of the `project`. They
    give verses to a format that usually has them, and word breaks to any that has words."""
    known = KnownVerses((), project, options.kind.has_verses)
    return replace(options, verses=known if known.with_verses or options.has_words else None)


def passages_of(
    aligned: Sequence[tuple[Witness, Sequence[Pair]]], edition: Edition
) -> list[list[str]]:
    """Labels in full, three times for each column that was found: as printed, with its nomina sacra
    and numerals contracted, and in the scribe's spelling where only that differs."""
    conventions, alphabet = Conventions(edition.alphabet), edition.alphabet
    labels = {code_of(label, alphabet): label for label in alphabet.labels}
    passages = []
    for witness, pairs in aligned:
        spelled = {
            pair.words.start: text
            for pair in pairs
            for text in [witness.text[pair.letters.start : pair.letters.stop]]
            if pair.form and (text == pair.form or conventions.spelling(text, pair.form))
        }
        words = list(_words(pairs, len(edition.words)))
        printed = [edition.spelled(word) for word in words]
        contracted = [
            next((x.letters for x in conventions.forms(full) if x.is_contracted), full)
            for full in printed
        ]
        scribes = [spelled.get(word, full) for word, full in zip(words, printed, strict=True)]
        for text in (printed, contracted, scribes) if words else ():
            passages.append([labels[code] for code in "".join(text) if code in labels])
    return passages


def _words(pairs: Sequence[Pair], count: int) -> Iterator[int]:
    spans = [pair.words for pair in pairs if 0 < len(pair.words) <= MOST_OMITTED]
    if spans:
        yield from range(max(0, spans[0].start - BEYOND), spans[0].start)
        yield from (word for span in spans for word in span)
        yield from range(spans[-1].stop, min(spans[-1].stop + BEYOND, count))

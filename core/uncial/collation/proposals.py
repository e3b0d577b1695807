"""What is worked out for a line and never stored: its word breaks, verses and variants.

Working them out takes a moment, so they are kept by the letters' ids, and still serve for a line
that has been edited since."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace

from uncial.collation.variants import Variant
from uncial.collation.versifying import Versifier
from uncial.document.alphabet import Alphabet
from uncial.document.gaps import measured
from uncial.document.page import WORD_MARKS, Glyph, Line, Mark, MarkChance, Page
from uncial.document.text import spelling
from uncial.progress import tick
from uncial.reading.language import LanguageModel
from uncial.reading.words import divided


@dataclass(frozen=True)
class Proposal:
    """The word breaks, verses and variants that were worked out for one line.

    The line then had these `letters`, of which the `undecided` ones had no word break said. Without
    a word list it is not `is_divided`. `lead` is the part of its first word that stands on the line
    before.
    """

    letters: tuple[tuple[int, str, bool], ...]
    undecided: frozenset[int]
    is_divided: bool
    starts: frozenset[int]
    chances: Mapping[int, MarkChance]
    verses: Mapping[int, str]
    variants: tuple[Variant, ...]
    lead: str

    def on(self, line: Line) -> Line:
        """The line as it is shown and exported. What the scholar has said stands."""
        undecided = _undecided(line)

        def shown(glyph: Glyph) -> Glyph:
            if glyph.id in self.verses and not glyph.verse:
                glyph = replace(glyph, verse=self.verses[glyph.id])
            starts, chance = glyph.id in self.starts, self.chances.get(glyph.id)
            if glyph.id not in undecided or not (starts or chance):
                return glyph
            marks = glyph.marks | {Mark.WORD_START} if starts else glyph.marks
            return glyph.marked(marks, (*glyph.chances, chance) if chance else glyph.chances)

        return replace(line, glyphs=tuple(map(shown, line.glyphs)))

    def variants_on(self, line: Line) -> tuple[Variant, ...]:
        """Return the variants for `line`, or none if its letters have changed since."""
        return self.variants if self.variants and self.letters == _letters(line) else ()

    def divides(self, line: Line) -> bool:
        """Whether each of its letters has been considered, as it now is."""
        is_same = self.letters == _letters(line) and _undecided(line) <= self.undecided
        return self.is_divided and is_same


def _letters(line: Line) -> tuple[tuple[int, str, bool], ...]:
    return tuple((x.id, x.label, Mark.FINAL_NU in x.marks) for x in line.letters)


def _undecided(line: Line) -> frozenset[int]:
    """A divided line need not say whether its first word began on the line before."""
    letters = line.letters
    if line.is_divided:
        letters = letters[: next((at + 1 for at, x in enumerate(letters) if x.label.isalpha()), 1)]
    return frozenset(x.id for x in letters if not x.marks & WORD_MARKS)


def proposals_for(
    page: Page, alphabet: Alphabet, language: LanguageModel | None, versifier: Versifier
) -> dict[int, Proposal]:
    """Work out a page's word breaks, verses and variants, by the same steps as an export.

    Args:
        page: The page as it is read.
        alphabet: The project's.
        language: Its word list divides what the edition does not.
        versifier: For the known editions.

    Returns:
        A proposal for each line, by the line's id.
    """
    versified, variants = versifier.with_variants(page)
    result = divided(versified.with_lines(measured), alphabet, language)
    by_line, leads = defaultdict[int, list[Variant]](list), _leads(result, alphabet)
    for variant in variants:
        by_line[variant.line].append(variant)
    return {
        line.id: Proposal(
            _letters(line),
            _undecided(line),
            new.is_divided,
            frozenset(x.id for x in new.glyphs if Mark.WORD_START in x.marks),
            {x.id: own for x in new.glyphs for own in x.chances if own.mark == Mark.WORD_START},
            {x.id: x.verse for x in new.glyphs if x.verse},
            tuple(by_line[line.id]),
            leads.get(line.id, ""),
        )
        for line, new in zip(page.lines, result.lines, strict=True)
    }


def _leads(page: Page, alphabet: Alphabet) -> dict[int, str]:
    leads = {}
    for lines in page.main_lines, *(aside.lines for aside in page.asides):
        word = ""
        for line in lines:
            tick()
            leads[line.id] = word
            for glyph in (x for x in line.letters if not alphabet.letter(x.label).punctuation):
                word = "" if Mark.WORD_START in glyph.marks else word
                plain = glyph.marked(glyph.marks & {Mark.FINAL_NU}, ())
                word += "…" if Mark.GAP in glyph.marks else spelling(plain)
    return leads

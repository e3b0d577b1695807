"""A transcription as one run of words, across its lines, columns and pages."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cache
from itertools import groupby

from uncial.collation.apparatus.testimony import Word
from uncial.collation.edition import code_of
from uncial.document.alphabet import Alphabet
from uncial.document.page import ABSENT_MARKS, UNLABELLED, WORD_MARKS, Glyph, Mark, Page
from uncial.document.text import Token, expansions_of, in_full
from uncial.document.verses import CONTINUED, UNKNOWN

# The share of lines that start with a verse, a lacuna or a marked word; a title may not.
SAID = 0.9
_OPENING = WORD_MARKS | {Mark.GAP}


class Seam(IntEnum):
    """What lies between a word and the one before it."""

    NONE = 0
    LINE = 1
    PAGE = 2
    LACUNA = 3


@dataclass(slots=True)
class Written:
    """A word of a transcription.

    `seen` has a 1 for each letter that survives, and a 0 for each that is restored. A word that
    `is_cut` stands beside a lacuna, and may be only a part.
    """

    verse: str
    seam: Seam
    text: str = ""
    seen: str = ""
    is_overlined: bool = False
    is_cut: bool = False

    @property
    def is_lost(self) -> bool:
        return 2 * self.seen.count("1") < len(self.seen)

    @property
    def pattern(self) -> str:
        if "0" not in self.seen:
            return ""
        parts = groupby(zip(self.seen, self.text, strict=True), lambda x: x[0])
        runs = ((seen, "".join(letter for _, letter in run)) for seen, run in parts)
        return "".join(re.escape(x) if seen == "1" else f".{{0,{len(x) + 2}}}" for seen, x in runs)

    @property
    def word(self) -> Word:
        return Word(self.text, self.is_overlined, self.pattern)


def is_worded(page: Page) -> bool:
    """Return whether `page` is a transcription with no image that says where each word starts. Any
    other page is collated letter by letter, since its lines may be torn without a mark."""
    lines = [line for line in page.main_lines if line.letters]
    if not (page.is_text_only and lines and all(line.is_divided for line in lines)):
        return False
    said = sum(bool(x.verse or x.marks & _OPENING) for x in (line.letters[0] for line in lines))
    return said >= SAID * len(lines)


def words_on(page: Page, alphabet: Alphabet) -> list[Written]:
    """Return the words of `page`, spelled in full in the `alphabet`.

    They end with a word of no letters, whose seam is what follows the last. Those before the page's
    first reference have an empty verse.
    """

    @cache
    def spelled(label: str, has_stroke: bool) -> str:
        token = Token(label, frozenset([Mark.FINAL_NU] if has_stroke else []))
        return coded(in_full([token], alphabet))

    def coded(labels: Iterable[str]) -> str:
        return "".join(code_of(label, alphabet) for label in labels)

    def letters_of(glyph: Glyph) -> str:
        own = spelled(glyph.label, Mark.FINAL_NU in glyph.marks)
        before, after = expansions_of(glyph, alphabet)
        return coded(before) + own + coded(after) if before or after else own

    words: list[Written] = []
    verse, seam, starts, is_cut = "", Seam.PAGE, False, False
    for line in page.main_lines:
        seam, is_said = max(seam, Seam.LINE), False
        for glyph in line.letters:
            marks = glyph.marks
            verse = glyph.verse.removeprefix(CONTINUED) or verse
            is_said |= bool(marks & WORD_MARKS)
            starts |= Mark.WORD_START in marks
            if Mark.GAP in marks or glyph.label == UNLABELLED:
                if words and not starts and seam < Seam.LACUNA:
                    words[-1].is_cut = True
                seam, starts, is_cut = Seam.LACUNA, False, True
            elif letters := letters_of(glyph):
                is_unsaid = seam in (Seam.LINE, Seam.PAGE) and not is_said
                if starts or is_unsaid or seam == Seam.LACUNA or not words:
                    words.append(Written(verse, seam, is_cut=is_cut and not starts))
                    if seam == Seam.PAGE and is_said and not starts:
                        words[-1].seam = Seam.NONE
                word = words[-1]
                word.text += letters
                word.seen += ("0" if marks & ABSENT_MARKS else "1") * len(letters)
                word.is_overlined |= Mark.OVERLINE in marks
                seam, starts, is_cut = Seam.NONE, False, False
    return [*words, Written(verse, seam)]


def running(pages: Sequence[Sequence[Written]]) -> list[Written]:
    """The words of pages that follow each other, again with one of no letters at the end."""
    words: list[Written] = []
    verse, carried = "", Seam.NONE
    for page in pages:
        for at, own in enumerate(page):
            verse = (own.verse or verse) if own.verse != UNKNOWN else ""
            runs_on = not at and own.seam == Seam.NONE
            seam, carried = max(own.seam, carried), Seam.NONE
            if not own.text:
                carried = seam
            elif runs_on and words and seam < Seam.LACUNA:
                last = words[-1]
                last.text, last.seen = last.text + own.text, last.seen + own.seen
                last.is_overlined |= own.is_overlined
                last.is_cut |= own.is_cut
            else:
                is_cut = own.is_cut or runs_on
                words.append(Written(verse, seam, own.text, own.seen, own.is_overlined, is_cut))
    return [*words, Written(verse, carried)]

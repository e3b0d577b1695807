"""How letters are spelled in an export."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING

from uncial.document.alphabet import Alphabet
from uncial.document.gaps import measured
from uncial.document.page import Glyph, Mark, Page
from uncial.document.text import (
    EDITORS_LETTERS,
    ILLEGIBLE_LETTER,
    READ_MARKS,
    WRITTEN_MARKS,
    clusters,
    composed,
    expansions_of,
    has_diaeresis,
    in_full,
    parts_of_form,
)

if TYPE_CHECKING:
    from uncial.reading.language import LanguageModel

_SIGMAS, _LAST_SIGMA = "ϹϲΣσς", re.compile(r"σ(?=\W*\Z)")
# A case for the field's tools: as imported, but never a capital.
SMALL = "small"
_FORMS = "imported", SMALL
WIDEST_GAP_IN_A_WORD = 2


@dataclass(frozen=True)
class Style:
    """How an export spells its letters.

    None leaves the choice to the format.

    `case` is labels, upper, lower or imported; `sigma` is lunate or ordinary; `underdots` go under
    letters marked uncertain, under doubtful ones too, or under none. `spaces` adds the proposed
    word breaks to the marked ones, and `expand` spells out signs, final strokes and an editor's
    expansions. With `editors_letters`, an imported letter keeps its expansion.
    """

    case: str | None = None
    sigma: str | None = None
    overlines: bool | None = None
    underdots: str | None = None
    spaces: bool | None = None
    expand: bool | None = None
    editors_letters: bool | None = None

    def over(self, usual: "Style") -> "Style":
        return replace(usual, **{k: v for k, v in asdict(self).items() if v is not None})


class Speller:
    """Spells the glyphs of a page in a style.

    Args:
        page: Kept as `page`, with its gaps measured, and its words divided if the style has spaces.
        style: How to spell.
        alphabet: The page's.
        language: Divides its words.
        word_chances: The chances of its word breaks, if those are known already.
    """

    def __init__(
        self,
        page: Page,
        style: Style,
        alphabet: Alphabet,
        language: "LanguageModel | None",
        word_chances: Mapping[int, float] | None = None,
    ) -> None:
        self._style, self._alphabet = style, alphabet
        self.page, self._finals = page.with_lines(measured), set[int]()
        if style.spaces or (style.sigma == "ordinary" and style.case in (*_FORMS, "lower")):
            from uncial.reading.words import divided

            words = divided(self.page, alphabet, language, word_chances)
            self.page = words if style.spaces else self.page
            self._finals = _finals(words, alphabet)

    def __call__(self, glyph: Glyph, is_final: bool | None = None) -> Glyph:
        is_final = glyph.id in self._finals if is_final is None else is_final
        return spelled(glyph, self._style, self._alphabet, is_final)


def _finals(page: Page, alphabet: Alphabet) -> set[int]:
    """The letters that end words."""
    letters = [g for g in page.glyphs() if g.is_letter and not alphabet.letter(g.label).punctuation]
    following = [Mark.WORD_START in glyph.marks for glyph in letters[1:]]
    return {g.id for g, is_last in zip(letters, [*following, True], strict=False) if is_last}


def spelled(glyph: Glyph, style: Style, alphabet: Alphabet, is_final: bool) -> Glyph:
    if not glyph.is_letter or Mark.GAP in glyph.marks:
        has_signs = glyph.is_letter and style.editors_letters and ILLEGIBLE_LETTER in glyph.form
        return replace(glyph, label=glyph.form) if has_signs else glyph
    text, marks = glyph.label, glyph.marks
    before = after = ""
    if style.case in _FORMS and glyph.form:
        before, text, after = parts_of_form(_without_strokes(glyph.form))
        if not style.editors_letters:
            before, after = (EDITORS_LETTERS.sub("", x) for x in (before, after))
        if Mark.DIAERESIS not in marks and has_diaeresis(text) and not has_diaeresis(glyph.label):
            text = composed("".join(clusters(text)).replace(WRITTEN_MARKS[Mark.DIAERESIS], ""))
    elif style.expand and not alphabet.letter(text).punctuation:
        first, last = expansions_of(glyph, alphabet)
        text = "".join([*first, *in_full([glyph], alphabet), *last])
        marks -= {Mark.FINAL_NU}
    if style.case in ("upper", "lower"):
        text = _cased(text, style.case)
    elif style.case == SMALL and glyph.label in alphabet:
        text = _cased(text, "lower")
    if style.sigma:
        is_final &= not EDITORS_LETTERS.match(after)
        text = _with_sigma(text, style.sigma, is_final and Mark.FINAL_NU not in marks)
    if style.overlines is False:
        marks -= {Mark.OVERLINE}
    if style.underdots == "none":
        marks -= {Mark.UNCERTAIN}
    elif style.underdots == "doubtful" and glyph.is_doubtful and text.isalpha():
        marks |= {Mark.UNCERTAIN}
    return replace(glyph, label=before + text + after, marks=marks)


def _without_strokes(form: str) -> str:
    """They are written from the marks, which the scholar may have changed since."""
    return "".join(c for c in form if READ_MARKS.get(c) in (None, Mark.DIAERESIS))


def _cased(text: str, case: str) -> str:
    # Letter by letter, or Python would choose the final sigma itself.
    changed = (c.lower() if case == "lower" else c.upper() for c in text)
    return "".join(new if len(new) == 1 else old for old, new in zip(text, changed, strict=True))


def _with_sigma(text: str, kind: str, is_final: bool) -> str:
    capital, small = ("Ϲ", "ϲ") if kind == "lunate" else ("Σ", "σ")
    text = "".join((capital if c.isupper() else small) if c in _SIGMAS else c for c in text)
    return _LAST_SIGMA.sub("ς", text) if is_final else text


def is_wide_gap(glyph: Glyph) -> bool:
    return glyph.extent > WIDEST_GAP_IN_A_WORD


def is_parted_by_gap(before: Glyph, after: Glyph) -> bool:
    """Whether a wide gap ends a word between these neighbours. It does unless the second is marked
    as joined, as where a transcriber put the gap inside a word."""
    return (is_wide_gap(before) or is_wide_gap(after)) and Mark.JOINED not in after.marks


def words_of(letters: Sequence[Glyph]) -> list[list[int]]:
    """Return the positions in `letters` of each word's letters. A wide gap stands alone."""
    words: list[list[int]] = []
    for at, glyph in enumerate(letters):
        is_apart = not words or is_parted_by_gap(letters[at - 1], glyph)
        if is_apart or Mark.WORD_START in glyph.marks:
            words.append([])
        words[-1].append(at)
    return words

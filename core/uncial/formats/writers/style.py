"""How letters are spelled in an export."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING

from uncial.document.alphabet import Alphabet
from uncial.document.gaps import measured
from uncial.document.page import Glyph, Line, Mark, Page
from uncial.document.text import READ_MARKS, clusters, in_full

if TYPE_CHECKING:
    from uncial.reading.language import LanguageModel

_SIGMAS = "ϹϲΣσς"
WIDEST_GAP_IN_A_WORD = 2


@dataclass(frozen=True)
class Style:
    """None leaves the choice to the format.

    `case` is labels, upper, lower or imported; `sigma` is lunate or ordinary; `underdots` go under
    letters marked uncertain, under doubtful ones too, or under none. `spaces` adds the proposed
    word breaks to the marked ones, and `expand` spells out signs and final strokes.
    """

    case: str | None = None
    sigma: str | None = None
    overlines: bool | None = None
    underdots: str | None = None
    spaces: bool | None = None
    expand: bool | None = None

    def over(self, usual: "Style") -> "Style":
        return replace(usual, **{k: v for k, v in asdict(self).items() if v is not None})


def styled(page: Page, style: Style, alphabet: Alphabet, language: "LanguageModel | None") -> Page:
    """The same glyphs, each with the text to be written for it as its label."""
    page = page.with_lines(measured)
    if style == Style():
        return page
    from uncial.reading.words import divided

    has_finals = style.sigma == "ordinary" and style.case in ("lower", "imported")
    words = divided(page, alphabet, language) if style.spaces or has_finals else page
    finals = _finals(words, alphabet)

    def restyled(line: Line) -> Line:
        glyphs = (_letter(g, style, alphabet, g.id in finals) for g in line.glyphs)
        return replace(line, glyphs=tuple(glyphs))

    return (words if style.spaces else page).with_lines(restyled)


def _finals(page: Page, alphabet: Alphabet) -> set[int]:
    """The letters that end words."""
    letters = [g for g in page.glyphs() if g.is_letter and not alphabet.letter(g.label).punctuation]
    following = [Mark.WORD_START in glyph.marks for glyph in letters[1:]]
    return {g.id for g, is_last in zip(letters, [*following, True], strict=False) if is_last}


def _letter(glyph: Glyph, style: Style, alphabet: Alphabet, is_final: bool) -> Glyph:
    if not glyph.is_letter or Mark.GAP in glyph.marks:
        return glyph
    text, marks = glyph.label, glyph.marks
    if style.case == "imported" and glyph.form:
        text = _without_strokes(glyph.form)
        marks -= {Mark.DIAERESIS} if _has_diaeresis(text) else set()
    elif style.expand and not alphabet.letter(text).punctuation:
        text, marks = "".join(in_full([glyph], alphabet)), marks - {Mark.FINAL_NU}
    if style.case in ("upper", "lower"):
        text = _cased(text, style.case)
    if style.sigma:
        text = _with_sigma(text, style.sigma, is_final and Mark.FINAL_NU not in marks)
    if style.overlines is False:
        marks -= {Mark.OVERLINE}
    if style.underdots == "none":
        marks -= {Mark.UNCERTAIN}
    elif style.underdots == "doubtful" and glyph.is_doubtful and text.isalpha():
        marks |= {Mark.UNCERTAIN}
    return replace(glyph, label=text, marks=marks)


def _without_strokes(form: str) -> str:
    """They are written from the marks, which the scholar may have changed since."""
    return "".join(c for c in form if READ_MARKS.get(c) in (None, Mark.DIAERESIS))


def _has_diaeresis(text: str) -> bool:
    return any("\u0308" in part for part in clusters(text))


def _cased(text: str, case: str) -> str:
    # Letter by letter, or Python would choose the final sigma itself.
    changed = (c.lower() if case == "lower" else c.upper() for c in text)
    return "".join(new if len(new) == 1 else old for old, new in zip(text, changed, strict=True))


def _with_sigma(text: str, kind: str, is_final: bool) -> str:
    capital, small = ("Ϲ", "ϲ") if kind == "lunate" else ("Σ", "ς" if is_final else "σ")
    return "".join((capital if c.isupper() else small) if c in _SIGMAS else c for c in text)


def is_wide_gap(glyph: Glyph) -> bool:
    return glyph.extent > WIDEST_GAP_IN_A_WORD


def words_of(letters: Sequence[Glyph]) -> list[list[int]]:
    """The positions of each word's letters. A gap that is too wide for a word stands alone."""
    words: list[list[int]] = []
    for at, glyph in enumerate(letters):
        is_apart = not words or is_wide_gap(glyph) or is_wide_gap(letters[at - 1])
        if is_apart or Mark.WORD_START in glyph.marks:
            words.append([])
        words[-1].append(at)
    return words

"""Text in the Leiden conventions, as a papyrus is published."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from uncial.document.gaps import is_lost
from uncial.document.page import UNLABELLED, Glyph, Mark, Page
from uncial.document.text import WRITTEN_MARKS, pieces
from uncial.document.typed import is_hyphenated
from uncial.formats.writers.export_page import ExportPage
from uncial.formats.writers.sources import sources_on
from uncial.formats.writers.style import Style

NUMBERED = 5
LOST, TRACE = "- - -", "\u00a0" + WRITTEN_MARKS[Mark.UNCERTAIN]


def leiden_text(leaves: Iterable[ExportPage], style: Style) -> bytes:
    """Write the `leaves` as Leiden text in this `style`, with a form feed between pages."""
    return "\f".join(filter(None, (_page(leaf.shown(style)) for leaf in leaves))).encode()


def _numbered(number: int, text: str) -> str:
    return f"{number if number % NUMBERED == 0 else '':<4}{text}".rstrip(" ") + "\n"


def _page(page: Page) -> str:
    rows = [[line.letters for line in column.lines] for column in page.columns]
    every = [letters for column in rows for letters in column]
    ends = iter([_runs_on(*pair) for pair in pairwise([*every, ()])])
    blocks = [
        "".join(
            _numbered(number, text + ("-" if next(ends) else ""))
            for number, text in enumerate(map(_line, column), 1)
        )
        for column in rows
    ]
    if sources := sources_on(page):
        blocks.append(f"Notes\nSupplements from the edition: {', '.join(sources)}.\n")
    return "\n".join(blocks)


def _runs_on(line: Sequence[Glyph], following: Sequence[Glyph]) -> bool:
    """Whether a word is known to go on in the next line."""
    if not (line and following) or is_hyphenated(line):
        return False
    is_open = Mark.GAP in line[-1].marks | following[0].marks
    return (
        not is_open and Mark.WORD_START not in following[0].marks and line[-1].label[-1].isalpha()
    )


def _line(letters: Sequence[Glyph]) -> str:
    groups = [(is_absent, [*own]) for is_absent, own in groupby(letters, _is_absent)]
    text = ""
    for at, (is_absent, own) in enumerate(groups):
        inner = "".join(_texts(own)).strip(" ")
        if is_absent and inner == LOST and len(groups) > 1 and at in (0, len(groups) - 1):
            inner = "[" if at else "]"
        elif is_absent:
            inner = f"[{inner}]"
        text += (" " if at > 0 and Mark.WORD_START in own[0].marks else "") + inner
    return text or "(vac.)"


def _is_absent(glyph: Glyph) -> bool:
    return Mark.SUPPLIED in glyph.marks or is_lost(glyph)


def _texts(glyphs: Sequence[Glyph]) -> Iterator[str]:
    bare = [replace(glyph, marks=glyph.marks - {Mark.SUPPLIED}) for glyph in glyphs]
    for glyph, text in zip(glyphs, pieces(bare), strict=True):
        space = " " if Mark.WORD_START in glyph.marks else ""
        if is_lost(glyph):
            yield f" ca. {glyph.extent} " if glyph.extent else f" {LOST} "
        elif Mark.GAP in glyph.marks or glyph.label == UNLABELLED:
            yield space + TRACE * max(glyph.extent, 1)
        else:
            yield text

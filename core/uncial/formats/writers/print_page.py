"""A leaf as it is set in print, whatever the kind of file."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import fmean

from uncial.document.corrected import CORRECTED, FIRST
from uncial.document.page import Glyph, Line, Mark, Page, Point, Region, RegionKind
from uncial.document.text import pieces
from uncial.document.typed import is_hyphenated
from uncial.document.verses import CONTINUED, UNKNOWN
from uncial.formats.markup import printable
from uncial.formats.writers.export_page import ExportPage
from uncial.formats.writers.print_measures import spread
from uncial.formats.writers.print_notes import Changes, notes_on
from uncial.formats.writers.print_parts import (
    BLANK,
    DOUBTFUL_BREAK,
    HYPHEN,
    PARAGRAPHOS,
    Block,
    Doubt,
    Piece,
    Role,
    SetLine,
    SetPage,
    in_print,
)
from uncial.formats.writers.style import Style
from uncial.formats.writers.unchecked import with_checked_asides

NUMBERED_EVERY = 5
# So that they are not taken for lines of a column.
_LABELS = {RegionKind.TITLE: "title", RegionKind.MARGIN: "mg."}


def set_page(leaf: ExportPage, style: Style) -> SetPage:
    header = leaf.header
    spell = replace(leaf, page=_printed(leaf.page)).speller(style)
    page, changes = spell.page, Changes(spell, header.alphabet, bool(style.spaces))
    shown = page.with_lines(lambda line: replace(line, glyphs=tuple(map(spell, line.letters))))
    runs_on = _lines_that_run_on(leaf, page) if style.spaces else set()
    verses = _verse_numbers(page)
    above = changes.above() | _between_the_lines(shown)
    lines = {x.id: _set_line(x, verses, above, x.id in runs_on) for x in shown.lines}
    blocks, head, foot = _arranged(page, lines, header.alphabet.right_to_left)
    every = [*(x for block in blocks for x in block.lines.values()), *(x for _, x in head + foot)]
    return SetPage(
        printable(header.source.manuscript or header.title),
        printable(leaf.heading + _whose(leaf.hand)),
        printable(header.source.credit),
        blocks,
        head,
        foot,
        notes_on(leaf, changes, every),
        header.alphabet.right_to_left,
    )


def _whose(hand: str) -> str:
    if hand == FIRST:
        return ""
    return f" · as {'the correctors' if hand == CORRECTED else hand} left it"


def _printed(page: Page) -> Page:
    """A line outside the columns that nobody has looked at may be a stain, and gets no room."""

    def seen(region: Region) -> Region:
        lines = (line for line in region.lines if any(g.is_fixed for g in line.letters))
        return region if region.kind == RegionKind.COLUMN else replace(region, lines=tuple(lines))

    return with_checked_asides(replace(page, regions=tuple(map(seen, page.regions))))


def _lines_that_run_on(leaf: ExportPage, page: Page) -> set[int]:
    """Those whose last word goes on in the next."""

    def letters(line: Line) -> list[Glyph]:
        return [g for g in line.letters if not leaf.header.alphabet.letter(g.label).punctuation]

    return {
        line.id
        for line, following in pairwise(page.main_lines)
        if (own := letters(line)) and (later := letters(following))
        if Mark.GAP not in own[-1].marks and not later[0].marks & {Mark.GAP, Mark.WORD_START}
    }


def _verse_numbers(page: Page) -> dict[int, str]:
    """By the letter that it starts at. A chapter is named only where it changes."""
    numbers, chapter = {}, ""
    for glyph in (g for g in page.glyphs() if g.is_letter and g.verse not in ("", UNKNOWN)):
        own, _, verse = glyph.verse.removeprefix(CONTINUED).rpartition(":")
        number = verse if own in ("", chapter) else f"{own.rpartition(' ')[2]}:{verse}"
        numbers[glyph.id] = f"({number})" if glyph.verse.startswith(CONTINUED) else number
        chapter = own
    return numbers


def _between_the_lines(page: Page) -> dict[int, str]:
    """Each such line's text, by the nearest letter of the columns that is below it."""
    above: dict[int, str] = {}
    letters = [glyph for line in page.main_lines for glyph in line.letters]
    for region in (x for x in page.asides if x.kind == RegionKind.INTERLINEAR):
        for line in region.lines:
            x, y = _middle(line)
            if below := [glyph for glyph in letters if glyph.anchor[1] > y]:
                nearest = min(below, key=lambda glyph: math.dist(glyph.anchor, (x, y)))
                above[nearest.id] = "".join(pieces(line.letters))
    return above


def _set_line(line: Line, verses: dict[int, str], above: dict[int, str], runs_on: bool) -> SetLine:
    letters = line.letters
    lead = [Piece(f"§{printable(line.section)} ", Role.EDITOR)] if line.section else []
    if any(Mark.PARAGRAPHOS in glyph.marks for glyph in letters):
        lead.append(Piece(PARAGRAPHOS, Role.RAISED))
    text: list[Piece] = []
    for at, (glyph, spelled) in enumerate(zip(letters, in_print(letters), strict=True)):
        if Mark.SPACE in glyph.marks:
            text.append(Piece(BLANK))
        elif at and Mark.WORD_START in glyph.marks:
            text.append(Piece(" "))
        if glyph.id in verses:
            (text if at else lead).append(Piece(printable(verses[glyph.id]), Role.VERSE))
        if Mark.WORD_START in glyph.doubtful_marks and Mark.GAP not in glyph.marks:
            text.append(Piece(DOUBTFUL_BREAK, Role.QUERY))
        is_initial, over = Mark.INITIAL in glyph.marks, printable(above.get(glyph.id, ""))
        text.append(Piece(spelled, _role_of(glyph), _doubt_of(glyph), is_initial, over))
    if runs_on and not is_hyphenated(letters):
        text.append(Piece(HYPHEN, Role.EDITOR))
    is_hanging = any(Mark.EKTHESIS in glyph.marks for glyph in letters[:1])
    return SetLine(spread(text), tuple(lead), is_hanging)


def _role_of(glyph: Glyph) -> Role:
    if glyph.is_unread:
        return Role.UNREAD
    return Role.CHANGED if glyph.corrections or glyph.hand else Role.TEXT


def _doubt_of(glyph: Glyph) -> Doubt:
    if glyph.is_doubtful and not glyph.is_unread:
        return Doubt.LETTER
    return Doubt.MARK if set(glyph.doubtful_marks) - {Mark.WORD_START} else Doubt.NONE


def _arranged(
    page: Page, lines: dict[int, SetLine], right_to_left: bool
) -> tuple[tuple[Block, ...], tuple[tuple[int, SetLine], ...], tuple[tuple[int, SetLine], ...]]:
    """The columns with the margins between them, and the lines above and below."""
    columns = [column.lines for column in page.columns if column.lines]
    # The margin before a column has twice that column's number, and the column the next.
    rows = defaultdict[int, dict[int, SetLine]](dict)
    for at, column in enumerate(columns):
        for row, line in enumerate(column, 1):
            number = str(row) if row % NUMBERED_EVERY == 0 else ""
            rows[2 * at + 1][row - 1] = lines[line.id]._replace(number=number)
    head, foot = list[tuple[int, SetLine]](), list[tuple[int, SetLine]]()
    asides = ((x, own.kind) for own in page.asides if own.kind in _LABELS for x in own.lines)
    for line, kind in sorted(asides, key=lambda aside: _middle(aside[0])[1]):
        label = Piece(_LABELS[kind], Role.VERSE)
        aside = lines[line.id]._replace(lead=(label, *lines[line.id].lead))
        if not columns:
            head.append((0, aside))
            continue
        x, y = _middle(line)
        at = min(range(len(columns)), key=lambda at: abs(_across(columns[at]) - x))
        heights = [_middle(own)[1] for own in columns[at]]
        if y < min(heights) - page.pitch / 2:
            head.append((2 * at + 1, aside))
        elif y > max(heights) + page.pitch / 2:
            foot.append((2 * at + 1, aside))
        else:
            margin = rows[2 * at + 2 * ((x > _across(columns[at])) != right_to_left)]
            row = min(range(len(heights)), key=lambda row: abs(heights[row] - y))
            margin[max(row, max(margin, default=-1) + 1)] = aside
    order = {key: at for at, key in enumerate(sorted(rows))}
    return (
        tuple(Block(rows[key], is_margin=key % 2 == 0) for key in order),
        tuple((order.get(key, 0), line) for key, line in head),
        tuple((order.get(key, 0), line) for key, line in foot),
    )


def _middle(line: Line) -> Point:
    return fmean(x for x, _ in line.path), fmean(y for _, y in line.path)


def _across(column: Sequence[Line]) -> float:
    return fmean(_middle(line)[0] for line in column)

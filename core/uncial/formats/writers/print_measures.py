"""How much room a leaf takes in print, and the paper and the size of type that hold it.

Widths are in ems of the PDF's font, which is wider than those that Word or a browser may use."""

import math
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from reportlab.lib.pagesizes import A4
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from uncial.formats.font import COPTIC_FONT, FONT, font_file, installed_font_file
from uncial.formats.writers.print_parts import (
    EKTHESIS,
    SMALL_SIZE,
    Block,
    Piece,
    Pieces,
    Role,
    SetLine,
    SetPage,
    signs_of,
)

# Each character is set in the first of these that has it.
FONTS = "DejaVuSerif", FONT, COPTIC_FONT
# In points.
MARGIN, KEY_ROOM, NOTE_SIZE = 40, 36, 7
LARGEST, SMALLEST = 12, 6.5
# Word takes no wider paper.
WIDEST_PAPER = 1584
# In ems. Lines are further apart on a page with readings between them.
LEADING, WIDE_LEADING, NUMBER_ROOM, LEAD_GAP, BLOCK_GAP = 1.55, 1.85, 1.1, 0.25, 0.7
NOTE_LEADING, WIDEST_GAP, UNKNOWN_WIDTH = 1.5, 2, 0.9
# A longer reading is whole only in the notes.
LONGEST_ABOVE = 22


class Extent(NamedTuple):
    """Where a block starts, where its lines do, and where it ends."""

    start: float
    text: float
    end: float


class Sheet(NamedTuple):
    """The paper and the `size` of the type, in points, and the rest in ems."""

    width: float
    height: float
    size: float
    leading: float
    places: tuple[Extent, ...]
    measure: float

    def indent(self, block: int, line: SetLine) -> float:
        """Return where a `line` above or below this `block` starts, so that it ends within the
        columns."""
        start = self.places[block].text if self.places else self.measure
        return max(_lead_room([line]), min(start, self.measure - width_of(line.text)))


@cache
def _file_of(name: str) -> str | None:
    return installed_font_file(name) if name == COPTIC_FONT else font_file(name)


@cache
def _font(name: str) -> TTFont:
    pdfmetrics.registerFont(font := TTFont(name, _file_of(name)))
    return font


@cache
def font_for(text: str, fonts: tuple[str, ...] = FONTS) -> str | None:
    """Return the first of the `fonts` that is installed and has every character of `text`, or
    None."""
    at_hand = filter(_file_of, fonts)
    return next(
        (x for x in at_hand if all(ord(c) in _font(x).face.charToGlyph for c in text)), None
    )


def text_width(text: str, fonts: tuple[str, ...] = FONTS) -> float:
    return sum(_sign_width(sign.text, fonts) for sign in signs_of(text))


@cache
def _sign_width(sign: str, fonts: tuple[str, ...]) -> float:
    """Its accents take no room."""
    font = font_for(sign[:1], fonts)
    return float(_font(font).stringWidth(sign[:1], 1)) if font else UNKNOWN_WIDTH


def width_of(parts: Iterable[Piece], fonts: tuple[str, ...] = FONTS) -> float:
    return sum(text_width(piece.text, fonts) * piece.size for piece in parts)


def middles(parts: Sequence[Piece], fonts: tuple[str, ...] = FONTS) -> list[float]:
    widths = [width_of([piece], fonts) for piece in parts]
    return [end - width / 2 for end, width in zip(accumulate(widths), widths, strict=True)]


def spread(parts: Sequence[Piece]) -> Pieces:
    """A line in which readings that would be printed over each other have become one."""
    if not any(piece.above for piece in parts):
        return tuple(parts)
    across, kept = middles(parts), list[tuple[int, str]]()

    def reach(text: str) -> float:
        return text_width(_shortened(text) + " ") * SMALL_SIZE / 2

    for at, text in ((at, piece.above) for at, piece in enumerate(parts) if piece.above):
        while kept and across[kept[-1][0]] + reach(kept[-1][1]) > across[at] - reach(text):
            before, earlier = kept.pop()
            at, text = (before + at) // 2, f"{earlier} | {text}"
        kept.append((at, text))
    texts = dict(kept)
    return tuple(x._replace(above=_shortened(texts.get(at, ""))) for at, x in enumerate(parts))


def _shortened(text: str) -> str:
    return text if len(text) <= LONGEST_ABOVE else text[: LONGEST_ABOVE - 1].rstrip(" |,") + "…"


def _lead_room(lines: Iterable[SetLine]) -> float:
    return LEAD_GAP + max(
        width_of(x.lead) + EKTHESIS * x.is_hanging + NUMBER_ROOM * bool(x.number) for x in lines
    )


def _places(blocks: Sequence[Block], gap: float) -> tuple[Extent, ...]:
    places, start = [], 0.0
    for block in blocks:
        lines = block.lines.values()
        text = start + max(_lead_room(lines), 0 if block.is_margin else NUMBER_ROOM + EKTHESIS)
        end = text + max(width_of(x.text) - EKTHESIS * x.is_hanging for x in lines) + gap
        places.append(Extent(start, text, start := end))
    return tuple(places)


def headings_of(page: SetPage) -> list[tuple[Piece, float]]:
    """Return the title, heading and credit of `page`, each with its size in points."""
    every = (
        (Piece(page.title), 14),
        (Piece(page.heading), 10),
        (Piece(page.credit, Role.EDITOR), NOTE_SIZE),
    )
    return [(piece, size) for piece, size in every if piece.text]


def _depth(paragraph: Iterable[Piece], size: float, room: float) -> float:
    return NOTE_LEADING * size * math.ceil(width_of(paragraph) * size / room)


def sheet_for(page: SetPage) -> Sheet:
    """A4, turned on its side or widened if the type would be too small. A leaf that is too long
    goes on to further sheets."""
    places, loose = _places(page.blocks, BLOCK_GAP), [line for _, line in page.head + page.foot]
    widths = [_lead_room([line]) + width_of(line.text) + BLOCK_GAP for line in loose]
    measure = max([1, *widths, *(place.end for place in places)])
    lines = [*(line for block in page.blocks for line in block.lines.values()), *loose]
    leading = WIDE_LEADING if any(x.above for line in lines for x in line.text) else LEADING
    width, height = A4
    if measure * SMALLEST > width - 2 * MARGIN:
        width = min(max(height, math.ceil(measure * SMALLEST) + 2 * MARGIN), WIDEST_PAPER)
        height = A4[0] if width == height else height
    depth, room = leading * max(1, page.rows + len(loose)), width - 2 * MARGIN
    headings = sum(_depth([piece], size, room) for piece, size in headings_of(page))
    free = height - 2 * MARGIN - headings - NOTE_SIZE
    notes = sum(NOTE_SIZE + _depth(paragraph, NOTE_SIZE, room) for paragraph in page.notes)
    # With all its notes, or with the key. If it needs more sheets, it may as well be easy to read.
    fits = ((free - own) / depth for own in (notes, KEY_ROOM))
    by_depth = next((size for size in fits if size >= SMALLEST), (LARGEST + SMALLEST) / 2)
    size = min(LARGEST, by_depth, room / measure)
    spare = min(WIDEST_GAP, (room / size - measure) / max(1, len(places)))
    places = _places(page.blocks, BLOCK_GAP + spare)
    return Sheet(width, height, size, leading, places, measure + spare * len(places))

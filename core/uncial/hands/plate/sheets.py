"""Plates laid out on A4 sheets, as words, pictures and rules for a printer or a screen."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import chain, count
from string import ascii_lowercase
from typing import NamedTuple

from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm

from uncial.arrays import Array
from uncial.formats.font import COPTIC_FONT, FONT
from uncial.formats.markup import printable
from uncial.formats.writers.print_measures import text_width
from uncial.hands.plate.content import Measure, Picture, Plate, PlateLetter, Specimen
from uncial.reports.places import Place

FONTS = FONT, COPTIC_FONT
# All lengths are in points, from the sheet's top left corner.
WIDTH, HEIGHT = A4
BORDER, GUTTER = 36, 16
PANEL = (WIDTH - 2 * BORDER - GUTTER) / 2
TITLE, LABEL, NOTE, CAPTION = 13, 10, 7, 5.5
LEADING = 1.3
LABEL_WIDTH, CELL, GAP = 14, 39, 3
# The sizes at which a line's pitch may be printed: the largest that needs no more sheets, and
# crowds out no more than a few specimens, is taken.
PITCHES = 54, 48, 42, 36, 33, 30, 28, 26, 24
TABLE_STUB, TABLE_COLUMNS = 64, 26
LONGEST_FOLIO, LONGEST_NOTE = 9, 500
UNCHECKED = "°"


class Words(NamedTuple):
    """Text on a sheet. `y` is its baseline."""

    x: float
    y: float
    text: str
    size: float
    is_quiet: bool = False


class Image(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    pixels: Array
    place: Place | None = None


class Rule(NamedTuple):
    """A filled rectangle."""

    x: float
    y: float
    width: float
    height: float
    is_quiet: bool = False


Item = Words | Image | Rule
Sheet = list[Item]


class _Block(NamedTuple):
    """Items that stay together, measured from their own corner."""

    items: Sequence[Item]
    height: float


def sheets_of(plates: Sequence[Plate]) -> list[Sheet]:
    """Lay `plates` out on as few A4 sheets as will show nearly all their specimens. Give one hand's
    plate, or those of two to set side by side, letter against letter."""
    tries = [_sheets(plates, _zooms(plates, pitch)) for pitch in PITCHES]
    shown = [sum(isinstance(x, Image) for sheet in own for x in sheet) for own in tries]
    return min((x for x, n in zip(tries, shown, strict=True) if n >= 0.95 * max(shown)), key=len)


def width_of(text: str, size: float) -> float:
    return size * text_width(text, FONTS)


def _zooms(plates: Sequence[Plate], pitch: float) -> list[float]:
    """Points to each plate's unit. Hands that both have a scale are magnified alike."""
    pitches = [x.pitch.median if x.pitch else _likely_pitch(x) for x in plates]
    if all(x.is_scaled for x in plates):
        pitches = [max(pitches)] * len(plates)
    return [
        float(f"{pitch / own / mm:.2g}") * mm if x.is_scaled else pitch
        for x, own in zip(plates, pitches, strict=True)
    ]


def _likely_pitch(plate: Plate) -> float:
    return max((x.height.median for x in plate.letters), default=1.0)


def _sheets(plates: Sequence[Plate], zooms: Sequence[float]) -> list[Sheet]:
    hands = list(zip(plates, zooms, strict=True))
    width = PANEL if plates[1:] else WIDTH - 2 * BORDER
    head = _beside([_heading(plate, zoom, width) for plate, zoom in hands])
    foot = _paragraph(_legend(plates), WIDTH - 2 * BORDER, CAPTION + 0.5)
    room = HEIGHT - 2 * BORDER - head.height - foot.height - GAP
    labels = _labels(plates)
    if plates[1:]:
        rows = [_beside([_row(*hand, label) for hand in hands]) for label in labels]
        bodies = list(map(_stacked, _in_pages(rows, room)))
    else:
        rows = [_row(*hands[0], label) for label in labels]
        panels = _in_pages(rows, room)
        bodies = [_balanced([*chain(*panels[at : at + 2])]) for at in range(0, len(panels), 2)]
    pages = _in_pages([*bodies, *_tables(plates, labels)], room)
    sheets = [_moved(_stacked([head, *page]), BORDER, BORDER) for page in pages or [[]]]
    return [sheet + _moved(foot, BORDER, HEIGHT - BORDER - foot.height) for sheet in sheets]


def _labels(plates: Sequence[Plate]) -> list[str]:
    """The letters of all the hands, in the order that each has."""
    merged: list[str] = []
    for plate in plates:
        at = 0
        for label in (letter.label for letter in plate.letters):
            if label not in merged:
                merged.insert(at, label)
            at = merged.index(label) + 1
    return merged


def _page_keys(plate: Plate) -> dict[int, str]:
    """Each page's folio; or letters, if the folios are long or do not tell the pages apart."""
    names = list(plate.pages.values())
    if len(set(names)) == len(names) and all(len(x) <= LONGEST_FOLIO for x in names):
        return dict(plate.pages)
    return dict(zip(plate.pages, ascii_lowercase, strict=False))


def _heading(plate: Plate, zoom: float, width: float) -> _Block:
    keys = _page_keys(plate)
    pages = (x if keys[at] == x else f"{keys[at]}\u00a0=\u00a0{x}" for at, x in plate.pages.items())
    notes = [*plate.credits, " ".join([f"From {', '.join(pages)}.", *plate.remarks])]
    if not plate.letters:
        notes.append("There is no whole and sure specimen of any letter.")
    elif plate.lacking:
        notes.append(f"No whole and sure specimen of {' '.join(plate.lacking)}.")
    blocks = [_paragraph(plate.title[: LONGEST_NOTE // 5], width, TITLE), _Block([], GAP)]
    blocks += [_paragraph(_cut_short(note), width, NOTE) for note in notes[-4:]]
    return _stacked([*blocks, _scale_bar(plate, zoom)])


def _cut_short(text: str) -> str:
    return text if len(text) <= LONGEST_NOTE else text[:LONGEST_NOTE] + "…"


def _scale_bar(plate: Plate, zoom: float) -> _Block:
    if plate.is_scaled:
        part = 10 ** math.floor(math.log10(12 / zoom))
        part *= 2 if part * zoom < 3 else 1
        parts, step = 10, part * zoom
        parts = 5 if parts * step > 90 else parts
        words = f"{parts * part:g} mm (× {zoom / mm:.2g} on A4)"
    else:
        parts, step, words = 1, zoom, "one line pitch; no scale is set"
    ticks = [Rule(at * step - 0.2, 7, 0.4, 3) for at in range(parts + 1)]
    bar = Rule(-0.2, 10, parts * step + 0.4, 1)
    return _Block([*ticks, bar, Words(parts * step + 5, 11, words, NOTE)], 17)


def _legend(plates: Sequence[Plate]) -> str:
    legend = (
        "Each row has the mean letter, typical specimens, and any variant forms. A reference is to"
        f" the page, the column and the line. {UNCHECKED} marks a letter that the program has read"
        " and nobody has checked. Measures are medians, of letters within the line and of full"
        " lines, with the middle half in brackets."
    )
    if plates[1:] and not all(x.is_scaled for x in plates):
        legend += " The two hands are shown at one line pitch, not at one magnification."
    return legend


def _row(plate: Plate, zoom: float, label: str) -> _Block:
    rule = Rule(0, 0, PANEL, 0.3, is_quiet=True)
    letter = next((x for x in plate.letters if x.label == label), None)
    if letter is None:
        words = Words(0, 18, label, LABEL), Words(LABEL_WIDTH, 18, "no specimen", CAPTION, True)
        return _Block([rule, *words], 24)
    cells = _cells(plate, letter, zoom)
    middle = GAP + zoom * max(picture.above for picture, _, _ in cells)
    foot = middle + zoom * max(picture.height - picture.above for picture, _, _ in cells)
    items: list[Item] = [rule, Words(0, middle + LABEL / 3, label, LABEL)]
    left = float(LABEL_WIDTH)
    for picture, captions, place in cells:
        room, wide = _cell_width(picture, captions, zoom), zoom * picture.width
        x, y = left + (room - wide) / 2, middle - zoom * picture.above
        items.append(Image(x, y, wide, zoom * picture.height, picture.pixels, place))
        for at, text in enumerate(captions):
            x = left + (room - width_of(text, CAPTION)) / 2
            items.append(Words(x, foot + (at + 1) * (CAPTION + 0.5), text, CAPTION, place is None))
        left += room
    return _Block(items, foot + max(len(x) for _, x, _ in cells) * (CAPTION + 0.5) + GAP)


_Cell = tuple[Picture, list[str], Place | None]


def _cells(plate: Plate, letter: PlateLetter, zoom: float) -> list[_Cell]:
    """Where a row is too full, typical specimens give way to the variants."""
    keys = _page_keys(plate)

    def cell(x: Specimen) -> _Cell:
        reference = f"{printable(keys[x.place.page])} {_roman(x.place.column)} {x.place.line}"
        captions = [reference + ("" if x.is_checked else UNCHECKED), x.form]
        return x.picture, list(filter(None, captions)), x.place

    typical = [cell(x) for x in letter.specimens if not x.form]
    variants = [cell(x) for x in letter.specimens if x.form]
    while True:
        cells = [(letter.mean, [f"mean of {letter.averaged}"], None), *typical, *variants]
        is_full = LABEL_WIDTH + sum(_cell_width(*x[:2], zoom) for x in cells) > PANEL + GAP
        if not is_full or len(cells) <= 2:
            return cells
        (typical if typical[1:] else variants).pop()


def _cell_width(picture: Picture, captions: Sequence[str], zoom: float) -> float:
    return max(CELL, zoom * picture.width + GAP, *(width_of(x, CAPTION) + 5 for x in captions))


def _roman(number: int) -> str:
    units = "", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"
    return "x" * (number // 10) + units[number % 10] if number < 40 else str(number)


def _tables(plates: Sequence[Plate], labels: Sequence[str]) -> Iterator[_Block]:
    parts = -(-len(labels) // TABLE_COLUMNS)
    size = -(-len(labels) // max(parts, 1))
    for plate in plates:
        name = f"{plate.title[:60]}: measures" if plates[1:] else "Measures"
        places = 1 if plate.is_scaled else 2
        lines = [f"Column width {_in_words(plate.column_width, 1, 'no line is whole')}."]
        if plate.is_scaled:
            lines.insert(0, f"Line pitch {_in_words(plate.pitch, 1, 'there is one line')}.")
        title = _paragraph(" ".join([f"{name} in {plate.unit}.", *lines]), WIDTH - 2 * BORDER, NOTE)
        grids = [_grid(plate, labels[at * size :][:size], places) for at in range(parts)]
        yield _stacked([_Block([], 2 * GAP), title, *grids])


def _in_words(measure: Measure | None, places: int, why_not: str) -> str:
    if measure is None:
        return f"not known, as {why_not}"
    low, median, high = (f"{x:.{places}f}" for x in measure[:3])
    return f"{median} ({low}\u2013{high})"


def _grid(plate: Plate, labels: Sequence[str], places: int) -> _Block:
    known, full = {x.label: x for x in plate.letters}, WIDTH - 2 * BORDER
    columns = [("", "height", "width", "number measured")]
    for label in labels:
        if x := known.get(label):
            height, width = (f"{size.median:.{places}f}" for size in (x.height, x.width))
            columns.append((label, height, width, str(x.height.number)))
        else:
            columns.append((label, "\u2013", "\u2013", "0"))
    step, size = min((full - TABLE_STUB) / len(labels), 30), NOTE - 0.7
    items: list[Item] = [
        Rule(0, 2, full, 0.5),
        Rule(0, 12.5, full, 0.3, True),
        Rule(0, 40, full, 0.5),
    ]
    for at, column in enumerate(columns):
        for y, text in zip((10, 20.5, 28.5, 36.5), column, strict=True):
            left = TABLE_STUB + (at - 0.5) * step - width_of(text, size) / 2 if at else 0
            items.append(Words(left, y, text, size))
    return _Block(items, 42)


def _paragraph(text: str, width: float, size: float) -> _Block:
    lines = [""]
    for word in re.findall(r"[^ ]{1,32} *", re.sub(r"[\t\r\n]", " ", printable(text))):
        if lines[-1] and width_of(lines[-1] + word.rstrip(), size) > width:
            lines.append("")
        lines[-1] += word
    baselines = count(size, LEADING * size)
    items = [Words(0, y, line.rstrip(), size) for y, line in zip(baselines, lines, strict=False)]
    return _Block(items, len(lines) * LEADING * size)


def _moved(block: _Block, x: float, y: float) -> list[Item]:
    return [item._replace(x=item.x + x, y=item.y + y) for item in block.items]


def _stacked(blocks: Sequence[_Block]) -> _Block:
    items, top = list[Item](), 0.0
    for block in blocks:
        items += _moved(block, 0, top)
        top += block.height
    return _Block(items, top)


def _beside(blocks: Sequence[_Block]) -> _Block:
    items = [x for at, block in enumerate(blocks) for x in _moved(block, at * (PANEL + GUTTER), 0)]
    return _Block(items, max(block.height for block in blocks))


def _balanced(rows: Sequence[_Block]) -> _Block:
    """In two panels, as level as may be."""
    heights = [row.height for row in rows]
    cut = min(range(len(rows), 0, -1), key=lambda at: max(sum(heights[:at]), sum(heights[at:])))
    return _beside([_stacked(rows[:cut]), _stacked(rows[cut:])])


def _in_pages(blocks: Sequence[_Block], room: float) -> list[list[_Block]]:
    pages: list[list[_Block]] = []
    for block in blocks:
        if not pages or sum(x.height for x in pages[-1]) + block.height > room:
            pages.append([])
        pages[-1].append(block)
    return pages

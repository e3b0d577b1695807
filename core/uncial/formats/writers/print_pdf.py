"""The page laid out for printing, column for column, as a PDF."""

import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from reportlab.pdfgen.canvas import Canvas

from uncial.errors import FileError
from uncial.formats.font import EMBEDDING
from uncial.formats.markup import printable
from uncial.formats.writers.export_page import SOFTWARE, ExportPage
from uncial.formats.writers.print_measures import (
    LEAD_GAP,
    MARGIN,
    NOTE_LEADING,
    NOTE_SIZE,
    Sheet,
    font_for,
    headings_of,
    middles,
    sheet_for,
    text_width,
    width_of,
)
from uncial.formats.writers.print_page import set_page
from uncial.formats.writers.print_parts import (
    COLOURS,
    DOUBT_COLOUR,
    EKTHESIS,
    FINAL_STROKE,
    SMALL_SIZE,
    Doubt,
    Piece,
    Role,
    SetLine,
    SetPage,
    Sign,
    joined,
    signs_of,
)
from uncial.formats.writers.style import Style

# In ems above the baseline. Capitals reach to 0.73, and their diaereses to 0.92.
OVERLINE, OVER_ACCENTS, ABOVE, UNDERDOT, UNDERLINE = 0.88, 1.03, 1.08, -0.14, -0.24
_RAISED = {Role.VERSE: 0.36, Role.RAISED: 0.7}
_MIRRORED = str.maketrans("[]⟦⟧()⟨⟩<>", "][⟧⟦)(⟩⟨><")
_LEFTWARDS = re.compile(
    "[\u0590-\u05ff](?:[\u0590-\u05ff\u0300-\u036f ]*[\u0590-\u05ff\u0300-\u036f])?"
)


def pdf_bytes(leaves: Iterable[ExportPage], style: Style) -> bytes:
    """Lay the `leaves` out for printing in this `style`, and write them as a PDF."""
    canvas = Canvas(buffer := io.BytesIO(), initialFontName=font_for("A"))
    canvas.setCreator(SOFTWARE)
    for number, leaf in enumerate(leaves):
        page = set_page(leaf, style)
        _require_letters(page, leaf.title)
        canvas.setTitle(page.title)
        canvas.setAuthor(printable("; ".join(leaf.header.source.transcribers)))
        canvas.setKeywords(printable(f"Model: {leaf.header.model}"))
        canvas.bookmarkPage(str(number))
        canvas.addOutlineEntry(page.heading, str(number))
        _Printer(canvas, page, sheet_for(page)).print()
    with EMBEDDING:
        canvas.save()
    return buffer.getvalue()


def _require_letters(page: SetPage, name: str) -> None:
    parts = (x for block in page.blocks for line in block.lines.values() for x in line.text)
    signs = (sign.text for piece in parts for sign in signs_of(piece.text))
    if lacking := list(dict.fromkeys(x for x in signs if x[:1].isalpha() and not font_for(x[0]))):
        cause = f"the PDF's fonts lack {' '.join(lacking[:5])}; print it from HTML or Word"
        raise FileError(name, cause)


def _in_fonts(text: str) -> str:
    """A character that the fonts lack is given by its number, and never dropped."""
    return "".join(c if font_for(c) else f"⟨U+{ord(c):04X}⟩" for c in re.sub("[\t\r\n]", " ", text))


def _backwards(text: str) -> str:
    return "".join(re.findall(".[\u0300-\u036f\u0591-\u05c7]*", text)[::-1]).translate(_MIRRORED)


class _Printer:
    """`_y` is how far the sheet has been filled, in points from its foot."""

    def __init__(self, canvas: Canvas, page: SetPage, sheet: Sheet) -> None:
        self._canvas, self._page, self._sheet = canvas, page, sheet
        self._left, self._y = (sheet.width - sheet.measure * sheet.size) / 2, 0.0

    def print(self) -> None:
        page, sheet = self._page, self._sheet
        self._start_sheet(headings_of(page))
        self._loose(page.head)
        for row in range(page.rows):
            self._advance(sheet.leading * sheet.size)
            for block, place in zip(page.blocks, sheet.places, strict=True):
                if line := block.lines.get(row):
                    self._line(line, place.text)
                    self._set([Piece(line.number, Role.EDITOR)], place.start, SMALL_SIZE)
        self._loose(page.foot)
        self._y -= NOTE_SIZE
        for paragraph in page.notes:
            self._y -= NOTE_SIZE / 2
            for words in self._wrapped(paragraph, NOTE_SIZE):
                self._advance(NOTE_LEADING * NOTE_SIZE)
                self._draw(words, MARGIN, self._y, NOTE_SIZE)
        self._canvas.showPage()

    def _start_sheet(self, headings: Iterable[tuple[Piece, float]]) -> None:
        sheet = self._sheet
        self._canvas.setPageSize((sheet.width, sheet.height))
        self._y = sheet.height - MARGIN
        for piece, size in headings:
            for words in self._wrapped([piece], size):
                self._advance(NOTE_LEADING * size)
                self._draw(words, MARGIN, self._y, size)
        self._y -= NOTE_SIZE
        self._rule(MARGIN, sheet.width - MARGIN, self._y, 0.4, COLOURS[Role.EDITOR])

    def _advance(self, step: float) -> None:
        if self._y - step < MARGIN:
            self._canvas.showPage()
            self._start_sheet([(Piece(f"{self._page.heading:.200} (continued)"), NOTE_SIZE)])
        self._y -= step

    def _loose(self, lines: Iterable[tuple[int, SetLine]]) -> None:
        for block, line in lines:
            self._advance(self._sheet.leading * self._sheet.size)
            self._line(line, self._sheet.indent(block, line))

    def _line(self, line: SetLine, start: float) -> None:
        start -= EKTHESIS * line.is_hanging
        self._set(line.lead, start - LEAD_GAP - width_of(line.lead))
        text = line.text
        if self._page.right_to_left:
            text = tuple(
                x
                if x.role == Role.VERSE or _LEFTWARDS.fullmatch(x.text)
                else x._replace(text=_backwards(x.text))
                for x in reversed(text)
            )
        self._set(text, start)
        for piece, middle in zip(line.text, middles(line.text), strict=True):
            if piece.above:
                left = start + middle - text_width(piece.above) * SMALL_SIZE / 2
                self._set([Piece(piece.above, Role.CHANGED)], left, SMALL_SIZE, ABOVE)

    def _set(self, parts: Sequence[Piece], at: float, scale: float = 1, rise: float = 0) -> None:
        """On the current line, so many ems from the side where lines start."""
        sheet = self._sheet
        if self._page.right_to_left:
            at = sheet.measure - at - width_of(parts) * scale
        x, y = self._left + at * sheet.size, self._y + rise * sheet.size
        self._draw(parts, x, y, sheet.size * scale)

    def _wrapped(self, paragraph: Sequence[Piece], size: float) -> Iterator[list[Piece]]:
        room, line, used = (self._sheet.width - 2 * MARGIN) / size, list[Piece](), 0.0
        for piece in paragraph:
            for word in re.findall("[^ ]{1,60} *| +", _in_fonts(piece.text)):
                if used + text_width(word.rstrip()) > room and word.strip():
                    yield list(joined(line))
                    line, used = [], 0.0
                line.append(piece._replace(text=word))
                used += text_width(word)
        yield list(joined(line))

    def _draw(self, parts: Iterable[Piece], x: float, y: float, size: float) -> None:
        for piece in parts:
            start, own = x, size * piece.size
            base = y + size * _RAISED.get(piece.role, 0)
            text = _LEFTWARDS.sub(lambda found: _backwards(found[0]), _in_fonts(piece.text))
            self._canvas.setFillColor(piece.colour)
            for sign in signs_of(text):
                x += self._sign(sign, x, base, own, piece.colour)
            if piece.doubt != Doubt.NONE:
                self._underline(piece.doubt, start, x, y + UNDERLINE * size, size)

    def _sign(self, sign: Sign, x: float, y: float, size: float, colour: str) -> float:
        """Returns its width. Strokes and dots are drawn, so that a search still finds the word."""
        canvas, width = self._canvas, text_width(sign.text) * size
        if sign.text == FINAL_STROKE:
            self._rule(x - 0.2 * size, x + width, y + OVERLINE * size, 0.05 * size, colour)
            return width
        for at, character in enumerate(sign.text):
            canvas.setFont(font_for(character), size)
            # An accent reaches back over its letter.
            canvas.drawString(x + width if at else x, y, character)
        if sign.is_overlined:
            height = OVER_ACCENTS if sign.is_accented else OVERLINE
            self._rule(x, x + width, y + height * size, 0.05 * size, colour)
        if sign.is_dotted:
            canvas.circle(x + width / 2, y + UNDERDOT * size, 0.06 * size, stroke=0, fill=1)
        return width

    def _underline(self, doubt: Doubt, start: float, end: float, y: float, size: float) -> None:
        if doubt == Doubt.LETTER:
            self._rule(start, end, y, 0.06 * size, DOUBT_COLOUR)
            return
        steps = max(4, round((end - start) / (0.13 * size)))
        points = [
            (start + (end - start) * at / steps, y + 0.05 * size * (-1) ** at)
            for at in range(steps + 1)
        ]
        self._canvas.setStrokeColor(DOUBT_COLOUR)
        self._canvas.setLineWidth(0.05 * size)
        self._canvas.lines([(*a, *b) for a, b in pairwise(points)])

    def _rule(self, start: float, end: float, y: float, weight: float, colour: str) -> None:
        self._canvas.setStrokeColor(colour)
        self._canvas.setLineWidth(weight)
        self._canvas.line(start, y, end, y)

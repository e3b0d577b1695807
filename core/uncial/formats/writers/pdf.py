"""A searchable PDF: each page's photograph, with its text over it in invisible ink."""

import io
from collections.abc import Iterable
from dataclasses import replace

from reportlab.lib.utils import ImageReader
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from uncial.document.geometry import TO_BASELINE
from uncial.document.page import Box, Line, Mark, Page
from uncial.document.text import spelling
from uncial.formats.font import EMBEDDING, FONT, font_file
from uncial.formats.markup import printable
from uncial.formats.writers.export_page import SOFTWARE, ExportPage
from uncial.formats.writers.records import UNREAD_COLOUR
from uncial.formats.writers.shapes import box_of
from uncial.formats.writers.style import Style, words_of
from uncial.formats.writers.unchecked import with_checked_asides
from uncial.imaging.loader import jpeg_bytes

POINTS_PER_MM, USUAL_POINTS_PER_PIXEL, LONGEST_SIDE = 72 / 25.4, 72 / 300, 14_400
FILLED, INVISIBLE = 0, 3


def pdf_bytes(leaves: Iterable[ExportPage], style: Style) -> bytes:
    """Write the `leaves` as a searchable PDF, with the hidden text spelled in this `style`."""
    pdfmetrics.registerFont(TTFont(FONT, font_file()))
    buffer = io.BytesIO()
    canvas = Canvas(buffer, initialFontName=FONT)
    canvas.setCreator(SOFTWARE)
    credits: dict[str, None] = {}
    for number, leaf in enumerate(leaves):
        source = leaf.header.source
        canvas.setTitle(printable(source.manuscript or leaf.header.title))
        if source.transcribers:
            canvas.setAuthor(printable("; ".join(source.transcribers)))
        canvas.setKeywords(printable(f"Model: {leaf.header.model}"))
        credits |= dict.fromkeys(filter(None, (source.credit, str(leaf.credit))))
        # Invisible text cannot say that it is unchecked.
        _page(canvas, leaf, replace(leaf, page=with_checked_asides(leaf.page)).shown(style))
        canvas.bookmarkPage(str(number))
        canvas.addOutlineEntry(printable(leaf.title), str(number))
        canvas.showPage()
    canvas.setSubject(printable(" ".join(credits)))
    with EMBEDDING:
        canvas.save()
    return buffer.getvalue()


def _page(canvas: Canvas, leaf: ExportPage, page: Page) -> None:
    """Without its image, a page shows its text."""
    scale = POINTS_PER_MM / page.pixels_per_mm if page.pixels_per_mm else USUAL_POINTS_PER_PIXEL
    scale = min(scale, LONGEST_SIDE / max(page.width, page.height))
    canvas.setPageSize((page.width * scale, page.height * scale))
    canvas.scale(scale, scale)
    if (photograph := leaf.photograph()) is not None:
        image = ImageReader(io.BytesIO(jpeg_bytes(photograph)))
        canvas.drawImage(image, 0, 0, page.width, page.height)
    for line in page.lines:
        _line(canvas, line, page, FILLED if photograph is None else INVISIBLE)
        for gap in (glyph for glyph in line.glyphs if glyph.is_illegible):
            _bracket(canvas, gap.box, line.pitch, page)


def _bracket(canvas: Canvas, box: Box, pitch: float, page: Page) -> None:
    """Under a gap, to show where a search can find nothing."""
    y, rise = page.height - box.bottom - 0.06 * pitch, 0.2 * pitch
    canvas.setStrokeColor(UNREAD_COLOUR)
    canvas.setLineWidth(0.04 * pitch)
    sides = [(x, y, x, y + rise) for x in (box.left, box.right)]
    canvas.lines([(box.left, y, box.right, y), *sides])


def _line(canvas: Canvas, line: Line, page: Page, mode: int) -> None:
    """All on one level, or a viewer would take a sloping line for several."""
    size, words = 0.6 * line.pitch, [[line.letters[at] for at in x] for x in words_of(line.letters)]
    y = page.height - sum(y for _, y in line.path) / len(line.path) - TO_BASELINE * line.pitch
    text = canvas.beginText()
    text.setTextRenderMode(mode)
    text.setFont(FONT, size)
    lefts = sorted(box_of(word).left for word in words)
    for word in words:
        # Strokes and brackets would keep a search from finding the word.
        plain = (replace(glyph, marks=glyph.marks & {Mark.GAP}) for glyph in word)
        letters, box = printable("".join(map(spelling, plain))), box_of(word)
        letters = letters[:: -1 if line.path[0] > line.path[-1] else 1] + " "
        right = next((left for left in lefts if left > box.left), box.right + 0.3 * size)
        right = min(right, box.right + 0.5 * size)
        text.setTextOrigin(box.left, y)
        text.setHorizScale(100 * (right - box.left) / pdfmetrics.stringWidth(letters, FONT, size))
        text.textOut(letters)
    canvas.drawText(text)

"""The sheets of plates as a PDF."""

import io
from collections.abc import Iterable, Sequence
from itertools import groupby

import PIL.Image
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from uncial.formats.writers.export_page import SOFTWARE
from uncial.formats.writers.print_measures import font_for
from uncial.hands.plate.content import Plate
from uncial.hands.plate.sheets import FONTS, HEIGHT, WIDTH, Image, Rule, Words, sheets_of
from uncial.progress import tick


def plates_pdf(sets: Iterable[Sequence[Plate]]) -> bytes:
    """Print plates as one PDF. Each of the `sets` is one hand's plate, or those of two hands to go
    side by side."""
    canvas = Canvas(buffer := io.BytesIO(), (WIDTH, HEIGHT), initialFontName=font_for("A", FONTS))
    canvas.setCreator(SOFTWARE)
    canvas.setTitle("Alphabet plates")
    for sheet in (sheet for plates in sets for sheet in sheets_of(plates)):
        tick()
        for item in sheet:
            if isinstance(item, Image):
                picture = ImageReader(PIL.Image.fromarray(item.pixels))
                canvas.drawImage(picture, *_frame(item))
            elif isinstance(item, Rule):
                canvas.setFillGray(0.7 * item.is_quiet)
                canvas.rect(*_frame(item), stroke=0, fill=1)
            else:
                _write(canvas, item)
        canvas.showPage()
    canvas.save()
    return buffer.getvalue()


def _frame(item: Image | Rule) -> tuple[float, float, float, float]:
    return item.x, HEIGHT - item.y - item.height, item.width, item.height


def _write(canvas: Canvas, words: Words) -> None:
    """A character that the fonts lack is given by its number."""
    canvas.setFillGray(0.4 * words.is_quiet)
    text = canvas.beginText(words.x, HEIGHT - words.y)
    for font, run in groupby(words.text, lambda c: font_for(c, FONTS)):
        text.setFont(font or FONTS[0], words.size if font else words.size / 3)
        text.textOut("".join(c if font else f"U+{ord(c):04X}" for c in run))
    canvas.drawText(text)

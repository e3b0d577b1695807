"""Alphabet plates to print: a hand's mean letters on an A4 sheet."""

import io
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import cv2
import matplotlib
import numpy as np
from PIL import Image
from reportlab.lib.pagesizes import A4
from reportlab.lib.utils import ImageReader, simpleSplit
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from uncial.document.alphabet import Alphabet
from uncial.formats.markup import printable
from uncial.formats.writers.export_page import SOFTWARE
from uncial.hands.measures import Measures
from uncial.hands.portraits import Portrait, portraits
from uncial.hands.report import counted
from uncial.progress import tick

FONT = "DejaVuSans"
ACROSS, DOWN = 5, 6
# In points.
BORDER, HEADING, CAPTION = 48, 64, 18
LISTED_PAGES = 12
ENLARGEMENT = 6


class AlphabetPlate(NamedTuple):
    title: str
    note: str
    letters: Sequence[tuple[str, Portrait]]


def alphabet_plate(
    measures: Measures, title: str, pages: Sequence[int], alphabet: Alphabet
) -> AlphabetPlate:
    order = {label: at for at, label in enumerate(alphabet.labels)}
    letters = sorted(portraits(measures, pages).items(), key=lambda x: order.get(x[0], len(order)))
    names = ", ".join(measures.places[at].name for at in pages[:LISTED_PAGES])
    note = (
        f"Mean letters of {counted(len(pages), 'page')}, with the number of specimens in each:"
        f" {names}{' and others' * (len(pages) > LISTED_PAGES)}."
    )
    return AlphabetPlate(title, note, letters)


def plates_pdf(measures: Measures, hands: Mapping[str, Sequence[int]], alphabet: Alphabet) -> bytes:
    """A sheet for each hand, or more for a large alphabet."""
    fonts = Path(matplotlib.get_data_path(), "fonts", "ttf")
    pdfmetrics.registerFont(TTFont(FONT, str(fonts / f"{FONT}.ttf")))
    canvas = Canvas(buffer := io.BytesIO(), A4, initialFontName=FONT)
    canvas.setCreator(SOFTWARE)
    canvas.setTitle("Alphabet plates")
    for title, pages in hands.items():
        plate = alphabet_plate(measures, title, pages, alphabet)
        for start in range(0, len(plate.letters), ACROSS * DOWN):
            tick()
            _sheet(canvas, plate._replace(letters=plate.letters[start : start + ACROSS * DOWN]))
            canvas.showPage()
    canvas.save()
    return buffer.getvalue()


def _sheet(canvas: Canvas, plate: AlphabetPlate) -> None:
    width, top = A4[0] - 2 * BORDER, A4[1] - BORDER
    canvas.setFont(FONT, 16)
    canvas.drawString(BORDER, top - 14, printable(plate.title))
    canvas.setFont(FONT, 8)
    for at, line in enumerate(simpleSplit(printable(plate.note), FONT, 8, width)[:3]):
        canvas.drawString(BORDER, top - 32 - 11 * at, line)
    across, down = width / ACROSS, (top - HEADING - BORDER) / DOWN
    side = min(across, down - CAPTION) - 6
    canvas.setFont(FONT, 10)
    canvas.setStrokeGray(0.75)
    for at, (label, portrait) in enumerate(plate.letters):
        left, foot = BORDER + at % ACROSS * across, top - HEADING - at // ACROSS * down - side
        ink = cv2.resize(portrait.ink, None, None, ENLARGEMENT, ENLARGEMENT, cv2.INTER_CUBIC)
        paper = Image.fromarray((255 * (1 - ink.clip(0, 1))).astype(np.uint8))
        canvas.drawImage(ImageReader(paper), left, foot, side, side)
        canvas.rect(left, foot, side, side)
        canvas.drawString(left, foot - 12, printable(label))
        canvas.drawRightString(left + side, foot - 12, str(portrait.specimens))

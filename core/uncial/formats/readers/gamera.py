"""Gamera's glyph databases. They hold their own pixels, so they need no image."""

import re
import unicodedata
from contextlib import suppress

import numpy as np

from uncial.arrays import Array
from uncial.document.page import UNLABELLED, Box, Glyph, Origin
from uncial.errors import FileError
from uncial.formats.letter_files import MOST_LETTERS
from uncial.formats.markup import Element, number_in
from uncial.formats.readers.crops import sheets_of
from uncial.formats.readers.draft import Draft, DraftRegion, stem_of
from uncial.formats.readers.import_file import ImportFile
from uncial.formats.readers.loose_boxes import lines_anyhow
from uncial.imaging.loader import check_size

MARGIN = 40
# Past this share of ink on other ink, the glyphs come from several pages.
MOST_OVERLAP = 0.1


def read_gamera(file: ImportFile) -> list[Draft]:
    """Read the Gamera database in `file` as drafts, with pictures made from its own pixels."""
    root, path = file.root, file.path
    elements = root.findall("glyphs/glyph")
    if not 0 < len(elements) <= MOST_LETTERS:
        raise FileError(path, f"it has {len(elements)} glyphs; 1 to {MOST_LETTERS} can be read")
    try:
        glyphs = list(map(_glyph, elements))
        width, height = (max(glyph.box[side] for glyph in glyphs) + MARGIN for side in (2, 3))
        check_size(path, width, height)
        check_size(path, 1, sum(glyph.box.width * glyph.box.height for glyph in glyphs))
        inks = [_ink(element, glyph.box) for element, glyph in zip(elements, glyphs, strict=True)]
    except (ValueError, TypeError, OverflowError) as error:
        raise FileError(path, "a glyph's size or pixels cannot be understood") from error
    picture = np.full((height, width), 255, np.uint8)
    for glyph, ink in zip(glyphs, inks, strict=True):
        picture[glyph.box.top : glyph.box.bottom, glyph.box.left : glyph.box.right][ink] = 0
    if np.count_nonzero(picture == 0) < (1 - MOST_OVERLAP) * sum(ink.sum() for ink in inks):
        crops = [np.where(ink, np.uint8(0), np.uint8(255)) for ink in inks]
        return sheets_of(path, stem_of(path), glyphs, crops)
    return [Draft(path, stem_of(path), [DraftRegion(lines=lines_anyhow(glyphs))], picture=picture)]


def _glyph(element: Element) -> Glyph:
    left, top, width, height = (int(element.get(x)) for x in ("ulx", "uly", "ncols", "nrows"))
    if min(left, top) < 0 or min(width, height) < 1:
        raise ValueError("not a box")
    box, ids = Box(left, top, left + width, top + height), element.findall("ids/id")
    best = max(ids, key=lambda x: number_in(x.get("confidence")) or 0, default=None)
    name = "" if best is None else best.get("name", "")
    label = _character(name)
    is_manual = element.find("ids[@state='MANUAL']") is not None
    origin = Origin.CONFIRMED if is_manual and label != UNLABELLED else Origin.ALIGNED
    return Glyph(
        box, box.centre, label, origin, note=(name or "unclassified") if label == UNLABELLED else ""
    )


def _character(name: str) -> str:
    """Classes are mostly Unicode's names, with dots for spaces. Parts of a letter and noise have
    no label; another name serves as its own."""
    if not name or name.startswith("_") or re.search(r"\b(noise|skip|trash)\b", name):
        return UNLABELLED
    words = re.sub(r"\blower\b", "small", name.replace(".", " ")).replace("upper", "capital")
    with suppress(KeyError):
        return unicodedata.lookup(words.upper())
    last = name.rpartition(".")[2] or name
    return last.upper() if "capital" in words and len(last) == 1 else last


def _ink(element: Element, box: Box) -> Array:
    """Lengths of runs, white and black in turn."""
    lengths = np.array(element.findtext("data", "").split(), int)
    if lengths.min(initial=0) < 0 or lengths.sum(dtype=float) > box.width * box.height:
        raise ValueError("too many pixels")
    ink = np.repeat(np.arange(len(lengths)) % 2 == 1, lengths)
    return np.pad(ink, (0, box.width * box.height - len(ink))).reshape(box.height, box.width)

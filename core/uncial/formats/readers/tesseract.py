"""Tesseract's .box files: a symbol and its box on each line."""

import re
from collections import defaultdict
from dataclasses import replace

from uncial.document.page import Box, Glyph, Mark, Origin
from uncial.document.typed import runs_in
from uncial.errors import FileError
from uncial.formats.readers.draft import (
    Draft,
    DraftLine,
    DraftRegion,
    require_one_book,
    require_one_page,
    stem_of,
)
from uncial.formats.readers.import_file import ImportFile
from uncial.formats.readers.loose_boxes import lines_in_order

_ENTRY = re.compile(
    r"(\s|\s*\S+)\s+(-?\d{1,7})\s+(-?\d{1,7})\s+(-?\d{1,7})\s+(-?\d{1,7})(\s+\d{1,7})?"
)


def read_box(file: ImportFile) -> list[Draft]:
    """Read the Tesseract boxes in `file` as drafts. Tesseract counts from the foot of the image, so
    rows stay negative until its height is known."""
    text, path = file.text, file.path
    pages: dict[int, list[Glyph]] = defaultdict(list)
    whole_lines: dict[int, list[DraftLine]] = defaultdict(list)
    for number, raw in enumerate(re.split("\r\n?|\n", text), 1):
        if not raw.strip():
            continue
        head, _, words = raw.partition(" #") if raw.startswith("WordStr ") else (raw, "", "")
        if not (entry := _ENTRY.fullmatch(head.rstrip())):
            raise FileError(path, f"line {number} is not a symbol and its four coordinates")
        left, bottom, right, top = map(int, entry.groups()[1:5])
        box, page = Box(left, -top, right, -bottom), int(entry[6] or 0)
        if raw.startswith("WordStr "):
            whole_lines[page].append(DraftLine(runs_in(words), outline=(box[:2], box[2:])))
        else:
            pages[page].append(Glyph(box, box.centre, entry[1].strip(), Origin.ALIGNED))
        require_one_page(path, len(whole_lines[page]), len(pages[page]))
        require_one_book(path, len(pages))
    numbers = sorted(pages.keys() | whole_lines.keys())
    drafts = []
    for page in numbers:
        lines = whole_lines[page] + _lines(pages[page])
        draft = Draft(path, stem_of(path), [DraftRegion(lines=lines)], is_from_foot=True)
        if numbers != [0]:
            draft.name, draft.frame, draft.is_one_of_many = f"{draft.name}-{page + 1}", page, True
        drafts.append(draft)
    if not any(draft.lines for draft in drafts):
        raise FileError(path, "it has no boxes")
    return drafts


def _lines(entries: list[Glyph]) -> list[DraftLine]:
    """Files for Tesseract 4 and later give every symbol the box of its whole line."""
    boxes = [entry.box for entry in entries if entry.label]
    if 4 * len(set(boxes)) < len(boxes):
        texts: dict[Box, str] = {}
        for entry in entries:
            texts[entry.box] = texts.get(entry.box, "") + (entry.label or " ")
        lines = ((box, text.strip()) for box, text in texts.items())
        return [DraftLine(runs_in(x), outline=(box[:2], box[2:])) for box, x in lines if x]
    glyphs = [
        replace(entry, marks=frozenset() if before.label else frozenset({Mark.WORD_START}))
        for before, entry in zip(entries[:1] + entries, entries, strict=False)
        if entry.label
    ]
    return lines_in_order(glyphs)

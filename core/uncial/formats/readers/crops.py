"""Loose images of letters, pasted in rows on sheets that can then serve as pages."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from uncial.arrays import Array
from uncial.document.page import Box, Glyph, Origin
from uncial.document.typed import run
from uncial.formats.letter_files import as_ink, crops_in, load_crops
from uncial.formats.readers.draft import Draft, DraftLine, DraftRegion
from uncial.formats.readers.import_file import ImportFile

ACROSS, DOWN = 30, 50
INKED = 0.35
PARCHMENT, DARKEST = 235, 190


def read_crops(file: ImportFile) -> list[Draft]:
    """Read the folder of letter images that `file` names, as drafts of the sheets that they are
    pasted on."""
    folder, progress = file.path, file.progress
    crops = crops_in(folder)
    glyphs = [replace(run(label), origin=Origin.CONFIRMED) for label, _ in crops]
    greys = load_crops([path for _, path in crops], progress)
    return sheets_of(folder, folder.resolve().name, glyphs, greys)


def sheets_of(
    path: Path, name: str, glyphs: Sequence[Glyph], greys: Sequence[Array]
) -> list[Draft]:
    """Shuffled, so that a model does not learn each letter only beside its own kind."""
    inks, order = as_ink(greys), np.random.default_rng(0).permutation(len(glyphs))
    drafts: list[Draft] = []
    for start in range(0, len(order), ACROSS * DOWN):
        chosen = order[start : start + ACROSS * DOWN]
        draft = _sheet(Draft(path, name), [glyphs[at] for at in chosen], inks[chosen])
        if len(order) > len(chosen):
            draft.name, draft.is_one_of_many = f"{name}-{len(drafts) + 1}", True
        drafts.append(draft)
    return drafts


def _sheet(draft: Draft, glyphs: list[Glyph], inks: Array) -> Draft:
    height, width = inks.shape[1:]
    pitch, gap = round(1.5 * height), max(2, height // 8)
    rows = range(0, len(glyphs), ACROSS)
    sheet = np.zeros((pitch * (len(rows) + 2), (width + gap) * ACROSS + 2 * pitch), np.float32)
    lines = []
    for number, start in enumerate(rows, 1):
        line, x, y = DraftLine(), pitch, number * pitch
        for glyph, ink in zip(glyphs[start : start + ACROSS], inks[start:], strict=False):
            (top, bottom), (left, right) = (_extent(ink.max(axis=axis)) for axis in (1, 0))
            sheet[y : y + height, x : x + right - left] = ink[:, left:right]
            box = Box(x, y + top, x + right - left, y + bottom)
            line.glyphs.append(replace(glyph, box=box, anchor=box.centre))
            x = box.right + gap
        lines.append(line)
    draft.regions = [DraftRegion(lines=lines)]
    draft.picture = (PARCHMENT - DARKEST * sheet.clip(0, 1.2)).astype(np.uint8)
    draft.size = sheet.shape[1], sheet.shape[0]
    return draft


def _extent(profile: Array) -> tuple[int, int]:
    inked = np.flatnonzero(profile > INKED)
    if not len(inked):
        return 0, len(profile)
    return max(0, int(inked[0]) - 1), min(len(profile), int(inked[-1]) + 2)

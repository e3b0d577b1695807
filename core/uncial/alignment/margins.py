"""A transcription's titles and marginal notes, on the photograph that its columns were laid on."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from rapidfuzz.distance import Levenshtein

from uncial.alignment.laying import TextRow, place_row
from uncial.document import geometry
from uncial.document.alphabet import Alphabet
from uncial.document.geometry import Side, place_of
from uncial.document.page import Line, Page, Region, new_id
from uncial.reading.model import Model
from uncial.reading.reader import PageReader

# How much of a note the model must have read alike, for the two to be one.
LEAST_ALIKE, FEWEST_LETTERS = 0.6, 3
# In pitches: a letter of a note that lies on no ink, the widest such note, and its distance.
LETTER, WIDEST, APART = 0.4, 2.2, 0.4


def with_margins(
    page: Page,
    text: Page,
    laid_on: Mapping[int, int],
    reader: PageReader,
    alphabet: Alphabet,
    model: Model | None,
) -> tuple[Page, set[int]]:
    """Add the titles and notes of a transcription to the page that its columns were laid on.

    A note goes on its ink where the model read it too, and else stays unplaced beside its line.

    Args:
        page: With the main text already laid.
        text: The transcription's page.
        laid_on: The id of the page's line for the id of each of the text's.
        reader: Has the page's ink.
        alphabet: The text's.
        model: Places the letters of a note on its ink.

    Returns:
        The page, and the ids of the text's lines that are now accounted for.
    """
    lines = {line.id: line for line in page.lines}
    free = [line for aside in page.asides for line in aside.lines]
    free = [line for line in free if not any(glyph.has_work for glyph in line.glyphs)]
    written = {_letters(line) for aside in page.asides for line in aside.lines if line not in free}
    is_whole = 2 * sum(line.id in laid_on for line in text.main_lines) > len(text.main_lines)
    glyphs, added, done = {}, list[Region](), set[int]()
    for aside in text.asides:
        (side, host), unplaced = place_of(aside, text), []
        if not (host.id in laid_on if host else is_whole):
            continue
        for line in (x for x in aside.lines if _letters(x) not in written):
            if ink := _alike(line, free):
                free.remove(ink)
                row = TextRow(0, line.glyphs)
                glyphs[ink.id] = place_row(row, ink, reader.image(ink), alphabet, model)
            elif host:
                unplaced.append(_beside(line, side, host, lines[laid_on[host.id]], page))
            else:
                unplaced.append(_outside(line, side, text, page))
        if unplaced:
            added.append(Region(aside.kind, tuple(unplaced)))
        done |= {line.id for line in aside.lines}
    page = page.with_glyphs(glyphs)
    return replace(page, regions=(*page.regions, *added)), done


def _letters(line: Line) -> tuple[str, ...]:
    return tuple(glyph.label for glyph in line.letters)


def _alike(line: Line, others: Sequence[Line]) -> Line | None:
    def likeness(other: Line) -> float:
        return Levenshtein.normalized_similarity(_letters(line), _letters(other))

    best = max(others, key=likeness, default=None)
    is_same = best and len(line.letters) >= FEWEST_LETTERS and likeness(best) >= LEAST_ALIKE
    return best if is_same else None


def _beside(note: Line, side: Side, host: Line, real: Line, page: Page) -> Line:
    width, gap = min(LETTER * len(note.letters), WIDEST) * page.pitch, APART * page.pitch
    x, y = min(real.path) if side == Side.LEFT else max(real.path)
    y += (note.path[0][1] - host.path[0][1]) / note.pitch * page.pitch
    return _strung(note, x - gap - width if side == Side.LEFT else x + gap, y, width, page)


def _outside(note: Line, side: Side, text: Page, page: Page) -> Line:
    """A line further from the columns than it is on the page of `text`."""
    end, way = (np.min, -1) if side == Side.TOP else (np.max, 1)
    own, real = (np.array([x for line in p.main_lines for x in line.path]) for p in (text, page))
    rows = (note.path[0][1] - end(own[:, 1])) / note.pitch + way
    y = float(end(real[:, 1]) + rows * page.pitch)
    return _strung(note, float(real[:, 0].min()), y, LETTER * len(note.letters) * page.pitch, page)


def _strung(note: Line, left: float, y: float, width: float, page: Page) -> Line:
    width = min(max(width, page.pitch), page.width)
    left = min(max(left, 0), page.width - width)
    y = min(max(y, page.pitch / 2), page.height - page.pitch / 2)
    path = geometry.as_path([(left, y), (left + width, y)])[
        :: 1 if note.path[0] < note.path[-1] else -1
    ]
    line = replace(note, path=path, pitch=page.pitch, is_whole=True, id=new_id())
    glyphs = [replace(glyph, id=new_id()) for glyph in note.glyphs]
    return geometry.strung(line, glyphs, [1] * len(glyphs), (page.width, page.height))

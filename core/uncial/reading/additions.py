"""Letters at either end of a line that a later hand added. They read as well as the scribe's, so
only their ink tells."""

from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.document.geometry import as_path
from uncial.document.page import Glyph, Line, Page, Region, RegionKind
from uncial.document.text import in_full
from uncial.layout.later_ink import ink_maps
from uncial.layout.lines import END_PADDING
from uncial.layout.sheet import Sheet
from uncial.reading.decode import Context
from uncial.reading.model import Model
from uncial.reading.protrusion import LEAST_RISK, protruding

# The ink is looked at only where so many letters stand out from the column, and so many are moved.
FEWEST = 2
# In pixels of the sheet: the piece that the network sees, and how much of it lies beyond the line.
HEIGHT, WIDTH, BEYOND = 96, 256, 40
# Half the width and height of the part of a letter that is judged.
MIDDLE = 9, 8
# The share of a letter's ink that must be a later hand's: in each, on average, and at most in one
# of the letters that stay. Otherwise the network does not know this scribe.
ADDED, PLAINLY_ADDED, SCRIBES = 0.35, 0.65, 0.1
# Letters stay if the next few are so much likelier after them, in log probability.
CONTEXT_LETTERS, NEEDED = 7, 6.0


def with_additions_aside(page: Page, sheet: Sheet, model: Model) -> Page:
    """Move letters that a later hand added at the ends of a `page`'s lines into the margin.

    The ink on the `sheet` tells whose they are; but they stay if the `model`'s context needs them.
    The letter beside which a line was cut becomes doubtful.
    """
    lines, context = page.main_lines, Context(model, 1.0)
    centres = [np.array([glyph.anchor[0] for glyph in line.glyphs]) for line in lines]
    cut, notes = dict[int, Line](), list[Line]()

    def is_needed(*parts: Sequence[Glyph]) -> bool:
        """Whether the last part follows the first much worse without the one between."""
        before, between, after = (in_full(part, model.alphabet) for part in parts)
        states = (context.trace(0, x[-CONTEXT_LETTERS:])[1][-1] for x in (before + between, before))
        with_it, without = (context.run(state, after[:CONTEXT_LETTERS]) for state in states)
        return with_it - without > NEEDED

    for at, (line, is_out) in enumerate(zip(lines, protruding(lines, centres), strict=True)):
        earlier, later = (
            [x for y in z for x in y.glyphs] for z in (lines[:at][-1:], lines[at + 1 :][:1])
        )
        for way in -1, 1:
            is_suspect = len(line.glyphs) > 2 * FEWEST and is_out[::way][:FEWEST].all()
            if not (is_suspect and (count := _added(line.glyphs[::way], sheet))):
                continue
            kept, note = _split(line, way * count % len(line.glyphs))[::-way]
            parts = (
                (kept.glyphs, note.glyphs, later)
                if way < 0
                else (earlier, note.glyphs, kept.glyphs)
            )
            if not is_needed(*parts):
                line = cut[line.id] = _doubted(replace(kept, id=line.id), min(way, 0))
                notes.append(note)
    if not notes:
        return page
    page = page.with_lines(lambda line: cut.get(line.id, line))
    return replace(page, regions=(*page.regions, *(Region(RegionKind.MARGIN, (x,)) for x in notes)))


def _added(glyphs: Sequence[Glyph], sheet: Sheet) -> int:
    """How many of the first of them are a later hand's."""
    points = np.array([glyph.anchor for glyph in glyphs]) * sheet.scale
    centre = points[0] + np.sign(points[-1, 0] - points[0, 0]) * np.array([WIDTH / 2 - BEYOND, 0])
    ink = cv2.getRectSubPix(sheet.ink, (WIDTH, HEIGHT), tuple(centre.tolist()))
    # A sheet has no colour, and no depth but that beside the neighbouring ink.
    maps = ink_maps(np.dstack([2 * ink, np.sqrt(1.7 * ink), np.zeros_like(ink)]))
    shares = []
    for x, y in np.rint(points - centre + np.array([WIDTH, HEIGHT]) / 2).astype(int).tolist():
        if not (MIDDLE[0] <= x <= WIDTH - MIDDLE[0] and MIDDLE[1] <= y <= HEIGHT - MIDDLE[1]):
            break
        where = np.s_[y - MIDDLE[1] : y + MIDDLE[1], x - MIDDLE[0] : x + MIDDLE[0]]
        added, main = (float(own[where].mean(dtype="f4")) for own in (maps.added, maps.main))
        shares.append(added / (added + main + 0.02))
    count = next((at for at, share in enumerate(shares) if share < ADDED), len(shares))
    is_plain = count >= FEWEST and np.mean(shares[:count]) > PLAINLY_ADDED
    return count if is_plain and min(shares[count:], default=1) < SCRIBES else 0


def _split(line: Line, at: int) -> tuple[Line, Line]:
    """Two new lines, of the glyphs before this one and of the rest."""
    path, (before, after) = np.array(line.path), line.glyphs[at - 1 : at + 1]
    way = np.sign(path[-1, 0] - path[0, 0])
    middle, xs = way * (before.anchor[0] + after.anchor[0]) / 2, way * path[:, 0]

    def part(start: float, stop: float, glyphs: tuple[Glyph, ...]) -> Line:
        own: Array = np.array([start, *xs[(xs > start) & (xs < stop)], stop])
        points = np.column_stack([way * own, np.interp(own, xs, path[:, 1])])
        return Line(as_path(points), line.pitch, glyphs, line.section)

    room = 0.5 * END_PADDING * line.pitch
    return part(xs[0], middle + room, line.glyphs[:at]), part(
        middle - room, xs[-1], line.glyphs[at:]
    )


def _doubted(line: Line, at: int) -> Line:
    glyphs = list(line.glyphs)
    glyphs[at] = replace(glyphs[at], confidence=min(glyphs[at].confidence, 1 - LEAST_RISK))
    return replace(line, glyphs=tuple(glyphs))

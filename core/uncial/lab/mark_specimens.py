"""One kind of mark from all over a project, side by side, with the near misses."""

from collections.abc import Sequence

import numpy as np

from uncial.arrays import Array
from uncial.document.checks import mark_span
from uncial.document.page import ABSENT_MARKS, Glyph, Line, Mark, Origin, Page
from uncial.lab.specimens import MarkReading, Specimen
from uncial.layout.sheet import WORKING_PITCH, Sheet
from uncial.progress import tick

# A mark that was not read is shown if it is at least so likely.
NEAR_MISS = 0.02
# In pixels at the working pitch: enough for an abbreviation, and for the lines above and below.
WIDTH, HEIGHT = 132, 76


def mark_specimens_of(page_id: int, page: Page, sheet: Sheet, kind: Mark | str) -> list[Specimen]:
    """Cut a specimen of each place on a page that has a mark, or nearly has it.

    Args:
        page_id: The page's id.
        page: As it is read.
        sheet: Its ink.
        kind: A mark, or the label of a sign that stands by itself, such as a point.
    """
    found = []
    for line in page.lines:
        tick()
        letters = [x for x in line.letters if x.is_placed and not x.marks & ABSENT_MARKS]
        if isinstance(kind, Mark):
            own = (at for at, x in enumerate(letters) if may_have(x, kind))
            spans = dict.fromkeys(mark_span(letters, at, kind) for at in own)
        else:
            spans = {range(at, at + 1): None for at, x in enumerate(letters) if x.label == kind}
        for span in spans:
            glyphs = letters[span.start : span.stop]
            reading = _reading(glyphs, kind, line)
            ids, frame = [x.id for x in glyphs], _frame(glyphs, line, sheet)
            text = "".join(glyph.label for glyph in glyphs)
            is_fixed = reading.chance is None
            found.append(Specimen(page_id, ids[0], text, is_fixed, frame, 0, (*ids[1:],), reading))
    return found


def may_have(glyph: Glyph, mark: Mark) -> bool:
    """Return whether `glyph` has `mark`, or the model only just decided against it."""
    return mark in glyph.marks or glyph.mark_doubts.get(mark, 0) >= NEAR_MISS


def _reading(glyphs: Sequence[Glyph], kind: Mark | str, line: Line) -> MarkReading:
    first = glyphs[0]
    xs = [x for glyph in glyphs for x in (glyph.box.left, glyph.box.right)]
    reach = (max(xs) - min(xs)) / 2 * WORKING_PITCH / line.pitch
    if not isinstance(kind, Mark):
        chance = None if first.origin == Origin.CONFIRMED else first.confidence
        return MarkReading(True, chance, reach, False)
    chance = dict(first.chances).get(kind, None if first.is_fixed or kind in first.checked else 1.0)
    return MarkReading(kind in first.marks, chance, reach, any(x.is_doubtful for x in glyphs))


def _frame(glyphs: Sequence[Glyph], line: Line, sheet: Sheet) -> Array:
    """The ink round the letters, as uint8, with hairlines brought out."""
    xs = [x for glyph in glyphs for x in (glyph.box.left, glyph.box.right)]
    step, y = line.pitch / WORKING_PITCH, float(np.mean([glyph.anchor[1] for glyph in glyphs]))
    across, down = (step * (np.arange(n) - (n - 1) / 2) for n in (WIDTH, HEIGHT))
    spine = np.column_stack([(min(xs) + max(xs)) / 2 + across, np.full(WIDTH, y)])
    ink = sheet.sample(spine, np.column_stack([np.zeros(HEIGHT), down]))
    return (255 * ink.clip(0, 1) ** 0.75).astype(np.uint8)


def least_sure_first(specimens: Sequence[Specimen]) -> list[Specimen]:
    """Sort `specimens` of a mark with the most doubtful first, and the checked ones last."""
    return sorted(specimens, key=lambda x: (x.is_fixed, -x.mark.doubt if x.mark else 0))

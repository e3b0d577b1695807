"""Finding the ink of letters that are typed between two others."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from uncial.arrays import Array
from uncial.document.geometry import box_at
from uncial.document.openings import with_opening_of
from uncial.document.page import ABSENT_MARKS, Box, Glyph, Line, Origin, Page
from uncial.document.unread import LETTER_WIDTH
from uncial.features.windows import STEP
from uncial.layout.sheet import Sheet
from uncial.layout.strips import INK_START, Strip
from uncial.project.edits import NARROWEST_REST, narrowed, point_on, reaching, with_line
from uncial.reading.boxes import fit_boxes
from uncial.reading.model import FIRST_LABEL, Model

# In pitches for each letter: how far beyond a line's end its ink is sought.
BEYOND = 1.0
# In strip pixels: the least distance between two letters' centres.
NEAREST = 5
# Log odds against a letter's width of room left before it, and against its standing on another.
SKIPPING, CROWDING = 0.5, 6.0


def insert_letters(
    page: Page,
    line: Line,
    at: int,
    typed: Sequence[Glyph],
    sheet: Sheet | None,
    model: Model | None,
) -> Page:
    """Insert typed letters into a line, confirmed, each on the ink that suits it best.

    They use up what they cover of a gap that follows, and of deleted boxes. Restored letters and
    lacunae have no ink, and use up nothing.

    Args:
        page: It is not changed.
        line: One of its lines.
        at: How many of the line's other letters come before them.
        typed: Any that are on the line already are placed afresh.
        sheet: The page's ink. Without it, the letters are spread evenly.
        model: Finds their ink. They are spread evenly too if it is None, or lacks one of them.
    """
    ids = {glyph.id for glyph in typed}
    others = [glyph for glyph in line.letters if glyph.id not in ids]
    origin = Origin.UNPLACED if any(not x.is_placed for x in others) else Origin.CONFIRMED
    if all(x.marks & ABSENT_MARKS and not x.extent for x in typed):
        restored = [replace(glyph, origin=origin, confidence=1.0) for glyph in typed]
        return with_line(
            page, with_opening_of(line, _with_inkless(line, others, at, restored, page))
        )
    before, after = others[at - 1] if at else None, others[at] if at < len(others) else None
    longer = _lengthened(line, page, 0 if before else len(typed), 0 if after else len(typed))
    start, stop = _edge(longer, before, False), _edge(longer, after, True)
    placed = _evenly(typed, start, stop, longer, bool(after and after.is_illegible) or not after)
    if sheet and model and not page.is_text_only and all(x.label in model.index for x in typed):
        placed = _on_ink(typed, (before, after), (start, stop), longer, sheet, model) or placed
    placed = [replace(glyph, origin=origin, confidence=1.0) for glyph in placed]
    kept = [x for x in line.glyphs if x.id not in ids and x is not after]
    for gone in [x for x in kept if not x.is_letter and _covering(x, placed) is not None]:
        kept.remove(gone)
        heir = _covering(gone, placed) or 0
        record = {x: getattr(gone, x) for x in ("note", "verse", "hand")}
        record["corrections"] = (*placed[heir].corrections, *gone.corrections)
        placed[heir] = replace(placed[heir], **{x: y for x, y in record.items() if y})
    for glyph in placed:
        line = replace(line, path=reaching(line, glyph.box))
    rest = _rest_of(after, placed[-1], line) if after else []
    if after and not rest:
        # What a corrector wrote over the gap stands over the letter that has filled it.
        placed[-1] = replace(placed[-1], corrections=(*placed[-1].corrections, *after.corrections))
    filled = replace(line, glyphs=line.in_order([*kept, *placed, *rest]))
    return with_line(page, with_opening_of(line, filled))


def _with_inkless(
    line: Line, others: Sequence[Glyph], at: int, typed: Sequence[Glyph], page: Page
) -> Line:
    """They stand close together between their neighbours, or just outside the line's end."""
    way, room = _direction(line), LETTER_WIDTH * line.pitch
    before, after = others[at - 1] if at else None, others[at] if at < len(others) else None
    start = before.anchor[0] if before else after.anchor[0] - way * room if after else None
    start = line.path[0][0] if start is None else start
    stop = after.anchor[0] if after else start + way * room
    placed = []
    for number, glyph in enumerate(typed, 1):
        x = start + (stop - start) * (0.4 + 0.2 * number / (len(typed) + 1))
        # Level with a neighbour, so that the line's slope cannot change their order.
        ends = [own.anchor for own in (before, after) if own] or [line.path[0]]
        y = float(np.interp(x, *np.array(sorted(ends)).T))
        box = box_at((x, y), 0.5, 0.25 * line.pitch, (page.width, page.height))
        placed.append(replace(glyph, anchor=(x, y), box=box))
    ids = {glyph.id for glyph in typed}
    kept = (glyph for glyph in line.glyphs if glyph.id not in ids)
    return replace(line, glyphs=line.in_order([*kept, *placed]))


def _direction(line: Line) -> int:
    return 1 if line.path[0] <= line.path[-1] else -1


def _lengthened(line: Line, page: Page, at_start: int, at_end: int) -> Line:
    def beyond(end: int, letters: int) -> list[tuple[float, float]]:
        x, y = line.path[end]
        x += _direction(line) * (1 if end else -1) * letters * BEYOND * line.pitch
        return [(float(np.clip(x, 0, page.width)), y)] if letters else []

    return replace(line, path=(*beyond(0, at_start), *line.path, *beyond(-1, at_end)))


def _edge(line: Line, neighbour: Glyph | None, is_after: bool) -> float:
    """The x that no typed letter's centre may pass. A gap that follows may be filled to its end."""
    if neighbour is None:
        return line.path[-1 if is_after else 0][0]
    if neighbour.is_illegible:
        return neighbour.box.right if _direction(line) > 0 else neighbour.box.left
    return neighbour.anchor[0]


def _evenly(
    typed: Sequence[Glyph], start: float, stop: float, line: Line, from_start: bool
) -> list[Glyph]:
    """With nothing to go by but the room."""
    step = (stop - start) / (len(typed) + 1)
    if from_start:
        step = _direction(line) * min(abs(step), LETTER_WIDTH * line.pitch)
    reach = np.array([min(abs(step), LETTER_WIDTH * line.pitch) / 2 + 1, 0.3 * line.pitch])
    anchors = (point_on(line, start + step * number) for number in range(1, len(typed) + 1))
    return [
        replace(glyph, anchor=x, box=Box(*np.r_[x - reach, x + reach].clip(0).astype(int).tolist()))
        for glyph, x in zip(typed, anchors, strict=True)
    ]


def _on_ink(
    typed: Sequence[Glyph],
    neighbours: tuple[Glyph | None, Glyph | None],
    edges: tuple[float, float],
    line: Line,
    sheet: Sheet,
    model: Model,
) -> list[Glyph]:
    """Nothing, if the letters cannot all fit."""
    # Only this stretch is looked at, since the scholar waits for it.
    lead = _direction(line) * line.pitch
    xs = np.linspace(edges[0] - lead, edges[1] + lead, 5).tolist()
    strip = Strip.along(Line(tuple((x, point_on(line, x)[1]) for x in xs), line.pitch), sheet)
    start, stop = (strip.column_of(point_on(line, x)) for x in edges)
    columns = np.arange(-(-(start + NEAREST) // STEP), (stop - NEAREST) // STEP + 1) * STEP
    labels = [glyph.label for glyph in typed]
    if len(columns) * STEP < NEAREST * len(typed) + STEP:
        return []
    scores = model.scan(strip.ink)[columns // STEP, FIRST_LABEL:]
    worths = np.log(scores[:, [model.index[x] for x in labels]].clip(0) + 0.03).T
    letters = [x if x and not x.is_illegible else None for x in neighbours]
    widths = [model.width_of(x.label) if x else 0.0 for x in (letters[0], *typed, letters[1])]
    start = start if neighbours[0] else max(start, INK_START)
    found = _best_columns(worths, columns, widths, start, stop)
    row = [(start, letters[0]), *zip(found, typed, strict=True), (stop, letters[1])]
    present = [(column, glyph.label) for column, glyph in row if glyph]
    size = sheet.width, sheet.height
    boxes = fit_boxes(
        strip, np.array([x for x, _ in present]), [x for _, x in present], model, size
    )
    own = zip(typed, boxes[bool(letters[0]) :], strip.anchors(np.array(found)), strict=False)
    return [replace(glyph, box=box, anchor=anchor) for glyph, box, anchor in own]


def _best_columns(
    worths: Array, columns: Array, widths: Sequence[float], start: int, stop: int
) -> list[int]:
    """`widths` has the neighbours' too. Room after the last letter is free: more may be typed."""

    def spacing(distance: Array, number: int) -> Array:
        usual = max((widths[number] + widths[number + 1]) / 2, NEAREST)
        spare = (distance - usual) / max(widths[number], widths[number + 1])
        skipping = SKIPPING * (number < len(worths))
        cost = np.where(spare < 0, CROWDING * spare**2, skipping * spare)
        return np.where(distance < NEAREST, -1e6, -cost)

    best, steps = worths[0] + spacing(columns - start, 0), []
    for number in range(1, len(worths)):
        ways = best + spacing(columns[:, None] - columns, number)
        best = worths[number] + ways.max(axis=1)
        steps.append(ways.argmax(axis=1))
    chosen = [int((best + spacing(stop - columns, len(worths))).argmax())]
    for step in reversed(steps):
        chosen.insert(0, int(step[chosen[0]]))
    return columns[chosen].tolist()


def _covering(deleted: Glyph, placed: Sequence[Glyph]) -> int | None:
    box = deleted.box
    return next((at for at, x in enumerate(placed) if box.left <= x.anchor[0] <= box.right), None)


def _rest_of(after: Glyph, last: Glyph, line: Line) -> list[Glyph]:
    """What the typed letters leave of a gap. One with a note or a verse is never lost."""
    if not after.is_illegible:
        return [after]
    left, _, right, _ = after.box
    if _direction(line) > 0:
        left = max(left, last.box.right, round(last.anchor[0]) + 1)
    else:
        right = min(right, last.box.left, round(last.anchor[0]) - 1)
    if right - left >= 2 * NARROWEST_REST * line.pitch:
        return [narrowed(after, line, left, right)]
    return [after] if after.note or after.verse else []

"""What a scholar can do to a page's letters. Each function returns the page as it would then be;
a letter that has been touched counts as confirmed."""

import math
from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from uncial.document.page import (
    NOT_A_LETTER,
    UNLABELLED,
    WORD_MARKS,
    Box,
    Glyph,
    Line,
    Mark,
    Origin,
    Page,
    Point,
)
from uncial.document.text import form_after
from uncial.errors import UncialError

SMALLEST_SIDE = 2
PREDICTED_MARKS = {Mark.OVERLINE, Mark.FINAL_NU}


def _rewritten(
    page: Page, ids: Collection[int], rewrite: Callable[[Line, Glyph], Iterable[Glyph]]
) -> Page:
    wanted = set(ids)
    return page.with_glyphs(
        {
            line.id: line.in_order(
                new for g in line.glyphs for new in (rewrite(line, g) if g.id in wanted else [g])
            )
            for line in page.lines
            if any(glyph.id in wanted for glyph in line.glyphs)
        }
    )


def _confirmed(glyph: Glyph, **changes: Any) -> Glyph:
    """A letter with no place on the page gets one only from a box that is drawn for it."""
    origin = Origin.CONFIRMED if glyph.is_placed or "box" in changes else glyph.origin
    form = form_after(glyph, changes.get("label", glyph.label))
    return replace(glyph, origin=origin, confidence=1.0, form=form, **changes)


def confirm(page: Page, ids: Collection[int], **changes: Any) -> Page:
    """Confirm the glyphs, with any new values for their fields, such as `label` or `note`."""
    return _rewritten(page, ids, lambda _, glyph: [_confirmed(glyph, **changes)])


def reject(page: Page, ids: Collection[int]) -> Page:
    """Delete boxes. Their places are remembered as holding no letter."""
    return confirm(page, ids, label=NOT_A_LETTER, marks=frozenset())


def release(page: Page, ids: Collection[int]) -> Page:
    """Hand the glyphs' places back to the model, but for those with a record that it would lose."""

    def released(line: Line, glyph: Glyph) -> list[Glyph]:
        if not glyph.is_letter:
            return []
        is_marked = glyph.marks - PREDICTED_MARKS - WORD_MARKS
        has_record = glyph.note or glyph.hand or glyph.corrections or glyph.verse or is_marked
        return [glyph if has_record else replace(glyph, origin=Origin.PREDICTED)]

    def opened(line: Line) -> Line:
        is_touched = any(glyph.id in ids for glyph in line.glyphs)
        return replace(line, is_whole=False, is_divided=False) if is_touched else line

    return _rewritten(page.with_lines(opened), ids, released)


def toggle_mark(page: Page, ids: Collection[int], mark: Mark) -> Page:
    """Mark the glyphs, or unmark them if all have the mark."""
    remove = all(mark in glyph.marks for glyph in page.glyphs() if glyph.id in ids)
    return _rewritten(
        page,
        ids,
        lambda _, g: [_confirmed(g, marks=g.marks - {mark} if remove else g.marks | {mark})],
    )


def set_word_start(page: Page, ids: Collection[int], starts: bool) -> Page:
    """Say that words start at these letters, or run on through them."""
    mark = Mark.WORD_START if starts else Mark.JOINED
    return _rewritten(page, ids, lambda _, g: [_confirmed(g, marks=g.marks - WORD_MARKS | {mark})])


def on_page(box: Box, page: Page) -> Box:
    """The box with its corners in order, clipped to the page."""
    left, right = sorted(min(max(x, 0), page.width) for x in (box.left, box.right))
    top, bottom = sorted(min(max(y, 0), page.height) for y in (box.top, box.bottom))
    if min(right - left, bottom - top) < SMALLEST_SIDE:
        raise UncialError("That box has no area on the page.")
    return Box(left, top, right, bottom)


def point_on(line: Line, x: float) -> Point:
    """The point of the line at `x`, or its nearer end."""
    xs, ys = np.array(sorted(line.path)).T
    x = float(np.clip(x, xs[0], xs[-1]))
    return round(x, 1), round(float(np.interp(x, xs, ys)), 1)


def nearest_line(page: Page, point: Point) -> Line | None:
    line = min(page.lines, key=lambda x: math.dist(point_on(x, point[0]), point), default=None)
    if line is None:
        return None
    x, y = point_on(line, point[0])
    return (
        line
        if abs(y - point[1]) < 0.6 * line.pitch and abs(x - point[0]) < 2 * line.pitch
        else None
    )


def place(page: Page, glyph: Glyph, box: Box) -> Page:
    """Put a glyph, new or old, in this box on the nearest line, which is lengthened if need be.
    Predictions and deleted boxes under it give way."""
    box = on_page(box, page)
    line = nearest_line(page, box.centre)
    if line is None:
        raise UncialError("There is no line there; draw the line first.")
    x = round(box.centre[0], 1)
    placed = _confirmed(glyph, box=box, anchor=(x, point_on(line, x)[1]))

    def stays(other: Glyph) -> bool:
        is_covered = box.left <= other.anchor[0] < box.right
        return other.id != glyph.id and (not is_covered or (other.is_fixed and other.is_letter))

    page = _rewritten(page, [glyph.id], lambda *_: [])
    glyphs = line.in_order([*filter(stays, line.glyphs), placed])
    return with_line(page, replace(line, path=reaching(line, box), glyphs=glyphs))


def reaching(line: Line, box: Box) -> tuple[Point, ...]:
    """The line's path, lengthened if the box lies beyond its end."""
    path = sorted(line.path)
    if box.left < path[0][0]:
        path.insert(0, (box.left - 0.3 * line.pitch, path[0][1]))
    if box.right > path[-1][0]:
        path.append((box.right + 0.3 * line.pitch, path[-1][1]))
    return tuple(path if line.path[0] < line.path[-1] else path[::-1])


def with_line(page: Page, line: Line) -> Page:
    """The page with this line in place of the one that has its id."""
    return page.with_lines(lambda other: line if other.id == line.id else other)


def unlabelled(box: Box) -> Glyph:
    return Glyph(box, box.centre, UNLABELLED)


def split(page: Page, glyph_id: int) -> Page:
    """Two unlabelled halves, the first of which keeps the id and what was recorded on it."""

    def halves(line: Line, glyph: Glyph) -> list[Glyph]:
        middle = round(glyph.box.centre[0])
        boxes = [on_page(glyph.box._replace(**{side: middle}), page) for side in ("right", "left")]
        if line.path[0] > line.path[-1]:
            boxes.reverse()
        return [
            _confirmed(
                g, box=box, anchor=point_on(line, box.centre[0]), label=UNLABELLED, alternatives=()
            )
            for g, box in zip((glyph, unlabelled(boxes[1])), boxes, strict=True)
        ]

    return _rewritten(page, [glyph_id], halves)


def merge(page: Page, ids: Collection[int]) -> Page:
    """One unlabelled box round letters of one line. It has the first's id, and all their notes."""
    parts = [(line, glyph) for line in page.lines for glyph in line.glyphs if glyph.id in ids]
    if len(parts) < 2 or len({line.id for line, _ in parts}) > 1:
        raise UncialError("Select two or more letters of one line to merge them.")
    glyphs = [glyph for _, glyph in parts]
    edges = np.array([glyph.box for glyph in glyphs])
    box = Box(*edges.min(axis=0)[:2].tolist(), *edges.max(axis=0)[2:].tolist())
    merged = _confirmed(
        glyphs[0],
        box=box,
        anchor=point_on(parts[0][0], box.centre[0]),
        label=UNLABELLED,
        alternatives=(),
        marks=frozenset().union(*(glyph.marks for glyph in glyphs)),
        corrections=tuple(c for glyph in glyphs for c in glyph.corrections),
        note=" ".join(glyph.note for glyph in glyphs if glyph.note),
        verse=next((glyph.verse for glyph in glyphs if glyph.verse), ""),
    )
    return _rewritten(page, ids, lambda _, glyph: [merged] if glyph.id == merged.id else [])

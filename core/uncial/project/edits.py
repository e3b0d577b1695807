"""What a scholar can do to a page's letters. Each function returns the page as it would then be;
a letter whose label or box has been touched counts as confirmed, but not one that was only marked.
An unread place is no letter, so what is done to many letters at once passes it by."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from uncial.document.alphabet import BEAR_A_DIAERESIS
from uncial.document.checks import as_deleted, with_checks_handed_on, with_word_start
from uncial.document.corrections import as_checked
from uncial.document.gaps import extent_in, extent_of
from uncial.document.openings import LINE_MARKS, with_opening_of
from uncial.document.page import (
    ABSENT_MARKS,
    SCRIBAL_MARKS,
    UNLABELLED,
    WORD_KINDS,
    WORD_MARKS,
    Box,
    Glyph,
    Line,
    Mark,
    Origin,
    Page,
    Point,
    new_id,
)
from uncial.document.text import form_after
from uncial.errors import UncialError

SMALLEST_SIDE = 2
# In pitches: less than this is not left of a gap.
NARROWEST_REST = 0.3
# These say how the letter itself is to be read, so they fix its label.
OF_THE_READING = ABSENT_MARKS | {Mark.UNCERTAIN}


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
    label = changes.get("label", glyph.label)
    changes = {"corrections": as_checked(glyph.corrections, origin), **changes}
    # A supplement that is changed is no longer the edition's.
    glyph = glyph if label == glyph.label else replace(glyph, source="")
    if label != glyph.label and Mark.LOST in glyph.marks:
        # Only traces can be left in a lacuna, and those must not teach.
        marks = glyph.marks - {Mark.GAP, Mark.LOST} | {Mark.UNCERTAIN}
        glyph = replace(glyph, marks=marks, extent=0)
    elif label != glyph.label and not glyph.is_fixed:
        # The model's dot was under its own letter.
        glyph = replace(glyph, marks=glyph.marks - {Mark.UNCERTAIN})
    changed = replace(
        glyph, origin=origin, confidence=1.0, form=form_after(glyph, label), **changes
    )
    if (
        label != glyph.label
        and label not in BEAR_A_DIAERESIS
        and Mark.DIAERESIS in changed.mark_doubts
    ):
        chances = tuple(x for x in changed.chances if x.mark != Mark.DIAERESIS)
        return replace(changed, marks=changed.marks - {Mark.DIAERESIS}, chances=chances)
    return changed


def _checked(glyph: Glyph, settled: Collection[Mark], **changes: Any) -> Glyph:
    """With no more doubt about these marks."""
    chances = tuple(x for x in glyph.chances if x.mark not in settled)
    checked = glyph.checked | (frozenset(settled) - OF_THE_READING)
    former = (*glyph.former_chances, *(x for x in glyph.chances if x.mark in settled))
    return replace(glyph, chances=chances, checked=checked, former_chances=former, **changes)


def _predicted(glyph: Glyph) -> Glyph:
    confidence = 0 if glyph.is_illegible else glyph.confidence
    return replace(
        glyph,
        origin=Origin.PREDICTED,
        confidence=confidence,
        extent=0,
        checked=frozenset(),
        former_chances=(),
    )


def confirm(page: Page, ids: Collection[int], **changes: Any) -> Page:
    """Confirm the glyphs of a `page` that have these `ids`.

    `changes` are new values for their fields, such as `label` or `note`. A gap that takes room is
    given no label: its letters are filled in one by one.
    """

    def confirmed(_: Line, glyph: Glyph) -> list[Glyph]:
        is_passed = glyph.is_illegible if "label" in changes else glyph.is_unread
        return [glyph if is_passed else _confirmed(glyph, **changes)]

    return _rewritten(page, ids, confirmed)


def accept_line(page: Page, line: Line, starts: Collection[int] | None = None) -> Page:
    """Confirm the letters and marks of a `line` of the `page`.

    Unless some of it is unread, no later reading adds to it. `starts` are the ids of the letters at
    which words were shown to start, or None if no words were shown.
    """
    is_whole = line.is_whole or (bool(line.letters) and not any(g.is_unread for g in line.glyphs))
    line = replace(line, is_whole=is_whole)
    breaks: dict[int, bool] = {}
    if starts is not None:
        # An unread place may yet become letters, so its line stays open to proposals.
        line = replace(line, is_divided=line.is_divided or is_whole)
        breaks = _breaks_to_say(line, starts)
    return _accepted(with_line(page, line), [glyph.id for glyph in line.letters], breaks)


def accept_as_seen(page: Page, line: Line, starts: Collection[int] | None = None) -> Page:
    """As `accept_line`, but the `line`'s unread places become illegible ones, so that no later
    reading changes any of it."""
    glyphs = (_as_illegible(line, glyph) for glyph in line.glyphs)
    return accept_line(page, replace(line, glyphs=tuple(glyphs)), starts)


def _as_illegible(line: Line, glyph: Glyph) -> Glyph:
    return _confirmed(glyph, extent=extent_of(glyph, line)) if glyph.is_unread else glyph


def _breaks_to_say(line: Line, starts: Collection[int]) -> dict[int, bool]:
    """On a divided line, only its first letter need say that no word starts there."""
    first = next((glyph.id for glyph in line.letters if glyph.label.isalpha()), None)
    return {
        glyph.id: glyph.id in starts
        for glyph in line.letters
        if not glyph.marks & WORD_MARKS
        and (glyph.id in starts or glyph.id == first or not line.is_divided)
    }


def _accepted(page: Page, ids: Collection[int], breaks: Mapping[int, bool]) -> Page:
    return accept_marks(confirm(set_word_starts(page, breaks), ids), ids)


def accept_gaps(page: Page, ids: Collection[int]) -> Page:
    """Record that the `page`'s unread places with these `ids` cannot be read."""
    return _rewritten(page, ids, lambda line, glyph: [_as_illegible(line, glyph)])


def reject(page: Page, ids: Collection[int], hands_on: bool = True) -> Page:
    """Delete the `page`'s boxes with these `ids`.

    Their places are remembered as holding no letter, unless they never had ink. With `hands_on`, a
    word that was said to start at one of them starts at the next letter, which also takes the marks
    of the line's start.
    """
    gone, heirs = set(ids), set[int]()
    for line in (x for x in page.lines if hands_on and any(glyph.id in gone for glyph in x.glyphs)):
        starts = False
        for glyph in line.letters:
            if glyph.id in gone:
                starts |= Mark.WORD_START in glyph.marks
            elif starts and glyph.label.isalpha():
                heirs.add(glyph.id)
                starts = False

    def rejected(_: Line, glyph: Glyph) -> list[Glyph]:
        if glyph.id in heirs:
            return [with_word_start(glyph, True)]
        # Reading would find a broken edge again.
        is_kept = glyph.note or glyph.verse or glyph.corrections or Mark.LOST in glyph.marks
        if is_inkless(glyph) and not is_kept:
            return []
        return [
            as_deleted(glyph)
            if glyph.is_placed
            else replace(as_deleted(glyph), origin=glyph.origin)
        ]

    before, page = {x.id: x for x in page.lines}, _rewritten(page, gone | heirs, rejected)
    kinds = LINE_MARKS | {Mark.JOINED}
    return page.with_lines(lambda x: with_opening_of(before[x.id], x, kinds)) if hands_on else page


def is_inkless(glyph: Glyph) -> bool:
    """Tell whether an editor put this `glyph` in, beside a letter and on no ink of its own."""
    is_restored = bool(glyph.source)
    return bool(glyph.marks & ABSENT_MARKS) and (glyph.box.width <= SMALLEST_SIDE or is_restored)


def release(page: Page, ids: Collection[int]) -> Page:
    """Let the model read the `page`'s glyphs with these `ids` again, but for those with a note, a
    correction or another record that a reading would lose."""

    def released(line: Line, glyph: Glyph) -> list[Glyph]:
        if not glyph.is_letter:
            return [glyph] if glyph.corrections else []
        is_marked = glyph.marks - set(SCRIBAL_MARKS) - WORD_MARKS
        if glyph.is_illegible:
            is_marked -= {Mark.GAP}
        has_record = glyph.note or glyph.hand or glyph.corrections or glyph.verse or is_marked
        return [glyph if has_record else _predicted(glyph)]

    def opened(line: Line) -> Line:
        if not any(glyph.id in ids for glyph in line.glyphs):
            return line
        # The other letters must now say for themselves that no word starts there.
        inner = [x for x in line.letters if x.label.isalpha()][1:] if line.is_divided else []
        joined = {x.id for x in inner if x.is_fixed and not (x.id in ids or x.marks & WORD_MARKS)}
        glyphs = (
            replace(x, marks=x.marks | {Mark.JOINED}) if x.id in joined else x for x in line.glyphs
        )
        return replace(line, glyphs=tuple(glyphs), is_whole=False, is_divided=False)

    return _rewritten(page.with_lines(opened), ids, released)


def toggle_mark(page: Page, ids: Collection[int], mark: Mark) -> Page:
    """Put a `mark` on the `page`'s glyphs with these `ids`, or take it off if all have it."""
    chosen = [glyph for glyph in page.glyphs() if glyph.id in ids and not glyph.is_unread]
    remove = all(mark in glyph.marks for glyph in chosen)

    def toggled(_: Line, glyph: Glyph) -> list[Glyph]:
        if mark == Mark.GAP and remove and glyph.is_illegible:
            return [_predicted(glyph)]
        return [_with_mark(glyph, mark, not remove)]

    return _rewritten(page, [glyph.id for glyph in chosen], toggled)


def _with_mark(glyph: Glyph, mark: Mark, is_there: bool) -> Glyph:
    marks = glyph.marks - (WORD_KINDS if is_there and mark in WORD_KINDS else {mark})
    if is_inkless(glyph) and not (is_there or marks & ABSENT_MARKS):
        raise UncialError("That has no ink. If you can read it, delete it and type it again.")
    marked = _checked(glyph, [mark], marks=marks | {mark} if is_there else marks)
    return _confirmed(marked) if mark in OF_THE_READING else marked


def set_mark(page: Page, ids: Collection[int], mark: Mark, is_there: bool) -> Page:
    """Record whether a `mark` `is_there` on the `page`'s letters with these `ids`."""
    return _rewritten(page, ids, lambda _, g: [g if g.is_unread else _with_mark(g, mark, is_there)])


def accept_marks(page: Page, ids: Collection[int]) -> Page:
    """Record that the marks of the `page`'s letters with these `ids` are right as they were
    read."""
    return _rewritten(page, ids, lambda _, g: [_checked(g, g.mark_doubts) if g.chances else g])


def accept_letters(page: Page, shown: Sequence[Glyph]) -> Page:
    """Confirm letters of a `page` as they were `shown`, with their marks and word breaks."""
    doubted = (glyph for glyph in shown if Mark.WORD_START in glyph.doubtful_marks)
    breaks = {glyph.id: Mark.WORD_START in glyph.marks for glyph in doubted}
    return _accepted(page, [glyph.id for glyph in shown], breaks)


def set_word_start(page: Page, ids: Collection[int], starts: bool) -> Page:
    """Record that a word `starts`, or else runs on, at the `page`'s letters with these `ids`."""
    return set_word_starts(page, dict.fromkeys(ids, starts))


def set_word_starts(page: Page, starts: Mapping[int, bool]) -> Page:
    """Record for letters of a `page`, by their ids, whether a word `starts` there."""
    return _rewritten(
        page, starts, lambda _, g: [g if g.is_unread else with_word_start(g, starts[g.id])]
    )


def on_page(box: Box, page: Page) -> Box:
    """Put a `box`'s corners in order and clip it to the `page`. Raise UncialError if it is
    empty."""
    left, right = sorted(min(max(x, 0), page.width) for x in (box.left, box.right))
    top, bottom = sorted(min(max(y, 0), page.height) for y in (box.top, box.bottom))
    if min(right - left, bottom - top) < SMALLEST_SIDE:
        raise UncialError("That box has no area on the page.")
    return Box(left, top, right, bottom)


def point_on(line: Line, x: float) -> Point:
    """Return the point of a `line`'s path at the page's `x`, or the path's nearer end."""
    xs, ys = np.array(sorted(line.path)).T
    x = float(np.clip(x, xs[0], xs[-1]))
    return round(x, 1), round(float(np.interp(x, xs, ys)), 1)


def nearest_line(page: Page, point: Point) -> Line | None:
    """Return the line of a `page` that a `point` lies on or just beyond; None if there is none."""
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
    """Put a `glyph`, new or old, in this `box` on the `page`'s nearest line, and confirm it.

    The line is lengthened if need be. Predictions and deleted boxes under the box give way, and a
    gap gives up that much of its room.
    """
    box = on_page(box, page)
    line = nearest_line(page, box.centre)
    if line is None:
        raise UncialError("There is no line there; draw the line first.")
    x = round(box.centre[0], 1)
    placed = _confirmed(glyph, box=box, anchor=(x, point_on(line, x)[1]))
    if glyph.is_illegible:
        placed = replace(placed, extent=extent_in(box, line))

    def left_of(other: Glyph) -> list[Glyph]:
        if other.is_illegible and other.box.left < box.right and box.left < other.box.right:
            return _beside(other, box, line)
        is_covered = box.left <= other.anchor[0] < box.right
        return [other] if not is_covered or (other.is_fixed and other.is_letter) else []

    page = _rewritten(page, [glyph.id], lambda *_: [])
    others = [other for other in line.glyphs if other.id != glyph.id]
    gone = [other for other in others if not left_of(other)]
    parts = tuple(x for own in (placed, *gone) for x in own.corrections)
    heir = with_checks_handed_on(gone, [replace(placed, corrections=parts)])
    glyphs = line.in_order([*(left for other in others for left in left_of(other)), *heir])
    return with_line(page, replace(line, path=reaching(line, box), glyphs=glyphs))


def narrowed(gap: Glyph, line: Line, left: int, right: int) -> Glyph:
    """Cut a `gap` of a `line` down to the page's columns from `left` to `right`."""
    box = gap.box._replace(left=left, right=right)
    x, extent = box.centre[0], extent_in(box, line) if gap.is_fixed else 0
    return replace(gap, box=box, anchor=(x, point_on(line, x)[1]), extent=extent)


def _beside(gap: Glyph, box: Box, line: Line) -> list[Glyph]:
    """What is left of a gap on either side of the box. One with a record is never lost."""
    sides = (gap.box.left, box.left), (box.right, gap.box.right)
    parts = [narrowed(gap, line, a, b) for a, b in sides if b - a >= NARROWEST_REST * line.pitch]
    if not parts:
        return [gap] if gap.note or gap.corrections or gap.verse else []
    return parts[:1] + [
        replace(part, id=new_id(), note="", corrections=(), verse="") for part in parts[1:]
    ]


def reaching(line: Line, box: Box) -> tuple[Point, ...]:
    """Return a `line`'s path, lengthened if the `box` lies beyond either end."""
    path = sorted(line.path)
    if box.left < path[0][0]:
        path.insert(0, (box.left - 0.3 * line.pitch, path[0][1]))
    if box.right > path[-1][0]:
        path.append((box.right + 0.3 * line.pitch, path[-1][1]))
    return tuple(path if line.path[0] < line.path[-1] else path[::-1])


def with_line(page: Page, line: Line) -> Page:
    """Put a `line` in place of the one on the `page` that has its id."""
    return page.with_lines(lambda other: line if other.id == line.id else other)


def unlabelled(box: Box) -> Glyph:
    return Glyph(box, box.centre, UNLABELLED)


def split(page: Page, glyph_id: int) -> Page:
    """Split the `page`'s glyph with this `glyph_id` into two unlabelled halves.

    The first keeps the id and what was recorded on it.
    """

    def halves(line: Line, glyph: Glyph) -> list[Glyph]:
        if glyph.is_illegible:
            raise UncialError("A gap is not split: type its letters, or draw a box in it.")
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
    """Merge the `page`'s glyphs with these `ids`, all of one line, into one unlabelled box.

    It has the first's id, and all their notes. With an illegible place among them, it is one too.
    """
    parts = [(line, glyph) for line in page.lines for glyph in line.glyphs if glyph.id in ids]
    if len(parts) < 2 or len({line.id for line, _ in parts}) > 1:
        raise UncialError("Select two or more letters of one line to merge them.")
    glyphs = [glyph for _, glyph in parts]
    edges = np.array([glyph.box for glyph in glyphs])
    box = Box(*edges.min(axis=0)[:2].tolist(), *edges.max(axis=0)[2:].tolist())
    marks = frozenset[Mark]().union(*(glyph.marks for glyph in glyphs))
    # A mark that was only the model's is no surer for being merged.
    said = {mark for glyph in glyphs for mark in glyph.marks if mark not in glyph.mark_doubts}
    chances = {x.mark: x for x in sorted(x for glyph in glyphs for x in glyph.chances)}
    merged = _confirmed(
        glyphs[0],
        box=box,
        anchor=point_on(parts[0][0], box.centre[0]),
        label=UNLABELLED,
        alternatives=(),
        marks=marks - {Mark.JOINED} if Mark.WORD_START in marks else marks,
        chances=tuple(x for x in chances.values() if x.mark not in said),
        corrections=tuple(c for glyph in glyphs for c in glyph.corrections),
        note=" ".join(glyph.note for glyph in glyphs if glyph.note),
        verse=next((glyph.verse for glyph in glyphs if glyph.verse), ""),
        extent=extent_in(box, parts[0][0]) if any(glyph.is_illegible for glyph in glyphs) else 0,
    )
    return _rewritten(page, ids, lambda _, glyph: [merged] if glyph.id == merged.id else [])

"""Putting a new version in a page's place without losing what was checked on the old one."""

import math
from collections.abc import Callable
from dataclasses import replace

from rapidfuzz.distance import Levenshtein

from uncial.alignment.laying import with_confirmed_of
from uncial.document.page import WORD_MARKS, Glyph, Line, Origin, Page

# In pitches: how far apart two versions may put the centre of one letter.
SAME_PLACE = 0.3
# The share of their letters that two versions of one page have in common.
SAME_TEXT = 0.6


def is_same_text(page: Page, other: Page) -> bool:
    texts = [[glyph.label for glyph in _letters(x)] for x in (page, other)]
    return not all(texts) or Levenshtein.normalized_similarity(*texts) >= SAME_TEXT


def with_later_edits(base: Page, now: Page, new: Page) -> Page | None:
    """`new` was made from `base`, which has since become `now`. Letters that were confirmed in the
    meantime take their places in it. None if the lines themselves were changed."""
    if _layout(now) != _layout(base):
        return None
    before, current = ({line.id: line for line in x.lines} for x in (base, now))
    edited = {key for key, line in current.items() if _work_on(line) != _work_on(before[key])}
    if edited and (new.framing != now.framing or edited - {x.id for x in new.lines}):
        return None

    def merged(line: Line) -> Line:
        is_edited = line.id in edited
        return line_with_later_edits(before[line.id], current[line.id], line) if is_edited else line

    details = {x: getattr(now, x) for x in ("citation", "pixels_per_mm")}
    changed = {name: value for name, value in details.items() if value != getattr(base, name)}
    return replace(new.with_lines(merged), **changed)


def line_with_later_edits(base: Line, now: Line, new: Line) -> Line:
    """The same for one line."""
    if new == base:
        return now
    laid = [g for g in new.glyphs if g.origin != Origin.CONFIRMED or g not in base.glyphs]
    section = new.section if now.section == base.section else now.section
    return replace(new, glyphs=with_confirmed_of(now, laid), section=section)


def with_checks_of(old: Page, new: Page, is_precious: Callable[[Glyph], bool]) -> Page | None:
    """`new`, with all that is recorded on the precious glyphs of `old`; or None, if the two differ
    about one of those."""
    precious = [glyph for glyph in old.glyphs() if is_precious(glyph)]
    find = _by_text(old, new, is_precious) if old.is_text_only else _by_place(old, new)
    if precious and find is None:
        return None
    merged: dict[int, Glyph] = {}
    for glyph in precious:
        other = find(glyph) if find else None
        if other is None and not glyph.is_letter:
            continue
        if other is None or other.id in merged or not (both := _both(glyph, other)):
            return None
        merged[other.id] = both
    new = new.with_lines(lambda x: replace(x, glyphs=tuple(merged.get(g.id, g) for g in x.glyphs)))
    return replace(
        new,
        citation=new.citation or old.citation,
        pixels_per_mm=new.pixels_per_mm or old.pixels_per_mm,
    )


Finder = Callable[[Glyph], Glyph | None]


def _by_text(old: Page, new: Page, is_precious: Callable[[Glyph], bool]) -> Finder | None:
    """None if the new text has letters that the old one may lack on purpose."""
    own, theirs = _letters(old), _letters(new)
    steps = Levenshtein.opcodes([g.label for g in own], [g.label for g in theirs])
    has_rejected = any(not glyph.is_letter for glyph in old.glyphs())
    for step in (x for x in steps if x.tag == "insert"):
        around = own[max(step.src_start - 1, 0) : step.src_start + 1]
        if has_rejected or (around and all(map(is_precious, around))):
            return None
    runs = steps.as_matching_blocks()
    pairs = {own[x.a + at].id: theirs[x.b + at] for x in runs for at in range(x.size)}
    return lambda glyph: pairs.get(glyph.id)


def _by_place(old: Page, new: Page) -> Finder | None:
    if (old.width, old.height, old.orientation[:2]) != (new.width, new.height, new.orientation[:2]):
        return None
    by_id, rows = {g.id: g for g in new.glyphs()}, dict[int, list[Glyph]]()
    for glyph in by_id.values():
        rows.setdefault(int(glyph.anchor[0] // old.pitch), []).append(glyph)

    def find(glyph: Glyph) -> Glyph | None:
        at = int(glyph.anchor[0] // old.pitch)
        near = [
            (other.label != glyph.label, apart, other.id)
            for other in (x for step in (-1, 0, 1) for x in rows.get(at + step, ()))
            if (apart := math.dist(other.anchor, glyph.anchor)) < SAME_PLACE * old.pitch
        ]
        return by_id.get(glyph.id) or (by_id[min(near)[2]] if near else None)

    return find


def _both(old: Glyph, new: Glyph) -> Glyph | None:
    """One glyph that says what both do. To a letter that the scholar may have edited, only a verse,
    a word break and a spelling may be added."""
    own, theirs, is_confirmed = _records(old), _records(new), old.origin == Origin.CONFIRMED
    if old.label != new.label or (old.verse and new.verse and old.verse != new.verse):
        return None
    if not (theirs <= own or (own <= theirs and old.origin == Origin.ALIGNED)):
        return None
    kept = old if theirs <= own else new
    return replace(
        kept,
        box=(old if is_confirmed and old.is_placed and new.is_placed else new).box,
        anchor=new.anchor,
        origin=old.origin if is_confirmed or not new.is_fixed else new.origin,
        marks=kept.marks | (old.marks & WORD_MARKS or new.marks & WORD_MARKS),
        verse=old.verse or new.verse,
        form=new.form or old.form,
        id=old.id,
    )


def _records(glyph: Glyph) -> set[object]:
    fields = ("hand", glyph.hand), ("note", glyph.note), ("extent", glyph.extent)
    return {*(glyph.marks - WORD_MARKS), *glyph.corrections, *(x for x in fields if x[1])}


def _letters(page: Page) -> list[Glyph]:
    return [glyph for glyph in page.glyphs() if glyph.is_letter]


def _layout(page: Page) -> object:
    return page.framing, [(x.kind, [(y.id, y.path) for y in x.lines]) for x in page.regions]


def _work_on(line: Line) -> object:
    return line.section, [glyph for glyph in line.glyphs if glyph.is_fixed]

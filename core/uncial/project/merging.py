"""Putting a new version in a page's place without losing what was checked on the old one."""

import math
from collections.abc import Callable, Collection
from dataclasses import replace

from rapidfuzz.distance import Levenshtein

from uncial.alignment.laying import with_confirmed_of
from uncial.document.account import counted
from uncial.document.corrections import readings_of
from uncial.document.page import WORD_MARKS, Box, Glyph, Line, Origin, Page, Point, RegionKind
from uncial.project.edits import point_on
from uncial.project.line_edits import arranged, with_lines_added

# In pitches: how far apart two versions may put the centre of one letter.
SAME_PLACE = 0.3
# Likewise the middle of one line.
SAME_LINE = 0.5
# The share of their letters that two versions of one page have in common.
SAME_TEXT = 0.6

Finder = Callable[[Glyph], Glyph | None]


def is_same_text(page: Page, other: Page, may_have_grown: bool = False) -> bool:
    """Tell whether the `other` page has mostly the letters of this `page`, or either has none.

    If it `may_have_grown`, the other may go on before or after the page's text.
    """
    own, theirs = ([glyph.label for glyph in _letters(x)] for x in (page, other))
    parts = [theirs, theirs[: len(own)], theirs[-len(own) :]] if may_have_grown else [theirs]
    shares = (Levenshtein.normalized_similarity(own, part) for part in parts)
    return not (own and theirs) or any(share >= SAME_TEXT for share in shares)


def with_later_edits(base: Page, now: Page, new: Page) -> Page | None:
    """Merge a job's result, `new`, made from the page `base`, with the page as it is `now`.

    Letters that were confirmed in the meantime take their places in it. The result is None if the
    lines themselves were changed.
    """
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
    """Merge a `new` line, made from `base`, with what has been confirmed on it by `now`."""
    if new == base:
        return now
    laid = [g for g in new.glyphs if g.origin != Origin.CONFIRMED or g not in base.glyphs]
    section = new.section if now.section == base.section else now.section
    return replace(
        new,
        glyphs=with_confirmed_of(now, laid),
        section=section,
        is_whole=new.is_whole if now.is_whole == base.is_whole else now.is_whole,
        is_divided=new.is_divided if now.is_divided == base.is_divided else now.is_divided,
    )


def with_checks_of(
    old: Page, new: Page, is_precious: Callable[[Glyph], bool], are_edited: bool = False
) -> Page | None:
    """Copy to the `new` page all that is recorded on each glyph of `old` that `is_precious`.

    The result is None if the two differ about one of those. If they `are_edited`, even aligned ones
    may lack a mark on purpose.
    """
    precious = [glyph for glyph in old.glyphs() if is_precious(glyph)]
    find = _by_text(old, new, is_precious) if old.is_text_only else _by_place(old, new)
    if precious and find is None:
        return None
    merged: dict[int, Glyph] = {}
    for glyph in precious:
        other = find(glyph) if find else None
        if other is None and not glyph.is_letter:
            continue
        if other is None or other.id in merged or not (both := _both(glyph, other, are_edited)):
            return None
        merged[other.id] = both
    return new.with_lines(lambda x: replace(x, glyphs=tuple(merged.get(g.id, g) for g in x.glyphs)))


def with_details_of(
    old: Page, new: Page, spare: Collection[int] = ()
) -> tuple[Page, list[str]] | None:
    """Copy to the `new` page what `old` records beside its letters, such as its citation.

    The lines that only the old page has come too, but for those whose ids are `spare`.

    Returns:
        The page, and notes for the scholar; or None, if some of it has no place.
    """
    pairs, is_alike = line_counterparts(old, new), _has_same_frame(old, new)
    lines, notes = {line.id: line for line in new.lines}, list[str]()
    lacking = {x.id for x in old.lines if is_alike and not (x.id in pairs or x.id in spare)}
    numbered = [pairs.get(x.id) for x in old.lines if x.section and x.id not in lacking]
    if None in numbered or len(set(numbered)) < len(numbered):
        return None
    if old.crop:
        added = (line for line in new.lines if line.id not in pairs.values())
        if not is_alike or not all(_is_in(old.crop, _along(line, 0.5)) for line in added):
            return None

    def kept(what: str, own: object, theirs: object) -> None:
        if own and theirs and own != theirs:
            notes.append(f"it keeps its {what} {own}, where the import has {theirs}")

    for line in (x for x in old.lines if x.id in pairs):
        kept("section number", line.section, lines[pairs[line.id]].section)
        lines[pairs[line.id]] = _line_with_details_of(line, lines[pairs[line.id]])
    is_resized = {old.width, old.height} != {new.width, new.height}
    scale = None if is_resized and new.pixels_per_mm else old.pixels_per_mm
    kept("citation", old.citation, new.citation)
    kept("scale", *(x and f"{x:.4g} pixels/mm" for x in (scale, new.pixels_per_mm)))
    if lacking:
        notes.append(f"it keeps {counted(len(lacking), 'line')} that the import lacks")
    return replace(
        _with_lines_of(old, new.with_lines(lambda line: lines[line.id]), lacking),
        citation=old.citation or new.citation,
        pixels_per_mm=scale or new.pixels_per_mm,
        crop=old.crop or new.crop,
        is_palimpsest=old.is_palimpsest or new.is_palimpsest,
        is_read_anyway=old.is_read_anyway,
        passages=old.passages or new.passages,
        rejected=old.rejected,
        absent=new.absent or old.absent,
    ), notes


def _line_with_details_of(old: Line, new: Line) -> Line:
    """That a line is whole or divided holds only of the same letters and the same words."""
    labels = [[glyph.label for glyph in x.letters] for x in (old, new)]
    words = [[glyph.marks & WORD_MARKS for glyph in x.letters] for x in (old, new)]
    is_same, is_fixed = labels[0] == labels[1], all(glyph.is_fixed for glyph in new.letters)
    return replace(
        new,
        section=old.section or new.section,
        is_whole=new.is_whole or (old.is_whole and is_same and is_fixed),
        is_divided=new.is_divided or (old.is_divided and is_same and words[0] == words[1]),
    )


def _with_lines_of(old: Page, new: Page, ids: set[int]) -> Page:
    taken = {glyph.id for glyph in new.glyphs()} if ids else set()
    for region in old.regions:
        lines = tuple(
            replace(line, glyphs=tuple(g for g in line.glyphs if g.id not in taken))
            for line in region.lines
            if line.id in ids
        )
        if lines and region.kind == RegionKind.COLUMN:
            new = with_lines_added(new, lines, lines[0].path[0] > lines[0].path[-1])
        elif lines:
            new = arranged(new, [*new.regions, replace(region, lines=lines)])
    return new


def glyph_counterparts(old: Page, new: Page) -> Finder:
    """Make a function that finds what stands on the `new` page in the place of an `old` glyph."""
    if old.is_text_only or new.is_text_only:
        return _paired(_letters(old), _letters(new))
    return _by_place(old, new) or (lambda _: None)


def line_counterparts(old: Page, new: Page) -> dict[int, int]:
    """Map the id of each line of `old` to that of the same line on the `new` page, if it has
    one."""
    ids = {line.id for line in new.lines}
    pairs = {line.id: line.id for line in old.lines if line.id in ids}
    rest = [line for line in old.lines if line.id not in ids]
    if rest and (old.is_text_only or new.is_text_only):
        find = glyph_counterparts(old, new)
        homes = {glyph.id: line.id for line in new.lines for glyph in line.glyphs}
        found = ((x, next(filter(None, map(find, x.letters)), None)) for x in rest)
        return pairs | {line.id: homes[glyph.id] for line, glyph in found if glyph}
    if not _has_same_frame(old, new):
        return pairs
    reach, bands = SAME_LINE * old.pitch, []
    for line in new.lines:
        xs, ys = zip(*line.path, strict=True)
        bands.append((line, Box(min(xs), min(ys) - reach, max(xs), max(ys) + reach)))
    for line in rest:
        near = [
            (share, apart, other.id)
            for share, point in ((x, _along(line, x)) for x in (0.2, 0.5, 0.8))
            for other, band in bands
            if _is_in(band, point)
            and (apart := abs(point_on(other, point[0])[1] - point[1])) < reach
        ]
        if near:
            pairs[line.id] = min(near)[2]
    return pairs


def _along(line: Line, share: float) -> Point:
    return point_on(line, line.path[0][0] + share * (line.path[-1][0] - line.path[0][0]))


def _is_in(box: Box, point: Point) -> bool:
    return box.left <= point[0] <= box.right and box.top <= point[1] <= box.bottom


def _has_same_frame(old: Page, new: Page) -> bool:
    """Whether a place on the one is the same place on the other."""
    frames = {(x.width, x.height, x.orientation[:2]) for x in (old, new)}
    return len(frames) == 1 and not (old.is_text_only or new.is_text_only)


def _by_text(old: Page, new: Page, is_precious: Callable[[Glyph], bool]) -> Finder | None:
    """None if the new text has letters that the old one may lack on purpose."""
    own, theirs = _letters(old), _letters(new)
    steps = Levenshtein.opcodes([g.label for g in own], [g.label for g in theirs])
    has_rejected = any(not glyph.is_letter for glyph in old.glyphs())
    for step in (x for x in steps if x.tag == "insert"):
        around = own[max(step.src_start - 1, 0) : step.src_start + 1]
        if has_rejected or (around and all(map(is_precious, around))):
            return None
    return _paired(own, theirs)


def _paired(own: list[Glyph], theirs: list[Glyph]) -> Finder:
    labels = ([glyph.label for glyph in glyphs] for glyphs in (own, theirs))
    runs = Levenshtein.opcodes(*labels).as_matching_blocks()
    pairs = {own[x.a + at].id: theirs[x.b + at] for x in runs for at in range(x.size)}
    return lambda glyph: pairs.get(glyph.id)


def _by_place(old: Page, new: Page) -> Finder | None:
    if not _has_same_frame(old, new):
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


def _both(old: Glyph, new: Glyph, is_edited: bool) -> Glyph | None:
    """One glyph that says what both do. To a letter that the scholar may have edited, only a verse,
    a word break and a spelling may be added."""
    own, theirs, is_confirmed = _records(old), _records(new), old.origin == Origin.CONFIRMED
    if old.label != new.label or (old.verse and new.verse and old.verse != new.verse):
        return None
    is_open = old.origin == Origin.ALIGNED and not (is_edited or old.checked)
    if not (theirs <= own or (own <= theirs and is_open)):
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
    return {*(glyph.marks - WORD_MARKS), *readings_of(glyph), *(x for x in fields if x[1])}


def _letters(page: Page) -> list[Glyph]:
    return [glyph for glyph in page.glyphs() if glyph.is_letter]


def _layout(page: Page) -> object:
    return page.framing, [(x.kind, [(y.id, y.path) for y in x.lines]) for x in page.regions]


def _work_on(line: Line) -> object:
    return line.section, [glyph for glyph in line.glyphs if glyph.has_work]

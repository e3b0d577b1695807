"""Settling differences: the first version's page as it is once it takes the second's readings, or
keeps its own."""

from collections.abc import Sequence
from dataclasses import replace

from uncial.comparison.difference import Difference, Topic
from uncial.comparison.differences import RECORDS, Compared
from uncial.comparison.new_letters import with_letters, with_new_line
from uncial.comparison.pairing import Letter, Pair
from uncial.comparison.sides import said_start
from uncial.document.checks import with_word_start
from uncial.document.corrections import as_checked, with_changed
from uncial.document.openings import with_marks_of
from uncial.document.page import (
    STRUCK_MARKS,
    WORD_MARKS,
    Correction,
    FormerState,
    Glyph,
    Mark,
    Origin,
    Page,
)
from uncial.document.signatures import with_signatures
from uncial.document.text import form_after
from uncial.errors import UncialError
from uncial.project import edits
from uncial.project.line_edits import remove_line


def kept(compared: Compared, difference: Difference) -> Page:
    """The first's reading is then checked, so that no new reading of the page changes it."""
    page, span = compared.pairing.own, difference.span
    own = [x.glyph for x in compared.letters(span, 0)]
    ids = [glyph.id for glyph in own]
    if difference.topic == Topic.GLYPHS:
        return edits.confirm(page, ids)
    if difference.topic == Topic.MARK:
        mark = Mark(difference.what)
        return edits.set_mark(page, ids, mark, mark in own[0].marks)
    if difference.topic == Topic.WORD:
        return edits.set_word_start(page, ids, bool(compared.starts(span.start, 0)))
    return page


def can_be_taken(compared: Compared, difference: Difference) -> bool:
    """A correction cannot, while it lies on letters that the first version lacks."""
    pairs = compared.pairs[difference.span.start : difference.span.stop]
    lacking = (x.other.glyph for x in pairs if x.other and not x.own)
    return difference.topic != Topic.CORRECTION or not any(x.corrections for x in lacking)


def taken(compared: Compared, differences: Sequence[Difference], is_checked: bool) -> Page:
    """Return the first version of the `compared` page with the second's readings at these
    `differences`.

    If they are `is_checked`, the scholar vouches for them; otherwise each is as far checked as it
    was. Differences of glyphs must not be taken together with others.
    """
    page = compared.pairing.own
    for difference in differences:
        if not can_be_taken(compared, difference):
            raise UncialError("That correction lies on letters that you lack: take those first.")
        pairs = compared.pairs[difference.span.start : difference.span.stop]
        if difference.topic == Topic.GLYPHS:
            page = _with_glyphs(page, compared, difference, is_checked)
        elif difference.topic == Topic.CORRECTION:
            page = _with_corrections(page, pairs, compared.pairing.by_place)
        else:
            page = _with_details(page, compared, difference)
    return page


def _with_details(page: Page, compared: Compared, difference: Difference) -> Page:
    both = (compared.letters(difference.span, side) for side in (0, 1))
    theirs = {own.glyph.id: other.glyph for own, other in zip(*both, strict=True)}

    def changed(glyph: Glyph) -> Glyph:
        other = theirs[glyph.id]
        if difference.topic == Topic.RECORD:
            return replace(glyph, **{difference.what: getattr(other, difference.what)})
        if difference.topic == Topic.FORM:
            origin = glyph.origin if glyph.is_fixed else Origin.ALIGNED
            return replace(glyph, form=form_after(other, glyph.label), origin=origin)
        if difference.topic == Topic.WORD:
            glyph = with_word_start(glyph, bool(compared.starts(difference.span.start, 1)))
        else:
            glyph = with_mark_of(other, glyph, Mark(difference.what))
        return with_signatures(glyph, other.signatures)

    return with_changed(page, changed, theirs)


def with_mark_of(other: Glyph, glyph: Glyph, mark: Mark) -> Glyph:
    """Return `glyph` with or without `mark`, as `other` has it. It counts as checked, so that it
    outlasts the next reading."""
    source = other.source if mark == Mark.SUPPLIED else glyph.source
    glyph = replace(with_marks_of(other, glyph, {mark}), source=source)
    chances = tuple(x for x in glyph.chances if x.mark != mark)
    if mark not in edits.OF_THE_READING:
        return replace(glyph, checked=glyph.checked | {mark}, chances=chances)
    # Such a mark is kept only by a letter that is fixed.
    return glyph if glyph.is_fixed else replace(glyph, origin=Origin.ALIGNED, confidence=1.0)


def _with_glyphs(page: Page, compared: Compared, difference: Difference, is_checked: bool) -> Page:
    span = difference.span
    pairs, own = compared.pairs[span.start : span.stop], compared.letters(span, 0)
    new = [
        _relabelled(x.own, x.other, is_checked, len(pairs) == 1)
        if x.own
        else _adopted(x.other, is_checked)
        for x in pairs
        if x.other
    ]
    gone = [x.own.glyph for x in pairs if x.own and not x.other]
    has_gap = any(Mark.GAP in x.marks for x in (*new, *(y.glyph for y in own)))
    if compared.is_new_line(pairs[0]):
        page = with_new_line(page, compared.pairing, span, new)
    elif compared.is_line_lacking(span):
        page = remove_line(page, pairs[0].home.id)
    elif len(own) == len(new) == len(pairs) and not has_gap:
        labelled = {glyph.id: glyph for glyph in new}
        page = with_changed(page, lambda x: labelled[x.id].at(x.box, x.anchor), labelled)
    elif new:
        # Only a box with a record on it is kept, as the others lie under the new letters.
        recorded = {x.id for x in gone if x.note or x.verse or x.corrections}
        page = edits.reject(page, recorded, hands_on=False)
        page = with_changed(page, lambda _: None, {x.glyph.id for x in own} - recorded)
        page = with_letters(page, compared.pairing, span, new)
    else:
        page = edits.reject(page, [x.id for x in gone], hands_on=False)
    return _with_opening(page, compared, difference) if difference.handed_on else page


def _with_opening(page: Page, compared: Compared, difference: Difference) -> Page:
    at = difference.span.stop
    own, other = (compared.letters(range(at, at + 1), side)[0].glyph for side in (0, 1))

    def opened(glyph: Glyph) -> Glyph:
        for mark in difference.handed_on - WORD_MARKS:
            glyph = with_mark_of(other, glyph, mark)
        if Mark.WORD_START in difference.handed_on:
            glyph = with_word_start(glyph, bool(compared.starts(at, 1)))
        return glyph

    return with_changed(page, opened, [own.id])


def _adopted(letter: Letter, is_checked: bool) -> Glyph:
    """Its corrections are a difference of their own. Only a fixed letter outlasts a reading."""
    glyph = letter.glyph
    if is_checked:
        glyph = replace(glyph, origin=Origin.CONFIRMED, confidence=1.0)
    elif not glyph.is_placed:
        glyph = replace(glyph, origin=Origin.ALIGNED)
    elif former := next((x.former for x in glyph.corrections if x.former), None):
        origin = Origin.ALIGNED if former.origin == Origin.PREDICTED else former.origin
        glyph = replace(glyph, origin=origin)
    if letter.glyph.is_unread:
        glyph = letter.glyph
    marks = glyph.marks - STRUCK_MARKS if glyph.corrections else glyph.marks
    return replace(glyph, corrections=(), marks=marks)


def _relabelled(own: Letter, other: Letter, is_checked: bool, is_alone: bool) -> Glyph:
    """It keeps its id, its corrections and what is noted on it. If it `is_alone` in differing, its
    word break is a difference of its own."""
    glyph, new = own.glyph, _adopted(other, is_checked)
    records = {name: getattr(glyph, name) or getattr(new, name) for name in RECORDS}
    corrections = as_checked(glyph.corrections, new.origin)
    new = replace(new, id=glyph.id, corrections=corrections, **records)
    kinds = set(STRUCK_MARKS if corrections else ())
    if glyph.label.isalpha() and said_start(own) is not None:
        kinds |= WORD_MARKS if is_alone or said_start(other) is None else set()
    new = with_marks_of(glyph, new, kinds)
    is_held = not glyph.is_placed or (corrections and not new.is_fixed)
    return replace(new, origin=glyph.origin) if is_held else new


def _with_corrections(page: Page, pairs: Sequence[Pair], by_place: bool) -> Page:
    """The second's parts go on the same letters."""
    own = [x.own.glyph for x in pairs if x.own]
    gone = {part.id for glyph in own for part in glyph.corrections} - {0}
    parts: dict[int, list[Correction]] = {glyph.id: [] for glyph in own}
    struck: dict[int, frozenset[Mark]] = {}
    for key, other in ((x.own.glyph.id, x.other.glyph) for x in pairs if x.own and x.other):
        parts[key] += (x if by_place else x._replace(ink=None) for x in other.corrections)
        struck[key] = other.marks & STRUCK_MARKS

    def changed(glyph: Glyph) -> Glyph:
        if glyph.id not in parts:
            rest = tuple(x for x in glyph.corrections if x.id and x.id not in gone)
            return replace(glyph, corrections=rest)
        return _corrected(glyph, parts[glyph.id], struck.get(glyph.id, frozenset()))

    return with_changed(page, changed, {*parts, *_deleted_holders(page, pairs, gone)})


def _deleted_holders(page: Page, pairs: Sequence[Pair], ids: set[int]) -> list[int]:
    """The deleted boxes that hold parts of the first's corrections there."""
    texts = {(x.hand, x.text) for pair in pairs if pair.own for x in pair.own.glyph.corrections}
    lines = {pair.home.id for pair in pairs}
    return [
        glyph.id
        for line in page.lines
        for glyph in line.glyphs
        if not glyph.is_letter
        and any(
            x.id in ids or (not x.id and line.id in lines and (x.hand, x.text) in texts)
            for x in glyph.corrections
        )
    ]


def _corrected(glyph: Glyph, parts: Sequence[Correction], struck: frozenset[Mark]) -> Glyph:
    """The letter is fixed while it has corrections, and gets its own state back without them."""
    former = next((x.former for x in glyph.corrections if x.former), None)
    origin, confidence = former[:2] if former else (glyph.origin, glyph.confidence)
    marks = glyph.marks - STRUCK_MARKS | struck if parts or glyph.corrections else glyph.marks
    if not parts:
        return replace(glyph, corrections=(), marks=marks, origin=origin, confidence=confidence)
    own = tuple(
        x._replace(
            former=(x.former or FormerState(origin, 1))._replace(
                origin=origin, confidence=confidence
            )
        )
        if x.id
        else x
        for x in parts
    )
    if origin == Origin.PREDICTED:
        origin = Origin.CONFIRMED if any(x.id for x in parts) else Origin.ALIGNED
    return replace(glyph, corrections=own, marks=marks, origin=origin, confidence=1.0)

"""Marks and word breaks that the scholar has checked. A check belongs to its place on the line, so
it passes to whichever letter is next read there."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from uncial.document.openings import with_marks_of
from uncial.document.page import (
    NOT_A_LETTER,
    UNLABELLED,
    WORD_KINDS,
    WORD_MARKS,
    Glyph,
    Mark,
    Origin,
)


def mark_span(letters: Sequence[Glyph], at: int, mark: Mark) -> range:
    """Return the positions among `letters` that share the `mark` of the one `at` this position.

    An overline over several letters is one mark. Any other has one letter.
    """

    def state(glyph: Glyph) -> tuple[bool, float | None]:
        return mark in glyph.marks, glyph.mark_doubts.get(mark)

    start, stop = at, at + 1
    if mark == Mark.OVERLINE:
        while start and state(letters[start - 1]) == state(letters[at]):
            start -= 1
        while stop < len(letters) and state(letters[stop]) == state(letters[at]):
            stop += 1
    return range(start, stop)


def with_word_start(glyph: Glyph, starts: bool) -> Glyph:
    """Record on a `glyph`, as checked, that a word `starts` at it, or else runs on through it."""
    said = {Mark.WORD_START if starts else Mark.JOINED}
    return replace(
        glyph, marks=glyph.marks - WORD_MARKS | said, checked=glyph.checked - WORD_MARKS | said
    )


def as_deleted(glyph: Glyph) -> Glyph:
    """Turn a `glyph` into a box that is confirmed to hold no letter, and so no marks."""
    return replace(
        glyph,
        label=NOT_A_LETTER,
        origin=Origin.CONFIRMED,
        confidence=1.0,
        form="",
        extent=0,
        marks=frozenset(),
        chances=(),
        checked=frozenset(),
        former_chances=(),
    )


def with_checks_from(giver: Glyph, taker: Glyph) -> Glyph:
    """Copy the checked marks of `giver` to `taker`, but for those that the taker has settled."""
    return with_marks_of(giver, taker, _settled(giver) - _settled(taker))


def _settled(glyph: Glyph) -> frozenset[Mark]:
    """Its checked marks, with those that they rule out."""
    rivals = [WORD_MARKS] if glyph.checked & WORD_MARKS else []
    rivals += [WORD_KINDS] if glyph.checked & glyph.marks & WORD_KINDS else []
    return glyph.checked.union(*rivals)


def heirs_of(givers: Sequence[Glyph], glyphs: Sequence[Glyph], reach: float) -> dict[int, int]:
    """Pair each of the `givers` with the nearest of the `glyphs` that could bear its marks.

    Returns:
        A position in `glyphs` by each position in `givers`. No glyph serves two, and a giver with
        none within `reach` page pixels is left out.
    """
    pairs = sorted(
        (math.dist(giver.anchor, glyph.anchor), source, target)
        for source, giver in enumerate(givers)
        for target, glyph in enumerate(glyphs)
        if _can_bear(giver, glyph)
    )
    heirs: dict[int, int] = {}
    for apart, source, target in pairs:
        if apart < reach and source not in heirs and target not in heirs.values():
            heirs[source] = target
    return heirs


def _can_bear(giver: Glyph, glyph: Glyph) -> bool:
    is_sign = [not (x.label.isalpha() or x.label == UNLABELLED) for x in (giver, glyph)]
    return glyph.is_letter and not glyph.is_unread and is_sign[0] == is_sign[1]


def with_checks_handed_on(gone: Iterable[Glyph], glyphs: Sequence[Glyph]) -> list[Glyph]:
    """Return the `glyphs`, with the checks of each letter that is `gone` on the nearest of them."""
    result = list(glyphs)
    for giver in (glyph for glyph in gone if glyph.checked):
        for at in heirs_of([giver], result, math.inf).values():
            result[at] = with_checks_from(giver, result[at])
    return result

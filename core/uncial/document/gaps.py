"""Gaps on a line: lacunae, unread and illegible places, and their size in letters."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from uncial.document.page import UNLABELLED, WORD_MARKS, Box, Glyph, Line, Mark, Point
from uncial.document.unread import letters_in


def unread_gap(box: Box, anchor: Point) -> Glyph:
    """Make the glyph for unread ink in this `box`, with this `anchor` on its line."""
    return Glyph(box, anchor, UNLABELLED, confidence=0, marks=frozenset({Mark.GAP}))


def is_lost(glyph: Glyph) -> bool:
    """Tell whether a `glyph` is a lacuna, as against a letter or ink that cannot be read."""
    return Mark.GAP in glyph.marks and not glyph.is_illegible


def extent_of(glyph: Glyph, line: Line) -> int:
    """Estimate how many letters an illegible `glyph` of a `line` holds; 0 for any other glyph."""
    return (glyph.extent or letters_in(glyph, line)) if glyph.is_illegible else 0


def extent_in(box: Box, line: Line) -> int:
    """Estimate how many letters of this `line` would fill the `box`."""
    return letters_in(unread_gap(box, box.centre), line)


def measured(line: Line) -> Line:
    """Record an `extent` on each unread place of a `line`, so that it can be spelled on its own."""
    if not any(glyph.is_unread for glyph in line.glyphs):
        return line
    glyphs = (replace(g, extent=extent_of(g, line)) if g.is_unread else g for g in line.glyphs)
    return replace(line, glyphs=tuple(glyphs))


def holds(gap: Glyph, other: Glyph) -> bool:
    """Tell whether `gap` is an illegible place, and the `other` glyph stands within its width."""
    return gap.is_illegible and gap.box.left <= other.anchor[0] < gap.box.right


def without_restored_gaps(glyphs: Sequence[Glyph]) -> tuple[Glyph, ...]:
    """Remove from a line's `glyphs` the gaps that the model has found again beside a
    restoration."""
    if not any(glyph.source for glyph in glyphs):
        return tuple(glyphs)
    runs = [[*run] for _, run in groupby(glyphs, lambda x: bool(x.source))]
    kept: list[Glyph] = []
    for at, run in enumerate(runs):
        if not run[0].source:
            after, before = at > 0, at + 1 < len(runs)
            while after and run and _is_models_gap(run[0]):
                run = run[1:]
            while before and run and _is_models_gap(run[-1]):
                run = run[:-1]
        kept += run
    return tuple(kept)


def without_intruders(glyphs: Sequence[Glyph], old: Line) -> tuple[Glyph, ...]:
    """Remove from a new reading's `glyphs` those that have come inside a restoration of the `old`
    line, or between it and the letter that it was fitted to."""
    if not any(glyph.source for glyph in glyphs):
        return tuple(glyphs)
    ids, restored = [x.id for x in old.letters], {x.id for x in old.letters if x.source}
    closed = {pair for pair in pairwise([None, *ids, None]) if restored.intersection(pair)}
    known = [(at, x.id) for at, x in enumerate(glyphs) if x.id in ids]
    intruders = {
        glyph.id
        for (start, before), (stop, after) in pairwise([(-1, None), *known, (len(glyphs), None)])
        if (before, after) in closed
        for glyph in glyphs[start + 1 : stop]
        if not glyph.has_work
    }
    return tuple(glyph for glyph in glyphs if glyph.id not in intruders)


def unrestored(glyphs: Sequence[Glyph]) -> list[Glyph]:
    """Put one gap in place of each restoration among a line's `glyphs`."""
    bare: list[Glyph] = []
    for is_restored, run in groupby(glyphs, lambda x: bool(x.source)):
        own = list(run)
        bare += [unread_gap(own[0].box, own[0].anchor)] if is_restored else own
    return bare


def differ_only_in_restorations(one: Sequence[Glyph], other: Sequence[Glyph]) -> bool:
    """Tell whether a restoration has come or gone between `one` state of a line and the `other`,
    and its letters are otherwise the same."""

    def restored(glyphs: Sequence[Glyph]) -> list[int]:
        return [x.id for x in glyphs if x.source]

    def written(glyphs: Sequence[Glyph]) -> list[object]:
        # A restoration also says where the next word starts, and may replace a point.
        own = (x for x in glyphs if not (x.source or Mark.GAP in x.marks))
        return [
            (x.label, x.origin, x.box, x.marks - WORD_MARKS)
            for x in own
            if x.is_fixed or x.label.isalpha()
        ]

    return restored(one) != restored(other) and written(one) == written(other)


def _is_models_gap(glyph: Glyph) -> bool:
    return Mark.GAP in glyph.marks and not glyph.has_work

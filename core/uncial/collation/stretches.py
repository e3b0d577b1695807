"""The stretches of a broken column that have nothing lost within them. Each is collated by itself,
so that what is lost is never an omission."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from uncial.alignment.identifying import Placement
from uncial.alignment.locate import Chain, Run
from uncial.collation.align import SLACK
from uncial.collation.fragments import HOLE, Fragment, Survivor, missing_between
from uncial.collation.witness import Witness
from uncial.document.gaps import extent_of, is_lost
from uncial.document.page import Glyph, Mark

# A line's end is torn if, within so many lines, so many others lack letters too.
NEARBY, OTHERS = 3, 2
# A line with all that the edition has before the next is too long from this share of the usual.
OVERFULL = 1.5
# In letters.
SHORTEST, LONG, TIGHT, WIDEST_BLOT = 3, 60, 2, 2


class Stretch(NamedTuple):
    """The `chain` counts from the first of the `letters`, and is right to within `slack`."""

    letters: range
    chain: Chain
    slack: int


def is_lacuna(glyph: Glyph, with_supplied: bool = False) -> bool:
    """Return whether `glyph` is lost. A restored letter counts as lost, unless `with_supplied` is
    set."""
    return is_lost(glyph) or (Mark.SUPPLIED in glyph.marks and not with_supplied)


def seems_broken(witness: Witness, runs: Sequence[Run], with_supplied: bool) -> bool:
    """Whether it has a lacuna, or the edition has more letters at a hole, or at several line
    ends that are close together."""
    letters = witness.letters
    if any(is_lacuna(letter.glyph, with_supplied) for letter in letters):
        return True
    lines, has_holes = [], not (witness.is_text_only or with_supplied)
    for run, following in pairwise(runs):
        missing = (following.to - following.at) - (run.to - run.at)
        between = range(min(run.at + run.length, following.at), following.at + 1)
        for at in between if missing >= 2 else ():
            if letters[at].line != letters[at - 1].line:
                lines.append(letters[at].line)
            elif has_holes and _may_hold(witness.room_before(at), missing):
                return True
    lines = sorted(set(lines))
    return any(b - a <= NEARBY for a, b in zip(lines, lines[OTHERS:], strict=False))


def _may_hold(room: float, letters: int) -> bool:
    return room > HOLE and 0 < letters <= 2 * room + 3


def stretches_of(
    fragment: Fragment, placement: Placement | None, runs: Sequence[Run], with_supplied: bool
) -> list[Stretch]:
    """Cut a `fragment` into stretches with nothing lost within them, placed by its `placement` or
    by the `runs` of its chain, if it was found as whole lines. One that has no place is left out.
    `with_supplied` is as for `is_lacuna`."""
    witness = fragment.witness
    lines = fragment.survivors(placement) if placement else [[] for _ in witness.lines]
    cuts = {*_breaks(fragment, lines, placement.length if placement else 0, bool(runs))}
    cuts.update(() if runs and with_supplied else _holes(fragment, lines))
    tos = {at: to for line in lines for at, to in line if to is not None}
    spans: list[range] = []
    for at, letter in enumerate(witness.letters):
        glyph = letter.glyph
        is_blot = bool(runs) and extent_of(glyph, witness.lines[letter.line]) <= WIDEST_BLOT
        is_end = at in cuts or at + 1 in cuts
        if is_lacuna(glyph, with_supplied) or (Mark.GAP in glyph.marks and (is_end or not is_blot)):
            continue
        goes_on = spans and spans[-1].stop == at and at not in cuts
        spans.append(range(spans.pop().start if goes_on else at, at + 1))
    found = []
    for span in (x for x in spans if len(x) >= SHORTEST):
        exact, placed = [*_clipped(runs, span)], [*_runs_of(tos, span)]
        if exact and (len(span) >= LONG or not placed):
            found.append(Stretch(span, Chain(tuple(exact), 0), SLACK))
        elif placed:
            is_pinned = span[0] in tos and span[-1] in tos
            found.append(Stretch(span, Chain(tuple(placed), 0), TIGHT if is_pinned else SLACK))
    return found


def torn_ends(fragment: Fragment, lines: Sequence[Sequence[Survivor]]) -> set[int]:
    """The lines after which, as after their neighbours, the edition has letters that are not seen.
    A scribe who omits does not do so at line after line."""
    missing = {
        at: len(lost)
        for at, pair in enumerate(pairwise(lines))
        if (lost := missing_between(*pair)) is not None
    }
    if fragment.is_bracketed:
        return set()
    if 2 * sum(count >= 2 for count in missing.values()) > len(missing):
        return set(range(len(lines) - 1))
    return {
        at
        for at in range(len(lines) - 1)
        if sum(missing.get(at + n, 0) >= 2 for n in range(-NEARBY, NEARBY + 1) if n) >= OTHERS
    }


def _holes(fragment: Fragment, lines: Sequence[Sequence[Survivor]]) -> Iterator[int]:
    """The letters before which a line has room for what the edition has there."""
    for line in lines:
        for at, (before, after) in enumerate(pairwise(x.at for x in line), 1):
            if after == before + 1 and fragment.is_parted(before, after):
                room = fragment.widths.room(before, after) / fragment.widths.usual
                missing = missing_between(line[:at], line[at:]) or ()
                if _may_hold(room, len(missing)):
                    yield after


def _breaks(
    fragment: Fragment, lines: Sequence[Sequence[Survivor]], length: int, is_whole: bool
) -> Iterator[int]:
    """The first letters of lines before which something is lost, though no lacuna may be marked.
    If the column `is_whole` for the most part, a line that fits nowhere may be the scribe's own,
    and more text than lines of this `length` have room for is his omission."""
    letters, torn = fragment.witness.letters, torn_ends(fragment, lines)
    for at, (last, own) in enumerate(pairwise(letters), 1):
        if last.line == own.line:
            continue
        lost = missing_between(lines[last.line], lines[own.line])
        if lost is not None and not lost:
            continue
        if own.line > last.line + 1:
            yield at
        elif not (is_whole and lost and len(lost) + len(lines[last.line]) > OVERFULL * length):
            is_marked = Mark.GAP in last.glyph.marks | own.glyph.marks
            is_open = not is_whole and (lost is None or not fragment.witness.is_text_only)
            if is_marked or is_open or last.line in torn:
                yield at


def _clipped(runs: Sequence[Run], span: range) -> Iterator[Run]:
    for run in runs:
        start, stop = max(run.at, span.start), min(run.at + run.length, span.stop)
        if stop - start >= SHORTEST:
            yield Run(start - span.start, run.to + start - run.at, stop - start)


def _runs_of(tos: dict[int, int], span: range) -> Iterator[Run]:
    for shift, group in groupby(span, lambda at: tos[at] - at if at in tos else None):
        ats = list(group)
        if shift is not None:
            yield Run(ats[0] - span.start, ats[0] + shift, len(ats))

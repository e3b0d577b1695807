"""Moving marks from one glyph to another, as when a line comes to start with another letter."""

from collections.abc import Set
from dataclasses import replace

from uncial.document.page import WORD_MARKS, Glyph, Line, Mark, MarkChance

LINE_MARKS = frozenset({Mark.EKTHESIS, Mark.PARAGRAPHOS})
# The most that is left of the chance of a mark that was judged from another letter.
SECOND_HAND = 0.6


def with_marks_of(giver: Glyph, taker: Glyph, kinds: Set[Mark], most: float = 1.0) -> Glyph:
    """Copy marks of these `kinds` from `giver` to `taker`, in place of the taker's own.

    Their checks and signatures go too. The chance of an unchecked one is capped at `most`.
    """
    kept = without_marks(taker, kinds)
    chances = (MarkChance(mark, min(p, most)) for mark, p in giver.chances if mark in kinds)
    return replace(
        kept,
        marks=kept.marks | (giver.marks & kinds),
        chances=(*kept.chances, *chances),
        checked=kept.checked | (giver.checked & kinds),
        former_chances=(
            *kept.former_chances,
            *(x for x in giver.former_chances if x.mark in kinds),
        ),
        signatures=tuple(
            dict.fromkeys(
                [*kept.signatures, *(x for x in giver.signatures if x.claim[1:] in kinds)]
            )
        ),
    )


def without_marks(glyph: Glyph, kinds: Set[Mark]) -> Glyph:
    """Remove marks of these `kinds` from a `glyph`, with their chances, checks and signatures."""
    return replace(
        glyph,
        marks=glyph.marks - kinds,
        chances=tuple(x for x in glyph.chances if x.mark not in kinds),
        checked=glyph.checked - kinds,
        former_chances=tuple(x for x in glyph.former_chances if x.mark not in kinds),
        signatures=tuple(x for x in glyph.signatures if x.claim[1:] not in kinds),
    )


def with_opening_of(old: Line, new: Line, kinds: Set[Mark] = LINE_MARKS) -> Line:
    """Keep the marks of a line's start there, when its first letter changes.

    If `new` starts with another letter than `old`, that letter takes the marks of these `kinds`
    from the one that was first, unless it has its own. Returns `new` so changed.
    """
    if not (old.letters and new.letters) or old.letters[0].id == new.letters[0].id:
        return new
    giver, taker = old.letters[0], new.letters[0]
    if giver.is_fixed and not taker.is_fixed:
        # What a transcription gave must outlast the next reading of the taker.
        giver = replace(giver, checked=giver.checked | (giver.marks - giver.mark_doubts.keys()))
    # What the scholar said counts for more than what the model read on the taker.
    overruled = giver.checked & taker.mark_doubts.keys()
    own = taker.marks - overruled | taker.checked
    own |= WORD_MARKS if taker.marks & WORD_MARKS else set()
    kinds = (kinds - own) & (giver.marks | giver.checked | giver.mark_doubts.keys())

    def changed(glyph: Glyph) -> Glyph:
        if glyph.id == taker.id:
            return with_marks_of(giver, glyph, kinds, SECOND_HAND)
        return without_marks(glyph, kinds) if glyph.id == giver.id else glyph

    return replace(new, glyphs=tuple(map(changed, new.glyphs)))

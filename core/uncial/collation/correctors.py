"""Which differences a later hand has brought to the edition's reading."""

from dataclasses import replace

from uncial.collation.findings import Collation, Difference
from uncial.document.corrected import PROPOSED
from uncial.document.page import Page


def with_correctors(first: Collation, corrected: Collation, page: Page) -> Collation:
    """`first` is of the page's first hand, and `corrected` of its text after all corrections."""

    def is_mended(difference: Difference) -> bool:
        words = difference.words
        is_covered = any(x.words.start <= words.start <= x.words.stop for x in corrected.passages)
        return is_covered and not any(_meet(words, x.words) for x in corrected.differences)

    def noted(difference: Difference) -> Difference:
        hands = _hands_near(difference, page) if is_mended(difference) else []
        if not hands:
            return difference
        who = " and ".join("a correction, not yet checked," if x == PROPOSED else x for x in hands)
        note = f"{who} bring{'s' * (len(hands) == 1)} it to the edition's reading"
        notes = "; ".join(filter(None, (difference.note, note)))
        return replace(difference, note=notes, corrected_by=tuple(hands))

    return replace(first, differences=tuple(map(noted, first.differences)))


def _meet(one: range, other: range) -> bool:
    """An addition has no words, and meets those on both sides of it."""
    overlap = min(one.stop, other.stop) - max(one.start, other.start)
    return overlap > 0 or (overlap == 0 and not (one and other))


def _hands_near(difference: Difference, page: Page) -> list[str]:
    glyphs = [glyph for line in page.main_lines for glyph in line.letters]
    own = [at for at, glyph in enumerate(glyphs) if glyph.id in difference.place.glyphs]
    near = glyphs[max(own[0] - 2, 0) : own[-1] + 3] if own else []
    return list(dict.fromkeys(x.hand or "a corrector" for g in near for x in g.corrections))

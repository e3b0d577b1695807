"""What is left to check on a page, and the order in which it is best checked."""

from collections.abc import Sequence

from uncial.document.alphabet import FILLER, POINT
from uncial.document.checks import mark_span
from uncial.document.corrections import passages
from uncial.document.page import Glyph, Line, Mark, Origin, Page
from uncial.document.unread import expected_mark_errors_on, letters_in, unread_places

# The share of a page's letters that may be expected to be wrong in lines that are not looked at.
TOLERATED = 0.001


def doubtful_first(page: Page) -> list[Glyph]:
    """List the glyphs of a `page` that are left to check.

    First come the main text's unread places, in reading order, and its doubts, least sure first.
    Then come the same from beside the text, and last the other unconfirmed letters.
    """
    main = {glyph.id for line in page.main_lines for glyph in line.glyphs}
    waiting = [
        glyph
        for line in page.lines
        for glyph in line.letters
        if (glyph.origin != Origin.CONFIRMED or glyph.doubtful_marks)
        and glyph.is_placed
        and not glyph.is_unread
    ]
    queue = [place.glyph for place in unread_places(page)] + sorted(waiting, key=_sureness)
    return sorted(queue, key=lambda glyph: (not _is_in_doubt(glyph), glyph.id not in main))


def _is_in_doubt(glyph: Glyph) -> bool:
    return bool(glyph.is_unread or glyph.is_doubtful or glyph.doubtful_marks)


def _sureness(glyph: Glyph) -> float:
    return min(glyph.confidence, 1 - max(glyph.mark_doubts.values(), default=0))


def doubtful_marks_on(letters: Sequence[Glyph]) -> list[tuple[range, Mark]]:
    """List each doubtful mark or word break among `letters` once, with the positions under it."""
    found = (
        (mark_span(letters, at, mark), mark)
        for at, glyph in enumerate(letters)
        if glyph.chances
        for mark in glyph.doubtful_marks
    )
    return list(dict.fromkeys(found))


def doubts_on(letters: Sequence[Glyph]) -> list[range]:
    """List in order the positions among `letters` of each doubtful letter and doubtful mark."""
    spans = {range(at, at + 1) for at, glyph in enumerate(letters) if glyph.is_doubtful}
    spans.update(span for span, _ in doubtful_marks_on(letters))
    return sorted(spans, key=lambda span: (span.start, span.stop))


def word_around(page: Page, glyph_id: int) -> list[Glyph]:
    """Return the letters of the word with this `glyph_id`, on a `page` divided into words."""
    for lines in passages(page):
        word: list[Glyph] = []
        is_found = False
        for line in lines:
            for glyph in line.letters:
                if Mark.WORD_START in glyph.marks:
                    if is_found:
                        return word
                    word = []
                if glyph.label not in (POINT, FILLER) and Mark.GAP not in glyph.marks:
                    word.append(glyph)
                is_found |= glyph.id == glyph_id
        if is_found:
            return word
    return []


def doubt_of(line: Line) -> float:
    """Estimate the errors on a `line`, of letters, marks and word breaks together."""
    unchecked = (glyph for glyph in line.letters if glyph.origin != Origin.CONFIRMED)
    letters = sum((1 - glyph.confidence) * letters_in(glyph, line) for glyph in unchecked)
    return letters + expected_mark_errors_on(line)


def doubtful_lines(page: Page) -> set[int]:
    """Choose the ids of the fewest main lines of a `page` that need proofreading.

    The errors expected in the others are no more than the share TOLERATED of its letters. A line
    with an unread place, or a doubtful mark or word break, is always chosen.
    """
    lines = page.main_lines
    allowed, left = TOLERATED * sum(len(line.letters) for line in lines), 0.0
    found = {line.id for line in lines if any(g.is_unread or g.doubtful_marks for g in line.glyphs)}
    for doubt, line_id in sorted((doubt_of(x), x.id) for x in lines if x.id not in found):
        left += doubt
        if left > allowed:
            found.add(line_id)
    return found


def is_checked(line: Line) -> bool:
    """Tell whether a `line` has glyphs, and all are confirmed, with no doubtful marks."""
    return bool(line.glyphs) and all(
        g.origin == Origin.CONFIRMED and not g.doubtful_marks for g in line.glyphs
    )


def confirmed_on(line: Line) -> int:
    """Count the letters of a `line` that the scholar confirmed, not those imported or restored."""
    return sum(
        x.origin is Origin.CONFIRMED and x.is_letter and not (Mark.GAP in x.marks or x.source)
        for x in line.glyphs
    )

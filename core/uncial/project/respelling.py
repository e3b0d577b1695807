"""Giving a stretch of a line other letters, with as few changes as will do."""

from collections.abc import Sequence

from rapidfuzz.distance import Levenshtein

from uncial.document.alphabet import Alphabet
from uncial.document.page import NO_BOX, Glyph, Line, Mark, Page
from uncial.document.text import Token
from uncial.document.unread import LETTER_WIDTH
from uncial.errors import UncialError
from uncial.layout.sheet import Sheet
from uncial.project import edits
from uncial.project.filling import TIGHTEST
from uncial.project.inserting import insert_letters
from uncial.reading.model import Model

# More letters than this are not looked for beyond the end of a line.
MOST_BEYOND = 4
NO_ROOM = "There is no room in the ink for those letters. To restore them, type them in [ ]."


def respell(
    page: Page,
    line: Line,
    span: range,
    wanted: Sequence[Token],
    alphabet: Alphabet,
    sheet: Sheet | None,
    model: Model | None,
) -> Page:
    """Change a stretch of a line to other letters. Punctuation, and letters that agree, stay.

    Args:
        page: It is not changed.
        line: One of its lines.
        span: Positions among the line's letters.
        wanted: The new letters, with their word starts and any final stroke.
        alphabet: Tells which glyphs are punctuation.
        sheet: The page's ink, on which added letters are placed as `insert_letters` does.
        model: Finds their ink.

    Raises:
        UncialError: If there is no room for the new letters.
    """
    letters = line.letters
    places = [at for at in span if not alphabet.letter(letters[at].label).punctuation]
    old, labels = [letters[at] for at in places], [token.label for token in wanted]
    # From the end, so that the earlier places stay as they were counted.
    for source, target in reversed(_changes([glyph.label for glyph in old], labels)):
        own, new = old[source.start : source.stop], labels[target.start : target.stop]
        gaps = [glyph for glyph in own if glyph.is_illegible]
        kept = 0 if gaps else min(len(own), len(new))
        for glyph, label in zip(own[:kept], new, strict=False):
            page = edits.confirm(page, [glyph.id], label=label)
        page = edits.reject(page, [x.id for x in own[kept:] if x not in gaps or not new])
        if typed := [Glyph(NO_BOX, (0, 0), label) for label in new[kept:]]:
            before = source.start + kept
            at = places[before - 1] + 1 if before else span.start
            now = next(x for x in page.lines if x.id == line.id)
            _check_room(now, at, len(typed))
            if not before and at < len(now.letters) and Mark.WORD_START in now.letters[at].marks:
                typed[0] = typed[0].marked(frozenset({Mark.WORD_START}), ())
                if span:
                    page = edits.set_word_start(page, [now.letters[at].id], False)
                    now = next(x for x in page.lines if x.id == line.id)
            page = insert_letters(page, now, at, typed, sheet, model)
    if line.is_divided and wanted:
        page = _with_words(page, line, span, wanted, alphabet)
    return _with_stroke(page, line, span, any(Mark.FINAL_NU in x.marks for x in wanted))


def _with_words(
    page: Page, before: Line, span: range, wanted: Sequence[Token], alphabet: Alphabet
) -> Page:
    """No break is proposed on a divided line, so the new words bring their own, and end at the
    letter after them."""
    now = next(x for x in page.lines if x.id == before.id).letters[span.start :]
    letters = [x for x in now if not (alphabet.letter(x.label).punctuation or x.is_illegible)]
    starts = [*(Mark.WORD_START in token.marks for token in wanted), True]
    said = {
        glyph.id: is_start
        for at, (glyph, is_start) in enumerate(zip(letters, starts, strict=False))
        if (at or is_start) and is_start != (Mark.WORD_START in glyph.marks)
    }
    return edits.set_word_starts(page, said)


def _changes(old: list[str], new: list[str]) -> list[tuple[range, range]]:
    """The stretches that differ, with neighbouring changes as one."""
    found: list[tuple[range, range]] = []
    for step in (x for x in Levenshtein.opcodes(old, new) if x.tag != "equal"):
        start, stop, first, last = step.src_start, step.src_end, step.dest_start, step.dest_end
        if found and (found[-1][0].stop, found[-1][1].stop) == (start, first):
            start, first = (x.start for x in found.pop())
        found.append((range(start, stop), range(first, last)))
    return found


def _check_room(line: Line, at: int, count: int) -> None:
    """A word that the scribe left out must not be boxed on his other letters, and teach."""
    letters = line.letters
    if at < len(letters) and letters[at].is_illegible:
        room = float(letters[at].box.width)
    elif 0 < at < len(letters):
        room = abs(letters[at].anchor[0] - letters[at - 1].anchor[0])
        count += 1
    else:
        room = MOST_BEYOND * TIGHTEST * LETTER_WIDTH * line.pitch
    if count * TIGHTEST * LETTER_WIDTH * line.pitch > room:
        raise UncialError(NO_ROOM)


def _with_stroke(page: Page, before: Line, span: range, has_stroke: bool) -> Page:
    """On the last of the new letters if it is wanted, and on none of the others."""
    now = next(x for x in page.lines if x.id == before.id).letters
    own = now[span.start : span.stop + len(now) - len(before.letters)]
    bearer = own[-1] if own and has_stroke else None
    stray = [x.id for x in own if Mark.FINAL_NU in x.marks and x is not bearer]
    page = edits.set_mark(page, stray, Mark.FINAL_NU, False)
    if bearer and Mark.FINAL_NU not in bearer.marks:
        return edits.set_mark(page, [bearer.id], Mark.FINAL_NU, True)
    return page

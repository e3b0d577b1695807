"""Decide whether a difference is really on the page, or may be a misreading."""

from rapidfuzz.distance import Levenshtein

from uncial.collation.edition import code_of
from uncial.collation.witness import SHRUNKEN, Witness
from uncial.document.page import UNSEEN_MARKS

# Confidences, set on pages that no model learned from.
UNCLEAR, SURE = 0.6, 0.995
# The share, by shape alone, at which the edition's letter is a rival to the one that was read.
RIVAL = 0.1
# In widths of a typical letter.
SAME_ROOM = 0.7
UNSURE, RIVALLED = "a letter is unclear", "the shape could be the edition's"
ROOM, LINE_END = (
    "there is room for unread letters",
    "small letters at a line's end are easily misread",
)
OUTSIDE = "it lies outside the column, and may be a later hand's or show through"
TOUCHING = "letters that touch are easily read as one"
OVERLINE = "the final stroke may be the overline of a nomen sacrum"
STROKE, LOST = "the final stroke is easily misread", "the page is damaged here"


def settled(witness: Witness, letters: range, expected: str) -> tuple[str, str]:
    """The letters with each doubtful difference decided for `expected`, and the first reason for
    doubt. This only grades a difference; the reading that is reported stays as it was."""
    text = witness.text[letters.start : letters.stop]
    firm, reasons = "", []
    for start, stop, wanted in changes(text, expected):
        own = text[start:stop]
        span = range(letters.start + start, letters.start + stop)
        reason = "" if own == wanted else _reason(witness, span, wanted)
        firm += wanted if reason else own
        reasons.append(reason)
    return firm, next(filter(None, reasons), "")


def changes(text: str, expected: str) -> list[tuple[int, int, str]]:
    """The text cut into stretches that agree and that differ, each with its expected letters."""
    found: list[tuple[int, int, str]] = []
    was_equal = True
    for tag, start, stop, first, last in Levenshtein.opcodes(text, expected).as_list():
        wanted = expected[first:last]
        if tag != "equal" and not was_equal:
            start, _, earlier = found.pop()
            wanted = earlier + wanted
        found.append((start, stop, wanted))
        was_equal = tag == "equal"
    return found


def _reason(witness: Witness, span: range, wanted: str) -> str:
    if not span:
        return _reason_for_missing(witness, span.start, wanted)
    if not wanted and all(map(witness.is_outside_column, span)):
        return OUTSIDE
    if {len(span), len(wanted)} == {1, 2} and _take_same_room(witness, span, wanted):
        return TOUCHING
    if len(span) == 1 and not wanted:
        # Of a doubled letter, either may be the extra one.
        around = range(max(span.start - 1, 0), min(span.stop + 1, len(witness.text)))
        twins = (at for at in around if witness.text[at] == witness.text[span.start])
        return max(_reason_for_letter(witness, at, wanted) for at in twins)
    reasons = [_reason_for_letter(witness, at, wanted) for at in span]
    # One misreading spoils up to three letters, but not the sure ones of a whole word.
    if reasons.count("") > (len(reasons) - 1) // 2 + (len(reasons) == 2):
        return ""
    return next(filter(None, reasons), "")


def _reason_for_letter(witness: Witness, at: int, wanted: str) -> str:
    letter = witness.letters[at]
    if letter.confidence < SURE:
        return UNSURE
    if letter.is_stroke and witness.may_be_overline(at):
        return OVERLINE
    if letter.is_checked:
        return ""
    if letter.is_stroke:
        return "" if letter.glyph.is_fixed else STROKE
    shapes = dict(letter.glyph.alternatives)
    own = shapes.pop(letter.glyph.label, 0.0)
    if any(p >= RIVAL and code_of(x, witness.alphabet) in wanted for x, p in shapes.items()):
        return RIVALLED
    is_small = wanted and _shrink(witness, letter.label + wanted) and witness.is_in_cramped_end(at)
    if is_small and not letter.glyph.is_fixed:
        return LINE_END
    return UNSURE if own < max(shapes.values(), default=0.0) else ""


def _reason_for_missing(witness: Witness, at: int, wanted: str) -> str:
    if not 0 < at < len(witness.letters):
        return LINE_END
    before, after = witness.letters[at - 1 : at + 1]
    if (before.glyph.marks | after.glyph.marks) & UNSEEN_MARKS:
        return LOST
    is_break = before.line != after.line
    if (
        is_break
        and len(wanted) > SHRUNKEN
        and (after.line > before.line + 1 or witness.skips_line(at))
    ):
        return ROOM
    if all(x.is_checked or witness.lines[x.line].is_whole for x in (before, after)):
        return ""
    width = sum(witness.alphabet.letter(letter).width for letter in wanted)
    nearby = min(letter.confidence for letter in witness.letters[max(at - 2, 0) : at + 2])
    if len(wanted) <= SHRUNKEN and (
        min(before.confidence, after.confidence) < SURE or nearby < UNCLEAR
    ):
        return UNSURE
    if not is_break:
        reach = SHRUNKEN if _shrink(witness, wanted) else 1
        if len(wanted) < SHRUNKEN and witness.is_in_cramped_end(at, reach):
            return LINE_END
        return ROOM if witness.room_before(at) > 0.6 * width else ""
    if wanted == witness.alphabet.final_stroke:
        return STROKE
    room = witness.room_after_line(at - 1) + witness.room_before_line(at)
    return ROOM if room > 0.6 * width else ""


def _take_same_room(witness: Witness, span: range, wanted: str) -> bool:
    letters = witness.letters[span.start : span.stop]
    if any(letter.glyph.is_fixed for letter in letters):
        return False
    own = sum(witness.alphabet.letter(letter.label).width for letter in letters)
    return abs(own - sum(witness.alphabet.letter(x).width for x in wanted)) < SAME_ROOM


def _shrink(witness: Witness, letters: str) -> bool:
    return all(witness.alphabet.letter(letter).shrinks for letter in letters)

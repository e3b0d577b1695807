"""Labelling a line's boxes from text that the scholar types."""

import re
from dataclasses import replace
from itertools import accumulate

from rapidfuzz.distance import Levenshtein

from uncial.alignment.laying import TextRow, covers, place_letters, place_row
from uncial.document.alphabet import Alphabet
from uncial.document.checks import as_deleted
from uncial.document.corrections import as_checked
from uncial.document.openings import with_opening_of
from uncial.document.page import (
    OPENING_MARKS,
    STRUCK_MARKS,
    WORD_KINDS,
    WORD_MARKS,
    Glyph,
    Line,
    Mark,
    Origin,
)
from uncial.document.text import APOSTROPHES as WRITTEN_APOSTROPHES
from uncial.document.text import form_after, pieces, spell
from uncial.document.typed import (
    GAP,
    gap_written,
    has_spaces,
    run,
)
from uncial.errors import UncialError
from uncial.features.windows import STEP
from uncial.reading.line_image import LineImage
from uncial.reading.model import Model

# A line's text does not show these, so retyping it leaves them as they are.
UNSPELLED = (OPENING_MARKS - WORD_MARKS) | WORD_KINDS
APOSTROPHES = *WRITTEN_APOSTROPHES, "'"
BRACKET_MARKS = {"[": Mark.SUPPLIED, "]": Mark.SUPPLIED, "⟦": Mark.DELETED, "⟧": Mark.DELETED}


def _marked(text: str, alphabet: Alphabet) -> list[Glyph]:
    """The letters of a line as the window shows it, where spaces and brackets are marks too."""
    tokens: list[Glyph] = []
    open_marks: set[Mark] = set()
    starts_word = False
    for piece in re.split(rf"({GAP.pattern}|[\s\[\]⟦⟧{''.join(APOSTROPHES)}])", text):
        if GAP.fullmatch(piece):
            gap = gap_written(piece)
            tokens.append(
                replace(gap, marks=gap.marks | ({Mark.WORD_START} if starts_word else set()))
            )
            starts_word = False
            continue
        if piece in APOSTROPHES and tokens:
            tokens[-1] = tokens[-1].marked(tokens[-1].marks | {Mark.APOSTROPHE}, ())
            continue
        letters, strangers = spell(piece, alphabet)
        if strangers:
            raise UncialError(f"The alphabet has no letter {strangers[0]}.")
        starts_word |= piece.isspace() and bool(tokens)
        if piece in BRACKET_MARKS:
            open_marks ^= {BRACKET_MARKS[piece]}
        for token in letters:
            extra = open_marks | ({Mark.WORD_START} if starts_word else set())
            tokens.append(run(token.label, *token.marks, *extra))
            starts_word = False
    return tokens


def retype(
    line: Line,
    text: str,
    image: LineImage,
    alphabet: Alphabet,
    model: Model | None,
    shows_words: bool = True,
) -> Line:
    """Give a line exactly the letters that the scholar typed, confirmed.

    What was recorded on a box stays with the letter that takes its place, and a box that none takes
    is deleted. An unread place that is left in the text stays unread.

    Args:
        line: As it is now.
        text: Leiden text, as the window shows it.
        image: The line's.
        alphabet: Spells the text.
        model: Places the letters. Without one, they are spread evenly.
        shows_words: Whether the text that was offered had the proposed word breaks. If it had only
            the recorded ones, leaving those says nothing of the others.

    Raises:
        UncialError: If the alphabet lacks a letter, the line has no room, or a sign has no box.
    """
    gaps = [glyph for glyph in line.letters if Mark.GAP in glyph.marks and not glyph.is_illegible]
    tokens = [x for x in _marked(text, alphabet) if x.extent or Mark.GAP not in x.marks or not gaps]
    if len(tokens) > image.strip.length / (3 * STEP):
        raise UncialError("That is more letters than the line has room for.")
    points = [g for g in line.letters if alphabet.letter(g.label).punctuation]
    for sign in (letter.label for letter in alphabet.letters if letter.punctuation):
        if text.count(sign) > sum(glyph.label == sign for glyph in points):
            raise UncialError(f"To add {sign}, draw its box on the page with Ctrl+drag.")
    old = [glyph for glyph in line.letters if glyph not in points + gaps]
    if any(Mark.SUPPLIED in token.marks for token in tokens):
        typed = list(place_row(TextRow(0, tuple(tokens)), line, image, alphabet, model))
    else:
        typed = place_letters(tokens, image, alphabet, model, old)
    new = _inheriting(typed, old, keep_places=True)
    if list(line.in_order(new)) != new:
        new = _inheriting(typed, old, keep_places=False)
    new += gaps + [glyph for glyph in _signs_left(line, points, text) if glyph not in gaps]
    taken = {glyph.id for glyph in new}
    deleted = [
        as_deleted(glyph)
        for glyph in line.glyphs
        if glyph.id not in taken and (glyph.corrections or not covers(new, glyph))
    ]
    glyphs = (g if g.is_unread else _confirmed(g) for g in new + deleted)
    result = _with_start_of(
        line, with_opening_of(line, replace(line, glyphs=line.in_order(glyphs)))
    )
    starts, recorded = _inner_starts(result), _inner_starts(line)
    if starts == recorded and (line.is_divided or not shows_words):
        is_divided = line.is_divided
    else:
        is_divided = has_spaces([new]) or (line.is_divided and bool(starts))
    return replace(result, is_divided=is_divided)


def _confirmed(glyph: Glyph) -> Glyph:
    parts = as_checked(glyph.corrections, Origin.CONFIRMED)
    return replace(glyph, origin=Origin.CONFIRMED, confidence=1.0, corrections=parts)


def _with_start_of(old: Line, new: Line) -> Line:
    """A line's text does not show whether a word starts with it."""
    if not (old.letters and new.letters):
        return new
    first = new.letters[0]
    own = next((x.marks & WORD_MARKS for x in old.letters if x.id == first.id), None)
    said = own or old.letters[0].marks & WORD_MARKS
    first = first.marked(first.marks - WORD_MARKS | said, first.chances)
    return replace(new, glyphs=tuple(first if x.id == first.id else x for x in new.glyphs))


def _inner_starts(line: Line) -> set[int]:
    return {glyph.id for glyph in line.letters[1:] if Mark.WORD_START in glyph.marks}


def _signs_left(line: Line, signs: list[Glyph], text: str) -> list[Glyph]:
    """Where the text has fewer of a kind than the line, those that are nearest to its own."""
    shares = pieces(line.letters)
    places = dict(zip((x.id for x in line.letters), accumulate(map(len, shares)), strict=True))
    before, left = "".join(shares), list[Glyph]()
    for label in dict.fromkeys(glyph.label for glyph in signs):
        own = [glyph for glyph in signs if glyph.label == label]
        for found in re.finditer(re.escape(label), text):
            # By letters alone, as the text may have been given other spaces.
            at = _letters_in(text[: found.start()])
            apart = [abs(_letters_in(before[: places[x.id]]) - at) for x in own]
            left.append(own.pop(apart.index(min(apart))))
    return left


def _letters_in(text: str) -> int:
    return sum(map(str.isalpha, text))


def _inheriting(typed: list[Glyph], old: list[Glyph], keep_places: bool) -> list[Glyph]:
    """With `keep_places`, a checked letter that was typed again also keeps its box."""
    new = typed[:]
    for block in Levenshtein.opcodes([g.label for g in old], [g.label for g in typed]):
        befores = old[block.src_start : block.src_end]
        for before, at in zip(befores, range(block.dest_start, block.dest_end), strict=False):
            marks = typed[at].marks | before.marks & UNSPELLED
            if Mark.WORD_START not in marks:
                marks |= before.marks & {Mark.JOINED}
            if Mark.DELETED in marks and Mark.ERASED in before.marks:
                marks = marks - {Mark.DELETED} | before.marks & STRUCK_MARKS
            is_kept = keep_places and before.is_fixed and block.tag == "equal"
            # A letter that is no longer supplied must find its ink.
            is_kept &= Mark.SUPPLIED in marks or Mark.SUPPLIED not in before.marks
            place = before if is_kept and before.extent == typed[at].extent else typed[at]
            settled = tuple(x for x in before.chances if x.mark not in UNSPELLED)
            new[at] = replace(
                before,
                box=place.box,
                anchor=place.anchor,
                label=typed[at].label,
                form=form_after(before, typed[at].label),
                marks=marks,
                chances=tuple(x for x in before.chances if x.mark in UNSPELLED),
                checked=before.checked | {x.mark for x in settled},
                former_chances=before.former_chances + settled,
                alternatives=typed[at].alternatives,
                origin=typed[at].origin,
                confidence=typed[at].confidence,
                extent=typed[at].extent,
            )
    return new

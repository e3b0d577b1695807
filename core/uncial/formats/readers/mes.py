"""A CNTR transcription, with its pages, columns, lines and corrections."""

import re
from functools import partial

from uncial.document.page import Mark
from uncial.document.text import ILLEGIBLE_LETTER, is_written_in
from uncial.document.typed import gap_run, run
from uncial.errors import FileError
from uncial.formats.mes import parts_of, verses_in
from uncial.formats.readers.draft import Draft
from uncial.formats.readers.drafter import SPACE, WORD_START, Drafter, HandReading
from uncial.formats.readers.import_file import ImportFile

_PIECES = re.compile(
    r"(?P<breaks>[\\|/])(?P<count>\d{0,3})|(?P<opening>[~+=$])|(?P<remnant>[&*]+)"
    rf"|(?P<letter>(?:[^\W\d_]|{ILLEGIBLE_LETTER})[\u0300-\u036f]*)(?P<state>[%^]?)"
    r"|(?P<unknown>[\ue000-\uf8ff])[%^]?|(?P<unwritten>[-_\[\]\"'`%^])|.",
)
_OPENING = {
    "~": {Mark.SUPPLIED},
    "+": {Mark.SUPPLIED},
    "=": {Mark.OVERLINE, Mark.NOMEN_SACRUM},
    "$": {Mark.OVERLINE, Mark.NUMERAL},
}
# A verse without its words.
_ABSENT, _LOST = ("-", "-~"), ("+", "+~")
_STATES = {"%": {Mark.UNCERTAIN}, "^": {Mark.SUPPLIED}, "": set[Mark]()}


def read_mes(file: ImportFile) -> list[Draft]:
    """Read the CNTR transcription in `file` as a draft for each page."""
    drafter, has_lines = Drafter(file.path), "/" in file.text
    for number, place, text in verses_in(file.text):
        if place is None and not is_written_in(text, file.alphabet):
            drafter.skipped.append("line with no verse number")
            continue
        if not has_lines:
            drafter.start_line()
        if place and text not in _ABSENT:
            drafter.start_verse(" ".join(place))
        # With a tilde, its absence is only inferred from the room in a lacuna.
        elif place and "~" not in text:
            drafter.pass_verse(" ".join(place))
        for first, others in parts_of("*" if text in _LOST else text):
            if "{" in first or "}" in first:
                raise FileError(file.path, f"line {number} has a brace without its fellow")
            if others:
                own = _reading(drafter, first)
                drafter.put_variant(own, [(x, _reading(drafter, y)) for x, y in others])
            else:
                _write(drafter, first)
    drafts = drafter.finished()
    for draft in drafts:
        if any(part.note for line in draft.lines for part in line.runs):
            draft.notes.append("a sign of CNTR's own font is marked as an illegible letter")
    return drafts


def _reading(drafter: Drafter, text: str) -> HandReading:
    with drafter.reading() as reading:
        _write(drafter, text)
    return reading


def _write(drafter: Drafter, text: str) -> None:
    for word in text.split():
        marks, has_begun = set[Mark](), False
        for piece in _PIECES.finditer(word):
            if piece["breaks"]:
                drafter.in_place(
                    partial(_break, drafter, piece["breaks"], piece["count"], has_begun)
                )
            elif piece["opening"]:
                marks |= _OPENING[piece[0]]
            elif not piece["unwritten"]:
                if not has_begun:
                    drafter.put(WORD_START)
                has_begun = True
                _put(drafter, piece, marks | _STATES[piece["state"] or ""])
    drafter.put(SPACE)


def _put(drafter: Drafter, piece: re.Match[str], marks: set[Mark]) -> None:
    letter = piece["letter"] or ""
    if piece["unknown"]:
        drafter.put(gap_run(1))
        drafter.put(run("", note=f"the sign U+{ord(piece['unknown']):04X} of CNTR's own font"))
    elif piece["remnant"] or letter.startswith(ILLEGIBLE_LETTER):
        drafter.put(gap_run(1 if letter and Mark.SUPPLIED not in marks else 0))
    else:
        drafter.put(run(letter, *marks) if letter else run(piece[0]))


def _break(drafter: Drafter, sign: str, count: str, is_joined: bool) -> None:
    """A number after the sign counts the breaks, and so the lines or pages that are lost."""
    if int(count or 1) > 1:
        drafter.start_line()
        drafter.put(WORD_START)
        drafter.put(gap_run())
    if sign == "\\":
        drafter.start_page()
    elif sign == "|":
        drafter.start_region()
    drafter.start_line(is_joined=is_joined)

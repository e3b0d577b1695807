"""Pages made from text, and corrections made on them without any ink being read."""

from dataclasses import replace

from uncial.corrections.alteration import Alteration, Kind, Status, spot_at, spot_from
from uncial.corrections.deciding import Decision, outcome
from uncial.corrections.recording import accepted
from uncial.document.alphabet import load_alphabet
from uncial.document.corrected import as_left_by
from uncial.document.page import Box, Glyph, Line, Mark, Page, Region, RegionKind
from uncial.document.text import written

ALPHABET = load_alphabet()


def page_of(text):
    """As the model read it, but divided. | ends a line and ‖ a column, and a word starts after a
    space. ¯ is a final stroke."""
    columns = []
    for number, column in enumerate(text.split("‖")):
        lines = []
        for row, letters in enumerate(column.split("|")):
            left, y, glyphs = 40.0 + 500 * number, 60.0 + 40 * row, []
            for at, label in enumerate(letters):
                if label not in " ¯":
                    x, marks = round(left + 20 * len(glyphs)), set()
                    marks |= {Mark.WORD_START} if at and letters[at - 1] == " " else set()
                    marks |= {Mark.FINAL_NU} if letters[at + 1 : at + 2] == "¯" else set()
                    box = Box(x, round(y - 10), x + 18, round(y + 10))
                    glyphs.append(
                        Glyph(box, (x + 9.0, y), label, confidence=0.9, marks=frozenset(marks))
                    )
            path = (left - 10, y), (left + 440, y)
            lines.append(Line(path, 40.0, tuple(glyphs), is_divided=True))
        columns.append(Region(RegionKind.COLUMN, tuple(lines)))
    return Page("leaf", 500 * len(columns) + 40, 600, tuple(columns))


def spot(page, line, start, stop=None, last=None):
    """From before so many letters of a line to before so many of the `last`. Lines count from 0."""
    stop, last = start if stop is None else stop, line if last is None else last
    first, other = page.main_lines[line], page.main_lines[last]
    return spot_from(
        spot_at(first, list(first.letters), range(start, start)),
        spot_at(other, list(other.letters), range(stop, stop)),
    )


def proposal(where, reading, kind=Kind.INTERLINEAR, shift=0, **more):
    """Its ink is over its start, or so far to the right."""
    x, y = round(where.start[0] + shift), round(where.start[1])
    box, text = Box(x, y - 30, x + 12, y - 14), reading.replace(" ", "")
    return Alteration(box, kind, text, 0.9, where, reading=reading, sureness=0.8, **more)


def with_accepted(page, *proposals, order=()):
    for own in proposals:
        page = accepted(own, page, order=order)[1]
    return page


def text_by(hand, page):
    return "|".join(written(line.glyphs) for line in as_left_by(hand, page, ALPHABET).lines)


def decide(project, old, status=Status.ACCEPTED, **changes):
    project.edit(
        "Decide", *outcome(project, [Decision(1, old, replace(old, status=status, **changes))])
    )

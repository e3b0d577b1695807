"""True labels, given to a page in the ways that a scholar gives them."""

from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from support.leaves import starter
from support.shared import scorer, transcription
from uncial.document.leiden import parse_transcription
from uncial.document.page import NO_BOX, Glyph
from uncial.document.text import read_text
from uncial.document.unread import expected_on
from uncial.project import edits
from uncial.project.inserting import insert_letters


def true_lines(name, page):
    """The labels of each line, by its id. Where the counts differ, those that are most like it."""
    alphabet = starter().alphabet
    text = parse_transcription(read_text(transcription(name), alphabet), alphabet)
    if len(text) == len(page.main_lines):
        return {line.id: own.labels for line, own in zip(page.main_lines, text, strict=True)}
    return {
        line.id: min(
            (x.labels for x in text),
            key=lambda x: Levenshtein.distance(x, [g.label for g in line.letters]),
        )
        for line in page.main_lines
    }


def with_line_mended(page, line_id, labels, sheet):
    """Only its wrong letters are checked."""
    while True:
        line = next(x for x in page.main_lines if x.id == line_id)
        letters = [glyph for glyph in line.letters if glyph.label.isalpha()]
        steps = Levenshtein.editops([glyph.label for glyph in letters], labels)
        if not steps:
            return page
        tag, at, wanted = steps[0]
        if tag == "replace":
            page = edits.confirm(page, [letters[at].id], label=labels[wanted])
        elif tag == "delete":
            page = edits.reject(page, [letters[at].id])
        else:
            place = line.letters.index(letters[at - 1]) + 1 if at else 0
            typed = [Glyph(NO_BOX, (0, 0), labels[wanted])]
            page = insert_letters(page, line, place, typed, sheet, starter())


def with_lines_accepted(page, ids):
    for line in page.main_lines:
        page = edits.accept_line(page, line) if line.id in ids else page
    return page


class Tally(NamedTuple):
    errors: int
    doubts: int
    expected: float
    right: frozenset


def tally(page, truth, ids):
    """Of these lines: their errors, doubtful letters and expected errors, and which are right."""
    lines, fold = [line for line in page.main_lines if line.id in ids], scorer().fold
    errors = {
        x.id: Levenshtein.distance(
            fold("".join(truth[x.id])), fold("".join(g.label for g in x.letters))
        )
        for x in lines
    }
    return Tally(
        sum(errors.values()),
        sum(glyph.is_doubtful for line in lines for glyph in line.letters),
        sum(map(expected_on, lines)),
        frozenset(key for key, count in errors.items() if not count),
    )

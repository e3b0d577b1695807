"""A leaf's published diplomatic transcription: its lines, and an export's score against it."""

from rapidfuzz.distance import Levenshtein

from support.leaves import starter
from support.shared import photograph, tool, transcription
from uncial.document.page import Mark
from uncial.document.text import READ_MARKS, Token

AFTER = READ_MARKS | {"ʼ": Mark.APOSTROPHE}
BEFORE = {" ": Mark.WORD_START, "<": Mark.EKTHESIS}


def _path(name):
    return photograph(name).with_suffix(".diplomatic.txt")


def _lines(text):
    runs_on = False
    for line in filter(None, text.splitlines()):
        tokens, coming = [], set() if runs_on else {Mark.WORD_START}
        for sign in line.removesuffix("-"):
            if sign in BEFORE:
                coming.add(BEFORE[sign])
            elif sign in AFTER:
                tokens[-1] = Token(tokens[-1].label, tokens[-1].marks | {AFTER[sign]})
            elif sign.isalpha():
                tokens.append(Token(starter().alphabet.typed(sign), frozenset(coming)))
                coming = set()
            else:
                tokens.append(Token(sign))
        runs_on = line.endswith("-")
        yield tokens


def true_tokens(name, page):
    """By the id of each line; None if the leaf has no such transcription. Where the counts of lines
    differ, each gets the one most like it."""
    if not _path(name).is_file():
        return None
    lines = list(_lines(_path(name).read_text("utf-8")))
    if len(lines) == len(page.main_lines):
        return {line.id: own for line, own in zip(page.main_lines, lines, strict=True)}

    def distance(tokens, line):
        return Levenshtein.distance([x.label for x in tokens], [x.label for x in line.letters])

    return {x.id: min(lines, key=lambda own: distance(own, x)) for x in page.main_lines}


def scored(name, export):
    """A leaf that has only its plain transcription has overlines and final strokes to score."""
    truth = _path(name) if _path(name).is_file() else transcription(name)
    return tool("score_diplomatic").score_diplomatic(truth.read_text("utf-8"), export)[0]


def f_measure(counts, feature):
    return tool("score_diplomatic").f_measure(counts, feature)


def summary(counts):
    return tool("score_diplomatic").summary(counts)

"""Fragments cut from true text, and from pages that have been read."""

from dataclasses import replace
from functools import cache

import numpy as np

from support.shared import DATA
from uncial.collation.collator import Collator
from uncial.collation.conventions import Conventions
from uncial.collation.edition import Edition, Text, read_texts
from uncial.document.alphabet import load_alphabet
from uncial.document.page import Box, Glyph, Line, Page, Region, RegionKind
from uncial.document.text import spell
from uncial.formats.readers.build import build
from uncial.formats.readers.registry import pasted_drafts

GREEK = load_alphabet()
LETTERS = "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡϹΤΥΦΧΨΩ"
BOOKS = tuple(f"editions/{x}.txt" for x in ("Mark", "Acts", "1Cor", "1Tim", "Rev"))
_CONVENTIONS = Conventions(GREEK)
# A made-up text, in a scribe's lines and as an edition of four verses.
LINES = (
    "ο γεωργος εξηλθεν",
    "εις τον αγρον και",
    "εσπειρεν σιτον εν",
    "τη γη μετα δε ταυτα",
    "ευρεν μεγαν λιθον",
    "παρα την οδον οπου",
    "επαιζον τα παιδια",
    "της κωμης εκεινης",
    "τοτε εκαλεσεν δυο",
    "φιλους ινα ελθωσιν",
)
TALE = "".join(f"1:{n // 3 + 1} {' '.join(LINES[n : n + 3])}\n" for n in range(0, len(LINES), 3))


def collator_for(*texts):
    return Collator(Edition([Text("Tale", text) for text in texts], GREEK))


@cache
def texts_of(path):
    return read_texts([DATA / path], GREEK)


@cache
def collator_of(*paths):
    return Collator(Edition([text for path in paths for text in texts_of(path)], GREEK))


def typed(text):
    """The page of a Leiden transcription."""
    return build(pasted_drafts(text, GREEK)[0], GREEK, None)[0]


def page_with(lines, confidence=1.0):
    """As if read from a photograph. An underscore is a letter's room where nothing is seen."""
    made = []
    for number, text in enumerate(lines):
        x, y, glyphs = 600, 100 + 42 * number, []
        for at, part in enumerate(text.split("_")):
            x += 30 * bool(at)
            for label, marks in spell(part, GREEK)[0]:
                box = Box(x, y - 15, x := x + round(30 * GREEK.letter(label).width), y + 15)
                glyphs.append(Glyph(box, box.centre, label, confidence=confidence, marks=marks))
        left, right = (glyphs[0].box.left, glyphs[-1].box.right) if glyphs else (600, 700)
        made.append(Line(((left, y), (right, y)), 42, tuple(glyphs)))
    return Page("scrap", 3000, 9000, (Region(RegionKind.COLUMN, tuple(made)),))


def scrap(edition, random, lines=8, letters=8, wrong=0.2):
    """A page, and the words of the edition that it is from. The scribe contracts the nomina sacra,
    and his lines have 14 to 45 letters, give or take two. Of the wrong letters, a tenth are
    missing and a tenth are added."""
    length = random.randint(max(14, letters + 2), 45)
    first = random.randrange(len(edition.words) - lines * 20)
    written = []
    for word in range(first, first + lines * 20):
        forms = _CONVENTIONS.forms(edition.spelled(word))
        short = [x for x in forms if x.is_contracted and not x.is_numeral]
        written += [(x, word) for x in (short or forms)[0].letters]
    at, cut = random.randrange(length), []
    for _ in range(lines):
        cut.append(written[at : at + letters])
        at += length + random.randint(-2, 2)
    texts = [[x for x, _ in line] for line in cut]
    places = [(line, x) for line in texts for x in range(letters)]
    for line, x in random.sample(places, round(wrong * len(places))):
        other, kind = random.choice(LETTERS.replace(line[x], "")), random.random()
        line[x] = "" if kind < 0.1 else line[x] + other if kind < 0.2 else other
    page = page_with(["".join(line) for line in texts], 1 - wrong)
    return page, range(cut[0][0][1], cut[-1][-1][1] + 1)


def torn(page, lines, start, stop, random):
    """These lines alone, between two ragged edges at such shares of their width. Nothing marks the
    edges, and one at 0 or 1 is the column's own."""
    ends = np.median([[x.letters[0].box.left, x.letters[-1].box.right] for x in lines], axis=0)

    def cut(line):
        left, right = (
            np.interp(x + random.uniform(-0.06, 0.06), (0, 1), ends) for x in (start, stop)
        )
        left, right = left if start else 0, right if stop < 1 else page.width
        return replace(line, glyphs=tuple(x for x in line.glyphs if left <= x.anchor[0] <= right))

    return replace(page, regions=(Region(RegionKind.COLUMN, tuple(map(cut, lines))),))

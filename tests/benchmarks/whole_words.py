"""Search for whole words, nomina sacra and verses on the Sinaiticus leaves, unchecked."""

import re
from collections import Counter
from itertools import pairwise

import uncial as library
from benchmarks.accuracy import GREEK
from benchmarks.common import report
from support.shared import SINAITICUS
from uncial.collation.edition import read_texts
from uncial.collation.versifying import Versifier
from uncial.document.abbreviations import is_numeral, plain_greek
from uncial.learning.corpus import shipped_language
from uncial.search.division import divided_page
from uncial.search.hits import Indexed, Text
from uncial.search.question import question_of
from uncial.search.slots import slots_of, verses_of

DATA = SINAITICUS.parent
LEAVES = DATA / "leaves" / "sinaiticus"
NAMES = ("sinaiticus-rev-01-01", "sinaiticus-rev-03-05", "sinaiticus-rev-10-08")


def true_words(name):
    """(word, whether it is overlined, (page, column, line) where it starts)."""
    columns = (LEAVES / f"{name}.diplomatic.txt").read_text("utf-8").strip().split("\n\n")
    words, runs_on = [], False
    for column, lines in enumerate(columns, 1):
        for number, line in enumerate(lines.splitlines(), 1):
            for at, word in enumerate(line.replace("¯", "ν").replace("ϗ", "και").split()):
                if runs_on and not at:
                    words[-1][0] += plain_greek(word)
                elif plain_greek(word):
                    words.append([plain_greek(word), "\u0305" in word, (name, column, number)])
            runs_on = line.endswith("-")
    return words


def shares(found, true):
    right = (found & true).total()
    return f"{right}/{true.total()}; {right}/{found.total()}"


def places(typed, text, **options):
    hits = question_of(typed, GREEK, **options).find(text, 10_000)
    return [(x, x.place[1:4]) for x in hits if x.place.column and x.score >= 0.5]


def measure(pages):
    words = [word for page in pages for word in true_words(page.name)]
    edition = Versifier(read_texts([DATA / "editions" / "Rev.txt"], GREEK), GREEK)
    print("true ones found; hits of 50% or more that are true")
    for title, mark in ("no edition", lambda page: page), ("with the edition", edition):
        divided = [divided_page(mark(x), GREEK, shipped_language(GREEK)) for x in pages]
        indexed = [
            Indexed(at, x.name, slots_of(x, GREEK, True), None, verses_of(x)[0])
            for at, x in enumerate(divided)
        ]
        text = Text(indexed, GREEK)
        plain = {word for word, is_overlined, _ in words if not is_overlined}
        true = Counter((word, at) for word, _, at in words if word in plain)
        for kind, is_whole in ("whole words", True), ("the same as mere letters", False):
            found = Counter((x, at) for x in plain for _, at in places(x, text, is_whole=is_whole))
            report(f"{title}: {kind}", shares(found, true))
        true = Counter(at for x, is_overlined, at in words if is_overlined and not is_numeral(x))
        found = Counter(at for _, at in places("nomina sacra", text))
        report(f"{title}: nomina sacra", shares(found, true))
        names = {"θσ": "θεος", "θυ": "θεου", "θω": "θεω", "ιυ": "ιησου", "πνα": "πνευμα"}
        true = Counter(
            (names.get(x, x), at) for x, _, at in words if x in (*names, *names.values())
        )
        found = Counter((x, at) for x in names.values() for _, at in places(x, text))
        report(f"{title}: five names by their full words", shares(found, true))
    # A verse is judged where the scribe has its first two words within five lines of the hit.
    verses = re.findall(
        r"(Rev \d+:\d+)\t(\S+) (\S+)", (DATA / "editions/Rev.txt").read_text("utf-8")
    )
    right = []
    for reference, *opening in verses:
        opening = list(map(plain_greek, opening))
        for _, (name, column, line) in places(reference, text)[:1]:
            near = [
                a[2][2]
                for a, b in pairwise(words)
                if [a[0], b[0]] == opening
                and a[2][:2] == (name, column)
                and abs(a[2][2] - line) < 6
            ]
            right += [line in near] if near else []
    report("verses that start on the true line", f"{sum(right)}/{len(right)}")


def run(folder):
    measure([library.read(LEAVES / f"{name}.jpg")[0] for name in NAMES])

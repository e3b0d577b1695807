"""How well search ranks on pages left out of training, and how fast it is in a whole codex."""

import os
from itertools import groupby
from statistics import mean, median

import numpy as np

import uncial as library
from benchmarks.accuracy import GREEK
from benchmarks.common import model_from, others, report, uncial
from benchmarks.window import repeated_project
from support.shared import SINAITICUS, TRANSCRIBED, photograph
from uncial.alignment import matching
from uncial.document.leiden import parse_transcription
from uncial.document.text import in_full, read_text, spell
from uncial.imaging.loader import Source, load_grey
from uncial.layout.page import sheet_of
from uncial.reports.places import numbered_lines
from uncial.search.hits import Indexed, Text
from uncial.search.query import Query
from uncial.search.shapes import example_in, find_shapes, shapes_of
from uncial.search.slots import slots_of
from uncial.search.words import find_words


def _transcription(name, page):
    """[(column, line) as read, letters] for each transcribed line, and the words."""
    raw = read_text(SINAITICUS / f"{name}.txt", GREEK)
    lines = [
        (x, y, "".join(in_full(line.glyphs, GREEK))) for x, y, line in numbered_lines(page) if x
    ]
    truth = parse_transcription(raw, GREEK)
    alike = matching.similarities([list(x[2]) for x in lines], [x.labels for x in truth])
    places = {j: (name, *lines[i][:2]) for i, j in matching.in_order(alike - 0.15)}
    rows = [
        (places.get(j, (name, 0, -j)), "".join(in_full(x.tokens, GREEK)))
        for j, x in enumerate(truth)
    ]
    return rows, [((name, x, y), text) for x, y, text in lines]


def _words(name):
    """A word that runs over the end of a line counts as its two parts."""
    raw = read_text(SINAITICUS / f"{name}.txt", GREEK)
    return {"".join(in_full(spell(word, GREEK)[0], GREEK)) for word in raw.split()}


def _occurrences(word, rows):
    found = []
    for _, column in groupby(rows, lambda row: row[0][:2]):
        column = list(column)
        text, owners = "".join(x for _, x in column), [at for at, x in column for _ in x]
        found += [owners[at] for at in range(len(text)) if text.startswith(word, at)]
    return found


def _average_precision(ranked, relevant):
    left, precisions = list(relevant), []
    for rank, place in enumerate(ranked, 1):
        if place in left:
            left.remove(place)
            precisions.append((len(precisions) + 1) / rank)
    return sum(precisions) / len(relevant)


def run(folder):
    pages = {
        name: library.read(
            photograph(name), model=library.load_model(model_from(others(name), folder))
        )[0]
        for name in TRANSCRIBED
    }
    sheets = {name: sheet_of(load_grey(Source(photograph(name))), pages[name]) for name in pages}
    indexed = []
    for at, (name, page) in enumerate(pages.items()):
        slots = slots_of(page, GREEK)
        indexed.append(Indexed(at, name, slots, shapes_of(page, sheets[name], slots)))
    text = Text(indexed, GREEK)
    _by_word(pages, text)
    _by_example(pages, sheets, text)
    _speed(folder)


def _by_word(pages, text):
    truth, read = (
        [row for rows in side for row in rows]
        for side in zip(*(_transcription(*x) for x in pages.items()), strict=True)
    )
    # Lines cut by the frame are not transcribed, so a hit there is neither right nor wrong.
    judged = {place for place, _ in truth}
    edition = "\n".join(
        path.read_text("utf-8") for path in sorted(SINAITICUS.parent.glob("editions/*.txt"))
    )
    known = {"".join(in_full(spell(word, GREEK)[0], GREEK)) for word in set(edition.split())}
    for title, words in (
        ("as the transcriptions divide them", set().union(*map(_words, pages))),
        ("the edition's, whole across line ends", known),
    ):
        relevant = {x: at for x in words if len(x) >= 5 and (at := _occurrences(x, truth))}
        ours, exact = [], []
        for word, places in relevant.items():
            hits = [hit.place[1:4] for hit in find_words(Query.of(word, GREEK), text, 1000)]
            ours.append(_average_precision([x for x in hits if x in judged], places))
            exact.append(
                _average_precision([x for x in _occurrences(word, read) if x in judged], places)
            )
        report(
            f"mAP, {len(ours)} words, {title}", f"{mean(ours):.3f}; exact search {mean(exact):.3f}"
        )


def _by_example(pages, sheets, text):
    labels = {glyph.id: glyph.label for page in pages.values() for glyph in page.glyphs()}
    random, shares = np.random.default_rng(0), []
    for name, page in pages.items():
        sure = [
            g
            for line in page.main_lines
            for g in line.letters
            if g.label.isalpha() and not g.is_doubtful
        ]
        for at in random.choice(len(sure), 60, replace=False):
            hits = find_shapes(example_in(page, sheets[name], sure[at].box), text, 11)
            found = [x.place.glyphs[0] for x in hits if x.place.glyphs[0] != sure[at].id][:10]
            shares.append(mean(labels[x] == sure[at].label for x in found))
    report("by example: the same letter among the ten most alike", f"{mean(shares):.1%}")


def _speed(folder):
    os.environ["XDG_CACHE_HOME"] = str(folder / "cache")
    image = photograph("isaiah-06")
    project = repeated_project(folder / "search.uncial", image, 800)
    report(
        "800 pages: the first query, which makes the index",
        f"{uncial('search', 'κυριος', project).seconds:.1f} s",
    )
    commands = {
        "reading one page": ("read", image),
        "a word": ("search", "--json", "ιερουσαλημ", project),
        "a common word": ("search", "--json", "και", project),
        "a phrase of 30 letters, with itacisms": (
            "search",
            "--itacisms",
            "και ειπεν κυριος προς με λεγων ιδου εγω",
            project,
        ),
    }
    runs = [[uncial(*command).seconds for command in commands.values()] for _ in range(7)]
    for title, seconds in zip(commands, zip(*runs, strict=True), strict=True):
        report(title, f"{median(seconds):.2f} s")

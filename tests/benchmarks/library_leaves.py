"""The libraries' own photographs, read by the starter, which learned nothing from them."""

from rapidfuzz.distance import Levenshtein

import uncial as library
from benchmarks.common import model_from, rate, report, uncial
from support.doubts import against_own_text, errors_beside_doubts
from support.shared import DATA, UNTRANSCRIBED, errors_in, leaves_in, photograph, scorer, truth_of
from uncial.document.page import Mark
from uncial.document.unread import expected_error_rate, unread_places
from uncial.reading.remarks import remarks_on

SETS = "sinaiticus", "alexandrinus", "p47", "others", "fragments"
PALIMPSEST = "ephraemi-rev-01-17"
OTHER_SCRIPTS = "beowulf_f132r.jpg", "vercelli_f005r.jpg", "argenteus_gothic_detail.png"


def describe(name, page):
    errors, letters = errors_in(name, library.page_text(page))
    truth = truth_of(name)
    ruled = [
        len(x) + len(cut) for x, cut in zip(truth["columns"], truth["cut_by_frame"], strict=True)
    ]
    found = [len(column.lines) for column in page.columns]
    figures = [
        f"{errors / letters:.1%}, estimated {expected_error_rate(page):.1%}",
        f"lines {found} of {ruled}",
        f"{len(unread_places(page))} unread",
        *(remark.topic for remark in remarks_on(page)),
    ]
    report(f"  {name}", "; ".join(figures))


def doubts(pages):
    counts = [errors_beside_doubts(page, name) for name, page in pages.items()]
    caught, total = map(sum, zip(*counts, strict=True))
    each = ", ".join(f"{some / every:.0%}" for some, every in counts)
    report("  errors on or beside the least confident tenth", f"{caught / total:.1%} ({each})")
    listed = [against_own_text(page, name) for name, page in pages.items()]
    confident = [sum(x.is_confident for x in differences) for differences in listed]
    mean = sum(confident) / len(confident)
    report("  confident differences from the leaf's own text", f"{mean:.2f} {confident}")


def underdots(pages):
    """How many letters are wrong among those with a dot, and among the others."""
    wrong = {True: [], False: []}
    for name, page in pages.items():
        letters = [g for x in page.main_lines for g in x.letters if g.label.isalpha()]
        truth = scorer().fold("".join(map("".join, truth_of(name)["columns"])))
        edits = Levenshtein.editops([scorer().fold(g.label) for g in letters], list(truth))
        faults = {edit.src_pos for edit in edits if edit.tag != "insert"}
        for at, glyph in enumerate(letters):
            wrong[Mark.UNCERTAIN in glyph.marks].append(at in faults)
    for title, own in ("with a dot", wrong[True]), ("without", wrong[False]):
        report(f"  wrong among letters {title}", f"{sum(own) / max(len(own), 1):.0%} of {len(own)}")


def other_scripts():
    hebrew = map(photograph, leaves_in("hebrew"))
    for path in (*(DATA / "manuscripts" / x for x in OTHER_SCRIPTS), *hebrew):
        topics = [remark.topic for remark in remarks_on(library.read(path)[0])]
        report(f"{path.stem}, by the Greek starter", ", ".join(topics))


def run(folder):
    for title, names in (*((x, leaves_in(x)) for x in SETS), ("facsimile", UNTRANSCRIBED)):
        pages = {name: next(iter(library.read(photograph(name)))) for name in names}
        report(title, rate((name, library.page_text(page)) for name, page in pages.items()))
        shapes = ((x, uncial("read", photograph(x), "--context", 0).text) for x in names)
        report("  by shape alone", rate(shapes))
        for name, page in pages.items():
            describe(name, page)
        if title == "sinaiticus":
            doubts(pages)
        if title == "others":
            texts = ((x, library.page_text(pages[x])) for x in names if x != PALIMPSEST)
            report("  without the palimpsest", rate(texts))
        if title == "fragments":
            underdots(pages)
    held_out = "1corinthians-11", "acts-05b"
    for title, options in ("scribe A, held out", ()), ("  by shape alone", ("--context", 0)):
        report(title, rate((x, uncial("read", photograph(x), *options).text) for x in held_out))
    other_scripts()
    hebrew(folder)


def hebrew(folder):
    names = leaves_in("hebrew")
    texts = ((x, uncial("read", photograph(x), "--model", "starter:hebrew").text) for x in names)
    report("hebrew, by its starter", rate(texts))
    print("  hebrew, each leaf by a model of the other")
    for name, other in zip(names, names[::-1], strict=True):
        model = library.load_model(model_from([other], folder, "--alphabet", "hebrew"))
        describe(name, next(iter(library.read(photograph(name), model=model))))

"""The libraries' own photographs, read by the starter, which learned nothing from them."""

import uncial as library
from benchmarks.common import model_from, rate, report, uncial
from support.doubts import against_own_text, errors_beside_doubts
from support.shared import UNTRANSCRIBED, errors_in, leaves_in, photograph, truth_of
from uncial.document.unread import expected_error_rate, unread_places
from uncial.reading.remarks import remarks_on

SETS = "sinaiticus", "alexandrinus", "p47", "others", "fragments"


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
    held_out = "1corinthians-11", "acts-05b"
    for title, options in ("scribe A, held out", ()), ("  by shape alone", ("--context", 0)):
        report(title, rate((x, uncial("read", photograph(x), *options).text) for x in held_out))
    hebrew(folder)


def hebrew(folder):
    names = leaves_in("hebrew")
    texts = ((x, uncial("read", photograph(x), "--model", "starter:hebrew").text) for x in names)
    report("hebrew, by its starter", rate(texts))
    print("  hebrew, each leaf by a model of the other")
    for name, other in zip(names, names[::-1], strict=True):
        model = library.load_model(model_from([other], folder, "--alphabet", "hebrew"))
        describe(name, next(iter(library.read(photograph(name), model=model))))

"""Learning a hand with no labels: from each leaf itself, and from all the leaves of a
manuscript."""

import shutil
from functools import cache
from operator import truediv
from statistics import mean

from rapidfuzz.distance import Levenshtein

import uncial as library
from benchmarks.common import rate, report, uncial
from support.doubts import errors_beside_doubts
from support.shared import DATA, errors_in, leaves_in, photograph, scorer, transcription
from uncial.alignment.locate import Index
from uncial.collation.edition import Edition, read_texts
from uncial.document.alphabet import load_alphabet
from uncial.document.unread import expected_error_rate

REVELATION = DATA / "editions" / "Rev.txt"
MANUSCRIPTS = "sinaiticus", "alexandrinus", "p47"
WAYS = {"--unlabelled": ["--unlabelled"], "--edition": ["--edition", REVELATION]}
# A place is known by so many letters to either side of it.
AROUND = 3


def variants(name, edition):
    """(where in the transcription, the scribe's letters, the edition's) wherever they differ by a
    letter or two."""
    fold = scorer().fold
    own = fold(transcription(name).read_text("utf-8"))
    first, *_, last = Index(edition).chains(own)[0].runs
    own, printed = own[first.at : last.at + last.length], edition[first.to : last.to + last.length]
    blocks = Levenshtein.opcodes(own, printed).as_matching_blocks()
    for one, other in zip(blocks, blocks[1:], strict=False):  # noqa: RUF007
        a, b = one.a + one.size, one.b + one.size
        if min(one.size, other.size) >= AROUND and max(other.a - a, other.b - b) <= 2:
            start = first.at + a - AROUND
            yield start, own[a - AROUND : other.a + AROUND], printed[b - AROUND : other.b + AROUND]


def smoothed(texts, places):
    """How many of the places were read as the edition has them, against the ink; and how many as
    the scribe has them."""
    fold, lost, kept = scorer().fold, 0, 0
    for name, text in texts.items():
        read = fold(text)
        steps = Levenshtein.opcodes(fold(transcription(name).read_text("utf-8")), read)
        for start, own, theirs in places[name]:
            step = next(x for x in steps if x.src_start <= start < x.src_end)
            at = min(step.dest_start + start - step.src_start, step.dest_end)
            there = read[max(0, at - AROUND) : at + len(own) + AROUND]
            lost, kept = lost + (theirs in there and own not in there), kept + (own in there)
    return f"{lost}/{kept}"


def read_all(names, folder, *options):
    uncial("read", *map(photograph, names), "--out", folder, "--again", *options)
    return {name: (folder / f"{name}.txt").read_text("utf-8") for name in names}


@cache
def places_in(name):
    alphabet = load_alphabet()
    edition = scorer().fold(Edition(read_texts([REVELATION], alphabet), alphabet).letters)
    return list(variants(name, edition))


def describe(how, texts, first):
    """Beside the `first` reading of the same leaves."""
    changes = [
        (errors_in(x, texts[x])[0] - errors_in(x, first[x])[0]) / errors_in(x, "")[1] for x in texts
    ]
    figures = [rate(texts.items()), f"worst leaf {100 * max(changes):+.2f} points"]
    if all("-rev-" in name for name in texts):
        places = {name: places_in(name) for name in texts}
        count = sum(map(len, places.values()))
        figures.append(f"of {count} variants, smoothed away/kept {smoothed(texts, places)}")
    report(how, "; ".join(figures))


def run(folder):
    for title in *MANUSCRIPTS, "others":
        names, out = leaves_in(title), folder / "unlabelled"
        describe(f"{title}: first", first := read_all(names, out), first)
        describe(f"{title}: --adapt", read_all(names, out, "--adapt"), first)


def learned(names, model, options):
    return uncial("train", *map(photograph, names), "--base", "starter", "--out", model, *options)


def manuscripts(folder):
    for title in MANUSCRIPTS:
        names, out = leaves_in(title), folder / "unlabelled"
        first = read_all(names, out)
        for how, options in WAYS.items():
            plain = [uncial("read", photograph(names[0])).seconds]
            run = learned(names, model := folder / f"{title}{how}.uncial-model", options)
            plain.append(uncial("read", photograph(names[-1])).seconds)
            own = library.load_model(model)
            pages = {name: library.read(photograph(name), model=own)[0] for name in names}
            texts = {name: library.page_text(page) for name, page in pages.items()}
            describe(f"{title}: {how}", texts, first)
            shapes = read_all(names, out, "--model", model, "--context", 0)
            report("  by shape alone", rate(shapes.items()))
            ratios = [
                expected_error_rate(pages[x]) / truediv(*errors_in(x, texts[x])) for x in names
            ]
            report("  estimated errors over real ones", f"{min(ratios):.2f} to {max(ratios):.2f}")
            counts = [errors_beside_doubts(page, name) for name, page in pages.items()]
            caught = truediv(*map(sum, zip(*counts, strict=True)))
            report("  errors on or beside the least confident tenth", f"{caught:.1%}")
            cost = f"{run.seconds:.0f} s, {run.seconds / mean(plain):.0f} readings"
            report("  learning", f"{cost}, {run.megabytes:.0f} MB")


def eighty_leaves(folder):
    """Ten copies of each leaf, beside the eight."""
    names, model = leaves_in("sinaiticus"), folder / "many.uncial-model"
    (copies := folder / "eighty").mkdir(exist_ok=True)
    for at, name in enumerate(sorted(names * 10)):
        shutil.copy(photograph(name), copies / f"{at}.jpg")
    eight = learned(names, model, ["--unlabelled"])
    run = uncial("train", copies, "--base", "starter", "--unlabelled", "--out", model)
    cost = f"{run.seconds:.0f} s, {run.seconds / eight.seconds:.1f} times eight"
    report("eighty leaves", f"{cost}, {run.megabytes:.0f} MB")


def other_leaves(folder):
    """Every other leaf teaches, and the rest are read."""
    for title in MANUSCRIPTS:
        names, out, model = leaves_in(title), folder / "unlabelled", folder / "half.uncial-model"
        describe(f"{title}: first", first := read_all(names[1::2], out), first)
        for how, options in WAYS.items():
            learned(names[::2], model, options)
            describe(f"{title}: {how}", read_all(names[1::2], out, "--model", model), first)

"""Learning a hand with no labels: from each leaf itself, and from an edition on other leaves."""

from rapidfuzz.distance import Levenshtein

from benchmarks.common import rate, report, uncial
from support.shared import DATA, errors_in, leaves_in, photograph, scorer, transcription
from uncial.alignment.locate import Index
from uncial.collation.edition import Edition, read_texts
from uncial.document.alphabet import load_alphabet

REVELATION = DATA / "editions" / "Rev.txt"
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


def run(folder):
    alphabet = load_alphabet()
    edition = scorer().fold(Edition(read_texts([REVELATION], alphabet), alphabet).letters)
    for title in "sinaiticus", "alexandrinus", "p47", "others":
        names, out = leaves_in(title), folder / "unlabelled"
        readings = {"first": read_all(names, out), "self-taught": read_all(names, out, "--adapt")}
        if title != "others":
            readings["from the edition"] = {}
            for half in 0, 1:
                model = folder / "edition.uncial-model"
                taught = "--base", "starter", "--edition", REVELATION, "--out", model
                uncial("train", *map(photograph, names[half::2]), *taught)
                readings["from the edition"] |= read_all(
                    names[1 - half :: 2], out, "--model", model
                )
        for how, texts in readings.items():
            report(f"{title}: {how}", rate(texts.items()))
        changes = (
            errors_in(x, readings["self-taught"][x])[0] - errors_in(x, readings["first"][x])[0]
            for x in names
        )
        worst = max(change / errors_in(x, "")[1] for x, change in zip(names, changes, strict=True))
        report("  the most that self-teaching adds to a leaf", f"{100 * worst:+.2f} points")
        if title != "others":
            places = {name: list(variants(name, edition)) for name in names}
            counts = ", ".join(smoothed(texts, places) for texts in readings.values())
            report(
                f"  of {sum(map(len, places.values()))} variants, smoothed away/kept by each",
                counts,
            )

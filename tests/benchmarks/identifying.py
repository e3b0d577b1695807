"""Fragments are sought among editions, and restored from them.

A real one is found if collation places a column at words that its transcription has too. A scrap of
true text is right if the first candidate has one of its verses, in whichever edition."""

import random
import time
from collections import Counter

from rapidfuzz.distance import Levenshtein

import uncial as library
from benchmarks.common import report
from support.fragments import BOOKS, GREEK, collator_of, scrap, texts_of, torn, typed
from support.shared import leaves_in, photograph, transcription
from uncial.collation.citing import overlap, plain_book
from uncial.collation.edition import Edition, Text
from uncial.collation.fragment_run import study_of
from uncial.collation.offers import Fit, Side
from uncial.document.text import in_full

MARKS = "sblgnt-Mark.xml", "62-Mk-morphgnt.txt", "byz-ccat-MAR.csv", "byz-variants-MAR.csv"
EDITIONS = *BOOKS, *(f"scholars-files/{x}" for x in (*MARKS, "byz-parsed-MAR.csv", "48.Isaias.txt"))
TESTAMENT, SEPTUAGINT = (f"sinaiticus/corpus-{x}.txt" for x in ("new-testament", "septuagint"))
MARK, REVELATION = BOOKS[0], BOOKS[-1]
TRIALS = 200


def cpu_time(action):
    start = time.process_time()
    return action(), time.process_time() - start


def read(name):
    return library.read(photograph(name))[0]


def real_fragments():
    own = collator_of(REVELATION)
    others = collator_of(*(x for x in EDITIONS if x != REVELATION), TESTAMENT, SEPTUAGINT)
    names = [*leaves_in("p47"), *(x for x in leaves_in("fragments") if "-rev-" in x)]
    tally = Counter()
    for name in *names, "u0169-rev-03-19":
        page, true = read(name), own.collate(0, typed(transcription(name).read_text("utf-8")))
        found, wrong = own.collate(0, page), others.collate(0, page)
        is_right = found.is_found and all(
            any(overlap(x.words, y.words) for y in true.passages) for x in found.passages
        )
        tally.update(pages=1, found=is_right, wrong=wrong.is_found)
        report(name, "; ".join(x.reference for x in found.passages) or "not found")
    report("found in Revelation", f"{tally['found']} of {tally['pages']}")
    report("found in a wrong book, without Revelation", tally["wrong"])


def verses(edition, words):
    return {(plain_book(book), place) for book, place in map(edition.book_and_place, words)}


def scraps(title, source, collator, **size):
    """Without a right passage in the `collator`, all that are sure are wrong."""
    chance, tally, seconds = random.Random(0), Counter(), 0.0
    for _ in range(TRIALS):
        page, words = scrap(source, chance, **size)
        (column,), taken = cpu_time(lambda page=page: collator.identify(page))
        first = column.candidates[0].words if column.candidates else ()
        is_right = bool(verses(source, words) & verses(collator.edition, first))
        is_sure, seconds = bool(column.chosen), seconds + taken
        tally.update(right=is_right, sure=is_sure and is_right, false=is_sure and not is_right)
    shares = ", ".join(f"{x} {tally[x] / TRIALS:.1%}" for x in ("right", "sure", "false"))
    report(title, f"{shares}; {seconds / TRIALS:.2f} s each")


def among_editions():
    read("sinaiticus-rev-03-05")
    report(
        "a plain reading of a leaf", f"{cpu_time(lambda: read('sinaiticus-rev-06-06'))[1]:.1f} s"
    )
    page = scrap(collator_of(MARK).edition, random.Random(0))[0]
    bible = TESTAMENT, REVELATION, SEPTUAGINT
    for title, paths in ("the editions", EDITIONS), ("a whole Bible", bible):
        texts_of.cache_clear()
        collator_of.cache_clear()
        seconds = cpu_time(lambda paths=paths: collator_of(*paths).identify(page))[1]
        collator = collator_of(*paths)
        letters = f"{len(collator.edition.letters):,} letters"
        report(f"opening {title} and seeking one scrap", f"{seconds:.1f} s, {letters}")
        scraps(f"8 lines of 8 letters among {title}", collator.edition, collator)
    editions, without = collator_of(*EDITIONS), collator_of(*BOOKS[:-1])
    scraps(
        "4 lines of 5 letters among the editions", editions.edition, editions, lines=4, letters=5
    )
    scraps("8 of 8 from Revelation, without it", collator_of(REVELATION).edition, without)
    scraps("8 of 8 from Matthew, in Mark", matthew(), collator_of(MARK))


def matthew():
    """The corpus starts with it, and has no verse numbers."""
    (text,) = texts_of(TESTAMENT)
    return Edition([Text("Matthew", "\n".join(text.content.split("\n")[:900]), text.kind)], GREEK)


def restorations():
    """Twelve lines at a time are torn from a reading, and what was taken away is the truth."""
    collator, chance = collator_of(REVELATION), random.Random(0)
    pages = [read(x) for folder in ("sinaiticus", "alexandrinus") for x in leaves_in(folder)[1:4]]
    for title, edges in ("one edge lost", (0, 0.6)), ("both edges lost", (0.2, 0.75)):
        tally = Counter()
        for page in pages:
            known = {x.words for x in collator.collate(0, page).differences}
            for column in page.columns:
                for top in range(0, len(column.lines) - 11, 12):
                    lines = [x for x in column.lines[top : top + 12] if x.letters]
                    tally += judged(collator, torn(page, lines, *edges, chance), lines, known)
        report(f"{title}: identified", f"{tally['found']} of {tally['pieces']}")
        report(f"{title}: omissions that the whole page lacks", f"{tally['omissions']}")
        report(f"{title}: of those, confident", f"{tally['confident']}")
        for kind in "safe", "other":
            count = max(tally[kind], 1)
            shares = (f"{x} {tally[kind + x] / count:.0%}" for x in ("exact", "near"))
            report(f"{title}: {kind} offers", f"{tally[kind]}; {', '.join(shares)}")


def judged(collator, piece, lines, known):
    """An offer is near if a letter more, less or otherwise would make it exact."""
    study = study_of(collator, 0, piece)
    tally = Counter(pieces=1, found=bool(study.chosen))
    for x in collator.collate(0, piece).differences:
        is_new = not any(overlap(x.words, words) for words in known)
        if x.kind == "omission" and not x.spelling and is_new:
            tally.update(omissions=1, confident=x.is_confident)
    for offer in study.offers:
        if offer.side in (Side.START, Side.END) and offer.fit != Fit.NOTHING:
            whole = lines[offer.place.line - 1].letters
            at = whole.index(offer.before or offer.after)
            lost = in_full(whole[at + 1 :] if offer.before else whole[:at], GREEK)
            wrong = Levenshtein.distance([x.label for x in offer.letters], lost)
            kind = "safe" if offer.is_safe else "other"
            tally.update({kind: 1, kind + "exact": not wrong, kind + "near": wrong <= 1})
    return tally


def run(_):
    real_fragments()
    among_editions()
    restorations()

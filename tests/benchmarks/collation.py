"""Changes are planted in the transcriptions of pages that the model never saw, and the changed
text is given as the edition, beside the books that do not hold the page.

A change is found if a difference is listed at its word that is not listed without the change.
A confident difference is false if it touches no planted change.
"""

import random
from collections import Counter

import uncial as library
from benchmarks.common import model_from, others, report, timed
from support.shared import DATA, SINAITICUS, TRANSCRIBED, UNTRANSCRIBED, photograph
from uncial.collation.collator import Collator
from uncial.collation.edition import Edition, Text, read_texts
from uncial.document.alphabet import load_alphabet
from uncial.document.text import clusters
from uncial.learning.corpus import shipped_language

GREEK = load_alphabet()
BOOKS = dict(zip(TRANSCRIBED, ("Acts", "Acts", "1Tim", "Mark", "1Cor"), strict=True))
LETTERS = "αβγδεζηθικλμνξοπρστυφχψω"
KINDS = [
    f"{size} {change}"
    for size in ("letter", "word")
    for change in ("changed", "put in", "taken out")
]
CHANGES, SEEDS = 100, range(10)


def changed(word, kind, vocabulary, chance):
    """The words that stand in this one's place."""
    parts = clusters(word)
    at = chance.randrange(len(parts))
    letter = chance.choice([x for x in LETTERS if x != parts[at][0]])
    other = chance.choice([x for x in vocabulary if x != word])
    return {
        "letter changed": "".join([*parts[:at], letter + parts[at][1:], *parts[at + 1 :]]),
        "letter put in": "".join([*parts[:at], letter, *parts[at:]]),
        "letter taken out": "".join(parts[:at] + parts[at + 1 :]),
        "word changed": other,
        "word put in": f"{other} {word}",
        "word taken out": "",
    }[kind].split()


def planted(words, count, chance):
    """The changed words, and for each change its kind and the range of words that it left.
    An untouched word stays between two changes, so that each can be told from the next."""
    places = sorted(chance.sample(range(len(words) - count + 1), count))
    kinds = {at + before: chance.choice(KINDS) for before, at in enumerate(places)}
    text, changes = [], []
    for at, word in enumerate(words):
        new = changed(word, kinds[at], words, chance) if at in kinds else [word]
        if at in kinds:
            changes.append((kinds[at], range(len(text), len(text) + min(len(new), 1))))
        text += new
    return text, changes


def touches(one, other):
    """An empty range lies between two words, and touches both."""
    if one and other:
        return one.start < other.stop and other.start < one.stop
    return one.start <= other.stop and other.start <= one.stop


def collated(page, texts):
    return Collator(Edition(texts, GREEK), shipped_language(GREEK)).collate(0, page)


def reading(difference):
    return difference.place.glyphs, difference.edition


def trial(page, name, books, count, chance):
    words = (SINAITICUS / f"{name}.txt").read_text("utf-8").split()
    rest = [book for book in books if book.name != BOOKS[name]]
    unchanged = set(map(reading, collated(page, [Text(name, " ".join(words))]).differences))
    text, changes = planted(words, count, chance)
    listed = collated(page, [Text(name, " ".join(text)), *rest]).differences
    tally = Counter()
    for kind, place in changes:
        hits = [x for x in listed if touches(x.words, place) and reading(x) not in unchanged]
        tally.update({kind: 1, f"found {kind}": bool(hits), "found": bool(hits)})
        tally["confident"] += any(x.is_confident for x in hits)
    for difference in listed:
        if not any(touches(difference.words, place) for _, place in changes):
            tally[f"false {difference.certainty}"] += 1
    return tally


def spread(figures):
    return f"{sum(figures) / len(figures):.1f} ({min(figures)} to {max(figures)})"


def measure(pages, seeds=SEEDS):
    books = read_texts([DATA / "editions"], GREEK)
    count = CHANGES // len(TRANSCRIBED)
    runs = [
        [trial(pages[x], x, books, count, random.Random(f"{seed} {x}")) for x in TRANSCRIBED]
        for seed in seeds
    ]
    totals = [sum(run, Counter()) for run in runs]
    report(f"of {CHANGES} changes, {len(runs)} seeds: found", spread([x["found"] for x in totals]))
    report("  found as confident", spread([x["confident"] for x in totals]))
    total = sum(totals, Counter())
    for kind in KINDS:
        report(f"  {kind}: found", f"{total[f'found {kind}']}/{total[kind]}")
    for what in "false confident", "false doubtful":
        report(f"{what} differences per page", spread([x[what] for run in runs for x in run]))
    outcomes = Counter()
    for book in books:
        collator = Collator(Edition([book], GREEK), shipped_language(GREEK))
        for name, page in pages.items():
            is_there = BOOKS.get(name) == book.name
            found = {passage.column for passage in collator.collate(0, page).passages}
            outcomes[is_there, len(found) == len(page.columns) * is_there] += 1
    for is_there, what in (True, "found in their own book"), (False, "refused by another book"):
        right = outcomes[is_there, True]
        report(f"pages {what}", f"{right}/{right + outcomes[is_there, False]}")
    collator = Collator(Edition(books, GREEK), shipped_language(GREEK))
    seconds = timed(lambda: [collator.collate(0, pages[name]) for name in TRANSCRIBED])
    report("seconds to collate a page that has been read", f"{seconds / len(TRANSCRIBED):.3f}")


def run(folder):
    pages = {
        name: next(iter(library.read(photograph(name))))
        for name in (*UNTRANSCRIBED, "2john-detail")
    }
    for name in TRANSCRIBED:
        model = library.load_model(model_from(others(name), folder))
        (pages[name],) = library.read(photograph(name), model=model)
    measure(pages)

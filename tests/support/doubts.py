"""Whether a reading's doubts fall where its errors are."""

from rapidfuzz.distance import Levenshtein

from support.leaves import starter
from support.shared import scorer, transcription, truth_of
from uncial.alignment import matching
from uncial.collation.collator import Collator
from uncial.collation.edition import Edition, Text


def errors_beside_doubts(page, name, share=0.1):
    """(errors on or beside the least confident share of the glyphs, all errors). A dropped letter
    lies between two glyphs, and a gap counts as a glyph."""
    fold = scorer().fold
    lines = [[g for g in x.letters if g.is_unread or fold(g.label)] for x in page.main_lines]
    ranked = sorted((glyph for line in lines for glyph in line), key=lambda g: g.confidence)
    doubts = {glyph.id for glyph in ranked[: round(share * len(ranked))]}
    texts = ["".join(fold(g.label) or "?" for g in line) for line in lines]
    expected = [x for x in scorer().expected_lines(truth_of(name)) if x[0] and not x[2]]
    pairs = matching.in_order(matching.similarities(texts, [x[0] for x in expected]) + 0.2)
    caught = 0
    total = sum(len(x[0]) for x in expected) - sum(len(expected[at][0]) for _, at in pairs)
    for row, at in pairs:
        (wanted, added, _), text = expected[at], texts[row]
        options = (wanted + added[:count] for count in range(len(added) + 1))
        wanted = min(options, key=lambda option: Levenshtein.distance(text, option))
        for tag, place, _ in Levenshtein.editops(text, wanted).as_list():
            if tag != "delete" or text[place] != "?":
                around = lines[row][max(0, place - 1) : place + 1 + (tag != "insert")]
                caught += any(glyph.id in doubts for glyph in around)
                total += 1
    return caught, total


def against_own_text(page, name):
    """The differences that a collation lists between a page and its own transcription."""
    text = Text(name, " ".join(transcription(name).read_text("utf-8").split()))
    collator = Collator(Edition([text], starter().alphabet), starter().language)
    return collator.collate(0, page).differences

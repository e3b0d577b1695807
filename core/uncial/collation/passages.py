"""The edition's text for one page, as its scribe and his correctors might write it."""

from collections.abc import Iterator, Sequence

from uncial.collation.align import Pair
from uncial.collation.conventions import Conventions
from uncial.collation.edition import Edition, code_of
from uncial.collation.witness import Witness

# So many words are taken beyond each column's ends, and at most so many that it omits.
BEYOND, MOST_OMITTED = 4, 80


def passages_of(
    aligned: Sequence[tuple[Witness, Sequence[Pair]]], edition: Edition
) -> list[list[str]]:
    """Labels in full, three times for each column that was found: as printed, with its nomina sacra
    and numerals contracted, and in the scribe's spelling where only that differs."""
    conventions, alphabet = Conventions(edition.alphabet), edition.alphabet
    labels = {code_of(label, alphabet): label for label in alphabet.labels}
    passages = []
    for witness, pairs in aligned:
        spelled = {
            pair.words.start: text
            for pair in pairs
            for text in [witness.text[pair.letters.start : pair.letters.stop]]
            if pair.form and (text == pair.form or conventions.spelling(text, pair.form))
        }
        words = list(_words(pairs, len(edition.words)))
        printed = [edition.spelled(word) for word in words]
        contracted = [
            next((x.letters for x in conventions.forms(full) if x.is_contracted), full)
            for full in printed
        ]
        scribes = [spelled.get(word, full) for word, full in zip(words, printed, strict=True)]
        for text in (printed, contracted, scribes) if words else ():
            passages.append([labels[code] for code in "".join(text) if code in labels])
    return passages


def _words(pairs: Sequence[Pair], count: int) -> Iterator[int]:
    spans = [pair.words for pair in pairs if 0 < len(pair.words) <= MOST_OMITTED]
    if spans:
        yield from range(max(0, spans[0].start - BEYOND), spans[0].start)
        yield from (word for span in spans for word in span)
        yield from range(spans[-1].stop, min(spans[-1].stop + BEYOND, count))

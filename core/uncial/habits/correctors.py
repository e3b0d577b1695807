"""The corrections on a page, by hand and kind."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from rapidfuzz.distance import Levenshtein, Postfix, Prefix

from uncial.collation.conventions import Conventions
from uncial.corrections.listing import alteration_of
from uncial.corrections.wording import words_round
from uncial.document.corrected import PROPOSED, is_corrector
from uncial.document.corrections import Record, records_on
from uncial.document.text import stretches
from uncial.habits.instances import Habit, Instance, Standing
from uncial.habits.page_text import PageText

# How an import names a hand's second reading of a place, and notes what it adds to an empty margin.
_AGAIN = re.compile(r" \(\d+\)$")
_IN_MARGIN = re.compile(r"(\S+) adds (.+?) in the margin")


def corrections_on(
    text: PageText, conventions: Conventions, order: Sequence[str] = ()
) -> Iterator[Instance]:
    """An imported one counts once for each of its file's entries. `order` is the hands'."""
    for record in records_on(text.page):
        if not is_corrector(record.hand):
            continue
        before, after = words_round(alteration_of(record), text.page, text.alphabet, order)
        kind = kind_of_change(_words(before, text), _words(after, text), conventions)
        hand, glyphs = _AGAIN.sub("", record.hand), [x.glyph for x in record.held]
        found = text.instance(Habit.CORRECTIONS, (hand, kind), glyphs, after)
        found = replace(found, expected=before, standing=_standing(record, found.standing))
        entries = dict.fromkeys(entry for x in record.held for entry in x.part.entries)
        yield from [replace(found, key=(record.hand, x)) for x in entries] or [found]
    for glyph in (x for x in text.page.glyphs() if x.note):
        for hand, words in _IN_MARGIN.findall(glyph.note):
            yield text.instance(Habit.CORRECTIONS, (hand, "writing in the margin"), [glyph], words)


def _standing(record: Record, of_letters: Standing) -> Standing:
    """Accepting a correction checks it, though not the letters under it."""
    if record.hand == PROPOSED:
        return Standing.UNCHECKED
    if record.held[0].part.id or of_letters == Standing.CHECKED:
        return Standing.CHECKED
    return Standing.IMPORTED


def _words(written: str, text: PageText) -> list[str]:
    tokens = ([x for x, _ in stretches(word, text.alphabet, True) if x] for word in written.split())
    return list(filter(None, map(text.letters, tokens)))


def kind_of_change(before: Sequence[str], after: Sequence[str], conventions: Conventions) -> str:
    """Classify the change from the words `before` to those `after`, both spelled in full. The
    `conventions` tell what is only spelling."""
    if "".join(before) == "".join(after):
        return "no letter changed"
    head = Prefix.similarity(before, after)
    tail = Postfix.similarity(before[head:], after[head:])
    old, new = before[head : len(before) - tail], after[head : len(after) - tail]
    if sorted(old) == sorted(new):
        return "transposition"
    if len(old) == len(new) and all(
        one == other or conventions.spelling(one, other)
        for one, other in zip(old, new, strict=True)
    ):
        return "spelling"
    first, second = "".join(old), "".join(new)
    if Levenshtein.distance(first, second) == abs(len(first) - len(second)):
        what = "letters" if len(old) == len(new) else "words"
        return f"{what} {'added' if len(second) > len(first) else 'deleted'}"
    return "substitution"

"""Make and change a correction from what the scholar types."""

from collections.abc import Collection
from dataclasses import replace

from uncial.corrections.alteration import Alteration, Kind, Spot, Status, spot_at, spot_from
from uncial.corrections.reading import UNREAD
from uncial.document.alphabet import Alphabet
from uncial.document.corrected import CORRECTED, FIRST, PROPOSED
from uncial.document.geometry import bounds
from uncial.document.page import Page, new_id
from uncial.document.text import spell, spelling
from uncial.errors import UncialError


def new_at(spot: Spot) -> Alteration:
    """Make an empty correction at `spot`, for the scholar to fill in."""
    box = bounds([spot.start, spot.stop])
    return Alteration(box, Kind.TRANSCRIBED, "", 1.0, spot, status=Status.EDITED, id=new_id())


def spot_over(ids: Collection[int], page: Page) -> Spot | None:
    """Return the spot from the first to the last of the letters of `page` that have these `ids`, or
    None if it has none of them."""
    spots = [
        spot_at(line, list(line.letters), range(at, at + 1))
        for line in page.lines
        for at, glyph in enumerate(line.letters)
        if glyph.id in ids
    ]
    return spot_from(spots[0], spots[-1]) if spots else None


def with_reading(alteration: Alteration, reading: str, alphabet: Alphabet) -> Alteration:
    """Return `alteration` with a new `reading`, spelled in the `alphabet`.

    If the old reading was just what the ink was read as, and the new one lacks that, the ink was
    misread too. Its `text` then changes as well, so that it teaches nothing false.
    """
    if reading == alteration.reading:
        return alteration
    letters, reading = _spelled(reading, alphabet), reading if reading.strip() else ""
    written, old = (_labels(x, alphabet) for x in (alteration.text, alteration.reading))
    is_misread = written == old and (not old or written not in _labels(reading, alphabet))
    text = letters if is_misread and letters and alteration.text else alteration.text
    return replace(alteration, reading=reading, text=text)


def with_text(alteration: Alteration, text: str, alphabet: Alphabet) -> Alteration:
    """Return `alteration` with `text` as what its ink says, spelled in the `alphabet`. Writing that
    is given no text is marked as unread."""
    words = [x for word in text.split() if (x := _spelled(word, alphabet))]
    if not words and (UNREAD in alteration.text or alteration.kind.is_outside_text):
        words = [UNREAD]
    return replace(alteration, text=" ".join(words))


def hand_named(name: str) -> str:
    """Return `name` without spaces at its ends. Raises UncialError if it is one that Uncial
    reserves."""
    if (name := name.strip()) in (FIRST, CORRECTED, PROPOSED):
        raise UncialError(f"Uncial uses the word “{name}” itself; give the hand another name.")
    return name


def _spelled(text: str, alphabet: Alphabet) -> str:
    tokens, strangers = spell(text, alphabet)
    if strangers:
        raise UncialError(f"The {alphabet.name} alphabet has no {strangers[0]}.")
    return "".join(map(spelling, tokens))


def _labels(text: str, alphabet: Alphabet) -> str:
    return "".join(token.label for token in spell(text, alphabet)[0])

"""Spellings that a script's scribes use for one another."""

from uncial.document.alphabet import Alphabet

# By late antiquity the vowels of each group sounded alike.
_GREEK_ITACISMS = ("ΕΙ", "Ι"), ("ΑΙ", "Ε")
_GREEK_RARER = ("Ι", "ΕΙ", "Η"), ("ΟΙ", "Υ"), ("Ο", "Ω")


def itacisms(alphabet: Alphabet, rarer: bool = False) -> tuple[tuple[str, ...], ...]:
    """Groups of interchangeable spellings, each a string of labels; none outside Greek."""
    groups = (*_GREEK_ITACISMS, *_GREEK_RARER) if rarer else _GREEK_ITACISMS
    return tuple(group for group in groups if all(x in alphabet for x in "".join(group)))

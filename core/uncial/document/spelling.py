"""Spellings that a script's scribes use for one another."""

from uncial.document.alphabet import Alphabet

# By late antiquity the vowels of each group sounded alike.
_GREEK_ITACISMS = ("ΕΙ", "Ι"), ("ΑΙ", "Ε")
_GREEK_RARER = ("Ι", "ΕΙ", "Η"), ("ΟΙ", "Υ"), ("Ο", "Ω")


def itacisms(alphabet: Alphabet, rarer: bool = False) -> tuple[tuple[str, ...], ...]:
    """List the groups of spellings that scribes confuse, as strings of the `alphabet`'s labels.

    With `rarer`, the less common ones are included. There are none outside Greek.
    """
    groups = (*_GREEK_ITACISMS, *_GREEK_RARER) if rarer else _GREEK_ITACISMS
    return tuple(group for group in groups if all(x in alphabet for x in "".join(group)))

"""Greek numerals."""

from uncial.document.alphabet import bare

_RANKS = "ρστυφχψωϡ", "ικλμνξοπϟ", "αβγδεϛζηθ"
# These would be numerals too, but are far more often sacred names.
_SACRED = "κε", "χε", "χν", "υν", "υε"


def plain_greek(text: str) -> str:
    return "".join(filter(str.isalpha, bare(text))).replace("ϲ", "σ").replace("ς", "σ")


def ranks_of(text: str) -> list[int]:
    """For each letter 0 if it can count hundreds, 1 tens, 2 units, and else -1."""
    return [next((n for n, row in enumerate(_RANKS) if c in row), -1) for c in plain_greek(text)]


def is_numeral(text: str) -> bool:
    """A numeral falls from hundreds to units."""
    ranks = ranks_of(text)
    is_falling = bool(ranks) and -1 not in ranks and ranks == sorted(set(ranks))
    return is_falling and plain_greek(text) not in _SACRED

"""Greek in Latin letters, as the TLG and CCAT write it."""

import re
from functools import lru_cache

from uncial.document.alphabet import Alphabet
from uncial.document.scripture import book_named
from uncial.formats.editions.verses import NotUnderstood, has_letters, without_variants

REMARK = "it is in Beta Code"
_ACCENTED = re.compile(r"[aehiouwr][()]|[aehiouw]\+?[/\\=]|\*[()]", re.I)
_WORD = re.compile(r"[*A-Za-z][A-Za-z*()/\\=|+'^]*(?:(?<=[sS])[123](?!\d))?[A-Za-z*()/\\=|+'^]*")
_REFERENCE = re.compile(
    r"""[\s"~]*(?:([1-4]? ?[A-Za-z][A-Za-z./]*)[\s.,;|"]+)?\d+\w?(?:[^\w*(\[]+\d+)*"""
)
_COMMON = {"kai", "de", "en", "tou", "to", "ton", "twn", "thn", "oti", "gar", "autou"}
# Online Bibles have C for chi and V for the final sigma.
_OTHER_SCHEME = re.compile(r"\b(?:ouc|crist[a-z]+|yeo[a-z]+|[a-z]+[aehiouw]v)\b", re.I)


def is_beta_code(text: str, alphabet: Alphabet) -> bool:
    sample = without_variants(text[:50_000])
    if "α" not in alphabet.spellings or has_letters(sample, alphabet):
        return False
    words = _WORD.findall(sample)
    if 6 * sum(bool(_ACCENTED.search(word)) for word in words) > len(words):
        return True
    if 12 * sum(word.lower() in _COMMON for word in words) <= len(words):
        return False
    if _OTHER_SCHEME.search(sample):
        raise NotUnderstood("its Greek is in Latin letters, but not in Beta Code; use Unicode")
    return True


def in_greek(text: str) -> str:
    return _WORD.sub(lambda word: _word_in_greek(word[0]), text)


def lines_in_greek(text: str) -> str:
    """References stay as they are, and so do titles, which have no accents where the text has."""
    has_accents = bool(_ACCENTED.search(text[:50_000]))
    lines = []
    for line in map(without_variants, text.splitlines()):
        found = _REFERENCE.match(line)
        is_word = (
            found and found[1] and not book_named(found[1]) and not re.search(r"\d\W\d", found[0])
        )
        start = found.end() if found and not is_word else 0
        words = _WORD.findall(line[start:])
        is_title = has_accents and not _ACCENTED.search(line) and not found and len(words) > 1
        is_heading = not found and re.search(r"\b(?:chapter|verse)\b", line, re.I)
        lines.append(line if is_title or is_heading else line[:start] + in_greek(line[start:]))
    return "\n".join(lines)


@lru_cache(maxsize=200_000)
def _word_in_greek(word: str) -> str:
    from betacode.conv import beta_to_uni

    # Perseus has ^ for the circumflex, and CCAT J for the final sigma.
    return beta_to_uni(word.lower().replace("^", "=").replace("j", "s"))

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
_LEVELS = re.compile(r'^~+[a-dnv-z](?:["\d]|\s*$)', re.M)
_HEADER = re.compile(r"\b(?:chapter|verse)\b", re.I)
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
    """References stay as they are. So do titles, which have no accents where the text has, and
    small letters in a text of capitals."""
    sample = without_variants(text[:50_000])
    if _LEVELS.search(sample):
        raise NotUnderstood("its references are the TLG's codes after a tilde, which are not read")
    accented = [word for word in _WORD.findall(sample) if _ACCENTED.search(word)]
    is_capitals = bool(accented) and all(word.isupper() for word in accented)
    is_wordwise = len(sample.split()) < 2 * len(sample.splitlines())

    def converted(word: re.Match[str]) -> str:
        return word[0] if is_capitals and not word[0].isupper() else _word_in_greek(word[0])

    lines = []
    for line in map(without_variants, text.splitlines()):
        start = _end_of_reference(line)
        is_bare = accented and not _ACCENTED.search(line) and not is_capitals
        is_title = (is_bare and (line.split()[1:] or not is_wordwise)) or _HEADER.search(line)
        own = _WORD.sub(converted, line[start:])
        lines.append(line if is_title and not start else line[:start] + own)
    return "\n".join(lines)


def _end_of_reference(line: str) -> int:
    """A word before a single number is no book, unless it is known for one."""
    found = _REFERENCE.match(line)
    is_word = found and found[1] and not (book_named(found[1]) or re.search(r"\d\W\d", found[0]))
    return found.end() if found and not is_word else 0


@lru_cache(maxsize=200_000)
def _word_in_greek(word: str) -> str:
    from betacode.conv import beta_to_uni

    # Perseus has ^ for the circumflex, and CCAT J for the final sigma.
    return beta_to_uni(word.lower().replace("^", "=").replace("j", "s"))

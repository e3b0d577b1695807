"""Greek in Latin letters, as the TLG and CCAT write it."""

import re
from functools import lru_cache

from uncial.document.alphabet import Alphabet
from uncial.document.scripture import book_named
from uncial.formats.editions.verses import NotUnderstood, has_letters, without_variants

_ACCENTED = re.compile(r"[aehiouwr][()]|[aehiouw]\+?[/\\=]|\*[()]", re.I)
# A question mark is an underdot. Perseus has ^ for the circumflex; with a number it is a blank.
_WORD = re.compile(r"[*A-Za-z](?:[A-Za-z*()/\\=|+'?]|\^(?!\d)|(?<=[sS])[123](?!\d))*")
# From a change to the Latin font up to the change back, or the line's end.
_LATIN = re.compile(r"&(?=\S|[^$&\n]*\$)[^$\n]*")
# The TLG's codes for fonts, brackets and signs end in numbers, which are no verses. A number
# within square brackets or quotation marks may be one.
_SIGN = r"""\*?[$%#@^]\d*|\[\d+(?![\d:.]*\])|\]\d+|"\d+(?![\d:.]*")"""
_SIGN_OR_WORD = re.compile(f"(?P<sign>{_SIGN})|{_WORD.pattern}")
_SIGNS = {"#1": "ϟ", "#2": "ϛ", "#3": "ϙ", "#5": "ϡ", "[1": "(", "]1": ")"}
# Round accented words, these are an editor's brackets and no tag.
_ANGLED = re.compile(r"<\d*([^<>\n\"]*)>\d*(?![^{}\n]*\})")
_NUMBERED_BRACE = re.compile(r"(\{\d+[^{}]*\})\d+")
_REFERENCE = re.compile(
    r"""[\s"~]*(?:([1-4]? ?[A-Za-z][A-Za-z./]*)[\s.,;|"]+)?\d+\w?"""
    r"""(?:(?:(?!\s[%#$&@^<{]|\s"\d+[*A-Za-z])[^\w*(\[])+\d+)*"""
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


def remarks_on(text: str) -> list[str]:
    remarks = ["it is in Beta Code"]
    if _LATIN.search(text):
        remarks.append("what it has in the Latin font, after &, is left out")
    return remarks


def in_greek(text: str, is_capitals: bool = False) -> str:
    """Convert `text` from Beta Code to Greek. If it `is_capitals`, words in small letters stay as
    they are."""

    def converted(found: re.Match[str]) -> str:
        if sign := found["sign"]:
            return _SIGNS.get(sign.lstrip("*"), _without_number(sign))
        return found[0] if is_capitals and not found[0].isupper() else _word_in_greek(found[0])

    return _SIGN_OR_WORD.sub(converted, _LATIN.sub(" ", text))


def _without_number(sign: str) -> str:
    """Blanks part words, but other signs may stand within one."""
    return " " if sign[0] in "@^" else sign[0] if sign[0] in '[]"' else ""


def _without_angles(found: re.Match[str]) -> str:
    is_text = _ACCENTED.search(found[1]) or found[0][1].isdecimal()
    return found[1] if is_text else found[0]


def lines_in_greek(text: str) -> str:
    """References stay as they are. So do titles, which have no accents where the text has, and
    small letters in a text of capitals."""
    sample = without_variants(text[:50_000])
    if _LEVELS.search(sample):
        raise NotUnderstood("its references are the TLG's codes after a tilde, which are not read")
    accented = [word for word in _WORD.findall(sample) if _ACCENTED.search(word)]
    is_capitals = bool(accented) and all(word.isupper() for word in accented)
    is_wordwise = len(sample.split()) < 2 * len(sample.splitlines())
    text = _ANGLED.sub(_without_angles, _NUMBERED_BRACE.sub(r"\1", text))
    lines = []
    for line in map(without_variants, text.splitlines()):
        start = _end_of_reference(line)
        is_bare = accented and not _ACCENTED.search(line) and not is_capitals
        is_title = (is_bare and (line.split()[1:] or not is_wordwise)) or _HEADER.search(line)
        own = in_greek(line[start:], is_capitals)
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

    # CCAT has J for the final sigma.
    return beta_to_uni(word.lower().replace("^", "=").replace("j", "s").replace("?", ""))

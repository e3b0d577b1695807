"""Telling an edition's text from its titles and its references, however those are printed."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from uncial.document.alphabet import Alphabet, bare
from uncial.document.text import is_written_in

_NAME = r"(?:[1-4]\.? ?)?[^\W\d_]+\.?(?: [^\W\d_]+\.?){0,3}?"
_VERSE = r"(?P<chapter>\d{1,3})[:.,\t;|](?P<verse>\d{1,3}(?:[-\u2013]\d{1,3})?[a-e]?)(?![\d:])"
_NAMED = re.compile(rf'[\s"(\[]*(?P<book>{_NAME})[\s.,;|_]*{_VERSE}')
_PACKED = re.compile(r"\s*(?P<book>\d\d)(?P<chapter>\d{3})(?P<verse>\d{3})\b")
_NUMBER = re.compile(r"(?:(?P<chapter>\d{1,3})[:.,])?(?P<verse>\d+)(?:[a-e]\b)?")
_HEADING = re.compile(
    r"\W*(?:c|ch|chap|chapter|cap|caput|kapitel|chapitre|psalm|κεφ|κεφαλαιον?|ψαλμο[σς])\W*(\d+)\W*"
)
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
_RAISED_DIGITS = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
# Numbers after an apparatus sign count the signs, not the verses.
_COUNTED_SIGN = re.compile("(?<=[\u2e00-\u2e0d°])[0-9¹²³⁴]")
_USFM_NOTE = re.compile(r"\\([fx]) .*?\\\1\*|\|[^\\]*(?=\\\+?w\*)")
_USFM_TITLE = re.compile(r"\\(?:id|ide|h|toc|mt|ms|s|r|rem)\d?\b")
_USFM_MARKER = re.compile(r"\\\+?[a-z]+\d?\*?")
_SAMPLE_LINES = 400


class Passage(NamedTuple):
    book: str
    reference: str
    text: str


def passages(text: str, name: str, alphabet: Alphabet) -> Iterator[Passage]:
    """Text with no references is cited by its line in the file called `name`."""
    lines = text.splitlines()
    sample = [line for line in lines if line.strip()][:_SAMPLE_LINES]
    is_named = _has_names(sample, alphabet)
    has_small_letters = 2 * sum(line != line.upper() for line in sample) > len(sample)
    book, chapter, verse = "", "", ""
    for number, line in enumerate(lines, 1):
        if "\\" in line:
            if _USFM_TITLE.match(line):
                continue
            line = _USFM_NOTE.sub("", line)
        if len(line) < 30 and (heading := _HEADING.fullmatch(bare(line))):
            chapter, verse = heading[1], "1"
            continue
        line = _COUNTED_SIGN.sub("", _USFM_MARKER.sub(" ", line) if "\\" in line else line)
        line = _RAISED_DIGITS.sub(lambda digits: f" {digits[0].translate(_RAISED)} ", line)
        if found := _PACKED.match(line) or (is_named and _NAMED.match(line)):
            book, line = found["book"], line[found.end() :]
            chapter, verse = (found[part].lstrip("0") or "0" for part in ("chapter", "verse"))
        elif _is_remark(line, alphabet) or (has_small_letters and _is_title(line)):
            continue
        done = 0
        for found in [*_NUMBER.finditer(line), None]:
            if (part := line[done : found.start() if found else None]).strip():
                cited = f"{chapter}:{verse}" if chapter else verse
                reference = f"{book or name} {cited or f'line {number}'}"
                yield Passage(book or name, reference, part)
            if found:
                chapter, verse, done = found["chapter"] or chapter, found["verse"], found.end()


def _is_title(line: str) -> bool:
    return line.isupper() and not _NUMBER.match(line.lstrip())


def _is_remark(line: str, alphabet: Alphabet) -> bool:
    """In another script, but for a quoted word or two."""
    letters = [character for character in bare(line[:200]) if character.isalpha()]
    return 3 * sum(letter in alphabet.spellings for letter in letters) < len(letters)


def _has_names(lines: list[str], alphabet: Alphabet) -> bool:
    """In running text, too, a few words may come before a reference, but not the same ones."""
    names = [found["book"] for line in lines if (found := _NAMED.match(line))]
    is_foreign = any(not is_written_in(name, alphabet) for name in names)
    return is_foreign or 2 * len(set(names)) <= len(names)

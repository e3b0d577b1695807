"""An edition in plain text, told from its titles and its references however those are printed."""

import re
from collections.abc import Iterator

from uncial.document.alphabet import Alphabet, bare
from uncial.document.scripture import book_named
from uncial.document.text import is_written_in
from uncial.formats.editions.numbering import Piece, Reference, Words, numbered
from uncial.formats.editions.verses import (
    BRACES,
    NotUnderstood,
    Parsed,
    has_letters,
    name_of_book,
    only_words,
    without_variants,
)

_NAME = r"(?:[1-4]\.? ?)?[^\W\d_]+\.?(?: [^\W\d_]+\.?){0,3}?"
_VERSE = r"(?P<chapter>\d{1,3})[:.,\t;|](?P<verse>\d{1,3}(?:[-\u2013]\d{1,3})?[a-e]?)(?![\d:])"
_CLOSING = re.compile(rf"[(\[]((?:{_NAME} )?{_VERSE})[)\]]\W*$")
_NAMED = re.compile(rf'[\s"(\[$#]*(?P<book>{_NAME})[\s.,;|_]*{_VERSE}')
_PACKED = re.compile(r"\s*(?P<book>\d\d)(?P<chapter>\d{3})(?P<verse>\d{3})\b")
_DOTTED = re.compile(r"\s*(?P<book>\d{1,3})[.:](?P<chapter>\d{1,3})[.:](?P<verse>\d{1,3}[a-z]?)\b")
# CCAT's Septuagint has each word on a line, with its parsing in columns of fixed width.
_WORD_AND_PARSING = re.compile(r"[^\s\d]+(?: {3,}|\t)\S{1,4}\s")
_NUMBER = re.compile(r"(?:(?P<chapter>\d{1,3})[:.,])?(?P<verse>\d+)(?:[a-e]\b)?")
_CHAPTER = "(?:c|ch|chap|chapter|cap|caput|kapitel|chapitre|psalm|κεφ|κεφαλαιον?|ψαλμο[σς])"
_HEADING = re.compile(rf"\W*{_CHAPTER}\W*(\d+)\W*")
_BOOK_AND_CHAPTER = re.compile(rf"\W*({_NAME})\W+(?:{_CHAPTER}\W*)?(\d+)\W*")
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
_RAISED_DIGITS = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
# Numbers after an apparatus sign count the signs, not the verses.
_COUNTED_SIGN = re.compile("(?<=[\u2e00-\u2e0d°])[0-9¹²³⁴]")
_SAMPLE_LINES = 400
# Of its own letters, no more may stand in lines that are taken for remarks.
_MOST_PASSED_OVER, _FEWEST_TO_JUDGE = 0.2, 100


def running_verses(text: str, alphabet: Alphabet) -> Parsed:
    """Text with no references is cited by its line."""
    lines = [without_variants(line) for line in text.splitlines()]
    sample = [line for line in lines if line.strip()][:_SAMPLE_LINES]
    is_listed = 10 * sum(bool(_WORD_AND_PARSING.match(x)) for x in sample) > 7 * len(sample)
    if is_listed:
        lines = [x.split()[0] if _WORD_AND_PARSING.match(x) else x for x in lines]
    passed_over: list[str] = []
    verses, remarks = numbered(list(_pieces(_references_first(lines), alphabet, passed_over)))
    lost = sum(has_letters(c, alphabet) for line in passed_over for c in line)
    if lost > max(_FEWEST_TO_JUDGE, _MOST_PASSED_OVER * sum(len(x.text) for x in verses)):
        raise NotUnderstood(
            "most of its lines have codes or another script, and no reference that can be read"
        )
    if odd := next(
        (x.place for x in verses if re.search(r"\d{6}", x.place) and "line" not in x.place), ""
    ):
        raise NotUnderstood(f"it has a reference that cannot be read, {odd}")
    if lines != text.splitlines() and "{" in text:
        remarks.append(BRACES)
    return Parsed("a word per line" if is_listed else "plain text", verses, remarks)


def _references_first(lines: list[str]) -> list[str]:
    """Where they follow their verses, in brackets."""
    found = [_CLOSING.search(line[-60:]) for line in lines]
    if 2 * sum(map(bool, found)) <= sum(bool(line.strip()) for line in lines):
        return lines
    pairs = zip(lines, found, strict=True)
    return [f"{x[1]} {line.removesuffix(x[0])}" if x else line for line, x in pairs]


def _pieces(lines: list[str], alphabet: Alphabet, passed_over: list[str]) -> Iterator[Piece]:
    sample = [line for line in lines if line.strip()][:_SAMPLE_LINES]
    is_named, is_tagged = _has_names(sample, alphabet), _has_word_numbers(sample)
    has_small_letters = 2 * sum(line != line.upper() for line in sample) > len(sample)
    for number, line in enumerate(lines, 1):
        if heading := _heading(line):
            yield heading
            continue
        line = _COUNTED_SIGN.sub("", line)
        line = _RAISED_DIGITS.sub(lambda digits: f" {digits[0].translate(_RAISED)} ", line)
        if found := _PACKED.match(line) or _DOTTED.match(line) or (is_named and _NAMED.match(line)):
            yield Reference(name_of_book(found["book"]), found["chapter"], found["verse"])
            line = line[found.end() :]
        elif _is_remark(only_words(line, alphabet) if is_tagged else line, alphabet) or (
            has_small_letters and _is_title(line)
        ):
            if len(line) < 40 and (named := book_named(line)):
                yield Reference(book=named.name)
            if not line.isupper():
                passed_over.append(line)
            continue
        numbers = list(_NUMBER.finditer(line))
        if is_tagged:
            numbers = [x for x in numbers if x["chapter"] or not line[: x.start()].strip()]
        done = 0
        for found in [*numbers, None]:
            part = line[done : found.start() if found else None]
            if (part := only_words(part, alphabet) if is_tagged else part).strip():
                yield Words(part, number)
            if found:
                is_doubtful = is_tagged and not found["chapter"]
                yield Reference("", found["chapter"] or "", found["verse"], is_doubtful)
                done = found.end()


def _heading(line: str) -> Reference | None:
    """Of a chapter, with or without its book."""
    if len(line) > 40:
        return None
    if found := _HEADING.fullmatch(bare(line)):
        return Reference("", found[1], "1")
    found = _BOOK_AND_CHAPTER.fullmatch(bare(line)) if line.isascii() else None
    if not (found and not line.islower() and (book := book_named(found[1]))):
        return None
    return Reference(book.name, *(("1", found[2]) if book.chapters == 1 else (found[2], "1")))


def _has_word_numbers(lines: list[str]) -> bool:
    """A dictionary's numbers follow nearly every word; verses are longer."""
    words = [word for line in lines for word in line.split()[1:]]
    return len(words) >= 20 and 3 * sum(
        bool(re.fullmatch(r"\W*[GH]?\d+\W*", x)) for x in words
    ) > len(words)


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

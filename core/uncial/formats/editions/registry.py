"""Telling an edition's format from its contents, and making sure that it was understood."""

import re
from collections import Counter
from itertools import islice, pairwise
from pathlib import Path

from uncial.document.alphabet import Alphabet, bare
from uncial.document.text import read_text
from uncial.errors import FileError
from uncial.files import read_start
from uncial.formats import mes
from uncial.formats.editions import beta_code
from uncial.formats.editions.books import book_names
from uncial.formats.editions.markup import xml_verses
from uncial.formats.editions.running import running_verses
from uncial.formats.editions.table import table_verses
from uncial.formats.editions.usfm import is_usfm, usfm_verses
from uncial.formats.editions.verses import NotUnderstood, Parsed, Verse, has_letters, only_words
from uncial.formats.markup import is_markup, read_xml
from uncial.formats.word import HEADING, word_text

SUFFIXES = (
    *(".txt", ".text", ".csv", ".tsv", ".tab", ".usfm", ".sfm", ".mes", ".beta", ".mlxx"),
    *(".xml", ".osis", ".usx", ".tei", ".docx"),
)
_OTHER_KINDS = {
    rb"%PDF": "a PDF",
    rb"\{\\rtf": "RTF",
    rb"\xd0\xcf\x11\xe0": "in an old Office format",
    rb"PK\x03\x04": "a spreadsheet or another packed document",
    rb"SQLite": "a database",
    rb"(?:\xef\xbb\xbf)?\s*(?:\[\s*)*\{\s*\"": "JSON",
}
_SAMPLE_WORDS = 5000
# In running text, about one word in two hundred is the same as the one before it.
_MOST_DOUBLED, _MOST_FOREIGN, _FEWEST_TO_JUDGE = 0.1, 0.25, 20


def read_edition(path: Path, alphabet: Alphabet) -> Parsed:
    """Raises FileError unless its text was found, and looks like running text."""
    try:
        found = _named(_opened(path, alphabet), path.stem)
        _check(found, alphabet)
    except NotUnderstood as error:
        raise FileError(path, str(error)) from error
    return found


def parse_edition(text: str, name: str, alphabet: Alphabet) -> Parsed:
    """Parse the `text` of an edition, in whichever format it is, into verses.

    `name` is its file's, which may tell the book. The text should be written in the `alphabet`.
    Raises NotUnderstood with the cause.
    """
    return _named(_parsed(text, alphabet), name)


def _opened(path: Path, alphabet: Alphabet) -> Parsed:
    if path.suffix.lower() == ".docx":
        return _parsed(word_text(path)[0].replace(HEADING, ""), alphabet)
    start = read_start(path)
    for pattern, kind in _OTHER_KINDS.items():
        if re.match(pattern, start):
            raise NotUnderstood(f"it is {kind}, which is not read; save it as plain text or CSV")
    if not is_markup(start.decode("ascii", "ignore").replace("\0", "")):
        return _parsed(read_text(path, alphabet, any_script=True), alphabet)
    entities: list[str] = []
    found = xml_verses(read_xml(path, entities))
    if entities:
        names = ", ".join(f"&{name};" for name in entities[:20]) + (" …" if entities[20:] else "")
        found.remarks.append(f"left out, as only another file says what they stand for: {names}")
    if beta_code.is_beta_code(" ".join(x.text for x in found.verses[:500]), alphabet):
        found.remarks += beta_code.remarks_on(" ".join(x.text for x in found.verses))
        found.verses = [x._replace(text=beta_code.in_greek(x.text)) for x in found.verses]
    return _tidied(found, alphabet)


def _parsed(text: str, alphabet: Alphabet) -> Parsed:
    if is_usfm(text):
        return _tidied(Parsed("USFM", list(usfm_verses(text))), alphabet)
    is_beta = beta_code.is_beta_code(text, alphabet)
    remarks = beta_code.remarks_on(text) if is_beta else []
    text = beta_code.lines_in_greek(text) if is_beta else text
    found = _mes(text, alphabet) or table_verses(text, alphabet) or running_verses(text, alphabet)
    found.remarks += remarks
    return found


def _mes(text: str, alphabet: Alphabet) -> Parsed | None:
    rows = (
        list(mes.verses_in(text))
        if mes.is_mes(text) and not re.search(r"\t.*\t", text[:5000])
        else []
    )
    if not rows or 2 * len({place for _, place, _ in rows}) <= len(rows):
        return None
    verses, place, is_corrected = [], ("", ""), False
    for _, own, line in rows:
        parts, place = list(mes.parts_of(line)), own or place
        is_corrected |= any(others for _, others in parts)
        words = re.sub(r"[\\|/]\d*|[-_%^=$~+&*]", "", "".join(first for first, _ in parts))
        verses.append(Verse(*place, words))
    return _tidied(
        Parsed("MES", verses, ["it is taken as it was first written"] if is_corrected else []),
        alphabet,
    )


def _tidied(found: Parsed, alphabet: Alphabet) -> Parsed:
    found.verses = [x._replace(text=only_words(x.text, alphabet)) for x in found.verses]
    return found


def _named(found: Parsed, stem: str) -> Parsed:
    verses = [verse for verse in found.verses if verse.text.strip()]
    names, remarks = book_names(verses, stem)
    verses = [verse._replace(book=names.get(verse.book, verse.book)) for verse in verses]
    return Parsed(found.kind, verses, found.remarks + remarks)


def _check(found: Parsed, alphabet: Alphabet) -> None:
    every = (word for verse in found.verses for word in re.findall(r"[^\W\d_]+", bare(verse.text)))
    sample = list(islice(every, _SAMPLE_WORDS))
    words = [word for word in sample if has_letters(word, alphabet)]
    if not words:
        raise NotUnderstood(f"it has no running text in the {alphabet.name} alphabet")
    if len(words) < _FEWEST_TO_JUDGE:
        return
    if len(sample) - len(words) > _MOST_FOREIGN * len(sample):
        raise NotUnderstood(
            "its text is mixed with another script, as in an interlinear or an apparatus"
        )
    doubled = Counter(word for word, following in pairwise(words) if word == following)
    if doubled.total() > _MOST_DOUBLED * len(words):
        word = doubled.most_common(1)[0][0]
        raise NotUnderstood(
            f"its words come twice, as in “{word} {word}”, in columns that cannot be told apart"
        )
    if len(words) > 200 and 10 * sum(a < b for a, b in pairwise(words)) > 9 * len(words):
        raise NotUnderstood("it is a list of words in alphabetical order, and no running text")

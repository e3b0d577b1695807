"""Editions in rows and columns: CSV, tab-separated text, and lists with a word on each line."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from uncial.document.account import counted
from uncial.document.alphabet import Alphabet, bare
from uncial.document.scripture import book_named, book_numbered, book_of_new_testament, decoded
from uncial.document.text import composed
from uncial.formats.editions.verses import (
    BRACES,
    NotUnderstood,
    Parsed,
    Verse,
    has_letters,
    joined,
    name_of_book,
    only_words,
)

Row = list[str]
# A book, which may be a number or unknown, and the place in it.
Place = tuple[str, str]
_SAMPLE_ROWS, _MOST_TITLE_ROWS = 2000, 30
_HEADINGS = {
    "book": "book|b|bk|bookname|bookid|booknumber|booknum|origbookindex|buch|livre",
    "chapter": "chapter|c|ch|chap|chapternumber|chapternum|origchapter|kapitel|chapitre",
    "verse": "verse|v|vs|vers|verset|versenumber|versenum|origverse",
    "reference": "ref|reference|bcv|osisid|osisref|verseid|citation|id",
    "text": "text|t|versetext|word|form|surface|greek|modern|token|content|texte",
    "lemma": "lemma|lexeme|lexicalform",
}
_PLACE = re.compile(r"(?:(.*?[^\W_])[\s.:,;|_]+)?(\d{1,3})[\s.:,;|]+(\d{1,3}[a-z]?)")
# A spreadsheet writes 8 as 8.0, and 41008011 as 41,008,011.
_WHOLE_NUMBER = re.compile(r"(\d+)[.,]0|(\d\d?(?:[.,\s]\d{3}){2})")
# The last number counts the verse's words.
_COUNTED_WORD = re.compile(r"^(\d+:\d+|\w*[^\W\d]\.\d+\.\d+)\.\d+$")
_MORPHGNT = re.compile(r"(\d\d?)(\d\d)(\d\d)")
# MorphGNT counts the New Testament's books from 1, or like its files from 61.
_BEFORE_FIRST_FILE = 60


class _Placed(NamedTuple):
    """A row that has text, with its number in the file."""

    number: int
    place: Place
    cells: Row


def table_verses(text: str, alphabet: Alphabet) -> Parsed | None:
    """Parse `text` as a table of verses or words in the `alphabet`. Return None if it is no
    table."""
    sample = text[:400_000].splitlines()[:_SAMPLE_ROWS]
    lines = [line for line in sample if has_letters(line, alphabet)]
    for delimiter in "\t,;|":
        top = (line.split(delimiter) for line in sample[:_MOST_TITLE_ROWS])
        if any(map(_columns, top)) or _is_table(lines, delimiter, alphabet):
            return _parsed(list(_rows(text, delimiter)), alphabet, delimiter in ",;")
    if _is_word_list(lines, alphabet):
        return _parsed([line.split() for line in text.splitlines()], alphabet, False)
    if 2 * sum(bool(re.search(r"\d\S*\t.*\d\S*\t.*\t", line)) for line in lines) > len(lines):
        raise NotUnderstood("it is a table, but its chapters and verses cannot be read")
    return None


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    """Between tabs, a quotation mark that opens a verse need not be closed in its cell."""
    rows: Iterator[Row] = (line.split("\t") for line in text.splitlines())
    if delimiter != "\t":
        lines = io.StringIO(text, newline=None)
        rows = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for row in rows:
            cells = [composed(cell).strip().strip('"') for cell in row]
            yield cells[: max((at + 1 for at, cell in enumerate(cells) if cell), default=0)]
    except csv.Error as error:
        raise NotUnderstood("a quotation mark in it is never closed") from error


def _columns(row: Row) -> dict[str, int]:
    """By what they hold, if the row is a header."""
    names = [re.sub(r"[\W_]", "", cell.lower()) for cell in row]
    found: dict[str, int] = {}
    for kind, pattern in _HEADINGS.items():
        for name in (x for x in pattern.split("|") if x in names):
            found.setdefault(kind, names.index(name))
    is_header = len(found) > 1 and not any(name.isdecimal() for name in names)
    return found if is_header and found.keys() & {"verse", "reference"} else {}


def _lead(row: Row, alphabet: Alphabet) -> Row:
    """The cells before the text. A book may be named in the text's own script."""
    is_named = bool(row) and len(row[0]) < 30 and has_letters(row[0], alphabet) and _place(row[:3])
    starts = (at for at, x in enumerate(row) if has_letters(x, alphabet) and (at or not is_named))
    return row[: next(starts, len(row))]


def _number(cell: str) -> str:
    found = _WHOLE_NUMBER.fullmatch(cell)
    return (found[1] or re.sub(r"\D", "", found[2])) if found else cell


def _place(cells: Sequence[str]) -> Place | None:
    cells = [_COUNTED_WORD.sub(r"\1", _number(cell)) for cell in cells if cell]
    if cells[3:] and cells[0].isdecimal() and book_named(cells[1]):
        del cells[0]
    first = re.split("[!#]", cells[0])[0] if cells else ""
    if _COUNTED_WORD.fullmatch(first.rpartition(" ")[2]):
        first = first.rpartition(".")[0]
    if first.isdecimal() and len(first) in (7, 8, 11, 12):
        return decoded(first.zfill(8)[:8])
    if found := _MORPHGNT.fullmatch(first):
        book = book_of_new_testament(int(found[1]) % _BEFORE_FIRST_FILE)
        return book.name if book else f"book {found[1]}", f"{int(found[2])}:{int(found[3])}"
    for size in 4, 3, 2, 1:
        found = _PLACE.fullmatch(" ".join([first, *cells[1:size]]))
        if found and not re.search(
            r"\d\W+\d|\w\W+\d+$|\d{4}|\d{3}.|.\d{3}", name := found[1] or ""
        ):
            # The Unbound Bible counts the 66 books, with a letter for the Testament.
            book = book_numbered(int(name[:2])) if re.fullmatch(r"\d\d[ON]", name) else None
            place = f"{int(found[2])}:{found[3].lstrip('0') or 0}"
            return book.name if book else name_of_book(name), place
    return None


def _is_table(lines: list[str], delimiter: str, alphabet: Alphabet) -> bool:
    """Most lines have a reference in cells of its own, and then the text."""
    rows = [row for line in lines[:200] for row in _rows(line[:2000], delimiter)]
    leads = [(_lead(row, alphabet), row) for row in rows]
    return 2 * sum(len(x) < len(row) and bool(_place(x)) for x, row in leads) > len(rows)


def _is_word_list(lines: list[str], alphabet: Alphabet) -> bool:
    """Its references repeat, and each line has as many forms as the next."""
    rows = [line.split() for line in lines]
    places = list(filter(None, (_place(_lead(row, alphabet)) for row in rows)))
    sizes = Counter(sum(has_letters(cell, alphabet) for cell in row) for row in rows)
    is_even = 10 * max(sizes.values(), default=0) > 8 * len(rows)
    return is_even and 10 * len(places) > 6 * len(rows) and 2 * len(set(places)) <= len(places)


def _parsed(rows: list[Row], alphabet: Alphabet, may_spill: bool) -> Parsed:
    """Where a text `may_spill`, its commas were perhaps left without quotation marks."""
    start = next((at for at, row in enumerate(rows[:_MOST_TITLE_ROWS]) if _columns(row)), -1)
    header = rows[start] if start >= 0 else []
    placed, foreign = _placed(rows, start, _columns(header), alphabet)
    if not placed:
        raise NotUnderstood("no row of it has both a reference and text")
    placed = _without_row_numbers(placed)
    sample = placed[:_SAMPLE_ROWS]
    is_wordwise = 2 * len({row.place for row in sample}) <= len(sample)
    full = _full_columns(sample, alphabet)
    at = _text_column(full, _columns(header), is_wordwise)
    is_ragged = len({len(row.cells) for row in sample}) > 1 or len(sample) == 1
    runs_on = may_spill and (at == len(header) - 1 if header else is_ragged and not is_wordwise)
    for row in (x for x in placed if header and not runs_on and len(x.cells) > len(header)):
        raise NotUnderstood(f"row {row.number} has more cells than the header")
    texts = [" ".join(row.cells[at : None if runs_on else at + 1]) for row in placed]
    verses = (
        Verse(*row.place, only_words(x, alphabet)) for row, x in zip(placed, texts, strict=True)
    )
    name = f"the column “{header[at]}”" if at < len(header) else f"form {at + 1} of each line"
    remarks = {
        f"the text is taken from {name}": len(full) > 1 and not runs_on,
        BRACES: any("{" in text for text in texts),
        f"left out, for having no text in this alphabet: {counted(foreign, 'row')}": foreign,
    }
    kind = "a word per line" if is_wordwise else "a verse per row"
    return Parsed(kind, list(joined(verses)), [x for x, applies in remarks.items() if applies])


def _placed(
    rows: list[Row], start: int, columns: dict[str, int], alphabet: Alphabet
) -> tuple[list[_Placed], int]:
    """With the number of those that are in another script. Without a header, a title may come
    first."""
    placed, foreign, above = list[_Placed](), 0, Row()
    # A code that comes before the text may be a letter, but it keeps its column.
    shapes = Counter((len(x), len(_lead(x, alphabet))) for x in rows[:_SAMPLE_ROWS] if x)
    (width, text_start), alike = shapes.most_common(1)[0]
    is_even = 10 * alike > 8 * shapes.total()
    for number, row in enumerate(rows[start + 1 :], start + 2):
        if not any(has_letters(cell, alphabet) for cell in row):
            text = "".join(row[columns["text"] :][:1]) if "text" in columns else ""
            if not columns and len(row) > text_start and _place(row[:text_start]):
                text = "".join(row[text_start:])
            foreign += any(map(str.isalpha, text)) and not _columns(row)
            continue
        lead = above = _reference_cells(row, columns, above) if columns else _lead(row, alphabet)
        if place := _place(lead):
            first = text_start if is_even and len(row) == width else len(lead)
            placed.append(_Placed(number, place, row if columns else row[first:]))
        elif placed or columns or _has_numbers(lead):
            raise NotUnderstood(f"row {number} has text, but no chapter and verse that can be read")
    unnumbered = [row for row in placed if not row.place[0].isdecimal()]
    if unnumbered and 4 * len(unnumbered) < len(placed):
        raise NotUnderstood(f"row {unnumbered[0].number} lacks the book's number that others have")
    return placed, foreign


def _has_numbers(cells: Row) -> bool:
    """More than a title would."""
    return any(re.search(r"\d{3}", x) for x in cells) or sum(map(str.isdecimal, cells)) > 1


def _without_row_numbers(rows: list[_Placed]) -> list[_Placed]:
    """A number that is new in each row is no book's."""
    names = {row.place[0] for row in rows}
    is_count = len(names) == len(rows) > 2 and all(map(str.isdecimal, names))
    if not is_count or len({row.place[1] for row in rows}) == 1:
        return rows
    return [row._replace(place=("", row.place[1])) for row in rows]


def _reference_cells(row: Row, columns: dict[str, int], above: Row) -> Row:
    """A book or a chapter may be given only where it starts."""
    kinds = ("book", "chapter", "verse") if "verse" in columns else ("book", "reference")
    cells = ["".join(row[columns[kind] :][:1]) for kind in kinds if kind in columns]
    if len(above) == len(cells) and cells[-1]:
        cells = [cell or old for cell, old in zip(cells, above, strict=True)]
    if (place := _place(cells[-1:])) and (place[0] or "chapter" not in columns):
        return cells[-1:] if place[0] else cells
    return cells if "chapter" not in columns or _number(cells[-2]).isdecimal() else []


def _full_columns(rows: list[_Placed], alphabet: Alphabet) -> dict[int, set[str]]:
    """Those that have text in most rows, each with its distinct cells. A book's name is no text."""
    cells: dict[int, list[str]] = {}
    for row in rows:
        for at, cell in enumerate(row.cells):
            if has_letters(cell, alphabet) and not (len(cell) < 30 and cell == row.place[0]):
                cells.setdefault(at, []).append(re.sub(r"\W", "", bare(cell)))
    return {at: set(own) for at, own in sorted(cells.items()) if 10 * len(own) > 8 * len(rows)}


def _text_column(full: dict[int, set[str]], columns: dict[str, int], is_wordwise: bool) -> int:
    """Of a word's forms, the one that is printed varies most."""
    forms = {at: len(own) for at, own in full.items() if at != columns.get("lemma")}
    if "text" in columns:
        forms = {at: size for at, size in forms.items() if at == columns["text"]}
    if not forms:
        raise NotUnderstood("none of its columns has the running text throughout")
    most = max(forms.values()) if is_wordwise else 0
    return next(at for at, size in forms.items() if size >= 0.97 * most)

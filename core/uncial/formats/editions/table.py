"""Editions in rows and columns: CSV, tab-separated text, and lists with a word on each line."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence

from uncial.document.alphabet import Alphabet, bare
from uncial.document.scripture import book_named, book_numbered, book_of_new_testament, decoded
from uncial.formats.editions.verses import (
    NotUnderstood,
    Parsed,
    Verse,
    has_letters,
    joined,
    name_of_book,
    only_words,
)

Row = list[str]
_SAMPLE_ROWS, _MOST_TITLE_ROWS = 2000, 30
_HEADINGS = {
    "book": "book|b|bk|bookname|bookid|booknumber|booknum|origbookindex|buch|livre",
    "chapter": "chapter|c|ch|chap|chapternumber|chapternum|origchapter|kapitel|chapitre",
    "verse": "verse|v|vs|vers|verset|versenumber|versenum|origverse",
    "reference": "ref|reference|bcv|osisid|osisref|verseid|citation|id",
    "text": "text|t|versetext|word|form|surface|greek|modern|token|content|texte",
}
_PLACE = re.compile(
    r"(?:(.*?[^\W_])[\s.:,;|_]+)?(\d{1,3})(?:\.0)?[\s.:,;|]+(\d{1,3}[a-z]?)(?:\.0)?"
)
_MORPHGNT = re.compile(r"(\d\d?)(\d\d)(\d\d)")
# MorphGNT counts the New Testament's books from 1, or like Paratext's file names from 61.
_FIRST_FILE_NUMBER = 61


def table_verses(text: str, alphabet: Alphabet) -> Parsed | None:
    """None if it is no table."""
    lines = [line for line in text[:400_000].splitlines() if line.strip()][:_SAMPLE_ROWS]
    for delimiter in "\t,;|":
        sample = list(_rows("\n".join(lines[:_MOST_TITLE_ROWS]), delimiter))
        if any(map(_columns, sample)) or _is_table(lines, delimiter, alphabet):
            return _parsed(list(_rows(text, delimiter)), alphabet, delimiter)
    if _is_word_list(lines, alphabet):
        return _parsed([line.split() for line in text.splitlines()], alphabet, " ")
    return None


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    """Between tabs, a quotation mark that opens a verse is the verse's own, unless it is closed."""
    try:
        if delimiter == "\t":
            rows = (line.split("\t") for line in text.splitlines())
            yield from ([cell.strip().strip('"') for cell in row] for row in rows)
            return
        for row in csv.reader(
            io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True
        ):
            yield [cell.strip() for cell in row]
    except csv.Error as error:
        raise NotUnderstood("a quotation mark in it is never closed") from error


def _columns(row: Row) -> dict[str, int]:
    """By what they hold, if the row is a header."""
    names = [re.sub(r"[\W_]", "", cell.lower()) for cell in row]
    found: dict[str, int] = {}
    for kind, pattern in _HEADINGS.items():
        for name in (x for x in pattern.split("|") if x in names):
            found.setdefault(kind, names.index(name))
    is_header = len(found) > 1 and not any(cell[:1].isdecimal() for cell in row)
    return found if is_header and found.keys() & {"verse", "reference"} else {}


def _lead(row: Row, alphabet: Alphabet) -> Row:
    """The cells before the text. A book may be named in the text's own script."""
    cells = enumerate(row)
    starts = (
        at
        for at, x in cells
        if has_letters(x, alphabet) and (at or len(x) > 30 or not _place(row[:3]))
    )
    return row[: next(starts, len(row))]


def _place(cells: Sequence[str]) -> tuple[str, str] | None:
    """The book, which may be a number or unknown, and the place."""
    cells = [cell for cell in cells if cell]
    first = cells[0].partition("!")[0].partition("#")[0] if cells else ""
    if first.isdecimal() and len(first) in (7, 8, 11, 12):
        return decoded(first.zfill(8)[:8])
    if found := _MORPHGNT.fullmatch(first):
        number = int(found[1])
        book = book_of_new_testament(
            number - (_FIRST_FILE_NUMBER - 1) * (number >= _FIRST_FILE_NUMBER)
        )
        return book.name if book else f"book {number}", f"{int(found[2])}:{int(found[3])}"
    for size in 4, 3, 2, 1:
        found = _PLACE.fullmatch(" ".join([first, *cells[1:size]]))
        if found and not re.search(r"\d\W+\d|\w\W+\d+$", found[1] or ""):
            # The Unbound Bible counts the 66 books, with a letter for the Testament.
            name = found[1] or ""
            book = book_numbered(int(name[:2])) if re.fullmatch(r"\d\d[ON]", name) else None
            return book.name if book else name_of_book(
                name
            ), f"{int(found[2])}:{found[3].lstrip('0') or 0}"
    return None


def _is_table(lines: list[str], delimiter: str, alphabet: Alphabet) -> bool:
    """Most lines have a reference in cells of its own, and then the text."""
    rows = [[cell.strip(' "') for cell in line.split(delimiter)] for line in lines]
    leads = [(_lead(row, alphabet), row) for row in rows]
    return 2 * sum(len(x) < len(row) and bool(_place(x)) for x, row in leads) > len(rows)


def _is_word_list(lines: list[str], alphabet: Alphabet) -> bool:
    """Its references repeat, and each has as many forms as the next."""
    rows = [line.split() for line in lines]
    places = [_place(_lead(row, alphabet)) for row in rows]
    sizes = Counter(sum(has_letters(cell, alphabet) for cell in row) for row in rows)
    is_repeated = 2 * len(set(places)) <= sum(map(bool, places))
    return (
        is_repeated
        and 10 * sum(map(bool, places)) > 6 * len(rows)
        and 10 * max(sizes.values(), default=0) > 8 * len(rows)
    )


def _parsed(rows: list[Row], alphabet: Alphabet, delimiter: str) -> Parsed:
    start = next((at for at, row in enumerate(rows[:_MOST_TITLE_ROWS]) if _columns(row)), -1)
    header = rows[start] if start >= 0 else []
    columns = _columns(header)
    placed: list[tuple[tuple[str, str], Row]] = []
    above: Row = []
    for number, row in enumerate(rows[start + 1 :], start + 2):
        if not any(has_letters(cell, alphabet) for cell in row):
            continue
        if columns:
            above = _reference_cells(row, columns, above)
        lead = above if columns else _lead(row, alphabet)
        if place := _place(lead):
            placed.append((place, row if columns else row[len(lead) :]))
        elif placed:
            raise NotUnderstood(f"row {number} has text, but no chapter and verse that can be read")
    if not placed:
        raise NotUnderstood("no row of it has both a reference and text")
    at, is_wordwise, others = _text_column(placed, columns.get("text"), alphabet)
    # Commas in the last column may have been left without quotation marks.
    runs_on = (
        at == len(header) - 1
        if header
        else delimiter in ",;" and not is_wordwise and others is None
    )
    texts = (" ".join(row[at:] if runs_on else row[at : at + 1]) for _, row in placed)
    verses = (
        Verse(*place, only_words(x, alphabet)) for (place, _), x in zip(placed, texts, strict=True)
    )
    name = f"the column “{header[at]}”" if at < len(header) else f"form {at + 1} of each line"
    remarks = [f"the text is taken from {name}"] * bool(others)
    if any("{" in cell for _, row in placed for cell in row[at : at + 1]):
        remarks.append("variants and codes in braces are left out")
    return Parsed(
        "a word per line" if is_wordwise else "a verse per row", list(joined(verses)), remarks
    )


def _reference_cells(row: Row, columns: dict[str, int], above: Row) -> Row:
    """A book or a chapter may be given only where it starts."""
    kinds = ("book", "chapter", "verse") if "verse" in columns else ("book", "reference")
    cells = [row[columns[x]] if columns[x] < len(row) else "" for x in kinds if x in columns]
    if len(above) == len(cells) and cells[-1]:
        cells = [cell or old for cell, old in zip(cells, above, strict=True)]
    is_whole = len(cells) > 1 and (place := _place(cells[-1:])) and place[0]
    return cells[-1:] if is_whole else cells


def _text_column(
    placed: list[tuple[tuple[str, str], Row]], named: int | None, alphabet: Alphabet
) -> tuple[int, bool, int | None]:
    """Its number, whether it has a word on each row, and how many other columns have text; None
    if their number varies. Of a word's forms, the one that is printed varies most."""
    sample = [row for _, row in placed[:_SAMPLE_ROWS]]
    cells: dict[int, list[str]] = {}
    for row in sample:
        for at, cell in enumerate(row):
            if has_letters(cell, alphabet):
                cells.setdefault(at, []).append(cell)
    full = {at: own for at, own in cells.items() if 10 * len(own) > 8 * len(sample)}
    if not full:
        raise NotUnderstood("none of its columns has the text throughout")
    is_wordwise = 2 * len({place for place, _ in placed[:_SAMPLE_ROWS]}) <= len(sample)
    if named not in full:
        forms = {at: {re.sub(r"\W", "", bare(x)) for x in own} for at, own in full.items()}
        most = max(map(len, forms.values())) if is_wordwise else 0
        # A book's name may stand in every row.
        named = next(
            (
                at
                for at in sorted(full)
                if len(forms[at]) >= 0.97 * most
                and (len(forms[at]) > 1 or not book_named(full[at][0]))
            ),
            min(full),
        )
    assert named is not None
    is_ragged = len({len(row) for row in sample}) > 1 and not is_wordwise
    return named, is_wordwise, None if is_ragged else len(full) - 1

"""Plain text: a manuscript line per line, and a blank line between columns."""

import re
from collections import Counter
from pathlib import Path

from uncial.document.alphabet import Alphabet
from uncial.document.leiden import TypedLine, TypedText, is_mostly_in, typed_text
from uncial.document.text import is_written_in
from uncial.document.typed import runs_in
from uncial.errors import FileError
from uncial.formats.readers.draft import MOST_LINES, Draft, require_one_book, require_one_page
from uncial.formats.readers.drafter import Drafter
from uncial.formats.readers.import_file import ImportFile
from uncial.formats.readers.labels import MOST_LISTED, remarks_on_look_alikes

# A text that is too long for a page, and marks none, is cut into parts of this many lines.
LINES_IN_A_PART = 200
# Read as plain text, their codes and other readings would pass for the scribe's letters.
_NOT_PLAIN = {
    ("Leiden+", "the same text's EpiDoc XML"): r"<[SD]=\.|\|(?:reg|corr|subst|alt|ed)\||=\d+#>",
    ("the mark-up of Collate", "the same text's TEI"): r"\[\\(?:app|ns|ill|\*|C)\]|<[BKV] \d+>",
    ("Beta Code", "Unicode for a transcription"): r"(?is)(?:(?<!\S)[aehiouw][()][/\\=][a-z].*?){2}",
}


def read_plain(file: ImportFile) -> list[Draft]:
    """Read the plain text in `file` as drafts."""
    return drafts_of(file.text, file.path, file.alphabet)


def drafts_of(text: str, path: Path, alphabet: Alphabet) -> list[Draft]:
    for (name, remedy), signs in _NOT_PLAIN.items():
        if re.search(signs, text):
            raise FileError(path, f"it is in {name}, which is not read; use {remedy}")
    rows = text.splitlines()
    require_one_page(path, 0, max(map(len, rows), default=0))
    require_one_book(path, len(rows) // LINES_IN_A_PART)
    typed = typed_text(text, alphabet) if _is_in(text, alphabet) else _as_it_is(rows)
    is_cut = len(typed.lines) > MOST_LINES and all(x.page is None for x in typed.lines[1:])
    drafter = Drafter(path)
    for at, line in enumerate(typed.lines):
        if line.page is not None or (is_cut and at % LINES_IN_A_PART == 0):
            drafter.start_page(line.page or "")
        if line.starts_column:
            drafter.start_region()
        drafter.start_line().number = line.number
        for part in line.runs:
            drafter.put(part)
    drafts = drafter.finished()
    left_out = [word.rstrip(".") for word, _ in Counter(typed.left_out).most_common()]
    notes = {
        "the numbers that start its lines were left out": typed.was_numbered,
        f"taken as titles or remarks, and left out: line {_listed(typed.remarks)}": typed.remarks,
        f"taken as the editor's words, and left out: {_listed(left_out)}": left_out,
        f"it marks no pages, so it is cut into parts of {LINES_IN_A_PART} lines": is_cut,
    }
    for draft in drafts[:1]:
        draft.notes += [note for note, applies in notes.items() if applies]
        draft.notes += remarks_on_look_alikes(typed.slips, alphabet)
    return drafts


def _is_in(text: str, alphabet: Alphabet) -> bool:
    """A few lines of a papyrus may come with a longer commentary."""
    lines = [line for line in text[:100_000].splitlines() if any(map(str.isalpha, line))]
    own = sum(is_mostly_in(line, alphabet) for line in lines)
    return 4 * own > len(lines) or is_written_in(text, alphabet)


def _as_it_is(rows: list[str]) -> TypedText:
    """In a script that the alphabet lacks, titles and remarks cannot be told from the text."""
    lines = []
    for number, row in enumerate(rows, 1):
        if row.strip():
            is_apart = number > 1 and not rows[number - 2].strip()
            lines.append(TypedLine(number, runs_in(row), is_apart))
    return TypedText(lines)


def _listed(items: list[int] | list[str]) -> str:
    return ", ".join(map(str, items[:MOST_LISTED])) + (" …" if len(items) > MOST_LISTED else "")

"""Plain text: a manuscript line per line, and a blank line between columns."""

import re

from uncial.document.alphabet import Alphabet
from uncial.document.text import as_meant, is_inkless, is_written_in, parse_transcription
from uncial.document.typed import runs_in
from uncial.formats.readers.draft import Draft, DraftLine, DraftRegion, require_one_page, stem_of
from uncial.formats.readers.import_file import ImportFile

_LINE_NUMBER = re.compile(r"\A\s*\d+[.)]?\s+(?=\S)")


def read_plain(file: ImportFile) -> list[Draft]:
    text, path, alphabet = file.text, file.path, file.alphabet
    require_one_page(path, text.count("\n"), len(text))
    draft, texts = Draft(path, stem_of(path)), list(map(as_meant, text.splitlines()))
    if is_written_in(text, alphabet):
        found = _lines_of(texts, alphabet)
        if 2 * sum(bool(_LINE_NUMBER.match(texts[n - 1])) for n in found) > max(2, len(found)):
            texts = [_LINE_NUMBER.sub("", x) for x in texts]
            draft.notes.append("the numbers that start its lines were left out")
    else:
        found = {n: n > 1 and not texts[n - 2].strip() for n, x in enumerate(texts, 1) if x.strip()}
    for number, starts_column in found.items():
        if starts_column or not draft.regions:
            draft.regions.append(DraftRegion())
        draft.regions[-1].lines.append(DraftLine(runs_in(texts[number - 1], verses=True)))
    if others := [str(n) for n, x in enumerate(texts, 1) if x.strip() and n not in found]:
        listed = ", ".join(others[:10]) + " …" * (len(others) > 10)
        draft.notes.append(f"taken as titles or remarks, and left out: line {listed}")
    return [draft]


def _lines_of(texts: list[str], alphabet: Alphabet) -> dict[int, bool]:
    """By number, whether each starts a column. A line that is all supplied or lost counts too, so
    a letter stands in for it."""
    filled = (alphabet.labels[0] if is_inkless(x, alphabet) and "[" in x else x for x in texts)
    return {x.number: x.starts_column for x in parse_transcription("\n".join(filled), alphabet)}

"""Plain text: a manuscript line per line, and a blank line between columns."""

from pathlib import Path

from uncial.document.alphabet import Alphabet
from uncial.document.text import is_written_in, parse_transcription
from uncial.document.typed import runs_in
from uncial.formats.incoming.draft import Draft, DraftLine, DraftRegion, stem_of


def read_plain(text: str, path: Path, alphabet: Alphabet) -> list[Draft]:
    draft, texts = Draft(path, stem_of(path)), text.splitlines()
    if is_written_in(text, alphabet):
        found = {line.number: line.starts_column for line in parse_transcription(text, alphabet)}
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

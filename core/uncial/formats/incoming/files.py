"""Which reader a file needs."""

from pathlib import Path

from uncial.document.alphabet import Alphabet, load_alphabet
from uncial.document.text import is_written_in, read_text
from uncial.document.typed import MOST_CHARACTERS
from uncial.errors import FileError
from uncial.formats.incoming.alto import read_alto
from uncial.formats.incoming.crops import read_crops
from uncial.formats.incoming.draft import Draft
from uncial.formats.incoming.gamera import read_gamera
from uncial.formats.incoming.page import read_page
from uncial.formats.incoming.plain import read_plain
from uncial.formats.incoming.tei import read_tei
from uncial.formats.incoming.tesseract import read_box
from uncial.formats.markup import read_xml
from uncial.imaging.loader import MOST_PAGES_IN_A_FILE, check_size
from uncial.progress import Progress, silent

MOST_LINES = 2000


def read_drafts(
    path: Path, alphabet: Alphabet, hand: str = "", progress: Progress = silent
) -> list[Draft]:
    """The pages of a transcription, or of a folder of crops. The `alphabet` tells which old code
    page a text may be in."""
    if path.is_dir():
        drafts = read_crops(path, progress)
    elif path.suffix.lower() == ".txt":
        text = _decoded(path, alphabet)
        _require_one_page(path, text.count("\n"), len(text))
        drafts = read_plain(text, path, alphabet)
    elif path.suffix.lower() == ".box":
        drafts = read_box(_decoded(path, alphabet), path)
    else:
        drafts = _from_xml(path, hand)
    if len(drafts) > MOST_PAGES_IN_A_FILE:
        raise FileError(path, f"it has more pages than the limit of {MOST_PAGES_IN_A_FILE}")
    for draft in drafts:
        _require_one_page(path, len(draft.lines), len(draft.text))
        check_size(path, *(draft.size or (1, 1)))
    return drafts


def _decoded(path: Path, alphabet: Alphabet) -> str:
    text = read_text(path, alphabet, any_script=True)
    if is_written_in(text[:5000], alphabet):
        return text
    return read_text(path, load_alphabet("latin"), any_script=True)


def _from_xml(path: Path, hand: str) -> list[Draft]:
    root = read_xml(path)
    if root.tag in ("TEI", "TEI.2", "teiCorpus"):
        return read_tei(root, path, hand)
    readers = {"PcGts": read_page, "alto": read_alto, "gamera-database": read_gamera}
    if root.tag not in readers:
        raise UnknownXml(path, f"it is not PAGE, ALTO, TEI or Gamera XML, but <{root.tag}>")
    return readers[root.tag](root, path)


class UnknownXml(FileError):
    """Such as the METS file that lies beside the pages of an export."""


def _require_one_page(path: Path, lines: int, characters: int) -> None:
    if lines > MOST_LINES or characters > MOST_CHARACTERS:
        limit = f"{MOST_LINES} lines and {MOST_CHARACTERS:,} characters"
        raise FileError(path, f"it has more on one page than the limit of {limit}")

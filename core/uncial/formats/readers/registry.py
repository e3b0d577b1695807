"""Which reader a file needs."""

from pathlib import Path

from uncial.document.alphabet import Alphabet, load_alphabet
from uncial.document.text import is_written_in, read_text
from uncial.errors import FileError
from uncial.formats.markup import read_xml
from uncial.formats.readers.alto import read_alto
from uncial.formats.readers.crops import read_crops
from uncial.formats.readers.draft import Draft, require_one_book, require_one_page
from uncial.formats.readers.gamera import read_gamera
from uncial.formats.readers.page import read_page
from uncial.formats.readers.plain import read_plain
from uncial.formats.readers.tei import read_tei
from uncial.formats.readers.tesseract import read_box
from uncial.imaging.loader import check_size
from uncial.progress import Progress, silent


def read_drafts(
    path: Path, alphabet: Alphabet, hand: str = "", progress: Progress = silent
) -> list[Draft]:
    """The pages of a transcription, or of a folder of crops. The `alphabet` tells which old code
    page a text may be in."""
    if path.is_dir():
        drafts = read_crops(path, progress)
    elif path.suffix.lower() == ".txt":
        text = _decoded(path, alphabet)
        require_one_page(path, text.count("\n"), len(text))
        drafts = read_plain(text, path, alphabet)
    elif path.suffix.lower() == ".box":
        drafts = read_box(_decoded(path, alphabet), path)
    else:
        drafts = _from_xml(path, hand)
    require_one_book(path, len(drafts))
    for draft in drafts:
        require_one_page(path, len(draft.lines), len(draft.text))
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

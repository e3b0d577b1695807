"""The table of formats that can be imported. Their readers are loaded only when used."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from uncial.document.alphabet import Alphabet
from uncial.errors import FileError
from uncial.progress import Progress, silent

if TYPE_CHECKING:
    from uncial.formats.readers.draft import Draft
    from uncial.formats.readers.import_file import ImportFile


class ImportFormat(NamedTuple):
    """`reader` is a module here and its function, from an `ImportFile` to its drafts. An XML format
    is known by its `roots`, whatever the file is called, and any other by its `suffixes`."""

    title: str
    reader: str
    suffixes: tuple[str, ...] = ()
    roots: tuple[str, ...] = ()


CROPS = ImportFormat("a folder of letters", "crops.read_crops")
IMPORT_FORMATS = (
    ImportFormat("PAGE", "page.read_page", (".xml",), ("PcGts",)),
    ImportFormat("ALTO", "alto.read_alto", (".xml",), ("alto",)),
    ImportFormat("TEI", "tei.read_tei", (".xml", ".tei"), ("TEI", "TEI.2", "teiCorpus")),
    ImportFormat("Gamera", "gamera.read_gamera", (".xml", ".gz"), ("gamera-database",)),
    ImportFormat("Tesseract boxes", "tesseract.read_box", (".box",)),
    ImportFormat("text", "plain.read_plain", (".txt",)),
)
TEXT_SUFFIXES = tuple(dict.fromkeys(x for row in IMPORT_FORMATS for x in row.suffixes))


class UnknownXml(FileError):
    """Such as the METS file that lies beside the pages of an export."""


def read_drafts(
    path: Path, alphabet: Alphabet, hand: str = "", progress: Progress = silent
) -> "list[Draft]":
    """The pages of a transcription, or of a folder of crops."""
    from uncial.formats.readers.draft import require_one_book, require_one_page
    from uncial.formats.readers.import_file import ImportFile
    from uncial.imaging.loader import check_size

    file = ImportFile(path, alphabet, hand, progress)
    module, _, function = _format_of(file).reader.partition(".")
    drafts: list[Draft] = getattr(import_module(f"{__package__}.{module}"), function)(file)
    require_one_book(path, len(drafts))
    for draft in drafts:
        require_one_page(path, len(draft.lines), len(draft.text))
        check_size(path, *(draft.size or (1, 1)))
    return drafts


def _format_of(file: "ImportFile") -> ImportFormat:
    if file.path.is_dir():
        return CROPS
    for row in IMPORT_FORMATS:
        if not row.roots and file.path.suffix.lower() in row.suffixes:
            return row
    for row in IMPORT_FORMATS:
        if file.root.tag in row.roots:
            return row
    *others, last = (row.title for row in IMPORT_FORMATS if row.roots)
    cause = f"it is not {', '.join(others)} or {last} XML, but <{file.root.tag}>"
    raise UnknownXml(file.path, cause)

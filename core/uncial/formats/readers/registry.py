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
    """A format that can be imported.

    `reader` is a module here and its function, from an `ImportFile` to its drafts. An XML format is
    known by its `roots`, whatever the file is called, and any other by its `suffixes`. MES is told
    from plain text by its verse numbers.
    """

    title: str
    reader: str
    suffixes: tuple[str, ...] = ()
    roots: tuple[str, ...] = ()


CROPS = ImportFormat("a folder of letters", "crops.read_crops")
MES = ImportFormat("CNTR's MES", "mes.read_mes", (".txt", ".mes"))
IMPORT_FORMATS = (
    ImportFormat("PAGE", "page.read_page", (".xml",), ("PcGts",)),
    ImportFormat("ALTO", "alto.read_alto", (".xml",), ("alto",)),
    ImportFormat("TEI", "tei.read_tei", (".xml", ".tei"), ("TEI", "TEI.2", "teiCorpus", "egXML")),
    ImportFormat("Gamera", "gamera.read_gamera", (".xml", ".gz"), ("gamera-database",)),
    ImportFormat("Tesseract boxes", "tesseract.read_box", (".box",)),
    ImportFormat("Word", "word.read_word", (".docx",)),
    MES,
    ImportFormat("text", "plain.read_plain", MES.suffixes),
)
OLD_DOCUMENTS = ".doc", ".odt", ".rtf", ".pages"
TEXT_SUFFIXES = tuple(dict.fromkeys(x for row in IMPORT_FORMATS for x in row.suffixes))


class UnknownXml(FileError):
    """The XML is no transcription, such as the METS file that lies beside the pages of an
    export."""


def is_prose(path: Path) -> bool:
    """Return whether `path` is a .txt or .docx file, which may hold any text at all."""
    return path.suffix.lower() in (".txt", ".docx")


def read_drafts(
    path: Path, alphabet: Alphabet, hand: str = "", progress: Progress = silent
) -> "list[Draft]":
    """Read a transcription in any format of `IMPORT_FORMATS`, or a folder of letter images.

    Args:
        path: The file or folder.
        alphabet: Tells which old code page a text may be in.
        hand: A corrector's name, for the text as that hand left it.
        progress: Called with the share done and the current step.

    Returns:
        A draft for each page.

    Raises:
        FileError: If it cannot be read, has no text, is over a limit of size, or lacks that hand.
    """
    from uncial.formats.readers.import_file import ImportFile

    drafts = _drafts(ImportFile(path, alphabet, progress))
    if hand:
        _leave_to(hand, drafts, path)
    return drafts


def pasted_drafts(text: str, alphabet: Alphabet) -> "list[Draft]":
    """Read pasted `text` as `read_drafts` reads a file, with the project's `alphabet`."""
    from uncial.formats.readers.import_file import ImportFile

    return _drafts(ImportFile(Path("The text"), alphabet, pasted=text))


def _drafts(file: "ImportFile") -> "list[Draft]":
    from uncial.formats.readers.draft import require_one_book, require_one_page
    from uncial.formats.readers.labels import look_alike_words, remarks_on_look_alikes
    from uncial.imaging.loader import check_size

    kind = _format_of(file)
    module, _, function = kind.reader.partition(".")
    drafts: list[Draft] = getattr(import_module(f"{__package__}.{module}"), function)(file)
    if not drafts:
        raise FileError(file.path, "it has no transcribed text")
    require_one_book(file.path, len(drafts))
    for draft in drafts:
        require_one_page(file.path, len(draft.lines), len(draft.text))
        check_size(file.path, *(draft.size or (1, 1)))
        # The reader of plain text tells these from the editor's words itself.
        if kind.roots:
            words = look_alike_words(draft, file.alphabet)
            draft.notes += remarks_on_look_alikes(words, file.alphabet)
    return drafts


def _leave_to(hand: str, drafts: "list[Draft]", path: Path) -> None:
    """Other files of the same import may be of kinds that record no corrections."""
    from uncial.formats.readers.corrections import as_corrected

    lines = [line for draft in drafts for line in draft.lines if line.runs]
    hands = {x.hand for line in lines for part in line.runs for x in part.corrections}
    is_tei = not is_prose(path) and all(draft.is_text_only for draft in drafts)
    if (hands or is_tei) and hand not in hands:
        known = f"; it has {', '.join(sorted(hands))}" if hands else ""
        raise FileError(path, f"it has no corrections by a hand called {hand}{known}")
    for line in lines:
        line.runs = as_corrected(line.runs, hand)


def _format_of(file: "ImportFile") -> ImportFormat:
    from uncial.formats.markup import is_markup
    from uncial.formats.mes import is_mes

    suffix = ".txt" if file.pasted is not None else file.path.suffix.lower()
    if file.pasted is None and file.path.is_dir():
        return CROPS
    if suffix in OLD_DOCUMENTS:
        raise FileError(file.path, "this kind of document is not read; save it as .docx or .txt")
    if suffix in MES.suffixes and is_mes(file.text):
        return MES
    if suffix not in MES.suffixes or not is_markup(file.text):
        for row in IMPORT_FORMATS:
            if not row.roots and suffix in row.suffixes and row is not MES:
                return row
    for row in IMPORT_FORMATS:
        if file.root.tag in row.roots:
            return row
    *others, last = (row.title for row in IMPORT_FORMATS if row.roots)
    cause = f"it is not {', '.join(others)} or {last} XML, but <{file.root.tag}>"
    raise UnknownXml(file.path, cause)

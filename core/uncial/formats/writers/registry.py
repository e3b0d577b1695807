"""The kinds of export, as data. Their writers are imported only when used."""

from enum import StrEnum
from typing import Any, NamedTuple


class Record(StrEnum):
    """What a scholar may record about a page beside its letters, in the words of a message."""

    CORRECTIONS = "the correctors' readings"
    SHARED_WORDS = "two corrections of one word by the same hand, which it joins into one"
    DECISIONS = "the list of accepted and rejected corrections"
    HANDS = "the hands of added letters"
    NOTES = "notes"
    ASIDES = "titles and margins"
    ERASURES = "erasures, as against deletions"
    PARAGRAPHOI = "paragraphoi"
    EKTHESIS = "ekthesis"
    INITIALS = "enlarged initials"
    SPACES = "blank spaces"
    WORD_KINDS = "which words were said to be numerals or nomina sacra"
    VERSES = "verses"
    SECTIONS = "section numbers"
    CITATION = "the folio"
    SCRIBE = "the scribe's name"
    SCALE = "the scale"
    CHECKS = "which letters were confirmed"


def _all_but(*held: Record) -> frozenset[Record]:
    return frozenset(Record) - {*held, Record.SHARED_WORDS}


_UNPLACED = frozenset({Record.DECISIONS, Record.SCALE})
_SETTING = Record.EKTHESIS, Record.INITIALS, Record.SPACES, Record.WORD_KINDS
_PRINTED = _UNPLACED | {Record.ERASURES, Record.PARAGRAPHOI, Record.SCRIBE, Record.CHECKS}


class ExportFormat(NamedTuple):
    """A format that can be exported.

    Attributes:
        title: Its name for people.
        suffix: That of its files.
        writer: A module here and its function.
        usual: The fields of its usual `Style`.
        joins: Whether one file can hold many pages.
        points_to_image: Whether it names the image's file.
        shows_image: Whether it holds the image's pixels.
        has_verses: Whether it takes verses from any edition that is known.
        lacks: The kinds of record that it has no place for.
    """

    title: str
    suffix: str
    writer: str
    usual: dict[str, Any]
    joins: bool = True
    is_binary: bool = False
    points_to_image: bool = False
    shows_image: bool = False
    has_verses: bool = False
    lacks: frozenset[Record] = _all_but()


_READING = {"case": "lower", "sigma": "ordinary", "spaces": True, "expand": True}
_IMPORTED = {"case": "imported"}
_IN_WORDS = {"spaces": True, "editors_letters": True}
_FOR_COLLATING = {"case": "small", "sigma": "ordinary", **_IN_WORDS}
_AS_A_PAPYRUS = {"case": "lower", "sigma": "lunate", "underdots": "doubtful", "spaces": True}
CROPS, PRINT_PDF = "crops", "print-pdf"


def _as_set(kind: str, suffix: str, writer: str) -> ExportFormat:
    return ExportFormat(
        f"The page as set, for printing ({kind})",
        suffix,
        writer,
        {"spaces": True},
        is_binary=suffix != ".html",
        has_verses=True,
        lacks=_UNPLACED | {Record.ERASURES, Record.WORD_KINDS, Record.SCRIBE, Record.CHECKS},
    )


EXPORT_FORMATS = {
    "text": ExportFormat("Diplomatic text, line for line", ".txt", "text.diplomatic", {}),
    "reading": ExportFormat(
        "Reading text, in words",
        ".txt",
        "text.reading",
        _READING,
        lacks=_all_but(Record.VERSES, Record.PARAGRAPHOI),
    ),
    "leiden": ExportFormat(
        "Leiden text, with brackets and underdots",
        ".txt",
        "leiden.leiden_text",
        _AS_A_PAPYRUS,
    ),
    "tei": ExportFormat(
        "TEI P5",
        ".xml",
        "tei.tei_xml",
        {**_IMPORTED, **_IN_WORDS},
        points_to_image=True,
        has_verses=True,
        lacks=_UNPLACED | {Record.SHARED_WORDS},
    ),
    "igntp": ExportFormat(
        "TEI as the IGNTP writes it, by verse",
        ".xml",
        "igntp.igntp_xml",
        _FOR_COLLATING,
        has_verses=True,
        lacks=_UNPLACED | {Record.CHECKS, Record.SHARED_WORDS},
    ),
    "epidoc": ExportFormat(
        "EpiDoc",
        ".xml",
        "epidoc.epidoc_xml",
        {**_AS_A_PAPYRUS, **_IN_WORDS},
        has_verses=True,
        lacks=_all_but(
            *(Record.NOTES, Record.PARAGRAPHOI, Record.VERSES, Record.SECTIONS, *_SETTING)
        ),
    ),
    "collatex": ExportFormat(
        "Witnesses for CollateX (JSON)",
        ".json",
        "collatex.collatex_json",
        _FOR_COLLATING,
        has_verses=True,
        lacks=_all_but(Record.CORRECTIONS, Record.VERSES, Record.CITATION, *_SETTING),
    ),
    "page": ExportFormat(
        "PAGE XML",
        ".xml",
        "page.page_xml",
        _IMPORTED,
        joins=False,
        points_to_image=True,
        lacks=frozenset(),
    ),
    "alto": ExportFormat(
        "ALTO XML",
        ".xml",
        "alto.alto_xml",
        _IMPORTED,
        joins=False,
        points_to_image=True,
        lacks=_all_but(
            Record.ASIDES, Record.CITATION, Record.CHECKS, Record.EKTHESIS, Record.WORD_KINDS
        ),
    ),
    "pdf": ExportFormat(
        "Searchable PDF",
        ".pdf",
        "pdf.pdf_bytes",
        _READING,
        is_binary=True,
        shows_image=True,
        lacks=_all_but(Record.ASIDES, Record.CITATION),
    ),
    "docx": ExportFormat(
        "Word document",
        ".docx",
        "word.docx_bytes",
        {},
        is_binary=True,
        has_verses=True,
        lacks=_PRINTED,
    ),
    "html": ExportFormat(
        "Web page, image and text linked",
        ".html",
        "web.html_bytes",
        {},
        shows_image=True,
        has_verses=True,
        lacks=_PRINTED,
    ),
    PRINT_PDF: _as_set("PDF", ".pdf", "print_pdf.pdf_bytes"),
    "print-docx": _as_set("Word", ".docx", "print_word.docx_bytes"),
    "print-html": _as_set("HTML", ".html", "print_web.html_bytes"),
    "csv": ExportFormat(
        "Table of letters (CSV)",
        ".csv",
        "glyphs.glyph_table",
        {},
        lacks=_UNPLACED | {Record.SECTIONS, Record.CITATION, Record.SCRIBE},
    ),
    "json": ExportFormat(
        "Text, estimates and unread places (JSON)",
        ".json",
        "data.json_bytes",
        {},
        has_verses=True,
        lacks=_all_but(Record.ASIDES, Record.VERSES, Record.CITATION, *_SETTING),
    ),
    CROPS: ExportFormat(
        "Letter images, a folder per letter",
        "",
        "",
        {},
        joins=False,
        is_binary=True,
        shows_image=True,
    ),
}
CASES = "labels", "upper", "lower", "imported"
SIGMAS = "lunate", "ordinary"
UNDERDOTS = "marked", "doubtful", "none"

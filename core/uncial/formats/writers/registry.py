"""The kinds of export, as data. Their writers are imported only when used."""

from typing import Any, NamedTuple


class ExportFormat(NamedTuple):
    """`writer` is a module here and its function. A kind that `joins` holds many pages in one
    file, and one that `points_to_image` names the image's file. One that `has_verses` gets them
    from any edition that is known. `usual` is its style."""

    title: str
    suffix: str
    writer: str
    usual: dict[str, Any]
    joins: bool = True
    is_binary: bool = False
    points_to_image: bool = False
    shows_image: bool = False
    has_verses: bool = False


_READING = {"case": "lower", "sigma": "ordinary", "spaces": True, "expand": True}
_IMPORTED = {"case": "imported"}
_IN_WORDS = {"spaces": True, "editors_letters": True}
_FOR_COLLATING = {"case": "small", "sigma": "ordinary", **_IN_WORDS}
CROPS = "crops"
EXPORT_FORMATS = {
    "text": ExportFormat("Diplomatic text, line for line", ".txt", "text.diplomatic", {}),
    "reading": ExportFormat("Reading text, in words", ".txt", "text.reading", _READING),
    "tei": ExportFormat(
        "TEI P5",
        ".xml",
        "tei.tei_xml",
        {**_IMPORTED, **_IN_WORDS},
        points_to_image=True,
        has_verses=True,
    ),
    "igntp": ExportFormat(
        "TEI as the IGNTP writes it, by verse",
        ".xml",
        "igntp.igntp_xml",
        _FOR_COLLATING,
        has_verses=True,
    ),
    "collatex": ExportFormat(
        "Witnesses for CollateX (JSON)",
        ".json",
        "collatex.collatex_json",
        _FOR_COLLATING,
        has_verses=True,
    ),
    "page": ExportFormat(
        "PAGE XML", ".xml", "page.page_xml", _IMPORTED, joins=False, points_to_image=True
    ),
    "alto": ExportFormat(
        "ALTO XML", ".xml", "alto.alto_xml", _IMPORTED, joins=False, points_to_image=True
    ),
    "pdf": ExportFormat(
        "Searchable PDF", ".pdf", "pdf.pdf_bytes", _READING, is_binary=True, shows_image=True
    ),
    "docx": ExportFormat(
        "Word document", ".docx", "word.docx_bytes", {}, is_binary=True, has_verses=True
    ),
    "html": ExportFormat(
        "Web page, image and text linked",
        ".html",
        "web.html_bytes",
        {},
        shows_image=True,
        has_verses=True,
    ),
    "csv": ExportFormat("Table of letters (CSV)", ".csv", "glyphs.glyph_table", {}),
    "json": ExportFormat(
        "Text, estimates and unread places (JSON)", ".json", "data.json_bytes", {}, has_verses=True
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

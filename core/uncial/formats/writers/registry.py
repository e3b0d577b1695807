"""The kinds of export, as data. Their writers are imported only when used."""

from typing import Any, NamedTuple


class ExportFormat(NamedTuple):
    """`writer` is a module here and its function. A kind that `joins` holds many pages in one
    file, and one that `points_to_image` names the image's file. `usual` is its style."""

    title: str
    suffix: str
    writer: str
    usual: dict[str, Any]
    joins: bool = True
    is_binary: bool = False
    points_to_image: bool = False
    shows_image: bool = False


_READING = {"case": "lower", "sigma": "ordinary", "spaces": True, "expand": True}
_IMPORTED = {"case": "imported"}
CROPS = "crops"
EXPORT_FORMATS = {
    "text": ExportFormat("Diplomatic text, line for line", ".txt", "text.diplomatic", {}),
    "reading": ExportFormat("Reading text, in words", ".txt", "text.reading", _READING),
    "tei": ExportFormat(
        "TEI P5", ".xml", "tei.tei_xml", {**_IMPORTED, "spaces": True}, points_to_image=True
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
    "docx": ExportFormat("Word document", ".docx", "word.docx_bytes", {}, is_binary=True),
    "html": ExportFormat(
        "Web page, image and text linked", ".html", "web.html_bytes", {}, shows_image=True
    ),
    "csv": ExportFormat("Table of letters (CSV)", ".csv", "glyphs.glyph_table", {}),
    "json": ExportFormat(
        "Text, estimates and unread places (JSON)", ".json", "data.json_bytes", {}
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

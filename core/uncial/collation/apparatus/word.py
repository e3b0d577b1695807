"""An apparatus as a Word document, in styles that a publisher can change."""

import io

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Cm, Pt, RGBColor

from uncial.collation.apparatus import printed
from uncial.collation.apparatus.apparatus import Apparatus
from uncial.collation.apparatus.printed import Role
from uncial.formats.markup import printable
from uncial.formats.writers.export_page import SOFTWARE
from uncial.formats.writers.word import FONT, LONGEST_PROPERTY
from uncial.progress import tick

ENTRIES, NOTE, CELL = "Apparatus", "Apparatus note", "Apparatus cell"


def apparatus_docx(apparatus: Apparatus) -> bytes:
    document, title = docx.Document(), printable(printed.title_of(apparatus))
    document.core_properties.title = title[:LONGEST_PROPERTY]
    document.core_properties.author, document.core_properties.comments = SOFTWARE, ""
    roles = _styles(document)
    _page(document)
    document.add_heading(title, 1)
    for note in printed.preface(apparatus):
        document.add_paragraph(printable(note), NOTE)
    # python-docx searches the whole document for its end, and all styles for a name, each time.
    end, heading = document.add_paragraph(style=NOTE), None
    entries = document.styles[ENTRIES].style_id
    for own, runs in printed.paragraphs(apparatus):
        tick()
        if own != heading:
            end.insert_paragraph_before(printable(heading := own), "Heading 2")
        paragraph = end.insert_paragraph_before()
        paragraph._p.style = entries
        for text, role in runs:
            paragraph.add_run(printable(text))._r.style = roles.get(role)
    if not apparatus.entries:
        end.text = "There are no entries."
    for at, rows in enumerate(printed.agreement_tables(apparatus)):
        if not at:
            document.add_heading("Agreement", 2)
        document.add_paragraph("" if at else printed.AGREEMENT_KEY, NOTE)
        document.paragraphs[-1].paragraph_format.keep_with_next = True
        _table(document, rows)
    document.save(buffer := io.BytesIO())
    return buffer.getvalue()


def _styles(document: Document) -> dict[Role, str]:
    """Returns the ids of the styles for runs."""
    styles = document.styles
    for name, size, after in (ENTRIES, 10.5, 3), (NOTE, 9.5, 4), (CELL, 9, 1):
        style = styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        style.font.name, style.font.size = FONT, Pt(size)
        style.paragraph_format.space_after, style.paragraph_format.line_spacing = Pt(after), 1.05
    hanging, cell = styles[ENTRIES].paragraph_format, styles[CELL].paragraph_format
    hanging.left_indent, hanging.first_line_indent = Cm(0.6), Cm(-0.6)
    cell.alignment, cell.keep_with_next = WD_ALIGN_PARAGRAPH.RIGHT, True
    for name in "Heading 1", "Heading 2":
        # A theme's font would go before the one that is named.
        styles[name].element.rPr.rFonts.attrib.clear()
        styles[name].font.name, styles[name].font.color.rgb = FONT, RGBColor(0, 0, 0)
        styles[name].paragraph_format.space_after = Pt(4)
    roles = {}
    for role, look in (Role.PLACE, "bold"), (Role.RAISED, "superscript"), (Role.REMARK, "italic"):
        style = styles.add_style(f"{ENTRIES} {role}", WD_STYLE_TYPE.CHARACTER)
        setattr(style.font, look, True)
        roles[role] = style.style_id
    return roles


def _page(document: Document) -> None:
    section = document.sections[0]
    section.page_width, section.page_height = Cm(21), Cm(29.7)
    section.left_margin = section.right_margin = Cm(2.2)
    footer = section.footer.paragraphs[0]
    footer.style, footer.alignment = document.styles[NOTE], WD_ALIGN_PARAGRAPH.CENTER
    footer._p.append(OxmlElement("w:fldSimple", {qn("w:instr"): "PAGE"}))


def _table(document: Document, rows: list[list[str]]) -> None:
    table = document.add_table(len(rows), len(rows[0]), "Table Grid")
    style = document.styles[CELL].style_id
    for at, (row, texts) in enumerate(zip(table.rows, rows, strict=True)):
        for column, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
            (paragraph,) = cell.paragraphs
            paragraph._p.style = style
            paragraph.add_run(printable(text)).bold = not (at and column) or None

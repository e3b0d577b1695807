"""The page laid out for printing, as a Word document: a table with a cell for each column."""

import io
import math
from collections.abc import Iterable, Sequence

import docx
from docx.document import Document
from docx.enum.section import WD_ORIENT
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.table import WD_TABLE_ALIGNMENT, WD_TABLE_DIRECTION
from docx.enum.text import WD_TAB_ALIGNMENT, WD_UNDERLINE
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Pt, RGBColor
from docx.table import _Cell
from docx.text.paragraph import Paragraph

from uncial.formats.word import SET_LINE_STYLE
from uncial.formats.writers.export_page import ExportPage
from uncial.formats.writers.print_measures import (
    FONTS,
    LEAD_GAP,
    MARGIN,
    NOTE_SIZE,
    Sheet,
    headings_of,
    middles,
    sheet_for,
)
from uncial.formats.writers.print_page import set_page
from uncial.formats.writers.print_parts import (
    DOUBT_COLOUR,
    EKTHESIS,
    FINAL_STROKE,
    OVERLINE,
    SMALL_SIZE,
    UNDERDOT,
    Doubt,
    Piece,
    Role,
    SetLine,
    SetPage,
    joined,
    signs_of,
)
from uncial.formats.writers.style import Style
from uncial.formats.writers.word import FONT, describe

# The first has the widths of Word's font, by which a reading is put above its letters.
_LIKE_WORDS_FONT = "STIXGeneral", *FONTS
# It is narrower than the font that the sheet was measured in, and so is set larger.
ENLARGED = 1.1
# In ems: a line without the room above it, and how far things are raised.
LINE_HEIGHT, OVERLINE_RISE, OVER_ACCENTS = 1.35, 0.12, 0.3
_RAISED = {Role.VERSE: 0.3, Role.RAISED: 0.55}
_UNDERLINES = {Doubt.LETTER: WD_UNDERLINE.SINGLE, Doubt.MARK: WD_UNDERLINE.WAVY}


def docx_bytes(leaves: Iterable[ExportPage], style: Style) -> bytes:
    """Lay the `leaves` out for printing in this `style`, and write them as a Word document."""
    document = docx.Document()
    document.styles.add_style(SET_LINE_STYLE, WD_STYLE_TYPE.PARAGRAPH)
    for name in "Normal", SET_LINE_STYLE:
        own = document.styles[name]
        own.font.name, own.font.size = FONT, Pt(NOTE_SIZE)
        own.paragraph_format.space_after, own.paragraph_format.line_spacing = Pt(0), 1
    for at, leaf in enumerate(leaves):
        describe(document, leaf)
        page = set_page(leaf, style)
        sheet = sheet_for(page)
        section = document.add_section() if at else document.sections[0]
        section.page_width, section.page_height = Pt(sheet.width), Pt(sheet.height)
        is_wide = sheet.width > sheet.height
        section.orientation = WD_ORIENT.LANDSCAPE if is_wide else WD_ORIENT.PORTRAIT
        section.left_margin = section.right_margin = Pt(MARGIN)
        section.top_margin = section.bottom_margin = Pt(MARGIN)
        _Setter(document, page, sheet).set()
    document.save(buffer := io.BytesIO())
    return buffer.getvalue()


class _Setter:
    def __init__(self, document: Document, page: SetPage, sheet: Sheet) -> None:
        self._document, self._page, self._sheet = document, page, sheet
        self._style = document.styles[SET_LINE_STYLE].style_id

    def set(self) -> None:
        page, document = self._page, self._document
        for piece, size in headings_of(page):
            _write(heading := document.add_paragraph(), [piece], size + 1)
            heading.paragraph_format.space_after = Pt(4)
        self._loose(page.head)
        if page.blocks:
            self._table()
        self._loose(page.foot)
        for notes in page.notes:
            _write(paragraph := document.add_paragraph(), notes, NOTE_SIZE + 1)
            paragraph.paragraph_format.space_before = Pt(6)

    def _loose(self, lines: Iterable[tuple[int, SetLine]]) -> None:
        sheet = self._sheet
        left = ((sheet.width - 2 * MARGIN) / sheet.size - sheet.measure) / 2
        for block, line in lines:
            self._line(self._document, line, left + sheet.indent(block, line))

    def _table(self) -> None:
        page, sheet = self._page, self._sheet
        table = self._document.add_table(1, len(page.blocks))
        table.autofit, table.alignment = False, WD_TABLE_ALIGNMENT.CENTER
        if page.right_to_left:
            table.table_direction = WD_TABLE_DIRECTION.RTL
        margins = OxmlElement("w:tblCellMar")
        for side in "left", "right":
            margins.append(OxmlElement(f"w:{side}", {qn("w:w"): "0", qn("w:type"): "dxa"}))
        table._tbl.tblPr.insert_element_before(margins, "w:tblLook")
        cells = zip(page.blocks, sheet.places, table.columns, table.rows[0].cells, strict=True)
        for block, place, column, cell in cells:
            column.width = cell.width = Pt((place.end - place.start) * sheet.size)
            cell._tc.clear_content()
            for row in range(1 + max(block.lines)):
                self._line(cell, block.lines.get(row, SetLine(())), place.text - place.start)

    def _line(self, parent: Document | _Cell, line: SetLine, start: float) -> None:
        size, start = self._sheet.size, start - EKTHESIS * line.is_hanging
        between = self._sheet.leading - LINE_HEIGHT
        if any(piece.above for piece in line.text):
            above, between = self._paragraph(parent, between), 0
            above.paragraph_format.keep_with_next = True
            for piece, middle in zip(line.text, middles(line.text, _LIKE_WORDS_FONT), strict=True):
                if piece.above:
                    stop = Pt((start + middle * ENLARGED) * size)
                    above.paragraph_format.tab_stops.add_tab_stop(stop, WD_TAB_ALIGNMENT.CENTER)
                    _write(
                        above,
                        [Piece(f"\t{piece.above}", Role.CHANGED)],
                        size * ENLARGED * SMALL_SIZE,
                    )
        paragraph = self._paragraph(parent, LINE_HEIGHT)
        layout = paragraph.paragraph_format
        layout.space_before = Pt(between * size)
        # If it has to be broken, it does not go on under its number.
        layout.left_indent, layout.first_line_indent = Pt(start * size), Pt(-start * size)
        if line.number:
            _write(paragraph, [Piece(line.number, Role.EDITOR)], size * 0.75)
        if line.lead:
            layout.tab_stops.add_tab_stop(Pt((start - LEAD_GAP) * size), WD_TAB_ALIGNMENT.RIGHT)
            _write(paragraph, [Piece("\t"), *line.lead], size)
        layout.tab_stops.add_tab_stop(Pt(start * size))
        _write(paragraph, [Piece("\t"), *line.text], size * ENLARGED, self._page.right_to_left)

    def _paragraph(self, parent: Document | _Cell, height: float) -> Paragraph:
        paragraph = parent.add_paragraph()
        # Giving it the style by name would search all the styles for every line.
        paragraph._p.style = self._style
        if self._page.right_to_left:
            paragraph._p.get_or_add_pPr().append(OxmlElement("w:bidi"))
        paragraph.paragraph_format.line_spacing = Pt(height * self._sheet.size)
        return paragraph


def _write(paragraph: Paragraph, parts: Sequence[Piece], size: float, rtl: bool = False) -> None:
    for piece in joined(parts):
        for text, rise in _runs(piece.text):
            run = paragraph.add_run(text)
            # Word knows only half points.
            run.font.size = Pt(max(1, math.floor(2 * size * piece.size) / 2))
            if piece.role != Role.TEXT or piece.doubt == Doubt.LETTER:
                run.font.color.rgb = RGBColor.from_string(piece.colour[1:])
            if raised := round(2 * size * (rise + _RAISED.get(piece.role, 0))):
                position = OxmlElement("w:position", {qn("w:val"): str(raised)})
                run._r.get_or_add_rPr().insert_element_before(position, "w:sz")
            if piece.doubt != Doubt.NONE:
                run.font.underline = _UNDERLINES[piece.doubt]
                run._r.get_or_add_rPr().find(qn("w:u")).set(qn("w:color"), DOUBT_COLOUR[1:])
            if rtl and piece.role != Role.VERSE:
                run.font.rtl = True


def _runs(text: str) -> list[tuple[str, float]]:
    """Each with how far it is raised, since a font's overline may cut through a capital."""
    runs = [("", 0.0)]
    for sign in signs_of(text):
        if sign.text != FINAL_STROKE:
            runs[-1] = runs[-1][0] + sign.text + (UNDERDOT if sign.is_dotted else ""), 0
        if sign.is_overlined or sign.text == FINAL_STROKE:
            rise = OVER_ACCENTS if sign.is_accented else OVERLINE_RISE
            runs += [(OVERLINE if sign.is_overlined else FINAL_STROKE, rise), ("", 0)]
    return [run for run in runs if run[0]]

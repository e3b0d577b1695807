"""A Word document: numbered lines, and the apparatus under each page."""

import io
from collections.abc import Iterable
from itertools import groupby

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.shared import Cm, Pt, RGBColor

from uncial.document.text import pieces
from uncial.formats.markup import printable
from uncial.formats.writers.export_page import SOFTWARE, ExportPage
from uncial.formats.writers.records import (
    UNCHECKED_COLOUR,
    UNCHECKED_KEY,
    UNREAD_COLOUR,
    apparatus,
    cautions,
    headed,
    with_warning,
)
from uncial.formats.writers.style import Style
from uncial.formats.writers.unchecked import unchecked_asides

LINE_STYLE, FONT = "Manuscript line", "Times New Roman"
# Word's own limit for a property.
LONGEST_PROPERTY = 255


def describe(document: Document, leaf: ExportPage) -> None:
    about, source = document.core_properties, leaf.header.source
    for name, text in (
        ("title", source.manuscript or leaf.header.title),
        ("author", "; ".join(source.transcribers) or SOFTWARE),
        ("comments", f"Model: {leaf.header.model}"),
    ):
        setattr(about, name, printable(text)[:LONGEST_PROPERTY])


def docx_bytes(leaves: Iterable[ExportPage], style: Style) -> bytes:
    """Write the `leaves` as a Word document with numbered lines, spelled in this `style`."""
    document = docx.Document()
    lines = document.styles.add_style(LINE_STYLE, WD_STYLE_TYPE.PARAGRAPH)
    lines.font.name, lines.font.size = FONT, Pt(12)
    lines.paragraph_format.space_after = Pt(0)
    lines.paragraph_format.tab_stops.add_tab_stop(Cm(1))
    for at, leaf in enumerate(leaves):
        describe(document, leaf)
        source = leaf.header.source
        # In the running head, which an import does not take for text.
        if any(source):
            head = printable("\n".join(filter(None, (source.manuscript, source.credit))))
            document.sections[0].header.paragraphs[0].text = head
        page, unchecked = leaf.shown(style), unchecked_asides(leaf.page)
        document.add_heading(printable(leaf.heading), 1).paragraph_format.page_break_before = at > 0
        for heading, region in headed(page):
            document.add_heading(with_warning(heading, region, unchecked), 2)
            for number, line in enumerate(region.lines, 1):
                paragraph = document.add_paragraph(style=lines)
                paragraph.add_run(f"{number}\t").font.color.rgb = RGBColor(128, 128, 128)
                texts = zip(line.letters, pieces(line.letters), strict=True)
                parts = [((g.is_unread, g.id in unchecked), text) for g, text in texts]
                for (is_unread, is_unchecked), part in groupby(parts, lambda pair: pair[0]):
                    run = paragraph.add_run(printable("".join(text for _, text in part)))
                    if is_unread:
                        run.font.color.rgb = RGBColor.from_string(UNREAD_COLOUR[1:])
                    elif is_unchecked:
                        run.font.color.rgb = RGBColor.from_string(UNCHECKED_COLOUR[1:])
                        run.italic = True
        if remarks := [
            *apparatus(page),
            *cautions(leaf.page),
            *([UNCHECKED_KEY] if unchecked else []),
            *([f"Image: {leaf.credit}"] if any(leaf.credit) else []),
        ]:
            document.add_heading("Notes", 2)
            for remark in remarks:
                document.add_paragraph(printable(remark))
    document.save(buffer := io.BytesIO())
    return buffer.getvalue()

"""PAGE 2019, with a Glyph for each letter."""

from collections.abc import Iterable
from datetime import UTC, datetime

from uncial.document import geometry
from uncial.document.geometry import Mapping, Size
from uncial.document.page import Glyph, Line, Point, RegionKind
from uncial.document.text import pieces, written
from uncial.formats.markup import Element, add, new_root, points_text, xml_bytes
from uncial.formats.page_extras import add_extras, as_texts, entries_of, glyph_extras, label_in
from uncial.formats.writers.export_page import SOFTWARE, ExportPage
from uncial.formats.writers.shapes import box_of, on_file, region_box
from uncial.formats.writers.style import Style, words_of

NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"
_TYPES = {
    RegionKind.COLUMN: "paragraph",
    RegionKind.TITLE: "header",
    RegionKind.MARGIN: "marginalia",
}


def page_xml(leaves: Iterable[ExportPage], style: Style) -> bytes:
    """Write the single page in `leaves` as PAGE XML, spelled in this `style`."""
    (leaf,) = leaves
    root = new_root("PcGts", NAMESPACE, f"{NAMESPACE}/pagecontent.xsd")
    _metadata(root, leaf)
    page, (move, size) = leaf.page, leaf.to_file()
    element = add(root, "Page", imageFilename=leaf.image_name, imageWidth=size[0])
    element.set("imageHeight", str(size[1]))
    if page.crop:
        edges = points_text(on_file(geometry.corners(page.crop), move, size))
        add(add(element, "Border"), "Coords", points=edges)
    if page.regions:
        order = add(add(element, "ReadingOrder"), "OrderedGroup", id="order")
        for at in range(len(page.regions)):
            add(order, "RegionRefIndexed", index=at, regionRef=f"r{at + 1}")
    extras = {
        "pitch": page.pitch,
        "quarter-turns": page.quarter_turns,
        "mirrored": page.is_mirrored,
        "negative": page.is_negative,
        "crop": page.crop,
        "palimpsest": page.is_palimpsest,
        "passages": page.passages,
        "absent": page.absent,
        "pixels-per-mm": page.pixels_per_mm,
        "citation": page.citation,
        "scribe": leaf.scribe,
        "decisions": leaf.decisions,
        "text-only": page.is_text_only,
        "image": leaf.image_path,
        "credit": any(leaf.credit) and leaf.credit,
        "alphabet": leaf.header.alphabet.as_data(),
    }
    add_extras(element, extras)
    writer = _Lines(move, size)
    for at, (region, shown) in enumerate(zip(page.regions, leaf.shown(style).regions, strict=True)):
        kind, custom = _TYPES.get(region.kind, "other"), f"structure {{type:{region.kind};}}"
        holder = add(element, "TextRegion", id=f"r{at + 1}", type=kind, custom=custom)
        writer.coords(holder, geometry.corners(region_box(region)))
        for index, pair in enumerate(zip(region.lines, shown.lines, strict=True)):
            writer.line(add(holder, "TextLine", id=f"r{at + 1}l{index + 1}", index=index), *pair)
        _text(holder, "\n".join(written(line.glyphs) for line in shown.lines))
    return xml_bytes(root)


def _metadata(root: Element, leaf: ExportPage) -> None:
    metadata, now = add(root, "Metadata"), datetime.now(UTC).isoformat(timespec="seconds")
    for tag, text in ("Creator", SOFTWARE), ("Created", now), ("LastChange", now):
        add(metadata, tag, text)
    remarks = [str(leaf.credit), "The coordinates are made up." if leaf.page.is_text_only else ""]
    if any(remarks):
        add(metadata, "Comments", "\n".join(filter(None, remarks)))
    add(metadata, "MetadataItem", type="processingStep", name="model", value=leaf.header.model)
    for name, value in entries_of(leaf.header.source):
        add(metadata, "MetadataItem", type="other", name=name, value=value)


def _text(parent: Element, text: str, confidence: float | None = None) -> None:
    add(add(parent, "TextEquiv", conf=confidence), "Unicode", text)


class _Lines:
    def __init__(self, move: Mapping, size: Size) -> None:
        self._move, self._size = move, size

    def coords(self, parent: Element, points: Iterable[Point], tag: str = "Coords") -> None:
        add(parent, tag, points=points_text(on_file(points, self._move, self._size)))

    def line(self, element: Element, line: Line, shown: Line) -> None:
        self.coords(element, geometry.outline(line))
        self.coords(element, geometry.baseline(line), "Baseline")
        if line.path[0] > line.path[-1]:
            element.set("readingDirection", "right-to-left")
        letters, texts = line.letters, [text.strip() for text in pieces(shown.letters)]
        for number, places in enumerate(words_of(shown.letters), 1):
            word = add(element, "Word", id=f"{element.get('id')}w{number}")
            self.coords(word, geometry.corners(box_of(letters[at] for at in places)))
            for at in places:
                glyph = add(word, "Glyph", id=f"{element.get('id')}g{at + 1}")
                self._glyph(glyph, letters[at], texts[at])
            sureness = min(letters[at].confidence for at in places)
            _text(word, "".join(texts[at] for at in places), sureness)
        _text(element, written(shown.glyphs))
        deleted = (geometry.moved(g, self._move) for g in line.glyphs if not g.is_letter)
        extras = {
            "path": points_text(geometry.as_path(map(self._move, line.path))),
            "pitch": line.pitch,
            "section": line.section,
            "whole": line.is_whole,
            "divided": line.is_divided,
            "not-letters": [[glyph.box, as_texts(glyph_extras(glyph))] for glyph in deleted],
        }
        add_extras(element, extras)

    def _glyph(self, element: Element, glyph: Glyph, text: str) -> None:
        self.coords(element, geometry.corners(glyph.box))
        _text(element, text, glyph.confidence)
        # A label that the text gives is not repeated, so that it can be mended in another tool.
        is_plain = label_in(text) == glyph.label
        extras = glyph_extras(geometry.moved(glyph, self._move))
        add_extras(element, extras if is_plain else {"label": glyph.label, **extras})

"""ALTO 4, with a Glyph for each letter."""

from collections.abc import Iterable

from uncial.document import geometry
from uncial.document.geometry import Mapping, Size
from uncial.document.page import Glyph, Line, Mark, Point, RegionKind
from uncial.document.text import composed, pieces, spelling
from uncial.formats.markup import Element, add, new_root, points_text, printable, xml_bytes
from uncial.formats.page_extras import entries_of
from uncial.formats.writers.export_page import ExportPage
from uncial.formats.writers.shapes import box_of, on_file, region_box
from uncial.formats.writers.style import Style, words_of
from uncial.version import VERSION

NAMESPACE = "http://www.loc.gov/standards/alto/ns-v4#"
SCHEMA = "http://www.loc.gov/standards/alto/v4/alto-4-2.xsd"
LONGEST_VARIANT = 3
ORIGINS = (
    "The ID of each Glyph starts with its origin: confirmed by a person, aligned from a"
    " transcription, predicted by the model, or unplaced, with a box that is only a guess."
)
UPRIGHT = "How the image was made upright for reading. Coordinates are those of its file."
# A String is tagged with these. ALTO has no tags for a Glyph.
_TAGGED = Mark.EKTHESIS, Mark.NUMERAL, Mark.NOMEN_SACRUM, Mark.LOST
# SegmOnto's names, which eScriptorium shows as they are.
_ZONES = {
    RegionKind.COLUMN: "MainZone",
    RegionKind.TITLE: "RunningTitleZone",
    RegionKind.MARGIN: "MarginTextZone",
    RegionKind.INTERLINEAR: "MainZone:interlinear",
    RegionKind.FRAGMENT: "CustomZone:fragment",
}


def alto_xml(leaves: Iterable[ExportPage], style: Style) -> bytes:
    """Write the single page in `leaves` as ALTO, spelled in this `style`."""
    (leaf,) = leaves
    root, page, (move, size) = (
        new_root("alto", NAMESPACE, SCHEMA),
        leaf.shown(style),
        leaf.to_file(),
    )
    _description(add(root, "Description"), leaf)
    tags = add(root, "Tags")
    for kind, name in _ZONES.items():
        add(tags, "OtherTag", ID=kind, LABEL=name, DESCRIPTION=f"block type {name}")
    for mark in _TAGGED:
        if any(mark in glyph.marks for glyph in page.glyphs()):
            add(tags, "OtherTag", ID=mark, LABEL=mark, TYPE="mark")
    extent = {"WIDTH": size[0], "HEIGHT": size[1]}
    citation = page.citation or None
    sheet = add(add(root, "Layout"), "Page", ID="page", PHYSICAL_IMG_NR=1, PRINTED_IMG_NR=citation)
    sheet.attrib.update({name: str(value) for name, value in extent.items()})
    space, writer = add(sheet, "PrintSpace", HPOS=0, VPOS=0, **extent), _Lines(move, size)
    for at, region in enumerate(page.regions, 1):
        block = add(space, "TextBlock", ID=f"r{at}", TAGREFS=region.kind)
        writer.shape(block, geometry.corners(region_box(region)))
        for number, line in enumerate(region.lines, 1):
            writer.line(add(block, "TextLine", ID=f"r{at}l{number}"), line)
    return xml_bytes(root)


def _description(element: Element, leaf: ExportPage) -> None:
    add(element, "MeasurementUnit", "pixel")
    image = add(element, "sourceImageInformation")
    add(image, "fileName", leaf.image_name)
    if leaf.image_path:
        add(image, "fileIdentifier", leaf.image_path, fileIdentifierLocation="relative path")
    if any(leaf.credit):
        add(image, "documentIdentifier", str(leaf.credit), documentIdentifierLocation="credit")
    for name, value in entries_of(leaf.header.source):
        add(image, "documentIdentifier", value, documentIdentifierLocation=name)
    step = add(element, "Processing", ID="recognition")
    add(step, "processingStepDescription", ORIGINS)
    add(step, "processingStepSettings", f"Model: {leaf.header.model}")
    software = add(step, "processingSoftware")
    add(software, "softwareName", "Uncial")
    add(software, "softwareVersion", VERSION)
    if any(orientation := leaf.page.orientation):
        turns, is_mirrored, is_negative = orientation
        settings = (
            f"quarter-turns={turns}"
            + (" mirrored" if is_mirrored else "")
            + (" negative" if is_negative else "")
        )
        step = add(element, "Processing", ID="orientation")
        add(step, "processingStepDescription", UPRIGHT)
        add(step, "processingStepSettings", settings)


def _is_sure_of(mark: Mark, glyph: Glyph) -> bool:
    """A tag cannot be doubtful."""
    return mark in glyph.marks and mark not in glyph.doubtful_marks


class _Lines:
    def __init__(self, move: Mapping, size: Size) -> None:
        self._move, self._size = move, size

    def _points(self, points: Iterable[Point]) -> str:
        return points_text(on_file(points, self._move, self._size), comma=" ")

    def _place(self, element: Element, points: Iterable[Point]) -> Element:
        box = geometry.bounds(on_file(points, self._move, self._size))
        place = {"HPOS": box.left, "VPOS": box.top, "WIDTH": box.width, "HEIGHT": box.height}
        element.attrib.update({name: str(value) for name, value in place.items()})
        return element

    def shape(self, element: Element, points: Iterable[Point]) -> None:
        points = list(points)
        add(add(self._place(element, points), "Shape"), "Polygon", POINTS=self._points(points))

    def line(self, element: Element, line: Line) -> None:
        element.set("BASELINE", self._points(geometry.baseline(line)))
        self.shape(element, geometry.outline(line))
        letters, texts = line.letters, [text.strip() for text in pieces(line.letters)]
        if not letters:
            self._place(add(element, "String", CONTENT=""), geometry.outline(line))
        for places in words_of(letters):
            if places[0]:
                add(element, "SP")
            glyphs, text = [letters[at] for at in places], "".join(texts[at] for at in places)
            word = add(element, "String", CONTENT=text, WC=min(g.confidence for g in glyphs))
            if marks := [x for x in _TAGGED if any(_is_sure_of(x, glyph) for glyph in glyphs)]:
                word.set("TAGREFS", " ".join(marks))
            self._place(word, geometry.corners(box_of(glyphs)))
            for at, glyph in zip(places, glyphs, strict=True):
                self._glyph(word, f"{glyph.origin}_{element.get('ID')}g{at + 1}", glyph)

    def _glyph(self, word: Element, name: str, glyph: Glyph) -> None:
        # The schema allows one character here; the String has the rest.
        text = printable(composed(spelling(glyph))).strip("[") or "\ufffd"
        first = next((c for c in text if c.isalpha()), text[0])
        element = add(word, "Glyph", ID=name, CONTENT=first, GC=glyph.confidence)
        self._place(element, geometry.corners(glyph.box))
        for label, probability in glyph.alternatives:
            if len(label) <= LONGEST_VARIANT:
                add(element, "Variant", CONTENT=label, VC=probability)

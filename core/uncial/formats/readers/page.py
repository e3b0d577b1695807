"""PAGE XML of 2010 to 2019."""

import json
import re
from dataclasses import replace

from uncial.document.alphabet import Alphabet
from uncial.document.geometry import as_path, bounds
from uncial.document.page import (
    NOT_A_LETTER,
    Box,
    Credit,
    Glyph,
    Line,
    Mark,
    Orientation,
    Origin,
    Point,
    RegionKind,
)
from uncial.document.typed import runs_in
from uncial.errors import FileError
from uncial.formats.markup import Element, count_of, number_in, points_in
from uncial.formats.page_extras import extras_of, label_in, source_from, with_extras
from uncial.formats.readers.draft import (
    Draft,
    DraftLine,
    DraftRegion,
    kind_named,
    require_one_page,
    size_of,
    sorted_out,
    stem_of,
)
from uncial.formats.readers.import_file import ImportFile

_UNDERSTOOD = {"TextRegion", "TableRegion", "ReadingOrder", "UserDefined", "Border", "PrintSpace"}
_STRUCTURE = re.compile(r"structure\s*\{[^}]*?type:\s*([^;}]+)")
# Transkribus tags stretches of a line as `unclear {offset:3; length:2;}`.
_TAGGED = re.compile(r"([\w-]+)\s*\{[^}]*?offset:\s*(\d+);\s*length:\s*(\d+);([^}]*)\}")
_TAG_MARKS = {"unclear": Mark.UNCERTAIN, "supplied": Mark.SUPPLIED}


def read_page(file: ImportFile) -> list[Draft]:
    """Read the PAGE XML in `file` as drafts."""
    root, path = file.root, file.path
    page = root.find("Page")
    if page is None:
        raise FileError(path, "it has no Page element")
    require_one_page(path, count_of(page, "TextLine"), count_of(page, "Word", "Glyph") // 2)
    holders = page.findall(".//TextLine") or _unlined(page)
    require_one_page(path, len(holders), sum(len(_text(x)[0]) for x in holders))
    size = size_of(number_in(page.get("imageWidth")), number_in(page.get("imageHeight")))
    draft = Draft(path, stem_of(path), images=[page.get("imageFilename", "")], size=size)
    items = root.iterfind("Metadata/MetadataItem")
    draft.source = source_from((x.get("name", ""), x.get("value", "")) for x in items)
    skipped = [x.tag for x in page.iterchildren("*") if x.tag not in _UNDERSTOOD]
    skipped += [x.tag for x in root.iterfind("Metadata/TranskribusMetadata")]
    if page.find(".//TextLine") is not None:
        skipped += [f"region without lines (“{_text(x)[0][:30]}”)" for x in _unlined(page)]
    try:
        _own_fields(extras_of(page), draft)
        for element in _in_reading_order(page):
            draft.regions += _regions(element, draft, skipped)
    except (
        ValueError,
        TypeError,
        KeyError,
        AttributeError,
        OverflowError,
        RecursionError,
    ) as error:
        raise FileError(path, "the attributes that Uncial wrote in it are damaged") from error
    draft.pass_over(skipped)
    return [draft]


def _own_fields(extras: dict[str, str], draft: Draft) -> None:
    if "pitch" not in extras:
        return
    draft.images.append(extras.get("image", ""))
    draft.citation = extras.get("citation", "")
    draft.scribe = extras.get("scribe", "")
    draft.absent = [*map(str, json.loads(extras.get("absent", "[]")))]
    draft.decisions = json.loads(extras.get("decisions", "null"))
    draft.credit = Credit(*map(str, json.loads(extras.get("credit", "[]"))))
    draft.alphabet = Alphabet.from_data(json.loads(extras["alphabet"]))
    turns = int(extras.get("quarter-turns", 0)) % 4
    draft.orientation = Orientation(turns, "mirrored" in extras, "negative" in extras)
    draft.own = {
        "pitch": _length(extras["pitch"]),
        "crop": Box(*map(int, json.loads(extras["crop"]))) if "crop" in extras else None,
        "is_palimpsest": "palimpsest" in extras,
        "passages": tuple(map(str, json.loads(extras.get("passages", "[]")))),
        "pixels_per_mm": _length(extras["pixels-per-mm"]) if "pixels-per-mm" in extras else None,
        "is_text_only": "text-only" in extras,
    }


def _length(text: str) -> float:
    if not 0.01 < float(text) < 1e5:
        raise ValueError("not a length")
    return float(text)


def _in_reading_order(page: Element) -> list[Element]:
    """Regions that the order does not mention come last, as they are in the file."""

    def listed(group: Element) -> list[str]:
        members = sorted(group.iterchildren("*"), key=lambda x: number_in(x.get("index")) or 0)
        return [ref for member in members for ref in (member.get("regionRef"), *listed(member))]

    order = [ref for group in page.iterfind("ReadingOrder") for ref in listed(group) if ref]
    rank = {ref: at for at, ref in enumerate(dict.fromkeys(order))}

    def place(region: Element) -> int:
        ids = (x.get("id") for x in (region, *region.iterancestors()))
        return next((rank[i] for i in ids if i in rank), len(rank))

    lined = dict.fromkeys(line.getparent() for line in page.iter("TextLine"))
    return sorted(lined or _unlined(page), key=place)


def _unlined(page: Element) -> list[Element]:
    """Regions that have text but no lines. They count only on a page that has no lines at all."""
    regions = page.iter("TextRegion")
    texted = [x for x in regions if x.find(".//TextLine") is None and _text(x)[0].strip()]
    # A region's text repeats that of the regions inside it.
    outer = {parent for region in texted for parent in region.iterancestors("TextRegion")}
    return [region for region in texted if region not in outer]


def _regions(element: Element, draft: Draft, skipped: list[str]) -> list[DraftRegion]:
    region = DraftRegion(_kind(element), outline=_points(element))
    lines = element.findall("TextLine")
    if all(_index(line) is not None for line in lines):
        lines.sort(key=lambda line: _index(line) or 0)
    region.lines = [_line(line, draft, skipped) for line in lines]
    if not lines:
        region.lines = [DraftLine(runs_in(text)) for text in _text(element)[0].splitlines()]
        return [region]
    return sorted_out(region, [_kind(line) for line in lines])


def _index(line: Element) -> float | None:
    custom = re.search(r"readingOrder\s*\{\s*index:\s*(\d+)", line.get("custom", ""))
    return number_in(custom[1] if custom else line.get("index"))


def _kind(element: Element) -> RegionKind:
    structure = _STRUCTURE.search(element.get("custom", ""))
    return kind_named(structure[1].strip() if structure else element.get("type", ""))


def _points(element: Element, tag: str = "Coords") -> tuple[Point, ...]:
    shape = element.find(tag)
    if shape is None:
        return ()
    listed = " ".join(f"{point.get('x')} {point.get('y')}" for point in shape.iterfind("Point"))
    return points_in(shape.get("points", listed))


def _text(element: Element) -> tuple[str, float]:
    """The first of its readings, and how sure that is."""
    readings = element.findall("TextEquiv")
    if not readings:
        return "", 1.0
    first = min(readings, key=lambda reading: number_in(reading.get("index")) or 0)
    sureness = number_in(first.get("conf"))
    text = first.findtext("Unicode") or first.findtext("PlainText") or ""
    return text, 1.0 if sureness is None else min(max(sureness, 0), 1)


def _line(element: Element, draft: Draft, skipped: list[str]) -> DraftLine:
    line = DraftLine(outline=_points(element), baseline=_points(element, "Baseline"))
    words, extras = element.findall("Word"), extras_of(element)
    text = _text(element)[0] or " ".join(
        _text(word)[0] or "".join(_text(glyph)[0] for glyph in word.iterfind("Glyph"))
        for word in words
    )
    boxed = [word.findall("Glyph") for word in words]
    is_own = bool(draft.own) and "path" in extras
    if is_own and "".join(text.split()) != "".join(
        "".join(_text(glyph)[0] for glyphs in boxed for glyph in glyphs).split()
    ):
        # The line was retyped in a tool that leaves the glyphs as they were.
        boxed = []
    if boxed and all(boxed) and all(_points(glyph) for glyphs in boxed for glyph in glyphs):
        for at, glyphs in enumerate(boxed):
            line.glyphs += [_glyph(x, at > 0 and x is glyphs[0], is_own) for x in glyphs]
    else:
        line.runs = _tagged(text, element.get("custom", ""), skipped)
    if is_own:
        line.exact = _exact(extras, is_retyped=bool(text.strip()) and not line.glyphs)
    return line


def _glyph(element: Element, starts_word: bool, is_own: bool) -> Glyph:
    (text, sureness), box = _text(element), bounds(_points(element))
    marks = frozenset({Mark.WORD_START} if starts_word else ())
    glyph = Glyph(box, box.centre, text, Origin.ALIGNED, sureness, marks=marks)
    if not is_own:
        return glyph
    return with_extras(replace(glyph, label=label_in(text)), extras_of(element))


def _exact(extras: dict[str, str], is_retyped: bool) -> Line:
    path = as_path(points_in(extras["path"]))
    if len(path) < 2:
        raise ValueError("not a path")
    deleted = (
        with_extras(Glyph(Box(*map(int, box)), (0, 0), NOT_A_LETTER), record)
        for box, record in json.loads(extras.get("not-letters", "[]"))
    )
    return Line(
        path,
        _length(extras["pitch"]),
        () if is_retyped else tuple(deleted),
        extras.get("section", ""),
        is_whole="whole" in extras or is_retyped,
        is_divided="divided" in extras,
    )


def _tagged(text: str, custom: str, skipped: list[str]) -> list[Glyph]:
    marks: list[set[Mark]] = [set() for _ in text]
    for name, offset, length, more in _TAGGED.findall(custom):
        mark = Mark.DELETED if "strikethrough:true" in more else _TAG_MARKS.get(name)
        if mark is None:
            skipped.append(f"{name} tag")
            continue
        for own in marks[int(offset) : int(offset) + int(length)]:
            own.add(mark)
    cuts = [at for at in range(len(text)) if not at or marks[at] != marks[at - 1]]
    return [
        replace(run, marks=run.marks | marks[start])
        for start, stop in zip(cuts, [*cuts[1:], len(text)], strict=False)
        for run in runs_in(text[start:stop])
    ]

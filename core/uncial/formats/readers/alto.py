"""ALTO, versions 2 to 4."""

import math
import re

from uncial.document.geometry import bounds
from uncial.document.page import (
    WORD_KINDS,
    Alternative,
    Glyph,
    Mark,
    Orientation,
    Origin,
    Point,
    RegionKind,
)
from uncial.document.text import APOSTROPHES, BRACKETS, MEASURED_GAP, Token, clusters
from uncial.document.typed import GAP, runs_in
from uncial.errors import FileError
from uncial.formats.markup import Element, count_of, number_in, points_in
from uncial.formats.page_extras import source_from
from uncial.formats.readers.draft import (
    Draft,
    DraftLine,
    DraftRegion,
    kind_named,
    require_one_book,
    require_one_page,
    size_of,
    sorted_out,
    stem_of,
)
from uncial.formats.readers.import_file import ImportFile

_NOT_KEPT = "Illustration", "GraphicalElement"
_OPENING, _CLOSING = ({signs[end]: min(marks) for marks, signs in BRACKETS} for end in (0, 1))
_BLOCKS = "TextBlock", "ComposedBlock", *_NOT_KEPT


def read_alto(file: ImportFile) -> list[Draft]:
    """Read each page of the ALTO in `file` as a draft. Its unit of length does not matter, since a
    page is later scaled to its image."""
    root, path = file.root, file.path
    pages = root.findall("Layout/Page")
    if not pages:
        raise FileError(path, "it has no Page element")
    require_one_book(path, len(pages))
    tags = {tag.get("ID"): tag.get("LABEL", "") for tag in root.iterfind("Tags/*")}
    source = "Description/sourceImageInformation/"
    images = [root.findtext(source + name, "").strip() for name in ("fileName", "fileIdentifier")]
    refs = (x.get("REF", "") for x in root.iterfind("ReadingOrder//ElementRef"))
    rank = {i: at for at, ref in enumerate(refs) for i in ref.split()}
    drafts = []
    for at, page in enumerate(pages):
        require_one_page(path, count_of(page, "TextLine"), count_of(page, "String", "Glyph") // 2)
        require_one_page(path, 0, sum(len(x.get("CONTENT", "")) for x in page.iter("String")))
        size = size_of(number_in(page.get("WIDTH")), number_in(page.get("HEIGHT")))
        draft = Draft(path, stem_of(path), images=images, size=size)
        if len(pages) > 1:
            draft.name, draft.frame, draft.is_one_of_many = f"{draft.name}-{at + 1}", at, True
        draft.orientation = _orientation(root)
        names = root.iterfind(source + "documentIdentifier")
        draft.source = source_from(
            (x.get("documentIdentifierLocation"), x.text or "") for x in names
        )
        draft.citation = page.get("PRINTED_IMG_NR", "")
        for block in _in_reading_order(page, rank):
            lines = sorted(block.iterfind("TextLine"), key=lambda x: rank.get(x.get("ID"), 1e9))
            region = DraftRegion(_kind(block, tags), list(map(_line, lines)), _outline(block))
            draft.regions += sorted_out(region, [_kind(line, tags) for line in lines])
        draft.pass_over(x.tag for x in page.iter(*_NOT_KEPT))
        drafts.append(draft)
    return drafts


def _orientation(root: Element) -> Orientation | None:
    """If Uncial wrote one."""
    settings = root.findtext("Description/Processing[@ID='orientation']/processingStepSettings", "")
    found = re.fullmatch(r"quarter-turns=([0-3])( mirrored)?( negative)?", settings)
    return Orientation(int(found[1]), bool(found[2]), bool(found[3])) if found else None


def _in_reading_order(page: Element, rank: dict[str, int]) -> list[Element]:
    """Without a ReadingOrder, a block of any kind may name the next one."""
    if not rank:
        blocks = {x.get("ID"): x.get("IDNEXT") for x in page.iter(*_BLOCKS) if x.get("ID")}
        followers = set(blocks.values())
        rank = {}
        for name in [x for x in blocks if x not in followers] if any(followers) else ():
            while name in blocks and name not in rank:
                rank[name], name = len(rank), blocks[name]
        # A composed block's place holds for its parts, unless a chain leads to them.
        parts = (x.get("ID") for x in page.iterfind(".//ComposedBlock//*"))
        loose = {name for name in parts if name not in followers and not blocks.get(name)}
        rank = {name: at for name, at in rank.items() if name not in loose}
    return sorted(page.iter("TextBlock"), key=lambda x: _rank(x, rank))


def _rank(block: Element, rank: dict[str, int]) -> float:
    ids = (x.get("ID") for x in (block, *block.iterancestors(), *block.iterfind("TextLine")))
    return next((rank[i] for i in ids if i in rank), math.inf)


def _kind(element: Element, tags: dict[str, str]) -> RegionKind:
    names = [tags.get(ref, "") for ref in element.get("TAGREFS", "").split()]
    kinds = map(kind_named, [*names, *(x.tag for x in element.iterancestors())])
    return next((kind for kind in kinds if kind != RegionKind.COLUMN), RegionKind.COLUMN)


def _outline(element: Element) -> tuple[Point, ...]:
    polygon = element.find("Shape/Polygon")
    if polygon is not None and len(points := points_in(polygon.get("POINTS"))) > 1:
        return points
    numbers = (element.get(name, "") for name in ("HPOS", "VPOS", "WIDTH", "HEIGHT"))
    if len(pairs := points_in(" ".join(numbers))) != 2:
        return ()
    (left, top), (width, height) = pairs
    return (left, top), (left + width, top + height)


def _line(element: Element) -> DraftLine:
    strings, baseline = element.findall("String"), element.get("BASELINE")
    line = DraftLine(outline=_outline(element), baseline=points_in(baseline))
    line.outline = line.outline or tuple(point for x in strings for point in _outline(x))
    # Before version 4.2 a baseline was only its height.
    if not line.baseline and line.outline and (y := number_in(baseline)):
        box = bounds(line.outline)
        line.baseline = ((box.left, y), (box.right, y)) if box.top <= y <= box.bottom else ()
    boxed = [string.findall("Glyph") for string in strings]
    if boxed and all(boxed) and all(_outline(glyph) for glyphs in boxed for glyph in glyphs):
        opened: set[Mark] = set()
        for at, (string, glyphs) in enumerate(zip(strings, boxed, strict=True)):
            characters = [x.get("CONTENT", "") for x in glyphs]
            tokens = _spelled(string.get("CONTENT", ""), characters, opened)
            tagged = string.get("TAGREFS", "").split()
            kinds = {kind for kind in WORD_KINDS if kind in tagged}
            tokens = [Token(label, marks | kinds) for label, marks in tokens]
            if Mark.LOST in tagged:
                tokens = [_as_lost(token) for token in tokens]
            if Mark.EKTHESIS in tagged:
                tokens[0] = Token(tokens[0].label, tokens[0].marks | {Mark.EKTHESIS})
            line.glyphs += [
                _glyph(glyph, token, starts_word=at > 0 and glyph is glyphs[0])
                for glyph, token in zip(glyphs, tokens, strict=True)
            ]
    else:
        hyphens = "".join(x.get("CONTENT", "-") for x in element.iterfind("HYP"))
        line.runs = runs_in(" ".join(x.get("CONTENT", "") for x in strings) + hyphens)
    return line


def _as_lost(token: Token) -> Token:
    """Mark a lacuna or a broken edge as lost. Letters and illegible places stay as they are."""
    is_lacuna = GAP.fullmatch(token.label) and not MEASURED_GAP.fullmatch(token.label)
    return Token(token.label, token.marks | {Mark.LOST}) if is_lacuna else token


def _spelled(word: str, characters: list[str], opened: set[Mark]) -> list[Token]:
    """A Glyph holds one character, so its strokes and brackets are found only in its String. The
    brackets that are `opened` run on into the next."""
    pieces = enumerate(re.split(f"({GAP.pattern})", word))
    tokens, marks = list[Token](), set(opened)
    for part in (x for at, piece in pieces for x in ([piece] if at % 2 else clusters(piece))):
        if part in _OPENING and part not in characters:
            opened.add(_OPENING[part])
            marks.add(_OPENING[part])
        elif part in _CLOSING and part not in characters:
            opened.discard(_CLOSING[part])
        elif part in APOSTROPHES and part not in characters and tokens:
            tokens[-1] = Token(tokens[-1].label, tokens[-1].marks | {Mark.APOSTROPHE})
        else:
            tokens.append(Token(part, frozenset(opened)))
    firsts = [token.label[1 if GAP.fullmatch(token.label) else 0] for token in tokens]
    if firsts == [(clusters(c) or [" "])[0][0] for c in characters]:
        return tokens
    # Which of its letters the brackets hold cannot be told, and none of those may be learned from.
    return [Token(character, frozenset(marks and {Mark.UNCERTAIN})) for character in characters]


def _glyph(element: Element, token: Token, starts_word: bool) -> Glyph:
    box, sureness = bounds(_outline(element)), number_in(element.get("GC"))
    prefix = element.get("ID", "").partition("_")[0]
    is_own = prefix in (Origin.CONFIRMED, Origin.PREDICTED, Origin.UNPLACED)
    variants = tuple(
        Alternative(x.get("CONTENT"), min(max(number_in(x.get("VC")) or 0.0, 0), 1))
        for x in element.iterfind("Variant[@CONTENT]")
    )
    return Glyph(
        box,
        box.centre,
        token.label,
        Origin(prefix) if is_own else Origin.ALIGNED,
        1.0 if sureness is None else min(max(sureness, 0), 1),
        variants,
        token.marks | ({Mark.WORD_START} if starts_word else set()),
    )

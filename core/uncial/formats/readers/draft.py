"""A page as another tool describes it, before it has an alphabet or an image."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from uncial.arrays import Array
from uncial.document.alphabet import Alphabet
from uncial.document.geometry import Side, Size
from uncial.document.page import Credit, Glyph, Line, Orientation, Point, RegionKind
from uncial.document.source import SourceDescription
from uncial.document.typed import MOST_CHARACTERS
from uncial.errors import FileError
from uncial.formats.break_names import Attributes, BreakNames
from uncial.imaging.loader import MOST_PAGES_IN_A_FILE

MOST_LINES = 2000
_KINDS = {
    RegionKind.INTERLINEAR: "interlin",
    RegionKind.FRAGMENT: "fragment",
    RegionKind.TITLE: "header|running|^title$|^fw$",
    RegionKind.MARGIN: "margin|page-?number|numbering|foliation|catch|signature-mark|quire|footer"
    r"|stamp|^\$pag$",
}


@dataclass
class DraftLine:
    """One line of a draft.

    Its text is either in `glyphs` with boxes, whose labels are as the file has them, or in `runs`.
    A line that Uncial wrote is `exact`, but for its glyphs.
    """

    runs: list[Glyph] = field(default_factory=list)
    glyphs: list[Glyph] = field(default_factory=list)
    outline: tuple[Point, ...] = ()
    baseline: tuple[Point, ...] = ()
    section: str = ""
    exact: Line | None = None
    # In a text file.
    number: int = 0
    break_name: Attributes = field(default_factory=dict)

    @property
    def text(self) -> str:
        return "".join([glyph.label for glyph in self.glyphs or self.runs])

    @property
    def has_place(self) -> bool:
        return bool(self.glyphs or self.exact or len(self.baseline) > 1 or len(self.outline) > 1)


@dataclass
class DraftRegion:
    """A margin may be known to stand on a `side` of the page, or of the line that it is
    `beside`."""

    kind: RegionKind = RegionKind.COLUMN
    lines: list[DraftLine] = field(default_factory=list)
    outline: tuple[Point, ...] = ()
    beside: DraftLine | None = None
    side: Side | None = None
    break_name: Attributes = field(default_factory=dict)


@dataclass
class Draft:
    """One page of an imported file.

    `images` are the file's names for the page's image, and `picture` is one made from the file
    itself. `orientation` and `own` hold the page's fields, if Uncial wrote them. `notes` tell what
    could not be kept.
    """

    path: Path
    name: str
    regions: list[DraftRegion] = field(default_factory=list)
    images: list[str] = field(default_factory=list)
    frame: int | None = None
    size: Size | None = None
    picture: Array | None = None
    citation: str = ""
    scribe: str = ""
    credit: Credit = field(default_factory=Credit)
    source: SourceDescription = field(default_factory=SourceDescription)
    # In TEI: the attributes of its page break, and those of all its breaks if they are to be kept.
    break_name: Attributes = field(default_factory=dict)
    break_names: BreakNames | None = None
    alphabet: Alphabet | None = None
    orientation: Orientation | None = None
    own: dict[str, Any] = field(default_factory=dict)
    # As project/decisions.py made them.
    decisions: dict[str, Any] | None = None
    notes: list[str] = field(default_factory=list)
    # The verses that would stand here, but that the file says the manuscript never had.
    absent: list[str] = field(default_factory=list)
    is_one_of_many: bool = False
    # It was only found in a folder, so it counts only if an image there shows its text.
    is_unasked: bool = False
    # Tesseract counts rows from the foot of an image whose height it does not give.
    is_from_foot: bool = False

    @property
    def lines(self) -> list[DraftLine]:
        return [line for region in self.regions for line in region.lines]

    @property
    def text(self) -> str:
        return "\n".join(line.text for line in self.lines)

    @property
    def columns(self) -> list[DraftRegion]:
        return [region for region in self.regions if region.kind == RegionKind.COLUMN]

    @property
    def main_lines(self) -> list[DraftLine]:
        return [line for column in self.columns for line in column.lines]

    @property
    def label(self) -> str:
        return self.citation or self.name

    @property
    def where(self) -> str:
        """Its file, and its name if the file has many pages, for a message."""
        return f"{self.path}{f', {self.name}' if self.is_one_of_many else ''}"

    @property
    def is_text_only(self) -> bool:
        return bool(self.own.get("is_text_only")) or (
            bool(self.lines) and not any(line.has_place for line in self.lines)
        )

    def pass_over(self, tags: Iterable[str]) -> None:
        if counts := Counter(tags):
            listed = ", ".join(f"{count} {tag}" for tag, count in counts.most_common(8))
            where = " of the whole file" if self.is_one_of_many else ""
            self.notes.append(f"left out{where}, as Uncial has no place for them: {listed}")


def require_one_page(path: Path, lines: int, characters: int) -> None:
    """Readers ask before they build, which for a file far past the limit would take minutes."""
    if lines > MOST_LINES or characters > MOST_CHARACTERS:
        limit = f"{MOST_LINES} lines and {MOST_CHARACTERS:,} characters"
        raise FileError(path, f"it has more on one page than the limit of {limit}")


def require_one_book(path: Path, pages: int) -> None:
    if pages > MOST_PAGES_IN_A_FILE:
        raise FileError(path, f"it has more pages than the limit of {MOST_PAGES_IN_A_FILE}")


def stem_of(path: Path) -> str:
    """Return the name of `path` without the endings that tools pile up, as in leaf.gt.page.xml."""
    name = re.sub(
        r"(\.(gt|page|alto|tei))*\.(xml|tei|box|txt|docx)(\.gz)?$", "", path.name, flags=re.I
    )
    return name if name not in ("", path.name) else path.stem


def size_of(width: float | None, height: float | None) -> Size | None:
    return (round(width), round(height)) if width and height and min(width, height) >= 1 else None


def kind_named(name: str) -> RegionKind:
    """Return the kind of region that a `name` from PAGE, SegmOnto or TEI means. By default it is a
    column."""
    matches = (kind for kind, pattern in _KINDS.items() if re.search(pattern, name, re.I))
    return next(matches, RegionKind.COLUMN)


def sorted_out(region: DraftRegion, kinds: list[RegionKind]) -> list[DraftRegion]:
    """Lines that are marked as interlinear leave their region."""
    is_between = [kind == RegionKind.INTERLINEAR for kind in kinds]
    parts = (
        [line for line, between in zip(region.lines, is_between, strict=True) if between == side]
        for side in (False, True)
    )
    main, between = parts
    return [
        DraftRegion(region.kind, main, region.outline),
        DraftRegion(RegionKind.INTERLINEAR, between, region.outline),
    ]

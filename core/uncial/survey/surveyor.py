"""The survey of one page: its zones, corrected by the user's marks, and its script."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from uncial.arrays import Array
from uncial.document.geometry import to_file
from uncial.document.page import Box, Line, Orientation, Page
from uncial.imaging.orientation import upright
from uncial.survey.regions.finding import find_zones, handwriting_only
from uncial.survey.regions.model import RegionModel
from uncial.survey.scripts.identifier import ScriptModel, identify
from uncial.survey.zones import Zone, ZoneKind


@dataclass(frozen=True)
class Marks:
    """The zones and the script that the user has marked on a page."""

    zones: tuple[Zone, ...] = ()
    script: str = ""

    def __bool__(self) -> bool:
        return bool(self.zones or self.script)

    def with_zone(self, box: Box, kind: ZoneKind) -> "Marks":
        kept = (zone for zone in self.zones if not _lies_in(zone.box, box))
        return replace(self, zones=(*kept, Zone(box, kind, is_marked=True)))

    def over(self, found: Sequence[Zone]) -> tuple[Zone, ...]:
        """The marks in place of the zones that they cover, from the top of the page."""
        kept = (x for x in found if not any(_lies_in(x.box, mark.box) for mark in self.zones))
        return tuple(sorted((*kept, *self.zones), key=lambda x: x.box.top) if self.zones else found)


@dataclass(frozen=True)
class PageSurvey:
    """The zones of a page and its script. `width` and `height` are the image's, in pixels."""

    width: int
    height: int
    zones: tuple[Zone, ...]
    script: str = ""
    script_confidence: float = 0.0

    @property
    def counts(self) -> Counter[ZoneKind]:
        return Counter(zone.kind for zone in self.zones if zone.kind != ZoneKind.NOTHING)

    @property
    def kinds(self) -> list[ZoneKind]:
        return [kind for kind in ZoneKind if self.counts[kind]]

    @property
    def confidence(self) -> float:
        """The mean confidence in the kinds of its zones."""
        return sum(zone.confidence for zone in self.zones) / len(self.zones) if self.zones else 1.0


@dataclass(frozen=True)
class Surveyor:
    """Finds the zones of an image, and names its script.

    Attributes:
        regions: The model that tells handwriting, print and pictures apart.
        scripts: The model of scripts. With None, no script is named.
        method: How the first judges: cuts, cnn or both.
        over_pictures: Whether handwriting is sought on top of pictures too.
    """

    regions: RegionModel
    scripts: ScriptModel | None = None
    method: str = "both"
    over_pictures: bool = False

    def zones(self, grey: Array, marks: Marks | None = None) -> tuple[Zone, ...]:
        """Find the zones of `grey`, an image of (height, width). The user's `marks` replace those
        that they cover."""
        found = find_zones(grey, self.regions, self.method, self.over_pictures)
        return (marks or Marks()).over(found)

    def survey(self, grey: Array, marks: Marks | None = None) -> PageSurvey:
        """Find the zones and the script of `grey`, an image of (height, width). The user's `marks`
        override both."""
        zones, script, confidence = self.zones(grey, marks), "", 0.0
        if self.scripts and (lines := telling_lines(zones)):
            verdicts, whole = identify(self.scripts, [cut_out(grey, x.box) for x in lines])
            told = {
                zone: replace(zone, script=x.script, script_confidence=x.confidence)
                for zone, x in zip(lines, verdicts, strict=True)
            }
            zones = tuple(told.get(zone, zone) for zone in zones)
            script, confidence = whole.script, whole.confidence
        if marks and marks.script:
            script, confidence = marks.script, 1.0
        return PageSurvey(grey.shape[1], grey.shape[0], zones, script, confidence)

    def handwriting_of(
        self, grey: Array, stored: Page | None, marks: Marks | None = None
    ) -> tuple[Array, Page | None]:
        """Paint over all of an image but its handwriting.

        Args:
            grey: The image as its file shows it, (height, width).
            stored: Its page in a project, if it has one.
            marks: The user's, for this page.

        Returns:
            The painted image, and the stored page without its lines outside the handwriting. That
            is None, so that the lines are found afresh, unless it has checked work or is turned,
            mirrored, inverted or cropped.
        """
        tone = Orientation(is_negative=bool(stored and stored.is_negative))
        zones = self.zones(grey := upright(grey, tone), marks)
        painted = upright(handwriting_only(grey, zones), tone)
        if stored is None:
            return painted, None
        if not (stored.crop or any(stored.orientation) or any(g.has_work for g in stored.glyphs())):
            return painted, None
        move = to_file(stored)[0]
        boxes = [zone.box for zone in zones if zone.kind == ZoneKind.HANDWRITING]

        def stays(line: Line) -> bool:
            points = [move(glyph.anchor) for glyph in line.glyphs]
            inside = (any(a <= x <= c and b <= y <= d for a, b, c, d in boxes) for x, y in points)
            return any(glyph.has_work for glyph in line.glyphs) or 2 * sum(inside) > len(points)

        regions = (replace(x, lines=tuple(filter(stays, x.lines))) for x in stored.regions)
        return painted, replace(stored, regions=tuple(x for x in regions if x.lines))


def telling_lines(zones: Sequence[Zone]) -> list[Zone]:
    """A page's script is that of its handwriting; only without any, that of its print."""
    written = [zone for zone in zones if zone.kind == ZoneKind.HANDWRITING]
    return written or [zone for zone in zones if zone.kind == ZoneKind.PRINT]


def cut_out(grey: Array, box: Box) -> Array:
    return grey[max(box.top, 0) : box.bottom, max(box.left, 0) : box.right].copy()


def _lies_in(inner: Box, outer: Box) -> bool:
    across = min(inner.right, outer.right) - max(inner.left, outer.left)
    down = min(inner.bottom, outer.bottom) - max(inner.top, outer.top)
    return max(across, 0) * max(down, 0) > 0.7 * inner.width * inner.height

"""From what was seen in a photograph to its ink and its empty lines."""

from dataclasses import replace

from uncial.arrays import Array, quantile
from uncial.cores import meanwhile
from uncial.document.page import Page
from uncial.imaging.orientation import upright
from uncial.layout.detection import Detection
from uncial.layout.frames import frames_of
from uncial.layout.regions import find_regions, regions_of_frames
from uncial.layout.sheet import WORKING_PITCH, Sheet
from uncial.layout.stray_ink import with_stray_ink
from uncial.layout.strips import Strip, body_height

# Letters this high, as a share of the distance between lines, suit the recogniser's window.
LEAST_BODY = 0.44


def lay_out(
    grey: Array, name: str, detection: Detection, is_one_column: bool = False
) -> tuple[Page, Sheet]:
    """`grey` is the file's image. Where letters are small for their lines, the page's pitch is less
    than the ruling's."""
    empty = Page(
        name, *detection.size, pitch=detection.ruling.pitch, **detection.orientation._asdict()
    )
    inked = meanwhile(lambda: sheet_of(grey, empty))
    if is_one_column:
        regions = find_regions(detection, is_one_column)
    else:
        regions = regions_of_frames(frames_of(grey, detection), detection)
    page, sheet = replace(empty, regions=regions), inked()
    size = letter_size(page, sheet)
    page = with_stray_ink(page, sheet)
    if size == 1:
        return page, sheet
    page = with_size(page, size)
    return page, sheet_of(grey, page)


def letter_size(page: Page, sheet: Sheet) -> float:
    """The share of the page's pitch that suits its letters: 1, unless they are small for it."""
    lines = page.main_lines
    bodies = [body_height(Strip.along(x, sheet).ink) for x in lines[:: len(lines) // 7 + 1]]
    size = quantile(bodies or [WORKING_PITCH], 0.5) / WORKING_PITCH / LEAST_BODY
    return 1.0 if size >= 1 or size * page.pitch < WORKING_PITCH / 2 else max(size, 0.4)


def with_size(page: Page, size: float) -> Page:
    resized = page.with_lines(lambda line: replace(line, pitch=size * line.pitch))
    return replace(resized, pitch=size * page.pitch)


def sheet_of(grey: Array, page: Page) -> Sheet:
    """The ink of a page that has been laid out before."""
    return Sheet.from_grey(upright(grey, page.orientation), page.pitch)

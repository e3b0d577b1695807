"""From a photograph to its ink and its empty lines."""

from dataclasses import dataclass, replace

import numpy as np

from uncial.arrays import Array, quantile
from uncial.document.page import Page
from uncial.imaging.orientation import upright
from uncial.layout.regions import find_regions
from uncial.layout.scale import Ruling
from uncial.layout.sheet import WORKING_PITCH, Sheet
from uncial.layout.strips import Strip, body_height

# Letters this high, as a share of the distance between lines, suit the recogniser's window.
LEAST_BODY = 0.44


@dataclass(frozen=True)
class Layout:
    """`sheet` is turned as `page` says, so that the lines run across it at `ruling`'s angle.
    Where letters are small for their lines, the page's pitch is `size` times the ruling's."""

    page: Page
    sheet: Sheet
    ruling: Ruling
    size: float = 1.0

    def upside_down(self) -> "Layout":
        turned = _on(self.sheet.turned(2), self.ruling, self.page.name, self.page.quarter_turns + 2)
        return replace(turned, page=with_size(turned.page, self.size), size=self.size)


def lay_out(grey: Array, name: str, ruling: Ruling | None) -> Layout:
    """Lines of a grey photograph, or none without a ruling. They are level, but only a recogniser
    can tell whether they are the right way up."""
    if ruling is None:
        height, width = grey.shape
        blank = Sheet(np.zeros((1, 1), np.float32), width, height)
        return Layout(Page(name, width, height), blank, Ruling(WORKING_PITCH, 0))
    sheet = Sheet.from_grey(grey, ruling.pitch)
    if ruling.angle <= 45:
        layout = _on(sheet, ruling, name, 0)
    else:
        layout = _on(sheet.turned(1), ruling._replace(angle=ruling.angle - 90), name, 1)
    size = letter_size(layout.page, layout.sheet)
    if size == 1:
        return layout
    page = with_size(layout.page, size)
    return Layout(page, sheet_of(grey, page), layout.ruling, size)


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


def _on(sheet: Sheet, ruling: Ruling, name: str, quarter_turns: int) -> Layout:
    regions = find_regions(sheet, *ruling)
    page = Page(name, sheet.width, sheet.height, regions, quarter_turns % 4, ruling.pitch)
    return Layout(page, sheet, ruling)

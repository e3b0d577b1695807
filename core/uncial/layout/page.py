"""From a photograph to its ink and its empty lines."""

from dataclasses import dataclass

import numpy as np

from uncial.arrays import Array
from uncial.document.page import Page
from uncial.layout.regions import find_regions
from uncial.layout.scale import Ruling
from uncial.layout.sheet import WORKING_PITCH, Sheet


@dataclass(frozen=True)
class Layout:
    """`sheet` is turned as `page` says, so that the lines run across it at `ruling`'s angle."""

    page: Page
    sheet: Sheet
    ruling: Ruling

    def upside_down(self) -> "Layout":
        return _on(self.sheet.turned(2), self.ruling, self.page.name, self.page.quarter_turns + 2)


def lay_out(grey: Array, name: str, ruling: Ruling | None) -> Layout:
    """Lines of a grey photograph, or none without a ruling. They are level, but only a recogniser
    can tell whether they are the right way up."""
    if ruling is None:
        height, width = grey.shape
        blank = Sheet(np.zeros((1, 1), np.float32), width, height)
        return Layout(Page(name, width, height), blank, Ruling(WORKING_PITCH, 0))
    sheet = Sheet.from_grey(grey, ruling.pitch)
    if ruling.angle <= 45:
        return _on(sheet, ruling, name, 0)
    return _on(sheet.turned(1), ruling._replace(angle=ruling.angle - 90), name, 1)


def sheet_of(grey: Array, page: Page) -> Sheet:
    """The ink of a page that has been laid out before."""
    return Sheet.from_grey(grey, page.pitch).turned(page.quarter_turns)


def _on(sheet: Sheet, ruling: Ruling, name: str, quarter_turns: int) -> Layout:
    regions = find_regions(sheet, *ruling)
    page = Page(name, sheet.width, sheet.height, regions, quarter_turns % 4, ruling.pitch)
    return Layout(page, sheet, ruling)

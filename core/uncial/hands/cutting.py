"""A page's letters, cut out and laid exactly over others of their kind."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np

from uncial.arrays import Array, quantile
from uncial.document.page import UNSEEN_MARKS, Glyph, Page, RegionKind
from uncial.layout.sheet import Sheet
from uncial.layout.strips import MIDDLE, Strip
from uncial.progress import tick
from uncial.reports.places import numbered_lines

# In strip pixels: the side of a letter's square, and how far it may lie from its anchor.
SIDE, REACH = 48, 4
# The side of a square that holds the long stems too.
WHOLE = 72
_PADDED = SIDE + 2 * REACH
# The part of the square by which letters are matched; neighbours crowd the rest.
_CORE = np.s_[10:-10, 11:-11]
LEAST_CONFIDENCE = 0.5


class Cut(NamedTuple):
    """One letter, cut from its line.

    `ink` is SIDE pixels square. `position` counts letters from the line's start and `to_end` those
    that follow. `extent` is where its box begins and ends, from the square's middle. `likeness` is
    the correlation with the page's mean letter. The square's middle is at `centre` on the ink of
    its line's `strip`.
    """

    glyph: Glyph
    column: int
    line: int
    position: int
    to_end: int
    ink: Array
    extent: Array
    strip: Array
    centre: Array
    likeness: float = 1.0

    @property
    def whole(self) -> Array:
        return cv2.getRectSubPix(self.strip, (WHOLE, WHOLE), self.centre.tolist())


def blurred(image: Array, sigma: float) -> Array:
    return cv2.GaussianBlur(image, (0, 0), sigma)


def usual_extent(cuts: Sequence[Cut]) -> Array:
    """Return where the `cuts` of a letter usually begin and end, erring on the wide side, since a
    box often misses the end of a hairline."""
    lefts, rights = np.transpose([cut.extent for cut in cuts])
    return np.array([quantile(lefts, 0.25), quantile(rights, 0.75)])


def within(extent: Array, side: int = SIDE) -> Array:
    """Return a mask for the columns of a square of this `side`: 1 within a letter's `extent`, and 0
    on its neighbours."""
    across = np.arange(side, dtype=np.float32) - (side - 1) / 2
    return np.clip(1 + np.minimum(across - extent[0], extent[1] - across) / 4, 0, 1)


def cut_letters(page: Page, sheet: Sheet) -> dict[str, list[Cut]]:
    """Cut the letters of `page` from its ink in `sheet`, and return them by label, in reading
    order. Punctuation and what cannot be made out are left aside."""
    loose = defaultdict(list)
    slivers = {x.id for y in page.asides if y.kind == RegionKind.FRAGMENT for x in y.lines}
    for column, number, line in numbered_lines(page):
        if line.id in slivers:
            continue
        tick()
        strip = Strip.along(line, sheet)
        letters = [glyph for glyph in line.letters if any(map(str.isalpha, glyph.label))]
        for at, glyph in enumerate(letters):
            if _is_visible(glyph, page):
                centre, level = strip.column_of(glyph.anchor), glyph.anchor[1]
                ink = cv2.getRectSubPix(strip.ink, (_PADDED, _PADDED), (centre, MIDDLE))
                ends = [strip.column_of((x, level)) for x in (glyph.box.left, glyph.box.right)]
                loose[glyph.label].append(
                    Cut(
                        glyph,
                        column,
                        number,
                        at,
                        len(letters) - 1 - at,
                        ink,
                        np.sort(ends) - centre,
                        strip.ink,
                        np.array([centre, MIDDLE]),
                    )
                )
    return {label: _registered(cuts) for label, cuts in sorted(loose.items())}


def _is_visible(glyph: Glyph, page: Page) -> bool:
    x, y = glyph.anchor
    is_framed = min(x, y, page.width - x, page.height - y) > page.pitch / 3
    is_known = glyph.teaches or glyph.confidence >= LEAST_CONFIDENCE
    return is_framed and is_known and glyph.is_placed and not glyph.marks & UNSEEN_MARKS


def _registered(cuts: list[Cut]) -> list[Cut]:
    """Where the recogniser centres a letter depends on whose hand it learned from."""
    soft = [blurred(cut.ink, 1.2) for cut in cuts]
    shifts, likeness = np.zeros((len(cuts), 2)), np.ones(len(cuts))
    for _ in range(2):
        tick()
        mean = np.mean([_shifted(*pair) for pair in zip(soft, shifts, strict=True)], axis=0)
        for at, image in enumerate(soft):
            scores = cv2.matchTemplate(image[_CORE], mean[_CORE], cv2.TM_CCOEFF_NORMED)
            y, x = np.add(divmod(int(scores[1:-1, 1:-1].argmax()), 2 * REACH - 1), 1)
            across, down = _summit(*scores[y, x - 1 : x + 2]), _summit(*scores[y - 1 : y + 2, x])
            shifts[at], likeness[at] = (x - REACH + across, y - REACH + down), scores[y, x]
        shifts -= np.median(shifts, axis=0)
    return [
        cut._replace(
            ink=_shifted(cut.ink, shift),
            extent=cut.extent - shift[0],
            centre=cut.centre + shift,
            likeness=float(score),
        )
        for cut, shift, score in zip(cuts, shifts, likeness, strict=True)
    ]


def _shifted(padded: Array, shift: Array) -> Array:
    x, y = (shift + (_PADDED - 1) / 2).tolist()
    return cv2.getRectSubPix(padded, (SIDE, SIDE), (x, y))


def _summit(before: float, peak: float, after: float) -> float:
    """Where the parabola through three scores is highest."""
    return min(max((before - after) / (2 * min(before - 2 * peak + after, -1e-6)), -0.5), 0.5)

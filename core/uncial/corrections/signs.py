"""A corrector's signs on the line itself, found by a network that slides along it. Dots and
hairlines are lost at the working pitch, so it sees the line larger, and in colour.
packaging/build_signs.py makes its weights."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import cv2
import numpy as np

import uncial_resources
from uncial.arrays import Array, quantile
from uncial.cores import scoring_threads
from uncial.corrections.separation import Separation
from uncial.document.page import Line, Page, Point
from uncial.imaging.ink import FAINTEST_CONTRAST, contrast, resized
from uncial.layout.sheet import WORKING_PITCH, Sheet
from uncial.layout.strips import Strip
from uncial.networks.network import load_network

WEIGHTS = uncial_resources.MODELS / "signs.npz"
# A letter has a dot over it, has a stroke through it, was erased, or is in another ink. Between
# letters: brackets, a sign of insertion, one or more strokes of transposition, and a final stroke
# in another ink.
SIGNS = (
    "dotted", "stroked", "erased", "rewritten", "opening", "closing", "insertion", "first",
    "later", "final stroke",
)  # fmt: skip
DOTTED, STROKED, ERASED, REWRITTEN, OPENING, CLOSING, INSERTION, FIRST, LATER, FINAL = range(10)
# What the network that parts the inks says at the same stops: of a deleting mark, of a sign of
# insertion, and that the letter itself is a later hand's.
DELETING, SIGN, ADDED, CHANNELS = range(len(SIGNS), len(SIGNS) + 4)
# In pixels of a band: between lines, its height, the row of the line's middle, and between stops.
PITCH, HEIGHT, MIDDLE, STRIDE = 60, 64, 39.5, 4
# Log odds are kept to so many steps in a unit, up to a limit, so that they fit in a byte.
STEPS, SUREST = 8, 12
_BODY, _LINES_AT_ONCE, _APART = slice(26, 54), 24, 32


class LineSigns(NamedTuple):
    """The corrector's signs along one line.

    `odds` are the log odds of SIGNS and the rest, (stops, CHANNELS), at stops evenly spaced from
    `start` to `stop` on the page.
    """

    start: Point
    stop: Point
    odds: Array

    @classmethod
    def unseen(cls, line: Line) -> "LineSigns":
        """Stand in for a `line` that was not looked at: it has no signs, and any letter may be a
        later hand's."""
        odds = np.full((1000, CHANNELS), -SUREST, np.float32)
        odds[:, ADDED] = 1
        return cls(line.path[0], line.path[-1], odds)

    def around(self, x: float, reach: float) -> Array:
        """The highest odds of each sign within `reach` of a page's x; all low beyond the line."""
        xs = np.linspace(self.start[0], self.stop[0], len(self.odds))
        return self.odds[np.abs(xs - x) <= reach].max(axis=0, initial=-SUREST)


def signs_on(separation: Separation, page: Page) -> list[LineSigns]:
    """Score the corrector's signs along each main line of `page`, from the photograph in
    `separation`."""
    network, found = load_network(WEIGHTS), []
    bands = list(bands_along(separation.colour, page.main_lines, page.pitch))
    for first in range(0, len(bands), _LINES_AT_ONCE):
        group = bands[first : first + _LINES_AT_ONCE]
        planes = [planes_of(red.ink, blue.ink) for red, blue in group]
        padded = [np.pad(x, ((0, 0), (0, _APART - x.shape[1] % STRIDE), (0, 0))) for x in planes]
        odds = network(np.hstack(padded)[None], scoring_threads())[0, 0]
        starts = np.cumsum([0, *(x.shape[1] // STRIDE for x in padded)])
        for (strip, _), start in zip(group, starts, strict=False):
            (x0, y0), *_, (x1, y1) = stops = strip.spine[::STRIDE].tolist()
            own = np.hstack([odds[start : start + len(stops)], _in_the_maps(strip, separation)])
            own = np.rint(own.clip(-SUREST, SUREST) * STEPS) / STEPS
            found.append(LineSigns((x0, y0), (x1, y1), own))
    return found


def _in_the_maps(strip: Strip, separation: Separation) -> Array:
    """The log odds of DELETING, SIGN and ADDED at each stop."""
    rows = (np.arange(0, HEIGHT, 1.5) - MIDDLE)[:, None, None] * strip.down
    points = np.rint(separation.to_maps(strip.spine[:: STRIDE // 2] + rows)).astype(int)
    maps = separation.maps
    x, y = (points[..., at].clip(0, maps.main.shape[1 - at] - 1) for at in (0, 1))
    deleting, sign = (
        cv2.dilate(own[y, x][part].max(axis=0, keepdims=True).astype("f4"), np.ones((1, 7)))[0]
        for own, part in ((maps.deleting, np.s_[5:]), (maps.sign, np.s_[:24]))
    )
    added, main = (
        cv2.blur(own[y, x][19:34].astype("f4").mean(axis=0, keepdims=True), (11, 1))[0]
        for own in (maps.added, maps.main)
    )
    chances = np.column_stack([deleting, sign, added / (added + main + 0.02)])[::2].clip(
        1e-4, 0.999
    )
    return np.log(chances / (1 - chances))


def bands_along(colour: Array, lines: Sequence[Line], pitch: float) -> Iterator[list[Strip]]:
    """Straighten each of the `lines` from the red and blue channels of `colour`, the upright RGB
    image, whose `pitch` is in pixels. Yield a pair of uint8 strips of HEIGHT rows for each."""
    scale, size = PITCH / pitch, (colour.shape[1], colour.shape[0])
    channels = [cv2.extractChannel(colour, at) for at in (0, 2)]
    sheets = [Sheet(resized(x, scale) if scale < 0.8 else x, *size) for x in channels]
    for line in lines:
        larger = replace(line, pitch=line.pitch * WORKING_PITCH / PITCH)
        strips = (Strip.along(larger, sheet) for sheet in sheets)
        yield [replace(strip, ink=strip.ink[:HEIGHT]) for strip in strips]


def planes_of(red: Array, blue: Array) -> Array:
    """Make the network's input, (HEIGHT, length, 2), from a line's `red` and `blue` bands.

    The first plane is the darkness of the ink, relative to the line's own. The second is how much
    browner it is, since what shows through from the other side is greyer.
    """
    in_red, in_blue = (contrast(x, PITCH / 2) for x in (red, blue))
    in_red, in_blue = (x - quantile(x[::3, ::3], 0.5) for x in (in_red, in_blue))
    total = 0.3 * in_red + 0.7 * in_blue
    scale = np.float32(1 / max(quantile(total[_BODY, ::2], 0.93), FAINTEST_CONTRAST))
    total *= scale
    hue = cv2.blur(in_blue - in_red, (3, 3)) * scale
    is_stroke = total[_BODY] > 0.5
    ratio = hue[_BODY][is_stroke].sum() / (total[_BODY][is_stroke].sum() + 1)
    hue -= 0.5 * ratio * cv2.blur(total, (3, 3))
    return cv2.merge([2 * np.sqrt(total.clip(0, 3) + 0.04) - 0.4, (4 * hue).clip(-2, 2)])

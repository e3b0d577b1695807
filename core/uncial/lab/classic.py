"""Read a page by Kajenski's steps: a threshold, boxes from the binary image, an SVD, and SVMs.

See P. Kajenski, "Handwritten Character Recognition in Ancient Manuscripts", Stanford CS 229
project, 2012.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.document.geometry import bounds
from uncial.document.page import Box, Glyph, Line, Page
from uncial.features.frames import CENTRED_SHAPE
from uncial.imaging.binarizers.classical import otsu_level
from uncial.imaging.ink import contrast
from uncial.progress import tick

# In pitches: the least side of a speck that counts; how far from its line a piece may lie; the gap
# that a lost hairline leaves within a letter; and the least height of a letter.
SPECK, REACH, HAIRLINE, LEAST_HEIGHT = 0.04, 0.3, 0.03, 0.15
# His frame holds a letter of the library's photographs, which have so many pixels to the pitch.
# Only a photograph that is far from that is scaled.
HIS_PITCH, NEAR = 64, 1.3
# The threshold's share of the way from the parchment to Otsu's, which takes the bar from a Τ.
GENEROUS = 0.45
# In pitches: ink that reaches so far from its line is joined to a letter of the next; and a box
# that lacks so much of its letter's width holds only a piece of it.
NEXT_LINE, LACKING = 0.72, 0.25
KINDS, RANK = 20, 30


class Cut(NamedTuple):
    """A box from the binary image, and the `letters` whose centres lie in it. It `is_single` if it
    holds one whole letter that touches no other."""

    box: Box
    letters: tuple[Glyph, ...]
    is_single: bool


def thresholded(grey: Array, page: Page) -> Array:
    """Binarize the columns of `grey`, the upright image of `page`, with one threshold for each
    column on the ink's contrast with its parchment. Return uint8 of the same shape, with 1 for
    ink."""
    binary = np.zeros(grey.shape, np.uint8)
    for column in (x for x in page.columns if x.lines):
        left, top, right, bottom = bounds(point for line in column.lines for point in line.path)
        reach = round(page.pitch)
        where = np.s_[max(top - reach, 0) : bottom + reach, max(left, 0) : max(right, 0)]
        if grey[where].size:
            dark = contrast(np.ascontiguousarray(grey[where]), page.pitch / 2)
            dark = (255 * dark.clip(0, 1)).astype(np.uint8)
            ground = np.median(dark)
            binary[where] |= dark > ground + GENEROUS * (otsu_level(dark) - ground)
    return binary


def cuts_of(binary: Array, page: Page) -> list[Cut]:
    """Cut the `binary` image into boxes along the main lines of `page`. Pieces of ink that stand
    over each other on one line share a box."""
    return [cut for line in page.main_lines for cut in _on_line(binary, line)]


def _on_line(binary: Array, line: Line) -> list[Cut]:
    tick()
    left, top, right, bottom = bounds(line.path)
    left, top = max(left, 0), max(top - round(line.pitch), 0)
    part = binary[top : max(bottom + round(line.pitch), 0), left : max(right, 0)]
    if not part.size:
        return []
    stats = cv2.connectedComponentsWithStats(np.ascontiguousarray(part))[2][1:]
    xs, ys = np.array(sorted(line.path)).T
    boxes: list[Box] = []
    for x, y, width, height, area in sorted((stats + [left, top, 0, 0, 0]).tolist()):  # noqa: RUF005
        middle = float(np.interp(x + width / 2, xs, ys))
        is_on_line = (
            y < middle + REACH * line.pitch / 2 and y + height > middle - REACH * line.pitch
        )
        if area < (SPECK * line.pitch) ** 2 or not is_on_line:
            continue
        box = Box(x, y, x + width, y + height)
        if boxes and _is_same_letter(boxes[-1], box, line):
            last = boxes.pop()
            box = Box(
                last.left,
                min(last.top, y),
                max(last.right, box.right),
                max(last.bottom, box.bottom),
            )
        boxes.append(box)
    letters = [glyph for glyph in line.letters if glyph.is_placed and not glyph.is_illegible]
    return [_cut(x, letters, line.pitch) for x in boxes if x.height > LEAST_HEIGHT * line.pitch]


def _cut(box: Box, letters: Sequence[Glyph], pitch: float) -> Cut:
    own = tuple(x for x in letters if box.left <= x.anchor[0] <= box.right)
    if len(own) != 1:
        return Cut(box, own, False)
    reach = max(own[0].anchor[1] - box.top, box.bottom - own[0].anchor[1])
    is_whole = abs(own[0].box.width - box.width) < LACKING * pitch
    return Cut(box, own, is_whole and reach < NEXT_LINE * pitch)


def _is_same_letter(one: Box, other: Box, line: Line) -> bool:
    """Two letters side by side may overlap a little, as a bar does its neighbour."""
    shared = min(one.right, other.right) - other.left + HAIRLINE * line.pitch
    width = max(one.right, other.right) - one.left
    return shared > 0.5 * min(one.width, other.width) or (shared > 0 and width < line.pitch)


def frames_of(binary: Array, cuts: Sequence[Cut], pitch: float) -> Array:
    """Centre each of the `cuts` of the `binary` image in a frame of CENTRED_SHAPE, with whatever of
    a neighbour is in its box. They are scaled only if `pitch`, in pixels, is far from Kajenski's.
    Return (cuts, height, width) of 0 and 1."""
    frames = np.zeros((len(cuts), *CENTRED_SHAPE), np.float32)
    scale = 1 if 1 / NEAR < pitch / HIS_PITCH < NEAR else HIS_PITCH / pitch
    for frame, (left, top, right, bottom) in zip(frames, (x.box for x in cuts), strict=True):
        ink = binary[top:bottom, left:right].astype(np.float32)
        shift = (np.array(CENTRED_SHAPE) - scale * np.array(ink.shape)) // 2
        placing = np.array([[scale, 0, shift[1]], [0, scale, shift[0]]], float)
        frame[:] = cv2.warpAffine(ink, placing, CENTRED_SHAPE[::-1]) > 0.5
    return frames


def commonest(labels: Sequence[str]) -> set[str]:
    return {label for label, _ in Counter(labels).most_common(KINDS)}


def classified(frames: Array, labels: Array, is_taught: Array) -> Array:
    """Train a 1D-SVD and quadratic SVMs on the `frames` (n, height, width) where `is_taught` (n,)
    is true, with their `labels` (n,). Return the predicted label of every frame."""
    from uncial.classifiers.letter_classifier import make_classifier
    from uncial.features.svd import SVD1D

    points = SVD1D(RANK).fit(frames[is_taught]).transform(frames)
    return np.asarray(
        make_classifier("svm:poly2").fit(points[is_taught], labels[is_taught]).predict(points)
    )

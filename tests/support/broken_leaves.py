"""Drawn fragments, as libraries photograph them."""

from functools import cache

import cv2
import numpy as np

from support import leaves
from uncial.imaging.loader import Source, load_for_reading

PAPYRUS = np.array([0.86, 0.68, 0.46])
BACKINGS = {
    "white": (252, 252, 250),
    "black": (12, 10, 12),
    "grey": (135, 138, 140),
    "blue": (70, 110, 170),
}
# The line that has a hole, and the letters that are lost in it.
HOLED, HOLE = 3, slice(4, 7)
# The lines whose starts are lost, and those whose ends are; three letters of each.
HEADLESS, TAILLESS, CUT = (5, 6, 7), (0, 1), 3
LINES = 8


@cache
def _whole():
    return leaves.read_pixels(leaves.leaf(LINES))[0]


def surviving():
    """The letters of each line that are left."""
    lines = [list(line) for line in leaves.leaf_lines(LINES)]
    del lines[HOLED][HOLE]
    return [
        "".join(line[CUT * (at in HEADLESS) : len(line) - CUT * (at in TAILLESS)])
        for at, line in enumerate(lines)
    ]


@cache
def _lost():
    page = _whole()
    lost, margin = np.ones((page.height, page.width), np.uint8), round(1.6 * page.pitch)
    boxes = np.array([g.box for line in page.main_lines for g in line.letters])
    left, top = np.maximum(boxes.min(axis=0)[:2] - margin, 0)
    right, bottom = boxes.max(axis=0)[2:] + margin
    lost[top:bottom, left:right] = 0
    for at, line in enumerate(page.main_lines):
        letters = [g for g in line.letters if g.label.isalpha()]
        y, half = round(letters[0].anchor[1]), round(page.pitch / 2) + 1
        rows = slice(y - half, y + half)
        if at == HOLED:
            lost[rows, letters[HOLE][0].box.left : letters[HOLE][-1].box.right] = 1
        if at in HEADLESS:
            lost[rows, : letters[CUT - 1].box.right] = 1
        if at in TAILLESS:
            lost[rows, letters[-CUT].box.left :] = 1
    noise = np.random.default_rng(0).normal(0, 1, (page.height // 6, page.width // 6))
    rough = cv2.resize(noise, lost.shape[::-1], interpolation=cv2.INTER_CUBIC)
    return cv2.GaussianBlur(lost.astype(float), (0, 0), 3) + 0.08 * rough > 0.5


@cache
def fragment(backing="white"):
    """RGB, with some backing all round."""
    grey = leaves.grey_of(leaves.leaf(LINES))
    noise = np.random.default_rng(1).normal(1, 0.035, (len(grey) // 2, 12))
    fibres = cv2.resize(noise, grey.shape[::-1])
    pixels = (grey * fibres)[..., None] * PAPYRUS
    pixels[_lost()] = BACKINGS[backing]
    pixels = cv2.GaussianBlur(pixels, (0, 0), 0.7).clip(0, 255).astype(np.uint8)
    return cv2.copyMakeBorder(pixels, *[60] * 4, cv2.BORDER_CONSTANT, value=BACKINGS[backing])


def with_ruler_and_label(pixels):
    """On a white backing."""
    frame = cv2.copyMakeBorder(pixels, 0, 220, 0, 0, cv2.BORDER_REPLICATE)
    top = len(pixels) + 20
    cv2.putText(
        frame, "P. Inv. 4471 recto", (60, top + 40), cv2.FONT_HERSHEY_SIMPLEX, 1, (20,) * 3, 2
    )
    frame[top + 80 : top + 160] = 215, 205, 120
    for number, x in enumerate(range(0, frame.shape[1], 10)):
        frame[top + 80 : top + (125 if number % 5 == 0 else 105), x : x + 2] = 20
    return frame


def read_photograph(pixels, folder):
    """By way of a file, so that its colours count."""
    path = leaves.save(pixels, folder / "fragment.png")
    return leaves.read_pixels(load_for_reading(Source(path)))

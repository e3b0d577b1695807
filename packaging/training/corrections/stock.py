"""Clean pages and small words, made once, from which corrected pages are pieced together."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.imaging.loader import Source, load_for_reading
from uncial.layout.sheet import WORKING_PITCH
from uncial.layout.strips import INK_START, MARGIN, MIDDLE, STRIP_HEIGHT
from uncial.learning.drawn.hand import DrawnHand
from uncial.learning.drawn.letterforms import GREEK, invented_script
from uncial.learning.labelled_lines import LabelledLine
from uncial.reading.decode import DEFAULT_CONTEXT
from uncial.reading.first_reading import read_new_page
from uncial.reading.model import Model

SIDE = 1100
_OWN_ROWS = np.clip((19 - np.abs(np.arange(STRIP_HEIGHT) - MIDDLE)) / 3, 0, 1)[:, None]


class Leaf(NamedTuple):
    """`ink` is uint8 at the working pitch. Each of the `lines` has its letters' centres, (n, 2)."""

    ink: Array
    lines: list[Array]


class Word(NamedTuple):
    """`ink` is uint8, with its letters `body` pixels high about the middle row."""

    ink: Array
    body: float


def _bytes(ink: Array) -> Array:
    return (255 * ink.clip(0, 1)).astype(np.uint8)


def real_leaf(photograph: Path, model: Model) -> Leaf:
    """The later hands' writing that is plain to see on it is taken out."""
    grey = load_for_reading(Source(photograph))
    page, reader = read_new_page(grey, "", model.alphabet, model, DEFAULT_CONTEXT)
    ink, scale = _bytes(1.25 * reader.sheet.ink - 0.2), reader.sheet.scale
    lines = [np.array([g.anchor for g in x.letters]) * scale for x in page.main_lines if x.letters]
    own = np.zeros_like(ink)
    cv2.polylines(own, [x.astype(np.int32) for x in lines], False, 1, round(1.5 * WORKING_PITCH))
    for glyph in (g for aside in page.asides for line in aside.lines for g in line.glyphs):
        left, top, right, bottom = (np.array(glyph.box) * np.tile(scale, 2)).astype(int).clip(0)
        own[top:bottom, left:right] = 0
    return Leaf(ink * own, [x for x in lines if len(x) > 3])


def drawn_leaf(random: np.random.Generator) -> Leaf:
    hand = DrawnHand(random, "b" if random.random() < 0.75 else "")
    hand.body = random.uniform(17, 23)
    ink, lines = np.zeros((SIDE, SIDE), np.uint8), []
    pitch, width = random.uniform(37, 46), random.uniform(300, 400)
    for left in 70, 70 + width + random.uniform(70, 150):
        for y in np.arange(200, SIDE - 200, pitch):
            letters = max(3, round(width / hand.body / (0.85 * hand.width + hand.gap + hand.nib)))
            letters = letters if random.random() < 0.9 else int(random.integers(3, letters + 1))
            text = [hand.pick() for _ in range(letters + random.integers(2))]
            line = hand.write(1, text + ["·", ">"][random.integers(2) :][: random.random() < 0.15])
            x, top = round(left - 36 - 22 * (random.random() < 0.08)), round(y - MIDDLE)
            room = ink[top : top + STRIP_HEIGHT, x : x + line.ink.shape[1]]
            np.maximum(room, _bytes(line.ink)[:, : room.shape[1]], out=room)
            lines.append(np.column_stack([x + line.centres, np.full(len(line.centres), y)]))
    return Leaf(ink, lines)


def _trimmed(ink: Array, body: float) -> Word:
    inked = np.flatnonzero(ink.max(axis=0) > 0.3)
    return Word(_bytes(ink[:, inked[0] : inked[-1] + 1] if len(inked) else ink), body)


def drawn_word(random: np.random.Generator, letters: int, is_greek: bool = True) -> Word:
    forms = None if is_greek else invented_script(random, False)
    script = dict(zip(GREEK, ([x] for x in forms), strict=True)) if forms else None
    hand = DrawnHand(random, str(random.choice(list("bbsp"))), script)
    hand.gap, hand.body = hand.gap * 0.55, 20
    hand.nib, hand.contrast = random.uniform(0.15, 0.3), random.uniform(0.35, 1)
    text = [hand.pick() for _ in range(letters)]
    if is_greek and random.random() < 0.06:
        text[0] = "ϗ"
    elif is_greek and letters == 1 and random.random() < 0.1:
        text[0] = "Ι"
    return _trimmed(hand.write_plainly(text).ink, hand.body)


def cursive_word(random: np.random.Generator) -> Word:
    """Joined strokes with tall stems, tails and dots, as in the Arabic glosses."""
    ink, width = np.zeros((STRIP_HEIGHT, 260), np.uint8), int(random.integers(2, 4))
    x, end = 10.0, random.uniform(60, 220)
    while x < end:
        turns = np.linspace(0, 1, 40)
        steps = cv2.resize(random.normal((1, 0), (1.6, 2.4), (10, 2)), (2, 40), interpolation=2)
        path = steps.cumsum(axis=0) * random.uniform(0.4, 0.9)
        path += (x, MIDDLE + 3) - np.outer(turns, (0, path[-1, 1] - random.normal(0, 5)))
        stem = path[random.integers(40)] + np.outer([0, 1], random.normal((3, -20), 4))
        dot = path[20] + random.normal(0, (6, 12)) + np.array([[0, 0], [2, 0]])
        strokes = [path, *(y for y in (stem, dot) if random.random() < 0.6)]
        cv2.polylines(ink, [y.astype(np.int32) for y in strokes], False, 255, width, cv2.LINE_AA)
        x = path[:, 0].max() + random.uniform(3, 12)
    return _trimmed(ink * np.float32(random.uniform(0.45, 1) / 255), 20)


def real_word(random: np.random.Generator, letters: int, lines: Sequence[LabelledLine]) -> Word:
    """The scribe's own letters, with the thicker strokes that they would have if written small."""
    line = lines[int(random.integers(len(lines)))]
    centres = line.centres[: max(1, len(line.centres) - 3)]
    edges = [max(INK_START - 6, MARGIN), *(centres[1:] + centres[:-1]) / 2, centres[-1] + 14]
    first = int(random.integers(max(1, len(centres) - letters + 1)))
    left, right = edges[first], edges[min(first + letters, len(centres))]
    ink = (1.25 * line.ink - 0.2)[:, int(left) : int(max(right, left + 8))] * _OWN_ROWS
    ink = cv2.dilate(ink.astype(np.float32), np.ones((2, 2), np.uint8))
    return _trimmed(cv2.resize(ink, None, fx=random.uniform(0.7, 1), fy=1), 19.5)

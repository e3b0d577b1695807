"""A drawn letter with a picture, a printed paragraph and a handwritten one."""

import cv2
import numpy as np

from training.regions.pens import Hand, spelled
from training.regions.pictures import photograph
from training.regions.presses import set_line
from uncial.document.page import Box
from uncial.survey.zones import Zone, ZoneKind

TEXT = (
    "the library keeps many letters and several older books whose pages were bound again during "
    "that winter when every reader had gone home from their work among these shelves"
)
WORDS = TEXT.split()
PAPER, INK = 232, 35


def mixed_page(seed=0):
    """(grey, zones), with the zones in reading order: a picture, 4 lines of print, 4 by hand."""
    random = np.random.default_rng(seed)
    ink = np.zeros((900, 760), np.float32)
    picture = Box(70, 50, 370, 250)
    ink[50:250, 70:370] = 0.25 + 0.75 * photograph((picture.height, picture.width), random)
    zones = [Zone(picture, ZoneKind.PICTURE)]
    for number in range(4):
        line = set_line(_words(random, 52), "STIXGeneral.ttf", random)
        zones.append(Zone(_put(ink, line, 0.65, 295 + 42 * number), ZoneKind.PRINT))
    for number in range(4):
        line = Hand().write(spelled(_words(random, 28)), random)
        zones.append(Zone(_put(ink, line, 0.8, 520 + 78 * number), ZoneKind.HANDWRITING))
    grey = PAPER - (PAPER - INK) * cv2.GaussianBlur(ink, (0, 0), 0.6)
    return np.clip(grey + random.normal(0, 2, grey.shape), 0, 255).astype(np.uint8), zones


def _words(random, letters):
    return " ".join(random.permutation(WORDS))[:letters].strip()


def _put(ink, line, scale, top, left=60):
    line = cv2.resize(line, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    line = line[:, : ink.shape[1] - left - 30]
    place = ink[top : top + len(line), left : left + line.shape[1]]
    np.maximum(place, line, out=place)
    x, y, width, height = cv2.boundingRect((line > 0.3).astype(np.uint8))
    return Box(left + x, top + y, left + x + width, top + y + height)

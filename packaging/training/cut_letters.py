"""Lines pieced together from pictures of single letters: from papyri, and from fonts."""

import csv
import io
import zipfile
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from uncial.arrays import Array
from uncial.layout.strips import MIDDLE, STRIP_HEIGHT
from uncial.learning.drawn.hand import Texts
from uncial.learning.drawn.letterforms import GREEK
from uncial.learning.drawn.line import SHRINKS, DrawnLine

_NAMES = (
    "Alpha Beta Gamma Delta Epsilon Zeta Eta Theta Iota Kappa Lambda Mu Nu Xi Omicron Pi Rho Sigma"
    " Tau Upsilon Phi Chi Psi Omega"
)
# Pictures are scaled so that an ordinary letter is this high.
BODY = 24
# How much higher than its letter a crop from a papyrus is, and the letters that show that height.
CROP_MARGIN, _ORDINARY = 1.55, "ΑΓΔΕΗΘΛΜΝΠϹΤ"
# The Coptic block has the Greek letters in uncial shapes, and one more after the fifth.
_COPTIC = "".join(chr(0x2C81 + 2 * at) for at in range(25) if at != 5)
_LOWER_CASE = "αβγδεζηθικλμνξοπρστυφχψω"
FONTS = {
    "Analecta_hint.ttf": _COPTIC,
    "KoineGreek.ttf": _LOWER_CASE,
    "NotoSansCoptic-Regular.ttf": _COPTIC,
    "SNB.ttf": _COPTIC,
    "SNI.ttf": _COPTIC,
    "SNR.ttf": _COPTIC,
    "newathu5_5.ttf": _COPTIC,
    "newathuItalic5_5.ttf": _COPTIC,
}


class CutLetter(NamedTuple):
    """`level` is the row of its `ink` that lies on the middle of the line, and `width` the room
    that it takes."""

    ink: Array
    level: float
    width: float


# The pictures of each letter in one hand.
CutHand = dict[str, list[CutLetter]]


def papyrus_hands(folder: Path, name: str) -> list[CutHand]:
    """One for each document in NAME.zip, by NAME.csv."""
    labels = dict(zip(_NAMES.split(), GREEK, strict=True))
    documents = defaultdict(list)
    with zipfile.ZipFile(folder / f"{name}.zip") as archive:
        members = {PurePosixPath(member).name: member for member in archive.namelist()}
        for row in csv.DictReader((folder / f"{name}.csv").read_text("utf-8").splitlines()):
            image = Image.open(io.BytesIO(archive.read(members[row["file"]]))).convert("L")
            documents[row["document"]].append((labels[row["letter"]], np.asarray(image)))
    hands = []
    for crops in documents.values():
        heights = [len(x) for label, x in crops if label in _ORDINARY] or [len(crops[0][1])]
        hand: CutHand = defaultdict(list)
        for label, crop in crops:
            hand[label].append(_cut_out(label, crop, BODY * CROP_MARGIN / np.median(heights)))
        hands.append(dict(hand))
    return hands


def _cut_out(label: str, crop: Array, scale: float) -> CutLetter:
    size = [max(4, round(side * scale)) for side in crop.shape[::-1]]
    method = cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC
    grey = cv2.resize(crop, size, interpolation=method).astype(np.float32)
    darkest, ground = np.percentile(grey, (3, 60))
    ink = np.clip((ground - grey) / max(ground - darkest, 8) * 1.1 - 0.1, 0, 1.1)
    # The edges hold scraps of the neighbours, and must not show where the crop ends.
    down, across = (np.minimum(np.arange(n), np.arange(n)[::-1]) + 0.5 for n in grey.shape)
    ink *= np.minimum(down / 2, 1)[:, None] * np.minimum(across / 3, 1)
    spare = max(len(ink) - BODY * CROP_MARGIN, 0)
    hanging = {"Ρ": 0.45, "Υ": 0.35, "Τ": 0.4, "Γ": 0.3, "Ι": 0.25, "Χ": 0.25, "Ξ": 0.2}
    level = len(ink) / 2 - spare * hanging.get(label, 0)
    return CutLetter(ink.astype(np.float32), level, max(size[0] - 8.0, 0.65 * size[0]))


def font_hands(folder: Path) -> list[CutHand]:
    hands = []
    for file, signs in FONTS.items():
        font, hand = ImageFont.truetype(folder / file, 120), CutHand()
        _, top, _, foot = font.getbbox(signs[list(GREEK).index("Ο")])
        scale = BODY / (foot - top)
        for label, sign in zip(GREEK, signs, strict=True):
            ImageDraw.Draw(image := Image.new("L", (300, 300))).text((60, 60), sign, 255, font)
            left, _, right, _ = image.getbbox() or (0, 0, 1, 1)
            ink: Array = np.asarray(image, np.float32)[:, left - 4 : right + 4] / 255
            ink = cv2.resize(ink, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
            hand[label] = [CutLetter(ink, (60 + (top + foot) / 2) * scale, ink.shape[1])]
        hands.append(hand)
    return hands


def pieced_line(
    hands: Sequence[CutHand], texts: Texts, length: int, random: np.random.Generator
) -> DrawnLine:
    """Several short lines in one of the hands. Letters that it lacks come from the others."""
    own, ink = hands[int(random.integers(len(hands)))], np.zeros((STRIP_HEIGHT, length), np.float32)
    size = float(np.clip(19.5 * np.exp(random.normal(0, 0.12)), 14, 26)) / BODY
    stretch, slant = np.exp(random.normal(0, 0.1)), random.normal(0.03, 0.08)
    gap, pen = random.uniform(-1, 5), random.uniform(5, 50)
    centres, labels, runs = [], [], []
    while pen < length - 20:
        text, start = texts(int(random.integers(8, 24)), random), pen
        small = random.integers(1, 4) * (random.random() < 0.3)
        for at, label in enumerate(text):
            hand = own
            while label not in hand:
                hand = hands[int(random.integers(len(hands)))]
            letter = hand[label][random.integers(len(hand[label]))]
            down = size * np.exp(random.normal(0, 0.05))
            if at >= len(text) - small and label in SHRINKS:
                down *= random.uniform(0.4, 0.8)
            across, shear = down * stretch, -(slant + random.normal(0, 0.04)) * down
            centre = pen + across * letter.width / 2
            if centre > length - 5:
                break
            x = centre - across * (letter.ink.shape[1] - 1) / 2 - shear * letter.level
            y = MIDDLE - down * letter.level + random.normal(0, 0.9)
            left = max(0, int(centre) - 50)
            room = ink[:, left : left + 100]
            placing = np.array([[across, shear, x - left], [0, down, y]])
            np.maximum(room, cv2.warpAffine(letter.ink, placing, room.shape[::-1]), out=room)
            centres.append(centre)
            labels.append(label)
            pen = max(2 * centre - pen + gap + random.normal(0, 1.2), centre + 5)
        runs.append((start, pen))
        pen += random.uniform(50, 110)
    known = np.ones(len(labels), bool)
    return DrawnLine(ink, np.array(centres), tuple(labels), known, runs=tuple(runs))

"""Drawn pages on which the kind of every pixel is known. Print and handwriting get the same papers
and the same damage, so that only their shapes tell them apart."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from training.regions.pens import Skeleton, any_calligrapher, any_copyist, any_scribe
from training.regions.pictures import any_picture, clouds
from training.regions.presses import LINE_HEIGHT, X_HEIGHT, Writer, any_press
from uncial.arrays import Array
from uncial.survey.regions.model import HANDWRITING, NOTHING, PICTURE, PRINT

SHAPE = 800, 720
MARGIN = 40


@dataclass(frozen=True)
class Stock:
    """What pages are made from: running text, drawn alphabets and photographed letters."""

    words: Sequence[str]
    alphabets: Sequence[Sequence[Skeleton]] = ()
    documents: Sequence[Array] = ()


def draw_page(stock: Stock, random: np.random.Generator) -> tuple[Array, Array]:
    """The grey page, and the number of the kind at each pixel."""
    ink, kinds = np.zeros(SHAPE, np.float32), np.full(SHAPE, NOTHING, np.uint8)
    top = int(random.integers(MARGIN, 3 * MARGIN))
    while (room := SHAPE[0] - MARGIN - top) > 100:
        band = slice(top, top + min(room, int(random.integers(100, 220))))
        area = ink[band, MARGIN:-MARGIN], kinds[band, MARGIN:-MARGIN]
        if (chance := random.random()) < 0.17:
            _add_picture(*area, stock, random)
        elif chance < 0.54:
            _add_lines(*area, PRINT, any_press(random), stock, random)
        elif chance < 0.6:
            _add_steep_note(*area, stock, random)
        elif chance < 0.68 and stock.documents:
            _add_lines(*area, HANDWRITING, any_copyist(random, stock.documents), stock, random)
        elif chance < 0.75:
            _add_lines(*area, HANDWRITING, any_calligrapher(random), stock, random)
        else:
            _add_lines(*area, HANDWRITING, any_scribe(random, stock.alphabets), stock, random)
        top = band.stop + int(random.integers(0, 30))
    return _photographed(ink, random), kinds


def _add_picture(ink: Array, kinds: Array, stock: Stock, random: np.random.Generator) -> None:
    width = int(random.integers(150, ink.shape[1]))
    ink[:, :width], kinds[:, :width] = any_picture((len(ink), width), random), PICTURE
    if random.random() < 0.3:
        ink *= 0.55
        band = slice(len(ink) // 2 - 35, len(ink) // 2 + 35)
        _add_lines(ink[band], kinds[band], HANDWRITING, any_scribe(random, ()), stock, random, 16)


def _add_steep_note(ink: Array, kinds: Array, stock: Stock, random: np.random.Generator) -> None:
    """In grainy pencil, as notes on letters often are."""
    side = ink.shape[1]
    note, marked = np.zeros((side, side), np.float32), np.full((side, side), NOTHING, np.uint8)
    scribe = any_scribe(random, (), is_running=True)
    _add_lines(note, marked, HANDWRITING, scribe, stock, random, random.uniform(14, 24))
    turn = cv2.getRotationMatrix2D((side / 4, side / 2), random.uniform(8, 50), 1)
    turn[:, 2] += side / 4, (len(ink) - side) / 2
    grain = np.clip(0.7 + 0.2 * clouds(ink.shape, 2, random), 0, 1)
    ink[:] = grain * cv2.warpAffine(note, turn, ink.shape[::-1])
    kinds[cv2.dilate(ink, np.ones((25, 25), np.uint8)) > 0.2] = HANDWRITING


def _add_lines(
    ink: Array,
    kinds: Array,
    kind: int,
    write: Writer,
    stock: Stock,
    random: np.random.Generator,
    x_height: float | None = None,
) -> None:
    scale = (x_height or np.exp(random.uniform(np.log(6), np.log(22)))) / X_HEIGHT
    height, strength = round(scale * LINE_HEIGHT), random.uniform(0.7, 1)
    pitch = round(scale * X_HEIGHT * random.uniform(2, 3.8))
    for top in range(0, len(ink) - height + 1, pitch):
        start = int(random.integers(len(stock.words) - 12))
        count = random.choice([1, 2, 4, 8, 11])
        line = write(" ".join(stock.words[start : start + count]))
        size = max(1, round(line.shape[1] * scale)), height
        line = cv2.resize(line, size, interpolation=cv2.INTER_AREA)[:, : ink.shape[1]]
        if random.random() < 0.04:
            line[height * 11 // 16] = 1
        place = ink[top : top + height, : line.shape[1]]
        np.maximum(place, strength * line, out=place)
        kinds[top + height // 4 : top + height * 3 // 4, : line.shape[1]] = kind


def _blemishes(random: np.random.Generator) -> Array:
    """Creases, rules, holes, specks and stains."""
    marks = np.zeros(SHAPE, np.float32)
    for _ in range(random.integers(0, 5)):
        ends = random.uniform(0, max(SHAPE), 2) + random.normal(0, 12, (2, 2))
        ends[:, random.integers(2)] = 0, max(SHAPE)
        shade, width = random.uniform(0.1, 0.6), int(random.integers(1, 4))
        cv2.polylines(marks, [ends.astype(np.int32)], False, shade, width)
    for _ in range(random.integers(0, 6)):
        centre = random.uniform(0, max(SHAPE), 2)
        for x, y in random.normal(centre, (40, 8), (random.integers(1, 25), 2)).astype(int):
            cv2.circle(marks, (x, y), int(random.integers(0, 3)), random.uniform(0.2, 0.9), -1)
    x, y = random.integers(20, min(SHAPE), 2)
    cv2.circle(marks, (x, y), int(random.integers(10, 25)), random.uniform(0.1, 0.7), 2)
    marks *= np.clip(0.8 + 0.4 * clouds(SHAPE, 6, random), 0, 1)
    stains = clouds(SHAPE, 130, random) + 0.15 * clouds(SHAPE, 12, random) - 1
    return np.maximum(marks, random.uniform(0, 0.4) * np.clip(4 * stains, 0, 1))


def _paper(random: np.random.Generator) -> Array:
    paper = 1 + random.uniform(0, 0.05) * clouds(SHAPE, 200, random)
    if random.random() < 0.45:
        roughness = random.uniform(0.01, 0.085)
        fibres: Array = cv2.resize(clouds((SHAPE[0], SHAPE[1] // 12), 3, random), SHAPE[::-1])
        if random.random() < 0.4:
            fibres += cv2.resize(clouds((SHAPE[0] // 12, SHAPE[1]), 4, random), SHAPE[::-1])
        paper += roughness * (
            clouds(SHAPE, random.uniform(2, 8), random) + random.random() * fibres
        )
    return paper * random.uniform(130, 245)


def _photographed(ink: Array, random: np.random.Generator) -> Array:
    if random.random() < 0.5:
        flaking = random.uniform(0, 0.3) * clouds(SHAPE, random.uniform(2, 12), random)
        ink = ink * np.clip(0.9 + flaking, 0, 1)
    if random.random() < 0.3:
        verso = cv2.GaussianBlur(np.roll(ink[:, ::-1], 7, axis=0), (0, 0), 1.8)
        ink = np.maximum(ink, random.uniform(0.1, 0.35) * verso)
    depth = random.uniform(0.4, 1)
    grey: Array = _paper(random) * (1 - depth * ink) * (1 - depth * _blemishes(random))
    if random.random() < 0.6:
        rows, columns = (np.minimum(np.arange(x), np.arange(x)[::-1]) for x in SHAPE)
        inset = np.minimum(rows[:, None], columns) + random.uniform(0, 6) * clouds(
            SHAPE, 15, random
        )
        grey[inset < random.uniform(3, 30)] = random.choice([15, 60, 255])
    grey = cv2.GaussianBlur(grey, (0, 0), random.uniform(0.3, 1.2))
    grey = cv2.convertScaleAbs(grey + random.uniform(0, 4) * clouds(SHAPE, 1.3, random))
    if random.random() < 0.12:
        return cv2.adaptiveThreshold(
            grey, 255, cv2.ADAPTIVE_THRESH_MEAN_C, cv2.THRESH_BINARY, 41, 25 * depth
        )
    quality = cv2.IMWRITE_JPEG_QUALITY, int(random.integers(40, 95))
    return np.asarray(cv2.imdecode(cv2.imencode(".jpg", grey, quality)[1], cv2.IMREAD_GRAYSCALE))

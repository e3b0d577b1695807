"""Reading the public data that the shipped model learns from; docs/regions.md names it."""

import json
from collections.abc import Sequence
from pathlib import Path

import cv2
import numpy as np

from training.regions.pages import Stock, draw_page
from training.regions.pens import Skeleton
from training.regions.samples import (
    UNKNOWN,
    Sample,
    manuscript_samples,
    rescans,
    samples_of,
)
from uncial.arrays import Array
from uncial.imaging.loader import Source, load_grey
from uncial.survey.regions.model import HANDWRITING, NOTHING, PICTURE, PRINT

LABELS = {
    "handwritten": HANDWRITING,
    "signature": HANDWRITING,
    "print": PRINT,
    "typewritten": PRINT,
}
DRAWN_PAGES = 400
# The scanner's edge, in pixels.
EDGE = 12


def labelled_lines(page: Path) -> list[tuple[Array, int]]:
    """The polygon and kind of each line, from the JSON file beside the page."""
    lines = json.loads(page.with_suffix(".json").read_text("utf-8"))["lines"]
    return [
        (np.array(line["polygon"], np.int32), LABELS[line["label"]])
        for line in lines
        if line["label"] in LABELS
    ]


def letter_samples(page: Path, pictures: Sequence[Sequence[int]]) -> list[Sample]:
    grey = load_grey(Source(page))
    kinds = np.full(grey.shape, NOTHING, np.uint8)
    kinds[EDGE:-EDGE, EDGE:-EDGE] = UNKNOWN
    for left, top, right, bottom in pictures:
        kinds[top:bottom, left:right] = PICTURE
    # Small print keeps its place where a note was written over it.
    for polygon, kind in sorted(labelled_lines(page), key=lambda line: line[1]):
        cv2.fillPoly(kinds, [polygon], kind)
    scans = rescans(grey, kinds, np.random.default_rng(list(page.stem.encode())))
    return [sample for scan in scans for sample in samples_of(*scan)]


def codex_samples(page: Path) -> list[Sample]:
    grey = load_grey(Source(page))
    scans = rescans(grey, grey, np.random.default_rng(list(page.stem.encode())))
    # The lines are many and much alike.
    return [sample for scan, _ in scans for sample in manuscript_samples(scan)[::6]]


def drawn_samples(data: Path, pages: int = DRAWN_PAGES) -> list[Sample]:
    stock = Stock(
        (data / "text" / "english_pride_and_prejudice.txt").read_text("utf-8").split(),
        _alphabets(data / "pen" / "omniglot" / "strokes.npz"),
        [x for path in sorted((data / "glyphs" / "greek").glob("*.npz")) for x in _documents(path)],
    )
    samples = []
    for seed in range(pages):
        found = samples_of(*draw_page(stock, np.random.default_rng(seed)))
        samples += [sample for sample in found if sample[1] in (HANDWRITING, PRINT)]
        # Hatching and rough paper would otherwise outnumber the writing.
        for kind in PICTURE, NOTHING:
            others = [sample for sample in found if sample[1] == kind]
            samples += others[:: len(others) // 9 + 1]
    return samples


def _alphabets(path: Path) -> list[list[Skeleton]]:
    with np.load(path) as arrays:
        strokes = np.split(arrays["xy"] * (1.0, -1.0), arrays["stroke_offsets"][1:-1])
        starts, labels = arrays["sample_offsets"], arrays["labels"]
    alphabets: dict[str, list[Skeleton]] = {}
    for label, start, stop in zip(labels, starts, starts[1:], strict=False):
        points = np.vstack(strokes[start:stop])
        corner, height = points.min(axis=0), max(np.ptp(points, axis=0) * (0.7, 1)) + 1
        alphabets.setdefault(label.split("/")[0], []).append(
            [
                1.25 * (x[np.linspace(0, len(x) - 1, 9).astype(int)] - corner) / height
                for x in strokes[start:stop]
            ]
        )
    return list(alphabets.values())


def _documents(path: Path) -> list[Array]:
    with np.load(path) as arrays:
        images, documents = arrays["images"], arrays["document"]
    names, counts = np.unique(documents, return_counts=True)
    return [images[documents == name] for name in names[counts >= 15]]

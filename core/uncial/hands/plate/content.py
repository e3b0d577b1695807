"""What a plate holds for one hand: its specimens, its mean letters and its measures."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.document.alphabet import Alphabet
from uncial.document.page import Page
from uncial.hands.plate.candidates import Candidate, PageLetters
from uncial.hands.plate.choice import choose, size_of
from uncial.hands.plate.outlines import MARGIN, MIDDLE, WINDOW_HEIGHT, WINDOW_WIDTH
from uncial.imaging.orientation import upright
from uncial.progress import tick
from uncial.reports.places import Place

# A picture has at least so many pixels for each of its window's.
LEAST_FINENESS = 3
# In a mean letter, the ink that counts towards its picture's bounds.
FAINT = 0.08


class PlatePage(NamedTuple):
    """A page for a plate.

    `colour` loads the photograph. `credit` names the manuscript and who provides its image.
    """

    id: int
    page: Page
    colour: Callable[[], Array]
    credit: str = ""


class Measure(NamedTuple):
    """The quartiles of so many measurements."""

    low: float
    median: float
    high: float
    number: int

    @classmethod
    def of(cls, values: Sequence[float] | Array) -> "Measure":
        low, median, high = np.quantile(values, (0.25, 0.5, 0.75)).tolist()
        return cls(low, median, high, len(values))


class Picture(NamedTuple):
    """RGB or grey `pixels`, level with the line. Its size, and how far it rises `above` the line's
    middle, are in the plate's unit."""

    pixels: Array
    width: float
    height: float
    above: float


class Specimen(NamedTuple):
    """One letter on a plate.

    `form` says what sets a variant apart, and is empty for a typical one.
    """

    picture: Picture
    place: Place
    is_checked: bool
    form: str = ""


class PlateLetter(NamedTuple):
    """The `mean` is of so many `averaged`. The typical specimens come first."""

    label: str
    mean: Picture
    averaged: int
    specimens: Sequence[Specimen]
    height: Measure
    width: Measure


@dataclass(frozen=True)
class Plate:
    """The specimens and measures of one hand.

    Lengths are in millimetres if it `is_scaled`, and else in line pitches. `pages` has the folio or
    name of each that was used, by id. `lacking` are letters that have no sound specimen.
    """

    title: str
    pages: Mapping[int, str]
    is_scaled: bool
    letters: Sequence[PlateLetter]
    lacking: Sequence[str]
    pitch: Measure | None
    column_width: Measure | None
    remarks: Sequence[str] = ()
    credits: Sequence[str] = ()

    @property
    def unit(self) -> str:
        return "mm" if self.is_scaled else "line pitches"


def plate_of(
    title: str,
    pages: Sequence[tuple[PlatePage, PageLetters]],
    alphabet: Alphabet,
    remarks: Sequence[str] = (),
) -> Plate:
    """Make the plate with this `title` from the letters of a hand's `pages`, in the order of the
    `alphabet`, and with these `remarks`. It is in millimetres only if every page has a scale."""
    is_scaled = bool(pages) and all(x.page.pixels_per_mm for x, _ in pages)
    units = {
        x.id: (is_scaled and x.page.pixels_per_mm)
        or float(np.median(own.pitches or [x.page.pitch]))
        for x, own in pages
    }
    choices = choose([x for _, own in pages for x in own.candidates], units)
    shown = {
        label: [*((x, "") for x in own.typical), *((x, k) for k, x in own.variants.items())]
        for label, own in choices.items()
    }
    pictures: dict[Place, Picture] = {}
    for source, _ in pages:
        if own := [x for row in shown.values() for x, _ in row if x.place.page == source.id]:
            tick()
            photo = upright(source.colour(), source.page.orientation)
            pictures |= {x.place: _cut(x, photo, source.page, units[source.id]) for x in own}
    order = {label: at for at, label in enumerate(alphabet.labels)}
    labels = {label for _, own in pages for label in own.labels} | choices.keys()
    letters, lacking = [], []
    for label in sorted(labels, key=lambda x: (order.get(x, len(order)), x)):
        if (choice := choices.get(label)) is None:
            lacking.append(label)
            continue
        widths, heights = np.transpose([size_of(x, units) for x in choice.measured])
        specimens = [Specimen(pictures[x.place], x.place, x.is_checked, k) for x, k in shown[label]]
        mean, sizes = _mean(choice.usual, units), (Measure.of(heights), Measure.of(widths))
        letters.append(PlateLetter(label, mean, len(choice.usual), specimens, *sizes))
    pitches = [pitch / units[x.id] for x, own in pages for pitch in own.pitches]
    lengths = [length / units[x.id] for x, own in pages for length in own.line_lengths]
    return Plate(
        title,
        {x.id: x.page.citation or x.page.name for x, _ in pages},
        is_scaled,
        letters,
        lacking,
        Measure.of(pitches) if pitches else None,
        Measure.of(lengths) if lengths else None,
        remarks,
        list(dict.fromkeys(x.credit for x, _ in pages if x.credit)),
    )


def _cut(letter: Candidate, photo: Array, page: Page, unit: float) -> Picture:
    """The photograph round the letter, turned level and otherwise as it is."""
    assert letter.place.point is not None
    corner, size = letter.outline.edges[:2] - MARGIN - MIDDLE, letter.outline.size + 2 * MARGIN
    scale = np.array([photo.shape[1] / page.width, photo.shape[0] / page.height])
    fineness = max(LEAST_FINENESS, letter.step * scale[0])
    (x, y), counts = letter.across, np.ceil(size * fineness).astype(int)
    axes = np.array([[x, -y], [y, x]])
    origin = (letter.place.point + axes @ (corner + size / counts / 2)) * scale - 0.5
    # OpenCV takes only so large a source.
    reach = int(2 * np.hypot(*size) * letter.step * scale.max()) + 4
    left, top = np.maximum(origin - reach, 0).astype(int)
    part = np.ascontiguousarray(photo[top : top + 2 * reach, left : left + 2 * reach])
    matrix = np.column_stack([scale[:, None] * axes * size / counts, origin - (left, top)])
    flags = cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP
    pixels = cv2.warpAffine(part, matrix, counts.tolist(), None, flags, cv2.BORDER_REPLICATE)
    width, height, above = (np.array([*size, -corner[1]]) * letter.step / unit).tolist()
    return Picture(pixels, width, height, above)


def _mean(letters: Sequence[Candidate], units: Mapping[int, float]) -> Picture:
    """Black on white. The letters are laid over each other by their centres of ink, and then by
    their best match with that first mean."""
    steps = np.array([x.step / units[x.place.page] for x in letters])
    step, inks = float(np.median(steps)), [x.outline.ink.astype(np.float32) for x in letters]
    centres = np.array([np.divide((m["m10"], m["m01"]), m["m00"]) for m in map(cv2.moments, inks)])
    middle, size = np.array([MIDDLE[0], np.median(centres[:, 1])]), (WINDOW_WIDTH, WINDOW_HEIGHT)

    def laid(at: int) -> Array:
        zoom = steps[at] / step
        matrix = np.column_stack([zoom * np.eye(2), middle - zoom * centres[at]])
        return cv2.warpAffine(inks[at], matrix, size)

    tick()
    rough, reach = np.mean([laid(at) for at in range(len(inks))], axis=0), 6
    for at in range(len(inks)):
        scores = cv2.matchTemplate(laid(at), rough[reach:-reach, reach:-reach], cv2.TM_CCORR)
        centres[at] += np.subtract(cv2.minMaxLoc(scores)[3], reach)
    mean = np.mean([laid(at) for at in range(len(inks))], axis=0)
    mean /= mean.max()
    left, top, width, height = cv2.boundingRect((mean > FAINT).astype(np.uint8))
    part = np.pad(mean, 2)[top : top + height + 4, left : left + width + 4]
    fine = cv2.resize(part, None, None, LEAST_FINENESS, LEAST_FINENESS, cv2.INTER_CUBIC)
    pixels = (255 * (1 - fine.clip(0, 1))).astype(np.uint8)
    return Picture(pixels, (width + 4) * step, (height + 4) * step, (MIDDLE[1] - top + 2.5) * step)

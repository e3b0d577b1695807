"""Lines of imitated handwriting: skeletons of letters, shaken and drawn with a nib."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from training.regions.pictures import clouds
from training.regions.presses import BASELINE, LINE_HEIGHT, X_HEIGHT, Writer, set_line
from uncial.arrays import Array
from uncial.survey.scripts.thinning import thinned

# Strokes of (n, 2) points, in heights of a small letter; y rises from the baseline.
Skeleton = list[Array]

# Each point is two digits: x in fifths, then y in quarters from three below the baseline.
_MINUSCULES = {
    "a": "37 17 05 13 35|37 34 43", "b": "09 04 13 34 36 27 05", "c": "36 27 06 04 13 34",
    "d": "37 17 05 13 34 36 19", "e": "05 36 27 06 04 13 34", "f": "39 19 17 11|06 36",
    "g": "07 37|27 05 33 31 10 02", "h": "09 06 03|05 27 36 33", "i": "06 17 14 13 24",
    "j": "17 13 11 00", "k": "09 06 03|37 05 33", "l": "19 06 04 13 24",
    "m": "07 05 03|06 17 26 23|26 47 56 53", "n": "07 05 03|06 27 36 33 44",
    "o": "27 06 04 23 34 36 17", "p": "07 04 00|06 27 36 34 13 04", "q": "37 17 05 13 35|37 34 30",
    "r": "07 05 02|05 17 27 36", "s": "37 17 06 34 23 03", "t": "18 05 04 13 34|07 37",
    "u": "07 04 13 35|37 34 43", "v": "07 15 23 35 37", "w": "07 04 13 26|26 33 55 57",
    "x": "07 25 33|37 15 02", "y": "07 15 23|37 23 11 00", "z": "07 37|37 03|03 33",
}  # fmt: skip
MINUSCULES = {
    letter: [
        np.array([(int(x) / 5, (int(y) - 3) / 4) for x, y in map(tuple, stroke.split())])
        for stroke in strokes.split("|")
    ]
    for letter, strokes in _MINUSCULES.items()
}
_FINE = 2
_ROMANS = "STIXGeneral.ttf", "cmr10.ttf", "DejaVuSerif.ttf", "_er_____.pfb"


@dataclass(frozen=True)
class Hand:
    """Lengths are in heights of a small letter. `nib` is the pen's breadth, `hairline` its
    thickness, and `tails` the length of ascenders and descenders against the usual."""

    slant: float = 0.5
    stretch: float = 1.1
    spacing: float = 0.35
    shake: float = 0.09
    nib: float = 0.06
    hairline: float = 0.1
    nib_angle: float = 0.6
    tails: float = 1.5
    joining: float = 0.9

    def write(self, letters: Sequence[Skeleton | None], random: np.random.Generator) -> Array:
        """None is a space."""
        strokes: list[Array] = []
        left, is_in_word = 0.7, False
        for letter in letters:
            if letter is not None:
                drawn = self._shaken(letter, left, random)
                if is_in_word and random.random() < self.joining:
                    dip = (left - self.spacing / 2, random.uniform(0, 0.3))
                    strokes.append(np.array([strokes[-1][-1], dip, drawn[0][0]]))
                strokes += drawn
                left = max(left, *(stroke[:, 0].max() for stroke in drawn)) + self.spacing
            else:
                left += random.uniform(0.3, 0.8 + self.joining)
            is_in_word = letter is not None
        return self._inked(strokes, left + 1, random)

    def _shaken(self, letter: Skeleton, left: float, random: np.random.Generator) -> Skeleton:
        bend = np.diag([self.stretch, 1]) + random.normal(0, self.shake, (2, 2))
        shift = np.array([left, random.normal(0, 0.7 * self.shake)])
        drawn = []
        for stroke in letter:
            points = stroke @ bend + random.normal(0, 0.5 * self.shake, stroke.shape)
            points[:, 1] += (self.tails - 1) * (points[:, 1] - np.clip(points[:, 1], 0, 1))
            drawn.append(points + shift)
        return drawn

    def _inked(self, strokes: list[Array], width: float, random: np.random.Generator) -> Array:
        unit = _FINE * X_HEIGHT
        canvas = np.zeros((_FINE * LINE_HEIGHT, round(width * unit)), np.uint8)
        edge = unit * self.nib * np.array([np.cos(self.nib_angle), -np.sin(self.nib_angle)])
        to_canvas = unit * np.array([[1, 0], [self.slant, -1]])
        thickness = max(1, round(self.hairline * unit))
        offsets = np.linspace(-0.5, 0.5, 2 + int(self.nib * unit / thickness))[:, None, None] * edge
        for stroke in strokes:
            path = _rounded(_rounded(stroke)) @ to_canvas + (0, _FINE * BASELINE)
            paths = list(np.rint(path + offsets).astype(np.int32))
            cv2.polylines(canvas, paths, False, int(random.integers(200, 256)), thickness)
        size = canvas.shape[1] // _FINE, LINE_HEIGHT
        return cv2.resize(canvas, size, interpolation=cv2.INTER_AREA).astype(np.float32) / 255


def _rounded(points: Array) -> Array:
    """Every corner cut."""
    cut = np.empty((2 * len(points), 2))
    cut[0], cut[-1] = points[0], points[-1]
    cut[1:-1:2] = 0.75 * points[:-1] + 0.25 * points[1:]
    cut[2:-1:2] = 0.25 * points[:-1] + 0.75 * points[1:]
    return cut


def spelled(text: str) -> list[Skeleton | None]:
    return [MINUSCULES.get(letter) for letter in text.lower()]


def any_scribe(
    random: np.random.Generator, alphabets: Sequence[Sequence[Skeleton]], is_running: bool = False
) -> Writer:
    """A running hand or a book hand, in Latin minuscules or one of the `alphabets`."""
    between = random.uniform
    if is_running or random.random() < 0.35:
        hand = Hand(
            between(-0.2, 0.9), between(0.7, 1.5), between(0.15, 0.6), between(0.06, 0.15),
            between(0, 0.15), between(0.05, 0.16), between(0, 1.5), between(1, 2), between(0.3, 1),
        )  # fmt: skip
    else:
        hand = Hand(
            between(-0.08, 0.22), between(0.7, 1.5), between(0.12, 0.35), between(0.025, 0.08),
            between(0.1, 0.3), between(0.04, 0.12), between(0.1, 0.9), between(0.8, 1.7),
            between(0, 0.5) ** 2,
        )  # fmt: skip
    if not alphabets or random.random() < 0.6:
        return lambda text: hand.write(spelled(text), random)
    alphabet = alphabets[int(random.integers(len(alphabets)))]
    return lambda text: hand.write(
        [None if x == " " else alphabet[int(random.integers(len(alphabet)))] for x in text], random
    )


def any_calligrapher(random: np.random.Generator) -> Writer:
    """A formal minuscule. Roman type was modelled on it, so this traces type with a broad nib and
    an unsteady hand."""
    font, between = str(random.choice(_ROMANS)), random.uniform
    spacing, slant, stretch = between(-2, 0), between(0.03, 0.2), between(1.1, 1.4)
    tails, shake, angle = between(1.35, 2), between(0.8, 1.3), between(0.4, 0.9)
    edge = _FINE * between(1.2, 2.3) * np.array([np.cos(angle), -np.sin(angle)])
    ends = np.rint([6 - edge, 6 + edge]).astype(np.int32)
    nib = cv2.polylines(np.zeros((13, 13), np.uint8), [ends], False, 1, int(random.integers(2, 4)))

    def write(text: str) -> Array:
        line = set_line(text.lower(), font, random, spacing)
        shape = _FINE * LINE_HEIGHT, round(_FINE * stretch * line.shape[1])
        rows, columns = np.indices(shape, np.float32) / _FINE
        body = np.clip(rows, BASELINE - X_HEIGHT, BASELINE)
        across, down = (
            shake * (clouds(shape, 28, random) + clouds(shape, 90, random)) for _ in "xy"
        )
        xs = (columns + slant * (rows - BASELINE) + across) / stretch
        ys = body + (rows - body) / tails + down
        bent = cv2.remap(line, xs.astype(np.float32), ys.astype(np.float32), cv2.INTER_LINEAR)
        inked = cv2.dilate(thinned((bent > 0.3).astype(np.uint8)), nib).astype(np.float32)
        return cv2.resize(inked, (shape[1] // _FINE, LINE_HEIGHT), interpolation=cv2.INTER_AREA)

    return write


def any_copyist(random: np.random.Generator, documents: Sequence[Array]) -> Writer:
    """Photographed letters, (n, side, side) of grey for each document, set side by side."""
    letters = documents[int(random.integers(len(documents)))]
    side = 3 * X_HEIGHT // 2
    fade = np.minimum(1, np.minimum(np.arange(side) + 1, np.arange(side, 0, -1)) / 4)

    def write(text: str) -> Array:
        line = np.zeros((LINE_HEIGHT, side * (len(text) + 1)), np.float32)
        left = 0
        for grey in letters[random.integers(len(letters), size=len(text))]:
            small = cv2.resize(grey, (side, side), interpolation=cv2.INTER_AREA).astype(np.float32)
            darkest, ground = np.percentile(small, (3, 60))
            ink = np.clip((ground - small) / max(ground - darkest, 1), 0, 1) * np.outer(fade, fade)
            top = BASELINE - side + int(random.integers(2, 7))
            place = line[top : top + side, left : left + side]
            np.maximum(place, ink, out=place)
            left += int(side * random.uniform(0.7, 0.9))
        return line[:, : left + side // 2]

    return write

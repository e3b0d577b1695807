"""A page to practise on, drawn from a model's mean letters."""

from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.document.text import spell
from uncial.layout.sheet import WORKING_PITCH
from uncial.layout.strips import STRIP_HEIGHT
from uncial.learning.distort import smooth_noise
from uncial.reading.model import SHAPE_WIDTH, Model

# The opening of John's Gospel.
TEXT = (
    "εν αρχη ην ο λογοσ και ο λογοσ ην προσ τον θεον και θεοσ ην ο λογοσ ουτοσ ην εν αρχη προσ τον"
    " θεον παντα δι αυτου εγενετο και χωρισ αυτου εγενετο ουδε εν ο γεγονεν εν αυτω ζωη ην και η"
    " ζωη ην το φωσ των ανθρωπων και το φωσ εν τη σκοτια φαινει και η σκοτια αυτο ου κατελαβεν"
    " εγενετο ανθρωποσ απεσταλμενοσ παρα θεου ονομα αυτω ιωαννησ ουτοσ ηλθεν εισ μαρτυριαν ινα"
    " μαρτυρηση περι του φωτοσ ινα παντεσ πιστευσωσιν δι αυτου"
)
COLUMN_WIDTH, GUTTER, BORDER = 440, 110, 90
ENLARGEMENT = 2
# In strip pixels, and in radians from the top to each end of its bow.
OMEGA_WIDTH, OMEGA_HEIGHT, OMEGA_SWEEP = 39, 18, 2.2
PARCHMENT, INK = np.array([226, 211, 180], np.float32), np.array([74, 44, 28], np.float32)


def draw_practice_leaf(model: Model) -> Array:
    """The leaf for newcomers, as uint8 RGB. Its omega has the horseshoe form of inscriptions, which
    the `model` does not know, so that mending one shows how its likes follow."""
    shapes, widths, omega = model.shapes.copy(), model.widths.copy(), model.index["Ω"]
    shapes[omega], widths[omega] = _horseshoe() * shapes[omega].max(), OMEGA_WIDTH + 7
    hand = replace(model, shapes=shapes, widths=widths)
    return draw_leaf(hand, practice_lines(hand), wear=0)


def _horseshoe() -> Array:
    """Ink from 0 to 1, (STRIP_HEIGHT, SHAPE_WIDTH), drawn four times as large and then reduced."""
    angles = np.linspace(-OMEGA_SWEEP, OMEGA_SWEEP, 20)
    bow = np.column_stack([0.8 * np.sin(angles), -0.05 - 0.95 * np.cos(angles)])
    path = np.vstack([[(-1, 1), (bow[0, 0], 1)], bow, [(bow[-1, 0], 1), (1, 1)]])
    points = 2 * (path * (OMEGA_WIDTH, OMEGA_HEIGHT) + (SHAPE_WIDTH, STRIP_HEIGHT + 1))
    large = np.zeros((4 * STRIP_HEIGHT, 4 * SHAPE_WIDTH), np.uint8)
    cv2.polylines(large, [points.round().astype(np.int32)], False, (255,), 12, cv2.LINE_AA)
    small = cv2.resize(large, (SHAPE_WIDTH, STRIP_HEIGHT), interpolation=cv2.INTER_AREA)
    return cv2.GaussianBlur(small.astype(np.float32) / 255, (0, 0), 0.8)


def practice_lines(model: Model, text: str = TEXT) -> list[list[str]]:
    """Break a `text` into lines of the `model`'s labels that fit a column."""
    lines: list[list[str]] = [[]]
    for token in spell(text, model.alphabet)[0]:
        if sum(map(model.width_of, [*lines[-1], token.label])) > COLUMN_WIDTH:
            lines.append([])
        lines[-1].append(token.label)
    return lines


def draw_leaf(
    model: Model, lines: Sequence[Sequence[str]], columns: int = 2, wear: float = 1.0, seed: int = 1
) -> Array:
    """Draw `lines` of labels in so many `columns`, as uint8 RGB, with the `model`'s mean letters.

    `wear` scales how many letters are partly rubbed out, to give something to correct. The same
    `seed` gives the same leaf.
    """
    random = np.random.default_rng(seed)
    depth = -(-len(lines) // columns)
    width = 2 * BORDER + columns * (COLUMN_WIDTH + GUTTER) - GUTTER
    ink: Array = np.zeros((2 * BORDER + depth * WORKING_PITCH, width), np.float32)
    for number, line in enumerate(lines):
        x = float(BORDER + number // depth * (COLUMN_WIDTH + GUTTER))
        top = BORDER + number % depth * WORKING_PITCH - STRIP_HEIGHT // 4
        for label in line:
            left = round(x + (model.width_of(label) - SHAPE_WIDTH) / 2)
            room = ink[top : top + STRIP_HEIGHT, left : left + SHAPE_WIDTH]
            np.maximum(room, _letter(model.shapes[model.index[label]], wear, random), out=room)
            x += model.width_of(label)
    ink = cv2.resize(ink, None, fx=ENLARGEMENT, fy=ENLARGEMENT, interpolation=cv2.INTER_CUBIC)
    ink = np.clip(1.5 * ink - 0.45, 0, 1) * (0.88 + 0.08 * smooth_noise(ink.shape, 9, random))
    light = (
        1 + 0.02 * smooth_noise(ink.shape, 200, random) + 0.008 * smooth_noise(ink.shape, 4, random)
    )
    leaf = np.clip((PARCHMENT + ink[..., None] * (INK - PARCHMENT)) * light[..., None], 0, 255)
    return leaf.astype(np.uint8)


def _letter(shape: Array, wear: float, random: np.random.Generator) -> Array:
    centre = SHAPE_WIDTH / 2, STRIP_HEIGHT / 2
    turn = cv2.getRotationMatrix2D(centre, random.normal(0, 1.5), random.normal(1, 0.025))
    # Averaging blurs, and all but wipes out the hairlines that tell Γ from Ι.
    ridges = np.maximum(1.25 * shape - cv2.GaussianBlur(shape, (1, 0), 0, sigmaY=2.2), 0)
    sharp = np.clip(0.7 * shape / shape.max() + 2.6 * ridges, 0, 1)
    letter = cv2.warpAffine(sharp, turn, shape.shape[::-1])
    if random.random() < 0.07 * wear:
        letter *= np.clip(0.55 + 0.7 * smooth_noise(letter.shape, 11, random), 0, 1)
    return letter

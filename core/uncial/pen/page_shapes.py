"""Score a drawing as ink, by the model that reads the page. The order of strokes then plays no
part."""

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.features.windows import STEP
from uncial.layout.strips import STRIP_HEIGHT
from uncial.pen.drawing import Drawing
from uncial.reading.model import FIRST_LABEL, SHAPE_WIDTH, TYPICAL_WIDTH, Model

# Drawn larger and shrunk, for smooth edges.
_FINE = 4
# Half the width and height of a broad nib, in strip pixels.
_NIB = 1.6, 0.7
# Modern hands lean, and uncials do not.
_UPRIGHTINGS = 0.0, 0.15


def page_scores(drawing: Drawing, model: Model) -> dict[str, float]:
    """Score `drawing` as ink by the page's `model`, from 0 to about 1 for each label.

    It is written in each letter's place and size in turn, or a Φ would be squeezed to the height of
    an Ο. A label gains from its own turn, and from all turns of about the drawing's proportions.
    """
    points = np.concatenate(drawing.strokes)
    low, sides = points.min(axis=0), np.ptp(points, axis=0)
    kinds = [at for at, count in enumerate(model.counts) if count and model.shapes[at].any()]
    if not (sides.any() and kinds):
        return {model.labels[at]: float(model.is_punctuation[at]) for at in kinds}
    strokes = [(stroke - low - sides / 2) / sides.max() for stroke in drawing.strokes]
    sides = sides / sides.max() + 0.1
    frames, stretches = [], []
    for kind in kinds:
        centre, room = _room(model.shapes[kind])
        # How much wider for its height the letter is than the drawing.
        stretches.append(np.log((room[0] / room[1] + 0.1) / 1.1 / (sides[0] / sides[1])))
        scale = 1.15 * room[1] / sides[1] * np.exp([np.clip(stretches[-1], -0.6, 0.6), 0])
        for shear in _UPRIGHTINGS:
            ink = _inked([stroke @ [[1, 0], [shear, 1]] * scale + centre for stroke in strokes])
            frames.append(np.maximum(ink, _neighbours(model, kind)))
    middles = np.arange(len(frames)) * SHAPE_WIDTH + SHAPE_WIDTH // 2
    around = STEP * model.basis.features.spacing * np.arange(-1, 2)
    outputs = model.outputs_at(np.hstack(frames), (middles[:, None] + around).ravel())
    turns = outputs[:, FIRST_LABEL:][:, kinds].reshape(len(kinds), -1, len(kinds)).max(axis=1)
    fits = np.exp(-0.5 * (np.array(stretches) / 0.4) ** 2) + 1e-6
    # As on a line, a wide letter counts for more than a stem that is part of it.
    own = turns.diagonal() * np.sqrt(model.widths[kinds] / TYPICAL_WIDTH) * fits**0.05
    scores = 0.5 * own + fits @ turns / fits.sum()
    return {model.labels[kind]: max(float(x), 0.0) for kind, x in zip(kinds, scores, strict=True)}


def _neighbours(model: Model, kind: int) -> Array:
    """The model has never seen a letter that stands alone."""
    usual = np.tensordot(model.counts / model.counts.sum(), model.shapes, 1).astype(np.float32)
    padded = np.pad(usual, ((0, 0), (SHAPE_WIDTH, SHAPE_WIDTH)))
    step = min(round((model.widths[kind] + TYPICAL_WIDTH) / 2), SHAPE_WIDTH)
    left, right = (padded[:, SHAPE_WIDTH + x :][:, :SHAPE_WIDTH] for x in (step, -step))
    return np.maximum(left, right)


def _room(shape: Array) -> tuple[Array, Array]:
    """The centre and the sides of the box that the middle of the pen keeps to in a mean letter."""
    _, parts = cv2.connectedComponents((shape > 0.28 * shape.max()).astype(np.uint8))
    sizes = np.bincount(parts.ravel(), (shape * (parts > 0)).ravel())
    points = np.argwhere(sizes[parts] > 0.2 * sizes.max())[:, ::-1]
    low, high = points.min(axis=0), points.max(axis=0)
    return (low + high) / 2, np.maximum(high - low - 3, 1)


def _inked(strokes: list[Array]) -> Array:
    fine: Array = np.zeros((STRIP_HEIGHT * _FINE, SHAPE_WIDTH * _FINE), np.uint8)
    paths = [np.rint((np.vstack([x, x[-1:]]) + 0.5) * _FINE).astype(np.int32) for x in strokes]
    cv2.polylines(fine, paths, False, 255)
    width, height = (round(2 * half * _FINE) | 1 for half in _NIB)
    fine = cv2.dilate(fine, cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (width, height)))
    ink = cv2.resize(fine, (SHAPE_WIDTH, STRIP_HEIGHT), interpolation=cv2.INTER_AREA)
    return cv2.GaussianBlur(ink.astype(np.float32) / 255, (0, 0), 1.0)

"""Where a letter's strokes lie, apart from how dark, thick and sharp they look.

Fading, blur and a heavy pen change both edges of a stroke alike. A stroke that lies elsewhere
gains on one edge what it loses on the other. The first kind of change is projected out, and the
SVD of the second gives the letter's coordinates.
"""

from functools import cache, cached_property

import cv2
import numpy as np

from uncial.arrays import Array, quantile
from uncial.hands.cutting import SIDE, blurred, within

# A shape is a letter's square, softened and halved.
SHAPE_SIDE = SIDE // 2
_Y, _X = np.mgrid[:SHAPE_SIDE, :SHAPE_SIDE].astype(np.float32) - (SHAPE_SIDE - 1) / 2
# In a shape's pixels: over what distance the ink's look varies, and a stroke's position.
LOOK_REACH, STROKE_REACH = 6.0, 2.5
# Stretch across, stretch down, slant and tilt: what the camera's position does to every letter.
POSE_SIZE = 4


def shape_of(ink: Array) -> Array:
    """The root lets hairlines count beside thick strokes. The blur is more than a usable
    photograph has, so that all are about equally sharp afterwards."""
    soft = blurred(np.sqrt(blurred(ink, 0.7) + 0.05), 1.7)
    return cv2.resize(soft, (SHAPE_SIDE, SHAPE_SIDE), interpolation=cv2.INTER_AREA)


def posed(image: Array, pose: Array, shift: Array) -> Array:
    """A square image, of up to four channels, with a pose and a shift in shape pixels undone."""
    side = len(image)
    linear = np.array([[1 + pose[0], pose[2]], [pose[3], 1 + pose[1]]])
    centre = np.full(2, (side - 1) / 2)
    matrix = np.column_stack([linear, centre - linear @ centre + shift * side / SHAPE_SIDE])
    flags = cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP
    return cv2.warpAffine(image, matrix, (side, side), None, flags, cv2.BORDER_REPLICATE)


class Template:
    """A mean shape, against which others of its letter are measured."""

    def __init__(self, shape: Array, extent: Array) -> None:
        self.shape = shape.astype(np.float32)
        self.support = _support(self.shape, extent)
        self._down: Array = np.gradient(self.shape, axis=0)
        self._across: Array = np.gradient(self.shape, axis=1)
        self._curves = [np.gradient(self._across, axis=1), np.gradient(self._down, axis=0)]
        weights = self.support**2
        centred = self.shape - np.average(self.shape, weights=weights)
        self._probe = (weights * centred / max((weights * centred**2).sum(), 1e-6)).ravel()

    def strength(self, shapes: Array) -> Array:
        """The contrast of each of (..., side, side) shapes, where the template's is 1."""
        return np.maximum(shapes.reshape(*shapes.shape[:-2], -1) @ self._probe, 0.1)

    def departure(self, shapes: Array, strength: Array | float) -> Array:
        """(..., pixels): how the shapes differ from the template within the letter's outline."""
        return self._rows(shapes / strength - self.shape)

    @cached_property
    def pose_equations(self) -> tuple[Array, Array, Array, Array]:
        """For a departure d, the pose p that undoes it solves `normal @ p = -pull @ d`, and the
        shift that remains is `-(shift @ d + carry @ p)`."""
        across, down = self._across, self._down
        pose = self._rows(np.array([across * _X, down * _Y, across * _Y, down * _X]))
        free = self._rows(np.array([across, down, *self._looks()]))
        solver = np.linalg.pinv(free.T.astype(float), 1e-6)
        pull = pose - (free.T @ (solver @ pose.T)).T
        return pull @ pull.T, pull, solver[:2], solver[:2] @ pose.T

    @cached_property
    def axes(self) -> Array:
        """(coordinates, pixels), orthonormal: the ways in which strokes can move that no change
        of the ink's look, and no shift of the whole letter, imitates."""
        twist = np.gradient(self._across, axis=0)
        whole = [self._across, self._down, twist, blurred(self.shape, 1.5), _X, _Y, *self._looks()]
        rows = self._rows(np.array(whole))
        ignored = _span(rows / (np.linalg.norm(rows, axis=1, keepdims=True) + 1e-9), 1e-4)
        looks = self.shape, np.ones_like(self.shape), self._curves[0] + self._curves[1]
        local = [self._rows(_bumps(LOOK_REACH) * look) for look in looks]
        rows = np.vstack([x / (np.linalg.norm(x) + 1e-9) for x in local])
        ignored = np.vstack([ignored, _span(rows - rows @ ignored.T @ ignored, 0.05)])
        bumps = _bumps(STROKE_REACH)
        moves = self._rows(np.vstack([bumps * self._across, bumps * self._down]))
        return _span(moves - moves @ ignored.T @ ignored, 0.1)

    def _looks(self) -> list[Array]:
        """Contrast, ground, tone curve, and blur or stroke weight in each direction."""
        return [self.shape, np.ones_like(self.shape), self.shape**2, *self._curves]

    def _rows(self, images: Array) -> Array:
        return (images * self.support).reshape(*images.shape[:-2], -1)


def _support(shape: Array, extent: Array) -> Array:
    """1 on and near the letter and its hairlines, 0 on the ghosts of its neighbours, which would
    make a hand depend on the words that it happened to write."""
    ground = quantile(shape, 0.2)
    level = (shape - ground) / max(float(shape.max()) - ground, 1e-6)
    fine = cv2.resize(level, (SIDE, SIDE), interpolation=cv2.INTER_CUBIC)
    own = ((fine > 0.3) & (within(extent) == 1)).astype(np.float32)
    near = cv2.dilate(own, cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (5, 5)))
    return cv2.resize(blurred(near, 1.2), shape.shape, interpolation=cv2.INTER_AREA)


@cache
def _bumps(reach: float) -> Array:
    """Overlapping Gaussians that cover a shape."""
    centres = np.linspace(-SHAPE_SIDE / 2, SHAPE_SIDE / 2, round(SHAPE_SIDE / reach / 1.25) + 1)
    squares = [(_X - x) ** 2 + (_Y - y) ** 2 for x in centres for y in centres]
    return np.exp(-np.array(squares) / (2 * reach**2))


def _span(rows: Array, least: float) -> Array:
    """The right singular vectors whose values reach a share of the largest. Through the rows'
    small Gram matrix, which is several times quicker."""
    rows = rows.astype(float)
    squares, vectors = np.linalg.eigh(rows @ rows.T)
    kept = np.flatnonzero(squares > max(least**2 * squares[-1], 1e-12))[::-1]
    return (vectors[:, kept] / np.sqrt(squares[kept])).T @ rows

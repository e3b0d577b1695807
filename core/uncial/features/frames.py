"""Putting letters of any size into frames of one size."""

from typing import Self

import cv2
import numpy as np
from scipy.ndimage import center_of_mass
from sklearn.utils.validation import check_is_fitted

from uncial.arrays import Array
from uncial.features.base import ImageTransformer, checked_images

CENTRED_SHAPE = (67, 76)
SIDE = 32
FAINT = 0.3
# A window leaves out the rim in which letters hardly differ: this share of their variance.
RIM_SHARE = 0.04


def _threshold(images: Array) -> Array:
    """Each letter's own, and low: one for all would lose faded letters and hairlines."""
    return FAINT * images.max(axis=(-2, -1), keepdims=True).clip(0, 1)


def cropped(image: Array) -> Array:
    """The smallest part that holds all the letter's own ink."""
    inked = image > _threshold(image)
    rows, columns = np.flatnonzero(inked.any(axis=1)), np.flatnonzero(inked.any(axis=0))
    return (
        image[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1] if len(rows) else image[:1, :1]
    )


def _scaled(image: Array, height: int, width: int) -> Array:
    shrinks = height * width < image.size
    return cv2.resize(
        image, (width, height), interpolation=cv2.INTER_AREA if shrinks else cv2.INTER_LINEAR
    )


class Frame(ImageTransformer):
    """Puts each letter in a frame, as grey ink or `binary`. `placing` is one of:

    - "centred": the letter at its own size in the middle of 67 × 76 pixels (Kajenski, 2012);
    - "corner": in the top left, with zeros up to the largest size seen in `fit` (Sutradhar, 2018);
    - "resized": cropped, and stretched to fill a square (Li, 2015);
    - "window": as it lies, neighbours and all, without the rim in which letters hardly differ.

    After `fit`, `shape_` is the frame's. `transform` flattens by rows; `frames` does not.
    """

    def __init__(self, placing: str = "centred", binary: bool = False) -> None:
        self.placing = placing
        self.binary = binary

    def fit(self, X: Array, y: Array | None = None) -> Self:
        images = checked_images(self, X, reset=True)
        self.shape_: tuple[int, ...] = CENTRED_SHAPE if self.placing == "centred" else (SIDE, SIDE)
        if self.placing == "corner":
            self.shape_ = tuple(np.max([cropped(x).shape for x in images], axis=0).tolist())
        elif self.placing == "window":
            spread = np.abs(images).var(axis=0)
            self.window_ = (*_span(spread.sum(axis=1)), *_span(spread.sum(axis=0)))
        elif self.placing not in ("centred", "resized"):
            raise ValueError(f"there is no frame called {self.placing}")
        return self

    def frames(self, X: Array) -> Array:
        """Frame the images `X`, (n, height, width), and return them as (n, *shape_)."""
        check_is_fitted(self)
        return self.transform(X).reshape(-1, *self.shape_)

    def _describe(self, images: Array) -> Array:
        frames = np.zeros((len(images), *self.shape_), np.float32)
        for frame, image in zip(frames, images, strict=True):
            self._place(image, frame)
        return frames > _threshold(frames) if self.binary else frames

    def _place(self, image: Array, frame: Array) -> None:
        if self.placing == "window":
            top, bottom, left, right = self.window_
            frame[:] = _scaled(np.abs(image[top:bottom, left:right]), SIDE, SIDE)
            return
        letter = cropped(image).clip(min=0)
        if self.placing == "resized":
            frame[:] = _scaled(letter, SIDE, SIDE)
            return
        if (fit := min(np.divide(frame.shape, letter.shape))) < 1:
            letter = _scaled(letter, *(max(1, int(side * fit)) for side in letter.shape))
        top = left = 0
        if self.placing == "centred":
            # A stray speck moves the middle of a box much more than it moves the centre of mass.
            middle = np.array(frame.shape) / 2 - 0.5 - center_of_mass(letter + 1e-9)
            top, left = np.rint(middle).astype(int).clip(0, np.subtract(frame.shape, letter.shape))
        frame[top : top + letter.shape[0], left : left + letter.shape[1]] = letter


class Steady(ImageTransformer):
    """Moves and scales each letter part of the way, by `pull`, to the place and size that are
    usual in the set, going by the moments of its own ink. Neighbours come along, as ink.

    After `fit`: `usual_`, the median centre and spread, each as (x, y).
    """

    def __init__(self, pull: float = 0.5) -> None:
        self.pull = pull

    def fit(self, X: Array, y: Array | None = None) -> Self:
        self.usual_ = np.median(_moments(checked_images(self, X, reset=True)), axis=0)
        return self

    def _describe(self, images: Array) -> Array:
        steady, (middle, spread) = np.abs(images), self.usual_
        flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        for image, (own_middle, own_spread) in zip(steady, _moments(images), strict=True):
            scales = (own_spread / spread) ** self.pull
            shifts = middle + self.pull * (own_middle - middle) - middle * scales
            image[:] = cv2.warpAffine(
                image, np.column_stack([np.diag(scales), shifts]), image.shape[::-1], flags=flags
            )
        return steady


def _moments(images: Array) -> Array:
    """(n, centre and spread, x and y) of the clear ink, most of all in the middle."""
    down, across = (np.hanning(side + 4)[2:-2].astype(np.float32) for side in images.shape[1:])
    weights = ((images - FAINT).clip(min=0) + 1e-6) * np.outer(down, across)
    moments = []
    for profile in weights.sum(axis=1), weights.sum(axis=2):
        shares, places = profile / profile.sum(axis=1, keepdims=True), np.arange(profile.shape[1])
        centres = shares @ places
        # The floor keeps a single stem from being drawn out into a block.
        floor = (len(places) / 24) ** 2
        moments.append([centres, np.sqrt((shares @ places**2 - centres**2).clip(min=0) + floor)])
    return np.transpose(moments, (2, 1, 0))


def _span(weights: Array) -> tuple[int, int]:
    shares = np.cumsum(weights + 1e-9) / (weights + 1e-9).sum()
    start, stop = np.searchsorted(shares, (RIM_SHARE / 4, 1 - RIM_SHARE / 4)).tolist()
    return max(0, start - 1), stop + 2

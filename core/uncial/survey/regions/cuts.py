"""How regular a line is, from cuts along it and across it.

Type stands on one baseline, reaches a few fixed heights, spaces its stems evenly and repeats its
letters exactly. A hand does all that only roughly.

These are the line cuts that Young and Holley describe; `uncial.survey` cites their article.
"""

import cv2
import numpy as np

from uncial.arrays import Array

LEVELS = (8, 12, 16, 20, 24)
DIRECTIONS = 8
LETTER_WIDTH = 12
_TINY = 1e-3


def cuts_of(strip: Array) -> Array:
    is_ink = strip > 0.5
    tones = [strip.mean(), np.mean(strip < 0.15), np.mean(strip > 0.75), np.log(strip.shape[1])]
    parts = tones, _along(is_ink), _across(strip, is_ink), _oblique(strip), _rhythm(strip)
    return np.concatenate([*parts, _repetition(strip)]).astype(np.float32)


def _spread(lengths: Array) -> list[float]:
    if not len(lengths):
        return [0.0, 0.0]
    logs = np.log(lengths)
    return [logs.mean(), logs.std()]


def _runs(cuts: Array) -> tuple[Array, Array]:
    """The lengths of ink, and of the gaps between, in all the rows of `cuts`."""
    padded = np.zeros((len(cuts), cuts.shape[1] + 2), bool)
    padded[:, 1:-1] = cuts
    rows, edges = np.nonzero(padded[:, 1:] != padded[:, :-1])
    lengths = np.diff(edges)
    return lengths[::2], lengths[1::2][np.diff(rows)[1::2] == 0]


def _along(is_ink: Array) -> list[float]:
    """How often cuts along the line meet a stroke, and how evenly."""
    cuts = is_ink[list(LEVELS)]
    strokes, gaps = _runs(cuts[1:-1])
    letters, spaces = _runs(is_ink[LEVELS[0] : LEVELS[-1]].max(axis=0, keepdims=True))
    crossings = (cuts[:, 1:] != cuts[:, :-1]).mean(axis=1)
    return [*crossings, *_spread(strokes), *_spread(gaps), *_spread(letters), *_spread(spaces)]


def _across(strip: Array, is_ink: Array) -> list[float]:
    """Where cuts across the line first and last meet ink, and how well they agree."""
    profile = strip.mean(axis=1)
    profile /= profile.max() + _TINY
    steps = np.diff(profile)
    figures = [*profile.reshape(8, -1).mean(axis=1), steps.max(), steps.min()]
    body = is_ink[4:-4]
    inked = body[:, body.any(axis=0)]
    for ends in inked.argmax(axis=0), inked[::-1].argmax(axis=0):
        shares = np.bincount(ends, minlength=len(body)) / max(1, len(ends))
        figures += [(shares[1:] + shares[:-1]).max(), -(shares * np.log(shares + _TINY)).sum()]
    rises = np.diff(strip, axis=0)
    for edges in np.maximum(rises, 0) ** 2, np.minimum(rises, 0) ** 2:
        by_row = edges.sum(axis=1)
        figures.append(by_row.max() / (by_row.sum() + _TINY))
    return [*figures, inked.shape[1] / is_ink.shape[1], *_spread(_runs(is_ink.T)[0])]


def _oblique(strip: Array) -> list[float]:
    """How much of the strokes' outline runs in each direction, and how crisp it is."""
    strength, angle = cv2.cartToPolar(
        cv2.Sobel(strip, cv2.CV_32F, 1, 0), cv2.Sobel(strip, cv2.CV_32F, 0, 1)
    )
    bins = (angle * (DIRECTIONS / np.pi) + 0.5).astype(np.intp) % DIRECTIONS
    sums = np.bincount(bins.ravel(), strength.ravel(), DIRECTIONS)
    total = sums.sum() + _TINY
    return [*sums / total, total / strip.size, np.square(strength).sum() / total]


def _rhythm(strip: Array) -> list[float]:
    """A typewriter's fixed step is one sharp peak in the spectrum."""
    profile = strip[LEVELS[0] : LEVELS[-1]].mean(axis=0)
    power = np.abs(np.fft.rfft(profile - profile.mean(), 512)) ** 2
    power /= power.sum() + _TINY
    bands = np.add.reduceat(power, [0, 16, 40, 80, 140])
    return [np.log(power[20:].max() * 512 / len(profile) + _TINY), *bands]


def _repetition(strip: Array) -> list[float]:
    """How closely each letter's width of the line is matched somewhere else in it."""
    body = strip[6:-6] - strip[6:-6].mean(axis=1, keepdims=True)
    windows = np.lib.stride_tricks.sliding_window_view(body.T, LETTER_WIDTH, axis=0)
    shapes = (windows - windows.mean(axis=2, keepdims=True)).reshape(len(windows), -1)
    shapes /= np.linalg.norm(shapes, axis=1, keepdims=True) + 0.3
    places = np.arange(len(shapes))
    likeness = shapes[::4] @ shapes.T
    likeness[np.abs(places[::4, None] - places) < LETTER_WIDTH / 2] = 0
    best = np.sort(likeness.max(axis=1))
    return [best[len(best) // 2], best[len(best) * 9 // 10]]

"""Letters that are unlike the main hand of their own page.

One photograph treats all its letters alike, so size, slant, weight and ink are evidence here,
though they are not between pages. One letter says little; a run of odd ones says more.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from uncial.arrays import Array, quantile
from uncial.document.page import Page
from uncial.hands.cutting import Cut, usual_extent
from uncial.hands.strokes import Template, shape_of
from uncial.imaging.orientation import upright
from uncial.progress import tick
from uncial.reports.places import Place

# What is said of a cue that is unusually low, and unusually high. The first two are where the
# strokes lie, and the likeness of the whole picture.
CUES = (
    ("", "other letter forms"),
    ("", "other letter forms"),
    ("smaller", "larger"),
    ("leaning right", "leaning left"),
    ("thinner strokes", "thicker strokes"),
    ("paler ink", "darker ink"),
)
SIZE = 2
LEAST_SPECIMENS, LEAST_JUDGED = 6, 100
SHORT_RUN, LONGEST_RUN = 2, 6
# A short run is as often a blot or a flake, though less so between the lines.
SHORT_IN_COLUMN, SHORT_ASIDE = 0.5, 0.7
# Scribes shrink and squeeze so many letters at the end of a line.
SQUEEZED = 3
# In robust standard deviations: the most that a letter adds to a long run, and what is flagged.
MOST_PER_LETTER, FLAGGED_FROM = 2.0, 4.7
NEIGHBOURS = 40


class Flag(NamedTuple):
    """A run of letters that is unlike its page's hand. `score` is the norm of its cues, each in the
    page's own standard deviations."""

    place: Place
    text: str
    score: float
    reason: str


def find_flags(
    page_id: int, page: Page, grey: Array, cuts: Mapping[str, Sequence[Cut]]
) -> tuple[Flag, ...]:
    common = [x for x in cuts.values() if sum(map(_is_ordinary, x)) >= LEAST_SPECIMENS]
    judged = [cut for own in common for cut in own]
    if len(judged) < LEAST_JUDGED:
        return ()
    grey = upright(grey, page.orientation)
    cues = np.vstack([_cues(own, grey) for own in common])
    cues = _against_neighbours(cues, judged)
    lines = defaultdict(list)
    for at, cut in sorted(enumerate(judged), key=lambda pair: pair[1].position):
        if not cut.column or cut.to_end >= SQUEEZED:
            lines[cut.column, cut.line].append(at)
    runs, oddities = _runs(list(lines.values()), cues)
    trust = [
        1 if len(x) > SHORT_RUN else SHORT_IN_COLUMN if judged[x[0]].column else SHORT_ASIDE
        for x in runs
    ]
    scores = np.linalg.norm(oddities, axis=1) * trust
    flags, taken = [], set[int]()
    for at in np.argsort(-scores)[: np.count_nonzero(scores >= FLAGGED_FROM)]:
        if taken.isdisjoint(runs[at]):
            taken.update(runs[at])
            first, last = judged[runs[at][0]], judged[runs[at][-1]]
            glyphs = [x.glyph for x in _between(cuts, first, last)]
            ids = tuple(glyph.id for glyph in glyphs)
            place = Place(page_id, page.name, first.column, first.line, ids, first.glyph.anchor)
            text = "".join(glyph.label for glyph in glyphs)
            flags.append(Flag(place, text, round(float(scores[at]), 1), _reason(oddities[at])))
    return tuple(flags)


def _is_ordinary(cut: Cut) -> bool:
    return bool(cut.column) and cut.to_end >= SQUEEZED


def _cues(cuts: Sequence[Cut], grey: Array) -> Array:
    """(letters, CUES) for letters of one kind, in standard deviations of the ordinary ones."""
    tick()
    is_ordinary = np.array([_is_ordinary(cut) for cut in cuts])
    shapes = np.array([shape_of(cut.ink) for cut in cuts])
    template = Template(np.median(shapes[is_ordinary], axis=0), usual_extent(cuts))
    strengths = template.strength(shapes)
    departures = template.departure(shapes, strengths[:, None, None])
    normal, pull, _, _ = template.pose_equations
    # Damped, since an Ι has no width to measure and an Ο no slant.
    poses = np.linalg.solve(
        normal + 0.05 * np.trace(normal) * np.eye(4) + 1e-9, pull @ departures.T
    )
    darkness = np.array([_darkness(cut, grey) for cut in cuts])
    columns = [
        np.log(_strangeness(departures @ template.axes.T, is_ordinary) + 1e-6),
        np.log(1.001 - np.array([cut.likeness for cut in cuts])),
        -poses[0] - poses[1],
        -poses[2],
        np.log(strengths),
        darkness,
    ]
    return _standard(np.column_stack(columns), is_ordinary)


def _strangeness(points: Array, is_ordinary: Array) -> Array:
    """Mahalanobis distances, each as if its letter had been left out of the covariance."""
    points = points - points[is_ordinary].mean(axis=0)
    squares = points[is_ordinary].T @ points[is_ordinary]
    size = max(len(squares), 1)
    ridge = (np.trace(squares) / is_ordinary.sum() + 1e-9) * np.eye(len(squares)) * 20 / size
    leverage = (points * np.linalg.solve(squares + ridge, points.T).T).sum(axis=1)
    return np.where(is_ordinary, leverage / np.maximum(1 - leverage, 1e-3), leverage)


def _darkness(cut: Cut, grey: Array) -> float:
    """From the photograph, since the ink map evens out pale and dark passages."""
    left, top, right, bottom = cut.glyph.box
    pixels = grey[max(top - 2, 0) : bottom + 2, max(left - 2, 0) : right + 2]
    if not pixels.size:
        return 0.0
    return 1 - quantile(pixels, 0.05) / max(quantile(pixels, 0.9), 1.0)


def _standard(values: Array, is_ordinary: Array | slice = slice(None)) -> Array:
    centred = values - np.median(values[is_ordinary], axis=0)
    # Between the median's and the mean's estimate: the first alone is erratic for few letters.
    deviation = np.quantile(np.abs(centred[is_ordinary]), 0.8, axis=0) / 1.28
    return centred / np.maximum(deviation, 1e-3)


def _against_neighbours(cues: Array, cuts: Sequence[Cut]) -> Array:
    """Focus, perspective and wear change gradually across a page; a corrector comes abruptly."""
    points = np.array([cut.glyph.anchor for cut in cuts])
    _, nearest = KDTree(points).query(points, NEIGHBOURS)
    return _standard(cues - np.median(cues[nearest], axis=1))


def _runs(lines: Sequence[list[int]], cues: Array) -> tuple[list[list[int]], Array]:
    """Every short run of letters, and its cues set against the other runs of its length."""
    runs, oddities = [], [np.zeros((0, len(CUES)))]
    for length in range(1, LONGEST_RUN + 1):
        found = [x[at : at + length] for x in lines for at in range(len(x) - length + 1)]
        if len(found) >= LEAST_JUDGED / 2:
            runs += found
            most = MOST_PER_LETTER * (1 if length > SHORT_RUN else 2)
            oddities.append(_standard(cues[np.array(found)].clip(-most, most).mean(axis=1)))
    stacked = np.vstack(oddities)
    # To be more like the usual letter than usual is no sign of a corrector.
    stacked[:, :SIZE] = np.maximum(stacked[:, :SIZE], 0)
    return runs, stacked


def _between(cuts: Mapping[str, Sequence[Cut]], first: Cut, last: Cut) -> list[Cut]:
    """With the scarce letters among them, which could not be judged."""
    inside = (
        cut
        for own in cuts.values()
        for cut in own
        if (cut.column, cut.line) == (first.column, first.line)
        and first.position <= cut.position <= last.position
    )
    return sorted(inside, key=lambda cut: cut.position)


def _reason(oddity: Array) -> str:
    strongest = np.argsort(-np.abs(oddity))
    telling = (at for at in strongest if abs(oddity[at]) > 0.6 * np.abs(oddity).max())
    return ", ".join(list(dict.fromkeys(CUES[at][int(oddity[at] > 0)] for at in telling))[:2])

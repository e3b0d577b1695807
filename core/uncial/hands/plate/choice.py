"""Which specimens of a letter a plate shows: the typical ones, and the variant forms."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.hands.measures import spread_over
from uncial.hands.plate.candidates import Candidate, Position
from uncial.hands.plate.outlines import shape_in

TYPICAL_SHOWN = 3
SECOND_FORM = "2nd form"
# Ink this many standard deviations from its neighbours' is retraced, flaked or a corrector's.
ODD_TONE = 2.5
# As shares of a letter's area: stray ink, such as a corrector's dot, and ink shared with others.
MOST_STRAY, MOST_TOUCHING, MOST_INTRUDING = 0.08, 0.06, 1.0
# The ink on clean parchment, and the contrast of a letter that is neither faded nor in a stain.
MOST_DIRT, LEAST_CONTRAST = 0.055, 0.7
# A variant has few to be chosen from, so it must be this well seen beside the typical specimen.
VARIANT_WEAR, VARIANT_INTRUDING = 0.06, 0.3
# The correlation with its kind's usual shape that a letter needs, and a variant in size.
LEAST_LIKENESS, VARIANT_LIKENESS = 0.75, 0.85
# How far a typical size may be from the usual, as a share. A variant is RESIZED further, with its
# height and width changed alike to within PROPORTIONED; those two are logarithms.
USUAL_SIZE, RESIZED, PROPORTIONED = 0.2, 0.2, 0.35
# A second form is a group this large, which explains this share of the variation along one axis.
# A split of a normal distribution explains 0.64. The two forms correlate less than DISTINCT.
LEAST_IN_FORM, LEAST_SHARE_IN_FORM, PARTED, DISTINCT = 5, 0.1, 0.82, 0.9
LEAST_FOR_SHAPE = 3
UNBROKEN = 0.85
# A specimen may have so much more in flaws than the best one. Checked ones then come first.
MOST_WORSE = 0.12


class Choice(NamedTuple):
    """The specimens that were chosen for one letter.

    `measured` are all the letter's sound specimens within the line, and `usual` those of its
    commoner form. `variants` are by what sets them apart.
    """

    measured: Sequence[Candidate]
    usual: Sequence[Candidate]
    typical: Sequence[Candidate]
    variants: Mapping[str, Candidate]


def choose(candidates: Sequence[Candidate], units: Mapping[int, float]) -> dict[str, Choice]:
    """Choose among the `candidates` for each label that has a sound specimen. `units` are the
    pixels to one unit of length, by page."""
    kinds = defaultdict(list)
    for x in candidates:
        kinds[x.label].append(x)
    models = {label: _models(own) for label, own in kinds.items()}
    choices = {}
    for label, own in kinds.items():
        rivals = [x for k, x in models.items() if k != label and len(kinds[k]) >= LEAST_FOR_SHAPE]
        fit = [x for x in own if x.tone < ODD_TONE and _is_borne_out(x, models[label], rivals)]
        if choice := _choice(fit, models[label], units):
            choices[label] = choice
    return choices


def _models(own: Sequence[Candidate]) -> Array:
    """The letter's usual shape, and that shape as the same pen writes it at half the size."""
    pen = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (5, 5))
    heavy = np.median([shape_in(cv2.dilate(x.outline.ink, pen)) for x in spread_over(own, 15)], 0)
    return np.array([_usual_shape(own), heavy / (np.linalg.norm(heavy) + 1e-9)])


def _is_borne_out(x: Candidate, models: Array, rivals: Sequence[Array]) -> bool:
    """A reading that nobody has checked must look more like its letter than like any other."""
    return x.is_checked or all((models @ x.shape).max() > (y @ x.shape).max() for y in rivals)


def size_of(candidate: Candidate, units: Mapping[int, float]) -> Array:
    """Width and height, in its page's unit."""
    return candidate.outline.size * candidate.step / units[candidate.place.page]


def _choice(own: Sequence[Candidate], models: Array, units: Mapping[int, float]) -> Choice | None:
    usual, second = map(_alike, _forms([x for x in own if x.position == Position.WITHIN]))
    if not usual:
        return None
    shape, size = _usual_shape(usual), _usual_size(usual, units)
    # Some letters are written in pieces. Any other that is in pieces has been damaged.
    is_pieced = (
        len(usual) >= LEAST_IN_FORM and np.median([x.outline.unbroken for x in usual]) < UNBROKEN
    )

    def is_whole(x: Candidate) -> bool:
        return bool(is_pieced or x.is_checked or x.outline.unbroken >= UNBROKEN)

    misfits = [(x, _misfit(x, size, units)) for x in usual if is_whole(x)]
    typical = _best(
        (x, 1 - x.shape @ shape + misfit / 3) for x, misfit in misfits if misfit < USUAL_SIZE
    )
    if not typical:
        return None
    small, large = [], []
    for x in filter(is_whole, own):
        if x.wear > typical[0].wear + VARIANT_WEAR or x.outline.intrudes > VARIANT_INTRUDING:
            continue
        growth, likeness = np.log(size_of(x, units) / size), (models @ x.shape).max()
        # A letter that has lost a part is smaller in one direction only.
        is_like = likeness >= VARIANT_LIKENESS and np.ptp(growth) < PROPORTIONED
        if x.position == Position.LINE_END and is_like and growth.max() < -RESIZED:
            small.append((x, 1 - likeness + growth.mean() / 5))
        # An initial may have a form of its own, but only the scholar can vouch for that.
        if x.position == Position.INITIAL and (is_like or x.is_checked) and growth.min() > RESIZED:
            large.append((x, 1 - likeness - growth.mean() / 5))
    other = _usual_shape(second) if second else shape
    groups = {
        SECOND_FORM: [(x, 1 - x.shape @ other) for x in second if is_whole(x)],
        Position.LINE_END.value: small,
        Position.INITIAL.value: large,
    }
    variants = {name: best[0] for name, group in groups.items() if (best := _best(group))}
    return Choice([*usual, *second], usual, typical[:TYPICAL_SHOWN], variants)


def _misfit(x: Candidate, size: Array, units: Mapping[int, float]) -> float:
    """Against the letter's larger side, since a hair more is much for the width of an Ι."""
    return float(abs(size_of(x, units) - size).max() / size.max())


def _usual_shape(own: Sequence[Candidate]) -> Array:
    shape = np.median([x.shape for x in own], axis=0)
    return shape / (np.linalg.norm(shape) + 1e-9)


def _usual_size(own: Sequence[Candidate], units: Mapping[int, float]) -> Array:
    return np.median([size_of(x, units) for x in own], axis=0)


def _alike(own: Sequence[Candidate]) -> list[Candidate]:
    """Without those that are misshapen, faded or in a stain."""
    shape = _usual_shape(own) if own else None
    return [x for x in own if x.shape @ shape >= LEAST_LIKENESS and _is_plain_to_see(x)]


def _is_plain_to_see(x: Candidate) -> bool:
    return x.outline.dirt <= MOST_DIRT and x.contrast >= LEAST_CONTRAST


def _is_clean(x: Candidate) -> bool:
    found = x.outline
    is_free = found.touches + found.crosses <= MOST_TOUCHING and found.intrudes <= MOST_INTRUDING
    return is_free and found.stray <= MOST_STRAY and _is_plain_to_see(x)


def _best(unlikeness: Iterable[tuple[Candidate, float]]) -> list[Candidate]:
    """The clean ones, the most typical and best seen first, and none far worse than the best."""
    flaws = []
    for x, unlike in unlikeness:
        found = x.outline
        crowding = 0.1 * found.intrudes + found.touches + 3 * found.crosses + found.stray
        if _is_clean(x):
            flaws.append((x, unlike + crowding + found.dirt + x.wear + 0.01 * x.tone))
    least = min((flaw for _, flaw in flaws), default=0)
    good = (pair for pair in flaws if pair[1] <= least + MOST_WORSE)
    return [x for x, _ in sorted(good, key=lambda pair: (not pair[0].is_checked, pair[1]))]


def _forms(own: Sequence[Candidate]) -> tuple[list[Candidate], list[Candidate]]:
    """The commoner form, and a second one if the clean specimens fall plainly into two groups."""
    clean = np.array([x.shape for x in own if _is_clean(x)])
    least = max(LEAST_IN_FORM, round(LEAST_SHARE_IN_FORM * len(clean)))
    if len(clean) < 2 * least:
        return list(own), []
    centred = clean - clean.mean(axis=0)
    along = centred @ np.linalg.svd(centred, full_matrices=False)[2][0]
    order, counts = along.argsort(), np.arange(least, len(clean) - least + 1)
    between = (
        np.cumsum(along[order])[counts - 1] ** 2 * len(clean) / (counts * (len(clean) - counts))
    )
    groups = sorted(np.split(clean[order], [counts[between.argmax()]]), key=len, reverse=True)
    first, second = (x / np.linalg.norm(x) for x in (group.mean(axis=0) for group in groups))
    # A few specimens fall apart by chance more often.
    if between.max() <= (PARTED + 1.5 / len(clean)) * (along**2).sum() or first @ second > DISTINCT:
        return list(own), []
    return (
        [x for x in own if x.shape @ first >= x.shape @ second],
        [x for x in own if x.shape @ first < x.shape @ second],
    )

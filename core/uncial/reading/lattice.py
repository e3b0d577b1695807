"""Every letter that might stand on a line, and what it costs to go from one to the next."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.document.page import NOT_A_LETTER
from uncial.features.windows import STEP
from uncial.layout.strips import BODY, INK_START
from uncial.reading.model import (
    FIRST_LABEL,
    LEFT_GAP,
    RIGHT_GAP,
    TYPICAL_WIDTH,
    DecoderConstants,
    Model,
)

IMPOSSIBLE = -1e9
PLAINLY_THERE = 0.3


class Fixed(NamedTuple):
    """A glyph that the reading must keep, or with no label a place that it must leave empty. One
    that is supplied, erased or only guessed at never `teaches`."""

    column: float
    label: str
    width: float
    teaches: bool = True


@dataclass(frozen=True)
class Lattice:
    """Candidate letters from left to right. A reading is a path through them, worth `entries` of
    its first, `steps[next, previous]` along the way and `exits` of its last; an empty line is
    worth `blank`."""

    columns: Array
    labels: list[str]
    is_fixed: Array
    entries: Array
    steps: Array
    exits: Array
    blank: float
    is_settled: bool = False

    @classmethod
    def settled(cls, labels: Sequence[str]) -> "Lattice":
        """A line that has only one reading, and so serves as context for its neighbours."""
        unused, is_fixed = np.zeros(len(labels)), np.ones(len(labels), bool)
        return cls(unused, list(labels), is_fixed, unused, unused, unused, 0.0, is_settled=True)


def ink_profile(ink: Array) -> Array:
    """Ink in the body of the line up to each column; a typical letter adds about 12."""
    return np.cumsum(np.clip(2 * ink[BODY] - 0.5, 0, 1).mean(axis=0)) * 1.5


def peaks(scores: Array, floor: float) -> tuple[Array, Array]:
    """Find the local maxima above `floor` in each column of `scores`, as (rows, columns)."""
    middle = scores[1:-1]
    stops, kinds = np.nonzero((middle > floor) & (middle >= scores[:-2]) & (middle > scores[2:]))
    return stops + 1, kinds


def clear_of(columns: Array, fixed: Sequence[Fixed]) -> Array:
    """Tell for each of the strip `columns` whether it is clear of all the `fixed` glyphs."""
    clear = np.ones(len(columns), bool)
    for glyph in fixed:
        clear &= np.abs(columns - glyph.column) > max(0.4 * glyph.width, glyph.width / 2 - 5, 4)
    return clear


def build_lattice(outputs: Array, profile: Array, model: Model, fixed: Sequence[Fixed]) -> Lattice:
    """Gather a line's candidate letters, and the worth of each step from one to another.

    Args:
        outputs: The model's at every stop, (stops, FIRST_LABEL + labels).
        profile: The line's `ink_profile`. Ink that no letter explains costs something.
        model: Gives the letters' widths and the decoder's constants.
        fixed: Every path takes these letters, and keeps clear of the other fixed glyphs.
    """
    scores, fit = outputs[:, FIRST_LABEL:] * ~model.is_punctuation, model.decoder
    if fit.spread:
        scores = cv2.filter2D(
            scores, -1, np.array([[fit.spread], [1], [fit.spread]]) / (1 + fit.spread)
        )
    # An Α that has lost its hairline scores nothing as Α, yet context must be able to choose it.
    alike = scores[:, : len(model.resemblances)]
    np.maximum(alike, 0, out=alike)
    alike += alike @ model.resemblances
    stops, kinds = peaks(scores, fit.faintest_peak)
    # Beside a clear letter, context never rescues a much fainter rival.
    strongest = cv2.dilate(scores.max(axis=1, keepdims=True), np.ones((5, 1), np.uint8))[stops, 0]
    clear = clear_of(stops * STEP, fixed) & (scores[stops, kinds] > fit.rival_share * strongest)
    for glyph in (x for x in fixed if x.label == NOT_A_LETTER):
        # Context must not bring a letter that was taken out back beside its old place.
        is_beside = np.abs(stops * STEP - glyph.column) < TYPICAL_WIDTH / 2
        clear &= ~is_beside | (scores[stops, kinds] > PLAINLY_THERE)
    stops, kinds = stops[clear], kinds[clear]
    kept = [
        index
        for index, glyph in enumerate(fixed)
        if glyph.label != NOT_A_LETTER and not model.alphabet.letter(glyph.label).punctuation
    ]
    columns = np.append(stops * STEP, [fixed[index].column for index in kept])
    order = np.argsort(columns, kind="stable")
    labels = [model.labels[kind] for kind in kinds] + [fixed[index].label for index in kept]
    labels = [labels[index] for index in order]
    columns = columns[order]
    is_fixed = order >= len(stops)
    strengths = np.append(scores[stops, kinds], np.ones(len(kept)))[order].clip(max=1)
    widths = np.append(model.widths[kinds], [model.width_of(fixed[i].label) for i in kept])[order]

    at = outputs[np.minimum(np.rint(columns / STEP).astype(int), len(outputs) - 1)]
    presence = np.maximum(at[:, FIRST_LABEL:].sum(axis=1), 0.63)
    left, right = (1 + np.clip(at[:, side] / presence, -0.7, 0.3) for side in (LEFT_GAP, RIGHT_GAP))
    profile = _without(profile, [glyph for i, glyph in enumerate(fixed) if i not in kept])
    edges = columns + widths / 2 * np.array([-left, right, *np.outer([-1, 1], np.ones(len(left)))])
    before, through, *cell = np.interp(edges, np.arange(len(profile)), profile)
    gains = _gains(strengths, widths, cell[1] - cell[0], fit)

    # Single precision halves the work on these squares.
    halves, places = (widths / 2).astype(np.float32), columns.astype(np.float32)
    usual = (halves[:, None] + halves) * ((left[:, None] + right) / 2)
    gaps = places[:, None] - places
    excess = gaps - usual
    for glyph in (x for x in fixed if x.label == NOT_A_LETTER):
        # A stretch that the scholar has settled is no pause.
        is_across = (places[:, None] > glyph.column) & (places < glyph.column)
        excess -= is_across * excess.clip(0, glyph.width)
    steps = gains[:, None] - _spacing_cost(excess, usual, fit)
    steps -= fit.ink_between * np.maximum(before[:, None] - through, 0)
    passed = np.cumsum(is_fixed)
    ahead: Array = passed - is_fixed
    steps[(ahead[:, None] != passed) | (gaps < 2 * STEP)] = IMPOSSIBLE
    # Two fixed glyphs may overlap as they please.
    held = np.flatnonzero(is_fixed)
    steps[held[1:], held[:-1]] = steps[held[1:], held[:-1]].clip(min=-10)
    entries = (
        gains - fit.ink_before * before - fit.room_before * np.maximum(edges[2] - INK_START - 9, 0)
    )
    exits = -fit.ink_after * (profile[-1] - through) - fit.room_after * (len(profile) - edges[3])
    return Lattice(
        columns,
        labels,
        is_fixed,
        np.where(ahead == 0, entries, IMPOSSIBLE),
        steps,
        np.where(passed == len(kept), exits, IMPOSSIBLE),
        IMPOSSIBLE if kept else -fit.ink_after * float(profile[-1]) - fit.room_after * len(profile),
    )


def _gains(strengths: Array, widths: Array, ink: Array, fit: DecoderConstants) -> Array:
    """A wide letter counts for more, or every stem of it would be read as an iota."""
    sizes = widths / TYPICAL_WIDTH
    gains = (np.log(strengths + fit.floor) + fit.slope * strengths + fit.bonus) * np.sqrt(sizes)
    return gains + fit.width_bonus * np.log(sizes) - fit.inkless * np.maximum(4 - ink, 0)


def _spacing_cost(excess: Array, usual: Array, fit: DecoderConstants) -> Array:
    """Letters that crowd each other pay more and more; a wide gap may be a pause in the text."""
    spread = (
        np.where(excess < 0, np.float32(fit.crowding), np.float32(fit.slack))
        * (usual / TYPICAL_WIDTH) ** 0.2
    )
    cost, knee = 0.5 * (excess / spread) ** 2, 0.59
    beyond = np.where(excess < 0, 0.3 * (cost - knee), fit.pause * excess)
    return np.where(cost < knee, cost, knee + beyond)


def _without(profile: Array, explained: Sequence[Fixed]) -> Array:
    if not explained:
        return profile
    return np.cumsum(np.diff(profile, prepend=0) * clear_of(np.arange(len(profile)), explained))

"""Group corrections that may be by one hand, by their ink and the look of their letters."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.corrections.alteration import Alteration, Kind, Status
from uncial.corrections.traits import LETTER_SPREADS, SPREADS

# In usual spreads: groups whose centres are nearer than this are one.
APART = 3.9
MOST_GROUPS, MOST_COMPARED = 6, 400
# Below this chance, the hand is not sure.
SURE = 0.6
# Two hands may look alike. Before any is named, so many like writings are taken to be by one.
ALIKE = 4
# Rounds of estimating how much each hand wrote, and how far that is believed.
ROUNDS, SHARE_WEIGHT = 10, 0.6
# A hand that has no group: its share, and how many times as widely its writings vary.
STRAY, STRAY_SPREAD = 0.1, 1.8


class Member(NamedTuple):
    """The likely hand of one alteration.

    `group` is a hand's name if it `is_named`, a letter if not, and empty if it is not sure.
    `sureness` is the chance that the writing belongs to it, and not to another group or to none.
    """

    group: str = ""
    sureness: float = 0.0
    is_named: bool = False

    def __str__(self) -> str:
        return self.group if self.is_named or not self.group else f"group {self.group}"


def grouped(alterations: Sequence[Alteration]) -> list[Member]:
    """Return the likely hand of each of the `alterations`, in order.

    One that the scholar has named keeps its name, and others like it are given that name. Titles
    and numbers are seldom a corrector's, so they take names only from each other.
    """
    members = [Member(x.hand, float(bool(x.hand)), bool(x.hand)) for x in alterations]
    usable = [at for at, x in enumerate(alterations) if x.traits and x.status != Status.REJECTED]
    headings = [at for at in usable if alterations[at].kind in (Kind.TITLE, Kind.NUMBER)]
    for pool in headings, sorted({*usable} - {*headings}):
        for at, member in zip(pool, _told([alterations[at] for at in pool]), strict=True):
            if not alterations[at].hand and (member.is_named or pool is not headings):
                members[at] = member
    return members


def _told(writings: Sequence[Alteration]) -> list[Member]:
    """By a mixture of Gaussians: one for each named hand, one for each other group, and a wide one
    for strays. Only their shares are fitted, by expectation maximisation."""
    if not writings:
        return []
    points, hands = np.array([x.traits for x in writings]), np.array([x.hand for x in writings])
    letters = np.array([[max(1, sum(map(str.isalpha, x.text)))] for x in writings])
    variances, is_open = SPREADS**2 + LETTER_SPREADS**2 / letters, hands == ""
    names = sorted(set(hands.tolist()) - {""})
    known = [_mean(points[hands == x], variances[hands == x]) for x in names]
    relative = (variances / SPREADS**2).mean(axis=1)
    found = [
        (centre * SPREADS, np.zeros_like(centre))
        for centre in _centres(points[is_open] / SPREADS, relative[is_open])
        if all(
            np.linalg.norm((centre * SPREADS - x) / np.sqrt(SPREADS**2 + y)) > APART
            for x, y in known
        )
    ]
    stray = np.median(points, axis=0), (STRAY_SPREAD**2 - 1) * variances
    likelihoods = np.column_stack(
        [_density(points - centre, variances + doubt) for centre, doubt in (*known, *found, stray)]
    )
    named = np.array([*(np.sum(hands == x) for x in names), *(1 for _ in found)], float)
    counts = named
    for _ in range(ROUNDS):
        shares = counts**SHARE_WEIGHT
        odds = likelihoods * np.append(shares, STRAY * shares.sum())
        chances = (odds / odds.sum(axis=1, keepdims=True))[:, :-1]
        counts = named + chances[is_open].sum(axis=0)
    chances[:, : len(names)] *= 1 - 1 / (ALIKE + 1 + named[: len(names)])
    titles = [*names, *"ABCDEFGHIJ"]
    return [
        Member(titles[best], round(float(own[best]), 2), best < len(names))
        if own[best] >= SURE
        else Member()
        for own, best in zip(chances, chances.argmax(axis=1).tolist(), strict=True)
    ]


def _mean(points: Array, variances: Array) -> tuple[Array, Array]:
    """With its own variance."""
    return np.average(points, 0, 1 / variances), 1 / (1 / variances).sum(axis=0)


def _density(offsets: Array, variances: Array) -> Array:
    return np.exp(-0.5 * (offsets**2 / variances + np.log(variances)).sum(axis=1)) + 1e-200


def _centres(points: Array, variances: Array) -> list[Array]:
    """By joining the nearest two groups until all are APART; the largest first. A lone letter
    makes no group while there are others."""
    kept = np.argsort(variances, kind="stable")[:MOST_COMPARED]
    centres, weights = points[kept], 1 / variances[kept]
    while len(centres) > 1:
        distances = np.linalg.norm(centres[:, None] - centres, axis=2)
        # The centre of a small group is itself unsure.
        distances /= np.sqrt(1 + 0.3 * (1 / weights[:, None] + 1 / weights))
        np.fill_diagonal(distances, np.inf)
        one, other = np.unravel_index(distances.argmin(), distances.shape)
        if distances[one, other] > APART:
            break
        centres[one] = np.average(centres[[one, other]], 0, weights[[one, other]])
        weights[one] += weights[other]
        centres, weights = np.delete(centres, other, 0), np.delete(weights, other)
    order = np.argsort(-weights, kind="stable")[:MOST_GROUPS]
    return [centres[at] for rank, at in enumerate(order) if not rank or weights[at] > 0.7]

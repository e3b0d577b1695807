"""Corrections in groups that may each be one hand, by their ink and the look of their letters."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.corrections.alteration import Alteration, Status
from uncial.corrections.traits import SPREADS

# In usual spreads: groups whose centres are nearer than this are one.
APART = 3.6
MOST_GROUPS, MOST_COMPARED = 6, 400
# The measures of one letter vary so much more than those of a long note.
LONE_LETTER = 1.5


class Member(NamedTuple):
    """`group` is a hand's name if that is `is_named`, and else a letter. `sureness` is the chance
    that the writing belongs to it, and not to another group or to none."""

    group: str = ""
    sureness: float = 0.0
    is_named: bool = False

    def __str__(self) -> str:
        return self.group if self.is_named or not self.group else f"group {self.group}"


def grouped(alterations: Sequence[Alteration]) -> list[Member]:
    """For each. What the scholar has named keeps its name, and draws its like after it."""
    members = [Member(x.hand, float(bool(x.hand)), bool(x.hand)) for x in alterations]
    usable = [at for at, x in enumerate(alterations) if x.traits and x.status != Status.REJECTED]
    if not usable:
        return members
    points = np.array([alterations[at].traits for at in usable]) / SPREADS
    letters = np.array([max(1, sum(map(str.isalpha, alterations[at].text))) for at in usable])
    variances, hands = 1 + LONE_LETTER / letters, np.array([alterations[at].hand for at in usable])
    names = sorted(set(hands.tolist()) - {""})
    known = [np.average(points[hands == x], 0, 1 / variances[hands == x]) for x in names]
    found = _centres(points[hands == ""], variances[hands == ""])
    found = [x for x in found if all(np.linalg.norm(x - centre) > APART for centre in known)]
    distances = ((points[:, None] - np.array(known + found)) ** 2).sum(axis=2) / variances[:, None]
    # Any of them may be by a hand that has no group.
    odds = np.exp(-0.5 * distances)
    shares = odds / (odds.sum(axis=1, keepdims=True) + np.exp(-0.5 * (APART**2 + 1)))
    titles = [*names, *"ABCDEFGHIJ"]
    for at, own in zip(usable, shares, strict=True):
        if not alterations[at].hand:
            best = int(own.argmax())
            members[at] = Member(titles[best], round(float(own[best]), 2), best < len(names))
    return members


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
        if distances[one, other] > APART / np.sqrt(2):
            break
        centres[one] = np.average(centres[[one, other]], 0, weights[[one, other]])
        weights[one] += weights[other]
        centres, weights = np.delete(centres, other, 0), np.delete(weights, other)
    order = np.argsort(-weights, kind="stable")[:MOST_GROUPS]
    return [centres[at] for rank, at in enumerate(order) if not rank or weights[at] > 0.7]

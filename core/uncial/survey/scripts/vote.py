"""The majority vote of word-sized pieces."""

from dataclasses import dataclass, field

import numpy as np

from uncial.arrays import Array


@dataclass(frozen=True)
class Verdict:
    """`script` is empty where there is no ink. `votes` has the number of pieces for each script
    that got any, the winner first."""

    script: str = ""
    confidence: float = 0.0
    votes: dict[str, int] = field(default_factory=dict)


def vote(scripts: tuple[str, ...], chances: Array) -> Verdict:
    """`chances` is (pieces, scripts). Each piece has one vote; the chances only break ties.

    The confidence is the winner's share, with one more vote spread over all the scripts, so that
    a single word is never as sure as a page."""
    if not len(chances):
        return Verdict()
    counts = np.bincount(chances.argmax(axis=1), minlength=len(scripts))
    ranked = np.lexsort((-chances.sum(axis=0), -counts))
    confidence = (counts[ranked[0]] + 1 / len(scripts)) / (len(chances) + 1)
    votes = {scripts[at]: int(counts[at]) for at in ranked if counts[at]}
    return Verdict(scripts[ranked[0]], float(confidence), votes)

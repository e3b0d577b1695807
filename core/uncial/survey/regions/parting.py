"""Parting print from the handwriting that continues its line, as on a form."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from uncial.arrays import Array
from uncial.layout.columns import runs
from uncial.survey.regions.judging import features_of
from uncial.survey.regions.model import HANDWRITING, PRINT, RegionModel
from uncial.survey.regions.pieces import Piece
from uncial.survey.regions.scan import Scan

# In log odds: a piece less sure than the first is parted, if both parts are surer than the second.
DOUBTFUL, CLEAR = 2.5, 1.5
# In sizes.
SHORTEST_PART, NARROWEST_SPACE = 12.0, 1.0
SPACES_TRIED, MOST_PIECES_TRIED = 3, 12


def parted(
    scan: Scan, pieces: Sequence[Piece], model: RegionModel, method: str
) -> tuple[list[Piece], Array]:
    """The pieces, with those of two kinds cut in two, and their features."""
    pieces, features = list(pieces), features_of(scan.grey, pieces, model)
    scores = model.scores(features, method)
    doubts = np.where(scores.argmax(axis=1) <= PRINT, np.abs(_by_hand(scores)), np.inf)
    tried = [
        at
        for at in np.argsort(doubts, kind="stable").tolist()
        if doubts[at] < DOUBTFUL and len(pieces[at].middle) > 2 * SHORTEST_PART * pieces[at].size
    ]
    for at in tried[:MOST_PIECES_TRIED]:
        parts = _parts(scan.ink, pieces[at])
        theirs = features_of(scan.grey, parts, model)
        first, second = _by_hand(model.scores(theirs, method)).reshape(-1, 2).T
        is_clear = (first * second < 0) & (np.minimum(np.abs(first), np.abs(second)) > CLEAR)
        # A word on the wrong side of the cut weakens that side, so the widest gulf is the place.
        discord = np.abs(first - second) * is_clear
        if is_clear.any():
            best = 2 * int(discord.argmax())
            pieces[at], features[at] = parts[best], theirs[best]
            pieces, features = [*pieces, parts[best + 1]], np.vstack([features, theirs[best + 1]])
    return pieces, features


def _by_hand(scores: Array) -> Array:
    return scores[:, HANDWRITING] - scores[:, PRINT]


def _parts(ink: Array, piece: Piece) -> list[Piece]:
    """What lies before and after each of the widest spaces, in pairs."""
    rows = piece.middle + piece.size * np.linspace(-1, 0.5, 7)[:, None]
    body = ink[np.clip(rows.astype(int), 0, len(ink) - 1), np.arange(piece.left, piece.right)]
    spaces = [
        (start, stop)
        for start, stop in runs(body.max(axis=0) < 0.5)
        if min(start, len(piece.middle) - stop) >= SHORTEST_PART * piece.size
        and stop - start >= NARROWEST_SPACE * piece.size
    ]
    parts = []
    for start, stop in sorted(spaces, key=lambda space: space[0] - space[1])[:SPACES_TRIED]:
        parts.append(replace(piece, middle=piece.middle[:start]))
        parts.append(replace(piece, left=piece.left + stop, middle=piece.middle[stop:]))
    return parts

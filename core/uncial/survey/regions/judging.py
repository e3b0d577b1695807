"""The kind of each piece of line, decided together with the pieces that are like it."""

from collections.abc import Sequence

import numpy as np

from uncial.arrays import Array
from uncial.networks.losses import softmax
from uncial.survey.regions.model import HANDWRITING, PRINT, RegionModel
from uncial.survey.regions.pieces import Piece, strip_of

# In sizes: a piece this long has a full vote.
FULL_LENGTH = 60
# Mean squared difference of features, and ratio of sizes, at which a neighbour's say falls to 1/e.
UNLIKE, UNLIKE_SIZE = 0.5, 1.6
# All of a piece's neighbours together have at most so many votes.
MOST_SAY = 2.0


def features_of(grey: Array, pieces: Sequence[Piece], model: RegionModel) -> Array:
    return model.features([strip_of(grey, piece) for piece in pieces])


def votes_of(pieces: Sequence[Piece]) -> Array:
    return np.array([min(1, len(piece.middle) / piece.size / FULL_LENGTH) for piece in pieces])


def judge(pieces: Sequence[Piece], features: Array, model: RegionModel, method: str) -> Array:
    """(pieces, kinds) of probabilities."""
    scores = model.scores(features, method)
    chances = softmax(scores)
    if len(pieces) < 2:
        return chances
    # One word says little, but a page has few hands and types, and the other lines show them.
    writing = chances[:, HANDWRITING] + chances[:, PRINT]
    votes = votes_of(pieces)
    say = _likeness(features[:, model.seen_by(method)], pieces) * votes * writing
    np.fill_diagonal(say, 0)
    say /= np.maximum(1, say.sum(axis=1, keepdims=True) / MOST_SAY)
    np.fill_diagonal(say, votes)
    by_hand = say @ (scores[:, HANDWRITING] - scores[:, PRINT]) / say.sum(axis=1)
    chances[:, HANDWRITING] = writing / (1 + np.exp(-by_hand))
    chances[:, PRINT] = writing / (1 + np.exp(by_hand))
    return chances


def _likeness(features: Array, pieces: Sequence[Piece]) -> Array:
    sizes = np.log([piece.size for piece in pieces]) / np.log(UNLIKE_SIZE)
    points = np.column_stack([features / np.sqrt(UNLIKE * features.shape[1]), sizes])
    squares = np.square(points).sum(axis=1)
    return np.exp(2 * points @ points.T - squares - squares[:, None])

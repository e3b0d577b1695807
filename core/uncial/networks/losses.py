"""Losses, each with its gradient. They are sums, so `weights` also carry any averaging."""

import numpy as np

from uncial.arrays import Array


def sigmoid(log_odds: Array) -> Array:
    """Turn `log_odds` into chances, without overflow."""
    return 0.5 + 0.5 * np.tanh(log_odds / 2)


def softmax(scores: Array) -> Array:
    """Turn `scores` into chances that sum to 1 along the last axis."""
    odds = np.exp(scores - scores.max(axis=-1, keepdims=True))
    return odds / odds.sum(axis=-1, keepdims=True)


def cross_entropy(scores: Array, wanted: Array) -> tuple[float, Array]:
    """Return the softmax cross-entropy of `scores`, and its gradient, which has their shape.

    Classes lie along the last axis. `wanted` are their chances, times the example's weight.
    """
    shifted = scores - scores.max(axis=-1, keepdims=True)
    # Chances that are too small for single precision would slow every product that follows.
    odds = np.exp(np.maximum(shifted, -25))
    totals = odds.sum(axis=-1, keepdims=True)
    value = float((wanted * (np.log(totals) - shifted)).sum())
    return value, odds * (wanted.sum(axis=-1, keepdims=True) / totals) - wanted


def binary_cross_entropy(
    log_odds: Array, wanted: Array, weights: Array | float
) -> tuple[float, Array]:
    """Return the loss of `log_odds` against the `wanted` chances, times `weights`, and its
    gradient."""
    softplus = np.maximum(log_odds, 0) + np.log1p(np.exp(-np.abs(log_odds)))
    value = float((weights * (softplus - wanted * log_odds)).sum())
    return value, weights * (sigmoid(log_odds) - wanted)


def huber(
    values: Array, wanted: Array, weights: Array | float, knee: float = 0.1
) -> tuple[float, Array]:
    """Return the absolute error of `values` against `wanted`, times `weights`, and its gradient.

    The error is rounded off within `knee` of zero.
    """
    errors = values - wanted
    slopes = np.clip(errors / knee, -1, 1)
    return float((weights * slopes * (errors - knee / 2 * slopes)).sum()), weights * slopes

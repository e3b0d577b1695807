"""The kinds of feature that a model can take from a strip."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from uncial.arrays import Array
from uncial.features.network import STRIDE, WEIGHTS, along_strips
from uncial.features.windows import STEP, direction_cells, pixel_cells, windows
from uncial.networks.network import Network, load_network

LEARNED, GRADIENTS, BOTH = "learned", "gradients", "learned and gradients"
_CELLS = {GRADIENTS: direction_cells, "pixels": pixel_cells}
FEATURES = *_CELLS, LEARNED, BOTH
# The lengths of the network's early and last results.
_EARLY, _LAST = 0.45, 0.6
# What each kind is multiplied by when they stand side by side.
_SHARES = 0.7, 0.85


@dataclass(frozen=True)
class StripFeatures:
    """`name` is one of FEATURES, and the learned ones have their `network`."""

    name: str = GRADIENTS
    network: Network | None = None

    @classmethod
    def named(cls, name: str) -> "StripFeatures":
        """Make the features of this `name`, with the shipped network if they need one."""
        return cls(name, load_network(WEIGHTS) if name in (LEARNED, BOTH) else None)

    @property
    def spacing(self) -> int:
        """There are features at every so many stops."""
        return STRIDE // STEP if self.network else 1

    def __call__(self, inks: Sequence[Array], stops: Sequence[Array]) -> list[Array]:
        """Describe each of the strips' `inks` at its `stops`, as (stops, features).

        A stop that has no features takes those of the nearest one before it.
        """
        return self.with_last_layer(inks, stops)[0]

    def with_last_layer(
        self, inks: Sequence[Array], stops: Sequence[Array]
    ) -> tuple[list[Array], list[Array]]:
        """Return the features of these `inks` at these `stops`, and the network's last layer all
        along each strip. That is empty if there is no network."""
        if self.network is None:
            cells = (_CELLS[self.name](ink) for ink in inks)
            return list(map(windows, cells, stops)), [np.zeros(0)] * len(inks)
        results = along_strips(self.network, inks)
        lasts = [rows[:, rows.shape[1] // 2 :] for rows in results]
        learned = [
            _of_set_lengths(rows[np.minimum(at // self.spacing, len(rows) - 1)])
            for rows, at in zip(results, stops, strict=True)
        ]
        if self.name == LEARNED:
            return learned, lasts
        gradients = StripFeatures()(inks, [at - at % self.spacing for at in stops])
        pairs = zip(learned, gradients, strict=True)
        return [np.hstack([_SHARES[0] * x, _SHARES[1] * y]) for x, y in pairs], lasts


def _of_set_lengths(rows: Array) -> Array:
    parts = rows.reshape(len(rows), 2, rows.shape[1] // 2)
    lengths = np.sqrt(np.einsum("ijk,ijk->ij", parts, parts) + np.float32(1))
    parts *= (np.array([_EARLY, _LAST], np.float32) / lengths)[..., None]
    return rows

"""What a run of letters says of itself: where words and clauses start, and which letters are a
contraction. A convolutional network learned it from corpora with planted misreadings;
packaging/build_words.py makes its weights."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

import uncial_resources
from uncial.arrays import Array
from uncial.document.alphabet import Alphabet
from uncial.files import safe_stem
from uncial.networks.network import Network, load_network

# The input's channels: these three, and then the letters that its provenance lists.
UNKNOWN, STARTS_LINE, IS_OVERLINED, FIRST_LETTER = range(4)
# So many unknown letters stand at either end, as the text goes on beyond the page.
BEYOND = 3


class TextOdds(NamedTuple):
    """Log odds for each letter: that a `word` starts there, that a `clause` does, and that it is in
    a `contraction`."""

    word: Array
    clause: Array
    contraction: Array


def word_network(alphabet: Alphabet) -> Network | None:
    return _shipped_for(alphabet.name)


@cache
def _shipped_for(name: str) -> Network | None:
    path = uncial_resources.MODELS / f"{safe_stem(name)}.words.npz"
    return load_network(path) if path.is_file() else None


def planes_of(codes: Array, starts_line: Array, is_overlined: Array, letters: int) -> Array:
    """The input, (..., length, channels). `codes` are each letter's channel."""
    planes = np.eye(FIRST_LETTER + letters, dtype=np.float32)[codes]
    planes[..., STARTS_LINE], planes[..., IS_OVERLINED] = starts_line, is_overlined
    return planes


def text_odds(
    network: Network, letters: Sequence[str], starts_line: Array, is_overlined: Array
) -> TextOdds:
    """`letters` are labels in full; the others have a truth value for each."""
    known = {label: at for at, label in enumerate(network.provenance["letters"], FIRST_LETTER)}
    codes = np.array([known.get(label, UNKNOWN) for label in letters], int)
    codes, starts_line, is_overlined = (
        np.pad(x, BEYOND) for x in (codes, starts_line, is_overlined)
    )
    odds = network(planes_of(codes, starts_line, is_overlined, len(known))[None, None])[0, 0]
    return TextOdds(*odds[BEYOND:-BEYOND].T.astype(float))

"""A passage as one run of letters, and the network that tells from them where words and clauses
start, and which letters are a contraction. It learned from corpora with planted misreadings;
packaging/build_words.py makes its weights."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

import uncial_resources
from uncial.arrays import Array
from uncial.document.alphabet import Alphabet
from uncial.document.page import WORD_MARKS, Glyph, Line, Mark
from uncial.document.text import in_full
from uncial.document.typed import is_hyphenated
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
    """Load the shipped word network of an `alphabet`, if it has one."""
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
    """Run a word `network` on `letters`, which are labels in full.

    `starts_line` and `is_overlined` have a truth value for each letter.
    """
    known = {label: at for at, label in enumerate(network.provenance["letters"], FIRST_LETTER)}
    codes = np.array([known.get(label, UNKNOWN) for label in letters], int)
    codes, starts_line, is_overlined = (
        np.pad(x, BEYOND) for x in (codes, starts_line, is_overlined)
    )
    odds = network(planes_of(codes, starts_line, is_overlined, len(known))[None, None])[0, 0]
    return TextOdds(*odds[BEYOND:-BEYOND].T.astype(float))


class RunningText(NamedTuple):
    """The letters of a passage as one run, without its punctuation.

    `letters` are labels in full. For each, `said` is whether a word must start there, must not,
    or may. For each of the `glyphs`, `places` has its first letter, and `signs_before` the
    punctuation between it and the last.
    """

    letters: list[str]
    said: list[bool | None]
    starts_line: Array
    is_overlined: Array
    glyphs: list[Glyph]
    places: Array
    signs_before: list[str]

    @classmethod
    def of(cls, lines: Sequence[Line], alphabet: Alphabet) -> "RunningText":
        letters, said = list[str](), list[bool | None]()
        glyphs, places, signs, firsts = list[Glyph](), list[int](), list[str](), list[int]()
        runs_on, sign = False, ""
        for line in lines:
            is_first = True
            for glyph in line.letters:
                if not (spelled := in_full([glyph], alphabet)):
                    sign = glyph.label
                    continue
                if glyph.marks & WORD_MARKS:
                    rule: bool | None = Mark.WORD_START in glyph.marks
                else:
                    rule = False if (runs_on if is_first else line.is_divided) else None
                if is_first:
                    firsts.append(len(letters))
                glyphs.append(glyph)
                places.append(len(letters))
                signs.append(sign)
                letters += spelled
                said += [rule] + [False] * (len(spelled) - 1)
                is_first, sign = False, ""
            runs_on = is_hyphenated(line.letters)
        starts_line, is_overlined = np.zeros((2, len(letters)), bool)
        starts_line[firsts] = True
        is_overlined[places] = [Mark.OVERLINE in glyph.marks for glyph in glyphs]
        return cls(letters, said, starts_line, is_overlined, glyphs, np.array(places, int), signs)

    def odds(self, network: Network) -> TextOdds:
        return text_odds(network, self.letters, self.starts_line, self.is_overlined)

    def with_letter_after(self, is_followed: Array, letter: str) -> "RunningText":
        """With one more letter after each of the glyphs for which `is_followed` is true."""
        ends = np.append(self.places[1:], len(self.letters))[: len(self.places)][is_followed]
        return self._replace(
            letters=np.insert(np.array(self.letters, object), ends, letter).tolist(),
            said=np.insert(np.array(self.said, object), ends, False).tolist(),
            starts_line=np.insert(self.starts_line, ends, False),
            is_overlined=np.insert(self.is_overlined, ends, False),
            places=self.places + np.cumsum(is_followed) - is_followed,
        )

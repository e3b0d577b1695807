"""A passage whose marks are being read, and how the ink and the words are weighed."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.document.page import Line
from uncial.reading.line_image import LineImage
from uncial.reading.marks import ink
from uncial.reading.model import Model
from uncial.reading.running_text import RunningText

CERTAIN = 8.0


class Odds(NamedTuple):
    """Log odds are `bias` + `ink` × the ink's + `text` × the text's, which count up to `most`."""

    bias: float
    ink: float
    text: float = 0.0
    most: float = 3.0

    def __call__(self, seen: Array, said: Array | float = 0.0) -> Array:
        return self.bias + self.ink * seen + self.text * np.clip(said, -6, self.most)


class OpenInk(NamedTuple):
    """A line whose marks are to be read, with the log odds from context that a final stroke stands
    for one more letter."""

    image: LineImage
    final_odds: float


class MarkedPassage:
    """The letters of a passage's lines, with an entry for each in every array."""

    def __init__(self, lines: Sequence[Line], inks: Mapping[int, OpenInk], model: Model) -> None:
        self.text = RunningText.of(lines, model.alphabet)
        self.glyphs, self.odds = self.text.glyphs, dict[int, Array]()
        count, places = len(self.glyphs), {g.id: at for at, g in enumerate(self.glyphs)}
        self.columns, self.is_open = np.zeros(count), np.zeros(count, bool)
        self.is_first, self.is_last = np.zeros((2, count), bool)
        self.seen = np.full((len(ink.OUTPUTS), count), -CERTAIN)
        self.of_line = {x.id: [places[g.id] for g in x.glyphs if g.id in places] for x in lines}
        for line_id, own in self.of_line.items():
            self.is_first[own[:1]] = self.is_last[own[-1:]] = True
            if own and line_id in inks:
                image, glyphs = inks[line_id].image, [self.glyphs[at] for at in own]
                self.odds[line_id] = odds = image.mark_odds(model)
                self.columns[own] = columns = image.strip.columns_of([g.anchor for g in glyphs])
                self.is_open[own] = [not (g.is_fixed or g.is_unread) for g in glyphs]
                self.seen[: ink.POINT, own] = [
                    ink.odds_at(odds, x, columns) for x in range(ink.POINT)
                ]

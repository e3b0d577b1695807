"""A passage whose marks are being read, and how the ink and the words are weighed."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.document.page import Line
from uncial.reading.line_image import LineImage
from uncial.reading.marks import ink
from uncial.reading.model import Model
from uncial.reading.word_network import RunningText

CERTAIN = 8.0
# The log odds of a mark, by the letter network and the words, below which the small network hardly
# ever makes it even doubtful.
WORTH_A_LOOK = -6.0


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
    """The letters of a passage's lines, with an entry for each in every array but `odds`. That has
    the stops of all the open lines, end to end: a letter's line begins at `first_stops`.

    Most letters have no mark, as the letter network and the words can tell. So the `odds` start as
    that network's alone, and the small one is blended in only where it is asked to `look`."""

    def __init__(self, lines: Sequence[Line], inks: Mapping[int, OpenInk], model: Model) -> None:
        self.text = RunningText.of(lines, model.alphabet)
        self.glyphs = glyphs = self.text.glyphs
        count, places = len(glyphs), {g.id: at for at, g in enumerate(glyphs)}
        self.of_line = {x.id: [places[g.id] for g in x.glyphs if g.id in places] for x in lines}
        widths = {label: model.width_of(label) for label in {g.label for g in glyphs}}
        self.widths = np.array([widths[glyph.label] for glyph in glyphs])
        self.is_illegible = np.array([glyph.is_illegible for glyph in glyphs], bool)
        self.is_first, self.is_last = np.zeros((2, count), bool)
        self.columns, self.first_stops, self.stop_counts = np.zeros((3, count), int)
        self._strips: list[tuple[Array, slice]] = []
        odds, is_settled, start = [np.zeros((0, len(ink.OUTPUTS)), np.float32)], [], 0
        for line_id, own in self.of_line.items():
            if not own:
                continue
            self.is_first[own[0]] = self.is_last[own[-1]] = True
            if line_id in inks:
                image, span = inks[line_id].image, slice(own[0], own[-1] + 1)
                first = image.first_mark_odds(model)
                odds.append(image.mark_odds(model) if first is None else first)
                is_settled.append(first is None)
                self.columns[span] = image.strip.columns_of([g.anchor for g in glyphs[span]])
                self.first_stops[span], self.stop_counts[span] = start, len(odds[-1])
                self._strips.append((image.strip.ink, slice(start, start := start + len(odds[-1]))))
        self.odds = np.concatenate(odds)
        self._is_settled = np.repeat(np.array(is_settled, bool), [len(x) for x in odds[1:]])
        self.has_ink = self.stop_counts > 0
        self.is_open = self.has_ink & ~self.is_illegible
        self.is_open &= np.array([not glyph.is_fixed for glyph in glyphs], bool)
        self._near = [self._stops_near(kind) for kind in range(ink.POINT)]

    def _stops_near(self, kind: int) -> Array:
        own = self.has_ink
        stops = ink.stops_near(self.columns[own], kind, self.stop_counts[own, None])
        return self.first_stops[own, None] + stops

    def seen(self, kind: int) -> Array:
        """For each letter, the log odds from the ink that it has this kind of mark."""
        seen = np.full(len(self.glyphs), -CERTAIN)
        seen[self.has_ink] = self.odds[self._near[kind], kind].max(axis=1)
        return seen

    def stops_for(self, kind: int, odds: Array) -> Array:
        """Choose where to `look` for this `kind` of mark, by its log `odds` at each letter."""
        return self._near[kind][(odds > WORTH_A_LOOK)[self.has_ink]].ravel()

    def look(self, *stops: Array) -> None:
        """Run the small network at these `stops`, and blend its result into the `odds`."""
        is_new = np.zeros(len(self.odds), bool)
        is_new[np.concatenate(stops)] = True
        is_new &= ~self._is_settled
        if strips := [(strip, is_new[span]) for strip, span in self._strips if is_new[span].any()]:
            small = ink.scan_places(*zip(*strips, strict=True))
            self.odds[is_new] = ink.blended(small, self.odds[is_new])
            self._is_settled |= is_new

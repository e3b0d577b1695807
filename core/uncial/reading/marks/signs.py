"""Points and fillers, which are glyphs of their own."""

from collections.abc import Mapping, Sequence

import numpy as np

from uncial.arrays import Array
from uncial.document.alphabet import FILLER, POINT
from uncial.document.page import NO_BOX, Box, Glyph, Line
from uncial.features.network import STRIDE
from uncial.layout.strips import BODY, MIDDLE
from uncial.networks.losses import sigmoid
from uncial.reading.boxes import box_round
from uncial.reading.lattice import clear_of
from uncial.reading.line_image import LineImage
from uncial.reading.marks import ink
from uncial.reading.marks.passage import MarkedPassage, Odds, OpenInk
from uncial.reading.model import Model

POINTS = Odds(-2.0, 1.0, 1.0)
FILLERS = Odds(-4.5, 1.0)
# A sign that is less likely than this is not shown.
LEAST_SIGN = 0.5
# Log odds: the least from the ink that the words could make a sign of; and with the words, the
# least that the small network could. The letter network errs on the side of seeing them.
FAINTEST, WORTH_A_LOOK = -4.0, -3.0


class SignPlaces:
    """The `stops` of a passage at which there is room for a sign, and the letter `before` each.
    A point may follow any letter, and a filler a line's last."""

    def __init__(self, passage: MarkedPassage, opening: Array) -> None:
        self._passage, letters = passage, np.flatnonzero(passage.has_ink)
        centres = (passage.first_stops * STRIDE + passage.columns)[letters]
        stops = np.flatnonzero(passage.odds[:, ink.POINT :].max(axis=1) > FAINTEST)
        slots = np.searchsorted(centres, stops * STRIDE) - 1
        before, after = letters[slots], np.append(centres, 0)[slots + 1] - stops * STRIDE
        apart = np.minimum(
            stops * STRIDE - centres[slots], np.where(passage.is_last[before], np.inf, after)
        )
        is_free = (apart > 7) & (apart < 45) & ~passage.is_illegible[before]
        is_free &= stops < (passage.first_stops + passage.stop_counts)[before]
        self.stops, self.before = stops[is_free], before[is_free]
        self._following = np.append(opening, 0)[self.before + 1]

    def odds(self) -> Array:
        """(2, stops): the log odds of a point, and of a filler."""
        seen, is_last = self._passage.odds[self.stops], self._passage.is_last[self.before]
        fillers = np.where(is_last, FILLERS(seen[:, ink.FILLER]), -np.inf)
        return np.array([POINTS(seen[:, ink.POINT], self._following), fillers])

    def worth_a_look(self) -> Array:
        return self.stops[self.odds().max(axis=0) > WORTH_A_LOOK]

    def signs(
        self, lines: Sequence[Line], inks: Mapping[int, OpenInk], model: Model
    ) -> dict[int, list[Glyph]]:
        """Make a glyph for each likely sign after a letter, and return them by line id.

        `lines`, `inks` and `model` are as for `with_marks`.
        """
        passage, chances = self._passage, sigmoid(self.odds())
        is_likely = chances.max(axis=0) > LEAST_SIGN
        line_of = [line for line in lines for _ in passage.of_line[line.id]]
        found: dict[int, list[Glyph]] = {line_id: [] for line_id in inks}
        for at in dict.fromkeys(self.before[is_likely].tolist()):
            line, own = line_of[at], self.before == at
            image, columns = (
                inks[line.id].image,
                (self.stops[own] - passage.first_stops[at]) * STRIDE,
            )
            clear = chances[:, own] * clear_of(columns, image.fixed(line))
            kind, best = np.unravel_index(clear.argmax(), clear.shape)
            label, chance = (POINT, FILLER)[kind], float(clear[kind, best])
            if chance > LEAST_SIGN and label in model.alphabet:
                anchor = image.strip.anchors(columns[best : best + 1])[0]
                is_boxed = passage.glyphs[at].box != NO_BOX
                box = _box_of_sign(image, int(columns[best])) if is_boxed else NO_BOX
                found[line.id].append(Glyph(box, anchor, label, confidence=round(chance, 4)))
        return found


def _box_of_sign(image: LineImage, column: int) -> Box:
    """Round the darkest spot at the column."""
    rows = slice(BODY.start - 4, BODY.stop)
    darkness = image.strip.ink[rows, max(0, column - 2) : column + 3].sum(axis=1)
    row = rows.start + darkness.argmax() if darkness.any() else MIDDLE
    corners = np.array([[-5, 5, -5, 5], [-6, -6, 6, 6]]) + np.array([[column], [row]])
    return box_round(image.strip.to_page(*corners), image.page_size)

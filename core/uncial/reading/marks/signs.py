"""Points and fillers, which are glyphs of their own."""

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
from uncial.reading.marks.passage import MarkedPassage, Odds
from uncial.reading.model import Model

POINTS = Odds(-2.0, 1.0, 1.0)
FILLERS = Odds(-4.5, 1.0)
# A sign that is less likely than this is not shown.
LEAST_SIGN = 0.5


def signs_on(
    passage: MarkedPassage, line: Line, image: LineImage, opening: Array, model: Model
) -> list[Glyph]:
    """A point may follow any letter, and a filler the last."""
    own, signs = passage.of_line[line.id], []
    if not own:
        return []
    odds, columns = passage.odds[line.id], passage.columns[own]
    stops = np.arange(len(odds)) * STRIDE
    before = np.searchsorted(columns, stops) - 1
    apart = np.abs(stops[:, None] - columns).min(axis=1)
    is_free = (before >= 0) & (apart > 7) & (apart < 45)
    is_free &= ~np.array([passage.glyphs[at].is_illegible for at in own])[before]
    following = np.append(opening, 0)[np.array(own)[before] + 1]
    chances = sigmoid(
        np.array([POINTS(odds[:, ink.POINT], following), FILLERS(odds[:, ink.FILLER])])
    )
    chances[1] *= before == len(own) - 1
    chances *= is_free
    if chances.max() <= LEAST_SIGN:
        return []
    chances *= clear_of(stops, image.fixed(line))
    for slot in np.unique(before[(chances > LEAST_SIGN).any(axis=0)]).tolist():
        kind, stop = np.unravel_index((chances * (before == slot)).argmax(), chances.shape)
        if (label := (POINT, FILLER)[kind]) in model.alphabet:
            anchor = image.strip.anchors(stops[stop : stop + 1])[0]
            is_boxed = passage.glyphs[own[slot]].box != NO_BOX
            box = _box_of_sign(image, int(stops[stop])) if is_boxed else NO_BOX
            signs.append(Glyph(box, anchor, label, confidence=round(float(chances[kind, stop]), 4)))
    return signs


def _box_of_sign(image: LineImage, column: int) -> Box:
    """Round the darkest spot at the column."""
    rows = slice(BODY.start - 4, BODY.stop)
    darkness = image.strip.ink[rows, max(0, column - 2) : column + 3].sum(axis=1)
    row = rows.start + darkness.argmax() if darkness.any() else MIDDLE
    corners = np.array([[-5, 5, -5, 5], [-6, -6, 6, 6]]) + np.array([[column], [row]])
    return box_round(image.strip.to_page(*corners), image.page_size)

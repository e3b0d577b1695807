"""While a text is laid on a line, nameless letters stand in for its illegible places, so that the
letters round them are not drawn onto ink that is not theirs."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from uncial.document.alphabet import Alphabet
from uncial.document.page import Glyph, Origin, new_id
from uncial.layout.strips import BODY, INK_START
from uncial.learning.labelled_lines import nominal_widths
from uncial.reading.boxes import box_round
from uncial.reading.line_image import LineImage
from uncial.reading.model import TYPICAL_WIDTH, Model, grown


def spare_room(
    labels: Sequence[str], image: LineImage, alphabet: Alphabet, model: Model | None
) -> float:
    """How many more letters the line would hold than these."""
    model = grown(model)
    widths = map(model.width_of, labels) if model else nominal_widths(alphabet, labels).tolist()
    return float(image.strip.length - 2 * INK_START - sum(widths)) / TYPICAL_WIDTH


def shares_of(
    glyphs: Sequence[Glyph], image: LineImage, alphabet: Alphabet, model: Model | None
) -> list[int]:
    """How many letters' room each takes. The gaps share what the letters leave."""
    room = spare_room([g.label for g in glyphs if not g.extent], image, alphabet, model)
    total = sum(glyph.extent for glyph in glyphs)
    return [max(1, round(room * glyph.extent / total)) if glyph.extent else 1 for glyph in glyphs]


def spanning(gap: Glyph, stand_ins: Sequence[Glyph], image: LineImage) -> Glyph:
    """The gap over the places that its stand-ins were given."""
    strip, reach = image.strip, 0.42 * TYPICAL_WIDTH
    first, last = (strip.column_of(stand_ins[at].anchor) for at in (0, -1))
    rows = np.repeat([BODY.start - 3, BODY.stop + 3], 2)
    corners = strip.to_page(np.array([first - reach, last + reach] * 2), rows)
    (anchor,) = strip.anchors(np.array([(first + last) / 2]))
    gap = replace(gap, box=box_round(corners, image.page_size), anchor=anchor, id=new_id())
    return replace(gap, extent=0) if gap.is_unread else replace(gap, origin=Origin.ALIGNED)

"""Letters and strokes that were read as the scribe's, but are in another ink. Such a proposal
leaves the corrected text as it was read, and takes something from the first hand."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from uncial.corrections import signs
from uncial.corrections.alteration import Alteration, Kind, spot_at, spot_on
from uncial.corrections.first_hand import FirstHand, above_usual
from uncial.document.page import Glyph, Line, Mark
from uncial.document.text import Token, spelling
from uncial.layout.sheet import WORKING_PITCH
from uncial.networks.losses import sigmoid
from uncial.reading.model import Model

# Log odds: those above the usual at which a letter is rewritten as likely as not, and their weight.
EVEN_REWRITTEN, REWRITTEN = 12.0, 0.4
# A letter is squeezed in if it has less than this share of its usual room, and what that adds.
CROWDED, SQUEEZED = 0.62, 1.5
# The same for a final stroke; and the weight of what the text gains without it.
EVEN_STROKE, STROKE, NEEDLESS = 7.0, 0.5, 0.5
LEAST_CONFIDENCE = 0.12


def rewritings(hand: FirstHand, model: Model) -> Iterator[Alteration]:
    inks = REWRITTEN * (above_usual(hand.odds[:, signs.REWRITTEN]) - EVEN_REWRITTEN)
    for number, own in groupby(enumerate(hand.slots), lambda x: x[1].line):
        line, slots = hand.lines[number], list(own)
        letters = [slot.glyph for _, slot in slots if not slot.is_stroke]
        for at, slot in slots:
            glyph, place = slot.glyph, letters.index(slot.glyph)
            if glyph.has_work or not slot.label:
                continue
            kind, covered, odds = Kind.OVERWRITTEN, range(place, place + 1), inks[at]
            if slot.is_stroke:
                kind, odds = Kind.FINAL_STROKE, STROKE * (hand.odds[at, signs.FINAL] - EVEN_STROKE)
                odds += NEEDLESS * min(hand.gain_of(at, at + 1, ()) + 2, 2)
            elif odds > -4 and _room(letters, place, line, model) < CROWDED:
                covered, odds = range(place, place), odds + SQUEEZED
            if (chance := round(float(sigmoid(odds)), 2)) >= LEAST_CONFIDENCE:
                reading = spelling(Token(glyph.label, glyph.marks & {Mark.FINAL_NU}))
                yield Alteration(
                    glyph.box,
                    kind,
                    reading[-1] if slot.is_stroke else reading,
                    chance,
                    spot_at(line, letters, covered),
                    reading=reading,
                    sureness=round(chance * glyph.confidence, 2),
                    misread=() if covered else (spot_on(line, glyph),),
                )


def _room(letters: list[Glyph], at: int, line: Line, model: Model) -> float:
    """Between its neighbours, as a share of the usual. Scribes crowd a line's last letters."""
    if not 0 < at < len(letters) - 3:
        return 1.0
    widths = [model.width_of(glyph.label) for glyph in letters[at - 1 : at + 2]]
    apart = abs(letters[at + 1].anchor[0] - letters[at - 1].anchor[0]) * WORKING_PITCH / line.pitch
    return float(apart / np.dot(widths, [0.5, 1, 0.5]))

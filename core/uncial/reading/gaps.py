"""Deciding which letters are too unlikely to show, and making gaps of them and of unexplained
ink."""

from collections.abc import Sequence
from enum import Enum, auto

import numpy as np

from uncial.arrays import Array
from uncial.document.gaps import unread_gap
from uncial.document.page import Glyph, Mark
from uncial.layout.columns import runs
from uncial.layout.strips import BODY, INK_START
from uncial.reading.boxes import box_round
from uncial.reading.confidence import Risks
from uncial.reading.evidence import SCORE, Evidence
from uncial.reading.lattice import Fixed
from uncial.reading.line_image import LineImage

# Chances of being wrong: of a letter that is left unread, and the mean of a line that is.
HOPELESS_LETTER, HOPELESS_LINE = 0.9, 0.85
# Where a whole passage is as bad as this, a line that happens to look better is no more likely to
# be right. A note is a passage of its own, in a hand that the model has not learned.
HOPELESS_PASSAGE, HOPELESS_NOTE, LUCKY_LINE = 0.75, 0.4, 0.3
# With a mean score below this, a passage's letters were chosen by context and not by the ink.
NO_LIKENESS = 0.26
# On a hard page, a letter is left unread from this chance of being wrong, and has a dot from this.
HOPELESS_ON_A_HARD_PAGE, DOTTED = 0.95, 0.4
LIKELY_MISSING = 0.6
# In letters: so much ink is shown if no letter explains it.
LOOSE_INK = 0.9
# In strip pixels.
NARROWEST, BRIDGED, ABOVE_AND_BELOW = 12, 10, 3
WIDEST_LETTER, RAGGED = 52, 20


class Caution(Enum):
    """How readily the letters of a passage are left unread."""

    USUAL = auto()
    NOTE = auto()
    # The script is not the model's, however well some letters read.
    FOREIGN = auto()
    # It is the model's script, and hard to read: unsure letters get a dot.
    HARD = auto()
    # The scholar has asked for every letter, and unsure ones get a dot.
    NONE = auto()


def given_up(
    evidence: Sequence[Evidence], lines: Sequence[Risks], caution: Caution, hopeless_end: float
) -> list[Array]:
    """For each line of a passage, which of its letters are too unlikely to be shown."""
    if caution in (Caution.HARD, Caution.NONE):
        return [(x.wrong > HOPELESS_ON_A_HARD_PAGE) & (caution is Caution.HARD) for x in lines]
    overall = _mean(np.concatenate([line.wrong for line in lines]))
    score = _mean(np.concatenate([line.letters[:, SCORE] for line in evidence]))
    most = HOPELESS_NOTE if caution is Caution.NOTE else HOPELESS_PASSAGE
    worst = LUCKY_LINE if overall > most or score < NO_LIKENESS else HOPELESS_LINE
    worst = -1 if caution is Caution.FOREIGN else worst
    return [
        (x.wrong > HOPELESS_LETTER) | at_the_ends(x.wrong > hopeless_end) | (_mean(x.wrong) > worst)
        for x in lines
    ]


def with_underdots(glyphs: Sequence[Glyph]) -> tuple[Glyph, ...]:
    """Put a dot under those `glyphs` that the model has read and is far from sure of."""
    return tuple(
        x.marked(x.marks | {Mark.UNCERTAIN}, x.chances)
        if not x.is_fixed and x.label.isalpha() and 1 - x.confidence > DOTTED
        else x
        for x in glyphs
    )


def at_the_ends(flags: Array) -> Array:
    """Keep only those true `flags` that run on unbroken from the first or from the last."""
    return np.logical_and.accumulate(flags) | np.logical_and.accumulate(flags[::-1])[::-1]


def _mean(values: Array) -> float:
    return float(values.sum()) / max(len(values), 1)


def find_gaps(
    image: LineImage, evidence: Evidence, risks: Risks, is_shown: Array, taken: Sequence[Fixed]
) -> list[Glyph]:
    """Make the unread gaps of one line.

    They lie over the letters that are not shown, where letters are probably missing, and on ink
    that no letter explains.

    Args:
        image: The line's.
        evidence: Has the edges of its letters, and the ink between them.
        risks: Has the chance of a missing letter in each slot.
        is_shown: A truth value for each letter.
        taken: The fixed glyphs, which no gap may cover.
    """
    length = image.strip.length
    first, last = INK_START - 4, length - INK_START + 4
    lefts, rights = evidence.edges
    is_open = (risks.missing > LIKELY_MISSING) | (evidence.loose_ink > LOOSE_INK)
    is_open |= np.append(True, ~is_shown) & np.append(~is_shown, True)
    starts = np.append(np.append(first, rights)[is_open], lefts[~is_shown])
    stops = np.append(np.append(lefts, last)[is_open], rights[~is_shown])
    if not len(starts):
        return []
    x = np.arange(length)[:, None]
    is_unread = np.count_nonzero((x >= starts) & (x < stops), axis=1) > 0
    for start, stop in runs(is_unread, BRIDGED):
        is_unread[start:stop] = True
    is_unread &= ~(np.abs(x - (lefts + rights)[is_shown] / 2) < 4).any(axis=1)
    for glyph in taken:
        # What the scholar has said of a whole stretch holds for its ragged ends too.
        reach = glyph.width / 2 + (RAGGED if glyph.width > WIDEST_LETTER else 3)
        is_unread &= np.abs(x[:, 0] - glyph.column) > reach
    return [gap_along(image, *run) for run in runs(is_unread) if run[1] - run[0] >= NARROWEST]


def gap_along(image: LineImage, start: int, stop: int) -> Glyph:
    """Make an unread gap from the strip column `start` to `stop` of a line's `image`."""
    strip, along = image.strip, np.linspace(start, stop - 1, 5)
    rows = np.repeat([BODY.start - ABOVE_AND_BELOW, BODY.stop + ABOVE_AND_BELOW], len(along))
    box = box_round(strip.to_page(np.tile(along, 2), rows), image.page_size)
    anchor = strip.anchors(along[2:3])[0]
    return unread_gap(box, anchor)

"""Setting aside false lines that only reading can tell: dirt at the head or foot of a column, and
writing that shows through from the other side where the column is blank."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress, takewhile

import cv2
import numpy as np

from uncial.arrays import Array, quantile
from uncial.document.gaps import is_lost
from uncial.document.page import Line, Mark, Page, Region, RegionKind
from uncial.layout.strips import BODY
from uncial.reading.line_image import LineImage, score
from uncial.reading.model import FIRST_LABEL, TYPICAL_WIDTH, Model
from uncial.reading.reader import PageReader

# Mean confidences: of a column whose lines can be judged, and of dirt as a share of that.
LEGIBLE, DIRT = 0.6, 0.58
# The same share where no other column tells how many lines there are: a torn line reads badly too.
DIRT_ALONE = 0.25
MOST_AT_AN_END, FEWEST_LINES = 3, 6
# Lines may be show-through if a column has so many, with less than this mean confidence, and with
# less than this share of the ink of those that read well.
FEWEST_BEHIND, UNSURE, FAINT = 4, 0.7, 0.7
# They are, if they show so many times as many letters when mirrored; but for any that shows so many
# more as it stands.
CLEARLY_MIRRORED, OWN_LETTERS = 1.3, 1.5
# A title may stand between two places of the ruling.
ROWS = slice(BODY.start - 9, BODY.stop + 9)


def with_show_through_aside(page: Page, reader: PageReader, model: Model) -> Page:
    """Set aside the faint lines of a `page` that a `model` reads better when they are mirrored.

    They belong to another page, as a sliver does. Faded lines of the page's own read better as they
    stand, however badly, and stay. The `reader` has the ink.
    """

    def strength(line: Line) -> float:
        """Of its third darkest letter, so that a short line counts and a blot does not."""
        darkest = cv2.blur(reader.image(line).strip.ink[ROWS], (3, 3)).max(axis=0)
        letters = np.maximum.reduceat(darkest, np.arange(0, len(darkest), int(TYPICAL_WIDTH)))
        return float(np.sort(letters)[-3:][0])

    def sureness(lines: Sequence[Line]) -> tuple[list[Array], list[Array]]:
        """The scores along them as they stand, and mirrored."""
        images = [reader.image(line) for line in lines]
        mirrored = [LineImage.of_ink(image.strip.ink[:, ::-1]) for image in images]
        return score(images, model), score(mirrored, model)

    unsure = {line.id for line in page.main_lines if _mean_confidence(line) < UNSURE}
    sure = [line for line in page.main_lines if line.id not in unsure]
    if len(unsure) < FEWEST_BEHIND or len(sure) < FEWEST_LINES:
        return page
    faint = FAINT * quantile([*map(strength, sure[:: len(sure) // 20 + 1])], 0.5)
    behind: list[Line] = []
    for column in page.columns:
        suspects = [
            at for at, x in enumerate(column.lines) if x.id in unsure and strength(x) < faint
        ]
        if len(suspects) < FEWEST_BEHIND:
            continue
        # A blot can make a line dark, so those among and beside the faint ones are tried too.
        lines = [x for x in column.lines[suspects[0] : suspects[-1] + 2] if x.id in unsure]
        plain, mirrored = (np.array(list(map(_mass, x))) for x in sureness(lines))
        if mirrored.sum() > CLEARLY_MIRRORED * plain.sum():
            is_dark = np.array(list(map(strength, lines))) > faint
            is_own = (plain > mirrored + OWN_LETTERS) | (
                is_dark & (plain > CLEARLY_MIRRORED * mirrored)
            )
            behind += compress(lines, ~is_own)
    if not behind:
        return page
    columns = (replace(x, lines=tuple(y for y in x.lines if y not in behind)) for x in page.columns)
    aside = Region(RegionKind.FRAGMENT, tuple(replace(line, glyphs=()) for line in behind))
    return replace(page, regions=(*(x for x in columns if x.lines), *page.asides, aside))


def _mass(outputs: Array) -> float:
    """About how many letters are plainly seen along a line."""
    return float((outputs[:, FIRST_LABEL:].max(axis=1).clip(0, 1) ** 3).sum()) / 2


def _mean_confidence(line: Line) -> float:
    own = _confidences(line)
    return sum(own) / max(len(own), 1)


def _confidences(line: Line) -> list[float]:
    return [glyph.confidence for glyph in line.letters if not is_lost(glyph)]


def with_dirt_aside(page: Page) -> Page:
    """Move the illegible ends of a `page`'s legible columns into the margin, to be read again.

    A column that is no longer than another is left alone.
    """
    counts, columns, dirt = [len(column.lines) for column in page.columns], [], []
    for column in page.columns:
        lines = column.lines
        if sum(count >= len(lines) for count in counts) == 1 and len(lines) >= FEWEST_LINES:
            head, foot = (_dirty_lines(x, len(counts) > 1) for x in (lines, lines[::-1]))
            spare = len(lines) - sorted([0, *counts])[-2]
            head, foot = min(head, spare), min(foot, max(spare - head, 0))
            dirt += [*lines[:head], *lines[len(lines) - foot :]]
            lines = lines[head : len(lines) - foot]
        columns.append(replace(column, lines=lines))
    if not dirt:
        return page
    aside = Region(RegionKind.MARGIN, tuple(replace(line, glyphs=()) for line in dirt))
    return replace(page, regions=(*columns, *page.asides, aside))


def _is_torn_edge(line: Line) -> bool:
    """Loose fibres are read as a dotted letter or two."""
    letters = [glyph for glyph in line.letters if Mark.GAP not in glyph.marks]
    is_unsure = len(letters) <= 2 and all(Mark.UNCERTAIN in glyph.marks for glyph in letters)
    return is_unsure and any(map(is_lost, line.letters))


def _dirty_lines(lines: tuple[Line, ...], is_longest: bool) -> int:
    """How many there are at the start. In a column that outruns the others, less is needed: that no
    letter of the line is as sure as the column's are on average."""
    means = list(map(_mean_confidence, lines))
    usual = quantile(means, 0.5)

    def is_dirt(at: int) -> bool:
        if _is_torn_edge(lines[at]):
            return True
        surest = max(_confidences(lines[at]), default=0)
        if is_longest:
            return means[at] < DIRT * usual or surest < usual
        return means[at] < DIRT_ALONE * usual

    count = len(list(takewhile(is_dirt, range(len(lines)))))
    # The vacant places between a column and a stray line do not count against it.
    inked = sum(any(Mark.GAP not in x.marks for x in line.letters) for line in lines[:count])
    return count if usual > LEGIBLE and inked <= MOST_AT_AN_END else 0

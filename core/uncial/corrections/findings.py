"""Join the sightings of later ink into words and notes, each with its straightened ink and its
measures."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from uncial.arrays import Array
from uncial.cores import in_background, in_this_context, on_scoring_threads
from uncial.corrections.glosses import glosses_in
from uncial.corrections.margins import ON_LINE, Margins
from uncial.corrections.reading import best_strip, followed, mean_score, packed_strip
from uncial.corrections.separation import Separation
from uncial.corrections.sightings import (
    Sighting,
    Sort,
    box_round,
    level_line,
    overlap,
    sightings_in,
)
from uncial.corrections.signs import LineSigns, signs_on
from uncial.corrections.traits import traits_of
from uncial.document.geometry import bounds
from uncial.document.page import Box, Line, Page
from uncial.progress import tick
from uncial.reading.model import Model

# Weaker writing is not even read.
LEAST_STRENGTH = 0.25
# The mean score of letters from which a note in a margin is taken to be in the page's script.
GREEK = 0.47
# The most letters of a main line's reading that may turn out to be an addition.
MOST_ADDED = 8
# In its own pitches: the widest gap within a line, among the columns and outside them; and the
# furthest that the lines of one note stand apart, down and across.
GAP_INSIDE, GAP_OUTSIDE, LEADING, INDENT = 0.25, 1.6, 2.0, 2.5
# In its own pitches: a row so long is followed along its ink.
LONG_ROW = 5
# In pitches from a note's upper left corner: where its sign is sought. Its least pixels in the
# maps.
SIGN_ROOM, LEAST_SIGN = (-0.3, -0.6, 1.2, 0.3), 12


@dataclass(frozen=True)
class Finding:
    """Writing has a line and a PNG strip for each of its rows, from the top, and the `score` of
    their first reading. A note that `has_sign` belongs where the text has one too. A main line has
    the `signs` along it."""

    sort: Sort
    box: Box
    strength: float
    lines: tuple[Line, ...] = ()
    strips: tuple[bytes, ...] = field(default=(), repr=False)
    traits: tuple[float, ...] = ()
    score: float = 0.0
    has_sign: bool = False
    signs: LineSigns | None = field(default=None, repr=False, compare=False)


def findings_on(colour: Array, page: Page, model: Model) -> list[Finding]:
    """Find the writing and the signs of later hands on a photograph.

    Args:
        colour: The image as its file shows it: RGB, (height, width, 3).
        page: Its page, with the lines found.
        model: Reads the writing, to measure it.

    Returns:
        The findings, for `proposing.propose`. A page with no image or no lines has none.
    """
    if not page.main_lines or page.is_text_only:
        return []
    separation, margins = Separation.of(colour, page), Margins(page)
    signs_along = in_background(lambda: signs_on(separation, page))
    seen = [x for x in sightings_in(separation, page) if margins.is_on_leaf(x.box.centre)]
    written = [x for x in seen if x.sort == Sort.WRITING]
    rows = [_row(x) for x in _linked(written, lambda a, b: _is_level(a, b, margins))]
    rows = [row for row in rows if row.strength > LEAST_STRENGTH and not _is_main(row, margins)]
    notes = _linked(rows, lambda a, b: _is_stacked(a, b, margins))
    others = [[x] for x in seen if x.sort == Sort.OVER]
    parts = [*notes, *others]
    read = in_this_context(lambda at: _finding(parts[at], separation, margins, model))
    found = list(on_scoring_threads(read, len(parts)))
    found = [x for x in found if not any(_is_part(x, other) for other in found)]
    on_lines = (
        Finding(Sort.SIGNS, bounds(line.path), 1.0, signs=signs)
        for line, signs in zip(page.main_lines, signs_along(), strict=True)
    )
    return [*_with_glosses(found, separation, margins), *on_lines]


def _is_part(finding: Finding, note: Finding) -> bool:
    """A row that was carried on takes in what was found of its end."""
    area = finding.box.width * finding.box.height
    is_larger = len(note.lines) > 1 and note.box.width > 2 * finding.box.width
    return is_larger and overlap(finding.box, note.box) > 0.7 * area


def _with_glosses(found: list[Finding], separation: Separation, margins: Margins) -> list[Finding]:
    """What cannot be read in a margin is one finding, and not scraps of false Greek."""
    legible = [x.box for x in found if x.score > GREEK and len(x.lines) > 0]
    for box, strength in glosses_in(separation, legible, [x.box for x in found if x.lines]):
        if margins.is_on_leaf(box.centre):
            found = [x for x in found if overlap(x.box, box) < 0.5 * x.box.width * x.box.height]
            found.append(Finding(Sort.UNREAD, box, strength))
    return found


def finding_in(box: Box, colour: Array, page: Page, model: Model) -> Finding:
    """Make a finding of the writing in a `box` that the scholar drew, in pixels of the upright
    page. `colour`, `page` and `model` are as for `findings_on`."""
    separation, margins = Separation.of(colour, page, box), Margins(page)
    inside = [
        x
        for x in sightings_in(separation, replace(page, regions=page.columns))
        if x.sort == Sort.WRITING and overlap(x.box, box) > 0.5 * x.box.width * x.box.height
    ]
    rows = [_row(x) for x in _linked(inside, lambda a, b: _is_level(a, b, None))]
    if sum(row.box.width for row in rows) < 0.6 * box.width:
        rows = [Sighting(Sort.WRITING, box, 1.0, level_line(box, page))]
    return replace(_finding(rows, separation, margins, model), box=box, strength=1.0)


def _is_main(row: Sighting, margins: Margins) -> bool:
    """The scribe's own writing looks added where it is small or pale, as at a leaf's torn edge."""
    box = row.box
    for column in margins.beside(box.centre)[:2]:
        xs = [glyph.anchor[0] for glyph in column.line.letters]
        own = sum(box.left < x < box.right for x in xs)
        if abs(column.below) < ON_LINE and own > min(MOST_ADDED, len(xs) / 2):
            return True
    return False


def _linked(
    parts: Sequence[Sighting], is_linked: Callable[[Sighting, Sighting], bool]
) -> list[list[Sighting]]:
    groups: list[list[Sighting]] = []
    for part in parts:
        near = [group for group in groups if any(is_linked(part, other) for other in group)]
        groups = [group for group in groups if not any(group is x for x in near)]
        groups.append([part, *(other for group in near for other in group)])
    return groups


def _apart(one: Sighting, other: Sighting) -> tuple[float, float]:
    """The gap across and the distance down, in their own pitches."""
    assert one.line and other.line
    pitch = (one.line.pitch + other.line.pitch) / 2
    left, right = sorted([one, other], key=lambda x: x.box.left)
    assert left.line and right.line
    xs, ys = np.array(left.line.path).T
    down = abs(float(np.interp(right.box.left, xs, ys)) - right.line.path[0][1])
    return (right.box.left - left.box.right) / pitch, down / pitch


def _is_level(one: Sighting, other: Sighting, margins: Margins | None) -> bool:
    gap, down = _apart(one, other)
    if gap > GAP_OUTSIDE or down > 0.3:
        return False
    return gap < GAP_INSIDE or not (margins and margins.is_level_with_text(one.box.centre))


def _is_stacked(one: Sighting, other: Sighting, margins: Margins) -> bool:
    gap, down = _apart(one, other)
    if gap > 0.3 or down > LEADING:
        return False
    if any(margins.is_in_column(x.box.centre) for x in (one, other)):
        return False
    if len({margins.is_level_with_text(x.box.centre) for x in (one, other)}) > 1:
        return False
    assert one.line and other.line
    # Between the columns, what stands as far apart as the main lines belongs to each of them.
    if margins.is_level_with_text(one.box.centre):
        return down * (one.line.pitch + other.line.pitch) / 2 < 0.88 * margins.pitch
    # The lines of a note start together, as a title and a note under it do not.
    return abs(one.box.left - other.box.left) < INDENT * one.line.pitch


def _row(parts: list[Sighting]) -> Sighting:
    if len(parts) == 1:
        return parts[0]
    lines = [part.line for part in parts if part.line]
    widths = [part.box.width for part in parts]
    x, y = np.array([point for line in lines for point in (line.path[0], line.path[-1])]).T
    slope, level = np.polyfit(x, y, 1, w=np.repeat(widths, 2) ** 0.5)
    path = tuple((float(at), float(level + slope * at)) for at in (x.min(), x.max()))
    pitch, strength = np.average(
        [(x.pitch, y.strength) for x, y in zip(lines, parts, strict=True)], 0, widths
    )
    return Sighting(
        Sort.WRITING, box_round([x.box for x in parts]), float(strength), Line(path, float(pitch))
    )


def _has_sign(box: Box, separation: Separation, pitch: float) -> bool:
    """One stands over a note's start, or before it."""
    left, top, right, bottom = np.rint(np.add(box[:2] * 2, np.multiply(SIGN_ROOM, pitch))).astype(
        int
    )
    return bool(
        np.sum(separation.maps.sign[separation.under(Box(left, top, right, bottom))] > 0.4)
        > LEAST_SIGN
    )


def _followed(row: Sighting, separation: Separation, right: int, is_last: bool) -> Sighting:
    if row.line is None or row.box.width < LONG_ROW * row.line.pitch:
        return row
    line = followed(separation, row.line, right + row.line.pitch, is_last)
    right = max(row.box.right, round(line.path[-1][0] - 0.3 * line.pitch))
    return replace(row, line=line, box=row.box._replace(right=right))


def _finding(
    rows: list[Sighting], separation: Separation, margins: Margins, model: Model
) -> Finding:
    tick()
    rows = sorted(rows, key=lambda row: row.box.centre[1])
    is_apart = not margins.is_level_with_text(box_round([row.box for row in rows]).centre)
    if is_apart:
        right = max(row.box.right for row in rows)
        rows = [_followed(row, separation, right, row is rows[-1]) for row in rows]
    read = [best_strip(separation, row.line, model, is_apart) for row in rows if row.line]
    # Over a note stands the sign that says where it belongs.
    if (
        len(read) > 1
        and len(read[0][1].tokens) <= 2
        and read[0][1].score < GREEK < read[1][1].score
    ):
        rows, read = rows[1:], read[1:]
    box, lines = box_round([row.box for row in rows]), [row.line for row in rows if row.line]
    inks, score = [x[0] for x in read], mean_score([x[1] for x in read])
    strength = float(np.average([x.strength for x in rows], weights=[x.box.width for x in rows]))
    traits = traits_of(separation, box, lines, inks, margins.pitch)
    return Finding(
        rows[0].sort,
        box,
        strength,
        tuple(lines),
        tuple(map(packed_strip, inks)),
        traits,
        score,
        _has_sign(box, separation, margins.pitch),
    )

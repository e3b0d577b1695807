"""From the network's maps to regions in reading order: main columns, then what is kept apart."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import permutations

import cv2
import numpy as np

from uncial.arrays import Array, quantile
from uncial.document.geometry import as_path
from uncial.document.page import Line, Region, RegionKind
from uncial.layout.broken import is_cut
from uncial.layout.columns import Band, find_bands, runs
from uncial.layout.detection import Detection
from uncial.layout.lines import (
    OFF_RULING,
    LineCurvature,
    RidgeRow,
    find_rows,
    local_pitches,
    on_ruling,
    path_of,
    vacant_ridge,
)
from uncial.layout.ridges import SHORTEST, Ridge, trace

NARROWEST_COLUMN_SHARE = 0.5
# A column that the frame cuts must be nearly whole to count.
NARROWEST_CUT_COLUMN_SHARE = 0.8
# In pitches. Further from the text than the first lie only the ruler and the colour bar.
WIDEST_MARGIN, BREAK, FLUSH = 9, 1.45, 1.2
# Beside a column's own letters, as a ratio of their heights.
SMALL_LETTERS, SAME_SIZE, LARGE_LETTERS = 0.78, 0.84, 1.6
# So many lines may be missing at the head or foot of a column before it is taken to end early.
MOST_MISSING_AT_END = 3
SMALLEST_NOTE = 0.4
# A neat note can look much like print, and it is worse to drop one than to show a credit.
SURELY_PRINT = 0.85
# On a broken leaf: the clarity of a plain line and of the faintest, the least size of letters that
# an edge may have halved, and the fewest lines that make a column of a narrow piece.
SURELY_A_LINE, FAINTEST_LINE, HALVED_LETTERS, FEWEST_ON_A_PIECE = 0.7, 0.4, 0.62, 3


@dataclass
class _Column:
    band: Band
    curl: LineCurvature
    rows: list[RidgeRow]
    above: list[RidgeRow] = field(default_factory=list)
    below: list[RidgeRow] = field(default_factory=list)
    strays: list[Ridge] = field(default_factory=list)


def regions_of_frames(frames: list[Detection], whole: Detection) -> tuple[Region, ...]:
    """The columns of each frame in turn, and then their asides. A block of print or of smaller
    writing, such as a caption, is no page, and the image is then laid out `whole`."""
    if len(frames) == 1 or not all(frame.ridges for frame in frames):
        return find_regions(whole)
    hands = [_Hand.of(frame.ridges, frame) for frame in frames]
    if not all(hand.could_write(other) for hand, other in permutations(hands, 2)):
        return find_regions(whole)
    regions = (region for frame in frames for region in find_regions(frame))
    return tuple(sorted(regions, key=lambda region: region.kind != RegionKind.COLUMN))


def find_regions(detection: Detection, is_one_column: bool = False) -> tuple[Region, ...]:
    """Turn a `detection` into regions of empty lines: the columns from left to right, and then the
    titles, notes and slivers. If the text `is_one_column`, no gutter is sought."""
    pitch = detection.pitch
    bands = find_bands(detection.lines, pitch, is_one_column)
    if not bands:
        return ()
    heaviest = max(band.mass for band in bands)
    widest = max(band.width for band in bands if band.mass > 0.25 * heaviest)
    usual = _Hand.of(max(bands, key=lambda band: band.mass).ridges, detection)
    columns, others = [], []
    for band in bands:
        is_sliver = _touches_frame(band, detection)
        narrowest = widest * (NARROWEST_CUT_COLUMN_SHARE if is_sliver else NARROWEST_COLUMN_SHARE)
        if _is_broken_off(band, detection):
            narrowest = 0
        is_alike = usual.could_write(_Hand.of(band.ridges, detection))
        if band.mass == heaviest or (band.width >= narrowest and is_alike):
            columns.append(_column(band, detection))
        else:
            others.append((band, RegionKind.FRAGMENT if is_sliver else RegionKind.MARGIN))
    others += [(x.band, RegionKind.MARGIN) for x in columns if _is_adrift(x, columns, pitch)]
    columns = [x for x in columns if not _is_adrift(x, columns, pitch)]
    if detection.lost is None:
        _complete_ends(columns, pitch)
    regions = [Region(RegionKind.COLUMN, _lines_of(column, detection)) for column in columns]
    return (*regions, *_asides(columns, others, usual, detection))


@dataclass(frozen=True)
class _Hand:
    """How high the letters of some writing are, as a logarithm, and how much it is like print."""

    body: float
    print: float

    @classmethod
    def of(cls, ridges: list[Ridge], detection: Detection) -> "_Hand":
        masses = [ridge.mass for ridge in ridges]
        maps = detection.maps.body, detection.maps.print
        return cls(*(np.average([r.mean_of(x) for r in ridges], weights=masses) for x in maps))

    def is_print_beside(self, other: "_Hand") -> bool:
        return self.print > other.print + 0.5

    def could_write(self, other: "_Hand") -> bool:
        is_small = np.exp(other.body - self.body) < SMALL_LETTERS
        return not (is_small or other.is_print_beside(self))


def _touches_frame(band: Band, detection: Detection) -> bool:
    starts = detection.to_page(np.array([(r.x[0], r.y[0]) for r in band.ridges]))[:, 0]
    stops = detection.to_page(np.array([(r.x[-1], r.y[-1]) for r in band.ridges]))[:, 0]
    reach = 0.6 * detection.ruling.pitch
    return bool(np.mean((starts < reach) | (stops > detection.size[0] - reach)) > 0.4)


def _is_broken_off(band: Band, detection: Detection) -> bool:
    """Whether it is narrow because the rest of its lines is lost."""
    lost, pitch = detection.lost, detection.pitch
    long = [x for x in band.ridges if x.clarity > SURELY_A_LINE and x.length > pitch]
    return lost is not None and sum(is_cut(x, lost, pitch) for x in long) >= FEWEST_ON_A_PIECE


def _column(band: Band, detection: Detection) -> _Column:
    pitch, curl = detection.pitch, LineCurvature(band, detection.pitch)
    rows, strays = find_rows(band, curl, pitch)
    clear = [row for row in rows if row.is_clear] or rows
    if not clear:
        return _Column(band, curl, [], strays=strays)
    levels = [row.level for row in clear]
    pitches = local_pitches(levels, pitch)
    pitch, own = float(np.median(pitches)), _Hand.of(band.ridges, detection)

    def local(row: RidgeRow) -> float:
        return float(np.interp(row.level, levels, pitches))

    def size(row: RidgeRow) -> float:
        """Of its letters against the column's, allowing for perspective; 0 for print."""
        hand = _Hand.of(row.ridges, detection)
        ratio = float(np.exp(hand.body - own.body)) * pitch / local(row)
        return 0.0 if hand.is_print_beside(own) else ratio

    first, last = _ends_of_text(clear, [size(row) for row in clear], band, pitch)
    text = on_ruling(clear[first : last + 1], [row for row in rows if not row.is_clear], pitch)
    # The end of a paragraph is short, and a first or last line may be faint or torn.
    for end, way in (0, -1), (-1, 1):
        for row in rows[::way]:
            step = way * (row.level - text[end].level) / local(row)
            if (
                step > 0
                and size(row) > SMALL_LETTERS
                and _continues(row, text[end], step, band, pitch)
            ):
                text.insert(0 if way < 0 else len(text), row)
    if detection.lost is not None:
        likely = [row for row in rows if size(row) > HALVED_LETTERS]
        text = _with_broken_rows(text, likely, detection.lost, pitch)
    taken = {id(row) for row in text}
    rest = [row for row in rows if id(row) not in taken]
    above = [row for row in rest if row.level < text[0].level]
    below = [row for row in rest if row.level > text[-1].level]
    strays += [r for row in rest if text[0].level < row.level < text[-1].level for r in row.ridges]
    return _Column(band, curl, text, above, below, strays)


def _with_broken_rows(
    text: list[RidgeRow], rows: list[RidgeRow], lost: Array, pitch: float
) -> list[RidgeRow]:
    """Above and below the text, a row may be short, or stand apart, because the leaf is broken.
    A title or a page's number stands apart alone."""
    rows = [x for x in rows if x.whole.clarity > FAINTEST_LINE and x.whole.mass > 0.5 * pitch]
    for end, way in (0, -1), (-1, 1):
        for row in rows[::way]:
            step, whole = way * (row.level - text[end].level) / pitch, row.whole
            is_next = abs(step - 1) < 1.4 * OFF_RULING
            is_paired = any(abs(way * (x.level - row.level) / pitch - 1) < 0.35 for x in rows)
            is_long = whole.mass > 2.5 * pitch
            goes_on = is_paired or (is_long and step < MOST_MISSING_AT_END + 1.5)
            is_plain = step > 1 and whole.clarity > SURELY_A_LINE
            if (is_long or is_cut(whole, lost, pitch)) and (is_next or (is_plain and goes_on)):
                between = on_ruling([text[end], row][::way], [], pitch)[1:-1]
                text = [*text, *between, row] if way > 0 else [row, *between, *text]
    return text


def _ends_of_text(
    rows: list[RidgeRow], sizes: list[float], band: Band, pitch: float
) -> tuple[int, int]:
    """The first and last of the long rows, without titles and notes that stand apart. `sizes` are
    the heights of the rows' letters over the column's."""
    levels = np.array([row.level for row in rows]) / pitch
    blocks = np.split(np.arange(len(rows)), np.flatnonzero(np.diff(levels) > BREAK) + 1)
    wholes = [row.whole for row in rows]
    lengths = np.array([sum(ridge.length for ridge in row.ridges) for row in rows])
    clarities = np.array([whole.clarity for whole in wholes])
    clarities /= quantile(clarities, 0.7)
    long = 0.5 * quantile(lengths, 0.7)
    main = max(blocks, key=lambda block: lengths[block].sum())

    def is_text(block: Array) -> bool:
        """A line or two are text if they lie on the ruling and reach the column's edge."""
        size = float(np.median([sizes[at] for at in block]))
        if not SAME_SIZE < size < 1 / SAME_SIZE:
            return False
        if len(block) > 2:
            return bool(abs(np.diff(levels[block]).mean() - 1) < 0.17)
        edges = np.abs(np.array([band.span(wholes[at]) for at in block]) - (band.left, band.right))
        gap = np.abs(np.delete(levels, block)[:, None] - levels[block]).min()
        is_ruled = abs(gap - round(gap)) < OFF_RULING and gap < MOST_MISSING_AT_END + 1.5
        return bool(is_ruled and edges.min() < FLUSH * pitch and lengths[block].max() > long)

    is_full = (lengths > long) & (clarities > 0.6)
    full = [
        at
        for block in blocks
        if block is main or is_text(block)
        for at in block
        if is_full[at] and sizes[at] > SMALL_LETTERS
    ]
    return (full[0], full[-1]) if full else (0, len(rows) - 1)


def _continues(row: RidgeRow, neighbour: RidgeRow, step: float, band: Band, pitch: float) -> bool:
    whole = row.whole
    (start, stop), beside = band.span(whole), band.span(neighbour.whole)
    # Which way the writing runs is not known here.
    offsets = start - beside[0], start - band.left, stop - band.right
    is_flush = min(map(abs, offsets)) < FLUSH * pitch
    is_long = whole.mass > (1.3 if is_flush else 2) * pitch
    is_over = start < beside[1] and stop > beside[0]
    if row.is_clear:
        return abs(step - 1) < 1.4 * OFF_RULING and is_over and (is_flush or is_long)
    return abs(step - 1) < OFF_RULING and is_over and is_long and whole.clarity > 0.3


def _is_adrift(column: _Column, columns: list[_Column], pitch: float) -> bool:
    """A line or two that do not start level with a real column are a note or a label."""
    if not column.rows:
        return True
    longest = max(columns, key=lambda other: len(other.rows))
    if len(column.rows) >= min(4, len(longest.rows)):
        return False
    return abs(column.rows[0].level - longest.rows[0].level) > 1.5 * pitch


def _complete_ends(columns: list[_Column], pitch: float) -> None:
    """Where the other columns agree in their number of lines, this one should have as many."""
    counts = [len(column.rows) for column in columns]
    usual = max(set(counts), key=lambda count: (counts.count(count), count), default=0)
    whole = [column for column in columns if len(column.rows) == usual]
    if len(whole) < 2:
        return
    for column in columns:
        rows, missing = column.rows, usual - len(column.rows)
        if missing < 0:
            _shorten(column, usual, pitch)
        if not 0 < missing <= MOST_MISSING_AT_END or len(rows) < 8:
            continue
        model = min(whole, key=lambda other: abs(other.band.left - column.band.left))
        at_head = round((rows[0].level - model.rows[0].level) / pitch)
        at_foot = round((model.rows[-1].level - rows[-1].level) / pitch)
        if min(at_head, at_foot) >= 0 and at_head + at_foot == missing:
            for _ in range(at_head):
                rows.insert(0, RidgeRow(rows[0].level - (rows[4].level - rows[0].level) / 4))
            for _ in range(at_foot):
                rows.append(RidgeRow(rows[-1].level + (rows[-1].level - rows[-5].level) / 4))
            column.above = [x for x in column.above if x.level < rows[0].level - pitch / 2]
            column.below = [x for x in column.below if x.level > rows[-1].level + pitch / 2]


def _shorten(column: _Column, count: int, pitch: float) -> None:
    """To `count` rows, if a break parts them from a few others at the head or the foot."""
    rows = column.rows

    def is_break(at: int) -> bool:
        if at in (0, len(rows)):
            return True
        upper, lower = rows[at - 1 : at + 1]
        return not (upper.is_clear and lower.is_clear) or lower.level - upper.level > 1.3 * pitch

    for first in range(len(rows) - count + 1):
        last = first + count
        is_whole = rows[first].is_clear and rows[last - 1].is_clear
        if is_whole and is_break(first) and is_break(last) and len(rows) < 2 * count:
            column.above += [row for row in rows[:first] if row.ridges]
            column.below += [row for row in rows[last:] if row.ridges]
            column.rows = rows[first:last]
            return


def _line(ridge: Ridge, curl: LineCurvature | None, pitch: float, detection: Detection) -> Line:
    path = as_path(detection.to_page(path_of(ridge, curl, pitch)))
    return Line(path, round(pitch * detection.ruling.pitch / detection.pitch, 2))


def _lines_of(column: _Column, detection: Detection) -> tuple[Line, ...]:
    lines = []
    pitches = local_pitches([row.level for row in column.rows], detection.pitch).tolist()
    clear = [row for row in column.rows if row.is_clear] or [x for x in column.rows if x.ridges]
    for row, pitch in zip(column.rows, pitches, strict=True):
        is_end = row is column.rows[0] or row is column.rows[-1]
        if row.is_clear or (is_end and row.ridges and detection.lost is not None):
            ridge = row.whole
        else:
            around = sorted(clear, key=lambda other: abs(other.level - row.level))[:5]
            ridge = vacant_ridge(row.level, around, column.band, column.curl)
        lines.append(_line(ridge, column.curl, pitch, detection))
    return tuple(lines)


def _asides(
    columns: list[_Column],
    others: list[tuple[Band, RegionKind]],
    usual: _Hand,
    detection: Detection,
) -> list[Region]:
    """Titles, notes and slivers. Print, and all that is far from the text, is left out."""
    pitch = detection.pitch
    covered = np.zeros(detection.maps.main.shape, np.uint8)

    def cover(ridge: Ridge) -> None:
        points = np.column_stack([ridge.x, np.rint(ridge.y)]).astype(np.int32)
        cv2.polylines(covered, [points], False, 1, 3)

    def lines(ridges: Iterable[Ridge]) -> tuple[Line, ...]:
        found = []
        for whole in sorted((x for x in ridges if x.is_clear), key=lambda ridge: ridge.y[0]):
            free = runs(whole.along(covered) == 0, bridge=2)
            start, stop = max(free, key=lambda run: run[1] - run[0], default=(0, 0))
            if stop - start < max(SHORTEST, min(len(whole.x) / 2, pitch)):
                continue
            ridge = whole.part(slice(start, stop))
            hand = _Hand.of([ridge], detection)
            is_print = hand.is_print_beside(usual) and hand.print > SURELY_PRINT
            if not is_print and _distance(ridge, columns) < reach:
                size = float(np.clip(np.exp(hand.body - usual.body), SMALLEST_NOTE, LARGE_LETTERS))
                found.append(
                    _line(ridge, None, pitch * (1 if 0.85 < size < 1.2 else size), detection)
                )
                cover(ridge)
        return tuple(found)

    reach = WIDEST_MARGIN * pitch
    for row in (row for column in columns for row in column.rows if row.ridges):
        cover(row.whole)
    found: list[tuple[RegionKind, tuple[Line, ...]]] = [
        (kind, lines(band.ridges)) for band, kind in others if kind == RegionKind.FRAGMENT
    ]
    notes = trace(detection.maps.note)
    notes += [r for band, kind in others if kind == RegionKind.MARGIN for r in band.ridges]
    notes += [ridge for column in columns for ridge in column.strays]
    notes += [row.whole for column in columns for row in column.below]
    notes = [ridge for ridge in notes if ridge.is_clear]
    nearest = [min(columns, key=lambda column: _distance(r, [column]), default=None) for r in notes]
    for column in columns:
        own = [ridge for ridge, owner in zip(notes, nearest, strict=True) if owner is column]
        inside = [ridge for ridge in own if _is_between_lines(ridge, column, pitch)]
        found.append((RegionKind.TITLE, lines(row.whole for row in column.above)))
        found.append((RegionKind.INTERLINEAR, lines(inside)))
        found.append((RegionKind.MARGIN, lines(own)))
    return [Region(kind, some) for kind, some in found if some]


def _distance(ridge: Ridge, columns: list[_Column]) -> float:
    """From the nearest of the columns, across or down."""
    distances = []
    for column in columns:
        (start, stop), y = column.band.span(ridge), float(ridge.y[0])
        beyond = column.rows[0].level - y, y - column.rows[-1].level
        distances.append(max(column.band.left - stop, start - column.band.right, *beyond))
    return min(distances, default=np.inf)


def _is_between_lines(ridge: Ridge, column: _Column, pitch: float) -> bool:
    middle, level = np.mean(column.band.span(ridge)), column.curl.levels(ridge.x, ridge.y).mean()
    is_level = column.rows[0].level - pitch < level < column.rows[-1].level
    return bool(is_level and column.band.left < middle < column.band.right)

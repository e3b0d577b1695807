"""From a sheet to its regions in reading order: main columns, then what is kept apart."""

from collections.abc import Iterable

import cv2
import numpy as np

from uncial.arrays import Array, quantile
from uncial.document.page import Line, Region, RegionKind
from uncial.layout.columns import PITCH, Band, find_bands
from uncial.layout.lines import Track, find_tracks
from uncial.layout.sheet import Sheet

NARROWEST_COLUMN_SHARE = 0.55
# A column that the frame cuts must be nearly whole to count.
NARROWEST_CUT_COLUMN_SHARE = 0.8
# Further from the text than this lie only the ruler and the colour bar.
WIDEST_MARGIN = 9 * PITCH
FEWEST_STROKES = 0.45
TITLE_DISTANCE = 1.7 * PITCH


def find_regions(sheet: Sheet, pitch: float, angle: float) -> tuple[Region, ...]:
    """Regions of empty lines. `angle` is the lines' slope in degrees, at most 45."""
    ink, to_page = _levelled(sheet, pitch, angle)
    ink = _without_rules(ink)
    bands = find_bands(ink)
    if not bands:
        return ()
    widest = max(band.width for band in bands)
    wide = [band for band in bands if band.width >= widest * NARROWEST_COLUMN_SHARE]

    def region(kind: RegionKind, tracks: Iterable[Track]) -> Region:
        return Region(kind, tuple(_on_page(track, to_page, pitch) for track in tracks))

    columns, asides = [], []
    for band, tracks in zip(
        bands, _writing([find_tracks(ink, band) for band in bands]), strict=True
    ):
        is_cut = _touches_frame(band, to_page, sheet, pitch)
        if band.width < widest * (NARROWEST_CUT_COLUMN_SHARE if is_cut else NARROWEST_COLUMN_SHARE):
            if min(_distance(band, other) for other in wide) < WIDEST_MARGIN:
                asides.append(region(RegionKind.FRAGMENT if is_cut else RegionKind.MARGIN, tracks))
            continue
        above, body, below = _split_off_ends([t for t in tracks if not t.in_margin], band)
        columns.append(region(RegionKind.COLUMN, body))
        asides.append(region(RegionKind.TITLE, above))
        asides.append(region(RegionKind.MARGIN, [t for t in tracks if t.in_margin] + below))
    return tuple(found for found in columns + asides if found.lines)


def _writing(by_band: list[list[Track]]) -> list[list[Track]]:
    """Without the tracks along edges, rulers and folds, which few strokes cross or which hardly
    stand out."""
    longest = sorted((t for tracks in by_band for t in tracks), key=lambda t: -t.length)[:40]
    if not longest:
        return by_band
    strength = quantile([track.strength for track in longest], 0.5)
    strokes = quantile([track.strokes for track in longest], 0.5)

    def is_writing(track: Track, faintest: float) -> bool:
        return track.strokes > FEWEST_STROKES * strokes and track.strength > faintest * strength

    return [
        [
            t
            for t in tracks
            if is_writing(t, 0.15 if t.length > 3 * PITCH or abs(t.indent) < PITCH else 0.35)
        ]
        for tracks in by_band
    ]


def _without_rules(ink: Array) -> Array:
    """The leaf's edge runs across every gutter, and is far stronger than any line."""
    thick = cv2.dilate(ink, np.ones((2, 1), np.uint8))
    rules = cv2.morphologyEx(thick, cv2.MORPH_OPEN, np.ones((1, 4 * PITCH), np.uint8)) > 0.6
    return ink * (1 - cv2.dilate(rules.astype(np.uint8), np.ones((5, 1), np.uint8)))


def _distance(band: Band, other: Band) -> float:
    return float(max(band.left[0] - other.right[0], other.left[0] - band.right[0]))


def _levelled(sheet: Sheet, pitch: float, angle: float) -> tuple[Array, Array]:
    """The ink, small and turned level, and the 2×3 map from its pixels to the page's."""
    cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    turn = np.array([[cos, -sin], [sin, cos]]) * pitch / PITCH
    corners = np.array([[0, 0], [1, 0], [0, 1], [1, 1]]) * (sheet.width, sheet.height)
    extent = corners @ np.linalg.inv(turn).T
    origin = extent.min(axis=0) - PITCH / 2
    to_page = np.column_stack([turn, turn @ origin])
    to_ink = to_page * sheet.scale[:, None]
    to_ink[:, 2] -= 0.5
    width, height = np.ceil(extent.max(axis=0) - origin + PITCH / 2).astype(int).tolist()
    smooth = cv2.GaussianBlur(sheet.ink, (3, 3), 0)
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    return cv2.warpAffine(smooth, to_ink, (width, height), flags=flags), to_page


def _on_page(track: Track, to_page: Array, pitch: float) -> Line:
    points = np.round(track.points @ to_page[:, :2].T + to_page[:, 2], 2)
    return Line(tuple((x, y) for x, y in points.tolist()), round(track.pitch * pitch / PITCH, 2))


def _touches_frame(band: Band, to_page: Array, sheet: Sheet, pitch: float) -> bool:
    middle = len(band.left) // 2
    left, right = (to_page[0] @ (edge[middle], middle, 1) for edge in (band.left, band.right))
    return bool(left < pitch / 2 or right > sheet.width - pitch / 2)


def _split_off_ends(tracks: list[Track], band: Band) -> tuple[list[Track], ...]:
    """Tracks above the column, in it and below it."""
    indents = [track.indent for track in tracks]
    # A curled leaf bends the column's edge, so each line is compared with its neighbours.
    flush = [
        min(abs(indent), abs(indent - quantile(indents[max(0, i - 4) : i + 5], 0.5))) < 1.2 * PITCH
        for i, indent in enumerate(indents)
    ]
    blocks: list[list[int]] = []
    for index, track in enumerate(tracks):
        if not blocks or track.level - tracks[index - 1].level > TITLE_DISTANCE:
            blocks.append([])
        blocks[-1].append(index)
    if not blocks:
        return [], [], []

    def clarity(block: list[int]) -> float:
        return quantile([tracks[index].strength * tracks[index].strokes for index in block], 0.5)

    # Creases in the margin can line up like a few faint lines.
    main = max(blocks, key=len)
    full = [
        index
        for block in blocks
        if len(block) >= min(3, len(main)) and clarity(block) > 0.55 * clarity(main)
        for index in block
        if flush[index] and tracks[index].length > 0.5 * band.width
    ]
    if not full:
        return [], tracks, []
    first, last = full[0], full[-1]
    # The end of a paragraph is short, but still starts at the column's edge.
    while first > 0 and flush[first - 1] and _adjacent(tracks[first - 1], tracks[first]):
        first -= 1
    while last + 1 < len(tracks) and flush[last + 1] and _adjacent(tracks[last], tracks[last + 1]):
        last += 1
    return tracks[:first], tracks[first : last + 1], tracks[last + 1 :]


def _adjacent(upper: Track, lower: Track) -> bool:
    return abs((lower.level - upper.level) / lower.pitch - 1) < 0.25

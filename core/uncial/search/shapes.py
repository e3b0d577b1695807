"""Search by example. Shapes are compared by their gradients, whatever they were read as."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from uncial.arrays import Array
from uncial.document.page import Box, Line, Page, Point
from uncial.errors import UncialError
from uncial.features.windows import CELL_COLUMNS, CELL_ROWS, DIRECTIONS, STEP, direction_cells
from uncial.layout.sheet import WORKING_PITCH, Sheet
from uncial.layout.strips import Strip
from uncial.progress import tick
from uncial.search.hits import Hit, Text, best_apart

# The lowest frequencies across and down the window, for each direction of gradient.
_ACROSS, _DOWN = 4, 4
SHAPE_SIZE = _ACROSS * _DOWN * DIRECTIONS
_SCALE = 250
# A box wider than this many pitches holds several letters.
_WIDEST_LETTER = 1.35
MOST_LETTERS = 40
# In strip pixels: no two boxes sit on their letters in quite the same way.
_NUDGES = list(product((-2, 0, 2), (-1.5, 0, 1.5)))


def _waves(places: Array, count: int, reach: float) -> Array:
    """Orthonormal cosines over the cells, (count, cells), that fade out towards `reach`."""
    phases = np.pi * np.clip((places + reach) / (2 * reach), 0, 1)
    fade = np.exp(-0.5 * (places / (0.7 * reach)) ** 4)
    waves = np.cos(np.outer(phases, np.arange(count))) * fade[:, None]
    return np.linalg.qr(waves)[0].T.astype(np.float32)


_COLUMN_WAVES, _ROW_WAVES = _waves(CELL_COLUMNS, _ACROSS, 16), _waves(CELL_ROWS, _DOWN, 20)


def _described(ink: Array, columns: Array) -> Array:
    """Unit vectors, (n, SHAPE_SIZE), for the strip's ink round these columns."""
    cells = direction_cells(ink)
    stops = np.rint((columns[:, None] + CELL_COLUMNS) / STEP).astype(int).clip(0, len(cells) - 1)
    grids = cells[stops].reshape(len(columns), len(CELL_COLUMNS), DIRECTIONS, len(CELL_ROWS))
    rows = np.einsum("ac,ncdr->nadr", _COLUMN_WAVES, grids @ _ROW_WAVES.T)
    # What all directions share is the amount of ink, not its form.
    rows = (rows - 0.7 * rows.mean(axis=2, keepdims=True)).reshape(len(columns), SHAPE_SIZE)
    return rows / (np.linalg.norm(rows, axis=1, keepdims=True) + 1e-3)


def shapes_of(page: Page, sheet: Sheet, slots: Array) -> Array:
    """int8, (slots, SHAPE_SIZE); zero for a slot with no glyph of its own."""
    ids = slots["glyph"].tolist()
    rows = {glyph: at for at, glyph in reversed(list(enumerate(ids)))}
    shapes = np.zeros((len(slots), SHAPE_SIZE), np.int8)
    for line in page.lines:
        if glyphs := [
            g for g in line.glyphs if g.id in rows and g.is_placed and not g.is_illegible
        ]:
            tick()
            strip = Strip.along(line, sheet)
            described = _described(strip.ink, np.array([strip.column_of(g.anchor) for g in glyphs]))
            shapes[[rows[glyph.id] for glyph in glyphs]] = (
                (_SCALE * described).round().clip(-127, 127)
            )
    return shapes


def example_in(page: Page, sheet: Sheet, box: Box) -> Array:
    """Describe the writing in a box, for `find_shapes`.

    Args:
        page: The page that it is on.
        sheet: That page's ink.
        box: Round one shape or a run of letters, in pixels of the upright page.

    Returns:
        (letters, shifts, SHAPE_SIZE): each letter's gradients, at several small shifts.

    Raises:
        UncialError: If the box has no ink, or too many letters.
    """
    (left, right), (top, bottom) = sorted(box[::2]), sorted(box[1::2])
    box = Box(max(left, 0), max(top, 0), min(right, page.width), min(bottom, page.height))
    if min(box.width, box.height) < 2:
        raise UncialError(f"The box is empty, or outside {page.name}.")
    line, points = _subject(page, box)
    if len(points) > MOST_LETTERS:
        raise UncialError(f"An example has at most {MOST_LETTERS} letters.")
    strip = Strip.along(line, sheet)
    columns = np.array([strip.column_of(point) for point in points])
    if strip.ink[:, max(columns.min() - 16, 0) : columns.max() + 16][24:-24].max(initial=0) < 0.3:
        raise UncialError("There is no ink in the box.")
    nudged = (
        _described(sheet.sample(strip.spine, _rows_of(strip, down)), columns + across)
        for across, down in _NUDGES
    )
    return np.stack(list(nudged), axis=1)


def _rows_of(strip: Strip, lowered: float) -> Array:
    height = len(strip.ink)
    return np.outer(np.arange(height) - (height - 1) / 2 + lowered, strip.down)


def _subject(page: Page, box: Box) -> tuple[Line, Sequence[Point]]:
    """The line that runs through the box, with the places in it to compare. A shape that no line
    has is put on a level one of its own."""
    x, y = box.centre

    def inside(line: Line) -> list[Point]:
        anchors = (glyph.anchor for glyph in line.letters if not glyph.is_illegible)
        return [
            (a, b) for a, b in anchors if box.left <= a <= box.right and box.top <= b <= box.bottom
        ]

    if held := [(line, points) for line in page.lines if (points := inside(line))]:
        line, points = min(held, key=lambda each: abs(np.mean(each[1], axis=0)[1] - y))
        whole = sum(box.left <= g.box.left and g.box.right <= box.right for g in line.letters)
        is_run = whole > 1 or box.width > _WIDEST_LETTER * line.pitch
        return line, points if is_run else [min(points, key=lambda point: abs(point[0] - x))]
    reach = page.pitch * (1 + 8 / WORKING_PITCH)
    return Line(((x - reach, y), (x + reach, y)), page.pitch), [(x, y)]


def find_shapes(example: Array, text: Text, most: int) -> list[Hit]:
    """Return the `most` places in `text` that look most like the `example`, best first. The text
    must be indexed with shapes. A score is the cosine between two shapes, averaged over the
    letters."""
    count, nudges, _ = example.shape
    probes = example.reshape(-1, SHAPE_SIZE).astype(np.float32) / _SCALE
    likenesses, has_shape = [np.zeros((count, 0), np.float32)], [np.zeros(0, bool)]
    for page, part in text.parts:
        tick()
        assert page.shapes is not None
        shapes = page.shapes[part]
        products = probes @ shapes.astype(np.float32).T
        likenesses.append(products.reshape(count, nudges, len(shapes)).max(axis=1))
        has_shape.append(likenesses[-1][0] != 0)
    slots = np.flatnonzero(np.concatenate(has_shape))
    likeness, runs = np.hstack(likenesses)[:, slots], max(len(slots) - count + 1, 0)
    scores = np.mean([likeness[at, at : at + runs] for at in range(count)], axis=0)
    best = (
        np.argsort(-scores) if runs <= 4 * most else np.argpartition(-scores, 4 * most)[: 4 * most]
    )
    starts, stops = slots[best], slots[best + count - 1] + 1
    return [
        text.hit(starts[at], stops[at], float(np.clip(scores[best[at]], 0, 1)))
        for at in best_apart(starts, stops, -scores[best], most)
    ]

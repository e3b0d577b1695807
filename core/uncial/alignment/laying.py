"""Laying a text's letters on the ink of a page's lines.

While that is done, nameless letters stand in for the illegible places, so that the letters round
them are not drawn onto ink that is not theirs.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from uncial.alignment.transcribed import (
    ENDINGS,
    Alignment,
    TranscribedPage,
    align_by,
    align_by_readings,
    align_pages,
)
from uncial.arrays import Array
from uncial.document.alphabet import Alphabet
from uncial.document.checks import with_checks_handed_on
from uncial.document.gaps import holds
from uncial.document.geometry import anchored, box_at
from uncial.document.page import ABSENT_MARKS, Box, Glyph, Line, Origin, Page, new_id
from uncial.document.text import TextLine, Token
from uncial.document.unread import letters_in
from uncial.errors import UncialError
from uncial.features.windows import STEP
from uncial.layout.strips import BODY, INK_START
from uncial.learning.labelled_lines import nominal_widths
from uncial.learning.training import train, why_untrainable
from uncial.progress import Progress, silent, tick
from uncial.reading import confidence
from uncial.reading.boxes import box_round, fit_boxes
from uncial.reading.evidence import scores_near
from uncial.reading.forced_alignment import align, spread
from uncial.reading.line_image import LineImage
from uncial.reading.model import FIRST_LABEL, TYPICAL_WIDTH, Model, if_trained
from uncial.reading.reader import PageReader

FEWEST_LINES_FROM_NOTHING = 6
# A letter is UNBORNE by the ink if its score is FAINT, or it is CROWDED: so near its neighbour, as
# a share of the line's usual spacing. At the line's end that spacing shrinks by SQUEEZE.
UNBORNE, FAINT, CROWDED, SQUEEZE = 0.5, 0.2, 0.62, 0.7


class Misfit(UncialError):
    """The text is not what the lines say."""


class TextRow(NamedTuple):
    """A line of a text, with its number there and the id of its `Line`, if it is a whole one."""

    number: int
    glyphs: tuple[Glyph, ...]
    starts_column: bool = False
    section: str = ""
    is_divided: bool = False
    line_id: int = 0

    @property
    def inked(self) -> list[Glyph]:
        return [g for g in self.glyphs if g.is_letter and not g.marks & ABSENT_MARKS]

    @property
    def text_line(self) -> TextLine:
        tokens = tuple(Token(glyph.label, glyph.marks) for glyph in self.inked)
        has_gap = any(glyph.is_illegible for glyph in self.glyphs)
        return TextLine(self.number, tokens, starts_column=self.starts_column, has_gap=has_gap)


def rows_of(page: Page) -> list[TextRow]:
    """List the main lines of a `page` that have letters with ink, as a text to be laid."""
    lines = ((x, x is column.lines[0]) for column in page.columns for x in column.lines)
    rows = (
        TextRow(n, x.glyphs, top, x.section, x.is_divided, x.id)
        for n, (x, top) in enumerate(lines, 1)
    )
    return [row for row in rows if row.inked]


def lay_text(
    page: Page,
    lines: Sequence[Line],
    rows: Sequence[TextRow],
    reader: PageReader,
    alphabet: Alphabet,
    model: Model | None,
    progress: Progress = silent,
) -> tuple[Page, dict[int, int], list[TextRow]]:
    """Align a text with some lines of a page. Confirmed letters stay, and a letter that the ink
    disagrees with is left doubtful.

    Args:
        page: It is not changed.
        lines: Those of its lines that the text may belong to.
        rows: The text. Running text is cut where the present reading has its line ends.
        reader: Has the page's ink.
        alphabet: The text's.
        model: With None, one is learned from the text itself if that is long enough.
        progress: Is told how far the work is, and may raise Cancelled.

    Returns:
        The new page; the id of the line that each row's `line_id` went to; and the rows that
        matched no line.

    Raises:
        Misfit: If the text is not that of these lines.
    """
    model = if_trained(model)
    longest = max(sum(letters_in(g, x) for g in x.glyphs) for x in lines)
    if model and max(len(x.glyphs) for x in rows) > 2 * longest > 0:
        rows = _broken(rows, lines)
    tops = np.array([any(line is c.lines[0] for c in page.columns) for line in lines])
    inks = [reader.image(line).strip.ink for line in lines]
    sheet = TranscribedPage(page.name, inks, tops, [row.text_line for row in rows])
    if model is None and len(rows) < FEWEST_LINES_FROM_NOTHING:
        pairs = [(at, at) for at in range(min(len(lines), len(rows)))]
    else:
        readings = [[g.label for g in x.letters if not g.marks & ABSENT_MARKS] for x in lines]
        found, model = align_page(sheet, alphabet, model, progress, readings)
        pairs = list(found.labelled_lines)
    done = {}
    for i, j in pairs:
        line, row = lines[i], rows[j]
        has_confirmed = any(g.origin == Origin.CONFIRMED for g in line.glyphs)
        new = place_row(row, line, reader.image(line), alphabet, model)
        glyphs = with_confirmed_of(line, new)
        has_new = any(g.origin != Origin.CONFIRMED for g in glyphs)
        done[line.id] = replace(
            line,
            glyphs=glyphs,
            section=row.section or line.section,
            # Each letter's division is known only if that of the side it came from was.
            is_divided=(row.is_divided or not has_new) and (line.is_divided or not has_confirmed),
        )
    laid_on = {rows[j].line_id: lines[i].id for i, j in pairs if rows[j].line_id}
    matched = {j for _, j in pairs}
    left_over = [row for j, row in enumerate(rows) if j not in matched]
    return page.with_lines(lambda line: done.get(line.id, line)), laid_on, left_over


def with_confirmed_of(line: Line, glyphs: Sequence[Glyph]) -> tuple[Glyph, ...]:
    """Return a `line`'s confirmed glyphs, and those of the new `glyphs` that they leave room for.

    The new ones take over the checked marks and word breaks of the line's other letters.
    """
    kept = [g for g in line.glyphs if g.origin == Origin.CONFIRMED]
    new = [g for g in glyphs if not (_takes_room(g) and covers(kept, g))]
    gone = (g for g in line.glyphs if g.origin != Origin.CONFIRMED)
    return line.in_order([*kept, *with_checks_handed_on(gone, new)])


def align_page(
    sheet: TranscribedPage,
    alphabet: Alphabet,
    model: Model | None,
    progress: Progress,
    readings: Sequence[Sequence[str]] = (),
) -> tuple[Alignment, Model]:
    """Match the text of a transcribed page, `sheet`, with its strips, or raise Misfit.

    The `model` is tried first, and then one learned in this `alphabet` from the text alone, which
    reports to `progress`. On a hard page, only the lines' full `readings` may show that the text is
    theirs.

    Returns:
        The alignment, and the model that found it.
    """
    labels = [label for line in sheet.text for label in line.labels]
    knows_them = model and 2 * sum(label in model.index for label in labels) > len(labels)
    if model and knows_them and (found := align_by(sheet, model)).is_credible:
        return found, model
    if len(sheet.text) >= FEWEST_LINES_FROM_NOTHING:
        (found,) = align_pages([sheet], alphabet, None, progress)
        labelled_lines = list(found.labelled_lines.values())
        if found.is_credible and not why_untrainable(labelled_lines):
            return found, train(labelled_lines, alphabet, ENDINGS)
    if model and knows_them and (as_read := align_by_readings(sheet, model, readings)):
        return as_read, model
    raise Misfit("That text does not fit these lines, so nothing was changed.")


def _takes_room(glyph: Glyph) -> bool:
    return glyph.is_illegible or not glyph.marks & ABSENT_MARKS


def covers(glyphs: Sequence[Glyph], other: Glyph) -> bool:
    """Tell whether any of the `glyphs` stands in the place of the `other`."""
    return any(
        abs(g.anchor[0] - other.anchor[0]) < 0.4 * min(g.box.width, other.box.width) + 2
        or holds(g, other)
        or holds(other, g)
        for g in glyphs
    )


def _broken(rows: Sequence[TextRow], lines: Sequence[Line]) -> list[TextRow]:
    """Running text, cut where the present reading has its line ends."""
    glyphs = [glyph for row in rows for glyph in row.glyphs]
    by_line = [
        [g.label for g in line.letters for _ in range(letters_in(g, line))] for line in lines
    ]
    read = [label for labels in by_line for label in labels]
    places = np.zeros(len(read) + 1, int)
    for block in Levenshtein.opcodes(read, [glyph.label for glyph in glyphs]):
        span = block.src_end - block.src_start + 1
        places[block.src_start : block.src_end + 1] = np.linspace(
            block.dest_start, block.dest_end, span
        )
    cuts = places[np.cumsum([0, *map(len, by_line)])].tolist()
    parts = enumerate((tuple(glyphs[start:stop]) for start, stop in pairwise(cuts)), 1)
    cut = (TextRow(number, part, is_divided=rows[0].is_divided) for number, part in parts)
    return [row for row in cut if row.inked]


def place_row(
    row: TextRow, line: Line, image: LineImage, alphabet: Alphabet, model: Model | None
) -> tuple[Glyph, ...]:
    """Give every glyph of a `row` its place on a `line`, as `place_letters` does with the line's
    `image`, the `alphabet` and the `model`. What the editor supplies has no ink, and goes beside
    the letter before it."""
    tick()
    inked = [glyph for glyph in row.glyphs if glyph.is_letter and _takes_room(glyph)]
    placed = place_letters(inked, image, alphabet, model, line.letters)
    by_id = {glyph.id: new for glyph, new in zip(inked, placed, strict=True)}
    glyphs, at = [], line.path[0]
    for glyph in row.glyphs:
        if glyph.id in by_id:
            glyphs.append(by_id[glyph.id])
            side = glyphs[-1].box.width / 2 * (1 if line.path[0] < line.path[-1] else -1)
            at = glyphs[-1].anchor[0] + 0.8 * side, glyphs[-1].anchor[1]
        elif glyph.is_letter:
            box = box_at(at, 0.5, 0.25 * line.pitch, image.page_size)
            glyphs.append(replace(glyph, box=box, anchor=at, origin=Origin.ALIGNED, id=new_id()))
    return tuple(glyphs) if len(glyphs) == len(inked) else anchored(line, glyphs).glyphs


def place_letters(
    letters: Sequence[Glyph],
    image: LineImage,
    alphabet: Alphabet,
    model: Model | None,
    old: Sequence[Glyph],
) -> list[Glyph]:
    """Give each letter of one line, and each gap that has an extent, its box and anchor.

    Args:
        letters: In reading order.
        image: The line's.
        alphabet: Gives the letters' widths where there is no model.
        model: Finds each letter's ink. Without one, the letters are spread evenly.
        old: The line's present letters. With no model, their places are kept if they are as many.
    """
    if not any(letter.extent for letter in letters):
        return _placed_letters(letters, image, alphabet, model, old)
    shares = list(zip(letters, shares_of(letters, image, alphabet, model), strict=True))
    row = [letter for letter, share in shares for _ in range(share)]
    placed = iter(_placed_letters(row, image, alphabet, model, ()))
    return [
        spanning(letter, list(islice(placed, share)), image) if letter.extent else next(placed)
        for letter, share in shares
    ]


def _placed_letters(
    letters: Sequence[Glyph],
    image: LineImage,
    alphabet: Alphabet,
    model: Model | None,
    old: Sequence[Glyph],
) -> list[Glyph]:
    labels, strip = [letter.label for letter in letters], image.strip
    if not labels:
        return []
    letters = [replace(letter, origin=Origin.ALIGNED, id=new_id()) for letter in letters]
    if (model := if_trained(model)) is None:
        if len(old) == len(letters):
            places = [(glyph.box, glyph.anchor) for glyph in old]
        else:
            widths = nominal_widths(alphabet, labels)
            columns = spread(widths, strip.length)
            places = list(
                zip(_even_boxes(columns, widths, image), strip.anchors(columns), strict=True)
            )
        return [
            replace(letter, box=box, anchor=anchor, confidence=0.5)
            for (box, anchor), letter in zip(places, letters, strict=True)
        ]
    outputs = image.outputs(model)
    scores = np.pad(outputs[:, FIRST_LABEL:], ((0, 0), (0, 1)))
    kinds = [model.index.get(label, -1) for label in labels]
    widths = np.array(list(map(model.width_of, labels)))
    columns = align(scores[:, kinds], widths, strip.ink)
    near = scores_near(outputs, (columns // STEP).astype(int))
    ranked = confidence.alternatives(near, model)
    borne = _borne(np.pad(near, ((0, 0), (0, 1)))[range(len(kinds)), kinds], columns, widths)
    boxes = fit_boxes(strip, columns, labels, model, image.page_size)
    glyphs = []
    for letter, box, anchor, options, most in zip(
        letters, boxes, strip.anchors(columns), ranked, borne, strict=True
    ):
        agrees = 1.0 if options[0].label == letter.label else dict(options).get(letter.label, 0.0)
        glyphs.append(
            replace(
                letter, box=box, anchor=anchor, confidence=min(agrees, most), alternatives=options
            )
        )
    return glyphs


def _borne(scores: Array, columns: Array, widths: Array) -> list[float]:
    """The most confidence that each letter's ink allows. One that is not there still finds the
    likeliest place: on bare parchment, where its score is faint, or on a neighbour's stroke."""
    room = np.diff(columns) / ((widths[1:] + widths[:-1]) / 2)
    if len(room):
        room /= max(min(float(np.median(room)), 1), 1e-6)
        room[-2:] /= SQUEEZE
    # Of two that crowd each other, either may be the intruder.
    is_crowded = np.minimum(np.append(1, room), np.append(room, 1)) < CROWDED
    return np.where(is_crowded | (scores < FAINT), UNBORNE, 1.0).tolist()


def _even_boxes(columns: Array, widths: Array, image: LineImage) -> list[Box]:
    halves = 0.45 * widths * (np.ptp(columns) + widths[0] / 2 + widths[-1] / 2) / widths.sum()
    rows = np.repeat([BODY.start - 3, BODY.stop + 3], 2)
    return [
        box_round(image.strip.to_page(column + np.array([-half, half] * 2), rows), image.page_size)
        for column, half in zip(columns, halves, strict=True)
    ]


def spare_room(
    labels: Sequence[str], image: LineImage, alphabet: Alphabet, model: Model | None
) -> float:
    """Count how many more letters than these `labels` a line's `image` would hold.

    Their widths are the `model`'s, or else the `alphabet`'s.
    """
    model = if_trained(model)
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

"""Work out what the later ink on a page probably says, and what it does to the text."""

from collections.abc import Sequence

import numpy as np

from uncial.corrections.alteration import Alteration, Kind, along
from uncial.corrections.findings import GREEK, Finding
from uncial.corrections.margins import ON_LINE, Beside, Margins
from uncial.corrections.reading import UNREAD, StripReading, mean_score, read_strips, unpacked_strip
from uncial.corrections.resolving import LIKELY, Note, Resolution
from uncial.corrections.rewriting import rewritings
from uncial.corrections.rivals import rows_of
from uncial.corrections.sightings import Sort, overlap
from uncial.corrections.signs import LineSigns
from uncial.document.abbreviations import is_numeral
from uncial.document.page import Mark, Page
from uncial.progress import tick
from uncial.reading.line_image import LineImage
from uncial.reading.model import Model

# In pitches: how far the start of an addition may be from the line's end.
AFTER_END = 1.1
LEAST_TITLE = 4
# Writing that is less likely than this is not worth placing.
LEAST_TRIED = 0.08
# A logistic regression on the network's strength, the letters' score and their number.
STRENGTH, SCORE, LENGTH, BIAS = 8.0, 4.0, 0.8, -6.9
# Log odds against a letter or two at a line's end, where the scribe writes small too; and against
# what cannot be read at all.
SHRUNKEN, ILLEGIBLE = 1.0, 0.7


def propose(
    findings: Sequence[Finding], page: Page, model: Model, printed: Sequence[Sequence[str]] = ()
) -> list[Alteration]:
    """Propose the alterations that the findings on a page may be.

    Args:
        findings: What `findings_on` gave for this page.
        page: As it is now read.
        model: Reads the correctors' letters, and its language model judges the results.
        printed: An edition's passages for the page, each as labels in full.

    Returns:
        Every proposal, however unlikely, in the order of reading.
    """
    if not findings or not page.main_lines:
        return []
    margins, notes = Margins(page), []
    apart = [
        Alteration(x.box, Kind.MARGIN, UNREAD, round(x.strength, 2))
        for x in findings
        if x.sort == Sort.UNREAD
    ]
    for finding in (x for x in findings if x.strips):
        tick()
        images = [LineImage.of_ink(unpacked_strip(png)) for png in finding.strips]
        alteration, column = _read_alone(finding, images, margins, model)
        if _may_change_text(alteration):
            notes.append(
                Note(
                    alteration,
                    column,
                    finding.lines,
                    rows_of(images, finding.lines, model),
                    finding.has_sign,
                )
            )
        else:
            apart.append(alteration)
    seen = [x.signs for x in findings if x.signs]
    if len(seen) != len(page.main_lines):
        seen = list(map(LineSigns.unseen, page.main_lines))
    unaided = Resolution(notes, seen, page, model)
    if printed:
        changes = Resolution(notes, seen, page, model, printed).proposals(unaided)
    else:
        changes = unaided.proposals()
    likely = [x for x in changes if x.confidence >= LIKELY]
    rewritten = (
        x for x in rewritings(unaided.hand, model) if not any(_touch(x, y) for y in likely)
    )
    return in_order([*apart, *changes, *rewritten], page)


def _read_alone(
    finding: Finding, images: Sequence[LineImage], margins: Margins, model: Model
) -> tuple[Alteration, Beside]:
    """With no spot yet, and with the column that it belongs to."""
    readings = read_strips(images, model, is_one_note=True)
    kind, column = _kind(finding, readings, margins)
    text = " ".join(reading.text for reading in readings)
    if not column.is_level and mean_score(readings) < GREEK:
        text = UNREAD
    confidence = _confidence(finding, readings, kind)
    return Alteration(
        finding.box, kind, text, confidence, None, finding.traits, finding.strips
    ), column


def _may_change_text(alteration: Alteration) -> bool:
    is_gloss = alteration.kind == Kind.MARGIN and set(alteration.text.split()) == {UNREAD}
    is_apart = is_gloss or alteration.kind in (Kind.TITLE, Kind.NUMBER)
    return not is_apart and alteration.confidence >= LEAST_TRIED


def _touch(letter: Alteration, other: Alteration) -> bool:
    """Whether the other's ink is on the letter, and so explains why that looks rewritten."""
    return overlap(letter.box, other.box) > 0


def in_order(alterations: Sequence[Alteration], page: Page) -> list[Alteration]:
    """Sort the `alterations` of `page` by column, and then from the top."""
    if not page.main_lines:
        return list(alterations)
    margins, numbers = (
        Margins(page),
        {x.lines[0].id: at for at, x in enumerate(page.columns) if x.lines},
    )

    def key(alteration: Alteration) -> tuple[float, ...]:
        box, line = alteration.box, page.main_lines[0]
        start = min(box.left, box.right, key=lambda x: along(line, x)), box.top + page.pitch / 2
        column = margins.beside(start)[0]
        return numbers[column.lines[0].id], round(column.at + column.below), along(line, start[0])

    return sorted(alterations, key=key)


def _kind(
    finding: Finding, readings: Sequence[StripReading], margins: Margins
) -> tuple[Kind, Beside]:
    """With the column that it belongs to."""
    box, first = finding.box, finding.lines[0]
    point = box.centre[0], (first.path[0][1] + first.path[-1][1]) / 2
    columns = margins.beside(point)
    nearest, letters = columns[0], [token for reading in readings for token in reading.tokens]
    if finding.sort == Sort.OVER:
        return Kind.OVERWRITTEN, nearest
    if not nearest.is_level:
        # A note at the head starts where its column does, and a title stands over the middle.
        is_indented = abs(box.left - min(nearest.line.path)[0]) > 1.2 * margins.pitch
        is_title = nearest.below < 0 and len(readings) == 1 and len(letters) >= LEAST_TITLE
        return Kind.TITLE if is_title and is_indented else Kind.MARGIN, nearest
    for column in columns[:2]:
        if abs(column.below) < ON_LINE and _follows(finding, column):
            return Kind.LINE_END, column
    if nearest.outside < 0.25 and len(readings) == 1:
        if abs(nearest.below) > ON_LINE:
            return Kind.INTERLINEAR, nearest
        return Kind.MARGIN if _precedes(finding, nearest) else Kind.OVERWRITTEN, nearest
    is_overlined = any(token.marks & {Mark.OVERLINE, Mark.FINAL_NU} for token in letters)
    are_numerals = all(is_numeral("".join(x.label for x in y.tokens)) for y in readings)
    # A section's number is overlined, or stands over that of its canon.
    return Kind.NUMBER if are_numerals and (
        is_overlined or len(readings) == 2
    ) else Kind.MARGIN, nearest


def _follows(finding: Finding, column: Beside) -> bool:
    """Whether it starts soon after the line's last letter but for its own."""
    line, box = column.line, finding.box
    start, stop = sorted(along(line, x) for x in (box.left, box.right))
    places = [along(line, glyph.anchor[0]) for glyph in line.letters if glyph.label.isalpha()]
    before = [x for x in places if x < start]
    is_last = not any(x > stop + 0.3 * line.pitch for x in places)
    return bool(before) and is_last and start - max(before) < AFTER_END * line.pitch


def _precedes(finding: Finding, column: Beside) -> bool:
    """Whether no letter of the line comes before it."""
    line, box = column.line, finding.box
    start = min(along(line, x) for x in (box.left, box.right))
    return all(along(line, glyph.anchor[0]) > start for glyph in line.letters)


def _confidence(finding: Finding, readings: Sequence[StripReading], kind: Kind) -> float:
    count = sum(len(reading.tokens) for reading in readings)
    odds = (
        STRENGTH * finding.strength
        + SCORE * mean_score(readings)
        + LENGTH * np.log(max(count, 1))
        + BIAS
    )
    if all(reading.text == UNREAD for reading in readings):
        odds -= ILLEGIBLE
    if kind == Kind.LINE_END and count <= 2:
        odds -= SHRUNKEN
    return round(float(1 / (1 + np.exp(-odds))), 2)

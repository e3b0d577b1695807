"""From what was found on a photograph to what it probably says and does."""

from collections.abc import Sequence

import numpy as np

from uncial.corrections.alteration import Alteration, Kind, along, setting_of
from uncial.corrections.attaching import Attacher
from uncial.corrections.deletions import deletions
from uncial.corrections.findings import GREEK, Finding
from uncial.corrections.margins import ON_LINE, Beside, Margins
from uncial.corrections.reading import UNREAD, Reading, mean_score, read_strips, unpacked_strip
from uncial.corrections.sightings import Sort, overlap
from uncial.document.numerals import is_numeral
from uncial.document.page import Mark, Page
from uncial.progress import tick
from uncial.reading.model import Model

LEAST_SIGN, SURE = 0.45, 0.6
# In pitches: how far the start of an addition may be from the line's end.
AFTER_END = 1.1
LEAST_TITLE = 4
# A logistic regression on the network's strength, the letters' score and their number.
STRENGTH, SCORE, LENGTH, BIAS = 8.0, 4.0, 0.8, -6.9
# Log odds against a letter or two at a line's end, where the scribe writes small too; and against
# what cannot be read at all.
SHRUNKEN, ILLEGIBLE = 1.0, 0.7


def propose(findings: Sequence[Finding], page: Page, model: Model) -> list[Alteration]:
    """All that might be there, however unlikely, in the order of reading."""
    if not findings or not page.main_lines:
        return []
    margins = Margins(page)
    struck = list(deletions([x for x in findings if x.sort == Sort.DELETING], margins))
    signs = [x.box for x in findings if x.sort == Sort.SIGN and x.strength > LEAST_SIGN]
    # The tail of a ϗ looks like one.
    letters = [x.box for x in findings if x.sort == Sort.WRITING and x.strength > SURE]
    signs = [x for x in signs if all(overlap(x, y) < 0.5 * x.width * x.height for y in letters)]
    chances = {at: x.confidence for x in struck for at in _covered(x, page)}
    attacher = Attacher(margins, model, signs, chances)
    written = [
        Alteration(x.box, Kind.MARGIN, UNREAD, round(x.strength, 2))
        for x in findings
        if x.sort == Sort.UNREAD
    ]
    for finding in (x for x in findings if x.strips):
        tick()
        readings = read_strips(list(map(unpacked_strip, finding.strips)), model, is_one_note=True)
        kind, column = _kind(finding, readings, margins)
        text = " ".join(reading.text for reading in readings)
        if not column.is_level and mean_score(readings) < GREEK:
            text = UNREAD
        confidence = _confidence(finding, readings, kind)
        alteration = Alteration(
            finding.box, kind, text, confidence, None, finding.traits, finding.strips
        )
        is_placeless = kind == Kind.MARGIN and set(text.split()) == {UNREAD}
        written.append(alteration if is_placeless else attacher.attached(alteration, column))
    # Letters that are struck out and written anew are one alteration.
    replaced = set().union(*(_covered(x, page) for x in written if x.confidence > 0.5))
    return in_order([*written, *(x for x in struck if not _covered(x, page) & replaced)], page)


def in_order(alterations: Sequence[Alteration], page: Page) -> list[Alteration]:
    """By column, and down each."""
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


def _covered(alteration: Alteration, page: Page) -> set[int]:
    setting = setting_of(alteration, page)
    return {setting.letters[at].id for at in setting.covered} if setting else set()


def _kind(finding: Finding, readings: Sequence[Reading], margins: Margins) -> tuple[Kind, Beside]:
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


def _confidence(finding: Finding, readings: Sequence[Reading], kind: Kind) -> float:
    count = sum(len(reading.tokens) for reading in readings)
    odds = (
        STRENGTH * finding.strength
        + SCORE * mean_score(readings)
        + LENGTH * np.log(max(count, 1))
        + BIAS
    )
    odds -= ILLEGIBLE * all(reading.text == UNREAD for reading in readings)
    odds -= SHRUNKEN * (kind == Kind.LINE_END and count <= 2)
    return round(float(1 / (1 + np.exp(-odds))), 2)

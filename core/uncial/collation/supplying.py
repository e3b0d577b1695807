"""What the scholar decides about a fragment. Each function returns the page as it would then be."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from uncial.collation.offers import Offer, Side, Standing
from uncial.document.checks import with_word_start
from uncial.document.geometry import box_at
from uncial.document.page import UNLABELLED, WORD_MARKS, Glyph, Line, Mark, Origin, Page
from uncial.document.unread import LETTER_WIDTH
from uncial.errors import UncialError

SAY, UNSAY = "Say which passage it is", "Forget the passage"
ACCEPT, REJECT = "Accept the restoration", "Reject the restoration"


def with_passage(page: Page, column: int, reference: str) -> Page:
    """Return `page` with `reference` recorded as the passage of its `column`, counted from 1. An
    empty reference takes back what was said."""
    said = [*page.passages, *[""] * (column - len(page.passages))]
    said[column - 1] = " ".join(reference.split())
    while said and not said[-1]:
        said.pop()
    return replace(page, passages=tuple(said))


def accepted(page: Page, offers: Iterable[Offer]) -> Page:
    """Return `page` with the letters of the `offers` supplied in place of their gaps. No letter
    that was read changes."""
    for offer in (x for x in offers if x.is_open):
        line = _line_of(offer, page)
        glyphs = [
            _inkless(x.label, line, offer.source, *_marks(x.starts_word, x.is_overlined, offer))
            for x in offer.letters
        ]
        page = _filled(page, line, offer, glyphs)
        page = replace(page, rejected=tuple(x for x in page.rejected if x != offer.key))
    return page


def rejected(page: Page, offers: Iterable[Offer]) -> Page:
    """Return `page` with the `offers` recorded as declined. One that had been accepted becomes a
    lacuna again, with its size if it is a hole in a photograph."""
    for offer in (x for x in offers if x.letters and x.standing != Standing.SUPPLIED):
        if offer.standing == Standing.ACCEPTED:
            line = _line_of(offer, page)
            bare = replace(offer, pixels=(1.0,), opens_word=None)
            gap = _inkless(UNLABELLED, line, "", Mark.GAP)
            if offer.side == Side.WITHIN and not page.is_text_only:
                gap = replace(gap, marks=gap.marks | {Mark.LOST}, extent=max(round(offer.room), 1))
            page = _filled(page, line, bare, [gap])
        page = replace(page, rejected=tuple(dict.fromkeys((*page.rejected, offer.key))))
    return page


def _marks(starts_word: bool, is_overlined: bool, offer: Offer) -> list[Mark]:
    word = [Mark.WORD_START if starts_word else Mark.JOINED] if offer.has_words else []
    return [Mark.SUPPLIED, *word, *([Mark.OVERLINE] if is_overlined else [])]


def _inkless(label: str, line: Line, source: str, *marks: Mark) -> Glyph:
    is_placed = all(glyph.is_placed for glyph in line.letters)
    origin = Origin.CONFIRMED if is_placed else Origin.UNPLACED
    model = line.letters[0]
    return Glyph(model.box, model.anchor, label, origin, marks=frozenset(marks), source=source)


def _line_of(offer: Offer, page: Page) -> Line:
    """As the page has it now, if the lacuna and its neighbours are still as they were."""
    line = next((x for x in page.lines if x.id == offer.line.id), None)
    if line is None or _lacuna(line, offer) != _lacuna(offer.line, offer):
        raise UncialError(f"Line {offer.place.line} has changed, so look at its new offer first.")
    return line


def _between(line: Line, offer: Offer) -> slice:
    ids = [glyph.id for glyph in line.glyphs]
    start = ids.index(offer.before.id) + 1 if offer.before else 0
    return slice(start, ids.index(offer.after.id) if offer.after else len(ids))


def _lacuna(line: Line, offer: Offer) -> list[str] | None:
    try:
        span = _between(line, offer)
    except ValueError:
        return None
    around = line.glyphs[max(span.start - 1, 0) : span.stop + 1]
    return [glyph.label for glyph in around if glyph.label.isalpha()]


def _filled(page: Page, line: Line, offer: Offer, glyphs: Sequence[Glyph]) -> Page:
    """What was recorded on the glyphs that give way passes to the first new one. A point that the
    model saw among them goes too."""
    between = line.glyphs[_between(line, offer)]
    absent = [at for at, x in enumerate(between) if x.marks & {Mark.GAP, Mark.SUPPLIED}]
    gone = [
        x
        for at, x in enumerate(between)
        if at in absent or (absent and absent[0] < at < absent[-1] and not x.has_work)
    ]
    kept = [x for x in line.glyphs if not any(x is y for y in gone)]
    # A point or an unlabelled box that stays keeps its side of the lacuna.
    signs = [(at, x) for at, x in enumerate(between) if x.is_letter and x not in gone]
    parting = absent[0] if absent else len(between) * bool(offer.before)
    before = next((x for at, x in reversed(signs) if at < parting), offer.before)
    after = next((x for at, x in signs if at >= parting), offer.after)
    first, *rest = _laid(glyphs, offer.pixels, (before, after), line, page)
    first = replace(
        first,
        note=" ".join(x.note for x in gone if x.note),
        verse=next((x.verse for x in gone if x.verse), ""),
        corrections=tuple(part for x in gone for part in x.corrections),
        marks=first.marks | {Mark.PARAGRAPHOS for x in gone if Mark.PARAGRAPHOS in x.marks},
    )
    for at, glyph in enumerate(kept):
        is_next = offer.after and glyph.id == offer.after.id and not glyph.marks & WORD_MARKS
        if is_next and offer.opens_word is not None:
            kept[at] = with_word_start(glyph, offer.opens_word)
    return page.with_glyphs({line.id: line.in_order([*kept, first, *rest])})


def _laid(
    glyphs: Sequence[Glyph],
    pixels: Sequence[float],
    neighbours: tuple[Glyph | None, Glyph | None],
    line: Line,
    page: Page,
) -> list[Glyph]:
    """Where they would have stood, and closer together where the image ends before the line did."""
    (before, after), chord = neighbours, np.subtract(line.path[-1], line.path[0])
    way = chord / length if (length := np.hypot(*chord)) else np.array([1.0, 0.0])
    widths = np.array(pixels) * (LETTER_WIDTH * line.pitch if page.is_text_only else 1)
    lead = float(np.mean(widths))
    centres = (np.cumsum(widths) - widths / 2 + lead / 2) / (whole := widths.sum() + lead)

    def beyond(point: np.ndarray, step: np.ndarray) -> np.ndarray:
        reach = (np.where(step > 0, (page.width, page.height), 0) - point) / np.where(step, step, 1)
        return point + step * np.clip(np.where(step, reach, 1).min(), 0.001, 1)

    start = np.array(before.anchor if before else after.anchor if after else line.path[0])
    stop = np.array(after.anchor if after else line.path[-1])
    if before and not after:
        stop = beyond(start, way * whole)
    elif after and not before:
        start = beyond(stop, -way * whole)
    scale, size = min(np.hypot(*(stop - start)) / whole, 1), (page.width, page.height)
    anchors = [(x, y) for x, y in (start + centres[:, None] * (stop - start)).tolist()]
    return [
        replace(x, anchor=anchor, box=box_at(anchor, 0.45 * scale * width, line.pitch / 4, size))
        for x, anchor, width in zip(glyphs, anchors, widths.tolist(), strict=True)
    ]

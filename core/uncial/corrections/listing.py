"""The corrections in a page's text, as alterations that can be listed beside the proposals."""

from dataclasses import replace

from uncial.corrections.alteration import (
    Alteration,
    Kind,
    Spot,
    Status,
    spot_at,
    spot_from,
    spot_on,
)
from uncial.document.corrections import PlacedPart, Record, is_stroke, records_on
from uncial.document.geometry import bounds, corners
from uncial.document.leiden import UNNAMED_HAND
from uncial.document.page import Ink, Page, Stand


def accepted_on(page: Page) -> list[Alteration]:
    """Whether they were accepted, typed or imported."""
    return list(map(alteration_of, records_on(page)))


def alteration_of(record: Record) -> Alteration:
    """Return a `record` of the page's text as an accepted alteration."""
    if record.ink:
        own = of_ink(record.ink, record.hand)
    else:
        near = (x.glyph for x in record.held if x.line is record.held[0].line)
        box = bounds(corner for glyph in near for corner in corners(glyph.box))
        own = of_ink(Ink(box, Kind.TRANSCRIBED, record.reading.strip(), 1.0), record.hand)
    covered = [x for x in record.held if x.part.replaces] or record.held
    return replace(
        own,
        spot=spot_from(_spot_of(covered[0]), _spot_of(covered[-1])),
        reading=record.reading,
        misread=tuple(spot_on(x.line, x.glyph) for x in record.misread),
        id=record.id,
        accepted_by=record.accepted_by,
    )


def of_ink(ink: Ink, hand: str) -> Alteration:
    """An accepted one, without its spot."""
    return Alteration(
        ink.box,
        Kind(ink.kind) if ink.kind in list(Kind) else Kind.MARGIN,
        ink.text,
        ink.confidence,
        traits=ink.traits,
        strips=ink.strips,
        status=Status.ACCEPTED,
        hand="" if hand == UNNAMED_HAND else hand,
        sureness=ink.sureness,
        leans_on_edition=ink.leans_on_edition,
    )


def _spot_of(held: PlacedPart) -> Spot:
    """Its letter may have been deleted since."""
    line, glyph, part = held
    start = sum(x.is_letter for x in line.glyphs[: line.glyphs.index(glyph)])
    stop = start + glyph.is_letter
    if part.stand == Stand.BEFORE:
        stop = start
    elif part.stand == Stand.AFTER and not is_stroke(part):
        start = stop
    return spot_at(line, list(line.letters), range(start, stop))

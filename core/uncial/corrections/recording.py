"""Entering corrections in a page's text, and taking them out again."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from uncial.corrections.alteration import (
    Alteration,
    Kind,
    Setting,
    Status,
    along,
    setting_of,
    worked_out,
)
from uncial.corrections.asides import with_aside, without_aside, without_rough_reading
from uncial.corrections.listing import alteration_of
from uncial.corrections.parts import keeps, parts_of
from uncial.corrections.reading import UNREAD
from uncial.document.alphabet import Alphabet
from uncial.document.corrected import PROPOSED
from uncial.document.corrections import (
    Record,
    hands_of,
    is_stroke,
    rank_of,
    records_on,
    with_changed,
    with_part,
    with_parts,
)
from uncial.document.leiden import UNNAMED_HAND
from uncial.document.page import (
    NOT_A_LETTER,
    OPENING_MARKS,
    UNLABELLED,
    Correction,
    FormerState,
    Glyph,
    Ink,
    Line,
    Mark,
    Origin,
    Page,
    Stand,
)
from uncial.document.text import spelling
from uncial.errors import UncialError

NO_LETTER = "There is no letter here to enter it on: read or type the line first."
NO_CHANGE = "It changes nothing: give it a reading, or letters to strike out."
_STROKE, _STRUCK = frozenset({Mark.FINAL_NU}), frozenset({Mark.DELETED})


def accepted(
    alteration: Alteration, page: Page, alphabet: Alphabet | None = None, order: Sequence[str] = ()
) -> tuple[Alteration, Page]:
    """The letters that it lies on are fixed while it is there. One with no spot changes no letter,
    and becomes a title or a note, spelled in the `alphabet`. `order` is that of the hands."""
    alteration = worked_out(alteration, page)
    if setting_of(alteration, page) is None:
        lines, page = with_aside(alteration, page, alphabet)
        letters = tuple((glyph.id, glyph.label) for line in lines for glyph in line.glyphs)
        return replace(alteration, status=Status.ACCEPTED, spot=None, recorded=letters), page
    if UNREAD in alteration.reading and alteration.kind != Kind.TRANSCRIBED:
        raise UncialError("Some of this writing is unread: type its text before you accept it.")
    page = entered(alteration, page, order)
    if alteration.kind != Kind.TRANSCRIBED:
        page = without_rough_reading(page, alteration)
    return alteration_of(_record(alteration, page)), page


def entered(alteration: Alteration, page: Page, order: Sequence[str] = ()) -> Page:
    """Return `page` with `alteration`, which has an id and a spot, recorded on its letters. `order`
    is that of the hands. Under the hand PROPOSED, no letter is fixed."""
    setting = setting_of(alteration, page)
    parts = parts_of(alteration.reading, alteration.kind, setting) if setting else []
    if not (setting and parts):
        raise UncialError(NO_CHANGE if setting and setting.letters else NO_LETTER)
    hand, is_unknown = alteration.hand or UNNAMED_HAND, _hides_the_scribes(alteration, setting)
    lines = page.main_lines if alteration.misread else ()
    misread = [glyph for line in lines for glyph in line.letters if alteration.claims(glyph, line)]
    parts += [(glyph, Correction(hand, "", Stand.MISREAD)) for glyph in misread]
    changed: dict[int, Glyph] = {}
    for glyph, part in parts:
        part = part._replace(hand=hand, id=alteration.id)
        if not changed:
            part = part._replace(ink=_ink_of(alteration), accepted_by=alteration.accepted_by)
        new, former = _first_hands(glyph, part, alteration.kind, is_unknown and hand != PROPOSED)
        own = with_part(glyph.corrections, part._replace(former=former), order)
        changed[glyph.id] = replace(new, corrections=tuple(_along_the_line(own, setting.line)))
    return with_changed(page, lambda glyph: changed[glyph.id], changed)


def _ink_of(x: Alteration) -> Ink | None:
    if x.kind == Kind.TRANSCRIBED:
        return None
    return Ink(
        x.box,
        x.kind.value,
        x.text,
        x.confidence,
        x.traits,
        x.strips,
        x.sureness,
        x.leans_on_edition,
    )


def _hides_the_scribes(alteration: Alteration, setting: Setting) -> bool:
    """Whether the letters that were read there are the corrector's own, written over others."""
    old = "".join(spelling(glyph) for glyph in setting.changed)
    letters = [list(filter(str.isalpha, x)) for x in (old, alteration.reading)]
    is_free = not any(x.replaces for glyph in setting.changed for x in glyph.corrections)
    return alteration.kind == Kind.OVERWRITTEN and is_free and letters[0] == letters[1]


def _along_the_line(parts: list[Correction], line: Line) -> list[Correction]:
    """Each hand's by its ink, in the places that the hand has. Those without ink come last."""

    def place(part: Correction) -> tuple[int, float]:
        if part.stand == Stand.FURTHER or not part.id:
            return 0, 0
        return (1, along(line, part.ink.box.centre[0])) if part.ink else (2, 0)

    hands = [part.hand for part in parts]
    return sorted(parts, key=lambda part: (hands.index(part.hand), place(part)))


def _first_hands(
    glyph: Glyph, part: Correction, kind: Kind, is_unknown: bool
) -> tuple[Glyph, FormerState]:
    """The letter without what is the corrector's, and what it was before."""
    formers = (x.former for x in glyph.corrections if x.former)
    earlier = next(
        formers, FormerState(glyph.origin, glyph.confidence, marks=glyph.marks & _STRUCK)
    )
    if any(not x.id for x in glyph.corrections):
        # An imported correction's striking out goes when that does.
        earlier = earlier._replace(marks=frozenset())
    label, taken, given = glyph.label, frozenset[Mark](), frozenset[Mark]()
    if part.stand == Stand.MISREAD:
        # A misreading is no letter of the scribe's, yet must not teach that none is there.
        label, taken, given = NOT_A_LETTER, glyph.marks, frozenset({Mark.UNCERTAIN})
    elif is_stroke(part):
        taken = _STROKE
    elif is_unknown and glyph.label.isalpha():
        label, taken, given = UNLABELLED, glyph.marks - OPENING_MARKS, frozenset({Mark.GAP})
    elif _strikes(part, glyph) and kind != Kind.TRANSPOSITION and part.hand != PROPOSED:
        given = _STRUCK
    gone = tuple(x for x in glyph.chances if x.mark in taken or not label)
    former = FormerState(
        earlier.origin,
        earlier.confidence,
        "" if label == glyph.label else glyph.label,
        (glyph.marks & taken) | (earlier.marks & _STRUCK),
        gone,
    )
    glyph = replace(
        glyph,
        label=label,
        marks=glyph.marks - taken | given,
        chances=tuple(x for x in glyph.chances if x not in gone),
        extent=1 if Mark.GAP in given else glyph.extent,
    )
    if is_stroke(part) and part.hand != PROPOSED:
        # Or the next reading would give the stroke back.
        glyph = replace(glyph, checked=glyph.checked | _STROKE)
    if glyph.is_placed and part.hand != PROPOSED:
        glyph = replace(glyph, origin=Origin.CONFIRMED, confidence=1.0)
    return glyph, former


def _strikes(part: Correction, glyph: Glyph) -> bool:
    return part.replaces and glyph.label.isalpha() and not keeps(part.text, glyph)


def _record(alteration: Alteration, page: Page) -> Record:
    for record in records_on(page):
        if record.id == alteration.id:
            return record
    raise UncialError("That correction is no longer on the page.")


def withdrawn(alteration: Alteration, page: Page) -> tuple[Alteration, Page]:
    """Take an accepted `alteration` out of `page`, and return both as they then are. Its letters
    are as before, but for what the scholar has done to them since."""
    edited = replace(alteration, status=Status.EDITED, recorded=(), accepted_by="")
    if not alteration.is_in_text:
        return edited, without_aside(alteration, page)
    record, changed = _record(alteration, page), dict[int, Glyph | None]()
    for line, glyph, part in (*record.held, *record.misread):
        changed[glyph.id] = _without(part, changed.get(glyph.id) or glyph, line)
    return edited, with_changed(page, lambda glyph: changed[glyph.id], changed)


def _without(part: Correction, glyph: Glyph, line: Line) -> Glyph | None:
    rest = tuple(x for x in glyph.corrections if x is not part)
    former = part.former or FormerState(glyph.origin, glyph.confidence)
    glyph = replace(glyph, corrections=rest)
    if part.stand == Stand.MISREAD and not (glyph.is_letter or rest):
        # No reading would keep a prediction on a line that has been accepted since.
        if line.is_whole or not former.label:
            return None
        glyph = _given_back(replace(glyph, marks=frozenset()), former)
    elif is_stroke(part) and glyph.is_letter and not any(map(is_stroke, rest)):
        glyph = _given_back(replace(glyph, checked=glyph.checked - _STROKE), former)
    elif former.label and glyph.is_illegible:
        glyph = _given_back(replace(glyph, marks=glyph.marks - {Mark.GAP}, extent=0), former)
    elif is_stroke(part) and rest:
        glyph = replace(glyph, corrections=_handed_on(former, rest))
    is_struck = Mark.DELETED in former.marks or any(_strikes(x, glyph) for x in rest)
    if part.replaces and not is_struck:
        glyph = replace(glyph, marks=glyph.marks - _STRUCK)
    if rest or not glyph.is_letter or (line.is_whole and former.origin == Origin.PREDICTED):
        return glyph
    return replace(glyph, origin=former.origin, confidence=former.confidence)


def _given_back(glyph: Glyph, former: FormerState) -> Glyph:
    return replace(
        glyph,
        label=former.label or glyph.label,
        marks=glyph.marks | former.marks,
        chances=(*glyph.chances, *former.chances),
    )


def _handed_on(former: FormerState, parts: Sequence[Correction]) -> tuple[Correction, ...]:
    """Of two corrections that claim one stroke, the last to go gives it back."""
    has_it = Mark.FINAL_NU in former.marks
    return tuple(x._replace(former=former) if has_it and is_stroke(x) else x for x in parts)


def renamed(alteration: Alteration, page: Page, hand: str, order: Sequence[str] = ()) -> Page:
    """Return `page` with `alteration`, which is in its text, given to another `hand` and otherwise
    untouched. `order` is that of the hands."""
    record = _record(alteration, page)
    own = {(x.glyph.id, x.part) for x in (*record.held, *record.misread)}
    name = hand or UNNAMED_HAND

    def parts(glyph: Glyph) -> list[Correction]:
        kept = [x for x in glyph.corrections if (glyph.id, x) not in own]
        for part in (x for x in glyph.corrections if (glyph.id, x) in own):
            kept = with_part(kept, part._replace(hand=name), order)
        return _along_the_line(kept, record.held[0].line)

    return with_parts(page, parts, {glyph_id for glyph_id, _ in own})


def order_round(alteration: Alteration, page: Page, order: Sequence[str]) -> Sequence[str]:
    """Return the order of hands in which `alteration` is entered again on `page`: the scholar's
    `order`, unless its letters already hold their corrections in another."""
    if not alteration.is_in_text:
        return order
    shown = hands_of((x.glyph for x in _record(alteration, page).held), order)
    return order if shown == sorted(shown, key=lambda hand: rank_of(hand, order)) else shown


def with_proposals(page: Page, proposals: Iterable[Alteration]) -> Page:
    """Entered under the hand PROPOSED, with no letter checked. Unread ones become gaps."""
    for proposal in proposals:
        # One that has nothing to hold it is only listed.
        with suppress(UncialError):
            page = entered(replace(worked_out(proposal, page), hand=PROPOSED), page)
    return page

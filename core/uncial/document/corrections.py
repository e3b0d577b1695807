"""Corrections as whole records, gathered from their parts; and the order of their hands."""

import zlib
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from uncial.document.page import (
    Correction,
    Glyph,
    Ink,
    Line,
    Mark,
    Origin,
    Page,
    Stand,
)
from uncial.document.text import WRITTEN_MARKS, spelling

STROKE = WRITTEN_MARKS[Mark.FINAL_NU]
# Those of the Codex Sinaiticus Project, in the order in which they worked.
USUAL_HANDS = "S1", "ca", "cb1", "cb2", "cb3", "cc", "cc*", "d", "e"
# So many letters that a hand left alone may lie within one of its imported corrections.
MOST_UNCHANGED = 8


class PlacedPart(NamedTuple):
    """A part of a correction, with its letter and that letter's line."""

    line: Line
    glyph: Glyph
    part: Correction


class Record(NamedTuple):
    """One correction. `held` are its parts in the order of reading, `reading` is what stands in
    its span afterwards, and `misread` are the boxes in which its ink was taken for the scribe's."""

    id: int
    held: list[PlacedPart]
    reading: str
    misread: list[PlacedPart]

    @property
    def hand(self) -> str:
        return self.held[0].part.hand

    @property
    def ink(self) -> Ink | None:
        return next((x.part.ink for x in self.held if x.part.ink), None)

    @property
    def accepted_by(self) -> str:
        return next((x.part.accepted_by for x in self.held if x.part.accepted_by), "")


def passages(page: Page) -> list[tuple[Line, ...]]:
    """List the runs of a `page`'s lines that text can cross: all the columns, then each aside."""
    return [page.main_lines, *(aside.lines for aside in page.asides)]


def records_on(page: Page) -> list[Record]:
    """Gather the parts on a `page`'s letters into whole corrections, in reading order."""
    records = []
    for lines in passages(page):
        placed = [(line, glyph) for line in lines for glyph in line.glyphs]
        glyphs = [glyph for _, glyph in placed]
        for key, parts in _gathered(glyphs, any(line.is_divided for line in lines)).items():
            own = [(at, part) for at, part in parts if part.stand != Stand.MISREAD]
            misread = [PlacedPart(*placed[at], x) for at, x in parts if x.stand == Stand.MISREAD]
            if own:
                held = [PlacedPart(*placed[at], part) for at, part in own]
                records.append(Record(key, held, _reading(glyphs, own), misread))
    return records


def _gathered(glyphs: Sequence[Glyph], is_divided: bool) -> dict[int, list[tuple[int, Correction]]]:
    """By id, the parts of each correction with the positions of their letters. Parts without one
    belong together if they share an entry of their file. With no entries, they do if one hand made
    them on neighbouring letters, or within a word."""
    found: dict[int, list[tuple[int, Correction]]] = {}
    latest: dict[str, int] = {}
    for at, glyph in enumerate(glyphs):
        for part in glyph.corrections:
            key = part.id or latest.get(part.hand, 0)
            if not part.id and not (key and _goes_on(glyphs, found[key][-1], at, part, is_divided)):
                key = latest[part.hand] = glyph.id ^ (1 + zlib.crc32(ascii(part.hand).encode()))
            found.setdefault(key, []).append((at, part))
    return found


def _goes_on(
    glyphs: Sequence[Glyph],
    latest: tuple[int, Correction],
    at: int,
    part: Correction,
    is_divided: bool,
) -> bool:
    last, before = latest
    if before.entries and part.entries:
        return not set(before.entries).isdisjoint(part.entries)
    if at - last > (MOST_UNCHANGED + 1 if is_divided else 1):
        return False
    following = glyphs[last + 1 : at + 1]
    return at - last <= 1 or not any(Mark.WORD_START in glyph.marks for glyph in following)


def _reading(glyphs: Sequence[Glyph], parts: Sequence[tuple[int, Correction]]) -> str:
    start, first = parts[0]
    if first.id:
        if is_stroke(first):
            return spelling(glyphs[start]).removesuffix(STROKE) + first.text
        return "".join(part.text for _, part in parts)
    reading, starts_word = "", False
    for at in range(start, parts[-1][0] + 1):
        texts = [part.text for place, part in parts if place == at]
        text = "".join(texts) if texts or not glyphs[at].is_letter else spelling(glyphs[at])
        starts_word |= at > start and Mark.WORD_START in glyphs[at].marks
        if text:
            reading += f" {text.lstrip()}" if starts_word else text
            starts_word = False
    return reading


def is_stroke(part: Correction) -> bool:
    """Tell whether this `part` of a correction only gives its letter a final stroke."""
    return part.stand == Stand.AFTER and part.text.strip() == STROKE


def with_whole_spans(page: Page) -> Page:
    """Extend each replacement on the `page` over letters that have since come into its middle."""
    covered: dict[int, list[Correction]] = {}
    for lines in passages(page):
        if any(x.stand == Stand.FURTHER for y in lines for g in y.glyphs for x in g.corrections):
            letters = [glyph for line in lines for glyph in line.glyphs]
            for parts in _gathered(letters, False).values():
                places = [at for at, part in parts if part.id and part.replaces]
                hand, key = parts[0][1].hand, parts[0][1].id
                for at in range(places[0], places[-1]) if places else ():
                    if at not in places and letters[at].is_letter:
                        part = Correction(hand, "", Stand.FURTHER, key)
                        covered.setdefault(letters[at].id, []).append(part)
    return with_parts(page, lambda glyph: (*glyph.corrections, *covered[glyph.id]), covered)


def with_parts(
    page: Page, parts_of: Callable[[Glyph], Iterable[Correction]], ids: Collection[int]
) -> Page:
    """Give each glyph of the `page` that has one of the `ids` the corrections `parts_of` it."""
    return with_changed(page, lambda x: replace(x, corrections=tuple(parts_of(x))), ids)


def with_changed(page: Page, change: Callable[[Glyph], Glyph | None], ids: Collection[int]) -> Page:
    """Apply `change` to the glyphs of the `page` that have these `ids`. None removes a glyph."""
    if not ids:
        return page
    return page.with_glyphs(
        {
            line.id: tuple(filter(None, (change(x) if x.id in ids else x for x in line.glyphs)))
            for line in page.lines
            if any(glyph.id in ids for glyph in line.glyphs)
        }
    )


def as_checked(parts: Iterable[Correction], origin: Origin) -> tuple[Correction, ...]:
    """Record in a letter's `parts` that it was checked, so that it keeps this `origin` even if the
    corrections are withdrawn."""
    return tuple(
        x._replace(former=x.former._replace(origin=origin, confidence=1.0)) if x.former else x
        for x in parts
    )


def letters_bearing(line: Line) -> Sequence[Glyph]:
    """Return a `line`'s letters, with the corrections of deleted boxes moved onto them.

    What a corrector put for a letter that has since been deleted is an addition to its neighbour.
    """
    letters: list[Glyph] = []
    waiting: list[Correction] = []
    for glyph in line.glyphs:
        if glyph.is_letter:
            parts = (*(x._replace(stand=Stand.BEFORE) for x in waiting), *glyph.corrections)
            letters.append(replace(glyph, corrections=parts) if waiting else glyph)
            waiting = []
        elif own := [x._replace(stand=Stand.AFTER) for x in glyph.corrections if x.text]:
            if letters:
                letters[-1] = replace(letters[-1], corrections=(*letters[-1].corrections, *own))
            else:
                waiting += own
    return letters


def readings_of(glyph: Glyph) -> list[tuple[str, str]]:
    """List each hand that changed a `glyph`, with all the Leiden text that it left there."""
    parts = [x for x in glyph.corrections if x.stand != Stand.MISREAD]
    readings = []
    for hand in dict.fromkeys(x.hand for x in parts):
        own = [x for x in parts if x.hand == hand]
        over = [x.text for x in own if x.replaces]
        middle = joined(over, glyph) if over else spelling(glyph)
        before, after = (
            "".join(x.text for x in own if x.stand == stand)
            for stand in (Stand.BEFORE, Stand.AFTER)
        )
        readings.append((hand, (before + middle + after).rstrip()))
    return readings


def joined(texts: Sequence[str], glyph: Glyph) -> str:
    """Combine the `texts` that several corrections by one hand put for one `glyph`.

    They are in their order along the line. One that keeps the letter adds only what is beside it.
    """
    own, result = spelling(glyph), texts[0]
    for text in texts[1:]:
        if text.lstrip().startswith(own):
            result += text.lstrip().removeprefix(own)
        else:
            result = result.rstrip().removesuffix(own) + text
    return result


def rank_of(hand: str, order: Sequence[str]) -> int:
    """Rank a `hand` for sorting: the scholar's `order`, then USUAL_HANDS, then all others alike."""
    hands = [*order, *USUAL_HANDS]
    return hands.index(hand) if hand in hands else len(hands)


def with_part(
    parts: Sequence[Correction], new: Correction, order: Sequence[str]
) -> list[Correction]:
    """Insert a `new` part among a letter's `parts`: after its own hand's, or else before the first
    hand that is later in `order`. The rest keep their order, which may be an imported file's."""
    own = [at + 1 for at, x in enumerate(parts) if x.hand == new.hand]
    later = (at for at, x in enumerate(parts) if rank_of(x.hand, order) > rank_of(new.hand, order))
    at = own[-1] if own else next(later, len(parts))
    return [*parts[:at], new, *parts[at:]]


def with_hands_in_order(page: Page, order: Sequence[str]) -> Page:
    """Sort the corrections on each letter of the `page` by this `order` of the hands."""

    def in_order(glyph: Glyph) -> list[Correction]:
        hands = [part.hand for part in glyph.corrections]
        return sorted(
            glyph.corrections, key=lambda x: (rank_of(x.hand, order), hands.index(x.hand))
        )

    return with_parts(page, in_order, {x.id for x in page.glyphs() if len(x.corrections) > 1})


def hands_of(glyphs: Iterable[Glyph], order: Sequence[str] = ()) -> list[str]:
    """List the hands that corrected these `glyphs`, earliest first.

    The sequence of corrections on any one letter overrules the scholar's `order`.
    """
    changes = ([x.hand for x in glyph.corrections] for glyph in glyphs if glyph.corrections)
    shown = sorted((list(dict.fromkeys(hands)) for hands in changes), key=len, reverse=True)
    hands = list(dict.fromkeys(hand for each in shown for hand in each))
    ranked = sorted(hands, key=lambda hand: rank_of(hand, order))
    return ranked if all(each == sorted(each, key=ranked.index) for each in shown) else hands

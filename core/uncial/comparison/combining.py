"""Combine two transcribers' work on one page. What only one of them has checked stands. Where both
have and they differ, the first's reading stays until the difference is settled."""

from collections import Counter, defaultdict
from dataclasses import replace

from uncial.comparison.difference import Difference, Topic
from uncial.comparison.differences import RECORDS, Compared
from uncial.comparison.pairing import Letter, Pair, Pairing
from uncial.comparison.settling import can_be_taken, taken, with_mark_of
from uncial.comparison.sides import Side, said_start
from uncial.document.alphabet import Alphabet
from uncial.document.checks import with_word_start
from uncial.document.corrections import as_checked, records_on, with_changed
from uncial.document.openings import with_marks_of
from uncial.document.page import WORD_MARKS, Glyph, Line, Mark, Origin, Page, Signature
from uncial.document.signatures import checks_of, is_confirmed, signatures_of, with_signatures
from uncial.document.text import parts_of_form
from uncial.project.merging import SAME_PLACE, line_counterparts

_ONLY_THEIRS = False, True
# No more letters than these go unasked, as the other may have transcribed only a part of the page.
MOST_DROPPED = 3


def combined(own: Side, other: Side, alphabet: Alphabet) -> Compared:
    """The first's page with the second's work, compared with the second's."""

    def again(page: Page) -> Compared:
        return (
            compared
            if page is compared.pairing.own
            else Compared(replace(own, page=page), other, alphabet)
        )

    compared = Compared(own, other, alphabet)
    for is_of_glyphs in True, False:
        open_to_them = [
            x
            for difference in compared.differences
            for x in _letter_by_letter(difference, compared)
            if x.said == _ONLY_THEIRS
            and (x.topic == Topic.GLYPHS) == is_of_glyphs
            and can_be_taken(compared, x)
            and not _drops_much(x, compared)
        ]
        compared = again(taken(compared, open_to_them, is_checked=False))
    return again(_with_agreed(compared))


def _drops_much(difference: Difference, compared: Compared) -> bool:
    dropped = len(difference.span) - len(compared.letters(difference.span, 1))
    return difference.topic == Topic.GLYPHS and (
        dropped > MOST_DROPPED or compared.is_line_lacking(difference.span)
    )


def _letter_by_letter(difference: Difference, compared: Compared) -> list[Difference]:
    """Each of the two may have mended one of some neighbouring letters."""
    own, other = (compared.letters(difference.span, side) for side in (0, 1))
    is_level = difference.topic == Topic.GLYPHS and len(own) == len(other) == len(difference.span)
    if (
        not is_level
        or not all(difference.said)
        or any(Mark.GAP in x.glyph.marks for x in own + other)
    ):
        return [difference]
    return [
        replace(difference, span=range(at, at + 1), said=(a.glyph.has_work, b.glyph.has_work))
        for at, a, b in zip(difference.span, own, other, strict=True)
    ]


def signed_by(name: str, other: Page, own: Page | None) -> Page:
    """The other's page, with this name on the checks that nobody signed. Those that the `own` page
    has on the same glyph are from before the two parted, and may be anyone's."""
    if not name:
        return other
    shared = {glyph.id: checks_of(glyph) for glyph in own.glyphs()} if own else {}
    known = {record.id for record in records_on(own)} if own else set()
    firsts = {
        id(record.held[0].part)
        for record in records_on(other)
        if record.held[0].part.id and not record.accepted_by and record.id not in known
    }

    def with_name(glyph: Glyph) -> Glyph:
        unsigned = checks_of(glyph) - shared.get(glyph.id, set())
        unsigned -= {x.claim for x in signatures_of(glyph)}
        parts = (x._replace(accepted_by=name) if id(x) in firsts else x for x in glyph.corrections)
        glyph = replace(glyph, corrections=tuple(parts))
        return with_signatures(glyph, (Signature(name, x) for x in sorted(unsigned)))

    return with_changed(other, with_name, {x.id for x in other.glyphs() if x.has_work})


def _with_agreed(compared: Compared) -> Page:
    """With the second's checks and records, wherever the two read alike."""
    pairing, twins = compared.pairing, _twin_lines(compared.pairing)
    disputed = {at for x in compared.differences if x.topic == Topic.GLYPHS for at in x.span}
    after = {x.span.stop for x in compared.differences if x.topic == Topic.GLYPHS and x.said[1]}
    agreed = {
        pair.own.glyph.id: (pair.own, pair.other, at in disputed, at in after)
        for at, pair in enumerate(pairing.pairs)
        if pair.own and pair.other
    }

    def with_theirs(glyph: Glyph) -> Glyph:
        own, other, differs, follows = agreed[glyph.id]
        records = {x: getattr(glyph, x) or getattr(other.glyph, x) for x in RECORDS}
        glyph = replace(glyph, **records)
        if differs:
            return glyph
        glyph = _with_checks(glyph, other.glyph, compared.sides[1], pairing.by_place)
        start = said_start(other)
        # After letters that are in dispute, the two may not mean the same break.
        is_open = said_start(own) is None and start is not None and not follows
        is_implied = own.line.id in twins and not other.glyph.marks & WORD_MARKS
        if other.glyph.marks & WORD_MARKS and (is_open or start == said_start(own)):
            glyph = _with_break(glyph, other)
        elif is_open and not is_implied and glyph.label.isalpha():
            glyph = with_word_start(glyph, bool(start))
        return with_signatures(glyph, other.glyph.signatures)

    def with_details(line: Line) -> Line:
        if (twin := twins.get(line.id)) is None:
            return line
        is_whole = line.is_whole or (twin.is_whole and all(x.is_fixed for x in line.letters))
        return replace(line, is_whole=is_whole, is_divided=line.is_divided or twin.is_divided)

    page = with_changed(pairing.own, with_theirs, agreed).with_lines(with_details)
    page = _with_sections(page, pairing)
    return _with_deleted_boxes(page, pairing.other) if pairing.by_place else page


def _with_break(glyph: Glyph, other: Letter) -> Glyph:
    if glyph.checked & WORD_MARKS:
        return glyph
    if glyph.is_fixed:
        return with_marks_of(other.glyph, glyph, WORD_MARKS)
    return with_word_start(glyph, bool(said_start(other)))


def _with_checks(glyph: Glyph, other: Glyph, side: Side, by_place: bool) -> Glyph:
    """Of the label, and of the marks about which they agree."""
    is_held = any(x.former and x.former.origin == Origin.PREDICTED for x in other.corrections)
    if other.is_fixed and not is_held and glyph.is_placed and not is_confirmed(glyph):
        origin = Origin.CONFIRMED if is_confirmed(other) else Origin.ALIGNED
        if not glyph.is_fixed or origin == Origin.CONFIRMED:
            glyph = replace(
                glyph,
                origin=origin,
                confidence=other.confidence if by_place else 1.0,
                box=other.box if by_place and origin == Origin.CONFIRMED else glyph.box,
                extent=glyph.extent or other.extent,
                corrections=as_checked(glyph.corrections, origin),
            )
    said = other.checked | {x for x in other.marks if side.says_mark(other, x)} & {
        *glyph.mark_doubts
    }
    for mark in sorted(said - glyph.checked - WORD_MARKS):
        if (mark in glyph.marks) == (mark in other.marks):
            glyph = with_mark_of(other, glyph, mark)
    source = glyph.source or (other.source if glyph.marks == other.marks else "")
    # What follows the letter in a form may be a point that is in dispute, or is there already.
    form = other.form if not parts_of_form(other.form)[2] else ""
    return replace(glyph, form=glyph.form or form, source=source)


def _twin_lines(pairing: Pairing) -> dict[int, Line]:
    """By id, the other's line that has all the same letters and no more."""
    homes = defaultdict[int, list[Pair]](list)
    for pair in pairing.pairs:
        homes[pair.home.id].append(pair)
    twins = {}
    for key, pairs in homes.items():
        lines = [x.other.line for x in pairs if x.other and x.agrees]
        if len(lines) == len(pairs) == len(lines[0].letters) and all(x is lines[0] for x in lines):
            twins[key] = lines[0]
    return twins


def lines_paired(pairing: Pairing) -> dict[int, int]:
    """Map the id of each of the other version's lines in the `pairing` to that of the first's line
    with most of its letters."""
    votes = Counter((x.other.line.id, x.home.id) for x in pairing.pairs if x.own and x.other)
    placed = line_counterparts(pairing.other, pairing.own) if pairing.by_place else {}
    return placed | dict(key for key, _ in reversed(votes.most_common()))


def _with_sections(page: Page, pairing: Pairing) -> Page:
    numbered = [line for line in pairing.other.lines if line.section]
    homes = lines_paired(pairing) if numbered else {}
    sections = {homes.get(line.id): line.section for line in numbered}
    return page.with_lines(lambda x: replace(x, section=x.section or sections.get(x.id, "")))


def _with_deleted_boxes(page: Page, other: Page) -> Page:
    """Each says that no letter is there, and may hold a note."""
    deleted = [(x, g) for x in other.lines for g in x.glyphs if not (g.is_letter or g.corrections)]
    homes = line_counterparts(other, page) if deleted else {}
    ids = {glyph.id for glyph in page.glyphs()}

    def with_boxes(line: Line) -> Line:
        reach = SAME_PLACE * line.pitch
        new = [
            glyph
            for theirs, glyph in deleted
            if homes.get(theirs.id) == line.id
            and glyph.id not in ids
            and all(abs(x.anchor[0] - glyph.anchor[0]) > reach for x in line.glyphs)
        ]
        return replace(line, glyphs=line.in_order([*line.glyphs, *new])) if new else line

    return page.with_lines(with_boxes)

"""Where two versions of a page differ about what the correctors did. One change can be recorded in
several ways, so it is the text that each hand left that is compared."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from uncial.comparison.difference import Difference, Kind, Topic
from uncial.comparison.pairing import Pair, Pairing, of_letters
from uncial.comparison.sides import Side
from uncial.document.alphabet import Alphabet
from uncial.document.corrected import CORRECTED, each_left_by
from uncial.document.corrections import Record, records_on
from uncial.document.page import STRUCK_MARKS, Glyph, Stand
from uncial.document.text import composed, spelling

# So many letters may lie between two corrections that could be ways of recording one.
MOST_BETWEEN = 1
STRUCK_OUT = "struck out"


class _Placed(NamedTuple):
    span: range
    side: int
    record: Record


def correction_differences(
    pairing: Pairing, sides: Sequence[Side], alphabet: Alphabet
) -> Iterator[Difference]:
    placed = sorted((x for side in (0, 1) for x in _placed(pairing, side)), key=lambda x: x.span[0])
    for group in _grouped(placed):
        span = range(group[0].span.start, max(x.span.stop for x in group))
        pairs = pairing.pairs[span.start : span.stop]
        records = [[x.record for x in group if x.side == side] for side in (0, 1)]
        if _is_alike(pairs, records, alphabet):
            continue
        inks = [x.record.ink.box for x in group if x.record.ink] if pairing.by_place else []
        a, b = (
            bool(records[side])
            or any(sides[side].has_decided_in(box, pairing.own) for box in inks)
            or all(glyph.is_fixed for glyph in _glyphs(pairs, side))
            for side in (0, 1)
        )
        texts = [_described(own) for own in records]
        if texts[0] == texts[1]:
            texts = [
                f"{x} → {_left_by(CORRECTED, pairs, y, alphabet)}" for y, x in enumerate(texts)
            ]
        if texts[0] == texts[1]:
            texts = [_described(own, with_breaks=True) for own in records]
        yield Difference(Kind.CORRECTION, Topic.CORRECTION, span, texts[0], texts[1], (a, b))


def _placed(pairing: Pairing, side: int) -> list[_Placed]:
    page = pairing.other if side else pairing.own
    if not any(glyph.corrections for glyph in page.glyphs()):
        return []
    letters = (pair.other if side else pair.own for pair in pairing.pairs)
    places = {letter.glyph.id: at for at, letter in enumerate(letters) if letter}
    held = ((x, [places[y.glyph.id] for y in x.held]) for x in records_on(of_letters(page)))
    return [_Placed(range(min(own), max(own) + 1), side, record) for record, own in held]


def _grouped(placed: Sequence[_Placed]) -> list[list[_Placed]]:
    groups: list[list[_Placed]] = []
    for one in placed:
        if not groups or one.span.start > max(x.span.stop for x in groups[-1]) + MOST_BETWEEN:
            groups.append([])
        groups[-1].append(one)
    return groups


def _glyphs(pairs: Sequence[Pair], side: int) -> list[Glyph]:
    return [x.glyph for pair in pairs if (x := pair.other if side else pair.own)]


def _is_alike(pairs: Sequence[Pair], records: list[list[Record]], alphabet: Alphabet) -> bool:
    hands = [{x.hand for x in own} for own in records]
    if hands[0] != hands[1]:
        return False
    parts = [
        [
            (at, part.hand, part.stand, part.text)
            for at, pair in enumerate(pairs)
            for glyph in _glyphs([pair], side)
            for part in glyph.corrections
            if part.stand != Stand.MISREAD
        ]
        for side in (0, 1)
    ]
    if parts[0] == parts[1]:
        return True
    # Where both were entered in Uncial and on the same letters, their word breaks count too.
    is_entered = all(y.part.id for own in records for x in own for y in x.held)
    if is_entered and [x[:3] for x in parts[0]] == [x[:3] for x in parts[1]]:
        return False
    texts = (
        {_left_by(x, pairs, side, alphabet) for side in (0, 1)} for x in {*hands[0], CORRECTED}
    )
    return all(len(both) == 1 for both in texts)


def _left_by(hand: str, pairs: Sequence[Pair], side: int, alphabet: Alphabet) -> str:
    left = each_left_by(hand, _glyphs(pairs, side), alphabet)
    return composed("".join(spelling(x) for letters in left for x in letters if x.is_letter))


def _described(records: Sequence[Record], with_breaks: bool = False) -> str:
    """Such as “ca: ΕΙ for Ι”."""

    def described(record: Record) -> str:
        new = record.reading.replace(" ", "␣") if with_breaks else record.reading.strip()
        covered = (x.glyph for x in record.held if x.part.replaces)
        old = "".join(spelling(x.marked(x.marks - STRUCK_MARKS, ())) for x in covered)
        if not old:
            return f"{record.hand}: {new} added"
        return f"{record.hand}: " + (f"{new} for {old}" if new else f"{old} {STRUCK_OUT}")

    return composed("; ".join(map(described, records)))

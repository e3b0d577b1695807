"""A change as a proposal: its spot on the page, and the words that it leaves."""

from collections.abc import Sequence
from itertools import groupby, pairwise

from uncial.corrections.alteration import Spot, spot_at
from uncial.corrections.attaching import Placing
from uncial.corrections.choosing import Change, applied, overlap
from uncial.corrections.first_hand import FirstHand
from uncial.corrections.rivals import STROKE
from uncial.document.page import NO_BOX, Glyph, Line, Mark
from uncial.document.text import Token, spelling
from uncial.reading.model import Model
from uncial.reading.words import word_chances

CONTEXT_LETTERS = 24
# A run of letters is taken for a contraction if the corpus overlines it so often.
LEAST_CONTRACTIONS = 3


def spot_of(change: Change, hand: FirstHand) -> Spot:
    """Return the spot of a `change` to the first `hand`. It covers whole glyphs, since a final
    stroke has none of its own."""

    def point(number: int, at: int, is_after: bool) -> Spot:
        line, places = hand.lines[number], hand.places[number]
        slots = hand.slots[places[0].at : places[-1].at]
        letters = [slot.glyph for slot in slots if not slot.is_stroke]
        count = sum(not slot.is_stroke for slot in slots[: at - places[0].at])
        count -= not is_after and at < len(hand.slots) and hand.slots[at].is_stroke
        return spot_at(line, letters, range(count, count))

    start, stop = _whole_glyphs(change, hand)
    if start == stop:
        assert isinstance(change.about, Placing)
        return point(change.about.line, start, True)
    first, last = (hand.slots[at].line for at in (start, stop - 1))
    begins, ends = point(first, start, False), point(last, stop, True)
    return Spot(begins.line, begins.start, ends.stop, ends.line if last != first else 0)


def _whole_glyphs(change: Change, hand: FirstHand) -> tuple[int, int]:
    def is_split(at: int) -> bool:
        return at < len(hand.slots) and hand.slots[at].is_stroke

    return change.start - is_split(change.start), change.stop + is_split(change.stop)


def wording_of(
    change: Change, others: Sequence[Change], hand: FirstHand, model: Model
) -> tuple[str, str]:
    """The writing's own text, with a space between its rows; and what stands in the change's spot
    afterwards, with a space wherever a word starts. `others` are made too."""
    first, last = max(0, change.start - CONTEXT_LETTERS), change.stop + CONTEXT_LETTERS
    others = [x for x in others if x != change and not overlap(x, change)]
    earlier = [x for x in others if (x.stop, x.writing) < (change.start, change.writing)]
    later = [x for x in others if x not in earlier]
    head = applied(earlier, hand.labels, range(first, change.start))
    tail = applied(later, hand.labels, range(change.stop, last))
    starts = _word_starts([*head, *change.labels, *tail], model)[len(head) :]
    tokens = _contracted(change.labels, starts, model)
    text = ""
    if isinstance(change.about, Placing):
        letters = change.about.rival.letters
        rows = groupby(zip(letters, tokens, strict=True), lambda pair: pair[0].row)
        text = " ".join(
            "".join(STROKE if x.label == STROKE else spelling(token) for x, token in row)
            for _, row in rows
        )
    # Inside the text a stroke would stand for nothing, so its letter is written out.
    reading = "".join(
        (" " if start else "") + spelling(x) for start, x in zip(starts, tokens, strict=False)
    )
    if tokens and starts[len(tokens) :][:1] == [True]:
        reading += " "
    start, stop = _whole_glyphs(change, hand)
    before, after = hand.labels[start : change.start], hand.labels[change.stop : stop]
    return text, "".join([*before, reading, *after])


def _word_starts(labels: Sequence[str], model: Model) -> list[bool]:
    glyphs = tuple(Glyph(NO_BOX, (0, 0), label or model.labels[0]) for label in labels)
    chances = word_chances([Line(((0, 0), (1, 0)), 1, glyphs)], model.alphabet, model.language)
    return [chances.get(glyph.id, 0) > 0.5 for glyph in glyphs]


def _contracted(labels: Sequence[str], starts: Sequence[bool], model: Model) -> list[Token]:
    """With overlines on the whole words that are nomina sacra."""
    tokens, known = list(map(Token, labels)), model.language.abbreviations if model.language else {}
    edges = [at for at, start in enumerate(starts[: len(labels) + 1]) if start]
    for start, stop in pairwise(edges):
        if stop - start > 1 and known.get("".join(labels[start:stop]), 0) >= LEAST_CONTRACTIONS:
            tokens[start:stop] = [Token(x, frozenset({Mark.OVERLINE})) for x in labels[start:stop]]
    return tokens

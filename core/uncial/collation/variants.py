"""The edition's words where a line has others, and that line as the edition would have it."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from uncial.collation.align import Pair
from uncial.collation.edition import Edition, code_of
from uncial.collation.witness import Witness
from uncial.document.page import Glyph, Mark
from uncial.document.text import Token, in_full

# An omission of more words is a passage for the collation, and no slip of the reading.
MOST_WORDS = 6


class Variant(NamedTuple):
    """A place on a line where the edition has other words.

    Attributes:
        line: The line's id.
        letters: Positions among its letters. Of a word that runs on, only this line's part counts.
        wanted: The letters that would stand there. One has FINAL_NU if a stroke would follow it,
            and WORD_START if it begins a word.
        printed: The edition's words.
    """

    line: int
    letters: range
    wanted: tuple[Token, ...]
    printed: str


def variants_in(witness: Witness, pairs: Sequence[Pair], edition: Edition) -> Iterator[Variant]:
    """A nomen sacrum or a numeral is wanted as the scribe would contract it. A letter that is
    lacking between two lines is offered on both, since only the ink can say where it stood."""
    labels = {code_of(label, witness.alphabet): label for label in witness.alphabet.labels}
    for pair in pairs:
        expected = pair.form or "".join(map(edition.spelled, pair.words))
        text = witness.text[pair.letters.start : pair.letters.stop]
        if text == expected or len(pair.words) > MOST_WORDS or not set(expected) <= labels.keys():
            continue
        # An editor's expansion is collated, but has no letters of its own to change.
        if any("(" in witness.letters[at].glyph.form for at in pair.letters):
            continue
        printed = edition.printed(pair.words)
        lengths = () if pair.form else (len(edition.spelled(word)) for word in pair.words)
        starts = set(accumulate(lengths, initial=0))
        if not text:
            tokens = _with_starts([Token(labels[code]) for code in expected], starts, 0)
            yield from _omission(witness, pair.letters.start, tuple(tokens), printed)
            continue
        # What each letter would become, and what would be put before each and after the last.
        becomes, added = list(text), [""] * (len(text) + 1)
        for step in Levenshtein.editops(text, expected):
            if step.tag == "insert":
                added[step.src_pos] += expected[step.dest_pos]
            else:
                becomes[step.src_pos] = expected[step.dest_pos] if step.tag == "replace" else ""
        letters = list(enumerate(witness.letters[pair.letters.start : pair.letters.stop]))
        for number, group in groupby(letters, lambda x: x[1].line):
            own, line = list(group), witness.lines[number]
            codes: dict[Glyph, str] = {}
            for at, letter in own:
                codes[letter.glyph] = codes.get(letter.glyph, "") + added[at] + becomes[at]
            codes[own[-1][1].glyph] += added[own[-1][0] + 1]
            if "".join(codes.values()) == text[own[0][0] : own[-1][0] + 1]:
                continue
            wanted: list[Token] = []
            place = sum(len(added[at] + becomes[at]) for at in range(own[0][0]))
            for glyph, spelled in codes.items():
                # A stroke may belong to one word and its letter to another; each keeps its part.
                parts = [x for x in witness.letters if x.glyph is glyph]
                is_shared = len(parts) > sum(x.glyph is glyph for _, x in own)
                full = [x.label for x in parts] if is_shared else [labels[x] for x in spelled]
                tokens = _written(glyph, full, witness)
                if is_shared:
                    is_begun = not any(parts[0] is x for _, x in own)
                    wanted += _with_starts(tokens, set() if is_begun else starts & {place}, place)
                else:
                    wanted += _with_starts(tokens, starts, place)
                place += len(spelled)
            first, last = (line.letters.index(own[end][1].glyph) for end in (0, -1))
            yield Variant(line.id, range(first, last + 1), tuple(wanted), printed)


def _with_starts(tokens: list[Token], starts: set[int], first: int) -> list[Token]:
    """`starts` and `first` are places among the letters of the edition's words."""
    return [
        Token(x.label, x.marks | {Mark.WORD_START}) if at in starts else x
        for at, x in enumerate(tokens, first)
    ]


def _written(glyph: Glyph, labels: list[str], witness: Witness) -> list[Token]:
    """These letters in the glyph's place, with its sign and its stroke if they still fit."""
    alphabet = witness.alphabet
    may_have_stroke = Mark.FINAL_NU in glyph.marks or Mark.FINAL_NU in glyph.mark_doubts
    has_stroke = may_have_stroke and len(labels) > 1 and labels[-1] == alphabet.final_stroke
    labels = labels[:-1] if has_stroke else labels
    if labels == in_full([Token(glyph.label)], alphabet):
        labels = [glyph.label]
    tokens = [Token(label) for label in labels]
    return [*tokens[:-1], Token(labels[-1], frozenset({Mark.FINAL_NU}))] if has_stroke else tokens


def _omission(
    witness: Witness, at: int, wanted: tuple[Token, ...], printed: str
) -> Iterator[Variant]:
    places = {}
    for letter, is_before in [(x, True) for x in witness.letters[max(at - 1, 0) : at]] + [
        (x, False) for x in witness.letters[at : at + 1]
    ]:
        line = witness.lines[letter.line]
        places[line.id] = line.letters.index(letter.glyph) + is_before
    for line_id, place in places.items():
        yield Variant(line_id, range(place, place), wanted, printed)

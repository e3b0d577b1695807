"""A page as a row of slots, each with the letters that may stand there and what they cost."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import cast

import numpy as np

from uncial.arrays import Array
from uncial.document.alphabet import Alphabet, bare
from uncial.document.corrected import each_left_by
from uncial.document.corrections import hands_of, letters_bearing, with_whole_spans
from uncial.document.gaps import extent_of
from uncial.document.page import UNLABELLED, Glyph, Line, Mark, Origin, Page, new_id
from uncial.document.verses import CONTINUED, UNKNOWN
from uncial.layout.columns import runs
from uncial.reports.places import numbered_lines
from uncial.search.division import in_words

# A cost is minus the logarithm of a probability, in tenths.
UNIT, IMPOSSIBLE = 10, 255
CHOICES = 5
# `other` is the cost of any letter not among `codes`; `skip`, of there being none at all; and
# `miss`, of one that was overlooked just after the slot. On a divided page, `start`, `joined` and
# `sacred` are the costs of an `InWord`'s chances, and `verse` counts the page's verses from 1.
SLOT = np.dtype(
    [
        ("codes", "<u2", CHOICES),
        ("costs", "u1", CHOICES),
        ("other", "u1"),
        ("skip", "u1"),
        ("miss", "u1"),
        ("start", "u1"),
        ("joined", "u1"),
        ("sacred", "u1"),
        ("is_sacred", "?"),
        ("verse", "<u2"),
        ("column", "<u2"),
        ("line", "<u2"),
        ("point", "<u2", 2),
        ("glyph", "<i8"),
    ]
)
# Roughly how the chance that a reading is wrong is shared out.
_TO_ALTERNATIVES, _TO_ANY_OTHER, _TO_NOTHING = 0.7, 0.01, 0.3
_LEAST_DOUBT = 0.002
# The chance of an overlooked letter or stroke; letters shrink at the end of a line.
_MISSED, _MISSED_LAST, _MISSED_STROKE = 0.001, 0.02, 0.01
# A word is found across a gap of so many letters, but never in the gap alone.
_WIDEST_BRIDGED, _IN_A_GAP = 2, 0.01
# So many letters on either side of a correction are searched with it.
_AROUND = 12

Slot = tuple[object, ...]
_BETWEEN_WORDS: Slot = 0, 0, IMPOSSIBLE, False


def code(character: str) -> int:
    """Sixteen bits tell apart the letters of any one script."""
    return ord(character) & 0xFFFF


def cost(probability: float) -> int:
    return min(round(-UNIT * math.log(max(probability, 1e-11))), IMPOSSIBLE)


def codes_of(label: str, alphabet: Alphabet) -> tuple[int, ...]:
    """A label as search sees it: spelled out and bare, or nothing if it is punctuation."""
    letter = alphabet.letter(
        label if label in alphabet else alphabet.spellings.get(bare(label), label)
    )
    return () if letter.punctuation else _codes(letter.stands_for or letter.label)


@lru_cache(maxsize=4096)
def _codes(text: str) -> tuple[int, ...]:
    return tuple(code(character) for character in bare(text) if character.isalnum())


def slots_of(page: Page, alphabet: Alphabet, with_words: bool = False) -> Array:
    """The main text in reading order, and then each aside and each corrected stretch behind a
    slot that nothing matches. `with_words`, the page's word breaks and verses are recorded."""
    starts = {aside.lines[0].id for aside in page.asides if aside.lines}
    corrected = list(_corrected_stretches(page, alphabet))
    starts |= {line.id for _, _, line in corrected}
    passages: list[list[tuple[int, int, Line]]] = [[]]
    for placed in [*numbered_lines(page), *corrected]:
        if placed[2].id in starts:
            passages.append([])
        passages[-1].append(placed)
    verses = verses_of(page)[1] if with_words else {}
    rows: list[Slot] = []
    for at, passage in enumerate(passages):
        if at:
            rows.append((*_sure(0), IMPOSSIBLE, *_BETWEEN_WORDS, 0, 0, 0, (0, 0), 0))
        own = [(c, n, x, *pair) for c, n, x in passage for pair in _line_slots(x, alphabet)]
        words = _word_fields([x[2:] for x in own]) if with_words else [_BETWEEN_WORDS] * len(own)
        for (column, number, _, glyph, slot), word in zip(own, words, strict=True):
            point = [min(max(round(x), 0), 0xFFFF) for x in glyph.anchor]
            rows.append((*slot, *word, verses.get(glyph.id, 0), column, number, point, glyph.id))
    return np.array(rows, SLOT)


def verses_of(page: Page) -> tuple[list[str], dict[int, int]]:
    """The references of the page's verses, and by each letter's id which it is in, from 1."""
    references, numbers, number = list[str](), dict[int, int](), 0
    for glyph in (glyph for line in page.main_lines for glyph in line.letters):
        if glyph.verse == UNKNOWN:
            number = 0
        elif verse := glyph.verse.removeprefix(CONTINUED):
            if not (number and references[-1] == verse):
                references.append(verse)
            number = min(len(references), 0xFFFF)
        numbers[glyph.id] = number
    return references, numbers


def _word_fields(slots: Sequence[tuple[Line, Glyph, Slot]]) -> list[Slot]:
    firsts = [at for at, x in enumerate(slots) if not at or x[1] is not slots[at - 1][1]]
    letters = in_words([(slots[at][1], slots[at][0]) for at in firsts])
    fields: list[Slot] = []
    for at, (first, stop) in enumerate(pairwise([*firsts, len(slots)])):
        *chances, is_sacred = letters[at]
        fields.append((*map(_cost_if_possible, chances), is_sacred))
        following = _cost_if_possible(letters[at + 1].start) if at + 1 < len(letters) else 0
        # A word may end before a final stroke, if that is not really there.
        for *_, (_, _, _, skip, _) in slots[first + 1 : stop]:
            fields.append((min(cast(int, skip) + following, IMPOSSIBLE), 0, IMPOSSIBLE, is_sacred))
    return fields


def _cost_if_possible(chance: float) -> int:
    return cost(chance) if chance else IMPOSSIBLE


def _corrected_stretches(page: Page, alphabet: Alphabet) -> Iterator[tuple[int, int, Line]]:
    """What each corrector left of the words that it changed. A new letter has its host's id."""
    hands = hands_of(page.glyphs())
    lines = numbered_lines(with_whole_spans(page)) if hands else ()
    placed = [(c, n, x, g) for c, n, x in lines for g in letters_bearing(x)]
    letters = [glyph for *_, glyph in placed]
    for at, hand in enumerate(hands):
        is_changed = np.array([any(x.hand == hand for x in g.corrections) for *_, g in placed])
        for start, stop in runs(is_changed, bridge=2 * _AROUND):
            column, number, line, _ = placed[start]
            first = _word_start_near(letters, max(0, start - _AROUND), -1)
            own = letters[first : _word_start_near(letters, stop + _AROUND, 1)]
            left = zip(own, each_left_by(hand, own, alphabet, hands[:at]), strict=True)
            glyphs = tuple(replace(new, id=glyph.id) for glyph, news in left for new in news)
            yield column, number, replace(line, glyphs=glyphs, id=new_id())


def _word_start_near(letters: Sequence[Glyph], at: int, step: int) -> int:
    """The nearest in this direction, so that a stretch does not end in half a word."""
    near = (x for x in range(at, at + step * 2 * _AROUND, step) if 0 <= x <= len(letters))
    ends = 0, len(letters)
    return next((x for x in near if x in ends or Mark.WORD_START in letters[x].marks), at)


def _line_slots(line: Line, alphabet: Alphabet) -> Iterator[tuple[Glyph, Slot]]:
    letters = [g for g in line.letters if not alphabet.letter(g.label).punctuation]
    stroke = codes_of(alphabet.final_stroke, alphabet)[:1]
    for at, glyph in enumerate(letters):
        is_last = at == len(letters) - 1
        pair = letters[at : at + 2]
        chance = _MISSED_LAST if is_last else _MISSED
        chance += 0.1 * max(1 - g.confidence for g in pair)
        miss = IMPOSSIBLE if all(g.is_fixed for g in pair) else cost(chance)
        for slot in _glyph_slots(glyph, line, alphabet):
            yield glyph, (*slot, miss)
        if stroke and Mark.FINAL_NU in glyph.marks:
            yield (
                glyph,
                (*_sure(stroke[0], skip=IMPOSSIBLE if glyph.is_fixed else cost(0.08)), miss),
            )
        elif stroke and is_last and not glyph.is_fixed:
            yield glyph, (*_sure(stroke[0], cost(_MISSED_STROKE), skip=0), miss)


def _sure(letter: int, price: int = 0, skip: int = IMPOSSIBLE) -> Slot:
    return [letter] * CHOICES, [price] * CHOICES, IMPOSSIBLE, skip


def _glyph_slots(glyph: Glyph, line: Line, alphabet: Alphabet) -> list[Slot]:
    if 0 < (extent := extent_of(glyph, line)) <= _WIDEST_BRIDGED:
        skip = cost(0.3 if glyph.is_unread else 0.05)
        return [([0] * CHOICES, [0] * CHOICES, cost(_IN_A_GAP), skip)] * extent
    if Mark.GAP in glyph.marks:
        return [_sure(0)]
    if glyph.label == UNLABELLED:
        return [([0] * CHOICES, [0] * CHOICES, cost(0.04), cost(0.1))]
    own = codes_of(glyph.label, alphabet)
    is_settled = glyph.origin != Origin.PREDICTED and Mark.UNCERTAIN not in glyph.marks
    if is_settled or len(own) != 1:
        return [_sure(letter) for letter in own]
    doubt = 0.3 if glyph.is_fixed else max(1 - glyph.confidence, _LEAST_DOUBT)
    rivals = [
        (letters[0], share + 0.001)
        for label, share in glyph.alternatives
        if len(letters := codes_of(label, alphabet)) == 1 and letters != own
    ][: CHOICES - 1]
    total = sum(share for _, share in rivals)
    # The best reading is always found, however unsure it is.
    choices = [(own[0], cost(max(1 - doubt, 0.5)))]
    choices += [(x, cost(doubt * max(_TO_ALTERNATIVES * p / total, 0.03))) for x, p in rivals]
    letters, costs = zip(*choices, *choices[:1] * (CHOICES - len(choices)), strict=True)
    costs = tuple(
        max(price, costs[0] + (x != own[0])) for x, price in zip(letters, costs, strict=True)
    )
    return [(letters, costs, cost(doubt * _TO_ANY_OTHER), cost(doubt * _TO_NOTHING))]

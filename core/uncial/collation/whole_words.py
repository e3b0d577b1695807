"""Regroup aligned letters into the manuscript's whole words, so that no entry starts or ends within
one."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from uncial.collation.align import Divide, Pair
from uncial.collation.witness import Witness
from uncial.collation.wording import Wording
from uncial.document.page import WORD_MARKS, Mark

# In words on either side. A longer passage stays as its letters were aligned.
LONGEST_PAIRED = 60


def in_whole_words(
    pairs: Sequence[Pair], witness: Witness, wording: Wording, divide: Divide
) -> list[Pair]:
    """Regroup the `pairs` of a `witness` into whole words: by the transcriber's breaks and the
    `wording` where all are marked, and else by the likely ones that `divide` gives."""
    letters = witness.letters[pairs[0].letters.start : pairs[-1].letters.stop] if pairs else []
    if letters and all(witness.lines[line].is_divided for line in {x.line for x in letters}):
        return list(_as_divided(pairs, witness, wording))
    return _with_compounds(pairs, divide)


def spanning(first: Pair, last: Pair) -> Pair:
    return Pair(
        range(first.letters.start, last.letters.stop), range(first.words.start, last.words.stop)
    )


def _with_compounds(pairs: Sequence[Pair], divide: Divide) -> list[Pair]:
    """Added letters that make one word with a neighbour, and are the lesser part of it, are a
    change of that word."""
    whole = list(pairs)
    for at in range(len(whole) - 2, 0, -1):
        if at + 1 == len(whole):
            continue
        before, added, after = whole[at - 1 : at + 2]
        if added.words or not (before.letters and after.letters):
            continue
        starts = divide(spanning(before, after).letters)
        inner = [x for x in range(added.letters.start, added.letters.stop + 1) if x in starts]
        if inner == [added.letters.start] and len(after.form) >= len(added.letters):
            whole[at : at + 2] = [spanning(added, after)._replace(form=after.form)]
        elif inner == [added.letters.stop] and len(before.form) >= len(added.letters):
            whole[at - 1 : at + 1] = [spanning(before, added)._replace(form=before.form)]
    return whole


def _opens_with_word(witness: Witness, first: Pair) -> bool:
    """Whether the column is known to, as in a text that says so of every line."""
    openings = (line.letters[0].marks for line in witness.lines if line.letters)
    is_said = not first.letters.start and all(marks & WORD_MARKS for marks in openings)
    return is_said and Mark.WORD_START in witness.letters[0].glyph.marks


def _as_divided(pairs: Sequence[Pair], witness: Witness, wording: Wording) -> Iterator[Pair]:
    aligned = {pair.letters.start for pair in pairs}

    def starts_word(at: int) -> bool:
        letters = witness.letters
        if at == len(letters):
            return True
        marks = letters[at].glyph.marks
        # Plain text does not say whether a word runs on from the line before.
        if at and letters[at - 1].line != letters[at].line and not marks & WORD_MARKS:
            return at in aligned
        return Mark.WORD_START in marks and not (at and letters[at - 1].glyph is letters[at].glyph)

    def agrees(pair: Pair) -> bool:
        return bool(pair.form) and witness.text[pair.letters.start : pair.letters.stop] == pair.form

    words: list[list[Pair]] = []
    for pair in pairs:
        if not words or starts_word(pair.letters.start):
            words.append([])
        words[-1].append(pair)
    # At either end of the column, the rest of a word may be out of sight.
    ends = [words[-1]] + ([] if _opens_with_word(witness, pairs[0]) else [words[0]])
    for is_kept, group in groupby(words, lambda word: word in ends or all(map(agrees, word))):
        run = [pair for word in group for pair in word]
        whole = spanning(run[0], run[-1])
        cuts = [*filter(starts_word, whole.letters), whole.letters.stop]
        is_short = max(len(cuts), len(whole.words)) <= LONGEST_PAIRED
        if is_kept or not (len(run) + len(cuts) > 3 and whole.words and is_short):
            yield from run
            continue
        spans = list(pairwise(cuts))
        overlined = {at for at, span in enumerate(spans) if witness.is_overlined(*span)}
        for link in wording.links([witness.text[a:b] for a, b in spans], whole.words, overlined):
            letters = range(cuts[link.written.start], cuts[link.written.stop])
            yield Pair(letters, link.words, link.form)

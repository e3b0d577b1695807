"""Spread the correctors' readings of a passage over the first hand's letters."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

from rapidfuzz.distance import Levenshtein

from uncial.alignment.matching import in_order, similarities
from uncial.document.leiden import leiden_runs
from uncial.document.page import STRUCK_MARKS, Correction, Glyph, Mark
from uncial.document.text import EDITORS_LETTERS, READ_MARKS, clusters, composed, is_alphabetic
from uncial.document.typed import in_leiden, run

# Each of its signs with its place among the runs.
Word = list[tuple[int, str]]


def single_signs(runs: Sequence[Glyph]) -> Iterator[list[Glyph]]:
    """Split each of the `runs` into a run for each of its signs. One that has corrections stays
    whole."""
    for part in runs:
        if len(part.label) > 1 and not part.corrections:
            yield [_sign(x, part.marks, part.hand) for x in clusters(part.label)]
        else:
            yield [part]


@lru_cache(maxsize=4096)
def _sign(text: str, marks: frozenset[Mark], hand: str) -> Glyph:
    return run(text, *marks, hand=hand)


def is_letter(part: Glyph) -> bool:
    return Mark.GAP in part.marks or (bool(part.label) and is_alphabetic(part.label))


def corrected(
    first: Sequence[Glyph],
    readings: Sequence[tuple[str, list[Glyph]]],
    entries: tuple[int, ...] = (),
) -> list[Glyph]:
    """The first hand's `single_signs`, each with what the hands made of it. Where it has no letter,
    one more run holds what they insert. A reading is whole, so a later hand that agrees with the
    first against an earlier one is recorded too."""
    words, others = _words(first), [(hand, _words(_final(runs))) for hand, runs in readings]
    if not any(map(is_letter, first)):
        texts = (
            (hand, (" " if _is_apart(runs) else "") + " ".join(_text(word) for word in own))
            for (hand, runs), (_, own) in zip(readings, others, strict=True)
        )
        return [*first, run("", corrections=tuple(Correction(*x, entries=entries) for x in texts))]
    signs = dict(sign for word in words for sign in word)
    changes: dict[int, list[Correction]] = {}
    for hand, own in others:
        results = _shared_out(words, own)
        changed = [
            at
            for at, sign in signs.items()
            if at in changes or results[at] != sign or first[at].marks & STRUCK_MARKS
        ]
        for at in changed or [*signs][:1]:
            part = Correction(hand, composed(results[at]), entries=entries)
            changes.setdefault(at, []).append(part)
    return [
        replace(sign, corrections=(*sign.corrections, *changes[at])) if at in changes else sign
        for at, sign in enumerate(first)
    ]


def _final(runs: Sequence[Glyph]) -> list[Glyph]:
    """A corrector's reading may itself show what was struck out, or changed again."""
    last = (
        replace(x, label=x.corrections[-1].text, marks=x.marks - STRUCK_MARKS, corrections=())
        if x.corrections
        else x
        for x in runs
    )
    kept = [x for x in last if not x.marks & STRUCK_MARKS]
    return [sign for signs in single_signs(kept) for sign in signs]


def _is_break(part: Glyph) -> bool:
    return part.label.isspace() or Mark.WORD_START in part.marks


def _is_apart(runs: Sequence[Glyph]) -> bool:
    """Whether it is a word of its own, and not letters within one."""
    return any(map(_is_break, runs))


def _words(runs: Sequence[Glyph]) -> list[Word]:
    words: list[Word] = [[]]
    for at, part in enumerate(runs):
        if _is_break(part):
            words.append([])
        if text := part.label.strip() or part.form:
            marks = part.marks if is_letter(part) else frozenset()
            words[-1].append((at, in_leiden(text, marks, part.extent)))
    return [word for word in words if word]


def _text(word: Word) -> str:
    return "".join(sign for _, sign in word)


def _shared_out(old: list[Word], new: list[Word]) -> dict[int, str]:
    """Word by word first, so that each of the first hand's words becomes whole words."""
    results = {at: "" for word in old for at, _ in word}
    if not new:
        return results
    pairs = [(0, 0)]
    if len(old) + len(new) > 2:
        pairs = in_order(similarities([*map(_plain, old)], [*map(_plain, new)]) + 0.01)
    for (own, other), (_, following) in pairwise([*pairs, (0, len(new))]):
        word = _within(old[own], new[other])
        # Words that are added go with the one before them, or else before the first.
        word[max(word)] += "".join(f" {_text(x)}" for x in new[other + 1 : following])
        if other and (own, other) == pairs[0]:
            first = next(at for at, text in word.items() if text)
            word[first] = " ".join([*map(_text, new[:other]), word[first]])
        results |= word
    return results


def _plain(word: Word) -> str:
    return "".join(c for c in _text(word) if c.isalpha() and c not in READ_MARKS)


def _has_letter(text: str) -> bool:
    return "[" in text or any(map(is_alphabetic, EDITORS_LETTERS.sub("", text)))


def _within(old: Word, new: Word) -> dict[int, str]:
    results, lead = [""] * len(old), ""
    for block in Levenshtein.opcodes([x for _, x in old], [x for _, x in new]):
        for offset, (_, sign) in enumerate(new[block.dest_start : block.dest_end]):
            if block.tag != "insert":
                results[block.src_start + offset] += sign
            elif block.src_start:
                results[block.src_start - 1] += sign
            else:
                lead += sign
    results[0] = lead + results[0]
    for at in range(len(old) - 1, 0, -1):
        # A point or an expansion cannot stand in for a letter, so it joins the one before.
        if results[at] != old[at][1] and not _has_letter(results[at]):
            results[at - 1], results[at] = results[at - 1] + results[at], ""
    return {at: result for (at, _), result in zip(old, results, strict=True)}


def as_corrected(runs: Sequence[Glyph], hand: str) -> list[Glyph]:
    """The text as this hand left it."""
    left = []
    for part in runs:
        if (text := {x.hand: x.text for x in part.corrections}.get(hand)) is None:
            left.append(part)
        else:
            left += [replace(x, hand=hand) for x in leiden_runs(text, None, symbols=True)]
            if part.note:
                left.append(run("", note=part.note))
    return left

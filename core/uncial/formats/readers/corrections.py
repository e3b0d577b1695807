"""A corrector's reading of a passage, shared out among the first hand's letters."""

from collections.abc import Sequence
from dataclasses import replace

from rapidfuzz.distance import Levenshtein

from uncial.document.page import Correction, Glyph, Mark
from uncial.document.text import clusters, composed


def corrected(letters: Sequence[Glyph], hand: str, text: str) -> list[Glyph]:
    """The letters, each a run, with what the hand made of those that it changed."""
    old, new = [letter.label for letter in letters], clusters("".join(text.split()))
    results = [""] * len(old)
    for block in Levenshtein.opcodes(old, new):
        for offset, part in enumerate(new[block.dest_start : block.dest_end]):
            is_inserted = block.tag == "insert"
            results[max(0, block.src_start - 1) if is_inserted else block.src_start + offset] += (
                part
            )
    return [
        letter
        if result == letter.label
        else replace(letter, corrections=(*letter.corrections, Correction(hand, composed(result))))
        for letter, result in zip(letters, results, strict=True)
    ]


def as_corrected(runs: Sequence[Glyph], hand: str) -> list[Glyph]:
    """The text as this hand left it."""

    def changed(run: Glyph) -> Glyph:
        texts = [text for who, text in run.corrections if who == hand]
        if not texts:
            return run
        others = tuple(x for x in run.corrections if x.hand != hand)
        marks = run.marks - {Mark.DELETED, Mark.ERASED}
        return replace(run, label=texts[-1], hand=hand, corrections=others, marks=marks)

    return list(map(changed, runs))

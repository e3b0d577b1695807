"""Letters that were restored from an edition, among those that are read again."""

from collections.abc import Sequence
from itertools import groupby

from uncial.document.page import Glyph, Mark


def without_restored_gaps(glyphs: Sequence[Glyph]) -> tuple[Glyph, ...]:
    """Remove from a line's `glyphs` the gaps that the model has found again beside a
    restoration."""
    if not any(glyph.source for glyph in glyphs):
        return tuple(glyphs)
    runs = [[*run] for _, run in groupby(glyphs, lambda x: bool(x.source))]
    kept: list[Glyph] = []
    for at, run in enumerate(runs):
        if not run[0].source:
            after, before = at > 0, at + 1 < len(runs)
            while after and run and _is_models_gap(run[0]):
                run = run[1:]
            while before and run and _is_models_gap(run[-1]):
                run = run[:-1]
        kept += run
    return tuple(kept)


def _is_models_gap(glyph: Glyph) -> bool:
    return Mark.GAP in glyph.marks and not glyph.has_work

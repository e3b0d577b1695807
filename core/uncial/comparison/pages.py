"""Match the pages of two versions. Only the same image or the same text makes a match; a name alone
does not."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from uncial.alignment.finding import FEWEST_LETTERS, Letters
from uncial.alignment.locate import Index
from uncial.comparison.versions import Leaf, Version
from uncial.document.page import Line, Page, Region, RegionKind
from uncial.progress import Progress, silent
from uncial.project.merging import SAME_TEXT

# Past so many pairs of pages, only those of one name are compared as wholes.
MOST_TRIED = 4000
# In letters: a stretch that ends so near to a line's end takes the whole line.
NEAR_AN_END = 4
# A page of which less than this share is left over is taken whole.
LEAST_LEFT_OVER = 0.15


class Part(NamedTuple):
    """The letters of a page's columns from `start` to `stop`, or with no `stop` all the page."""

    leaf: Leaf
    start: int = 0
    stop: int | None = None


class Match(NamedTuple):
    """A page of the first version, and what the second has of it."""

    leaf: Leaf
    parts: list[Part]

    @property
    def whole(self) -> Leaf | None:
        """The other's page, if it is one for one."""
        return self.parts[0].leaf if len(self.parts) == 1 and self.parts[0].stop is None else None


class Lone(NamedTuple):
    """A page, or some `letters` of it, that the other version lacks."""

    leaf: Leaf
    is_read: bool
    letters: int = 0

    def __str__(self) -> str:
        if self.letters:
            return f"{self.letters:,} more letters"
        return "a page" if self.is_read else "a page, not yet read"


@dataclass
class Matching:
    matches: list[Match] = field(default_factory=list)
    only_first: list[Lone] = field(default_factory=list)
    only_second: list[Lone] = field(default_factory=list)

    @property
    def of_second(self) -> list[Leaf]:
        return [part.leaf for match in self.matches for part in match.parts]


def matched(first: Version, second: Version, progress: Progress = silent) -> Matching:
    letters, total, done = Letters(first.alphabet), len(first.leaves) + len(second.leaves), 0

    @cache
    def columns(leaf: Leaf) -> list[str] | None:
        nonlocal done
        progress((done := done + 1) / total, "Matching the pages")
        page = leaf.load()
        return ["".join(column) for column in letters.columns(page)] if page else None

    def text(leaf: Leaf) -> str:
        return "".join(columns(leaf) or ())

    def likeness(one: Leaf, other: Leaf) -> float:
        if not (text(one) and text(other)):
            # Two blank pages of one name hold nothing that could be mistaken, but an image.
            is_apart = (one.identity and other.identity) or not one.names & other.names
            return float(columns(one) == columns(other) and not is_apart)
        return Levenshtein.normalized_similarity(text(one), text(other), score_cutoff=SAME_TEXT)

    parts: dict[Leaf, list[Part]] = {}
    free = dict.fromkeys(second.leaves)

    def pair(candidates: Sequence[tuple[float, Leaf, Leaf]]) -> None:
        for share, one, other in sorted(candidates, key=lambda x: -x[0]):
            if share and one not in parts and other in free:
                parts[one] = [Part(other)]
                del free[other]

    def rest() -> list[Leaf]:
        return [leaf for leaf in first.leaves if leaf not in parts]

    same = _sharing(first.leaves, second.leaves, lambda x: [x.identity] if x.identity else [])
    pair([(1 + (one.name == other.name), one, other) for one, other in same])
    if len(rest()) * len(free) <= MOST_TRIED:
        tried = [(one, other) for one in rest() for other in free]
    else:
        tried = _sharing(rest(), list(free), lambda x: sorted(x.names))
    shares = ((likeness(*x), *x) for x in tried)
    pair([(x + 1e-3 * bool(a.names & b.names), a, b) for x, a, b in shares if x])
    left = _found_in(list(free), {x: columns(x) or [] for x in rest()}, text, parts)
    lone = (x for x in free if left.get(x) != 0)
    return Matching(
        [Match(leaf, parts[leaf]) for leaf in first.leaves if leaf in parts],
        [Lone(leaf, columns(leaf) is not None) for leaf in rest()],
        [Lone(leaf, columns(leaf) is not None, left.get(leaf, 0)) for leaf in lone],
    )


def _sharing(
    first: Sequence[Leaf], second: Sequence[Leaf], keys: Callable[[Leaf], Sequence[object]]
) -> list[tuple[Leaf, Leaf]]:
    known = defaultdict[object, list[Leaf]](list)
    for leaf in second:
        for key in keys(leaf):
            known[key].append(leaf)
    return list(dict.fromkeys((x, other) for x in first for key in keys(x) for other in known[key]))


def _found_in(
    others: list[Leaf],
    sought: dict[Leaf, list[str]],
    text: Callable[[Leaf], str],
    parts: dict[Leaf, list[Part]],
) -> dict[Leaf, int]:
    """Seeks pages in a text that breaks its pages elsewhere, and adds them to the `parts`. Returns
    how many letters are left of each page that has given some."""
    whole = "".join(map(text, others)) if sought else ""
    if not whole:
        return {}
    index, starts = Index(whole), np.cumsum([0, *(len(text(x)) for x in others)]).tolist()
    is_used, found = np.zeros(len(whole), bool), dict[Leaf, list[Part]]()
    for leaf, columns in sought.items():
        # A photograph may show only a part of each column.
        spans = [_span("".join(columns), index, whole, is_used)]
        spans = spans if spans[0] else [_span(x, index, whole, is_used) for x in columns]
        for start, stop in filter(None, spans):
            is_used[start:stop] = True
            for other, first, end in zip(others, starts, starts[1:], strict=False):
                if min(stop, end) - max(start, first) > NEAR_AN_END:
                    part = Part(other, max(start, first) - first, min(stop, end) - first)
                    found.setdefault(leaf, []).append(part)
    givers = defaultdict[Leaf, list[Part]](list)
    for part in (x for own in found.values() for x in own):
        givers[part.leaf].append(part)
    left: dict[Leaf, int] = {}
    final: dict[Part, Part] = {}
    for other, own in givers.items():
        left[other] = _close_up(sorted(own, key=lambda x: x.start), len(text(other)), final)
    for leaf, own in found.items():
        parts[leaf], other = [final[x] for x in own], own[0].leaf
        # A page of its name and size that shares a column with it is that page.
        is_alone = givers[other] == own and left[other] < sum(map(len, sought[leaf]))
        if is_alone and leaf.names & other.names:
            parts[leaf], left[other] = [Part(other)], 0
    return left


def _close_up(parts: list[Part], length: int, final: dict[Part, Part]) -> int:
    """A few letters between the parts of a page are no other page's: they join a part, and so are
    listed as differences. Returns how many letters are in none."""
    few, reached, left = min(FEWEST_LETTERS, LEAST_LEFT_OVER * length), 0, 0
    for part in parts:
        start = reached if part.start - reached < few else part.start
        left, reached = left + start - reached, part.stop or 0
        if part is parts[-1] and length - reached < few:
            reached = length
        final[part] = Part(part.leaf, start, None if (start, reached) == (0, length) else reached)
    return left + length - reached


def _span(text: str, index: Index, whole: str, is_used: np.ndarray) -> tuple[int, int] | None:
    for chain in index.chains(text) if len(text) >= FEWEST_LETTERS else ():
        first, last = chain.runs[0], chain.runs[-1]
        start, stop = max(first.to - first.at, 0), min(last.to - last.at + len(text), len(whole))
        is_same = Levenshtein.normalized_similarity(text, whole[start:stop]) >= SAME_TEXT
        if is_same and is_used[start:stop].mean() < LEAST_LEFT_OVER:
            return start, stop
    return None


def page_of(match: Match, letters: Letters) -> Page | None:
    """The second version's page. One that is put together from parts has no coordinates."""
    if leaf := match.whole:
        return leaf.load()
    columns, asides, pages = list[Region](), list[Region](), list[Page]()
    for part in match.parts:
        page = part.leaf.load()
        assert page is not None
        pages.append(page)
        columns += page.columns if part.stop is None else _cut(page, part, letters)
        asides += page.asides if part.start == 0 else ()
    return replace(pages[0], regions=(*columns, *asides), is_text_only=True, citation="", crop=None)


def _cut(page: Page, part: Part, letters: Letters) -> list[Region]:
    at, columns = 0, []
    for column in page.columns:
        lines: list[Line] = []
        for line in column.lines:
            kept = []
            for glyph in line.glyphs:
                # A point or a gap goes with the letter before it, unless it opens the line.
                size = len(letters.line([glyph]))
                place = at if size or glyph is line.glyphs[0] else at - 1
                if part.start <= place < (part.stop or 0):
                    kept.append(glyph)
                at += size
            if kept:
                lines.append(replace(line, glyphs=tuple(kept)))
        if lines:
            columns.append(Region(RegionKind.COLUMN, tuple(lines)))
    return columns

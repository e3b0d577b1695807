"""Match the letters of two versions of a page, whatever their ids and lines."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby, zip_longest
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from uncial.alignment.matching import similarities
from uncial.arrays import Array
from uncial.document import geometry
from uncial.document.corrections import letters_bearing
from uncial.document.page import UNLABELLED, Glyph, Line, Mark, Page
from uncial.progress import tick
from uncial.project.edits import point_on
from uncial.project.merging import SAME_LINE, SAME_PLACE

# A stretch of so many equal letters is trusted, but for those at its ends.
TRUSTED, SLACK = 10, 4
# Of a longer stretch of differences, only the labels are aligned.
MOST_CELLS = 40_000
# The costs of another letter, of one that only one side has, and of starting a difference.
OTHER, LONE, OPENING = 0.9, 1.0, 0.3
# The share of their letters that two versions of a note have in common.
SAME_ASIDE = 0.5
# Pairing by place is given up if the text alone pairs so many times as many letters.
BETTER_BY_TEXT = 1.25


class Letter(NamedTuple):
    """A glyph with its line, and its position among that line's letters."""

    glyph: Glyph
    line: Line
    at: int


class Pair(NamedTuple):
    """A letter of each version, either of which may be None. `home` is the line of the first
    version that it belongs on, or the second's if the first has no such line."""

    own: Letter | None
    other: Letter | None
    home: Line

    @property
    def agrees(self) -> bool:
        return bool(self.own and self.other and key_of(self.own) == key_of(self.other))


class Pairing(NamedTuple):
    """The paired letters of two versions of a page.

    `other` has been moved onto the image of `own`, if the two are paired `by_place`.
    """

    own: Page
    other: Page
    pairs: list[Pair]
    by_place: bool


_Pairs = list[tuple[Letter | None, Letter | None]]
_Tie = Callable[[Letter, Letter], float]


def key_of(letter: Letter) -> str:
    """A gap is another thing than a letter that has no label."""
    glyph = letter.glyph
    return "[]" if glyph.label == UNLABELLED and Mark.GAP in glyph.marks else glyph.label


def paired(own: Page, other: Page) -> Pairing:
    """Pair the letters of the pages `own` and `other`: by place where both lie on one image and
    that pairs them about as well, and otherwise as two running texts."""
    if moved := _on_image_of(own, other):
        pairs = _by_place(own, moved)
        keys = ([key_of(x) for x in _letters(page.lines)] for page in (own, other))
        by_text = sum(x.size for x in Levenshtein.opcodes(*keys).as_matching_blocks())
        if by_text <= BETTER_BY_TEXT * sum(pair.agrees for pair in pairs):
            return Pairing(own, moved, pairs, True)
    return Pairing(own, other, _by_text(own, other), False)


def _on_image_of(own: Page, other: Page) -> Page | None:
    if own.is_text_only or other.is_text_only or own.is_from_foot or other.is_from_foot:
        return None
    other = geometry.reoriented(other, own.orientation)
    if (other.width, other.height) == (own.width, own.height):
        return other
    is_alike = math.isclose(other.width / other.height, own.width / own.height, rel_tol=0.005)
    return geometry.rescaled(other, (own.width, own.height)) if is_alike else None


def _letters(lines: Sequence[Line]) -> list[Letter]:
    return [Letter(g, line, at) for line in lines for at, g in enumerate(letters_bearing(line))]


def _by_place(own: Page, other: Page) -> list[Pair]:
    """A line may have been found in pieces, or joined to another, or in another column."""
    given, lone = defaultdict[int, list[Letter]](list), defaultdict[int, list[Pair]](list)
    beside, last = _lines_beside(own, other), 0
    main = set(map(id, (*own.main_lines, *other.main_lines)))
    for line in other.lines:
        letters = _letters([line])
        if near := beside[line.id]:
            for letter in letters:
                given[_nearest(near, letter, main).id].append(letter)
            last = near[-1].id
        else:
            lone[_line_before(own, line, last)] += (Pair(None, x, line) for x in letters)

    def apart(one: Letter, two: Letter) -> float:
        distance = math.dist(one.glyph.anchor, two.glyph.anchor) / own.pitch
        is_guessed = not (one.glyph.is_placed and two.glyph.is_placed)
        return _unlike(one, two) + (0 if is_guessed else 0.05 * min(distance, 2))

    pairs = lone[0]
    for line in own.lines:
        tick()
        theirs, way = given[line.id], 1 if line.path[0] <= line.path[-1] else -1
        if len({x.line.id for x in theirs}) > 1:
            theirs.sort(key=lambda x: way * x.glyph.anchor[0])
        pairs += (Pair(*x, line) for x in _aligned(_letters([line]), theirs, apart))
        pairs += lone[line.id]
    return pairs


def _line_before(own: Page, line: Line, last: int) -> int:
    """The id of the line that it would follow, or 0; beside all columns, the `last` one."""
    x = (line.path[0][0] + line.path[-1][0]) / 2
    y, lines = point_on(line, x)[1], own.main_lines
    levels = [
        (point_on(other, x)[1], at)
        for at, other in enumerate(lines)
        if min(other.path)[0] <= x <= max(other.path)[0]
    ]
    if not levels:
        return last
    at = max(above)[1] if (above := [z for z in levels if z[0] < y]) else min(levels)[1] - 1
    return lines[at].id if at >= 0 else 0


def _lines_beside(own: Page, other: Page) -> dict[int, list[Line]]:
    """For each of the other's lines, those that run along the same writing. Where two lie over
    one another, as a note does over its line, only the nearer counts."""
    paths = {id(x): np.array(sorted(x.path)).T for x in (*own.lines, *other.lines)}
    ends = np.array([[*paths[id(x)].min(axis=1), *paths[id(x)].max(axis=1)] for x in own.lines])
    ends, reach, found = ends.reshape(-1, 4), SAME_LINE * own.pitch, []
    for line in other.lines:
        xs, ys = path = paths[id(line)]
        is_near = (ends[:, 0] <= xs[-1]) & (xs[0] <= ends[:, 2])
        is_near &= (ends[:, 1] < ys.max() + reach) & (ys.min() - reach < ends[:, 3])
        for at in np.flatnonzero(is_near).tolist():
            left, right = max(xs[0], ends[at, 0]), min(xs[-1], ends[at, 2])
            apart = _apart(path, paths[id(own.lines[at])], left, right)
            if apart < reach:
                found.append((apart, own.lines[at].id != line.id, at, line, left, right))
    beside, claimed = defaultdict[int, list[int]](list), defaultdict[object, list[range]](list)
    for _, _, at, line, left, right in sorted(found, key=lambda x: x[:3]):
        span, keys = range(int(left), int(right) + 1), (("own", at), ("other", line.id))
        shared = (range(max(span[0], x[0]), min(span[-1], x[-1])) for k in keys for x in claimed[k])
        if all(2 * len(x) < len(span) for x in shared):
            beside[line.id].append(at)
            for key in keys:
                claimed[key].append(span)
    return {x.id: [own.lines[at] for at in sorted(beside[x.id])] for x in other.lines}


def _apart(one: Array, two: Array, left: float, right: float) -> float:
    xs = left + (right - left) * np.array([0.1, 0.5, 0.9])
    return float(np.abs(np.interp(xs, one[0], one[1]) - np.interp(xs, two[0], two[1])).mean())


def _nearest(lines: Sequence[Line], letter: Letter, main: set[int]) -> Line:
    """The line that has a letter in its place, or else the one that passes nearest. The ink at
    a line's end may have been read again as a note, so the `main` lines hold to each other."""
    point = letter.glyph.anchor

    def apart(line: Line) -> tuple[bool, bool, float]:
        nearest = min((math.dist(x.anchor, point) for x in line.letters), default=math.inf)
        if nearest < SAME_PLACE * letter.line.pitch:
            return False, (id(line) in main) != (id(letter.line) in main), nearest
        return True, False, math.dist(point_on(line, point[0]), point)

    return min(lines, key=apart) if lines[1:] else lines[0]


def _by_text(own: Page, other: Page) -> list[Pair]:
    pairs = _housed(_aligned(_letters(own.main_lines), _letters(other.main_lines), _out_of_step))
    notes = [[_letters([x]) for aside in page.asides for x in aside.lines] for page in (own, other)]
    ours, theirs = ([letters for letters in side if letters] for side in notes)
    keys = ([list(map(key_of, letters)) for letters in side] for side in (ours, theirs))
    shares = similarities(*keys) if ours and theirs else np.zeros((0, 0))
    partners: dict[int, int] = {}
    for flat in np.argsort(-shares, axis=None, kind="stable").tolist():
        row, column = divmod(flat, len(theirs))
        if shares[row, column] < SAME_ASIDE:
            break
        if row not in partners and column not in partners.values():
            partners[row] = column
    for row, letters in enumerate(ours):
        given = theirs[partners[row]] if row in partners else []
        pairs += (Pair(*x, letters[0].line) for x in _aligned(letters, given, _unlike))
    left = (x for column, x in enumerate(theirs) if column not in partners.values())
    return pairs + [Pair(None, letter, letter.line) for letters in left for letter in letters]


def _housed(aligned: _Pairs) -> list[Pair]:
    """A letter that only the second has joins its own line's other letters. A whole line of them,
    between two lines of the first, stays a line."""
    pairs: list[Pair] = []
    runs = [list(run) for _, run in groupby(aligned, lambda x: x[0] is None)]
    for at, run in enumerate(runs):
        if run[0][0]:
            pairs += (Pair(one, two, one.line) for one, two in run if one)
            continue
        before, before_theirs = runs[at - 1][-1] if at else (None, None)
        after, after_theirs = runs[at + 1][0] if at + 1 < len(runs) else (None, None)
        for letter in (two for _, two in run if two):
            if (before and after and before.line is after.line) or (
                before and before_theirs and before_theirs.line is letter.line
            ):
                home = before.line
            elif after and after_theirs and after_theirs.line is letter.line:
                home = after.line
            else:
                home = letter.line
            pairs.append(Pair(None, letter, home))
    return pairs


def _unlike(one: Letter, two: Letter) -> float:
    """Breaks ties, such as which of a doubled letter is the one that the other side lacks."""
    a, b = one.glyph, two.glyph
    return 0.02 * ((a.marks != b.marks) + (bool(a.corrections) != bool(b.corrections)))


def _out_of_step(one: Letter, two: Letter) -> float:
    starts = (one.at == 0) != (two.at == 0)
    ends = (one.glyph is one.line.glyphs[-1]) != (two.glyph is two.line.glyphs[-1])
    return _unlike(one, two) + 0.03 * (starts + ends)


def _aligned(own: Sequence[Letter], other: Sequence[Letter], tie: _Tie) -> _Pairs:
    """Levenshtein's alignment, done again with care round each difference."""
    keys = [list(map(key_of, side)) for side in (own, other)]
    if keys[0] == keys[1]:
        return list(zip(own, other, strict=True))
    pairs: _Pairs = []
    a = b = 0
    for block in Levenshtein.opcodes(*keys).as_matching_blocks():
        if block.size >= TRUSTED:
            pairs += _weighed(own[a : block.a + SLACK], other[b : block.b + SLACK], tie)
            a, b = block.a + block.size - SLACK, block.b + block.size - SLACK
            pairs += zip(own[block.a + SLACK : a], other[block.b + SLACK : b], strict=True)
    return pairs + _weighed(own[a:], other[b:], tie)


def _weighed(own: Sequence[Letter], other: Sequence[Letter], tie: _Tie) -> _Pairs:
    """The cheapest alignment. Starting a difference has a cost, so that none is scattered, and so
    has carrying it into the next line."""
    tick()
    keys, theirs = list(map(key_of, own)), list(map(key_of, other))
    if len(own) * len(other) > MOST_CELLS:
        return _by_labels(own, other, Levenshtein.opcodes(keys, theirs).as_list())
    # By the letters used of each side, and whether the last pair differed: the cost, and whence.
    best = {(0, 0, False): (0.0, (0, 0, False))}
    for a in range(len(own) + 1):
        for b in range(len(other) + 1):
            steps = [(a - 1, b, LONE, own[a - 1].at == 0)] if a else []
            steps += [(a, b - 1, LONE, other[b - 1].at == 0)] if b else []
            if a and b:
                cost = tie(own[a - 1], other[b - 1])
                if keys[a - 1] != theirs[b - 1]:
                    steps.append((a - 1, b - 1, OTHER + cost, own[a - 1].at == 0))
                else:
                    ways = ((a - 1, b - 1, x) for x in (False, True))
                    best[a, b, False] = min((best[x][0] + cost, x) for x in ways if x in best)
            if steps:
                best[a, b, True] = min(
                    (best[i, j, was][0] + cost + OPENING * (is_first or not was), (i, j, was))
                    for i, j, cost, is_first in steps
                    for was in (False, True)
                    if (i, j, was) in best
                )
    ends = ((len(own), len(other), x) for x in (False, True))
    at, pairs = min((x for x in ends if x in best), key=lambda x: best[x][0]), _Pairs()
    while at[:2] != (0, 0):
        a, b, _ = before = best[at][1]
        pairs.append((own[a] if a < at[0] else None, other[b] if b < at[1] else None))
        at = before
    return pairs[::-1]


def _by_labels(
    own: Sequence[Letter], other: Sequence[Letter], steps: list[tuple[str, int, int, int, int]]
) -> _Pairs:
    return [
        pair
        for _, a, a_end, b, b_end in steps
        for pair in zip_longest(own[a:a_end], other[b:b_end])
    ]


def of_letters(page: Page) -> Page:
    """The page with just the letters that are paired."""
    return page.with_lines(lambda line: replace(line, glyphs=tuple(letters_bearing(line))))

"""Finding broken lines in a long text, by their letters and the regular distance between them.

Runs of three letters choose the places worth trying. At each, the forward algorithm sums over the
lengths that the lines may have had and the places where each may start."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import cv2
import numpy as np

from uncial.alignment.broken_lines import BrokenLine, CodedText, LineModel, NgramIndex
from uncial.arrays import Array
from uncial.progress import tick

# A place is taken for the right one from this chance on.
SURE = 0.95
FEWEST_LETTERS, LONGEST_LINE, USUAL_LONGEST = 6, 150, 64
MOST_TRIED, MOST_LISTED = 32, 5
# In log odds: a place so far behind the best is not listed.
FAR_BEHIND = 12
# Letters of the column times letters of the text that they are tried against.
MOST_WORK = 8_000_000
# Before a letter is seen: a copy of some passage here, a parallel or quotation of one, or neither.
COPY, PARALLEL, NEITHER = 0.3, 0.05, 0.65
# The chance that a line which is all in doubt fits nowhere.
ILL_READ = 0.7
# One line may be a stock phrase, however long it is.
BEST_ODDS_OF_A_LINE = 1e7
_SEED, _BIN, _SEEDED_LINES, _FAR = 3, 8, 16, 121


class Contraction(NamedTuple):
    """These letters of the text may be left out, and `share` of the scribes do so."""

    start: int
    stop: int
    share: float


class Placement(NamedTuple):
    """For each line, the letter of the text that each trace stands for; nothing, for a line that
    does not fit. Whole lines had about `length` letters. `chance` is that of the column's being a
    copy of this passage, and `akin` counts a parallel or a quotation too."""

    lines: tuple[tuple[int | None, ...], ...]
    length: int
    chance: float = 0.0
    akin: float = 0.0

    @property
    def letters(self) -> range:
        places = [x for line in self.lines for x in line if x is not None]
        return range(min(places), max(places) + 1)


class _Kinship(NamedTuple):
    """The shares of lines that fit nowhere, and of those that follow the last one loosely, or at
    any distance."""

    strange: float
    loose: float
    far: float


_COPY, _PARALLEL = _Kinship(0.06, 0.2, 0.03), _Kinship(0.4, 0.5, 0.3)


class _Window(NamedTuple):
    """From the letter `first` of the text. `written` is how far on a scribe is at each letter."""

    first: int
    text: CodedText
    written: Array


class _Trial(NamedTuple):
    """A window, the `odds` of each line at each place in it, and the log odds of the whole column
    for each length of line."""

    window: _Window
    odds: Array
    evidence: Array

    @property
    def total(self) -> float:
        return float(np.logaddexp.reduce(self.evidence))


class _Found(NamedTuple):
    """`totals` are its log odds in each edition that has the passage."""

    placement: Placement
    odds: Array
    totals: list[float]


class Identifier:
    """`contractions` gives those within a range of the letters. `is_same` tells whether two ranges
    are one passage in two editions, which are then listed once."""

    def __init__(
        self,
        letters: str,
        contractions: Callable[[range], Iterable[Contraction]] = lambda _: (),
        is_same: Callable[[range, range], bool] = lambda *_: False,
    ) -> None:
        self._grams, self._contractions, self._is_same = NgramIndex(letters), contractions, is_same

    def placements(
        self, lines: Sequence[BrokenLine], within: range | None = None, least: float = 0.0
    ) -> list[Placement]:
        """The likeliest first. What their chances lack of 1 is the chance that none is right.

        Args:
            lines: Those of one column, with an empty one for each that has no letters.
            within: Letters of the text, if the column is known to have some of them.
            least: If no chance can reach this, none is worked out, which is quicker.
        """
        letters = sum(bool(x.letter) for line in lines for x in line.traces)
        fewest = FEWEST_LETTERS if within is None else _SEED
        if letters < fewest or max(len(x.traces) for x in lines) > LONGEST_LINE:
            return []
        usual = float(np.median([line.span for line in lines if line.traces]))
        longest = int(max(USUAL_LONGEST, 1.4 * usual))
        size = (len(lines) + 2) * longest
        if letters * size > MOST_WORK:
            # Of a very long column, only the upper lines are placed.
            kept = int(0.95 * len(lines) * (MOST_WORK / (letters * size)) ** 0.5)
            upper, below = self.placements(lines[:kept], within, least), len(lines) - kept
            return [x._replace(lines=x.lines + ((),) * below) for x in upper]
        most = int(np.clip(MOST_WORK // (letters * size), 3, MOST_TRIED))
        windows = [self._window(x, size) for x in self._worth_trying(lines, longest, within, most)]
        if not windows:
            return []
        models = [LineModel(line, self._grams) for line in lines]
        odds = _line_odds(models, windows)
        lengths = np.arange(max(int(0.9 * usual), 2), longest + 1, 2)
        column = _Column(lines, models, lengths)
        waiting = [*map(_Trial, windows, odds.transpose(1, 0, 2), column.evidence(odds, _COPY))]
        places = np.log(len(within) + size if within else len(self._grams.codes))
        best = np.logaddexp.reduce([x.total for x in waiting]) + np.log(COPY / NEITHER) - places
        if (least and best < np.log(least)) or not (
            found := self._distinct(column, waiting, within)
        ):
            return []
        listed = np.array([np.logaddexp.reduce(x.totals) for x in found])
        loosely = column.evidence(np.stack([x.odds for x in found], axis=1), _PARALLEL)
        # A passage that the text has twice has twice the parallels.
        parallels = np.logaddexp.reduce(loosely, axis=1) + np.log([len(x.totals) for x in found])
        listed, parallels = listed + np.log(COPY) - places, parallels + np.log(PARALLEL) - places
        rest = (x.total + np.log(COPY) - places for x in waiting)
        whole = np.logaddexp.reduce([np.log(NEITHER), *listed, *parallels, *rest])
        chances = np.exp(np.column_stack([listed, parallels]) - whole).tolist()
        ranked = (
            x.placement._replace(chance=chance, akin=chance + parallel)
            for x, (chance, parallel) in zip(found, chances, strict=True)
        )
        return sorted(ranked, key=lambda placement: -placement.chance)

    def _distinct(
        self, column: "_Column", waiting: list[_Trial], within: range | None
    ) -> list[_Found]:
        """The best passages. The trials that are not looked at are left `waiting`."""
        found, seen = list[_Found](), list[range]()
        for _ in range(2 * MOST_TRIED):
            waiting.sort(key=lambda trial: trial.total)
            if not waiting or len(found) == MOST_LISTED:
                break
            if found and waiting[-1].total < found[0].totals[0] - FAR_BEHIND:
                break
            own, starts = column.placed(trial := waiting.pop())
            if own is None:
                continue
            # The same window may hold a second such passage, as where a text repeats itself.
            others = column.without(trial, starts, own.length)
            waiting.append(others)
            total = trial.total + np.log1p(-min(np.exp(others.total - trial.total), 0.9))
            is_seen = any(
                2 * _shared(own.letters, x) >= min(len(own.letters), len(x)) for x in seen
            )
            if is_seen or (within and not _shared(own.letters, within)):
                continue
            seen.append(own.letters)
            twins = (x for x in found if self._is_same(x.placement.letters, own.letters))
            if twin := next(twins, None):
                twin.totals.append(total)
            else:
                found.append(_Found(own, trial.odds, [total]))
        return found

    def _worth_trying(
        self, lines: Sequence[BrokenLine], longest: int, within: range | None, most: int
    ) -> list[int]:
        """Where windows start, in each of which several lines find their seeds in order."""
        weights = [sum(x.confidence for x in line.traces if x.letter) for line in lines]
        count = min(len(lines), _SEEDED_LINES)
        top = int(np.convolve(weights, np.ones(count), "valid").argmax())
        size, reach = len(self._grams.codes), longest // _BIN + 1
        best = np.zeros(size // _BIN + 1 + reach * count, np.float32)
        # From both ends towards the middle line, so that the best bin is where that one starts.
        middle = top + count // 2
        for order, way in (range(top, middle + 1), 1), (range(top + count - 1, middle - 1, -1), -1):
            own: Array = np.zeros((1, len(best)), np.float32)
            for at in order:
                tick()
                anchor = (reach if way > 0 else 0), 0
                own = cv2.dilate(own, np.ones((1, reach + 1), np.uint8), anchor=anchor)
                if at != middle or way > 0:
                    own[0] += self._votes(lines[at], len(best))
            best += own[0]
        if within:
            slack = len(lines) * longest
            best[: max(within.start - slack, 0) // _BIN] = 0
            best[(within.stop + slack) // _BIN + 1 :] = 0
        firsts, least = list[int](), 0.0 if within else 0.5 * float(best.max())
        apart = max(len(lines) * int(np.mean(weights)) // _BIN // 2, reach)
        while len(firsts) < most and best[at := int(best.argmax())] > least:
            firsts.append(at * _BIN - (middle + 1) * longest)
            best[max(at - apart, 0) : at + apart + 1] = 0
        return firsts

    def _votes(self, line: BrokenLine, bins: int) -> Array:
        """For where the line starts. A rare seed counts for more, and so does a clear one."""
        starts, weights, along = [np.zeros(0, int)], [np.zeros(0)], 0.0
        for at, trace in enumerate(line.traces):
            run = line.traces[at : at + _SEED]
            seed = "".join(x.letter for x in run)
            if len(seed) == _SEED and len(places := self._grams.places(seed)):
                rarity = np.log(1 + len(self._grams.codes) / len(places))
                starts.append(np.maximum(places - int(along), 0) // _BIN)
                weights.append(np.full(len(places), rarity * np.mean([x.confidence for x in run])))
            along += 1 if trace.letter else trace.extent or 0
        return np.bincount(np.concatenate(starts), np.concatenate(weights), bins)

    def _window(self, first: int, size: int) -> _Window:
        every, codes, room = self._grams.codes, np.zeros(size, np.intp), np.ones(size)
        inside = range(len(every))[max(first, 0) : max(first + size, 0)]
        codes[inside.start - first : inside.stop - first] = every[inside.start : inside.stop]
        skips = set()
        for start, stop, share in self._contractions(inside) if inside else ():
            if first < start and stop < first + size:
                skips.add((start - first, stop - first))
                own = room[start - first : stop - first]
                np.minimum(own, 1 - share, out=own)
        starts, stops = np.array(sorted(skips), int).reshape(-1, 2).T
        return _Window(first, CodedText(codes, starts, stops), (room.cumsum() - room).astype(int))


class _Column(NamedTuple):
    lines: Sequence[BrokenLine]
    models: Sequence[LineModel]
    lengths: Array

    def evidence(self, odds: Array, kinship: _Kinship) -> Array:
        return _forward(odds, self.lines, self.lengths, kinship)[0]

    def placed(self, trial: _Trial) -> tuple[Placement | None, dict[int, int]]:
        """Each line at its likeliest start, from the last line back; and those starts."""
        (window, odds, evidence), lines = trial, self.lines
        lengths = self.lengths[[evidence.argmax()]]
        chances = _forward(odds[:, None], lines, lengths, _COPY)[1]
        placed, starts = list[tuple[int | None, ...]](), {}
        onward, limit = np.ones(odds.shape[1]), len(window.written)
        for at in reversed(range(len(lines))):
            start = int((chances[at] * onward).argmax())
            is_found = bool(lines[at].traces) and odds[at, start] > 1
            own = _traced(self.models[at], window, start, limit) if is_found else ()
            placed.insert(0, own)
            limit = min((x - window.first for x in own if x is not None), default=limit)
            # A line that fits nowhere does not pin down the one before it.
            if own:
                onward, starts[at] = np.eye(1, len(onward), start)[0], start
            mirrored = (onward / max(onward.max(), 1e-30))[None, None, ::-1].astype(np.float32)
            onward = _next_line(mirrored, lengths, _shift(lines, at), _COPY)[0, 0, ::-1]
        return Placement(tuple(placed), int(lengths[0])) if starts else None, starts

    def without(self, trial: _Trial, starts: Mapping[int, int], length: int) -> _Trial:
        """With these lines anywhere but near these starts."""
        odds = trial.odds.copy()
        for at, start in starts.items():
            odds[at, max(start - length // 2, 0) : start + length // 2 + 1] = 0
        return _Trial(trial.window, odds, self.evidence(odds[:, None], _COPY)[0])


def _shared(one: range, other: range) -> int:
    return max(min(one.stop, other.stop) - max(one.start, other.start), 0)


def _line_odds(models: Sequence[LineModel], windows: Sequence[_Window]) -> Array:
    """(lines, windows, letters as written), from one pass over all the windows end to end."""
    size = len(windows[0].written)

    def joined(parts: Iterable[Array]) -> Array:
        return np.concatenate([part + at * size for at, part in enumerate(parts)])

    text = CodedText(
        np.concatenate([x.text.codes for x in windows]),
        joined(x.text.starts for x in windows),
        joined(x.text.stops for x in windows),
    )
    written, found = joined(x.written for x in windows), []
    for model in models:
        tick()
        odds = np.bincount(written, model.odds(text), len(written)).reshape(-1, size)
        # The excess is not all thrown away, as it tells two like passages apart.
        excess = np.maximum(odds.max(axis=1, keepdims=True) / BEST_ODDS_OF_A_LINE, 1)
        found.append(odds / np.maximum(excess**0.75, excess / 1e4))
    return np.array(found)


def _forward(
    odds: Array, lines: Sequence[BrokenLine], lengths: Array, kinship: _Kinship
) -> tuple[Array, list[Array]]:
    """The log odds for each window and length of line, summed over the places of the first line.
    And for each line, in the first window and with the first length, how likely each start is."""
    chances = np.ones((len(lengths), *odds.shape[1:]), np.float32)
    evidence, kept = np.full(chances.shape[:2], -np.log(len(lengths))), []
    for at, own in enumerate(odds):
        tick()
        if at:
            chances = _next_line(chances, lengths, _shift(lines, at), kinship)
        strange = max(kinship.strange, ILL_READ * lines[at].doubt)
        chances *= (strange + (1 - strange) * own).astype(np.float32)
        sums = chances.sum(axis=2) + np.float32(1e-20)
        evidence += np.log(sums)
        chances /= sums[..., None]
        # Numbers so small would count for nothing, and are slow.
        np.maximum(chances, 1e-24, out=chances)
        kept.append(chances[0, 0].copy())
    return evidence.T, kept


def _shift(lines: Sequence[BrokenLine], at: int) -> float:
    return lines[at].indent - lines[at - 1].indent


def _next_line(chances: Array, lengths: Array, indent: float, kinship: _Kinship) -> Array:
    size, after = chances.shape[-1], np.zeros_like(chances)
    for own, into, length in zip(chances, after, lengths.tolist(), strict=True):
        near = cv2.sepFilter2D(own, -1, _spread(length, kinship), np.ones(1, np.float32))
        # A line may be false, or the one before it may have been missed.
        for lines, share in (1, 0.94), (0, 0.03), (2, 0.03):
            step = int(np.clip(round(lines * length + indent), 1 - size, size - 1))
            into[:, max(step, 0) : size + min(step, 0)] += (
                share * (1 - kinship.far) * near[:, max(-step, 0) : size - max(step, 0)]
            )
    rows = chances.reshape(-1, size).astype(float)
    far = cv2.blur(rows, (_FAR, 1), anchor=(_FAR - 1, 0), borderType=cv2.BORDER_CONSTANT)
    after += kinship.far * far.clip(0).reshape(after.shape)
    return after


def _spread(length: int, kinship: _Kinship) -> Array:
    """How far a line's length may be from the usual."""
    tight, loose = (cv2.getGaussianKernel(25, x) for x in (1.1 + 0.025 * length, 3 + 0.05 * length))
    return np.asarray((1 - kinship.loose) * tight + kinship.loose * loose, np.float32)


def _traced(model: LineModel, window: _Window, start: int, limit: int) -> tuple[int | None, ...]:
    """The line's places in the whole text. None may be at the window's letter `limit` or later."""
    first, stop = window.written.searchsorted([start, start + 1]).tolist()
    codes, starts, stops = window.text
    codes = codes[first : first + 2 * LONGEST_LINE]
    if first == stop or len(codes) < 2:
        return ()
    inside = (starts > first) & (stops < first + len(codes))
    text = CodedText(codes, starts[inside] - first, stops[inside] - first)
    places = model.places(text, int(model.odds(text)[: stop - first].argmax()))
    own = tuple(
        window.first + first + x if x is not None and codes[x] and first + x < limit else None
        for x in places
    )
    return own if any(x is not None for x in own) else ()

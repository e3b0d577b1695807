"""Where each column of a page stands in an edition: as whole lines, or else as a fragment."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from uncial.alignment.locate import LONGEST_OMISSION, Chain, Index, Run
from uncial.collation import doubt
from uncial.collation.align import SLACK, Aligner, Pair
from uncial.collation.citing import overlap, words_cited
from uncial.collation.conventions import Conventions
from uncial.collation.edition import Edition
from uncial.collation.fragments import Fragment
from uncial.collation.identification import Candidate, FragmentFinder, Identification
from uncial.collation.stretches import Stretch, seems_broken, stretches_of
from uncial.collation.witness import Witness
from uncial.document.page import Page
from uncial.errors import UncialError
from uncial.reading.language import LanguageModel
from uncial.reading.words import Lexicon

# Shares of a column's letters. With FIRM agreement it is found; with LOOSE, only next to one that
# brings their mean up to FAIR. Parallels in the Gospels stay below that.
FIRM, FAIR, LOOSE, LEAST_SHARED = 0.8, 0.7, 0.55, 0.08
FEWEST_LETTERS = 16
# So many letters without a match are a passage of their own, not a variant.
OWN_PASSAGE = 40
# A formula at the start or end of a book is no evidence; a passage of this length is.
FEWEST_AT_AN_EDGE = 70
LONGEST_DIVIDED = 400
EQUALLY_GOOD = 0.95
# A column with so many letters, so sure and in lines so long, has this share of them in long
# runs of its own text, however it is broken.
MANY_LETTERS, CLEAR, LONG_LINE, IN_RUNS = 300, 0.85, 11, 0.15


@dataclass(frozen=True)
class Column:
    """A way to place a column: `pieces` follow each other in it, if not in the edition.
    `outside` counts its letters before the start of a book or after its end. `runs` are the same as
    the edition's. A broken one has `cuts`, before and after each stretch of letters that survives,
    and the `candidate` by which it was found, if whole lines did not find it."""

    witness: Witness
    pieces: list[list[Pair]]
    agreement: float
    outside: int
    runs: Sequence[Run] = ()
    cuts: frozenset[int] = frozenset()
    candidate: Candidate | None = None

    @property
    def words(self) -> range:
        return range(self.pieces[0][0].words.start, self.pieces[-1][-1].words.stop)

    @property
    def edges(self) -> set[int]:
        """The letters that stand beside a lacuna."""
        return {at + side for at in self.cuts for side in (-1, 0)}


class Placing(NamedTuple):
    """The `column` that was chosen, if any, and the `others` that fit as well as whole lines. One
    that was sought as a fragment has an `identification`."""

    witness: Witness
    column: Column | None
    others: list[Column]
    identification: Identification | None


class Placer:
    """The manuscript's `language`, never the edition's, divides added letters into words."""

    def __init__(self, edition: Edition, language: LanguageModel | None) -> None:
        self.edition = edition
        self._index, self.conventions = Index(edition.letters), Conventions(edition.alphabet)
        self._lexicon = Lexicon(language) if language and len(language.word_counts) else None
        self.finder = FragmentFinder(edition, self.conventions)

    def placings(self, page: Page, with_supplied: bool = False) -> list[Placing]:
        """Find each column of `page` in the edition. If `with_supplied` is set, restored letters
        are aligned like the others, and the edition's may be proposed for a blank within a line."""
        witnesses = [Witness(page, column.lines, self.edition.alphabet) for column in page.columns]
        said = (*page.passages, *[""] * len(witnesses))
        chains = [self._index.chains(witness.text) for witness in witnesses]
        options = [*map(self._as_said, map(self._options, witnesses, chains), said)]
        columns = self._chosen(options)
        fragments = {
            at: Fragment(witness)
            for at, (witness, own) in enumerate(zip(witnesses, chains, strict=True))
            if not columns[at] and (said[at] or not _is_plainly_absent(witness, own))
        }
        known = {at: column.words for at, column in enumerate(columns) if column}
        identified = self.finder.identify(fragments, said, known)
        placings = []
        for at, (witness, column) in enumerate(zip(witnesses, columns, strict=True)):
            others, own = [x for x in options[at] if x is not column], identified.get(at)
            if column and seems_broken(witness, column.runs, with_supplied):
                fragment = Fragment(witness)
                found = next(iter(self.finder.within(fragment, column.words)), None)
                column = self._in_stretches(fragment, found, column, with_supplied)
            elif own and own.chosen:
                column = self._in_stretches(own.fragment, own.chosen, None, with_supplied)
                others = []
            placings.append(Placing(witness, column, others, own))
        return placings

    def _as_said(self, options: list[Column], said: str) -> list[Column]:
        if not said:
            return options
        try:
            spans = words_cited(self.edition, said)
        except UncialError:
            return []
        return [x for x in options if any(overlap(x.words, span) for span in spans)]

    def _options(self, witness: Witness, chains: Sequence[Chain]) -> list[Column]:
        """The places that fit about equally well, in the edition's order."""
        size = len(witness.text)
        least = max(LEAST_SHARED * size, FEWEST_LETTERS, *(0.8 * x.score for x in chains[:1]))
        placed = [self._placed(witness, chain) for chain in chains if chain.score >= least]
        best = max((column.agreement for column in placed), default=0.0)
        good = [x for x in placed if x.agreement >= max(EQUALLY_GOOD * best, LOOSE)]
        return sorted(good, key=lambda column: (-round(column.agreement, 2), column.words.start))

    def _chosen(self, options: Sequence[Sequence[Column]]) -> list[Column | None]:
        """A column's neighbours decide between repeated passages, and vouch for a loose match."""

        def support(at: int, column: Column) -> list[float]:
            return [
                max((x.agreement for x in others if self._follow(at, column, other, x)), default=0)
                for other, others in enumerate(options)
            ]

        chosen: list[Column | None] = []
        for at, columns in enumerate(options):
            best = max(columns, key=lambda column: sum(support(at, column)), default=None)
            is_found = best and (
                best.agreement >= FIRM or best.agreement + max(support(at, best)) >= 2 * FAIR
            )
            chosen.append(best if is_found else None)
        return chosen

    def _follow(self, at: int, column: Column, other_at: int, other: Column) -> bool:
        if at == other_at:
            return False
        first, second = (column, other) if at < other_at else (other, column)
        starts = self.edition.starts
        between = starts[second.words.start] - starts[first.words.stop]
        return bool(-OWN_PASSAGE < between < LONGEST_OMISSION * abs(at - other_at))

    def _placed(self, witness: Witness, chain: Chain) -> Column:
        divide = partial(self.starts, witness)
        aligner = Aligner(witness, self.edition, self.conventions, divide)
        pieces, runs, outside = [], list[Run](), 0
        for letters, part in self._parts(witness, range(len(witness.text)), chain):
            runs += (run._replace(at=run.at + letters.start) for run in part.runs)
            pairs = aligner.pairs(letters, part)
            pieces.append(self._within_books(pairs))
            outside += len(letters) - sum(len(pair.letters) for pair in pieces[-1])
        pairs = [pair for piece in pieces for pair in piece]
        is_slight = outside and len(witness.text) - outside < FEWEST_AT_AN_EDGE
        agreement = 0 if is_slight else self._agreement(witness, pairs)
        return Column(witness, pieces, agreement, outside, runs)

    def _in_stretches(
        self, fragment: Fragment, found: Candidate | None, whole: Column | None, with_supplied: bool
    ) -> Column | None:
        """Of a column that was `found` as a fragment, or as `whole` lines, or both."""
        witness, runs = fragment.witness, whole.runs if whole else []
        aligner = Aligner(witness, self.edition, self.conventions, partial(self.starts, witness))
        stretches = stretches_of(fragment, found and found.placement, runs, with_supplied)
        if whole and [x.letters for x in stretches] == [range(len(witness.text))]:
            return whole
        pieces: list[list[Pair]] = []
        for stretch in stretches:
            parts = [(stretch.letters, stretch.chain)]
            if whole and stretch.slack == SLACK:
                parts = list(_between_jumps(stretch))
            pieces += (self._within_books(aligner.pairs(*x, stretch.slack)) for x in parts)
        if not (pieces := [x for x in pieces if any(pair.form for pair in x)]):
            return whole
        pairs = [pair for piece in pieces for pair in piece]
        return Column(
            witness,
            pieces,
            self._agreement(witness, pairs),
            whole.outside if whole else 0,
            cuts=frozenset(at for x in stretches for at in (x.letters.start, x.letters.stop)),
            candidate=None if whole else found,
        )

    def _parts(self, witness: Witness, letters: range, chain: Chain) -> list[tuple[range, Chain]]:
        """What comes before and after the chain may be from elsewhere in the edition."""

        def elsewhere(rest: range) -> list[tuple[range, Chain]]:
            if len(rest) < OWN_PASSAGE:
                return []
            chains = self._index.chains(witness.text[rest.start : rest.stop])
            is_good = chains and chains[0].score >= max(0.75 * OWN_PASSAGE, 0.4 * len(rest))
            return self._parts(witness, rest, chains[0]) if is_good else []

        start, stop = chain.runs[0].at, chain.runs[-1].at + chain.runs[-1].length
        head, tail = elsewhere(letters[:start]), elsewhere(letters[stop:])
        start, stop = start if head else 0, stop if tail else len(letters)
        runs = tuple(run._replace(at=run.at - start) for run in chain.runs)
        return [*head, (letters[start:stop], chain._replace(runs=runs)), *tail]

    def is_edge(self, word: int) -> bool:
        return any(abs(word - edge) <= 2 for edge in self.edition.edges)

    def _within_books(self, pairs: list[Pair]) -> list[Pair]:
        """Without the text that comes before the start of a book, or after its end."""
        matched = [at for at, pair in enumerate(pairs) if len(pair.form) > 3] or [0]
        first, last = pairs[matched[0]], pairs[matched[-1]]
        start, stop = 0, len(pairs)
        before = first.letters.start - pairs[0].letters.start
        if before >= FEWEST_LETTERS and self.is_edge(first.words.start):
            start = next((at for at, pair in enumerate(pairs) if pair.form), 0)
        after = pairs[-1].letters.stop - last.letters.stop
        if after >= FEWEST_LETTERS and self.is_edge(last.words.stop):
            stop = max((at + 1 for at, pair in enumerate(pairs) if pair.form), default=stop)
        return pairs[start:stop]

    def _agreement(self, witness: Witness, pairs: Sequence[Pair]) -> float:
        """Unsure letters count for less, spelling for nothing, and a long gap between two
        agreements as a short one: none of these makes a column another passage."""
        agreeing = differing = 0.0
        for at, pair in enumerate(pairs):
            text = witness.text[pair.letters.start : pair.letters.stop]
            weights = [0.3 + 0.7 * witness.letters[x].confidence for x in pair.letters]
            if not pair.form:
                size = max(sum(weights), sum(len(self.edition.spelled(x)) for x in pair.words) / 2)
                is_inside = 0 < at < len(pairs) - 1
                differing += min(size, OWN_PASSAGE) if is_inside else size
            elif text == pair.form or self.conventions.spelling(text, pair.form):
                agreeing += sum(weights)
            else:
                for start, stop, wanted in doubt.changes(text, pair.form):
                    if text[start:stop] == wanted:
                        agreeing += sum(weights[start:stop])
                    else:
                        differing += sum(weights[start:stop]) or 0.5
        return agreeing / (agreeing + differing)

    def starts(self, witness: Witness, letters: range) -> set[int]:
        said = [witness.said(at) for at in letters]
        if self._lexicon is None or len(letters) > LONGEST_DIVIDED:
            return {at for at, starts in zip(letters, said, strict=True) if starts}
        labels = [witness.letters[at].label for at in letters]
        return {letters[at] for at in self._lexicon.starts(labels, said)}


def _is_plainly_absent(witness: Witness, chains: Sequence[Chain]) -> bool:
    """Seeking a column as a fragment is slow, and most are in none of the known editions."""
    size = len(witness.letters)
    return (
        size >= max(MANY_LETTERS, LONG_LINE * len(witness.lines))
        and float(np.mean([letter.confidence for letter in witness.letters])) >= CLEAR
        and not (chains and chains[0].score >= IN_RUNS * size)
    )


def _between_jumps(stretch: Stretch) -> Iterator[tuple[range, Chain]]:
    """Its parts, where the column goes on at another place of the edition."""
    runs = stretch.chain.runs
    jumps = [
        at
        for at, (a, b) in enumerate(pairwise(runs), 1)
        if not a.to <= b.to <= a.to + a.length + LONGEST_OMISSION + b.at - a.at
    ]
    for first, stop in pairwise([0, *jumps, len(runs)]):
        start, end = runs[first].at * bool(first), runs[stop].at if stop < len(runs) else None
        own = tuple(run._replace(at=run.at - start) for run in runs[first:stop])
        yield stretch.letters[start:end], Chain(own, 0)

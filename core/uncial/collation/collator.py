"""Collating pages, column by column: a photograph may show only a part of each."""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from uncial.alignment.locate import LONGEST_OMISSION, Chain, Index
from uncial.collation import doubt
from uncial.collation.align import Aligner, Pair
from uncial.collation.conventions import Conventions
from uncial.collation.correctors import with_correctors
from uncial.collation.edition import Edition
from uncial.collation.entries import Entries
from uncial.collation.findings import Collation, Difference, Passage
from uncial.collation.witness import Witness
from uncial.document.corrected import CORRECTED, FIRST, as_left_by, hands_on
from uncial.document.page import Page
from uncial.document.text import ILLEGIBLE_LETTER
from uncial.document.verses import CONTINUED, UNKNOWN
from uncial.reading.language import LanguageModel
from uncial.reading.words import Lexicon
from uncial.reports.places import Place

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
NOT_FOUND, NO_TEXT = "not found in the edition", "no text was read on it"


@dataclass(frozen=True)
class _Column:
    """A way to place a column: `pieces` follow each other in it, if not in the edition.
    `outside` counts its letters before the start of a book or after its end."""

    witness: Witness
    pieces: list[list[Pair]]
    agreement: float
    outside: int

    @property
    def words(self) -> range:
        return range(self.pieces[0][0].words.start, self.pieces[-1][-1].words.stop)


def _allowing_for_damage(difference: Difference) -> Difference:
    is_damaged = ILLEGIBLE_LETTER in difference.edition and not difference.doubt
    return (
        replace(difference, doubt="the edition has an illegible letter")
        if is_damaged
        else difference
    )


class Divisions(NamedTuple):
    """By the ids of glyphs: the `verses` that start there, and whether a word `starts` there, where
    the letters agree with the edition. `aligned` is each column beside the edition's words."""

    verses: dict[int, str]
    starts: dict[int, bool]
    aligned: list[tuple[Witness, list[Pair]]]


class Collator:
    """The manuscript's `language`, never the edition's, divides added letters into words."""

    def __init__(self, edition: Edition, language: LanguageModel | None = None) -> None:
        self.edition = edition
        self._index, self._conventions = Index(edition.letters), Conventions(edition.alphabet)
        self._lexicon = Lexicon(language) if language and len(language.word_counts) else None

    def collate(self, page_id: int, page: Page, hand: str = FIRST) -> Collation:
        """Of the text as this hand left it."""
        alphabet = self.edition.alphabet
        found = self._collate(page_id, as_left_by(hand, page, alphabet))
        if hand != FIRST or not found.differences or not hands_on(page):
            return found
        corrected = self._collate(page_id, as_left_by(CORRECTED, page, alphabet))
        return with_correctors(found, corrected, page)

    def divisions(self, page: Page) -> Divisions:
        """Into verses and words. A column that is not found has neither."""
        witnesses = [Witness(page, column.lines, self.edition.alphabet) for column in page.columns]
        found, verse = Divisions({}, {}, []), ""
        for witness, column in zip(
            witnesses, self._chosen([*map(self._options, witnesses)]), strict=True
        ):
            pieces = column.pieces if column else []
            pairs = [x for piece in pieces for x in piece]
            found.aligned.append((witness, pairs))
            if not pairs and witness.letters and verse:
                found.verses[witness.letters[0].glyph.id], verse = UNKNOWN, ""
            for at, pair in enumerate(x for x in pairs if x.letters and x.words):
                word = pair.words.start
                if (own := self.edition.verse(word)) and own != verse:
                    # What comes before the first word that is found is taken for the same verse.
                    start = pair.letters.start if at else pairs[0].letters.start
                    is_begun = not at and word > 0 and self.edition.verse(word - 1) == own
                    found.verses[witness.letters[start].glyph.id] = CONTINUED * is_begun + own
                    verse = own
            for piece in pieces if self.edition.has_words else ():
                found.starts.update(self._word_starts(witness, piece))
        return found

    def _word_starts(self, witness: Witness, pairs: Sequence[Pair]) -> dict[int, bool]:
        """A break is taken only between two words that are both found, since the scribe may have a
        compound where the edition has the simple word."""
        starts, follows = dict[int, bool](), False
        for pair in (x for x in pairs if x.letters):
            text = witness.text[pair.letters.start : pair.letters.stop]
            # Letters that differ at either end may be another word's.
            is_one_word = bool(pair.form) and (
                (text[0], text[-1]) == (pair.form[0], pair.form[-1])
                or bool(self._conventions.spelling(text, pair.form))
            )
            for at in pair.letters:
                glyph, is_start = witness.letters[at].glyph, at == pair.letters.start
                is_said = (follows and pair.form) if is_start else is_one_word
                if is_said and witness.letters[at - 1].glyph is not glyph:
                    starts[glyph.id] = is_start
            follows = bool(pair.form)
        return starts

    def _collate(self, page_id: int, page: Page) -> Collation:
        witnesses = [Witness(page, column.lines, self.edition.alphabet) for column in page.columns]
        if not any(witness.text for witness in witnesses):
            return Collation(page_id, page.name, remarks=(NO_TEXT,))
        options = [self._options(witness) for witness in witnesses]
        columns = self._chosen(options)
        if not any(columns):
            return Collation(page_id, page.name, remarks=(NOT_FOUND,))
        passages: list[Passage] = []
        differences: list[Difference] = []
        remarks, agreeing = [], array("q")
        for number, (column, others) in enumerate(zip(columns, options, strict=True), 1):
            if column is None:
                remarks.append(f"column {number} is {NOT_FOUND}")
                continue
            remarks += [f"column {number} {x}" for x in self._remarks(column, others)]
            witness, place = column.witness, Place(page_id, page.name, number)
            divide = partial(self._starts, witness)
            entries = Entries(witness, self.edition, self._conventions, divide, place)
            for before, pairs in pairwise([[], *column.pieces]):
                if before and not self._is_edge(before[-1].words.stop):
                    differences.append(entries.jump(before[-1], pairs[0]))
                words = range(pairs[0].words.start, pairs[-1].words.stop)
                cited = self.edition.cited(words.start, words.stop - 1)
                passages.append(Passage(number, cited, words, column.agreement))
                differences += map(_allowing_for_damage, entries.differences(pairs))
                agreeing.extend(entries.agreeing(pairs))
        return Collation(
            page_id, page.name, tuple(passages), tuple(differences), tuple(remarks), agreeing
        )

    def _options(self, witness: Witness) -> list[_Column]:
        """The places that fit about equally well, in the edition's order."""
        size = len(witness.text)
        chains = self._index.chains(witness.text)
        least = max(LEAST_SHARED * size, FEWEST_LETTERS, *(0.8 * x.score for x in chains[:1]))
        placed = [self._placed(witness, chain) for chain in chains if chain.score >= least]
        best = max((column.agreement for column in placed), default=0.0)
        good = [x for x in placed if x.agreement >= max(EQUALLY_GOOD * best, LOOSE)]
        return sorted(good, key=lambda column: (-round(column.agreement, 2), column.words.start))

    def _chosen(self, options: Sequence[Sequence[_Column]]) -> list[_Column | None]:
        """A column's neighbours decide between repeated passages, and vouch for a loose match."""

        def support(at: int, column: _Column) -> list[float]:
            return [
                max((x.agreement for x in others if self._follow(at, column, other, x)), default=0)
                for other, others in enumerate(options)
            ]

        chosen: list[_Column | None] = []
        for at, columns in enumerate(options):
            best = max(columns, key=lambda column: sum(support(at, column)), default=None)
            is_found = best and (
                best.agreement >= FIRM or best.agreement + max(support(at, best)) >= 2 * FAIR
            )
            chosen.append(best if is_found else None)
        return chosen

    def _follow(self, at: int, column: _Column, other_at: int, other: _Column) -> bool:
        if at == other_at:
            return False
        first, second = (column, other) if at < other_at else (other, column)
        starts = self.edition.starts
        between = starts[second.words.start] - starts[first.words.stop]
        return bool(-OWN_PASSAGE < between < LONGEST_OMISSION * abs(at - other_at))

    def _remarks(self, column: _Column, options: Sequence[_Column]) -> list[str]:
        others = [self.edition.reference(x.words.start) for x in options if x is not column]
        remarks = {
            f"fits {' and '.join(dict.fromkeys(others))} too": others,
            f"has {column.outside} letters beyond the edition's text": column.outside,
            f"agrees in only {column.agreement:.0%} of its letters, and may be a parallel": (
                column.agreement < FIRM
            ),
        }
        return [remark for remark, applies in remarks.items() if applies]

    def _placed(self, witness: Witness, chain: Chain) -> _Column:
        divide = partial(self._starts, witness)
        aligner = Aligner(witness, self.edition, self._conventions, divide)
        pieces, outside = [], 0
        for letters, part in self._parts(witness, range(len(witness.text)), chain):
            pairs = aligner.pairs(letters, part)
            pieces.append(self._within_books(pairs))
            outside += len(letters) - sum(len(pair.letters) for pair in pieces[-1])
        pairs = [pair for piece in pieces for pair in piece]
        is_slight = outside and len(witness.text) - outside < FEWEST_AT_AN_EDGE
        return _Column(
            witness, pieces, 0 if is_slight else self._agreement(witness, pairs), outside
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

    def _is_edge(self, word: int) -> bool:
        return any(abs(word - edge) <= 2 for edge in self.edition.edges)

    def _within_books(self, pairs: list[Pair]) -> list[Pair]:
        """Without the text that comes before the start of a book, or after its end."""
        matched = [at for at, pair in enumerate(pairs) if len(pair.form) > 3] or [0]
        first, last = pairs[matched[0]], pairs[matched[-1]]
        start, stop = 0, len(pairs)
        before = first.letters.start - pairs[0].letters.start
        if before >= FEWEST_LETTERS and self._is_edge(first.words.start):
            start = next((at for at, pair in enumerate(pairs) if pair.form), 0)
        after = pairs[-1].letters.stop - last.letters.stop
        if after >= FEWEST_LETTERS and self._is_edge(last.words.stop):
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
            elif text == pair.form or self._conventions.spelling(text, pair.form):
                agreeing += sum(weights)
            else:
                for start, stop, wanted in doubt.changes(text, pair.form):
                    if text[start:stop] == wanted:
                        agreeing += sum(weights[start:stop])
                    else:
                        differing += sum(weights[start:stop]) or 0.5
        return agreeing / (agreeing + differing)

    def _starts(self, witness: Witness, letters: range) -> set[int]:
        said = [witness.said(at) for at in letters]
        if self._lexicon is None or len(letters) > LONGEST_DIVIDED:
            return {at for at, starts in zip(letters, said, strict=True) if starts}
        labels = [witness.letters[at].label for at in letters]
        return {letters[at] for at in self._lexicon.starts(labels, said)}

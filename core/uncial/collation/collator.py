"""Collate a page column by column, since a photograph may show only a part of each, and find which
differences a later hand has brought to the edition's reading."""

from array import array
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from rapidfuzz.distance import Postfix, Prefix

from uncial.alignment.locate import LONGEST_OMISSION
from uncial.collation.align import Pair
from uncial.collation.edition import Edition
from uncial.collation.entries import Entries
from uncial.collation.findings import Collation, Difference, Passage
from uncial.collation.fragments import Fragment
from uncial.collation.identification import Identification
from uncial.collation.placing import FIRM, Column, Placer, Placing
from uncial.collation.stretches import SHORTEST
from uncial.collation.widths import is_seen
from uncial.collation.witness import Witness
from uncial.collation.wording import Wording
from uncial.document.corrected import FIRST, PROPOSED, as_left_by, each_hands_text
from uncial.document.page import Page
from uncial.document.text import ILLEGIBLE_LETTER
from uncial.document.verses import CONTINUED, UNKNOWN
from uncial.reading.language import LanguageModel
from uncial.reports.places import Place

NOT_FOUND, NO_TEXT = "not found in the edition", "no text was read on it"
_NAMES = {PROPOSED: "a correction, not yet checked,", "": "a corrector"}
BROKEN = "is broken, so only what survives is collated"


def _allowing_for_damage(difference: Difference) -> Difference:
    is_damaged = ILLEGIBLE_LETTER in difference.edition and not difference.doubt
    return (
        replace(difference, doubt="the edition has an illegible letter")
        if is_damaged
        else difference
    )


class Divisions(NamedTuple):
    """Where the edition divides a page. By the ids of glyphs, it has the `verses` that start there,
    and whether a word `starts` there, where the letters agree. `aligned` is each column beside the
    edition's words."""

    verses: dict[int, str]
    starts: dict[int, bool]
    aligned: list[tuple[Witness, list[Pair]]]


class Collator:
    """Finds pages in an edition, and lists where they differ from it.

    Args:
        edition: The text to compare with.
        language: The manuscript's language model, never the edition's. It divides added letters
            into words.
    """

    def __init__(self, edition: Edition, language: LanguageModel | None = None) -> None:
        self.edition, self._placer = edition, Placer(edition, language)
        self.finder, self.conventions = self._placer.finder, self._placer.conventions
        self.wording = Wording(edition, self.conventions)

    def collate(
        self, page_id: int, page: Page, hand: str = FIRST, order: Sequence[str] = ()
    ) -> Collation:
        """Find each column of a page in the edition, and list its differences.

        Args:
            page_id: The page's id or position, for the places of the differences.
            page: The page as it is read.
            hand: Whose text to collate. The first hand's differences also name the correctors who
                brought them to the edition's reading.
            order: The correctors, as the scholar has ordered them.
        """
        alphabet = self.edition.alphabet
        found = self.as_it_stands(page_id, as_left_by(hand, page, alphabet))
        if hand != FIRST or not found.differences:
            return found
        texts = each_hands_text(page, alphabet, order)
        return with_correctors(found, [(x, self.as_it_stands(page_id, text)) for x, text in texts])

    def divisions(self, page: Page) -> Divisions:
        """Find where the edition's verses and words start on `page`. A column that is not found has
        neither."""
        found, verse = Divisions({}, {}, []), ""
        for witness, column, _, _ in self._placer.placings(page, with_supplied=True):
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
                    label = CONTINUED + own if is_begun else own
                    found.verses[witness.letters[start].glyph.id] = label
                    verse = own
            for piece in pieces if self.edition.has_words else ():
                found.starts.update(self._word_starts(witness, piece))
                if column and piece[0].letters.start in column.cuts:
                    found.starts.update(self._opening(witness, piece[0]))
        return found

    def identify(self, page: Page) -> list[Identification]:
        """Rank the passages that each column of `page` may be, whether it is broken or not."""
        alphabet = self.edition.alphabet
        fragments = (Fragment(Witness(page, x.lines, alphabet)) for x in page.columns)
        return [*self.finder.identify(dict(enumerate(fragments)), page.passages).values()]

    def _opening(self, witness: Witness, pair: Pair) -> dict[int, bool]:
        """Whether a word starts just after a lacuna, if the letters there are the edition's."""
        if not pair.form or witness.text[pair.letters.start] != pair.form[0]:
            return {}
        begins, ends = self.conventions.ends_of(self.edition.spelled(pair.words[0]), pair.form)
        is_plain = not (begins and ends) or pair.form == self.edition.spelled(pair.words[0])
        is_plain |= witness.is_overlined(pair.letters.start, pair.letters.stop)
        return {witness.letters[pair.letters.start].glyph.id: begins} if is_plain else {}

    def _word_starts(self, witness: Witness, pairs: Sequence[Pair]) -> dict[int, bool]:
        """A break is taken only between two words that are both found, since the scribe may have a
        compound where the edition has the simple word."""
        starts, follows = dict[int, bool](), False
        for pair in (x for x in pairs if x.letters):
            text, form = witness.text[pair.letters.start : pair.letters.stop], pair.form
            head, tail = Prefix.similarity(text, form), Postfix.similarity(text, form)
            # Letters that differ at either end may be another word's.
            if (head and tail) or self.conventions.spelling(text, form):
                head = len(text)
            # Spare letters at the start are often the ending of the word before.
            opens = follows and (head > 0 or len(text) <= len(form))
            for place, at in enumerate(pair.letters):
                glyph = witness.letters[at].glyph
                is_said = not head <= place <= len(text) - tail if place else opens
                if is_said and witness.letters[at - 1].glyph is not glyph:
                    starts[glyph.id] = not place
            follows = bool(form)
        return starts

    def as_it_stands(self, page_id: int, page: Page) -> Collation:
        """Collate the letters of `page`, which has this `page_id`, ignoring any corrections
        recorded on them."""
        placings = self._placer.placings(page)
        if not any(placing.witness.text for placing in placings):
            return Collation(page_id, page.name, remarks=(NO_TEXT,))
        is_found = any(placing.column for placing in placings)
        passages: list[Passage] = []
        differences: list[Difference] = []
        seen: list[range] = []
        remarks, agreeing = [] if is_found else [NOT_FOUND], array("q")
        for number, placing in enumerate(placings, 1):
            if is_found and not placing.column:
                remarks.append(f"column {number} is {NOT_FOUND}")
            remarks += [f"column {number} {x}" for x in self._remarks(placing)]
            if not (column := placing.column):
                continue
            witness, place = column.witness, Place(page_id, page.name, number)
            divide = partial(self._placer.starts, witness)
            entries = Entries(
                witness, self.edition, self.conventions, self.wording, divide, place, column.edges
            )
            chance = column.candidate.chance if column.candidate else None
            for before, pairs in pairwise([[], *column.pieces]):
                words = range(pairs[0].words.start, pairs[-1].words.stop)
                if before and pairs[0].letters.start in column.cuts:
                    last = passages[-1].words
                    if last.start <= words.start and _goes_on(self.edition, last, words):
                        words = range(passages.pop().words.start, max(words.stop, last.stop))
                elif before and not self._placer.is_edge(before[-1].words.stop):
                    differences.append(entries.jump(before[-1], pairs[0]))
                cited = self.edition.cited(words.start, words.stop - 1)
                passages.append(Passage(number, cited, words, column.agreement, chance))
                differences += map(_allowing_for_damage, entries.differences(pairs))
                agreeing.extend(entries.agreeing(pairs))
                seen += filter(None, entries.seen(pairs))
        found = tuple(passages), tuple(differences), tuple(remarks)
        return Collation(page_id, page.name, *found, agreeing, tuple(seen))

    def _remarks(self, placing: Placing) -> list[str]:
        column, sought = placing.column, placing.identification
        remarks = [sought.remark] if sought and sought.remark else []
        if column is None:
            named = (f"{x.reference} ({x.sureness})" for x in (sought.possible if sought else ()))
            return remarks + [f"may be {x}" for x in [" or ".join(named)] if x]
        others = [self.edition.reference(x.words.start) for x in placing.others]
        unplaced = _unplaced_lines(column) if column.cuts else []
        lines = "lines" if unplaced[1:] else "line"
        notes = {
            f"fits {' and '.join(dict.fromkeys(others))} too": others,
            f"has {column.outside} letters beyond the edition's text": column.outside,
            f"agrees in only {column.agreement:.0%} of its letters"
            + ("" if column.candidate else ", and may be a parallel"): column.agreement < FIRM,
            BROKEN: column.cuts,
            f"has {lines} {', '.join(map(str, unplaced))} left out, as fitting nowhere": unplaced,
        }
        return remarks + [note for note, applies in notes.items() if applies]


def _goes_on(edition: Edition, before: range, after: range) -> bool:
    return bool(edition.starts[after.start] - edition.starts[before.stop] < LONGEST_OMISSION)


def _unplaced_lines(column: Column) -> list[int]:
    """The numbers of those that have some letters, none of which is collated."""
    letters = column.witness.letters
    seen = Counter(letter.line for letter in letters if is_seen(letter))
    placed = {letters[at].line for piece in column.pieces for x in piece for at in x.letters}
    return [line + 1 for line, count in seen.items() if count > SHORTEST and line not in placed]


def with_correctors(first: Collation, later: Sequence[tuple[str, Collation]]) -> Collation:
    """Note on each difference of the `first` hand's collation who corrected it to the edition's
    reading. `later` has each corrector in the order in which they worked, with the collation of the
    text as it then stood."""
    if not later:
        return first
    return replace(first, differences=tuple(_noted(x, later) for x in first.differences))


def _noted(difference: Difference, later: Sequence[tuple[str, Collation]]) -> Difference:
    """A hand counts as having corrected it only if no later one undid that."""
    words, steps, hands = difference.words, list[str](), list[str]()
    before = [difference]
    for hand, collation in later:
        if not any(x.words.start <= words.start <= x.words.stop for x in collation.passages):
            continue
        now = _at(difference, collation)
        if _reading(now) == _reading(before):
            continue
        name = _NAMES.get(hand, hand)
        if not now:
            steps.append(f"{name} brings it to the edition's reading")
            hands = [hand or _NAMES[hand]]
        elif _reading(now) == _reading([difference]):
            steps.append(f"{name} restores the first hand's")
        elif [x.words for x in now] == [words] or not before:
            steps.append(
                f"{name} changes it to {' … '.join(x.manuscript or 'nothing' for x in now)}"
            )
        else:
            steps.append(f"{name} changes it")
        before = now
    if not steps:
        return difference
    note = "; ".join(filter(None, (difference.note, ", and then ".join(steps))))
    return replace(difference, note=note, corrected_by=() if before else tuple(hands))


def _at(difference: Difference, collation: Collation) -> list[Difference]:
    """What still differs there. A corrector may spell the edition's word in a way of his own."""
    near = [x for x in collation.differences if x.by_shape == difference.by_shape]
    if same := [x for x in near if _reading([x]) == _reading([difference])]:
        return same[:1]
    found = [x for x in near if _meet(difference.words, x.words)]
    return [x for x in found if difference.spelling or not x.spelling]


def _reading(differences: Sequence[Difference]) -> list[tuple[int, int, str]]:
    return [(x.words.start, x.words.stop, "".join(x.spelled)) for x in differences]


def _meet(one: range, other: range) -> bool:
    """An addition has no words, and meets those on both sides of it."""
    overlap = min(one.stop, other.stop) - max(one.start, other.start)
    return overlap > 0 or (overlap == 0 and not (one and other))

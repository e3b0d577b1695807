"""From aligned words to the entries of an apparatus."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

from rapidfuzz.distance import Levenshtein

from uncial.alignment.locate import LONGEST_OMISSION
from uncial.collation import doubt
from uncial.collation.align import Divide, Pair
from uncial.collation.conventions import Conventions
from uncial.collation.edition import Edition, code_of
from uncial.collation.findings import Difference, DifferenceKind, Interchange, interchanges
from uncial.collation.whole_words import in_whole_words, spanning
from uncial.collation.witness import Witness
from uncial.collation.wording import Wording, go_together
from uncial.document.gaps import extent_of
from uncial.document.page import Mark
from uncial.document.text import spelling
from uncial.reports.places import Place

# How many words a single word may move over; a phrase may move further.
NEAR_WORDS, FAR_WORDS, PHRASE = 6, 60, 14
ALIKE, VERY_ALIKE = 0.75, 0.92
# Of each word in a reordered passage, at least this share of the letters is there.
RECOGNISABLE = 0.6
# A letter is taken to have been changed by context when its shape alone is this clear.
CLEAR_SHAPE = 0.9
AT_EDGE = "at the column's edge; it may replace words"
BROKEN_OFF = "letters beside a lacuna are easily misread"
OVERRULED = "context, not the shape, made it agree"


class Entries:
    """Makes the differences of one column, which is at `place`. `edges` are its letters that stand
    beside a lacuna."""

    def __init__(
        self,
        witness: Witness,
        edition: Edition,
        conventions: Conventions,
        wording: Wording,
        divide: Divide,
        place: Place,
        edges: Collection[int] = (),
    ) -> None:
        self._witness, self._edition, self._conventions = witness, edition, conventions
        self._wording, self._divide, self._place, self._edges = wording, divide, place, edges

    def differences(self, pairs: Sequence[Pair]) -> list[Difference]:
        pairs = in_whole_words(pairs, self._witness, self._wording, self._divide)
        differing = [x for x in self._joined(pairs) if not self._agrees(x)]
        found = [(x.letters.start, y) for x in pairs if self._agrees(x) for y in self._hidden(x)]
        while differing:
            pair = differing.pop(0)
            other = next((x for x in differing if self._are_swapped(pair, x)), None)
            if other:
                # What lies between two reordered words is explained by the order too.
                is_whole = self._is_reordered(spanning(pair, other), 1)
                stop = differing.index(other) + 1
                del differing[0 if is_whole else stop - 1 : stop]
                found.append((pair.letters.start, self._transposition(spanning(pair, other))))
            elif not self._is_lost(pair):
                run = [pair]
                while differing and self._go_together(run[-1], differing[0]):
                    run.append(differing.pop(0))
                found.append((pair.letters.start, self._one_entry(run)))
        return [difference for _, difference in sorted(found, key=lambda entry: entry[0])]

    def jump(self, before: Pair, after: Pair) -> Difference:
        """Make the difference for a jump to another place in the edition, between the pairs
        `before` and `after`."""
        words = range(before.words.stop, before.words.stop)
        note = f"the manuscript goes on at {self._edition.reference(after.words.start)}"
        entry = self._entry(after.letters, words, DifferenceKind.TRANSPOSITION)
        return replace(entry, manuscript=f"{entry.manuscript} …", note=note)

    def seen(self, pairs: Sequence[Pair]) -> Iterator[range]:
        """The runs of words that were compared whole."""
        start = pairs[0].words.start
        for pair in pairs:
            is_end = pair is pairs[0] or pair is pairs[-1]
            is_unseen = is_end and (not pair.form or self._is_part(pair))
            if is_unseen or (not self._agrees(pair) and self._is_lost(pair)):
                yield range(start, pair.words.start)
                start = pair.words.stop
        yield range(start, pairs[-1].words.stop)

    def agreeing(self, pairs: Sequence[Pair]) -> Iterator[int]:
        """Predicted glyphs whose shape, context and edition all say the same. The neighbours of
        a difference are left out, as they may have been cut wrongly."""
        letters = self._witness.letters
        agrees = [False] * len(letters)
        for pair in (pair for pair in pairs if pair.form):
            text = self._text(pair)
            for start, stop, wanted in doubt.changes(text, pair.form):
                if text[start:stop] == wanted:
                    for at in pair.letters[start + (start > 0) : stop - (stop < len(text))]:
                        agrees[at] = True
        refused = {x.glyph.id for x, is_good in zip(letters, agrees, strict=True) if not is_good}
        for glyph in {letter.glyph.id: letter.glyph for letter in letters}.values():
            if not (glyph.id in refused or glyph.is_fixed or glyph.is_overruled):
                yield glyph.id

    def _text(self, pair: Pair) -> str:
        return self._witness.text[pair.letters.start : pair.letters.stop]

    def _agrees(self, pair: Pair) -> bool:
        return bool(pair.form) and self._text(pair) == pair.form

    def _expected(self, pair: Pair) -> str:
        return pair.form or "".join(map(self._edition.spelled, pair.words))

    def _likeness(self, pair: Pair) -> float:
        return Levenshtein.normalized_similarity(self._text(pair), pair.form)

    def _joined(self, pairs: Sequence[Pair]) -> list[Pair]:
        """Neighbours that have little in common with the edition make one entry."""
        joined: list[Pair] = []
        was_loose = False
        for pair in pairs:
            is_loose = not pair.form or (
                self._likeness(pair) <= 0.5
                and not self._conventions.spelling(self._text(pair), pair.form)
            )
            joined.append(spanning(joined.pop(), pair) if is_loose and was_loose else pair)
            was_loose = is_loose
        return joined

    def _is_same(self, written: Pair, printed: Pair) -> bool:
        """Whether the one's letters are the other's words, perhaps contracted or misspelled."""
        return self._fit(self._text(written), printed.words) >= ALIKE

    def _fit(self, text: str, words: Sequence[int]) -> float:
        return Levenshtein.normalized_similarity(text, "".join(self._as_written(text, words)))

    def _as_written(self, text: str, words: Sequence[int]) -> list[str]:
        """The words in full or contracted, whichever is more like the text."""
        forms = [self._conventions.forms(self._edition.spelled(word)) for word in words]
        spellings = ([x[min(choice, len(x) - 1)].letters for x in forms] for choice in range(3))
        return max(spellings, key=lambda x: Levenshtein.normalized_similarity(text, "".join(x)))

    def _has_each(self, text: str, words: Sequence[int]) -> bool:
        """A long passage is much like itself, even if the word that seems to have moved is
        another one."""
        forms = self._as_written(text, words)
        blocks = Levenshtein.opcodes("".join(forms), text).as_matching_blocks()
        kept = {at for x in blocks for at in range(x.a, x.a + x.size)}
        spans = pairwise(accumulate(map(len, forms), initial=0))
        return all(len(kept.intersection(range(a, b))) >= RECOGNISABLE * (b - a) for a, b in spans)

    def _is_reordered(self, pair: Pair, least: float = ALIKE) -> bool:
        if not (pair.letters and 1 < len(pair.words) <= NEAR_WORDS):
            return False
        text, words = self._text(pair), [*pair.words]
        orders = [words[at:] + words[:at] for at in range(1, len(words))]
        orders += words[::-1], [words[-1], *words[1:-1], words[0]]
        best, order = max((self._fit(text, order), order) for order in orders)
        return best >= least and best > self._fit(text, words) and self._has_each(text, order)

    def _are_swapped(self, one: Pair, other: Pair) -> bool:
        moved = len(one.letters) + len(other.letters)
        is_phrase = moved >= PHRASE and not len(one.words) == len(other.words) == 1
        reach = FAR_WORDS if is_phrase else NEAR_WORDS if moved > 2 else 2
        is_near = other.words.start - one.words.stop <= reach
        if is_near and self._is_reordered(spanning(one, other), VERY_ALIKE):
            return True
        if not is_near or (one.form and self._likeness(one) >= ALIKE):
            return False
        return self._is_same(one, other) and self._is_same(other, one)

    def _transposition(self, pair: Pair) -> Difference:
        return self._entry(
            pair.letters, pair.words, DifferenceKind.TRANSPOSITION, self._reordered_starts(pair)
        )

    def _reordered_starts(self, pair: Pair) -> set[int]:
        """By the edition's own words where those fill the passage, and else as usual."""
        words = map(self._edition.spelled, pair.words)
        forms = {form.letters for word in words for form in self._conventions.forms(word)}
        at, starts = pair.letters.start, set()
        while at < pair.letters.stop:
            sizes = [
                len(x) for x in forms if self._witness.text.startswith(x, at, pair.letters.stop)
            ]
            if not sizes:
                return self._divide(pair.letters)
            starts.add(at)
            at += max(sizes)
        return starts

    def _is_lost(self, pair: Pair) -> bool:
        """Whether it only lacks letters, and those may stand in a gap beside it."""
        text, expected, witness = self._text(pair), self._expected(pair), self._witness
        if _kind_of(text, expected, bool(pair.form)) != DifferenceKind.OMISSION:
            return False
        start, stop = pair.letters.start, pair.letters.stop
        beside = witness.letters[max(start - 1, 0) : start] if expected.endswith(text) else []
        if expected.startswith(text):
            beside += witness.letters[stop : stop + 1]
        gaps = (x for x in beside if Mark.GAP in x.glyph.marks)
        rooms = (extent_of(x.glyph, witness.lines[x.line]) for x in gaps)
        return any(len(expected) - len(text) <= 2 * room + 3 for room in rooms)

    def _go_together(self, one: Pair, other: Pair) -> bool:
        """A sure change is not joined to what may be a misreading."""
        is_next = (one.letters.stop, one.words.stop) == (other.letters.start, other.words.start)
        if not (is_next and all(x.letters and x.words for x in (one, other))):
            return False
        first, second = self._difference(one), self._difference(other)
        last, following = map(self._edition.spelled, (one.words[-1], other.words[0]))
        if not go_together((first.spelled[-1], last), (second.spelled[0], following)):
            return False
        is_apart = any(x.spelling or x.kind == "transposition" for x in (first, second))
        is_cut = "…" in first.manuscript + second.manuscript
        return not (is_apart or is_cut) and first.is_confident == second.is_confident

    def _one_entry(self, run: Sequence[Pair]) -> Difference:
        parts = [*map(self._difference, run)]
        if len(parts) == 1:
            return parts[0]
        whole, sizes = spanning(run[0], run[-1]), [len(x) for part in parts for x in part.spelled]
        starts = set(accumulate(sizes[:-1], initial=whole.letters.start))
        entry = self._entry(whole.letters, whole.words, DifferenceKind.SUBSTITUTION, starts)
        letters = ", ".join(x.letters for x in parts if x.letters)
        return replace(entry, letters=letters, doubt=parts[0].doubt)

    def _difference(self, pair: Pair) -> Difference:
        # An iota adscript is no reason to miss an itacism, as in ει for ῃ.
        if pair.form and not self._conventions.spelling(self._text(pair), pair.form):
            plain = self._edition.spelled(pair.words[0])
            if pair.form == plain + "Ι" and self._conventions.spelling(self._text(pair), plain):
                pair = pair._replace(form=plain)
        text, expected = self._text(pair), self._expected(pair)
        kind = _kind_of(text, expected, bool(pair.form))
        habit = self._conventions.spelling(text, expected)
        is_one_word = pair.form and habit != "crasis"
        breaks = set() if is_one_word or not text else self._divide(pair.letters)
        if self._is_reordered(pair):
            kind, breaks = DifferenceKind.TRANSPOSITION, self._reordered_starts(pair)
        entry = self._entry(pair.letters, pair.words, kind, breaks)
        if pair.form and self._is_part(pair):
            word = self._edition.spelled(pair.words[0])
            begins, ends = self._conventions.ends_of(word, pair.form)
            cut = "…{}" if ends else "{}…" if begins else "…{}…"
            entry = replace(entry, manuscript=cut.format(entry.manuscript))
        firm, reason = doubt.settled(self._witness, pair.letters, expected)
        # A sure itacism does not vouch for a doubtful letter beside it.
        is_firm = firm != expected and (habit or not self._conventions.spelling(firm, expected))
        edges = (self._witness.letters[at] for at in pair.letters if at in self._edges)
        if is_firm and any(not letter.glyph.is_fixed for letter in edges):
            is_firm, reason = False, BROKEN_OFF
        changes = interchanges(text, expected, self._edition.alphabet) if habit else ()
        detail = self._detail(text, expected) if pair.form else ""
        return replace(
            entry,
            letters=self._named(changes) if any(x.is_itacism for x in changes) else detail,
            interchanges=changes,
            spelling=habit,
            doubt="" if is_firm else reason,
            note=self._note(pair) if not pair.words else "",
        )

    def _is_part(self, pair: Pair) -> bool:
        """Whether the rest of the word is in another column."""
        word = pair.words[0]
        forms = self._conventions.forms(self._edition.spelled(word), self._edition.words[word])
        return len(pair.words) == 1 and all(form.letters != pair.form for form in forms)

    def _hidden(self, pair: Pair) -> Iterator[Difference]:
        """Context must not hide a variant: a word that agrees only because of it is listed."""
        letters = self._witness.letters[pair.letters.start : pair.letters.stop]
        by_shape = "".join(
            code_of(x.glyph.shape_label, self._edition.alphabet)
            if x.glyph.is_overruled
            and x.label == x.glyph.label
            and x.glyph.alternatives[0].probability >= CLEAR_SHAPE
            and x.glyph.shape_label.isalpha()
            else code
            for x, code in zip(letters, pair.form, strict=True)
        )
        if by_shape != pair.form:
            yield replace(
                self._entry(pair.letters, pair.words, DifferenceKind.SUBSTITUTION),
                letters=self._detail(by_shape, pair.form),
                spelling=self._conventions.spelling(by_shape, pair.form),
                doubt=OVERRULED,
                note=f"by shape alone {self._edition.labels_of(by_shape)}",
                by_shape=self._edition.labels_of(by_shape),
            )

    def _note(self, pair: Pair) -> str:
        edition, text = self._edition, self._text(pair)
        if len(text) >= PHRASE:
            here = int(edition.starts[pair.words.start])
            near = max(here - LONGEST_OMISSION, 0), here + LONGEST_OMISSION
            if (found := edition.letters.find(text, *near)) >= 0:
                return f"the edition has these words at {edition.reference(edition.word_at(found))}"
        if any(at in self._edges for at in pair.letters):
            return "beside a lacuna; it may replace words"
        is_at_edge = pair.letters.start == 0 or pair.letters.stop == len(self._witness.text)
        if is_at_edge or not pair.words.start:
            return AT_EDGE if is_at_edge else ""
        return f"after {edition.words[pair.words.start - 1]}"

    def _detail(self, text: str, expected: str) -> str:
        if text.endswith(expected) or expected.endswith(text):
            prefixes = text[: -len(expected)], expected[: -len(text)]
            return self._named([Interchange(*prefixes)])
        parts = [
            (text[start:stop], wanted) for start, stop, wanted in doubt.changes(text, expected)
        ]
        return self._named([Interchange(own, wanted) for own, wanted in parts if own != wanted])

    def _named(self, changes: Sequence[Interchange]) -> str:
        return self._edition.labels_of(", ".join(map(str, changes)))

    def _entry(
        self, letters: range, words: range, kind: DifferenceKind, breaks: set[int] | None = None
    ) -> Difference:
        edition, every = self._edition, self._witness.letters
        # An omission stands between the letters on either side of it.
        shown = every[letters.start : letters.stop] or every[max(letters.start - 1, 0) :][:2]
        ids = tuple(dict.fromkeys(letter.glyph.id for letter in shown))
        place = self._place._replace(
            line=shown[0].line + 1, glyphs=ids, point=shown[0].glyph.anchor
        )
        last = max(words.stop - 1, 0)
        reference = edition.cited(words.start if words else last, last)
        written = self._written(letters, breaks or set())
        cuts = sorted({letters.start, letters.stop, *(breaks or ())})
        spelled = tuple(self._witness.text[start:stop] for start, stop in pairwise(cuts))
        printed = edition.printed(words)
        return Difference(place, reference, kind, printed, written, words, spelled=spelled)

    def _written(self, letters: range, breaks: set[int]) -> str:
        """As the ink has it, with its signs and strokes."""
        text, last = "", None
        for at in letters:
            letter = self._witness.letters[at]
            if letter.is_expansion:
                text += (" " if at in breaks and text else "") + f"({letter.label})"
            elif letter.glyph is not last:
                last = letter.glyph
                own = replace(last, marks=last.marks - {Mark.FINAL_NU})
                ends_here = at + len(self._witness.alphabet.spelled_out(last.label)) >= letters.stop
                piece = letter.label if letter.is_stroke else spelling(own if ends_here else last)
                text += (" " if at in breaks and text else "") + piece
        return text.replace(")(", "")


def _kind_of(text: str, expected: str, is_one_word: bool) -> DifferenceKind:
    """A word that only gains or loses letters is an addition or an omission too."""
    gained = len(text) - len(expected)
    is_pure = not (text and expected) or (
        is_one_word and Levenshtein.distance(text, expected) == abs(gained)
    )
    return (
        DifferenceKind.SUBSTITUTION
        if not is_pure
        else DifferenceKind.ADDITION
        if gained > 0
        else DifferenceKind.OMISSION
    )

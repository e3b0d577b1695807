"""A manuscript as a witness: its first hand and each corrector, laid along the edition."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from uncial.collation.apparatus.laying import Layer, verse_key
from uncial.collation.apparatus.likeness import Likeness
from uncial.collation.apparatus.sources import Manuscript, read_witness
from uncial.collation.apparatus.testimony import Testimony, positions_of
from uncial.collation.apparatus.written import Written, is_worded, running, words_on
from uncial.collation.collator import Collator
from uncial.collation.findings import Collation
from uncial.document.account import counted
from uncial.document.corrected import FIRST, PROPOSED, as_left_by, hands_on, is_corrector
from uncial.document.corrections import hands_of
from uncial.document.page import Page
from uncial.document.verses import CONTINUED
from uncial.errors import FileError
from uncial.formats.mes import SCRIBE
from uncial.progress import Progress, silent, tick

FIRST_HAND = "*"
# As the IGNTP writes them.
_SIGNS = {SCRIBE: "C*", "firsthand": "C*", "corrector": "C", "corrected": "C", "": "C"}


class Hand(NamedTuple):
    """The scribe or a corrector of a witness. Its `sign` follows the siglum, as in 01* and 01ca.
    `follows` is the position of the hand whose text it worked on."""

    name: str
    sign: str
    testimony: Testimony
    follows: int = 0


@dataclass(frozen=True)
class Witness:
    """A manuscript aligned with the edition. The first of its `hands` is the scribe, and the others
    are correctors."""

    siglum: str
    hands: tuple[Hand, ...]
    path: Path | None = None
    remarks: tuple[str, ...] = ()

    def sigla(self) -> list[str]:
        """Return the siglum of each of its hands."""
        return [self.siglum + x.sign for x in self.hands] if self.hands[1:] else [self.siglum]


class Examiner:
    """Aligns manuscripts with the edition of a `collator`, making a `Witness` of each."""

    def __init__(self, collator: Collator) -> None:
        self.collator, self.edition = collator, collator.edition
        self.likeness = Likeness(collator)
        self._layer = Layer(self.likeness)
        books = (self.edition.book_and_place(x.start)[0] for x in self._layer.anchors.books)
        self._books = {verse_key(f"{name} 1")[0] for name in books}

    def read(self, path: Path, progress: Progress = silent) -> Witness:
        """Read the transcription or project at `path` as a witness, and report to `progress`.
        Raises FileError if it is not understood, or none of its text is in the edition."""
        manuscript = read_witness(path, self.edition.alphabet, progress)
        pages = [page for page in manuscript.pages if self._may_be_in_edition(page)]
        witness = self.examine(manuscript._replace(pages=pages), path=path)
        if not self.books_of(witness):
            raise FileError(path, self._why_not_found(manuscript))
        return witness

    def examine(
        self,
        manuscript: Manuscript,
        collations: Mapping[int, Collation] | None = None,
        hand: str = FIRST,
        path: Path | None = None,
    ) -> Witness:
        """Align the text of each of a manuscript's hands with the edition.

        Args:
            manuscript: With its pages.
            collations: Any that have been made already, by the positions of their pages.
            hand: If it is not FIRST, the witness is that hand's text alone.
            path: The witness's file, for messages.
        """
        alphabet, pages = self.edition.alphabet, manuscript.pages
        texts = [
            self._prepared(as_left_by(hand, page, alphabet), (collations or {}).get(at))
            for at, page in enumerate(pages)
        ]
        first, unplaced = self._testimony(texts, manuscript.absent)
        remarks = [f"{counted(unplaced, 'word')} fit nowhere in the edition"] if unplaced else []
        if missing := sum(isinstance(x, Collation) and not x.is_found for x in texts):
            remarks.append(f"{counted(missing, 'page')} not found in the edition")
        if hand != FIRST:
            siglum = manuscript.siglum + _sign(hand)
            return Witness(siglum, (Hand(hand, "", first),), path, tuple(remarks))
        hands, own = [Hand(FIRST, FIRST_HAND, first)], [set(hands_on(page)) for page in pages]
        named = set().union(*own) - {PROPOSED}
        changed = (glyph for page in pages for glyph in page.glyphs() if glyph.corrections)
        earlier, latest = list[str](), 0
        for name in (x for x in hands_of(changed, manuscript.order) if x in named):
            left = [
                self._prepared(as_left_by(name, page, alphabet, earlier)) if name in present else x
                for page, present, x in zip(pages, own, texts, strict=True)
            ]
            testimony, _ = self._testimony(left, manuscript.absent)
            sign = _sign(name) if all(x.sign != _sign(name) for x in hands) else name
            # One who changed only spelling is no witness apart.
            if is_new := testimony != hands[latest].testimony:
                hands.append(Hand(name, sign, testimony, latest))
            if is_corrector(name):
                texts, earlier = left, [*earlier, name]
                latest = len(hands) - 1 if is_new else latest
        return Witness(manuscript.siglum, tuple(hands), path, tuple(remarks))

    def running_text(self, manuscript: Manuscript, hand: str = FIRST) -> Testimony:
        """Return what one `hand` of the `manuscript` attests on the pages that `is_worded`
        accepts."""
        alphabet = self.edition.alphabet
        texts = [
            self._prepared(as_left_by(hand, x, alphabet)) if is_worded(x) else Collation(0, x.name)
            for x in manuscript.pages
        ]
        return self._testimony(texts, manuscript.absent)[0]

    def books_of(self, witness: Witness) -> list[str]:
        """Name the edition's books of which `witness` has any text."""
        first = witness.hands[0].testimony
        found = (x for x in self._layer.anchors.books if first.knows_any(positions_of(x)))
        return list(dict.fromkeys(self.edition.book_and_place(x.start)[0] for x in found))

    def summary(self, witness: Witness) -> str:
        words = witness.hands[0].testimony.known[1::2]
        extent = self.edition.cited(words.find(1), words.rfind(1))
        there = f"it can be cited at {words.count(1):,} of the edition's words"
        hands = [f"hands {' '.join(witness.sigla())}"] if len(witness.hands) > 1 else []
        return "; ".join([extent, there, *hands, *witness.remarks])

    def _may_be_in_edition(self, page: Page) -> bool:
        """Unless its verses are all of other books. A book that is not known may be any."""
        named = set(_books_named([page]))
        return not named or "" in named | self._books or bool(named & self._books)

    def _prepared(self, page: Page, known: Collation | None = None) -> list[Written] | Collation:
        tick()
        if is_worded(page):
            return words_on(page, self.edition.alphabet)
        return known or self.collator.as_it_stands(0, page)

    def _testimony(
        self, texts: Sequence[list[Written] | Collation], absent: Sequence[str]
    ) -> tuple[Testimony, int]:
        testimony, unplaced = Testimony.blank(self.edition), 0
        for _, group in groupby(texts, type):
            run = list(group)
            if worded := [x for x in run if isinstance(x, list)]:
                unplaced += self._layer.lay(running(worded), absent, testimony)
            for collation in (x for x in run if isinstance(x, Collation)):
                testimony.take(collation)
        return testimony, unplaced

    def _why_not_found(self, manuscript: Manuscript) -> str:
        own = list(dict.fromkeys(filter(None, _books_named(manuscript.pages))))
        if own and not self._books & {*own, ""}:
            return f"it is a witness of {listed(own)}, which the edition {self.edition.name} lacks"
        return f"none of its text is in the edition {self.edition.name}; it may be of another book"


def listed(names: Sequence[str], most: int = 4) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def _books_named(pages: Sequence[Page]) -> Iterator[str]:
    verses = (glyph.verse for page in pages for glyph in page.glyphs() if glyph.verse)
    return (verse_key(verse.removeprefix(CONTINUED))[0] for verse in verses)


def _sign(hand: str) -> str:
    if hand in _SIGNS:
        return _SIGNS[hand]
    name = "".join(hand.replace("corrector", "C").split())
    return f"C{name}" if name[0].isdigit() else name

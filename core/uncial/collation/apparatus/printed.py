"""An apparatus as it is printed: a paragraph for each verse, in runs of text that have a role."""

import unicodedata
from collections.abc import Iterator, Sequence
from enum import StrEnum
from itertools import groupby
from typing import NamedTuple

from rapidfuzz.distance import Postfix, Prefix

from uncial.collation.apparatus.apparatus import Agreement, Apparatus, Citation
from uncial.collation.apparatus.units import LACUNOSE, WANTING, Entry, VariantReading
from uncial.collation.apparatus.witnesses import FIRST_HAND
from uncial.collation.edition import Edition
from uncial.document.account import counted

# A long omission is cited by so many words at either end, and so is a longer run of words that a
# reading repeats from the one before.
ENDS, LONGEST_REPEATED = 3, 10
# More columns of agreement than these do not fit across a page.
MOST_COLUMNS = 12
NO_BREAK, LEFT_TO_RIGHT = "\u00a0", "\u200e"
KEY = (
    "Each entry has the edition's words before ], with the witnesses that have them, and then each "
    "other reading with its own. A raised number says which of several like words in the verse is "
    "meant. + adds words after the edition's; om. omits; lac. has lost the place, or cannot be "
    "read there; def. omits a longer passage; vid. is partly restored. An asterisk marks the first "
    "hand, where a corrector reads otherwise. Spelling and contraction are set aside."
)
AGREEMENT_KEY = (
    "The percentage of entries in which two hands read alike, of those where both can be cited."
)


class Role(StrEnum):
    PLAIN = "plain"
    PLACE = "place"
    RAISED = "raised"
    REMARK = "remark"


class Run(NamedTuple):
    text: str
    role: Role = Role.PLAIN


class Paragraph(NamedTuple):
    """The entries of one verse. `heading` is the book and chapter."""

    heading: str
    runs: list[Run]


def title_of(apparatus: Apparatus) -> str:
    return f"{apparatus.witnesses[0].siglum} collated against {apparatus.edition.name}"


def preface(apparatus: Apparatus) -> list[str]:
    """Who the witnesses are, and what the reader should know."""
    notes = [f"Witnesses: {', '.join(_in_line(x.siglum) for x in apparatus.witnesses)}."]
    hands = dict.fromkeys(x[:2] for witness in apparatus.witnesses for x in witness.hands[1:])
    signs = dict.fromkeys(f"{sign} is {_hand_in_words(name)}" for name, sign in hands)
    if signs:
        notes.append(f"Raised after a siglum, {'; '.join(signs)}.")
    notes += (f"{x.siglum}: {remark}." for x in apparatus.witnesses for remark in x.remarks)
    siglum = apparatus.witnesses[0].siglum
    if apparatus.doubtful:
        places = counted(apparatus.doubtful, "place")
        notes.append(f"{siglum} is not cited at {places} where it may have been misread.")
    if any(collation.agreeing for collation in apparatus.collations):
        notes.append(f"{siglum} was read by a model, and not all its letters have been checked.")
    if apparatus.is_selected:
        notes.append("Only the entries that were selected are given.")
    return [*notes, KEY]


def _hand_in_words(name: str) -> str:
    is_own = name in ("scribe", "firsthand")
    return (
        "the scribe's own correction"
        if is_own
        else f"the corrector {name}"
        if name
        else "a corrector"
    )


def paragraphs(apparatus: Apparatus) -> Iterator[Paragraph]:
    """A witness that has lost all the entries of a verse is named once, at its start."""
    edition = apparatus.edition
    for (book, place), group in groupby(
        apparatus.entries, lambda x: edition.book_and_place(_lemma_of(x).start)
    ):
        entries = [(entry, list(apparatus.citations(entry))) for entry in group]
        lost = [x for x in entries[0][1] if x.choice == LACUNOSE]
        lost = [x for x in lost if all(x in citations for _, citations in entries)]
        runs = [Run(place, Role.PLACE), Run(" ")]
        if lost:
            runs += Run("("), Run("lac.", Role.REMARK), *_sigla(lost), Run(") ")
        for at, (entry, citations) in enumerate(entries):
            if at:
                runs.append(Run(f"{NO_BREAK}• ", Role.PLACE))
            runs += _entry(entry, [x for x in citations if x not in lost], edition)
        chapter = place.partition(":")[0] if ":" in place else ""
        yield Paragraph(f"{book} {chapter}".strip(), runs)


def _lemma_of(entry: Entry) -> range:
    """An addition is cited by the word before it."""
    words = entry.words
    return words or range(max(words.start - 1, 0), max(words.start, 1))


def _entry(entry: Entry, citations: Sequence[Citation], edition: Edition) -> Iterator[Run]:
    words = _lemma_of(entry)
    if entry.is_long:
        yield Run(f"{edition.printed(words[:ENDS])} … {edition.printed(words[-ENDS:])}")
    else:
        yield Run(edition.printed(words))
        yield from [Run(number, Role.RAISED)] if (number := _occurrence(words, edition)) else []
    if edition.reference(words[0]) != edition.reference(words[-1]):
        yield Run(f" (to {edition.book_and_place(words[-1])[1]})", Role.REMARK)
    yield Run(f"{NO_BREAK}]")
    sign = "" if entry.words else f"+{NO_BREAK}" if entry.words.start else f"before it:{NO_BREAK}"
    names = {
        at: Run(sign + _shortened(x.text, entry.readings[1:at]))
        if x.text
        else Run("om.", Role.REMARK)
        for at, x in enumerate(entry.readings)
    }
    names |= {WANTING: Run("def.", Role.REMARK), LACUNOSE: Run("lac.", Role.REMARK)}
    is_first = True
    for choice, name in names.items():
        if own := [x for x in citations if x.choice == choice]:
            if choice:
                yield from (Run(" " if is_first else f"{NO_BREAK}| "), name)
            yield from _sigla(own)
            is_first = False


def _shortened(text: str, earlier: Sequence[VariantReading]) -> str:
    """Without the long start and end that it shares with the reading before it."""
    words, before = text.split(), earlier[-1].text.split() if earlier else []
    head = Prefix.similarity(words, before)
    tail = Postfix.similarity(words[head:], before[head:])
    if tail > LONGEST_REPEATED:
        words[len(words) - tail + ENDS : -ENDS] = "…"
    if head > LONGEST_REPEATED:
        words[ENDS : head - ENDS] = "…"
    return " ".join(words)


def _occurrence(words: range, edition: Edition) -> str:
    """Its number, if its verse has these words more than once."""
    start = stop = words.start
    while start and not edition.starts_passage(start):
        start -= 1
    while stop == words.start or (stop < len(edition.words) and not edition.starts_passage(stop)):
        stop += 1
    wanted = [*map(edition.spelled, words)]
    verse = [*map(edition.spelled, range(start, stop))]
    places = [start + at for at in range(len(verse)) if verse[at : at + len(wanted)] == wanted]
    return str(places.index(words.start) + 1) if places[1:] and words.start in places else ""


def _sigla(citations: Sequence[Citation]) -> Iterator[Run]:
    for at, citation in enumerate(citations):
        is_first_hand = citation.sign == FIRST_HAND
        yield Run(
            (" " if at else NO_BREAK)
            + _in_line(citation.siglum)
            + (FIRST_HAND if is_first_hand else "")
        )
        sign = "" if is_first_hand else citation.sign
        if raised := sign + ("vid" if citation.is_damaged else ""):
            yield Run(raised, Role.RAISED)


def _in_line(siglum: str) -> str:
    """A Hebrew aleph would otherwise turn the numbers after it round."""
    is_leftwards = any(unicodedata.bidirectional(x) in ("R", "AL") for x in siglum)
    return siglum + (LEFT_TO_RIGHT if is_leftwards else "")


def agreement_tables(apparatus: Apparatus) -> Iterator[list[list[str]]]:
    """Yield the agreement between the first hands of the `apparatus`, as rows of cells headed by
    the sigla. Many witnesses take several tables."""
    sigla = [witness.sigla()[0] for witness in apparatus.witnesses]
    cells = {x[:2]: _percent(x) for x in apparatus.agreement}
    for start in range(0, len(sigla) * (len(sigla) > 1), MOST_COLUMNS):
        columns = sigla[start : start + MOST_COLUMNS]
        yield [["", *columns], *([one, *(cells[one, x] for x in columns)] for one in sigla)]


def _percent(agreement: Agreement) -> str:
    if agreement.one == agreement.other:
        return ""
    return "\u2013" if agreement.percent is None else f"{agreement.percent:.1f}"

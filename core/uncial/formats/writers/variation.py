"""Group a page's letters into words, and its words into the units where correctors differ."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice, takewhile
from typing import Any, NamedTuple

from uncial.document.alphabet import Alphabet
from uncial.document.corrected import each_left_by, runs_on
from uncial.document.corrections import hands_of, letters_bearing
from uncial.document.page import (
    OPENING_MARKS,
    STRUCK_MARKS,
    UNLABELLED,
    WORD_KINDS,
    Correction,
    Glyph,
    Line,
    Mark,
    Page,
)
from uncial.document.verses import CONTINUED
from uncial.formats.writers.style import is_parted_by_gap

# These are written before a letter, and so before any readings that start with it.
_BEFORE = frozenset({Mark.PARAGRAPHOS, Mark.SPACE})
# In words, from one part of a correction to the next, as at the ends of a transposition.
FURTHEST_PART = 12

# A correction's hand, and its id or its file's entry. That is 0 if it has neither.
_Key = tuple[str, int]


class Break(NamedTuple):
    """A line, with the tag and attributes of each break that comes before it."""

    line: Line
    tags: Sequence[tuple[str, dict[str, Any]]]


class Letter(NamedTuple):
    """A glyph, with the breaks that come before it."""

    glyph: Glyph
    breaks: Sequence[Break] = ()


Word = list[Letter]


class Unit(NamedTuple):
    """The first hand's `words`, and each corrector's. The breaks, verse, paragraphos and blank that
    come before them all are the `opening`'s."""

    opening: Letter | None
    words: list[Word]
    readings: dict[str, list[Word]]


def starts_word(glyph: Glyph) -> bool:
    return Mark.WORD_START in glyph.marks and Mark.JOINED not in glyph.marks


def is_sign(glyph: Glyph, alphabet: Alphabet) -> bool:
    """Return whether `glyph` is punctuation or a filler, rather than a letter of the `alphabet`."""
    is_point = glyph.label != UNLABELLED and glyph.label in (".", ",", ";", ":", "!")
    return is_point or (glyph.label in alphabet and alphabet.letter(glyph.label).punctuation)


def page_breaks(page: Page, title: str, scribe: str = "") -> Iterator[Break]:
    """Yield each line of the columns of `page`, with the page, column and line breaks before it.
    `title` names the page, and a `scribe` gets a milestone. A page with no lines still gets its
    break."""
    tags: list[tuple[str, dict[str, Any]]] = [("pb", {"n": title, "type": "folio"})]
    if scribe:
        tags.append(("milestone", {"unit": "scribe", "n": scribe}))
    for at, column in enumerate(page.columns, 1):
        tags.append(("cb", {"n": at}))
        for number, line in enumerate(column.lines, 1):
            yield Break(line, [*tags, ("lb", {"n": number})])
            tags = []
    if not page.main_lines:
        yield Break(Line(((0, 0), (page.width, page.height)), page.pitch), tags)


def letters_after(breaks: Iterable[Break], rest: list[Break]) -> Iterator[Letter]:
    """Yield the letters of the lines in `breaks`, each with the breaks just before it. Those that
    no letter follows are left in the list `rest`."""
    for each in breaks:
        rest.append(each)
        for glyph in letters_bearing(each.line):
            yield Letter(glyph, tuple(rest))
            rest.clear()


def words_in(letters: Iterable[Letter], alphabet: Alphabet) -> Iterator[Word]:
    """Group `letters` into words. A point or filler of the `alphabet` belongs to a word that goes
    on after it, and otherwise stands alone. So does a wide gap, unless it is joined to a word."""
    word: Word = []
    signs: Word = []
    for letter in letters:
        if is_sign(letter.glyph, alphabet):
            signs.append(letter)
            continue
        is_apart = any(starts_word(x.glyph) for x in (*signs, letter))
        if not word or is_apart or is_parted_by_gap(word[-1].glyph, letter.glyph):
            yield from filter(None, [word, *([sign] for sign in signs)])
            word, signs = [], []
        word += *signs, letter
        signs = []
    yield from filter(None, [word, *([sign] for sign in signs)])


def with_deletions_by(hand: str, word: Word) -> Word:
    """Letters that are struck out by nobody in particular, as this hand's correction."""
    return [
        Letter(replace(g, corrections=(*g.corrections, Correction(hand, ""))), breaks)
        if g.marks & STRUCK_MARKS and not any(x.replaces for x in g.corrections)
        else Letter(g, breaks)
        for g, breaks in word
    ]


def units_in(words: Iterable[Word], alphabet: Alphabet, order: Sequence[str]) -> Iterator[Unit]:
    """The words of a verse that one correction spans are one unit. Where a file has not told its
    corrections apart, so are neighbours that the same hands changed. `order` is the scholar's, of
    the hands."""
    group: list[Word] = []
    hands: list[str] = []
    keys: set[_Key] = set()
    for (word, own_keys), ahead in _with_keys_ahead(words):
        glyphs = [letter.glyph for letter in word]
        own = hands_of(glyphs, order) if own_keys else []
        is_spanned = any(key for _, key in keys & ahead)
        is_run_on = group and word and (hands or own) and runs_on(group[-1][-1].glyph, glyphs[0])
        if is_spanned or is_run_on:
            own = hands_of((x.glyph for each in (*group, word) for x in each), order)
        elif group and (own != hands or _starts_verse(word) or keys.isdisjoint(own_keys)):
            yield from _units(group, hands, alphabet)
            group, keys = [], set()
        group.append(word)
        hands, keys = own, keys | own_keys


def _starts_verse(word: Word) -> bool:
    return bool(word and word[0].glyph.verse.partition(CONTINUED)[0])


def _with_keys_ahead(words: Iterable[Word]) -> Iterator[tuple[tuple[Word, set[_Key]], set[_Key]]]:
    """Each word with its corrections, and with those from there on, nearby in the verse. An empty
    word comes last."""
    keyed = ((word, _keys_of(word)) for word in chain(words, [[]]))
    window = deque(islice(keyed, FURTHEST_PART))
    while window:
        near = takewhile(lambda x: not _starts_verse(x[0]), window)
        ahead = {key for _, keys in near for key in keys}
        yield window.popleft(), ahead
        window.extend(islice(keyed, 1))


def _keys_of(word: Word) -> set[_Key]:
    parts = (part for glyph, _ in word for part in glyph.corrections)
    return {(x.hand, key) for x in parts for key in ((x.id,) if x.id else x.entries or (0,))}


def _units(words: list[Word], hands: list[str], alphabet: Alphabet) -> Iterator[Unit]:
    """The words at either end on which all agree are units of their own."""
    opening = words[0][0]
    if opening.breaks or opening.glyph.verse or opening.glyph.marks & _BEFORE:
        bare = replace(opening.glyph, verse="", marks=opening.glyph.marks - _BEFORE)
        words = [[Letter(bare), *words[0][1:]], *words[1:]]
    if not hands:
        yield Unit(opening, words, {})
        return
    readings = {hand: _reading(hand, hands[:at], words, alphabet) for at, hand in enumerate(hands)}
    texts = [list(map(_key, each)) for each in (words, *readings.values())]
    head = tail = 0
    if any(text != texts[0] for text in texts):
        head = _shared(texts)
        tail = _shared([text[head:][::-1] for text in texts])
    if head:
        yield Unit(opening, words[:head], {})
    middle = {hand: x[head : len(x) - tail] for hand, x in readings.items()}
    yield Unit(None if head else opening, words[head : len(words) - tail], middle)
    if tail:
        yield Unit(None, words[-tail:], {})


def _reading(hand: str, earlier: list[str], words: list[Word], alphabet: Alphabet) -> list[Word]:
    """The whole words as the hand left them, with what it kept of the `earlier` hands' work."""
    # A letter that is struck out by nobody in particular is in no corrector's text.
    own = (g for word in words for g, _ in with_deletions_by(hand, word))
    glyphs = chain.from_iterable(each_left_by(hand, own, alphabet, earlier))
    unwanted = STRUCK_MARKS | _BEFORE
    letters = (Letter(replace(g, verse="", note="", marks=g.marks - unwanted)) for g in glyphs)
    return list(words_in(letters, alphabet))


def _key(word: Word) -> object:
    return [(g.label, g.form, g.marks - OPENING_MARKS - WORD_KINDS) for g, _ in word]


def _shared(texts: list[list[object]]) -> int:
    """How many words they all start with."""
    columns = list(zip(*texts, strict=False))
    differing = (at for at, words in enumerate(columns) if words.count(words[0]) < len(words))
    return next(differing, len(columns))

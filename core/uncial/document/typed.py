"""From a transcription to glyphs that have no place yet. Unlike `spell`, this loses nothing."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import takewhile
from typing import Any

from uncial.document.alphabet import Alphabet
from uncial.document.page import (
    NO_BOX,
    OPENING_MARKS,
    QUESTION_MARK,
    STRUCK_MARKS,
    UNLABELLED,
    Box,
    Correction,
    Glyph,
    Mark,
    Origin,
    Point,
    new_id,
    quick_glyph,
)
from uncial.document.text import (
    APOSTROPHES,
    ILLEGIBLE_LETTER,
    ILLEGIBLE_SIGN,
    LONGEST_GAP,
    MEASURED_GAP,
    READ_MARKS,
    UNREAD_SIGN,
    WRITTEN_MARKS,
    Token,
    clusters,
    composed,
    is_alphabetic,
    is_slip,
    spelling,
    stretches,
)

MOST_CHARACTERS, LONGEST_LACUNA = 200_000, 100
HYPHENS = tuple("-\u00ad\u2010\u2011\u2e17¬")
GAP = re.compile(rf"\[(?:…|\.\.\.|±\d{{1,3}})\]|{MEASURED_GAP.pattern}")
_LATIN = r"(?:[A-Za-zµÀ-ÖØ-öø-ſ][\u0300-\u036f¯‾]*)"
# Two Latin letters are a word only if they stand alone, and not within a word of another script.
_LATIN_WORD = re.compile(
    rf"({_LATIN}{{3,}}|(?<![\w\u0300-\u036f]){_LATIN}{{2}}(?![\w\u0300-\u036f]))"
)
_APOSTROPHE = re.compile("|".join(APOSTROPHES))
_EDITORIAL = re.compile(
    rf"(?P<gap>{GAP.pattern})|⟦(?P<deleted>[^⟦⟧]+)⟧|\[\[(?P<erased>[^\[\]]+)\]\]"
    r"|\[(?P<supplied>[^\[\]]+)\]"
)
_STROKES = {WRITTEN_MARKS[mark]: mark for mark in (Mark.OVERLINE, Mark.UNCERTAIN)}
_NO_MARKS = frozenset[Mark]()
_NO_CORRECTIONS: Mapping[str, str] = {}
_NOTHING = Glyph(NO_BOX, (0, 0), "", Origin.UNPLACED)

Piece = tuple[Token | None, str]


def run(text: str, *marks: Mark, **record: Any) -> Glyph:
    """Make a run: a stretch of `text` whose letters share these `marks`.

    It is a glyph with the text as its label. `record` has any other fields of a glyph.
    """
    return Glyph(NO_BOX, (0, 0), text, Origin.UNPLACED, marks=frozenset(marks), **record)


def editorial_run(text: str) -> Glyph:
    """Make a run of `text` that has no ink: an (expansion) or an ⟨addition⟩, with its brackets."""
    return run("", form=text)


def written_sign(text: str, *marks: Mark) -> Glyph:
    """Make a run for a point or filler, `text`, that is on the page and so gets its own glyph."""
    return run(text, *marks, form=text)


def gap_run(extent: int = 0, is_unread: bool = False) -> Glyph:
    """Make a run for an illegible gap of `extent` letters; with 0, for a lacuna of unknown size.

    One that `is_unread` counts as the model's, so that a later reading may fill it.
    """
    gap = run(UNLABELLED, Mark.GAP, extent=min(max(extent, int(is_unread)), LONGEST_GAP))
    return replace(gap, origin=Origin.PREDICTED, confidence=0) if is_unread else gap


def lacuna_run(extent: int) -> Glyph:
    """Make a run for about `extent` lost letters. A size that no line could hold is not kept."""
    is_kept = 0 < extent <= LONGEST_LACUNA
    return run(UNLABELLED, Mark.GAP, Mark.LOST, extent=extent) if is_kept else gap_run()


def gap_written(text: str) -> Glyph:
    """Make the run for a gap from its `text`, which is in any form that `GAP` matches."""
    if text.startswith("[±"):
        return lacuna_run(int(text[2:-1]))
    is_measured = MEASURED_GAP.fullmatch(text)
    return gap_run(len(text) - 2, UNREAD_SIGN in text) if is_measured else gap_run()


def runs_in(text: str) -> list[Glyph]:
    """Split the `text` of another tool's line into runs. Only Uncial's own brackets are parsed."""
    runs: list[Glyph] = []
    done = 0
    for found in _EDITORIAL.finditer(text):
        mark = Mark(found.lastgroup or "")
        inside = gap_written(found[0]) if mark == Mark.GAP else run(found[mark.value], mark)
        runs += run(text[done : found.start()]), inside
        done = found.end()
    return [*runs, run(text[done:])]


def exact_token(form: str) -> Token:
    """Make a token of a `form` as it is written. Only overlines and underdots become marks."""
    parts = "".join(clusters(form))
    plain = composed("".join(c for c in parts if c not in _STROKES))
    if not plain:
        return Token(form)
    marks = frozenset(mark for stroke, mark in _STROKES.items() if stroke in parts)
    return Token(plain.replace(UNLABELLED, QUESTION_MARK), marks)


@lru_cache(maxsize=8)
def _splitter(alphabet: Alphabet | None) -> Callable[[str], tuple[Piece, ...]]:
    """It remembers its words, as a book repeats them."""

    @lru_cache(maxsize=50_000)
    def pieces(text: str) -> tuple[Piece, ...]:
        if alphabet is None:
            return tuple((None if x.isspace() else exact_token(x), x) for x in clusters(text))
        return tuple(
            (token if token and not alphabet.letter(token.label).punctuation else None, form)
            for at, part in enumerate(_LATIN_WORD.split(text))
            for token, form in stretches(part, alphabet, not at % 2 or is_slip(part, alphabet))
        )

    return pieces


def in_leiden(text: str, marks: frozenset[Mark], extent: int = 0) -> str:
    """Write a letter's `text` with its `marks`, as a correction holds it. A gap has its
    `extent`."""
    if Mark.GAP in marks:
        return f"[{ILLEGIBLE_SIGN * extent}]" if extent and Mark.LOST not in marks else "[…]"
    strokes = (sign for mark, sign in WRITTEN_MARKS.items() if mark in marks and sign not in text)
    text += "".join(strokes)
    return f"[{text}]" if Mark.SUPPLIED in marks else text


class Cell:
    """A letter while its line is gathered, with the signs `before` and `after` it. A correction
    stands for all three."""

    __slots__ = (
        *("after", "before", "corrections", "form", "label"),
        *("marks", "note", "parts", "source", "verse"),
    )

    def __init__(self) -> None:
        self.before = self.form = self.after = self.label = self.note = self.verse = ""
        self.marks, self.source = _NO_MARKS, _NOTHING
        self.corrections = _NO_CORRECTIONS
        # Those that its corrections were put together from.
        self.parts: tuple[Correction, ...] = ()

    def extend(self, text: str, corrections: Mapping[str, str]) -> None:
        """Add the next `text` to each hand's reading, or that hand's version in `corrections`."""
        if corrections or self.corrections:
            letter = in_leiden(self.form, self.marks, self.source.extent) if self.label else ""
            own = self.before + letter + self.after
            self.corrections = {
                hand: self.corrections.get(hand, own) + corrections.get(hand, text)
                for hand in {**self.corrections, **corrections}
            }

    def add_sign(self, text: str, corrections: Mapping[str, str]) -> None:
        self.extend(text, corrections)
        if self.label:
            if text in APOSTROPHES and self._may_take_apostrophe:
                self.marks |= {Mark.APOSTROPHE}
            self.after += text
        else:
            self.before += text

    @property
    def _may_take_apostrophe(self) -> bool:
        """After other punctuation, it closes a quotation."""
        return self.label.isalpha() and self.after in ("", WRITTEN_MARKS[Mark.FINAL_NU])

    def add_note(self, note: str) -> None:
        self.note = f"{self.note} {note}".strip()

    def _entries_of(self, hand: str) -> tuple[int, ...]:
        return tuple(dict.fromkeys(y for x in self.parts if x.hand == hand for y in x.entries))

    def glyph(self, box: Box = NO_BOX, anchor: Point = (0, 0)) -> Glyph:
        source, marks = self.source, self.marks
        if marks and Mark.JOINED in marks:
            marks -= {Mark.WORD_START}
        corrections: tuple[Correction, ...] = ()
        if self.corrections:
            corrections = tuple(
                Correction(h, composed(x.rstrip()), entries=self._entries_of(h))
                for h, x in self.corrections.items()
            )
        after = self.after
        if after and Mark.APOSTROPHE in marks:
            after = _APOSTROPHE.sub("", after, count=1)
        # A gap has no letter to show on which side its punctuation stands.
        letter = self.form or (ILLEGIBLE_LETTER if self.before or after else "")
        form = _tidy_form(self.before + letter + after, self.label, marks)
        return quick_glyph(
            box, anchor, self.label, source.origin, source.confidence, (), marks, source.hand,
            corrections, self.note, new_id(), self.verse, form, source.extent, (), _NO_MARKS, (),
            source.source, (),
        )  # fmt: skip


def glyphs_of(runs: Iterable[Glyph], alphabet: Alphabet | None) -> tuple[list[Glyph], str]:
    """Turn the runs of one line into a glyph for each letter, as yet with no place.

    Args:
        runs: One with corrections and no text is an insertion.
        alphabet: With None, every sign is a letter.

    Returns:
        The glyphs, and a string of the letters that the alphabet lacks. Those letters, and all
        punctuation, stay in a neighbour's `form`.
    """
    cells, strangers = cells_of(runs, alphabet)
    return [cell.glyph() for cell in cells], strangers


def cells_of(runs: Iterable[Glyph], alphabet: Alphabet | None) -> tuple[list[Cell], str]:
    """Do as `glyphs_of` does with `runs` and `alphabet`, but return cells that can still change."""
    split, cells, waiting, strangers = _splitter(alphabet), list[Cell](), Cell(), ""
    runs = list(runs)
    for after, stretch in enumerate(runs, 1):
        text = stretch.label
        if waiting.before[-1:].strip() and Mark.WORD_START in stretch.marks:
            waiting.add_sign(" ", {})
        if not (text or stretch.corrections or stretch.form or stretch.note or stretch.verse):
            waiting.marks |= stretch.marks & OPENING_MARKS
            continue
        corrections = {x.hand: x.text for x in stretch.corrections} or _NO_CORRECTIONS
        if opening := stretch.marks & OPENING_MARKS:
            waiting.marks |= opening
        waiting.verse = stretch.verse or waiting.verse
        if Mark.GAP in stretch.marks:
            pieces: Sequence[Piece] = ((Token(UNLABELLED), ""),)
        elif text in READ_MARKS and cells:
            cells[-1].add_sign(text, corrections)
            cells[-1].parts += stretch.corrections
            cells[-1].marks |= {READ_MARKS[text]}
            continue
        elif text == stretch.form and alphabet and text in alphabet:
            pieces = ((Token(text), text),)
        elif text:
            pieces = split(text)
        else:
            pieces = ((None, stretch.form),) if stretch.form else ()
            if corrections and not pieces:
                host = _insert(corrections, cells, waiting, _goes_on(runs, after))
                host.parts += stretch.corrections
        if stretch.note:
            (cells[-1] if cells and not text else waiting).add_note(stretch.note)
        marks = stretch.marks - OPENING_MARKS
        # A word that runs on through a point at a line's start is joined at its next letter.
        is_point = text == stretch.form and not text.isalpha()
        joined = waiting.marks & {Mark.JOINED} if is_point else _NO_MARKS
        for token, form in pieces:
            if token:
                own = marks | token.marks if token.marks else marks
                if corrections or waiting.corrections:
                    left = "" if own & STRUCK_MARKS else in_leiden(form, own, stretch.extent)
                    waiting.extend(left, corrections)
                    waiting.parts += stretch.corrections
                waiting.label, waiting.form, waiting.source = token.label, form, stretch
                waiting.marks = waiting.marks | own if waiting.marks else own
                cells.append(waiting)
                waiting = Cell()
                waiting.marks = joined
            elif form.isspace():
                waiting.marks |= {Mark.WORD_START} if cells else _NO_MARKS
                if waiting.before and not waiting.before.endswith(" "):
                    waiting.add_sign(" ", {})
                continue
            else:
                if text and is_alphabetic(form):
                    strangers += form[0]
                is_apart = not cells or Mark.WORD_START in waiting.marks
                (host := waiting if is_apart else cells[-1]).add_sign(form, corrections)
                host.parts += stretch.corrections
            # What a hand made of the run stands on its first sign.
            corrections = corrections and dict.fromkeys(corrections, "")
    if cells:
        _close(cells[-1], waiting, alphabet)
    return cells, strangers


def _goes_on(runs: Sequence[Glyph], start: int) -> bool:
    """Whether text comes there before any word break."""
    for at in range(start, len(runs)):
        if Mark.WORD_START in runs[at].marks or runs[at].label:
            return Mark.WORD_START not in runs[at].marks and not runs[at].label[0].isspace()
    return False


def _insert(
    corrections: Mapping[str, str], cells: list[Cell], waiting: Cell, goes_on: bool
) -> Cell:
    """After the last letter, unless that is of another word or verse, or holds another hand's
    change. It takes the place of the letters that are struck out before it. Gives the cell that
    holds it."""
    is_apart = Mark.WORD_START in waiting.marks and Mark.JOINED not in waiting.marks
    if (is_apart or not cells) and not goes_on:
        corrections = {hand: f" {x.lstrip()}" if x else "" for hand, x in corrections.items()}
    opens_word = is_apart and any(x[:1].strip() for x in corrections.values())
    is_free = cells and not waiting.corrections and cells[-1].corrections.keys() <= {*corrections}
    if is_free and not (waiting.verse or opens_word):
        for cell in takewhile(
            lambda x: x.marks & STRUCK_MARKS and not x.corrections, reversed(cells)
        ):
            cell.corrections = dict.fromkeys(corrections, "")
        cells[-1].add_sign("", corrections)
        return cells[-1]
    words = {hand: x[1:] + " " if x[:1] == " " else x for hand, x in corrections.items()}
    waiting.add_sign("", words)
    return waiting


def _close(last: Cell, rest: Cell, alphabet: Alphabet | None) -> None:
    """The last letter takes what follows it. An expanded nu there was a stroke."""
    signs = rest.before.strip()
    last.add_sign(f" {signs}" if signs else "", {h: f" {x}" for h, x in rest.corrections.items()})
    last.parts += rest.parts
    last.add_note(rest.note)
    stroke = f"({alphabet.final_stroke.lower()})" if alphabet else ""
    if stroke and last.after.lower().startswith(stroke) and Mark.SUPPLIED not in last.marks:
        last.after = WRITTEN_MARKS[Mark.FINAL_NU] + last.after[len(stroke) :]
        last.marks |= {Mark.FINAL_NU}


@lru_cache(maxsize=8192)
def _tidy_form(form: str, label: str, marks: frozenset[Mark]) -> str:
    """No form is kept that the label and its marks would give anyway."""
    usual = composed(spelling(Token(label, marks))), spelling(Token(label))
    return "" if composed(form) in usual else composed(form)


def with_tidy_form(glyph: Glyph) -> Glyph:
    """Clear a `glyph`'s form if its label and marks would give that anyway."""
    return replace(glyph, form=_tidy_form(glyph.form, glyph.label, glyph.marks))


def has_spaces(lines: Sequence[Sequence[Glyph | Cell]]) -> bool:
    """Tell whether these `lines` mark their words, rather than a pause here and there."""
    starts = [Mark.WORD_START in glyph.marks for line in lines for glyph in line]
    return 15 * sum(starts) > len(starts)


def is_hyphenated(glyphs: Sequence[Glyph]) -> bool:
    """Tell whether the last of a line's `glyphs` is followed by a hyphen."""
    return bool(glyphs) and (glyphs[-1].form or glyphs[-1].label).endswith(HYPHENS)

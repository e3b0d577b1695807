"""From a transcription to glyphs that have no place yet. Unlike `spell`, this loses nothing."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from uncial.document.alphabet import Alphabet
from uncial.document.page import (
    NO_BOX,
    QUESTION_MARK,
    UNLABELLED,
    WORD_MARKS,
    Glyph,
    Mark,
    Origin,
    new_id,
)
from uncial.document.text import (
    LONGEST_GAP,
    MEASURED_GAP,
    READ_MARKS,
    UNREAD_SIGN,
    WRITTEN_MARKS,
    Token,
    clusters,
    composed,
    is_alphabetic,
    spelling,
    stretches,
)

MOST_CHARACTERS = 200_000
HYPHENS = tuple("-\u00ad\u2010\u2011\u2e17¬")
GAP = re.compile(rf"\[(?:…|\.\.\.)\]|{MEASURED_GAP.pattern}")
_EDITORIAL = re.compile(
    rf"(?P<gap>{GAP.pattern})|⟦(?P<deleted>[^⟦⟧]+)⟧|\[\[(?P<erased>[^\[\]]+)\]\]"
    r"|\[(?P<supplied>[^\[\]]+)\]"
)
_VERSE = re.compile(r"\(?\b(\d+:\d+)\b\)?")
# Of a stretch of text, these belong to its first letter alone.
_OPENING_MARKS = WORD_MARKS | {Mark.PARAGRAPHOS}
_STROKES = {WRITTEN_MARKS[mark]: mark for mark in (Mark.OVERLINE, Mark.UNCERTAIN)}


def run(text: str, *marks: Mark, **record: Any) -> Glyph:
    """A stretch of text whose letters share these marks. It is a glyph with the text as label."""
    return Glyph(NO_BOX, (0, 0), text, Origin.UNPLACED, marks=frozenset(marks), **record)


def gap_run(extent: int = 0, is_unread: bool = False) -> Glyph:
    """An unread place is nobody's word for anything, so it stays the model's."""
    gap = run(UNLABELLED, Mark.GAP, extent=min(max(extent, is_unread), LONGEST_GAP))
    return replace(gap, origin=Origin.PREDICTED, confidence=0) if is_unread else gap


def gap_written(text: str) -> Glyph:
    """From any form that `GAP` matches."""
    is_measured = MEASURED_GAP.fullmatch(text)
    return gap_run(len(text) - 2, UNREAD_SIGN in text) if is_measured else gap_run()


def runs_in(text: str, verses: bool = False) -> list[Glyph]:
    """Leiden brackets become marks, and with `verses` a reference such as 5:3 starts one."""
    runs: list[Glyph] = []
    for at, part in enumerate(_VERSE.split(text) if verses else [text]):
        if at % 2:
            runs.append(run(" ", verse=part))
            continue
        done = 0
        for found in _EDITORIAL.finditer(part):
            mark = Mark(found.lastgroup or "")
            inside = gap_written(found[0]) if mark == Mark.GAP else run(found[mark.value], mark)
            runs += run(part[done : found.start()]), inside
            done = found.end()
        runs.append(run(part[done:]))
    return runs


def exact_token(form: str) -> Token:
    """A sign as it is written, but for the strokes that are marks in any script."""
    parts = "".join(clusters(form))
    plain = composed("".join(c for c in parts if c not in _STROKES))
    if not plain:
        return Token(form)
    marks = frozenset(mark for stroke, mark in _STROKES.items() if stroke in parts)
    return Token(plain.replace(UNLABELLED, QUESTION_MARK), marks)


def _pieces(text: str, alphabet: Alphabet | None) -> Iterator[tuple[Token | None, str]]:
    if alphabet is None:
        for form in clusters(text):
            yield None if form.isspace() else exact_token(form), form
        return
    for token, form in stretches(text, alphabet, is_own_script=True):
        yield token if token and not alphabet.letter(token.label).punctuation else None, form


def glyphs_of(runs: Iterable[Glyph], alphabet: Alphabet | None) -> tuple[list[Glyph], str]:
    """A glyph for each letter of a line, and the letters that the alphabet lacks. Those, and all
    punctuation, stay in a neighbour's `form`. With no alphabet every sign is a letter."""
    glyphs: list[Glyph] = []
    strangers, waiting, is_after_space = "", run(""), False
    for stretch in runs:
        waiting = _gathered(waiting, stretch)
        is_gap = Mark.GAP in stretch.marks
        if glyphs and stretch.label in READ_MARKS:
            last, mark = glyphs[-1], READ_MARKS[stretch.label]
            glyphs[-1] = replace(last, marks=last.marks | {mark}, form=last.form + stretch.label)
            continue
        for token, form in (
            [(Token(UNLABELLED), "")] if is_gap else _pieces(stretch.label, alphabet)
        ):
            if form.isspace():
                is_after_space = bool(glyphs)
                waiting = replace(waiting, form=waiting.form and waiting.form.rstrip() + " ")
            elif token is None:
                strangers += form[0] * is_alphabetic(form)
                if glyphs and not is_after_space:
                    last = _gathered(glyphs[-1], replace(waiting, marks=frozenset(), verse=""))
                    glyphs[-1] = replace(last, form=last.form + form)
                    waiting = replace(waiting, corrections=(), note="")
                else:
                    waiting = replace(waiting, form=waiting.form + form)
            else:
                marks = stretch.marks - _OPENING_MARKS | waiting.marks | token.marks
                marks |= {Mark.WORD_START} if is_after_space and Mark.JOINED not in marks else set()
                letter = replace(waiting, label=token.label, marks=marks, hand=stretch.hand)
                if stretch.is_illegible:
                    letter = replace(letter, origin=stretch.origin, extent=stretch.extent)
                    letter = replace(letter, confidence=stretch.confidence)
                glyphs.append(replace(letter, form=waiting.form + form, id=new_id()))
                waiting, is_after_space = run(""), False
    if glyphs:
        last = glyphs[-1]
        form = f"{last.form} {waiting.form}".strip()
        glyphs[-1] = replace(_gathered(last, replace(waiting, marks=frozenset())), form=form)
    return list(map(with_tidy_form, glyphs)), strangers


def _gathered(glyph: Glyph, other: Glyph) -> Glyph:
    """The glyph with what is recorded at the start of `other` too."""
    return replace(
        glyph,
        marks=glyph.marks | other.marks & _OPENING_MARKS,
        corrections=glyph.corrections + other.corrections,
        note=" ".join(filter(None, (glyph.note, other.note))),
        verse=glyph.verse or other.verse,
    )


def with_tidy_form(glyph: Glyph) -> Glyph:
    """No form is kept that the label and its marks would give anyway."""
    form = composed(glyph.form)
    is_needless = form in (composed(spelling(glyph)), spelling(Token(glyph.label)))
    return replace(glyph, form="" if is_needless else form)


def has_spaces(lines: Sequence[Sequence[Glyph]]) -> bool:
    """Whether a text marks its words, rather than a pause here and there."""
    starts = [Mark.WORD_START in glyph.marks for line in lines for glyph in line]
    return 15 * sum(starts) > len(starts)


def is_hyphenated(glyphs: Sequence[Glyph]) -> bool:
    return bool(glyphs) and (glyphs[-1].form or glyphs[-1].label).endswith(HYPHENS)

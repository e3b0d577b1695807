"""The habits that a page's differences from an edition show."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from rapidfuzz.distance import Postfix, Prefix

from uncial.collation.apparatus.apparatus import BETWEEN_COLUMNS
from uncial.collation.edition import Edition
from uncial.collation.findings import Difference, DifferenceKind
from uncial.document.page import ABSENT_MARKS, Glyph
from uncial.habits.instances import Habit, Instance, Standing
from uncial.habits.page_text import PageText

# So many letters must be the same at both ends of a leap, or be written twice.
ALIKE = 3
# A word that seems added or omitted may have changed places with lost ones, so many letters away.
MOVED = 20
NEAR_LOSS = "letters near it are lost or unread"
AT_EDGE = "only a part of the change may be in this column"
FORWARD, BACK = "forward, omitting", "back, repeating"

Kind = tuple[Habit, tuple[str, ...], str]


def habits_in(difference: Difference, text: PageText, edition: Edition) -> Iterator[Instance]:
    """Yield the habits that a `difference` between the `text` and the `edition` shows. There may be
    several: a leap is an omission too, and a word may have two itacisms."""
    return _instances(difference, text, _kinds(difference, edition))


def singular_in(difference: Difference, text: PageText) -> Iterator[Instance]:
    if difference.singular:
        note = f"against {' '.join(difference.differ)}"
        yield from _instances(difference, text, [(Habit.SINGULAR, (difference.kind.value,), note)])


def _instances(difference: Difference, text: PageText, kinds: Iterable[Kind]) -> Iterator[Instance]:
    """Nothing is counted that touches a lacuna, or that an editor has restored."""
    glyphs = text.glyphs(difference.place.glyphs)
    if difference.by_shape or not glyphs or any(x.marks & ABSENT_MARKS for x in glyphs):
        return
    doubt = difference.doubt or _doubt_of_kind(difference, glyphs, text)
    for habit, kind, note in kinds:
        found = text.instance(habit, kind, glyphs, difference.manuscript)
        yield replace(
            found,
            standing=Standing.DOUBTFUL if doubt else found.standing,
            reference=difference.reference,
            expected=difference.edition,
            note="; ".join(filter(None, (note, difference.note, doubt))),
        )


def _doubt_of_kind(difference: Difference, glyphs: Sequence[Glyph], text: PageText) -> str:
    """The letters may be sure, and what became of the text still not be known."""
    if difference.spelling:
        return ""
    is_whole = not (difference.edition and difference.manuscript)
    if text.is_near_loss(glyphs, MOVED if is_whole else 1):
        return NEAR_LOSS
    is_cut = "…" in difference.manuscript or (is_whole and text.is_at_edge(glyphs))
    return AT_EDGE if is_cut and difference.note != BETWEEN_COLUMNS else ""


def _kinds(difference: Difference, edition: Edition) -> Iterator[Kind]:
    if difference.spelling:
        yield from _spellings(difference)
        return
    written, span = "".join(difference.spelled), edition.letters_of(difference.words)
    if difference.kind == DifferenceKind.ADDITION:
        yield Habit.ADDITIONS, (_size(difference.manuscript, difference.edition),), ""
    elif difference.kind == DifferenceKind.OMISSION:
        yield Habit.OMISSIONS, (_size(difference.edition, difference.manuscript),), ""
    else:
        yield Habit.CHANGES, (difference.kind.value,), ""
    if difference.kind != DifferenceKind.TRANSPOSITION and (
        leap := leap_in(edition.letters, span, written)
    ):
        yield Habit.LEAPS, (leap[0],), f"{leap[1]} stands at both places"


def _spellings(difference: Difference) -> Iterator[Kind]:
    """An itacism's kind is its two spellings, and then which of them stands for the other."""
    others = [x for x in difference.interchanges if not x.is_itacism]
    for change in (x for x in difference.interchanges if x.is_itacism):
        pair = sorted((change.written, change.expected), key=lambda x: (-len(x), x))
        yield Habit.ITACISMS, (" and ".join(pair), str(change)), ""
    if others or not difference.interchanges:
        name = difference.spelling if difference.spelling != "itacism" else "several changes"
        yield Habit.SPELLINGS, (name,), ", ".join(map(str, others))


def _size(longer: str, shorter: str) -> str:
    count = len(longer.split()) - len(shorter.split())
    if count < 2:
        return "one word" if count == 1 else "letters of a word"
    return "two or three words" if count < 4 else "four words or more"


def leap_in(letters: str, span: range, written: str) -> tuple[str, str] | None:
    """Return the direction of a leap from like to like and the letters that are alike, if one
    explains what is `written` for this `span` of an edition's `letters`."""
    expected = letters[span.start : span.stop]
    head = Prefix.similarity(written, expected)
    tail = Postfix.similarity(written[head:], expected[head:])
    start, stop = span.start + head, span.stop - tail
    added, lacking = written[head : len(written) - tail], letters[start:stop]
    if bool(added) == bool(lacking):
        return None
    odd = added or lacking
    before, after = letters[max(start - len(odd), 0) : start], letters[stop : stop + len(odd)]
    # The place of a leap cannot be told within the letters that are alike, so both sides count.
    ending, opening = Postfix.similarity(before, odd), Prefix.similarity(odd, after)
    alike = (before[len(before) - ending :] + after[:opening])[: len(odd)]
    if added:
        return (BACK, alike) if len(alike) == len(added) >= ALIKE else None
    return (FORWARD, alike) if len(alike) >= ALIKE else None

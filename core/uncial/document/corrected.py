"""A page's text as its correctors left it."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace

from uncial.document.alphabet import Alphabet
from uncial.document.corrections import (
    hands_of,
    is_stroke,
    joined,
    passages,
    with_changed,
    with_whole_spans,
)
from uncial.document.leiden import leiden_runs
from uncial.document.page import (
    OPENING_MARKS,
    STRUCK_MARKS,
    WORD_MARKS,
    Correction,
    Glyph,
    Mark,
    Origin,
    Page,
    Stand,
)
from uncial.document.typed import glyphs_of

FIRST, CORRECTED = "first", "corrected"
# The hand of a correction that the model proposes, and that nobody has checked.
PROPOSED = "proposed"
PROPOSED_CONFIDENCE = 0.5
# An alternative reading, or one in a commentary, corrects nothing. Its hand is named as in B (alt).
NOT_CORRECTIONS = "alt", "comm"
_BESIDE = tuple(f" ({kind})" for kind in NOT_CORRECTIONS)


def hands_on(page: Page) -> list[str]:
    """List the hands that have a correction on the `page`, in the order in which they appear."""
    parts = (x for glyph in page.glyphs() for x in glyph.corrections)
    return list(dict.fromkeys(x.hand for x in parts if x.stand != Stand.MISREAD))


def is_corrector(hand: str) -> bool:
    """Tell whether a `hand` corrects the text, rather than giving an alternative or a comment."""
    return not any(kind in hand for kind in _BESIDE)


def each_hands_text(
    page: Page, alphabet: Alphabet, order: Sequence[str] = ()
) -> Iterator[tuple[str, Page]]:
    """Yield each corrector of a `page`, earliest first, with the page as it stood after him.

    New letters are spelled in the `alphabet`. `order` is the scholar's order of the hands.
    """
    present = set(filter(is_corrector, hands_on(page)))
    hands = [hand for hand in hands_of(page.glyphs(), order) if hand in present]
    for at, hand in enumerate(hands):
        yield hand, as_left_by(hand, page, alphabet, hands[:at])


def as_left_by(hand: str, page: Page, alphabet: Alphabet, earlier: Collection[str] = ()) -> Page:
    """Apply a hand's corrections to a page.

    Args:
        hand: FIRST, a corrector's name, or CORRECTED for the result of them all, which also leaves
            out the letters that are marked as deleted.
        page: With the first hand's letters, which hold the corrections.
        alphabet: Spells the new letters.
        earlier: The hands whose corrections are applied before this one's.

    Returns:
        The page with that text. A new letter has the box of the one in whose place it stands.
    """
    page = with_whole_spans(page)
    if hand == FIRST:
        return page

    left: dict[int, list[Glyph]] = {line.id: [] for line in page.lines}
    for lines in passages(page):
        homes = [line.id for line in lines for _ in line.glyphs]
        glyphs = (glyph for line in lines for glyph in line.glyphs)
        own = each_left_by(hand, glyphs, alphabet, earlier)
        for home, letters in zip(homes, own, strict=True):
            left[home] += letters
    return page.with_glyphs({home: tuple(letters) for home, letters in left.items()})


def without_proposed_breaks(left: Page, first: Page) -> Page:
    """Remove from the corrected page, `left`, the word breaks that only unchecked proposals added
    to the `first` hand's page."""
    if PROPOSED not in hands_on(first):
        return left
    said = {glyph.id for glyph in first.glyphs() if glyph.marks & WORD_MARKS}
    added = {x.id for x in left.glyphs() if x.marks & WORD_MARKS and not x.is_fixed} - said
    return with_changed(left, lambda x: replace(x, marks=x.marks - WORD_MARKS), added)


def each_left_by(
    hand: str, glyphs: Iterable[Glyph], alphabet: Alphabet, earlier: Collection[str] = ()
) -> Iterator[list[Glyph]]:
    """Yield, for each of the `glyphs`, the letters that the `hand` left in its place.

    `alphabet` and `earlier` are as for `as_left_by`. Where several hands replace a letter, the last
    wins. All their additions are kept, unless a later hand struck them out.
    """
    glyphs, text = list(glyphs), _Text(alphabet)
    for at, glyph in enumerate(glyphs):
        parts = _counted(glyph, hand, earlier)
        is_struck = hand == CORRECTED and bool(glyph.marks & STRUCK_MARKS)
        if parts or is_struck:
            following = glyphs[at + 1].corrections if at + 1 < len(glyphs) else ()
            yield text.in_place_of(glyph, parts, following, is_struck)
        else:
            yield text.going_on([glyph])


def _counted(glyph: Glyph, hand: str, earlier: Collection[str]) -> list[Correction]:
    if not glyph.corrections:
        return []
    parts = [
        x
        for x in glyph.corrections
        if x.hand != hand and (hand == CORRECTED or x.hand in earlier) and is_corrector(x.hand)
    ]
    return parts + [x for x in glyph.corrections if x.hand == hand]


def runs_on(last: Glyph, first: Glyph) -> bool:
    """Tell whether a correction joins the word that ends at `last` to the one begun by `first`."""
    before = "".join(x.text for x in first.corrections if x.stand == Stand.BEFORE)
    after = "".join(x.text for x in last.corrections if x.stand == Stand.AFTER)
    is_crossed = any(x.stand == Stand.FURTHER for x in first.corrections)
    return is_crossed or _spaces(before) == (False, True) or _spaces(after) == (True, False)


def _spaces(text: str) -> tuple[bool, bool]:
    """Whether a word starts with it, and whether one starts after it."""
    return text[:1].isspace(), text[-1:].isspace()


class _Text:
    """A corrected text while it is put together. A word or a verse whose first letter was struck
    out starts at the next."""

    def __init__(self, alphabet: Alphabet) -> None:
        self._alphabet = alphabet
        # What the next letter takes over, and whether a word is known to start there or to run on.
        self._verse, self._marks = "", frozenset[Mark]()
        self._starts: bool | None = None

    def going_on(self, letters: list[Glyph]) -> list[Glyph]:
        if not (letters and letters[0].is_letter):
            return letters
        if self._verse or self._marks or self._starts is not None:
            first, marks = letters[0], letters[0].marks | self._marks
            if self._starts is not None and (first.label.isalpha() or Mark.GAP in marks):
                marks = marks - WORD_MARKS | {Mark.WORD_START if self._starts else Mark.JOINED}
                self._starts = None
            letters[0] = replace(first, marks=marks, verse=first.verse or self._verse)
            self._verse, self._marks = "", frozenset()
        return letters

    def in_place_of(
        self,
        glyph: Glyph,
        parts: Sequence[Correction],
        following: Sequence[Correction],
        is_struck: bool,
    ) -> list[Glyph]:
        over = [x for x in parts if x.replaces]
        over = [x for x in over if x.hand == over[-1].hand]
        glyph, letters = replace(glyph, corrections=()), list[Glyph]()
        if any(x.stand == Stand.FURTHER for x in over):
            glyph = replace(glyph, marks=glyph.marks - WORD_MARKS)
        if before := _added(parts, Stand.BEFORE, parts):
            self._take_over(glyph)
            self._marks = glyph.marks & OPENING_MARKS - {Mark.INITIAL, Mark.WORD_START}
            glyph = replace(glyph, marks=glyph.marks - self._marks - WORD_MARKS, verse="")
            for part in before:
                letters += self._addition(part, glyph)
        text = joined([x.text for x in over], glyph) if over else ""
        own = _replacing(over[-1], text, glyph, self._alphabet) if over else [glyph]
        if own and (over or not is_struck):
            self._starts = True if text[:1].isspace() else self._starts
            letters += self.going_on(own)
            self._starts = True if text[-1:].isspace() else self._starts
        else:
            self._take_over(glyph)
        for part in _added(parts, Stand.AFTER, following):
            if not is_stroke(part):
                letters += self._addition(part, glyph)
            elif letters:
                letters[-1] = replace(letters[-1], marks=letters[-1].marks | {Mark.FINAL_NU})
        return letters

    def _take_over(self, glyph: Glyph) -> None:
        self._verse = glyph.verse or self._verse
        if Mark.WORD_START in glyph.marks and self._starts is None:
            self._starts = True

    def _addition(self, part: Correction, host: Glyph) -> list[Glyph]:
        """One with a space at either end says where all its words start."""
        letters = _written(part.hand, part.text, host, self._alphabet)
        leads, trails = _spaces(part.text)
        if not (leads or trails):
            return self.going_on(letters)
        letters[1:] = (
            x if x.marks & WORD_MARKS else replace(x, marks=x.marks | {Mark.JOINED})
            for x in letters[1:]
        )
        self._starts = leads
        letters = self.going_on(letters)
        self._starts = trails
        return letters


def _added(
    parts: Sequence[Correction], stand: Stand, later: Sequence[Correction]
) -> list[Correction]:
    """The additions on one side of a letter that no later hand struck out, or replaced with the
    letters round them. `later` are the parts on the letter after that place."""
    crossing = {x.id for x in later if x.stand == Stand.FURTHER}
    added: list[Correction] = []
    for part in parts:
        if part.stand == stand and part.text:
            added.append(part)
        elif part.stand == stand or (part.replaces and part.id in crossing):
            added = [x for x in added if x.hand == part.hand]
    return added


def _written(hand: str, text: str, glyph: Glyph, alphabet: Alphabet) -> list[Glyph]:
    """New letters, in the glyph's box."""
    is_own_script = glyph.label in alphabet or Mark.GAP in glyph.marks or not glyph.is_letter
    typed = _typed(text, alphabet if is_own_script else None)
    origin, confidence = glyph.origin, 1.0
    if hand == PROPOSED:
        origin, confidence = Origin.PREDICTED, PROPOSED_CONFIDENCE
    return [
        replace(x.at(glyph.box, glyph.anchor), origin=origin, confidence=confidence, hand=hand)
        for x in typed
    ]


def _replacing(part: Correction, text: str, glyph: Glyph, alphabet: Alphabet) -> list[Glyph]:
    """The glyph stays itself if the text has it at either end."""
    letters = _written(part.hand, text, glyph, alphabet)
    if not letters:
        return []
    own = next((at for at in (0, -1) if letters[at].label == glyph.label), None)
    if own is None:
        letters[0] = replace(letters[0], id=glyph.id)
    else:
        # Only an earlier version's additions left the marks of their letter unspelled.
        is_exact = part.id or letters[own].form or not letters[1:]
        marks = letters[own].marks | (
            set() if is_exact else glyph.marks - STRUCK_MARKS - OPENING_MARKS
        )
        letters[own] = replace(glyph, marks=marks, form=letters[own].form, verse="")
    opening = {Mark.WORD_START} if text[:1].isspace() else glyph.marks & OPENING_MARKS
    letters[0] = replace(letters[0], marks=letters[0].marks | opening, verse=glyph.verse)
    return letters


def _typed(text: str, alphabet: Alphabet | None) -> list[Glyph]:
    """No letter is lost for being foreign to the alphabet."""
    runs = leiden_runs(text, None, symbols=True)
    glyphs, strangers = glyphs_of(runs, alphabet)
    is_point = not glyphs and alphabet and text in alphabet
    return glyphs_of(runs, None)[0] if strangers or is_point else glyphs

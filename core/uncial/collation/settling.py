"""Settling a doubtful difference: the scholar has looked at the ink, and says what it has."""

from collections.abc import Sequence

from rapidfuzz.distance import Levenshtein

from uncial.collation import doubt
from uncial.collation.align import Pair
from uncial.collation.collator import Collator
from uncial.collation.edition import code_of
from uncial.collation.findings import Difference
from uncial.collation.variants import MOST_WORDS, variants_in
from uncial.collation.witness import Witness
from uncial.document.page import Page
from uncial.document.text import in_full, spell
from uncial.errors import UncialError
from uncial.project import edits
from uncial.project.respelling import respell

CHANGED = (
    "Those letters have changed since they were collated. Try again when the list has followed."
)
ON_THE_PAGE = (
    "This place cannot be settled from the list. Click the row, and correct it on the page."
)


def as_read(page: Page, difference: Difference, collator: Collator) -> Page:
    """Return `page` with the letters of the `difference`, which the `collator` found, confirmed as
    they are. Where letters are missing at its edge, the letter beyond is confirmed too."""
    witness, letters = _found(page, difference, collator)
    text = witness.text[letters.start : letters.stop]
    changes = doubt.changes(text, _expected(witness, letters, difference, collator))
    missing = {start for start, stop, _ in changes if start == stop}
    start, stop = letters.start - (0 in missing), letters.stop + (len(text) in missing)
    return _confirmed(page, witness, range(max(start, 0), stop))


def as_printed(page: Page, difference: Difference, collator: Collator) -> Page:
    """Return `page` with the edition's letters at the `difference`, which the `collator` found.
    They are contracted if the scribe's are. Raises UncialError if the difference is too long."""
    witness, letters = _found(page, difference, collator)
    if "…" in difference.manuscript or len(difference.words) > MOST_WORDS:
        raise UncialError(ON_THE_PAGE)
    is_one = len(difference.words) == 1
    form = _expected(witness, letters, difference, collator) if is_one else ""
    return _changed(page, difference, collator, difference.words, form)


def as_typed(page: Page, difference: Difference, collator: Collator, text: str) -> Page:
    """Return `page` with the letters of `text` at the `difference`, which the `collator` found. An
    empty text removes the letters there."""
    alphabet = collator.edition.alphabet
    tokens, strangers = spell(text, alphabet)
    if strangers or (text.strip() and not tokens):
        raise UncialError(f"The {alphabet.name} alphabet has no letter {(strangers or text)[0]}.")
    form = "".join(code_of(label, alphabet) for label in in_full(tokens, alphabet))
    return _changed(page, difference, collator, range(0), form)


def _changed(
    page: Page, difference: Difference, collator: Collator, words: range, form: str
) -> Page:
    """A line at a time. Letters that are missing between two lines go at the end of the first."""
    edition = collator.edition
    witness, letters = _found(page, difference, collator)
    wanted, after = form or "".join(map(edition.spelled, words)), len(witness.text) - letters.stop
    for _ in range(len(witness.lines) + 1):
        if witness.text[letters.start : letters.stop] == wanted:
            return _confirmed(page, witness, letters)
        variant = next(variants_in(witness, [Pair(letters, words, form)], edition), None)
        if variant is None:
            break
        line = next(x for x in witness.lines if x.id == variant.line)
        page = respell(page, line, variant.letters, variant.wanted, edition.alphabet, None, None)
        witness = _column(page, difference, collator)
        letters = range(letters.start, len(witness.text) - after)
    raise UncialError(ON_THE_PAGE)


def _expected(witness: Witness, letters: range, difference: Difference, collator: Collator) -> str:
    spelled = [*map(collator.edition.spelled, difference.words)]
    if len(spelled) != 1 or not witness.is_overlined(letters.start, letters.stop):
        return "".join(spelled)
    text, forms = "".join(difference.spelled), collator.conventions.forms(spelled[0])
    return min((x.letters for x in forms), key=lambda x: Levenshtein.distance(text, x))


def _column(page: Page, difference: Difference, collator: Collator) -> Witness:
    if not 0 < difference.place.column <= len(page.columns):
        raise UncialError(CHANGED)
    lines = page.columns[difference.place.column - 1].lines
    return Witness(page, lines, collator.edition.alphabet)


def _found(page: Page, difference: Difference, collator: Collator) -> tuple[Witness, range]:
    """Its column, and its letters there. An omission has none, and stands between two."""
    witness, ids = _column(page, difference, collator), difference.place.glyphs
    own = [at for at, letter in enumerate(witness.letters) if letter.glyph.id in ids]
    if {witness.letters[at].glyph.id for at in own} != set(ids):
        raise UncialError(CHANGED)
    if not difference.spelled:
        if len(ids) != 2:
            raise UncialError(ON_THE_PAGE)
        at = next(at for at in own if witness.letters[at].glyph.id == ids[1])
        return witness, range(at, at)
    text = "".join(difference.spelled)
    if (start := witness.text.find(text, own[0], own[-1] + 1)) < 0:
        raise UncialError(CHANGED)
    return witness, range(start, start + len(text))


def _confirmed(page: Page, witness: Witness, letters: Sequence[int]) -> Page:
    return edits.confirm(
        page, {witness.letters[at].glyph.id for at in letters if at < len(witness.letters)}
    )

"""Who checked what. A signature counts only while its glyph still says what was signed."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace

from uncial.document.corrections import records_on, with_changed
from uncial.document.page import Glyph, Origin, Page, Signature

LETTERS, MARKS, WORDS, CORRECTIONS = "letters", "marks", "words", "corrections"
_LETTER, _WORD_CLAIMS = "=", ("+word-start", "+joined")


def is_confirmed(glyph: Glyph) -> bool:
    """Tell whether the scholar confirmed a `glyph`, and a correction does not merely fix it."""
    formers = (part.former.origin for part in glyph.corrections if part.former)
    return {glyph.origin, *formers} == {Origin.CONFIRMED}


def claims_of(glyph: Glyph) -> set[str]:
    """Return what can be signed of a `glyph`: its label if fixed, and each checked mark."""
    marks = {f"{'+' if mark in glyph.marks else '-'}{mark}" for mark in glyph.checked}
    return marks | {_LETTER + glyph.label} if glyph.is_fixed else marks


def signatures_of(glyph: Glyph) -> tuple[Signature, ...]:
    """Return those signatures of a `glyph` that still apply to it."""
    claims = claims_of(glyph) if glyph.signatures else ()
    return tuple(x for x in glyph.signatures if x.claim in claims)


def with_signatures(glyph: Glyph, more: Iterable[Signature]) -> Glyph:
    """Add `more` signatures to a `glyph`, and drop any that do not apply to it."""
    claims = claims_of(glyph)
    both = tuple(x for x in dict.fromkeys([*glyph.signatures, *more]) if x.claim in claims)
    return glyph if both == glyph.signatures else replace(glyph, signatures=both)


def checks_of(glyph: Glyph) -> set[str]:
    """Return the claims of a `glyph` that somebody has checked. An imported label is none."""
    return claims_of(glyph) - (set() if is_confirmed(glyph) else {_LETTER + glyph.label})


def signed(before: Page, after: Page, name: str) -> Page:
    """Return the page `after` an edit, with this `name` on all that was checked since `before`.

    Checks that were taken back lose their signatures, even if the name is empty.
    """
    lines = {line.id: line for line in before.lines}
    changed = [x for x in after.lines if lines.get(x.id) is not x]
    if not (name or any(glyph.signatures for line in changed for glyph in line.glyphs)):
        return after
    old = {glyph.id: glyph for glyph in before.glyphs()}

    def with_name(glyph: Glyph) -> Glyph:
        if (was := old.get(glyph.id)) is glyph:
            return glyph
        new = checks_of(glyph) - (checks_of(was) if was else set())
        # A letter with no place on the page stays unplaced when it is mended.
        if was and not (was.is_placed or glyph.is_placed) and was.label != glyph.label:
            new.add(_LETTER + glyph.label)
        return with_signatures(glyph, (Signature(name, x) for x in sorted(new) if name))

    return after.with_glyphs({x.id: tuple(map(with_name, x.glyphs)) for x in changed})


def countersigned(page: Page, ids: Collection[int], name: str) -> Page:
    """Add a second checker's `name` to all that is checked of the `page`'s glyphs with these
    `ids`."""

    def with_name(glyph: Glyph) -> Glyph:
        return with_signatures(glyph, (Signature(name, x) for x in sorted(checks_of(glyph))))

    return with_changed(page, with_name, set(ids)) if name else page


def checkers_of(glyph: Glyph) -> dict[str, list[str]]:
    """List who signed a `glyph`, under LETTERS, MARKS and WORDS."""
    names = defaultdict[str, dict[str, None]](dict)
    for name, claim in signatures_of(glyph):
        names[_kind_of(claim)][name] = None
    return {kind: list(own) for kind, own in names.items()}


def tally_of(page: Page) -> Counter[tuple[str, str]]:
    """Count the checks on a `page` by (name, kind). What nobody signed has an empty name."""
    tally = Counter((record.accepted_by, CORRECTIONS) for record in records_on(page))
    for glyph in (x for x in page.glyphs() if x.is_letter and x.has_work):
        own = signatures_of(glyph)
        unsigned = (Signature("", x) for x in checks_of(glyph) - {x.claim for x in own})
        # That a letter lacks a mark is checked far too often to be worth counting.
        counted = (x for x in (*own, *unsigned) if x.claim[0] != "-" and x.claim != "+joined")
        tally.update((name, _kind_of(claim)) for name, claim in counted)
    return tally


def _kind_of(claim: str) -> str:
    return LETTERS if claim.startswith(_LETTER) else WORDS if claim in _WORD_CLAIMS else MARKS

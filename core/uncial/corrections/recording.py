"""Entering alterations in a page's record of readings by hand, and taking them out again."""

from collections.abc import Iterable
from dataclasses import replace

from uncial.corrections.alteration import Alteration, Setting, Status, setting_of
from uncial.corrections.asides import with_aside, without_aside, without_rough_reading
from uncial.corrections.reading import UNREAD
from uncial.document.alphabet import Alphabet
from uncial.document.corrected import PROPOSED
from uncial.document.page import Correction, Glyph, Mark, Page
from uncial.document.text import spelling
from uncial.errors import UncialError
from uncial.project import edits

UNNAMED = "corrector"


def accepted(
    alteration: Alteration, page: Page, alphabet: Alphabet | None = None
) -> tuple[Alteration, Page]:
    """The letters that it is entered on become checked. One with no spot changes no letter, and
    becomes a title or a note, spelled in the `alphabet`."""
    setting, done = setting_of(alteration, page), replace(alteration, status=Status.ACCEPTED)
    if setting is None:
        lines, page = with_aside(alteration, page, alphabet)
        entered = tuple((glyph.id, glyph.label) for line in lines for glyph in line.glyphs)
        return replace(done, recorded=entered), page
    if UNREAD in alteration.text:
        raise UncialError("Some of this writing is unread: type its text before you accept it.")
    hand, changes = alteration.hand or UNNAMED, _changes(alteration, setting)
    if not changes:
        raise UncialError("There is no letter here to enter it on: read or type the line first.")
    for glyph, text in changes:
        marks = glyph.marks | ({Mark.DELETED} if setting.covered else set())
        corrections = _with(glyph, hand, text)
        page = edits.confirm(page, [glyph.id], corrections=corrections, marks=marks)
    # A misreading of it is no letter of the scribe's, yet must not teach that none is there.
    claimed = [glyph.id for glyph in setting.line.letters if alteration.claims(glyph)]
    page = edits.toggle_mark(edits.reject(page, claimed), claimed, Mark.UNCERTAIN)
    page = without_rough_reading(page, alteration)
    recorded = [(glyph.id, text) for glyph, text in changes] + [(at, "") for at in claimed]
    return replace(done, recorded=tuple(recorded)), page


def withdrawn(alteration: Alteration, page: Page) -> tuple[Alteration, Page]:
    """As it was before it was accepted, though its letters stay checked."""
    hand = alteration.hand or UNNAMED
    page, main = without_aside(alteration, page), {line.id for line in page.main_lines}
    for glyph_id, text in alteration.recorded:
        found = page.find(glyph_id)
        if not found or (alteration.spot is None and found[0].id not in main):
            continue
        glyph = found[1]
        if not glyph.is_letter:
            page = edits.release(page, [glyph_id])
            continue
        own, bare = dict(glyph.corrections).get(hand, ""), _bare(glyph)
        # Another addition by the same hand may hang on the same letter.
        rest = own.replace(text.replace(bare, "", 1), "", 1) if bare in text else bare
        others = tuple(x for x in glyph.corrections if x.hand != hand)
        corrections = others + (Correction(hand, rest),) * (rest not in ("", bare))
        marks = glyph.marks if corrections else glyph.marks - {Mark.DELETED}
        page = edits.confirm(page, [glyph_id], corrections=corrections, marks=marks)
    return replace(alteration, status=Status.EDITED, recorded=()), page


def with_proposals(page: Page, proposals: Iterable[Alteration]) -> Page:
    """Entered under the hand PROPOSED, with no letter checked. Unread ones become gaps."""
    for proposal in proposals:
        if setting := setting_of(proposal, page):
            changes = {glyph.id: text for glyph, text in _changes(proposal, setting)}
            changes |= {glyph.id: "" for glyph in setting.line.letters if proposal.claims(glyph)}
            glyphs = tuple(
                replace(g, corrections=_with(g, PROPOSED, changes[g.id])) if g.id in changes else g
                for g in setting.line.glyphs
            )
            page = page.with_glyphs({setting.line.id: glyphs})
    return page


def _bare(glyph: Glyph) -> str:
    return spelling(replace(glyph, marks=glyph.marks & {Mark.DIAERESIS, Mark.GAP}))


def _changes(alteration: Alteration, setting: Setting) -> list[tuple[Glyph, str]]:
    """What stands in each letter's place afterwards. An addition hangs on the letter before it, or
    else on the one after."""
    letters, covered, text = setting.letters, setting.covered, alteration.text.replace(" ", "")
    if struck := [letters[at] for at in covered if not letters[at].is_unread]:
        return [(glyph, "" if at else text) for at, glyph in enumerate(struck)]
    before = [glyph for glyph in letters[: covered.start] if not glyph.is_unread][-1:]
    after = [glyph for glyph in letters[covered.stop :] if not glyph.is_unread][:1]
    hosts = [(x, _bare(x) + text) for x in before] or [(x, text + _bare(x)) for x in after]
    return hosts if text else []


def _with(glyph: Glyph, hand: str, text: str) -> tuple[Correction, ...]:
    earlier, bare = dict(glyph.corrections).get(hand), _bare(glyph)
    if earlier is not None and bare in text:
        text = text.replace(bare, earlier, 1)
    return (*(x for x in glyph.corrections if x.hand != hand), Correction(hand, text))

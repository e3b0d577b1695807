"""Checking one kind of mark in bulk."""

from collections.abc import Sequence

from uncial.document.alphabet import FILLER, POINT, Alphabet
from uncial.document.page import SCRIBAL_MARKS, Mark, Page
from uncial.lab.specimens import Specimen
from uncial.project import edits
from uncial_app.gui.state.marks import MARKS, MarkName

# A mark on a letter, or the label of a sign that stands by itself.
Kind = Mark | str
_SIGNS = {POINT: "Point", FILLER: "Filler"}


def kinds_in(alphabet: Alphabet) -> dict[Kind, MarkName]:
    marks = (x for x in SCRIBAL_MARKS if x != Mark.FINAL_NU or alphabet.final_stroke)
    signs = (x for x in _SIGNS if x in alphabet)
    return {
        **{mark: MARKS[mark] for mark in marks},
        **{sign: MarkName(_SIGNS[sign], alphabet.letter(sign).key) for sign in signs},
    }


def verdicts(chosen: Sequence[Specimen], is_there: bool | None) -> dict[int, bool]:
    """Whether each letter, by id, has the mark: `is_there`, or with None as it was read."""
    return {
        glyph: specimen.mark.is_read if is_there is None else is_there
        for specimen in chosen
        if specimen.mark
        for glyph in specimen.glyphs
    }


def settled(page: Page, ids: Sequence[int], kind: Kind, said: dict[int, bool]) -> Page:
    """The page with the mark or sign set on these letters as `said`, and checked."""
    there, absent = ([x for x in ids if said[x] == wanted] for wanted in (True, False))
    if isinstance(kind, Mark):
        return edits.set_mark(edits.set_mark(page, there, kind, True), absent, kind, False)
    return edits.reject(edits.confirm(page, there, label=kind), absent)

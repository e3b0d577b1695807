"""Letters at either end of a main line that are only a reading of a later hand's note."""

from collections.abc import Sequence

from uncial.corrections import signs
from uncial.corrections.alteration import Alteration, Kind, along
from uncial.corrections.rivals import Rival
from uncial.corrections.signs import LineSigns
from uncial.document.page import Glyph, Line
from uncial.project.edits import point_on

# In pitches: the room round a note's ink in its box, and how near two readings of one letter lie,
# across and down.
ROOM, SAME_LETTER, LEVEL = 0.08, 0.22, 0.35
# The log odds of a later hand's ink under which a note's nearest letter is the scribe's.
SCRIBES, PLAINLY_LATER = 0.3, 1.7


def misread_in(note: Alteration, line: Line, seen: LineSigns) -> list[Glyph]:
    """Return the letters at an end of `line` that are only a reading of the `note`, in reading
    order. `seen` has the line's signs."""
    box, room, letters = note.box, ROOM * line.pitch, line.letters
    is_level = box.top - room < point_on(line, box.centre[0])[1] < box.bottom + room
    if note.kind not in (Kind.LINE_END, Kind.MARGIN) or not is_level or not letters:
        return []
    is_after = along(line, box.centre[0]) > along(line, letters[len(letters) // 2].anchor[0])
    claimed: list[Glyph] = []
    for glyph in letters[::-1] if is_after else letters:
        # The outermost may lie a little beyond the ink that was found.
        reach = -room if claimed else 0.5 * line.pitch - room
        if glyph.has_work or not box.left - reach < glyph.anchor[0] < box.right + reach:
            break
        claimed.append(glyph)
    while claimed and not _is_within(claimed[-1], note, line, seen):
        claimed.pop()
    return claimed[::-1] if is_after else claimed


def _is_within(glyph: Glyph, note: Alteration, line: Line, seen: LineSigns) -> bool:
    x, room = glyph.anchor[0], ROOM * line.pitch
    depth = min(x - note.box.left, note.box.right - x)
    return depth > room and seen.around(x, room)[signs.ADDED] > SCRIBES


def is_scribes(note: Alteration, misread: Sequence[Glyph], seen: LineSigns) -> bool:
    """Whether it is more likely the scribe's own small ending: all of it is on his line, and none
    is plainly in a later ink."""
    is_all = (
        len(note.strips) == 1
        and max(x.box.right for x in misread) > note.box.right - 0.5 * note.box.height
    )
    return is_all and all(
        seen.around(x.anchor[0], 0.1 * x.box.height + 3)[signs.ADDED] < PLAINLY_LATER
        for x in misread
    )


def without_scribes(
    rivals: Sequence[Rival], rows: Sequence[Line], scribes: Sequence[Glyph], pitch: float
) -> list[Rival]:
    """A note that touches a line is read with the scribe's nearest letter, which is left out."""
    beside = [
        [x.anchor[0] for x in scribes if abs(x.anchor[1] - row.path[0][1]) < LEVEL * pitch]
        for row in rows
    ]
    by_text: dict[tuple[str, ...], Rival] = {}
    for rival in rivals:
        letters = tuple(
            letter
            for letter in rival.letters
            if all(abs(letter.x - x) > SAME_LETTER * pitch for x in beside[letter.row])
        )
        key = tuple(letter.label for letter in letters)
        if letters and (key not in by_text or by_text[key].worth < rival.worth):
            by_text[key] = rival._replace(letters=letters)
    return list(by_text.values())

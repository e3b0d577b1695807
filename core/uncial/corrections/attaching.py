"""Which letters of the main text a piece of writing adds to or replaces."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from uncial.corrections.alteration import (
    Alteration,
    Kind,
    Spot,
    along,
    scribes_letters,
    spot_at,
)
from uncial.corrections.margins import Beside, Margins
from uncial.document.page import Box, Glyph, Line, Point
from uncial.document.text import in_full, spell
from uncial.reading.decode import Context
from uncial.reading.model import Model

CONTEXT_LETTERS, CONTEXT_WEIGHT = 5, 0.5
# In pitches: how far writing usually stands from the place that it is meant for.
SPREAD = 0.3
# Log odds: against replacing a letter, and for each more or fewer than were written; and for a
# place that has a sign, and a letter that is struck out.
REPLACING, UNEQUAL, SIGNED, STRUCK = 0.7, 0.6, 5.0, 5.0
# So many letters are mostly a word that was left out; the log odds that they replace nothing.
WORD_LETTERS, WORD = 3, 1.2
# In pitches: from a note to the column that it belongs to, and to its sign.
FURTHEST_NOTE, FURTHEST_SIGN = 7, 2.0
# In pitches: the least size of a sign, and how far it stands from a line. Less is a letter's serif.
LEAST_SIGN, SIGN_RISE = 0.3, 0.33


class Attacher:
    """`signs` are the signs of insertion on the page, and `struck` has by their ids the chance that
    letters are marked for deletion."""

    def __init__(
        self, margins: Margins, model: Model, signs: Sequence[Box], struck: Mapping[int, float]
    ) -> None:
        self._margins, self._model, self._struck = margins, model, struck
        self._context = Context(model, CONTEXT_WEIGHT)
        self._signs: dict[int, list[Point]] = {}
        for sign in signs:
            nearest = margins.beside(sign.centre)[0]
            is_large = max(sign.width, sign.height) > LEAST_SIGN * margins.pitch
            is_between = nearest.is_level and abs(nearest.below) > SIGN_RISE
            if is_large and is_between and nearest.outside < 0.6:
                self._signs.setdefault(line_under(nearest).id, []).append(sign.centre)

    def attached(self, alteration: Alteration, column: Beside) -> Alteration:
        """With its likeliest spot in that column, if it has one."""
        options = list(self._options(alteration, column))
        return replace(alteration, spot=max(options)[1]) if options else alteration

    def _options(self, alteration: Alteration, column: Beside) -> Iterator[tuple[float, Spot]]:
        kind, box = alteration.kind, alteration.box
        if kind in (Kind.TITLE, Kind.NUMBER):
            return
        if kind != Kind.MARGIN:
            line = line_under(column) if kind == Kind.INTERLINEAR else column.line
            yield from self._on_line(alteration, column.lines, line)
            return
        for beside in self._margins.beside(box.centre)[:2]:
            if beside.outside < FURTHEST_NOTE:
                for line in beside.lines:
                    off = abs(line.path[0][1] - box.centre[1]) - box.height / 2
                    is_near = off < FURTHEST_SIGN * line.pitch or (
                        beside.outside < 0 and not beside.is_level
                    )
                    if is_near and line.id in self._signs:
                        yield from self._on_line(alteration, beside.lines, line)
        # A note with no sign can only be meant for the line that it is level with.
        if column.is_level and column.outside < FURTHEST_NOTE:
            yield from self._on_line(alteration, column.lines, column.line)

    def _on_line(
        self, alteration: Alteration, lines: Sequence[Line], line: Line
    ) -> Iterator[tuple[float, Spot]]:
        alphabet, at = self._model.alphabet, lines.index(line)
        letters = scribes_letters(line, alteration)
        text = in_full(spell(alteration.text, alphabet)[0], alphabet)
        earlier = [glyph for other in lines[max(0, at - 1) : at] for glyph in other.letters]
        later = [glyph for other in lines[at + 1 : at + 2] for glyph in other.letters]
        for start in range(len(letters) + 1):
            for stop in range(start, min(start + len(text) + 3, len(letters)) + 1):
                covered = letters[start:stop]
                spot = spot_at(line, letters, range(start, stop))
                odds = self._odds(alteration, line, spot, covered, len(text), stop == len(letters))
                if odds < -12 or (old := in_full(covered, alphabet)) == text != []:
                    continue
                head = in_full([*earlier, *letters[:start]][-CONTEXT_LETTERS:], alphabet)
                tail = in_full([*letters[stop:], *later][:CONTEXT_LETTERS], alphabet)
                was, now = (self._context.run(0, [*head, *x, *tail]) for x in (old, text))
                yield odds + now - was, spot

    def _odds(
        self,
        alteration: Alteration,
        line: Line,
        spot: Spot,
        covered: Sequence[Glyph],
        letters: int,
        is_last: bool,
    ) -> float:
        """From the places alone."""
        kind, box, pitch = alteration.kind, alteration.box, line.pitch
        middle = (spot.start[0] + spot.stop[0]) / 2
        first = min(box.left, box.right, key=lambda x: along(line, x))
        off = min(abs(middle - box.centre[0]), abs(spot.start[0] - first)) / pitch
        odds = -REPLACING * len(covered) - UNEQUAL * abs(len(covered) - letters) * bool(covered)
        odds -= WORD * (letters >= WORD_LETTERS and bool(covered))
        odds += STRUCK * sum(self._struck.get(glyph.id, 0) for glyph in covered)
        if any(abs(x - spot.start[0]) < 0.45 * pitch for x, _ in self._signs.get(line.id, ())):
            odds += SIGNED
            off = min(off, 2 * SPREAD) if off < FURTHEST_SIGN else off
        if kind == Kind.LINE_END:
            return odds - 2 * bool(covered) if is_last else -99
        if kind == Kind.OVERWRITTEN and not covered:
            return -99
        if kind == Kind.MARGIN:
            # Only what nearly touches the line is placed by where it stands.
            gap = min(
                abs(x - y) for x in (box.left, box.right) for y in (spot.start[0], spot.stop[0])
            )
            is_level = box.top < spot.start[1] < box.bottom
            return odds + (SIGNED + 1) * (is_level and gap < 0.5 * pitch)
        return odds - 0.5 * (off / SPREAD) ** 2


def line_under(column: Beside) -> Line:
    """Correctors write above the line that they mean."""
    return column.lines[min(column.at + (column.below > 0.25), len(column.lines) - 1)]

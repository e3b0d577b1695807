"""From dots, strokes and brackets to the runs of letters that they strike out."""

from collections.abc import Iterator, Sequence

import numpy as np

from uncial.corrections.alteration import Alteration, Kind, spot_at
from uncial.corrections.attaching import line_under
from uncial.corrections.findings import Finding
from uncial.corrections.margins import Margins
from uncial.corrections.sightings import box_round
from uncial.document.page import Line, Mark
from uncial.layout.columns import runs
from uncial.project.edits import point_on

# In pitches: the least height of a bracket, which stands at least so far from a letter's centre.
BRACKET, BETWEEN = 0.22, 0.2
# Dots over one of these alone are a diaeresis.
DOTTED = "ΙΥ"
POINTED = "ΑΔΛ"
# In pitches: how high a dot stands over the line's middle, and the least height of a stroke.
LOWEST_DOT, HIGHEST_DOT, STROKE = 0.25, 0.48, 0.35
# The weights of marks that may be flakes, and the least evidence against one letter.
FLAKE, TIP, LEAST = 0.3, 0.55, 0.25


def deletions(marks: Sequence[Finding], margins: Margins) -> Iterator[Alteration]:
    by_line: dict[int, tuple[Line, list[Finding]]] = {}
    for mark in marks:
        column = margins.beside(mark.box.centre)[0]
        line = line_under(column)
        if column.is_level and column.outside < 1 and line.letters:
            by_line.setdefault(line.id, (line, []))[1].append(mark)
    for line, own in by_line.values():
        yield from _on_line(line, own)


def _weight(mark: Finding, line: Line, label: str) -> float:
    """Flaked ink leaves marks too: the foot of a stem in the line above, the tip of a pointed
    letter, and bits of a letter's own strokes."""
    box = mark.box
    rise = (point_on(line, box.centre[0])[1] - box.centre[1]) / line.pitch
    if rise > HIGHEST_DOT:
        return FLAKE
    if rise > LOWEST_DOT:
        return TIP if label in POINTED else 1
    return 1 if box.height > STROKE * line.pitch else FLAKE


def _on_line(line: Line, marks: list[Finding]) -> Iterator[Alteration]:
    letters = list(line.letters)
    xs = np.array([glyph.anchor[0] for glyph in letters])
    is_overlined = np.array([bool(x.marks & {Mark.OVERLINE, Mark.FINAL_NU}) for x in letters])
    strengths, brackets = np.zeros(len(letters)), []
    for mark in marks:
        box, off = mark.box, np.abs(xs - mark.box.centre[0])
        is_tall = box.height > max(BRACKET * line.pitch, 1.8 * box.width)
        if is_tall and off.min() > BETWEEN * line.pitch:
            brackets.append(mark)
        elif off.min() < 0.6 * line.pitch:
            is_under = (off == off.min()) | ((xs > box.left) & (xs < box.right))
            # A broken overline looks like a row of dots.
            is_under &= ~(is_overlined & (box.height < BRACKET * line.pitch))
            weight = mark.strength * _weight(mark, line, letters[int(off.argmin())].label)
            strengths[is_under] = 1 - (1 - strengths[is_under]) * (1 - 0.7 * weight)
    if len(brackets) == 2:
        left, right = sorted(mark.box.centre[0] for mark in brackets)
        strengths[(xs > left) & (xs < right)] = 0.7 * min(mark.strength for mark in brackets)
    for start, stop in runs(strengths > LEAST, bridge=1):
        struck = letters[start:stop]
        if len(struck) > 1 or struck[0].label not in DOTTED:
            # Each marked letter is further evidence, and a lone speck is little.
            chance = (1 - float(np.prod(1 - strengths[start:stop]))) ** 2
            box = box_round([glyph.box for glyph in struck])
            spot = spot_at(line, letters, range(start, stop))
            yield Alteration(box, Kind.DELETION, "", round(chance, 2), spot)

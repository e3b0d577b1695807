"""Count the letters and marks that only the model has read, and hold back what nobody has checked
in titles and margins."""

from collections import Counter
from dataclasses import replace
from itertools import chain, groupby

from uncial.document.account import counted
from uncial.document.alphabet import FILLER, POINT
from uncial.document.gaps import measured
from uncial.document.page import ABSENT_MARKS, SCRIBAL_MARKS, UNLABELLED, Glyph, Line, Mark, Page
from uncial.document.text import LONGEST_GAP
from uncial.formats.writers.shapes import box_of


def with_checked_asides(page: Page) -> Page:
    """The model reads titles and margins far worse than the columns. So their letters that nobody
    has checked become unread places."""

    def checked(line: Line) -> Line:
        glyphs: list[Glyph] = []
        for is_fixed, run in groupby(measured(line).letters, lambda glyph: glyph.is_fixed):
            own = list(run)
            if not is_fixed:
                extent = min(sum(glyph.extent or 1 for glyph in own), LONGEST_GAP)
                marks = own[0].marks & {Mark.WORD_START} | {Mark.GAP}
                own = [Glyph(box_of(own), own[0].anchor, UNLABELLED, marks=marks, extent=extent)]
            glyphs += own
        return replace(line, glyphs=tuple(glyphs))

    ids = {line.id for aside in page.asides for line in aside.lines}
    return page.with_lines(lambda line: checked(line) if line.id in ids else line)


def unchecked_asides(page: Page) -> set[int]:
    """The ids of the letters of titles and margins that only the model has read."""
    letters = (glyph for aside in page.asides for line in aside.lines for glyph in line.letters)
    return {glyph.id for glyph in letters if not (glyph.is_fixed or glyph.is_unread)}


def unchecked_marks(glyph: Glyph) -> list[Mark]:
    """Return the scribal marks that `glyph` has on the model's word alone."""
    open_marks = {mark for mark, _ in glyph.chances} if glyph.is_fixed else SCRIBAL_MARKS
    return [x for x in SCRIBAL_MARKS if x in open_marks and x in glyph.marks - glyph.checked]


def _is_written(glyph: Glyph) -> bool:
    """Whether it is a letter of the scribe's: no gap, supplement, point or unlabelled box."""
    return not (glyph.marks & ABSENT_MARKS or glyph.label in (POINT, FILLER, UNLABELLED))


class Tally:
    """Counts over the pages of an export, for its header."""

    def __init__(self) -> None:
        self._counts = Counter[str]()

    def add(self, stored: Page, shown: Page) -> None:
        """Count the `stored` page. `shown` is the same page as it is exported, with its words
        divided."""
        counts = self._counts
        asides = [g for aside in stored.asides for line in aside.lines for g in line.letters]
        main = (glyph for line in shown.main_lines for glyph in line.letters)
        for glyph in chain(main, (glyph for glyph in asides if glyph.is_fixed)):
            counts["letters"] += _is_written(glyph)
            counts["unchecked"] += _is_written(glyph) and not glyph.is_fixed
            if glyph.chances or not glyph.is_fixed:
                is_point = glyph.label in (POINT, FILLER) and not glyph.is_fixed
                counts["marks"] += len(unchecked_marks(glyph)) + is_point
        # Unless it was said, a break at a letter of the model's is the edition's.
        said = {
            g.id
            for g in stored.glyphs()
            if Mark.WORD_START in (g.marks if g.is_fixed else g.checked)
        }
        starts = (g.id for x in shown.main_lines for g in x.glyphs if Mark.WORD_START in g.marks)
        counts["breaks"] += sum(key not in said for key in starts)
        counts["left out"] += sum(_is_written(x) and not x.is_fixed for x in asides)

    def roles(self) -> list[str]:
        """What the model did."""
        counts = self._counts
        roles = [
            f"read {counts['unchecked']} of the {counts['letters']} letters, "
            "which nobody has checked",
            f"read {counted(counts['marks'], 'mark')} and "
            f"proposed {counted(counts['breaks'], 'word break')}, "
            "which nobody has checked; the doubtful ones have cert=low",
        ]
        if counts["left out"]:
            letters = counted(counts["left out"], "letter")
            roles.append(f"read {letters} of titles and margins, left out here")
        return roles

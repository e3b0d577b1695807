"""Labelling a page's lines from a transcription that is pasted, or opened, in any format."""

from collections.abc import Sequence, Set
from dataclasses import replace
from pathlib import Path

from rapidfuzz.distance import Levenshtein

from uncial.alignment.finding import Letters, PageFinder
from uncial.alignment.laying import Misfit, lay_text, rows_of
from uncial.document.account import counted
from uncial.document.alphabet import Alphabet
from uncial.document.openings import LINE_MARKS, SECOND_HAND, with_marks_of
from uncial.document.page import SCRIBAL_MARKS, Line, Mark, Origin, Page
from uncial.document.typed import MOST_CHARACTERS
from uncial.errors import UncialError
from uncial.formats.readers.draft import Draft, DraftLine, DraftRegion
from uncial.formats.readers.labels import is_foreign
from uncial.formats.readers.registry import pasted_drafts, read_drafts
from uncial.formats.readers.text_page import text_page
from uncial.progress import Progress, silent
from uncial.reading.model import Model
from uncial.reading.reader import PageReader
from uncial.workflows.matching import lines_of

MOST_LISTED = 10


def paste(
    page: Page,
    lines: Sequence[Line],
    text: str | Path,
    reader: PageReader,
    alphabet: Alphabet,
    model: Model | None,
    progress: Progress = silent,
) -> tuple[Page, list[str]]:
    """Label a page's lines by aligning a transcription with their ink.

    Confirmed letters stay. A letter that the ink disagrees with is left doubtful. Kinds of mark
    that the text never has stay as the model read them.

    Args:
        page: The page as it is.
        lines: Those of its lines that the text may be laid on.
        text: The transcription or its file, in any format that can be imported.
        reader: Holds the page's ink.
        alphabet: The project's.
        model: Scores the letters for the alignment, if there is one yet.
        progress: Called with the share done and the current step.

    Returns:
        The new page, and notes for the scholar.

    Raises:
        UncialError: If the text is too long, or has no letters of the alphabet.
    """
    if isinstance(text, str) and len(text) > MOST_CHARACTERS:
        raise UncialError(
            f"That text is over the limit of {MOST_CHARACTERS:,} characters; open it as a file."
        )
    drafts = pasted_drafts(text, alphabet) if isinstance(text, str) else read_drafts(text, alphabet)
    notes = list(drafts[0].notes)
    if len(drafts) > 1:
        drafts = _showing(page, drafts, alphabet)
        notes.append(f"this page is {' and '.join(x.label for x in drafts)} of the text")
    columns = [_as_text(x) for draft in drafts for x in draft.columns]
    whole = Draft(drafts[0].path, page.name, columns)
    typed, strangers = text_page(whole, columns, alphabet)
    rows = rows_of(typed)
    if not rows or not lines or is_foreign(whole.text, alphabet):
        raise UncialError(f"The text has no letters of the {alphabet.name} alphabet.")
    before = {line.id: line for line in page.lines}
    laid, _, left_over = lay_text(page, lines, rows, reader, alphabet, model, progress)
    unsaid = set(SCRIBAL_MARKS).difference(*(glyph.marks for row in rows for glyph in row.glyphs))
    page = laid.with_lines(lambda line: _with_read_marks(before[line.id], line, unsaid))
    in_file = [line.number for line in whole.lines]
    numbers = [str((row.line_id and in_file[row.number - 1]) or row.number) for row in left_over]
    if numbers:
        more = f" and {len(numbers) - MOST_LISTED} more" if len(numbers) > MOST_LISTED else ""
        notes.append(f"no place was found for text lines {', '.join(numbers[:MOST_LISTED])}{more}")
    if asides := sum(len(draft.lines) for draft in drafts) - len(in_file):
        notes.append(
            f"left out: {counted(asides, 'line')} of titles and margins, which Import keeps"
        )
    if any(x.marks != y.marks for x, y in zip(page.glyphs(), laid.glyphs(), strict=True)):
        notes.append("marks of kinds that the text lacks stay as the model read them, unchecked")
    return page, notes + strangers


def _with_read_marks(old: Line, new: Line, kinds: Set[Mark]) -> Line:
    """Aligned letters are never read again, so a mark that is dropped here would stay lost."""
    was, now = ([x for x in line.letters if x.label.isalpha()] for line in (old, new))
    if new == old or not (was and now):
        return new
    runs = Levenshtein.opcodes([x.label for x in was], [x.label for x in now]).as_matching_blocks()
    pairs = {run.b + at: was[run.a + at] for run in runs for at in range(run.size)}
    marked = {}
    for at, glyph in enumerate(now):
        if glyph.origin == Origin.CONFIRMED:
            continue
        if giver := pairs.get(at):
            # The text may have spelled the stroke out.
            misplaced = {Mark.FINAL_NU} if at < len(now) - 1 else set()
            own = (kinds - misplaced - LINE_MARKS) & giver.mark_doubts.keys()
            glyph = with_marks_of(giver, glyph, own) if own else glyph
        if at == 0:
            own = kinds & LINE_MARKS & was[0].mark_doubts.keys()
            glyph = with_marks_of(was[0], glyph, own, 1.0 if giver is was[0] else SECOND_HAND)
        marked[glyph.id] = glyph
    return replace(new, glyphs=tuple(marked.get(glyph.id, glyph) for glyph in new.glyphs))


def _as_text(region: DraftRegion) -> DraftRegion:
    lines = (
        DraftLine(x.runs or x.glyphs, section=x.section, number=x.number) for x in region.lines
    )
    return replace(region, lines=list(lines))


def _showing(page: Page, drafts: list[Draft], alphabet: Alphabet) -> list[Draft]:
    letters = Letters(alphabet)
    found = PageFinder([lines_of(x, letters) for x in drafts]).find(letters.columns(page))
    if found is None:
        raise Misfit(
            f"None of the text's {len(drafts)} pages fits this one, so nothing was changed."
        )
    return [drafts[at] for at in found.lines]

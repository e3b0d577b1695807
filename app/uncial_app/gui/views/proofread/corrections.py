"""The corrections over the listed lines, and the one that the keys act on."""

from dataclasses import replace
from typing import NamedTuple

from uncial.corrections.alteration import Status, setting_of, spot_at
from uncial.corrections.editing import new_at
from uncial.corrections.run import is_listed
from uncial.document.page import Mark, Page
from uncial_app.gui.state.correctors import Correctors, PageAlteration
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.proofread.editor import Editor
from uncial_app.gui.views.proofread.rows import ProofRow

NONE_HERE = "There is no correction at the caret"


class CorrectionSpan(NamedTuple):
    """A correction's stretch of one line, which `starts` there or runs on from the line before.
    `misread` are the letters that are only a reading of its ink. Both count all the line's."""

    item: PageAlteration
    letters: range
    starts: bool
    misread: tuple[int, ...]


def overs_on(page: Page, items: list[PageAlteration]) -> dict[int, list[CorrectionSpan]]:
    """The stretches of these corrections, by line id and in their order along it."""
    found: dict[int, list[CorrectionSpan]] = {}
    for item in items:
        own = item.alteration
        if not (is_listed(own) and (setting := setting_of(own, page))):
            continue
        covered, before = (
            {x.id for x in y} for y in (setting.changed, setting.letters[: setting.covered.start])
        )
        for line in setting.lines:
            letters = list(enumerate(line.letters))
            places = [at for at, x in letters if x.id in covered]
            slot = max((at + 1 for at, x in letters if x.id in before), default=0)
            span = range(places[0], places[-1] + 1) if places else range(slot, slot)
            misread = tuple(at for at, x in letters if own.claims(x, line))
            found.setdefault(line.id, []).append(
                CorrectionSpan(item, span, line is setting.line, misread)
            )
    return {
        key: sorted(own, key=lambda x: (x.letters.start, x.letters.stop))
        for key, own in found.items()
    }


class Corrections:
    """Finds the corrections over each row. Proposals are among them once they have been sought,
    here or in the Corrections view."""

    def __init__(self, state: ProjectState) -> None:
        self._session, self._editor = state.session, state.tool(Editor)
        self.correctors = state.tool(Correctors)
        self._overs: dict[int, tuple[list[PageAlteration], dict[int, list[CorrectionSpan]]]] = {}
        # Of several in one place, the one that was gone to.
        self._chosen: PageAlteration | None = None

    def on(self, page_id: int, line_id: int) -> list[CorrectionSpan]:
        return self._on_page(page_id).get(line_id, [])

    def over(self, row: ProofRow) -> list[CorrectionSpan]:
        """Another page is looked into only for a line that is known to have some."""
        entry = self._session.entry
        is_open = entry is not None and entry.id == row.page
        if self._session.is_open and (is_open or any(x.corrections for x in row.line.glyphs)):
            return self.on(row.page, row.line.id)
        return []

    @property
    def are_there(self) -> bool:
        """Whether the open page has any."""
        return bool(self._session.entry and self._on_page(self._session.entry.id))

    def _on_page(self, page_id: int) -> dict[int, list[CorrectionSpan]]:
        page, items = self.correctors.on_page(page_id)
        if page_id not in self._overs or self._overs[page_id][0] is not items:
            self._overs[page_id] = items, overs_on(page, items) if page else {}
        return self._overs[page_id][1]

    @property
    def current(self) -> CorrectionSpan | None:
        """The one that the caret or the selection touches."""
        entry, line_id, editor = self._session.entry, self._session.line_id, self._editor
        start, stop = sorted((editor.caret, editor.anchor))
        own = self.on(entry.id, line_id) if entry and line_id is not None else []
        touched = [x for x in own if x.letters.start <= stop and start <= x.letters.stop]
        chosen = self._chosen and self._chosen.alteration
        gone_to = (x for x in touched if chosen and x.item.alteration.is_same(chosen))
        exact = (x for x in touched if (x.letters.start, x.letters.stop) == (start, stop))
        return next(iter([*gone_to, *exact, *touched]), None)

    def go(self, step: int, only_open: bool = False) -> None:
        """Select the letters of the next correction, or for a `step` of -1 the previous."""
        editor, current = self._editor, self.current
        rows, here = editor.listing.rows, editor.listing.current
        for at in range(here or 0, len(rows) if step > 0 else -1, step) if rows else ():
            own = self.on(rows[at].page, rows[at].line.id)[::step]
            if at == here and current and self._is_chosen(current):
                own = own[own.index(current) + 1 :]
            elif at == here:
                start = min(editor.caret, editor.anchor)
                own = [x for x in own if (x.letters.start - start) * step >= 0]
            for over in own:
                is_open = over.item.alteration.status != Status.ACCEPTED
                if over.starts and (is_open or not only_open):
                    self._chosen = over.item
                    editor.go(rows[at], over.letters.stop, over.letters.start)
                    return
        what = "proposal" if only_open else "correction"
        self._session.said.emit(f"No {what} {'follows' if step > 0 else 'comes before'}")

    def _is_chosen(self, over: CorrectionSpan) -> bool:
        return self._chosen is not None and over.item.alteration.is_same(self._chosen.alteration)

    def decide(self, is_accepted: bool) -> None:
        """Accept or reject the correction at the caret, and go on to the next proposal."""
        if (over := self.current) is None:
            self._session.said.emit(NONE_HERE)
            return
        was_open = over.item.alteration.status != Status.ACCEPTED
        decide = self.correctors.accept if is_accepted else self.correctors.reject
        if self._editor.keeping_caret(lambda: decide(over.item)) and was_open:
            self.go(1, only_open=True)

    def new(self) -> PageAlteration | None:
        """An empty one, for the selection or at the caret. Between two words, it is a word."""
        entry, line, editor = self._session.entry, self._session.line, self._editor
        if not (entry and line):
            return None
        covered = range(*sorted((editor.caret, editor.anchor)))
        new = new_at(spot_at(line, list(line.letters), covered))
        following = editor.letters[covered.start : covered.start + 1]
        is_word = not covered and any(Mark.WORD_START in glyph.marks for glyph in following)
        return PageAlteration(entry.id, replace(new, reading="  ") if is_word else new)

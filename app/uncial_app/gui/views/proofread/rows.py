"""Which lines are listed: the open page's, or the doubtful ones of all pages."""

from collections.abc import Callable, Collection
from functools import partial
from typing import NamedTuple

from uncial.collation.proposals import Proposal
from uncial.collation.variants import Variant
from uncial.document.page import Line, Page, RegionKind
from uncial.document.review import doubtful_lines
from uncial.progress import Progress
from uncial.project.store import Project
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.words import Proposals

# Pages are listed from the open one onwards until there are so many lines.
MOST_ROWS = 2000


class ProofRow(NamedTuple):
    """`framing` is the page without its lines. `number` counts within the region that has
    `title`. `line` is as it is shown, with its words and verses, and `lead` is the part of its
    first word that stands on the line before."""

    page: int
    framing: Page
    title: str
    number: int
    line: Line
    lead: str = ""
    variants: tuple[Variant, ...] = ()


def rows_of(
    page_id: int,
    page: Page,
    proposal_for: Callable[[Line], Proposal | None],
    wanted: Collection[int] | None = None,
) -> list[ProofRow]:
    regions = [(f"col. {at}", x) for at, x in enumerate(page.columns, 1)]
    regions += [(x.kind.value, x) for x in page.asides if x.kind != RegionKind.FRAGMENT]
    framing = page.framing

    def row(title: str, number: int, line: Line) -> ProofRow:
        if (proposal := proposal_for(line)) is None:
            return ProofRow(page_id, framing, title, number, line)
        return ProofRow(
            page_id, framing, title, number, line, proposal.lead, proposal.variants_on(line)
        )

    return [
        row(title, number, line)
        for title, region in regions
        for number, line in enumerate(region.lines, 1)
        if wanted is None or line.id in wanted
    ]


def _doubtful_rows(
    page_id: int, page: Page, proposals: Proposals, seen: set[int]
) -> list[ProofRow]:
    shown = page.with_lines(lambda line: proposals[line.id].on(line))
    return rows_of(page_id, shown, lambda line: proposals[line.id], doubtful_lines(shown) | seen)


class ProofListing:
    """The rows of the Proofread view. A line that the caret has been in stays listed, however sure
    it has become."""

    def __init__(self, state: ProjectState) -> None:
        self._session, self._words = state.session, state.words
        self.only_doubtful = self.is_cut_short = False
        self.seen: set[int] = set()
        self.changed: Event[[]] = Event()
        self._others: dict[int, list[ProofRow]] = {}
        self._rows: list[ProofRow] | None = None
        self._read = 0
        self._opened: set[int] = set()
        state.session.page_changed.connect(self._renew)
        state.words.changed.connect(self._renew)
        state.passages.editions_changed.connect(self.gather)
        state.session.leaving.connect(self._keep_open_page)
        state.session.page_turned.connect(self._note_page)
        state.session.entries_changed.connect(self._after_reading)

    @property
    def rows(self) -> list[ProofRow]:
        if self._rows is None:
            session, entry = self._session, self._session.entry
            own = {entry.id: self._open_page()} if entry else {}
            pages = self._others | own if self.only_doubtful else own
            self._rows = [row for x in session.entries if x.id in pages for row in pages[x.id]]
        return self._rows

    @property
    def current(self) -> int | None:
        """The index of the row that has the caret."""
        entry, line_id = self._session.entry, self._session.line_id
        own = (at for at, x in enumerate(self.rows) if x.line.id == line_id)
        return next((at for at in own if entry and self.rows[at].page == entry.id), None)

    def show_only_doubtful(self, is_wanted: bool) -> None:
        self.only_doubtful, self.seen, self._others = is_wanted, set(), {}
        self.gather()
        self._renew()

    def gather(self) -> None:
        """List the other pages' doubtful lines in the background, if those are wanted."""
        session, seen = self._session, set(self.seen)
        session.work.cancel(jobs.DOUBTFUL_LINES)
        if not self.only_doubtful or session.entry is None:
            return
        at = session.entries.index(session.entry)
        ids = [x.id for x in session.entries[at + 1 :] + session.entries[:at] if x.is_read]
        self._read = sum(entry.is_read for entry in session.entries)

        propose, known = self._words.proposer(), self._words.known()

        def gather(progress: Progress) -> bool:
            """Each page is listed as soon as its words are divided."""
            count = 0
            with Project(session.path) as project:
                for done, page_id in enumerate(ids):
                    progress(done / len(ids), "ProofListing the doubtful lines")
                    if count >= MOST_ROWS:
                        return True
                    if page := project.page(page_id):
                        proposals = known.get(page_id, {})
                        if not all(
                            x.id in proposals and proposals[x.id].divides(x) for x in page.lines
                        ):
                            proposals = propose(page)
                        rows = _doubtful_rows(page_id, page, proposals, seen)
                        count += len(rows)
                        session.later(partial(keep, page_id, proposals, rows))
            return False

        def keep(page_id: int, proposals: Proposals, rows: list[ProofRow]) -> None:
            # A page that has been open meanwhile may have been edited.
            if not ticket.is_over and page_id not in self._opened:
                self._words.keep(page_id, proposals)
                self._others[page_id] = rows
                self._renew()

        def finish(is_cut_short: bool) -> None:
            self.is_cut_short = is_cut_short
            self._renew()

        self._opened.clear()
        ticket = session.work.submit(jobs.DOUBTFUL_LINES, gather, finish)

    def _open_page(self) -> list[ProofRow]:
        entry, page = self._session.entry, self._words.page
        if entry is None or page is None:
            return []
        wanted = doubtful_lines(page) | self.seen if self.only_doubtful else None
        return rows_of(entry.id, page, self._words.proposal, wanted)

    def _keep_open_page(self) -> None:
        if self.only_doubtful and self._session.entry:
            self._others[self._session.entry.id] = self._open_page()

    def _note_page(self) -> None:
        if self._session.entry:
            self._opened.add(self._session.entry.id)

    def _after_reading(self) -> None:
        if self.only_doubtful and self._read != sum(x.is_read for x in self._session.entries):
            self.gather()

    def visit(self, line_id: int) -> None:
        is_listed = any(row.line.id == line_id for row in self.rows)
        self.seen.add(line_id)
        if not is_listed:
            self._renew()

    def _renew(self) -> None:
        self._rows = None
        self.changed.emit()

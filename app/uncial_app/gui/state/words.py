"""A page's word breaks, verses and variants as an export has them, found in the background."""

from collections.abc import Callable, Collection
from functools import partial

from cachetools import LRUCache

from uncial.collation.proposals import Proposal, proposals_for
from uncial.collation.variants import Variant
from uncial.document.gaps import measured
from uncial.document.page import Glyph, Line, Mark, Page
from uncial.document.review import word_around
from uncial.project import edits
from uncial.project.store import Project
from uncial.project.training import project_language
from uncial.reading.language import LanguageModel
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.learner import Learner
from uncial_app.gui.state.marks import place_in_words
from uncial_app.gui.state.passages import Passages
from uncial_app.gui.state.session import Session

Proposals = dict[int, Proposal]
# Seconds after the last change to the page.
PAUSE = 0.05
KEPT_PAGES = 40


class Words:
    """Proposes the open page's word breaks, verses and variants after each change.

    `page` is the open page with those proposals. It is for showing, and is never stored.
    `is_shown` is whether Transcribe has spaces at the proposed breaks.
    """

    def __init__(self, session: Session, learner: Learner, passages: Passages) -> None:
        self.session, self._learner, self._passages = session, learner, passages
        self.is_shown = False
        self.changed: Event[[]] = Event()
        self._known = LRUCache[int, Proposals](KEPT_PAGES)
        # What the last request was for. A language is only loaded here while there is no model.
        self._asked: tuple[object, ...] = None, None, None
        self._languages: dict[object, LanguageModel | None] = {}
        # A line that has not changed stays the same object, since the views keep its picture.
        self._lines: dict[int, tuple[Line, Proposal | None, Line]] = {}
        self._page: tuple[Page | None, Proposals | None, Page | None] = None, None, None
        for event in session.page_changed, learner.fitted, passages.editions_changed:
            event.connect(self._propose)
        session.page_turned.connect(self._lines.clear)

    @property
    def _proposals(self) -> Proposals | None:
        return self._known.get(self.session.entry.id) if self.session.entry else None

    @property
    def page(self) -> Page | None:
        stored, proposals = self.session.page, self._proposals
        if self._page[0] is not stored or self._page[1] is not proposals:
            self._page = stored, proposals, stored and stored.with_lines(self.line)
        return self._page[2]

    @property
    def current(self) -> Glyph | None:
        """The letter selected last, as it is shown."""
        if (current := self.session.current) is None:
            return None
        return next(x for x in self.line(current[0]).glyphs if x.id == current[1].id)

    @property
    def description(self) -> str:
        """The current line and letter as they are shown, for a screen reader."""
        page, line, current = self.session.page, self.session.line, self.session.current
        if page is None or line is None:
            return "No letter is selected" if page else "The page has not been read yet"
        return place_in_words(page, self.line(line), current[1].id if current else None)

    def proposal(self, line: Line) -> Proposal | None:
        return (self._proposals or {}).get(line.id)

    def line(self, line: Line) -> Line:
        """A stored line of the open page, with its proposals."""
        proposal, known = self.proposal(line), self._lines.get(line.id)
        if not known or known[0] is not line or known[1] is not proposal:
            known = self._lines[line.id] = line, proposal, proposal.on(line) if proposal else line
        return known[2]

    def starts_on(self, line: Line) -> set[int] | None:
        """The letters at which words are shown to start, once the line has been divided."""
        proposal = self.proposal(line)
        if not (proposal and proposal.divides(line)):
            return None
        return {x.id for x in self.line(line).letters if Mark.WORD_START in x.marks}

    def variants_on(self, line: Line) -> tuple[Variant, ...]:
        proposal = self.proposal(line)
        return proposal.variants_on(line) if proposal else ()

    def whole_words(self, ids: Collection[int]) -> list[int]:
        """The letters of the words that these are in."""
        page = self.page
        return [glyph.id for own in ids for glyph in word_around(page, own)] if page else []

    def show(self, is_shown: bool) -> None:
        self.is_shown = is_shown
        self.changed.emit()
        model = self._learner.model
        if is_shown and not (model and model.language):
            self.session.said.emit("To propose words, use Model ▸ Learn context from a text")

    def shown(self, line: Line) -> tuple[Glyph, ...]:
        """The line's letters as Transcribe spells them, with the gaps measured."""
        return measured(self.line(line) if self.is_shown else line).letters

    def is_at_start(self) -> bool:
        """A proposed break counts where Transcribe shows it: as a space, or as a doubt."""
        current, shown = self.session.current, self.current
        if not (current and shown):
            return False
        is_seen = self.is_shown or Mark.WORD_START in shown.doubtful_marks
        return Mark.WORD_START in (shown if is_seen else current[1]).marks

    def toggle(self) -> None:
        ids, starts = self.session.selection, not self.is_at_start()
        title = "Start a word" if starts else "Join the words"
        self.session.edit(title, lambda page: edits.set_word_start(page, ids, starts))

    def proposer(self) -> Callable[[Page], Proposals]:
        """A function for a worker that makes a page's proposals, by line id, with the editions and
        the word list as they are now."""
        path, choices, model = self.session.path, self.session.choices, self._learner.model
        editions, key = self._passages.editions, (choices.alphabet, choices.base, choices.corpus)

        def propose(page: Page) -> Proposals:
            if model is None and key not in self._languages:
                with Project(path) as project:
                    self._languages[key] = project_language(project, choices)
            language = model.language if model else self._languages[key]
            return proposals_for(page, choices.alphabet, language, editions.versifier)

        return propose

    def known(self) -> dict[int, Proposals]:
        """The proposals made so far, by page id. Those pages may have been edited since."""
        return dict(self._known)

    def keep(self, page_id: int, proposals: Proposals) -> None:
        """Keep a page's proposals. If it is not open, they are shown as soon as it is."""
        old = self._known.get(page_id, {})
        if proposals != old:
            self._known[page_id] = {
                key: old[key] if old.get(key) == new else new for key, new in proposals.items()
            }
            if self.session.entry and self.session.entry.id == page_id:
                self.changed.emit()

    def _propose(self) -> None:
        session, model = self.session, self._learner.model
        entry, page = session.entry, session.page
        if not (entry and page and self._learner.fit):
            return
        asked = page, model and model.language, self._passages.editions
        is_new = [x is not y for x, y in zip(asked, self._asked, strict=True)]
        for other in self._known.keys() - {entry.id} if any(is_new[1:]) else ():
            del self._known[other]
        if any(is_new):
            self._asked, propose = asked, self.proposer()
            keep = partial(self.keep, entry.id)
            session.work.submit(jobs.WORDS, lambda _: propose(page), keep, delay=PAUSE)

"""Self-teaching on pages in an unfamiliar hand, in the background."""

from collections.abc import Sequence

from uncial.document.unread import expected_error_rate
from uncial.learning.own_labels import can_teach_itself
from uncial.learning.self_teaching import self_taught as taught_by_itself
from uncial.progress import Progress, part_of
from uncial.project import self_taught
from uncial.project.store import Entry
from uncial.reading.model import Model, if_trained
from uncial.workflows.listing import ListedPage
from uncial.workflows.manuscript import Pages
from uncial_app.gui.state import jobs
from uncial_app.gui.state.learner import Learner
from uncial_app.gui.state.manuscript import LEARN, ManuscriptLearning
from uncial_app.gui.state.reading import PageReading
from uncial_app.gui.state.session import Notice, Session, Step

# The expected error rate from which a page is unfamiliar, and how many such pages teach together.
UNFAMILIAR, PAGES_AT_ONCE = 0.06, 4
TOLD = (
    "{name} is in an unfamiliar hand, so the model has taught itself from its surest letters, and"
    " has read the page again. None of them counts as checked."
)


class SelfTeaching:
    """Teaches the base model from a page's surest readings, if the page reads badly."""

    def __init__(
        self,
        session: Session,
        learner: Learner,
        reading: PageReading,
        manuscript: ManuscriptLearning,
    ) -> None:
        self._session, self._learner, self._manuscript = session, learner, manuscript
        self._tried: set[int] = set()
        reading.opened.connect(self._consider)
        learner.fitted.connect(self._consider)

    @property
    def is_on(self) -> bool:
        return self._session.choices.is_self_teaching

    def switch(self) -> None:
        """Turn self-teaching on or off. Turning it off also forgets what was learned."""
        session = self._session
        session.work.cancel(jobs.SELF_TEACH)
        if self.is_on:
            self_taught.forget(session.project)
        self._tried.clear()
        session.choose(is_self_teaching=not self.is_on)
        self._learner.relearn()

    @property
    def _base(self) -> Model | None:
        return if_trained(self._learner.fit.base if self._learner.fit else None)

    def _consider(self) -> None:
        session, base = self._session, self._base
        entry, page = session.entry, session.page
        if not (self.is_on and base and entry and page) or self._learner.is_paused:
            return
        if entry.id in self._tried or session.work.is_busy(jobs.SELF_TEACH):
            return
        learning = self._manuscript.learning
        if self._manuscript.is_running or (learning and entry.id in learning.pages):
            return
        known = self_taught.teaching_of(session.project, base)
        if known.edition or entry.id in known.pages:
            return
        if expected_error_rate(page) > UNFAMILIAR and can_teach_itself(page):
            self._tried.add(entry.id)
            by_id = {x.id: x for x in session.entries}
            earlier = [by_id[page_id] for page_id in known.pages[1 - PAGES_AT_ONCE :]]
            self._learn([*earlier, entry])

    def _learn(self, entries: Sequence[Entry]) -> None:
        session, base = self._session, self._base
        assert base is not None
        pages = [ListedPage(x.name, session.path, x, stem=x.name) for x in entries]

        def learn(progress: Progress) -> Model:
            passages = Pages.of(pages, base, None, part_of(progress, 0, 0.4)).passages
            return taught_by_itself(base, [*passages.values()], part_of(progress, 0.4, 1))

        def keep(model: Model) -> None:
            if model is not base:
                self_taught.keep(session.project, base, model, [x.id for x in entries])
                self._learner.relearn()
                off = Step("self-teach", "Switch this off")
                session.noticed.emit(Notice(TOLD.format(name=entries[-1].name), steps=(LEARN, off)))

        session.work.submit(jobs.SELF_TEACH, learn, keep)

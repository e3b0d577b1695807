"""An unfamiliar hand teaches itself in the background, and an edition can teach it better."""

from collections.abc import Callable, Sequence

from uncial.document.unread import expected_error_rate
from uncial.errors import UncialError
from uncial.learning.self_teaching import MOST_PAGES, Chooser, can_teach_itself
from uncial.progress import Progress
from uncial.project import self_taught
from uncial.project.store import Entry, Project
from uncial.reading.model import Model, grown
from uncial.workflows.listing import ListedPage
from uncial.workflows.unlabelled import UnlabelledPages, learn_unlabelled
from uncial_app.gui.state.learner import Learner
from uncial_app.gui.state.reading import Reading
from uncial_app.gui.state.session import Notice, Session, Step, in_short
from uncial_app.gui.state.work import Lane

# The expected error rate from which a page is unfamiliar, and how many such pages teach together.
UNFAMILIAR, PAGES_AT_ONCE = 0.06, 4
JOB = "self-teach"
TOLD = (
    "{name} is in an unfamiliar hand, so the model has taught itself from its surest letters, and"
    " has read the page again. None of them counts as checked."
)


class SelfTeaching:
    def __init__(self, session: Session, learner: Learner, reading: Reading) -> None:
        self._session, self._learner = session, learner
        self._tried: set[int] = set()
        reading.opened.connect(self._consider)
        learner.fitted.connect(self._consider)

    @property
    def is_on(self) -> bool:
        return self._session.choices.is_self_teaching

    def switch(self) -> None:
        """Switching it off also forgets what was learned."""
        session = self._session
        session.work.cancel(JOB)
        if self.is_on:
            self_taught.forget(session.project)
        self._tried.clear()
        session.choose(is_self_teaching=not self.is_on)
        self._learner.relearn()

    def learn_from_edition(self, name: str, chooser: Callable[[Project], Chooser]) -> None:
        if self._base is None:
            raise UncialError("There is no model to teach yet: label some letters first.")
        entries = [entry for entry in self._session.entries if not entry.image.is_awaited]
        # The open page comes first, and then those that follow it.
        at = entries.index(self._session.entry) if self._session.entry in entries else 0
        self._learn((entries[at:] + entries[:at])[:MOST_PAGES], name, chooser)

    @property
    def _base(self) -> Model | None:
        return grown(self._learner.fit.base if self._learner.fit else None)

    def _consider(self) -> None:
        session, base = self._session, self._base
        entry, page = session.entry, session.page
        if not (self.is_on and base and entry and page) or self._learner.is_paused:
            return
        if entry.id in self._tried or session.work.is_busy(JOB):
            return
        known = self_taught.teaching_of(session.project, base)
        if known.edition or entry.id in known.pages:
            return
        if expected_error_rate(page) > UNFAMILIAR and can_teach_itself(page):
            self._tried.add(entry.id)
            by_id = {x.id: x for x in session.entries}
            earlier = [by_id[page_id] for page_id in known.pages[1 - PAGES_AT_ONCE :]]
            self._learn([*earlier, entry])

    def _learn(
        self,
        entries: Sequence[Entry],
        edition: str = "",
        chooser: Callable[[Project], Chooser] | None = None,
    ) -> None:
        session, base = self._session, self._base
        assert base is not None
        path, pages = (
            session.path,
            [ListedPage(x.name, session.path, x, stem=x.name) for x in entries],
        )

        def learn(progress: Progress) -> tuple[Model | None, UnlabelledPages]:
            with Project(path) as project:
                choose = chooser(project) if chooser else None
            return learn_unlabelled(pages, base, choose, progress)

        def keep(result: tuple[Model | None, UnlabelledPages]) -> None:
            model, found = result
            remarks = in_short([*found.failures, *found.notes])
            if model:
                self_taught.keep(session.project, base, model, [x.id for x in entries], edition)
                self._learner.relearn()
            if edition:
                done = "has learned the hand from" if model else "could learn nothing from"
                session.noticed.emit(Notice(f"The model {done} {edition}. {remarks}".strip()))
            elif model:
                off = Step("self-teach", "Switch this off")
                session.noticed.emit(Notice(TOLD.format(name=entries[-1].name), steps=(off,)))

        session.work.submit(JOB, Lane.LAB, learn, keep)

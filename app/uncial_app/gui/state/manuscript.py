"""Learning the manuscript in the background, and taking that back."""

from dataclasses import replace

import numpy as np

from uncial.collation.edition import Edition
from uncial.collation.storage import edition_name, held_edition
from uncial.collation.teaching import Agreement
from uncial.document.account import counted
from uncial.errors import UncialError
from uncial.progress import Progress
from uncial.project import learned, self_taught
from uncial.project.settings import Choices, given_model
from uncial.project.store import Entry, Project
from uncial.project.training import LineGatherer
from uncial.reading.model import grown
from uncial.workflows.listing import ListedPage
from uncial.workflows.manuscript import Learned, learn_pages
from uncial_app.gui.state.learner import Learner
from uncial_app.gui.state.reading import Reading
from uncial_app.gui.state.session import Notice, Session, Step, in_short
from uncial_app.gui.state.work import Lane

JOB = "manuscript"
# It is offered from so many pages.
A_FEW = 3
OFFER = (
    "Uncial can learn this manuscript's hand from its {pages} pages, with no labels. That takes a"
    " few minutes, while you go on working."
)
OUTDATED = (
    "What the model once learned from {edition} belonged to another base model, and no longer"
    " counts. Your labels and readings are as they were."
)
FORGOTTEN = "The model has forgotten the manuscript, but not your labels."
LEARN = Step("learn-manuscript", "Learn the manuscript")
AFTERWARDS = Step("apply", "Read all pages again"), Step("forget-manuscript", "Take it back")


class ManuscriptLearning:
    """`learning` is what the project has learned, if anything."""

    def __init__(self, session: Session, learner: Learner, reading: Reading) -> None:
        self._session, self._learner = session, learner
        self._was_offered = False
        self.learning = learned.learning_of(session.project, self._key)
        reading.applied.connect(self._offer)
        session.choices_changed.connect(self._reconsider)

    @property
    def is_running(self) -> bool:
        return self._session.work.is_busy(JOB)

    @property
    def can_start(self) -> bool:
        fit = self._learner.fit
        return bool(fit and grown(fit.base) and self._entries) and not self.is_running

    def start(self, needs_edition: bool = False) -> None:
        """The project's edition helps, if it has one. With `needs_edition`, pages that the edition
        lacks are left out."""
        session, choices, entries, key = (
            self._session,
            self._session.choices,
            self._entries,
            self._key,
        )
        path, edition = session.path, edition_name(session.project)
        pages = [ListedPage(x.name, path, x, stem=x.name) for x in entries]
        self._was_offered = True

        def learn(progress: Progress) -> tuple[Learned, bytes]:
            progress(0, "Learning the manuscript")
            with Project(path) as project:
                base, checked = given_model(project, choices), LineGatherer().gather(project)
                texts = held_edition(project) if edition else []
            if base is None:
                raise UncialError(
                    "There is no model to teach: build on a starter, or load a model."
                )
            guide = (
                Agreement(Edition(texts, choices.alphabet), not needs_edition) if texts else None
            )
            result = learn_pages(
                pages,
                base,
                checked,
                guide,
                lambda share, _: progress(share, "Learning the manuscript"),
            )
            if result.model is None:
                return result, b""
            # The labels are counted when they are learned again on top of this.
            counts = np.pad(base.counts, (0, len(result.model.labels) - len(base.counts)))
            return result, learned.packed(replace(result.model, counts=counts))

        def keep(outcome: tuple[Learned, bytes]) -> None:
            result, model = outcome
            remarks = in_short([*result.pages.failures, *result.pages.notes])
            if not model:
                session.noticed.emit(Notice(f"No page gave a letter to learn from. {remarks}"))
                return
            ids = [entry.id for entry in entries if entry.name in result.pages.passages]
            learned.keep(session.project, learned.Learning(ids, edition, key), model)
            self._changed()
            source = counted(len(ids), "page") + (
                f", with the help of {edition}" if edition else ""
            )
            text = f"The model has learned the hand from {source}. {result.account}"
            text += " Your checked letters are as you left them."
            session.noticed.emit(Notice(f"{text} {remarks}".strip(), steps=AFTERWARDS))

        session.work.submit(JOB, Lane.MANUSCRIPT, learn, keep)

    def forget(self) -> None:
        session = self._session
        if session.attempt(lambda: learned.forget(session.project)):
            self._changed()
            session.noticed.emit(Notice(FORGOTTEN, steps=AFTERWARDS[:1]))

    @property
    def _key(self) -> str:
        choices = self._session.choices
        return learned.base_key(self._session.project, choices.base, choices.alphabet.name)

    @property
    def _entries(self) -> list[Entry]:
        return [entry for entry in self._session.entries if not entry.image.is_awaited]

    def _changed(self) -> None:
        self.learning = learned.learning_of(self._session.project, self._key)
        self._learner.start_afresh()

    def _reconsider(self, before: Choices) -> None:
        session = self._session
        if (before.base, before.alphabet.name) != (
            session.choices.base,
            session.choices.alphabet.name,
        ):
            self.learning = learned.learning_of(session.project, self._key)
            if self.is_running:
                session.work.cancel(JOB)
                session.noticed.emit(
                    Notice("Learning the manuscript has stopped, as the model was changed.")
                )

    def _offer(self) -> None:
        fit, count = self._learner.fit, len(self._entries)
        if not (fit and fit.base and self.can_start) or self.learning or self._was_offered:
            return
        if edition := self_taught.outdated_edition(self._session.project, fit.base):
            text = OUTDATED.format(edition=edition)
        elif count >= A_FEW:
            text = OFFER.format(pages=count)
        else:
            return
        self._was_offered = True
        self._session.noticed.emit(Notice(text, steps=(LEARN,), gives_way=True))

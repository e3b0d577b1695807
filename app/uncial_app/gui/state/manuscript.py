"""Learning the manuscript in the background, and taking that back."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from uncial.collation.edition import Edition
from uncial.collation.storage import edition_name, held_edition
from uncial.collation.teaching import Agreement
from uncial.document.account import counted
from uncial.errors import UncialError
from uncial.progress import Progress
from uncial.project import learned, self_taught
from uncial.project.settings import Choices, base_key, given_model
from uncial.project.store import Entry, Project
from uncial.project.training import LineGatherer
from uncial.reading.model import if_trained
from uncial.workflows.listing import ListedPage
from uncial.workflows.manuscript import Learned, learn_pages
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.learner import Learner
from uncial_app.gui.state.reading import PageReading
from uncial_app.gui.state.session import Notice, Session, Step, in_short
from uncial_app.gui.state.whole_project import WholeProject

FEWEST_PAGES_TO_OFFER = 3
# An edition may have only the open page and a few that follow, so no more are read for it.
MOST_FOLLOWING = 24
OFFER = (
    "Uncial can learn this manuscript's hand from its {pages} pages, with no labels. That takes a"
    " few minutes, while you go on working."
)
OUTDATED = (
    "What the model once learned from {edition} belonged to another base model, and no longer"
    " counts. Your labels and readings are as they were."
)
TAKEN_BACK = "The model is as it was before it last learned the manuscript, with all your labels."
LEARN = Step("learn-manuscript", "Learn the manuscript")
TAKE_BACK = Step("forget-manuscript", "Take it back")
READ_AGAIN = "It goes on to read the pages again, and leaves your checked letters as they are."
# The result, the project's record of it, and the packed model.
_Outcome = tuple[Learned, learned.Learning, bytes]


class ManuscriptLearning:
    """Tunes the base model to the project's pages, and offers to. `learning` is the record of
    what the project has learned so, if anything."""

    def __init__(
        self, session: Session, learner: Learner, reading: PageReading, whole: WholeProject
    ) -> None:
        self._session, self._learner, self._whole = session, learner, whole
        self.learning = learned.learning_of(session.project, self._key)
        # Emitted when the learning starts or ends.
        self.changed: Event[[]] = Event()
        self._was_running = self._was_offered = self._is_offer_due = False
        # Told only once the new model reads.
        self._result: Notice | None = None
        reading.opened.connect(lambda: setattr(self, "_is_offer_due", True))
        reading.applied.connect(self._offer)
        learner.fitted.connect(self._tell)
        session.choices_changed.connect(self._reconsider)
        session.work.changed.connect(self._watch)

    @property
    def is_running(self) -> bool:
        return self._session.work.is_busy(jobs.LEARN_MANUSCRIPT)

    @property
    def can_start(self) -> bool:
        fit = self._learner.fit
        return bool(fit and if_trained(fit.base) and self._entries) and not self.is_running

    def start(self, needs_edition: bool = False) -> None:
        """Learn from all pages, with the project's edition if it has one. With `needs_edition`,
        only the open page and those that follow it teach, and only if the edition has them."""
        session, entries, key = self._session, self._entries, self._key
        if self.is_running:
            return
        if needs_edition:
            at = entries.index(session.entry) if session.entry in entries else 0
            entries = (entries[at:] + entries[:at])[:MOST_FOLLOWING]
        self._was_offered = True
        learn = partial(_learn, session.path, session.choices, entries, needs_edition)
        session.work.submit(jobs.LEARN_MANUSCRIPT, learn, partial(self._keep, key))

    def take_back(self) -> None:
        if self._session.attempt(lambda: learned.take_back(self._session.project)):
            self._use(Notice(f"{TAKEN_BACK} {READ_AGAIN}"))

    @property
    def _key(self) -> str:
        return base_key(self._session.project, self._session.choices)

    @property
    def _entries(self) -> list[Entry]:
        return [entry for entry in self._session.entries if not entry.image.is_awaited]

    def _keep(self, key: str, outcome: _Outcome) -> None:
        result, learning, model = outcome
        remarks = in_short([*result.pages.failures, *result.pages.notes])
        if not model:
            self._session.noticed.emit(Notice(f"No page gave a letter to learn from. {remarks}"))
            return
        learned.keep(self._session.project, learning._replace(base=key), model)
        source = counted(len(learning.pages), "page")
        source += f", with the help of {learning.edition}" if learning.edition else ""
        text = f"The model has learned the hand from {source}."
        # With no total, since only the letters of the columns were compared.
        text += f" It now reads {counted(result.changed, 'letter')} differently."
        text += f" {READ_AGAIN} {remarks}"
        self._use(Notice(text.strip(), steps=(TAKE_BACK,)))

    def _use(self, notice: Notice) -> None:
        self.learning, self._result = learned.learning_of(self._session.project, self._key), notice
        self._whole.outdated.outdate()
        self._learner.start_afresh()
        self._whole.read_outdated()

    def _tell(self) -> None:
        notice, self._result = self._result, None
        if notice:
            self._session.noticed.emit(notice)

    def _watch(self) -> None:
        if self._was_running != self.is_running:
            self._was_running = self.is_running
            self.changed.emit()

    def _reconsider(self, before: Choices) -> None:
        session, now = self._session, self._session.choices
        if (before.base, before.alphabet.name) != (now.base, now.alphabet.name):
            self.learning = learned.learning_of(session.project, self._key)
            session.give_up(jobs.LEARN_MANUSCRIPT, "the model was changed")

    def _offer(self) -> None:
        """Offer to learn the manuscript when a page is opened, until the offer has been shown."""
        fit, is_due, self._is_offer_due = self._learner.fit, self._is_offer_due, False
        if (
            not (is_due and fit and fit.base and self.can_start)
            or self.learning
            or self._was_offered
        ):
            return
        if edition := self_taught.outdated_edition(self._session.project, fit.base):
            text = OUTDATED.format(edition=edition)
        elif len(self._entries) >= FEWEST_PAGES_TO_OFFER:
            text = OFFER.format(pages=len(self._entries))
        else:
            return
        shown = partial(setattr, self, "_was_offered", True)
        self._session.noticed.emit(Notice(text, steps=(LEARN,), gives_way=True, shown=shown))


def _learn(
    path: Path, choices: Choices, entries: list[Entry], needs_edition: bool, progress: Progress
) -> _Outcome:
    def watch(share: float, _: str) -> None:
        progress(share, "Learning the manuscript")

    watch(0, "")
    with Project(path) as project:
        base, checked = given_model(project, choices), LineGatherer().gather(project)
        texts = held_edition(project) if edition_name(project) else []
    if base is None:
        raise UncialError("There is no model to teach: build on a starter, or load a model.")
    guide = Agreement(Edition(texts, choices.alphabet), not needs_edition) if texts else None
    pages = [ListedPage(x.name, path, x, stem=x.name) for x in entries]
    result = learn_pages(pages, base, checked, guide, watch)
    if result.model is None:
        return result, learned.Learning(), b""
    learning = learned.Learning(
        [entry.id for entry in entries if entry.name in result.pages.passages],
        guide.name if guide and result.pages.in_edition else "",
        met=[line.ids[at] for line in checked for at, _ in line.examples()],
    )
    # The labels are counted when they are learned again on top of this.
    counts = np.pad(base.counts, (0, len(result.model.labels) - len(base.counts)))
    return result, learning, learned.packed(replace(result.model, counts=counts))

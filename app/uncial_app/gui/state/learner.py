"""Keeping the model in step with the labels, in the background."""

from dataclasses import dataclass
from pathlib import Path

from uncial.errors import FileError
from uncial.learning.cross_validation import Verdict, cross_validate
from uncial.learning.labelled_lines import LabelledLine
from uncial.progress import Progress, part_of
from uncial.project.settings import Choices, base_model
from uncial.project.store import Project
from uncial.project.training import LineGatherer, Taught, TrainingBase, learn
from uncial.reading.model import Model
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.session import Notice, Session, notice_of

# A thorough fit waits for a pause in the typing; the page is answered at once all the same.
PAUSE = 1.0


@dataclass(frozen=True)
class Fit:
    """A model, what it was built on, and the labels it has learned."""

    model: Model | None
    training_base: TrainingBase
    labelled_lines: list[LabelledLine]
    taught: Taught

    @property
    def base(self) -> Model | None:
        return self.training_base.base


class Learner:
    def __init__(self, session: Session) -> None:
        self.session = session
        self.fit: Fit | None = None
        self.verdicts: list[Verdict] = []
        self.is_paused = False
        self.fitted: Event[[]] = Event()
        self.judged: Event[[]] = Event()
        self._labelled_lines = LineGatherer()
        self._base: tuple[Model | None] | None = None
        session.edited.connect(lambda: self.relearn(PAUSE))
        session.choices_changed.connect(self._reconsider)
        self.relearn()

    @property
    def model(self) -> Model | None:
        return self.fit.model if self.fit else None

    @property
    def has_met_the_pages(self) -> bool:
        """Whether the base model was trained on a page that is held out here."""
        seen = self.fit.base.provenance.get("pages", ()) if self.fit and self.fit.base else ()
        return any(verdict.page in seen for verdict in self.verdicts)

    def pause(self, is_paused: bool) -> None:
        self.is_paused = is_paused
        if is_paused and self.fit:
            self.session.work.cancel(jobs.LEARN, jobs.JUDGE)
        else:
            self.relearn()
        self.judged.emit()

    def relearn(self, delay: float = 0.0) -> None:
        if self.is_paused and self._base:
            return
        path, choices, base = self.session.path, self.session.choices, self._base
        self.session.work.cancel(jobs.JUDGE)
        self.session.work.submit(
            jobs.LEARN,
            lambda progress: self._learn(path, choices, base, progress),
            self._learned,
            self._failed,
            delay,
        )

    def start_afresh(self) -> None:
        """The base has changed, though the choices have not."""
        self._base, self.verdicts = None, []
        self.judged.emit()
        self.relearn()

    def _reconsider(self, before: Choices) -> None:
        now = self.session.choices
        if any(getattr(before, x) != getattr(now, x) for x in ("alphabet", "base", "training")):
            self._base = None
        elif (before.method, before.corpus) == (now.method, now.corpus):
            return
        self.verdicts = []
        self.judged.emit()
        self.relearn()

    def _learn(
        self, path: Path, choices: Choices, known: tuple[Model | None] | None, progress: Progress
    ) -> Fit:
        with Project(path) as project:
            base = known[0] if known else base_model(project, choices, part_of(progress, 0, 0.5))
            labelled_lines = self._labelled_lines.gather(project, part_of(progress, 0, 0.2))
            training_base = self._labelled_lines.training_base(project, base, choices)
        model = learn(labelled_lines, training_base, choices, part_of(progress, 0.2, 1))
        return Fit(model, training_base, labelled_lines, self._labelled_lines.taught)

    def _learned(self, fit: Fit) -> None:
        self.fit, self._base = fit, (fit.base,)
        self.fitted.emit()
        choices = self.session.choices

        def judge(progress: Progress) -> list[Verdict]:
            met = fit.training_base.met
            if met and all(glyph in met for glyph, _, _ in fit.taught):
                return []
            verdicts = cross_validate(
                fit.labelled_lines,
                lambda seen, watch: learn(seen, fit.training_base, choices, watch),
                3,
                progress,
            )
            return [verdict for verdict in verdicts if verdict.glyph not in met]

        self.session.work.submit(jobs.JUDGE, judge, self._judged, delay=0.3)

    def _judged(self, verdicts: list[Verdict]) -> None:
        self.verdicts = verdicts
        self.judged.emit()

    def _failed(self, error: Exception) -> None:
        is_model = isinstance(error, FileError) and self._base is None
        self.session.noticed.emit(
            Notice(notice_of(error).text, "from-labels" if is_model else None)
        )
        if self.fit is None:
            self.fit = Fit(None, TrainingBase(None), [], frozenset())
            self.fitted.emit()

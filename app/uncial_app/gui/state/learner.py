"""Keeping the model in step with the labels, in the background."""

import math
import time
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from uncial.errors import FileError
from uncial.layout.sheet import Sheet
from uncial.learning.corpus import shipped_language
from uncial.learning.cross_validation import Verdict, cross_validate
from uncial.learning.labelled_lines import LabelledLine
from uncial.learning.training import Settings
from uncial.progress import Progress, part_of
from uncial.project.kept_model import keep_model, kept_model
from uncial.project.settings import Choices, base_model, given_model
from uncial.project.store import Project
from uncial.project.training import (
    MOST_LINES,
    LineGatherer,
    Taught,
    TrainingBase,
    learn,
)
from uncial.reading.model import Model
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.session import Notice, Session, notice_of

# A thorough fit waits for a pause in the typing; the page is answered at once all the same.
PAUSE = 1.0
# Seconds without a job for the page, after which no further one is expected.
SETTLING = 0.2
# With labels on more lines or pages than these, a project opens with an interim model.
MANY_LINES, MANY_PAGES = 120, 4


class Shape(NamedTuple):
    """The settings that the scholar can change. The defaults are those of a model with no base."""

    features: str = Settings.features
    rank: int = Settings.rank
    kernel: str = Settings.kernel

    @classmethod
    def of(cls, model: Model) -> "Shape":
        basis = model.basis
        return cls(basis.features.name, len(basis.components), model.machines[0].kernel.name)


@dataclass(frozen=True)
class Fit:
    """A model, what it was built on, and the labels it has learned. An interim one may lack some
    of the project's labels, and has no `labelled_lines`: it reads while all are being learned.
    `training` has the settings that were changed from the `usual_shape`."""

    model: Model | None
    training_base: TrainingBase
    labelled_lines: list[LabelledLine]
    taught: Taught
    is_interim: bool = False
    training: Mapping[str, Any] = field(default_factory=dict)
    usual_shape: Shape = field(default_factory=Shape)

    @property
    def base(self) -> Model | None:
        return self.training_base.base


class Learner:
    """Fits the model again after each edit, and then cross-validates it for its `verdicts`."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self.fit: Fit | None = None
        self.verdicts: list[Verdict] = []
        self.is_paused = False
        # False from an edit until all the labels have been learned, even if that was stopped.
        self.is_up_to_date = False
        self.fitted: Event[[]] = Event()
        self.judged: Event[[]] = Event()
        self._gatherer = LineGatherer()
        # The base model, which may be None, once it has been loaded.
        self._base: tuple[Model | None] | None = None
        # When the open page was last being opened, read or stored; infinite while it is.
        self._page_busy_until = 0.0
        # Whether there has been an edit since the running fit was asked for.
        self._is_overtaken = False
        session.work.changed.connect(self._watch_page)
        session.edited.connect(self._after_edit)
        session.choices_changed.connect(self._reconsider)
        self.relearn()

    @property
    def model(self) -> Model | None:
        return self.fit.model if self.fit else None

    @property
    def is_complete(self) -> bool:
        """Whether there is a model, and it is not the interim one that a project opens with."""
        return bool(self.fit and self.fit.model and not self.fit.is_interim)

    @property
    def has_met_the_pages(self) -> bool:
        """Whether the base model was trained on a page that is held out here."""
        seen = self.fit.base.provenance.get("pages", ()) if self.fit and self.fit.base else ()
        return any(verdict.page in seen for verdict in self.verdicts)

    def pause(self, is_paused: bool) -> None:
        self.is_paused = is_paused
        if is_paused and self.fit and not self.fit.is_interim:
            self.session.work.cancel(jobs.LEARN, jobs.JUDGE)
        else:
            self.relearn()
        self.judged.emit()

    def relearn(self, delay: float = 0.0) -> None:
        self.is_up_to_date = self._is_overtaken = False
        is_interim = bool(self.fit and self.fit.is_interim)
        if self.is_paused and self._base and not is_interim:
            return
        is_opening = self.fit is None
        path, choices, base = self.session.path, self.session.choices, self._base

        def work(progress: Progress) -> Fit:
            # While an interim model reads, the long fit must not slow the scholar's first page.
            while is_interim and time.monotonic() < self._page_busy_until + SETTLING:
                time.sleep(SETTLING / 4)
                progress(0, "")
            return self._learn(path, choices, base, is_opening, progress)

        self.session.work.cancel(jobs.JUDGE)
        self.session.work.submit(jobs.LEARN, work, self._learned, self._failed, delay)

    def lend_ink(self, sheet: Sheet) -> None:
        """Use this ink of the open page, rather than decode its photograph for each new line."""
        entry, page = self.session.entry, self.session.page
        self._gatherer.at_hand = (entry.image, page.framing, sheet) if entry and page else None

    def start_afresh(self) -> None:
        """Load the base model again and relearn, after it changed under the same choices."""
        self._base, self.verdicts = None, []
        self.judged.emit()
        self.relearn()

    def _after_edit(self) -> None:
        """The first fit is not started again, since no page can be read until there is one."""
        if self.fit is None and self.session.work.is_busy(jobs.LEARN):
            self._is_overtaken = True
        else:
            self.relearn(PAUSE)

    def _watch_page(self) -> None:
        if self.session.work.is_busy(jobs.OPEN, jobs.READ, jobs.STORE):
            self._page_busy_until = math.inf
        else:
            self._page_busy_until = min(self._page_busy_until, time.monotonic())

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
        self,
        path: Path,
        choices: Choices,
        known: tuple[Model | None] | None,
        is_opening: bool,
        progress: Progress,
    ) -> Fit:
        gatherer = self._gatherer
        with Project(path) as project:
            base = known[0] if known else base_model(project, choices, part_of(progress, 0, 0.5))
            training_base = gatherer.training_base(project, base, choices)
            given = given_model(project, choices) if base and choices.training else base
            shape = Shape.of(given) if given else Shape()
            fit = partial(Fit, training=choices.training, usual_shape=shape)
            lines = project.taught_lines(MOST_LINES)
            is_large = len(lines) > MANY_LINES or len({page for page, _ in lines}) > MANY_PAGES
            is_slow = is_large or (base is None and bool(lines))
            if is_opening and is_slow:
                if kept := kept_model(project, choices, training_base, lines):
                    usual = base.language if base else shipped_language(choices.alphabet)
                    model = replace(kept[0], language=training_base.language or usual)
                    return fit(model, training_base, [], kept[1], is_interim=True)
                if base:
                    latest = gatherer.gather(project, progress, latest_only=True)
                    first = learn(latest, training_base, choices, progress)
                    return fit(first, training_base, [], gatherer.taught, is_interim=True)
            labelled_lines = gatherer.gather(project, part_of(progress, 0, 0.2))
        fitted = learn(labelled_lines, training_base, choices, part_of(progress, 0.2, 1))
        if fitted and is_slow:
            keep_model(path, choices, training_base, fitted, gatherer.gathered)
        return fit(fitted, training_base, labelled_lines, gatherer.taught)

    def _learned(self, fit: Fit) -> None:
        self.fit, self._base = fit, (fit.base,)
        self.is_up_to_date = is_final = not (fit.is_interim or self._is_overtaken)
        self.fitted.emit()
        if not is_final:
            self.relearn(PAUSE)
            return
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

"""Comparing methods on the project's letters, and teaching context from the scholar's text."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from uncial.document.account import counted
from uncial.document.text import read_text
from uncial.lab.studies import Plan
from uncial.learning.corpus import language_of
from uncial.learning.cross_validation import NOT_READ, confusion
from uncial.learning.letter_set import LetterSet
from uncial.progress import Progress, part_of
from uncial.project.settings import Choices
from uncial.project.store import Project
from uncial.project.training import LineGatherer
from uncial_app.gui.state import jobs
from uncial_app.gui.state.confusions import Confusions
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.session import Notice, Step

if TYPE_CHECKING:
    from uncial.lab.tuning import Tuning

IN_USE = (
    "Another method now labels the letters in the model's place. Checked letters stay."
    " Model ▸ Stop using the method takes this back; Undo does not."
)
TAKEN_BACK = "The model labels the letters again, on each page that the method labelled."
UNCHANGED = " Nothing has been changed."
STOP_USING = Step("no-method", "Stop using the method")


class Finding(NamedTuple):
    """What a search found, in words too, and whether that is shown to beat what reads now."""

    tuning: "Tuning"
    report: str
    is_better: bool


def finding_of(tuning: "Tuning", right: int, letters: int) -> Finding:
    """Set the search's winner against the model, which read `right` of the scholar's `letters`."""
    from uncial.lab.tuning import FEWEST_TO_COMPARE

    own, is_better = round(tuning.accuracy * tuning.tested), tuning.is_better_than(right, letters)
    text = f"The best of {len(tuning.trials)} methods read {own:,} of"
    text += f" {counted(tuning.tested, 'letter')} rightly, which were set aside before the search."
    if letters:
        text += f" The model read {right:,} of your {letters:,} rightly by shape."
    if is_better:
        text += " The method is the better."
    elif min(tuning.tested, letters) < FEWEST_TO_COMPARE:
        text += f" That is too few to judge by: each must be tested on {FEWEST_TO_COMPARE}."
    else:
        text += " The method is not shown to be better."
    return Finding(tuning, text + UNCHANGED, is_better)


class Lab:
    """Runs the search for settings and the studies. `files` has the last study's, by name."""

    def __init__(self, state: ProjectState) -> None:
        session, learner = state.session, state.learner
        self.session = session
        self.learner = learner
        self._state = state
        self.finding: Finding | None = None
        self.files: dict[str, bytes] = {}
        self.tuned: Event[[]] = Event()
        self.studied: Event[[]] = Event()
        # The pages' revisions when a method was put in use, unless that was on an earlier day.
        self._before_method: dict[int, int] = {}
        session.choices_changed.connect(self._follow_method)

    def _follow_method(self, before: Choices) -> None:
        """Say how to take a method back, and then read again each page that it may have read."""
        session, whole = self.session, self._state.whole
        if session.choices.method and not before.method:
            self._before_method = session.project.revisions()
            session.noticed.emit(Notice(IN_USE, steps=(STOP_USING,)))
        elif before.method and not session.choices.method:
            now = session.project.revisions()
            whole.outdated.outdate({i for i, x in self._before_method.items() if now.get(i) == x})
            whole.read_outdated()
            session.noticed.emit(Notice(TAKEN_BACK))

    def _models_score(self) -> tuple[int, int]:
        """How many of how many checked letters it read rightly: held out, or else as they were
        read before they were checked."""
        # While a method is in use, the verdicts are on that.
        verdicts = [] if self.session.choices.method else self.learner.verdicts
        counts = confusion(verdicts) or self._state.tool(Confusions).counts
        read = {pair: count for pair, count in counts.items() if pair[1] != NOT_READ}
        return sum(n for pair, n in read.items() if pair[0] == pair[1]), sum(read.values())

    def _letters(self) -> Callable[[Progress], LetterSet]:
        """The project's checked letters, to be collected in the background."""
        fit, alphabet, path = self.learner.fit, self.session.choices.alphabet, self.session.path

        def collect(progress: Progress) -> LetterSet:
            from uncial.lab.letter_sets import letters_of

            progress(0, "Collecting the letters")
            if fit and not fit.is_interim:
                return letters_of(fit.labelled_lines, alphabet, path.name)
            with Project(path) as project:
                return letters_of(LineGatherer().gather(project, progress), alphabet, path.name)

        return collect

    def find_best(self) -> None:
        """Search, and report. Only `use_found` puts the winner in use."""
        letters = self._letters()

        def search(progress: Progress) -> "Tuning":
            from uncial.lab.tuning import find_best

            return find_best(letters(progress), progress=progress)

        def report(found: "Tuning") -> None:
            self.finding = finding_of(found, *self._models_score())
            self.session.said.emit("The search is done: its result is in Model, under Method")
            self.tuned.emit()

        self.session.work.submit(jobs.TUNE, search, report)

    def use_found(self) -> None:
        if self.finding:
            found = self.finding.tuning.method
            now = self.session.choices.method or found
            self.session.choose(method=replace(found, order=now.order, alpha=now.alpha))

    def study(self, name: str, path: Path | None = None, text: Path | None = None) -> None:
        letters, alphabet = self._letters(), self.session.choices.alphabet

        def run(progress: Progress) -> dict[str, bytes]:
            from uncial.lab.run import study_of
            from uncial.reports.files import report_files

            material, watch = path or letters(progress), part_of(progress, 0, 0.9)
            report, failures = study_of(name, material, Plan(), alphabet, text, watch)
            report.notes += [f"Left out: {failure}" for failure in failures]
            return report_files(report, part_of(progress, 0.9, 1))

        def keep(files: dict[str, bytes]) -> None:
            self.files = files
            self.studied.emit()

        self.session.work.submit(jobs.STUDY, run, keep)

    def use_corpus(self, path: Path) -> None:
        """Learn context from a text. The project keeps a copy, and does not need the file."""
        alphabet = self.session.choices.alphabet

        def count(progress: Progress) -> bytes:
            progress(0, "Counting the text's letters")
            text = read_text(path, alphabet)
            language_of(text, alphabet, Path(path.name))
            return text.encode()

        def keep(text: bytes) -> None:
            self.session.choose({"corpus": text}, corpus=path.name)
            self.session.said.emit(f"Context now comes from {path.name}")

        self.session.work.submit(jobs.LOAD_CORPUS, count, keep)

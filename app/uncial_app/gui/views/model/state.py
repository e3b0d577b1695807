"""Comparing methods on the project's letters, and teaching context from the scholar's text."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from uncial.document.text import read_text
from uncial.lab.studies import Plan
from uncial.learning.corpus import language_of
from uncial.learning.letter_set import LetterSet
from uncial.progress import Progress, part_of
from uncial.project.store import Project
from uncial.project.training import LineGatherer
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.project_state import ProjectState

if TYPE_CHECKING:
    from uncial.lab.tuning import Tuning


class Lab:
    """Runs the search for settings and the studies. `files` has the last study's, by name."""

    def __init__(self, state: ProjectState) -> None:
        session, learner = state.session, state.learner
        self.session = session
        self.learner = learner
        self.tuning: Tuning | None = None
        self.files: dict[str, bytes] = {}
        self.tuned: Event[[]] = Event()
        self.studied: Event[[]] = Event()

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
        letters = self._letters()

        def search(progress: Progress) -> "Tuning":
            from uncial.lab.tuning import find_best

            return find_best(letters(progress), progress=progress)

        def adopt(found: "Tuning") -> None:
            self.tuning, now = found, self.session.choices.method or found.method
            self.session.choose(method=replace(found.method, order=now.order, alpha=now.alpha))
            self.tuned.emit()

        self.session.work.submit(jobs.TUNE, search, adopt)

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

"""The comparison of the project's hands, and the names that the scholar gives them."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from uncial.outputs import write_output
from uncial.progress import Progress, part_of
from uncial.project.store import Project
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.session import Notice, in_short

if TYPE_CHECKING:
    from uncial.hands.comparison import Comparison
    from uncial.hands.plate.content import Plate
    from uncial.hands.plate.run import PlateMaker
    from uncial.hands.run import Samples

# A title, and pages by their places in the comparison.
Hand = tuple[str, Sequence[int]]
# The jobs that give the open page its first reading.
OPENING = jobs.IMPORT, jobs.OPEN, jobs.LEARN, jobs.READ, jobs.STORE


class Hands:
    """`left_out` says why some pages are not in the `comparison`, which `is_stale` once pages
    have been edited or added. The library is imported late, as it brings SciPy."""

    def __init__(self, state: ProjectState) -> None:
        session, whole = state.session, state.whole
        self.session = session
        self._whole = whole
        self.comparison: Comparison | None = None
        self.left_out: list[str] = []
        self.changed: Event[[]] = Event()
        self._is_edited, self._page_count = False, 0
        self._waiting: Callable[[], None] | None = None
        self._maker: PlateMaker | None = None
        session.travelled.connect(lambda: self._attribute() if self.comparison else None)
        session.edited.connect(lambda: setattr(self, "_is_edited", True))
        session.work.changed.connect(lambda: session.later(self._go_on) if self._waiting else None)

    @property
    def is_stale(self) -> bool:
        has_changed = self._is_edited or self._page_count != len(self.session.entries)
        return self.comparison is not None and has_changed

    @property
    def is_busy(self) -> bool:
        return bool(self._waiting) or self.session.work.is_busy(jobs.COMPARE_HANDS, jobs.READ_PAGES)

    def compare(self) -> None:
        """Compare the hands of all pages, after reading those that are unread."""
        measure = partial(self._once_open, self._measure)
        self._once_open(lambda: self._whole.read_all(only_unread=True, then=measure))

    def name(self, page_ids: Iterable[int], name: str) -> None:
        """Name the hand of these pages. An empty name takes the pages' names away."""
        from uncial.hands.storage import name_rows

        given = dict.fromkeys(page_ids, " ".join(name.split()))
        if self.session.edit_rows("Name the hand", lambda: name_rows(given)):
            self._attribute()

    def plates_of(self, hands: Sequence[Hand]) -> Callable[[Progress], list["Plate"]]:
        """A function for a worker, which makes a plate of each hand from the pages as they are."""
        found, path, alphabet = self.comparison, self.session.path, self.session.choices.alphabet

        def make(progress: Progress) -> list["Plate"]:
            from uncial.hands.plate.run import PlateMaker, pages_of

            maker = self._maker = self._maker or PlateMaker()
            with Project(path) as project:
                pages = pages_of(project)
                return [
                    maker.plate(title, found.ids_of(own), pages, alphabet, progress)
                    for title, own in hands
                    if found
                ]

        return make

    def save_plates(self, path: Path, shown: Sequence[Hand] = ()) -> None:
        """Save the `shown` hands on one plate, or else each on its own. CSV gets the measures."""
        if self.comparison is None:
            return
        make = self.plates_of(shown or list(self.comparison.hands.items()))

        def save(progress: Progress) -> None:
            from uncial.hands.plate.pdf import plates_pdf
            from uncial.hands.plate.report import measures_csv

            plates = make(progress)
            if path.suffix.lower() == ".csv":
                write_output(path, measures_csv(plates))
            else:
                write_output(path, plates_pdf([plates] if shown else [[x] for x in plates]))

        self.session.work.submit(
            jobs.SAVE_FILE,
            save,
            lambda _: self.session.said.emit(f"Saved {path.name}"),
            title=f"Saving {path.name}",
        )

    def _once_open(self, action: Callable[[], None]) -> None:
        self._waiting = action
        self._go_on()

    def _go_on(self) -> None:
        session = self.session
        is_unread = any(not entry.is_read for entry in session.entries)
        if self._waiting and not (is_unread and session.work.is_busy(*OPENING)):
            action, self._waiting = self._waiting, None
            action()

    def _measure(self) -> None:
        session, path = self.session, self.session.path
        self._is_edited, count = False, len(session.entries)

        def work(progress: Progress) -> tuple["Comparison | None", "Samples"]:
            from uncial.hands.comparison import compare_hands
            from uncial.hands.run import sample_project
            from uncial.hands.storage import hand_names

            with Project(path) as project:
                samples = sample_project(project, part_of(progress, 0, 0.9))
                names = hand_names(project)
            if not samples.taken:
                return None, samples
            return compare_hands(samples.taken, names, 0, part_of(progress, 0.9, 1)), samples

        def done(result: tuple["Comparison | None", "Samples"]) -> None:
            self.comparison, samples = result
            self.left_out, self._page_count = samples.remarks, count
            self.changed.emit()
            self._attribute()
            if samples.failures:
                session.noticed.emit(Notice(in_short(samples.failures), "find-images"))

        session.work.submit(jobs.COMPARE_HANDS, work, done)

    def _attribute(self) -> None:
        from uncial.hands.storage import hand_names

        found, names = self.comparison, hand_names(self.session.project)

        def done(named: "Comparison") -> None:
            self.comparison = named
            self.changed.emit()

        self.session.work.cancel(jobs.ATTRIBUTE)
        if found and found.names != names:
            self.session.work.submit(jobs.ATTRIBUTE, lambda _: found.named(names), done)

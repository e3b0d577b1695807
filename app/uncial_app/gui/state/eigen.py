"""The eigen-letters of the open page, and the ranks that letters are rebuilt at."""

import numpy as np

from uncial.arrays import Array
from uncial.document.page import Glyph, Line
from uncial.lab.eigen import EigenLetters, Reconstruction, letter_frame
from uncial.lab.specimens import specimens_of
from uncial.layout.strips import Strip
from uncial.progress import Progress
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.reading import PageReading
from uncial_app.gui.state.session import Session

MOST_FRAMES = 600


class Eigen:
    """Fits both SVDs to the open page's letters in the background. `rank` is the 1D-SVD's, and
    `rows` and `columns` are the 2D-SVD's."""

    def __init__(self, session: Session, reading: PageReading) -> None:
        self.session = session
        self.reading = reading
        self.letters: EigenLetters | None = None
        self._strip: tuple[object, Strip] | None = None
        self.rank, self.rows, self.columns = 25, 6, 6
        self.changed: Event[[]] = Event()
        session.page_turned.connect(self._forget)
        session.reframed.connect(self._forget)
        session.page_changed.connect(self._fit)
        reading.opened.connect(self._fit)

    def set_ranks(self, rank: int, rows: int, columns: int) -> None:
        self.rank, self.rows, self.columns = rank, rows, columns
        self.changed.emit()

    def frame_of(self, letter: tuple[Line, Glyph] | None) -> Array | None:
        """The ink of one of the open page's letters, alone in a square."""
        sheet = self.reading.sheet
        if letter is None or sheet is None or letter[1].is_illegible:
            return None
        line, glyph = letter
        # The strip serves all the letters of its line.
        if self._strip is None or self._strip[0] != (id(sheet), line.path, line.pitch):
            self._strip = (id(sheet), line.path, line.pitch), Strip.along(line, sheet)
        return letter_frame(glyph, self._strip[1])

    def rebuilt(self, frame: Array) -> tuple[Reconstruction, Reconstruction]:
        """By 1D-SVD and by 2D-SVD, at the chosen ranks."""
        assert self.letters is not None
        flat = self.letters.one_dimensional(frame, self.rank)
        return flat, self.letters.two_dimensional(frame, self.rows, self.columns)

    def _forget(self) -> None:
        self.letters = self._strip = None
        self.session.work.cancel(jobs.EIGEN)
        self.changed.emit()

    def _fit(self) -> None:
        page, sheet = self.session.page, self.reading.sheet
        if self.letters or page is None or sheet is None:
            return

        def fit(progress: Progress) -> EigenLetters | None:
            frames = [specimen.frame for specimen in specimens_of(0, page, sheet)]
            chosen = np.random.default_rng(0).permutation(len(frames))[:MOST_FRAMES]
            return (
                EigenLetters.of(np.array(frames, np.float32)[chosen] / 255)
                if len(frames) > 1
                else None
            )

        self.session.work.submit(jobs.EIGEN, fit, self._fitted, delay=0.2)

    def _fitted(self, letters: EigenLetters | None) -> None:
        self.letters = letters
        self.changed.emit()

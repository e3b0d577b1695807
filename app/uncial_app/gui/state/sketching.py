"""Drawing a letter in place of typing it, and learning the scholar's own forms."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from uncial.document.alphabet import Alphabet, Letter
from uncial.document.page import Alternative
from uncial.document.text import composed
from uncial.errors import FileError, UncialError
from uncial.files import safe_stem, write_own_file
from uncial.pen.drawing import Drawing
from uncial.pen.personal import PersonalPen, latest
from uncial.pen.recogniser import load_pen
from uncial.pen.stroke_files.files import read_drawings
from uncial.pen.stroke_files.inkml import inkml_bytes
from uncial.pen.svm import StrokeSVM
from uncial.progress import Progress
from uncial_app.gui.state import jobs, library
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.session import Notice

NEW_SIGN_DRAWINGS = 3


@cache
def _shipped() -> StrokeSVM:
    recogniser = load_pen()
    assert isinstance(recogniser, StrokeSVM)
    return recogniser


def drawings_file(alphabet: Alphabet) -> Path:
    """A hand belongs to the scholar and not to a project, so all projects share it."""
    return library.projects_folder() / "Drawings" / f"{safe_stem(alphabet.name)}.inkml"


def _own_drawings(path: Path) -> list[Drawing]:
    return read_drawings(path) if path.exists() else []


class Sketching:
    """Recognises the drawing on the pad, and keeps the scholar's own drawings. Only the PEN lane
    uses `_pen`; its one thread also keeps saving and reading in order."""

    def __init__(self, state: ProjectState) -> None:
        session, learner = state.session, state.learner
        self._session, self._learner = session, learner
        self.drawing: Drawing | None = None
        self.candidates: tuple[Alternative, ...] = ()
        self.recognised: Event[[]] = Event()
        self._pen: tuple[object, PersonalPen] | None = None
        self._saves = 0

    def draw(self, drawing: Drawing | None) -> None:
        self.drawing, alphabet, page = drawing, self._session.choices.alphabet, self._learner.model
        self._session.work.cancel(jobs.RECOGNISE_DRAWING)
        self._offer(())
        if drawing:
            self._session.work.submit(
                jobs.RECOGNISE_DRAWING,
                lambda _: self._pen_for(alphabet).candidates(drawing, page),
                self._offer,
            )

    def _offer(self, candidates: tuple[Alternative, ...]) -> None:
        self.candidates = candidates
        self.recognised.emit()

    def _pen_for(self, alphabet: Alphabet) -> PersonalPen:
        path = drawings_file(alphabet)
        state = alphabet, path.exists() and path.stat().st_mtime_ns, self._saves
        if self._pen is None or self._pen[0] != state:
            try:
                own = _own_drawings(path)
            except FileError as error:
                own = []
                self._session.later(partial(self._session.noticed.emit, Notice(str(error))))
            self._pen = state, PersonalPen(_shipped(), alphabet, own)
        return self._pen[1]

    def accept(self, label: str) -> None:
        """Remember the present drawing as a form of this letter."""
        if self.drawing:
            self._remember([replace(self.drawing, label=label)])
            self.draw(None)

    def add_sign(self, name: str, drawings: Sequence[Drawing]) -> None:
        """Remember these drawings of a sign, and add it to the alphabet if that lacks it."""
        alphabet, label = self._session.choices.alphabet, composed(name.strip())
        if not label:
            raise UncialError("Give the sign a character, or a short name.")
        if len(drawings) < NEW_SIGN_DRAWINGS:
            raise UncialError("Draw the sign in each of the three boxes.")
        label = label if label in alphabet else alphabet.spellings.get(label.lower(), label)
        if label not in alphabet:
            try:
                alphabet = replace(alphabet, letters=(*alphabet.letters, Letter(label)))
            except ValueError as error:
                raise UncialError(f"The sign cannot be added: {error}.") from error
            self._session.choose(alphabet=alphabet)
        self._remember([replace(drawing, label=label) for drawing in drawings])
        self._session.said.emit(f"The sketch pad now knows {label}")

    def forget(self, label: str) -> None:
        self._remember([], without=label)
        self._session.said.emit(f"The sketch pad has forgotten your drawings of {label}")
        self.draw(self.drawing)

    def _remember(self, drawings: list[Drawing], without: str | None = None) -> None:
        path = drawings_file(self._session.choices.alphabet)

        def save(progress: Progress) -> None:
            kept = latest([x for x in _own_drawings(path) if x.label != without] + drawings)
            if kept:
                write_own_file(path, inkml_bytes(kept))
            else:
                path.unlink(missing_ok=True)
            self._saves += 1

        self._session.work.submit(jobs.SAVE_DRAWINGS, save, lambda _: None)

"""Where words start on the open page: proposed in the background, and changed with a key."""

from uncial.document.gaps import measured
from uncial.document.page import Glyph, Line, Mark
from uncial.project import edits
from uncial.reading.words import with_starts, word_starts
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.learner import Learner
from uncial_app.gui.state.session import Session


class Words:
    def __init__(self, session: Session, learner: Learner) -> None:
        self.session = session
        self.learner = learner
        self.is_shown = False
        self.changed: Event[[]] = Event()
        self._proposed: set[int] = set()
        session.page_changed.connect(self._propose)
        learner.fitted.connect(self._propose)

    def show(self, is_shown: bool) -> None:
        self.is_shown, self._proposed = is_shown, set()
        self.session.work.cancel(jobs.WORDS)
        self.changed.emit()
        model = self.learner.model
        if is_shown and not (model and model.language):
            self.session.said.emit("To propose words, use Model ▸ Learn context from a text")
        self._propose()

    def shown(self, line: Line) -> tuple[Glyph, ...]:
        """The line's letters, with the proposed starts marked and the gaps measured."""
        line = measured(line)
        return (with_starts(line, self._proposed) if self._proposed else line).letters

    def is_at_start(self) -> bool:
        current = self.session.current
        return bool(
            current and (Mark.WORD_START in current[1].marks or current[1].id in self._proposed)
        )

    def toggle(self) -> None:
        ids, starts = self.session.selection, not self.is_at_start()
        self._proposed -= set(ids)
        title = "Start a word" if starts else "Join the words"
        self.session.edit(title, lambda page: edits.set_word_start(page, ids, starts))

    def _propose(self) -> None:
        page, alphabet, model = self.session.page, self.session.choices.alphabet, self.learner.model
        if not (self.is_shown and page):
            return

        def keep(starts: set[int]) -> None:
            marked = {glyph.id for glyph in page.glyphs() if Mark.WORD_START in glyph.marks}
            self._proposed = starts - marked
            self.changed.emit()

        language = model.language if model else None
        self.session.work.submit(
            jobs.WORDS, lambda _: word_starts(page, alphabet, language), keep, delay=0.03
        )

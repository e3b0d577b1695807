"""Each page's passage and its lines' verses: its own, or else from any edition that is known."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from uncial.collation import library
from uncial.collation.storage import edition_name
from uncial.collation.versifying import Versifier, known_texts
from uncial.document.alphabet import Alphabet
from uncial.document.verses import passage_of, verses_on
from uncial.progress import Progress
from uncial.project.store import Entry, Project
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.session import Session

# Seconds after the last change to the open page.
PAUSE = 0.4
MOST_WANTED = 24


class Located(NamedTuple):
    """`verses` are by the id of the line on which they start."""

    passage: str = ""
    verses: Mapping[int, list[str]] = MappingProxyType({})


class _Editions:
    """It belongs to the PASSAGE lane."""

    def __init__(self, alphabet: Alphabet) -> None:
        self._alphabet = alphabet
        self._versifier: Versifier | None = None

    def versifier(self, project: Project) -> Versifier:
        if self._versifier is None:
            self._versifier = Versifier(known_texts(project, self._alphabet), self._alphabet)
        return self._versifier


class Passages:
    """A page is looked up when it is first asked for, the latest asked first."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self.changed: Event[[]] = Event()
        self._found: dict[int, Located] = {}
        # The entry that each page had when it was looked up.
        self._fresh: dict[int, Entry] = {}
        self._wanted: list[Entry] = []
        self.forget()
        session.page_changed.connect(self._after_change)
        session.choices_changed.connect(
            lambda before: self.forget() if before.alphabet != session.choices.alphabet else None
        )

    def of(self, entry: Entry | None) -> Located:
        if entry is None:
            return Located()
        # Without an edition, only a page that was imported or checked can have verses.
        is_possible = entry.is_read and (self._has_edition or entry.checked)
        if is_possible and self._fresh.get(entry.id) != entry and entry not in self._wanted:
            self._wanted = [*self._wanted[-MOST_WANTED:], entry]
            self._fetch(PAUSE * (entry.id in self._found))
        return self._found.get(entry.id, Located())

    def forget(self) -> None:
        """The editions have changed."""
        session, alphabet = self._session, self._session.choices.alphabet
        session.work.cancel(jobs.PASSAGE)
        self._editions, self._fresh, self._wanted = _Editions(alphabet), {}, []
        self._has_edition = bool(edition_name(session.project) or library.known_editions(alphabet))
        self.changed.emit()

    def _after_change(self) -> None:
        if entry := self._session.entry:
            self._fresh.pop(entry.id, None)

    def _fetch(self, delay: float) -> None:
        session, editions = self._session, self._editions
        if not self._wanted or session.work.is_busy(jobs.PASSAGE):
            return
        entry = self._wanted[-1]

        def locate(_: Progress) -> Located:
            with Project(session.path) as project:
                if (page := project.page(entry.id)) is None:
                    return Located()
                page = page if passage_of(page) else editions.versifier(project)(page)
            return Located(
                passage_of(page), {x.id: own for x in page.main_lines if (own := verses_on(x))}
            )

        def keep(found: Located) -> None:
            is_new = found != self._found.get(entry.id, Located())
            self._found[entry.id], self._fresh[entry.id] = found, entry
            self._wanted = [x for x in self._wanted if x.id != entry.id]
            if is_new:
                self.changed.emit()
            self._fetch(0)

        session.work.submit(jobs.PASSAGE, locate, keep, lambda _: keep(Located()), delay)

"""Each page's passage and its lines' verses: its own, or else from any edition that is known."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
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


def names_of(entry: Entry, passage: str) -> list[str]:
    """What a page is called: its folio and its passage, or its file's name if neither is known."""
    return [name for name in (entry.folio, passage) if name] or [entry.name]


class Editions:
    """The editions that a project knows. A worker loads them when it first needs them."""

    def __init__(self, project: Path, alphabet: Alphabet) -> None:
        self._project, self._alphabet = project, alphabet

    @cached_property
    def versifier(self) -> Versifier:
        with Project(self._project) as project:
            return Versifier(known_texts(project, self._alphabet), self._alphabet)


class Passages:
    """A page is looked up when it is first asked for, the latest asked first."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self.changed: Event[[]] = Event()
        self.editions_changed: Event[[]] = Event()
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
        """What is known now. If that is out of date, `changed` follows once it is renewed."""
        if entry is None:
            return Located()
        # Without an edition, only a page that was imported or checked can have verses.
        is_possible = entry.is_read and (self.has_edition or entry.checked)
        if is_possible and self._fresh.get(entry.id) != entry and entry not in self._wanted:
            self._wanted = [*self._wanted[-MOST_WANTED:], entry]
            self._fetch(PAUSE if entry.id in self._found else 0)
        return self._found.get(entry.id, Located())

    def names_of(self, entry: Entry) -> list[str]:
        return names_of(entry, self.of(entry).passage)

    def known(self, entry: Entry) -> str:
        """The page's passage, if it has been looked up already."""
        return self._found.get(entry.id, Located()).passage

    def forget(self) -> None:
        """Look every page up again, since the editions have changed."""
        session, alphabet = self._session, self._session.choices.alphabet
        session.work.cancel(jobs.PASSAGE)
        self.editions, self._fresh, self._wanted = Editions(session.path, alphabet), {}, []
        self.has_edition = bool(edition_name(session.project) or library.known_editions(alphabet))
        self.editions_changed.emit()
        self.changed.emit()

    def _after_change(self) -> None:
        if entry := self._session.entry:
            self._fresh.pop(entry.id, None)

    def _fetch(self, delay: float) -> None:
        session, editions = self._session, self.editions
        if not self._wanted or session.work.is_busy(jobs.PASSAGE):
            return
        entry = self._wanted[-1]

        def locate(_: Progress) -> Located:
            with Project(session.path) as project:
                # The open page need not be read from the file again. No two have the same name.
                if (page := session.page) is None or page.name != entry.name:
                    page = project.page(entry.id)
                if page is None:
                    return Located()
                page = page if passage_of(page) else editions.versifier(page)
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

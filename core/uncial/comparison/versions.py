"""A project or a transcription file, as pages to compare."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from uncial.document.alphabet import Alphabet
from uncial.document.page import WORD_KINDS, Mark, Page
from uncial.document.source import SourceDescription
from uncial.errors import FileError
from uncial.formats.readers.build import build
from uncial.formats.readers.draft import Draft
from uncial.formats.readers.labels import IMPORTED, folds
from uncial.formats.readers.registry import is_prose, read_drafts
from uncial.progress import Progress, silent
from uncial.project.images import ImageLink
from uncial.project.settings import Choices
from uncial.project.source import source_of
from uncial.project.store import Project
from uncial.workflows.inputs import PROJECT_SUFFIX, is_text
from uncial.workflows.pairing import stems_for

# Plain text, Word and other tools' boxes have no way to write these.
UNSPELLED_MARKS = WORD_KINDS | {
    Mark.EKTHESIS, Mark.INITIAL, Mark.SPACE, Mark.PARAGRAPHOS, Mark.ERASED,
}  # fmt: skip


@dataclass(frozen=True, eq=False)
class Leaf:
    """A page before it is loaded. `names` are what it may be known by, and `load` gives None if it
    has not been read. `id` is its id in its project, or its position in its file."""

    id: int
    name: str
    folio: str
    names: frozenset[str]
    load: Callable[[], Page | None]
    image: ImageLink | None = None

    @property
    def identity(self) -> tuple[str, int] | None:
        return self.image.identity if self.image and not self.image.is_awaited else None


@dataclass(frozen=True)
class Version:
    """`unrecorded` are the marks that its kind of file cannot hold."""

    path: Path
    leaves: list[Leaf]
    alphabet: Alphabet
    source: SourceDescription
    project: Project | None = None
    unrecorded: frozenset[Mark] = frozenset()
    notes: list[str] = field(default_factory=list)


def is_project(path: Path) -> bool:
    return path.suffix.lower() == PROJECT_SUFFIX


def of_project(project: Project) -> Version:
    leaves = [
        Leaf(x.id, x.name, x.folio, _names(x.folio, *x.stems), partial(project.page, x.id), x.image)
        for x in project.entries()
    ]
    return Version(project.path, leaves, Choices.of(project).alphabet, source_of(project), project)


@contextmanager
def opened(path: Path, alphabet: Alphabet, progress: Progress = silent) -> Iterator[Version]:
    """A project is only read. A file is spelled in the `alphabet`."""
    if is_project(path):
        with Project(path) as project:
            yield of_project(project)
    else:
        yield _of_file(path, alphabet, progress)


def require_same_script(own: Version, other: Version) -> None:
    shared = set(own.alphabet.labels) & set(other.alphabet.labels)
    if 2 * len(shared) < min(len(x.alphabet.labels) for x in (own, other)):
        names = f"{other.alphabet.name}, and that of {own.path.name} is {own.alphabet.name}"
        raise FileError(other.path, f"its alphabet is {names}")


def _of_file(path: Path, alphabet: Alphabet, progress: Progress) -> Version:
    if path.is_dir() or (path.exists() and not is_text(path)):
        raise FileError(path, "it is neither a project nor a transcription")
    drafts = read_drafts(path, alphabet, progress=progress)
    if alphabet.name != IMPORTED and not any(x.text.strip() and folds(x, alphabet) for x in drafts):
        raise FileError(path, f"it has no text in the {alphabet.name} alphabet")
    notes = list[str]()

    def load(draft: Draft) -> Page:
        page, remarks = build(draft, alphabet, None)
        notes.extend(x for x in (f"{draft.where}: {y}." for y in remarks) if x not in notes)
        return page

    leaves = [
        Leaf(at, x.name, x.citation, _names(x.citation, *stems_for(x)), partial(load, x))
        for at, x in enumerate(drafts)
    ]
    is_tei = not is_prose(path) and all(x.is_text_only or not x.lines for x in drafts)
    is_own = any(line.exact for draft in drafts for line in draft.lines)
    written = (g.marks for x in drafts for line in x.lines for g in (*line.runs, *line.glyphs))
    unrecorded = frozenset() if is_tei or is_own else UNSPELLED_MARKS.difference(*written)
    return Version(path, leaves, alphabet, drafts[0].source, None, unrecorded, notes)


def _names(*names: str) -> frozenset[str]:
    return frozenset(filter(None, (re.sub(r"\W", "", name.casefold()) for name in names)))

"""A project or a transcription file, as pages to compare."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from uncial.comparison.difference import SIGN
from uncial.document.alphabet import Alphabet
from uncial.document.page import WORD_KINDS, Mark, Page
from uncial.document.source import SourceDescription
from uncial.errors import FileError
from uncial.files import read_start
from uncial.formats import archive
from uncial.formats.readers.build import build
from uncial.formats.readers.draft import Draft
from uncial.formats.readers.labels import IMPORTED, folds
from uncial.formats.readers.registry import read_drafts
from uncial.progress import Progress, silent
from uncial.project.images import ImageLink
from uncial.project.settings import Choices
from uncial.project.source import source_of
from uncial.project.store import Project
from uncial.workflows.import_set import ImportOptions, collect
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
    """A project or a transcription file that is being compared. `unrecorded` are the marks that its
    kind of file cannot hold."""

    path: Path
    leaves: list[Leaf]
    alphabet: Alphabet
    source: SourceDescription
    project: Project | None = None
    unrecorded: frozenset[str] = frozenset()
    # By the id of each page that has been loaded, what its reader could not keep.
    notes: dict[int, list[str]] = field(default_factory=dict)

    def notes_on(self, leaves: Iterable[Leaf]) -> list[str]:
        return [x for leaf in dict.fromkeys(leaves) for x in self.notes.get(leaf.id, ())]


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
    """Open the project or transcription at `path` as a version, for the length of a `with` block. A
    project is only read. A file is spelled in the `alphabet`, and reports to `progress`."""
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
    drafts = _drafts_in(path, alphabet, progress)
    if alphabet.name != IMPORTED and not any(x.text.strip() and folds(x, alphabet) for x in drafts):
        raise FileError(path, f"it has no text in the {alphabet.name} alphabet")
    notes: dict[int, list[str]] = {}

    def load(at: int, draft: Draft) -> Page:
        page, remarks = build(draft, alphabet, None)
        where = draft.path.name + (f", {draft.label}" if draft.is_one_of_many else "")
        notes[at] = [f"{where}: {'; '.join(remarks)}."] if remarks else []
        return page

    leaves = [
        Leaf(at, x.name, x.citation, _names(x.citation, *stems_for(x)), partial(load, at, x))
        for at, x in enumerate(drafts)
    ]
    return Version(
        path, leaves, alphabet, drafts[0].source, None, _unrecorded(drafts, alphabet), notes
    )


def _drafts_in(path: Path, alphabet: Alphabet, progress: Progress) -> list[Draft]:
    """A folder or a zip is refused whole if one of its files is, as that page would seem to be
    lacking."""
    if path.is_dir() or path.suffix.lower() == archive.SUFFIX:
        found = collect([path], alphabet, ImportOptions(whole_folders=True), progress)
        if found.drafts and found.failures:
            raise found.failures[0]
        if not found.drafts:
            raise next(iter(found.failures), FileError(path, "it holds no transcription"))
        return [draft for draft, _ in found.drafts]
    if path.exists() and not is_text(path):
        raise FileError(path, "it is neither a project nor a transcription")
    return read_drafts(path, alphabet, progress=progress)


def _unrecorded(drafts: list[Draft], alphabet: Alphabet) -> frozenset[str]:
    """TEI holds every mark, and so does the PAGE that Uncial writes. Any other file may have
    passed over all of a kind."""
    path, lines = drafts[0].path, [line for draft in drafts for line in draft.lines]
    is_text = all(draft.is_text_only or not draft.lines for draft in drafts)
    is_plain = path.suffix.lower() not in (".xml", ".tei")
    if any(x.exact for x in lines) or (not is_plain and (is_text or b"<TEI" in read_start(path))):
        return frozenset()
    marks = UNSPELLED_MARKS.difference(*(g.marks for x in lines for g in (*x.runs, *x.glyphs)))
    signs = [x.label for x in alphabet.letters if x.punctuation]
    has_signs = any(sign in line.text for line in lines for sign in signs)
    return frozenset[str](marks) | (set() if has_signs or not signs else {SIGN})


def _names(*names: str) -> frozenset[str]:
    return frozenset(filter(None, (re.sub(r"\W", "", name.casefold()) for name in names)))

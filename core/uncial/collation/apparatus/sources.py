"""Witnesses as the scholar gives them: transcriptions, projects, and folders of these."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from uncial.document.alphabet import Alphabet
from uncial.document.page import Page
from uncial.errors import FileError, UncialError
from uncial.files import is_hidden, natural_order
from uncial.formats.readers.build import build
from uncial.formats.readers.draft import Draft, stem_of
from uncial.formats.readers.registry import read_drafts
from uncial.progress import Progress, silent
from uncial.project.source import order_of_hands, source_of
from uncial.project.store import Project
from uncial.workflows.collection import PageCollection
from uncial.workflows.inputs import is_text

MOST_WITNESSES = 200
PROJECT_SUFFIX = ".uncial"


class Manuscript(NamedTuple):
    """A manuscript's siglum and pages. `order` lists its correctors as the scholar has ordered
    them."""

    siglum: str
    pages: Sequence[Page] = ()
    order: Sequence[str] = ()

    @property
    def absent(self) -> list[str]:
        """The verses that its file says it never had."""
        return [verse for page in self.pages for verse in page.absent]


def witness_files(paths: Iterable[Path], own: Iterable[Path] = ()) -> list[Path]:
    """List the witnesses' files that `paths` stand for, leaving out the manuscript's `own`. A
    folder gives each transcription and project in it. Raises UncialError if a path gives none, or
    they are too many."""
    files, taken = list[Path](), {path.resolve() for path in own}
    for path in paths:
        if not path.exists():
            raise FileError(path, "there is no such file")
        inside = _inside(path) if path.is_dir() else [path]
        if not (inside := [x for x in inside if x.resolve() not in taken]):
            cause = (
                "has no other transcription or project" if path.is_dir() else "is the manuscript"
            )
            raise FileError(path, f"it {cause}")
        files += inside
    files = list({x.resolve(): x for x in files}.values())
    if len(files) > MOST_WITNESSES:
        raise UncialError(f"{len(files)} witnesses are more than the limit of {MOST_WITNESSES}.")
    return files


def read_witness(path: Path, alphabet: Alphabet, progress: Progress = silent) -> Manuscript:
    """A project's unread pages are read, but the project is not changed."""
    if _is_project(path):
        collection = PageCollection([path])
        if not collection.failures and collection.alphabet.labels != alphabet.labels:
            raise FileError(
                path, f"its alphabet is {collection.alphabet.name}, not {alphabet.name}"
            )
        pages = [leaf.page for leaf in collection.pages(progress)]
        if collection.failures:
            raise collection.failures[0]
        return described([path], alphabet, path.stem)._replace(pages=pages)
    if not is_text(path):
        raise FileError(path, "a witness is a transcription or a project, and this is neither")
    drafts = read_drafts(path, alphabet, progress=progress)
    pages = [build(draft, alphabet, None)[0] for draft in drafts]
    return _described(drafts, stem_of(path))._replace(pages=pages)


def described(paths: Sequence[Path], alphabet: Alphabet, name: str) -> Manuscript:
    """Return the manuscript in the files at `paths`, without its pages. Its siglum is the first
    that they give, or else `name`. Transcriptions are read with the `alphabet`."""
    drafts: list[Draft] = []
    for path in paths:
        # A file that cannot be read has been reported where its pages were wanted.
        with suppress(FileError):
            if _is_project(path):
                with Project(path) as project:
                    return manuscript_in(project, name)
            drafts += read_drafts(path, alphabet) if is_text(path) and path.is_file() else ()
    return _described(drafts, name)


def manuscript_in(project: Project, name: str = "") -> Manuscript:
    """Return the manuscript of `project`, without its pages. If it has no siglum, `name` or the
    file's name stands in."""
    siglum = source_of(project).siglum or name or project.path.stem
    return Manuscript(siglum, (), order_of_hands(project))


def order_in(projects: Iterable[Path]) -> Sequence[str]:
    """Return the order of the correctors, as the first of the `projects` has it."""
    for path in projects:
        with Project(path) as project:
            return order_of_hands(project)
    return ()


def _described(drafts: Sequence[Draft], name: str) -> Manuscript:
    siglum = next((draft.source.siglum for draft in drafts if draft.source.siglum), name)
    return Manuscript(siglum)


def _is_project(path: Path) -> bool:
    return path.suffix.lower() == PROJECT_SUFFIX


def _inside(folder: Path) -> list[Path]:
    files = (x for x in folder.iterdir() if x.is_file() and not is_hidden(x.name))
    own = (x for x in files if is_text(x) or _is_project(x))
    return sorted(own, key=lambda path: natural_order(path.name))

"""Give the research tools their pages: read, and with their images at hand."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from uncial.document.alphabet import Alphabet, load_alphabet
from uncial.document.page import Page
from uncial.errors import FileError, UncialError
from uncial.files import distinct_stems
from uncial.imaging.loader import Source
from uncial.parallel.workers import Workers
from uncial.progress import Progress, silent
from uncial.project.settings import Choices
from uncial.project.store import Project
from uncial.reading.decode import DEFAULT_CONTEXT
from uncial.reading.model import Model
from uncial.reading.model_file import load_model
from uncial.workflows.inputs import expand, is_text
from uncial.workflows.listing import ListedPage, list_pages, runs_of
from uncial.workflows.reading import Afterwards, Task, project_pages, read_tasks


class CollectedPage(NamedTuple):
    """A page that has been read.

    Attributes:
        number: Its position among all the pages given, from 0.
        page: The page itself.
        source: Its image, or None if that is missing or the page is only text.
    """

    number: int
    page: Page
    source: Source | None


def alphabet_of(pages: Sequence[ListedPage], model: Model | None) -> Alphabet:
    """Return the alphabet of the `model`, or else of the first project among the `pages`, or else
    the default one."""
    path = next((page.project for page in pages if page.project), None)
    if model or not path:
        return model.alphabet if model else load_alphabet()
    with Project(path) as project:
        return Choices.of(project).alphabet


class PageCollection:
    """The pages of some images, projects and transcriptions, read as they are asked for.

    A project gives its pages as it has them, and is not changed. What cannot be opened or read
    collects in `failures`, and `notes` name what was passed over. `scribes` has the scribes that
    transcriptions name, by the positions of their pages.

    Args:
        paths: Images, PDFs, folders and projects.
        model: Reads the images; by default the starter does.
        jobs: How many pages to read at once; by default one for each core.
        wanted: A range such as "3,5-9", which chooses among the pages of a PDF or TIFF.
        afterwards: Applied to each image's page once it has been read.
        with_texts: Whether transcriptions are taken too. Their pages come after the others.
    """

    def __init__(
        self,
        paths: Iterable[Path],
        model: Model | None = None,
        jobs: int | None = None,
        wanted: str = "",
        afterwards: Afterwards | None = None,
        with_texts: bool = False,
    ) -> None:
        paths = list(paths)
        texts = [x for x in paths if with_texts and is_text(x) and not x.is_dir()]
        inputs = expand([x for x in paths if x not in texts], wanted)
        self.listed, self.failures = list_pages(inputs), inputs.failures
        self.notes = inputs.notes
        self.alphabet = alphabet_of(self.listed, model)
        typed = [each for path in texts for each in self._transcribed(path)]
        self._typed = [page for page, _ in typed]
        self.scribes = {at: x for at, (_, x) in enumerate(typed, len(self.listed)) if x}
        self.names = distinct_stems([x.stem for x in self.listed] + [x.name for x in self._typed])
        self._model, self._workers = model, Workers(jobs)
        self._afterwards = afterwards

    def pages(self, progress: Progress = silent) -> Iterator[CollectedPage]:
        """Yield the pages one at a time, each under a distinct name, and tell `progress` of each.
        One that fails joins `failures`."""
        for number, (listed, page) in enumerate(zip(self.listed, self._read(), strict=True)):
            progress((number + 1) / len(self.listed), listed.stem)
            if isinstance(page, FileError):
                self.failures.append(page)
                continue
            source = None
            with suppress(FileError):
                source = listed.source()
            yield CollectedPage(number, replace(page, name=listed.stem), source)
        for number, page in enumerate(self._typed, len(self.listed)):
            yield CollectedPage(number, replace(page, name=self.names[number]), None)

    def keep_only(self, name: str) -> None:
        """Drop all pages but the one with this `name`, or else at this position from 1."""
        places = {str(at + 1): at for at in range(len(self.names))}
        at = (places | {x: at for at, x in enumerate(self.names)}).get(name)
        if at is None:
            raise UncialError(f"There is no page {name} among these {len(self.names)}.")
        typed = at - len(self.listed)
        self._typed = [self._typed[typed]] if typed >= 0 else []
        self.scribes = {0: self.scribes[at]} if at in self.scribes else {}
        self.listed, self.names = self.listed[at : at + 1], [self.names[at]]

    def _transcribed(self, path: Path) -> list[tuple[Page, str]]:
        from uncial.formats.readers.build import build
        from uncial.formats.readers.registry import read_drafts

        try:
            drafts = read_drafts(path, self.alphabet)
            built = [build(draft, self.alphabet, None) for draft in drafts]
        except FileError as error:
            self.failures.append(error)
            return []
        for draft, (_, notes) in zip(drafts, built, strict=True):
            self.notes += (f"{draft.where}: {note}." for note in (*draft.notes, *notes))
        return [(page, draft.scribe) for draft, (page, _) in zip(drafts, built, strict=True)]

    def _read(self) -> Iterator[Page | FileError]:
        for path, run in runs_of(self.listed):
            if path:
                ids = [page.id for page in run]
                yield from project_pages(path, self._model, None, self._workers, False, ids=ids)
            else:
                tasks, model = [Task(x.source(), x.name) for x in run], self._model or load_model()
                yield from read_tasks(
                    tasks, model, DEFAULT_CONTEXT, self._workers, afterwards=self._afterwards
                )

"""The search index of PAGES. Each page's part is made once, and again when the page changes."""

import json
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.document.alphabet import Alphabet
from uncial.document.page import Box, Page
from uncial.errors import FileError, UncialError
from uncial.files import stamp_of
from uncial.imaging.loader import Source, load_for_reading
from uncial.layout.page import sheet_of
from uncial.parallel.cache import Cache, key_of, opened_cache
from uncial.parallel.workers import Workers
from uncial.progress import Progress, silent
from uncial.project import learned
from uncial.project.images import digest
from uncial.project.settings import Choices
from uncial.project.store import Project
from uncial.reading.decode import DEFAULT_CONTEXT
from uncial.reading.language import LanguageModel
from uncial.reading.model import Model
from uncial.reading.model_file import load_model, starter_path
from uncial.search.division import divided_page, has_all_breaks
from uncial.search.hits import Indexed, Text
from uncial.search.shapes import SHAPE_SIZE, example_in, shapes_of
from uncial.search.slots import SLOT, slots_of, verses_of
from uncial.workflows.collection import alphabet_of
from uncial.workflows.inputs import expand
from uncial.workflows.listing import list_pages, runs_of
from uncial.workflows.reading import Task, read_tasks

# Raised whenever slots or shapes would come out differently.
INDEX_VERSION = 4


class Reader(NamedTuple):
    """What reads the pages that have no reading. The model is made only if one of them needs it."""

    model: Callable[[], Model | None]
    context: float


class WordList(NamedTuple):
    """What divides a page into words, and a `stamp` that changes when it does."""

    language: Callable[[], LanguageModel | None]
    stamp: Callable[[], object]


class Editions(NamedTuple):
    """How known editions divide a page for the index. `mark` gives a page their verses and word
    breaks, and `stamp` changes when they do."""

    mark: Callable[[Page], Page] = lambda page: page
    stamp: object = None


class Item(NamedTuple):
    """A page to index: one that is `stored`, or else one for its `reader`."""

    id: int
    name: str
    key: str
    source: Callable[[], Source]
    words: WordList
    stored: Callable[[], Page | None] | None = None
    reader: Reader | None = None


@dataclass
class Catalogue:
    """The pages to be searched. Those that cannot be opened or read collect in `failures`."""

    alphabet: Alphabet
    items: list[Item] = field(default_factory=list)
    failures: list[FileError] = field(default_factory=list)
    jobs: int | None = None

    @classmethod
    def of_read_pages(cls, project: Project) -> "Catalogue":
        """Make a catalogue of the pages of `project` that have been read."""
        return cls(
            Choices.of(project).alphabet, [x for x in _items_of(project, None).values() if x.stored]
        )

    def text(
        self,
        with_shapes: bool = False,
        progress: Progress = silent,
        editions: Editions | None = None,
    ) -> Text:
        """Index the pages, or fetch their index from the cache, and return it as one text to
        search.

        Args:
            with_shapes: Whether to describe each letter's shape too, for a search by example.
            progress: Called with the share done and the current step.
            editions: If it is given, even with no edition in it, the pages are divided into words
                and verses as an export divides them. That takes longer, so it is indexed apart.
        """
        shared = key_of(INDEX_VERSION, self.alphabet, with_shapes, editions and editions.stamp)
        keys = {x: key_of(shared, x.key, editions and x.words.stamp()) for x in self.items}
        with opened_cache("search") as kept:
            found = {item: _fetched(kept, item, keys[item], with_shapes) for item in self.items}
            missing = [item for item in self.items if found[item] is None]
            for done, (item, page) in enumerate(self._pages(missing)):
                progress(done / len(missing), f"Indexing {item.name}")
                try:
                    found[item] = indexed = self._indexed(item, page, with_shapes, editions)
                    kept.put(keys[item], _packed(indexed))
                except FileError as error:
                    self.failures.append(error)
        return Text([indexed for indexed in found.values() if indexed], self.alphabet)

    def example(self, name: str, box: Box) -> Array:
        """Describe the writing in this `box` of the page with this `name`, as `shapes.example_in`
        does."""
        for item, page in self._pages([item for item in self.items if item.name == name]):
            if isinstance(page, FileError):
                raise page
            return example_in(page, sheet_of(load_for_reading(item.source()), page), box)
        raise UncialError(f"None of the pages is called {name}.")

    def _indexed(
        self, item: Item, page: Page | FileError, with_shapes: bool, editions: Editions | None
    ) -> Indexed:
        if isinstance(page, FileError):
            raise page
        if editions:
            page = divided_page(editions.mark(page), self.alphabet, item.words.language())
        slots, shapes = slots_of(page, self.alphabet, bool(editions)), None
        if with_shapes and (page.is_text_only or not len(slots)):
            shapes = np.zeros((len(slots), SHAPE_SIZE), np.int8)
        elif with_shapes:
            shapes = shapes_of(page, sheet_of(load_for_reading(item.source()), page), slots)
        verses = verses_of(page)[0] if editions else []
        return Indexed(item.id, item.name, slots, shapes, verses, has_all_breaks(page))

    def _pages(self, items: Sequence[Item]) -> Iterator[tuple[Item, Page | FileError]]:
        for reader, group in groupby(items, lambda item: item.reader):
            tasks: dict[Item, Task] = {}
            for item in group:
                try:
                    if page := item.stored and item.stored():
                        yield item, page
                    else:
                        tasks[item] = Task(item.source(), item.name)
                except FileError as error:
                    yield item, error
            if tasks and reader and (model := reader.model()):
                pages = read_tasks(list(tasks.values()), model, reader.context, Workers(self.jobs))
                yield from zip(tasks, pages, strict=True)
            else:
                cause = "there are too few labels yet to read it"
                yield from ((item, FileError(x.source.path, cause)) for item, x in tasks.items())


def _packed(indexed: Indexed) -> bytes:
    """A line of JSON, the slots, and any shapes."""
    head = json.dumps([indexed.verses, indexed.is_divided]).encode()
    shapes = b"" if indexed.shapes is None else indexed.shapes.tobytes()
    return head + b"\n" + indexed.slots.tobytes() + shapes


def _fetched(kept: Cache, item: Item, key: str, with_shapes: bool) -> Indexed | None:
    head, _, content = (kept.get(key) or b"").partition(b"\n")
    count, spare = divmod(len(content), SLOT.itemsize + SHAPE_SIZE * with_shapes)
    try:
        verses, is_divided = json.loads(head)
    except (TypeError, ValueError):
        return None
    if spare:
        return None
    slots = np.frombuffer(content, SLOT, count)
    shapes = np.frombuffer(content, np.int8, offset=slots.nbytes).reshape(-1, SHAPE_SIZE)
    return Indexed(item.id, item.name, slots, shapes if with_shapes else None, verses, is_divided)


def catalogue_of(
    paths: Iterable[Path],
    model: Path | None,
    opened: Callable[[Project], Project],
    jobs: int | None,
) -> Catalogue:
    """List the pages to be searched.

    Args:
        paths: Images, PDFs, folders and projects.
        model: The file of a model to read unread pages; by default their project's, or the starter.
        opened: Called with each project that is opened. The caller must close them.
        jobs: How many pages to read at once; None for one on each core.
    """
    chosen = load_model(model) if model else None
    inputs = expand(paths)
    reader = Reader(lambda: chosen or load_model(), DEFAULT_CONTEXT)
    stamp = digest(model) if model else stamp_of(starter_path())
    words = WordList(cache(lambda: (chosen or load_model()).language), lambda: stamp)
    pages, items = list_pages(inputs), list[Item]()
    for path, run in runs_of(pages):
        own = _items_of(opened(Project(path)), (reader, stamp) if chosen else None) if path else {}
        for page in run:
            if path:
                item = own[page.id]._replace(words=words) if chosen else own[page.id]
            else:
                item = Item(0, "", key_of(page.origin, stamp), page.source, words, reader=reader)
            items.append(item._replace(id=len(items), name=page.stem))
    return Catalogue(alphabet_of(pages, chosen), items, inputs.failures, jobs)


def _items_of(project: Project, chosen: tuple[Reader, object] | None) -> dict[int, Item]:
    # Revisions come first: a page edited meanwhile is then filed under a key that is already stale.
    revisions, entries, choices = project.revisions(), project.entries(), Choices.of(project)

    def own_model() -> Model | None:
        from uncial.project.training import project_model

        return project_model(project, choices)

    def own_language() -> LanguageModel | None:
        from uncial.project.training import project_language

        return project_language(project, choices)

    def language_stamp() -> str:
        held = [zlib.crc32(project.resource(name)) for name in ("model", "corpus")]
        return key_of(choices.base, choices.corpus, held, stamp_of(starter_path()))

    words = WordList(cache(own_language), cache(language_stamp))
    reader, stamp = chosen or (Reader(own_model, choices.context), None)
    if not chosen and len(revisions) < len(entries):
        held = (project.resource(name) for name in ("model", "corpus", "self-taught", learned.NAME))
        taught = [revisions.get(entry.id) for entry in entries if entry.checked]
        stamp = key_of(choices, taught, [zlib.crc32(x) for x in held], stamp_of(starter_path()))
    items = []
    for entry in entries:
        source, image = partial(project.source, entry), (entry.image.sha256, entry.image.frame)
        if entry.id in revisions:
            key, page = key_of(revisions[entry.id], image), partial(project.page, entry.id)
            items.append(Item(entry.id, entry.name, key, source, words, page))
        else:
            key = key_of(image, stamp)
            items.append(Item(entry.id, entry.name, key, source, words, reader=reader))
    return {item.id: item for item in items}

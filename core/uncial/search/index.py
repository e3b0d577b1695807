"""The search index of PAGES. Each page's part is made once, and again when the page changes."""

import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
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
from uncial.reading.model import Model
from uncial.reading.model_file import load_model, starter_path
from uncial.search.hits import Indexed, Text
from uncial.search.shapes import SHAPE_SIZE, example_in, shapes_of
from uncial.search.slots import SLOT, slots_of
from uncial.workflows.collection import alphabet_of
from uncial.workflows.inputs import expand
from uncial.workflows.listing import list_pages, runs_of
from uncial.workflows.reading import Task, read_tasks

# Raised whenever slots or shapes would come out differently.
INDEX_VERSION = 3


class Reader(NamedTuple):
    """What reads the pages that have no reading. The model is made only if one of them needs it."""

    model: Callable[[], Model | None]
    context: float


class Item(NamedTuple):
    """A page to index: one that is `stored`, or else one for its `reader`."""

    id: int
    name: str
    key: str
    source: Callable[[], Source]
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
        return cls(
            Choices.of(project).alphabet, [x for x in _items_of(project, None).values() if x.stored]
        )

    def text(self, with_shapes: bool = False, progress: Progress = silent) -> Text:
        alphabet = key_of(self.alphabet)
        keys = {x: key_of(INDEX_VERSION, x.key, alphabet, with_shapes) for x in self.items}
        with opened_cache("search") as cache:
            found = {item: _fetched(cache, item, keys[item], with_shapes) for item in self.items}
            missing = [item for item in self.items if found[item] is None]
            for done, (item, page) in enumerate(self._pages(missing)):
                progress(done / len(missing), f"Indexing {item.name}")
                try:
                    found[item] = indexed = self._indexed(item, page, with_shapes)
                    shapes = b"" if indexed.shapes is None else indexed.shapes.tobytes()
                    cache.put(keys[item], indexed.slots.tobytes() + shapes)
                except FileError as error:
                    self.failures.append(error)
        return Text([indexed for indexed in found.values() if indexed], self.alphabet)

    def example(self, name: str, box: Box) -> Array:
        """What a search by example compares: the writing in this box of this page."""
        for item, page in self._pages([item for item in self.items if item.name == name]):
            if isinstance(page, FileError):
                raise page
            return example_in(page, sheet_of(load_for_reading(item.source()), page), box)
        raise UncialError(f"None of the pages is called {name}.")

    def _indexed(self, item: Item, page: Page | FileError, with_shapes: bool) -> Indexed:
        if isinstance(page, FileError):
            raise page
        slots, shapes = slots_of(page, self.alphabet), None
        if with_shapes and (page.is_text_only or not len(slots)):
            shapes = np.zeros((len(slots), SHAPE_SIZE), np.int8)
        elif with_shapes:
            shapes = shapes_of(page, sheet_of(load_for_reading(item.source()), page), slots)
        return Indexed(item.id, item.name, slots, shapes)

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


def _fetched(cache: Cache, item: Item, key: str, with_shapes: bool) -> Indexed | None:
    content, size = cache.get(key), SLOT.itemsize + SHAPE_SIZE * with_shapes
    if content is None or len(content) % size:
        return None
    count = len(content) // size
    shapes = np.frombuffer(content, np.int8, offset=count * SLOT.itemsize).reshape(-1, SHAPE_SIZE)
    return Indexed(
        item.id, item.name, np.frombuffer(content, SLOT, count), shapes if with_shapes else None
    )


def catalogue_of(
    paths: Iterable[Path],
    model: Path | None,
    opened: Callable[[Project], Project],
    jobs: int | None,
) -> Catalogue:
    """Pages never read are read by the `model` in that file, or else by their project's or the
    starter. Each project is handed to `opened`, whose business it is to close it."""
    chosen = load_model(model) if model else None
    inputs = expand(paths)
    reader = Reader(lambda: chosen or load_model(), DEFAULT_CONTEXT)
    stamp = digest(model) if model else stamp_of(starter_path())
    pages, items = list_pages(inputs), list[Item]()
    for path, run in runs_of(pages):
        own = _items_of(opened(Project(path)), (reader, stamp) if chosen else None) if path else {}
        for page in run:
            if path:
                item = own[page.id]
            else:
                item = Item(0, "", key_of(page.origin, stamp), page.source, reader=reader)
            items.append(item._replace(id=len(items), name=page.stem))
    return Catalogue(alphabet_of(pages, chosen), items, inputs.failures, jobs)


def _items_of(project: Project, chosen: tuple[Reader, object] | None) -> dict[int, Item]:
    # Revisions come first: a page edited meanwhile is then filed under a key that is already stale.
    revisions, entries, choices = project.revisions(), project.entries(), Choices.of(project)

    def own_model() -> Model | None:
        from uncial.project.training import project_model

        return project_model(project, choices)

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
            items.append(Item(entry.id, entry.name, key, source, page))
        else:
            items.append(Item(entry.id, entry.name, key_of(image, stamp), source, reader=reader))
    return {item.id: item for item in items}

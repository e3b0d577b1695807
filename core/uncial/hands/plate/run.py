"""Making the plates of hands from their pages."""

import json
import zlib
from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import replace
from functools import partial
from threading import Lock
from typing import NamedTuple

from cachetools import LRUCache

from uncial.document.account import counted
from uncial.document.alphabet import Alphabet
from uncial.document.page import Credit, Page
from uncial.errors import FileError
from uncial.hands.measures import spread_over
from uncial.hands.plate.candidates import PageLetters, page_letters
from uncial.hands.plate.content import Plate, PlatePage, plate_of
from uncial.imaging.loader import Source, load_colour
from uncial.progress import Progress, silent, ticking
from uncial.project.records import line_from, page_from, patch_to, to_json
from uncial.project.source import source_of
from uncial.project.store import Project
from uncial.workflows.collection import PageCollection

# A plate is taken from so many of a hand's pages, at most.
MOST_PAGES = 6


class PlatePages(NamedTuple):
    """Pages by their ids: how to `fetch` one, and which are `scaled` or have `checked` letters."""

    fetch: Callable[[int], PlatePage]
    scaled: Container[int]
    checked: Container[int]


class PlateMaker:
    """Makes plates, and caches the letters of the last few pages until those change. Threads may
    share it."""

    def __init__(self) -> None:
        self._kept, self._lock = LRUCache[int, tuple[Page, PageLetters]](2 * MOST_PAGES), Lock()

    def plate(
        self,
        title: str,
        ids: Sequence[int],
        known: PlatePages,
        alphabet: Alphabet,
        progress: Progress = silent,
    ) -> Plate:
        """Make the plate of one hand.

        If any of its pages has a scale, only those that have one are used, so that one scale bar is
        true of every specimen. Of many pages, those with checked letters are taken first.

        Args:
            title: The hand's name.
            ids: Those of its pages.
            known: Fetches pages by id, as from `pages_of`.
            alphabet: The letters to show.
            progress: Called with the share done and the current step.
        """
        fit = [x for x in ids if x in known.scaled] or list(ids)
        taken = spread_over([x for x in fit if x in known.checked], MOST_PAGES)
        taken += spread_over([x for x in fit if x not in known.checked], MOST_PAGES - len(taken))
        pages = []
        for done, source in enumerate(known.fetch(x) for x in ids if x in taken):
            with ticking(progress, done / len(taken), f"Cutting specimens from {source.page.name}"):
                pages.append((source, self._letters(source)))
        remarks = []
        if len(fit) < len(ids):
            remarks.append(f"Left out for want of a scale: {counted(len(ids) - len(fit), 'page')}.")
        if len(taken) < len(fit):
            remarks.append(f"These are {len(taken)} of {len(fit)} pages.")
        with ticking(progress, 1, f"Choosing the specimens of {title}"):
            return plate_of(title, pages, alphabet, remarks)

    def _letters(self, source: PlatePage) -> PageLetters:
        page = replace(source.page, citation="", pixels_per_mm=None)
        with self._lock:
            kept = self._kept.get(source.id)
        if kept is None or kept[0] != page:
            kept = page, page_letters(source.id, page, source.colour())
            with self._lock:
                self._kept[source.id] = kept
        return kept[1]


def pages_of(project: Project) -> PlatePages:
    """Return the pages of `project`, to be fetched by `PlateMaker.plate` as it needs them."""
    entries, manuscript = {x.id: x for x in project.entries()}, source_of(project).manuscript

    def fetch(page_id: int) -> PlatePage:
        if page_id not in entries or (page := project.page(page_id)) is None:
            raise FileError(project.path, "its pages have changed; compare the hands again")
        colour = partial(load_colour, project.source(entries[page_id]))
        return PlatePage(page_id, page, colour, _credit(manuscript, project.credit(page_id)))

    scaled = {x for x in entries if (page := project.framing(x)) and page.pixels_per_mm}
    return PlatePages(fetch, scaled, {x.id for x in entries.values() if x.checked})


class KeptPages:
    """Keeps the pages of a `collection`, compressed, so that none is read again for a plate.
    `scales` are in pixels to the millimetre, by position, and override the pages' own."""

    def __init__(self, collection: PageCollection, scales: Mapping[int, float]) -> None:
        self._listed, self._scales = collection.listed, scales
        self._kept: dict[int, tuple[bytes, Source]] = {}
        self._scaled, self._checked = set[int](), set[int]()

    @property
    def pages(self) -> PlatePages:
        return PlatePages(self._fetch, self._scaled, self._checked)

    def keep(self, number: int, page: Page, source: Source) -> None:
        page = replace(page, pixels_per_mm=self._scales.get(number, page.pixels_per_mm))
        self._kept[number] = _packed(page), source
        if page.pixels_per_mm:
            self._scaled.add(number)
        if any(glyph.is_fixed for glyph in page.glyphs()):
            self._checked.add(number)

    def _fetch(self, number: int) -> PlatePage:
        (packed, source), listed, manuscript = self._kept[number], self._listed[number], ""
        if listed.project:
            with Project(listed.project) as project:
                manuscript = source_of(project).manuscript
        page, credit = _unpacked(packed), _credit(manuscript, listed.credit)
        return PlatePage(number, page, partial(load_colour, source), credit)


def _packed(page: Page) -> bytes:
    return zlib.compress(to_json([page.name, patch_to(page, page.framing)]).encode(), 1)


def _unpacked(packed: bytes) -> Page:
    name, record = json.loads(zlib.decompress(packed))
    return page_from(name, record["outline"], {x[0]: line_from(*x) for x in record["lines"]})


def _credit(manuscript: str, image: Credit) -> str:
    return " · ".join(filter(None, (manuscript, image.attribution, image.rights)))

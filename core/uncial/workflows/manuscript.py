"""Learning a manuscript from its pages, which need have no labels."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from uncial.cores import threaded_map
from uncial.document.account import counted
from uncial.document.page import Page
from uncial.errors import FileError, UncialError
from uncial.imaging.loader import load_for_reading
from uncial.layout.page import sheet_of
from uncial.learning.labelled_lines import LabelledLine
from uncial.learning.manuscript import learn_manuscript
from uncial.learning.own_labels import Guide, Passage, can_teach_itself, passage_of, reading_of
from uncial.parallel.pool import attempt_on
from uncial.progress import Progress, part_of, silent, ticking
from uncial.project.store import Project
from uncial.reading.decode import DEFAULT_CONTEXT
from uncial.reading.first_reading import read_new_page
from uncial.reading.model import Model
from uncial.reading.reader import PageReader
from uncial.workflows.listing import ListedPage

# More of one hand teach little more. Small pages are taken until they have so many lines together.
MOST_PAGES, MOST_LINES = 48, 3000


@dataclass
class Pages:
    """The `passages` that can teach, by name, and the number that are `in_edition`. `notes` tell
    what was passed over, and `failures` what could not be opened."""

    passages: dict[str, Passage] = field(default_factory=dict)
    in_edition: int = 0
    notes: list[str] = field(default_factory=list)
    failures: list[FileError] = field(default_factory=list)

    @classmethod
    def of(
        cls, pages: Sequence[ListedPage], base: Model, guide: Guide | None, progress: Progress
    ) -> "Pages":
        """Read `pages` with the `base` model until there are enough to learn from, taking them
        evenly from all over, and report to `progress`. With a `guide`, each is sought in its
        edition."""
        found, order, done = cls(), _spread(len(pages)), 0
        while done < len(order) and (share := found._fullness) < 1:
            pair = [pages[at] for at in order[done : done + 2]]
            with ticking(progress, max(done / len(order), share), f"Reading {pair[0].stem}"):
                results = _read_together(pair, base)
                for listed, result in zip(pair, results, strict=True):
                    found._add(listed.stem, result, guide)
            done += len(pair)
        if done < len(pages):
            used = len(found.passages)
            found.notes.append(f"An even sample of {used} of the {len(pages)} pages is used.")
        return found

    @property
    def _fullness(self) -> float:
        lines = sum(map(len, self.passages.values()))
        return max(len(self.passages) / MOST_PAGES, lines / MOST_LINES)

    def _add(self, name: str, read: tuple[Page, Passage] | FileError, guide: Guide | None) -> None:
        if isinstance(read, FileError):
            self.failures.append(read)
            return
        page, passage = read
        if not can_teach_itself(page):
            self.notes.append(f"{name}: skipped, as too little of it can be read.")
            return
        labels = [[x.label for x in line.letters if x.label.isalpha()] for line in page.main_lines]
        if guide and any(line.agrees.any() for line in guide.verdicts(labels)):
            self.in_edition += 1
        elif guide:
            self.notes.append(f"{name}: it was not found in the edition.")
            if not guide.optional:
                return
        self.passages[name] = passage


def _spread(count: int) -> list[int]:
    """The numbers below `count`, in an order of which every beginning is an even sample."""
    return np.argsort([int(f"{at:032b}"[::-1], 2) for at in range(count)]).tolist()


def _read_together(
    pages: Sequence[ListedPage], base: Model
) -> list[tuple[Page, Passage] | FileError]:
    def read(at: int) -> tuple[Page, Passage] | FileError:
        return attempt_on(pages[at].path, partial(_read, pages[at], base))

    return list(threaded_map(read, len(pages)))


def _read(listed: ListedPage, base: Model) -> tuple[Page, Passage]:
    grey, page = load_for_reading(listed.source()), None
    if listed.project:
        with Project(listed.project) as project:
            page = project.page(listed.id)
    if page is None:
        page, reader = read_new_page(
            grey, listed.stem, base.alphabet, base, DEFAULT_CONTEXT, text_only=True
        )
    else:
        reader = PageReader(sheet_of(grey, page), text_only=True)
        page = reader.read(page, base, DEFAULT_CONTEXT)
    return page, passage_of(page, reader)


class Learned(NamedTuple):
    """The result of learning a manuscript. `model` is None if nothing could be learned. `changed`
    counts those of the pages' `letters` that it reads differently from the base."""

    model: Model | None
    pages: Pages
    letters: int = 0
    changed: int = 0

    @property
    def account(self) -> str:
        return (
            f"It now reads {self.changed:,} of their {counted(self.letters, 'letter')} differently."
        )


def learn_pages(
    pages: Sequence[ListedPage],
    base: Model,
    checked: Sequence[LabelledLine] = (),
    guide: Guide | None = None,
    progress: Progress = silent,
) -> Learned:
    """Tune a model to a manuscript's hand by self-training on its pages.

    Args:
        pages: They need no labels. If they are many, an even sample is used.
        base: The model that first reads them, and that is tuned.
        checked: Lines that the scholar has labelled, which are learned too.
        guide: An edition that chooses which of the letters read are learned from.
        progress: Called with the share done and the current step.

    Returns:
        The new model, which is None if nothing could be learned, and how many letters it reads
        differently.

    Raises:
        UncialError: If the base knows too few letters to teach itself.
    """
    if base.is_undertrained:
        raise UncialError("The model knows too few letters to teach itself; label some more first.")
    found = Pages.of(pages, base, guide, part_of(progress, 0, 0.15))
    passages = [*found.passages.values()]
    if not passages:
        return Learned(None, found)
    with ticking(progress, 0.15, "Reading the pages"):
        before = [reading_of(passage, base) for passage in passages]
    model = learn_manuscript(base, passages, checked, guide, part_of(progress, 0.17, 0.94))
    if model is base:
        return Learned(None, found)
    letters = changed = 0
    for done, passage in enumerate(passages):
        with ticking(progress, 0.94 + 0.06 * done / len(passages), "Reading the pages again"):
            reading = reading_of(passage, model)
        letters += sum(map(len, reading))
        changed += sum(map(Levenshtein.distance, before[done], reading))
    provenance = {**model.provenance, "self-taught": sorted(found.passages)}
    provenance |= {"edition": guide.name} if guide and found.in_edition else {}
    return Learned(replace(model, provenance=provenance), found, letters, changed)

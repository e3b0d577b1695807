"""Learning a hand from many pages that have no labels."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from uncial.errors import FileError, UncialError
from uncial.imaging.loader import load_for_reading
from uncial.layout.page import sheet_of
from uncial.learning.self_teaching import (
    MOST_PAGES,
    Chooser,
    Passage,
    can_teach_itself,
    passage_of,
    self_taught,
)
from uncial.progress import Progress, part_of, silent, ticking
from uncial.project.store import Project
from uncial.reading.decode import DEFAULT_CONTEXT
from uncial.reading.first_reading import read_new_page
from uncial.reading.model import Model
from uncial.reading.reader import PageReader
from uncial.workflows.listing import ListedPage


@dataclass
class UnlabelledPages:
    """`notes` tell what was passed over, and `failures` what could not be opened."""

    passages: dict[str, Passage] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    failures: list[FileError] = field(default_factory=list)

    @classmethod
    def of(cls, pages: Sequence[ListedPage], base: Model, progress: Progress) -> "UnlabelledPages":
        found, chosen = cls(), pages
        if len(pages) > MOST_PAGES:
            chosen = [pages[round(at)] for at in np.linspace(0, len(pages) - 1, MOST_PAGES)]
            found.notes.append(f"An even sample of {MOST_PAGES} of the {len(pages)} pages is used.")
        for done, listed in enumerate(chosen):
            try:
                with ticking(progress, done / len(chosen), f"Reading {listed.stem}"):
                    found._add(listed, base)
            except FileError as error:
                found.failures.append(error)
        return found

    def _add(self, listed: ListedPage, base: Model) -> None:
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
        if can_teach_itself(page):
            self.passages[listed.stem] = passage_of(page, reader)
        else:
            self.notes.append(f"{listed.stem}: skipped, as too little of it can be read.")


def learn_unlabelled(
    pages: Sequence[ListedPage],
    base: Model,
    choose: Chooser | None = None,
    progress: Progress = silent,
) -> tuple[Model | None, UnlabelledPages]:
    """The model is None if no page gave a letter to learn from. Only an edition's `choose` can
    leave a legible page without any."""
    if base.is_young:
        raise UncialError("The model knows too few letters to teach itself; label some more first.")
    found = UnlabelledPages.of(pages, base, part_of(progress, 0, 0.4))
    model, counts = self_taught(base, [*found.passages.values()], part_of(progress, 0.4, 1), choose)
    for name, count in zip(found.passages, counts, strict=True):
        found.notes += [f"{name}: it was not found in the edition."] * (not count)
    return model if any(counts) else None, found

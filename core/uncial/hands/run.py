"""Taking the samples of many pages, for the comparison of their hands."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from uncial.document.page import Page
from uncial.errors import FileError, UncialError
from uncial.hands.sample import Sample, TooFewLetters, take_sample
from uncial.hands.storage import cache_sample, cached_sample, fingerprint, hand_names
from uncial.imaging.loader import Source, load_grey
from uncial.progress import Progress, silent, ticking
from uncial.project.derived import derived_from
from uncial.project.store import Project
from uncial.workflows.collection import PageCollection


@dataclass
class Samples:
    """The samples `taken`, the names of the pages `skipped` for having too few letters, and the
    `failures`."""

    taken: list[Sample] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    failures: list[UncialError] = field(default_factory=list)

    @property
    def remarks(self) -> list[str]:
        return [*map(str, self.failures), *(str(TooFewLetters(name)) for name in self.skipped)]


def names_on(collection: PageCollection) -> dict[int, str]:
    """Return the hands that were named in the projects of the `collection`, by the positions of
    their pages."""
    given: dict[tuple[Path, int], str] = {}
    for path in {page.project for page in collection.listed if page.project}:
        with Project(path) as project:
            given |= {(path, page_id): name for page_id, name in hand_names(project).items()}
    keys = ((page.project, page.id) for page in collection.listed)
    return {at: given[path, i] for at, (path, i) in enumerate(keys) if path and (path, i) in given}


def sample_collection(
    collection: PageCollection,
    progress: Progress = silent,
    keep: Callable[[int, Page, Source], None] | None = None,
) -> Samples:
    """Take a sample of each page of the `collection`, and report to `progress`. `keep` is called
    with the position, the page and the image of each that is sampled."""
    samples = Samples()
    for number, page, source in collection.pages(progress):
        try:
            if source is None:
                raise UncialError(f"The image of {page.name} is missing.")
            samples.taken.append(take_sample(number, page, load_grey(source)))
            if keep:
                keep(number, page, source)
        except TooFewLetters:
            samples.skipped.append(page.name)
        except UncialError as error:
            samples.failures.append(error)
    samples.failures[:0] = collection.failures
    return samples


def sample_project(project: Project, progress: Progress = silent) -> Samples:
    """Take a sample of each page of `project` as it is stored, and report to `progress`. Each is
    cached at once, so that work that is stopped half way is not lost."""
    samples, entries = Samples(), project.entries()
    for done, entry in enumerate(entries):
        try:
            with ticking(progress, done / len(entries), f"Measuring {entry.name}"):
                page = project.page(entry.id)
                if page is None:
                    raise FileError(project.source(entry).path, "it has not been read")
                state = fingerprint(entry, page)
                with derived_from(project.path) as derived:
                    sample = cached_sample(derived, entry, state)
                    if sample is None:
                        sample = take_sample(entry.id, page, load_grey(project.source(entry)))
                        cache_sample(derived, entry, sample, state)
                samples.taken.append(sample)
        except TooFewLetters:
            samples.skipped.append(entry.name)
        except FileError as error:
            samples.failures.append(error)
    return samples

"""Sort pages into several projects, such as one for each script."""

from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

from uncial.errors import FileError
from uncial.files import distinct_stems
from uncial.progress import Progress, silent
from uncial.project.images import digest
from uncial.project.schema import PageTable
from uncial.project.store import Project
from uncial.workflows.inputs import PROJECT_SUFFIX
from uncial.workflows.listing import ListedPage

UNSORTED = "unsorted"
_AT_ONCE = 200


@dataclass
class Routed:
    """How many of the pages each project now has."""

    counts: dict[Path, int] = field(default_factory=dict)
    failures: list[FileError] = field(default_factory=list)
    news: list[str] = field(default_factory=list)


def route(
    groups: Mapping[str, Sequence[ListedPage]], folder: Path, progress: Progress = silent
) -> Routed:
    """Copy each group of pages into a project of its own, with all that is recorded on them.

    A project keeps what it has, so routing again adds only what is new.

    Args:
        groups: The pages, by the name of their project.
        folder: Where the projects are, or are to be made.
        progress: Called with the share done and the current step.
    """
    routed, total, done = Routed(), sum(map(len, groups.values())), 0
    for stem, pages in zip(distinct_stems(list(groups)), groups.values(), strict=True):
        path = folder / f"{stem}{PROJECT_SUFFIX}"
        try:
            is_new = not path.exists()
            with Project.create(path) if is_new else Project(path, writable=True) as target:
                routed.news += target.working_copy.news
                if is_new and pages[0].project:
                    _inherit(target, pages[0].project)
                for start in range(0, len(pages), _AT_ONCE):
                    progress((done + start) / total, f"Filling {path.name}")
                    added = _add(target, pages[start : start + _AT_ONCE], routed.failures)
                    routed.counts[path] = routed.counts.get(path, 0) + added
        except FileError as error:
            routed.failures.append(error)
        done += len(pages)
    return routed


def _inherit(target: Project, path: Path) -> None:
    """A new project reads as the one does that its first page comes from."""
    with Project(path) as origin:
        if choices := origin.preference("choices"):
            held = {name: x for name in ("model", "corpus") if (x := origin.resource(name))}
            target.set_preferences({"choices": choices}, held)


def _add(target: Project, pages: Sequence[ListedPage], failures: list[FileError]) -> int:
    found = {}
    for listed in pages:
        try:
            found[listed] = (source := listed.source()), digest(source.path)
        except FileError as error:
            failures.append(error)
    ids = target.add_pages(list(found.values()), [listed.stem for listed in found])
    with ExitStack() as stack:
        paths = {listed.project for listed in found if listed.project}
        origins = {path: stack.enter_context(Project(path)) for path in paths}
        for listed, page_id in zip(found, ids, strict=True):
            if listed.project:
                _copy(origins[listed.project], listed.id, target, page_id)
    return len(found)


def _copy(origin: Project, origin_id: int, target: Project, page_id: int) -> None:
    is_new = target.framing(page_id) is None
    # Corrections are attached to lines, and go only where those do.
    tables = (x for x in PageTable if is_new or x != PageTable.CORRECTION)
    rows = {(x, page_id): origin.rows(x, origin_id) for x in tables if not target.rows(x, page_id)}
    target.store_reading(page_id, origin.page(origin_id) if is_new else None, rows)

"""Compare or merge transcriptions, given their paths."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import cache, partial, reduce
from pathlib import Path

from uncial.alignment.finding import Letters
from uncial.comparison.differences import Compared
from uncial.comparison.merging import Merger
from uncial.comparison.pages import Lone, Match, matched, page_of
from uncial.comparison.report import Item, item_of, item_of_lone, remark_on_unrecorded
from uncial.comparison.sides import Divider, Side, divider
from uncial.comparison.storage import unsettled_on, versions_of
from uncial.comparison.versions import Version, is_project, opened, require_same_script
from uncial.document.alphabet import Alphabet, load_alphabet
from uncial.errors import FileError
from uncial.formats.readers.labels import extended
from uncial.learning.corpus import shipped_language
from uncial.progress import Progress, part_of, silent
from uncial.project.schema import PageTable
from uncial.project.settings import Choices
from uncial.project.store import Project
from uncial.project.training import project_language


@dataclass
class Listing:
    items: list[Item] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def compare(
    first: Path, second: Path, alphabet: Alphabet | None = None, progress: Progress = silent
) -> Listing:
    """List the differences between two transcriptions. Neither is changed.

    Args:
        first, second: Each is a project, or a file in a format that can be imported.
        alphabet: For spelling two files; by default Greek uncial. If one is a project, its alphabet
            is used.
        progress: Called with the share done and the current step.
    """
    with ExitStack() as stack:
        versions: dict[Path, Version] = {}
        for path in sorted((first, second), key=lambda x: not is_project(x)):
            alphabet = next((x.alphabet for x in versions.values()), alphabet or load_alphabet())
            versions[path] = stack.enter_context(opened(path, alphabet, part_of(progress, 0, 0.1)))
        return _compared(versions[first], versions[second], part_of(progress, 0.1, 1))


def _compared(first: Version, second: Version, progress: Progress) -> Listing:
    require_same_script(first, second)
    matching, listing = matched(first, second, part_of(progress, 0, 0.3)), Listing()
    dividers = _divider(first), _divider(second)
    lone = {x.leaf: x for x in matching.only_first}
    matches = {match.leaf: match for match in matching.matches}
    for done, leaf in enumerate(first.leaves):
        progress(0.3 + 0.7 * done / len(first.leaves), f"Comparing {leaf.name}")
        if leaf in lone:
            listing.items.append(item_of_lone(lone[leaf], 0))
        else:
            listing.items += _of_page(matches[leaf], first, second, dividers)
    listing.items += (item_of_lone(x, 1) for x in matching.only_second)
    sigla = first.source.siglum, second.source.siglum
    if all(sigla) and sigla[0].casefold() != sigla[1].casefold():
        listing.notes.append(f"The two are of different manuscripts, {sigla[0]} and {sigla[1]}.")
    if not matching.matches:
        listing.notes.append("The two have no page in common, by its image or by its text.")
    for version, leaves in (first, list(matches)), (second, matching.of_second):
        listing.notes += [*version.notes_on(leaves), *remark_on_unrecorded(version)]
    return listing


def _of_page(
    match: Match, first: Version, second: Version, dividers: tuple[Divider, Divider]
) -> Iterator[Item]:
    leaf, own, other = match.leaf, match.leaf.load(), page_of(match, Letters(first.alphabet))
    if own and other:
        sides = (
            Side(own, (), first.unrecorded, dividers[0]),
            Side(other, (), second.unrecorded, dividers[1]),
        )
        compared = Compared(*sides, first.alphabet)
        folio = leaf.folio or other.citation
        yield from (item_of(leaf.name, folio, compared, x) for x in compared.differences)
    elif own or other:
        a, b = (str(Lone(leaf, bool(page))) for page in (own, other))
        yield item_of_lone(Lone(leaf, True), 0)._replace(a=a, b=b)


def _divider(version: Version) -> Divider:
    if project := version.project:
        return project_divider(project)
    return divider(version.alphabet, cache(partial(shipped_language, version.alphabet)))


def project_divider(project: Project) -> Divider:
    """Return a function that proposes a page's word breaks by the language model of `project`."""
    choices = Choices.of(project)
    return divider(choices.alphabet, cache(partial(project_language, project, choices)))


def unsettled(path: Path, progress: Progress = silent) -> Listing:
    """List the differences that the project at `path` still has with the other versions that it
    keeps, and report to `progress`."""
    if not is_project(path):
        raise FileError(path, "it is no project, so name a second one to compare it with")
    with Project(path) as project:
        listing, alphabet, divide = (
            Listing(),
            Choices.of(project).alphabet,
            project_divider(project),
        )
        compared = set(project.pages_in(PageTable.OTHER_VERSION))
        for done, entry in enumerate(x for x in project.entries() if x.id in compared):
            progress(done / len(compared), f"Comparing {entry.name}")
            found = unsettled_on(project, entry.id, alphabet, divide)
            listing.items += (item_of(entry.name, entry.folio, *x[2:]) for x in found)
            listing.notes += (
                f"{entry.name}: not taken from {x.name}: {'; '.join(x.left)}."
                for x in versions_of(project, entry.id)
                if x.left
            )
        if not compared:
            listing.notes.append(f"{path.name} keeps no other version to compare with.")
        return listing


def merge(project: Project, path: Path, name: str = "", progress: Progress = silent) -> Merger:
    """Merge another transcription into a project.

    Args:
        project: A writable project.
        path: The other project or file, which is only read.
        name: Who made it. Its unsigned checks become theirs.
        progress: Called with the share done and the current step.

    Returns:
        The merger, whose `counts` and `notes` say what was done.
    """
    choices = Choices.of(project)
    with opened(path, choices.alphabet, part_of(progress, 0, 0.1)) as other:
        merger = Merger.of(project, other, name, is_merged=True)
        for step in merger.steps(project, other, part_of(progress, 0.1, 1)):
            alphabet = alphabet_for(project, merger.store(project, step), choices.alphabet)
            if alphabet != choices.alphabet:
                (choices := replace(choices, alphabet=alphabet)).save(project)
    return merger


def alphabet_for(project: Project, page_ids: Iterable[int], alphabet: Alphabet) -> Alphabet:
    """Return `alphabet` with any letters that it lacks from the pages of `project` with these
    `page_ids`, as after a merge."""
    return reduce(extended, filter(None, map(project.page, page_ids)), alphabet)

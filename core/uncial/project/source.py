"""What a project records of its manuscript: its description, its hands and its pages' numbering."""

from collections.abc import Sequence
from typing import Any

from uncial.document.corrections import with_hands_in_order
from uncial.document.folios import Numbering
from uncial.document.source import SourceDescription
from uncial.formats.break_names import BreakNames
from uncial.project.database import explained
from uncial.project.page_rows import Rows, folio_rows
from uncial.project.store import Project

_PREFERENCE, _ORDER = "source", "order of hands"
NUMBER_FOLIOS = "Number the folios"
_BREAKS_OF_PAGE = "breaks of page {}"


def source_of(project: Project) -> SourceDescription:
    """Read the description of a `project`'s manuscript, which is empty until one is given."""
    stored = project.preference(_PREFERENCE) or {}
    with explained(project.path):
        source = SourceDescription(**stored)
        return source._replace(transcribers=tuple(source.transcribers))


def source_preference(source: SourceDescription) -> dict[str, Any]:
    """Turn a `source` into preferences for `Project.edit`."""
    return {_PREFERENCE: source._asdict()}


def order_preference(order: Sequence[str]) -> dict[str, Any]:
    """Turn an `order` of the hands into preferences for `Project.edit`."""
    return {_ORDER: list(order)}


def set_source(project: Project, source: SourceDescription) -> None:
    """Store a `source` in a `project` as an import does, with no step in the history."""
    project.set_preferences(source_preference(source))


def edit_source(project: Project, source: SourceDescription) -> None:
    """Store the scholar's change to a `project`'s `source`, as a step that can be undone."""
    if source != source_of(project):
        project.edit("Describe the source", {}, preferences=source_preference(source))


def order_of_hands(project: Project) -> tuple[str, ...]:
    """List a `project`'s correctors from the earliest, as far as the scholar has said."""
    return tuple(project.preference(_ORDER) or ())


def edit_order_of_hands(project: Project, order: Sequence[str]) -> None:
    """Store an `order` of the hands in a `project`, and sort each letter's corrections by it, as
    one step that can be undone."""
    shared = (i for i, glyph in project.corrected_glyphs() if len(glyph.corrections) > 1)
    pages = {i: with_hands_in_order(x, order) for i in set(shared) if (x := project.page(i))}
    project.edit("Order the hands", pages, preferences=order_preference(order))


def numbered_rows(project: Project, page_ids: Sequence[int], numbering: Numbering) -> Rows:
    """Make rows for `Project.edit` that give the `project`'s pages with these `page_ids`, read or
    not, the folios of a `numbering` in that order."""
    names = project.names()
    folios = numbering.over([(names[i], project.folio(i)) for i in page_ids])
    return folio_rows(dict(zip(page_ids, folios, strict=True)))


def break_names(project: Project, page_id: int) -> BreakNames | None:
    """Return the names kept in a `project` for the page with this `page_id`, if any."""
    stored = project.preference(_BREAKS_OF_PAGE.format(page_id))
    with explained(project.path):
        return BreakNames(*stored) if stored else None


def set_break_names(project: Project, page_id: int, names: BreakNames) -> None:
    """Keep these `names` in a `project` for the page with this `page_id`."""
    project.set_preferences({_BREAKS_OF_PAGE.format(page_id): names})

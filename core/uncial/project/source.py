"""The description of the manuscript that a project transcribes, and its pages' folios."""

from collections.abc import Sequence
from typing import Any

from uncial.document.corrections import with_hands_in_order
from uncial.document.folios import Numbering
from uncial.document.source import SourceDescription
from uncial.project.database import explained
from uncial.project.page_rows import Rows, folio_rows
from uncial.project.store import Project

_PREFERENCE, _ORDER = "source", "order of hands"
NUMBER_FOLIOS = "Number the folios"


def source_of(project: Project) -> SourceDescription:
    """Empty until one has been given."""
    stored = project.preference(_PREFERENCE) or {}
    with explained(project.path):
        source = SourceDescription(**stored)
        return source._replace(transcribers=tuple(source.transcribers))


def source_preference(source: SourceDescription) -> dict[str, Any]:
    """For `Project.edit`."""
    return {_PREFERENCE: source._asdict()}


def order_preference(order: Sequence[str]) -> dict[str, Any]:
    """Likewise for the order of the hands."""
    return {_ORDER: list(order)}


def set_source(project: Project, source: SourceDescription) -> None:
    """As an import gives it, which is no step of the history."""
    project.set_preferences(source_preference(source))


def edit_source(project: Project, source: SourceDescription) -> None:
    """The scholar's change, which can be undone."""
    if source != source_of(project):
        project.edit("Describe the source", {}, preferences=source_preference(source))


def order_of_hands(project: Project) -> tuple[str, ...]:
    """The correctors from the earliest, as far as the scholar has said."""
    return tuple(project.preference(_ORDER) or ())


def edit_order_of_hands(project: Project, order: Sequence[str]) -> None:
    """With every letter that several of them changed, as one step that can be undone."""
    shared = (i for i, glyph in project.corrected_glyphs() if len(glyph.corrections) > 1)
    pages = {i: with_hands_in_order(x, order) for i in set(shared) if (x := project.page(i))}
    project.edit("Order the hands", pages, preferences=order_preference(order))


def numbered_rows(project: Project, page_ids: Sequence[int], numbering: Numbering) -> Rows:
    """For `Project.edit`: the folios of these pages, in this order, read or not."""
    names = project.names()
    folios = numbering.over([(names[i], project.folio(i)) for i in page_ids])
    return folio_rows(dict(zip(page_ids, folios, strict=True)))

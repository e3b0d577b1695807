"""The description of the manuscript that a project transcribes."""

from uncial.document.source import SourceDescription
from uncial.project.database import explained
from uncial.project.store import Project

_PREFERENCE = "source"


def source_of(project: Project) -> SourceDescription:
    """Empty until one has been given."""
    stored = project.preference(_PREFERENCE, {})
    with explained(project.path):
        source = SourceDescription(**stored)
        return source._replace(transcribers=tuple(source.transcribers))


def set_source(project: Project, source: SourceDescription) -> None:
    project.set_preferences({_PREFERENCE: source._asdict()})

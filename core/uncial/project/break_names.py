"""The names that an imported file gave to a page's breaks, kept for its export."""

from uncial.formats.break_names import BreakNames
from uncial.project.database import explained
from uncial.project.store import Project

_BREAKS_OF_PAGE = "breaks of page {}"


def break_names(project: Project, page_id: int) -> BreakNames | None:
    """Return the names kept in a `project` for the page with this `page_id`, if any."""
    stored = project.preference(_BREAKS_OF_PAGE.format(page_id))
    with explained(project.path):
        return BreakNames(*stored) if stored else None


def set_break_names(project: Project, page_id: int, names: BreakNames) -> None:
    """Keep these `names` in a `project` for the page with this `page_id`."""
    project.set_preferences({_BREAKS_OF_PAGE.format(page_id): names})

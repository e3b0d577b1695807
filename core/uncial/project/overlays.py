"""Settings that hold places on a page's image file, such as brush strokes and survey marks."""

from typing import Any

from uncial.project.refitting import Refit
from uncial.project.store import Project

# Version 0.2 did not write this key, and may have loaded the image at another size.
CURRENT = "is_refitted"


def refit_for(project: Project, page_id: int, stored: dict[str, Any]) -> Refit | None:
    """What must be done to the stored places, if anything."""
    return None if stored.get(CURRENT) else project.refit(page_id)


def save_overlays(project: Project, name: str, by_page: dict[int, dict[str, Any]]) -> None:
    def is_current(page_id: int) -> bool:
        """While its image is missing, what was read cannot have been refitted."""
        before = project.setting(f"{name} {page_id}")
        is_at_hand = bool(project.image(page_id).candidates(project.path.parent))
        return is_at_hand or before is None or bool(before.get(CURRENT))

    project.set_settings(
        **{f"{name} {i}": {**data, CURRENT: is_current(i)} for i, data in by_page.items()}
    )

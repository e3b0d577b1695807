"""The model that a project has learned from its own pages. It takes the place of the base that it
began from, and is whole in itself but for the language model, so it outlives a change of
starter."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from uncial.project.store import Project
from uncial.reading.model import Model
from uncial.reading.model_file import model_from_bytes, model_to_bytes

NAME, EARLIER = "learned-manuscript", "learned-manuscript-before"
# The ids of the pages that have not been read since the learned model last changed.
OUTDATED = "outdated-pages"


class Learning(NamedTuple):
    """The ids of the `pages` that taught, the name of the `edition` that helped, if any, which
    `base` was taught, and the ids of the checked glyphs that it has `met`."""

    pages: Sequence[int] = ()
    edition: str = ""
    base: str = ""
    met: Sequence[int] = ()


def learning_of(project: Project, key: str) -> Learning | None:
    """What the base model with this `base_key` has learned of the manuscript, if anything."""
    found = Learning(*project.preference(NAME, ()))
    return found if found.base == key else None


def packed(learned: Model) -> bytes:
    """The model as a project stores it: without its language model."""
    return model_to_bytes(replace(learned, language=None))


def keep(project: Project, learning: Learning, model: bytes) -> None:
    """Store a `packed` model. The one that it replaces is kept too, for `take_back`."""
    project.set_preferences(
        {NAME: learning, EARLIER: project.preference(NAME, ())},
        {NAME: model, EARLIER: project.resource(NAME)},
    )


def take_back(project: Project) -> None:
    """Go back to what had been learned before the last `keep`."""
    project.set_preferences(
        {NAME: project.preference(EARLIER, ()), EARLIER: ()},
        {NAME: project.resource(EARLIER), EARLIER: b""},
    )


def with_learned(project: Project, key: str, base: Model) -> Model:
    """The learned model that takes the place of `base`, or else `base` itself."""
    if not learning_of(project, key):
        return base
    called = Path(f"{project.path} (what it has learned of the manuscript)")
    return replace(model_from_bytes(project.resource(NAME), called), language=base.language)

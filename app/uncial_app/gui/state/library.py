"""Where projects are kept, so that opening an image never has to ask."""

import os
from collections.abc import Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

from uncial.errors import FileError
from uncial.files import safe_stem, write_own_file
from uncial.formats.readers.draft import stem_of
from uncial.imaging.loader import png_bytes
from uncial.learning.practice_leaf import draw_practice_leaf
from uncial.project.images import digest
from uncial.project.store import Entry, Project
from uncial.project.working_copy import projects_folder
from uncial.reading.model_file import load_model
from uncial.workflows.import_set import ImportSet
from uncial.workflows.inputs import PROJECT_SUFFIX

LONGEST_NAME = 60
PRACTICE_NAME = "practice leaf"
# Earlier versions gave it the second name.
_PRACTICE_NAMES = PRACTICE_NAME, "synthetic leaf"


class Home(NamedTuple):
    """A project, and how many of the `images` that were offered are `held` in it already."""

    path: Path
    held: int
    images: int


def home_of(import_set: ImportSet, recent: Sequence[Path]) -> Home | None:
    """The project that already holds most of these images, if one holds any."""
    sources = (*import_set.images, *(image for _, image in import_set.drafts if image))
    digests, best = {digest(source.path) for source in sources}, None
    kept = sorted(projects_folder().glob(f"*{PROJECT_SUFFIX}"))
    for path in filter(os.path.isfile, dict.fromkeys([*recent, *kept])) if digests else ():
        with suppress(FileError), Project(path) as project:
            held = len(digests & {entry.image.sha256 for entry in project.entries()})
            best = Home(path, held, len(digests)) if held > (best.held if best else 0) else best
            if held == len(digests):
                break
    return best


def new_project_for(import_set: ImportSet) -> Path:
    """A path in the folder of projects that none has yet, named after what is imported."""
    paths = {image.path for image in import_set.images} or {
        draft.path for draft, _ in import_set.drafts
    }
    if import_set.books:
        name = import_set.books[0].title[:LONGEST_NAME]
    else:
        name = min(paths).resolve().parent.name if len(paths) > 1 else stem_of(min(paths))
    name = safe_stem(name)
    stems = (name if number == 1 else f"{name} {number}" for number in count(1))
    choices = (projects_folder() / f"{stem}{PROJECT_SUFFIX}" for stem in stems)
    return next(path for path in choices if not path.exists())


def may_join(import_set: ImportSet, entries: Sequence[Entry]) -> bool:
    """Whether it may go into the project that has these pages. The practice leaf's takes nothing
    but that leaf and its transcriptions, as its invented letters would teach the model."""
    if not entries or any(entry.name not in _PRACTICE_NAMES for entry in entries):
        return True
    paths = [x.path for x in import_set.images] + [draft.path for draft, _ in import_set.drafts]
    own = {entry.name for entry in entries}
    return not import_set.books and all(stem_of(path) in own for path in paths)


def practice_leaf() -> Path:
    """The practice leaf's image, which is drawn the first time that it is asked for."""
    path = projects_folder() / f"{PRACTICE_NAME}.png"
    if not path.exists():
        write_own_file(path, png_bytes(draw_practice_leaf(load_model())))
    return path

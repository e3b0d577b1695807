"""Where projects are kept, so that opening an image never has to ask."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path

from uncial.errors import FileError
from uncial.files import safe_stem, write_own_file
from uncial.formats.readers.draft import stem_of
from uncial.imaging.loader import png_bytes
from uncial.learning.practice_leaf import draw_leaf, practice_lines
from uncial.project.images import digest
from uncial.project.store import Project
from uncial.project.working_copy import projects_folder
from uncial.reading.model_file import load_model
from uncial.workflows.import_set import ImportSet
from uncial.workflows.inputs import PROJECT_SUFFIX

LONGEST_NAME = 60
PRACTICE_NAME = "synthetic leaf"
PRACTICE_NOTICE = (
    "This practice leaf is synthetic: it is drawn from the starter model's mean letters."
    " Press Tab to go to its most doubtful one."
)


def project_for(import_set: ImportSet, recent: Sequence[Path]) -> Path:
    """The project that already holds the first of these images, or a name for a new one."""
    images = [*import_set.images, *(image for _, image in import_set.drafts if image)]
    if images:
        sha256 = digest(images[0].path)
        for path in dict.fromkeys([*recent, *sorted(projects_folder().glob(f"*{PROJECT_SUFFIX}"))]):
            with suppress(FileError), Project(path) as project:
                if any(entry.image.sha256 == sha256 for entry in project.entries()):
                    return path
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


def practice_leaf() -> Path:
    path = projects_folder() / f"{PRACTICE_NAME}.png"
    if not path.exists():
        model = load_model()
        write_own_file(path, png_bytes(draw_leaf(model, practice_lines(model))))
    return path

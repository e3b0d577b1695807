"""Where projects are kept, so that opening an image never has to ask."""

from collections.abc import Sequence
from itertools import count
from pathlib import Path
from typing import NamedTuple

import platformdirs

from uncial.batch.inputs import PROJECT_SUFFIX, expand
from uncial.errors import FileError
from uncial.files import distinct_stems, write_bytes
from uncial.imaging.loader import Source, load_thumbnail, png_bytes
from uncial.learning.practice_leaf import draw_leaf, practice_lines
from uncial.progress import Progress
from uncial.project.images import digest
from uncial.project.store import Project
from uncial.reading.model_file import load_model

PRACTICE_NAME = "synthetic leaf"
PRACTICE_NOTICE = (
    "This practice leaf is synthetic: it is drawn from the starter model's mean letters."
    " Press Tab to go to its most doubtful one."
)


class Arrivals(NamedTuple):
    """Pages with the hashes of their files, projects, and what could not be opened."""

    pages: list[tuple[Source, str]]
    projects: list[Path]
    failures: list[FileError]


def projects_folder() -> Path:
    return platformdirs.user_documents_path() / "Uncial"


def receive(paths: Sequence[Path], progress: Progress) -> Arrivals:
    inputs = expand(paths)
    pages = []
    for done, source in enumerate(inputs.sources):
        progress(done / len(inputs.sources), "Looking at the images")
        try:
            # Of a whole folder, a file that is cut short is found out when its page is turned to.
            if len(inputs.sources) <= 20:
                load_thumbnail(source, 64)
            pages.append((source, digest(source.path)))
        except FileError as error:
            inputs.failures.append(error)
    return Arrivals(pages, inputs.projects, inputs.failures)


def project_for(pages: Sequence[tuple[Source, str]], recent: Sequence[Path]) -> Path:
    """The project that already holds the first of these images, or a name for a new one."""
    source, sha256 = pages[0]
    is_one_file = all(other.path == source.path for other, _ in pages)
    name = distinct_stems([source.path.stem if is_one_file else source.path.resolve().parent.name])[
        0
    ]
    for path in dict.fromkeys([*recent, *sorted(projects_folder().glob(f"*{PROJECT_SUFFIX}"))]):
        try:
            with Project(path) as project:
                if any(entry.image.sha256 == sha256 for entry in project.entries()):
                    return path
        except FileError:
            continue
    stems = (name if number == 1 else f"{name} {number}" for number in count(1))
    paths = (projects_folder() / f"{stem}{PROJECT_SUFFIX}" for stem in stems)
    return next(path for path in paths if not path.exists())


def practice_leaf() -> Path:
    path = projects_folder() / f"{PRACTICE_NAME}.png"
    if not path.exists():
        model = load_model()
        write_bytes(path, png_bytes(draw_leaf(model, practice_lines(model))))
    return path

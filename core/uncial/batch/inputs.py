"""What PAGES means: image files, PDFs, folders of them, and projects."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from uncial.errors import FileError, describe
from uncial.files import natural_order
from uncial.imaging.loader import IMAGE_SUFFIXES, Source, sources_in

PROJECT_SUFFIX = ".uncial"


@dataclass
class Inputs:
    """Pages and projects in the order given, and the inputs that could not be used."""

    items: list[Source | Path] = field(default_factory=list)
    failures: list[FileError] = field(default_factory=list)

    @property
    def sources(self) -> list[Source]:
        return [item for item in self.items if isinstance(item, Source)]

    @property
    def projects(self) -> list[Path]:
        return [item for item in self.items if isinstance(item, Path)]


def expand(paths: Iterable[Path]) -> Inputs:
    """A folder gives the images directly in it. One bad input does not stop the others."""
    inputs = Inputs()
    pending = list(paths)[::-1]
    while pending:
        path = pending.pop()
        try:
            if path.suffix.lower() == PROJECT_SUFFIX:
                inputs.items.append(path)
            elif path.is_dir():
                pending += _images_in(path)[::-1]
            else:
                inputs.items += sources_in(path)
        except FileError as error:
            inputs.failures.append(error)
        except OSError as error:
            inputs.failures.append(FileError(path, describe(error)))
    return inputs


def _images_in(folder: Path) -> list[Path]:
    images = [
        path
        for path in folder.iterdir()
        if path.suffix.lower() in IMAGE_SUFFIXES and path.name[0] != "." and not path.is_dir()
    ]
    if not images:
        raise FileError(folder, "the folder holds no images or PDFs")
    return sorted(images, key=lambda path: natural_order(path.name))

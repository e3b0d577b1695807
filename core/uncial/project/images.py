"""Finding a project's images, which it never copies or changes."""

import hashlib
import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from uncial.errors import FileError, describe
from uncial.imaging.loader import Source
from uncial.progress import Progress, silent


class ImageLink(NamedTuple):
    """`relative` is from the project's folder; `last_seen` serves when the project moves alone."""

    relative: str
    last_seen: str
    frame: int | None
    sha256: str

    @classmethod
    def to(cls, source: Source, folder: Path, sha256: str) -> "ImageLink":
        path = source.path.resolve()
        try:
            relative = Path(os.path.relpath(path, folder.resolve()))
        except ValueError:  # On another drive.
            relative = path
        return cls(_storable(relative), _storable(path), source.frame, sha256)

    @classmethod
    def awaiting(cls, name: str) -> "ImageLink":
        """Make a link to an image of which only the `name` is known."""
        return cls(_storable(Path(name)), _storable(Path(name)), None, "")

    @property
    def is_awaited(self) -> bool:
        return not self.sha256

    @property
    def identity(self) -> tuple[str, int]:
        """The hash and the frame. A whole file counts as frame 0, as a pyramid may be either."""
        return self.sha256, self.frame or 0

    def candidates(self, folder: Path) -> list[Path]:
        places = folder / self.relative, Path(self.last_seen), folder / Path(self.relative).name
        return [path for path in places if os.path.isfile(path)]  # noqa: PTH113 (it never raises)

    def locate(self, folder: Path) -> Path | None:
        """Find the image from a project's `folder`, if a file there still has its hash.

        Boxes would lie wrongly on any other image, so the name alone is not enough.
        """
        return next((path for path in self.candidates(folder) if digest(path) == self.sha256), None)

    def source(self, folder: Path) -> Source:
        path = self.locate(folder)
        if self.is_awaited:
            raise FileError(self.last_seen, "the page has its text, but not yet this image")
        if path is None:
            raise FileError(self.last_seen, "the image is missing, or has been changed")
        return Source(path, self.frame)


def _storable(path: Path) -> str:
    return path.as_posix().encode("utf-8", "surrogateescape").decode("utf-8", "replace")


def digest(path: Path) -> str:
    """Return the SHA-256 of the file at `path`, in hex. It is remembered until the file changes."""
    try:
        status = path.stat()
        return _digest(path, status.st_size, status.st_mtime_ns)
    except OSError as error:
        raise FileError(path, describe(error)) from error


@lru_cache(maxsize=4096)
def _digest(path: Path, size: int, modified: int) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def search(
    files: Sequence[Path], links: Iterable[ImageLink], progress: Progress = silent
) -> dict[str, Path]:
    """Find the images of these `links` among `files`, under any name, reporting to `progress`.

    Returns:
        The files that were found, by their hashes.
    """
    wanted = {link.sha256: Path(link.relative).name for link in links if not link.is_awaited}
    names = set(wanted.values())
    found: dict[str, Path] = {}
    for done, path in enumerate(sorted(files, key=lambda path: path.name not in names)):
        progress(done / len(files), "Looking for the images")
        if len(found) == len(wanted):
            break
        with suppress(FileError):
            if path.is_file() and digest(path) in wanted:
                found[digest(path)] = path
    return found

"""Checking that what a server sent is a whole image, and joining tiles into one."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, cast

from PIL import Image, UnidentifiedImageError

from uncial.errors import FileError, UncialError
from uncial.iiif.service import Tile
from uncial.iiif.values import is_web_page
from uncial.imaging.loader import check_size
from uncial.progress import Progress

SUFFIXES = {
    "JPEG": ".jpg",
    "PNG": ".png",
    "TIFF": ".tif",
    "JPEG2000": ".jp2",
    "WEBP": ".webp",
    "GIF": ".gif",
}


class NotAnImage(FileError):
    """The server sent something else, or a damaged one."""


def verify(path: Path, address: str) -> tuple[tuple[int, int], str]:
    """The size and the fitting suffix of an image that decodes to its end."""
    with _opened(path, address) as image:
        size = image.size
        image.draft(None, (1, 1))
        image.load()
        # A camera's JPEG that holds a preview opens under another name, MPO.
        return size, SUFFIXES.get(image.format or "", ".jpg")


def stitch(
    size: tuple[int, int], pieces: list[tuple[Tile, Path]], target: Path, progress: Progress
) -> None:
    """Join tiles, `pieces`, into an image of this `size` at `target`, reporting to `progress`.

    It is saved as PNG, since a second round of JPEG would cost detail.
    """
    page = Image.new("L", size)
    for number, (tile, path) in enumerate(pieces):
        progress(number / len(pieces) / 2, "Joining the tiles")
        with _opened(path, tile.address) as image:
            piece = image.convert("L" if image.mode in ("1", "L") else "RGB")
        if (piece.mode, page.mode) == ("RGB", "L"):
            page = page.convert("RGB")
        page.paste(piece, tile.corner)
    with target.open("wb") as stream:
        watched = _Watched(stream, lambda: progress(0.5, "Saving the page"))
        page.save(cast(BinaryIO, watched), "PNG", compress_level=1)


@dataclass
class _Watched:
    """A large page takes many seconds to save, and must not keep Cancel waiting."""

    stream: BinaryIO
    beat: Callable[[], None]

    def write(self, data: bytes) -> int:
        self.beat()
        return self.stream.write(data)


@contextmanager
def _opened(path: Path, address: str) -> Iterator[Image.Image]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            with Image.open(path, formats=list(SUFFIXES)) as image:
                check_size(address, *image.size)
                yield image
    except (UncialError, MemoryError):
        raise
    except UnidentifiedImageError as error:
        with path.open("rb") as stream:
            what = "a web page (HTML)" if is_web_page(stream.read(1024)) else "something else"
        raise NotAnImage(address, f"the server sent {what} instead of an image") from error
    except Exception as error:
        raise NotAnImage(address, "the image is cut short or damaged") from error

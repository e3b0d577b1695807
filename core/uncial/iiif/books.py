"""The chosen pages of a IIIF manifest, as files."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from uncial.document.page import Credit
from uncial.document.ranges import remark_on_choice
from uncial.errors import FileError, UncialError
from uncial.iiif.download import download, open_manifest
from uncial.iiif.manifest import Canvas, pick
from uncial.imaging.loader import Source
from uncial.parallel import cache
from uncial.progress import Progress, part_of

if TYPE_CHECKING:
    from uncial.iiif.fetch import Fetcher

MOST_FAILURES_IN_A_ROW = 3


class Download(NamedTuple):
    source: Source
    label: str
    credit: Credit


def cache_folder() -> Path:
    return cache.cache_folder() / "iiif"


@dataclass(frozen=True)
class Book:
    """The chosen `canvases` of the manifest at an `address`, with `notes` for the scholar."""

    address: str
    title: str
    canvases: list[Canvas]
    notes: list[str]
    fetcher: "Fetcher"

    @classmethod
    def open(cls, address: str, wanted: str, progress: Progress) -> "Book":
        """Read the manifest at an `address` or in a file, reporting to `progress`.

        `wanted` chooses its pages, as for `chosen_pages`. No image is asked for yet.
        """
        from uncial.iiif.fetch import Fetcher

        fetcher = Fetcher()
        manifest = open_manifest(address, progress, fetcher)
        try:
            canvases = pick(manifest, wanted)
        except UncialError as error:
            raise FileError(address, str(error).removesuffix(".")) from error
        remark = remark_on_choice([canvas.label for canvas in manifest.canvases], wanted)
        notes = [f"{address}: {x}" for x in (*manifest.notes, remark) if x]
        return cls(address, manifest.label, canvases, notes, fetcher)

    def download(self, folder: Path, progress: Progress) -> Iterator[Download | FileError]:
        """Save each page in a `folder`, reporting to `progress`, and yield it or its failure.

        After three failures in a row, or if the server is too busy, the rest are not tried.
        """
        with closing(self.fetcher):
            yield from self._pages(folder, progress)

    def _pages(self, folder: Path, progress: Progress) -> Iterator[Download | FileError]:
        """A server that keeps failing is not asked for every page in turn."""
        from uncial.iiif.fetch import Busy

        failed, count = 0, len(self.canvases)
        for done, canvas in enumerate(self.canvases):
            if failed == MOST_FAILURES_IN_A_ROW:
                rest = f"its last {count - done} pages were not tried"
                yield FileError(
                    self.address,
                    f"{rest}; asking again carries on from here",
                )
                return
            watch = part_of(progress, done / count, (done + 1) / count)
            try:
                path = download(canvas, folder, watch, self.fetcher)
            except FileError as error:
                failed = MOST_FAILURES_IN_A_ROW if isinstance(error, Busy) else failed + 1
                yield error
            else:
                failed = 0
                credit = Credit(canvas.credit, canvas.rights, canvas.address)
                yield Download(Source(path), canvas.label, credit)

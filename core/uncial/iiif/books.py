"""The chosen pages of a IIIF manifest, as files."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from uncial.document.page import Credit
from uncial.errors import FileError, UncialError
from uncial.iiif.download import download, open_manifest
from uncial.iiif.manifest import Canvas, pick
from uncial.imaging.loader import Source
from uncial.parallel import cache
from uncial.progress import Progress, part_of

MOST_FAILURES_IN_A_ROW = 3


class Download(NamedTuple):
    source: Source
    label: str
    credit: Credit


def cache_folder() -> Path:
    return cache.cache_folder() / "iiif"


@dataclass(frozen=True)
class Book:
    address: str
    title: str
    canvases: list[Canvas]
    notes: list[str]

    @classmethod
    def open(cls, address: str, wanted: str, progress: Progress) -> "Book":
        manifest = open_manifest(address, progress)
        try:
            canvases = pick(manifest, wanted)
        except UncialError as error:
            raise FileError(address, str(error).removesuffix(".")) from error
        return cls(address, manifest.label, canvases, [f"{address}: {x}" for x in manifest.notes])

    def download(self, folder: Path, progress: Progress) -> Iterator[Download | FileError]:
        """A server that keeps failing is not asked for every page in turn."""
        failed, count = 0, len(self.canvases)
        for done, canvas in enumerate(self.canvases):
            if failed == MOST_FAILURES_IN_A_ROW:
                yield FileError(self.address, f"its last {count - done} pages were not tried")
                return
            try:
                path = download(canvas, folder, part_of(progress, done / count, (done + 1) / count))
            except FileError as error:
                failed += 1
                yield error
            else:
                failed = 0
                credit = Credit(canvas.credit, canvas.rights, canvas.address)
                yield Download(Source(path), canvas.label, credit)

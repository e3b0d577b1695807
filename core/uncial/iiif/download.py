"""From an address to a manifest, and from one of its pages to an image file."""

import os
import re
import shutil
from contextlib import AbstractContextManager, closing, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from uncial.errors import FileError, describe
from uncial.files import move, read_bytes, require_folder, safe_stem
from uncial.iiif.manifest import Canvas, Manifest, parse_manifest
from uncial.iiif.values import MOST_DOCUMENT_MEGABYTES
from uncial.progress import Progress, silent

if TYPE_CHECKING:
    from uncial.iiif.fetch import Fetcher

_MOST_LABEL_CHARACTERS = 50


def _connected(given: "Fetcher | None") -> "AbstractContextManager[Fetcher]":
    from uncial.iiif.fetch import Fetcher

    return nullcontext(given) if given else closing(Fetcher())


def open_manifest(
    address: str, progress: Progress = silent, fetcher: "Fetcher | None" = None
) -> Manifest:
    """Read the manifest or image service at an http(s) `address`, or in a local file.

    Requests report to `progress`, and go through the `fetcher` if one is given.
    """
    if not re.match(r"\s*[a-z][a-z0-9+.-]+://", address, re.I):
        return parse_manifest(read_bytes(Path(address), MOST_DOCUMENT_MEGABYTES), address)
    from uncial.iiif.fetch import Declined

    address = address.strip()
    with _connected(fetcher) as fetcher:
        try:
            content = fetcher.document(address, progress)
        except Declined as error:
            failure: FileError = error
        else:
            try:
                return parse_manifest(content, address)
            except FileError as error:
                if content.lstrip().startswith(b"{"):
                    raise
                failure = error
        # A service's base address ought to redirect to its info.json, but many do not.
        parts = urlsplit(address)
        if parts.path.endswith((".json", "/manifest")) or parts.fragment:
            raise failure
        info = f"{address.rstrip('/')}/info.json"
        try:
            return parse_manifest(fetcher.document(info, progress), info)
        except FileError:
            raise failure from None


def download(
    canvas: Canvas, folder: Path, progress: Progress = silent, fetcher: "Fetcher | None" = None
) -> Path:
    """Save a `canvas`'s image at full size in a `folder`, and return the file.

    One that is there already costs no request, and a download that was cancelled or failed is
    carried on. Requests report to `progress`, and go through the `fetcher` if one is given.
    """
    from uncial.iiif.full_size import FullSize, fingerprint
    from uncial.iiif.pictures import SUFFIXES

    label = safe_stem(canvas.label[:_MOST_LABEL_CHARACTERS])
    stem = f"{label}-{fingerprint(canvas.address, 10)}"
    workshop = folder / f".{stem}.part"
    try:
        for suffix in SUFFIXES.values():
            if (kept := folder / f"{stem}{suffix}").is_file() and kept.stat().st_size:
                return kept
        require_folder(folder)
        workshop.mkdir(parents=True, exist_ok=True)
        with _connected(fetcher) as fetcher:
            full_size = FullSize(fetcher, workshop)
            get = full_size.of_service if canvas.service else full_size.of_image
            draft, suffix = get(canvas.address, progress)
        # The name is taken as proof of a whole file, even after a power cut.
        with draft.open("r+b") as stream:
            os.fsync(stream.fileno())
        page = move(draft, folder / f"{stem}{suffix}")
    except OSError as error:
        raise FileError(folder, f"it cannot be written to ({describe(error)})") from error
    except MemoryError as error:
        raise FileError(canvas.address, "there is not enough memory for the image") from error
    shutil.rmtree(workshop, ignore_errors=True)
    progress(1, "Downloaded")
    return page

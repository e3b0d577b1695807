"""Reading and writing whole files, with errors that name the file and writes that cannot tear."""

import os
import re
import secrets
import stat
from itertools import chain, count
from pathlib import Path

from uncial.errors import FileError, describe


def require_file(path: Path) -> int:
    """The size of an ordinary, non-empty file."""
    try:
        status = path.stat()
    except OSError as error:
        raise FileError(path, describe(error)) from error
    if not stat.S_ISREG(status.st_mode):
        raise FileError(path, "it is a folder or a device, not a file")
    if not status.st_size:
        raise FileError(path, "the file is empty")
    return status.st_size


def read_bytes(path: Path, most_megabytes: int) -> bytes:
    size = require_file(path)
    if size > most_megabytes * 1e6:
        raise FileError(path, f"its {size / 1e6:.0f} MB are over the limit of {most_megabytes} MB")
    try:
        return path.read_bytes()
    except OSError as error:
        raise FileError(path, describe(error)) from error


def write_bytes(path: Path, content: bytes, is_precious: bool = True) -> None:
    """Replace the file in one step, so that a failure leaves the old one as it was. Waiting for
    the disk is too slow for thousands of small files that can be made again."""
    draft = path.parent / f".{secrets.token_hex(8)}.part"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("wb") as stream:
                stream.write(content)
                stream.flush()
                if is_precious:
                    os.fsync(stream.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise FileError(path, f"it cannot be written ({describe(error)})") from error


def require_folder(path: Path) -> Path:
    """Fail before long work, not after it, if its results could not be written here."""
    existing = next(x for x in (path, *path.absolute().parents) if os.path.lexists(x))
    if not (existing.is_dir() and os.access(existing, os.W_OK)):
        raise FileError(existing, "it is not a folder that can be written to")
    return path


def stamp_of(path: Path) -> object:
    """What changes when a file does, without the cost of reading it."""
    try:
        status = path.stat()
    except OSError:
        return None
    return str(path.resolve()), status.st_size, status.st_mtime_ns, status.st_ctime_ns


def unused_path(path: Path) -> Path:
    """The path itself, or else with a number before its suffix."""
    numbered = (path.with_stem(f"{path.stem} {number}") for number in count(2))
    return next(x for x in chain([path], numbered) if not os.path.lexists(x))


def natural_order(name: str) -> list[str | int]:
    """A sort key that puts page2 before page10."""
    parts = re.split(r"(\d+)", name.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]


def distinct_stems(names: list[str]) -> list[str]:
    """A file stem for each name: harmless in a path, and unlike the others on any file system."""
    plain = [
        re.sub(r'[\x00-\x1f\ud800-\udfff/\\:*?"<>|]', "_", name).strip(". ") or "page"
        for name in names
    ]
    reserved = {name.casefold() for name in plain}
    used: set[str] = set()
    stems = []
    for name in plain:
        stem, number = name, 1
        while stem.casefold() in used or (number > 1 and stem.casefold() in reserved):
            number += 1
            stem = f"{name}-{number}"
        used.add(stem.casefold())
        stems.append(stem)
    return stems

"""Reading and writing whole files, with errors that name the file and writes that cannot tear."""

import os
import re
import secrets
import stat
import sys
import time
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from itertools import chain, count
from pathlib import Path

from uncial.errors import FileError, describe

# Of the 255 that a name may have, the rest is left for numbers and suffixes.
LONGEST_STEM_BYTES = 200
# In seconds, about five in all.
RETRY_PAUSES = tuple(0.01 * 2**n for n in range(9))
_DEVICE = re.compile(
    r"\A(?:con(?:in\$|out\$)?|prn|aux|nul|(?:com|lpt)[0-9¹²³])(?= *(?:\.|\Z))", re.I
)


def require_file(path: Path) -> int:
    """Return the size in bytes of the file at `path`. Raise FileError if it is missing, empty or no
    ordinary file."""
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
    """Read the whole file at `path`. Raise FileError if it is empty, unreadable or larger than
    `most_megabytes`."""
    size = require_file(path)
    if size > most_megabytes * 1e6:
        raise FileError(path, f"its {size / 1e6:.0f} MB are over the limit of {most_megabytes} MB")
    try:
        return path.read_bytes()
    except OSError as error:
        raise FileError(path, describe(error)) from error


def read_start(path: Path) -> bytes:
    """Read the first 4 kB at `path`, which are enough to tell what kind of file it is."""
    require_file(path)
    try:
        with path.open("rb") as stream:
            return stream.read(4096)
    except OSError as error:
        raise FileError(path, describe(error)) from error


def write_own_file(path: Path, content: bytes, is_precious: bool = True) -> None:
    """Replace one of Uncial's own files, at `path`, with the `content` in one step.

    If it `is_precious`, wait until it is on the disk. A file that the user names is written by
    `outputs.write_output` instead.
    """
    with drafted(path, content, is_precious) as draft:
        move(draft, path)


@contextmanager
def drafted(path: Path, content: bytes, is_precious: bool) -> Iterator[Path]:
    """Write the `content` to a hidden file beside `path`, and yield that for the block to `move`.

    If it `is_precious`, wait until it is on the disk. A draft that is not moved is removed, and any
    OSError becomes a FileError.
    """
    draft = path.parent / f".{secrets.token_hex(8)}.part"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("wb") as stream:
                stream.write(content)
                stream.flush()
                if is_precious:
                    os.fsync(stream.fileno())
            yield draft
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise FileError(path, f"it cannot be written ({describe(error)})") from error


def move(source: Path, target: Path) -> Path:
    """Move `source` to `target`, in place of any file there, and return `target`.

    On Windows, scanners and sync clients hold a new file for a moment, so it is tried again.
    """
    for pause in RETRY_PAUSES:
        try:
            return source.replace(target)
        except PermissionError:
            if sys.platform != "win32":
                raise
            time.sleep(pause)
    return source.replace(target)


def require_folder(path: Path) -> Path:
    """Return `path` if it is, or could be made, a writable folder, and else raise FileError.

    Call it before long work whose results go there.
    """
    existing = next(x for x in (path, *path.absolute().parents) if os.path.lexists(x))
    if not (existing.is_dir() and os.access(existing, os.W_OK)):
        raise FileError(existing, "it is not a folder that can be written to")
    return path


def stamp_of(path: Path) -> object:
    """Return a value that changes when the file at `path` does, unread; None if it is missing."""
    try:
        status = path.stat()
    except OSError:
        return None
    return str(path.resolve()), status.st_size, status.st_mtime_ns, status.st_ctime_ns


def unused_path(path: Path) -> Path:
    """Return `path` if nothing is there, and else the first free one with a number on its stem."""
    numbered = (path.with_stem(f"{path.stem} {number}") for number in count(2))
    return next(x for x in chain([path], numbered) if not os.path.lexists(x))


def is_hidden(name: str) -> bool:
    """Tell by its `name` whether a system or an editor made a file for its own use."""
    return name.startswith((".", "~$")) or name.lower() in ("thumbs.db", "desktop.ini", "__macosx")


def named_files(names: Iterable[str]) -> str:
    """List file `names` for a message. More than ten with one suffix are given as their number, the
    first and the last."""
    kinds: dict[str, list[str]] = {}
    for name in sorted(names, key=natural_order):
        kinds.setdefault(Path(name).suffix.lower(), []).append(name)
    return ", ".join(
        ", ".join(own) if len(own) <= 10 else f"{len(own)} from {own[0]} to {own[-1]}"
        for own in kinds.values()
    )


def natural_order(name: str) -> list[str | int]:
    """Make a sort key for a `name` that ignores case and puts page2 before page10."""
    parts = re.split(r"(\d+)", name.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]


def name_key(name: str) -> str:
    """Fold a `name`, so that two are equal if Windows or macOS takes them for the same file."""
    return unicodedata.normalize("NFD", unicodedata.normalize("NFD", name).upper().casefold())


def is_device_name(name: str) -> bool:
    """Tell whether Windows reserves this `name`, as it does CON with any suffix."""
    return bool(_DEVICE.match(name))


def safe_stem(name: str) -> str:
    """Turn a `name` into a file's stem that cannot leave its folder, and that all systems
    accept."""
    stem = re.sub(r'[\x00-\x1f\ud800-\udfff/\\:*?"<>|]', "_", name)[:LONGEST_STEM_BYTES]
    # macOS may store the accents apart from their letters.
    while len(unicodedata.normalize("NFD", stem).encode()) > LONGEST_STEM_BYTES:
        stem = stem[:-1]
    return _DEVICE.sub(r"\g<0>_", stem.strip(". ") or "page")


def distinct_stems(names: Sequence[str]) -> list[str]:
    """Give each of the `names` a safe stem that differs from the others on any file system."""
    plain = list(map(_stem_and_key, names))
    reserved = {key for _, key in plain}
    used: set[str] = set()
    stems = []
    for name, own_key in plain:
        stem, key, number = name, own_key, 1
        while key in used or (number > 1 and key in reserved):
            number += 1
            stem, key = f"{name}-{number}", f"{own_key}-{number}"
        used.add(key)
        stems.append(stem)
    return stems


@lru_cache(maxsize=8192)
def _stem_and_key(name: str) -> tuple[str, str]:
    """Remembered, as every page that joins a project is compared with all the others."""
    stem = safe_stem(name)
    return stem, name_key(stem)

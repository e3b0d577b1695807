"""Unpack zip files, Word documents among them, after checking their size and their entries."""

import atexit
import io
import re
import shutil
import stat
import tempfile
import time
import zipfile
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath

from uncial.errors import FileError, describe
from uncial.files import name_key, require_file, safe_stem
from uncial.progress import Progress, silent

SUFFIX = ".zip"
MOST_ENTRIES, MOST_GIGABYTES, MOST_FOLDERS_DEEP = 20_000, 50, 12
# Photographs hardly shrink, and XML to a twentieth. A small zip may be packed however tightly.
MOST_RATIO, SMALL_MEGABYTES = 100, 100
_MOST_LISTING_BYTES = 500 * MOST_ENTRIES
_TOO_MANY = f"it has more entries than the limit of {MOST_ENTRIES:,}"
_STALE_SECONDS = 2 * 24 * 3600
_UTF8_NAMES = 0x800
# Each zip that this process has unpacked, by its folder.
_UNPACKED: dict[Path, Path] = {}


class _Guarded(io.FileIO):
    """`zipfile` reads the whole list of entries at once, before they can be counted."""

    def read(self, size: int | None = -1) -> bytes:
        if size and size > _MOST_LISTING_BYTES:
            raise FileError(self.name, _TOO_MANY)
        return super().read(size)


@contextmanager
def opened(path: Path) -> Iterator[zipfile.ZipFile]:
    size = require_file(path)
    try:
        with _Guarded(path) as stream, zipfile.ZipFile(stream) as archive:
            _check(path, archive.infolist(), size)
            yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError, UnicodeError, NotImplementedError) as error:
        raise FileError(path, "it is cut short or damaged") from error
    except OSError as error:
        raise FileError(path, f"it cannot be unpacked ({describe(error)})") from error


def _check(path: Path, entries: list[zipfile.ZipInfo], size: int) -> None:
    """No entry gives more than the size that it declares."""
    total = sum(entry.file_size for entry in entries)
    if len(entries) > MOST_ENTRIES:
        raise FileError(path, _TOO_MANY)
    if total > MOST_GIGABYTES * 1e9:
        raise FileError(path, f"unpacked, it is over the limit of {MOST_GIGABYTES} GB")
    if total > max(MOST_RATIO * size, SMALL_MEGABYTES * 1e6):
        raise FileError(path, f"it unpacks to more than the limit of {MOST_RATIO} times its size")
    if any(entry.flag_bits & 1 for entry in entries):
        raise FileError(path, "it needs a password; unpack it first")
    # Python unpacks the other methods with no bound on memory.
    if any(x.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for x in entries):
        raise FileError(path, "it is packed by an unusual method; unpack it first")


def unpacked(
    path: Path,
    suffixes: Collection[str],
    progress: Progress = silent,
    most_megabytes: int = 1000 * MOST_GIGABYTES,
) -> Path:
    """Unpack a zip into a temporary folder, which lasts until the program ends.

    Args:
        path: The zip.
        suffixes: The kinds of file to unpack, in lower case and with their dots.
        progress: Called with the share done and the current step.
        most_megabytes: The limit on their total size.

    Returns:
        The folder.

    Raises:
        FileError: If they are too large, or two of their names would clash.
    """
    with opened(path) as archive:
        wanted = {
            entry: place
            for entry in archive.infolist()
            if (place := _place_of(entry, path)) and place.suffix.lower() in suffixes
        }
        if len({name_key(str(place)) for place in wanted.values()}) < len(wanted):
            raise FileError(path, "two of its entries would be one file on Windows or macOS")
        size = sum(entry.file_size for entry in wanted)
        if size > most_megabytes * 1e6:
            raise FileError(path, f"unpacked, it is over the limit of {most_megabytes} MB")
        folder = _new_folder() / safe_stem(path.stem)
        folder.mkdir()
        if size > shutil.disk_usage(folder).free:
            raise FileError(path, "there is not enough room on the disk to unpack it")
        _UNPACKED[folder] = path
        for done, (entry, place) in enumerate(wanted.items()):
            progress(done / len(wanted), f"Unpacking {path.name}")
            (folder / place).parent.mkdir(parents=True, exist_ok=True)
            with archive.open(entry) as source, (folder / place).open("xb") as target:
                shutil.copyfileobj(source, target)
    return folder


def others_in(path: Path, suffixes: Collection[str]) -> list[PurePosixPath]:
    """List the files in the zip at `path` that have none of the `suffixes`, leaving out those that
    a system hides."""
    with opened(path) as archive:
        places = (_place_of(entry, path) for entry in archive.infolist())
        return [place for place in places if place and place.suffix.lower() not in suffixes]


def _place_of(entry: zipfile.ZipInfo, path: Path) -> PurePosixPath | None:
    """Within the folder. Links, and what a system hides, have none."""
    name = entry.filename.replace("\\", "/")
    if not entry.flag_bits & _UTF8_NAMES:
        # macOS writes UTF-8 without saying so.
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    parts = [part for part in name.split("/") if part not in ("", ".")]
    if ".." in parts or re.match("[A-Za-z]:", name) or len(parts) > MOST_FOLDERS_DEEP:
        raise FileError(path, f"its entry {name[:80]} would lie outside its folder, or too deep")
    is_hidden = any(part.startswith((".", "__MACOSX")) for part in parts)
    if not parts or is_hidden or name.endswith("/") or stat.S_ISLNK(entry.external_attr >> 16):
        return None
    stem, dot, suffix = parts[-1].rpartition(".")
    last = f"{safe_stem(stem)}.{safe_stem(suffix)[:20]}" if dot else safe_stem(suffix)
    return PurePosixPath(*map(safe_stem, parts[:-1]), last)


def _new_folder() -> Path:
    """In the cache, since the system's temporary folder may be held in memory."""
    import platformdirs

    home = platformdirs.user_cache_path("uncial") / "unpacked"
    home.mkdir(parents=True, exist_ok=True)
    for left in home.iterdir():
        with suppress(OSError):
            if left.stat().st_mtime < time.time() - _STALE_SECONDS:
                shutil.rmtree(left)
    folder = Path(tempfile.mkdtemp(dir=home))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def zip_of(path: Path) -> tuple[Path, Path] | None:
    """Return the zip that the file at `path` was unpacked from and its path within that, or
    None."""
    folder = next((x for x in path.parents if x in _UNPACKED), None)
    return (_UNPACKED[folder], path.relative_to(folder)) if folder else None


def as_given(message: str) -> str:
    """Return `message` with each temporary folder replaced by the path of its zip."""
    for folder, path in list(_UNPACKED.items()):
        message = message.replace(str(folder), str(path))
    return message


def error_as_given(error: FileError) -> FileError:
    """Return `error` with each temporary folder replaced by the path of its zip."""
    return FileError(as_given(error.path), as_given(error.cause)) if _UNPACKED else error

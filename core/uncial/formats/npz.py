"""Plain arrays from an .npz."""

import zipfile
import zlib
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from uncial.arrays import Array
from uncial.errors import FileError, describe
from uncial.files import require_file

MOST_MEGABYTES = 1000


def arrays_in(path: Path, required: Sequence[str], optional: Sequence[str]) -> dict[str, Array]:
    """Load the `required` arrays, and any of the `optional` ones, from the .npz at `path`. Raises
    FileError if it lacks one, is too large, is damaged, or holds pickled objects."""
    require_file(path)
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_MEGABYTES * 1e6:
                raise FileError(path, f"unpacked, it is over the limit of {MOST_MEGABYTES} MB")
        with np.load(path, allow_pickle=False) as arrays:
            if missing := [name for name in required if name not in arrays]:
                raise FileError(path, f"it has no array called {missing[0]}")
            return {name: arrays[name] for name in (*required, *optional) if name in arrays}
    except OSError as error:
        raise FileError(path, describe(error)) from error
    except (ValueError, zipfile.BadZipFile, zlib.error, EOFError, MemoryError) as error:
        raise FileError(path, "it is not an .npz of plain arrays, or it is damaged") from error


def as_text(values: Array) -> Array:
    flat = values.ravel()
    return np.char.decode(flat, "utf-8", "replace") if flat.dtype.kind == "S" else flat.astype(str)

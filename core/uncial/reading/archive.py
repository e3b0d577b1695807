"""The container of every model file: a zip of one JSON document and plain arrays."""

import io
import json
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from uncial.arrays import Array
from uncial.errors import FileError
from uncial.networks.network import unknown_operation
from uncial.networks.operations import UnknownOperation

MOST_MEGABYTES = 500


def require_replaceable(path: Path, kind: str) -> None:
    """Raise FileError if `path` holds anything but a model file of this `kind`, so that a slip of
    the keyboard overwrites nothing else."""
    if path.is_dir():
        raise FileError(path, "it is a folder, not a file")
    if path.is_file() and path.stat().st_size and _kind_of(path) != kind:
        raise FileError(path, "it is not such a model, so it is not overwritten")


def _kind_of(path: Path) -> object:
    # A file that is no model may raise anything.
    with suppress(Exception), zipfile.ZipFile(path) as archive, archive.open("model.json") as text:
        return json.loads(text.read(MOST_MEGABYTES * 10**5))["format"]
    return None


def packed(header: dict[str, Any], arrays: dict[str, Array]) -> bytes:
    """Make a model file of a JSON `header`, which has its format and version, and named
    `arrays`."""
    text = json.dumps(header, ensure_ascii=False, default=asdict)
    buffer = io.BytesIO()
    # Stored, not deflated: the numbers hardly compress, and every run has to load them.
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(zipfile.ZipInfo("model.json"), text)
        for name, array in arrays.items():
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w") as member:
                np.save(member, array, allow_pickle=False)
    return buffer.getvalue()


@contextmanager
def unpacked(
    content: bytes, path: Path, kind: str, version: int, called: str
) -> Iterator[tuple[dict[str, Any], dict[str, Array]]]:
    """Yield the header and the arrays of a model file, for a block that puts them together.

    Any exception, here or in the block, is taken for damage and becomes a FileError.

    Args:
        content: The file's bytes.
        path: Is named in errors.
        kind: The format that its header must name.
        version: The newest that can be read.
        called: What errors call such a file, as in "an Uncial model".
    """
    try:
        yield _members(content, path, kind, version, called)
    except FileError:
        raise
    except UnknownOperation as error:
        raise FileError(path, unknown_operation(error)) from error
    except Exception as error:
        raise FileError(path, f"it is not {called}, or it is damaged") from error


def _members(
    content: bytes, path: Path, kind: str, version: int, called: str
) -> tuple[dict[str, Any], dict[str, Array]]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_MEGABYTES * 1e6:
            raise FileError(path, f"unpacked, it is over the limit of {MOST_MEGABYTES} MB")
        header = json.loads(archive.read("model.json"))
        if header["format"] != kind:
            raise FileError(path, f"it is not {called}")
        if header["version"] > version:
            raise FileError(path, "the model was saved by a newer version of Uncial")
        names = (name for name in archive.namelist() if name.endswith(".npy"))
        return header, {
            name.removesuffix(".npy"): np.load(io.BytesIO(archive.read(name)), allow_pickle=False)
            for name in names
        }

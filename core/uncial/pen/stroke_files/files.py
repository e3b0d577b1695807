"""Drawings from files of any of the kinds, and from folders of them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path, PureWindowsPath

from uncial.document.text import BYTE_ORDER_MARKS
from uncial.errors import FileError, describe
from uncial.files import natural_order, read_bytes
from uncial.formats.letter_files import label_of
from uncial.formats.markup import MOST_MEGABYTES, read_xml
from uncial.formats.npz import arrays_in
from uncial.pen.drawing import MOST_DRAWINGS, Drawing
from uncial.pen.stroke_files import arrays
from uncial.pen.stroke_files.inkml import read_inkml
from uncial.pen.stroke_files.unipen import read_unipen
from uncial.progress import Progress, silent

SUFFIXES = ".npz", ".inkml", ".ink", ".xml", ".txt", ".dat", ".unipen", ".upn", ".unp"
# HP names a file for its class and trial, and a folder for its writer.
_HP_FILE, _HP_FOLDER = re.compile(r"(\d+)t\d+", re.I), re.compile(r"usr_?\d+", re.I)


def read_drawings(path: Path) -> list[Drawing]:
    """Read the drawings in the file at `path`, telling its format from its contents. Raises
    FileError if it has none, has too many, or cannot be read."""
    try:
        drawings = _parsed(path)
    except ValueError as error:
        raise FileError(path, str(error)) from error
    if len(drawings) > MOST_DRAWINGS:
        raise FileError(path, f"its drawings are over the limit of {MOST_DRAWINGS:,}")
    if len(drawings) > 1:
        return [replace(x, name=f"{path}#{at}") for at, x in enumerate(drawings, 1)]
    if not drawings:
        raise FileError(path, "none of its segments has any ink")
    (drawing,), named, folder = drawings, _HP_FILE.fullmatch(path.stem), path.absolute().parent.name
    label = drawing.label or (str(int(named[1])) if named else "")
    writer = folder if _HP_FOLDER.fullmatch(folder) else drawing.writer
    return [Drawing(drawing.strokes, label, writer, str(path))]


def _parsed(path: Path) -> list[Drawing]:
    if path.suffix.lower() == ".npz":
        return arrays.read_arrays(arrays_in(path, arrays.REQUIRED, arrays.OPTIONAL))
    text = _text(path)
    if text.lstrip().startswith("<"):
        return read_inkml(read_xml(path))
    if not re.search(r"\.(PEN_DOWN|SEGMENT|COORD)\b", text):
        raise ValueError("it is not UNIPEN, InkML or an .npz of strokes")
    return read_unipen(text, partial(_header, path.parent))


def _text(path: Path) -> str:
    content = read_bytes(path, MOST_MEGABYTES)
    encoding = next((name for mark, name in BYTE_ORDER_MARKS if content.startswith(mark)), "utf-8")
    try:
        return content.decode(encoding)
    except UnicodeDecodeError:
        return content.decode("latin-1")


def _header(folder: Path, name: str) -> str | None:
    """UNIPEN names a header without its path, so nothing outside the folder is opened."""
    path = folder / PureWindowsPath(name).name
    with suppress(OSError):
        if path.is_file() and path.stat().st_size:
            return _text(path)
    return None


def gather_drawings(
    paths: Iterable[Path], progress: Progress = silent
) -> tuple[list[Drawing], list[FileError]]:
    """Read the drawings at `paths`, reporting to `progress`, and return them with the files that
    failed.

    Folders are searched to any depth, and a subfolder's name is the label of the drawings in it
    that have none.
    """
    drawings: list[Drawing] = []
    files: list[tuple[Path, str]] = []
    failures = []
    for path in paths:
        try:
            files += _files_under(path) if path.is_dir() else [(path, "")]
        except FileError as error:
            failures.append(error)
        except OSError as error:
            failures.append(FileError(path, describe(error)))
    for done, (path, label) in enumerate(files):
        progress(done / len(files), "Opening the drawings")
        try:
            drawings += [x if x.label else replace(x, label=label) for x in read_drawings(path)]
        except FileError as error:
            failures.append(error)
        if len(drawings) > MOST_DRAWINGS:
            raise FileError(path, f"with it the drawings are over the limit of {MOST_DRAWINGS:,}")
    return drawings, failures


def _files_under(folder: Path) -> list[tuple[Path, str]]:
    found = [
        path
        for path in folder.rglob("*")
        if path.suffix.lower() in SUFFIXES
        and path.is_file()
        and not any(part.startswith(".") for part in path.relative_to(folder).parts)
        and not path.stem.upper().startswith(("README", "LICEN"))
    ]
    if not found:
        raise FileError(folder, "the folder holds no UNIPEN, InkML or .npz files")
    found.sort(key=lambda path: natural_order(str(path)))
    return [(x, "" if x.parent == folder else label_of(x.parent.name)) for x in found]

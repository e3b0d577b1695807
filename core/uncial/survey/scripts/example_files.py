"""Sorted examples of scripts: a folder of images for each, and perhaps an index of their groups."""

import csv
import io
import unicodedata
from pathlib import Path

from uncial.document.text import BYTE_ORDER_MARKS
from uncial.errors import FileError, describe
from uncial.files import natural_order, read_bytes
from uncial.imaging.loader import IMAGE_SUFFIXES

INDEX, MOST_MEGABYTES = "index.csv", 100


def script_images(folder: Path) -> list[tuple[Path, str, str]]:
    """(file, script, group) for every image in a subfolder, whose name is the script. An image
    that the index does not list is a group of its own."""
    entries = _entries(folder)
    images = [
        path
        for inner in entries
        if inner.is_dir()
        for path in _entries(inner)
        if path.suffix.lower() in IMAGE_SUFFIXES and not path.is_dir()
    ]
    if not images:
        raise FileError(folder, "it should hold a folder of images for each script, but has none")
    names = [" ".join(_composed(f"{x.parent.name}/{x.name}").split()) for x in images]
    index = next((path for path in entries if path.name.lower() == INDEX), None)
    groups = _groups_in(index) if index else {}
    if index and not any(name.casefold() in groups for name in names):
        raise FileError(index, f"it gives a group to none of the images, such as {names[0]}")
    return [
        (path, _composed(path.parent.name), groups.get(name.casefold(), name))
        for path, name in zip(images, names, strict=True)
    ]


def _entries(folder: Path) -> list[Path]:
    try:
        shown = [x for x in folder.iterdir() if x.name[0] != "." and x.name != "__MACOSX"]
    except OSError as error:
        raise FileError(folder, describe(error)) from error
    return sorted(shown, key=lambda path: (natural_order(path.name), path.name))


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def _groups_in(index: Path) -> dict[str, str]:
    """By "script/file", in lower case."""
    groups: dict[str, str] = {}
    for row in _rows(index):
        *folders, file = row.get("file", "").replace("\\", "/").split("/")
        name = f"{folders[-1] if folders else row.get('script', '')}/{file}"
        group = row.get("group")
        if file and group and groups.setdefault(name.casefold(), group) != group:
            raise FileError(index, f"it puts {name} in two groups")
    return groups


def _rows(index: Path) -> list[dict[str, str]]:
    """The rows below the header, which is found by its names, as is the separator."""
    text = _text(index)
    failure = "it needs a header with the columns file and group"
    for separator in ",;\t|":
        reader = csv.reader(
            io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True
        )
        rows = ([" ".join(cell.split()) for cell in row] for row in reader)
        is_found = False
        try:
            for row in rows:
                header = [cell.casefold() for cell in row]
                if is_found := {"file", "group"} <= set(header):
                    return [dict(zip(header, x, strict=False)) for x in rows]
        except csv.Error as error:
            if is_found:
                failure = f"line {reader.line_num} is not valid CSV ({error})"
    raise FileError(index, failure)


def _text(index: Path) -> str:
    content = read_bytes(index, MOST_MEGABYTES)
    declared = [name for mark, name in BYTE_ORDER_MARKS if content.startswith(mark)]
    try:
        return _composed(content.decode(declared[0] if declared else "utf-8")).lstrip("\ufeff")
    except UnicodeDecodeError:
        # A spreadsheet's old code page. Which one matters only to the names of the files.
        return content.decode("cp1252", "replace")

"""The sizes of the masks of a PDF's images, which PDFium draws but does not report.

An image is a stream, and a stream's dictionary is never compressed or encrypted. So it can be
read from the file's bytes with no parser."""

import mmap
import re
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from uncial.document.geometry import Size
from uncial.files import stamp_of

LONGEST_DICTIONARY = 16_000
_START = re.compile(rb"(\d+)\s+\d+\s+$")
_MASK = re.compile(rb"/S?Mask\s+(\d+)\s+\d+\s+R")


class Masked(NamedTuple):
    """An image of `length` bytes, and the size of its mask."""

    length: int
    mask: Size


def masked_images(path: Path) -> dict[Size, list[Masked]]:
    """List the masked images of the PDF at `path`, by the size of the image itself."""
    return _masked_images(path, stamp_of(path))


@lru_cache(maxsize=64)
def _masked_images(path: Path, stamp: object) -> dict[Size, list[Masked]]:
    found = defaultdict(list)
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        images = dict(_image_dictionaries(content))

        def size_in(entries: bytes) -> Size:
            return _number(b"Width", entries, content), _number(b"Height", entries, content)

        for entries in images.values():
            if (mask := _MASK.search(entries)) and int(mask[1]) in images:
                length = _number(b"Length", entries, b"")
                found[size_in(entries)].append(Masked(length, size_in(images[int(mask[1])])))
    return dict(found)


def _image_dictionaries(content: mmap.mmap) -> Iterator[tuple[int, bytes]]:
    """With their object numbers."""
    at = 0
    while (at := content.find(b"/Height", at + 1)) >= 0:
        start = content.rfind(b"obj", max(0, at - LONGEST_DICTIONARY), at)
        end = content.find(b"stream", at, at + LONGEST_DICTIONARY)
        if min(start, end) >= 0 and (number := _START.search(content[max(0, start - 32) : start])):
            yield int(number[1]), content[start:end]


def _number(key: bytes, entries: bytes, content: mmap.mmap | bytes) -> int:
    """Or 0. A reference to another object is looked up in `content`."""
    value = re.search(rb"/%b\s+(\d{1,12})(\s+\d+\s+R)?" % key, entries)
    if value and value[2]:
        value = re.search(rb"\n%b 0 obj\s*(\d{1,12})" % value[1], content)
    return int(value[1]) if value else 0

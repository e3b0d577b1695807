"""Sets of labelled letter crops: an .npz of `images` and `labels`, or a folder per letter."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import takewhile
from pathlib import Path

import numpy as np

from uncial.arrays import Array
from uncial.errors import FileError, describe
from uncial.files import is_device_name, name_key, natural_order
from uncial.formats.npz import arrays_in, as_text
from uncial.imaging.ink import resized
from uncial.imaging.loader import IMAGE_SUFFIXES, Source, load_grey
from uncial.learning.letter_set import LetterSet
from uncial.progress import Progress, silent

MOST_LETTERS = 200_000
LARGEST_SIDE = 64
GROUPINGS = "writer", "writers", "document", "documents", "page", "pages", "group", "groups"


def read_npz(path: Path) -> LetterSet:
    """Read a set of letters from the .npz at `path`. Its `images` have the shape (n, height,
    width), with or without a last axis of colours, and it has n `labels`."""
    arrays = arrays_in(path, ("images", "labels"), GROUPINGS)
    images, labels = arrays["images"], as_text(arrays["labels"])
    groups = next((as_text(arrays[name]) for name in GROUPINGS if name in arrays), None)
    if images.ndim == 4 and images.shape[3] <= 4:
        images = images[..., :3].mean(axis=3, dtype=np.float32)
    if images.ndim != 3 or images.dtype.kind not in "buif" or not images.size:
        raise FileError(
            path, f"its images should be numbers of shape (n, height, width), not {images.shape}"
        )
    if any(len(x) != len(images) for x in (labels, groups) if x is not None):
        raise FileError(path, f"it has {len(images)} images, but not as many labels or groups")
    if not np.isfinite(images).all():
        raise FileError(path, "its images hold values that are not finite")
    _require_few(path, len(images))
    return LetterSet(as_ink(list(images)), labels, groups, name=path.name)


def _require_few(path: Path, count: int) -> None:
    if count > MOST_LETTERS:
        raise FileError(path, f"its {count} letters are over the limit of {MOST_LETTERS}")


def crops_in(folder: Path) -> list[tuple[str, Path]]:
    """List the label and path of each image in the subfolders of `folder`. A subfolder's name is
    the label."""
    try:
        found = [
            (label_of(inner.name), path)
            for inner in folder.iterdir()
            if inner.is_dir() and inner.name[0] != "."
            for path in inner.iterdir()
            if path.suffix.lower() in IMAGE_SUFFIXES and path.name[0] != "."
        ]
    except OSError as error:
        raise FileError(folder, describe(error)) from error
    _require_few(folder, len(found))
    return sorted(found, key=lambda pair: (pair[0], natural_order(pair[1].name)))


def folder_of(label: str, alphabet: Sequence[str] = ()) -> str:
    """A name that any file system keeps apart from other labels'. Signs and Latin capitals are
    written as their number. So is all of a label that Windows reserves, or that differs only in
    case or composition from an earlier one of the `alphabet`."""
    name, earlier = _escaped(label), takewhile(label.__ne__, alphabet)
    if is_device_name(name) or name_key(name) in (name_key(_escaped(x)) for x in earlier):
        return "".join(map(_numbered, label))
    return name


def _escaped(label: str) -> str:
    return "".join(
        c if c.isalnum() and not (c.isascii() and c.isupper()) else _numbered(c) for c in label
    )


def _numbered(character: str) -> str:
    return f"%{ord(character):04X}" if ord(character) <= 0xFFFF else f"%u{ord(character):06X}"


def label_of(folder: str) -> str:
    """Return the label that the name of a `folder` stands for, decoding escapes such as %03B1."""
    numbers = "%([0-9A-F]{4})|%u((?:0[0-9A-F]|10)[0-9A-F]{4})"
    label = re.sub(numbers, lambda code: chr(int(code[1] or code[2], 16)), folder)
    return unicodedata.normalize("NFC", label)


def read_folders(folder: Path, progress: Progress = silent) -> LetterSet:
    """Read a set of letters from a `folder` with a subfolder for each label, and report to
    `progress`."""
    crops = crops_in(folder)
    if not crops:
        raise FileError(folder, "the folder has no subfolders of letter images")
    inks = as_ink(load_crops([path for _, path in crops], progress))
    return LetterSet(inks, np.array([label for label, _ in crops]), name=folder.name)


def load_crops(paths: Sequence[Path], progress: Progress) -> list[Array]:
    greys = []
    for done, path in enumerate(paths):
        progress(done / len(paths), "Opening the letters")
        grey = load_grey(Source(path))
        greys.append(resized(grey, min(1, 4 * LARGEST_SIDE / max(grey.shape))))
    return greys


def as_ink(greys: Sequence[Array]) -> Array:
    """Crops of any sizes, dark on light or the reverse, as ink in the middle of equal frames."""
    sample = [grey.astype(np.float32) for grey in greys[:: len(greys) // 500 + 1]]
    # Whichever shade is rarer is the ink, and it pulls the mean towards itself.
    sign = 1 if sum(float(x.mean() - np.median(x)) for x in sample) > 0 else -1
    sides = np.quantile([grey.shape for grey in greys], 0.98, axis=0)
    scale = min(1.0, LARGEST_SIDE / sides.max())
    shape = np.ceil(sides * scale).astype(int)
    frames = np.zeros((len(greys), *shape), np.float32)
    for frame, grey in zip(frames, greys, strict=True):
        ink = sign * grey.astype(np.float32)
        if (fit := min(scale, *(shape / ink.shape))) < 1:
            ink = resized(ink, fit)[: shape[0], : shape[1]]
        ranked = np.sort(ink, axis=None)
        ground, full = ranked[len(ranked) * 3 // 10], ranked[-1 - len(ranked) // 100]
        if full <= ground:
            ground, full = ranked[0], ranked[-1]
        top, left = (shape - ink.shape) // 2
        frame[top : top + ink.shape[0], left : left + ink.shape[1]] = np.clip(
            (ink - ground) / (float(full - ground) or 1.0), 0, 1.25
        )
    return frames

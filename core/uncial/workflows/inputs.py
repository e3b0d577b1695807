"""Turn the paths that a user gives into images, projects and transcriptions."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path, PurePath

from uncial.document.ranges import chosen_pages
from uncial.errors import FileError, UncialError, describe
from uncial.files import is_hidden, named_files, natural_order
from uncial.formats import archive
from uncial.formats.readers.registry import OLD_DOCUMENTS, TEXT_SUFFIXES
from uncial.imaging.loader import (
    IMAGE_SUFFIXES,
    UNREAD_FORMATS,
    Source,
    notes_on,
    sources_in,
    unread_format,
)
from uncial.progress import Progress, silent
from uncial.workflows.pairing import XML_FOLDERS

PROJECT_SUFFIX = ".uncial"


@dataclass
class Inputs:
    """Pages and projects in the order given, transcriptions, and the inputs that failed.
    `notes` name what was passed over, or is not taken just as it lies."""

    items: list[Source | Path] = field(default_factory=list)
    texts: list[Path] = field(default_factory=list)
    # Those of the texts that were only found in a folder or a zip.
    unasked: set[Path] = field(default_factory=set)
    failures: list[FileError] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def sources(self) -> list[Source]:
        return [item for item in self.items if isinstance(item, Source)]

    @property
    def projects(self) -> list[Path]:
        return [item for item in self.items if isinstance(item, Path)]

    def pass_over(self, holder: Path, others: Iterable[PurePath], taken: Iterable[Path]) -> None:
        """Name the `others` of a folder or a zip, by their paths within it. An image that cannot be
        read is a missing page, unless one of its name was `taken`."""
        stems = {path.stem.casefold() for path in taken if path.suffix.lower() in IMAGE_SUFFIXES}
        names = []
        for path in others:
            if path.suffix.lower() in UNREAD_FORMATS and path.stem.casefold() not in stems:
                self.failures.append(unread_format(holder / path))
            elif not is_hidden(path.name):
                names.append(path.as_posix())
        if names:
            self.notes.append(f"{holder}: passed over {named_files(names)}.")

    def take_from(self, folder: Path, with_texts: bool = False) -> list[Path]:
        """The images directly in it. `with_texts`, also its transcriptions, and those in the
        folders that Transkribus makes."""
        taken, places = files_in(folder, IMAGE_SUFFIXES), [folder]
        if with_texts:
            places += [x for x in (folder / name for name in XML_FOLDERS) if x.is_dir()]
            taken += [path for place in places for path in files_in(place, TEXT_SUFFIXES)]
        others = {path for place in places for path in place.iterdir()} - {*taken, *places}
        self.pass_over(folder, sorted(x.relative_to(folder) for x in others), taken)
        return taken


def expand(
    paths: Iterable[Path], pages: str = "", with_texts: bool = False, progress: Progress = silent
) -> Inputs:
    """Find the pages, projects and transcriptions that some paths stand for.

    Args:
        paths: Files and folders. A folder gives the images directly in it.
        pages: A range such as "3,5-9", which chooses among the pages of a PDF or TIFF.
        with_texts: Whether to accept transcriptions, zips, and folders of letter images.
        progress: Called with the share done and the current step.

    Returns:
        The inputs in the order given. A bad one joins their `failures`, and does not stop the
        others.
    """
    inputs = Inputs()
    pending = list(paths)[::-1]
    while pending:
        path = pending.pop()
        try:
            if path.suffix.lower() == PROJECT_SUFFIX:
                inputs.items.append(path)
            elif path.suffix.lower() == archive.SUFFIX and not path.is_dir():
                if not with_texts:
                    raise FileError(path, "a zip can only be imported or trained on; unpack it")
                inside = _unpacked(path, inputs, progress)
                inputs.unasked.update(inside)
                pending += inside[::-1]
            elif with_texts and (holds_crops(path) if path.is_dir() else is_text(path)):
                inputs.texts.append(path)
            elif path.is_dir():
                pending += _images_in(path, inputs, with_texts)[::-1]
            else:
                sources = sources_in(path)
                numbers = [str(at + 1) for at in range(len(sources))]
                inputs.items += [sources[at] for at in chosen_in(path, numbers, pages)]
                inputs.notes += (archive.as_given(f"{path}: {x}.") for x in notes_on(path))
        except FileError as error:
            inputs.failures.append(archive.error_as_given(error))
        except OSError as error:
            inputs.failures.append(FileError(path, describe(error)))
    return inputs


def chosen_in(path: Path | str, labels: list[str], pages: str) -> list[int]:
    """A file of one page is taken whatever the range."""
    try:
        return chosen_pages(labels, pages if len(labels) > 1 else "")
    except UncialError as error:
        raise FileError(path, str(error).removesuffix(".")) from error


def is_text(path: Path) -> bool:
    """Return whether the suffix of `path` is that of a transcription or a document."""
    return path.suffix.lower() in (*TEXT_SUFFIXES, *OLD_DOCUMENTS)


def is_manifest(argument: str | Path) -> bool:
    """Return whether `argument` is a web address or a JSON file, and so taken for a IIIF
    manifest."""
    text = str(argument).strip()
    return bool(re.match(r"https?://", text, re.I)) or text.lower().endswith(".json")


def files_in(folder: Path, suffixes: Collection[str]) -> list[Path]:
    paths = (x for x in folder.iterdir() if x.suffix.lower() in suffixes and not is_hidden(x.name))
    return sorted((x for x in paths if not x.is_dir()), key=lambda path: natural_order(path.name))


def holds_crops(folder: Path) -> bool:
    """Whether it has no images itself, but two or more subfolders with short names that do."""
    inner = (x for x in folder.iterdir() if x.is_dir() and x.name[0] != "." and len(x.name) < 40)
    filled = (x for x in inner if files_in(x, IMAGE_SUFFIXES))
    return not files_in(folder, IMAGE_SUFFIXES) and len(list(islice(filled, 2))) == 2


def _unpacked(path: Path, inputs: Inputs, progress: Progress) -> list[Path]:
    """Its images and transcriptions, in whatever folders."""
    suffixes = {*IMAGE_SUFFIXES, *TEXT_SUFFIXES}
    top = archive.unpacked(path, suffixes, progress)
    folders = sorted((x for x in top.rglob("*") if x.is_dir()), key=lambda x: natural_order(str(x)))
    files = [file for folder in (top, *folders) for file in files_in(folder, suffixes)]
    inputs.pass_over(path, archive.others_in(path, suffixes), files)
    if files:
        return files
    raise FileError(path, "it holds no images or transcriptions")


def _images_in(folder: Path, inputs: Inputs, with_texts: bool) -> list[Path]:
    """Whoever wants texts looks for them beside each image, so they are not passed over."""
    taken = inputs.take_from(folder, with_texts)
    if images := [path for path in taken if path.suffix.lower() in IMAGE_SUFFIXES]:
        return images
    raise FileError(folder, "the folder holds no images or PDFs that can be read")

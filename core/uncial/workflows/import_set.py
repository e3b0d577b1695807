"""Opening whatever a scholar brings, before any project is touched."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from uncial.document.alphabet import Alphabet
from uncial.errors import FileError, describe
from uncial.formats.readers.draft import Draft
from uncial.formats.readers.registry import TEXT_SUFFIXES, UnknownXml, read_drafts
from uncial.iiif.books import Book
from uncial.imaging.loader import IMAGE_SUFFIXES, Source, load_thumbnail
from uncial.progress import Progress, part_of, silent
from uncial.project.images import digest
from uncial.workflows.inputs import (
    chosen_in,
    expand,
    files_in,
    holds_crops,
    is_manifest,
)
from uncial.workflows.pairing import XML_FOLDERS, image_of

# Of more, a file that is cut short is found out when its page is read.
MOST_TRIED_IMAGES = 20


@dataclass(frozen=True)
class ImportOptions:
    """Which `pages` of a file, and which corrector's `hand`. With `whole_folders`, a folder's
    transcriptions are taken too, and not just its images."""

    pages: str = ""
    hand: str = ""
    whole_folders: bool = False


@dataclass
class ImportSet:
    """Each draft is with its image, where that was found."""

    images: list[Source] = field(default_factory=list)
    drafts: list[tuple[Draft, Source | None]] = field(default_factory=list)
    books: list[Book] = field(default_factory=list)
    projects: list[Path] = field(default_factory=list)
    failures: list[FileError] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def is_empty(self) -> bool:
        return not (self.images or self.drafts or self.books)


def collect(
    arguments: Sequence[Path | str],
    alphabet: Alphabet,
    options: ImportOptions,
    progress: Progress = silent,
) -> ImportSet:
    import_set = ImportSet()
    paths: list[Path] = []
    unasked: set[Path] = set()
    for argument in arguments:
        try:
            if is_manifest(argument):
                import_set.books.append(Book.open(str(argument), options.pages, progress))
                import_set.notes += import_set.books[-1].notes
            elif options.whole_folders and (inside := _files_of(Path(argument))):
                paths += inside
                unasked |= set(inside)
            else:
                paths.append(Path(argument))
        except FileError as error:
            import_set.failures.append(error)
        except OSError as error:
            import_set.failures.append(FileError(argument, describe(error)))
    inputs = expand(paths, options.pages, with_texts=True)
    import_set.projects, import_set.failures = (
        inputs.projects,
        import_set.failures + inputs.failures,
    )
    _try_images(inputs.sources, import_set, part_of(progress, 0, 0.5))
    for done, path in enumerate(inputs.texts):
        progress(0.5 + 0.5 * done / len(inputs.texts), f"Opening {path.name}")
        try:
            drafts = read_drafts(path, alphabet, options.hand, part_of(progress, 0.5, 1))
            labels = [draft.citation or draft.name for draft in drafts]
            chosen = (drafts[at] for at in chosen_in(path, labels, options.pages))
            import_set.drafts += [(draft, image_of(draft, import_set.images)) for draft in chosen]
        except FileError as error:
            if isinstance(error, UnknownXml) and path in unasked:
                import_set.notes.append(f"{path}: passed over, as it is no transcription.")
            else:
                import_set.failures.append(error)
    return import_set


def _files_of(folder: Path) -> list[Path]:
    """Its images and transcriptions. A plain text counts only if it is named for an image."""
    if not folder.is_dir() or holds_crops(folder):
        return []
    images = files_in(folder, IMAGE_SUFFIXES)
    inner = [x for x in (folder / name for name in XML_FOLDERS) if x.is_dir()]
    texts = [path for place in (folder, *inner) for path in files_in(place, TEXT_SUFFIXES)]
    stems = {image.stem for image in images}
    is_wanted = (x.suffix.lower() != ".txt" or x.stem.removesuffix(".gt") in stems for x in texts)
    return images + [path for path, wanted in zip(texts, is_wanted, strict=True) if wanted]


def _try_images(sources: list[Source], import_set: ImportSet, progress: Progress) -> None:
    for done, source in enumerate(sources):
        progress(done / len(sources), "Looking at the images")
        try:
            if len(sources) <= MOST_TRIED_IMAGES:
                load_thumbnail(source, 64)
            # Remembered, so that adding the page need not wait for it.
            digest(source.path)
            import_set.images.append(source)
        except FileError as error:
            import_set.failures.append(error)

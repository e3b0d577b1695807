"""Opening whatever a scholar brings, before any project is touched."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from uncial.document.alphabet import Alphabet
from uncial.document.ranges import remark_on_choice
from uncial.errors import FileError, describe
from uncial.formats.archive import as_given, error_as_given
from uncial.formats.readers.draft import Draft, stem_of
from uncial.formats.readers.registry import UnknownXml, is_prose, read_drafts
from uncial.iiif.books import Book
from uncial.imaging.loader import Source, load_thumbnail
from uncial.progress import Progress, part_of, silent
from uncial.project.images import digest
from uncial.workflows.inputs import Inputs, chosen_in, expand, holds_crops, is_manifest
from uncial.workflows.pairing import image_of

# Of more, a file that is cut short is found out when its page is read.
MOST_TRIED_IMAGES = 20


@dataclass(frozen=True)
class ImportOptions:
    """What to take from the files of an import.

    Attributes:
        pages: A range such as "3,5-9" or "1r..3v", for files that have many pages.
        hand: A corrector's name, to import the text as that hand left it.
        whole_folders: Whether a folder's transcriptions are taken, and not just its images.
    """

    pages: str = ""
    hand: str = ""
    whole_folders: bool = False


@dataclass
class ImportSet:
    """All that an import has opened: images, drafts of pages (each with its image, if that was
    found), IIIF books and projects, with what failed or was passed over."""

    images: list[Source] = field(default_factory=list)
    drafts: list[tuple[Draft, Source | None]] = field(default_factory=list)
    books: list[Book] = field(default_factory=list)
    projects: list[Path] = field(default_factory=list)
    failures: list[FileError] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def title(self) -> str:
        """The name of its first file or book, and how many more it has."""
        paths = dict.fromkeys([*(x.path for x, _ in self.drafts), *(x.path for x in self.images)])
        names = [*(book.title for book in self.books), *(path.name for path in paths)]
        return f"{names[0]} and {len(names) - 1} more" if names[1:] else "".join(names)

    @property
    def is_empty(self) -> bool:
        return not (self.images or self.drafts or self.books)


def collect(
    arguments: Sequence[Path | str],
    alphabet: Alphabet,
    options: ImportOptions,
    progress: Progress = silent,
) -> ImportSet:
    """Open the files of an import, without touching any project.

    Args:
        arguments: Images, transcriptions, zips, folders, projects, and IIIF addresses or manifests.
        alphabet: The project's, which tells what old code page a text may be in.
        options: Which pages, and which hand.
        progress: Called with the share done and the current step.

    Returns:
        What was opened. A bad input joins its `failures`, and does not stop the others.
    """
    import_set = ImportSet()
    paths: list[Path] = []
    unasked: set[Path] = set()
    for argument in arguments:
        try:
            if is_manifest(argument):
                import_set.books.append(Book.open(str(argument), options.pages, progress))
                import_set.notes += import_set.books[-1].notes
            elif (folder := Path(argument)).is_dir() and not holds_crops(folder):
                found = Inputs()
                if inside := found.take_from(folder, options.whole_folders):
                    import_set.failures += found.failures
                    import_set.notes += found.notes
                paths += inside or [folder]
                unasked |= set(inside)
            else:
                paths.append(Path(argument))
        except FileError as error:
            import_set.failures.append(error)
        except OSError as error:
            import_set.failures.append(FileError(argument, describe(error)))
    inputs = expand(paths, options.pages, with_texts=True, progress=part_of(progress, 0, 0.2))
    import_set.projects, unasked = inputs.projects, unasked | inputs.unasked
    import_set.failures += inputs.failures
    import_set.notes += inputs.notes
    _try_images(inputs.sources, import_set, part_of(progress, 0.2, 0.5))
    for done, path in enumerate(sorted(inputs.texts, key=lambda x: x in unasked and is_prose(x))):
        progress(0.5 + 0.5 * done / len(inputs.texts), f"Opening {path.name}")
        # Beside the images may lie a log, a licence or an edition.
        is_loose = (
            path in unasked and is_prose(path) and bool(import_set.images or import_set.drafts)
        )
        try:
            drafts = read_drafts(path, alphabet, options.hand, part_of(progress, 0.5, 1))
            labels = [draft.label for draft in drafts]
            for draft in (drafts[at] for at in chosen_in(path, labels, options.pages)):
                draft.is_unasked = is_loose
                import_set.drafts.append((draft, image_of(draft, import_set.images)))
            if len(labels) > 1 and (remark := remark_on_choice(labels, options.pages)):
                import_set.notes.append(f"{path}: {remark}")
        except FileError as error:
            has_image = any(x.name == stem_of(path) for x in import_set.images)
            if isinstance(error, UnknownXml) and path in unasked:
                import_set.notes.append(f"{path}: passed over, as it is no transcription.")
            elif is_loose and not has_image:
                import_set.notes.append(f"{path}: passed over, as {error.cause}.")
            else:
                import_set.failures.append(error)
    import_set.notes = list(map(as_given, import_set.notes))
    import_set.failures = list(map(error_as_given, import_set.failures))
    return import_set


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

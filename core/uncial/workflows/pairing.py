"""Find which image a transcription belongs to."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path, PurePosixPath

from uncial.errors import FileError
from uncial.formats.readers.draft import Draft, stem_of
from uncial.imaging.loader import IMAGE_SUFFIXES, Source, sources_in

# Where Transkribus puts the XML, below the images.
XML_FOLDERS = "page", "alto"
# Uncial's own exports are XML, so a text that lies beside one is the better witness.
ENDINGS = (
    *(".box", ".txt", ".TXT", ".gt.txt", ".mes", ".xml", ".XML", ".tei"),
    *(".gt.page.xml", ".page.xml", ".xml.gz", ".docx"),
)


def texts_beside(source: Source) -> list[Path]:
    """Return the transcription files named after the image `source`: those in its folder, and those
    where Transkribus puts them."""
    folder = source.path.parent
    paths = [folder / (source.name + end) for end in ENDINGS]
    paths += [folder / inner / f"{source.name}.xml" for inner in XML_FOLDERS]
    if source.frame is not None:
        paths.append(source.path.with_suffix(".box"))
    return [path for path in paths if path.is_file()]


def image_names(draft: Draft) -> list[PurePosixPath]:
    """Return the names that `draft` gives for its image. A web address counts for its last part
    only, and is never fetched."""
    paths = (PurePosixPath(name.strip().replace("\\", "/")) for name in draft.images)
    plain = (PurePosixPath(x.name) if "/" in str(x) and ":" in x.parts[0] else x for x in paths)
    return [path for path in plain if path.name and "\0" not in str(path)]


def stems_for(draft: Draft) -> list[str]:
    """Return the case-folded names that the image or page of `draft` might have, likeliest
    first."""
    own = [] if draft.is_one_of_many else [stem_of(draft.path)]
    stems = [*(name.stem for name in image_names(draft)), draft.name, *own]
    return list(dict.fromkeys(stem.casefold() for stem in stems))


def image_of(draft: Draft, given: Sequence[Source]) -> Source | None:
    """Find the image of `draft`: one of those `given`, or else one that lies where its file says,
    or beside that file."""
    if draft.picture is not None:
        return None
    named = {source.name.casefold(): source for source in reversed(given)}
    near = next(_on_disk(draft), None)
    if near in given:
        return near
    return next((named[stem] for stem in stems_for(draft) if stem in named), near)


def _on_disk(draft: Draft) -> Iterator[Source]:
    for path in _candidates(draft):
        with suppress(FileError, OSError):
            if path.suffix.lower() in IMAGE_SUFFIXES and path.is_file():
                sources = sources_in(path)
                yield from (
                    x for x in sources if len(sources) == 1 or x.frame == (draft.frame or 0)
                )


def _candidates(draft: Draft) -> Iterator[Path]:
    folder, names = draft.path.parent, image_names(draft)
    folders = folder, draft.path.absolute().parent.parent
    yield from (place / name for name in names for place in folders)
    yield from (place / name.name for name in names for place in folders)
    own = [stem_of(draft.path)] if not draft.is_one_of_many or draft.frame is not None else []
    for place in folders[: 1 + (folder.absolute().name in XML_FOLDERS)]:
        for stem in (*(name.stem for name in names), *own, Path(draft.name).name):
            for suffix in sorted(IMAGE_SUFFIXES, key=lambda suffix: (suffix == ".pdf", suffix)):
                yield from (place / f"{stem}{suffix}", place / f"{stem}{suffix.upper()}")

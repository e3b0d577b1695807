"""The files of an edition that was given as files, folders and zips."""

import re
from collections.abc import Sequence
from pathlib import Path

from uncial.document.alphabet import Alphabet, bare
from uncial.document.scripture import book_named, book_of_file
from uncial.document.text import read_text
from uncial.errors import FileError, describe
from uncial.files import is_hidden, named_files, natural_order, require_file
from uncial.formats import archive
from uncial.formats.editions.registry import SUFFIXES, read_edition
from uncial.formats.editions.verses import Parsed
from uncial.progress import Progress, silent

# A Greek Bible is 10 MB as plain text, and up to 150 MB with its parsing.
MOST_MEGABYTES, MOST_FILES = 200, 5000
_ABOUT = re.compile(
    r"readme|licen[cs]e|copy(?:right|ing)|copr|change(?:s|log)|about|keys|signature", re.I
)


def edition_files(paths: Sequence[Path]) -> tuple[dict[Path, bool], list[str]]:
    """List the files that `paths` stand for, each with whether it was only found in a folder or a
    zip. Also return the names of the other files there."""
    files: dict[Path, bool] = {}
    others: list[str] = []
    for path in paths:
        is_zip = path.suffix.lower() == archive.SUFFIX and not path.is_dir()
        if not (is_zip or path.is_dir()):
            files[path] = False
            continue
        folder = archive.unpacked(path, SUFFIXES, most_megabytes=MOST_MEGABYTES) if is_zip else path
        inside = _inside(folder, others)
        if is_zip:
            others += (x.name for x in archive.others_in(path, SUFFIXES))
        if not inside:
            raise FileError(path, "it has no file of an edition: text, CSV, USFM, XML or Word")
        files |= {file: files.get(file, True) for file in inside}
    return files, others


def _inside(folder: Path, others: list[str]) -> list[Path]:
    """What it and its folders hold. The names of files that are no editions join `others`."""
    found: list[Path] = []
    try:
        entries = sorted(folder.iterdir(), key=lambda path: natural_order(path.name))
        entries = [x for x in entries if not is_hidden(x.name)]
        folders = [x for x in entries if x.is_dir() and not x.is_symlink()]
        for entry in (x for x in entries if x not in folders):
            if (
                entry.suffix.lower() in SUFFIXES
                and not _ABOUT.match(entry.name)
                and entry.is_file()
            ):
                found.append(entry)
            else:
                others.append(entry.name)
        for inner in folders:
            found += _inside(inner, others)
            if len(found) > MOST_FILES:
                break
    except OSError as error:
        raise FileError(folder, describe(error)) from error
    if len(found) > MOST_FILES:
        raise FileError(folder, f"it has more files than an edition's limit of {MOST_FILES:,}")
    return found


def read_editions(
    paths: Sequence[Path], alphabet: Alphabet, progress: Progress = silent
) -> dict[Path, Parsed]:
    """Read the files of one edition.

    Args:
        paths: Files, folders and zips.
        alphabet: The one that the edition is written in.
        progress: Called with the share done and the current step.

    Returns:
        The verses and remarks of each file, by its path.

    Raises:
        FileError: If the edition cannot be read or understood.
    """
    try:
        files, others = edition_files(paths)
        read = _read(files, alphabet, progress)
    except FileError as error:
        raise archive.error_as_given(error) from error
    if others:
        remark = f"passed over, as no edition has such a name: {named_files(others)}"
        next(iter(read.values())).remarks.append(remark)
    return read


def _read(files: dict[Path, bool], alphabet: Alphabet, progress: Progress) -> dict[Path, Parsed]:
    """In a folder, a file is passed over only if no text can be lost with it."""
    size = 0
    for path, is_found in files.items():
        size += path.stat().st_size if is_found else require_file(path)
        if size > MOST_MEGABYTES * 1e6:
            raise FileError(path, f"it takes the edition over the limit of {MOST_MEGABYTES} MB")
    read: dict[Path, Parsed] = {}
    failures: dict[Path, FileError] = {}
    for done, (path, is_found) in enumerate(files.items()):
        progress(done / len(files), f"Opening {path.name}")
        try:
            read[path] = read_edition(path, alphabet)
        except FileError as error:
            if not is_found:
                raise
            failures[path] = error
    books = {book_named(verse.book) for each in read.values() for verse in each.verses[::50]}
    for path, failure in failures.items():
        book = book_of_file(path.stem)
        if not read or (book not in books if book else _has_text(path, alphabet)):
            raise failure
    read, repeated = _without_repeats(read)
    remarks = next(iter(read.values())).remarks
    remarks += [f"{path.name} is passed over, as {error.cause}" for path, error in failures.items()]
    if repeated:
        remarks.append(f"passed over, as another file has the same text: {named_files(repeated)}")
    return read


def _has_text(path: Path, alphabet: Alphabet) -> bool:
    """More of the alphabet than a title or a quotation."""
    try:
        sample = bare(read_text(path, alphabet)[:100_000])
    except FileError as error:
        return not re.search("no letters|empty", error.cause)
    return 20 * sum(character in alphabet.spellings for character in sample) > len(sample)


def _without_repeats(read: dict[Path, Parsed]) -> tuple[dict[Path, Parsed], list[str]]:
    """An edition may come in two formats. Two texts of one book are both kept, under their files'
    names."""
    kept: dict[Path, Parsed] = {}
    texts: set[str] = set()
    places: set[tuple[str, str]] = set()
    repeated = []
    for path, parsed in read.items():
        text = re.sub(r"[\W\dʼ]", "", bare("".join(x.text for x in parsed.verses)))
        own = {
            (book.name if (book := book_named(x.book)) else x.book, x.place) for x in parsed.verses
        }
        if text in texts:
            repeated.append(path.name)
            continue
        if 2 * len(own & places) > len(own):
            parsed.verses = [x._replace(book=f"{x.book} ({path.stem})") for x in parsed.verses]
        kept[path], places = parsed, places | own
        texts.add(text)
    return kept, repeated

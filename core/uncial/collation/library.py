"""The editions that this computer remembers, for every project."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from uncial.collation.edition import Text, name_of, packed, read_texts, unpacked
from uncial.document.alphabet import Alphabet
from uncial.errors import FileError, UncialError, describe
from uncial.files import read_bytes, safe_stem, stamp_of, write_own_file
from uncial.progress import Progress, silent

SUFFIX = ".edition"
# Of the newest editions, so many characters are searched for a page's passage: three Bibles.
MOST_CHARACTERS = 15_000_000
_MOST_MEGABYTES = 100


def _home() -> Path:
    import platformdirs

    return platformdirs.user_data_path("uncial") / "editions"


def _folder(alphabet: Alphabet) -> Path:
    return _home() / safe_stem(alphabet.name)


def _files(alphabet: Alphabet) -> dict[str, Path]:
    """By name, the newest first."""
    with suppress(OSError):
        files = sorted(_folder(alphabet).glob(f"*{SUFFIX}"), key=lambda x: -x.stat().st_mtime_ns)
        return {file.stem: file for file in files}
    return {}


def known_editions(alphabet: Alphabet) -> list[str]:
    """List the names of the editions that are remembered for this `alphabet`."""
    return list(_files(alphabet))


def stamp() -> list[object]:
    """Changes when they do."""
    return list(map(stamp_of, sorted(_home().glob(f"*/*{SUFFIX}"))))


def remember(texts: Sequence[Text], alphabet: Alphabet) -> str:
    """Keep the `texts` on this computer as an edition in the `alphabet`, and return its name. If
    another has that name, the new one gets a number."""
    content, stem = packed(texts), safe_stem(name_of(texts))
    for name in stem, *(f"{stem} {number}" for number in range(2, 100)):
        path = _folder(alphabet) / f"{name}{SUFFIX}"
        if not path.exists() or read_bytes(path, _MOST_MEGABYTES) == content:
            break
    write_own_file(path, content, is_precious=False)
    return name


def recalled(name: str, alphabet: Alphabet) -> list[Text]:
    """Load the remembered edition with this `name` and `alphabet`."""
    path = _file(name, alphabet)
    return unpacked(read_bytes(path, _MOST_MEGABYTES), path)


def forget(name: str, alphabet: Alphabet) -> None:
    """Delete this computer's copy of the edition with this `name` and `alphabet`."""
    path = _file(name, alphabet)
    try:
        path.unlink()
    except OSError as error:
        raise FileError(path, describe(error)) from error


def _file(name: str, alphabet: Alphabet) -> Path:
    if path := _files(alphabet).get(name):
        return path
    raise UncialError(f"No edition called {name} is remembered for the {alphabet.name} alphabet.")


def all_known(alphabet: Alphabet) -> list[Text]:
    """Load the remembered editions in this `alphabet`, until a limit of size is passed. One that is
    damaged is left out."""
    texts: list[Text] = []
    for name in known_editions(alphabet):
        if sum(len(text.content) for text in texts) < MOST_CHARACTERS:
            with suppress(UncialError):
                texts += recalled(name, alphabet)
    return list({text.content: text for text in texts}.values())


def chosen_texts(
    given: Sequence[Path], alphabet: Alphabet, progress: Progress = silent
) -> list[Text]:
    """Open the editions that a user names, and remember those that are new.

    Args:
        given: Each is a file, a folder, a zip, or the name of a remembered edition.
        alphabet: The one that they are written in.
        progress: Called with the share done and the current step.
    """
    known = _files(alphabet)
    names = [str(x) for x in given if str(x) in known and not x.exists()]
    paths = [x for x in given if str(x) not in names]
    texts = read_texts(paths, alphabet, progress) if paths else []
    with suppress(FileError):
        if texts:
            remember(texts, alphabet)
    return texts + [text for name in names for text in recalled(name, alphabet)]

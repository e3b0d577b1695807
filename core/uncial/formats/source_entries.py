"""The description of a source as names and values, for the metadata of PAGE and ALTO."""

from collections.abc import Iterable

from uncial.document.source import SourceDescription

_SINGLE = "siglum", "shelfmark", "licence"


def entries_of(source: SourceDescription) -> list[tuple[str, str]]:
    single = [(name, value) for name in _SINGLE if (value := getattr(source, name))]
    return single + [("transcriber", name) for name in source.transcribers]


def source_from(entries: Iterable[tuple[str, str]]) -> SourceDescription:
    """Entries of other names are passed over."""
    every = list(entries)
    siglum, shelfmark, licence = (dict(every).get(name, "") for name in _SINGLE)
    names = tuple(value for name, value in every if name == "transcriber")
    return SourceDescription(siglum, shelfmark, licence, names)

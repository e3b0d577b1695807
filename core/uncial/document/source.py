"""Which manuscript a transcription is of, and who made it."""

from typing import NamedTuple


class SourceDescription(NamedTuple):
    """The `siglum` is its Gregory–Aland or Rahlfs number, and the `licence` is the
    transcription's. What has not been given is empty."""

    siglum: str = ""
    shelfmark: str = ""
    licence: str = ""
    transcribers: tuple[str, ...] = ()

"""Which manuscript a transcription is of, and who made it."""

from collections.abc import Iterable
from typing import NamedTuple, Self


class SourceDescription(NamedTuple):
    """The `siglum` is its Gregory–Aland or Rahlfs number, and the `licence` is the
    transcription's. What has not been given is empty."""

    siglum: str = ""
    shelfmark: str = ""
    licence: str = ""
    transcribers: tuple[str, ...] = ()

    @property
    def manuscript(self) -> str:
        return " · ".join(filter(None, (self.siglum, self.shelfmark)))

    @property
    def credit(self) -> str:
        """Who made the transcription, and on what terms it may be used."""
        parts = {"Transcribed by": "; ".join(self.transcribers), "Licence:": self.licence}
        return " · ".join(f"{words} {text}" for words, text in parts.items() if text)

    def changed(
        self,
        siglum: str | None = None,
        shelfmark: str | None = None,
        licence: str | None = None,
        transcribers: Iterable[str] | None = None,
    ) -> Self:
        """Set the `siglum`, `shelfmark`, `licence` and `transcribers`, each tidied onto one line.
        None leaves one as it is."""
        if isinstance(transcribers, str):
            transcribers = [transcribers]
        names = map(_one_line, self.transcribers if transcribers is None else transcribers)
        return type(self)(
            self.siglum if siglum is None else _one_line(siglum),
            self.shelfmark if shelfmark is None else _one_line(shelfmark),
            self.licence if licence is None else _one_line(licence),
            tuple(dict.fromkeys(filter(None, names))),
        )

    def with_transcribers(self, names: Iterable[str]) -> Self:
        """Add these `names` after the present transcribers."""
        return self.changed(transcribers=[*self.transcribers, *names])

    def over(self, other: "SourceDescription") -> "SourceDescription":
        """Fill the empty fields from the `other` description."""
        return other._replace(**{name: own for name, own in self._asdict().items() if own})


def _one_line(text: str) -> str:
    # A name in another encoding comes from the command line with surrogates.
    return " ".join(text.encode(errors="replace").decode().split())

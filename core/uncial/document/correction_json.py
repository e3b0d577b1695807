"""The parts of corrections as the plain values that projects and PAGE files hold."""

from base64 import b64decode, b64encode
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from uncial.document.page import (
    Box,
    Correction,
    FormerState,
    Ink,
    Mark,
    MarkChance,
    Origin,
    Stand,
)


def as_plain(part: Correction) -> list[Any]:
    """Turn a `part` of a correction into a list for JSON: its hand, its text and any details."""
    more: dict[str, Any] = {"stand": part.stand, "id": part.id} if part.id else {}
    if ink := part.ink:
        more["ink"] = ink._replace(strips=())._asdict() | {"strips": list(_as_texts(ink.strips))}
    if part.accepted_by:
        more["by"] = part.accepted_by
    if former := part.former:
        more["former"] = [*former[:3], sorted(former.marks), former.chances]
    if part.entries:
        more["entries"] = list(part.entries)
    return [part.hand, part.text, more] if more else [part.hand, part.text]


def _as_texts(strips: Iterable[bytes]) -> Iterator[str]:
    return (b64encode(strip).decode() for strip in strips)


def from_plain(plain: Sequence[Any]) -> Correction:
    """Rebuild a part from the `plain` list of `as_plain`. Damage raises ValueError or TypeError."""
    hand, text, *rest = plain
    if not rest:
        return Correction(str(hand), str(text))
    more = dict(*rest)
    return Correction(
        str(hand),
        str(text),
        Stand(more.get("stand", Stand.OVER)),
        int(more.get("id", 0)),
        _ink(**more["ink"]) if "ink" in more else None,
        str(more.get("by", "")),
        _former(*more["former"]) if "former" in more else None,
        tuple(map(int, more.get("entries", ()))),
    )


def _ink(
    box: Any, kind: Any, text: Any, confidence: Any, traits: Any, strips: Any, sureness: Any,
    leans_on_edition: Any,
) -> Ink:  # fmt: skip
    return Ink(
        Box(*map(int, box)), str(kind), str(text), float(confidence), tuple(map(float, traits)),
        tuple(map(b64decode, strips)), float(sureness), bool(leans_on_edition),
    )  # fmt: skip


def _former(origin: Any, confidence: Any, label: Any, marks: Any, chances: Any) -> FormerState:
    own = tuple(MarkChance(Mark(mark), float(chance)) for mark, chance in chances)
    return FormerState(
        Origin(origin), float(confidence), str(label), frozenset(map(Mark, marks)), own
    )

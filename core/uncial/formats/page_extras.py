"""What PAGE and ALTO have no element for, written as named values so that it comes back.

PAGE takes a letter's details as user-defined attributes. Both take the description of the source.
"""

import json
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from uncial.document.correction_json import as_plain, from_plain
from uncial.document.corrections import readings_of
from uncial.document.page import Alternative, Glyph, Mark, MarkChance, Origin, Signature
from uncial.document.source import SourceDescription
from uncial.document.text import APOSTROPHES, LONGEST_GAP, clusters
from uncial.formats.markup import Element, add

PREFIX = "uncial:"
_SINGLE = "siglum", "shelfmark", "licence"


def add_extras(parent: Element, values: dict[str, Any]) -> None:
    if texts := as_texts(values):
        holder = add(parent, "UserDefined")
        for name, text in texts.items():
            add(holder, "UserAttribute", name=PREFIX + name, value=text)


def as_texts(values: dict[str, Any]) -> dict[str, str]:
    """Text stays as it is, and all else becomes JSON. Empty values are left out."""
    return {
        name: value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
        for name, value in values.items()
        if value
    }


def extras_of(element: Element) -> dict[str, str]:
    pairs = ((x.get("name", ""), x.get("value", "")) for x in element.iterfind("UserDefined/*"))
    return {name.removeprefix(PREFIX): value for name, value in pairs if name.startswith(PREFIX)}


def label_in(text: str) -> str:
    """Return the label that a glyph's `text` gives, without its brackets and marks."""
    text = text.strip("[]⟦⟧")
    return "".join(part[0] for part in clusters(text.removesuffix(APOSTROPHES[0]) or text))


def glyph_extras(glyph: Glyph) -> dict[str, Any]:
    return {
        "origin": glyph.origin.value,
        "anchor": glyph.anchor,
        "marks": " ".join(sorted(glyph.marks)),
        "alternatives": glyph.alternatives,
        "hand": glyph.hand,
        "corrections": readings_of(glyph),
        "correction-parts": any(x.id for x in glyph.corrections)
        and list(map(as_plain, glyph.corrections)),
        "note": glyph.note,
        "verse": glyph.verse,
        "form": glyph.form,
        "extent": glyph.extent,
        "source": glyph.source,
        "chances": glyph.chances,
        "former": glyph.former_chances,
        "checked": " ".join(sorted(glyph.checked)),
        "by": glyph.signatures,
    }


def with_extras(glyph: Glyph, extras: dict[str, str]) -> Glyph:
    """Raises ValueError or TypeError if they have been damaged."""
    x, y = json.loads(extras["anchor"]) if "anchor" in extras else glyph.anchor
    alternatives, corrections, chances = (
        json.loads(extras.get(name, "[]")) for name in ("alternatives", "corrections", "chances")
    )
    parts = json.loads(extras.get("correction-parts", "[]")) or corrections
    return replace(
        glyph,
        anchor=(float(x), float(y)),
        label=extras.get("label", glyph.label),
        origin=Origin(extras.get("origin", glyph.origin)),
        marks=frozenset(map(Mark, extras.get("marks", "").split())),
        alternatives=tuple(Alternative(str(label), float(share)) for label, share in alternatives),
        corrections=tuple(map(from_plain, parts)),
        hand=extras.get("hand", ""),
        note=extras.get("note", ""),
        verse=extras.get("verse", ""),
        form=extras.get("form", ""),
        source=extras.get("source", ""),
        extent=min(max(int(extras.get("extent", 0)), 0), LONGEST_GAP),
        chances=_chances(chances),
        former_chances=_chances(json.loads(extras.get("former", "[]"))),
        checked=frozenset(map(Mark, extras.get("checked", "").split())),
        signatures=tuple(Signature(str(a), str(b)) for a, b in json.loads(extras.get("by", "[]"))),
    )


def _chances(pairs: Any) -> tuple[MarkChance, ...]:
    return tuple(MarkChance(Mark(x), min(max(float(p), 0), 1)) for x, p in pairs)


def entries_of(source: SourceDescription) -> list[tuple[str, str]]:
    single = [(name, value) for name in _SINGLE if (value := getattr(source, name))]
    return single + [("transcriber", name) for name in source.transcribers]


def source_from(entries: Iterable[tuple[str, str]]) -> SourceDescription:
    """Entries of other names are passed over."""
    every = list(entries)
    siglum, shelfmark, licence = (dict(every).get(name, "") for name in _SINGLE)
    names = tuple(value for name, value in every if name == "transcriber")
    return SourceDescription(siglum, shelfmark, licence, names)

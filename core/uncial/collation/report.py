"""A collation as text, CSV and JSON."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from uncial.collation.findings import Collation, Difference
from uncial.formats.table import csv_bytes

COLUMNS = [
    "page",
    "column",
    "line",
    "reference",
    "kind",
    "edition",
    "manuscript",
    "letters",
    "spelling",
    "certainty",
    "doubt",
    "note",
]
SUPPORT = "agree", "differ", "lacunose"


def record_of(difference: Difference) -> dict[str, Any]:
    place = difference.place
    own = {"page": place.name, "column": place.column, "line": place.line}
    return own | {name: str(getattr(difference, name)) for name in COLUMNS[len(own) :]}


def reading_of(difference: Difference) -> str:
    """Write a `difference` as an apparatus prints it: the edition's words, a bracket, and the
    manuscript's."""
    if not difference.edition:
        return f"{'+' if difference.kind == 'addition' else '→'} {difference.manuscript}"
    return f"{difference.edition} ] {difference.manuscript or 'omitted'}"


def remarks_on(difference: Difference) -> str:
    return "; ".join(filter(None, (difference.letters, difference.note, difference.doubt)))


def support_of(difference: Difference) -> str:
    """List in one line the witnesses that agree, differ and are lacunose at a `difference`."""
    lists = (f"{name}: {' '.join(x)}" for name in SUPPORT if (x := getattr(difference, name)))
    return "; ".join([*(["singular"] if difference.singular else []), *lists])


def sections(collation: Collation) -> Iterator[tuple[str, list[Difference]]]:
    """The page's differences under their headings, those that matter most first."""
    for certainty in "confident", "doubtful":
        for is_spelling, what in (False, "differences"), (True, "spelling variants"):
            if found := [
                x
                for x in collation.differences
                if x.certainty == certainty and bool(x.spelling) == is_spelling
            ]:
                yield f"{certainty.capitalize()} {what}", found


def collation_text(collation: Collation) -> str:
    """Write one page's `collation` as plain text, with a line for each difference."""
    lines = [f"{collation.name}: {collation.summary}"]
    if collation.is_found and not collation.differences:
        lines.append("  No differences to list.")
    for heading, differences in sections(collation):
        lines.append(f"  {heading} ({len(differences)})")
        for x in differences:
            place = f"col. {x.place.column}, line {x.place.line}"
            about = "; ".join(filter(None, (x.description, remarks_on(x))))
            lines.append(f"    {x.reference:<14} {place:<16} {reading_of(x)}  ({about})")
            lines += [f"{'':36}{support}" for support in [support_of(x)] if support]
    return "\n".join(lines) + "\n"


def collation_csv(collations: Sequence[Collation]) -> bytes:
    """A row for each difference, and for each remark on a page."""
    has_witnesses = any(collation.witnesses for collation in collations)
    columns = COLUMNS + ([*SUPPORT, "singular"] if has_witnesses else [])
    rows: list[Sequence[object]] = [columns]
    for collation in collations:
        kind = "remark" if collation.is_found else "not found"
        for remark in collation.remarks:
            cells = {"page": collation.name, "kind": kind, "note": remark}
            rows.append([cells.get(name, "") for name in columns])
        for x in collation.differences:
            support = [
                *(", ".join(getattr(x, name)) for name in SUPPORT),
                "yes" if x.singular else "",
            ]
            rows.append([*record_of(x).values(), *(support if has_witnesses else [])])
    return csv_bytes(rows)


def rounded(chance: float) -> float:
    """Round a `chance` to four places, but never up to 1."""
    return min(round(chance, 4), 0.9999)


def collation_json(
    collations: Sequence[Collation], edition: str, more: Mapping[str, Any] | None = None
) -> bytes:
    pages = [
        {
            "page": collation.name,
            "found": collation.is_found,
            "passages": [
                {"column": x.column, "reference": x.reference, "agreement": round(x.agreement, 3)}
                | ({} if x.chance is None else {"chance": rounded(x.chance)})
                for x in collation.passages
            ],
            "remarks": collation.remarks,
            "differences": [
                record_of(x)
                | {"confident": x.is_confident, "corrected_by": x.corrected_by}
                | {name: getattr(x, name) for name in (*SUPPORT, "singular") if collation.witnesses}
                for x in collation.differences
            ],
        }
        for collation in collations
    ]
    text = json.dumps(
        {"edition": edition, "pages": pages, **(more or {})}, ensure_ascii=False, indent=2
    )
    return f"{text}\n".encode(errors="replace")

"""A comparison of hands in words, as tables and as JSON."""

from collections.abc import Sequence
from typing import Any

from uncial.document.account import counted
from uncial.hands.attribution import NONE_OF_THESE, Attribution
from uncial.hands.comparison import Comparison
from uncial.hands.distances import LIMIT
from uncial.hands.portraits import contrasts
from uncial.reports.content import Part, Report, Table
from uncial.reports.places import Place

FEW_PAGES = 20
LISTED_GROUPS, LISTED_LETTERS, LISTED_FLAGS = 6, 5, 10


def verdict(found: Comparison) -> str:
    """Say how many hands were `found`, and how sure that is."""
    grouping, pages = found.grouping, len(found.measures.pages)
    if pages == 1:
        return "One page: there is no other to compare it with."
    count = len(grouping.groups)
    others = [(k, x) for k, x in grouping.counts.items() if k != count and x >= 0.02]
    return (
        f"{counted(count, 'hand')} in {pages} pages. {grouping.stability:.0%} of"
        f" {len(found.draws)} resamplings give the same {'groups' if count > 1 else 'result'}"
        + "".join(f"; {share:.0%} find {counted(k, 'hand')}" for k, share in others[:2])
        + "."
        + (" So few pages are thin evidence." if pages < FEW_PAGES else "")
    )


def attribution_text(attribution: Attribution | None) -> str:
    if attribution is None:
        return ""
    return f"{attribution.hand or NONE_OF_THESE}, {attribution.confidence:.0%}"


def hands_report(found: Comparison) -> Report:
    """Set out what was `found` as tables: groups, attributions, changes of hand and odd letters."""
    places, grouping, titles = found.measures.places, found.grouping, found.titles
    pages = [
        (
            titles[hand],
            places[at].name,
            int(found.measures.sizes[at]),
            f"{grouping.support[at]:.0%}",
        )
        for hand, group in enumerate(grouping.groups)
        for at in group
    ]
    attributed = [
        (str(places[at]), found.name_of(at), attribution_text(found.attributions[at]))
        for at in sorted(range(len(places)), key=lambda at: found.measures.owners[at])
        if found.attributions[at]
    ]
    letters = [
        (f"{titles[a]} and {titles[b]}", " ".join(x["letter"] for x in best))
        for a, b, best in _separating(found)
    ]
    changes = [
        (str(places[x.unit]), f"{x.distance:.2f}", f"{x.chance:.0%}")
        for x in found.steps
        if x.is_change
    ]
    flags = [(str(x.place), x.text, x.score, x.reason) for x in found.flags[:LISTED_FLAGS]]
    oddest = f"Letters unlike their page's hand ({len(flags)} of {len(found.flags)})"
    tables = (
        Table("pages", "Pages", ("group", "page", "letters", "stays in it"), pages),
        Table("attributions", "Attributions", ("place", "named", "looks like"), attributed),
        Table("letters", "Letters that separate best", ("between", "letters"), letters),
        Table("changes", "Changes of hand", ("before", "distance", "sure"), changes),
        Table("flags", oddest, ("place", "letters", "score", "why"), flags),
    )
    parts: list[Part] = [table for table in tables if table.rows]
    return Report(verdict(found), parts=parts)


def hands_data(found: Comparison | None, skipped: Sequence[str] = ()) -> dict[str, Any]:
    """Return what was `found` as data for JSON, with the names of the `skipped` pages. With None
    there are no groups."""
    if found is None:
        return {"groups": [], "skipped": list(skipped)}
    measures, grouping = found.measures, found.grouping

    def unit(at: int) -> dict[str, Any]:
        record = _where(measures.places[at]) | {
            "letters": int(measures.sizes[at]),
            "map": found.chart.points[at].round(3).tolist(),
        }
        if judged := found.attributions[at]:
            distances = {hand: round(x, 3) for hand, x in judged.distances.items()}
            record["attribution"] = judged._replace(distances=distances)._asdict()
        return record

    return {
        "groups": [[measures.places[at].name for at in group] for group in grouping.groups],
        "stability": grouping.stability,
        "number_of_hands": {str(count): share for count, share in grouping.counts.items()},
        "limit": LIMIT,
        "pages": [
            unit(at) | {"group": int(grouping.hands[at]), "support": float(grouping.support[at])}
            for at in measures.pages
        ],
        "columns": list(map(unit, measures.columns)),
        "separating": [{"groups": [a, b], "letters": x} for a, b, x in _separating(found)],
        "changes": [
            _where(measures.places[x.unit]) | {"distance": round(x.distance, 3), "chance": x.chance}
            for x in found.steps
            if x.is_change
        ],
        "flags": [
            _where(x.place) | {"text": x.text, "score": x.score, "reason": x.reason}
            for x in found.flags
        ],
        "skipped": list(skipped),
    }


def _where(place: Place) -> dict[str, Any]:
    where: dict[str, Any] = {"page": place.name}
    if place.column or place.line:
        where["column"] = place.column
    return where | ({"line": place.line} if place.line else {})


def _separating(found: Comparison) -> list[tuple[int, int, list[dict[str, Any]]]]:
    """Between each two of the largest groups."""
    groups = found.grouping.groups
    largest = sorted(sorted(range(len(groups)), key=lambda at: -len(groups[at]))[:LISTED_GROUPS])

    def best(a: int, b: int) -> list[dict[str, Any]]:
        ranked = contrasts(found.measures, groups[a], groups[b])[:LISTED_LETTERS]
        return [{"letter": x.label, "distance": round(x.distance, 3)} for x in ranked]

    return [(a, b, best(a, b)) for a in largest for b in largest if a < b]

"""Surveys as JSON, and as rows of a table."""

from typing import Any

from uncial.document.page import Box
from uncial.survey.surveyor import PageSurvey
from uncial.survey.zones import Zone, ZoneKind

HEADER = "page", "handwriting", "print", "pictures", "script", "confidence"


def zone_data(zone: Zone) -> dict[str, Any]:
    return {
        "kind": zone.kind.value,
        "box": list(map(int, zone.box)),
        "confidence": round(float(zone.confidence), 3),
        "script": zone.script or None,
        "script_confidence": round(float(zone.script_confidence), 3),
        "marked": zone.is_marked,
    }


def zone_from(data: dict[str, Any]) -> Zone:
    script = data["script"] or "", data["script_confidence"]
    return Zone(
        Box(*data["box"]), ZoneKind(data["kind"]), data["confidence"], *script, data["marked"]
    )


def survey_data(name: str, survey: PageSurvey) -> dict[str, Any]:
    """Return the `survey` of the page with this `name` as data for JSON."""
    return {
        "page": name,
        "width": survey.width,
        "height": survey.height,
        "kinds": [kind.value for kind in survey.kinds],
        "script": survey.script or None,
        "confidence": round(float(survey.script_confidence), 3),
        "regions": list(map(zone_data, survey.zones)),
    }


def survey_from(data: dict[str, Any]) -> PageSurvey:
    zones = tuple(map(zone_from, data["regions"]))
    return PageSurvey(
        data["width"], data["height"], zones, data["script"] or "", data["confidence"]
    )


def survey_row(name: str, survey: PageSurvey) -> list[object]:
    """Return the `survey` of the page with this `name` as a row: its counts of each kind, its
    script, and the confidence in that."""
    counts = (
        survey.counts[kind] for kind in (ZoneKind.HANDWRITING, ZoneKind.PRINT, ZoneKind.PICTURE)
    )
    confidence = round(float(survey.script_confidence), 3) if survey.script else ""
    return [name, *counts, survey.script, confidence]


def survey_text(name: str, survey: PageSurvey) -> str:
    """Sum up the `survey` of the page with this `name` in one line."""
    counts = survey.counts
    parts = [
        f"{counts[kind]} {noun}{'s' if counts[kind] > 1 else ''}"
        for kind, noun in (
            (ZoneKind.HANDWRITING, "handwritten line"),
            (ZoneKind.PRINT, "printed line"),
            (ZoneKind.PICTURE, "picture"),
        )
        if counts[kind]
    ]
    script = f"\t{survey.script} {survey.script_confidence:.0%}" if survey.script else ""
    return f"{name}\t{', '.join(parts) or 'blank'}{script}"

"""What the pen commands print."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from uncial.document.page import Alternative
from uncial.pen.drawing import Drawing
from uncial.pen.evaluation import PenResult
from uncial.pen.methods import METHODS

Readings = Sequence[tuple[Drawing, Sequence[Alternative]]]
COMMONEST = 10


def readings_data(readings: Readings) -> list[dict[str, Any]]:
    return [
        {
            "drawing": drawing.name,
            "label": ranked[0].label,
            "truth": drawing.label or None,
            "candidates": [candidate._asdict() for candidate in ranked],
        }
        for drawing, ranked in readings
    ]


def readings_text(readings: Readings) -> str:
    return "\n".join(
        "\t".join([drawing.name, *(f"{label} {share:.0%}" for label, share in ranked)])
        for drawing, ranked in readings
    )


def result_data(result: PenResult) -> dict[str, Any]:
    confusions = [[*pair, count] for pair, count in result.confusions.most_common()]
    return {x.name: getattr(result, x.name) for x in fields(result)} | {"confusions": confusions}


def result_text(result: PenResult) -> str:
    commonest = result.confusions.most_common(COMMONEST)
    lines = [
        f"{METHODS[result.method]} on {result.drawings} drawings of {result.classes} kinds,"
        f" split by {result.split}",
        f"accuracy {result.accuracy:.2%}; among the best five {result.top_five:.2%}",
        *(f"  {label} read as {read}: {count}" for (label, read), count in commonest),
    ]
    return "\n".join(lines)

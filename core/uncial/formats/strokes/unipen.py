"""UNIPEN 1.0, and HP's dialect of it with one character to a file."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.pen.drawing import Drawing

_KEYWORD = re.compile(r"^[ \t]*\.([A-Z][A-Z_0-9]*)\b", re.MULTILINE)
_SPAN = re.compile(r"(\d+)(?::(\d+))?(?:-(\d+)(?::(\d+))?)?")
_SEGMENT = re.compile(r'\s*(\S+)\s*([\d\s,:-]*)[^"]*(?:"((?:[^"\\]|\\.)*)")?', re.DOTALL)


class _Segment(NamedTuple):
    level: str
    spans: str
    label: str
    writer: str
    line: int


@dataclass
class _Set:
    """Segments count the components, pen up as well as down, from the start of their set."""

    components: list[tuple[Array, bool]] = field(default_factory=list)
    segments: list[_Segment] = field(default_factory=list)


def _statements(text: str) -> Iterator[tuple[str, str, int]]:
    """(keyword, its arguments, its line)."""
    before, *pieces = _KEYWORD.split(text)
    line = before.count("\n") + 1
    for keyword, arguments in zip(pieces[::2], pieces[1::2], strict=True):
        yield keyword, arguments, line
        line += arguments.count("\n")


def read_unipen(text: str) -> list[Drawing]:
    """The segments of the lowest level that has any; with none, all the ink as one drawing."""
    sets, channels, writer, levels, is_hp = [_Set()], ["X", "Y"], "", list[str](), False
    for keyword, arguments, line in _statements(text.replace("\r\n", "\n").replace("\r", "\n")):
        if keyword == "COORD":
            channels = arguments.split()
        elif keyword == "WRITER_ID":
            writer = arguments.strip()
        elif keyword == "HIERARCHY":
            levels = arguments.split()
        elif keyword == "START_SET" and sets[-1].components:
            sets.append(_Set())
        elif keyword in ("PEN_DOWN", "PEN_UP") and arguments.strip():
            sets[-1].components.append((_points(arguments, channels, line), keyword == "PEN_DOWN"))
        elif keyword == "SEGMENT" and (found := _SEGMENT.match(arguments)):
            is_hp |= not found[2].strip()
            label = re.sub(r"\\(.)", r"\1", found[3] or "")
            sets[-1].segments.append(_Segment(found[1], found[2].strip(), label, writer, line))
    # The standard's y grows upwards. HP's, whose segments need not say what they span, downwards.
    flip = np.array([1, 1 if is_hp else -1])
    segments = [(part, segment) for part in sets for segment in part.segments]
    used = [x.level for _, x in segments if x.spans] or [x.level for _, x in segments]
    level = next((x for x in ["CHARACTER", *levels[::-1], *used] if x in used), None)
    chosen = [
        (part, x) for part, x in segments if x.level == level and (x.spans or len(segments) < 3)
    ]
    if not any(is_down for part in sets for _, is_down in part.components):
        raise ValueError("it has no .PEN_DOWN with points")
    if not chosen:
        strokes = (x * flip for part in sets for x, is_down in part.components if is_down)
        return [Drawing.of(strokes, "", writer)]
    inked = ((list(_strokes(part, segment)), segment) for part, segment in chosen)
    return [
        Drawing.of((x * flip for x in strokes), segment.label, segment.writer or writer)
        for strokes, segment in inked
        if strokes
    ]


def _points(text: str, channels: list[str], line: int) -> Array:
    if "X" not in channels or "Y" not in channels:
        raise ValueError("its .COORD lacks X or Y")
    rows = [row.split() for row in text.split("\n") if row.strip()]
    # Some writers leave out or add channels; a line is then still one point.
    widths = {len(row) for row in rows}
    columns = [channels.index("X"), channels.index("Y")]
    try:
        if all(width % len(channels) == 0 for width in widths):
            return np.array(text.split(), float).reshape(-1, len(channels))[:, columns]
        if len(widths) == 1:
            return np.array(rows, float)[:, columns]
    except (ValueError, IndexError):
        pass
    raise ValueError(
        f"the points after line {line} are not rows of numbers for {' '.join(channels)}"
    )


def _strokes(part: _Set, segment: _Segment) -> Iterator[Array]:
    whole = f"0-{len(part.components) - 1}" if part.components else ""
    for span in filter(None, re.sub(r"\s", "", segment.spans or whole).split(",")):
        found = _SPAN.fullmatch(span)
        if not found or not int(found[1]) <= int(found[3] or found[1]) < len(part.components):
            raise ValueError(f"the segment on line {segment.line} spans {span}, which is not there")
        first, last = int(found[1]), int(found[3] or found[1])
        end = found[4] if found[3] else found[2]
        for at in range(first, last + 1):
            points, is_down = part.components[at]
            points = points[: int(end) + 1] if at == last and end else points
            points = points[int(found[2] or 0) :] if at == first else points
            if is_down and len(points):
                yield points

"""UNIPEN 1.0, and HP's dialect of it with one character to a file."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.formats.markup import number_in
from uncial.pen.drawing import Drawing

_KEYWORD = re.compile(r"^([ \t]*)\.([A-Z][A-Z_0-9]*)\b", re.MULTILINE)
_FREE_TEXT = re.compile(r"COMMENT|KEYWORD|RESERVE|SETUP|PAD|IMPLEMENT|\w+_(INFO|CONTACT)")
_RESOLUTION = re.compile(r"([XY])_POINTS_PER_(INCH|MM)")
_SPAN = re.compile(r"(?:(\d+)(?::(\d+))?)?(-(?:(\d+)(?::(\d+))?)?)?")
_SEGMENT = re.compile(r'\s*(\S+)\s*(\?|[\d\s,:-]*)[^"]*(?:"((?:[^"\\]|\\.)*)")?', re.DOTALL)

# The text of the file with this name, or None if there is none.
Headers = Callable[[str], str | None]


class _Segment(NamedTuple):
    level: str
    spans: str
    label: str
    writer: str
    line: int
    components_before: int


@dataclass
class _Set:
    """Segments count the components, pen up as well as down, from the start of their set."""

    components: list[tuple[Array, bool]] = field(default_factory=list)
    segments: list[_Segment] = field(default_factory=list)


def _statements(text: str) -> Iterator[tuple[str, str, int]]:
    """(keyword, its arguments, its line)."""
    before, *pieces = _KEYWORD.split(text.replace("\r\n", "\n").replace("\r", "\n"))
    line, is_prose = before.count("\n") + 1, False
    for indent, keyword, arguments in zip(pieces[::3], pieces[1::3], pieces[2::3], strict=True):
        # Only the first column starts a keyword, so documentation may name one further in.
        if not (indent and is_prose):
            is_prose = not indent and bool(_FREE_TEXT.fullmatch(keyword))
            yield keyword, arguments, line
        line += arguments.count("\n")


def _with_headers(text: str, headers: Headers) -> Iterator[tuple[str, str, int]]:
    """An .INCLUDE is left only where it cannot be followed. A header may not include another."""
    included = set()
    for keyword, arguments, line in _statements(text):
        if keyword != "INCLUDE":
            yield keyword, arguments, line
        elif (name := arguments.strip()) not in included:
            included.add(name)
            header = headers(name)
            yield from [(keyword, arguments, line)] if header is None else _statements(header)


def read_unipen(text: str, headers: Headers) -> list[Drawing]:
    """The segments of the lowest level that has any; with none, all the ink as one drawing."""
    sets, channels, writer, levels, is_hp = [_Set()], list[str](), "", list[str](), False
    per_mm: dict[str, float] = {}
    missing = ""
    for keyword, arguments, line in _with_headers(text, headers):
        part = sets[-1]
        if keyword == "COORD":
            channels = arguments.split()
        elif keyword == "WRITER_ID":
            writer = arguments.strip()
        elif keyword == "HIERARCHY":
            levels = arguments.split()
        elif keyword == "INCLUDE":
            missing = f", and {' '.join(arguments.split())}, which it includes, is not beside it"
        elif found := _RESOLUTION.fullmatch(keyword):
            per_mm[found[1]] = (number_in(arguments) or 0) / (25.4 if found[2] == "INCH" else 1)
        elif keyword == "START_SET" and part.components:
            sets.append(_Set())
        elif keyword in ("PEN_DOWN", "PEN_UP") and arguments.strip():
            if missing and not channels and len(arguments.strip().partition("\n")[0].split()) > 3:
                # Such a row could be one point or several.
                raise ValueError(f"it has no .COORD{missing}")
            points = _points(arguments, channels or ["X", "Y"], line)
            across, down = per_mm.get("X", 0), per_mm.get("Y", 0)
            if min(across, down) > 0:
                points[:, 1] *= across / down
            part.components.append((points, keyword == "PEN_DOWN"))
        elif keyword == "SEGMENT" and (found := _SEGMENT.match(arguments)):
            is_hp |= not found[2].strip()
            spans, label = found[2].strip().strip("?"), _label(found[3] or "")
            part.segments.append(
                _Segment(found[1], spans, label, writer, line, len(part.components))
            )
    if not any(is_down for part in sets for _, is_down in part.components):
        raise ValueError(f"it has no .PEN_DOWN with points{missing}")
    # The standard's y grows upwards. HP's, whose segments need not say what they span, downwards.
    flip = np.array([1, 1 if is_hp else -1])
    segments = [segment for part in sets for segment in part.segments]
    used = [x.level for x in segments if x.spans] or [x.level for x in segments]
    level = next((x for x in ["CHARACTER", *levels[::-1], *used] if x in used), "")
    chosen = [(part, segment) for part in sets for segment in _delineated(part, level)]
    if not chosen:
        strokes = (x * flip for part in sets for x, is_down in part.components if is_down)
        return [Drawing.of(strokes, "", writer)]
    inked = ((list(_strokes(part, segment)), segment) for part, segment in chosen)
    return [
        Drawing.of((x * flip for x in strokes), segment.label, segment.writer or writer)
        for strokes, segment in inked
        if strokes
    ]


def _label(quoted: str) -> str:
    escaped = {"t": "\t", "n": "\n"}
    spaced = re.sub(r"[\t\n]", " ", quoted)
    return re.sub(r"\\(.)", lambda found: escaped.get(found[1], found[1]), spaced)


def _delineated(part: _Set, level: str) -> Iterator[_Segment]:
    """A segment that does not say what it spans has the ink up to the next one, or else, where
    each stands after its ink, that since the last."""
    segments = [x for x in part.segments if x.level == level]
    places, count = [x.components_before for x in segments], len(part.components)
    is_after = bool(places) and places[0] > 0 and places[-1] == count
    stretches = pairwise([0, *places] if is_after else [0, *places[1:], count])
    is_clear = len(set(places)) == len(places)
    for segment, (start, stop) in zip(segments, stretches, strict=False):
        if segment.spans:
            yield segment
        elif is_clear and start < stop:
            yield segment._replace(spans=f"{start}-{stop - 1}")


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
    count = len(part.components)
    for span in filter(None, re.sub(r"\s", "", segment.spans).split(",")):
        # Either end of a range may be left open.
        found = _SPAN.fullmatch(span)
        first = int(found[1] or 0) if found else 0
        last = int(found[4] or count - 1) if found and found[3] else first
        if not found or not first <= last < count:
            raise ValueError(f"the segment on line {segment.line} spans {span}, which is not there")
        end = found[5] if found[3] else found[2]
        for at in range(first, last + 1):
            points, is_down = part.components[at]
            points = points[: int(end) + 1] if at == last and end else points
            points = points[int(found[2] or 0) :] if at == first else points
            if is_down and len(points):
                yield points

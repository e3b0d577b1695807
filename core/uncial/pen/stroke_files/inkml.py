"""W3C InkML."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.formats.markup import XML_ID, Element, add, new_root, xml_bytes
from uncial.pen.drawing import Drawing

NAMESPACE = "http://www.w3.org/2003/InkML"
_VALUE = re.compile(
    r"""\s*([!'"]?)\s*(-?\s*(?:#[0-9A-Fa-f]+|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)|[TF*?])"""
)
_LABELS = "truth", "label"
_MOST_DEPTH, _MOST_STROKES = 20, 10_000
_INK = "trace", "traceGroup", "traceView"


class _Piece(NamedTuple):
    """Some points of a trace. `place` counts from 1 at each level of the groups around it."""

    trace: Element
    points: range
    place: tuple[int, ...] = ()


def read_inkml(root: Element) -> list[Drawing]:
    """A drawing for each innermost group; with no groups, all the ink as one."""
    if root.tag != "ink":
        raise ValueError("it is XML, but not InkML")
    ink = _Ink(root)
    groups = [x for x in root.iter("traceGroup") if x.find("traceGroup") is None]
    named = [x for x in groups if _annotation(x, *_LABELS)]
    groups = [] if _annotation(root, *_LABELS) else [x for x in groups if not _is_defined(x)]
    drawings = []
    for group in named or groups or [root]:
        writer = next(filter(None, (_annotation(x, "writer") for x in (group, root))), "")
        if strokes := ink.strokes(group):
            drawings.append(Drawing.of(strokes, _annotation(group, *_LABELS), writer))
    if not drawings:
        raise ValueError("it has no trace with points")
    return drawings


def _is_defined(element: Element) -> bool:
    """Ink in the definitions is drawn only where a view shows it."""
    return next(element.iterancestors("definitions"), None) is not None


def _annotation(element: Element, *kinds: str) -> str:
    notes = (x for x in element.findall("annotation") if x.get("type") in kinds)
    return next(((note.text or "").strip() for note in notes), "")


class _Ink:
    def __init__(self, root: Element) -> None:
        self._by_id = {x.get(XML_ID) or x.get("id"): x for x in root.iter("*")}
        # A format or context in the stream holds until the next one.
        self._formats: dict[Element, Element | None] = {}
        current = None
        for child in root:
            if child.tag in ("traceFormat", "context"):
                current = current if (own := self._format_in(child)) is None else own
            self._formats |= dict.fromkeys(child.iter("trace"), current)
        self._points = cache(self._points_of)

    def _named(self, reference: str) -> Element:
        found = self._by_id.get(reference.removeprefix("#"))
        if found is None:
            raise ValueError(f"it refers to {reference}, which is not in the file")
        return found

    def _format_in(self, element: Element, depth: int = 0) -> Element | None:
        if element.tag == "traceFormat":
            return element
        # A canvas has a format too, but not the one that traces are written in.
        for name in "traceFormat", "inkSource", "context":
            other = element.find(name)
            if other is None:
                other = self._by_id.get(element.get(f"{name}Ref", "#?").removeprefix("#"))
            if other is not None and depth < _MOST_DEPTH:
                return self._format_in(other, depth + 1)
        return None

    def strokes(self, element: Element) -> list[Array]:
        """A trace that continues another is the same stroke."""
        strokes: list[list[Array]] = []
        by_trace: dict[Element, list[Array]] = {}
        for trace, points, _ in self._pieces(element):
            if trace.get("type") == "penUp":
                continue
            prior = self._by_id.get(trace.get("priorRef", "#?").removeprefix("#"))
            if prior in by_trace and trace.get("continuation") in ("middle", "end"):
                by_trace[trace] = by_trace[prior]
            else:
                strokes.append([])
                by_trace[trace] = strokes[-1]
            by_trace[trace].append(self._points(trace)[points.start : points.stop])
        return [stroke for stroke in map(np.concatenate, strokes) if len(stroke)]

    def _pieces(self, element: Element, depth: int = 0) -> list[_Piece]:
        if depth > _MOST_DEPTH:
            raise ValueError("its trace views refer to each other in a circle")
        if element.tag == "trace":
            return [_Piece(element, range((element.text or "").count(",") + 1))]
        if reference := element.get("traceDataRef"):
            return _selected(self._pieces(self._named(reference), depth + 1), element)
        # In the file as a whole, a view of ink that is drawn anyway adds nothing.
        is_file = element.tag == "ink"
        pieces: list[_Piece] = []
        for at, child in enumerate(element.iterchildren(*_INK), 1):
            inner = self._pieces(child, depth + 1)
            if is_file:
                own = set(child.iter("trace"))
                inner = [x for x in inner if x.trace in own or _is_defined(x.trace)]
            pieces += [x._replace(place=(at, *x.place)) for x in inner]
            if len(pieces) > _MOST_STROKES:
                raise ValueError(f"a drawing has more strokes than the limit of {_MOST_STROKES:,}")
        return pieces

    def _points_of(self, trace: Element) -> Array:
        holders = (x for x in (trace, *trace.iterancestors()) if x.get("contextRef"))
        form = next((self._format_in(x) for x in holders), None)
        form = self._formats[trace] if form is None else form
        channels = [] if form is None else form.findall("channel")
        names = [channel.get("name") for channel in channels] or ["X", "Y"]
        if "X" not in names or "Y" not in names:
            raise ValueError("its trace format lacks X or Y")
        columns = names.index("X"), names.index("Y")
        signs = [
            -1 if channels and channels[at].get("orientation") == "-ve" else 1 for at in columns
        ]
        try:
            rows = [list(_values(x)) for x in (trace.text or "").split(",") if x.strip()]
            return np.array([_decoded([row[at] for row in rows]) for at in columns]).T * signs
        except (ValueError, IndexError, OverflowError) as error:
            raise ValueError(
                f"the trace on line {trace.sourceline} is not a list of points"
            ) from error


def _values(point: str) -> Iterator[tuple[str, str]]:
    """(prefix, value). Values need no space between them where a sign or prefix parts them."""
    at, point = 0, point.rstrip()
    while at < len(point):
        found = _VALUE.match(point, at)
        if not found:
            raise ValueError(point)
        yield found[1], "".join(found[2].split())
        at = found.end()


def _decoded(channel: list[tuple[str, str]]) -> list[float]:
    """A prefix holds until the next: ! for values, ' for differences and " for those of these."""
    mode, place, speed, change, values = "!", 0.0, 0.0, 0.0, []
    for prefix, text in channel:
        mode = prefix or mode
        if text in "*?":
            given = {"!": place, "'": speed, '"': change}[mode]
        else:
            given = float(int(text.replace("#", ""), 16) if "#" in text else text)
        step = {"!": given - place, "'": given, '"': speed + given}[mode]
        place, speed, change = place + step, step, step - speed
        values.append(place)
    return values


def _selected(pieces: list[_Piece], view: Element) -> list[_Piece]:
    """`from` and `to` are paths such as 2:1:5, down through the groups to a point. They count from
    1, take in both ends, and may stop at any level."""
    try:
        start, stop = (
            tuple(int(x) for x in view.get(end, "").split(":") if x) for end in ("from", "to")
        )
    except ValueError as error:
        raise ValueError(f"the view on line {view.sourceline} has a bad range") from error
    kept = []
    for trace, points, place in pieces:
        depth = len(place)
        if place < start[:depth] or place[: len(stop)] > stop:
            continue
        if len(stop) > depth and stop[:depth] == place:
            points = points[: max(stop[depth], 0)]
        if len(start) > depth and start[:depth] == place:
            points = points[max(start[depth] - 1, 0) :]
        kept.append(_Piece(trace, points, _counted_from(start, place)))
    return kept


def _counted_from(start: tuple[int, ...], place: tuple[int, ...]) -> tuple[int, ...]:
    """A view of a view counts within what the first one shows."""
    return tuple(
        index - start[at] + 1 if at < len(start) and place[:at] == start[:at] else index
        for at, index in enumerate(place)
    )


def inkml_bytes(drawings: Sequence[Drawing]) -> bytes:
    """Write the `drawings` as InkML, each as a group of traces with its label."""
    root = new_root("ink", NAMESPACE)
    for drawing in drawings:
        group = add(root, "traceGroup")
        add(group, "annotation", drawing.label, type="truth")
        for stroke in drawing.strokes:
            add(group, "trace", ", ".join(f"{x:.7g} {y:.7g}" for x, y in stroke.tolist()))
    return xml_bytes(root)

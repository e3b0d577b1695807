"""W3C InkML."""

import re
from collections.abc import Iterator, Sequence
from functools import cache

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


def read_inkml(root: Element) -> list[Drawing]:
    """A drawing for each innermost group; with no groups, all the ink as one."""
    if root.tag != "ink":
        raise ValueError("it is XML, but not InkML")
    ink = _Ink(root)
    groups = [x for x in root.iter("traceGroup") if x.find("traceGroup") is None]
    named = [x for x in groups if _annotation(x, *_LABELS)]
    if not named and _annotation(root, *_LABELS):
        groups = []
    drawings = []
    for group in named or groups or [root]:
        writer = next(filter(None, (_annotation(x, "writer") for x in (group, root))), "")
        parts = root.findall("trace") if group is root else []
        if strokes := [x for part in parts or [group] for x in ink.strokes(part) if len(x)]:
            drawings.append(Drawing.of(strokes, _annotation(group, *_LABELS), writer))
    if not drawings:
        raise ValueError("it has no trace with points")
    return drawings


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
        if (own := next(element.iter("traceFormat"), None)) is not None:
            return own
        for name in "traceFormatRef", "inkSourceRef", "contextRef":
            other = self._by_id.get(element.get(name, "#?").removeprefix("#"))
            if other is not None and depth < _MOST_DEPTH:
                return self._format_in(other, depth + 1)
        return None

    def strokes(self, element: Element, depth: int = 0) -> list[Array]:
        if depth > _MOST_DEPTH:
            raise ValueError("its trace views refer to each other in a circle")
        if element.tag == "trace":
            return [] if element.get("type") == "penUp" else [self._points(element)]
        if reference := element.get("traceDataRef"):
            return _selected(self.strokes(self._named(reference), depth + 1), element)
        strokes: list[Array] = []
        for child in element.iterchildren("trace", "traceGroup", "traceView"):
            strokes += self.strokes(child, depth + 1)
            if len(strokes) > _MOST_STROKES:
                raise ValueError(f"a drawing has more strokes than the limit of {_MOST_STROKES:,}")
        return strokes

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


def _selected(strokes: list[Array], view: Element) -> list[Array]:
    """`from` and `to` count from 1: points of one trace, or STROKE:POINT in a group."""
    try:
        start, stop = (
            [int(x) for x in view.get(end, "").split(":") if x] for end in ("from", "to")
        )
    except ValueError as error:
        raise ValueError(f"the view on line {view.sourceline} has a bad range") from error
    if len(strokes) == 1 and len(start) < 2 and len(stop) < 2:
        start, stop = [1, *start], [1, *stop]
    strokes = strokes[max(start[0] - 1, 0) if start else 0 : stop[0] if stop else None]
    if strokes and len(stop) > 1:
        strokes[-1] = strokes[-1][: stop[1]]
    if strokes and len(start) > 1:
        strokes[0] = strokes[0][max(start[1] - 1, 0) :]
    return strokes


def inkml_bytes(drawings: Sequence[Drawing]) -> bytes:
    root = new_root("ink", NAMESPACE)
    for drawing in drawings:
        group = add(root, "traceGroup")
        add(group, "annotation", drawing.label, type="truth")
        for stroke in drawing.strokes:
            add(group, "trace", ", ".join(f"{x:.7g} {y:.7g}" for x, y in stroke.tolist()))
    return xml_bytes(root)

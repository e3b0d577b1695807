"""What a drag on the page means. Each gesture edits once, when the button is let go."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QCursor, QPainter, QPen, QPolygonF, QTransform

from uncial.document.page import Box, Point
from uncial_app.gui.widgets.look import SELECTED


class Gesture:
    """Points are in page pixels."""

    def __init__(self, start: Point) -> None:
        self.start = self.end = start

    def move(self, point: Point) -> None:
        self.end = point

    def finish(self) -> None:
        raise NotImplementedError

    def outline(self) -> QPolygonF:
        return QPolygonF([QPointF(*self.start), QPointF(*self.end)])

    def draw(self, painter: QPainter, to_screen: QTransform) -> None:
        painter.setPen(QPen(SELECTED, 2, Qt.PenStyle.DashLine))
        painter.drawPolyline(to_screen.map(self.outline()))


class Reshape(Gesture):
    """Drags some `edges` of a box: all four move it, and two of an empty one draw it."""

    def __init__(
        self, start: Point, box: Box, edges: tuple[bool, ...], done: Callable[[Box], None]
    ) -> None:
        super().__init__(start)
        self._box, self._edges, self._done = box, edges, done

    @classmethod
    def new(cls, start: Point, done: Callable[[Box], None]) -> "Reshape":
        x, y = map(round, start)
        return cls(start, Box(x, y, x, y), (False, False, True, True), done)

    def _dragged(self) -> Box:
        shift = [round(self.end[axis] - self.start[axis]) for axis in (0, 1)] * 2
        return Box(
            *(e + s * moves for e, s, moves in zip(self._box, shift, self._edges, strict=True))
        )

    def outline(self) -> QPolygonF:
        box = self._dragged()
        return QPolygonF(QRectF(box.left, box.top, box.width, box.height))

    def finish(self) -> None:
        self._done(self._dragged())


class Trace(Gesture):
    """A path that follows the mouse, with a point every `spacing` pixels."""

    def __init__(self, start: Point, spacing: float, done: Callable[[list[Point]], None]) -> None:
        super().__init__(start)
        self._points, self._spacing, self._done = [start], spacing, done

    def move(self, point: Point) -> None:
        super().move(point)
        if math.dist(point, self._points[-1]) > self._spacing:
            self._points.append(point)

    def outline(self) -> QPolygonF:
        return QPolygonF([QPointF(*point) for point in (*self._points, self.end)])

    def finish(self) -> None:
        self._done([*self._points, self.end])


@dataclass(frozen=True)
class Tool:
    """Takes over the next drag; `hint` says what to do. One that `is_held` takes clicks too,
    and stays in hand until it is put down. With a `start`, the keys' drag has begun there."""

    hint: str
    begin: Callable[[Point], Gesture]
    is_held: bool = False
    cursor: QCursor | Qt.CursorShape = Qt.CursorShape.CrossCursor
    shows_photo: bool = False
    start: Point | None = None


def box_tool(box: Box, is_resizing: bool, done: Callable[[Box], None]) -> Tool:
    """Moves a `box`, or its lower right corner."""
    edges = (not is_resizing, not is_resizing, True, True)
    return Tool(
        "Move the box's lower right corner." if is_resizing else "Move the box.",
        lambda at: Reshape(at, box, edges, done),
        start=(box.right, box.bottom) if is_resizing else box.centre,
    )


def edges_near(box: Box, point: Point, reach: float) -> tuple[bool, ...] | None:
    """The edges that a drag from `point` would take hold of: all, from inside; None, from afar."""
    x, y = point
    if not (
        box.left - reach <= x <= box.right + reach and box.top - reach <= y <= box.bottom + reach
    ):
        return None
    inner = min(reach, box.width / 4, box.height / 4)
    near = x < box.left + inner, y < box.top + inner, x > box.right - inner, y > box.bottom - inner
    return near if any(near) else (True,) * 4


def cursor_for(edges: tuple[bool, ...]) -> Qt.CursorShape:
    left, top, right, bottom = edges
    if all(edges):
        return Qt.CursorShape.SizeAllCursor
    if (left or right) and (top or bottom):
        return Qt.CursorShape.SizeFDiagCursor if left == top else Qt.CursorShape.SizeBDiagCursor
    return Qt.CursorShape.SizeHorCursor if left or right else Qt.CursorShape.SizeVerCursor

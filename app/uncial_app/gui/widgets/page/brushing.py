"""Painting ink and background on the page, and picking an ink."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QCursor, QPainter, QPen, QPixmap, QPolygonF, QTransform

from uncial.document.page import Point
from uncial.imaging.binarizers.brush import Stroke
from uncial_app.gui.widgets.page.gestures import Gesture, Trace

INK, BACKGROUND = QColor("#1d6fe0"), QColor("#e8590c")
# On screen, whatever the zoom: zooming in makes the brush finer on the page.
WIDTH = 16


def brush_colour(is_ink: bool) -> QColor:
    return QColor(INK if is_ink else BACKGROUND)


def brush_cursor(is_ink: bool) -> QCursor:
    ring = QPixmap(WIDTH + 6, WIDTH + 6)
    ring.fill(Qt.GlobalColor.transparent)
    with QPainter(ring) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for pen in QPen(QColor("white"), 4), QPen(brush_colour(is_ink), 2):
            painter.setPen(pen)
            painter.drawEllipse(3, 3, WIDTH, WIDTH)
    return QCursor(ring)


def draw_strokes(painter: QPainter, to_screen: QTransform, strokes: Sequence[Stroke]) -> None:
    """Background is told from ink by a dashed spine as well as by its colour."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for stroke in strokes:
        path = to_screen.map(QPolygonF([QPointF(*point) for point in stroke.points]))
        # A dab needs some length to be drawn at all.
        path.append(path.last() + QPointF(0.1, 0))
        colour = brush_colour(stroke.is_ink)
        colour.setAlpha(80)
        pen = QPen(colour, 2 * stroke.radius * to_screen.m11())
        pen.setCapStyle(Qt.PenCapStyle.RoundCap)
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        painter.setPen(pen)
        painter.drawPolyline(path)
        if not stroke.is_ink:
            painter.setPen(QPen(BACKGROUND, 1.5, Qt.PenStyle.DashLine))
            painter.drawPolyline(path)
    painter.restore()


class Brush(Trace):
    def __init__(
        self,
        start: Point,
        is_ink: bool,
        zoom: float,
        done: Callable[[bool, float, list[Point]], None],
    ) -> None:
        self._is_ink, self._radius = is_ink, WIDTH / 2 / zoom
        super().__init__(start, self._radius / 3, lambda path: done(is_ink, self._radius, path))

    def draw(self, painter: QPainter, to_screen: QTransform) -> None:
        stroke = Stroke(self._is_ink, self._radius, (*self._points, self.end))
        draw_strokes(painter, to_screen, [stroke])


class Pick(Gesture):
    def __init__(self, start: Point, done: Callable[[Point], None]) -> None:
        super().__init__(start)
        self._done = done

    def draw(self, painter: QPainter, to_screen: QTransform) -> None:
        """A click leaves no trace."""

    def finish(self) -> None:
        self._done(self.end)

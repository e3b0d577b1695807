"""Boxes, readings and lines, drawn over the page."""

from collections import defaultdict
from functools import lru_cache
from itertools import groupby

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen, QPixmap, QPolygonF, QTransform

from uncial.document.gaps import measured
from uncial.document.page import UNLABELLED, Box, Glyph, Line, Mark, Origin, Page, Point, RegionKind
from uncial.document.review import doubtful_marks_on
from uncial.document.text import WRITTEN_MARKS, pieces, spelling
from uncial.project.edits import is_inkless
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.look import SELECTED, State, draw_doubt, state_of

SMALLEST_READING = 8
# The tag of a gap wider than this many letters would only hide ink.
MOST_SIGNS = 3
# Only the places that need a look get a filled tag, and a strong box.
QUIET_INKS = {
    State.PREDICTED: QColor("#1e3a8a"),
    State.ALIGNED: QColor("#1e3a8a"),
    State.CONFIRMED: QColor("#0b5d28"),
}
QUIET_BOXES = {State.PREDICTED: 55, State.ALIGNED: 150, State.CONFIRMED: 130}
# In pitches: the height of a reading, and how far under the line's middle it hangs.
READING, UNDER = 0.27, 0.24
# The same: how far above it the scribe's strokes end.
OVER = 0.45
HIGHLIGHT = QColor(255, 214, 0, 130)
# Marks that have no place in the letter's spelling.
SIGNS = {
    Mark.PARAGRAPHOS: "¶",
    Mark.EKTHESIS: "←",
    Mark.SPACE: "_",
    Mark.INITIAL: "↑",
    Mark.SUPPLIED: "[",
    Mark.DELETED: "⟦",
    Mark.ERASED: "⟦",
}


def rect_of(box: Box) -> QRectF:
    return QRectF(box.left, box.top, box.width, box.height)


def _brackets(rect: QRectF, pitch: float) -> list[QLineF]:
    """Square brackets round a gap, joined by a rule beneath it. None of them crosses its ink."""
    rect = rect.adjusted(0, -0.04 * pitch, 0, 0.04 * pitch)
    serif = QPointF(min(0.16 * pitch, rect.width() / 3), 0)
    return [
        QLineF(rect.topLeft() + serif, rect.topLeft()),
        QLineF(rect.topLeft(), rect.bottomLeft()),
        QLineF(rect.bottomLeft(), rect.bottomRight()),
        QLineF(rect.bottomRight(), rect.topRight()),
        QLineF(rect.topRight(), rect.topRight() - serif),
    ]


def reading_of(glyph: Glyph) -> str:
    signs = (
        "".join(sign for mark, sign in SIGNS.items() if mark in glyph.marks) if glyph.marks else ""
    )
    is_said = glyph.origin == Origin.CONFIRMED or Mark.WORD_START in glyph.checked
    signs = "‹" * (Mark.WORD_START in glyph.marks and is_said) + signs
    text = spelling(glyph)
    if glyph.is_illegible:
        text = text[1:-1] * (glyph.extent <= MOST_SIGNS)
    return signs + text + "*" * bool(glyph.note or glyph.corrections)


@lru_cache(maxsize=2048)
def tag_of(text: str, state: State, size: int, ratio: float) -> QPixmap:
    """Drawing a ready picture of a letter is many times faster than setting it as text."""
    font, sign = letter_font(size), WRITTEN_MARKS[Mark.OVERLINE]
    # The font's own overline touches a capital, and makes a Τ of an Ι.
    text, above = text.replace(sign, ""), 2 + size // 8 if sign in text else 0
    width, height = QFontMetricsF(font).horizontalAdvance(text) + 3, size + 2 + above
    tag = QPixmap(round(width * ratio), round(height * ratio))
    tag.setDevicePixelRatio(ratio)
    is_quiet = state in QUIET_INKS
    tag.fill(Qt.GlobalColor.transparent if is_quiet else state.colour.darker(112))
    with QPainter(tag) as painter:
        painter.setFont(font)
        foot = QPointF(1.5, 0.9 * size + 0.5 + above)
        # A pale rim keeps it legible on papyrus and on stains.
        painter.setPen(QColor(255, 255, 255, 110))
        for step in ((1, 0), (-1, 0), (0, 1), (0, -1)) if is_quiet else ():
            painter.drawText(foot + QPointF(*step), text)
        painter.setPen(QUIET_INKS.get(state, QColor("white")))
        painter.drawText(foot, text)
        if above:
            painter.drawLine(QLineF(0, 1, width, 1))
    return tag


class _DrawnLine:
    """What is needed to draw a line, worked out once for as long as it does not change."""

    def __init__(self, line: Line, is_text_only: bool) -> None:
        self.line = line
        self.path = QPolygonF([QPointF(*point) for point in line.path])
        self.bounds = self.path.boundingRect().adjusted(
            -line.pitch, -line.pitch, line.pitch, line.pitch
        )
        self.boxes: dict[State, list[QRectF]] = defaultdict(list)
        self.brackets: dict[State, list[QLineF]] = defaultdict(list)
        self.rects = {glyph.id: rect_of(glyph.box) for glyph in line.letters}
        self.is_unplaced = not all(glyph.is_placed for glyph in line.glyphs)
        self.readings = []
        if is_text_only:
            # With no photograph under them, the letters themselves make the page.
            top = line.path[0][1] - 0.6 * line.pitch
            self.readings = [
                (g.anchor[0], top, reading_of(g), State.PREDICTED) for g in line.letters
            ]
        letters = () if is_text_only else measured(line).letters
        # Where each doubt's sign points, which way, and whether the mark was read.
        self.doubts: list[tuple[QPointF, int, bool]] = []
        for span, mark in doubtful_marks_on(letters):
            first, last = letters[span.start], letters[span.stop - 1]
            x, y, way = (first.box.centre[0] + last.box.centre[0]) / 2, first.anchor[1], 1
            if mark == Mark.WORD_START:
                x, way = first.box.left if line.path[0] <= line.path[-1] else first.box.right, -1
            tip = QPointF(x, y - (OVER if way > 0 else -UNDER) * line.pitch)
            self.doubts += [(tip, way, mark in first.marks)] if first.is_placed else []
        for is_restored, run in groupby(letters, is_inkless):
            if is_restored and (own := list(run))[0].is_placed:
                x, y = own[0].anchor
                text = "".join(pieces(own))
                self.readings.append((x, y - (OVER + READING) * line.pitch, text, state_of(own[0])))
        for glyph in (glyph for glyph in letters if glyph.is_placed and not is_inkless(glyph)):
            state, rect = state_of(glyph), self.rects[glyph.id]
            if glyph.is_illegible:
                self.brackets[state] += _brackets(rect, line.pitch)
                self.bounds |= rect
            else:
                self.boxes[state].append(rect)
            if glyph.label == UNLABELLED and not glyph.marks:
                continue
            top = glyph.anchor[1] + UNDER * line.pitch
            if text := reading_of(glyph):
                self.readings.append((glyph.box.centre[0], top, text, state))


class Overlay:
    def __init__(self) -> None:
        self.shows_boxes = self.shows_readings = True
        self.shows_lines = False
        self._page: Page | None = None
        self._lines: dict[int, _DrawnLine] = {}

    def set_page(self, page: Page | None) -> None:
        old, self._page = self._lines, page
        self._lines = {
            line.id: old[line.id]
            if line.id in old and old[line.id].line is line
            else _DrawnLine(line, bool(page and page.is_text_only))
            for line in (page.lines if page else ())
        }

    def glyph_at(self, point: Point, slack: float = 0) -> Glyph | None:
        """Where boxes overlap, the one whose middle is nearest."""
        x, y = point
        hits = [
            glyph
            for drawn in self._lines.values()
            if drawn.bounds.contains(x, y)
            for glyph in drawn.line.letters
            if rect_of(glyph.box).adjusted(-slack, -slack, slack, slack).contains(x, y)
        ]
        return min(
            hits, key=lambda g: abs(g.box.centre[0] - x) + abs(g.anchor[1] - y), default=None
        )

    def draw(self, painter: QPainter, to_screen: QTransform, visible: QRectF) -> None:
        shown = [drawn for drawn in self._lines.values() if drawn.bounds.intersects(visible)]
        if self.shows_boxes:
            painter.setTransform(to_screen)
            for state in State:
                pen = state.pen
                pen.setCosmetic(True)
                colour = pen.color()
                colour.setAlpha(QUIET_BOXES.get(state, 255))
                pen.setColor(colour)
                # From afar, thick outlines would hide the page, and they are slow.
                if self._page and to_screen.m11() * self._page.pitch < 22:
                    pen.setWidth(1)
                else:
                    # A cosmetic pen's width is in the screen's own pixels.
                    pen.setWidthF(pen.widthF() * painter.device().devicePixelRatioF())
                painter.setPen(pen)
                painter.drawRects([rect for drawn in shown for rect in drawn.boxes.get(state, ())])
            painter.resetTransform()
        if self.shows_readings:
            for drawn in shown:
                self._draw_readings(painter, drawn, to_screen, visible)
        # Last, as one between the lines would be lost under the readings.
        for drawn in shown if self.shows_boxes else ():
            for state, brackets in drawn.brackets.items():
                painter.setPen(state.pen)
                painter.drawLines([to_screen.map(stroke) for stroke in brackets])
            size = min(max(0.16 * drawn.line.pitch * to_screen.m11(), 3), 11)
            for tip, way, is_read in drawn.doubts:
                draw_doubt(painter, to_screen.map(tip), way * size, is_read, QColor("white"))
        if self.shows_lines or any(drawn.is_unplaced for drawn in shown):
            self._draw_lines(painter, to_screen)

    def _draw_readings(
        self, painter: QPainter, drawn: _DrawnLine, to_screen: QTransform, visible: QRectF
    ) -> None:
        zoom, ratio = to_screen.m11(), painter.device().devicePixelRatioF()
        size = min(round(READING * drawn.line.pitch * zoom), 24)
        if size < SMALLEST_READING:
            return
        left, right, dx, dy = visible.left(), visible.right(), to_screen.dx(), to_screen.dy()
        for x, y, text, state in drawn.readings:
            if left < x < right:
                tag = tag_of(text, state, size, ratio)
                painter.drawPixmap(
                    round(x * zoom + dx - tag.width() / ratio / 2),
                    round(y * zoom + dy) - 1,
                    tag,
                )

    def _draw_lines(self, painter: QPainter, to_screen: QTransform) -> None:
        painter.setFont(letter_font(11))
        for index, region in enumerate(self._page.regions if self._page else (), 1):
            is_main = region.kind == RegionKind.COLUMN
            style = Qt.PenStyle.SolidLine if is_main else Qt.PenStyle.DashLine
            painter.setPen(QPen(QColor("#b91c1c" if is_main else "#0e7490"), 1, style))
            for number, line in enumerate(region.lines, 1):
                path = to_screen.map(self._lines[line.id].path)
                painter.drawPolyline(path)
                name = f"{index}.{number}" if is_main else region.kind.value
                painter.drawText(path.boundingRect().topLeft() + QPointF(-7 * len(name), 5), name)

    def mark(
        self,
        painter: QPainter,
        to_screen: QTransform,
        selected: set[int],
        changed: set[int],
        line_id: int | None,
    ) -> None:
        if line_id in self._lines and (self.shows_lines or not selected):
            painter.setPen(QPen(SELECTED, 2))
            painter.drawPolyline(to_screen.map(self._lines[line_id].path))
        painter.setPen(QPen(SELECTED, 3))
        for rects in (drawn.rects for drawn in self._lines.values()):
            for glyph_id in changed & rects.keys():
                painter.fillRect(to_screen.mapRect(rects[glyph_id]), HIGHLIGHT)
            for glyph_id in selected & rects.keys():
                painter.drawRect(to_screen.mapRect(rects[glyph_id]).adjusted(-2, -2, 2, 2))

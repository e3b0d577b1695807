"""Boxes, readings and lines, drawn over the page."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFontMetricsF,
    QPainter,
    QPainterPath,
    QPen,
    QPixmap,
    QPolygonF,
    QTransform,
)

from uncial.document.gaps import measured
from uncial.document.page import UNLABELLED, Box, Glyph, Line, Mark, Origin, Page, Point, RegionKind
from uncial.document.review import doubtful_marks_on
from uncial.document.text import WRITTEN_MARKS, pieces, spelling
from uncial.project.edits import is_inkless
from uncial_app.gui.state.model_changes import LetterChange
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.look import SELECTED, State, draw_doubt, state_of

SMALLEST_READING = 8
# The tag of a gap wider than this many letters would only hide ink.
MOST_SIGNS = 3
# The colours of readings on a light leaf, and on a dark one.
INKS = {
    State.PREDICTED: ("#1e3a8a", "#ffffff"),
    State.ALIGNED: ("#1e3a8a", "#bfdbfe"),
    State.CONFIRMED: ("#0b5d28", "#a7f3b9"),
    State.DOUBTFUL: ("#a34a00", "#ffc266"),
}
RIMS = QColor(255, 255, 255, 150), QColor(30, 20, 10, 165)
# Past this share of doubtful letters, filled tags and strong boxes would hide the manuscript.
MANY_DOUBTS = 0.15
# The opacity of boxes that need no look, on a light leaf and on a dark one.
QUIET_BOXES = {State.PREDICTED: (55, 95), State.ALIGNED: (150, 150), State.CONFIRMED: (130, 130)}
# In pitches: the height of a reading, and how far under the line's middle it hangs.
READING, UNDER = 0.27, 0.27
# Screen pixels between lines, below which no reading is drawn.
LEGIBLE_PITCH = SMALLEST_READING / READING
# In pitches: how far above it the scribe's strokes end.
OVER = 0.45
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


def _reading_of(glyph: Glyph) -> str:
    signs = [sign for mark, sign in SIGNS.items() if mark in glyph.marks] if glyph.marks else []
    is_said = glyph.origin == Origin.CONFIRMED or Mark.WORD_START in glyph.checked
    if is_said and Mark.WORD_START in glyph.marks:
        signs.insert(0, "‹")
    text = spelling(glyph)
    if glyph.is_illegible:
        text = text[1:-1] if glyph.extent <= MOST_SIGNS else ""
    return "".join(signs) + text + ("*" if glyph.note or glyph.corrections else "")


def _place_in_line(run: Sequence[Glyph], text: str, line: Line) -> Point:
    """The top middle of the `text` of a lacuna or a supplement. It has no ink to hide, so it stands
    in the line, clear of all readings. At the line's end it stands off the nearest letter."""
    letters, height = line.letters, READING * line.pitch
    x, y = ((run[0].anchor[axis] + run[-1].anchor[axis]) / 2 for axis in (0, 1))
    if outwards := (run[-1].id == letters[-1].id) - (run[0].id == letters[0].id):
        beside = letters[-len(run) - 1 if outwards > 0 else len(run)].box
        way = outwards if line.path[0] <= line.path[-1] else -outwards
        clear = (beside.right if way > 0 else -beside.left) + (0.33 * len(text) + 0.2) * height
        x = way * max(way * x, clear)
    return x, y - height / 2


class TagStyle(NamedTuple):
    """How a page's readings are drawn. Where it `has_many_doubts`, those are not filled."""

    is_on_dark: bool = False
    has_many_doubts: bool = False
    is_filled: bool = False


@lru_cache(maxsize=2048)
def tag_of(text: str, state: State, size: int, ratio: float, style: TagStyle) -> QPixmap:
    """A picture of a reading, `size` pixels high. It is many times faster to draw than text."""
    font, sign = letter_font(size), WRITTEN_MARKS[Mark.OVERLINE]
    # The font's own overline touches a capital, and makes a Τ of an Ι.
    text, above = text.replace(sign, ""), 2 + size // 8 if sign in text else 0
    width, height = QFontMetricsF(font).horizontalAdvance(text) + 4, size + 3 + above
    tag = QPixmap(round(width * ratio), round(height * ratio))
    tag.setDevicePixelRatio(ratio)
    tag.fill(Qt.GlobalColor.transparent)
    is_filled = state == State.UNREAD or (state == State.DOUBTFUL and not style.has_many_doubts)
    is_filled |= style.is_filled
    foot, overline = QPointF(2, 0.9 * size + 0.5 + above), QRectF(1, 1, width - 2, 1)
    with QPainter(tag) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        shape = QPainterPath()
        if is_filled:
            shape.addRoundedRect(QRectF(0, 0, width, height), 2.5, 2.5)
            painter.fillPath(shape, state.colour.darker(120))
        else:
            # A rim keeps it legible on ink, on stains and in holes.
            shape.addText(foot, font, text)
            if above:
                shape.addRect(overline)
            painter.strokePath(
                shape, QPen(RIMS[style.is_on_dark], 2.6, j=Qt.PenJoinStyle.RoundJoin)
            )
        ink = QColor("white" if is_filled else INKS[state][style.is_on_dark])
        painter.setFont(font)
        painter.setPen(ink)
        painter.drawText(foot, text)
        if above:
            painter.fillRect(overline, ink)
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
        self.supplements: list[tuple[float, float, str, State]] = []
        if is_text_only:
            # With no photograph under them, the letters themselves make the page.
            top = line.path[0][1] - 0.6 * line.pitch
            self.readings = [
                (g.anchor[0], top, _reading_of(g), State.PREDICTED) for g in line.letters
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
            if first.is_placed:
                self.doubts.append((tip, way, mark in first.marks))
        for is_restored, run in groupby(letters, is_inkless):
            if is_restored and (own := list(run))[0].is_placed:
                text, is_lacuna = "".join(pieces(own)), all(Mark.GAP in x.marks for x in own)
                x, y = _place_in_line(own, text, line)
                tags = self.readings if is_lacuna else self.supplements
                tags.append((x, y, text, state_of(own[0])))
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
            if text := _reading_of(glyph):
                self.readings.append((glyph.box.centre[0], top, text, state))


class Overlay:
    """Draws a page's boxes, readings and lines. Doubtful word breaks are shown on the current line
    alone, unless it `shows_words`."""

    def __init__(self) -> None:
        self.shows_boxes = self.shows_readings = True
        self.shows_lines = self.shows_words = self.has_many_doubts = False
        self._page: Page | None = None
        self._lines: dict[int, _DrawnLine] = {}

    def set_page(self, page: Page | None, visible: QRectF) -> bool:
        """Returns whether anything in the `visible` part of the page has to be drawn again."""
        old, had_many_doubts, self._page = self._lines, self.has_many_doubts, page
        self._lines = {
            line.id: old[line.id]
            if line.id in old and old[line.id].line is line
            else _DrawnLine(line, bool(page and page.is_text_only))
            for line in (page.lines if page else ())
        }
        doubts = sum(len(drawn.boxes.get(State.DOUBTFUL, ())) for drawn in self._lines.values())
        letters = sum(len(drawn.rects) for drawn in self._lines.values())
        # The looks must not flip to and fro as single letters are checked.
        self.has_many_doubts = doubts > MANY_DOUBTS * letters * (
            0.6 if old and had_many_doubts else 1
        )
        changed = {*old.values()} ^ {*self._lines.values()}
        return (
            list(old) != list(self._lines)
            or had_many_doubts != self.has_many_doubts
            or any(drawn.bounds.intersects(visible) for drawn in changed)
        )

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

    def draw(
        self,
        painter: QPainter,
        to_screen: QTransform,
        visible: QRectF,
        line_id: int | None,
        is_on_dark: bool,
    ) -> None:
        """Draw the `visible` part of the page, whose current line has that id."""
        shown = [drawn for drawn in self._lines.values() if drawn.bounds.intersects(visible)]
        if self.shows_boxes:
            painter.setTransform(to_screen)
            for state in State:
                painter.setPen(self._box_pen(state, painter, is_on_dark))
                painter.drawRects([rect for drawn in shown for rect in drawn.boxes.get(state, ())])
            painter.resetTransform()
        if self.shows_readings:
            style = TagStyle(is_on_dark, self.has_many_doubts)
            for drawn in shown:
                self._draw_readings(painter, drawn, to_screen, visible, style)
        # Last, as one between the lines would be lost under the readings.
        for drawn in shown if self.shows_boxes else ():
            for state, brackets in drawn.brackets.items():
                painter.setPen(state.pen)
                painter.drawLines([to_screen.map(stroke) for stroke in brackets])
            size = min(max(0.16 * drawn.line.pitch * to_screen.m11(), 3), 11)
            for tip, way, is_read in drawn.doubts:
                if way > 0 or self.shows_words or drawn.line.id == line_id:
                    draw_doubt(painter, to_screen.map(tip), way * size, is_read, QColor("white"))
        if self.shows_lines or any(drawn.is_unplaced for drawn in shown):
            self._draw_lines(painter, to_screen)

    def _box_pen(self, state: State, painter: QPainter, is_on_dark: bool) -> QPen:
        pen, colour = state.pen, state.colour
        if state == State.DOUBTFUL and self.has_many_doubts:
            pen.setWidth(1)
            colour = QColor(INKS[state][is_on_dark])
        if state in QUIET_BOXES:
            colour = QColor(INKS[state][True]) if is_on_dark else colour
            colour.setAlpha(QUIET_BOXES[state][is_on_dark])
        # From afar, thick outlines would hide the page, and they are slow.
        if self._page and painter.transform().m11() * self._page.pitch < 22:
            pen.setWidth(1)
        else:
            # A cosmetic pen's width is in the screen's own pixels.
            pen.setWidthF(pen.widthF() * painter.device().devicePixelRatioF())
        pen.setColor(colour)
        pen.setCosmetic(True)
        return pen

    def _draw_readings(
        self,
        painter: QPainter,
        drawn: _DrawnLine,
        to_screen: QTransform,
        visible: QRectF,
        style: TagStyle,
    ) -> None:
        zoom, ratio = to_screen.m11(), painter.device().devicePixelRatioF()
        size = min(round(READING * drawn.line.pitch * zoom), 24)
        if size < SMALLEST_READING:
            return
        left, right, dx, dy = visible.left(), visible.right(), to_screen.dx(), to_screen.dy()
        # A supplement may lie on the leaf, in a hole or off the edge, so it has its own ground.
        for tags, look in (drawn.readings, style), (drawn.supplements, TagStyle(is_filled=True)):
            for x, y, text, state in tags:
                if left < x < right:
                    tag = tag_of(text, state, size, ratio, look)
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

    def draw_selection(
        self, painter: QPainter, to_screen: QTransform, ids: Collection[int], line_id: int | None
    ) -> None:
        """Frame the letters with these ids, or trace the current line if there are none."""
        if line_id in self._lines and (self.shows_lines or not ids):
            painter.setPen(QPen(SELECTED, 2))
            painter.drawPolyline(to_screen.map(self._lines[line_id].path))
        painter.setPen(QPen(SELECTED, 3))
        selected = set(ids)
        for rects in (drawn.rects for drawn in self._lines.values()):
            for glyph_id in selected.intersection(rects):
                painter.drawRect(to_screen.mapRect(rects[glyph_id]).adjusted(-2, -2, 2, 2))

    def rings(
        self, to_screen: QTransform, ringed: Mapping[int, Mapping[int, LetterChange]]
    ) -> list[tuple[QRectF, LetterChange]]:
        """Where on the screen to ring these changed letters, given by line id and glyph id."""
        return [
            (to_screen.mapRect(rects[glyph_id]).adjusted(-5, -5, 5, 5), change)
            for line_id in ringed.keys() & self._lines.keys()
            for glyph_id, change in ringed[line_id].items()
            if glyph_id in (rects := self._lines[line_id].rects)
        ]

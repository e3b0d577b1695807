"""One line as it is drawn: its photograph, and each letter under its own ink."""

from functools import cached_property

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPalette, QPen, QPixmap

from uncial.document.gaps import measured
from uncial.document.page import Line, Mark
from uncial.document.review import is_checked
from uncial.reports.line_photos import HEIGHT, Span
from uncial_app.gui.views.proofread.rows import Row
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.look import SELECTED, State, state_of
from uncial_app.gui.widgets.page.overlay import reading_of

# In pixels: the margin that holds the line's number, and the room between two rows.
GUTTER, LEADING = 78, 12
_ALIGN = Qt.AlignmentFlag


def text_size(pitch: int) -> int:
    return min(max(round(0.42 * pitch), 13), 30)


def row_height(pitch: int) -> int:
    return round(HEIGHT * pitch + 1.45 * text_size(pitch)) + LEADING


def pitches_across(line: Line) -> float:
    left, right = Span.of(line)
    return (right - left) / line.pitch


class RowPainter:
    """In the row's own pixels, with `pitch` of them to one of the line's."""

    def __init__(self, line: Line, pitch: int) -> None:
        self.line, self.pitch, self._font = line, pitch, letter_font(text_size(pitch))
        self.letters = measured(line).letters
        self.photo_height = round(HEIGHT * pitch)
        self._way = 1 if line.path[0][0] <= line.path[-1][0] else -1
        self._left, self._zoom = Span.of(line).left, pitch / line.pitch
        self._texts = [reading_of(x).lstrip("‹") or "…" for x in self.letters]

    def _x(self, page_x: float) -> float:
        return GUTTER + (page_x - self._left) * self._zoom

    @cached_property
    def places(self) -> list[float]:
        """Shrunken letters are moved apart as far as their type needs."""
        metrics, way = QFontMetricsF(self._font), self._way
        halves = [metrics.horizontalAdvance(text) / 2 + 1 for text in self._texts]
        places = [way * self._x(glyph.anchor[0]) for glyph in self.letters]
        for at in range(1, len(places)):
            places[at] = max(places[at], places[at - 1] + halves[at - 1] + halves[at])
        return [way * x for x in places]

    @cached_property
    def slots(self) -> list[float]:
        """Where the caret stands before each letter, and after the last."""
        places, reach = self.places, self._way * 0.36 * self.pitch
        if not places:
            return [self._x(self.line.path[0][0])]
        between = [(x + y) / 2 for x, y in zip(places, places[1:], strict=False)]  # noqa: RUF007
        return [places[0] - reach, *between, places[-1] + reach]

    def slot_at(self, x: float) -> int:
        return min(range(len(self.slots)), key=lambda at: abs(self.slots[at] - x))

    def letter_at(self, x: float) -> int | None:
        """By its ink."""
        inks = [self._x(glyph.anchor[0]) for glyph in self.letters]
        return min(range(len(inks)), key=lambda at: abs(inks[at] - x), default=None)

    def draw(self, painter: QPainter, row: Row, photo: QPixmap | None, palette: QPalette) -> None:
        top, size = self.photo_height, self._font.pixelSize()
        if photo:
            painter.drawPixmap(GUTTER, 0, photo)
        else:
            width = self.pitch * pitches_across(self.line)
            painter.fillRect(QRectF(GUTTER, 0, width, top), palette.window())
        painter.setFont(letter_font(11))
        painter.setPen(palette.placeholderText().color())
        caption = f"{row.title}\nline {row.number}"
        painter.drawText(
            QRectF(0, 0, GUTTER - 8, top), _ALIGN.AlignRight | _ALIGN.AlignVCenter, caption
        )
        painter.setFont(self._font)
        if is_accepted := is_checked(self.line):
            painter.setPen(State.CONFIRMED.colour)
            painter.drawText(QRectF(0, top, GUTTER - 8, 1.4 * size), _ALIGN.AlignRight, "✓")
        for at, (glyph, text, x) in enumerate(
            zip(self.letters, self._texts, self.places, strict=True)
        ):
            state, under = state_of(glyph), top + 1.35 * size
            is_plain = state in (State.PREDICTED, State.CONFIRMED, State.ALIGNED)
            painter.setPen(palette.text().color() if is_plain else state.colour)
            painter.drawText(QRectF(x - 100, top, 200, 1.4 * size), _ALIGN.AlignCenter, text)
            if state != State.PREDICTED and not is_accepted:
                half = glyph.box.width * self._zoom / 2 if glyph.is_illegible else 0.42 * size
                painter.setPen(state.pen)
                painter.drawLine(QPointF(x - half, under), QPointF(x + half, under))
            if Mark.WORD_START in glyph.marks:
                painter.setPen(QPen(palette.placeholderText().color(), 1))
                painter.drawLine(
                    QPointF(self.slots[at], top + size), QPointF(self.slots[at], under)
                )

    def draw_selection(self, painter: QPainter, anchor: int, caret: int, has_caret: bool) -> None:
        top, height = self.photo_height, 1.45 * self._font.pixelSize()
        start, stop = sorted((self.slots[anchor], self.slots[caret]))
        tint = QColor(SELECTED)
        tint.setAlpha(60)
        painter.fillRect(QRectF(start, top, stop - start, height), tint)
        for glyph in self.letters[min(anchor, caret) : max(anchor, caret)]:
            left, right = self._x(glyph.box.left), self._x(glyph.box.right)
            painter.setPen(QPen(SELECTED, 1))
            painter.drawRect(QRectF(left - 1, 0.12 * top, right - left + 2, 0.76 * top))
        if has_caret:
            painter.fillRect(QRectF(self.slots[caret] - 1, top - 8, 2, height + 8), SELECTED)

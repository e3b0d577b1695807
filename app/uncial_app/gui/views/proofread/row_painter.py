"""One row as it is drawn: its photograph, its text, the edition's words and the caret."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPalette, QPen, QPixmap

from uncial.collation.variants import Variant
from uncial.document.gaps import measured
from uncial.document.page import Line
from uncial.document.review import is_checked
from uncial.project.edits import is_inkless
from uncial.reports.line_photos import HEIGHT, Span
from uncial_app.gui.state.model_changes import LetterChange
from uncial_app.gui.views.proofread.rows import ProofRow
from uncial_app.gui.views.proofread.typesetting import FOOT, SetLine, legible
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.look import SELECTED, State
from uncial_app.gui.widgets.page.rings import draw_former, draw_ring

# In pixels: the margin that holds the line's number, and the room between two rows.
GUTTER, LEADING = 78, 10
# What stands for letters that the edition lacks.
OMITTED = "om."
_ALIGN = Qt.AlignmentFlag


def text_size(pitch: int) -> int:
    return min(max(round(0.4 * pitch), 13), 30)


def _variant_size(pitch: int) -> int:
    return max(round(0.62 * text_size(pitch)), 11)


def correction_size(pitch: int) -> int:
    return max(round(0.72 * text_size(pitch)), 12)


def _headroom(pitch: int, has_corrections: bool) -> int:
    return correction_size(pitch) + 10 if has_corrections else 0


def row_height(pitch: int, has_variants: bool, has_corrections: bool) -> int:
    beneath = _variant_size(pitch) + 2 if has_variants else 0
    return (
        round(HEIGHT * pitch + FOOT * text_size(pitch))
        + _headroom(pitch, has_corrections)
        + beneath
        + LEADING
    )


def pitches_across(line: Line) -> float:
    left, right = Span.of(line)
    return (right - left) / line.pitch


class RowPainter:
    """Draws one row, in pixels of which `pitch` make one of the line's pitches. `slots` are where
    the caret stands before each letter, and after the last."""

    def __init__(self, line: Line, pitch: int, has_corrections: bool) -> None:
        self.line, self.pitch, self.letters = line, pitch, measured(line).letters
        self.photo_height = round(HEIGHT * pitch)
        self._left, self._zoom = Span.of(line).left, pitch / line.pitch
        self._inks = [self._x(glyph.anchor[0]) for glyph in self.letters]
        way = 1 if line.path[0][0] <= line.path[-1][0] else -1
        above = _headroom(pitch, has_corrections)
        top = self.photo_height + above
        self.type = SetLine(self.letters, self._inks, way, top, text_size(pitch), 30, above)
        self._text: tuple[object, QPixmap] | None = None
        slots = range(len(self.letters) + 1)
        self.slots = [*map(self.type.slot, slots)] if self.letters else [self._x(line.path[0][0])]

    def _x(self, page_x: float) -> float:
        return GUTTER + (page_x - self._left) * self._zoom

    def slot_at(self, x: float) -> int:
        return min(range(len(self.slots)), key=lambda at: abs(self.slots[at] - x))

    def letter_at(self, x: float) -> int | None:
        """The index of the letter whose ink is nearest."""
        inked = (at for at, glyph in enumerate(self.letters) if not is_inkless(glyph))
        return min(inked, key=lambda at: abs(self._inks[at] - x), default=None)

    def draw(
        self, painter: QPainter, row: ProofRow, photo: QPixmap | None, palette: QPalette
    ) -> None:
        top = self.photo_height
        if photo:
            painter.drawPixmap(GUTTER, 0, photo)
        else:
            width = self.pitch * pitches_across(self.line)
            painter.fillRect(QRectF(GUTTER, 0, width, top), palette.window())
        width, ratio = painter.device().width(), painter.device().devicePixelRatioF()
        looks = row.title, row.number, row.lead, palette.text().color().rgba(), width, ratio
        # Setting the text costs many times more than drawing a picture of it.
        if self._text is None or self._text[0] != looks:
            picture = QPixmap(round(width * ratio), round((self.type.foot + LEADING) * ratio))
            picture.setDevicePixelRatio(ratio)
            picture.fill(Qt.GlobalColor.transparent)
            with QPainter(picture) as own:
                self._draw_text(own, row, palette)
            self._text = looks, picture
        painter.drawPixmap(0, 0, self._text[1])

    def _draw_text(self, painter: QPainter, row: ProofRow, palette: QPalette) -> None:
        painter.setFont(letter_font(11))
        painter.setPen(palette.placeholderText().color())
        area = QRectF(0, 0, GUTTER - 8, self.photo_height)
        align = _ALIGN.AlignRight | _ALIGN.AlignVCenter
        painter.drawText(area, align, f"{row.title}\nline {row.number}")
        if is_accepted := is_checked(self.line):
            painter.setFont(letter_font(18))
            painter.setPen(State.CONFIRMED.colour)
            painter.drawText(QPointF(8, self.type.baseline), "✓")
        self.type.draw(painter, row.lead, is_accepted, palette)

    def draw_changes(self, painter: QPainter, ringed: Mapping[int, LetterChange]) -> None:
        """Ring the letters that the model has changed, which are given by their ids."""
        for at, glyph in enumerate(self.letters):
            if glyph.id in ringed:
                draw_ring(painter, ring := self.type.ring_round(at))
                draw_former(painter, ring, ringed[glyph.id], has_label=False)

    def draw_variants(
        self,
        painter: QPainter,
        variants: Sequence[Variant],
        offered: Variant | None,
        palette: QPalette,
    ) -> None:
        """Each under its letters. The one that is `offered` to the key is framed."""
        font = letter_font(_variant_size(self.pitch))
        metrics, top, free = QFontMetricsF(font), self.type.foot + 1, 4.0
        painter.setFont(font)

        def middle(variant: Variant) -> float:
            return (self.slots[variant.letters.start] + self.slots[variant.letters.stop]) / 2

        for variant in sorted(variants, key=middle):
            text = variant.printed or OMITTED
            text = text if variant.letters else f"+ {text}"
            width = metrics.horizontalAdvance(text) + 8
            area = QRectF(max(middle(variant) - width / 2, free), top, width, font.pixelSize() + 4)
            free = area.right() + 4
            painter.setPen(legible(State.ALIGNED.colour, palette))
            painter.drawText(area, _ALIGN.AlignCenter, text)
            if not variant.letters:
                painter.drawLine(QLineF(middle(variant), top - 9, middle(variant), top))
            if variant == offered:
                painter.drawRect(area)

    def draw_selection(self, painter: QPainter, anchor: int, caret: int, has_caret: bool) -> None:
        top, height, photo = self.type.top, self.type.foot - self.type.top, self.photo_height
        start, stop = sorted((self.slots[anchor], self.slots[caret]))
        tint = QColor(SELECTED)
        tint.setAlpha(50)
        painter.fillRect(QRectF(start, top, stop - start, height), tint)
        painter.setPen(QPen(SELECTED, 1.5))
        for glyph in self.letters[min(anchor, caret) : max(anchor, caret)]:
            if not is_inkless(glyph):
                left, right = self._x(glyph.box.left), self._x(glyph.box.right)
                painter.drawRect(QRectF(left - 1, 0.12 * photo, right - left + 2, 0.76 * photo))
        if has_caret:
            # It ends above the sign of a doubtful word break.
            painter.fillRect(QRectF(self.slots[caret] - 1, top + 1, 2, height - 9), SELECTED)

    def draw_pending(self, painter: QPainter, slot: int, text: str) -> None:
        """What has been typed there and is no letter yet: a dead key, or an open bracket."""
        if text:
            font = letter_font(round(0.8 * self.type.size))
            width = QFontMetricsF(font).horizontalAdvance(text) + 6
            height = font.pixelSize() + 6
            area = QRectF(self.slots[slot] - 1, self.photo_height - height, width, height)
            painter.fillRect(area, SELECTED)
            painter.setFont(font)
            painter.setPen(QColor("white"))
            painter.drawText(area, _ALIGN.AlignCenter, text)

"""Pages and projects as cards, each with a picture, names and a bar of progress.

Cards are painted, not built of widgets, so that a list of any length costs only those in sight."""

from collections.abc import Callable
from html import escape
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractListModel, QEvent, QPoint, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetrics,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPalette,
    QPen,
    QPixmap,
    QPixmapCache,
    QResizeEvent,
)
from PySide6.QtWidgets import (
    QFrame,
    QListView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from uncial_app.gui.widgets.fonts import emphasized
from uncial_app.gui.widgets.look import Index

RADIUS, BAR = 7, 4
_GAP, _PADDING = 6, 10
_Role = Qt.ItemDataRole
_RETURNS = Qt.Key.Key_Return, Qt.Key.Key_Enter


class Card(NamedTuple):
    """What a card says.

    Attributes:
        names: The first is its title.
        share: How much of the bar is filled; with None there is no bar.
        facts: Lines of text under the bar.
        step: The next thing to do, shown as a link.
        tip: What only the tooltip adds.
        blank: What stands in place of a picture that is lacking.
    """

    names: tuple[str, ...]
    share: float | None = None
    facts: tuple[str, ...] = ()
    step: str = ""
    tip: str = ""
    blank: str = ""

    @property
    def lines(self) -> list[str]:
        return [x for x in (*self.names, *self.facts, self.step) if x]


class CardModel(QAbstractListModel):
    """`card` and `picture` are asked only for the rows that are painted or read out."""

    def __init__(
        self, card: Callable[[int], Card], picture: Callable[[int], QPixmap | None]
    ) -> None:
        super().__init__()
        self.card, self.picture, self._count = card, picture, 0

    def rowCount(self, parent: Index | None = None) -> int:
        return self._count

    def set_count(self, count: int) -> None:
        if count != self._count:
            self.beginResetModel()
            self._count = count
            self.endResetModel()

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if role not in (_Role.DisplayRole, _Role.AccessibleTextRole, _Role.ToolTipRole):
            return None
        card = self.card(index.row())
        if role == _Role.ToolTipRole:
            lines = dict.fromkeys(filter(None, (*card.names, card.tip, *card.facts)))
            return plain_tip("\n".join(lines))
        return ("\n" if role == _Role.DisplayRole else ", ").join(card.lines)


def plain_tip(text: str) -> str:
    """A tooltip that never takes its text for markup."""
    return f"<p style='white-space: pre'>{escape(text)}</p>"


def tinted(ground: QColor, tint: QColor, share: float) -> QColor:
    mixed = (a + share * (b - a) for a, b in zip(_rgb(ground), _rgb(tint), strict=True))
    return QColor.fromRgbF(*mixed)


def _rgb(colour: QColor) -> tuple[float, float, float]:
    return colour.redF(), colour.greenF(), colour.blueF()


def draw_picture(
    painter: QPainter, box: QRect, picture: QPixmap | None, blank: str, palette: QPalette
) -> None:
    """As large as fits the box, in its middle. With no picture, the outline of a leaf."""
    if picture is None:
        leaf = QRect(QPoint(), QSize(4, 5).scaled(box.size(), Qt.AspectRatioMode.KeepAspectRatio))
        leaf.moveCenter(box.center())
        style = Qt.PenStyle.DashLine if blank else Qt.PenStyle.NoPen
        painter.setPen(QPen(palette.mid().color(), 1, style))
        painter.setBrush(palette.alternateBase())
        painter.drawRoundedRect(QRectF(leaf).adjusted(0.5, 0.5, -0.5, -0.5), 3, 3)
        painter.setPen(palette.placeholderText().color())
        painter.drawText(leaf, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, blank)
        return
    size = picture.size().scaled(box.size(), Qt.AspectRatioMode.KeepAspectRatio)
    place = QRect(QPoint(), size.expandedTo(QSize(1, 1)))
    place.moveCenter(box.center())
    painter.drawPixmap(place, _shrunk(picture, place.size() * painter.device().devicePixelRatioF()))
    painter.setPen(QColor(128, 128, 128, 70))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(QRectF(place).adjusted(0.5, 0.5, -0.5, -0.5))


def _shrunk(picture: QPixmap, size: QSize) -> QPixmap:
    """A painter's own scaling drops pixels, which makes lines of writing shimmer."""
    key, found = f"card {picture.cacheKey()} {size.width()} {size.height()}", QPixmap()
    if not QPixmapCache.find(key, found):
        smooth = Qt.TransformationMode.SmoothTransformation
        found = picture.scaled(size, Qt.AspectRatioMode.IgnoreAspectRatio, smooth)
        QPixmapCache.insert(key, found)
    return found


def draw_bar(painter: QPainter, box: QRect, share: float, palette: QPalette) -> None:
    radius = box.height() / 2
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(tinted(palette.base().color(), palette.mid().color(), 0.7))
    painter.drawRoundedRect(box, radius, radius)
    if share:
        filled = QRectF(box)
        filled.setWidth(max(box.height(), share * box.width()))
        painter.setBrush(palette.link())
        painter.drawRoundedRect(filled, radius, radius)


def draw_line(
    painter: QPainter,
    box: QRect,
    text: str,
    font: QFont,
    colour: QColor,
    alignment: Qt.AlignmentFlag = Qt.AlignmentFlag.AlignLeft,
) -> None:
    """One line of text. If it is too long its middle goes, since names differ at their ends."""
    painter.setFont(font)
    painter.setPen(colour)
    text = QFontMetrics(font).elidedText(text, Qt.TextElideMode.ElideMiddle, box.width())
    painter.drawText(box, alignment | Qt.AlignmentFlag.AlignVCenter, text)


def draw_ground(painter: QPainter, box: QRect, option: QStyleOptionViewItem, plain: bool) -> None:
    """A selected card has a heavy outline, and heavier yet while it has the keyboard. One that is
    `plain` has no ground until it is selected or pointed at."""
    palette, accent = option.palette, option.palette.link().color()
    has_focus = bool(option.state & QStyle.StateFlag.State_HasFocus)
    is_selected = has_focus or bool(option.state & QStyle.StateFlag.State_Selected)
    is_pointed_at = bool(option.state & QStyle.StateFlag.State_MouseOver)
    if plain and not (is_selected or is_pointed_at):
        return
    width = 1.0 if not is_selected else 2.5 if has_focus else 1.5
    outline = tinted(palette.mid().color(), accent, 1 if is_selected else 0.5 * is_pointed_at)
    painter.setPen(QPen(outline, width))
    painter.setBrush(tinted(palette.base().color(), accent, 0.07 * is_selected))
    inset = width / 2
    painter.drawRoundedRect(QRectF(box).adjusted(inset, inset, -inset, -inset), RADIUS, RADIUS)


class CardView(QListView):
    """A list of painted cards. Return, like a double click, makes the current one `chosen`."""

    chosen = Signal(int)

    def __init__(self, cards: CardModel, name: str) -> None:
        super().__init__()
        self.cards = cards
        self.setModel(cards)
        self.setAccessibleName(name)
        self.setUniformItemSizes(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setVerticalScrollMode(QListView.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.viewport().setAutoFillBackground(False)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_Hover)

    def make_current(self, row: int) -> None:
        self.setCurrentIndex(self.cards.index(row))

    def updateGeometries(self) -> None:
        super().updateGeometries()
        self.verticalScrollBar().setSingleStep(24)

    def event(self, event: QEvent) -> bool:
        # While the list has the keyboard, these keys are not the window's commands.
        is_offered = event.type() == QEvent.Type.ShortcutOverride
        if is_offered and isinstance(event, QKeyEvent) and _is_list_key(event):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in _RETURNS:
            super().keyPressEvent(event)
        elif self.currentIndex().isValid():
            self.chosen.emit(self.currentIndex().row())


def _is_list_key(event: QKeyEvent) -> bool:
    is_plain = not event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
    is_move = Qt.Key.Key_Home <= event.key() <= Qt.Key.Key_PageDown
    return is_plain and (is_move or event.key() in (*_RETURNS, Qt.Key.Key_Space))


class CardGrid(CardView):
    """Cards in rows that fill the width, each with its picture at the left of its text. A click
    on a card's link, or Space, says that it is `followed`."""

    followed = Signal(int)

    def __init__(self, cards: CardModel, name: str, picture: QSize, text_lines: int) -> None:
        super().__init__(cards, name)
        self._painter = _WideCards(self, picture, text_lines)
        self.setItemDelegate(self._painter)
        self.setFlow(QListView.Flow.LeftToRight)
        self.setWrapping(True)
        self.setResizeMode(QListView.ResizeMode.Adjust)
        self.setMouseTracking(True)
        self.doubleClicked.connect(lambda index: self.chosen.emit(index.row()))

    @property
    def least_cell(self) -> QSize:
        return self._painter.least_cell

    def resizeEvent(self, event: QResizeEvent) -> None:
        # Qt keeps room for a scroll bar as it wraps, whether or not there is one.
        bar = self.style().pixelMetric(QStyle.PixelMetric.PM_ScrollBarExtent, None, self)
        room, least = self.width() - bar - 2, self.least_cell
        self.setGridSize(QSize(room // max(1, room // least.width()), least.height()))
        super().resizeEvent(event)

    def step_box(self, row: int) -> QRect:
        """Where the card's link is; empty if it has none."""
        cell, step = self.visualRect(self.cards.index(row)), self.cards.card(row).step
        return self._painter.step_box(cell, step) if step else QRect()

    def _link_at(self, point: QPoint) -> int | None:
        row = self.indexAt(point).row()
        return row if row >= 0 and self.step_box(row).contains(point) else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        is_over_link = self._link_at(event.position().toPoint()) is not None
        shape = Qt.CursorShape.PointingHandCursor if is_over_link else Qt.CursorShape.ArrowCursor
        self.viewport().setCursor(shape)
        super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        row = self._link_at(event.position().toPoint())
        if row == self.currentIndex().row() and event.button() == Qt.MouseButton.LeftButton:
            self.followed.emit(row)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and self.currentIndex().isValid():
            self.followed.emit(self.currentIndex().row())
        else:
            super().keyPressEvent(event)


class _WideCards(QStyledItemDelegate):
    def __init__(self, grid: CardGrid, picture: QSize, text_lines: int) -> None:
        super().__init__(grid)
        self._grid, self._picture, self._text_lines = grid, picture, text_lines

    @property
    def _line(self) -> int:
        return self._grid.fontMetrics().height() + 2

    @property
    def least_cell(self) -> QSize:
        text = self._grid.fontMetrics().horizontalAdvance("about 8,888 errors left  ")
        height = max(self._picture.height(), self._text_lines * self._line + 4 * BAR)
        margins = 2 * (_GAP + _PADDING)
        return QSize(self._picture.width() + _PADDING + text + margins, height + margins)

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return self._grid.gridSize().expandedTo(QSize(1, self.least_cell.height()))

    def _boxes(self, cell: QRect) -> tuple[QRect, QRect]:
        """Of the picture and of the text."""
        margin = _GAP + _PADDING
        inside = cell.adjusted(margin, margin, -margin, -margin)
        picture = QRect(inside.topLeft(), QSize(self._picture.width(), inside.height()))
        return picture, inside.adjusted(picture.width() + _PADDING + 2, 0, 0, 0)

    def step_box(self, cell: QRect, step: str) -> QRect:
        text = self._boxes(cell)[1]
        width = QFontMetrics(emphasized(self._grid.font())).horizontalAdvance(_link(step)) + 2
        return QRect(text.left(), text.bottom() - self._line, min(width, text.width()), self._line)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        cards, palette, font = self._grid.cards, option.palette, self._grid.font()
        card, (picture, text) = cards.card(index.row()), self._boxes(option.rect)
        ink, quiet = palette.text().color(), palette.placeholderText().color()
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        draw_ground(painter, option.rect.adjusted(_GAP, _GAP, -_GAP, -_GAP), option, plain=False)
        draw_picture(painter, picture, cards.picture(index.row()), card.blank, palette)
        row = QRect(text.left(), text.top(), text.width(), self._line)
        draw_line(painter, row, card.names[0], emphasized(font, 1.1), ink)
        for name in card.names[1:2]:
            draw_line(painter, row.translated(0, self._line), name, font, ink)
        # From the foot upwards, so that the bars of a row are level.
        row.moveTop(text.bottom() - (self._text_lines - 2) * self._line - BAR * bool(card.step))
        if card.share is not None:
            bar = QRect(row.left(), row.top() - 2 * BAR, row.width(), BAR)
            draw_bar(painter, bar, card.share, palette)
        for at, fact in enumerate(card.facts):
            draw_line(painter, row.translated(0, at * self._line), fact, font, quiet)
        if card.step:
            box, accent = self.step_box(option.rect, card.step), palette.link().color()
            draw_line(painter, box, _link(card.step), emphasized(font), tinted(accent, ink, 0.2))
        painter.restore()


def _link(step: str) -> str:
    return f"{step} ›"

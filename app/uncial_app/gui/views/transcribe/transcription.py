"""The transcription, line by line, linked both ways to the boxes."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from cachetools import LRUCache
from PySide6.QtCore import (
    QAbstractItemModel,
    QAbstractListModel,
    QModelIndex,
    QPointF,
    QRect,
    QRectF,
    QSize,
    Qt,
    QTimer,
)
from PySide6.QtGui import (
    QColor,
    QFontMetricsF,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
    QResizeEvent,
    QStaticText,
)
from PySide6.QtWidgets import (
    QApplication,
    QLineEdit,
    QListView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from uncial.document.page import Glyph, Line, Mark, Page, RegionKind
from uncial.document.review import doubtful_marks_on
from uncial.document.text import WRITTEN_MARKS, pieces, written
from uncial.formats.writers.records import headed
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.marks import without_book
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.look import SELECTED, Index, State, draw_doubt, state_of
from uncial_app.gui.widgets.page.rings import current_tint, draw_ring

GUTTER, ROW_HEIGHT, BASELINE, TRACKING = 34, 26, 18, 2.5
KEPT_ROWS = 120
# In pixels: the sizes of type, of which a page gets the largest that fits its usual line.
SIZES = 16, 15, 14, 13
# A longer unread place is given by its number of letters.
MOST_SIGNS = 8
OVERLINE, UNDERDOT = WRITTEN_MARKS[Mark.OVERLINE], WRITTEN_MARKS[Mark.UNCERTAIN]
UNREAD_GROUND = State.UNREAD.colour
UNREAD_GROUND.setAlpha(70)


class _TextRow(NamedTuple):
    """A numbered line, or a heading."""

    caption: str
    line: Line | None = None


def _rows(page: Page | None) -> list[_TextRow]:
    rows = []
    for heading, region in headed(page) if page else ():
        is_main = region.kind == RegionKind.COLUMN
        rows.append(_TextRow(heading if is_main else f"{heading} (not in the main text)"))
        rows += [_TextRow(str(number), line) for number, line in enumerate(region.lines, 1)]
    return rows


class _Lines(QAbstractListModel):
    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self._state = state
        self.rows: list[_TextRow] = []

    def refresh(self) -> None:
        rows = _rows(self._state.session.page)
        if [row.line and row.line.id for row in rows] != [
            row.line and row.line.id for row in self.rows
        ]:
            self.beginResetModel()
            self.rows = rows
            self.endResetModel()
        # No dataChanged: it would overwrite a line that is being retyped.
        self.rows = rows

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.rows)

    def flags(self, index: Index) -> Qt.ItemFlag:
        is_line = index.isValid() and self.rows[index.row()].line
        return (
            Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsEditable
            if is_line
            else Qt.ItemFlag.NoItemFlags
        )

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        caption, line = self.rows[index.row()]
        if role in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.EditRole):
            return written(self._state.words.shown(line)) if line else caption
        return None


def _plain_text(text: str) -> QStaticText:
    """Laid out once, however often it is drawn."""
    laid = QStaticText(text)
    laid.setTextFormat(Qt.TextFormat.PlainText)
    return laid


def _draw_dot(painter: QPainter, centre: QPointF, colour: QColor) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawEllipse(centre, 1.6, 1.6)
    painter.restore()


class _Painter(QStyledItemDelegate):
    def __init__(self, state: ProjectState, lines: _Lines) -> None:
        super().__init__()
        self._session, self._lines, self._editing = state.session, lines, state.editing
        self._words, self._passages = state.words, state.passages
        self._changes = state.reading.changes
        self.refused: Event[[str]] = Event()
        self._drawn = LRUCache[int, tuple[object, QPixmap]](KEPT_ROWS)
        self._use_size(SIZES[0])

    def _use_size(self, size: int) -> None:
        self._font, self._tracking = letter_font(size), TRACKING if size == SIZES[0] else 1.0
        self._advance: Callable[[str], float] = cache(QFontMetricsF(self._font).horizontalAdvance)
        self._set: Callable[[str], QStaticText] = cache(_plain_text)
        self._top = BASELINE - QFontMetricsF(self._font).ascent()
        self._drawn.clear()

    def fit_to(self, width: int) -> None:
        """Choose the size of type for the page's lines, in rows of this width."""
        page = self._session.page
        lines = sorted(page.main_lines if page else (), key=lambda line: len(line.glyphs))
        text = written(lines[3 * len(lines) // 4].letters) if lines else ""
        fitting = (
            size
            for size in SIZES
            if QFontMetricsF(letter_font(size)).horizontalAdvance(text) + TRACKING * len(text)
            <= width - GUTTER
        )
        if (size := next(fitting, SIZES[-1])) != self._font.pixelSize():
            self._use_size(size)

    def cells(self, line: Line, row: QRect) -> list[tuple[Glyph, str, QRectF]]:
        """Each letter with its text and its place, squeezed if the line is too long for the row."""
        shown = self._words.shown(line)
        texts = [
            f"[about {glyph.extent} letters unread]"
            if glyph.is_unread and glyph.extent > MOST_SIGNS
            else text
            for glyph, text in zip(shown, pieces(shown), strict=True)
        ]
        widths = [self._advance(text) + self._tracking for text in texts]
        squeeze = min(1.0, (row.width() - GUTTER - 4 - self._tag_width(line)) / max(sum(widths), 1))
        x, cells = float(GUTTER), []
        for glyph, text, width in zip(line.letters, texts, widths, strict=True):
            left = (
                row.width() - x - width * squeeze + GUTTER - 4
                if line.path[0] > line.path[-1]
                else x
            )
            cells.append((glyph, text, QRectF(left, row.top(), width * squeeze, row.height())))
            x += width * squeeze
        return cells

    def _tag(self, line: Line) -> str:
        """Its section and the verses that start on it, without their book."""
        verses = self._passages.of(self._session.entry).verses.get(line.id, ())
        section = [f"§ {line.section}"] if line.section else []
        return " ".join([*section, *map(without_book, verses[:2])])

    def _tag_width(self, line: Line) -> float:
        is_leftwards = line.path[0] > line.path[-1]
        tag = "" if is_leftwards else self._tag(line)
        return QFontMetricsF(QApplication.font()).horizontalAdvance(tag) + 8 if tag else 0

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(GUTTER, ROW_HEIGHT)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        (caption, line), row, palette, align = (
            self._lines.rows[index.row()],
            option.rect,
            option.palette,
            Qt.AlignmentFlag,
        )
        painter.save()
        painter.setPen(palette.placeholderText().color())
        if line is None or line.id == self._session.line_id:
            painter.fillRect(row, current_tint(palette) if line else palette.window().color())
        if line is None:
            painter.drawText(row.adjusted(8, 0, 0, 0), align.AlignVCenter, caption)
        else:
            painter.drawText(
                QRect(0, row.top(), GUTTER - 9, row.height()),
                align.AlignVCenter | align.AlignRight,
                caption,
            )
            if tag := self._tag(line):
                painter.drawText(
                    row.adjusted(0, 0, -6, 0), align.AlignVCenter | align.AlignRight, tag
                )
            ratio = painter.device().devicePixelRatioF()
            painter.drawPixmap(
                row.topLeft(), self._letters(line, row, palette.text().color(), ratio)
            )
        painter.restore()

    def _letters(self, line: Line, row: QRect, ink: QColor, ratio: float) -> QPixmap:
        """Drawn again only when something in the row has changed."""
        words, ringed = self._words, self._changes.ringed.get(line.id, {})
        selected = {glyph.id for glyph in line.glyphs}.intersection(self._session.selection)
        shows_breaks = words.is_shown or line.id == self._session.line_id
        looks: tuple[object, ...]
        looks = words.line(line), words.is_shown, shows_breaks, selected, ringed, self._tag(line)
        looks += row.width(), ink.rgba(), ratio
        known, picture = self._drawn.get(line.id, (None, QPixmap()))
        if known != looks:
            picture = QPixmap(row.size() * ratio)
            picture.setDevicePixelRatio(ratio)
            picture.fill(Qt.GlobalColor.transparent)
            with QPainter(picture) as painter:
                painter.setFont(self._font)
                painter.setPen(ink)
                cells = self.cells(line, row.translated(-row.topLeft()))
                for glyph, text, cell in cells:
                    self._paint_letter(painter, glyph, text, cell, ink)
                    if glyph.id in ringed:
                        left = cell.left() + (self._advance(" ") if text.startswith(" ") else 0)
                        draw_ring(painter, QRectF(left - 2, 1, cell.right() - left + 4, 22))
                divided = words.line(line).letters
                for span, mark in doubtful_marks_on(divided):
                    area = cells[span.start][2] | cells[span.stop - 1][2]
                    is_read = mark in divided[span.start].marks
                    if mark != Mark.WORD_START:
                        draw_doubt(painter, QPointF(area.center().x(), 5), 4, is_read)
                    elif shows_breaks:
                        x = area.left() if line.path[0] <= line.path[-1] else area.right()
                        draw_doubt(painter, QPointF(x, area.bottom() - 6), -5, is_read)
        self._drawn[line.id] = looks, picture
        return picture

    def _paint_letter(
        self, painter: QPainter, glyph: Glyph, text: str, cell: QRectF, ink: QColor
    ) -> None:
        is_selected = glyph.id in self._session.selection
        if is_selected:
            painter.fillRect(cell, SELECTED)
        if (state := state_of(glyph)) == State.UNREAD:
            if not is_selected:
                painter.fillRect(cell.adjusted(0, 2, 0, -2), UNREAD_GROUND)
        elif state != State.PREDICTED:
            painter.setPen(state.pen)
            foot = cell.adjusted(1, 0, -1, -1)
            painter.drawLine(foot.bottomLeft(), foot.bottomRight())
            painter.setPen(ink)
        natural = self._advance(text) + self._tracking
        if OVERLINE in text:
            # The font's own touches a capital, and makes a Τ of an Ι.
            space = self._advance(" ") if text.startswith(" ") else 0
            colour = QColor("white") if is_selected else ink
            painter.fillRect(QRectF(cell.left() + space, 2, cell.width() - space, 1), colour)
            text = text.replace(OVERLINE, "")
        if UNDERDOT in text:
            # The font's own is a speck, and is lost against the line beneath it.
            before = text.partition(UNDERDOT)[0]
            middle = self._advance(before) - self._advance(before[-1:]) / 2 + self._tracking / 2
            at = QPointF(cell.left() + middle * cell.width() / natural, cell.top() + BASELINE + 3)
            _draw_dot(painter, at, QColor("white") if is_selected else ink)
            text = text.replace(UNDERDOT, "")
        corner = QPointF(cell.left() + self._tracking / 2, cell.top() + self._top)
        if cell.width() > 0.99 * natural and not is_selected:
            painter.drawStaticText(corner, self._set(text))
            return
        painter.save()
        painter.setPen(QColor("white") if is_selected else ink)
        painter.translate(corner)
        painter.scale(cell.width() / natural, 1)
        painter.drawStaticText(0, 0, self._set(text))
        painter.restore()

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor = QLineEdit(parent)
        editor.setFont(self._font)
        editor.setAccessibleName("The line's text")

        def to_script(text: str) -> None:
            editor.setProperty("typed", True)
            alphabet, at = self._session.choices.alphabet, editor.cursorPosition()
            if alphabet.in_script(text) != text:
                editor.setText(alphabet.in_script(text))
                editor.setCursorPosition(len(alphabet.in_script(text[:at])))

        editor.textEdited.connect(to_script)
        self._session.open_editors.add(editor)
        return editor

    def destroyEditor(self, editor: QWidget, index: Index) -> None:
        self._session.open_editors.discard(editor)
        super().destroyEditor(editor, index)

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        assert isinstance(editor, QLineEdit)
        line, text = self._lines.rows[index.row()].line, editor.text()
        is_typed = editor.property("typed")
        editor.setProperty("typed", False)
        if line and is_typed and not self._editing.retype(line.id, text):
            self.refused.emit(text)

    def updateEditorGeometry(
        self, editor: QWidget, option: QStyleOptionViewItem, index: Index
    ) -> None:
        editor.setGeometry(option.rect.adjusted(GUTTER - 4, -1, 0, 1))


class Transcription(QListView):
    """The page's text. It takes no keys itself: they go to `keyboard_home`, and it follows."""

    def __init__(self, state: ProjectState, keyboard_home: QWidget) -> None:
        super().__init__()
        self._session, self._home = state.session, keyboard_home
        self._lines = _Lines(state)
        self._painter = _Painter(state, self._lines)
        self._followed: int | None = None
        self.setAccessibleName("The page's text")
        self.setFrameShape(self.Shape.NoFrame)
        self.setModel(self._lines)
        self.setItemDelegate(self._painter)
        self.setUniformItemSizes(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setEditTriggers(QListView.EditTrigger.NoEditTriggers)
        # Qt would keep a lambda here for ever, and the whole project with it.
        self._painter.closeEditor.connect(self._go_home)
        self._painter.refused.connect(
            lambda text: QTimer.singleShot(0, self, lambda: self.retype(text))
        )
        self._lines.modelReset.connect(self._fit_type)
        state.session.leaving.connect(self._finish_typing)
        state.session.page_changed.connect(self._lines.refresh)
        for event in (
            state.session.page_changed,
            state.words.changed,
            state.passages.changed,
            state.reading.changes.changed,
        ):
            event.connect(self.viewport().update)
        state.session.selection_changed.connect(self._follow)

    def retype(self, refused: str = "") -> None:
        """Open the current line for typing, with the text that was `refused` if there is any."""
        if (index := self._current()).isValid():
            self.edit(index)
            if refused and isinstance(editor := self.indexWidget(index), QLineEdit):
                editor.setText(refused)
                editor.setProperty("typed", True)

    def _fit_type(self) -> None:
        self._painter.fit_to(self.viewport().width())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_type()

    def _go_home(self) -> None:
        self._home.setFocus()

    def _finish_typing(self) -> None:
        for editor in self.viewport().findChildren(QLineEdit):
            if editor.property("typed"):
                self.commitData(editor)

    def place_of(self, glyph: Glyph) -> QRectF:
        for at, row in enumerate(self._lines.rows):
            if row.line and glyph in row.line.glyphs:
                cells = self._painter.cells(row.line, self.visualRect(self._lines.index(at)))
                return next(cell for other, _, cell in cells if other == glyph)
        return QRectF()

    def _current(self) -> QModelIndex:
        rows = enumerate(self._lines.rows)
        return self._lines.index(
            next((i for i, r in rows if r.line and r.line.id == self._session.line_id), -1)
        )

    def _follow(self) -> None:
        if self._session.line_id != self._followed:
            self._followed = self._session.line_id
            self.scrollTo(self._current())
        self.viewport().update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        index = self.indexAt(event.position().toPoint())
        self._home.setFocus()
        if index.isValid() and (line := self._lines.rows[index.row()].line):
            cells = self._painter.cells(line, self.visualRect(index))
            x = event.position().x()
            cells.sort(key=lambda cell: max(cell[2].left() - x, x - cell[2].right()))
            self._session.select([glyph.id for glyph, _, _ in cells[:1]], line.id)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)
        self.retype()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self._lines.rows:
            hint = (
                "No lines were found.\nPage ▸ Draw a line adds one."
                if self._session.page
                else "The transcription will appear here."
            )
            with QPainter(self.viewport()) as painter:
                painter.setPen(self.palette().placeholderText().color())
                painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, hint)

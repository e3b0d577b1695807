"""The page, under the mouse and the keyboard."""

import math

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QFocusEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen

from uncial.document.page import Box, Point
from uncial.project.edits import nearest_line
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.look import SELECTED
from uncial_app.gui.widgets.page.brushing import draw_strokes
from uncial_app.gui.widgets.page.classic import draw_classic
from uncial_app.gui.widgets.page.framing import Preview, outline_columns, shade_outside
from uncial_app.gui.widgets.page.gestures import Gesture, Reshape, Tool, cursor_for, edges_near
from uncial_app.gui.widgets.page.layers import Layer, Layers
from uncial_app.gui.widgets.page.loupe import draw_loupe
from uncial_app.gui.widgets.page.overlay import Overlay, rect_of
from uncial_app.gui.widgets.page.viewport import Viewport
from uncial_app.gui.widgets.platform_input import typed_text

# Screen pixels: between lines at a comfortable size, and round an edge that can be grabbed.
BLANK_LEAF = QColor("#e8e0d0")
READING_PITCH = 40
GRIP = 5
HIGHLIGHT_MS = 2500
BARE_KEY = Qt.Key.Key_0


class Canvas(Viewport):
    tool_changed = Signal()

    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self._state, self._session = state, state.session
        self.layers = Layers(state)
        self.overlay = Overlay()
        # The share of the width, from the left, in which the photograph covers the binary.
        self.wipe = 0.0
        self.is_bare = self.has_loupe = False
        self._pointer: QPointF | None = None
        self._tool: Tool | None = None
        self._gesture: Gesture | None = None
        self._preview: Preview | None = None
        self._pressed: QPointF | None = None
        self._has_dragged = self._is_placed = False
        self._changed: set[int] = set()
        self._followed: tuple[int, ...] = ()
        self._fade = QTimer(self, singleShot=True, interval=HIGHLIGHT_MS)
        self._fade.timeout.connect(lambda: self._highlight(set()))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)
        self.setMinimumSize(280, 200)
        self.moved.connect(self._session.work.give_way)
        self._session.page_turned.connect(self._start_page)
        self._session.reframed.connect(self._reframe)
        self._session.photo_changed.connect(self._place)
        self._session.photo_changed.connect(self._show_pending)
        state.by_hand.changed.connect(self._show_pending)
        self._session.page_changed.connect(self._show_page)
        state.words.changed.connect(self._show_page)
        self._session.selection_changed.connect(self._follow)
        self.layers.changed.connect(self.update)
        state.reading.relabelled.connect(lambda ids: self._highlight(self._changed | ids))

    @property
    def tool(self) -> Tool | None:
        return self._tool

    def use(self, tool: Tool | None) -> None:
        self._tool, self._gesture = tool, None
        if tool and tool.is_held:
            # It hides the boxes, and a key must not change a letter that cannot be seen.
            self._session.select(())
        self.setCursor(tool.cursor if tool else Qt.CursorShape.ArrowCursor)
        self.setFocus()
        self.tool_changed.emit()
        self.update()

    def set_wipe(self, share: float) -> None:
        self.wipe = share
        self.update()

    def show_bare(self, is_bare: bool) -> None:
        self.is_bare = is_bare
        self.update()

    def show_loupe(self, has_loupe: bool) -> None:
        self.has_loupe = has_loupe
        self.update()

    def _start_page(self) -> None:
        self._is_placed = False
        self._tool = self._gesture = None
        self.unsetCursor()
        self.tool_changed.emit()

    def _reframe(self) -> None:
        """A change to the page as a whole is shown on all of it that is read."""
        if page := self._session.page:
            self.use(None)
            self.extent = QRectF(0, 0, page.width, page.height)
            self.fit_to(rect_of(page.crop) if page.crop else self.extent)

    def _show_pending(self) -> None:
        page, photo, wanted = self._session.page, self._session.photo, self._state.by_hand.framing
        self._preview = None
        if page and photo and wanted and wanted.orientation != page.orientation:
            self.use(None)
            self._preview = Preview(photo, page.orientation, wanted)
        self.update()

    def _show_page(self) -> None:
        self.overlay.set_page(self._state.words.page)
        self._place()

    def _place(self) -> None:
        """Show the whole photograph, and once its lines are known, their start at reading size."""
        page, photo = self._session.page, self._session.photo
        if not self._is_placed and page:
            self.extent, self._is_placed = QRectF(0, 0, page.width, page.height), True
            self.fit()
            if page.main_lines and self.zoom < READING_PITCH / page.pitch:
                zoom, y = READING_PITCH / page.pitch, page.main_lines[0].path[0][1]
                is_leftwards = self._session.choices.alphabet.right_to_left
                # The first line of a fragment may start far in.
                starts = (
                    line.path[0][0] for line in next(c.lines for c in page.columns if c.lines)
                )
                x = max(starts) if is_leftwards else min(starts)
                across = (self.width() / 2 - 45) * (-1 if is_leftwards else 1)
                self.look_at(QPointF(x + across / zoom, y + (self.height() / 2 - 70) / zoom), zoom)
        elif not self._is_placed and photo:
            self.extent = QRectF(0, 0, photo[0].shape[1], photo[0].shape[0])
            self.fit()
        self.update()

    def _follow(self) -> None:
        current = self._session.current
        if current and self._session.selection != self._followed:
            rect, margin = rect_of(current[1].box), 12 / self.zoom
            if not self.visible.contains(rect.adjusted(-margin, -2 * margin, margin, margin)):
                is_across = (
                    self.visible.left() + margin
                    < rect.left()
                    < rect.right()
                    < self.visible.right() - margin
                )
                x = self.centre.x() if is_across else rect.center().x()
                self.look_at(QPointF(x, rect.center().y()), self.zoom)
        self._followed = self._session.selection
        self.update()

    def _highlight(self, ids: set[int]) -> None:
        self._changed = ids
        if ids:
            self._fade.start()
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        to_screen, visible, shown = self.to_screen, self.visible, self.layers.shown
        is_held = bool(self._tool and self._tool.is_held)
        if self.is_bare or (self._tool and self._tool.shows_photo):
            shown = Layer.PHOTO
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().mid())
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            if self._preview:
                self._preview.draw(painter, QRectF(self.rect()))
                self._draw_hint(painter)
                return
            if self._session.page and not self._session.photo:
                painter.fillRect(to_screen.mapRect(self.extent), BLANK_LEAF)
            for picture in self.layers.pictures(shown):
                picture.draw(painter, to_screen, visible)
            if shown == Layer.BINARY and self.wipe:
                edge = round(self.wipe * self.width())
                painter.setClipRect(0, 0, edge, self.height())
                for picture in self.layers.pictures(Layer.PHOTO):
                    picture.draw(painter, to_screen, visible)
                painter.setClipping(False)
                painter.fillRect(edge - 1, 0, 2, self.height(), SELECTED)
            if self.is_bare:
                self._draw_loupe(painter)
                return
            if framing := self._state.by_hand.framing:
                shade_outside(painter, to_screen, framing)
            # Boxes and readings would hide the very ink that is being brushed or picked.
            if not is_held:
                if shown == Layer.CLASSIC:
                    draw_classic(painter, to_screen, visible, self.layers.classic)
                else:
                    self.overlay.draw(painter, to_screen, visible)
                chosen = set(self._session.selection)
                self.overlay.mark(painter, to_screen, chosen, self._changed, self._session.line_id)
            elif shown == Layer.BINARY:
                draw_strokes(painter, to_screen, self.layers.binarizing.strokes)
            if self._gesture:
                self._gesture.draw(painter, to_screen)
            if columns := [x.column for x in self._state.by_hand.pending if x.column]:
                outline_columns(painter, to_screen, columns)
            self._draw_scale(painter)
            self._draw_loupe(painter)
            self._draw_hint(painter)

    def _draw_loupe(self, painter: QPainter) -> None:
        if self.has_loupe and self._pointer and not self._tool:
            draw_loupe(painter, self._pointer, self.to_screen, self.layers.pictures(Layer.PHOTO))

    def _draw_hint(self, painter: QPainter) -> None:
        tool = self._tool
        if tool or self._state.by_hand.pending:
            painter.setFont(self.font())
            painter.fillRect(0, 0, self.width(), 28, SELECTED.darker(140))
            painter.setPen(QColor("white"))
            is_held = tool and tool.is_held
            ending = "Shift-drag moves the page; Esc ends." if is_held else "Esc cancels."
            hint = tool.hint if tool else "Finding the lines and reading them…"
            painter.drawText(12, 19, f"{hint} {ending}")

    def _draw_scale(self, painter: QPainter) -> None:
        page = self._session.page
        if page is None or not page.pixels_per_mm:
            return
        per_mm = page.pixels_per_mm * self.zoom
        unit = 10 ** math.ceil(math.log10(2.5 / per_mm))
        left, base, length = 14, self.height() - 14, round(10 * unit * per_mm)
        painter.fillRect(left - 6, base - 16, length + 72, 24, QColor(255, 255, 255, 225))
        painter.setPen(QPen(QColor("black"), 1))
        painter.drawLine(left, base, left + length, base)
        for tick in range(11):
            x = left + round(tick * length / 10)
            painter.drawLine(x, base, x, base - (5 if tick % 5 else 10))
        painter.setFont(letter_font(12))
        painter.drawText(left + length + 8, base, f"{10 * unit:g} mm")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            if not (self._tool or self._state.by_hand.cancel()):
                self._session.select(())
            self.use(None)
        elif (text := typed_text(event)) and self._state.editing.type_key(text):
            pass
        elif event.key() == BARE_KEY:
            self.show_bare(True)
        else:
            super().keyPressEvent(event)

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        if event.key() == BARE_KEY and not event.isAutoRepeat():
            self.show_bare(False)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        # The key may be let go in another window.
        if event.reason() == Qt.FocusReason.ActiveWindowFocusReason:
            self.show_bare(False)

    def leaveEvent(self, event: QEvent) -> None:
        self._pointer = None
        self.update()

    def _grip(self, point: Point) -> tuple[bool, ...] | None:
        current = self._session.current
        is_single = current and len(self._session.selection) == 1
        return (
            edges_near(current[1].box, point, GRIP / self.zoom) if current and is_single else None
        )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._preview:
            return
        point, keys = self.to_page(event.position()), event.modifiers()
        if event.button() == Qt.MouseButton.RightButton:
            glyph = self.overlay.glyph_at(point)
            if not glyph or glyph.id not in self._session.selection:
                self._click(point, False)
            return
        self._pressed, self._has_dragged, current = event.position(), False, self._session.current
        corrections = self._state.editing
        if event.button() != Qt.MouseButton.LeftButton or self._session.page is None:
            return
        if self._tool:
            if not (self._tool.is_held and keys & Qt.KeyboardModifier.ShiftModifier):
                self._gesture = self._tool.begin(point)
        elif keys & Qt.KeyboardModifier.ControlModifier:
            self._gesture = Reshape.new(point, corrections.draw_box)
        elif keys & Qt.KeyboardModifier.ShiftModifier:
            self._gesture = Reshape.new(point, self._select_within)
        elif current and (edges := self._grip(point)):
            self._gesture = Reshape(
                point, current[1].box, edges, lambda box: corrections.move_box(current[1], box)
            )

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        position = self._pointer = event.position()
        if self.has_loupe:
            self.update()
        if self._pressed is None:
            if not self._tool:
                edges = self._grip(self.to_page(position))
                self.setCursor(cursor_for(edges) if edges else Qt.CursorShape.ArrowCursor)
            return
        self._has_dragged |= (position - self._pressed).manhattanLength() > 4
        if self._has_dragged and self._gesture:
            self._gesture.move(self.to_page(position))
            self.update()
        elif self._has_dragged:
            self.pan(position - self._pressed)
            self._pressed = position

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        gesture, was_pressed = self._gesture, self._pressed is not None
        self._gesture = self._pressed = None
        if gesture and self._tool and self._tool.is_held:
            gesture.finish()
        elif gesture and self._has_dragged:
            self.use(None)
            gesture.finish()
        elif was_pressed and not self._has_dragged and not self._tool:
            adding = Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier
            self._click(self.to_page(event.position()), bool(event.modifiers() & adding))

    def _click(self, point: Point, is_adding: bool) -> None:
        session, glyph = self._session, self.overlay.glyph_at(point, 3 / self.zoom)
        kept = session.selection if is_adding else ()
        if glyph:
            self._followed = (
                tuple(i for i in kept if i != glyph.id) if glyph.id in kept else (*kept, glyph.id)
            )
            session.select(self._followed)
        elif session.page:
            line = nearest_line(session.page, point)
            session.select(kept, line.id if line else None)

    def _select_within(self, box: Box) -> None:
        area, page = rect_of(box).normalized(), self._session.page
        glyphs = page.glyphs() if page else ()
        self._followed = tuple(g.id for g in glyphs if g.is_letter and area.contains(*g.box.centre))
        self._session.select(self._followed)

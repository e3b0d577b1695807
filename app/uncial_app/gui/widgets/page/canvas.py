"""The page, under the mouse and the keyboard."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QFocusEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)

from uncial.document.page import Box, Line, Page, Point
from uncial.project.edits import nearest_line
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.widgets.look import SELECTED
from uncial_app.gui.widgets.page.aids import (
    TurnPreview,
    draw_loupe,
    draw_scale,
    outline_columns,
    shade_outside,
)
from uncial_app.gui.widgets.page.brushing import draw_strokes
from uncial_app.gui.widgets.page.classic import draw_classic
from uncial_app.gui.widgets.page.crosshair import ARROWS, RETURNS, Crosshair, is_for_tool
from uncial_app.gui.widgets.page.gestures import Gesture, Reshape, Tool, cursor_for, edges_near
from uncial_app.gui.widgets.page.layers import Layer, Layers
from uncial_app.gui.widgets.page.overlay import LEGIBLE_PITCH, Overlay, rect_of
from uncial_app.gui.widgets.page.rings import draw_page_rings, draw_page_signs
from uncial_app.gui.widgets.page.viewport import Viewport
from uncial_app.gui.widgets.platform_input import typed_text

BLANK_LEAF = QColor("#e8e0d0")
# Screen pixels between lines as a page opens: the least, the usual, and the most for a scrap.
LEAST_PITCH, READING_PITCH, MOST_PITCH = 34, 46, 80
# In pitches: what shows round the writing then.
SURROUND = 1.0
# Screen pixels round an edge that can be grabbed.
GRIP = 5
BARE_KEY = Qt.Key.Key_0


def _area_of(lines: Sequence[Line], pitch: float) -> QRectF:
    xs, ys = zip(*(point for line in lines for point in line.path), strict=True)
    area, room = QRectF(QPointF(min(xs), min(ys)), QPointF(max(xs), max(ys))), SURROUND * pitch
    return area.adjusted(-room, -1.3 * room, room, 1.3 * room)


class Canvas(Viewport):
    """The photograph, or another of the `layers`, under the boxes and readings of the `overlay`."""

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
        self.crosshair = Crosshair(self)
        self._preview: TurnPreview | None = None
        self._pressed: QPointF | None = None
        self._has_dragged = self._is_placed = False
        # The centre and zoom with which the page opened.
        self._opening: tuple[QPointF, float] | None = None
        self._followed: tuple[int, ...] = ()
        # What the last drawing showed, besides the lines.
        self._drawn: object = None
        self.setAccessibleName("The page")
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
        state.reading.changes.changed.connect(self._show_changes)

    @property
    def tool(self) -> Tool | None:
        return self._tool

    def use(self, tool: Tool | None) -> None:
        """Take up a tool for the next drag, or with None put it down."""
        self._tool, self._gesture = tool, None
        if tool:
            self._place_crosshair(tool)
        if tool and tool.is_held:
            # It hides the boxes, and a key must not change a letter that cannot be seen.
            self._session.select(())
        self.setCursor(tool.cursor if tool else Qt.CursorShape.ArrowCursor)
        self.setFocus()
        self._describe()
        self.tool_changed.emit()
        self.update()

    def _place_crosshair(self, tool: Tool) -> None:
        """At the tool's own start, or on the selection if that is in view, or in the middle."""
        current, point = self._session.current, (self.centre.x(), self.centre.y())
        if current and self.visible.contains(*current[1].box.centre):
            point = current[1].box.centre
        self.crosshair.point, self.crosshair.is_shown = tool.start or point, not tool.is_held
        if tool.start:
            self._gesture = tool.begin(tool.start)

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
        self._is_placed, self._opening = False, None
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
            self._preview = TurnPreview(photo, page.orientation, wanted)
        self.update()

    def _show_page(self) -> None:
        words = self._state.words
        is_stale = self.overlay.set_page(words.page, self.visible)
        self.overlay.shows_words = words.is_shown
        self._place()
        if is_stale:
            self._describe()
            self.update()
        else:
            self._show_changes()

    def _show_changes(self) -> None:
        """Most readings change nothing that is in view, and are not worth a drawing."""
        if self._drawn != self._trimmings():
            self.update()

    def _trimmings(self) -> object:
        page = self._session.page
        ringed, scale = self._state.reading.changes.ringed, page and page.pixels_per_mm
        return ringed, scale, page is None, self.overlay.shows_words

    def _describe(self) -> None:
        self.setAccessibleDescription(self.hint or self._state.words.description)

    def _place(self) -> None:
        """Show the whole photograph, and once its lines are known, their start at reading size."""
        page, photo = self._session.page, self._session.photo
        if not self._is_placed and page:
            self.extent, self._is_placed = QRectF(0, 0, page.width, page.height), True
            self._show_start(page)
        elif not self._is_placed and photo:
            self.extent = QRectF(0, 0, photo[0].shape[1], photo[0].shape[0])
            self.fit()

    def _show_start(self, page: Page) -> None:
        """All the columns across the width if they can be read so; else the first one."""
        self.fit()
        columns = [column for column in page.columns if column.lines]
        if columns:
            area = _area_of(page.main_lines, page.pitch)
            if self.width() / area.width() * page.pitch >= LEAST_PITCH:
                is_whole = True
            else:
                area, is_whole = _area_of(columns[0].lines, page.pitch), not columns[1:]
            across, down = self.width() / area.width(), self.height() / area.height()
            usual = max(min(across, READING_PITCH / page.pitch), LEAST_PITCH / page.pitch)
            zoom = max(usual, min(across, down, MOST_PITCH / page.pitch))
            if zoom > self.zoom:
                half = QPointF(self.width(), self.height()) / zoom / 2
                is_leftwards = self._session.choices.alphabet.right_to_left
                x = area.right() - half.x() if is_leftwards else area.left() + half.x()
                x = area.center().x() if zoom <= across and is_whole else x
                self.look_at(QPointF(x, min(area.top() + half.y(), area.center().y())), zoom)
        self._opening = self.centre, self.zoom

    def resizeEvent(self, event: QResizeEvent) -> None:
        """A page may open before the window has its size, or before a notice takes some of it."""
        page, is_untouched = self._session.page, self._opening == (self.centre, self.zoom)
        if page and is_untouched and not (self._session.selection or self._tool):
            self._show_start(page)
        elif not self._is_placed:
            self._place()
        super().resizeEvent(event)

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
        self._describe()
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        to_screen, visible, shown = self.to_screen, self.visible, self.layers.shown
        is_held, self._drawn = bool(self._tool and self._tool.is_held), self._trimmings()
        if self.is_bare or (self._tool and self._tool.shows_photo):
            shown = Layer.PHOTO
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().window().color().darker(125))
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
                self._draw_letters(painter, shown)
            elif shown == Layer.BINARY:
                draw_strokes(painter, to_screen, self.layers.binarizing.strokes)
            if self._gesture:
                self._gesture.draw(painter, to_screen)
            if self._tool and self.crosshair.is_shown:
                self.crosshair.draw(painter)
            if columns := [x.column for x in self._state.by_hand.pending if x.column]:
                outline_columns(painter, to_screen, columns)
            if (page := self._session.page) and page.pixels_per_mm:
                draw_scale(painter, self.height(), page.pixels_per_mm * self.zoom)
            self._draw_loupe(painter)
            self._draw_hint(painter)

    def _draw_letters(self, painter: QPainter, layer: Layer) -> None:
        session, overlay, to_screen = self._session, self.overlay, self.to_screen
        if layer == Layer.CLASSIC:
            draw_classic(painter, to_screen, self.visible, self.layers.classic)
        else:
            ringed, is_dark = self._state.reading.changes.ringed, self.layers.is_dark(layer)
            # A ring must not hide the new reading, nor a reading the ring's tag.
            rings = overlay.rings(to_screen, ringed)
            draw_page_rings(painter, rings, QRectF(self.rect()))
            overlay.draw(painter, to_screen, self.visible, session.line_id, is_dark)
            is_legible = session.page and session.page.pitch * self.zoom >= LEGIBLE_PITCH
            draw_page_signs(painter, rings, QRectF(self.rect()), bool(is_legible))
        overlay.draw_selection(painter, to_screen, session.selection, session.line_id)

    def _draw_loupe(self, painter: QPainter) -> None:
        if self.has_loupe and self._pointer and not self._tool:
            draw_loupe(painter, self._pointer, self.to_screen, self.layers.pictures(Layer.PHOTO))

    @property
    def hint(self) -> str:
        """What to do with the tool in hand, by mouse or by keys."""
        if self._tool is None:
            return ""
        arrows = "Arrows move the cross-hair (Shift: finely, Ctrl: far)"
        return f"{self._tool.hint} {arrows}; Return {'finishes' if self._gesture else 'starts'}."

    def _draw_hint(self, painter: QPainter) -> None:
        tool = self._tool
        if tool or self._state.by_hand.pending:
            is_held = tool and tool.is_held
            ending = "Shift-drag moves the page; Esc ends." if is_held else "Esc cancels."
            text = f"{self.hint or 'Finding the lines and reading them…'} {ending}"
            painter.setFont(self.font())
            wrap = Qt.TextFlag.TextWordWrap
            area = painter.boundingRect(QRectF(12, 6, self.width() - 24, 0), wrap, text)
            painter.fillRect(
                QRectF(0, 0, self.width(), area.bottom() + 6), self.palette().highlight()
            )
            painter.setPen(self.palette().highlightedText().color())
            painter.drawText(area, wrap, text)

    def event(self, event: QEvent) -> bool:
        is_offered = event.type() == QEvent.Type.ShortcutOverride
        if is_offered and self._tool and isinstance(event, QKeyEvent) and is_for_tool(event):
            event.accept()
            return True
        return super().event(event)

    def _steer(self, tool: Tool, event: QKeyEvent) -> None:
        """Make the tool's drag by keys."""
        gesture, self.crosshair.is_shown = self._gesture, True
        is_return = event.key() in RETURNS and not event.isAutoRepeat()
        if event.key() in ARROWS:
            self.crosshair.step(event)
            if gesture:
                gesture.move(self.crosshair.point)
        elif is_return and gesture is None:
            self._gesture = tool.begin(self.crosshair.point)
        elif is_return and gesture and tool.is_held:
            self._gesture = None
            gesture.finish()
        elif is_return and gesture and gesture.end != gesture.start:
            self.use(None)
            gesture.finish()
        elif is_return and tool.start:
            self.use(None)
        self.update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            if not (self._tool or self._state.by_hand.cancel()):
                self._session.select(())
            self.use(None)
        elif self._tool and is_for_tool(event) and event.key() != BARE_KEY:
            self._steer(self._tool, event)
        elif not self._tool and (text := typed_text(event)) and self._state.editing.type_key(text):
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
        editing = self._state.editing
        if event.button() != Qt.MouseButton.LeftButton or self._session.page is None:
            return
        if self._tool:
            self.crosshair.is_shown, self._gesture = False, None
            if not (self._tool.is_held and keys & Qt.KeyboardModifier.ShiftModifier):
                self._gesture = self._tool.begin(point)
        elif keys & Qt.KeyboardModifier.ControlModifier:
            self._gesture = Reshape.new(point, editing.draw_box)
        elif keys & Qt.KeyboardModifier.ShiftModifier:
            self._gesture = Reshape.new(point, self._select_within)
        elif current and (edges := self._grip(point)):
            self._gesture = Reshape(
                point, current[1].box, edges, lambda box: editing.move_box(current[1], box)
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

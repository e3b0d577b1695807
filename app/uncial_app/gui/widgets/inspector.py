"""The letter panel: a letter in its line, what else it might be, and its reconstructions."""

from PySide6.QtCore import QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QPaintEvent,
    QPen,
    QShowEvent,
    QTransform,
)
from PySide6.QtWidgets import (
    QHBoxLayout,
    QSizePolicy,
    QStackedWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from uncial.document.account import counted
from uncial.document.gaps import extent_of, is_lost
from uncial.document.page import UNLABELLED, Glyph, Line, Mark, Origin, Page
from uncial.document.signatures import LETTERS, checkers_of
from uncial.formats.writers.records import remarks_on
from uncial.reading.confidence import ALTERNATIVES
from uncial.reports.places import place_of
from uncial_app.gui.state.editing import Editing
from uncial_app.gui.state.faded_ink import FadedInk
from uncial_app.gui.state.marks import MARKS, doubts_in_words
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.session import Session
from uncial_app.gui.state.shown_letter import ShownLetter, why_no_ink
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.look import SELECTED, ElidedLabel, plain_label
from uncial_app.gui.widgets.page.layers import whole_photo
from uncial_app.gui.widgets.page.overlay import rect_of
from uncial_app.gui.widgets.rebuilt import RebuiltLetter

UNREAD_ADVICE = (
    "The model could not read this. If you can, type the letters from its start;"
    " what they do not fill stays unread. For one in the middle, Ctrl+drag a box round it."
)
ILLEGIBLE_ADVICE = "It is exported as a gap. You can still type its letters; Ctrl+U unchecks it."
MOST_DOUBTFUL = "Most doubtful on this page"
# A rival is offered only as a small button if its shape, or the letter's doubt, leaves it less.
LEAST_CHANCE = 0.005
STRIP_HEIGHT, PICTURE_SIDE, BUTTON_HEIGHT, SMALL_BUTTON = 64, 52, 30, 28


class _InItsLine(QWidget):
    """The photograph round a letter. Its frame is dashed while the letter is not selected."""

    clicked = Signal()

    def __init__(self, session: Session, faded: FadedInk) -> None:
        super().__init__(accessibleName="The letter in its line")
        self._session, self._faded = session, faded
        self.letter: tuple[Line, Glyph] | None = None
        faded.changed.connect(self.update)
        self.setFixedHeight(STRIP_HEIGHT)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            self.clicked.emit()
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.clicked.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        photo = self._session.photo
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            (outline := QPainterPath()).addRoundedRect(self.rect(), 4, 4)
            painter.setClipPath(outline)
            painter.fillRect(self.rect(), self.palette().base())
            if not (self.letter and photo):
                painter.setPen(self.palette().placeholderText().color())
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, "No photograph yet")
                return
            line, glyph = self.letter
            # A small letter is shown larger, or it would be lost among its neighbours.
            size = max(glyph.box.width, glyph.box.height)
            zoom = self.height() / min(max(2.2 * size, 0.7 * line.pitch), 1.25 * line.pitch)
            if glyph.is_illegible:
                zoom = min(zoom, self.width() / (glyph.box.width + line.pitch))
            dx, dy = (
                self.width() / 2 - glyph.box.centre[0] * zoom,
                self.height() / 2 - glyph.anchor[1] * zoom,
            )
            to_screen = QTransform(zoom, 0, 0, zoom, dx, dy)
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            whole_photo(photo, self._faded).draw(
                painter, to_screen, to_screen.inverted()[0].mapRect(QRectF(self.rect()))
            )
            style = Qt.PenStyle.SolidLine if self._session.current else Qt.PenStyle.DashLine
            painter.setPen(QPen(SELECTED, 2, style))
            painter.drawRect(to_screen.mapRect(rect_of(glyph.box)).adjusted(-2, -2, 2, 2))
            if self.hasFocus():
                painter.strokePath(outline, QPen(self.palette().link(), 5))


def percent(chance: float) -> str:
    return f"{min(chance, 0.99):.0%}"


def describe(glyph: Glyph) -> str:
    if is_lost(glyph):
        size = f" of about {counted(glyph.extent, 'letter')}" if glyph.extent else ""
        damage = f"A hole{size}" if size else "A broken edge"
        return " · ".join([damage if Mark.LOST in glyph.marks else "A lacuna", *remarks_on(glyph)])
    if Mark.SUPPLIED in glyph.marks:
        whence = f"from {glyph.source}" if glyph.source else "by the editor"
        parts = [f"{glyph.label}, supplied {whence}"]
    elif glyph.label == UNLABELLED:
        parts = ["No label yet: type its letter"]
    elif glyph.origin == Origin.CONFIRMED:
        names = " and ".join(checkers_of(glyph).get(LETTERS, ()))
        parts = [f"{glyph.label}, confirmed by {names}" if names else f"{glyph.label}, confirmed"]
    elif not glyph.is_placed:
        parts = [f"{glyph.label}, from your transcription; not yet found in the ink"]
    elif glyph.origin == Origin.ALIGNED:
        remark = "; the ink disagrees" if glyph.is_doubtful else ""
        parts = [f"{glyph.label}, from your transcription{remark}"]
    else:
        parts = [f"{glyph.label}, {percent(glyph.confidence)} sure"]
        if glyph.is_overruled:
            parts.append(f"by shape alone {glyph.shape_label}")
    marks = glyph.marks - {Mark.SUPPLIED}
    parts += [name.title.lower() for mark, name in MARKS.items() if mark in marks]
    return " · ".join(parts + remarks_on(glyph))


def describe_gap(gap: Glyph, line: Line, page: Page) -> str:
    if not gap.is_unread:
        what = "Illegible"
    elif all(line.id != other.id for other in page.main_lines):
        what = "Unread ink beside the text"
    else:
        what = "Unread place" if line.letters[1:] else "Unread line"
    return " · ".join(
        [f"{what}, about {counted(extent_of(gap, line), 'letter')}", *remarks_on(gap)]
    )


class _GapChoices(QWidget):
    """What can be done about an illegible place."""

    def __init__(self, editing: Editing) -> None:
        super().__init__()
        self.advice = plain_label(quiet=True, wrap=True)
        self.advice.setFont(letter_font(11))
        self.advice.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.advice.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.nothing, self.accept = QToolButton(), QToolButton()
        self.nothing.setText("Nothing is there (Del)")
        self.accept.setText("Illegible (Return)")
        row = QHBoxLayout()
        row.setSpacing(3)
        for button, act in (self.nothing, editing.delete), (self.accept, editing.confirm):
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            button.clicked.connect(lambda _=False, act=act: act())
            row.addWidget(button)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(row)
        column.addWidget(self.advice, 1)

    def offer(self, gap: Glyph) -> None:
        self.accept.setEnabled(gap.origin != Origin.CONFIRMED)
        self.advice.setText(UNREAD_ADVICE if gap.is_unread else ILLEGIBLE_ADVICE)


class _Readings(QWidget):
    """A button for each of a letter's alternatives. The likely ones share the width, and the others
    follow, small. Only the reading has a figure: the model estimates no chance for a rival.
    Emits `picked` with a label."""

    picked = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._labels: list[str] = []
        self.buttons = [QToolButton() for _ in range(ALTERNATIVES)]
        self._others = plain_label(quiet=True)
        self._others.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(0, 0, 0, 0)
        self._row.setSpacing(4)
        self.setFixedHeight(BUTTON_HEIGHT)
        for rank, button in enumerate(self.buttons):
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            button.setFixedHeight(BUTTON_HEIGHT)
            button.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
            button.setAccessibleName(f"Reading {rank + 1}")
            button.clicked.connect(lambda _=False, rank=rank: self.picked.emit(self._labels[rank]))
            self._row.addWidget(button)
        self._row.addWidget(self._others)
        self._row.addStretch(0)

    def offer(self, glyph: Glyph, has_keys: bool) -> None:
        """`has_keys` if the number keys take these readings, as they do for a selected letter."""
        self._labels = labels = [x.label for x in glyph.alternatives][:ALTERNATIVES]
        doubt = 0 if glyph.is_fixed else 1 - glyph.confidence
        likely = [
            at
            for at, (label, share) in enumerate(glyph.alternatives[:ALTERNATIVES])
            if label == glyph.label or min(share, doubt) >= LEAST_CHANCE
        ]
        others = [at for at in range(len(labels)) if at not in likely]
        for rank, button in enumerate(self.buttons):
            button.setVisible(rank < len(labels))
        for rank, (button, label) in enumerate(zip(self.buttons, labels, strict=False)):
            is_own = label == glyph.label
            has_figure = is_own and not glyph.is_fixed
            text = f"{label} {percent(glyph.confidence)}" if has_figure else label
            is_checked = is_own and glyph.origin == Origin.CONFIRMED
            button.setText((f"{text}  ✓" if is_checked else text).replace("&", "&&"))
            font = letter_font(14 if rank in likely else 12)
            font.setBold(is_own)
            button.setFont(font)
            button.setMinimumWidth(SMALL_BUTTON)
            button.setMaximumWidth(150 if rank in likely else SMALL_BUTTON)
            action = f"Confirm it as {text}" if is_own else f"Read it as {text}"
            button.setAccessibleName(action)
            button.setToolTip(f"{action} (key {rank + 1})" if has_keys else action)
        self._others.setText(
            "unlikely" if not glyph.is_fixed else "or" if likely else "Other readings"
        )
        self._others.setVisible(bool(others) and len(likely) < 3)
        order = [*(self.buttons[at] for at in likely), self._others]
        for place, widget in enumerate([*order, *(self.buttons[at] for at in others)]):
            self._row.removeWidget(widget)
            stretch = 3 if place < len(likely) else int(widget is self._others)
            self._row.insertWidget(place, widget, stretch)


class Inspector(QWidget):
    """The selected letter, or with none the page's most doubtful one."""

    def __init__(self, state: ProjectState) -> None:
        super().__init__(accessibleName="Letter panel")
        self._state, self._shown = state, state.tool(ShownLetter)
        self._strip = _InItsLine(state.session, state.tool(FadedInk))
        self.title, self.summary, self.doubts = (
            plain_label(quiet=True),
            ElidedLabel(),
            plain_label(),
        )
        for label in self.title, self.summary, self.doubts:
            label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        for label in self.title, self.doubts:
            label.setFont(letter_font(11))
        (bold := letter_font(14)).setBold(True)
        self.summary.setFont(bold)
        self.readings, self.gap = _Readings(), _GapChoices(state.editing)
        self.rebuilt = RebuiltLetter(state.eigen, PICTURE_SIDE)
        self.no_ink = plain_label(quiet=True, wrap=True)
        self.no_ink.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.message = plain_label(quiet=True, wrap=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        # Stacked, so that the panels below stay where they are.
        self._details, self._faces = QStackedWidget(), QStackedWidget()
        self._details.addWidget(letter := _column(self.readings, self.rebuilt))
        self._details.addWidget(self.gap)
        self._details.addWidget(self.no_ink)
        self._details.setFixedHeight(letter.sizeHint().height())
        parts = self.title, self._strip, self.summary, self.doubts, self._details
        self._faces.addWidget(whole := _column(*parts))
        self._faces.addWidget(self.message)
        self._faces.setFixedHeight(whole.sizeHint().height())
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self._faces)
        self._strip.clicked.connect(self._select)
        self.readings.picked.connect(self._label)
        # A moment later, so that a key is answered first.
        self._rebuild_soon = QTimer(self, singleShot=True, interval=25)
        self._rebuild_soon.timeout.connect(self._rebuild)
        # A page is stored a few lines at a time, and is searched for its doubts only once.
        self._show_soon = QTimer(self, singleShot=True, interval=40)
        self._show_soon.timeout.connect(self._show)
        for event in (
            self._shown.changed,
            state.session.photo_changed,
            state.eigen.changed,
            state.words.changed,
        ):
            event.connect(self._changed)
        state.session.page_turned.connect(self._show)

    def showEvent(self, event: QShowEvent) -> None:
        self._show()

    def _changed(self) -> None:
        if self._shown.is_selected:
            self._show()
        elif not self._show_soon.isActive():
            self._show_soon.start()

    def _select(self) -> None:
        if letter := self._strip.letter:
            self._shown.select(letter[1])

    def _label(self, label: str) -> None:
        if letter := self._strip.letter:
            self._shown.label(letter[1], label)

    def _rebuild(self) -> None:
        self.rebuilt.show_frame(self._state.eigen.frame_of(self._strip.letter))

    def _show(self) -> None:
        if not self.isVisible():
            return
        session, is_selected = self._state.session, self._shown.is_selected
        self._strip.letter = letter = self._shown.letter
        self._faces.setCurrentIndex(letter is None)
        self._rebuild_soon.start()
        if letter is None or session.page is None:
            self.message.setText(self._shown.why_none)
            return
        (line, glyph), count = letter, len(session.selection)
        place = place_of(0, session.page, [glyph.id])
        where = f"col. {place.column}, line {place.line}" if place.column else "beside the text"
        self.title.setText(f"{'Selected' if is_selected else MOST_DOUBTFUL} · {where}")
        self.no_ink.setText(no_ink := why_no_ink(glyph))
        self._details.setCurrentIndex(2 if no_ink else glyph.is_illegible and count == 1)
        if glyph.is_illegible:
            self.gap.offer(glyph)
        text = describe_gap(glyph, line, session.page) if glyph.is_illegible else describe(glyph)
        self.summary.set_text(f"{count} letters selected" if count > 1 else text)
        self._show_doubts(line)
        self.readings.offer(glyph, is_selected)
        self._strip.setAccessibleDescription(f"{self.title.text()}: {text}")
        self._strip.setCursor(
            Qt.CursorShape.ArrowCursor if is_selected else Qt.CursorShape.PointingHandCursor
        )
        self._strip.update()

    def _show_doubts(self, line: Line) -> None:
        selection = self._state.session.selection
        chosen = (x for x in self._state.words.line(line).letters if x.id in selection)
        doubts = list(dict.fromkeys(x for glyph in chosen for x in doubts_in_words(glyph)))
        # Several leave no room for their keys.
        short = [x.partition(";")[0] for x in doubts] if doubts[1:] else doubts
        hint = " " if selection else "Choose a reading, or click the picture to go there."
        self.doubts.setText(" · ".join(short) or hint)
        self.doubts.setToolTip("\n".join(doubts))


def _column(*widgets: QWidget) -> QWidget:
    holder = QWidget()
    column = QVBoxLayout(holder)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(4)
    for widget in widgets:
        column.addWidget(widget)
    return holder

"""The selected letter: in its line, what else it might be, and rebuilt from eigen-images."""

from PySide6.QtCore import QRectF, Qt, QTimer
from PySide6.QtGui import QPainter, QPaintEvent, QPalette, QPen, QShowEvent, QTransform
from PySide6.QtWidgets import (
    QHBoxLayout,
    QPushButton,
    QSizePolicy,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from uncial.document.account import counted
from uncial.document.gaps import extent_of, is_lost
from uncial.document.page import UNLABELLED, Glyph, Line, Mark, Origin, Page
from uncial.document.review import chances_of
from uncial.document.signatures import LETTERS, checkers_of
from uncial.formats.writers.records import remarks_on
from uncial.reading.confidence import ALTERNATIVES
from uncial_app.gui.state.editing import Editing
from uncial_app.gui.state.faded_ink import FadedInk
from uncial_app.gui.state.marks import MARKS, doubts_in_words
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.session import Session
from uncial_app.gui.widgets.look import SELECTED, State, plain_label
from uncial_app.gui.widgets.page.layers import whole_photo
from uncial_app.gui.widgets.page.overlay import rect_of
from uncial_app.gui.widgets.rebuilt import RebuiltLetter

UNREAD_ADVICE = (
    "The model could not read this. If you can, type the letters from its start;"
    " what they do not fill stays unread. For one in the middle, Ctrl+drag a box round it."
)
ILLEGIBLE_ADVICE = "It is exported as a gap. You can still type its letters; Ctrl+U unchecks it."


class _InItsLine(QWidget):
    def __init__(self, session: Session, faded: FadedInk) -> None:
        super().__init__()
        self._session, self._faded = session, faded
        faded.changed.connect(self.update)
        self.setFixedHeight(72)

    def paintEvent(self, event: QPaintEvent) -> None:
        current, photo = self._session.current, self._session.photo
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().base())
            if not (current and photo):
                painter.setPen(self.palette().placeholderText().color())
                hint = "Click a box, then type its letter.\nTab goes to the most doubtful one."
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, hint)
                return
            line, glyph = current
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
            painter.setPen(QPen(SELECTED, 2))
            painter.drawRect(to_screen.mapRect(rect_of(glyph.box)).adjusted(-2, -2, 2, 2))


def percent(chance: float) -> str:
    return f"{min(chance, 0.99):.0%}"


def describe(glyph: Glyph) -> str:
    if is_lost(glyph) and Mark.LOST in glyph.marks:
        hole = f"A hole of about {counted(glyph.extent, 'letter')}"
        return " · ".join([hole if glyph.extent else "A broken edge", *remarks_on(glyph)])
    if glyph.label == UNLABELLED:
        parts = ["No label yet: type its letter"]
    elif glyph.origin == Origin.CONFIRMED:
        names = " and ".join(checkers_of(glyph).get(LETTERS, ()))
        parts = [f"{glyph.label}, confirmed" + f" by {names}" * bool(names)]
    elif not glyph.is_placed:
        parts = [f"{glyph.label}, from your transcription; not yet found in the ink"]
    elif glyph.origin == Origin.ALIGNED:
        parts = [
            f"{glyph.label}, from your transcription" + "; the ink disagrees" * glyph.is_doubtful
        ]
    else:
        parts = [f"{glyph.label}, {percent(glyph.confidence)} sure"]
        parts += [f"context overruled {glyph.shape_label}"] * glyph.is_overruled
    parts += [name.title.lower() for mark, name in MARKS.items() if mark in glyph.marks]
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

    def __init__(self, corrections: Editing) -> None:
        super().__init__()
        self.advice = plain_label(quiet=True, wrap=True)
        self.advice.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.advice.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.nothing = QPushButton("Nothing is there (Del)")
        self.accept = QPushButton("It is illegible (Return)")
        row = QHBoxLayout()
        row.setSpacing(3)
        for button, act in (self.nothing, corrections.delete), (self.accept, corrections.confirm):
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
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


class Inspector(QWidget):
    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self._state = state
        self._strip = _InItsLine(state.session, state.tool(FadedInk))
        self.summary = plain_label()
        self.summary.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.doubts = plain_label()
        self.doubts.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        amber = QPalette()
        amber.setColor(QPalette.ColorRole.WindowText, State.DOUBTFUL.colour)
        self.doubts.setPalette(amber)
        self.choices = [QPushButton() for _ in range(ALTERNATIVES)]
        row = QHBoxLayout()
        row.setSpacing(3)
        for rank, button in enumerate(self.choices):
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            button.setToolTip(f"Key {rank + 1} takes it. They stand in the order of their shapes.")
            button.clicked.connect(lambda _=False, rank=rank: state.editing.pick_alternative(rank))
            row.addWidget(button)
        self.rebuilt = RebuiltLetter(state.eigen, 64)
        # A moment later, so that a key is answered first.
        self._soon = QTimer(self, singleShot=True, interval=25)
        self._soon.timeout.connect(lambda: self.rebuilt.show_frame(state.eigen.selected_frame()))
        self.gap = _GapChoices(state.editing)
        # Stacked, so that the panels below stay where they are.
        self._details = QStackedWidget()
        self._details.addWidget(letter := QWidget())
        self._details.addWidget(self.gap)
        inner, column = QVBoxLayout(letter), QVBoxLayout(self)
        for layout in inner, column:
            layout.setContentsMargins(0, 0, 0, 0)
            layout.setSpacing(4)
        inner.addLayout(row)
        inner.addWidget(self.rebuilt)
        self._details.setFixedHeight(letter.sizeHint().height())
        for widget in self._strip, self.summary, self.doubts, self._details:
            column.addWidget(widget)
        for event in (
            state.session.selection_changed,
            state.session.photo_changed,
            state.eigen.changed,
            state.words.changed,
        ):
            event.connect(self._show)
        self._show()

    def showEvent(self, event: QShowEvent) -> None:
        self._show()

    def _show_doubts(self) -> None:
        session = self._state.session
        letters = self._state.words.line(session.current[0]).letters if session.current else ()
        chosen = (glyph for glyph in letters if glyph.id in session.selection)
        doubts = list(dict.fromkeys(x for glyph in chosen for x in doubts_in_words(glyph)))
        # Several leave no room for their keys.
        short = [x.partition(";")[0] for x in doubts] if doubts[1:] else doubts
        self.doubts.setText(" · ".join(short) or " ")
        self.doubts.setToolTip("\n".join(doubts))

    def _show(self) -> None:
        session = self._state.session
        if not self.isVisible():
            return
        current, count = session.current, len(session.selection)
        text = describe(current[1]) if current else " "
        self._details.setCurrentIndex(bool(current and current[1].is_illegible and count == 1))
        if current and current[1].is_illegible and session.page:
            text = describe_gap(current[1], current[0], session.page)
            self.gap.offer(current[1])
        self.summary.setText(f"{count} letters selected" if count > 1 else text)
        self._show_doubts()
        options = current[1].alternatives if current else ()
        chances = chances_of(current[1]) if current and not current[1].is_fixed else []
        for rank, button in enumerate(self.choices):
            button.setEnabled(rank < len(options))
            parts = [x.label for x in options[rank:][:1]] + [*map(percent, chances[rank:][:1])]
            button.setText("  ".join(parts).replace("&", "&&"))
        self._soon.start()
        self._strip.update()

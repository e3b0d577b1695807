"""The alphabet as buttons, each with its key and its count."""

import html

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QToolButton, QWidget

from uncial.document.alphabet import Letter
from uncial.project.settings import Choices
from uncial_app.gui.state.session import Session
from uncial_app.gui.widgets.fonts import letter_font


class LetterButton(QToolButton):
    def __init__(self, letter: Letter) -> None:
        super().__init__()
        self.letter = letter
        self.count = 0
        self.setAccessibleName(f"Label as {letter.label}")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def sizeHint(self) -> QSize:
        return QSize(30, 27)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def set_counts(self, glyphs: int, fixed: int) -> None:
        if fixed != self.count:
            self.count = fixed
            self.update()
        key = f"Key {self.letter.key}. " if self.letter.key else ""
        self.setToolTip(f"<nobr>{html.escape(key)}{fixed} checked of {glyphs}</nobr>")

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        align = Qt.AlignmentFlag
        with QPainter(self) as painter:
            painter.setFont(letter_font(16))
            painter.drawText(self.rect(), align.AlignCenter, self.letter.label)
            painter.setFont(letter_font(9))
            corners = self.rect().adjusted(4, 1, -3, -1)
            painter.setPen(self.palette().placeholderText().color())
            painter.drawText(corners, align.AlignTop | align.AlignLeft, self.letter.key)
            if self.count:
                count = str(self.count) if self.count < 1000 else f"{self.count // 1000}k"
                painter.setPen(self.palette().link().color())
                painter.drawText(corners, align.AlignBottom | align.AlignRight, count)


class Palette(QWidget):
    picked = Signal(str)

    def __init__(self, session: Session, columns: int) -> None:
        super().__init__()
        self._session, self._columns = session, columns
        self.buttons: dict[str, LetterButton] = {}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(2)
        self._build()
        session.choices_changed.connect(self._reconsider)
        session.tallies_changed.connect(self._count)

    def _reconsider(self, before: Choices) -> None:
        if before.alphabet != self._session.choices.alphabet:
            self._build()

    def _build(self) -> None:
        for button in self.buttons.values():
            button.hide()
            button.deleteLater()
        self.buttons = {x.label: LetterButton(x) for x in self._session.choices.alphabet.letters}
        for at, (label, button) in enumerate(self.buttons.items()):
            button.clicked.connect(lambda _=False, label=label: self.picked.emit(label))
            self._grid.addWidget(button, *divmod(at, self._columns))
        self._count()

    def _count(self) -> None:
        for label, button in self.buttons.items():
            button.set_counts(*self._session.tallies.get(label, (0, 0)))

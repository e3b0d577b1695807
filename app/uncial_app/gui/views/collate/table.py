"""The list of differences. It sorts by any column, and a doubtful row is settled in it."""

from collections.abc import Sequence
from enum import IntEnum

from PySide6.QtCore import QEvent, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QLineEdit, QStyleOptionViewItem

from uncial.collation.findings import Difference
from uncial.document.alphabet import bare
from uncial_app.gui.state.page_names import PageNames, line_of
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.widgets.concordance import Concordance
from uncial_app.gui.widgets.look import Index
from uncial_app.gui.widgets.table import CellPainter, Column, lines

# The positions of columns.
MANUSCRIPT, WITNESSES, SETTLE = 2, 5, 6
NOTHING = "—"


class Answer(IntEnum):
    """What the ink has. Each has the key of its number."""

    AS_READ = 1
    AS_PRINTED = 2
    OTHER = 3


_ANSWERS = {Answer.AS_READ: "As read", Answer.AS_PRINTED: "As edition", Answer.OTHER: "Other…"}


def _columns(names: PageNames) -> list[Column[Difference]]:
    def reference(x: Difference) -> str:
        return lines(x.reference, names.short(x.place.page), line_of(x.place))

    return [
        Column("Reference", reference, lambda x: (x.words.start, x.words.stop), 150),
        Column("Edition", lambda x: x.edition or NOTHING, lambda x: bare(x.edition), 130),
        Column(
            "Manuscript",
            lambda x: x.manuscript or NOTHING,
            lambda x: bare(x.manuscript).replace("ϲ", "σ"),
            130,
        ),
        Column("Difference", lambda x: lines(x.description, x.note or x.letters), width=150),
        Column("Certainty", lambda x: lines(x.certainty, x.doubt), lambda x: x.doubt, 250),
        Column(
            "Witnesses",
            _support,
            lambda x: (not x.singular, len(x.agree), x.agree),
            160,
            is_even=True,
        ),
        Column(
            "The ink has it",
            lambda x: "1 as read, 2 as edition, 3 other" if x.doubt else "",
            lambda x: not x.doubt,
            100,
            "Settle a doubtful row here, or with the keys 1, 2 and 3.",
        ),
    ]


def _support(difference: Difference) -> str:
    lists = {
        "agree": difference.agree,
        "differ": difference.differ,
        "lacunose": difference.lacunose,
    }
    cited = (f"{name}: {' '.join(sigla)}" for name, sigla in lists.items() if sigla)
    return lines("singular" if difference.singular else "", *cited)


class _AnswerPainter(CellPainter):
    def draw(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        if not index.data():
            return
        palette, align = option.palette, Qt.AlignmentFlag
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for answer, title in _ANSWERS.items():
            frame = QRectF(_frame(option.rect, answer)).adjusted(4.5, 1.5, -8.5, -0.5)
            painter.setPen(palette.mid().color())
            painter.setBrush(palette.button())
            painter.drawRoundedRect(frame, 3, 3)
            frame.adjust(6, 0, -6, 0)
            painter.setPen(palette.buttonText().color())
            painter.drawText(frame, align.AlignVCenter, title)
            painter.setPen(palette.placeholderText().color())
            painter.drawText(frame, align.AlignVCenter | align.AlignRight, str(answer.value))


def _frame(cell: QRect, answer: Answer) -> QRect:
    height = (cell.height() - 2) // len(Answer)
    return QRect(cell.left(), cell.top() + 1 + (answer - 1) * height, cell.width(), height)


class DifferenceTable(Concordance[Difference]):
    """`settled` is given a difference, the answer, and any text that was typed for it."""

    settled = Signal(object, object, str)
    _edited: Difference | None = None

    def __init__(self, state: ProjectState) -> None:
        super().__init__(state, "Differences", _columns(state.tool(PageNames)))
        self._session = state.session
        # The row under the pointer when its button went down.
        self._pressed = -1
        self.setItemDelegateForColumn(SETTLE, _AnswerPainter(self))
        self.editor = QLineEdit(self.viewport())
        self.editor.setAccessibleName("What the ink has")
        self.editor.hide()
        self.editor.installEventFilter(self)
        self.editor.textEdited.connect(self._as_letters)
        self.sorter.changed.connect(self._stop_typing)

    def show_differences(self, given: Sequence[Difference], hint: str, has_witnesses: bool) -> None:
        self.setColumnHidden(WITNESSES, not has_witnesses)
        self.setColumnHidden(SETTLE, not any(x.doubt for x in given))
        if (given, hint) != (self.given, self.hint):
            self._pressed = -1
            self.set_rows(given, hint)
            self._place_editor()

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        self._place_editor()

    def answer(self, row: int, answer: Answer) -> None:
        difference = self.rows[row]
        self.selectRow(row)
        if answer != Answer.OTHER:
            self.settled.emit(difference, answer, "")
            return
        self._edited = difference
        self._place_editor()
        self.editor.setText("".join(difference.spelled))
        self.editor.show()
        self.editor.setFocus()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and self._answer_of(event):
            event.accept()
            return True
        return super().event(event)

    def eventFilter(self, watched: object, event: QEvent) -> bool:
        key = event.key() if isinstance(event, QKeyEvent) else None
        is_ending = key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Escape)
        if watched is not self.editor:
            return False
        if event.type() == QEvent.Type.FocusOut:
            self._stop_typing()
        elif is_ending and event.type() == QEvent.Type.KeyPress:
            edited = self._edited
            self._stop_typing()
            if edited and key != Qt.Key.Key_Escape:
                self.settled.emit(edited, Answer.OTHER, self.editor.text())
        event.setAccepted(is_ending or event.isAccepted())
        return is_ending

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if answer := self._answer_of(event):
            if not event.isAutoRepeat():
                self.answer(self.currentIndex().row(), answer)
        else:
            super().keyPressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        index = self.indexAt(point := event.position().toPoint())
        if index.column() != SETTLE or not self.rows[index.row()].doubt:
            super().mouseReleaseEvent(event)
        elif event.button() == Qt.MouseButton.LeftButton and index.row() == self._pressed:
            for answer in (x for x in Answer if _frame(self.visualRect(index), x).contains(point)):
                self.answer(index.row(), answer)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = self.indexAt(event.position().toPoint()).row()
        super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        # By the second click, another row may have moved under the pointer.
        self._pressed = -1

    def _answer_of(self, event: QEvent) -> Answer | None:
        if not (isinstance(event, QKeyEvent) and self.current and self.current.doubt):
            return None
        is_plain = not event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        return next((x for x in Answer if is_plain and event.key() == Qt.Key.Key_0 + x), None)

    def _as_letters(self, text: str) -> None:
        """Keys give the letters that they give on the page."""
        alphabet, at = self._session.choices.alphabet, self.editor.cursorPosition()
        self.editor.setText("".join(alphabet.typed(x) or x for x in text))
        self.editor.setCursorPosition(at)

    def _place_editor(self) -> None:
        """Over the row that is being retyped. Typing ends if that row has changed or gone."""
        if self._edited is None:
            return
        if self._edited != self.current:
            self._stop_typing()
            return
        here = self.currentIndex()
        first, last = (self.visualRect(here.siblingAtColumn(MANUSCRIPT + n)) for n in (0, 1))
        self.editor.setGeometry(first.united(last).adjusted(0, 14, 0, -14))

    def _stop_typing(self) -> None:
        if self._edited:
            self._edited = None
            self.setFocus()
            self.editor.hide()

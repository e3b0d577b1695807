"""The list of differences. It sorts by any column, and a doubtful row is settled in it."""

from collections.abc import Mapping, Sequence
from enum import IntEnum

from PySide6.QtCore import QEvent, QRect, Qt, Signal
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QLineEdit, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QToolTip

from uncial.collation.findings import Difference
from uncial.document.alphabet import Alphabet
from uncial_app.gui.state.excerpts import Excerpts
from uncial_app.gui.views.collate.rows import SETTLE, TITLES, WITNESSES, Rows, in_order
from uncial_app.gui.widgets.concordance import Concordance
from uncial_app.gui.widgets.look import Index

WIDEST = 150, 125, 125, 150, 150, 150, 100
WIDEST_WITH_WITNESSES = 130, 105, 105, 125, 115, 175, 100
MANUSCRIPT = TITLES.index("Manuscript")


class Answer(IntEnum):
    """What the ink has. Each has the key of its number."""

    AS_READ = 1
    AS_PRINTED = 2
    OTHER = 3


_ANSWERS = {Answer.AS_READ: "As read", Answer.AS_PRINTED: "As edition", Answer.OTHER: "Other…"}


class _AnswerPainter(QStyledItemDelegate):
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        is_doubtful, is_chosen = bool(index.data()), option.state & QStyle.StateFlag.State_Selected
        painter.save()
        if is_chosen:
            painter.fillRect(option.rect, option.palette.highlight())
        for answer, title in _ANSWERS.items() if is_doubtful else ():
            frame = _frame(option.rect, answer).adjusted(2, 1, -3, -1)
            painter.setPen(option.palette.mid().color())
            painter.setBrush(option.palette.button())
            painter.drawRoundedRect(frame, 3, 3)
            painter.setPen(option.palette.buttonText().color())
            text = f"{answer.value}  {title}"
            painter.drawText(frame.adjusted(5, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, text)
        painter.restore()


def _frame(cell: QRect, answer: Answer) -> QRect:
    height = cell.height() // len(Answer)
    return QRect(cell.left(), cell.top() + (answer - 1) * height, cell.width(), height)


class DifferenceTable(Concordance):
    """`settled` is given a difference, the answer, and any text that was typed for it."""

    settled = Signal(object, object, str)

    def __init__(self, excerpts: Excerpts, hint: str) -> None:
        super().__init__(excerpts, TITLES, hint)
        self.alphabet: Alphabet | None = None
        self._given: Sequence[Difference] = ()
        self._listed, self._has_witnesses = Rows([], {}), False
        self._pressed = -1
        self._answers = _AnswerPainter()
        self.setItemDelegateForColumn(SETTLE, self._answers)
        self.editor, self._edited = QLineEdit(self.viewport()), list[Difference]()
        self.editor.hide()
        self.editor.installEventFilter(self)
        self.editor.textEdited.connect(self._as_letters)
        self.verticalScrollBar().valueChanged.connect(self._stop_typing)
        header = self.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(True)
        header.sortIndicatorChanged.connect(self._sort)

    @property
    def differences(self) -> Sequence[Difference]:
        """As they are listed."""
        return self._listed.differences

    def show_differences(
        self, given: Sequence[Difference], titles: Mapping[int, str], hint: str, has_witnesses: bool
    ) -> None:
        """The scholar comes back from each correction to the same place in the list."""
        before = self._given, self._listed.titles, self.hint, self._has_witnesses
        if (given, titles, hint, has_witnesses) != before:
            top, row = self.verticalScrollBar().value(), self.currentIndex().row()
            self._given, self._has_witnesses = given, has_witnesses
            self._list(titles, hint)
            if given and row >= 0:
                self.selectRow(min(row, len(given) - 1))
            self.verticalScrollBar().setValue(top)

    def answer(self, row: int, answer: Answer) -> None:
        difference = self.differences[row]
        self.selectRow(row)
        if answer != Answer.OTHER:
            self.settled.emit(difference, answer, "")
            return
        self._edited = [difference]
        first, last = (self.visualRect(self.model().index(row, MANUSCRIPT + n)) for n in (0, 1))
        self.editor.setGeometry(first.united(last).adjusted(0, 14, 0, -14))
        self.editor.setText("".join(difference.spelled))
        self.editor.show()
        self.editor.setFocus()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and self._answer_of(event):
            event.accept()
            return True
        return super().event(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and (index := self.indexAt(event.pos())).isValid():
            # A cell has room for three lines, and a tip must not be taken for HTML.
            text = str(index.data() or "").replace("<", "\u2039")
            QToolTip.showText(event.globalPos(), text * (index.column() != SETTLE), self)
            return True
        return super().viewportEvent(event)

    def eventFilter(self, watched: object, event: QEvent) -> bool:
        key = event.key() if isinstance(event, QKeyEvent) else None
        is_ending = key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Escape)
        if watched is not self.editor:
            return False
        if event.type() == QEvent.Type.FocusOut:
            self._stop_typing()
        elif is_ending and event.type() == QEvent.Type.KeyPress:
            edited = self._edited * (key != Qt.Key.Key_Escape)
            self._stop_typing()
            for difference in edited:
                self.settled.emit(difference, Answer.OTHER, self.editor.text())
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
        if index.column() != SETTLE or not self.differences[index.row()].doubt:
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
        row = self.currentIndex().row()
        if not (isinstance(event, QKeyEvent) and row >= 0 and self.differences[row].doubt):
            return None
        is_plain = not event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        return next((x for x in Answer if is_plain and event.key() == Qt.Key.Key_0 + x), None)

    def _as_letters(self, text: str) -> None:
        """Keys give the letters that they give on the page."""
        if alphabet := self.alphabet:
            at = self.editor.cursorPosition()
            self.editor.setText("".join(alphabet.typed(x) or x for x in text))
            self.editor.setCursorPosition(at)

    def _stop_typing(self) -> None:
        if self._edited:
            self._edited = []
            self.setFocus()
            self.editor.hide()

    def _sort(self) -> None:
        self._list(self._listed.titles, self.hint)
        self.scrollToTop()

    def _list(self, titles: Mapping[int, str], hint: str) -> None:
        header = self.horizontalHeader()
        is_reversed = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        listed = in_order(self._given, header.sortIndicatorSection(), is_reversed)
        if self._edited and self._edited != listed[self.currentIndex().row() :][:1]:
            self._stop_typing()
        self._listed, self._pressed = Rows(listed, titles), -1
        self.set_rows(self._listed, hint)
        for column, widest in enumerate(WIDEST_WITH_WITNESSES if self._has_witnesses else WIDEST):
            self.setColumnWidth(column, min(self.columnWidth(column), widest))
        self.setColumnWidth(SETTLE, WIDEST[SETTLE])
        self.setColumnHidden(WITNESSES, not self._has_witnesses)
        self.setColumnHidden(SETTLE, not any(x.doubt for x in listed))

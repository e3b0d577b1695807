"""Editing one correction, naming the hand of a group, and putting the hands in order."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtGui import QFocusEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QPushButton,
    QWidget,
)

from uncial.corrections.alteration import Alteration, Kind, Status, setting_of, worked_out
from uncial.corrections.editing import hand_named, with_reading, with_text
from uncial.corrections.groups import Member
from uncial.corrections.moving import moved
from uncial.corrections.reading import UNREAD
from uncial.document.alphabet import Alphabet
from uncial.document.corrections import USUAL_HANDS
from uncial.document.text import WRITTEN_MARKS, written
from uncial.errors import UncialError
from uncial_app.gui.state.correctors import Correctors, PageAlteration
from uncial_app.gui.state.marks import MARKS
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.form import ChoiceList, FormDialog
from uncial_app.gui.widgets.layout import button, row
from uncial_app.gui.widgets.look import plain_label

# A space at the end of a field would not be seen.
SPACE = "␣"
EXPLANATION = (
    "Type what stands in its place afterwards; nothing, to strike the letters out. Put a space"
    " wherever a word starts, so that a whole added word has one at each end. Alt+Left and"
    " Alt+Right move its place, and with Shift they stretch it."
)
# Letters along the line, and letters more that it covers.
STEPS = (
    ("Move left", "Alt+Left", -1, 0),
    ("Move right", "Alt+Right", 1, 0),
    ("Fewer letters", "Alt+Shift+Left", 0, -1),
    ("More letters", "Alt+Shift+Right", 0, 1),
)


class LetterField(QLineEdit):
    """Latin keys give the letters and strokes that they give on the page."""

    def __init__(self, text: str, alphabet: Alphabet) -> None:
        super().__init__(text.replace(" ", SPACE))
        self._alphabet = alphabet
        self.setFont(letter_font(17))
        self.textEdited.connect(self._convert)

    @property
    def typed(self) -> str:
        return self.text().replace(SPACE, " ")

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        if self.selectedText() == self.text():
            self.select_letters()

    def select_letters(self) -> None:
        """Typing then keeps the spaces at its ends."""
        text = self.text()
        start = int(text.startswith(SPACE))
        self.setCursorPosition(start)
        if letters := text.strip(SPACE):
            self.setSelection(start, len(letters))

    def _convert(self, text: str) -> None:
        signs = {" ": SPACE} | {MARKS[mark].key: sign for mark, sign in WRITTEN_MARKS.items()}

        def converted(part: str) -> str:
            # In square brackets, a sign is part of a gap.
            bracketed = (part.count("[", 0, at) > part.count("]", 0, at) for at in range(len(part)))
            own = zip(self._alphabet.in_script(part), bracketed, strict=False)
            return "".join(x if is_in and x != " " else signs.get(x, x) for x, is_in in own)

        at = len(converted(text[: self.cursorPosition()]))
        self.setText(converted(text))
        self.setCursorPosition(at)


def _hand_box(hands: Sequence[str], hand: str) -> QComboBox:
    box = QComboBox()
    box.setEditable(True)
    # Or typing ca would be completed to a longer name.
    box.setCompleter(None)  # type: ignore[arg-type]
    box.addItems(list(dict.fromkeys([*hands, *USUAL_HANDS])))
    box.setCurrentText(hand)
    return box


def _key_button(title: str, key: str, action: Callable[[], None], dialog: QWidget) -> QPushButton:
    """A button whose key works anywhere in the dialog."""
    QShortcut(QKeySequence(key), dialog).activated.connect(action)
    return button(title, action, QKeySequence(key).toString(QKeySequence.SequenceFormat.NativeText))


class EditDialog(FormDialog):
    """With `accepts`, OK also enters a proposal in the text."""

    def __init__(
        self, parent: QWidget, correctors: Correctors, item: PageAlteration, accepts: bool = False
    ) -> None:
        own, self._page = item.alteration, correctors.in_words(item.page)
        self.alteration = own = own if own.is_in_text else worked_out(own, self._page)
        has_spot, has_ink = own.spot is not None, own.kind != Kind.TRANSCRIBED
        explanation = EXPLANATION if has_spot else "Type it with a space between its lines."
        super().__init__(parent, "Correction", explanation)
        self._correctors, self._item, self._accepts = correctors, item, accepts
        self._alphabet = correctors.session.choices.alphabet
        self.reading = LetterField(own.reading, self._alphabet)
        self.text = LetterField(own.text.replace(UNREAD, "").strip(), self._alphabet)
        self._text_shown = self.text.typed
        self.hand, self.kind = _hand_box(correctors.hands(), own.hand), QComboBox()
        self.kind.addItems([kind for kind in Kind if kind != Kind.TRANSCRIBED])
        self.kind.setCurrentText(own.kind)
        self.is_attached = QCheckBox("It changes the main text")
        self.is_attached.setChecked(has_spot)
        self.place, self.words = plain_label(wrap=True), plain_label(wrap=True)
        self.words.setFont(letter_font(17))
        steps = row()
        for title, key, letters, more in STEPS if has_spot else ():
            steps.addWidget(_key_button(title, key, partial(self._move, letters, more), self))
        rows: list[tuple[str, QWidget | QHBoxLayout, bool]] = [
            ("Reading", self.reading, has_spot),
            ("Words", self.words, has_spot),
            ("Place", self.place, has_spot),
            ("", steps, has_spot),
            ("Its ink says", self.text, has_ink and not has_spot),
            ("Hand", self.hand, True),
            ("Its ink says", self.text, has_ink and has_spot),
            ("Kind", self.kind, has_ink),
            ("", self.is_attached, has_ink and has_spot),
        ]
        for title, field, is_shown in rows:
            if is_shown:
                self.form.addRow(title, field)
        if has_spot:
            QWidget.setTabOrder(self.reading, self.hand)
        self.text.selectAll()
        self.reading.select_letters()
        for changed in self.reading.textChanged, self.hand.currentTextChanged:
            changed.connect(self._show_words)
        self._show_words()

    def _move(self, letters: int, more: int) -> None:
        self.alteration = replace(
            self.alteration, spot=moved(self.alteration, self._page, letters, more, 0)
        )
        self._show_words()

    def _edited(self) -> Alteration:
        own = with_reading(self.alteration, self.reading.typed, self._alphabet)
        if own.kind != Kind.TRANSCRIBED:
            own = replace(own, kind=Kind(self.kind.currentText()))
        if self.text.typed != self._text_shown:
            own = with_text(own, self.text.typed, self._alphabet)
        spot = own.spot if self.is_attached.isChecked() else None
        return replace(own, hand=hand_named(self.hand.currentText()), spot=spot)

    def _show_words(self) -> None:
        if setting := setting_of(self.alteration, self._page):
            letters = written(x.marked(frozenset(), ()) for x in setting.changed)
            more = " and on" if setting.lines[1:] else ""
            what = f"in place of {letters}" if letters else "between two letters"
            self.place.setText(f"line {setting.number}{more}, {what}")
        try:
            before, after = self._correctors.words_if(self._item, self._edited())
        except UncialError as error:
            self.complain(error)
        else:
            self.problem.hide()
            self.words.setText(f"{before}  →  {after}" if before or after else "")

    def apply(self) -> None:
        new = self._edited()
        is_accepted = self._accepts or new.status == Status.ACCEPTED
        new = replace(new, status=Status.ACCEPTED if is_accepted else Status.EDITED)
        self._correctors.enter(self._item, new)


class HandDialog(FormDialog):
    """`alike` are the others that are probably of the `member`'s group."""

    def __init__(
        self,
        parent: QWidget,
        correctors: Correctors,
        item: PageAlteration,
        member: Member,
        alike: Sequence[PageAlteration],
    ) -> None:
        explanation = "Writing that is like it in ink and letters is then proposed for this hand."
        super().__init__(parent, "Name the hand", explanation)
        self._correctors, self._item, self._alike = correctors, item, alike
        self.hand = _hand_box(correctors.hands(), member.group if member.is_named else "")
        others = "the other one" if len(alike) == 1 else f"the {len(alike)} others"
        self.is_for_group = QCheckBox(f"Also {others} of {member}")
        self.form.addRow("Hand", self.hand)
        self.form.addRow("", self.is_for_group)
        self.form.setRowVisible(self.is_for_group, bool(alike))

    def apply(self) -> None:
        hand = hand_named(self.hand.currentText())
        items = [self._item, *(self._alike if self.is_for_group.isChecked() else ())]
        changes = [(item, replace(item.alteration, hand=hand)) for item in items]
        self._correctors.change("Name corrector", changes)


class OrderDialog(FormDialog):
    def __init__(self, parent: QWidget, correctors: Correctors) -> None:
        explanation = (
            "The earliest corrector is at the top. Where several changed one place, the last one's"
            " reading stands, and so it can undo another's change."
        )
        super().__init__(parent, "Order of the hands", explanation)
        self._correctors, steps = correctors, row()
        self.hands = ChoiceList("Hands", "No corrector has been named yet.")
        self.hands.addItems(correctors.hands())
        self.hands.setCurrentRow(0)
        self.hands.setDragDropMode(QListWidget.DragDropMode.InternalMove)
        for title, key, step in ("Earlier", "Alt+Up", -1), ("Later", "Alt+Down", 1):
            steps.addWidget(_key_button(title, key, partial(self._move, step), self))
        self.form.addRow(self.hands)
        self.form.addRow(steps)

    def _move(self, step: int) -> None:
        at = self.hands.currentRow()
        if at >= 0 and 0 <= at + step < self.hands.count():
            self.hands.insertItem(at + step, self.hands.takeItem(at))
            self.hands.setCurrentRow(at + step)

    def apply(self) -> None:
        rows = range(self.hands.count())
        self._correctors.put_in_order([self.hands.item(at).text() for at in rows])

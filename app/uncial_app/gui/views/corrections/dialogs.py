"""Editing one alteration, and naming the hand of a group."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QWidget

from uncial.corrections.alteration import Kind
from uncial.corrections.reading import UNREAD
from uncial.document.corrected import CORRECTED, FIRST, PROPOSED
from uncial.document.text import spell, spelling
from uncial.errors import UncialError
from uncial_app.gui.views.corrections.state import Correctors
from uncial_app.gui.views.corrections.table import Row
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.form import FormDialog

# Those of the Codex Sinaiticus Project.
USUAL_HANDS = "S1", "ca", "cb1", "cb2", "cb3", "cc", "cc*", "d", "e"


def _hand_box(rows: Sequence[Row], hand: str) -> QComboBox:
    box = QComboBox()
    box.setEditable(True)
    named = sorted({row.item.alteration.hand for row in rows} - {""})
    box.addItems(list(dict.fromkeys([*named, *USUAL_HANDS])))
    box.setCurrentText(hand)
    return box


def _hand_in(box: QComboBox) -> str:
    hand = box.currentText().strip()
    if hand in (FIRST, CORRECTED, PROPOSED):
        raise UncialError(f"Uncial uses the word “{hand}” itself; give the hand another name.")
    return hand


class EditDialog(FormDialog):
    def __init__(
        self, parent: QWidget, correctors: Correctors, row: Row, rows: Sequence[Row]
    ) -> None:
        explanation = (
            "Type what the corrector wrote, with a space between its lines. Latin keys give"
            " the letters that they give on the page."
        )
        super().__init__(parent, "Edit the correction", explanation)
        self._correctors, self._item, own = correctors, row.item, row.item.alteration
        self.text, self.kind = QLineEdit(own.text.replace(UNREAD, "").strip()), QComboBox()
        self.text.setFont(letter_font(17))
        self.text.selectAll()
        self.kind.addItems(list(Kind))
        self.kind.setCurrentText(own.kind)
        self.hand, self.is_attached = (
            _hand_box(rows, own.hand),
            QCheckBox("It changes the main text"),
        )
        self.is_attached.setChecked(own.spot is not None)
        for title, field in ("Text", self.text), ("Kind", self.kind), ("Hand", self.hand):
            self.form.addRow(title, field)
        self.form.addRow("", self.is_attached)
        self.form.setRowVisible(self.is_attached, own.spot is not None)

    def apply(self) -> None:
        own, alphabet = self._item.alteration, self._correctors.session.choices.alphabet
        spelled = [spell(alphabet.in_script(word), alphabet) for word in self.text.text().split()]
        if strangers := "".join(strangers for _, strangers in spelled):
            raise UncialError(f"The {alphabet.name} alphabet has no {strangers[0]}.")
        words = ["".join(map(spelling, tokens)) for tokens, _ in spelled if tokens]
        if not words and (UNREAD in own.text or own.kind.is_outside_text):
            words = [UNREAD]
        new = replace(
            own,
            text=" ".join(words),
            kind=Kind(self.kind.currentText()),
            hand=_hand_in(self.hand),
            spot=own.spot if self.is_attached.isChecked() else None,
        )
        self._correctors.change("Edit correction", [(self._item, new)])


class HandDialog(FormDialog):
    def __init__(
        self, parent: QWidget, correctors: Correctors, row: Row, rows: Sequence[Row]
    ) -> None:
        explanation = "Writing that is like it in ink and letters is then proposed for this hand."
        super().__init__(parent, "Name the hand", explanation)
        self._correctors, self._row = correctors, row
        alike = (x for x in rows if x is not row and x.member.group == row.member.group)
        self._others = [x for x in alike if x.member.sureness > 0.5 and not x.item.alteration.hand]
        self.hand = _hand_box(rows, row.member.group * row.member.is_named)
        self.is_for_group = QCheckBox(f"Also the {len(self._others)} others of {row.member}")
        self.form.addRow("Hand", self.hand)
        self.form.addRow("", self.is_for_group)
        self.form.setRowVisible(self.is_for_group, bool(self._others))

    def apply(self) -> None:
        hand, rows = _hand_in(self.hand), [self._row, *self._others * self.is_for_group.isChecked()]
        changes = [(row.item, replace(row.item.alteration, hand=hand)) for row in rows]
        self._correctors.change("Name corrector", changes)

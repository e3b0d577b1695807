"""Choosing or editing the project's alphabet."""

import json
from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QComboBox, QWidget

from uncial.document.alphabet import Alphabet, Letter, load_alphabet, shipped_alphabets
from uncial.errors import UncialError
from uncial.outputs import write_output
from uncial.project.settings import STARTER
from uncial_app.gui.state.session import Session
from uncial_app.gui.widgets import files
from uncial_app.gui.widgets.form import EditableTable, FormDialog

OWN = "your own"
EXPLANATION = (
    "Add a letter or a ligature in the last row; clear a letter to remove it. Checked letters keep"
    " their labels. An alphabet with no starter model begins from unlabelled shapes."
)


class AlphabetDialog(FormDialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, "Alphabet", EXPLANATION)
        self._session, self._start = session, session.choices.alphabet
        self.shipped = QComboBox()
        self.shipped.addItems([*shipped_alphabets(), OWN])
        self.shipped.setCurrentIndex(self.shipped.findText(self._start.name))
        self.shipped.textActivated.connect(self._begin_with)
        self.leftwards = QCheckBox("Written from right to left")
        self.table = EditableTable(
            "Letters", ["Letter", "Key", "Also written", "Width (1 is usual)"]
        )
        self.form.addRow("Start from", self.shipped)
        self.form.addRow("", self.leftwards)
        self.form.addRow(self.table)
        self.add_button("Open file…", self._open)
        self.add_button("Save file…", self._save)
        self.show_alphabet(self._start)
        self.resize(600, 600)

    def _begin_with(self, name: str) -> None:
        self.show_alphabet(
            Alphabet(OWN, (Letter("a", "a"),)) if name == OWN else load_alphabet(name)
        )

    def show_alphabet(self, alphabet: Alphabet) -> None:
        self._start = alphabet
        self.leftwards.setChecked(alphabet.right_to_left)
        self.table.fill([(x.label, x.key, x.variants, f"{x.width:g}") for x in alphabet.letters])

    def _edited(self) -> Alphabet:
        try:
            letters = tuple(
                replace(self._start.letter(label), key=key, variants=variants, width=_width(width))
                for label, key, variants, width in self.table.texts()
                if label
            )
            return replace(self._start, letters=letters, right_to_left=self.leftwards.isChecked())
        except ValueError as error:
            raise UncialError(f"That cannot be an alphabet: {error}.") from error

    def apply(self) -> None:
        alphabet, choices = self._edited(), self._session.choices
        is_same_script = alphabet.name == choices.alphabet.name
        self._session.choose(alphabet=alphabet, base=choices.base if is_same_script else STARTER)

    def _open(self) -> None:
        try:
            for path in files.ask_to_open(self, "Open an alphabet", "Alphabets (*.json)"):
                self.show_alphabet(load_alphabet(path))
        except UncialError as error:
            self.complain(error)

    def _save(self) -> None:
        try:
            text = json.dumps(self._edited().as_data(), ensure_ascii=False, indent=1)
            if path := files.ask_to_save(self, "alphabet", {".json": "Alphabet"}):
                write_output(path, text.encode())
        except UncialError as error:
            self.complain(error)


def _width(text: str) -> float:
    try:
        return float(text.replace(",", ".") or 1)
    except ValueError:
        raise ValueError(f"the width {text} is not a number") from None

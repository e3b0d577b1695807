"""Pasting a transcription for the page, a column or a line."""

from pathlib import Path

from PySide6.QtWidgets import QApplication, QComboBox, QPlainTextEdit, QWidget

from uncial.document.page import Page
from uncial.document.text import read_text
from uncial.document.typed import MOST_CHARACTERS
from uncial.errors import UncialError
from uncial.files import require_file
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.widgets import files
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.form import FormDialog
from uncial_app.gui.widgets.layout import named

EXPLANATION = (
    "Plain or Leiden text, best with one manuscript line per line, or TEI or MES. In a whole book,"
    " Uncial finds this page. Letters that you have confirmed stay as they are."
)
PLACEHOLDER = "Paste or type the text here, or open a file."
KINDS = "Transcriptions (*.txt *.mes *.xml *.tei *.docx)"


class PasteDialog(FormDialog):
    def __init__(self, parent: QWidget, state: ProjectState, page: Page) -> None:
        super().__init__(parent, "Paste a transcription", EXPLANATION, "Lay it on the page")
        self._state = state
        self._file: Path | None = None
        self._scopes = {"The whole page": page.main_lines}
        self._scopes |= {f"Column {n}": column.lines for n, column in enumerate(page.columns, 1)}
        if line := state.session.line:
            self._scopes["The selected line"] = (line,)
        self.scope, self.text = QComboBox(), named(QPlainTextEdit(tabChangesFocus=True), "The text")
        self.scope.addItems(list(self._scopes))
        self.text.setFont(letter_font(15))
        self.text.setPlainText(QApplication.clipboard().text()[: MOST_CHARACTERS + 1])
        self.text.setPlaceholderText(PLACEHOLDER)
        self.form.addRow("It is the text of", self.scope)
        self.form.addRow(self.text)
        self.add_button("Open file…", self._open)
        self.first_field = self.text
        self.resize(560, 520)

    def _open(self) -> None:
        try:
            for path in files.ask_to_open(self, "Open a transcription", KINDS):
                is_short = path.suffix.lower() == ".txt" and require_file(path) <= MOST_CHARACTERS
                alphabet = self._state.session.choices.alphabet
                self.text.setPlainText(read_text(path, alphabet) if is_short else "")
                self.text.setPlaceholderText(
                    PLACEHOLDER if is_short else f"The text will be taken from {path.name}."
                )
                self._file = None if is_short else path
        except UncialError as error:
            self.complain(error)

    def apply(self) -> None:
        self._state.editing.paste(
            self._scopes[self.scope.currentText()], self.text.toPlainText() or self._file or ""
        )

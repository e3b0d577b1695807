"""Choosing an edition, and seeing what was understood of it before it is used."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import (
    QComboBox,
    QDialogButtonBox,
    QHBoxLayout,
    QPlainTextEdit,
    QPushButton,
    QWidget,
)

from uncial.collation import library
from uncial.collation.edition import Text, read_texts, summary_of
from uncial.errors import UncialError
from uncial.formats.editions.registry import SUFFIXES
from uncial.progress import Progress
from uncial_app.gui.state import jobs
from uncial_app.gui.state.session import Session, notice_of
from uncial_app.gui.widgets import files
from uncial_app.gui.widgets.form import FormDialog

EXPLANATION = (
    "An edition may be plain text, CSV, Beta Code, USFM, OSIS, TEI or other XML: one file, several,"
    " a folder or a zip. It is remembered for your other projects."
)
KINDS = f"Editions ({' '.join(f'*{x} *{x.upper()}' for x in (*SUFFIXES, '.zip'))})"


class EditionDialog(FormDialog):
    def __init__(
        self, parent: QWidget, session: Session, use: Callable[[list[Text]], None]
    ) -> None:
        super().__init__(parent, "Choose an edition", EXPLANATION)
        self._work, self._alphabet, self._use = session.work, session.choices.alphabet, use
        self._texts: list[Text] = []
        self.known, self.preview = QComboBox(), QPlainTextEdit(readOnly=True)
        self.preview.setPlaceholderText("What is understood of the edition will be shown here.")
        self.files, self.folder, self.forget = (
            QPushButton(title, autoDefault=False)
            for title in ("Files or a zip…", "Folder…", "Forget")
        )
        self.files.clicked.connect(self._choose_files)
        self.folder.clicked.connect(self._choose_folder)
        self.forget.clicked.connect(self._forget)
        new, old = QHBoxLayout(), QHBoxLayout()
        new.addWidget(self.files)
        new.addWidget(self.folder)
        new.addStretch()
        old.addWidget(self.known, 1)
        old.addWidget(self.forget)
        self.form.addRow("Open", new)
        self.form.addRow("Remembered", old)
        self.form.addRow(self.preview)
        self.use = self.buttons.button(QDialogButtonBox.StandardButton.Ok)
        self.use.setText("Use this edition")
        self.known.currentTextChanged.connect(self._recall)
        self.finished.connect(lambda: self._work.cancel(jobs.EDITION_PREVIEW))
        self._list_known()
        self.resize(680, 440)

    def _list_known(self) -> None:
        self._show(([], []))
        self.known.clear()
        self.known.addItems(library.known_editions(self._alphabet))
        self.known.setEnabled(bool(self.known.count()))
        self.forget.setEnabled(bool(self.known.count()))

    def _choose_files(self) -> None:
        self._open(files.ask_to_open(self, "Choose an edition", KINDS, many=True))

    def _choose_folder(self) -> None:
        self._open(list(filter(None, [files.ask_for_folder(self, "Choose an edition's folder")])))

    def _open(self, paths: list[Path]) -> None:
        if paths:
            self.known.setCurrentIndex(-1)
            self._load(lambda progress: read_texts(paths, self._alphabet, progress))

    def _recall(self, name: str) -> None:
        self.forget.setEnabled(bool(name))
        if name:
            self._load(lambda _: library.recalled(name, self._alphabet))

    def _forget(self) -> None:
        self._work.cancel(jobs.EDITION_PREVIEW)
        try:
            library.forget(self.known.currentText(), self._alphabet)
        except UncialError as error:
            self.complain(error)
        else:
            self._list_known()

    def _load(self, read: Callable[[Progress], list[Text]]) -> None:
        def load(progress: Progress) -> tuple[list[Text], list[str]]:
            texts = read(progress)
            return texts, summary_of(texts, self._alphabet)

        def refuse(error: Exception) -> None:
            self._show(([], []))
            self.complain(UncialError(notice_of(error).text))

        self._show(([], ["Opening…"]))
        self._work.submit(jobs.EDITION_PREVIEW, load, self._show, refuse)

    def _show(self, result: tuple[list[Text], list[str]]) -> None:
        self._texts, lines = result
        self.problem.hide()
        self.preview.setPlainText("\n".join(lines))
        self.use.setEnabled(bool(self._texts))
        self.use.setDefault(True)
        if self._texts and not self.known.hasFocus():
            self.use.setFocus()

    def apply(self) -> None:
        self._use(self._texts)

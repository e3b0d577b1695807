"""Choosing an edition, and seeing what was understood of it before it is used."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import (
    QComboBox,
    QPlainTextEdit,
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
from uncial_app.gui.widgets.layout import button, named, row

EXPLANATION = (
    "An edition may be plain text, CSV, Beta Code, USFM, OSIS, TEI or other XML: one file, several,"
    " a folder or a zip. It is remembered for your other projects."
)
KINDS = f"Editions ({' '.join(f'*{x} *{x.upper()}' for x in (*SUFFIXES, '.zip'))})"


class EditionDialog(FormDialog):
    def __init__(
        self, parent: QWidget, session: Session, use: Callable[[list[Text]], None]
    ) -> None:
        super().__init__(parent, "Choose an edition", EXPLANATION, "Use this edition")
        self._work, self._alphabet, self._use = session.work, session.choices.alphabet, use
        self._texts: list[Text] = []
        self.known = named(QComboBox(), "Remembered editions")
        self.preview = named(QPlainTextEdit(readOnly=True), "What is understood of the edition")
        self.preview.setPlaceholderText("What is understood of the edition will be shown here.")
        self.files = button("Files or a zip…", self._choose_files)
        self.folder = button("Folder…", self._choose_folder)
        self.forget = button("Forget", self._forget)
        self.form.addRow("Open", row(self.files, self.folder, None))
        self.form.addRow("Remembered", row(self.known, self.forget, grows=self.known))
        self.form.addRow(self.preview)
        self.use = self.ok
        self.known.currentTextChanged.connect(self._recall)
        self.finished.connect(lambda: self._work.cancel(jobs.EDITION_PREVIEW))
        self._list_known()
        self.resize(680, 440)
        self.files.setFocus()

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

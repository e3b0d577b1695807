"""Choosing some pages of a IIIF manifest or a long file, or a whole folder with its texts."""

from collections.abc import Callable, Sequence
from itertools import starmap
from pathlib import Path

from PySide6.QtWidgets import (
    QLineEdit,
    QListWidget,
    QWidget,
)

from uncial.document.alphabet import load_alphabet
from uncial.errors import UncialError
from uncial.workflows.import_set import ImportOptions, ImportSet, collect
from uncial.workflows.inputs import is_manifest
from uncial_app.gui.state import jobs
from uncial_app.gui.state.session import notice_of
from uncial_app.gui.state.work import Work
from uncial_app.gui.widgets import files
from uncial_app.gui.widgets.form import ChoiceList, FormDialog
from uncial_app.gui.widgets.layout import button, row
from uncial_app.gui.widgets.look import plain_label

EXPLANATION = (
    "Choose a PDF, a transcription, a zip, or a folder of images with transcriptions or of crops."
    " The address of a IIIF manifest will do too."
)
ADDRESS = (
    "Paste the address of the manuscript's IIIF manifest; a library's viewer gives it under the"
    " IIIF logo. Uncial uses the network only to fetch these pages."
)


class ImportDialog(FormDialog):
    def __init__(
        self,
        parent: QWidget,
        work: Work,
        take: Callable[[Sequence[Path | str], ImportOptions], None],
        is_address: bool = False,
    ) -> None:
        title, explanation = (
            ("A library's address", ADDRESS) if is_address else ("Import", EXPLANATION)
        )
        super().__init__(parent, title, explanation, "Import")
        self._work, self._take = work, take
        self.address, self.pages, self.hand = QLineEdit(), QLineEdit(), QLineEdit()
        self.address.setPlaceholderText(
            "https://…/manifest.json" if is_address else "a file, a folder or an address"
        )
        self.pages.setPlaceholderText("all; or labels and positions, as in 1r..3v or 3, 5-9")
        self.hand.setPlaceholderText("the first hand; or a corrector that the file names")
        self.labels, self.credit = (
            ChoiceList("Its pages", "List its pages to choose some of them here."),
            plain_label(quiet=True, wrap=True),
        )
        self.labels.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.labels.itemSelectionChanged.connect(self._note_selection)
        self.lister = button("List its pages", self._list)
        choosers = (
            {} if is_address else {"File…": self._choose_file, "Folder…": self._choose_folder}
        )
        self.form.addRow("From", self.address)
        self.form.addRow("", row(*starmap(button, choosers.items()), self.lister, None))
        self.form.addRow("", self.labels)
        self.form.addRow("", self.credit)
        self.form.addRow("Pages", self.pages)
        if not is_address:
            self.form.addRow("Hand", self.hand)
        self.finished.connect(lambda: work.cancel(jobs.LIST_PAGES))
        self.resize(600, 480)

    def _choose_file(self) -> None:
        for path in files.ask_to_open(
            self, "Import from", "Books (*.pdf *.tif* *.xml *.tei *.txt *.docx *.zip *.json)"
        ):
            self.address.setText(str(path))
            self._list()

    def _choose_folder(self) -> None:
        if folder := files.ask_for_folder(self, "Import a folder"):
            self.address.setText(str(folder))
            self.labels.clear()

    def _source(self) -> Path | str:
        text = self.address.text().strip()
        if not text:
            raise UncialError("Give an address, or choose a file or a folder.")
        return text if is_manifest(text) else Path(text).expanduser()

    def _list(self) -> None:
        self.labels.clear()
        self.problem.hide()
        try:
            source = self._source()
        except UncialError as error:
            self.complain(error)
            return
        self.credit.setText("Opening…")
        self._work.submit(
            jobs.LIST_PAGES,
            lambda progress: collect([source], load_alphabet(), ImportOptions(), progress),
            self._listed,
            lambda error: self.complain(UncialError(notice_of(error).text)),
        )

    def _listed(self, import_set: ImportSet) -> None:
        canvases = [canvas for book in import_set.books for canvas in book.canvases]
        names = [canvas.label for canvas in canvases]
        names += [draft.citation or draft.name for draft, _ in import_set.drafts]
        names += [str(number) for number in range(1, len(import_set.images) + 1)]
        self.labels.addItems(names)
        terms = (text for canvas in canvases[:1] for text in (canvas.credit, canvas.rights))
        self.credit.setText(" · ".join(filter(None, terms))[:400])
        if import_set.failures:
            self.complain(import_set.failures[0])

    def _note_selection(self) -> None:
        """Write the selection as ranges of positions, since two pages may have one label."""
        rows = sorted(index.row() + 1 for index in self.labels.selectedIndexes())
        firsts, lasts = ([at for at in rows if at + step not in rows] for step in (-1, 1))
        self.pages.setText(", ".join(f"{a}-{b}" for a, b in zip(firsts, lasts, strict=True)))

    def apply(self) -> None:
        options = ImportOptions(self.pages.text(), self.hand.text().strip(), whole_folders=True)
        self._take([self._source()], options)

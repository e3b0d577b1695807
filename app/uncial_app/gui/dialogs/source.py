"""Saying which manuscript a project is of, and numbering its folios."""

from PySide6.QtCore import QItemSelection, QItemSelectionModel
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QPlainTextEdit,
    QSpinBox,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from uncial.document.account import counted
from uncial.document.folios import Numbering, names_a_quire
from uncial.errors import UncialError
from uncial.project.source import NUMBER_FOLIOS, edit_source, numbered_rows, source_of
from uncial_app.gui.state.session import Session
from uncial_app.gui.widgets.form import FormDialog, RoomyRows
from uncial_app.gui.widgets.layout import named

LICENCES = "", "CC BY 4.0", "CC BY-SA 4.0", "CC BY-NC 4.0", "CC BY-NC-SA 4.0", "CC0 1.0"
NEW = 2


class SourceDialog(FormDialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        explanation = "These head the project's exports. Page ▸ Number the folios names its pages."
        super().__init__(parent, "The source", explanation)
        self._session, self._source = session, source_of(session.project)
        self.siglum, self.shelfmark = (
            QLineEdit(self._source.siglum),
            QLineEdit(self._source.shelfmark),
        )
        self.siglum.setPlaceholderText("its Gregory–Aland or Rahlfs number")
        self.shelfmark.setPlaceholderText("the city, the library and its number there")
        self.licence = QComboBox(editable=True)
        self.licence.addItems(LICENCES)
        self.licence.setCurrentText(self._source.licence)
        self.transcribers = QPlainTextEdit("\n".join(self._source.transcribers))
        self.transcribers.setPlaceholderText("one name on each line")
        self.transcribers.setTabChangesFocus(True)
        self.transcribers.setMaximumHeight(90)
        self.form.addRow("Siglum", self.siglum)
        self.form.addRow("Shelfmark", self.shelfmark)
        self.form.addRow("Transcribers", self.transcribers)
        self.form.addRow("Licence", self.licence)

    def apply(self) -> None:
        source = self._source.changed(
            self.siglum.text(),
            self.shelfmark.text(),
            self.licence.currentText(),
            self.transcribers.toPlainText().splitlines(),
        )
        self._session.record(lambda: edit_source(self._session.project, source))


class FolioDialog(FormDialog):
    """Numbers a run of pages. It shows what each page will be called before anything is changed."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        explanation = (
            "The selected pages are numbered on from the first. Leave out a cover, or a second"
            " image of a page, with Ctrl and a click or Space; after a lost leaf, start again."
        )
        super().__init__(parent, NUMBER_FOLIOS, explanation)
        self._session, self._entries = session, session.entries
        start = self._entries.index(session.entry) if session.entry else 0
        self.first = QLineEdit(self._entries[start].folio)
        self.first.setPlaceholderText("1r, 17 or Q76-f6v")
        self.quire_leaves = QSpinBox(maximum=999)
        self.quire_leaves.setSpecialValueText("not given")
        self.replace = QCheckBox()
        self.pages = named(QTreeWidget(), "Pages to number")
        self.pages.setHeaderLabels(["Image", "Folio now", "Will be"])
        self.pages.setRootIsDecorated(False)
        self.pages.setItemDelegate(RoomyRows(self.pages))
        self.pages.setUniformRowHeights(True)
        self.pages.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        self.pages.header().setStretchLastSection(False)
        self.pages.header().setDefaultSectionSize(130)
        self.pages.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self._rows = [QTreeWidgetItem([entry.name, entry.folio]) for entry in self._entries]
        self.pages.addTopLevelItems(self._rows)
        model = self.pages.model()
        onwards = QItemSelection(model.index(start, 0), model.index(len(self._rows) - 1, NEW))
        self.pages.selectionModel().select(onwards, QItemSelectionModel.SelectionFlag.Select)
        self.pages.scrollToItem(self._rows[start], QTreeWidget.ScrollHint.PositionAtTop)
        self.form.addRow("The first is", self.first)
        self.form.addRow("Leaves in a quire", self.quire_leaves)
        self.form.addRow(self.pages)
        self.form.addRow(self.replace)
        self.number = self.ok
        self.first.textChanged.connect(self._show)
        self.quire_leaves.valueChanged.connect(self._show)
        self.pages.itemSelectionChanged.connect(self._show)
        self._show()
        self.resize(600, 500)

    def _chosen(self) -> list[int]:
        return [at for at, row in enumerate(self._rows) if row.isSelected()]

    def _numbering(self) -> Numbering:
        first = self.first.text()
        leaves = self.quire_leaves.value() if names_a_quire(first) else 0
        return Numbering(first, leaves or None, self.replace.isChecked())

    def _show(self) -> None:
        chosen, folios = self._chosen(), dict[int, str]()
        self.form.setRowVisible(self.quire_leaves, names_a_quire(self.first.text()))
        self.problem.hide()
        try:
            if self.first.text().strip():
                folios = dict(zip(chosen, self._numbering().folios(len(chosen)), strict=True))
        except UncialError as error:
            self.complain(error)
        differing = {at for at, new in folios.items() if self._entries[at].folio not in ("", new)}
        for at, row in enumerate(self._rows):
            row.setText(NEW, f"{folios[at]} (differs)" if at in differing else folios.get(at, ""))
        # The tick was given for the folios that were shown before.
        self.replace.setChecked(False)
        self.replace.setText(f"Replace what differs, on {counted(len(differing), 'page')}")
        self.form.setRowVisible(self.replace, bool(differing))
        self.number.setText(f"Number {counted(len(chosen), 'page')}")
        self.number.setEnabled(bool(folios))

    def apply(self) -> None:
        ids = [self._entries[at].id for at in self._chosen()]
        rows = numbered_rows(self._session.project, ids, self._numbering())
        self._session.edit_pages(NUMBER_FOLIOS, dict, lambda: rows)

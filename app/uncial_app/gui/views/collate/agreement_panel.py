"""How often each two hands read alike."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QHBoxLayout,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from uncial.collation.apparatus.apparatus import Apparatus
from uncial.collation.apparatus.printed import AGREEMENT_KEY
from uncial.document.account import counted
from uncial_app.gui.widgets.look import plain_label

NO_WITNESSES = "Add witnesses in the Differences tab, to see how often each two read alike."
COUNTING = "Counting…"


class AgreementPanel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.summary, self.table = plain_label(quiet=True, wrap=True), QTableWidget()
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.export_button = QPushButton("Export the table…")
        top = QHBoxLayout()
        top.addWidget(self.summary, 1)
        top.addWidget(self.export_button)
        column = QVBoxLayout(self)
        column.addLayout(top)
        column.addWidget(self.table, 1)

    def say(self, text: str) -> None:
        self.summary.setText(text)
        self.table.setRowCount(0)
        self.table.setColumnCount(0)
        self.export_button.setEnabled(False)

    def show_agreement(self, apparatus: Apparatus) -> None:
        sigla, table = apparatus.sigla, self.table
        entries = (
            f"{len(apparatus.entries):,} {'entry' if len(apparatus.entries) == 1 else 'entries'}"
        )
        self.say(f"{entries} on {counted(len(apparatus.collations), 'page')}. {AGREEMENT_KEY}")
        table.setRowCount(len(sigla))
        table.setColumnCount(len(sigla))
        table.setHorizontalHeaderLabels(sigla)
        table.setVerticalHeaderLabels(sigla)
        for pair in (x for x in apparatus.agreement if x.one != x.other and x.compared):
            cell = QTableWidgetItem(f"{pair.percent:.1f}\nof {pair.compared:,}")
            cell.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
            table.setItem(sigla.index(pair.one), sigla.index(pair.other), cell)
        table.resizeColumnsToContents()
        table.resizeRowsToContents()
        self.export_button.setEnabled(True)

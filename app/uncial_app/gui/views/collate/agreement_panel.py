"""How often each two hands read alike."""

from collections.abc import Mapping

from PySide6.QtWidgets import (
    QWidget,
)

from uncial.collation.apparatus.apparatus import Agreement, Apparatus
from uncial.collation.apparatus.printed import AGREEMENT_KEY
from uncial.document.account import counted
from uncial_app.gui.widgets.layout import button, column, row, tab
from uncial_app.gui.widgets.look import plain_label
from uncial_app.gui.widgets.sorting import given_order
from uncial_app.gui.widgets.table import Column, RecordTable

NO_WITNESSES = "Add witnesses in the Differences tab, to see how often each two read alike."
COUNTING = "Counting…"


class AgreementPanel(QWidget):
    """A row and a column for each hand. Sorting by a column lists the hands most like it."""

    def __init__(self) -> None:
        super().__init__()
        self.summary = plain_label(quiet=True, wrap=True)
        self.table = RecordTable[str]("Agreement", [], 44, "In the order of the witnesses")
        self.export_button = button("Export the table…", primary=True)
        foot = row(self.summary, self.export_button, grows=self.summary)
        tab(column(self.table, foot, grows=self.table), self)

    def say(self, text: str) -> None:
        """Show this in place of the table."""
        self.summary.clear()
        self.table.set_columns([])
        self.table.set_rows([], text)
        self.export_button.setEnabled(False)

    def show_agreement(self, apparatus: Apparatus) -> None:
        count, pages = len(apparatus.entries), counted(len(apparatus.collations), "page")
        entries = "1 entry" if count == 1 else f"{count:,} entries"
        self.summary.setText(f"{entries} on {pages}. {AGREEMENT_KEY}")
        pairs = {(x.one, x.other): x for x in apparatus.agreement if x.one != x.other}
        first = Column[str]("Hand", str, given_order)
        self.table.set_columns([first, *(_column(x, pairs) for x in apparatus.sigla)])
        self.table.set_rows(apparatus.sigla)
        self.export_button.setEnabled(True)


def _column(other: str, pairs: Mapping[tuple[str, str], Agreement]) -> Column[str]:
    def text(one: str) -> str:
        pair = pairs.get((one, other))
        return f"{pair.percent:.1f}%\nof {pair.compared:,}" if pair and pair.compared else "—"

    def most_alike(one: str) -> float:
        pair = pairs.get((one, other))
        return 1 if pair is None or pair.percent is None else -pair.percent

    return Column(other, text, most_alike, is_number=True)

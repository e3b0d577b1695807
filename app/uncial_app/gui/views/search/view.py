"""The Search view: a concordance of a word, or of shapes like an example."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QLineEdit, QPushButton, QVBoxLayout, QWidget

from uncial.document.contractions import has_nomina_sacra
from uncial.document.spelling import itacisms
from uncial.outputs import write_output
from uncial.reports.places import Place
from uncial.search.hits import Hit
from uncial.search.question import NOMINA_SACRA, Question
from uncial.search.report import hits_csv
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.search.state import MOST_WORDS, Searching
from uncial_app.gui.widgets import files
from uncial_app.gui.widgets.concordance import Concordance, Row
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.look import plain_label
from uncial_app.gui.widgets.pen.panel import SketchPanel

HINT = (
    "Type a word or phrase and press Return. Accents, case and spaces do not matter.\n"
    "A reference such as Rev 1:8 finds its letters, once an edition is known.\n"
    "To search by example, select letters on the page and choose Tools ▸ Find shapes like these."
)

# So many letters of a verse are shown in its row.
OPENING = 14


def _opening(row: Row) -> Row:
    score, where, reading = row.cells
    start = reading if len(reading) <= OPENING else reading[:OPENING] + "…"
    return Row(row.place._replace(glyphs=row.place.glyphs[:OPENING]), (score, where, start))


class SearchView(QWidget):
    visited = Signal(object)

    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self._session, self._searching = state.session, state.tool(Searching)
        self._shown: list[Hit] = []
        self._asked: Question | None = None
        self.field = QLineEdit(
            placeholderText="A word, a phrase or a reference", clearButtonEnabled=True
        )
        self.field.setFont(letter_font(16))
        self.itacisms = QCheckBox("Allow ει for ι, αι for ε")
        self.whole = QCheckBox("Whole words")
        self.sacred = QPushButton("Nomina sacra")
        self.sacred.setToolTip("List every nomen sacrum")
        self.summary = plain_label(quiet=True, wrap=True)
        self.table = Concordance(state.excerpts, ("Score", "Place", "Read as"), HINT)
        find, self.save = QPushButton("Search"), QPushButton("Save as CSV…")
        self.save.setEnabled(False)
        self.sketch = SketchPanel(state, "Draw a letter to type it")
        self.sketch.setMaximumWidth(400)
        self.sketch.picked.connect(self.field.insert)
        bar = QHBoxLayout()
        bar.addWidget(self.field, 1)
        for widget in find, self.whole, self.itacisms, self.sacred, self.save:
            bar.addWidget(widget)
        column = QVBoxLayout(self)
        column.addLayout(bar)
        column.addWidget(self.sketch)
        column.addWidget(self.table, 1)
        column.addWidget(self.summary)
        self.setFocusProxy(self.field)
        for signal in self.field.returnPressed, find.clicked, self.itacisms.clicked:
            signal.connect(self._ask)
        self.whole.clicked.connect(self._ask)
        self.sacred.clicked.connect(self.find_nomina_sacra)
        self.save.clicked.connect(self._save)
        self.table.visited.connect(self._visit)
        self._searching.answered.connect(self._show)

    def showEvent(self, event: QShowEvent) -> None:
        self.itacisms.setVisible(bool(itacisms(self._session.choices.alphabet)))
        self.sacred.setVisible(has_nomina_sacra(self._session.choices.alphabet))
        if self._searching.is_stale:
            self._searching.ask()

    def find_nomina_sacra(self) -> None:
        self.field.setText(NOMINA_SACRA)
        self._ask()

    def _ask(self) -> None:
        typed, options = self.field.text(), (self.itacisms.isChecked(), self.whole.isChecked())
        if typed.strip():
            self._session.attempt(lambda: self._searching.find_words(typed, *options))

    def _show(self) -> None:
        hits, question, unread = (
            self._searching.hits,
            self._searching.question,
            self._searching.unread,
        )
        assert question is not None
        which = "first" if question.is_in_order else "best"
        count = f"The {which} {len(hits)}" if len(hits) == MOST_WORDS else str(len(hits))
        parts = [f"{count} hit{'s' * (len(hits) != 1)} for {question.title}"]
        parts += [f"{unread} page{'s' * (unread > 1)} not read yet"] * bool(unread)
        parts += ["click one to see it on its page"] * bool(hits)
        self.summary.setText("\n".join([" · ".join(parts), *self._searching.remarks]))
        self.save.setEnabled(bool(hits))
        if question.is_by_example:
            self.field.clear()
        if hits == self._shown and hits:
            return
        # After a correction the scholar goes on from where they were.
        row = self.table.currentIndex().row() if self._asked is question else -1
        self._shown, self._asked = hits, question
        titles = self._session.titles
        places = (f"{x.place._replace(name=titles[x.place.page])}\n{x.verse}".strip() for x in hits)
        rows = [
            Row(x.place, (f"{x.score:.0%}", place, x.reading))
            for x, place in zip(hits, places, strict=True)
        ]
        if question.is_in_order:
            rows = list(map(_opening, rows))
        self.table.set_rows(rows, f"Nothing was found for {question.title}.")
        self.table.selectRow(min(row, len(rows) - 1))

    def _visit(self, shown: Place) -> None:
        at = [row.place for row in self.table.rows].index(shown)
        self.visited.emit(self._shown[at].place)

    def _save(self) -> None:
        if path := files.ask_to_save(self, "hits", {".csv": "Table"}):
            self._session.attempt(lambda: write_output(path, hits_csv(self._shown)))

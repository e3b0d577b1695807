"""The Search view: a concordance of a word, or of shapes like an example."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QLineEdit, QPushButton, QVBoxLayout, QWidget

from uncial.document.spelling import itacisms
from uncial.outputs import write_output
from uncial.search.hits import Hit
from uncial.search.report import hits_csv
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.search.state import MOST_WORDS, Question, Searching
from uncial_app.gui.widgets import files
from uncial_app.gui.widgets.concordance import Concordance, Row
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.look import plain_label
from uncial_app.gui.widgets.pen.panel import SketchPanel

HINT = (
    "Type a word or phrase and press Return. Accents, case and spaces do not matter.\n"
    "To search by example, select letters on the page and choose Tools ▸ Find shapes like these."
)


class SearchView(QWidget):
    visited = Signal(object)

    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self._session, self._searching = state.session, state.tool(Searching)
        self._shown: list[Hit] = []
        self._asked: Question | None = None
        self.field = QLineEdit(placeholderText="A word or phrase", clearButtonEnabled=True)
        self.field.setFont(letter_font(16))
        self.itacisms = QCheckBox("Allow ει for ι, αι for ε")
        self.summary = plain_label(quiet=True)
        self.table = Concordance(state.excerpts, ("Score", "Place", "Read as"), HINT)
        find, self.save = QPushButton("Search"), QPushButton("Save as CSV…")
        self.save.setEnabled(False)
        self.sketch = SketchPanel(state, "Draw a letter to type it")
        self.sketch.setMaximumWidth(400)
        self.sketch.picked.connect(self.field.insert)
        bar = QHBoxLayout()
        bar.addWidget(self.field, 1)
        for widget in find, self.itacisms, self.save:
            bar.addWidget(widget)
        column = QVBoxLayout(self)
        column.addLayout(bar)
        column.addWidget(self.sketch)
        column.addWidget(self.table, 1)
        column.addWidget(self.summary)
        self.setFocusProxy(self.field)
        for signal in self.field.returnPressed, find.clicked, self.itacisms.clicked:
            signal.connect(self._ask)
        self.save.clicked.connect(self._save)
        self.table.visited.connect(self.visited)
        self._searching.answered.connect(self._show)

    def showEvent(self, event: QShowEvent) -> None:
        self.itacisms.setVisible(bool(itacisms(self._session.choices.alphabet)))
        if self._searching.is_stale:
            self._searching.ask()

    def _ask(self) -> None:
        typed, is_lax = self.field.text(), self.itacisms.isChecked()
        if typed.strip():
            self._session.attempt(lambda: self._searching.find_words(typed, is_lax))

    def _show(self) -> None:
        hits, question, unread = (
            self._searching.hits,
            self._searching.question,
            self._searching.unread,
        )
        assert question is not None
        count = f"The best {len(hits)}" if len(hits) == MOST_WORDS else str(len(hits))
        parts = [f"{count} hit{'s' * (len(hits) != 1)} for {question.title}"]
        parts += [f"{unread} page{'s' * (unread > 1)} not read yet"] * bool(unread)
        parts += ["click one to see it on its page"] * bool(hits)
        self.summary.setText(" · ".join(parts))
        self.save.setEnabled(bool(hits))
        if question.is_by_example:
            self.field.clear()
        if hits == self._shown and hits:
            return
        # After a correction the scholar goes on from where they were.
        row = self.table.currentIndex().row() if self._asked is question else -1
        self._shown, self._asked = hits, question
        titles = self._session.titles
        places = (str(x.place._replace(name=titles[x.place.page])) for x in hits)
        rows = [
            Row(x.place, (f"{x.score:.0%}", place, x.reading))
            for x, place in zip(hits, places, strict=True)
        ]
        self.table.set_rows(rows, f"Nothing was found for {question.title}.")
        self.table.selectRow(min(row, len(rows) - 1))

    def _save(self) -> None:
        if path := files.ask_to_save(self, "hits", {".csv": "Table"}):
            self._session.attempt(lambda: write_output(path, hits_csv(self._shown)))

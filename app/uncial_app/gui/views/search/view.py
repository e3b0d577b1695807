"""The Search view: a concordance of a word, or of shapes like an example."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from uncial.document.abbreviations import has_nomina_sacra
from uncial.document.account import counted
from uncial.document.alphabet import itacisms
from uncial.outputs import write_output
from uncial.reports.places import Place
from uncial.search.hits import Hit
from uncial.search.question import NOMINA_SACRA, Question
from uncial.search.report import hits_csv
from uncial_app.gui.state.page_names import PageNames, line_of
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.search.state import MOST_WORDS, Searching
from uncial_app.gui.widgets import files
from uncial_app.gui.widgets.concordance import Concordance
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.layout import button, column, panel, row
from uncial_app.gui.widgets.look import plain_label
from uncial_app.gui.widgets.pen.panel import SketchPanel
from uncial_app.gui.widgets.sorting import TEXT_ORDER
from uncial_app.gui.widgets.table import Column, lines

HINT = (
    "Type a word or phrase and press Return. Accents, case and spaces do not matter.\n"
    "A reference such as Rev 1:8 finds its letters, once an edition is known.\n"
    "To search by example, select letters on the page and choose Tools ▸ Find shapes like these."
)

# So many letters of a verse are shown in its row.
OPENING = 14


class HitTable(Concordance[Hit]):
    """While it `lists_verses`, a row shows only the start of its hit."""

    def __init__(self, state: ProjectState) -> None:
        self._names, self.lists_verses = state.tool(PageNames), False
        columns: list[Column[Hit]] = [
            Column("Score", lambda x: f"{x.score:.0%}", lambda x: x.score, is_number=True),
            Column("Place", self._place, lambda x: self._names.order_of(x.place)),
            Column("Read as", self._reading, font=letter_font(16)),
        ]
        super().__init__(state, "Hits", columns, "Best first")
        self.hint = HINT

    def pictured(self, finding: Hit) -> Place:
        place = finding.place
        return place._replace(glyphs=place.glyphs[:OPENING]) if self.lists_verses else place

    def _place(self, hit: Hit) -> str:
        return lines(hit.verse, self._names.short(hit.place.page), line_of(hit.place))

    def _reading(self, hit: Hit) -> str:
        is_cut = self.lists_verses and len(hit.reading) > OPENING
        return f"{hit.reading[:OPENING]}…" if is_cut else hit.reading


class SearchView(QWidget):
    """Takes a word, a reference or a shape, and lists its hits with their ink."""

    visited = Signal(object)

    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self._session, self._searching = state.session, state.tool(Searching)
        self._asked: Question | None = None
        self.field = QLineEdit(
            placeholderText="A word, a phrase or a reference", clearButtonEnabled=True
        )
        self.field.setFont(letter_font(16))
        self.field.setAccessibleName("Search for")
        self.itacisms = QCheckBox("Allow ει for ι, αι for ε")
        self.whole = QCheckBox("Whole words")
        find = button("Search", self._ask, primary=True)
        self.sacred = button("Nomina sacra", self.find_nomina_sacra, "List every nomen sacrum")
        self.save = button("Export…", self._save, "Save the hits as CSV")
        self.save.setEnabled(False)
        self.summary, self.table = plain_label(quiet=True, wrap=True), HitTable(state)
        self.sketch = SketchPanel(state, "Draw a letter to type it")
        self.sketch.setMaximumWidth(400)
        self.sketch.picked.connect(self.field.insert)
        options = self.whole, self.itacisms, self.sacred, self.save
        bar = row(self.field, find, *options, grows=self.field)
        panel(column(bar, self.sketch, self.table, self.summary, grows=self.table), widget=self)
        self.setFocusProxy(self.field)
        for signal in self.field.returnPressed, self.whole.clicked, self.itacisms.clicked:
            signal.connect(self._ask)
        self.table.visited.connect(self.visited)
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
        hits, question, table = self._searching.hits, self._searching.question, self.table
        assert question is not None
        self.summary.setText(lines(self._summary(question), *self._searching.remarks))
        self.save.setEnabled(bool(hits))
        if question.is_by_example:
            self.field.clear()
        # After a correction the scholar goes on from where they were.
        if self._asked is not question:
            table.clear()
        self._asked, table.lists_verses = question, question.is_in_order
        table.sorter.unsorted = TEXT_ORDER if question.is_in_order else "Best first"
        if hits != table.given or not hits:
            table.set_rows(hits, f"Nothing was found for {question.title}.")

    def _summary(self, question: Question) -> str:
        count, unread = len(self._searching.hits), self._searching.unread
        parts = [f"{counted(count, 'hit')} for {question.title}"]
        if count == MOST_WORDS:
            parts[0] = f"The {'first' if question.is_in_order else 'best'} {parts[0]}"
        if unread:
            parts.append(f"{counted(unread, 'page')} not read yet")
        if count:
            parts.append("click one, or press Return, to see it on its page")
        return " · ".join(parts)

    def _save(self) -> None:
        if path := files.ask_to_save(self, "hits", {".csv": "Table"}):
            self._session.attempt(lambda: write_output(path, hits_csv(self.table.rows)))

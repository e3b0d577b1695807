"""The list of differences, and one side's reading of the chosen one."""

from html import escape

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import (
    QFrame,
    QLabel,
    QSizePolicy,
)

from uncial.comparison.difference import SIGN, Kind
from uncial.comparison.report import NOTHING
from uncial.document.page import Mark
from uncial_app.gui.state.marks import MARKS
from uncial_app.gui.state.page_names import PageNames
from uncial_app.gui.views.compare.state import Disagreement
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.layout import GAP, button, column, panel, row
from uncial_app.gui.widgets.look import plain_label
from uncial_app.gui.widgets.sorting import given_order
from uncial_app.gui.widgets.table import REST, Column, RecordTable

# Seen on both themes, and like the box round the ink.
MARKED = "#cf4be0"
_TITLES = {Kind.LETTER: "Letters", Kind.WORD: "Word break", SIGN: "Point or filler"}


def topic_of(difference: Disagreement) -> str:
    name = difference.item.what or difference.item.kind
    return MARKS[Mark(name)].title if name in MARKS else _TITLES.get(name, name.capitalize())


class DisagreementTable(RecordTable[Disagreement]):
    def __init__(self, names: PageNames) -> None:
        font = letter_font(15)
        columns: list[Column[Disagreement]] = [
            Column("Page", lambda x: names.short(x.page), given_order, 130),
            Column("Col.", lambda x: str(x.item.column or "aside"), is_number=True),
            Column("Line", lambda x: str(x.item.line or ""), is_number=True),
            Column("Of", topic_of, width=130),
            Column("Mine", lambda x: x.item.a or NOTHING, width=REST, font=font),
            Column("Theirs", lambda x: x.item.b or NOTHING, width=REST, font=font),
        ]
        super().__init__("Differences between the transcribers", columns)
        names.changed.connect(self.reword)

    def is_same(self, one: Disagreement, other: Disagreement) -> bool:
        return (one.page, one.key) == (other.page, other.key)


class ReadingCard(QFrame):
    """One transcriber's line with the difference marked, and the button that chooses it."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        self.whose, self.line, self.detail = plain_label(quiet=True), QLabel(), plain_label()
        self.line.setTextFormat(Qt.TextFormat.RichText)
        self.line.setFont(letter_font(22))
        self.line.setMinimumHeight(38)
        self.detail.setFont(letter_font(15))
        self.button = button(title)
        self.button.setFixedSize(150, 40)
        texts = column(self.whose, self.line, self.detail)
        texts.setSpacing(0)
        for label in self.whose, self.line, self.detail:
            label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        panel(row(texts, self.button, grows=texts), GAP, self)

    def show_side(self, difference: Disagreement | None, side: int) -> None:
        self.button.setEnabled(difference is not None)
        if difference is None:
            for label in self.whose, self.line, self.detail:
                label.setText(" ")
            return
        item, (before, own, after) = difference.item, map(escape, difference.shown.texts[side])
        names, reading = (item.b_by, item.b) if side else (item.a_by, item.a)
        state = f"checked by {' and '.join(names)}" if names else ""
        state = state or ("" if difference.said[side] else "not checked")
        self.whose.setText(" · ".join(filter(None, (difference.name if side else "Mine", state))))
        marked = f'<u style="color: {MARKED}"><b>{own or "‸"}</b></u>'
        self.line.setText(f'<span style="white-space: pre">{before}{marked}{after}</span>')
        self.detail.setText(f"{topic_of(difference)}: {reading or 'none'}")

"""The Survey view: what is on each page of a collection, and the user's corrections."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtGui import QIcon, QKeySequence, QPainter, QPen, QPixmap, QShortcut, QShowEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QSplitter,
)

from uncial.imaging.ink import pyramid
from uncial.imaging.loader import load_colour
from uncial.reports.places import Place
from uncial.survey.zones import ZoneKind
from uncial_app.gui.state import jobs
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.survey.preview import LOOKS, Preview
from uncial_app.gui.views.survey.routing import RoutingDialog
from uncial_app.gui.views.survey.state import Surveying
from uncial_app.gui.views.survey.table import SurveyTable
from uncial_app.gui.widgets import files
from uncial_app.gui.widgets.layout import (
    button,
    column,
    named,
    row,
    side_by_side,
)
from uncial_app.gui.widgets.look import plain_label
from uncial_app.gui.widgets.thumbnails import Thumbnails

METHODS = {"both": "Line cuts and CNN", "cuts": "Line cuts", "cnn": "CNN"}
HOW_TO_MARK = (
    "Choose a wrong region with a click or the arrow keys, or drag round a missed one. Then say"
    " above what it is."
)


class SurveyView(QSplitter):
    visited = Signal(object)

    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self._state, self._surveying = state, state.tool(Surveying)
        self.table, self.preview = SurveyTable(state, state.tool(Thumbnails)), Preview()
        self.summary, self._about = (plain_label(quiet=True, wrap=True) for _ in range(2))
        # So that the page does not jump when a region is chosen.
        self._about.setFixedHeight(2 * self._about.fontMetrics().lineSpacing() + 2)
        self.start = button("Survey", self._surveying.run, primary=True)
        self.method = named(QComboBox(), "Method of telling scripts")
        self.method.addItems(list(METHODS.values()))
        self.over_pictures = QCheckBox("Look for handwriting on pictures")
        self.kinds = {x: button(x.title(), partial(self._mark, x)) for x in ZoneKind}
        for kind, own in self.kinds.items():
            own.setIcon(_swatch(kind))
            own.setIconSize(QSize(22, 16))
        self.script = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        script_label = plain_label("Script")
        script_label.setBuddy(self.script)
        self.name = button("Set", self._name_script, "Name the script of the selected pages.")
        self.unmark = button("Remove my marks", lambda: self._surveying.unmark(self._chosen_ids()))
        errands = row(
            button("Learn scripts from a folder…", self.learn_scripts),
            button("Read only the handwriting", self.read_handwriting, "Of the selected pages"),
            button("Send to projects…", self.send),
            None,
        )
        settings = row(self.start, self.method, self.over_pictures, None)
        naming = row(script_label, self.script, self.name, self.unmark, grows=self.script)
        pages = column(settings, self.table, self.summary, errands, grows=self.table)
        page = column(
            row(*self.kinds.values()), self.preview, self._about, naming, grows=self.preview
        )
        side_by_side(pages, page, 700, 580, splitter=self)
        self.setFocusProxy(self.table)
        self._soon = QTimer(self, singleShot=True, interval=60)
        self._soon.timeout.connect(self._refresh)
        for event in (
            self._surveying.changed,
            state.session.entries_changed,
            state.session.work.changed,
        ):
            event.connect(
                lambda: not self.isVisible() or self._soon.isActive() or self._soon.start()
            )
        self.method.activated.connect(self._choose)
        self.over_pictures.clicked.connect(self._choose)
        self.preview.chosen.connect(self._describe)
        self.table.selectionModel().currentRowChanged.connect(self._turn)
        self.table.doubleClicked.connect(self._visit)
        for key in "Return", "Enter":
            context = Qt.ShortcutContext.WidgetShortcut
            QShortcut(QKeySequence(key), self.table, context=context).activated.connect(self._visit)

    def showEvent(self, event: QShowEvent) -> None:
        self._state.session.attempt(self._surveying.open)
        self._refresh()

    def learn_scripts(self) -> None:
        if folder := files.ask_for_folder(self, "A folder with a subfolder for each script"):
            self._surveying.learn_scripts(folder)

    def read_handwriting(self) -> None:
        self._state.session.attempt(lambda: self._surveying.read_handwriting(self.table.chosen))

    def send(self) -> None:
        RoutingDialog(self, self._state).open()

    def _refresh(self) -> None:
        surveying, entries = self._surveying, self._state.session.entries
        self.table.refresh()
        due, is_busy = len(surveying.due), self._state.session.work.is_busy(jobs.SURVEY)
        self.start.setEnabled(bool(due) and not is_busy)
        self.method.setCurrentText(METHODS.get(surveying.choices.method, ""))
        self.over_pictures.setChecked(surveying.choices.over_pictures)
        advice = "Double-click a page, or press Return, to transcribe it."
        if not surveying.results:
            advice = "Press Survey to find the handwriting, print and pictures on each."
        elif len(surveying.scripts) < 2:
            advice = "To tell scripts, set the script of a few pages, or learn them from a folder."
        self.summary.setText(f"{len(entries) - due} of {len(entries)} pages surveyed. {advice}")
        survey = self.table.entry and surveying.of(self.table.entry.id)
        self.preview.zones = survey.zones if survey else ()
        self.preview.update()
        self.unmark.setEnabled(any(i in surveying.marks for i in self._chosen_ids()))
        self._describe()

    def _turn(self) -> None:
        session, entry = self._state.session, self.table.entry
        self.preview.show_photo([])
        if entry:
            self._surveying.first, folder = entry.id, session.path.parent
            session.work.submit(
                jobs.SURVEY_PREVIEW,
                lambda _: pyramid(load_colour(entry.image.source(folder))),
                self.preview.show_photo,
            )
            survey = self._surveying.of(entry.id)
            self.script.clear()
            self.script.addItems(self._surveying.scripts)
            self.script.setCurrentText(survey.script if survey else "")

    def _describe(self) -> None:
        box = self.preview.box
        zone = next((zone for zone in self.preview.zones if zone.box == box), None)
        for own in self.kinds.values():
            own.setEnabled(box is not None)
        text = "Say what is in the box." if box else HOW_TO_MARK
        if zone:
            sure = "as you marked it" if zone.is_marked else f"{zone.confidence:.0%} sure"
            script = f"; {zone.script}, {zone.script_confidence:.0%} sure" if zone.script else ""
            text = f"{zone.kind.title()}, {sure}{script}"
        self._about.setText(text)

    def _chosen_ids(self) -> list[int]:
        return [entry.id for entry in self.table.chosen]

    def _choose(self) -> None:
        method, is_over = list(METHODS)[self.method.currentIndex()], self.over_pictures.isChecked()
        self._surveying.choose(
            replace(self._surveying.choices, method=method, over_pictures=is_over)
        )

    def _mark(self, kind: ZoneKind) -> None:
        if self.table.entry and self.preview.box:
            self._surveying.mark(self.table.entry.id, self.preview.box, kind)

    def _name_script(self) -> None:
        self._surveying.name_script(self._chosen_ids(), self.script.currentText())

    def _visit(self) -> None:
        if entry := self.table.entry:
            self.visited.emit(Place(entry.id, entry.name))


def _swatch(kind: ZoneKind) -> QIcon:
    """The buttons are the legend too, so they keep their colours while disabled."""
    pixmap, icon = QPixmap(22, 16), QIcon()
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setPen(QPen(LOOKS[kind][0], 2, LOOKS[kind][1]))
        painter.drawRect(1, 3, 14, 10)
    for mode in QIcon.Mode.Normal, QIcon.Mode.Disabled:
        icon.addPixmap(pixmap, mode)
    return icon

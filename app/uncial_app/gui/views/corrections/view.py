"""The Corrections view: a row for each thing that a later hand did, to accept, edit or reject."""

from dataclasses import replace

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QKeySequence, QPixmap, QShortcut, QShowEvent
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QLabel, QPushButton, QVBoxLayout, QWidget

from uncial.corrections.alteration import Alteration, Status, setting_of
from uncial.corrections.groups import grouped
from uncial.corrections.moving import moved
from uncial.corrections.pictures import picture_of, picture_of_spot
from uncial.corrections.proposing import in_order
from uncial.corrections.report import FORMATS, rendered
from uncial.corrections.resolving import LIKELY
from uncial.corrections.run import Corrected, is_listed
from uncial.document.page import Page
from uncial.outputs import write_output
from uncial.project.source import order_of_hands
from uncial.reading.model import grown
from uncial.reports.places import Place
from uncial_app.gui.dialogs.corrections import EditDialog, HandDialog, OrderDialog
from uncial_app.gui.state import jobs
from uncial_app.gui.state.correctors import Correctors, Item
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.corrections.photos import Photos
from uncial_app.gui.views.corrections.table import PICTURE, AlterationTable, Row
from uncial_app.gui.widgets import files
from uncial_app.gui.widgets.look import pixmap_of, plain_label

# Writing and its place, in pixels.
CLOSE_UP, ZOOM = (400, 190), 2.5
UNLIKELY = 0.1
# Letters along the line, letters more that it covers, and lines down.
MOVES = {
    "Left": (-1, 0, 0), "Right": (1, 0, 0), "Shift+Left": (0, -1, 0), "Shift+Right": (0, 1, 0),
    "Shift+Up": (0, 0, -1), "Shift+Down": (0, 0, 1),
}  # fmt: skip
MOVING = (
    "Left and Right move its place, the blue mark. With Shift they change how many letters it"
    " replaces, also over a line's end, and Up and Down its line."
)
EXPORTS = {".csv": "Table", ".html": "Web page with pictures", ".json": "JSON"}


class CorrectionsView(QWidget):
    visited = Signal(object)
    drawing_asked = Signal()
    pointing_asked = Signal()

    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self._state, self._session, self._correctors = state, state.session, state.tool(Correctors)
        self._photos = Photos(state.session)
        # For each page, its items and their order, which takes a while.
        self._ordered: dict[int, tuple[list[Item], list[Alteration]]] = {}
        self.table, self.summary = (
            AlterationTable(self._picture, self._correctors.words),
            plain_label(quiet=True),
        )
        self.all_pages, self.unlikely = QCheckBox("All pages"), QCheckBox("Unlikely and rejected")
        self.writing, self.spot = QLabel(), QLabel()
        self.buttons = {}
        for name, title, keys, action in (
            ("accept", "Accept", "Return Enter", self.accept),
            ("reject", "Reject", "Del Backspace", self.reject),
            ("edit", "Edit…", "E F2", self.edit),
            ("hand", "Name the hand…", "H", self.name_hand),
            ("point", "Point to its place", "P", self.pointing_asked.emit),
            ("show", "Show on the page", "S", self.visit),
            ("order", "Order of the hands…", "O", self.order_hands),
            ("draw", "Draw a missed one", "D", self.drawing_asked.emit),
        ):
            self.buttons[name] = button = QPushButton(f"{title}  ({keys.split()[0]})")
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            button.clicked.connect(lambda _=False, action=action: action())
            for key in keys.split():
                self._shortcut(key).activated.connect(button.click)
        for key, steps in MOVES.items():
            self._shortcut(key).activated.connect(lambda steps=steps: self.shift(*steps))
        self.export_button = QPushButton("Export…")
        self.export_button.clicked.connect(self.export)
        self._lay_out()
        self._soon = QTimer(self, singleShot=True, interval=100)
        self._soon.timeout.connect(self._update)
        for event in (
            self._correctors.changed,
            self._session.page_turned,
            self._session.work.changed,
        ):
            event.connect(self._update_soon)
        state.words.changed.connect(self.table.word_again)
        self._correctors.drawn.connect(self._choose)
        self._photos.arrived.connect(self.table.viewport().update)
        self._photos.arrived.connect(self._show_current)
        self.all_pages.toggled.connect(self._read_the_rest)
        for box in self.all_pages, self.unlikely:
            box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            box.toggled.connect(self._update)
        self.table.selectionModel().currentRowChanged.connect(self._show_current)
        self.table.doubleClicked.connect(self.edit)
        self.setFocusProxy(self.table)

    def _shortcut(self, key: str) -> QShortcut:
        return QShortcut(QKeySequence(key), self.table, context=Qt.ShortcutContext.WidgetShortcut)

    def _lay_out(self) -> None:
        top = QHBoxLayout()
        top.addWidget(self.summary, 1)
        for widget in self.all_pages, self.unlikely, self.buttons["draw"], self.export_button:
            top.addWidget(widget)
        side = QVBoxLayout()
        for picture in self.writing, self.spot:
            picture.setFixedSize(*CLOSE_UP)
            picture.setAlignment(Qt.AlignmentFlag.AlignCenter)
            side.addWidget(picture)
        hint = plain_label(MOVING, quiet=True, wrap=True)
        hint.setFixedWidth(CLOSE_UP[0])
        side.addWidget(hint)
        for pair in ("accept", "reject"), ("edit", "hand"), ("point", "show"), ("order",):
            side.addLayout(row := QHBoxLayout())
            for name in pair:
                row.addWidget(self.buttons[name])
        side.addStretch()
        below = QHBoxLayout()
        below.addWidget(self.table, 1)
        below.addLayout(side)
        column = QVBoxLayout(self)
        column.addLayout(top)
        column.addLayout(below, 1)

    def accept(self) -> None:
        """A hand that is only proposed is not recorded with it."""
        if (row := self.table.current) and self._correctors.accept(row.item):
            self._move_on()

    def reject(self) -> None:
        if (row := self.table.current) and self._correctors.reject(row.item):
            self._move_on()

    def shift(self, letters: int, more: int, lines: int) -> None:
        if row := self.table.current:
            own = row.item.alteration
            if (spot := moved(own, row.page, letters, more, lines)) != own.spot:
                self._correctors.change("Move correction", [(row.item, replace(own, spot=spot))])
                self._update()

    def edit(self) -> None:
        if row := self.table.current:
            EditDialog(self.window(), self._correctors, row.item).open()

    def name_hand(self) -> None:
        if row := self.table.current:
            group = (
                x for x in self.table.rows if x is not row and x.member.group == row.member.group
            )
            alike = [
                x.item for x in group if x.member.sureness > 0.5 and not x.item.alteration.hand
            ]
            HandDialog(self.window(), self._correctors, row.item, row.member, alike).open()

    def order_hands(self) -> None:
        OrderDialog(self.window(), self._correctors).open()

    def visit(self) -> None:
        if row := self.table.current:
            own, setting = row.item.alteration, setting_of(row.item.alteration, row.page)
            ids = tuple(glyph.id for glyph in setting.changed) if setting else ()
            point = own.spot.start if own.spot else own.box.centre
            self.visited.emit(Place(row.item.page, row.page.name, glyphs=ids, point=point))

    def export(self) -> None:
        session, rows = self._session, self.table.rows
        path = files.ask_to_save(self, f"{session.path.stem} corrections", EXPORTS)
        pages: dict[int, Corrected] = {}
        for (page_id, own), page, _ in rows if path else ():
            if page_id not in pages:
                image, folder = session.project.image(page_id), session.path.parent
                source = image.source(folder) if image.locate(folder) else None
                alphabet, hands = session.choices.alphabet, order_of_hands(session.project)
                language = self._correctors.language
                pages[page_id] = Corrected(page, source, [], alphabet, language, hands)
            pages[page_id].alterations.append(own)
        if path:
            kind, listed = FORMATS[path.suffix.lower()], list(pages.values())
            session.work.submit(
                jobs.SAVE_FILE,
                lambda _: write_output(path, rendered(kind, listed, session.path.stem)),
                lambda _: session.said.emit(f"Saved {len(rows)} corrections as {path.name}"),
                title=f"Saving {path.name}",
            )

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():
            self._correctors.watch(self, every_page=True)
            self._update()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self._correctors.unwatch(self)

    def _read_the_rest(self, is_wanted: bool) -> None:
        if is_wanted and not all(entry.is_read for entry in self._session.entries):
            self._state.whole.read_all(only_unread=True)

    def _move_on(self) -> None:
        self.table.selectRow(min(self.table.currentIndex().row() + 1, len(self.table.rows) - 1))
        self._update()

    def _choose(self, item: Item) -> None:
        self._update()
        self.table.choose(item)

    def _update_soon(self) -> None:
        if self.isVisible() and not self._soon.isActive():
            self._soon.start()

    def _update(self) -> None:
        session, is_all = self._session, self.unlikely.isChecked()
        entries = session.entries if self.all_pages.isChecked() else filter(None, [session.entry])
        listed = [pair for entry in entries for pair in self._listed_on(entry.id, is_all)]
        members = grouped([item.alteration for item, _ in listed])
        rows = [Row(*pair, member) for pair, member in zip(listed, members, strict=True)]
        if rows != self.table.rows or self._hint() != self.table.hint:
            self.table.set_rows(rows, self._hint())
        done = sum(row.item.alteration.status == Status.ACCEPTED for row in rows)
        counted = f"{done} of {len(rows)} accepted. Only accepted ones are exported with the text."
        self.summary.setText(counted * bool(rows))
        self.export_button.setEnabled(bool(rows))
        self._show_current()

    def _listed_on(self, page_id: int, is_all: bool) -> list[tuple[Item, Page]]:
        page, items = self._correctors.on_page(page_id)
        if page is None:
            return []
        if page_id not in self._ordered or self._ordered[page_id][0] is not items:
            self._ordered[page_id] = items, in_order([x.alteration for x in items], page)
        return [
            (Item(page_id, own), page)
            for own in self._ordered[page_id][1]
            if is_listed(own, UNLIKELY if is_all else LIKELY)
            or (is_all and own.status == Status.REJECTED)
        ]

    def _hint(self) -> str:
        if self._session.work.is_busy(jobs.SEEK_CORRECTIONS, jobs.OPEN, jobs.READ, jobs.READ_PAGES):
            return "Looking for what later hands added…"
        if not grown(self._state.learner.model):
            return "Corrections can be read once the model knows the letters: label some first."
        return "No corrections were found. If you see one, choose Draw a missed one."

    def _picture(self, row: Row) -> QPixmap | None:
        photo = self._photos.of(row.item.page, row.page)
        if photo is None:
            return None
        return pixmap_of(picture_of(row.item.alteration, photo, row.page, PICTURE))

    def _show_current(self) -> None:
        row = self.table.current
        for name, button in self.buttons.items():
            button.setEnabled(row is not None or name in ("draw", "order"))
        self.writing.clear()
        self.spot.clear()
        if row and (photo := self._photos.of(row.item.page, row.page)):
            own = row.item.alteration
            self.writing.setPixmap(pixmap_of(picture_of(own, photo, row.page, CLOSE_UP, ZOOM)))
            if own.spot:
                self.spot.setPixmap(pixmap_of(picture_of_spot(own, photo, row.page, CLOSE_UP, 1)))
            else:
                self.spot.setText("It is attached to no place in the text.")

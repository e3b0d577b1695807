"""The Corrections view: a row for each thing that a later hand did, to accept, edit or reject."""

from dataclasses import replace

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QKeySequence, QPalette, QPixmap, QShortcut, QShowEvent
from PySide6.QtWidgets import QCheckBox, QLabel, QWidget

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
from uncial.reading.model import if_trained
from uncial.reports.places import Place
from uncial_app.gui.dialogs.corrections import EditDialog, HandDialog, OrderDialog
from uncial_app.gui.state import jobs
from uncial_app.gui.state.correctors import Correctors, PageAlteration
from uncial_app.gui.state.page_names import PageNames
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.corrections.photos import Photos
from uncial_app.gui.views.corrections.table import (
    PICTURE,
    AlterationTable,
    ListedAlteration,
    is_same_writing,
)
from uncial_app.gui.widgets import files
from uncial_app.gui.widgets.layout import MARGIN, button, column, named, panel, row
from uncial_app.gui.widgets.look import ElidedLabel, pixmap_of, plain_label

# Writing and its place, in pixels.
CLOSE_UP, ZOOM = (370, 170), 2.5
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
        self._ordered: dict[int, tuple[list[PageAlteration], list[Alteration]]] = {}
        self.table = AlterationTable(state.tool(PageNames), self._picture, self._correctors.words)
        self.summary = ElidedLabel(quiet=True)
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
            self.buttons[name] = own = button(
                f"{title}  ({keys.split()[0]})", action, primary=name == "accept"
            )
            for key in keys.split():
                self._shortcut(key).activated.connect(own.click)
        for key, steps in MOVES.items():
            self._shortcut(key).activated.connect(lambda steps=steps: self.shift(*steps))
        self.export_button = button(
            "Export…", self.export, "Save the list, with or without pictures."
        )
        self._lay_out()
        self._soon = QTimer(self, singleShot=True, interval=100)
        self._soon.timeout.connect(self._update)
        for event in (
            self._correctors.changed,
            self._session.page_turned,
            self._session.work.changed,
        ):
            event.connect(self._update_soon)
        state.words.changed.connect(self.table.reword)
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
        buttons, side = self.buttons, column()
        for picture, name in (self.writing, "The writing"), (self.spot, "Its place in the text"):
            picture.setFixedSize(*CLOSE_UP)
            picture.setAlignment(Qt.AlignmentFlag.AlignCenter)
            picture.setBackgroundRole(QPalette.ColorRole.Base)
            picture.setForegroundRole(QPalette.ColorRole.PlaceholderText)
            picture.setAutoFillBackground(True)
            side.addWidget(named(picture, name))
        for pair in ("accept", "reject"), ("edit", "hand"), ("point", "show"):
            side.addLayout(row(*(buttons[name] for name in pair)))
        hint = plain_label(MOVING, quiet=True, wrap=True)
        hint.setFixedWidth(CLOSE_UP[0])
        side.addWidget(hint)
        side.addStretch()
        tools = self.all_pages, self.unlikely, buttons["draw"], buttons["order"], self.export_button
        below = row(self.table, side, grows=self.table)
        below.setSpacing(MARGIN)
        top = row(self.summary, *tools, grows=self.summary)
        panel(column(top, below, grows=below), widget=self)

    def accept(self) -> None:
        """Enter the selected one in the text. A hand that is only proposed is not recorded."""
        if (listed := self.table.current) and self._correctors.accept(listed.item):
            self._move_on()

    def reject(self) -> None:
        if (listed := self.table.current) and self._correctors.reject(listed.item):
            self._move_on()

    def shift(self, letters: int, more: int, lines: int) -> None:
        if listed := self.table.current:
            own = listed.item.alteration
            if (spot := moved(own, listed.page, letters, more, lines)) != own.spot:
                self._correctors.change("Move correction", [(listed.item, replace(own, spot=spot))])
                self._update()

    def edit(self) -> None:
        if listed := self.table.current:
            EditDialog(self.window(), self._correctors, listed.item).open()

    def name_hand(self) -> None:
        if listed := self.table.current:
            group = (
                x
                for x in self.table.rows
                if x is not listed and x.member.group == listed.member.group
            )
            alike = [
                x.item for x in group if x.member.sureness > 0.5 and not x.item.alteration.hand
            ]
            HandDialog(self.window(), self._correctors, listed.item, listed.member, alike).open()

    def order_hands(self) -> None:
        OrderDialog(self.window(), self._correctors).open()

    def visit(self) -> None:
        if listed := self.table.current:
            own, setting = listed.item.alteration, setting_of(listed.item.alteration, listed.page)
            ids = tuple(glyph.id for glyph in setting.changed) if setting else ()
            point = own.spot.start if own.spot else own.box.centre
            self.visited.emit(Place(listed.item.page, listed.page.name, glyphs=ids, point=point))

    def export(self) -> None:
        session, rows = self._session, self.table.given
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
        self.table.step_on()
        self._update()

    def _choose(self, item: PageAlteration) -> None:
        self._update()
        for listed in (x for x in self.table.rows if is_same_writing(x.item, item)):
            self.table.choose(listed)

    def _update_soon(self) -> None:
        if self.isVisible() and not self._soon.isActive():
            self._soon.start()

    def _update(self) -> None:
        session, is_all = self._session, self.unlikely.isChecked()
        entries = session.entries if self.all_pages.isChecked() else filter(None, [session.entry])
        found = [pair for entry in entries for pair in self._listed_on(entry.id, is_all)]
        members = grouped([item.alteration for item, _ in found])
        rows = [
            ListedAlteration(*pair, member) for pair, member in zip(found, members, strict=True)
        ]
        if rows != self.table.given or self._hint() != self.table.hint:
            self.table.set_rows(rows, self._hint(), select=True)
        done = sum(listed.item.alteration.status == Status.ACCEPTED for listed in rows)
        tally = f"{done} of {len(rows)} accepted. Only accepted ones are exported with the text."
        self.summary.set_text(tally if rows else "")
        self.export_button.setEnabled(bool(rows))
        self._show_current()

    def _listed_on(self, page_id: int, is_all: bool) -> list[tuple[PageAlteration, Page]]:
        page, items = self._correctors.on_page(page_id)
        if page is None:
            return []
        if page_id not in self._ordered or self._ordered[page_id][0] is not items:
            self._ordered[page_id] = items, in_order([x.alteration for x in items], page)
        return [
            (PageAlteration(page_id, own), page)
            for own in self._ordered[page_id][1]
            if is_listed(own, UNLIKELY if is_all else LIKELY)
            or (is_all and own.status == Status.REJECTED)
        ]

    def _hint(self) -> str:
        if self._session.work.is_busy(jobs.SEEK_CORRECTIONS, jobs.OPEN, jobs.READ, jobs.READ_PAGES):
            return "Looking for what later hands added…"
        if not if_trained(self._state.learner.model):
            return "Corrections can be read once the model knows the letters: label some first."
        return "No corrections were found. If you see one, choose Draw a missed one."

    def _picture(self, listed: ListedAlteration) -> QPixmap | None:
        photo = self._photos.of(listed.item.page, listed.page)
        if photo is None:
            return None
        return pixmap_of(picture_of(listed.item.alteration, photo, listed.page, PICTURE))

    def _show_current(self) -> None:
        listed = self.table.current
        for name, control in self.buttons.items():
            control.setEnabled(listed is not None or name in ("draw", "order"))
        self.writing.clear()
        self.spot.clear()
        if listed and (photo := self._photos.of(listed.item.page, listed.page)):
            own = listed.item.alteration
            self.writing.setPixmap(pixmap_of(picture_of(own, photo, listed.page, CLOSE_UP, ZOOM)))
            if own.spot:
                self.spot.setPixmap(
                    pixmap_of(picture_of_spot(own, photo, listed.page, CLOSE_UP, 1))
                )
            else:
                self.spot.setText("It is attached to no place in the text.")

"""The first screen: what Uncial is, the ways in, and the recent projects."""

import math
from collections.abc import Mapping
from datetime import date
from pathlib import Path

from PySide6.QtCore import QDate, QLocale, QRectF, QSize, Qt, QTimer, Signal
from PySide6.QtGui import (
    QAction,
    QBrush,
    QHideEvent,
    QIcon,
    QKeySequence,
    QPainter,
    QPaintEvent,
    QPixmap,
    QResizeEvent,
    QShowEvent,
)
from PySide6.QtWidgets import QHBoxLayout, QLabel, QPushButton, QSizePolicy, QVBoxLayout, QWidget

import uncial_resources
from uncial.document.account import counted
from uncial.document.page_progress import share_in_words
from uncial_app.gui.state.recent import RecentProject
from uncial_app.gui.widgets.cards import RADIUS, Card, CardGrid, CardModel
from uncial_app.gui.widgets.look import heading, pixmap_of, plain_label
from uncial_app.gui.widgets.memory import forget_recent, recent_projects
from uncial_app.gui.widgets.theme import icon
from uncial_app.gui.widgets.thumbnails import side_in_pixels

WIDEST, ICON, PICTURE = 1120, 64, QSize(84, 96)
SENTENCE = (
    "Turn photographs of a majuscule manuscript into a transcription,"
    " with a reader that learns the scribe's hand as you correct it."
)
DROPPING = "You can also drop images, PDFs, transcriptions, a zip or a folder on this window."
LEADING = {"open": "Open images…", "practice": "Try the practice leaf"}
OTHER_WAYS = {
    "open-folder": "a folder…",
    "open-address": "a library's address…",
    "open-project": "a project…",
    "import": "transcriptions…",
}
STEPS = (
    (
        "view-transcribe",
        "Open a photograph",
        "Uncial finds the columns, lines and letters, and reads them.",
    ),
    (
        "view-proofread",
        "Check its doubts",
        "It leads you to the letters that it is least sure of, and learns from each that you mend.",
    ),
    (
        "export",
        "Publish the text",
        "Export TEI, IGNTP, EpiDoc, Word or PDF, or collate against an edition.",
    ),
)


class Welcome(QWidget):
    """`buttons` are by the ids of the window's `actions` that they run. A recent project is
    `chosen` by its path."""

    chosen = Signal(Path)

    def __init__(self, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self.buttons = {name: QPushButton(x) for name, x in (LEADING | OTHER_WAYS).items()}
        for name, button in self.buttons.items():
            button.setAutoDefault(True)
            button.setAccessibleName(actions[name].text().replace("&", ""))
            button.clicked.connect(actions[name].trigger)
        self.buttons["open"].setProperty("primary", True)
        self.recent = RecentCards()
        self.recent.opened.connect(self.chosen)
        top, page = QHBoxLayout(), QWidget()
        top.setContentsMargins(6, 0, 20, 0)
        top.setSpacing(40)
        top.addLayout(self._introduction(), 1)
        top.addWidget(_Specimen())
        column = QVBoxLayout(page)
        column.addStretch(2)
        column.addLayout(top)
        column.addSpacing(28)
        if self.recent.projects:
            column.addWidget(title := heading("Recent projects"))
            title.setContentsMargins(6, 0, 0, 0)
            column.addWidget(self.recent, 100)
        else:
            column.addLayout(_steps())
        column.addStretch(3)
        page.setMaximumWidth(WIDEST)
        QHBoxLayout(self).addWidget(page)
        self.setFocusProxy(self.buttons["open"])

    def _introduction(self) -> QVBoxLayout:
        logo, sentence = QLabel(), heading(SENTENCE, 1.3)
        logo.setPixmap(QIcon(str(uncial_resources.ICON)).pixmap(ICON))
        font = sentence.font()
        font.setBold(False)
        sentence.setFont(font)
        sentence.setWordWrap(True)
        name, leading, others = QHBoxLayout(), QHBoxLayout(), QHBoxLayout()
        others.addWidget(plain_label("Or open", quiet=True))
        name.setSpacing(16)
        name.addWidget(logo)
        name.addWidget(heading("Uncial", 3.4))
        for row, commands in (leading, LEADING), (others, OTHER_WAYS):
            row.setSpacing(8)
            for command in commands:
                row.addWidget(self.buttons[command])
        for command in LEADING:
            self.buttons[command].setMinimumSize(190, 42)
        column = QVBoxLayout()
        column.setSpacing(10)
        column.addLayout(name)
        column.addWidget(sentence)
        column.addSpacing(4)
        column.addLayout(leading)
        column.addLayout(others)
        column.addWidget(plain_label(DROPPING, quiet=True, wrap=True))
        for row in name, leading, others:
            row.addStretch()
        return column

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():
            self.setFocus()


class RecentCards(CardGrid):
    """The cards are shown at once by name, and filled in as each project's disk answers."""

    opened = Signal(Path)

    def __init__(self) -> None:
        self.projects = [RecentProject(path) for path in recent_projects()]
        self._pictures: dict[Path, QPixmap] = {}
        super().__init__(CardModel(self._card, self._picture), "Recent projects", PICTURE, 5)
        self.cards.set_count(len(self.projects))
        self.clicked.connect(lambda index: self._open(index.row()))
        for signal in self.chosen, self.followed:
            signal.connect(self._open)
        forget = QAction("Remove from this list", self)
        forget.setShortcut(QKeySequence.StandardKey.Delete)
        forget.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        forget.triggered.connect(self._forget)
        self.addAction(forget)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._has_begun = False
        self._poll = QTimer(self, interval=60)
        self._poll.timeout.connect(self._update)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        cell = self.gridSize()
        rows = math.ceil(len(self.projects) / max(1, self.width() // cell.width()))
        self.setMaximumHeight(max(1, rows) * cell.height())

    def showEvent(self, event: QShowEvent) -> None:
        self._poll.start()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self._poll.stop()
            for project in self.projects:
                project.cancel()

    def _update(self) -> None:
        # Not at once, since between two projects this screen is shown only for a moment.
        if not self._has_begun:
            self._has_begun = True
            for project in self.projects:
                project.look(side_in_pixels())
        if all(project.is_done for project in self.projects):
            self._poll.stop()
        self.viewport().update()

    def _open(self, row: int) -> None:
        self.opened.emit(self.projects[row].path)

    def _forget(self) -> None:
        """The project's file is left alone."""
        if (row := self.currentIndex().row()) >= 0:
            project = self.projects.pop(row)
            project.cancel()
            forget_recent(project.path)
            self.cards.set_count(len(self.projects))
            self.make_current(min(row, len(self.projects) - 1))

    def _picture(self, row: int) -> QPixmap | None:
        project = self.projects[row]
        if project.picture is not None and project.path not in self._pictures:
            self._pictures[project.path] = pixmap_of(project.picture)
        return self._pictures.get(project.path)

    def _card(self, row: int) -> Card:
        project = self.projects[row]
        path, summary = project.path, project.summary
        is_blank = project.is_done and project.picture is None
        card = Card(
            (path.stem, f"in {path.parent.name or path.parent}"),
            facts=tuple(project.trouble.splitlines()) or ("looking…",),
            tip=str(path),
            blank="no picture" if is_blank else "",
        )
        if summary is None or project.saved is None:
            return card
        pages = counted(summary.pages, "page")
        if summary.read < summary.pages:
            pages += f", {summary.read:,} read"
        if not summary.letters:
            return card._replace(facts=(pages, f"saved {_day(project.saved)}"))
        share = share_in_words(summary.checked, summary.letters)
        checked = (
            f"{share} checked" if summary.read == summary.pages else f"{share} of that checked"
        )
        return card._replace(
            share=summary.checked / summary.letters,
            facts=(pages, checked, f"saved {_day(project.saved)}"),
        )


def _day(day: date) -> str:
    if recent := {0: "today", 1: "yesterday"}.get((date.today() - day).days):
        return recent
    return QLocale.c().toString(QDate(day.year, day.month, day.day), "d MMM yyyy")


def _steps() -> QHBoxLayout:
    """For a newcomer, in place of the recent projects."""
    row = QHBoxLayout()
    row.setContentsMargins(6, 24, 20, 0)
    row.setSpacing(36)
    for number, (drawing, title, text) in enumerate(STEPS, 1):
        column = QVBoxLayout()
        column.setSpacing(6)
        column.addWidget(_Drawing(drawing))
        column.addWidget(heading(f"{number}. {title}", 1.2))
        column.addWidget(plain_label(text, quiet=True, wrap=True))
        column.addStretch()
        row.addLayout(column, 1)
    return row


class _Drawing(QWidget):
    """One of the theme's icons, which follows a change of theme."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._name = name
        self.setFixedSize(24, 24)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            icon(self._name, self.palette().link().color().name()).paint(painter, self.rect())


class _Specimen(QWidget):
    """Lines of a manuscript over their reading. It shrinks in a narrow window."""

    def __init__(self) -> None:
        super().__init__()
        self._picture = QPixmap(str(uncial_resources.WELCOME_PICTURE))
        self.setAccessibleName("Three lines of Greek majuscules, each over its reading")
        self.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Preferred)

    def sizeHint(self) -> QSize:
        return self._picture.size() / 2

    def paintEvent(self, event: QPaintEvent) -> None:
        room, scale = self.size().boundedTo(self.sizeHint()), self.devicePixelRatioF()
        smooth = Qt.TransformationMode.SmoothTransformation
        picture = self._picture.scaled(room * scale, Qt.AspectRatioMode.KeepAspectRatio, smooth)
        picture.setDevicePixelRatio(scale)
        size = picture.deviceIndependentSize()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(0, (self.height() - size.height()) // 2)
            painter.setPen(self.palette().mid().color())
            painter.setBrush(QBrush(picture))
            frame = QRectF(0.5, 0.5, size.width() - 1, size.height() - 1)
            painter.drawRoundedRect(frame, RADIUS, RADIUS)

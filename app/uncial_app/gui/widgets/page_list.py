"""The narrow list of pages that stands beside the open one."""

from contextlib import suppress

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QFont, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem

from uncial.document.page_progress import share_in_words
from uncial.errors import FileError
from uncial.project.store import Entry
from uncial_app.gui.state.passages import Passages
from uncial_app.gui.state.session import Session
from uncial_app.gui.widgets import cards
from uncial_app.gui.widgets.cards import BAR, Card, CardModel, CardView
from uncial_app.gui.widgets.look import Index
from uncial_app.gui.widgets.thumbnails import Thumbnails

WIDTH, PICTURE_HEIGHT = 132, 88
_GAP, _PADDING = 3, 6


class PageList(CardView):
    """A click or an arrow key turns to a page. The list is hidden while there is only one."""

    def __init__(self, session: Session, passages: Passages, thumbnails: Thumbnails) -> None:
        model = CardModel(self._card, lambda row: thumbnails.picture(session.entries[row]))
        super().__init__(model, "Pages")
        self._session, self._passages, self.thumbnails = session, passages, thumbnails
        self._shares: dict[Entry, tuple[int, int]] = {}
        self._painter = _NarrowCards(self)
        self.setItemDelegate(self._painter)
        # A click leaves the keyboard with the text.
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setMinimumWidth(WIDTH)
        self.clicked.connect(lambda index: self._turn_to(index.row()))
        self.chosen.connect(self._hand_back_keys)
        session.entries_changed.connect(self._refresh)
        session.edited.connect(self._forget_shares)
        session.page_turned.connect(self._follow)
        for event in thumbnails.arrived, passages.changed, session.reframed:
            event.connect(self.viewport().update)
        self._is_single = False
        self._refresh()

    def sizeHint(self) -> QSize:
        return QSize(WIDTH, super().sizeHint().height())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        super().keyPressEvent(event)
        if self.currentIndex().isValid():
            self._turn_to(self.currentIndex().row())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """The highlight returns to the open page after a drag, which turns to none."""
        super().mouseReleaseEvent(event)
        entry, row = self._session.entry, self.currentIndex().row()
        if row < 0 or self._session.entries[row] != entry:
            self._follow()

    def _hand_back_keys(self) -> None:
        """To the view that the list stands in."""
        view = self.parentWidget()
        while view and not view.focusProxy():
            view = view.parentWidget()
        if view:
            view.setFocus()

    def _turn_to(self, row: int) -> None:
        self._session.turn_to(self._session.entries[row].id)

    def _card(self, row: int) -> Card:
        entry = self._session.entries[row]
        card = Card(tuple(self._passages.names_of(entry)), tip=entry.name)
        if entry.image.is_awaited:
            card = card._replace(blank="no image yet")
        checked, letters = self._share_checked(entry)
        if not letters:
            return card._replace(facts=("no letters" if entry.is_read else "not read yet",))
        words = f"{share_in_words(checked, letters)} checked"
        return card._replace(share=checked / letters, facts=(words,))

    def _share_checked(self, entry: Entry) -> tuple[int, int]:
        """Only a page on which something is checked needs a look at its lines."""
        if entry.confirmed and entry not in self._shares:
            self._shares[entry] = entry.confirmed, entry.letters
            with suppress(FileError):
                self._shares[entry] = self._session.project.share_checked(entry)
        return self._shares.get(entry, (0, entry.letters))

    def _forget_shares(self) -> None:
        """An edit may set lines aside without changing the page's entry."""
        entry = self._session.entry
        self._shares = {x: own for x, own in self._shares.items() if entry and x.id != entry.id}

    def _refresh(self) -> None:
        entries = self._session.entries
        name_lines = 2 if any(entry.folio for entry in entries) else 1
        if (len(entries), name_lines) != (self.cards.rowCount(), self._painter.name_lines):
            self._painter.name_lines = name_lines
            self.cards.set_count(len(entries))
            self.doItemsLayout()
            self._follow()
        # Only on a change: shown before it has a parent, the list would be a window of its own.
        if self._is_single != (len(entries) < 2):
            self._is_single = len(entries) < 2
            self.setHidden(self._is_single)
        self.viewport().update()

    def _follow(self) -> None:
        if self._session.entry:
            self.make_current(self._session.entries.index(self._session.entry))


class _NarrowCards(QStyledItemDelegate):
    """The picture over the names, the bar and the share checked."""

    def __init__(self, pages: PageList) -> None:
        super().__init__(pages)
        self._pages, self.name_lines = pages, 1

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        text = (self.name_lines + 1) * self._pages.fontMetrics().height()
        return QSize(1, PICTURE_HEIGHT + text + 3 * BAR + 2 * (_GAP + _PADDING))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        model, palette, font = self._pages.cards, option.palette, self._pages.font()
        card, centre = model.card(index.row()), Qt.AlignmentFlag.AlignHCenter
        small = QFont(font)
        small.setPointSizeF(0.9 * font.pointSizeF())
        ground = option.rect.adjusted(_GAP, _GAP, -_GAP, -_GAP)
        box = ground.adjusted(_PADDING, _PADDING, -_PADDING, 0)
        box.setHeight(PICTURE_HEIGHT)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        cards.draw_ground(painter, ground, option, plain=True)
        painter.setFont(small)
        cards.draw_picture(painter, box, model.picture(index.row()), card.blank, palette)
        line = self._pages.fontMetrics().height()
        row = QRect(ground.left() + 2, box.bottom() + BAR, ground.width() - 4, line)
        for at, name in enumerate(card.names):
            is_folio = at == 0 and len(card.names) > 1
            own = cards.emphasized(small) if is_folio else small
            cards.draw_line(painter, row, name, own, palette.text().color(), centre)
            row.translate(0, line)
        if card.share is not None:
            bar = QRect(box.left() + _PADDING, row.top() + 3, box.width() - 2 * _PADDING, BAR - 1)
            cards.draw_bar(painter, bar, card.share, palette)
            row.translate(0, 2 * BAR)
        quiet = palette.placeholderText().color()
        cards.draw_line(painter, row, card.facts[0], small, quiet, centre)
        painter.restore()

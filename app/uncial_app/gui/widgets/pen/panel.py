"""The sketch pad with its five candidates."""

from functools import partial

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QGridLayout, QMenu, QPushButton, QSizePolicy, QWidget

from uncial.pen.recogniser import CANDIDATES
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.sketching import Sketching
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.layout import button
from uncial_app.gui.widgets.pen.pad import NewSignDialog, Pad


class SketchPanel(QWidget):
    """Emits `picked` with the label that the scholar takes."""

    picked = Signal(str)

    def __init__(self, state: ProjectState, hint: str) -> None:
        super().__init__()
        self._session, self._sketching = state.session, state.tool(Sketching)
        self.pad = Pad(hint)
        self.buttons = [button("") for _ in range(CANDIDATES)]
        self.other, self.wipe, self.new = map(button, ("Other…", "Clear", "New sign…"))
        self.other.setToolTip("Say which letter you drew; it is known next time")
        self.wipe.setToolTip("So does the right button")
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(3)
        grid.addWidget(self.pad, 0, 0, CANDIDATES, 1)
        grid.setColumnStretch(0, 1)
        for rank, own in enumerate(self.buttons):
            own.setFont(letter_font(15))
            own.setAccessibleName(f"Candidate {rank + 1}")
            own.setFixedWidth(92)
            own.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
            own.customContextMenuRequested.connect(partial(self._offer_to_forget, rank))
            own.clicked.connect(lambda _=False, rank=rank: self._take(self._label(rank)))
            grid.addWidget(own, rank, 1)
        for at, own in (0, self.wipe), (1, self.other), (CANDIDATES - 1, self.new):
            grid.addWidget(own, at, 2)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.pad.drawn.connect(lambda: self._sketching.draw(self.pad.drawing))
        self.wipe.clicked.connect(self.pad.wipe)
        self.other.clicked.connect(self._list_letters)
        self.new.clicked.connect(lambda: NewSignDialog(self, state).open())
        self._sketching.recognised.connect(self._show)
        self._show()
        self.hide()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous() and self.pad.drawing:
            self.pad.wipe()

    def _label(self, rank: int) -> str:
        return self._sketching.candidates[rank].label

    def _show(self) -> None:
        texts = [f"{x.replace('&', '&&')}  {share:.0%}" for x, share in self._sketching.candidates]
        for rank, own in enumerate(self.buttons):
            own.setText(texts[rank] if rank < len(texts) else "–")
            own.setAccessibleDescription(own.text())
            own.setEnabled(rank < len(texts))
        for own in self.other, self.wipe:
            own.setEnabled(self._sketching.drawing is not None)

    def _take(self, label: str) -> None:
        self._sketching.accept(label)
        self.pad.wipe()
        self.picked.emit(label)

    def _list_letters(self) -> None:
        labels = self._session.choices.alphabet.labels
        self._pop_up(self.other, {label: partial(self._take, label) for label in labels})

    def _offer_to_forget(self, rank: int, _: QPoint) -> None:
        label = self._label(rank)
        forget = partial(self._sketching.forget, label)
        self._pop_up(self.buttons[rank], {f"Forget my drawings of {label}": forget})

    def _pop_up(self, own: QPushButton, choices: dict[str, partial[None]]) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for title, action in choices.items():
            menu.addAction(title.replace("&", "&&"), action)
        menu.popup(own.mapToGlobal(own.rect().bottomLeft()))

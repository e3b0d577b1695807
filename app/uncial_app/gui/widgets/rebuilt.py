"""A letter beside its 1D-SVD and 2D-SVD reconstructions."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from uncial.arrays import Array
from uncial_app.gui.state.eigen import Eigen
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.look import as_paper, pixmap_of


class RebuiltLetter(QWidget):
    def __init__(self, eigen: Eigen, side: int) -> None:
        super().__init__()
        self._eigen, self._side = eigen, side
        self.images: list[Array] = []
        self._shown: object = None
        self.setFixedHeight(side + 16)
        self.setToolTip(
            "Rebuilt from this page's eigen-images, as in Kajenski's study. They read nothing."
        )

    def show_frame(self, frame: Array | None) -> None:
        eigen = self._eigen
        shown = (
            eigen.letters,
            eigen.rank,
            eigen.rows,
            eigen.columns,
            frame is None or frame.tobytes(),
        )
        if shown == self._shown:
            return
        self._shown = shown
        self.images = [] if frame is None else [frame]
        if frame is not None and self._eigen.letters:
            self.images += [result.image for result in self._eigen.rebuilt(frame)]
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        third, side = self.width() // 3, self._side
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.setFont(letter_font(11))
            painter.setPen(self.palette().placeholderText().color())
            for at, caption in enumerate(("its ink", "1D-SVD of pixels", "2D-SVD of pixels")):
                square = QRect(at * third + (third - side) // 2, 0, side, side)
                painter.fillRect(square, self.palette().base())
                if at < len(self.images):
                    painter.drawPixmap(square, pixmap_of(as_paper(self.images[at])))
                painter.drawText(
                    QRect(at * third, side, third, 16), Qt.AlignmentFlag.AlignCenter, caption
                )

"""A letter beside its 1D-SVD and 2D-SVD reconstructions."""

from PySide6.QtCore import QRect
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from uncial.arrays import Array
from uncial_app.gui.state.eigen import Eigen
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.look import as_paper, pixmap_of

CAPTIONS = ("Its ink", ""), ("Rebuilt", "1D-SVD"), ("Rebuilt", "2D-SVD")
CAPTION_WIDTH = 45
ABOUT = (
    "The letter as written, and rebuilt from the commonest shapes on this page in two ways."
    " They are for comparing: the model does not read by them."
)


class RebuiltLetter(QWidget):
    """`images` has the letter's ink, and its two reconstructions once the page's SVDs are known."""

    def __init__(self, eigen: Eigen, side: int) -> None:
        super().__init__(accessibleName="The letter and its reconstructions", toolTip=ABOUT)
        self._eigen, self._side = eigen, side
        self.images: list[Array] = []
        self._shown: object = None
        self.setFixedHeight(side + 3)
        self.setAccessibleDescription(ABOUT)

    def show_frame(self, frame: Array | None) -> None:
        eigen = self._eigen
        ink = None if frame is None else frame.tobytes()
        shown = eigen.letters, eigen.rank, eigen.rows, eigen.columns, ink
        if shown == self._shown:
            return
        self._shown = shown
        self.images = [] if frame is None else [frame]
        if frame is not None and eigen.letters:
            self.images += [result.image for result in eigen.rebuilt(frame)]
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        side, palette = self._side, self.palette()
        step = (self.width() - side - CAPTION_WIDTH) // 2
        # The first caption is the shortest.
        lefts = 0, step - 4, 2 * step
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            for at, (image, (title, detail)) in enumerate(zip(self.images, CAPTIONS, strict=False)):
                square = QRect(lefts[at], 0, side, side)
                painter.drawPixmap(square, pixmap_of(as_paper(image)))
                painter.setPen(palette.mid().color())
                painter.drawRect(square)
                left, middle = square.right() + 5, side // 2
                painter.setFont(letter_font(11))
                painter.setPen(palette.windowText().color())
                painter.drawText(left, middle - 2 if detail else middle + 4, title)
                painter.setFont(letter_font(10))
                painter.setPen(palette.placeholderText().color())
                painter.drawText(left, middle + 11, detail)

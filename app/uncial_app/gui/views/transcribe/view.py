"""The Transcribe view: pages on the left, the page in the middle, its letters on the right."""

from PySide6.QtWidgets import QSplitter, QVBoxLayout, QWidget

from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.transcribe.transcription import Transcription
from uncial_app.gui.widgets.inspector import Inspector
from uncial_app.gui.widgets.page.binarization_bar import BinarizationBar
from uncial_app.gui.widgets.page.canvas import Canvas
from uncial_app.gui.widgets.page.layers import Layer
from uncial_app.gui.widgets.page_list import PageList
from uncial_app.gui.widgets.palette import Palette
from uncial_app.gui.widgets.pen.panel import SketchPanel
from uncial_app.gui.widgets.thumbnails import Thumbnails


class TranscribeView(QSplitter):
    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self.canvas = Canvas(state)
        self.pages = PageList(state.session, state.passages, state.tool(Thumbnails))
        self.binarization = BinarizationBar(state.session, self.canvas)
        self.inspector = Inspector(state)
        self.letters = Palette(state.session, columns=10)
        self.sketch = SketchPanel(state, "Select a letter on the page, and draw it here")
        self.transcription = Transcription(state, self.canvas)
        self.letters.picked.connect(state.editing.label)
        self.sketch.picked.connect(state.editing.label)
        self.addWidget(self.pages)
        self._add_column(0, self.binarization, self.canvas)
        self._add_column(6, self.inspector, self.letters, self.sketch, self.transcription)
        self.setStretchFactor(1, 1)
        self.setCollapsible(1, False)
        self.setSizes([142, 820, 390])
        self.setFocusProxy(self.canvas)
        self.binarization.hide()
        layers = self.canvas.layers
        layers.changed.connect(lambda: self.binarization.setVisible(layers.shown == Layer.BINARY))

    def _add_column(self, margin: int, *widgets: QWidget) -> None:
        """The last widget takes the spare height."""
        holder = QWidget()
        column = QVBoxLayout(holder)
        column.setContentsMargins(margin // 2, margin, margin, 0)
        column.setSpacing(margin)
        for widget in widgets:
            column.addWidget(widget, widget is widgets[-1])
        self.addWidget(holder)

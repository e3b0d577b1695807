"""The Transcribe view: the list of pages, the page, and the alphabet beneath it."""

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.transcribe.transcription import Transcription
from uncial_app.gui.widgets.page.binarization_bar import BinarizationBar
from uncial_app.gui.widgets.page.canvas import Canvas
from uncial_app.gui.widgets.page.layers import Layer
from uncial_app.gui.widgets.page_list import PageList
from uncial_app.gui.widgets.palette import Palette
from uncial_app.gui.widgets.pen.panel import SketchPanel
from uncial_app.gui.widgets.thumbnails import Thumbnails


class TranscribeView(QWidget):
    """`text_panel` is shown beside it, among the workbench's panels."""

    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self.canvas = Canvas(state)
        self.pages = PageList(state.session, state.passages, state.tool(Thumbnails))
        self.binarization = BinarizationBar(state.session, self.canvas)
        self.letters = Palette(state.session, columns=15)
        self.sketch = SketchPanel(state, "Select a letter, and draw it here")
        self.transcription = Transcription(state, self.canvas)
        self.letters.picked.connect(state.editing.label)
        self.sketch.picked.connect(state.editing.label)
        self.letters.setContentsMargins(4, 4, 0, 4)
        self.text_panel = QWidget()
        self.text_panel.setFocusProxy(self.transcription)
        text, page, row = QVBoxLayout(self.text_panel), QVBoxLayout(), QHBoxLayout(self)
        for layout in text, page, row:
            layout.setContentsMargins(0, 0, 0, 0)
            layout.setSpacing(0)
        self.sketch.setContentsMargins(4, 4, 8, 4)
        text.addWidget(self.sketch)
        text.addWidget(self.transcription, 1)
        for widget in self.binarization, self.canvas, self.letters:
            page.addWidget(widget, widget is self.canvas)
        row.addWidget(self.pages)
        row.addLayout(page, 1)
        self.setFocusProxy(self.canvas)
        self.binarization.hide()
        layers = self.canvas.layers
        layers.changed.connect(lambda: self.binarization.setVisible(layers.shown == Layer.BINARY))

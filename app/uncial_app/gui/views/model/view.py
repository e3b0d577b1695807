"""The Model view."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSplitter, QTabWidget

from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.model.basis_figure import BasisFigure
from uncial_app.gui.views.model.confusion import ConfusionFigure
from uncial_app.gui.views.model.eigen_figures import EigenFigure, ReconstructionFigure
from uncial_app.gui.views.model.method_panel import MethodPanel
from uncial_app.gui.views.model.settings_panel import SettingsPanel
from uncial_app.gui.views.model.study_panel import StudyPanel


class ModelView(QSplitter):
    visited = Signal(object)

    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self.confusion = ConfusionFigure(state)
        self.confusion.visited.connect(self.visited)
        self.eigen = EigenFigure(state)
        self.reconstructions = ReconstructionFigure(state)
        self.settings = SettingsPanel(state)
        self.method, self.studies = MethodPanel(state), StudyPanel(state)
        self.tabs = QTabWidget()
        self.basis = BasisFigure(state)
        self.tabs.addTab(self.basis, "Its SVD")
        self.tabs.addTab(self.eigen, "Eigen-images")
        self.tabs.addTab(self.reconstructions, "Reconstructions")
        self.tabs.addTab(self.settings, "Settings")
        self.tabs.addTab(self.method, "Method")
        self.tabs.addTab(self.studies, "Studies")
        self.addWidget(self.confusion)
        self.addWidget(self.tabs)
        self.setChildrenCollapsible(False)
        self.setSizes([700, 650])

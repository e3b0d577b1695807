"""The Model view: the confusion matrix, beside tabs for reconstructions, SVDs and settings."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSplitter, QTabWidget, QWidget

from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.model.basis_figure import BasisFigure
from uncial_app.gui.views.model.confusion import ConfusionFigure
from uncial_app.gui.views.model.eigen_figures import EigenFigure, ReconstructionFigure
from uncial_app.gui.views.model.method_panel import MethodPanel
from uncial_app.gui.views.model.settings_panel import SettingsPanel
from uncial_app.gui.views.model.study_panel import StudyPanel
from uncial_app.gui.widgets.layout import named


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
        self.basis = BasisFigure(state)
        self.tabs = named(QTabWidget(documentMode=True), "About the model")
        self.tabs.addTab(self.reconstructions, "Reconstructions")
        self.tabs.addTab(self.eigen, "Eigen-images")
        self.tabs.addTab(self.basis, "The model's SVD")
        self.tabs.addTab(self.settings, "Settings")
        # A method that labels the page must not be out of sight.
        has_method = state.session.choices.method is not None
        self.tabs.setTabVisible(self.tabs.addTab(self.method, "Method"), has_method)
        self.tabs.setTabVisible(self.tabs.addTab(self.studies, "Studies"), False)
        self.addWidget(self.confusion)
        self.addWidget(self.tabs)
        self.setChildrenCollapsible(False)
        self.setSizes([680, 600])
        self.setFocusProxy(self.confusion)

    def show_reconstructions(self) -> None:
        self._show_tab(self.reconstructions)

    def show_method(self) -> None:
        self._show_tab(self.method)

    def show_studies(self) -> None:
        self._show_tab(self.studies)

    def _show_tab(self, panel: QWidget) -> None:
        self.tabs.setTabVisible(self.tabs.indexOf(panel), True)
        self.tabs.setCurrentWidget(panel)
        self.tabs.setFocus()

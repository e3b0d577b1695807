"""The settings of the model that labels the page."""

from dataclasses import asdict

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QFormLayout, QPushButton, QSpinBox, QWidget

from uncial.classifiers.machine import KERNELS
from uncial.features.strip_features import FEATURES
from uncial.learning.training import Settings
from uncial.reading.decode import DEFAULT_CONTEXT
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.widgets.look import plain_label


class SettingsPanel(QWidget):
    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self._state = state
        self.features, self.kernel = QComboBox(), QComboBox()
        self.features.addItems(list(FEATURES))
        self.kernel.addItems(list(KERNELS))
        self.rank, self.context = QSpinBox(), QDoubleSpinBox()
        self.rank.setRange(2, Settings.rank)
        self.context.setRange(0, 2)
        self.context.setSingleStep(0.05)
        self._about, self._limit = plain_label(wrap=True), plain_label(quiet=True, wrap=True)
        reset = QPushButton("Restore the defaults")
        form = QFormLayout(self)
        form.setVerticalSpacing(10)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.FieldsStayAtSizeHint)
        form.addRow(self._about)
        form.addRow("Weight of context", self.context)
        hint = "At 0 every letter is read by its shape alone, so no odd spelling is smoothed away."
        form.addRow(plain_label(hint, quiet=True, wrap=True))
        form.addRow("Features", self.features)
        form.addRow("SVD rank", self.rank)
        form.addRow("SVM kernel", self.kernel)
        form.addRow(self._limit)
        form.addRow("", reset)
        for box in self.rank, self.context:
            box.setKeyboardTracking(False)
        for signal in self.features.activated, self.kernel.activated, self.rank.valueChanged:
            signal.connect(self._retrain)
        self.context.valueChanged.connect(lambda value: state.session.choose(context=value))
        reset.clicked.connect(
            lambda: state.session.choose(
                training={}, context=DEFAULT_CONTEXT, method=None, corpus=""
            )
        )
        state.session.choices_changed.connect(lambda _: self._show())
        state.learner.fitted.connect(self._show)
        self._show()

    def _retrain(self) -> None:
        wanted = {
            "features": self.features.currentText(),
            "kernel": self.kernel.currentText(),
            "rank": self.rank.value(),
        }
        self._state.session.choose(
            training={k: v for k, v in wanted.items() if v != getattr(Settings, k)}
        )

    def _show(self) -> None:
        choices, fit = self._state.session.choices, self._state.learner.fit
        values = asdict(Settings(**choices.training))
        with QSignalBlocker(self.rank), QSignalBlocker(self.context):
            self.rank.setValue(values["rank"])
            self.context.setValue(choices.context)
        base, model = (fit.base, fit.model) if fit else (None, None)
        self.features.setCurrentText(base.basis.features.name if base else values["features"])
        self.kernel.setCurrentText(values["kernel"])
        self.features.setEnabled(base is None)
        self._limit.setText(
            "A change retrains the model and reads the page again."
            + " Other features need pages to learn from: choose Model ▸ Learn from my labels only."
            * bool(base)
        )
        if model is None:
            self._about.setText("There is no model yet. Label two different letters to start one.")
            return
        pages = ", ".join(model.provenance.get("pages", [])[:12])
        about = f"The model has learned from {model.counts.sum()} letters on: {pages}."
        about += f" Context comes from {choices.corpus}." * bool(choices.corpus)
        self._about.setText(f"{about}\n\n{model.provenance.get('credit', '')}".strip())

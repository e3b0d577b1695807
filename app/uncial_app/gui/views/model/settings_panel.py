"""The settings of the model that reads the page."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QFormLayout, QPushButton, QSpinBox, QWidget

from uncial.classifiers.machine import KERNELS
from uncial.features.strip_features import FEATURES
from uncial.reading.decode import DEFAULT_CONTEXT
from uncial_app.gui.state.learner import Shape
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.widgets.look import heading, plain_label

MOST_PAGES_NAMED = 12
CONTEXT_HINT = "At 0 every letter is read by its shape alone, so no odd spelling is smoothed away."
NO_CONTEXT = "This model knows no language, so it reads by shape alone."
RETRAINS = "A change retrains the model and reads the page again."
FEATURES_FIXED = "Other features need pages to learn from: Model ▸ Learn from my labels only."
PENDING = "These settings are still being learned. Until then the page is read with {0}."
WITH_METHOD = "These settings find the letters. The method in the Method tab then labels them."


class SettingsPanel(QWidget):
    """Shows what the model that reads has, and says so while a change is still being learned."""

    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self._state = state
        self.features, self.kernel = QComboBox(), QComboBox()
        self.features.addItems(list(FEATURES))
        self.kernel.addItems(list(KERNELS))
        self.rank = QSpinBox(minimum=2)
        self.context = QDoubleSpinBox(maximum=2, singleStep=0.05)
        for box in self.rank, self.context:
            box.setKeyboardTracking(False)
        self.about, self.status = plain_label(wrap=True), plain_label(wrap=True)
        self._context_hint, self._hint, self._credit = (
            plain_label(quiet=True, wrap=True) for _ in range(3)
        )
        self._reset = QPushButton("Restore the defaults")
        self._lay_out()
        self.features.textActivated.connect(lambda name: self._retrain("features", name))
        self.kernel.textActivated.connect(lambda name: self._retrain("kernel", name))
        self.rank.valueChanged.connect(lambda rank: self._retrain("rank", rank))
        self.context.valueChanged.connect(lambda value: state.session.choose(context=value))
        self._reset.clicked.connect(
            lambda: state.session.choose(
                training={}, context=DEFAULT_CONTEXT, method=None, corpus=""
            )
        )
        state.session.choices_changed.connect(lambda _: self._show())
        state.learner.fitted.connect(self._show)
        self._show()

    def _lay_out(self) -> None:
        form = QFormLayout(self)
        form.setContentsMargins(14, 12, 14, 12)
        form.setVerticalSpacing(9)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.FieldsStayAtSizeHint)

        def add(title: str, control: QWidget) -> None:
            control.setAccessibleName(title)
            control.setMinimumWidth(190)
            form.addRow(title, control)

        form.addRow(heading("The model that reads", 1.15))
        form.addRow(self.about)
        add("Weight of context", self.context)
        form.addRow(self._context_hint)
        add("Features", self.features)
        add("SVD rank", self.rank)
        add("SVM kernel", self.kernel)
        form.addRow(self._hint)
        form.addRow("", self._reset)
        form.addRow(self.status)
        form.addRow(self._credit)

    @property
    def _usual(self) -> Shape:
        fit = self._state.learner.fit
        return fit.usual_shape if fit else Shape()

    def _retrain(self, name: str, value: object) -> None:
        session = self._state.session
        training = {**session.choices.training, name: value}
        if value == getattr(self._usual, name):
            del training[name]
        session.choose(training=training)

    def _show(self) -> None:
        choices, fit = self._state.session.choices, self._state.learner.fit
        base, model = (fit.base, fit.model) if fit else (None, None)
        in_use = Shape.of(model) if model else None
        is_pending = fit is not None and fit.training != choices.training
        wanted = {k: v for k, v in choices.training.items() if k in Shape._fields}
        shape = in_use if in_use and not is_pending else self._usual._replace(**wanted)
        with QSignalBlocker(self.rank), QSignalBlocker(self.context):
            # A base model can be given a lower rank, but no higher one.
            self.rank.setMaximum(max(self._usual.rank, shape.rank))
            self.rank.setValue(shape.rank)
            self.context.setValue(choices.context)
        self.features.setCurrentText(shape.features)
        self.kernel.setCurrentText(shape.kernel)
        self.features.setEnabled(fit is not None and base is None)
        for control in self.rank, self.kernel:
            control.setEnabled(fit is not None)
        has_language = model is None or model.language is not None
        self.context.setEnabled(has_language)
        self._context_hint.setText(CONTEXT_HINT if has_language else NO_CONTEXT)
        self._hint.setText(f"{RETRAINS} {FEATURES_FIXED}" if base else RETRAINS)
        remarks = [WITH_METHOD] if model and model.letter_classifier else []
        if in_use and is_pending:
            old = f"{in_use.features} features, rank {in_use.rank} and the {in_use.kernel} kernel"
            remarks.insert(0, PENDING.format(old))
        self.status.setText(" ".join(remarks))
        self.about.setText(self._about())
        self._credit.setText(model.provenance.get("credit", "") if model else "")

    def _about(self) -> str:
        learner, corpus = self._state.learner, self._state.session.choices.corpus
        if learner.fit is None:
            return "The model is being loaded…"
        if (model := learner.model) is None:
            return (
                "There is no model yet: label two different letters. It will have these settings."
            )
        pages = model.provenance.get("pages", [])
        names = ", ".join(pages[:MOST_PAGES_NAMED])
        if len(pages) > MOST_PAGES_NAMED:
            names += f" and {len(pages) - MOST_PAGES_NAMED} more"
        about = f"It has learned from {model.counts.sum():,} letters"
        about += f" on {names}." if names else "."
        return f"{about} Context comes from {corpus}." if corpus else about

"""Choosing the method that labels the page."""

from dataclasses import replace

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QSpinBox,
    QWidget,
)

from uncial.classifiers import method as methods
from uncial.classifiers.method import CLASSIFIERS, FEATURES, PRESETS, Choice, Method, split_part
from uncial.errors import UncialError
from uncial_app.gui.state import jobs
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.model.state import UNCHANGED, Lab
from uncial_app.gui.widgets.look import plain_label

PRESET_TITLES = {
    "best": "Uncial's best settings",
    "kajenski-1d": "Kajenski: 1D-SVD",
    "kajenski-2d": "Kajenski: 2D-SVD",
    "sutradhar": "Sutradhar: cascade of networks",
    "li": "Li: SVM with bigrams",
}
ABOUT = (
    "The model still finds the letters. The method learns from those you have checked; where they"
    " are few, the model's surest readings stand in."
)
NOT_IN_USE = "Not in use: the page is read as Settings says. Any change below switches it on."
SEARCH = "Tries some fifty methods on your checked letters, and reports on the best."


def _row(*widgets: QWidget) -> QHBoxLayout:
    row = QHBoxLayout()
    row.setSpacing(10)
    for widget in widgets:
        row.addWidget(widget)
    row.addStretch()
    return row


def _combo(titles: dict[str, str]) -> QComboBox:
    box = QComboBox()
    for name, title in titles.items():
        box.addItem(title, name)
    return box


class _Setting(QLineEdit):
    """The text after a part's colon."""

    def __init__(self) -> None:
        super().__init__()
        self.setFixedSize(76, 26)

    def offer(self, choice: Choice, text: str = "") -> None:
        self.setText(text or choice.usual)
        self.setToolTip(choice.hint)
        self.setVisible(bool(choice.pattern))

    def part(self, name: str, choice: Choice) -> str:
        text = self.text().strip()
        return name if text in ("", choice.usual) else f"{name}:{text}"


class MethodPanel(QScrollArea):
    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self._state, self._shown = state, state.session.choices.method or Method()
        self.used = QCheckBox("Label the page with this method")
        self.preset, self.frame = _combo(PRESET_TITLES), _combo(methods.FRAMES)
        self.preset.setPlaceholderText("Your own settings")
        self.binary, self.cascade = QCheckBox("Binary"), QCheckBox("In a cascade")
        self.features = {name: (QCheckBox(x.title), _Setting()) for name, x in FEATURES.items()}
        self.classifier = _combo({name: x.title for name, x in CLASSIFIERS.items()})
        self.setting = _Setting()
        self.augment = {name: QCheckBox(title) for name, title in methods.AUGMENTATIONS.items()}
        self.rank = QSpinBox(maximum=methods.MOST_RANK)
        self.rank.setSpecialValueText("no")
        self.order = QSpinBox(minimum=1, maximum=methods.MOST_ORDER, suffix=" letters")
        self.alpha = QDoubleSpinBox(maximum=0.95, singleStep=0.1)
        self.search, self.result = (
            QPushButton("Find the best settings"),
            plain_label(SEARCH, True, True),
        )
        self.use_found = QPushButton()
        self.use_found.hide()
        self._status = plain_label(wrap=True)
        self._lay_out()
        self._name_controls()
        self._connect()
        self._show()

    def _lay_out(self) -> None:
        self.setWidget(sheet := QWidget())
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        grid, form = QGridLayout(features := QWidget()), QFormLayout(sheet)
        grid.setContentsMargins(0, 0, 0, 0)
        for at, widgets in enumerate(self.features.values()):
            for side, widget in enumerate(widgets):
                grid.addWidget(widget, at % 6, at // 6 * 3 + side)
        grid.setColumnMinimumWidth(2, 16)
        grid.setColumnStretch(5, 1)
        grid.setSpacing(4)
        form.setVerticalSpacing(9)
        form.addRow(self.used)
        form.addRow(self._status)
        form.addRow(plain_label(ABOUT, quiet=True, wrap=True))
        form.addRow("Start from", _row(self.preset))
        form.addRow("Frame", _row(self.frame, self.binary))
        form.addRow("Features", features)
        form.addRow("Reduce by SVD", _row(self.rank))
        form.addRow("Classifier", _row(self.classifier, self.setting, self.cascade))
        form.addRow("More examples", _row(*self.augment.values()))
        form.addRow("Context", _row(self.order, plain_label("with weight α"), self.alpha))
        form.addRow(_row(self.search, self.use_found))
        form.addRow(self.result)

    def _name_controls(self) -> None:
        for control, name in (
            (self, "Method"),
            (self.preset, "Start from"),
            (self.frame, "Frame"),
            (self.rank, "Rank of the method's SVD"),
            (self.classifier, "Classifier"),
            (self.setting, "The classifier's setting"),
            (self.order, "Letters of context"),
            (self.alpha, "The method's weight of context"),
            *((field, f"Setting of {tick.text()}") for tick, field in self.features.values()),
        ):
            control.setAccessibleName(name)

    def _connect(self) -> None:
        session = self._state.session
        ticks, settings = zip(*self.features.values(), strict=True)
        for box in self.binary, self.cascade, *ticks, *self.augment.values():
            box.clicked.connect(self._choose)
        for field in self.setting, *settings:
            field.editingFinished.connect(
                lambda x=field: self._choose() if x.isModified() else None
            )
        for spin in self.rank, self.order, self.alpha:
            spin.setKeyboardTracking(False)
            spin.valueChanged.connect(self._choose)
        self.frame.activated.connect(self._choose)
        self.classifier.activated.connect(self._choose_classifier)
        self.preset.activated.connect(
            lambda: session.choose(method=PRESETS[self.preset.currentData()])
        )
        self.used.clicked.connect(
            lambda is_on: session.choose(method=self._shown if is_on else None)
        )
        self.search.clicked.connect(self._state.tool(Lab).find_best)
        self.use_found.clicked.connect(self._use_found)
        session.choices_changed.connect(lambda _: self._show())
        session.work.changed.connect(
            lambda: self.search.setEnabled(not session.work.is_busy(jobs.TUNE))
        )
        self._state.tool(Lab).tuned.connect(self._show_found)

    def _choose_classifier(self) -> None:
        self.setting.offer(CLASSIFIERS[self.classifier.currentData()])
        self._choose()

    def _choose(self) -> None:
        try:
            self._state.session.choose(method=self._edited())
        except UncialError as error:
            self._state.session.said.emit(str(error))
            self._show()

    def _edited(self) -> Method:
        classifier = self.classifier.currentData()
        return Method(
            self.frame.currentData(),
            self.binary.isChecked(),
            tuple(
                setting.part(name, FEATURES[name])
                for name, (tick, setting) in self.features.items()
                if tick.isChecked()
            ),
            self.rank.value(),
            self.setting.part(classifier, CLASSIFIERS[classifier]),
            self.cascade.isChecked(),
            tuple(name for name, tick in self.augment.items() if tick.isChecked()),
            self.order.value(),
            round(self.alpha.value(), 2),
        )

    def _show(self) -> None:
        chosen = self._state.session.choices.method
        method = self._shown = chosen or self._shown
        self.used.setChecked(chosen is not None)
        self._status.setText(NOT_IN_USE)
        self._status.setVisible(chosen is None)
        shapes = [replace(x, order=method.order, alpha=method.alpha) for x in PRESETS.values()]
        self.preset.setCurrentIndex(shapes.index(method) if method in shapes else -1)
        self.frame.setCurrentIndex(self.frame.findData(method.frame))
        self.binary.setChecked(method.binary)
        self.cascade.setChecked(method.cascade)
        settings = dict(split_part(part, FEATURES) for part in method.features)
        for name, (tick, setting) in self.features.items():
            tick.setChecked(name in settings)
            setting.setEnabled(name in settings)
            setting.offer(FEATURES[name], settings.get(name, ""))
        name, text = split_part(method.classifier, CLASSIFIERS)
        self.classifier.setCurrentIndex(self.classifier.findData(name))
        self.setting.offer(CLASSIFIERS[name], text)
        for name, tick in self.augment.items():
            tick.setChecked(name in method.augment)
        for spin, value in (
            (self.rank, method.rank),
            (self.order, method.order),
            (self.alpha, method.alpha),
        ):
            spin.blockSignals(True)
            spin.setValue(value)  # type: ignore[arg-type]
            spin.blockSignals(False)

    def _show_found(self) -> None:
        if found := self._state.tool(Lab).finding:
            self.result.setText(found.report)
            self.use_found.setText("Use that method" if found.is_better else "Try it all the same")
            self.use_found.show()
            QTimer.singleShot(0, self, lambda: self.ensureWidgetVisible(self.result))

    def _use_found(self) -> None:
        self._state.tool(Lab).use_found()
        self.result.setText(self.result.text().removesuffix(UNCHANGED))

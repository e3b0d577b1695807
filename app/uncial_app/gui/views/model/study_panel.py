"""Running a study, and reading its report."""

from pathlib import Path

from PySide6.QtWidgets import QComboBox, QGridLayout, QPushButton, QTextBrowser, QWidget

from uncial.lab.studies import PEN, SCRIPTS, STUDIES
from uncial.pen.stroke_files.files import SUFFIXES
from uncial_app.gui.state import jobs
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.model.state import Lab
from uncial_app.gui.widgets import files
from uncial_app.gui.widgets.layout import named

HINT = (
    "A study compares methods on letters whose labels are known. It takes a few minutes, during"
    " which you can go on working."
)
OWN, FILE, FOLDER = (
    "On this project's checked letters",
    "On an .npz file or a project…",
    "On a folder…",
)


class _ReportView(QTextBrowser):
    """A report is shown on white, as its plots are, and with those no wider than the panel."""

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName("The study's report")
        self.setPlainText(HINT)

    def show_report(self, html: str) -> None:
        self.setStyleSheet("QTextBrowser { background: white; color: #1f1d1a }")
        self.setHtml(html.replace("<img ", '<img style="max-width: 90%" '))


class StudyPanel(QWidget):
    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self._lab, self._session = state.tool(Lab), state.session
        self._text: Path | None = None
        self.name = named(QComboBox(), "Study")
        self.source = named(QComboBox(), "The letters to study")
        for name, about in STUDIES.items():
            self.name.addItem(about, name)
        for box in self.name, self.source:
            box.setMinimumWidth(200)
        self.source.addItems([OWN, FILE, FOLDER])
        self.words = QPushButton("Words from…")
        self.words.setToolTip("A text whose words are spelled with the letters")
        self.start, self.save = QPushButton("Run"), QPushButton("Save…")
        self.save.setToolTip("The report as HTML, with every table and plot as CSV, PNG and SVG")
        self.start.setProperty("primary", True)
        self.report = _ReportView()
        grid = QGridLayout(self)
        grid.addWidget(self.name, 0, 0, 1, 3)
        grid.addWidget(self.words, 0, 3)
        grid.addWidget(self.source, 1, 0, 1, 2)
        grid.addWidget(self.start, 1, 2)
        grid.addWidget(self.save, 1, 3)
        grid.addWidget(self.report, 2, 0, 1, 4)
        grid.setColumnStretch(0, 1)
        self.name.activated.connect(self._enable)
        self.words.clicked.connect(self._ask_for_text)
        self.start.clicked.connect(self._run)
        self.save.clicked.connect(self._save)
        state.session.work.changed.connect(self._enable)
        state.tool(Lab).studied.connect(self._show)
        self._enable()

    def _enable(self) -> None:
        self.start.setEnabled(not self._session.work.is_busy(jobs.STUDY))
        self.save.setEnabled(bool(self._lab.files))
        self.source.setEnabled(self.name.currentData() != SCRIPTS)
        self.words.setEnabled(self.name.currentData() == "context")

    def _ask_for_text(self) -> None:
        for path in files.ask_to_open(self, "Open a text", files.TEXTS):
            self._text = path
            self.words.setText(path.name[:18].replace("&", "&&"))

    def _run(self) -> None:
        path, source = None, self.source.currentText()
        if self.name.currentData() == SCRIPTS:
            path, source = files.ask_for_folder(self, "A folder of images for each script"), FOLDER
        elif self.name.currentData() == PEN and source != FOLDER:
            kinds, source = f"Pen strokes (*{' *'.join(SUFFIXES)})", FILE
            path = next(iter(files.ask_to_open(self, "Open labelled drawings", kinds)), None)
        elif source == FOLDER:
            path = files.ask_for_folder(self, "A folder per letter, or transcribed pages")
        elif source == FILE:
            path = next(iter(files.ask_to_open(self, "Open a set", "Sets (*.npz *.uncial)")), None)
        if path or source == OWN:
            self._lab.study(self.name.currentData(), path, self._text)

    def _show(self) -> None:
        from uncial.reports.files import PAGE

        self.report.show_report(self._lab.files[PAGE].decode())

    def _save(self) -> None:
        from uncial.reports.files import write_files

        folder, written = files.ask_for_folder(self, "Save the study in"), self._lab.files
        if folder and files.may_write(self, [folder / name for name in written]):
            self._session.work.submit(
                jobs.SAVE_FILE,
                lambda _: write_files(written, folder),
                lambda _: self._session.said.emit(f"Saved the study in {folder}"),
            )

"""Choosing what to export, and how its letters are spelled."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QComboBox, QWidget

from uncial.document.account import counted
from uncial.document.corrected import CORRECTED, FIRST
from uncial.files import safe_stem
from uncial.formats.writers.export_page import ExportHeader, ExportPage
from uncial.formats.writers.registry import CASES, CROPS, EXPORT_FORMATS, SIGMAS, UNDERDOTS
from uncial.formats.writers.style import Style
from uncial.project.store import Entry
from uncial.workflows.exporting import ExportOptions
from uncial_app.gui.dialogs.preview import PreviewDialog
from uncial_app.gui.state.exchange import export_paths
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.session import Session
from uncial_app.gui.widgets import files
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.form import FormDialog, Postponed
from uncial_app.gui.widgets.look import plain_label
from uncial_app.gui.widgets.memory import memory

SAMPLE_LINES = 3


def _choice(values: tuple[str | None, ...], titles: tuple[str, ...]) -> QComboBox:
    box = QComboBox()
    for value, title in zip(values, titles, strict=True):
        box.addItem(title, value)
    return box


def _chosen_pages(session: Session, is_whole: bool) -> Sequence[Entry]:
    return session.entries if is_whole else list(filter(None, [session.entry]))


def _how_far_checked(entries: Sequence[Entry]) -> str:
    checked, letters = sum(x.confirmed for x in entries), sum(x.letters for x in entries)
    if checked >= letters and all(entry.is_read for entry in entries):
        return "Every letter is checked."
    return (
        f"You have checked {counted(checked, 'letter')}."
        " The rest are exported as they were read or imported, and may be wrong."
    )


class ExportDialog(FormDialog):
    def __init__(
        self, parent: QWidget, state: ProjectState, is_whole: bool, name: str = ""
    ) -> None:
        count = len(state.session.entries)
        entries = _chosen_pages(state.session, is_whole)
        what = f"All {count} pages" if is_whole and count > 1 else "This page"
        super().__init__(parent, "Export", f"{what}. {_how_far_checked(entries)}", "Export…")
        self._state, self._is_whole = state, is_whole and count > 1
        self.kind = _choice(
            tuple(EXPORT_FORMATS), tuple(kind.title for kind in EXPORT_FORMATS.values())
        )
        self.hand = _choice((FIRST, CORRECTED), ("The first hand's", "As the correctors left it"))
        self.case = _choice(CASES, ("As labelled", "Capitals", "Lower case", "As imported"))
        self.sigma = _choice((None, *SIGMAS), ("As it is", "Lunate: Ϲ ϲ", "Ordinary: Σ σ ς"))
        self.underdots = _choice(
            UNDERDOTS,
            ("Only letters that you marked uncertain", "Also those that the model doubts", "None"),
        )
        self.overlines, self.spaces = QCheckBox("Overlines"), QCheckBox("Proposed word breaks")
        self.expand = QCheckBox("Spell out signs and final strokes")
        self.one_file = QCheckBox("All pages in one file")
        self.sample = plain_label(wrap=True)
        self.sample.setFont(letter_font(15))
        self.sample.setMinimumHeight(72)
        for title, field in (
            ("Format", self.kind),
            ("Text", self.hand),
            ("Letters", self.case),
            ("Sigma", self.sigma),
            ("Underdots", self.underdots),
            *(("", box) for box in (self.overlines, self.spaces, self.expand, self.one_file)),
            ("Its text starts", self.sample),
        ):
            self.form.addRow(title, field)
        self.form.setRowVisible(self.one_file, self._is_whole)
        self.preview = self.add_button("Preview", self._preview)
        self.kind.setCurrentIndex(max(0, self.kind.findData(name or memory().value("export"))))
        self._take_usual()
        self.kind.currentIndexChanged.connect(self._take_usual)
        for box in self.hand, self.case, self.sigma, self.underdots:
            box.currentIndexChanged.connect(self._show_sample)
        for tick in self.overlines, self.spaces, self.expand:
            tick.toggled.connect(self._show_sample)

    def _take_usual(self) -> None:
        kind = EXPORT_FORMATS[self.kind.currentData()]
        usual, has_text = Style(**kind.usual), self.kind.currentData() not in ("csv", CROPS)
        for box, value in (self.case, usual.case), (self.sigma, usual.sigma):
            box.setCurrentIndex(max(0, box.findData(value)))
        self.underdots.setCurrentIndex(max(0, self.underdots.findData(usual.underdots)))
        self.overlines.setChecked(True)
        self.spaces.setChecked(bool(usual.spaces))
        self.expand.setChecked(bool(usual.expand))
        self.one_file.setEnabled(kind.joins)
        self.one_file.setChecked(kind.joins and kind.suffix != ".txt")
        for field in (
            self.case,
            self.sigma,
            self.underdots,
            self.overlines,
            self.spaces,
            self.expand,
        ):
            field.setEnabled(has_text)
        self.sample.setEnabled(has_text)
        is_print = self.kind.currentData().startswith("print-")
        self.preview.setVisible(is_print and self._state.session.page is not None)
        self._show_sample()

    def _preview(self) -> None:
        options = ExportOptions(style=self._style(), hand=self.hand.currentData())
        PreviewDialog(self, self._state, options).open()

    def _style(self) -> Style:
        return Style(
            self.case.currentData(),
            self.sigma.currentData() or "",
            self.overlines.isChecked(),
            self.underdots.currentData(),
            self.spaces.isChecked(),
            self.expand.isChecked(),
        )

    def _show_sample(self) -> None:
        session, model = self._state.session, self._state.learner.model
        if page := session.page:
            starts = tuple(replace(x, lines=x.lines[: SAMPLE_LINES + 1]) for x in page.columns[:1])
            header = ExportHeader(
                "", session.choices.alphabet, "", model.language if model else None
            )
            leaf = ExportPage(replace(page, regions=starts), header, "")
            chosen = self.kind.currentData()
            name = chosen if chosen in ("reading", "leiden") else "text"
            lines = (
                ExportOptions(name, self._style(), hand=self.hand.currentData())
                .render([leaf])
                .decode()
                .splitlines()
            )
            self.sample.setText("\n".join(line[:120] for line in lines[:SAMPLE_LINES]))

    def apply(self) -> None:
        session, name = self._state.session, self.kind.currentData()
        entries = _chosen_pages(session, self._is_whole)
        is_joined = self._is_whole and self.one_file.isChecked()
        options = ExportOptions(name, self._style(), is_joined, self.hand.currentData())
        if name != CROPS and (is_joined or not self._is_whole):
            stem = safe_stem(session.path.stem if is_joined else entries[0].name)
            path = files.ask_to_save(self, stem, {options.kind.suffix: options.kind.title})
            paths = [path] if path else []
        else:
            folder = files.ask_for_folder(self, "Export into")
            paths = export_paths(entries, options, folder) if folder else []
            paths = paths if files.may_write(self, paths) else []
        if not paths:
            raise Postponed
        memory().setValue("export", name)
        self._state.exchange.export(entries, options, paths)

"""Saying who is at work, and whose another version is."""

from collections.abc import Callable
from operator import itemgetter
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import (
    QComboBox,
    QLineEdit,
    QRadioButton,
    QWidget,
)

from uncial.comparison.report import HEADINGS, table_of_checkers
from uncial.progress import Progress
from uncial.project.at_work import LONGEST_NAME, as_name, set_at_work, who_is_at_work
from uncial.project.source import source_of
from uncial.project.store import Project
from uncial_app.gui.state import jobs
from uncial_app.gui.state.session import Session
from uncial_app.gui.widgets.form import FormDialog
from uncial_app.gui.widgets.look import plain_label
from uncial_app.gui.widgets.table import REST, Column, RecordTable

MERGING = "What only they have checked is taken. Where you both have, and differ, you settle it."
COMPARING = "Nothing changes until you settle it. Every difference is listed, checked or not."


def _count_column(at: int, title: str) -> Column[list[Any]]:
    return Column(title.capitalize(), lambda x: f"{x[at]:,}", itemgetter(at), is_number=True)


class AtWorkDialog(FormDialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        explanation = (
            "What is checked on this computer from now on is signed with this name, in every"
            " project. Leave it empty to sign nothing."
        )
        super().__init__(parent, "Who is at work", explanation)
        self._session = session
        self.name = QComboBox(editable=True)
        self.name.addItems(source_of(session.project).transcribers)
        self.name.setCurrentText(who_is_at_work())
        counts = (_count_column(at, title) for at, title in enumerate(HEADINGS, 1))
        columns = [Column[list[Any]]("Checked by", itemgetter(0), width=REST), *counts]
        self.checkers = RecordTable("What each has checked", columns, unsorted="As they are named")
        self.checkers.hint = "Counting…"
        self.form.addRow("At work", self.name)
        self.form.addRow(self.checkers)
        self.resize(680, 340)
        path = session.path

        def count(progress: Progress) -> list[list[object]]:
            with Project(path) as project:
                return table_of_checkers(project, progress)

        session.work.submit(jobs.COUNT_CHECKS, count, self._show)
        self.finished.connect(lambda: session.work.cancel(jobs.COUNT_CHECKS))

    def _show(self, table: list[list[object]]) -> None:
        self.checkers.set_rows(table[1:], "Nothing has been checked yet.")

    def apply(self) -> None:
        set_at_work(self.name.currentText())
        self._session.recorded.emit()


class ColleagueDialog(FormDialog):
    """`bring` takes the path, the colleague's name, and whether to merge."""

    def __init__(
        self, parent: QWidget, path: Path, is_merged: bool, bring: Callable[[Path, str, bool], None]
    ) -> None:
        super().__init__(
            parent,
            "Another version",
            f"{path.name} is only read, and stays as it is.",
            "Bring it in",
        )
        self._path, self._bring = path, bring
        self.name = QLineEdit(maxLength=LONGEST_NAME)
        self.name.setPlaceholderText("only if the file does not say so itself")
        self.merge, self.compare = QRadioButton("Merge it"), QRadioButton("Only compare")
        (self.merge if is_merged else self.compare).setChecked(True)
        self.form.addRow("It is the work of", self.name)
        for choice, text in (self.merge, MERGING), (self.compare, COMPARING):
            choice.setAccessibleDescription(text)
            self.form.addRow(choice)
            self.form.addRow(label := plain_label(text, quiet=True, wrap=True))
            label.setIndent(22)

    def apply(self) -> None:
        self._bring(self._path, as_name(self.name.text()), self.merge.isChecked())

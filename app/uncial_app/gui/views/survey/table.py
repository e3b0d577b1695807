"""The surveyed pages, in a table that sorts by any column."""

from collections.abc import Callable

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QTableView

from uncial.project.store import Entry
from uncial.survey.surveyor import PageSurvey
from uncial.survey.zones import ZoneKind
from uncial_app.gui.state.page_names import PageNames
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.survey.state import Surveying
from uncial_app.gui.widgets.sorting import given_order
from uncial_app.gui.widgets.table import REST, Column, RecordTable, lines
from uncial_app.gui.widgets.thumbnails import Thumbnails


class SurveyTable(RecordTable[int]):
    """Its records are the ids of pages. Rows keep their places as results come in, until a heading
    is clicked again."""

    def __init__(self, state: ProjectState, thumbnails: Thumbnails) -> None:
        self._session, self._surveying = state.session, state.tool(Surveying)
        self._names = names = state.tool(PageNames)
        columns = [
            Column[int](
                "Page",
                self._name,
                given_order,
                REST,
                picture=lambda x: thumbnails.icon(names.entry(x)),
            ),
            self._count("By hand", ZoneKind.HANDWRITING, "Lines of handwriting"),
            self._count("Print", ZoneKind.PRINT, "Printed or typed lines"),
            self._count("Pictures", ZoneKind.PICTURE, ""),
            self._share(lambda x: x.confidence if x.kinds else None, "of these kinds"),
            Column("Script", self._script, width=110, tip="A tick means that you named it"),
            self._share(lambda x: x.script_confidence if x.script else None, "of the script"),
        ]
        super().__init__("Surveyed pages", columns, 58, "In the order of the pages")
        self.setSelectionMode(QTableView.SelectionMode.ExtendedSelection)
        self.setIconSize(QSize(52, 52))
        thumbnails.arrived.connect(self.viewport().update)
        names.changed.connect(self.reword)

    @property
    def chosen(self) -> list[Entry]:
        """The selected pages, in the manuscript's order."""
        ids = {self.rows[x.row()] for x in self.selectionModel().selectedRows()}
        return [entry for entry in self._session.entries if entry.id in ids]

    @property
    def entry(self) -> Entry | None:
        return None if self.current is None else self._names.entry(self.current)

    def refresh(self) -> None:
        if (ids := [entry.id for entry in self._session.entries]) != self.given:
            self.set_rows(ids, select=True)
        else:
            self.reword()

    def _name(self, page_id: int) -> str:
        trouble = "cannot be opened" if page_id in self._surveying.failed else ""
        return lines(self._names.full(page_id), trouble)

    def _script(self, page_id: int) -> str:
        survey, marks = self._surveying.of(page_id), self._surveying.marks.get(page_id)
        script = survey.script if survey else ""
        return f"{script} ✓" if script and marks and marks.script else script

    def _count(self, title: str, kind: ZoneKind, tip: str) -> Column[int]:
        return self._number(title, lambda x: x.counts[kind], lambda x: str(x or "–"), tip)

    def _share(self, share: Callable[[PageSurvey], float | None], what: str) -> Column[int]:
        return self._number("Sure", share, "{:.0%}".format, f"How sure the survey is {what}")

    def _number(
        self,
        title: str,
        value: Callable[[PageSurvey], float | None],
        written: Callable[[float], str],
        tip: str,
    ) -> Column[int]:
        """A page that has no such number has an empty cell, and sorts first."""

        def key(page_id: int) -> float:
            survey = self._surveying.of(page_id)
            number = value(survey) if survey else None
            return -1 if number is None else number

        def text(page_id: int) -> str:
            return written(number) if (number := key(page_id)) >= 0 else ""

        return Column(title, text, key, tip=tip, is_number=True)

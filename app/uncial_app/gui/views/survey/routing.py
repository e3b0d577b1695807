"""Choosing who gets which pages."""

from collections import defaultdict

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QWidget

from uncial.errors import UncialError
from uncial.project.store import Entry
from uncial.survey.run import group_of
from uncial.workflows.routing import UNSORTED
from uncial_app.gui.state.hands import Hands
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.survey.state import Surveying
from uncial_app.gui.widgets import files
from uncial_app.gui.widgets.form import EditableTable, FormDialog

EXPLANATION = (
    "Each name becomes a project, with copies of its pages' readings. Give two groups the same name"
    " to send them together, or none to leave a group out. A project that exists is added to."
)


class RoutingDialog(FormDialog):
    def __init__(self, parent: QWidget, state: ProjectState) -> None:
        super().__init__(parent, "Send pages to projects", EXPLANATION, "Send…")
        self._state = state
        self._groups: dict[str, list[Entry]] = {}
        self.by, self.names = (
            QComboBox(),
            EditableTable("Groups and their projects", ("Group", "Pages", "Project")),
        )
        self.by.addItems(["script", "hand", "kind"])
        self.form.addRow("Sort by", self.by)
        self.form.addRow(self.names)
        self.by.currentIndexChanged.connect(self._sort)
        self._sort()

    def _sort(self) -> None:
        state, by, groups = self._state, self.by.currentText(), defaultdict(list)
        from uncial.hands.comparison import hands_of

        comparison = state.tool(Hands).comparison
        hands = hands_of(comparison) if by == "hand" and comparison else {}
        for entry in state.session.entries:
            survey = None if by == "hand" else state.tool(Surveying).of(entry.id)
            groups[group_of(survey, by) if survey else hands.get(entry.id, UNSORTED)].append(entry)
        self._groups = dict(sorted(groups.items()))
        self.names.fill([(name, str(len(own)), name) for name, own in self._groups.items()])
        self.names.blockSignals(True)
        self.names.setRowCount(len(groups))
        for item in (self.names.item(row, x) for row in range(len(groups)) for x in (0, 1)):
            assert item is not None
            item.setFlags(Qt.ItemFlag.ItemIsEnabled)
        self.names.blockSignals(False)
        self.problem.hide()
        if by == "hand" and not hands:
            self.complain(UncialError("To sort by hand, first choose Tools ▸ Compare the hands."))

    def apply(self) -> None:
        projects: dict[str, list[Entry]] = defaultdict(list)
        for row, entries in zip(self.names.texts(), self._groups.values(), strict=False):
            if row[2]:
                projects[row[2]] += entries
        if not projects:
            raise UncialError("Name a project for at least one group.")
        if folder := files.ask_for_folder(self, "Keep the projects in"):
            self._state.tool(Surveying).send(projects, folder)

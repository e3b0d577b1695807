"""Asking whose hand some pages are in."""

from collections.abc import Sequence

from PySide6.QtWidgets import QComboBox, QWidget

from uncial.reports.places import Place
from uncial_app.gui.state.hands import Hands
from uncial_app.gui.state.page_names import PageNames
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.widgets.form import FormDialog

LONGEST_NAME = 40


class NameDialog(FormDialog):
    def __init__(self, parent: QWidget, state: ProjectState, pages: Sequence[Place]) -> None:
        from uncial.hands.storage import hand_names

        which = (
            state.tool(PageNames).full(pages[0].page)
            if len(pages) == 1
            else f"these {len(pages)} pages"
        )
        super().__init__(
            parent,
            "Name the hand",
            f"Who wrote {which}? Name only pages that you are sure of: the others are attributed"
            " by comparison with them. Leave it empty to take a name away.",
        )
        self._hands, self._ids = state.tool(Hands), [place.page for place in pages]
        names = hand_names(state.session.project)
        self.name = QComboBox(editable=True)
        self.name.setCompleter(None)  # type: ignore[arg-type]
        self.name.addItems(sorted(set(names.values())))
        self.name.setCurrentText(next((names[x] for x in self._ids if x in names), ""))
        if field := self.name.lineEdit():
            field.setMaxLength(LONGEST_NAME)
            field.selectAll()
        self.form.addRow("Hand", self.name)

    def apply(self) -> None:
        self._hands.name(self._ids, self.name.currentText())

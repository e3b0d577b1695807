"""Teaching the sketch pad a sign from three drawings."""

from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QWidget

from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.sketching import NEW_SIGN_DRAWINGS, Sketching
from uncial_app.gui.widgets.form import FormDialog
from uncial_app.gui.widgets.pen.pad import Pad

EXPLANATION = (
    "Draw the sign three times; the right button clears a box. If the alphabet lacks it, it is"
    " added there too."
)


class NewSignDialog(FormDialog):
    def __init__(self, parent: QWidget, state: ProjectState) -> None:
        super().__init__(parent, "New sign", EXPLANATION, "Add the sign")
        self._sketching = state.tool(Sketching)
        self.name = QLineEdit(placeholderText="Its character, or a short name", maxLength=20)
        self.pads = [Pad("Draw it here") for _ in range(NEW_SIGN_DRAWINGS)]
        row = QHBoxLayout()
        for number, pad in enumerate(self.pads, 1):
            pad.setAccessibleName(f"Drawing {number}")
            row.addWidget(pad)
        self.form.addRow("Written as", self.name)
        self.form.addRow(row)

    def apply(self) -> None:
        drawings = [drawing for pad in self.pads if (drawing := pad.drawing)]
        self._sketching.add_sign(self.name.text(), drawings)

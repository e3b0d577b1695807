"""A question whose answers are named for what they do."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget


class Question(QMessageBox):
    """Return gives the first of the `answers`, and Escape the one that is `safest`. Neither must
    lose anything."""

    def __init__(
        self,
        parent: QWidget,
        text: str,
        details: str,
        answers: Mapping[str, Callable[[], object]],
        safest: str,
    ) -> None:
        super().__init__(QMessageBox.Icon.Question, "Uncial", text, parent=parent)
        self.setTextFormat(Qt.TextFormat.PlainText)
        # This part is always taken for rich text if it looks like that.
        self.setInformativeText(details.replace("<", "‹"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._answers = answers
        self.choices = {x: self.addButton(x, QMessageBox.ButtonRole.ActionRole) for x in answers}
        first = next(iter(self.choices.values()))
        first.setProperty("primary", True)
        first.style().polish(first)
        self.setDefaultButton(first)
        self.setEscapeButton(self.choices[safest])
        self._safest = safest
        self.finished.connect(self._answer)
        self.open()

    def _answer(self) -> None:
        chosen = (x for x, button in self.choices.items() if button is self.clickedButton())
        self._answers[next(chosen, self._safest)]()

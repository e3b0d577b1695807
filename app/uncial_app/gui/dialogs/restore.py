"""Choosing a backup to put in a project's place."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtWidgets import QWidget

from uncial.document.account import counted
from uncial.project.backups import Backup
from uncial_app.gui.widgets.form import ChoiceList, FormDialog


class RestoreDialog(FormDialog):
    def __init__(
        self,
        parent: QWidget,
        project: Path,
        backups: Sequence[Backup],
        restore: Callable[[Backup], None],
    ) -> None:
        explanation = (
            f"Choose a backup of {project.name}. Nothing is lost: the project as it is now becomes"
            " a backup too, or if it is damaged stays in its folder under another name."
        )
        super().__init__(parent, "Restore a backup", explanation, "Restore")
        self._backups, self._restore = backups, restore
        self.choices = ChoiceList("Backups")
        for _, time, pages, checked in backups:
            content = f"{counted(pages, 'page')}, {counted(checked, 'checked letter')}"
            self.choices.addItem(f"{time.day} {time:%B %Y, %H:%M}  ·  {content}")
        self.choices.setCurrentRow(0)
        self.choices.itemActivated.connect(self.accept)
        self.form.addRow(self.choices)

    def apply(self) -> None:
        self._restore(self._backups[self.choices.currentRow()])

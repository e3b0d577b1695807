"""The table of keys, the log, and what this program is."""

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QLineEdit,
    QMessageBox,
    QPlainTextEdit,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

import uncial
import uncial_resources
from uncial.outputs import write_output
from uncial_app.failures import log_file
from uncial_app.gui.command import Command
from uncial_app.gui.widgets import files

GESTURES = (
    ("Label the selected letters", "the letter's key, shown in the palette"),
    ("Select more letters", "Shift+click, or Shift+drag"),
    ("Move or resize the selected box", "drag it, or its edge"),
    ("Draw a box", "Ctrl+drag"),
    ("Pan and zoom", "drag the page; turn the wheel"),
)


def show_keys(parent: QWidget, commands: Iterable[Command]) -> None:
    table = QTreeWidget()
    table.setHeaderLabels(["To", "Use"])
    table.setRootIsDecorated(False)
    table.setAlternatingRowColors(True)
    rows = [
        *GESTURES,
        *((f"{c.menu.partition('/')[0]}: {c.title.rstrip('…')}", c.key) for c in commands if c.key),
    ]
    items = [QTreeWidgetItem(list(row)) for row in rows]
    table.addTopLevelItems(items)
    table.resizeColumnToContents(0)
    table.header().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
    table.setSortingEnabled(True)
    search = QLineEdit(placeholderText="Find a command or a key")
    search.setAccessibleName(search.placeholderText())

    def narrow(text: str) -> None:
        for item in items:
            item.setHidden(text.casefold() not in f"{item.text(0)} {item.text(1)}".casefold())

    search.textChanged.connect(narrow)
    _show(parent, "Keys", search, table)


def show_text(parent: QWidget, title: str, text: str) -> None:
    _show(parent, title, QPlainTextEdit(text, readOnly=True))


def _show(parent: QWidget, title: str, *parts: QWidget) -> None:
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    parts[-1].setAccessibleName(title)
    column = QVBoxLayout(dialog)
    for part in parts:
        column.addWidget(part)
    dialog.resize(600, 600)
    dialog.show()


def save_log(parent: QWidget) -> None:
    if path := files.ask_to_save(parent, "uncial-log", {".txt": "Text"}):
        logs = sorted(log_file().parent.glob(f"{log_file().name}*"), reverse=True)
        write_output(path, b"".join(x.read_bytes() for x in logs) or b"Nothing has been logged.\n")


def show_about(parent: QWidget, project: Path | None) -> None:
    text = (
        f"Uncial {uncial.__version__}, under the MIT licence. Its models have their sources' terms."
    )
    if project:
        text += f"\n\nEvery edit is saved at once, in\n{project}"
    box = QMessageBox(QMessageBox.Icon.NoIcon, "About Uncial", text, parent=parent)
    box.setDetailedText(uncial_resources.CREDITS.read_text("utf-8"))
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()

"""Remake the manual's screenshots from the practice leaf.

usage: python packaging/screenshots.py
"""

import os
import tempfile
import time
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication

from uncial_app.gui.state import library
from uncial_app.gui.views.model.view import ModelView
from uncial_app.gui.window import Window

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "images"


def settle(window: Window) -> None:
    quiet = 0
    while quiet < 20:
        QApplication.processEvents()
        time.sleep(0.01)
        quiet = quiet + 1 if window.bench and window.bench.state.is_idle else 0


def photograph(window: Window, view: str) -> None:
    window.menus.run(f"view-{view}")
    settle(window)
    window.grab().save(str(IMAGES / f"{view}.png"))


def main(scratch: Path) -> None:
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    application = QApplication([])
    application.setStyle("Fusion")
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(scratch))
    library.projects_folder = lambda: scratch
    window = Window()
    window.resize(1280, 720)
    window.show()
    window.menus.run("practice")
    settle(window)
    assert window.bench is not None
    assert window.bench.session.page is not None
    session = window.bench.session
    session.select([window.bench.session.page.main_lines[0].letters[0].id])
    for _ in range(6):
        window.menus.run("confirm-line")
    settle(window)
    window.menus.run("doubtful")
    window.bench.canvas.fit()
    window.bench.canvas.zoom_by(1.15)
    for view in "letters", "model", "proofread":
        photograph(window, view)
    window.menus.run("view-model")
    models = window.bench.findChild(ModelView)
    assert models is not None
    models.tabs.setCurrentWidget(models.method)
    settle(window)
    window.grab().save(str(IMAGES / "method.png"))
    time.sleep(3)
    photograph(window, "transcribe")
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))

"""Remake the manual's pictures from drawn leaves.

usage: python packaging/screenshots.py
"""

import os
import tempfile
import time
from pathlib import Path

from PIL import Image
from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication, QWidget

from uncial.document.page import Origin
from uncial.learning.practice_leaf import draw_leaf, practice_lines
from uncial.reading.model_file import load_model
from uncial_app.gui.dialogs.export import ExportDialog
from uncial_app.gui.docks.frame import MATRIX
from uncial_app.gui.state import first_steps, library
from uncial_app.gui.state.shown_letter import most_doubtful
from uncial_app.gui.views.model.view import ModelView
from uncial_app.gui.window import Window
from uncial_app.gui.workbench import Workbench

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "images"
FOLIOS = "12r", "12v", "13r", "13v", "14r", "14v"


def run(window: Window, *commands: str) -> Workbench:
    """Give the commands, and wait until the window has been idle for a while."""
    for command in commands:
        window.menus.run(command)
    quiet = 0
    while quiet < 30:
        QApplication.processEvents()
        time.sleep(0.01)
        is_idle = not window.work.is_busy() and window.bench and window.bench.state.is_idle
        quiet = quiet + 1 if is_idle else 0
    assert window.bench is not None
    return window.bench


def photograph(widget: QWidget, name: str) -> None:
    """With a palette, since every picture stays in the history."""
    path = IMAGES / f"{name}.png"
    widget.grab().save(str(path))
    with Image.open(path) as picture:
        small = picture.convert("RGB").quantize(
            method=Image.Quantize.MAXCOVERAGE, kmeans=2, dither=Image.Dither.NONE
        )
    small.save(path, optimize=True)


def practise(window: Window) -> None:
    bench = run(window, "practice")
    session = bench.session
    assert window.hints is not None and session.page is not None
    photograph(window, "transcribe")
    run(window, "binary")
    photograph(window, "binary")
    run(window, "photo")
    doubt = most_doubtful(session.page)
    assert doubt is not None and doubt[1].origin is Origin.PREDICTED
    session.select([doubt[1].id])
    bench.frame.show_panel(MATRIX)
    bench.editing.label("Ω")
    run(window, "fit")
    photograph(window, "mended")
    window.hints.steps.follow(*first_steps.HINTS)
    session.select([session.page.main_lines[0].letters[0].id])
    run(window, *["confirm-line"] * 6)
    run(window, "view-proofread")
    photograph(window, "proofread")
    run(window, "export")
    dialog = window.findChildren(ExportDialog)[-1]
    photograph(dialog, "export")
    dialog.reject()
    run(window, "view-letters")
    photograph(window, "letters")
    run(window, "view-model")
    for name, show in ("model", ModelView.show_reconstructions), ("method", ModelView.show_method):
        show(bench.view(ModelView))
        run(window)
        photograph(window, name)


def show_a_manuscript(window: Window, scratch: Path) -> None:
    model = load_model()
    (folder := scratch / "Drawn leaves").mkdir()
    for seed, folio in enumerate(FOLIOS):
        leaf = draw_leaf(model, practice_lines(model), wear=1 + seed % 3, seed=seed)
        Image.fromarray(leaf).save(folder / f"{folio}.png")
    window.close_project()
    window.open_paths([folder])
    session = run(window).session
    run(window, "apply")
    for share in 1, 0.4:
        assert session.page is not None
        lines = session.page.main_lines
        session.select([lines[0].letters[0].id])
        run(window, *["confirm-line"] * round(share * len(lines)))
        run(window, "next-page")
    run(window, "view-pages")
    photograph(window, "pages")


def main(scratch: Path) -> None:
    os.environ |= {"QT_QPA_PLATFORM": "offscreen", "XDG_DATA_HOME": str(scratch)}
    application = QApplication([])
    application.setStyle("Fusion")
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(scratch))
    library.projects_folder = lambda: scratch
    window = Window()
    window.resize(1366, 728)
    window.show()
    practise(window)
    show_a_manuscript(window, scratch)
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))

import gc
import threading

import pytest
from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QFileDialog

from support.scholar import Scholar
from uncial_app.gui.state import learner, library


@pytest.fixture
def sit_down(qapp, tmp_path, monkeypatch, caplog, request):
    """Opens windows, and checks at the end that they left no thread and hid no failure."""
    QSettings.setPath(
        QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "settings")
    )
    monkeypatch.setattr(library, "projects_folder", lambda: tmp_path / "projects")
    if not request.node.get_closest_marker("judged"):
        # Holding letters out trains three more models after every fit.
        monkeypatch.setattr(learner, "cross_validate", lambda *_: [])
    threads, scholars = set(threading.enumerate()), []

    def sit_down():
        scholars.append(Scholar())
        return scholars[-1]

    # As in the program, garbage is collected only on the interface thread.
    gc.disable()
    yield sit_down
    for scholar in scholars:
        scholar.close()
    gc.enable()
    gc.collect()
    assert set(threading.enumerate()) <= threads
    assert not [r.exc_info for r in caplog.get_records("call") if r.name == "uncial"]


@pytest.fixture
def scholar(sit_down, leaf_file):
    return sit_down().open(leaf_file)


@pytest.fixture
def answer(monkeypatch):
    """Sets what the next file dialogs return."""

    def answer(path):
        for name in "getOpenFileName", "getSaveFileName":
            monkeypatch.setattr(QFileDialog, name, lambda *_, **__: (str(path), ""))
        monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_, **__: ([str(path)], ""))
        monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(path))
        return path

    return answer

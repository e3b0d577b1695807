import os
import subprocess
import sys

PROGRAM = """
import os, signal, sys
from pathlib import Path
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from uncial_app import failures
from uncial_app.gui import application
from uncial_app.gui import window
from uncial_app.gui.widgets import files

def misbehave(self):
    if sys.argv[1] == "crash":
        os.kill(os.getpid(), signal.SIGABRT)
    if sys.argv[1] == "handled":
        with failures.log_file().open("a") as log:
            log.write("Windows fatal exception: code 0x8001010d\\n")
    QTimer.singleShot(0, lambda: finish(self))
    if sys.argv[1] == "slip":
        raise KeyError("planted")

def finish(self):
    print(self.banner.message.text())
    files.ask_to_save = lambda *_: Path("saved.txt")
    self.banner.remedy.click()
    QApplication.quit()

show = window.Window.show
window.Window.show = lambda self: (show(self), QTimer.singleShot(0, lambda: misbehave(self)))
application.run([])
"""


def test_a_slip_or_a_crash_is_said_plainly_and_logged(tmp_path):
    own = dict.fromkeys(("XDG_STATE_HOME", "XDG_CONFIG_HOME"), str(tmp_path))

    def run(how):
        command = [sys.executable, "-c", PROGRAM, how]
        done = subprocess.run(
            command, cwd=tmp_path, env=os.environ | own, capture_output=True, text=True, timeout=100
        )
        return done.stdout.strip()

    assert run("slip").startswith(
        "Something went wrong in Uncial (KeyError('planted')). Work that was shown as"
    )
    assert "in misbehave" in (tmp_path / "saved.txt").read_text()
    run("crash")
    assert run("calm").startswith("Uncial ended unexpectedly last time.")
    assert "Fatal Python error: Aborted" in (tmp_path / "saved.txt").read_text()
    assert run("handled") == ""
    assert run("calm") == ""

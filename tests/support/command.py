"""Runs the command as a user would, in the poorest of environments."""

import os
import subprocess
import sys


def run(*arguments):
    environment = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONIOENCODING": "ascii"}
    environment["PYTHONWARNINGS"] = "error::RuntimeWarning"
    for name in "DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM", "OPENBLAS_NUM_THREADS":
        environment.pop(name, None)
    command = [sys.executable, "-m", "uncial_app", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", env=environment)

"""The log of Uncial's own failures, for a user to attach to a report."""

import faulthandler
import logging
import platform
import sys
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

import platformdirs

from uncial.version import VERSION

log = logging.getLogger("uncial")
MOST_BYTES = 1_000_000
# Qt, or a library in C, can end the program without a word from Python.
_FATAL = "Fatal Python error", "Windows fatal exception"
_CLEAN_EXIT = "ended normally"


def log_file() -> Path:
    return platformdirs.user_log_path("uncial") / "uncial.log"


def keep_log() -> bool:
    """From now on failures are written down, even one that ends the program. Returns whether the
    last run ended so. On Windows, exceptions that were handled are written down as fatal too."""
    path, has_crashed = log_file(), False
    with suppress(OSError):
        last_run = path.read_text("utf-8", "replace").rpartition(" started: ")[2]
        has_crashed = _CLEAN_EXIT not in last_run and any(x in last_run for x in _FATAL)
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(path, "a", MOST_BYTES, 1, "utf-8", errors="replace")
        handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
        log.addHandler(handler)
        log.setLevel(logging.INFO)
        python = sys.version.split()[0]
        log.info("Uncial %s started: Python %s, %s", VERSION, python, platform.platform())
        faulthandler.enable(path.open("a"))
    return has_crashed


def note_clean_exit() -> None:
    log.info(_CLEAN_EXIT)

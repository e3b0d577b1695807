"""Starting the window."""

import gc
import signal
import sys
import time
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication
from threadpoolctl import threadpool_limits

import uncial_resources
from uncial.cores import core_count
from uncial_app.failures import keep_log, note_clean_exit
from uncial_app.gui.state.session import REASSURANCE, Notice, notice_of
from uncial_app.gui.widgets.fonts import fall_back_on_letter_font
from uncial_app.gui.window import Window

# In milliseconds: so often that the workers cannot make many objects meanwhile.
COLLECT_EVERY = 50
# In seconds: between full collections, at least and at most; and the idleness that one waits for.
FULL_SOONEST, FULL_LATEST, IDLE = 120, 1800, 3


class GarbageCollector(QTimer):
    """Collects young garbage. A full collection takes long, so it waits until all is idle."""

    def __init__(self, owner: QObject) -> None:
        super().__init__(owner, interval=COLLECT_EVERY)
        self.timeout.connect(self._collect)
        self._last_full = self._last_busy = time.monotonic()
        self._cpu = time.process_time()

    def _collect(self) -> None:
        now, cpu = time.monotonic(), time.process_time()
        if cpu - self._cpu > COLLECT_EVERY / 1000 / 10:
            self._last_busy = now
        waited = now - self._last_full
        if (waited > FULL_SOONEST and now - self._last_busy > IDLE) or waited > FULL_LATEST:
            gc.collect()
            self._last_full = now
        else:
            gc.collect(1)
        self._cpu = time.process_time()


def stay_responsive(owner: QApplication) -> None:
    """Background work must hand the interpreter back quickly and leave a core free.

    Garbage is collected only from a timer: a collection that happened to fall in a worker could
    destroy a Qt object on the wrong thread. What is alive at start is never looked at again.
    """
    sys.setswitchinterval(0.0005)
    threadpool_limits(max(1, core_count() - 1))
    gc.freeze()
    gc.disable()
    GarbageCollector(owner).start()


class _Application(QApplication):
    """macOS hands over a double-clicked file as an event, not as an argument."""

    file_opened = Signal(Path)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self.file_opened.emit(Path(event.file()))
        return super().event(event)


def run(paths: Sequence[Path]) -> int:
    has_crashed = keep_log()
    application = _Application(sys.argv[:1])
    application.setApplicationName("Uncial")
    application.setDesktopFileName("uncial")
    application.setWindowIcon(QIcon(str(uncial_resources.ICON)))
    application.setStyle("Fusion")
    fall_back_on_letter_font()
    # Every edit is on the disk already, so Ctrl+C in the terminal may simply end the program.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window = Window()

    def report(kind: object, error: BaseException, traceback: object) -> None:
        if isinstance(error, Exception):
            window.tell(notice_of(error))

    sys.excepthook = report
    stay_responsive(application)
    window.show()
    application.file_opened.connect(lambda path: window.open_paths([path]))
    if has_crashed:
        window.tell(Notice(f"Uncial ended unexpectedly last time. {REASSURANCE}", "log"))
    if paths:
        window.open_paths(paths)
    status = application.exec()
    note_clean_exit()
    return status

"""How long a key or a stored reading holds the interface, on a large page with all docks open.

Each hold is given by the clock and by the interface thread's CPU time. The second leaves out the
waits for the disk, the workers and other programs, so it can be compared on a busy machine.
"""

import time
from statistics import median

import numpy as np
from PySide6.QtCore import QPointF, Qt, QTimer
from PySide6.QtWidgets import QApplication

from benchmarks.common import report
from benchmarks.window import large_page, repeated_project, start
from support.proofreader import Proofreader
from support.scholar import Scholar, rest
from uncial_app.gui.docks.frame import LETTER, MATRIX, TEXT, WHY
from uncial_app.gui.state import jobs
from uncial_app.gui.widgets.memory import memory

TURNS = 10
# In seconds: the pause after each action, the longest wait for retraining, and the hold to beat.
PAUSE, RETRAINING, LIMIT = 0.1, 12, 0.05
BETWEEN = "between keys, as readings are stored"


def now():
    return time.perf_counter(), time.thread_time()


def holds_of(scholar, actions):
    """For each action and for the time between them, an array of (clock, CPU) seconds."""
    holds, beats = {name: [] for name in (*actions, BETWEEN)}, []
    # The interface is held for as long as this timer, due every millisecond, cannot fire.
    pulse = QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer)
    pulse.timeout.connect(lambda: beats.append(now()))
    pulse.start()

    def measure(name, action, is_over):
        beats[:] = [now()]
        action()
        QApplication.sendPostedEvents()
        rest(PAUSE)
        while not is_over():
            rest(PAUSE)
        first, *others = np.diff([*beats, now()], axis=0)
        holds[name].append(first)
        holds[BETWEEN] += others

    def is_retrained():
        return time.monotonic() > deadline or not scholar.session.work.is_busy(
            jobs.LEARN, jobs.JUDGE, jobs.READ, jobs.STORE, jobs.WORDS
        )

    for turn in range(1, TURNS + 1):
        for name, action in actions.items():
            measure(name, action, lambda: True)
        if turn % (TURNS // 2) == 0:
            deadline = time.monotonic() + RETRAINING
            measure(BETWEEN, lambda: None, is_retrained)
    pulse.stop()
    return {name: np.array(own) for name, own in holds.items()}


def on_the_page(scholar, random):
    scholar.choose("view-transcribe")
    canvas, letters = scholar.canvas, [x for x in scholar.page.glyphs() if x.is_letter]
    return {
        "clicking": lambda: scholar.click(letters[random.integers(len(letters))]),
        "labelling": lambda: scholar.press("2"),
        "next doubt": lambda: scholar.press("Tab"),
        "confirming": lambda: scholar.press("Return"),
        "undoing": lambda: scholar.press("Ctrl+Z"),
        "panning": lambda: canvas.pan(QPointF(*random.normal(0, 200, 2))),
        "zooming": lambda: canvas.look_at(canvas.centre, np.exp(random.uniform(-2.3, 0.5))),
    }


def in_proofread(scholar, random):
    scholar.choose("view-proofread")
    reader = Proofreader(scholar)
    bar = reader.view.sheet.verticalScrollBar()
    return {
        "moving": lambda: reader.press("Down"),
        "removing": lambda: reader.press("Del"),
        "typing": lambda: reader.type("Ο"),
        "accepting": lambda: reader.press("Return"),
        "next doubt": lambda: reader.press("Tab"),
        "undoing": lambda: reader.press("Ctrl+Z"),
        "scrolling": lambda: bar.setValue(int(random.integers(bar.maximum()))),
    }


def bring_forward(scholar, panel):
    for title in LETTER, panel:
        scholar.bench.frame.show_panel(title)
    rest(0.5)


def report_holds(title, holds):
    for name, own in holds.items():
        clock, cpu = (f"{1e3 * median(x):3.0f} {1e3 * max(x):3.0f}" for x in own.T)
        over = int((own[:, 0] > LIMIT).sum())
        report(f"{title}: {name}", f"{clock}    {cpu}    {over} of {len(own)}")


def run(folder):
    start(folder)
    memory().clear()
    scholar = Scholar().open(repeated_project(folder / "large.uncial", large_page(folder, 240), 1))
    count, random = sum(x.is_letter for x in scholar.page.glyphs()), np.random.default_rng(0)
    report(f"{count} letters; median and longest, in ms", "clock      CPU        over 50 ms")
    panels = {"Text": TEXT, "Matrix": MATRIX, "Why": WHY}
    for view, actions_for in ("Transcribe", on_the_page), ("Proofread", in_proofread):
        for name, panel in panels.items():
            if view == "Proofread" and panel == TEXT:
                continue
            actions = actions_for(scholar, random)
            bring_forward(scholar, panel)
            report_holds(f"{view}, {name}", holds_of(scholar, actions))
    scholar.close()
    memory().clear()

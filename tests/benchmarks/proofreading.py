"""A simulated scholar proofreads library leaves in the real window, with retraining on.

It reads each line that it is shown without fault, and takes READING seconds over it.
"""

import numpy as np

from benchmarks.common import report
from benchmarks.window import large_page, repeated_project, report_stalls, start
from support.proofreader import Proofreader
from support.scholar import Scholar, rest, wait_until
from support.shared import errors_in, photograph
from support.teaching import true_lines
from uncial.formats.text import page_text
from uncial_app.gui.docks.frame import WHY
from uncial_app.gui.state import jobs, library
from uncial_app.gui.views.proofread.editor import DONE
from uncial_app.gui.widgets.memory import memory

LEAVES = "sinaiticus-rev-11-19", "sinaiticus-rev-06-06", "p47-rev-09-10"
READING = 0.5


def proofread(name, folder, only_doubtful):
    library.projects_folder = lambda: folder / f"{name}-{only_doubtful}"
    memory().clear()
    scholar = Scholar().open(photograph(name))
    said, looked = [], 0
    scholar.session.said.connect(said.append)
    truth = true_lines(name, scholar.page)
    before, letters = errors_in(name, page_text(scholar.page))
    scholar.press("Ctrl+Shift+P" if only_doubtful else "Ctrl+2")
    reader = Proofreader(scholar)
    while DONE not in said and scholar.session.line_id in truth:
        rest(READING)
        reader.mend(truth[scholar.session.line_id])
        reader.press("Return")
        looked += 1
        wait_until(lambda: not scholar.session.work.is_busy(jobs.READ, jobs.STORE))
    scholar.wait()
    after = errors_in(name, page_text(scholar.page))[0]
    report(
        f"{name}, {'doubtful' if only_doubtful else 'all'} lines",
        f"{before / letters:.2%} to {after / letters:.2%}; {looked} of {len(truth)} lines,"
        f" {reader.keys} keys",
    )
    scholar.close()


def stalls(folder):
    scholar = Scholar().open(repeated_project(folder / "large.uncial", large_page(folder, 240), 1))
    scholar.press("Ctrl+2")
    reader, random = Proofreader(scholar), np.random.default_rng(0)
    scholar.bench.frame.docks[WHY].setFloating(True)
    scholar.activate()
    bar = reader.view.sheet.verticalScrollBar()
    actions = {
        "moving": lambda: reader.press("Down"),
        "removing": lambda: reader.press("Del"),
        "typing": lambda: reader.type("Ο"),
        "accepting": lambda: reader.press("Return"),
        "scrolling": lambda: bar.setValue(int(random.integers(bar.maximum()))),
    }
    count = sum(glyph.is_letter for glyph in scholar.page.glyphs())
    report_stalls(f"{count} letters, docks open", actions, "typing", 0.1)
    scholar.close()


def run(folder):
    start(folder)
    for name in LEAVES:
        proofread(name, folder, only_doubtful=True)
    proofread(LEAVES[0], folder, only_doubtful=False)
    stalls(folder)
    memory().clear()

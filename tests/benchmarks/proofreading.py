"""A simulated scholar proofreads library leaves in the real window, with retraining on.

It reads each line that it is shown without fault, and takes READING seconds over it.
"""

import numpy as np
from rapidfuzz.distance import Levenshtein

from benchmarks.common import report
from benchmarks.window import large_page, repeated_project, report_stalls, start
from support.proofreader import Proofreader
from support.scholar import Scholar, rest, wait_until
from support.shared import errors_in, photograph, transcription
from uncial.document.leiden import parse_transcription
from uncial.document.text import read_text
from uncial.formats.text import page_text
from uncial_app.gui.docks.frame import WHY
from uncial_app.gui.memory import memory
from uncial_app.gui.proofread.editor import DONE
from uncial_app.gui.state import library

LEAVES = "sinaiticus-rev-11-19", "sinaiticus-rev-06-06", "p47-rev-09-10"
READING = 0.5


def true_lines(name, page, alphabet):
    """By the id of the line that is most like each."""
    text = parse_transcription(read_text(transcription(name), alphabet), alphabet)
    if len(text) == len(page.main_lines):
        return {line.id: own.labels for line, own in zip(page.main_lines, text, strict=True)}
    return {
        line.id: min(
            (x.labels for x in text),
            key=lambda x: Levenshtein.distance(x, [g.label for g in line.letters]),
        )
        for line in page.main_lines
    }


def proofread(name, folder, only_doubtful):
    library.projects_folder = lambda: folder / f"{name}-{only_doubtful}"
    memory().clear()
    scholar = Scholar().open(photograph(name))
    said, looked = [], 0
    scholar.session.said.connect(said.append)
    truth = true_lines(name, scholar.page, scholar.session.choices.alphabet)
    before, letters = errors_in(name, page_text(scholar.page))
    scholar.press("Ctrl+Shift+P" if only_doubtful else "Ctrl+2")
    reader = Proofreader(scholar)
    while DONE not in said and scholar.session.line_id in truth:
        rest(READING)
        reader.mend(truth[scholar.session.line_id])
        reader.press("Return")
        looked += 1
        wait_until(lambda: not scholar.session.work.is_busy("read", "store"))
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

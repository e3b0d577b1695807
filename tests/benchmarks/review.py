"""A simulated scholar checks pages that the model never saw, doubtful first or left to right.

Looking at a letter costs a key: Tab in the queue, Enter from left to right. Mending it costs one
more, and drawing and naming a missing neighbour two. The model is not retrained meanwhile.
"""

import numpy as np
import pyqtgraph as pg
from pyqtgraph.exporters import ImageExporter

from benchmarks.accuracy import compared_lines, edit_operations
from benchmarks.common import report
from support.shared import TRANSCRIBED

KEYS = np.arange(951)
SHOWN = 0, 10, 25, 50, 100, 200, 400, 950


def errors_left(visits):
    """For each number of keys. A visit is (confidence, errors there, keys to mend them)."""
    _, errors, mending = np.array(visits).T
    done = np.searchsorted(np.cumsum(1 + mending), KEYS, side="right")
    return errors.sum() - np.append(0, np.cumsum(errors))[done]


def run(folder):
    curves, letters = {"doubtful first": 0, "left to right": 0}, 0
    for name in TRANSCRIBED:
        visits = []
        for glyphs, tokens in compared_lines(name, folder):
            line = [[glyph.confidence, 0, 0] for glyph in glyphs]
            for operation in edit_operations(glyphs, tokens):
                is_missing = operation.tag == "insert"
                visit = line[max(0, operation.src_pos - is_missing)]
                visit[1:] = visit[1] + 1, visit[2] + 1 + is_missing
            visits += line
            letters += len(tokens)
        curves["doubtful first"] += errors_left(sorted(visits, key=lambda visit: visit[0]))
        curves["left to right"] += errors_left(visits)
    report("keys a page", " ".join(f"{keys:>5}" for keys in SHOWN))
    pg.mkQApp()
    pg.setConfigOptions(background="w", foreground="k", antialias=True)
    plot = pg.PlotWidget(
        labels={"left": "errors left, % of letters", "bottom": "keys pressed per page"}
    )
    plot.addLegend(offset=(-10, 10))
    plot.getAxis("left").enableAutoSIPrefix(False)
    for (order, errors), (colour, dash) in zip(
        curves.items(), (("#c2410c", None), ("#4b5563", [4, 3])), strict=True
    ):
        report(
            f"{order}: error rate, %", " ".join(f"{100 * errors[k] / letters:5.2f}" for k in SHOWN)
        )
        plot.plot(
            KEYS, 100 * errors / letters, name=order, pen=pg.mkPen(colour, width=2, dash=dash)
        )
    plot.resize(640, 340)
    plot.show()
    pg.mkQApp().processEvents()
    ImageExporter(plot.plotItem).export(str(folder / "review.png"))

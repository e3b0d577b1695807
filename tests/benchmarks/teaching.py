"""What true labels do to the rest of a leaf: by the window's two fits, and by `train --base`."""

import sys
from collections import Counter
from pathlib import Path

from benchmarks.common import process, report
from support.leaves import read_pixels, starter
from support.shared import SHARED, leaves_in, photograph
from support.teaching import tally, true_lines, with_line_mended, with_lines_accepted
from uncial.imaging.loader import Source, load_for_reading
from uncial.learning.adapt import adapt
from uncial.learning.labelled_lines import LabelledLine
from uncial.project.training import with_recent_labels
from uncial.reading.decode import DEFAULT_CONTEXT

# By manuscript, the numbers of lines that are taught.
LINES = {"sinaiticus": (6, 24, 96), "alexandrinus": (6, 24, 50), "p47": (6, 12)}


def taught(name, counts):
    """For each way of teaching, the changes on the lines that follow the taught ones."""
    page, reader = read_pixels(load_for_reading(Source(photograph(name))))
    truth, ids = true_lines(name, page), [line.id for line in page.main_lines]
    mended, done = page, 0
    for count in counts:
        for key in ids[done:count]:
            mended = with_line_mended(mended, key, truth[key], reader.sheet)
        whole, before = with_lines_accepted(mended, ids[:count]), tally(page, truth, ids[count:])
        for way, own in ("wrong letters", mended), ("whole lines", whole):
            lines = [LabelledLine.of(x, reader.image(x).strip) for x in own.main_lines[:count]]
            models = {way: adapt(starter(), lines)}
            if not done:
                models[f"{way}, at once"] = with_recent_labels(starter(), own, frozenset(), reader)
            for how, model in models.items():
                after = tally(reader.read(own, model, DEFAULT_CONTEXT), truth, ids[count:])
                figures = {
                    "mended": after.right - before.right,
                    "spoiled": before.right - after.right,
                }
                changes = Counter({key: len(lines) for key, lines in figures.items()})
                for key in "errors", "doubts", "expected":
                    changes.update({key: getattr(before, key), f"{key} after": getattr(after, key)})
                yield (count, how), changes
        done = count


def in_the_window(folder):
    for title, counts in LINES.items():
        totals = {}
        for name in leaves_in(title):
            for key, changes in taught(name, counts):
                totals.setdefault(key, Counter()).update(changes)
        for (count, how), x in totals.items():
            parts = (
                f"{k} {x[k]:.0f} to {x[f'{k} after']:.0f}" for k in ("errors", "doubts", "expected")
            )
            lines = f"lines mended {x['mended']}, spoiled {x['spoiled']}"
            report(f"{title}, {count} lines: {how}", "; ".join([*parts, lines]))


def by_command(folder):
    tool, command = SHARED / "tools" / "teach_a_few.py", Path(sys.executable).with_name("uncial")
    for title, counts in LINES.items():
        for count in counts[:2]:
            run = process(sys.executable, tool, command, count, *map(photograph, leaves_in(title)))
            report(f"{title}, {count} lines", run.text.splitlines()[-1])

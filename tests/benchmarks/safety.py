"""That no work is dropped, that a closed project frees its memory, and that a book exports."""

import tempfile
from collections import Counter
from pathlib import Path

from benchmarks.common import report, timed
from benchmarks.window import start
from support.exchange import leaf_of
from support.projects import leaf_page
from support.scholar import Scholar, rest
from support.shared import photograph
from support.walk import Walk
from uncial.workflows.exporting import ExportOptions
from uncial_app.gui.state import library

STEPS, IN_A_PROJECT, BETWEEN_CHECKS, OPENINGS = 20_000, 1000, 500, 20


def sit_down(folder):
    start(desk := Path(tempfile.mkdtemp(dir=folder)))
    library.projects_folder = lambda: desk
    return Scholar(), desk


def walk(folder):
    """In several projects, since every text that is imported again adds a page to one."""
    counts = Counter()
    for seed in range(1, STEPS // IN_A_PROJECT + 1):
        walker = Walk(*sit_down(folder), seed=seed)
        for step in range(1, IN_A_PROJECT + 1):
            walker.step()
            if step % BETWEEN_CHECKS == 0:
                walker.check()
        walker.scholar.close()
        counts += walker.counts
        report(f"{seed * IN_A_PROJECT} steps, nothing lost", str(dict(counts)))


def reopening(folder):
    """Linux only."""
    (scholar, _), sizes = sit_down(folder), []
    path = scholar.open(photograph("sinaiticus-rev-11-19")).session.path
    for _ in range(OPENINGS):
        scholar.choose("close")
        scholar.delete_later()
        rest(0.4)
        scholar.open(path)
        sizes.append(int(Path("/proc/self/statm").read_text().split()[1]) * 4096 // 10**6)
    report("megabytes after each opening", " ".join(map(str, sizes)))
    scholar.close()


def long_export(folder):
    """Pages with no verses, in one file."""
    leaf = leaf_of(leaf_page())
    for kind in "igntp", "tei", "text":
        options = ExportOptions(kind)
        options.render([leaf])
        times = {n: timed(lambda n=n, x=options: x.render([leaf] * n)) / n for n in (300, 3000)}
        report(kind, "; ".join(f"{1e3 * x:.1f} ms a page of {n}" for n, x in times.items()))

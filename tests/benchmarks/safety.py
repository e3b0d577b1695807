"""That no work is dropped, that a closed project frees its memory, and that a book exports."""

import tempfile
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

STEPS, BETWEEN_CHECKS, OPENINGS = 20_000, 1000, 20


def sit_down(folder):
    start(desk := Path(tempfile.mkdtemp(dir=folder)))
    library.projects_folder = lambda: desk
    return Scholar(), desk


def walk(folder):
    walker = Walk(*sit_down(folder), seed=2)
    for _ in range(STEPS // BETWEEN_CHECKS):
        for _ in range(BETWEEN_CHECKS):
            walker.step()
        walker.check()
    report(f"{STEPS} steps, nothing lost", ", ".join(f"{x} {n}" for x, n in walker.counts.items()))
    walker.scholar.close()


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

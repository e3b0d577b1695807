"""How soon a project of 50,000 labels is ready for a correction, beside a plain reading."""

import itertools
import os
import shutil
import sys
import time
from dataclasses import replace
from pathlib import Path
from statistics import median

from benchmarks.common import process, report, uncial
from benchmarks.window import start
from support import leaves
from support.scholar import Scholar, wait_until
from support.shared import leaves_in, photograph
from uncial.document.page import new_id
from uncial.imaging.loader import Source, load_grey
from uncial.project import edits
from uncial.project.images import ImageLink, digest
from uncial.project.store import Project
from uncial_app.gui.state import jobs

LABELS, LABELLED_LEAVES, ROUNDS = 50_000, 3, 3
TIMES = (
    "from opening the project to the corrected page",
    "the same, in processor time",
    "from starting the program",
    "the same, in processor time",
)


def labelled_project(path, images):
    """The first image is only read. The readings of the others are confirmed, again and again."""
    pages = [leaves.read_pixels(load_grey(Source(image)))[0] for image in images]
    links = [ImageLink.to(Source(x), path.parent, digest(x)) for x in images]
    path.unlink(missing_ok=True)
    with Project.create(path) as project:
        # One save for all the pages.
        project.working_copy.on_change = lambda: None
        project.store_reading(project.add_page("open", links[0]), pages[0])
        for page, link in itertools.cycle(zip(pages[1:], links[1:], strict=True)):
            if sum(entry.checked for entry in project.entries()) >= LABELS:
                return
            page = page.with_lines(
                lambda x: replace(x, glyphs=tuple(replace(g, id=new_id()) for g in x.glyphs))
            )
            page = edits.confirm(page, [glyph.id for glyph in page.glyphs()])
            project.store_reading(project.add_page("labelled", link), page)


def open_and_correct(path, started, waits_for_all):
    """Runs in a process of its own, which was `started` at that time. The project is ready once the
    open page has been read again with a typed label, and stored."""
    start(Path(path).parent)
    scholar = Scholar()
    opened, spent = time.time(), time.process_time()
    scholar.window.open_paths([Path(path)])
    wait_until(lambda: scholar.bench and scholar.session.photo and scholar.page)
    state, work = scholar.state, scholar.session.work
    glyph = next(x for x in scholar.page.main_lines[5].letters if not x.is_fixed)
    scholar.click(glyph)
    scholar.type("#")
    assert scholar.now(glyph).label == "ϡ"
    wait_until(lambda: state.reading.model and not work.is_busy(jobs.OPEN, jobs.READ, jobs.STORE))
    known = state.reading.model.counts.sum() - state.learner.fit.base.counts.sum()
    ready, in_all = time.time(), time.process_time()
    if waits_for_all:
        wait_until(lambda: state.learner.is_up_to_date, 1800)
    print(ready - opened, in_all - spent, ready - started, in_all, known, time.time() - opened)
    scholar.close()


def _sitting(path, cache, waits_for_all=False):
    call = f"open_and_correct({str(path)!r}, {time.time()}, {waits_for_all})"
    code = f"from benchmarks.opening import open_and_correct; {call}"
    places = {"PYTHONPATH": str(Path(__file__).parents[1]), "XDG_CACHE_HOME": str(cache)}
    return [*map(float, process(sys.executable, "-c", code, **places).text.split())]


def run(folder):
    images = [*map(photograph, leaves_in("sinaiticus")[: LABELLED_LEAVES + 1])]
    path, warm, cold = folder / "opening.uncial", folder / "warm", folder / "cold"
    labelled_project(path, images)
    report("until all labels are learned", f"{_sitting(path, warm, True)[-1]:.0f} s")
    plain, spent, sittings = [], [], {"opened here before": [], "never opened here": []}
    for _ in range(ROUNDS):
        shutil.rmtree(cold, ignore_errors=True)
        before = sum(os.times()[2:4])
        plain.append(uncial("read", images[0]).seconds)
        spent.append(sum(os.times()[2:4]) - before)
        for own, cache in zip(sittings.values(), (warm, cold), strict=True):
            own.append(_sitting(path, cache))
    report("a plain reading of the open leaf, whole process", f"{median(plain):.1f} s")
    report("  processor time", f"{median(spent):.1f} s")
    for title, own in sittings.items():
        *times, known, _ = map(median, zip(*own, strict=True))
        report(f"{title}: labels that the first model knew", f"{known:,.0f}")
        for what, seconds, reading in zip(TIMES, times, (plain, spent) * 2, strict=True):
            report(f"  {what}", f"{seconds:.1f} s, {seconds / median(reading):.1f} readings")

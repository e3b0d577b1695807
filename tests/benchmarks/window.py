"""How quickly the window answers, on large pages and in large projects."""

import sys
import time
from pathlib import Path
from statistics import median

from PySide6.QtCore import QSettings, qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from benchmarks.common import process, report, timed
from support import leaves
from support.scholar import Scholar, wait_until
from support.shared import photograph
from uncial.imaging.loader import Source, load_grey
from uncial.learning.practice_leaf import draw_leaf
from uncial.project import edits
from uncial.project.images import ImageLink, digest
from uncial.project.store import Project
from uncial_app.gui.application import stay_responsive
from uncial_app.gui.state import jobs


def start(folder):
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(folder))
    application = QApplication.instance() or QApplication([])
    qInstallMessageHandler(lambda *_: None)
    application.setStyle("Fusion")
    stay_responsive(application)
    return application


def repeated_project(path, image, pages, confirmed=False):
    """The image's reading, many times over. All but the first page may be `confirmed`."""
    path.unlink(missing_ok=True)
    page, _ = leaves.read_pixels(load_grey(Source(image)))
    with Project.create(path) as project:
        project.store_reading(project.add_pages([(Source(image), digest(image))])[0], page)
        if confirmed:
            project.store_reading(1, edits.confirm(page, [glyph.id for glyph in page.glyphs()]))
        read = project.page(1)
        # One save for all the pages.
        project.working_copy.on_change = lambda: None
        for number in range(2, pages + 1):
            project.add_page(f"page {number}", ImageLink.awaiting(image.name))
            project.store_reading(number, read)
        project.link(dict.fromkeys(range(2, pages + 1), (Source(image), digest(image))))
        project.store_reading(1, page)
    return path


def large_page(folder, lines):
    """A synthetic leaf of four columns, enlarged to 30 megapixels."""
    image = draw_leaf(leaves.starter(), (leaves.leaf_lines(24) * 10)[:lines], 4)
    image = leaves.scaled(image, (30e6 / image[..., 0].size) ** 0.5)
    return leaves.save(image, folder / f"leaf{lines}.jpg", quality=90)


def corrections(folder):
    image = photograph("isaiah-06")
    for title, pages in ("no other labels", 1), ("50,000 labels", 62):
        scholar = Scholar().open(
            repeated_project(folder / "labels.uncial", image, pages, pages > 1)
        )
        fresh, answers = [], []
        for _ in range(10):
            scholar.press("Tab")
            scholar.session.work.cancel(jobs.LEARN, jobs.JUDGE)
            begun = time.perf_counter()
            scholar.press("2")
            wait_until(lambda s=scholar: not s.session.work.is_busy(jobs.READ, jobs.STORE))
            answers.append(time.perf_counter() - begun)
            wait_until(lambda s=scholar: not s.session.work.is_busy(jobs.LEARN))
            scholar.session.work.cancel(jobs.JUDGE)
            scholar.wait()
            fresh.append(timed(lambda: leaves.read_pixels(load_grey(Source(image)))))
        share = median(answers) / median(fresh)
        report(
            f"key to updated page, {title}",
            f"{median(answers):.3f} s, {share:.0%} of {median(fresh):.2f} s afresh",
        )
        scholar.close()


def open_and_turn(path):
    """Runs in a process of its own, so that its memory is its own."""
    application = start(Path(path).parent)
    scholar = Scholar()

    def until_shown():
        wait_until(lambda: scholar.bench and scholar.session.photo and scholar.page)
        application.processEvents()

    opening = timed(lambda: (scholar.window.open_paths([Path(path)]), until_shown()))
    turns = []
    for _ in range(5):
        scholar.wait()
        turns.append(timed(lambda: (scholar.press("PgDown"), until_shown())))
    scholar.close()
    print(f"opens in {opening:.2f} s, turns in {median(turns):.2f} s")


def whole_codex(folder):
    image = large_page(folder, 204)
    for pages in 8, 800:
        path = repeated_project(folder / "codex.uncial", image, pages)
        with Project(path) as project:
            glyphs = sum(entry.letters for entry in project.entries())
        code = f"from benchmarks.window import open_and_turn; open_and_turn({str(path)!r})"
        done = process(sys.executable, "-c", code, PYTHONPATH=str(Path(__file__).parents[1]))
        report(f"{pages} pages, {glyphs} glyphs", f"{done.text.strip()}, {done.megabytes:.0f} MB")
        path.unlink()


def run(folder):
    start(folder)
    corrections(folder)
    whole_codex(folder)

"""The Pages view, the list of pages, and the first screen's recent projects."""

import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from support import leaves
from support.scholar import LEFT, wait_until
from uncial.document.page_progress import PageProgress
from uncial.imaging.loader import Source
from uncial.project import edits
from uncial.project.images import ImageLink, digest
from uncial.project.store import Entry, Project
from uncial.reading.remarks import Topic
from uncial_app.gui.state import recent
from uncial_app.gui.state.progress import OpenPageProgress
from uncial_app.gui.views.pages.state import Overview, PageCounts, PageState
from uncial_app.gui.views.pages.steps import step_in, step_on
from uncial_app.gui.views.pages.view import PagesView
from uncial_app.gui.widgets.memory import note_recent, recent_projects


def project_of(path, count):
    images = [leaves.save(leaves.leaf(3, seed=n), path.with_name(f"{n}.png")) for n in range(count)]
    with Project.create(path) as project:
        project.add_pages([(Source(image), digest(image)) for image in images])
    return path


def texts(cards):
    return [cards.model().index(row).data() for row in range(cards.model().rowCount())]


def until_shown(scholar, condition):
    scholar.wait()
    wait_until(condition, seconds=30)


def test_the_leading_button_goes_from_reading_to_proofreading(sit_down, tmp_path):
    scholar = sit_down().open(project_of(tmp_path / "codex.uncial", 4))
    (tmp_path / "2.png").write_bytes(b"no longer the image")
    (tmp_path / "3.png").rename(tmp_path / "moved.png")
    view = scholar.bench.view(PagesView)
    scholar.choose("view-pages")
    until_shown(scholar, lambda: view.next.text() == "Read 2 unread pages")
    assert texts(view.grid)[1] == "1\nnot read yet\nerrors not known\nRead the page"
    view.next.click()
    until_shown(scholar, lambda: view.next.text() == "Find 1 missing image")
    assert "cannot be read" in texts(view.grid)[2]
    scholar.state.exchange.find_images(tmp_path)
    until_shown(scholar, lambda: view.next.text() == "Read 1 unread page")
    view.next.click()
    until_shown(scholar, lambda: "on 3 pages" in view.totals.text())
    name = view.next.text().removeprefix("Proofread ")
    view.next.click()
    assert (scholar.bench.current.title, scholar.session.entry.name) == ("Proofread", name)


def test_a_card_agrees_with_the_open_page_and_follows_an_edit(sit_down, tmp_path):
    scholar = sit_down().open(project_of(tmp_path / "codex.uncial", 2))
    view, overview = scholar.bench.view(PagesView), scholar.state.tool(Overview)
    while_open = scholar.state.tool(OpenPageProgress).now
    scholar.choose("view-pages")
    scholar.press("Right", "Return")
    scholar.wait()
    assert (scholar.bench.current.title, scholar.session.entry.name) == ("Transcribe", "1")
    scholar.choose("view-pages")
    until_shown(scholar, lambda: overview.pages()[0].counts)
    assert overview.pages()[0].progress == pytest.approx(while_open)

    scholar.choose("view-transcribe")
    ids = [glyph.id for glyph in scholar.session.project.page(1).glyphs()]
    scholar.session.edit("Confirm", lambda page: edits.confirm(page, ids), page_id=1)
    assert overview.pages()[0].counts is None
    assert texts(scholar.bench.transcribe.pages) == ["0\n100% checked", "1\n0% checked"]
    scholar.choose("view-pages")
    view.order.setCurrentText("Least checked first")
    assert [text.split("\n")[:2] for text in texts(view.grid)] == [
        ["1", "0% checked"],
        ["0", "100% checked"],
    ]
    QTest.mouseClick(view.grid.viewport(), LEFT, pos=view.grid.step_box(0).center())
    assert scholar.bench.current.title == "Proofread"


def test_the_list_of_pages_comes_with_the_second_page_and_takes_keys(sit_down, tmp_path):
    scholar = sit_down().open(project_of(tmp_path / "codex.uncial", 1))
    pages = scholar.bench.transcribe.pages
    assert not pages.isVisible()
    scholar.open(leaves.save(leaves.leaf(3, seed=5), tmp_path / "verso.png"))
    assert pages.isVisible()
    pages.setFocus()
    for key, name in ("Home", "0"), ("Down", "verso"):
        scholar.press(key)
        assert scholar.session.entry.name == name
    scholar.press("Return")
    assert scholar.canvas.hasFocus()


def state(number, progress=None, **count):
    image = ImageLink("a.png", "a.png", None, "hash")
    entry = Entry(number, f"p{number}", image, 0, 0, is_read=progress is not None)
    return PageState(entry, progress or PageProgress(), progress and PageCounts(progress, **count))


def next_step(*pages, can_learn=False, has_model=True):
    step = step_in(
        pages,
        lambda page: page.entry.name,
        has_model=has_model,
        can_learn=can_learn,
        has_sought_corrections=False,
    )
    return step.title


def test_the_steps_come_in_the_order_of_the_work():
    rough = [state(n, PageProgress(1000, 0, 50, errors=20 + n % 2)) for n in range(3)]
    done, blank = (
        PageProgress(1000, 1000, errors=0),
        state(9, PageProgress(), topics=(Topic.NO_LINES,)),
    )
    assert next_step(*rough, state(3), has_model=False) == "Label some letters"
    assert next_step(*rough, can_learn=True) == "Learn the manuscript"
    assert next_step(*rough) == "Proofread p1"
    assert next_step(state(0, done._replace(doubtful=1))) == "Proofread p0"
    assert next_step(state(0, done)) == "Look for corrections"
    assert next_step(state(0, done, undecided=2)) == "Decide 2 corrections"
    assert next_step(state(0, done, decided=2), blank) == "Export all pages"
    assert step_on(blank)[1].title == "Draw the lines"


def test_recent_projects_wait_for_no_disk_and_survive_damage(sit_down, tmp_path, monkeypatch):
    sound, slow = (project_of(tmp_path / f"{name}.uncial", 1) for name in ("sound", "slow"))
    (damaged := tmp_path / "damaged.uncial").write_bytes(sound.read_bytes()[:9000])
    answers, summary_of = threading.Event(), recent.summary_of

    def slowly(path):
        if path == slow:
            answers.wait()
        return summary_of(path)

    monkeypatch.setattr(recent, "summary_of", slowly)
    for path in sound, tmp_path / "moved.uncial", damaged, slow:
        note_recent(path)
    scholar, files = sit_down(), {x: x.stat().st_mtime_ns for x in tmp_path.glob("*.uncial*")}
    cards = scholar.window.welcome.recent
    wait_until(lambda: all(project.is_done for project in cards.projects[1:]))
    facts = [text.split("\n")[2].split(":")[0] for text in texts(cards)]
    assert facts == ["looking…", "damaged", "not found", "1 page, 0 read"]
    assert cards.projects[3].picture is not None
    assert files == {x: x.stat().st_mtime_ns for x in tmp_path.glob("*.uncial*")}
    cards.setFocus()
    cards.make_current(2)
    QTest.keyClick(cards, Qt.Key.Key_Delete)
    assert recent_projects() == [slow, damaged, sound]
    scholar.press("Return")
    scholar.wait()
    answers.set()
    assert scholar.session.path == sound

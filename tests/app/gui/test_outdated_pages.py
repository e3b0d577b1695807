"""After the manuscript is learned, no page keeps an earlier model's reading unnoticed."""

from dataclasses import replace

import pytest

from support import leaves
from support.scholar import wait_until
from uncial.classifiers.method import PRESETS
from uncial.project import learned
from uncial.workflows.exporting import ExportOptions
from uncial.workflows.manuscript import Learned, Pages
from uncial_app.gui.state import jobs, manuscript
from uncial_app.gui.status import model_state
from uncial_app.gui.views.pages.view import PagesView

OLD = "ϡ"


@pytest.fixture
def scholar(sit_down, tmp_path, monkeypatch):
    """With two pages, and a learning that takes no time."""
    model = leaves.starter()
    outcome = Learned(model, Pages(), 200, 3), learned.Learning([1, 2]), learned.packed(model)
    monkeypatch.setattr(manuscript, "_learn", lambda *_: outcome)
    paths = (leaves.save(leaves.leaf(6, seed=n), tmp_path / f"{n}.png") for n in (1, 2))
    scholar = sit_down().open(*paths)
    scholar.choose("apply")
    scholar.wait()
    misread(scholar)
    return scholar


def misread(scholar):
    """Give each page a letter that no model would read there."""
    for entry in scholar.session.entries:
        page = scholar.session.project.page(entry.id)
        line = page.main_lines[1]
        glyphs = (replace(line.glyphs[0], label=OLD), *line.glyphs[1:])
        scholar.session.store_reading(entry.id, page.with_glyphs({line.id: glyphs}))


def misread_pages(scholar):
    pages = {entry.id: scholar.session.project.page(entry.id) for entry in scholar.session.entries}
    return [i for i, page in pages.items() if any(x.label == OLD for x in page.glyphs())]


def export(scholar, folder):
    paths = [folder / f"{entry.name}.txt" for entry in scholar.session.entries]
    scholar.state.exchange.export(scholar.session.entries, ExportOptions("text"), paths)
    return paths


def stop_reading(scholar):
    scholar.session.work.stop(*scholar.session.work.tickets_of(jobs.READ_PAGES))


def test_learning_and_taking_back_read_all_pages_again_before_an_export(scholar, tmp_path):
    scholar.click(glyph := scholar.glyph(2, 3))
    scholar.type("w")
    notices = []
    scholar.session.noticed.connect(notices.append)
    scholar.choose("learn-manuscript")
    wait_until(lambda: scholar.state.manuscript.learning)
    paths = export(scholar, tmp_path)
    scholar.wait()
    assert not misread_pages(scholar)
    assert not any(OLD in path.read_text("utf-8").lower() for path in paths)
    assert any("It now reads 3 letters differently" in notice.text for notice in notices)
    assert scholar.now(glyph).label == "Ω"
    misread(scholar)
    scholar.choose("forget-manuscript")
    scholar.wait()
    assert not misread_pages(scholar) and model_state(scholar.state) == "Model up to date"


def test_taking_a_method_back_reads_again_the_pages_that_it_labelled(scholar):
    scholar.session.choose(method=PRESETS["li"])
    misread(scholar)
    scholar.choose("no-method")
    scholar.wait()
    assert not misread_pages(scholar)


def test_a_reading_that_was_stopped_is_told_of_and_offered_on_another_day(scholar, tmp_path):
    scholar.choose("learn-manuscript")
    wait_until(lambda: scholar.state.manuscript.learning)
    stop_reading(scholar)
    scholar.wait()
    assert misread_pages(scholar) == [2] and "1 page not yet read" in model_state(scholar.state)
    export(scholar, tmp_path)
    stop_reading(scholar)
    scholar.wait()
    assert "earlier model's reading of 1 page" in scholar.notice
    path = scholar.session.path
    scholar.choose("close")
    scholar.open(path)
    scholar.bench.show_view(view := scholar.bench.view(PagesView))
    assert view.next.text() == "Read 1 page again"
    view.next.click()
    scholar.wait()
    assert not misread_pages(scholar) and not scholar.session.project.preference(learned.OUTDATED)

"""Learning the manuscript, in the window."""

import pytest
from PySide6.QtTest import QTest

from support import leaves
from support.scholar import LEFT, rest, wait_until
from uncial.project import self_taught
from uncial_app.gui.state import jobs
from uncial_app.gui.state.why import Why
from uncial_app.gui.views.model.confusion import BASE
from uncial_app.gui.views.model.view import ModelView


@pytest.fixture
def scholar(sit_down, tmp_path):
    paths = (leaves.save(leaves.leaf(seed=n), tmp_path / f"{n}.png") for n in (1, 2, 3))
    return sit_down().open(*paths)


def is_tuned(model):
    return "steps of tuning" in model.basis.features.network.provenance


@pytest.mark.slow
def test_it_is_offered_learned_shown_kept_and_taken_back(scholar, sit_down):
    assert "can learn this manuscript's hand from its 3 pages" in scholar.notice
    QTest.mouseClick(scholar.window.banner.remedy, LEFT)
    wait_until(
        lambda: any(x.activity for x in scholar.session.work.tickets_of(jobs.LEARN_MANUSCRIPT))
    )
    assert not scholar.window.menus.actions["learn-manuscript"].isEnabled()
    scholar.click(glyph := scholar.glyph(2, 3))
    scholar.type("#")
    scholar.wait()
    assert "learned the hand from 3 pages. It now reads" in scholar.notice
    assert scholar.now(glyph).label == "ϡ" and scholar.session.entry.checked == 1
    model = scholar.state.learner.model
    assert is_tuned(model) and scholar.state.reading.model.basis is model.basis
    why = scholar.state.tool(Why)
    why.watch(True)
    scholar.click(scholar.glyph(0, 0))
    scholar.wait()
    assert why.answer.model.basis is model.basis
    scholar.press("Ctrl+4")
    scholar.bench.view(ModelView).confusion.choose_source(BASE)
    rest(0.2)
    assert "no measure of its accuracy" in scholar.bench.view(ModelView).confusion.caption.text()
    path = scholar.session.path
    scholar.window.close()
    scholar = sit_down().open(path)
    assert is_tuned(scholar.state.learner.model) and scholar.notice == ""
    scholar.choose("forget-manuscript")
    scholar.wait()
    assert not is_tuned(scholar.state.learner.model) and scholar.now(glyph).label == "ϡ"
    assert not scholar.window.menus.actions["forget-manuscript"].isEnabled()


def test_stopping_it_or_changing_the_model_keeps_nothing_of_it(scholar):
    scholar.choose("learn-manuscript")
    wait_until(scholar.bench.status.stop.isVisible)
    QTest.mouseClick(scholar.bench.status.stop, LEFT)
    scholar.wait()
    scholar.choose("learn-manuscript")
    scholar.choose("from-labels")
    assert "has stopped" in scholar.notice
    scholar.choose("from-starter")
    scholar.wait()
    assert scholar.state.manuscript.learning is None and not is_tuned(scholar.state.learner.model)


def test_what_an_edition_taught_an_earlier_starter_is_not_dropped_in_silence(sit_down, leaf_file):
    scholar = sit_down().open(leaf_file)
    assert scholar.notice == ""
    scholar.session.project.set_preferences({self_taught.NAME: [[1], "Rev", 12345]})
    scholar.state.reading.open()
    scholar.wait()
    assert "once learned from Rev" in scholar.notice

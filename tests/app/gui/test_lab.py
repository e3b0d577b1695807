import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from support import leaves
from support.letters import drawn, save_npz
from support.scholar import LEFT, wait_until
from uncial.classifiers.method import PRESETS
from uncial.document.page import Origin
from uncial.lab import tuning
from uncial_app.gui.state import jobs
from uncial_app.gui.status import model_state
from uncial_app.gui.views.model import study_panel
from uncial_app.gui.views.model.state import finding_of
from uncial_app.gui.views.model.view import ModelView


def mistakes(scholar):
    scholar.wait()
    return leaves.distance(leaves.letters_of(scholar.page), leaves.leaf_lines())


def show(scholar, panel):
    scholar.press("Ctrl+4")
    scholar.bench.view(ModelView).tabs.setCurrentWidget(panel)
    return panel


def test_a_chosen_method_labels_the_page_and_is_remembered(scholar):
    panel = show(scholar, scholar.bench.view(ModelView).method)
    QTest.keyClick(panel.preset, Qt.Key.Key_End)
    assert scholar.session.choices.method == PRESETS["li"]
    assert mistakes(scholar) < 10
    panel.features["pixels"][0].click()
    assert mistakes(scholar) > 50
    path = scholar.session.path
    scholar.choose("close")
    panel = scholar.open(path).bench.view(ModelView).method
    assert [name for name, (tick, _) in panel.features.items() if tick.isChecked()] == ["loops"]
    panel.used.click()
    assert mistakes(scholar) == 0


def test_one_button_finds_the_best_settings_and_stop_stops_it(scholar, monkeypatch):
    scholar.click(scholar.glyph(0, 0))
    scholar.press(*["Ctrl+Return"] * 5)
    scholar.wait()
    panel, status = show(scholar, scholar.bench.view(ModelView).method), scholar.bench.status
    panel.search.click()
    wait_until(
        lambda: status.stop.isVisible() and status.watched and status.watched.job is jobs.TUNE
    )
    QTest.mouseClick(status.stop, LEFT)
    scholar.wait()
    assert scholar.session.choices.method is None
    for name, few in ("FEATURES", ("loops", "pixels")), ("CLASSIFIERS", ("bayes",)):
        monkeypatch.setattr(tuning, name, few)
    panel.search.click()
    scholar.wait()
    assert scholar.session.choices.method is None and mistakes(scholar) == 0
    assert "The model read" in panel.result.text() and "too few to judge" in panel.result.text()
    assert panel.use_found.text() == "Try it all the same"
    QTest.mouseClick(panel.use_found, LEFT)
    scholar.wait()
    assert "pixels" in scholar.session.choices.method.features
    assert "Stop using the method" in scholar.notice and "Stop using" in model_state(scholar.state)
    QTest.mouseClick(scholar.window.banner.remedy, LEFT)
    assert scholar.session.choices.method is None and mistakes(scholar) == 0


@pytest.mark.parametrize(
    ("accuracy", "tested", "right", "letters", "is_better"),
    [
        (0.467, 15, 27, 29, False),
        (1.0, 15, 10, 29, False),
        (1.0, 200, 0, 0, False),
        (0.96, 200, 950, 1000, False),
        (0.96, 200, 800, 1000, True),
    ],
)
def test_a_method_is_called_better_only_with_a_clear_lead_on_enough_letters(
    accuracy, tested, right, letters, is_better
):
    found = finding_of(tuning.Tuning(PRESETS["li"], {}, accuracy, tested), right, letters)
    assert found.is_better == ("is the better" in found.report) == is_better


def test_a_study_is_run_read_and_saved(scholar, answer, tmp_path):
    panel = show(scholar, scholar.bench.view(ModelView).studies)
    panel.name.setCurrentIndex(panel.name.findData("learning-curve"))
    panel.start.click()
    scholar.wait()
    assert "at least 10 labelled" in scholar.notice
    panel.source.setCurrentText(study_panel.FILE)
    answer(save_npz(drawn(each=2), tmp_path / "set.npz"))
    panel.start.click()
    scholar.wait()
    assert "examples per letter" in panel.report.toPlainText()
    answer(tmp_path / "out")
    panel.save.click()
    scholar.wait()
    assert (tmp_path / "out/curve.svg").is_file()


def test_context_is_learned_from_the_scholars_text(scholar, answer, tmp_path):
    answer(tmp_path / "mine.txt").write_text("αβγ " * 50, "utf-16")
    scholar.choose("corpus")
    scholar.wait()
    (tmp_path / "mine.txt").unlink()
    path = scholar.session.path
    scholar.choose("close")
    assert scholar.open(path).state.learner.model.language.letters == ("Α", "Β", "Γ")


def test_a_paste_is_kept_even_if_the_window_closes_at_once(scholar, sit_down):
    scholar.state.editing.paste(scholar.page.main_lines, "\n".join(leaves.leaf_lines()))
    path = scholar.session.path
    scholar.window.close()
    assert {glyph.origin for glyph in sit_down().open(path).page.glyphs()} == {Origin.ALIGNED}

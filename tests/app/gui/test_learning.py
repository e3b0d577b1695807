import csv
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QPointF
from PySide6.QtTest import QTest

from support import leaves
from support.scholar import LEFT, NO_KEYS, rest, wait_until
from uncial.document.page import UNLABELLED
from uncial.project.store import Project
from uncial_app.gui.dialogs.alphabet import AlphabetDialog
from uncial_app.gui.state import jobs
from uncial_app.gui.views.letters.view import LettersView
from uncial_app.gui.views.model.confusion import HELD_OUT
from uncial_app.gui.views.model.view import ModelView


def with_label(scholar, label):
    return [glyph for glyph in scholar.page.glyphs() if glyph.label == label]


def teach_kai_sign(scholar):
    kappas = with_label(scholar, "Κ")
    for glyph in kappas[:2]:
        scholar.click(glyph)
        scholar.type("&")
    return kappas


def test_corrections_spread_to_like_letters_and_undo_takes_them_back(scholar):
    scholar.session.choose(context=0.0)
    changed = set()
    scholar.state.reading.relabelled.connect(changed.update)
    kappas = teach_kai_sign(scholar)
    scholar.wait()
    spread = {glyph.id for glyph in with_label(scholar, "ϗ") if not glyph.is_fixed}
    assert spread
    assert spread <= changed & {glyph.id for glyph in kappas}
    assert scholar.bench.status.remark.text().startswith("The model changed")
    scholar.press("Ctrl+Z", "Ctrl+Z")
    scholar.wait()
    assert leaves.letters_of(scholar.page) == list(leaves.leaf_lines())


def test_paused_training_waits(scholar):
    scholar.session.choose(context=0.0)
    scholar.press("Ctrl+P")
    kappas = teach_kai_sign(scholar)
    scholar.wait()
    assert len(with_label(scholar, "ϗ")) == 2
    scholar.press("Ctrl+P")
    scholar.wait()
    assert 2 < len(with_label(scholar, "ϗ")) <= len(kappas)


def test_the_last_of_twenty_requests_wins(scholar, tmp_path):
    scholar.open(leaves.save(leaves.leaf(6), tmp_path / "short.png"))
    ranks = []
    learner = scholar.state.learner
    learner.fitted.connect(lambda: ranks.append(len(learner.model.basis.components)))
    for turn in range(20):
        scholar.bench.view(ModelView).settings.rank.setValue(70 + turn)
        scholar.press("PgUp" if turn % 2 else "PgDown")
        wait_until(lambda: any(x.activity for x in scholar.session.work.tickets_of(jobs.LEARN)))
    scholar.wait()
    assert ranks == [89]
    assert len(scholar.page.main_lines) == 12
    assert scholar.session.photo[0].shape == leaves.leaf().shape


def test_closing_during_a_fit_is_clean_and_keeps_the_label(scholar):
    teach_kai_sign(scholar)
    path = scholar.session.path
    wait_until(lambda: any(x.activity for x in scholar.session.work.tickets_of(jobs.LEARN)))
    scholar.window.close()
    with Project(path, writable=True) as project:
        assert project.tallies()["ϗ"][1] == 2


def test_from_three_classes_to_none_with_training_live(scholar):
    glyphs = scholar.page.main_lines[0].glyphs[:3]
    scholar.click(glyphs[0])
    scholar.press("Return", "Return", "Return")
    scholar.choose("from-labels")
    known = []
    for glyph in glyphs:
        scholar.wait()
        model = scholar.state.learner.model
        known.append(model and np.count_nonzero(model.counts))
        scholar.click(glyph)
        scholar.press("Ctrl+U")
    scholar.wait()
    assert known == [3, 2, None]
    assert {glyph.label for glyph in scholar.page.glyphs()} == {UNLABELLED}
    wait_until(lambda: "No model yet" in scholar.bench.status.activity.text())


def test_a_new_script_is_labelled_by_clusters_until_the_recogniser_takes_over(scholar):
    truth = [
        (g.anchor, scholar.session.choices.alphabet.letter(g.label).key)
        for g in scholar.page.glyphs()
    ]
    scholar.choose("alphabet")
    dialog = scholar.dialog(AlphabetDialog)
    dialog.shipped.textActivated.emit("latin")
    dialog.accept()
    scholar.activate()
    scholar.wait()
    scholar.press("Ctrl+3")
    scholar.wait()
    grid, unknown = scholar.bench.view(LettersView).grid, len(with_label(scholar, UNLABELLED))
    assert len(grid.items) == unknown > 100

    def key_of(glyph):
        return min(truth, key=lambda entry: np.hypot(*np.subtract(entry[0], glyph.anchor)))[1]

    def is_one_letter(group):
        """As a scholar would, pass over the groups of broken or mixed letters."""
        glyphs = [scholar.page.find(x.glyph)[1] for x in grid.items if x.group == group]
        return len(glyphs) > 3 and len(set(map(key_of, glyphs))) == 1 and glyphs[0].box.width > 40

    typed = set()
    while len(typed) < 3:
        at, first = next(
            (at, x)
            for at, x in enumerate(grid.items)
            if key_of(scholar.page.find(x.glyph)[1]) not in typed and is_one_letter(x.group)
        )
        cell = grid.model().index(at)
        grid.scrollTo(cell)
        QTest.mouseClick(grid.viewport(), LEFT, NO_KEYS, grid.visualRect(cell).center())
        assert {specimen.group for specimen in grid.chosen()} == {first.group}
        key = key_of(scholar.page.find(first.glyph)[1])
        grid.choose_rows(at, at + 1)
        scholar.type(key)
        typed.add(key)
    scholar.wait()
    predicted = [g for g in scholar.page.glyphs() if not g.is_fixed and g.label != UNLABELLED]
    assert len(predicted) >= 4
    assert np.mean([glyph.label == key_of(glyph) for glyph in predicted]) > 0.7
    assert 0 < len(with_label(scholar, UNLABELLED)) < unknown


def test_right_to_left_turns_the_reading_order(scholar, tmp_path):
    scholar.choose("pause")
    scholar.click(scholar.glyph(0, 0))
    scholar.press("Ctrl+Return")
    alphabet = scholar.session.choices.alphabet
    scholar.session.choose(alphabet=replace(alphabet, right_to_left=True))
    scholar.wait()
    assert leaves.letters_of(scholar.page)[0] == leaves.leaf_lines()[0][::-1]
    mirrored = leaves.save(leaves.leaf(12, columns=2)[:, ::-1].copy(), tmp_path / "mirrored.png")
    assert leaves.distance(leaves.letters_of(scholar.open(mirrored).page), leaves.leaf_lines()) <= 1


def test_letters_of_all_pages_are_relabelled_together_and_undone_together(scholar, tmp_path):
    scholar.choose("pause")
    scholar.open(leaves.save(leaves.leaf(seed=2), tmp_path / "second.png"))
    count = scholar.session.tallies["Χ"][0]
    scholar.press("Ctrl+3")
    scholar.bench.view(LettersView).show_label("Χ")
    scholar.wait()
    assert {specimen.page for specimen in scholar.bench.view(LettersView).grid.items} == {1, 2}
    scholar.press("Ctrl+A")
    scholar.type("y")
    assert scholar.session.tallies["Ψ"] == (count, count)
    scholar.press("Ctrl+Z")
    assert scholar.session.tallies["Χ"] == (count, 0)


@pytest.mark.judged
def test_a_cell_of_the_matrix_leads_to_its_letter_and_axes_never_shift(scholar, tmp_path):
    glyph = scholar.glyph(5, 2)
    scholar.click(glyph)
    scholar.type("#")
    scholar.press("Esc", "Ctrl+4")
    scholar.wait()
    figure = scholar.bench.view(ModelView).confusion
    figure.choose_source(HELD_OUT)
    rest(0.1)
    labels = figure.matrix.labels
    assert labels == [*scholar.session.choices.alphabet.labels[:28]]
    figure.matrix.mark(("ϡ", glyph.label))
    at = figure.matrix.rect_of(("ϡ", glyph.label)).center()
    QTest.mouseClick(figure.matrix.viewport(), LEFT, NO_KEYS, at)
    scholar.wait()
    QTest.mouseClick(figure.grid.viewport(), LEFT, NO_KEYS, QPointF(30, 30).toPoint())
    assert scholar.session.selection == (glyph.id,)
    assert scholar.canvas.isVisible()
    path = scholar.session.path
    scholar.choose("close")
    scholar.open(path).press("Ctrl+4")
    assert scholar.bench.view(ModelView).confusion.matrix.labels[:28] == labels


def test_every_plot_saves_as_picture_drawing_and_numbers(scholar, tmp_path):
    view = scholar.bench.view(ModelView)
    scholar.click(scholar.glyph(0, 0))
    view.reconstructions.pin()
    scholar.click(scholar.glyph(0, 1))
    scholar.press("Ctrl+4")
    for figure in view.confusion, view.eigen, view.reconstructions:
        view.tabs.setCurrentWidget(view.eigen if figure is view.confusion else figure)
        for suffix in "png", "svg", "csv":
            figure.save(tmp_path / f"plot.{suffix}")
        assert np.asarray(Image.open(tmp_path / "plot.png")).std() > 5
        assert len(list(ElementTree.parse(tmp_path / "plot.svg").iter())) > 20
        rows = list(csv.reader((tmp_path / "plot.csv").read_text("utf-8-sig").splitlines()))
        assert len(rows) >= 5
    errors = [row[2] for row in view.reconstructions.rows[1:]]
    for slider in view.reconstructions.sliders:
        slider.setValue(slider.maximum())
    assert np.less([row[2] for row in view.reconstructions.rows[1:]], errors).all()


def test_a_model_is_shared_and_applied_to_all_pages(scholar, sit_down, answer, tmp_path):
    kappas = teach_kai_sign(scholar)
    scholar.wait()
    answer(tmp_path / "mine.uncial-model")
    scholar.choose("save-model")
    scholar.wait()
    colleague = sit_down().open(
        *(leaves.save(leaves.leaf(seed=n), tmp_path / f"{n}.png") for n in (2, 3))
    )
    colleague.session.choose(context=0.0)
    colleague.choose("load-model")
    colleague.wait()
    colleague.choose("apply")
    colleague.wait()
    assert colleague.session.project.pages_with("ϗ") == [1, 2]
    assert len(kappas) <= colleague.session.tallies["ϗ"][0] <= 2 * len(kappas)


def test_a_damaged_model_is_refused_with_an_offer_to_retrain(scholar, answer, tmp_path):
    answer(tmp_path / "bad.uncial-model").write_bytes(b"PK broken")
    scholar.choose("load-model")
    scholar.wait()
    assert "damaged" in scholar.notice
    assert scholar.session.choices.base == "starter"
    QTest.mouseClick(scholar.window.banner.remedy, LEFT)
    assert scholar.session.choices.base == "nothing"

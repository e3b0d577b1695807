from pathlib import Path

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMessageBox

from support import leaves
from support.scholar import LEFT, NO_KEYS
from support.shared import photograph
from uncial.document.page import Origin
from uncial.formats.text import page_text
from uncial.project.store import Project
from uncial_app.gui.dialogs.export import ExportDialog
from uncial_app.gui.views.model.confusion import HELD_OUT
from uncial_app.gui.views.model.view import ModelView
from uncial_app.gui.widgets.page.layers import Layer


@pytest.mark.judged
def test_a_scholar_corrects_a_real_page_and_finds_it_in_the_export(
    shared, sit_down, answer, tmp_path
):
    scholar = sit_down().open(photograph("isaiah-06"))
    glyph = scholar.glyph(1, 0)
    assert glyph.label == "Κ"
    strip = scholar.state.reading.reader.image(scholar.page.main_lines[1])
    model, figure = scholar.state.learner.model, scholar.bench.view(ModelView).confusion
    scholar.press("Ctrl+4")
    assert "starter's own" in figure.caption.text()
    scholar.press("Ctrl+1")

    scholar.click(glyph)
    scholar.type("x")
    scholar.wait()
    assert (scholar.now(glyph).label, scholar.now(glyph).origin) == ("Χ", Origin.CONFIRMED)
    assert len(scholar.bench.frame.letter.rebuilt.images) == 3
    stop, chi = strip.strip.column_of(glyph.anchor) // 2, 2 + model.index["Χ"]
    assert (
        strip.outputs(model)[stop, chi]
        < 0.3
        < 0.7
        < strip.outputs(scholar.state.learner.model)[stop, chi]
    )
    scholar.press("Ctrl+4")
    assert figure.matrix.counts == {("Χ", "Κ"): 1}
    figure.choose_source(HELD_OUT)
    assert "too few for a figure" in figure.caption.text()
    assert figure.matrix.counts == {("Χ", "Κ"): 1}
    path, page = scholar.session.path, scholar.page
    scholar.window.close()

    scholar = sit_down().open(path)
    assert scholar.now(glyph) == page.find(glyph.id)[1]
    export = answer(tmp_path / "isaiah.txt")
    scholar.press("Ctrl+E")
    scholar.dialog(ExportDialog).accept()
    scholar.wait()
    assert export.read_text("utf-8").splitlines()[1].startswith("ΧΑΙΟΙ")


def test_the_practice_leaf_is_one_click_from_the_welcome_screen(sit_down):
    scholar = sit_down()
    QTest.mouseClick(scholar.window.welcome.buttons["practice"], LEFT)
    scholar.wait()
    assert "drawn by the program" in scholar.window.hints.text.text()
    assert page_text(scholar.page).startswith("ΕΝΑΡΧΗ")
    scholar.choose("close")
    assert scholar.window.welcome.recent.model().rowCount() == 1


def test_a_dropped_image_returns_to_its_project_and_last_page(sit_down, leaf_file, tmp_path):
    scholar = sit_down().open(leaf_file, leaves.save(leaves.leaf(6), tmp_path / "second.png"))
    scholar.press("PgDown")
    scholar.wait()
    scholar.bench.frame.moveSplitter(860, 1)
    path, width = scholar.session.path, scholar.bench.frame.side.width()
    scholar.choose("close")
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(tmp_path / name)) for name in ("leaf.png", "second.png")])
    scholar.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, LEFT, NO_KEYS))
    scholar.wait()
    assert (scholar.session.path, scholar.page.name) == (path, "second")
    assert scholar.bench.frame.side.width() == width > 400


@pytest.mark.parametrize(
    ("kept", "cause"), [(0, "it is not an image"), (3000, "the image is cut short")]
)
def test_a_bad_image_gets_one_sentence_and_no_project(sit_down, leaf_file, tmp_path, kept, cause):
    leaf_file.write_bytes(leaf_file.read_bytes()[:kept] or b"<b>words</b>")
    scholar = sit_down().open(leaf_file)
    assert scholar.notice.startswith(f"{leaf_file}: {cause}")
    assert not (tmp_path / "projects").exists()


def test_labels_outlast_a_change_of_binarization(scholar):
    glyphs = scholar.page.main_lines[0].letters[:10]
    scholar.click(glyphs[0])
    scholar.press(*["Return"] * 10, "F7")
    scholar.wait()
    layers, bar = scholar.canvas.layers, scholar.bench.transcribe.binarization
    before = layers.pictures(Layer.BINARY)[-1].levels[0]
    bar.strictness.setValue(45)
    scholar.state.reading.refresh()
    scholar.wait()
    assert layers.pictures(Layer.BINARY)[-1].levels[0].mean() > before.mean()
    kept = [(g.box, g.label) for g in scholar.page.glyphs() if g.is_fixed]
    assert kept == [(glyph.box, glyph.label) for glyph in glyphs]
    bar.wipe.setValue(50)
    shot, y = scholar.canvas.grab().toImage(), scholar.on_screen((0, 100)).y()
    left, right = (shot.pixelColor(scholar.canvas.width() // 2 + step, y) for step in (-20, 20))
    assert left.blue() < 200 < right.blue()


def test_a_missing_image_leaves_the_text_and_offers_a_search(scholar, leaf_file, answer, tmp_path):
    path, text = scholar.session.path, page_text(scholar.page)
    scholar.choose("close")
    (tmp_path / "attic").mkdir()
    leaf_file.rename(tmp_path / "attic" / "renamed.png")
    scholar.open(path)
    assert "missing" in scholar.notice
    assert page_text(scholar.page) == text
    answer(tmp_path / "attic")
    QTest.mouseClick(scholar.window.banner.remedy, LEFT)
    scholar.wait()
    assert scholar.session.photo


def test_a_second_window_and_a_damaged_project_are_refused(scholar, sit_down, tmp_path):
    second = sit_down().open(scholar.session.path)
    assert "open in another window" in second.notice
    (tmp_path / "bad.uncial").write_bytes(scholar.session.path.read_bytes()[:9000])
    assert "damaged" in second.open(tmp_path / "bad.uncial").notice
    assert second.bench is None


def test_all_pages_are_read_exported_and_saved_under_a_new_name(scholar, answer, tmp_path):
    scholar.open(*(leaves.save(leaves.leaf(n), tmp_path / f"leaf{n}.png") for n in (5, 6)))
    folder = answer(tmp_path / "out")
    scholar.choose("export-all")
    scholar.dialog(ExportDialog).accept()
    scholar.wait()
    assert sorted(len(path.read_text("utf-8").split()) for path in folder.iterdir()) == [5, 6, 12]
    copy = answer(tmp_path / "elsewhere" / "copy.uncial")
    scholar.choose("save-as")
    scholar.wait()
    assert scholar.session.path == copy
    with Project(copy) as project:
        assert [entry.is_read for entry in project.entries()] == [True] * 3


def test_the_manual_lists_every_key(scholar):
    manual = (Path(__file__).parents[3] / "docs/keys.md").read_text("utf-8")
    commands = [command for command in scholar.window.menus.commands.values() if command.key]
    # The page and the Proofread view each have their own keys, beside those of the whole window.
    for own in lambda x: not x.widget, lambda x: not x.on_the_page:
        keys = [command.key for command in commands if own(command)]
        assert len(keys) == len(set(keys))
    assert [x.key for x in commands if f"`{x.key}`" not in manual] == []


def test_exporting_all_pages_asks_before_replacing_a_transcription(
    scholar, answer, tmp_path, monkeypatch
):
    (answer(tmp_path) / "leaf.txt").write_text("my own")
    monkeypatch.setattr(QMessageBox, "question", lambda *_, **__: QMessageBox.StandardButton.No)
    scholar.choose("export-all")
    scholar.dialog(ExportDialog).accept()
    scholar.wait()
    assert (tmp_path / "leaf.txt").read_text() == "my own"

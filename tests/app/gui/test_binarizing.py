import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from support import leaves
from support.scholar import LEFT, NO_KEYS
from uncial.imaging.binarize import Binarization, Hints
from uncial.project.brushes import hints_of
from uncial.project.settings import Choices
from uncial_app.cli.binarize import binarize

RUBRIC = 180, 50, 40


def rubricated():
    """The leaf, whose lower half is in red; and where the black and the red ink are."""
    pixels = leaves.leaf(6).copy()
    grey = leaves.grey_of(pixels)
    is_low = (np.arange(len(grey)) > len(grey) // 2)[:, None]
    share = (np.clip((190.0 - grey) / 110, 0, 1) * is_low)[..., None]
    pixels = (pixels + share * (np.array(RUBRIC) - pixels)).astype(np.uint8)
    return pixels, (grey < 90) & ~is_low, (grey < 90) & is_low


def at_the_panel(scholar, path):
    scholar.open(path)
    scholar.choose("binary")
    scholar.wait()
    return scholar.bench.transcribe.binarization


def shown(scholar):
    scholar.wait()
    return scholar.canvas.layers.binarizing.levels[0]


def written(*arguments, out):
    binarize.main([*map(str, arguments), "--out", str(out)], standalone_mode=False)
    return np.asarray(Image.open(out))


@pytest.mark.parametrize("turns", [0, 1])
def test_brush_away_an_ink_and_find_the_strokes_again(sit_down, tmp_path, answer, turns):
    pixels, black, red = rubricated()
    path, scholar = leaves.save(np.rot90(pixels, -turns), tmp_path / "leaf.png"), sit_down()
    bar, before = at_the_panel(scholar, path), shown(scholar)
    assert np.array_equal(np.rot90(before, -turns), written(path, out=tmp_path / "plain.png"))
    assert before[red].mean() < 25

    QTest.mouseClick(bar.background, LEFT)
    scholar.canvas.zoom = 0.5
    for line in -1, -2:
        scholar.drag(scholar.glyph(line, 0).box.centre, scholar.glyph(line, 4).box.centre)
    after = shown(scholar)
    assert after[black].mean() < 25 and after[red].mean() > 200
    assert bar.remark.text() == "Learned from 2 strokes"
    QTest.mouseClick(bar.clear, LEFT)
    assert np.array_equal(shown(scholar), before)
    scholar.press("Ctrl+Z")
    assert np.array_equal(shown(scholar), after)

    saved, project = answer(tmp_path / "saved.png"), scholar.session.path
    QTest.mouseClick(bar.save, LEFT)
    scholar.wait()
    scholar.window.close()
    assert np.array_equal(np.rot90(after, -turns), written(project, out=tmp_path / "brushed.png"))
    assert saved.read_bytes() == (tmp_path / "brushed.png").read_bytes()
    again = sit_down()
    at_the_panel(again, project)
    assert np.array_equal(shown(again), after)


def test_click_on_a_rubric_to_keep_it_alone(sit_down, tmp_path, answer):
    (pixels, black, red), scholar = rubricated(), sit_down()
    path = leaves.save(pixels, tmp_path / "leaf.png")
    bar = at_the_panel(scholar, path)

    def click(point):
        scholar.canvas.look_at(QPointF(*point), 2)
        QTest.mouseClick(scholar.canvas, LEFT, NO_KEYS, scholar.on_screen(point))
        scholar.wait()

    bar.method.setCurrentIndex(bar.method.findData("colour"))
    assert bar.pick.isChecked() and not bar.save.isEnabled()
    click((30, len(pixels) // 2))
    assert "no ink at" in scholar.notice
    QTest.mouseClick(bar.pick, LEFT)
    click(np.argwhere(red)[red.sum() // 2][::-1].tolist())
    assert shown(scholar)[red].mean() < 25 and shown(scholar)[black].mean() > 250
    assert hints_of(scholar.session.project, scholar.session.entry.id).colour[0] > 150

    content = answer(path).read_bytes()
    QTest.mouseClick(bar.save, LEFT)
    scholar.wait()
    assert "never overwritten" in scholar.notice and path.read_bytes() == content


def test_the_brush_lets_the_page_move_and_is_put_down_with_the_panel(scholar):
    scholar.choose("binary")
    bar, start = scholar.bench.transcribe.binarization, scholar.glyph(5, 5).anchor
    QTest.mouseClick(bar.ink, LEFT)
    scholar.canvas.zoom_by(3)
    scholar.drag(start, (start[0], start[1] + 40), Qt.KeyboardModifier.ShiftModifier)
    assert scholar.canvas.centre.y() < start[1] - 20
    state = scholar.canvas.layers.binarizing
    assert not state.strokes
    QTest.mouseClick(scholar.canvas, LEFT)
    assert len(state.strokes) == 1
    QTest.mouseClick(bar.take_back, LEFT)
    assert not state.strokes and not bar.take_back.isEnabled()
    scholar.choose("photo")
    assert scholar.canvas.tool is None and not bar.ink.isChecked()


def test_a_project_from_before_the_brush_keeps_its_method(project):
    Choices().save(project)
    old = {"method": "sauvola", "window": 0.8, "strictness": 0.2}
    project.set_preferences({"choices": project.preference("choices") | {"binarization": old}})
    assert Choices.of(project).binarization == Binarization("sauvola", 0.8, 0.2)
    assert hints_of(project, 1) == Hints()

from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMenu

from support.scholar import LEFT
from support.strokes import drawn
from uncial.document.page import Origin
from uncial_app.gui.state.sketching import Sketching, drawings_file
from uncial_app.gui.views.search.view import SearchView
from uncial_app.gui.widgets.pen.pad import NewSignDialog


def draw(scholar, pad, label, seed=0):
    for stroke in drawn(label, seed).strokes:
        points = [QPoint(round(x), round(y)) for x, y in stroke]
        QTest.mousePress(pad, LEFT, pos=points[0])
        for point in points[1:]:
            QTest.mouseMove(pad, point)
        QTest.mouseRelease(pad, LEFT, pos=points[-1])
    scholar.wait()


def test_a_letter_drawn_with_the_mouse_relabels_the_glyph_and_types_into_search(scholar):
    glyph, panel = scholar.glyph(0, 0), scholar.bench.transcribe.sketch
    assert glyph.label != "Χ"
    scholar.click(glyph)
    scholar.choose("sketch")
    draw(scholar, panel.pad, "Χ")
    assert all(button.isEnabled() for button in panel.buttons)
    QTest.mouseClick(panel.buttons[0], LEFT)
    assert (scholar.now(glyph).label, scholar.now(glyph).origin) == ("Χ", Origin.CONFIRMED)
    assert panel.pad.drawing is None
    scholar.choose("find")
    scholar.choose("sketch")
    for label in "ΟΝ":
        draw(scholar, scholar.bench.view(SearchView).sketch.pad, label)
        QTest.mouseClick(scholar.bench.view(SearchView).sketch.buttons[0], LEFT)
    assert scholar.bench.view(SearchView).field.text() == "ΟΝ"


def test_own_forms_and_new_signs_are_known_in_the_next_window(sit_down, leaf_file):
    scholar = sit_down().open(leaf_file)
    panel = scholar.bench.transcribe.sketch
    scholar.choose("sketch")
    scholar.choose("new-sign")
    dialog = scholar.dialog(NewSignDialog)
    dialog.name.setText("⁂")
    dialog.accept()
    assert "three" in dialog.problem.text()
    for seed, pad in enumerate(dialog.pads):
        draw(scholar, pad, "⁂", seed)
    dialog.accept()
    draw(scholar, panel.pad, "ϗ")
    panel.other.click()
    next(x for x in panel.findChild(QMenu).actions() if x.text() == "ϗ").trigger()
    scholar.window.close()
    scholar = sit_down().open(leaf_file)
    scholar.choose("sketch")
    pad, sketching = scholar.bench.transcribe.sketch.pad, scholar.state.tool(Sketching)
    for label in "⁂ϗ":
        pad.wipe()
        draw(scholar, pad, label, 7)
        assert sketching.candidates[0].label == label
    sketching.forget("ϗ")
    scholar.wait()
    assert "ϗ" not in dict(sketching.candidates)


def test_a_damaged_file_of_drawings_is_named_and_kept(scholar):
    path, panel = drawings_file(scholar.session.choices.alphabet), scholar.bench.transcribe.sketch
    path.parent.mkdir(parents=True)
    path.write_text("<ink><trace>1 2")
    scholar.choose("sketch")
    draw(scholar, panel.pad, "Χ")
    assert panel.buttons[0].text().startswith("Χ")
    panel.buttons[0].click()
    scholar.wait()
    assert path.name in scholar.notice
    assert path.read_text() == "<ink><trace>1 2"

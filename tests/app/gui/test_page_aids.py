import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from support import leaves
from uncial_app.gui.widgets.look import State


def picture(canvas):
    image = canvas.grab().toImage()
    return np.array(image.constBits()).reshape(image.height(), -1, 4)[..., :3].astype(int)


def test_the_aids_change_the_view_and_nothing_else(scholar):
    canvas, page = scholar.canvas, scholar.page
    usual = picture(canvas)
    QTest.keyPress(canvas, Qt.Key.Key_0)
    bare = picture(canvas)
    QTest.keyRelease(canvas, Qt.Key.Key_0)
    assert 0 < (usual != bare).any(axis=2).mean() < 0.15 and (picture(canvas) == usual).all()
    scholar.choose("bare")
    scholar.choose("channel-blue")
    blue = picture(canvas)
    middle = np.s_[200:400, 300:500]
    assert np.ptp(blue[middle], axis=2).max() == 0 < np.ptp(bare[middle], axis=2).min()
    scholar.press("Ctrl+Shift+G")
    strong = picture(canvas)
    assert strong[middle].std() > 1.2 * blue[middle].std()
    scholar.press("Ctrl+G")
    QTest.mouseMove(canvas, canvas.rect().center())
    assert 0 < (picture(canvas) != strong).any(axis=2).mean() < 0.15
    scholar.wait()
    assert scholar.page == page


def test_the_classic_route_reads_the_page_and_changes_no_label(sit_down, tmp_path):
    scholar = sit_down().open(leaves.save(leaves.leaf(24, columns=2), tmp_path / "leaf.png"))
    page, classic = scholar.page, scholar.canvas.layers.classic
    scholar.press("Shift+F7")
    scholar.wait()
    states = [read.state for read in classic.reads if read.label]
    assert states.count(State.PREDICTED) > 4 * states.count(State.DOUBTFUL) and len(states) > 60
    assert "agree with the page's text" in classic.summary and scholar.page == page
    assert picture(scholar.canvas).max() == 255

"""Where images go, what the counts count, and which page is shown as open."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from support import leaves
from support.scholar import LEFT, NO_KEYS
from uncial.document.page import Correction, FormerState, Mark, Origin
from uncial_app.gui.state import library
from uncial_app.gui.state.by_hand import work_in_words
from uncial_app.gui.state.confusions import Confusions


def test_images_never_join_the_practice_project(sit_down, leaf_file, monkeypatch):
    monkeypatch.setattr(library, "draw_practice_leaf", lambda _: leaves.leaf(6, seed=2))
    scholar, homes = sit_down(), set()
    for _ in range(2):
        scholar.choose("practice")
        scholar.wait()
        assert [entry.name for entry in scholar.session.entries] == ["practice leaf"]
        scholar.open(leaf_file)
        assert [entry.name for entry in scholar.session.entries] == ["leaf"]
        homes.add(scholar.session.path.stem)
    assert homes == {"leaf"}


def test_counts_of_checked_letters_say_what_they_leave_out(scholar):
    scholar.click(scholar.glyph(0, 0))
    scholar.press("Ctrl+Return")
    scholar.wait()
    count, line = len(scholar.page.main_lines[0].letters), scholar.page.main_lines[1]
    first, second, *rest = line.glyphs
    change = Correction("ca", "Ω", former=FormerState(Origin.PREDICTED, 0.9))
    glyphs = (
        replace(first, origin=Origin.CONFIRMED, corrections=(change,)),
        replace(second, checked=frozenset({Mark.WORD_START})),
        *rest,
    )
    assert scholar.session.edit("Accept", lambda page: page.with_glyphs({line.id: glyphs}))
    scholar.wait()
    caption = scholar.state.tool(Confusions).own.caption
    assert f"Your {count} checked letters" in caption and "Left out: 1 in corrections" in caption
    assert work_in_words(scholar.page) == (
        f"{count + 1} checked letters, the accepted corrections of 1 letter"
        " and your marks or other work at 1 more place"
    )


def test_the_page_list_highlights_only_the_open_page(sit_down, leaf_file, tmp_path):
    scholar = sit_down().open(leaf_file, leaves.save(leaves.leaf(6), tmp_path / "second.png"))
    pages = scholar.bench.transcribe.pages
    port, (first, second) = (
        pages.viewport(),
        (pages.visualRect(pages.cards.index(x)) for x in (0, 1)),
    )
    QTest.mouseClick(port, Qt.MouseButton.RightButton, NO_KEYS, second.center())
    assert [x.row() for x in pages.selectedIndexes()] == [0] and scholar.page.name == "leaf"
    QTest.mousePress(port, LEFT, NO_KEYS, second.center())
    QTest.mouseRelease(port, LEFT, NO_KEYS, first.center())
    assert [x.row() for x in pages.selectedIndexes()] == [0] and scholar.page.name == "leaf"
    QTest.mouseClick(port, LEFT, NO_KEYS, second.center())
    assert pages.currentIndex().row() == 1 and scholar.session.entry.name == "second"

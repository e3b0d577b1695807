import pytest
from PySide6.QtWidgets import QApplication, QFileDialog

from support import leaves
from support.fragments import LINES, TALE
from support.projects import leaf_page
from support.scholar import rest, wait_until
from uncial.document.page import Mark
from uncial.formats.text import page_text
from uncial.project import edits
from uncial_app.gui.dialogs.edition import EditionDialog
from uncial_app.gui.dialogs.export import ExportDialog
from uncial_app.gui.views.collate.view import CollateView


def settle(scholar):
    scholar.wait()
    rest(0.05)
    scholar.wait()


@pytest.fixture
def open_panel(tmp_path, monkeypatch):
    def open_panel(scholar, text):
        (tmp_path / "Tale.txt").write_text(text, "utf-8")
        chosen = [str(tmp_path / "Tale.txt")], ""
        monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_, **__: chosen)
        scholar.choose_edition()
        scholar.wait()
        scholar.choose("collate-fragment")
        panel = scholar.bench.view(CollateView).fragment
        wait_until(panel.verdict.text)
        settle(scholar)
        return panel

    return open_panel


def test_a_fragment_is_named_restored_and_exported(sit_down, open_panel, answer, tmp_path):
    (path := tmp_path / "scrap.txt").write_text("".join(f"{x[:9]}[\n" for x in LINES), "utf-8")
    scholar = sit_down().open(path)
    panel, before = open_panel(scholar, TALE + TALE.replace("1:", "2:")), page_text(scholar.page)
    assert "not identified for sure" in panel.verdict.text()
    assert [panel.candidates.cells(x)[1] for x in panel.candidates.rows[:2]] == ["50%", "50%"]
    panel.passage.setFocus()
    scholar.type("Tale 9")
    scholar.press("Return")
    settle(scholar)
    assert "no passage" in scholar.notice and not scholar.page.passages
    panel.passage.setText("Tale 2")
    scholar.press("Return")
    settle(scholar)
    assert "is Tale 2:1" in panel.verdict.text() and page_text(scholar.page) == before
    panel.offers.setFocus()
    scholar.press("Return", "Del")
    settle(scholar)
    decisions = [row.decision() for row in panel.offers.rows[:3]]
    assert decisions == ["accepted", "rejected", "undecided"]
    panel.all_button.click()
    settle(scholar)
    out = answer(tmp_path / "out.txt")
    panel.export_button.click()
    scholar.dialog(ExportDialog).accept()
    settle(scholar)
    lines = out.read_text("utf-8").splitlines()
    assert [x.strip() for x in lines[:3]] == [
        "ο γεωργοϲ [εξηλθεν]",
        "ειϲ τον α[",
        "εϲπειρεν [ϲιτον εν]",
    ]
    for _ in range(4):
        scholar.choose("undo")
    assert (page_text(scholar.page), scholar.page.passages) == (before, ())


def test_a_restoration_outlasts_a_new_reading_and_teaches_nothing(scholar, open_panel):
    lines = leaves.letters_of(leaf_page())
    text = "".join(f"1:{n} {line.lower()} ξυζω\n" for n, line in enumerate(lines, 1))
    panel, read = open_panel(scholar, text), [x.label for x in scholar.page.glyphs()]
    panel.offers.selectRow(2)
    panel.accept_button.click()
    settle(scholar)
    assert scholar.session.entry.checked == 0
    scholar.session.edit("Confirm", lambda page: edits.confirm(page, [scholar.glyph(2, 0).id]))
    settle(scholar)
    glyphs = list(scholar.page.glyphs())
    assert "".join(x.label for x in glyphs if Mark.SUPPLIED in x.marks) == "ΞΥΖΩ"
    assert [x.label for x in glyphs if not x.source] == read


def test_the_command_ends_in_its_tab_where_keys_reach_every_control(sit_down, answer, tmp_path):
    (path := tmp_path / "scrap.txt").write_text("".join(f"{x[:9]}[\n" for x in LINES), "utf-8")
    scholar = sit_down().open(path)
    answer(tmp_path / "Tale.txt").write_text(TALE, "utf-8")
    scholar.choose("collate-fragment")
    scholar.dialog(EditionDialog).files.click()
    scholar.wait()
    scholar.dialog(EditionDialog).use.click()
    scholar.activate()
    view = scholar.bench.view(CollateView)
    panel, reached = view.fragment, []
    wait_until(lambda: panel.offers.rows, 20)
    settle(scholar)
    assert panel.isVisible() and panel.offers.hasFocus()
    assert "Differences aligns" in panel.summary.text()
    wait_until(lambda: "Fragment aligns" in view.summary.text(), 20)
    for _ in range(30):
        scholar.press("Tab")
        reached.append(QApplication.focusWidget())
    assert {view.pages, view.tabs.tabBar(), panel.passage, panel.candidates} <= set(reached)
    panel.reject_button.setFocus()
    scholar.press("Return")
    settle(scholar)
    assert panel.offers.rows[0].decision() == "rejected" and panel.reject_button.hasFocus()

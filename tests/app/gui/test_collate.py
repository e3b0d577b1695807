import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from support import leaves
from support.projects import leaf_page
from support.scholar import LEFT, NO_KEYS, rest, wait_until
from uncial.document.page import Origin
from uncial_app.gui.dialogs.edition import EditionDialog
from uncial_app.gui.views.collate.view import CollateView


@pytest.fixture
def choose_edition(tmp_path, monkeypatch):
    def choose(scholar, text):
        (tmp_path / "Tale.txt").write_text(text, "utf-8")
        chosen = [str(tmp_path / "Tale.txt")], ""
        monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_, **__: chosen)
        dialog = scholar.choose_edition()
        settle(scholar)
        return dialog

    return choose


def settle(scholar):
    scholar.wait()
    rest(0.2)
    scholar.wait()


def edition_text():
    """The leaf's text, but for a psi as the fourth letter of the third line."""
    lines = leaves.letters_of(leaf_page())
    lines[2] = f"{lines[2][:3]}Ψ{lines[2][4:]}"
    return "".join(f"1:{n} {line.lower()}\n" for n, line in enumerate(lines, 1))


def rows_with_psi(view):
    return [at for at, row in enumerate(view.table.rows) if "for Ψ" in view.table.cells(row)[3]]


def test_a_difference_leads_to_its_place_and_follows_the_correction(scholar, choose_edition):
    choose_edition(scholar, edition_text())
    view, odd = scholar.bench.view(CollateView), scholar.glyph(2, 3)
    (at,) = rows_with_psi(view)
    assert view.table.cells(view.table.rows[at])[0].startswith("Tale 1:3")
    wait_until(lambda: scholar.state.excerpts.strips.get(view.table.rows[at].place) is not None)
    cell = view.table.visualRect(view.table.model().index(at, 1))
    QTest.mouseClick(view.table.viewport(), LEFT, NO_KEYS, cell.center())
    assert scholar.canvas.isVisible() and odd.id in scholar.session.selection
    scholar.click(odd)
    scholar.type("y")
    scholar.choose("view-collate")
    settle(scholar)
    assert not rows_with_psi(view)
    scholar.choose("undo")
    settle(scholar)
    assert rows_with_psi(view)


def test_accepting_is_one_step_and_leaves_the_ink_alone(scholar, choose_edition):
    choose_edition(scholar, edition_text())
    odd = scholar.glyph(2, 3)
    scholar.state.learner.pause(True)
    scholar.bench.view(CollateView).accept_button.click()
    settle(scholar)
    assert sum(glyph.origin == Origin.ALIGNED for glyph in scholar.page.glyphs()) > 100
    assert (scholar.now(odd).label, scholar.now(odd).is_fixed) == (odd.label, False)
    scholar.choose("undo")
    assert not any(glyph.is_fixed for glyph in scholar.page.glyphs())


def test_unread_pages_are_read_and_the_edition_is_kept(
    sit_down, leaf_file, choose_edition, answer, tmp_path
):
    other = leaves.save(leaves.leaf(seed=2), tmp_path / "verso.png")
    scholar = sit_down().open(leaf_file, other)
    choose_edition(scholar, edition_text())
    path = scholar.session.path
    assert len(rows_with_psi(scholar.bench.view(CollateView))) == 2
    scholar.window.close()
    (tmp_path / "Tale.txt").unlink()
    scholar = sit_down().open(path)
    scholar.choose("view-collate")
    settle(scholar)
    scholar.bench.view(CollateView).pages.setCurrentIndex(2)
    table = answer(tmp_path / "out.csv")
    scholar.choose("collate-export")
    scholar.wait()
    rows = table.read_text("utf-8-sig").splitlines()[1:]
    assert any("for Ψ" in row for row in rows) and all(row.startswith("verso,") for row in rows)


def test_a_wrong_edition_is_explained(scholar, choose_edition):
    dialog = choose_edition(scholar, "Only English.")
    assert "Tale.txt" in dialog.problem.text() and dialog.isVisible()
    dialog.close()
    choose_edition(scholar, "ψάμμος ξανθὴ ζέφυρον δέχεται")
    view = scholar.bench.view(CollateView)
    assert "not found in the edition" in view.table.hint and not view.accept_button.isEnabled()


def test_an_edition_is_shown_remembered_and_names_the_pages_of_other_projects(
    scholar, choose_edition, tmp_path
):
    choose_edition(scholar, edition_text())
    scholar.choose("close")
    scholar.open(leaves.save(leaves.leaf(6, seed=2), tmp_path / "other.png"))
    title = f"Tale 1:1–1:6 — {scholar.session.path.name} — Uncial"
    wait_until(lambda: scholar.window.windowTitle() == title)
    assert scholar.bench.transcribe.pages.model().index(0).data().startswith("Tale 1:1–1:6")
    verses = scholar.state.passages.of(scholar.session.entry).verses
    assert [verses[line.id] for line in scholar.page.main_lines] == [
        [f"Tale 1:{n}"] for n in range(1, 7)
    ]
    scholar.choose("collate-edition")
    scholar.wait()
    dialog = scholar.dialog(EditionDialog)
    assert "1 book, 12 verses" in dialog.preview.toPlainText() and dialog.use.isEnabled()
    dialog.forget.click()
    assert not (dialog.known.count() or dialog.use.isEnabled())

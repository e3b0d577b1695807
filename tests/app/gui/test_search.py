from PySide6.QtTest import QTest

from support import leaves
from support.leaf_edition import LEAF_EDITION
from support.scholar import LEFT, wait_until
from uncial.collation import library
from uncial.document.page import Mark
from uncial.project import edits
from uncial_app.gui.views.search.view import SearchView


def search(scholar, text):
    scholar.choose("find")
    scholar.bench.view(SearchView).field.setText(text)
    scholar.press("Return")
    scholar.wait()
    return scholar.bench.view(SearchView).table


def test_a_scholar_finds_a_word_on_an_unread_page_and_goes_there(
    sit_down, leaf_file, tmp_path, answer
):
    second = leaves.save(leaves.leaf(16), tmp_path / "second.png")
    scholar, word = sit_down().open(leaf_file, second), leaves.leaf_lines(16)[14]
    table = search(scholar, word.lower())
    place = table.rows[0].place
    assert (place.name, place.line) == ("second", 15)
    wait_until(lambda: scholar.state.excerpts.strips.get(place) is not None)
    saved = answer(tmp_path / "hits.csv")
    scholar.bench.view(SearchView).save.click()
    assert "second,1,15" in saved.read_text("utf-8")
    QTest.mouseClick(
        table.viewport(), LEFT, pos=table.visualRect(table.model().index(0, 3)).center()
    )
    scholar.wait()
    assert scholar.canvas.isVisible()
    assert scholar.session.line == scholar.page.main_lines[14]
    assert len(scholar.session.selection) == len(word)


def test_hits_follow_corrections(scholar):
    assert not search(scholar, "ψψψ").rows
    scholar.choose("view-transcribe")
    for at in range(3):
        scholar.click(scholar.glyph(0, at))
        scholar.type("y")
    scholar.choose("view-search")
    scholar.wait()
    assert scholar.bench.view(SearchView).table.rows[0].reading == "ΨΨΨ"


def test_a_selected_letter_or_a_drawn_box_finds_its_like(scholar):
    alpha = next(glyph for glyph in scholar.page.glyphs() if glyph.label == "Α")
    scholar.click(alpha)
    scholar.choose("find-like")
    scholar.wait()
    assert {row.reading for row in scholar.bench.view(SearchView).table.rows[:5]} == {"Α"}
    nu = next(glyph for glyph in scholar.page.glyphs() if glyph.label == "Ν")
    scholar.choose("find-box")
    scholar.drag(nu.box[:2], nu.box[2:])
    scholar.wait()
    assert {row.reading for row in scholar.bench.view(SearchView).table.rows[:3]} == {"Ν"}


def test_whole_words_verses_and_nomina_sacra_are_found(scholar, tmp_path):
    view = scholar.bench.view(SearchView)
    assert not search(scholar, "John 1:2").rows and "need an edition" in view.summary.text()
    (edition := tmp_path / "john.txt").write_text(LEAF_EDITION, "utf-8")
    library.chosen_texts([edition], scholar.session.choices.alphabet)
    scholar.state.passages.forget()
    (row,) = search(scholar, "John 1:2").rows
    assert view.table.cells(row)[1:3] == [
        "John 1:2\nJohn 1:1–1:4\ncol. 1, line 5",
        "ΟΥΤΟϹΗΝΕΝΑΡΧΗΠ…",
    ]
    view.table.visited.emit(row.place)
    assert len(scholar.session.selection) == len("ΟΥΤΟϹΗΝΕΝΑΡΧΗΠΡΟϹΤΟΝΘΕΟΝ")
    assert len(search(scholar, "εν").rows) > 4
    view.whole.click()
    scholar.wait()
    assert sorted(row.place.line for row in view.table.rows) == [1, 5, 10, 11]
    ids = [glyph.id for glyph in scholar.page.main_lines[0].letters[:2]]
    scholar.session.edit("Mark", lambda page: edits.set_mark(page, ids, Mark.NOMEN_SACRUM, True))
    view.sacred.click()
    scholar.wait()
    assert [row.place.glyphs for row in view.table.rows] == [tuple(ids)]

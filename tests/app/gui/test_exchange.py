from lxml import etree
from PySide6.QtTest import QTest

from support import leaves
from support.iiif_server import CREDIT, serving
from support.scholar import LEFT
from uncial.document.page import Origin
from uncial.document.text import written
from uncial_app.gui.dialogs.export import ExportDialog
from uncial_app.gui.dialogs.importing import ImportDialog


def test_word_breaks_are_proposed_changed_with_a_key_and_exported(scholar, answer, tmp_path):
    def first_line():
        scholar.wait()
        return written(scholar.state.words.shown(scholar.page.lines[0]))

    scholar.press("F4")
    assert first_line().startswith("ΕΝ ΑΡΧΗ ΗΝ")
    for at in 2, 4:
        scholar.click(scholar.glyph(0, at))
        scholar.press("Space")
        scholar.wait()
    assert first_line().startswith("ΕΝΑΡ ΧΗ")
    path = answer(tmp_path / "leaf.xml")
    scholar.press("Ctrl+E")
    dialog = scholar.dialog(ExportDialog)
    dialog.kind.setCurrentText("TEI P5")
    dialog.case.setCurrentText("Lower case")
    assert dialog.sample.text().startswith("εναρ χη")
    dialog.accept()
    scholar.wait()
    assert "".join(etree.parse(path).find(".//{*}w").itertext()) == "εναρ"


def test_a_text_opens_alone_and_its_image_is_found_later(sit_down, answer, tmp_path):
    (tmp_path / "leaf.txt").write_text("\n".join(leaves.leaf_lines()), "utf-8")
    scholar = sit_down().open(tmp_path / "leaf.txt")
    assert "not yet this image" in scholar.notice
    assert leaves.letters_of(scholar.page) == list(leaves.leaf_lines())
    leaves.save(leaves.leaf(), answer(tmp_path / "scans") / "IMG_7.png")
    QTest.mouseClick(scholar.window.banner.remedy, LEFT)
    scholar.wait()
    assert scholar.session.photo
    assert {glyph.origin for glyph in scholar.page.glyphs()} == {Origin.ALIGNED}


def test_an_import_into_the_open_page_can_be_undone(scholar, leaf_file):
    leaf_file.with_suffix(".txt").write_text("\n".join(leaves.leaf_lines()), "utf-8")
    scholar.open(leaf_file.with_suffix(".txt"))
    assert all(glyph.is_fixed for glyph in scholar.page.glyphs())
    scholar.press("Ctrl+Z")
    assert not any(glyph.is_fixed for glyph in scholar.page.glyphs())


def test_pages_of_a_manifest_are_listed_picked_and_read(sit_down):
    scholar = sit_down()
    with serving({"1r": leaves.leaf(4), "1v": leaves.leaf(5)}) as server:
        QTest.mouseClick(scholar.window.welcome.buttons["open-address"], LEFT)
        dialog = scholar.dialog(ImportDialog)
        dialog.address.setText(server.manifest_url)
        assert not server.requests
        dialog.lister.click()
        scholar.wait()
        assert CREDIT in dialog.credit.text()
        dialog.labels.item(1).setSelected(True)
        dialog.accept()
        scholar.wait()
    assert (scholar.page.name, len(scholar.page.lines)) == ("1v", 5)

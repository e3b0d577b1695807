from PySide6.QtTest import QTest

from support import leaves
from support.scholar import LEFT


def test_a_page_in_another_script_is_read_on_request_and_withheld_again_by_undo(sit_down, tmp_path):
    scholar = sit_down().open(leaves.save(leaves.latin_page()[:400], tmp_path / "latin.png"))
    assert "another script" in scholar.notice
    (button,) = (x for x in scholar.window.banner.remedies if x.text() == "Read anyway")
    QTest.mouseClick(button, LEFT)
    scholar.wait()
    assert len("".join(leaves.letters_of(scholar.page))) > 60
    assert scholar.session.project.page(scholar.session.entry.id).is_read_anyway
    scholar.choose("undo")
    scholar.wait()
    assert "".join(leaves.letters_of(scholar.page)) == ""

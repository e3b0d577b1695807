import pytest
from PySide6.QtTest import QTest

from support import leaves
from support.corrected_leaf import CORRECTED, LINES, corrected_leaf, point_of
from support.scholar import LEFT, NO_KEYS, rest
from uncial.corrections.alteration import Status, setting_of
from uncial.document.corrected import as_left_by, hands_on
from uncial_app.gui.views.corrections.dialogs import EditDialog, HandDialog
from uncial_app.gui.views.corrections.view import CorrectionsView


@pytest.fixture
def scholar(sit_down, tmp_path):
    scholar = sit_down().open(leaves.save(corrected_leaf(), tmp_path / "leaf.png"))
    scholar.press("Ctrl+7")
    settle(scholar)
    return scholar


def settle(scholar):
    scholar.wait()
    rest(0.2)
    scholar.activate()


def listed(scholar):
    return [row.item.alteration for row in scholar.bench.view(CorrectionsView).table.rows]


def corrected_lines(scholar):
    page = as_left_by("corrected", scholar.page, scholar.session.choices.alphabet)
    return tuple(leaves.letters_of(page))


def test_corrections_are_accepted_and_rejected_by_key_and_undone(scholar, answer, tmp_path):
    assert [x.text for x in listed(scholar)] == ["ΚΑΙ", "ΤΟΥ", "Ω"] and not hands_on(scholar.page)
    scholar.press("Return", "Return", "Del")
    settle(scholar)
    assert corrected_lines(scholar) == (*CORRECTED[:10], *LINES[10:])
    assert [x.status for x in listed(scholar)] == [Status.ACCEPTED] * 2
    path = answer(tmp_path / "list.html")
    scholar.choose("correction-export")
    settle(scholar)
    assert path.read_text("utf-8").count("accepted") == 2
    scholar.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    settle(scholar)
    assert [x.status for x in listed(scholar)] == [Status.PROPOSED] * 3
    assert not any(glyph.is_fixed for glyph in scholar.page.glyphs())


def test_an_accepted_one_is_moved_retyped_and_named(scholar):
    scholar.press("Return", "Up", "Left", "Shift+Right", "E")
    dialog = scholar.dialog(EditDialog)
    QTest.keyClicks(dialog.text, "de")
    dialog.accept()
    settle(scholar)
    assert corrected_lines(scholar)[2] == "ΤΟΝΘΕΟΔΕΘΕΟϹΗΝΟ"
    scholar.press("H")
    dialog = scholar.dialog(HandDialog)
    dialog.hand.setCurrentText("ca")
    dialog.accept()
    settle(scholar)
    assert hands_on(scholar.page) == ["ca"]
    scholar.press("P")
    place = scholar.on_screen(point_of(4, 5).tolist())
    QTest.mouseClick(scholar.canvas, LEFT, NO_KEYS, place)
    settle(scholar)
    assert corrected_lines(scholar)[2:4] == (LINES[2], "ΛΟΓΟϹΔΕΟΥΤΟϹΗΝΕΝ")


def test_a_box_drawn_round_missed_writing_is_read_and_attached(scholar):
    box = listed(scholar)[0].box
    scholar.press("Del", "D")
    scholar.drag((box.left - 4, box.top - 2), (box.right + 4, box.bottom + 2))
    settle(scholar)
    view = scholar.bench.view(CorrectionsView)
    own = view.table.current.item.alteration
    assert view.isVisible() and (own.text, own.status) == ("ΚΑΙ", Status.EDITED)
    assert setting_of(own, scholar.page).number == 3 and not hands_on(scholar.page)

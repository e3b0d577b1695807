import pytest
from PySide6.QtTest import QTest

from support import leaves
from support.corrected_leaf import CORRECTED, LINES, corrected_leaf, point_of
from support.scholar import LEFT, NO_KEYS, rest, wait_until
from uncial.corrections.alteration import Status, setting_of
from uncial.document.corrected import as_left_by, hands_on
from uncial.project.source import order_of_hands
from uncial_app.gui.dialogs.corrections import EditDialog, HandDialog, OrderDialog
from uncial_app.gui.views.corrections.view import CorrectionsView
from uncial_app.gui.views.proofread.correction_painter import label_of
from uncial_app.gui.views.proofread.view import ProofreadView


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
    QTest.keyClicks(dialog.reading, "de")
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


def test_corrections_are_decided_and_typed_above_their_letters_in_proofread(scholar):
    scholar.press("Ctrl+2")
    settle(scholar)
    view = scholar.bench.view(ProofreadView)

    def over(line):
        own = view.corrections.on(scholar.session.entry.id, scholar.page.main_lines[line].id)
        return [((x.letters.start, x.letters.stop), *label_of(x.item.alteration)) for x in own]

    assert over(2)[0][:2] == ((7, 7), "ΚΑΙ")
    assert over(2)[0][2].startswith("?")
    scholar.press("F3", "Alt+Return", "Alt+Del", "Ctrl+Shift+R")
    scholar.dialog(EditDialog).hand.setCurrentText("ca")
    scholar.dialog(EditDialog).accept()
    settle(scholar)
    assert over(2) == [((7, 7), "ΚΑΙ", "✓")] and not over(6) and over(10)[0][2] == "✓ ca"
    assert corrected_lines(scholar)[10] == CORRECTED[10]

    scholar.press("Up", "Up", "Home", "Ctrl+Shift+B")
    wait_until(scholar.dialog(EditDialog).isActiveWindow)
    scholar.type("o")
    assert scholar.dialog(EditDialog).reading.typed == " Ο "
    scholar.press("Esc")
    settle(scholar)
    scholar.press("Down", "Down")

    # A later hand's, typed over the end of a line.
    scholar.press("End", "Shift+Left", "Ctrl+Shift+B")
    dialog = scholar.dialog(EditDialog)
    wait_until(dialog.isActiveWindow)
    scholar.type("u de ")
    scholar.press(*["Alt+Shift+Right"] * 3, "Tab")
    scholar.type("cc")
    assert dialog.words.text().endswith("ΑΝΘΡΩΠΩΥ ΔΕ")
    scholar.press("Return")
    settle(scholar)
    assert "".join(corrected_lines(scholar)[10:]) == "ΦΩϹΤΩΝΑΝΘΡΩΠΩΥΔΕΤΟΦΩϹΕΝΤΗϹΚΟ"
    assert over(11)[0][0] == (0, 3)

    scholar.press("Ctrl+7")
    settle(scholar)
    table = scholar.bench.view(CorrectionsView).table
    assert table.model().index(len(table.rows) - 1, 3).data() == "ΑΝΘΡΩΠΩΝ ΚΑΙ\nΑΝΘΡΩΠΩΥ ΔΕ"
    scholar.press("O")
    dialog = scholar.dialog(OrderDialog)
    wait_until(dialog.isActiveWindow)
    scholar.press("Alt+Down", "Return")
    settle(scholar)
    assert order_of_hands(scholar.session.project) == ("cc", "ca")

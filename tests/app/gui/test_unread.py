import re
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtTest import QTest

from support import leaves
from support.gaps import gaps_of, with_gaps
from support.scholar import LEFT, rest, wait_until
from uncial.document.page import Mark
from uncial.document.review import is_checked
from uncial.formats.text import page_text
from uncial.reading.remarks import Topic
from uncial_app.gui.state.next_steps import STEPS
from uncial_app.gui.status import summary
from uncial_app.gui.views.proofread.editor import Editor
from uncial_app.gui.widgets.look import State


@pytest.fixture
def gapped(scholar):
    """Its lines are whole, so that the model does not read what the gaps hide."""
    scholar.choose("pause")
    page = with_gaps(scholar.page).with_lines(lambda line: replace(line, is_whole=True))
    scholar.session.store_reading(scholar.session.entry.id, page)
    return scholar


def line_text(scholar, number):
    return page_text(scholar.page).splitlines()[number].replace("¯", "")


def keys_for(scholar, letters):
    return "".join(scholar.session.choices.alphabet.letter(x).key for x in letters)


def test_unread_places_are_counted_visited_and_explained(gapped):
    errors = re.search(r"about (\d+) errors left", summary(gapped.state))
    assert 19 <= int(errors[1]) <= 21
    wait_until(lambda: gapped.bench.status.summary.toolTip().endswith(", 4 unread places"))
    inspector, said = gapped.bench.frame.letter, []
    height = inspector.height()
    for gap in gaps_of(gapped.page)[:3]:
        gapped.press("Tab")
        assert (gapped.session.selection, inspector.gap.isVisible()) == ((gap.id,), True)
        said.append(inspector.summary.text().partition(", about")[0])
    gapped.session.select([gaps_of(gapped.page)[3].id])
    said.append(inspector.summary.text().partition(", about")[0])
    assert said == ["Unread place", "Unread place", "Unread line", "Unread ink beside the text"]
    gapped.press("Shift+Tab")
    assert gapped.session.selection == (gaps_of(gapped.page)[1].id,)
    gapped.press("Tab", "Tab")
    rest(0)
    assert (inspector.gap.isVisible(), inspector.height()) == (False, height)


def test_a_gap_is_drawn_round_its_ink_and_not_over_it(gapped):
    box = gaps_of(gapped.page)[1].box
    gapped.canvas.look_at(QPointF(*box.centre), 1.5)
    image = gapped.canvas.grab().toImage()

    def is_marked(y):
        points = (gapped.on_screen((x, y)) for x in range(box.left + 4, box.right - 4, 3))
        return [image.pixelColor(point) == State.UNREAD.colour for point in points]

    assert any(all(is_marked(y)) for y in np.arange(box.bottom, box.bottom + 5, 0.5))
    assert not any(is_marked(box.centre[1]))


def test_typing_fills_a_gap_letter_by_letter_and_undo_takes_one_back(gapped):
    start, truth = gapped.page, leaves.leaf_lines()[3]
    gapped.click(gaps_of(start)[1])
    gapped.type(keys_for(gapped, truth[3:5] + "Ξ"))
    assert line_text(gapped, 3).startswith(truth[:5] + "Ξ[?")
    gapped.press("Ctrl+Z")
    rest(0)
    gapped.type(keys_for(gapped, truth[5:8]))
    assert line_text(gapped, 3) == truth
    gapped.press(*["Ctrl+Z"] * 5)
    assert (gapped.page, gapped.session.selection) == (start, (gaps_of(start)[1].id,))


@pytest.mark.parametrize("is_marked", [False, True])
def test_a_letter_typed_in_a_gap_is_afterwards_a_letter_like_any_other(gapped, is_marked):
    truth = leaves.leaf_lines()[1]
    gapped.click(gaps_of(gapped.page)[0])
    gapped.type(keys_for(gapped, truth[4]))
    if is_marked:
        gapped.press("/")
    else:
        gapped.click(gapped.glyph(1, 4))
    gapped.type("c")
    assert "".join(g.label for g in gapped.page.lines[1].letters) == f"{truth[:4]}Ξ{truth[5:]}"
    assert (Mark.UNCERTAIN in gapped.glyph(1, 4).marks) == is_marked


def test_a_gap_is_accepted_or_dismissed_by_key_or_button(gapped):
    start, panel = gapped.page, gapped.bench.frame.letter.gap
    before = line_text(gapped, 3)
    for act, after in (
        (lambda: gapped.press("Return"), before.replace("?", "+")),
        (lambda: gapped.press("]"), before.replace("?", "+")),
        (lambda: QTest.mouseClick(panel.accept, LEFT), before.replace("?", "+")),
        (lambda: gapped.press("Del"), "".join(filter(str.isalpha, before))),
        (lambda: QTest.mouseClick(panel.nothing, LEFT), "".join(filter(str.isalpha, before))),
    ):
        gapped.click(gaps_of(start)[1])
        act()
        assert (line_text(gapped, 3), len(gaps_of(gapped.page))) == (after, 3)
        gapped.press("Ctrl+Z")
        assert gapped.page == start


def test_confirming_a_line_leaves_its_gap_unread_and_says_so(gapped):
    gapped.click(gapped.glyph(3, 0))
    gapped.press("Ctrl+Return")
    assert all(glyph.is_fixed != glyph.is_unread for glyph in gapped.page.lines[3].glyphs)
    assert len(gaps_of(gapped.page)) == 4
    assert "1 gap left" in gapped.bench.status.remark.text()


def test_a_page_that_was_not_understood_offers_next_steps_whenever_it_is_opened(gapped):
    def unread(line):
        return replace(line, glyphs=()) if line.glyphs[1:] else line

    session, banner = gapped.session, gapped.window.banner
    session.store_reading(session.entry.id, gapped.page.with_lines(unread))
    session.reopen(session.entry.id)
    gapped.wait()
    assert "another script" in gapped.notice
    buttons = [button for button in banner.remedies if button.isVisible() and button.isEnabled()]
    assert [x.text() for x in buttons] == [step.title for step in STEPS[Topic.OTHER_SCRIPT]]
    QTest.mouseClick(buttons[2], LEFT)
    assert (gapped.window.menus.actions["from-labels"].isChecked(), gapped.notice) == (True, "")


def test_every_topic_has_next_steps_that_exist(scholar):
    wanted = {step.command for topic in Topic for step in STEPS[topic]}
    assert wanted <= set(scholar.window.menus.commands)


def test_typing_goes_on_while_the_model_reads_the_rest_of_the_gap(scholar):
    scholar.session.store_reading(scholar.session.entry.id, with_gaps(scholar.page))
    scholar.click(gaps_of(scholar.page)[1])
    truth = leaves.leaf_lines()[3]
    for key in keys_for(scholar, truth[3:6]):
        scholar.type(key)
        scholar.wait()
    assert line_text(scholar, 3) == truth
    assert [g.label for g in scholar.page.glyphs() if g.is_fixed] == list(truth[3:6])
    assert scholar.session.selection == (scholar.glyph(3, 5).id,)


def test_a_line_accepted_in_proofread_stays_as_it_was_seen(scholar):
    session, editor = scholar.session, scholar.state.tool(Editor)
    scholar.press("Ctrl+2")
    scholar.wait()
    editor.go(editor.listing.rows[3], 0)
    scholar.wait()
    # The model can read what this gap hides, and would do so once the caret has left the line.
    line = with_gaps(scholar.page).lines[3]
    session.store_reading(session.entry.id, scholar.page.with_glyphs({line.id: line.glyphs}))
    seen = line_text(scholar, 3)
    editor.accept()
    assert scholar.bench.status.remark.text() == "1 unread place accepted as illegible"
    scholar.wait()
    assert "?" in seen and line_text(scholar, 3).replace(" ", "") == seen.replace("?", "+")
    assert is_checked(scholar.page.lines[3])

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from support import leaves
from support.gaps import HIDDEN, gapped_page, gaps_of
from support.projects import leaf_page
from uncial.alignment import paste
from uncial.collation.storage import accepted
from uncial.document.account import account_of
from uncial.document.gaps import extent_of, measured
from uncial.document.page import UNLABELLED, Mark, Origin, new_id
from uncial.document.review import doubtful_first
from uncial.document.text import written
from uncial.errors import UncialError
from uncial.lab.specimens import specimens_of
from uncial.project import edits
from uncial.project.filling import Typed, fill_gap
from uncial.project.store import Project
from uncial.search.slots import slots_of
from uncial.workflows import pasting

GREEK = leaves.starter().alphabet


@cache
def reader():
    return leaves.read_pixels(leaves.leaf())[1]


def text_of(line):
    return written(measured(line).glyphs)


def fill(line, gap, text, model=leaves.starter):
    return fill_gap(line, gap, [Typed(new_id(), x) for x in text], reader(), GREEK, model())


def assert_on_their_ink(letters, truth):
    assert [glyph.label for glyph in letters] == [glyph.label for glyph in truth]
    apart = np.subtract([g.anchor for g in letters], [g.anchor for g in truth])
    assert np.abs(apart).max() < 0.15 * leaf_page().pitch


@pytest.mark.parametrize(("at", "count"), [(0, 1), (1, 1), (1, 3), (1, 5), (2, 2), (2, 9)])
def test_typed_letters_find_their_ink_and_the_rest_stays_unread(at, count):
    number, hidden = list(HIDDEN.items())[at]
    line, gap = gapped_page().lines[number], gaps_of(gapped_page())[at]
    truth = leaf_page().lines[number].glyphs[hidden]
    result = fill(line, gap, [glyph.label for glyph in truth[:count]])
    assert_on_their_ink([glyph for glyph in result.glyphs if glyph.teaches], truth[:count])
    rest = [extent_of(glyph, line) for glyph in result.glyphs if glyph.is_unread]
    assert rest == [pytest.approx(len(truth) - count, rel=0.35, abs=1)] * (count < len(truth))


@pytest.mark.parametrize("is_leftwards", [False, True])
def test_without_a_model_a_letter_takes_only_its_share_from_the_start(is_leftwards):
    line, gap = gapped_page().running(is_leftwards).lines[5], gaps_of(gapped_page())[2]
    letter, rest = fill(line, gap, "Α", lambda: None).glyphs
    assert (letter.label, rest.is_unread) == ("Α", True)
    assert letter.box.width < line.pitch
    assert (letter.anchor[0] > rest.anchor[0]) == is_leftwards


def test_a_gap_refuses_more_letters_than_could_stand_in_it():
    with pytest.raises(UncialError, match="no room"):
        fill(gapped_page().lines[1], gaps_of(gapped_page())[0], "ΑΒΓΔΕΖ")


@pytest.mark.parametrize(
    "change",
    [
        edits.confirm,
        lambda page, ids: edits.confirm(page, ids, label="Α"),
        lambda page, ids: edits.toggle_mark(page, ids, Mark.OVERLINE),
        lambda page, ids: edits.set_word_start(page, ids, True),
        lambda page, _: accepted(page, {glyph.id: glyph.label for glyph in page.glyphs()}),
    ],
)
def test_what_is_done_to_all_letters_leaves_unread_places_unread(change):
    page = change(gapped_page(), [glyph.id for glyph in gapped_page().glyphs()])
    assert [glyph for glyph in page.glyphs() if not glyph.has_work] == gaps_of(gapped_page())


def test_an_accepted_gap_is_saved_with_its_extent_and_can_be_unchecked(project):
    gap = gaps_of(gapped_page())[1]
    project.store_reading(1, gapped_page())
    project.edit("Accept", {1: edits.accept_gaps(gapped_page(), [gap.id])})
    with Project(project.path) as again:
        page = again.page(1)
    assert text_of(page.lines[3]) == text_of(gapped_page().lines[3]).replace("?", "+")
    assert not any(glyph.teaches for glyph in page.glyphs())
    assert gaps_of(edits.release(page, [gap.id])) == gaps_of(gapped_page())
    assert gaps_of(edits.toggle_mark(page, [gap.id], Mark.GAP)) == gaps_of(gapped_page())


@pytest.mark.parametrize("settle", [edits.accept_gaps, edits.reject])
def test_reading_again_puts_nothing_where_the_scholar_has_settled_a_gap(settle):
    page = settle(gapped_page(), [gap.id for gap in gaps_of(gapped_page())])
    again = reader().read(page, leaves.starter(), 0.3)
    assert list(map(text_of, again.lines)) == list(map(text_of, page.lines))


def test_gaps_are_not_counted_or_shown_as_letters(project):
    page = edits.confirm(gapped_page(), [glyph.id for glyph in gapped_page().glyphs()])
    project.store_reading(1, page)
    (entry,) = project.entries()
    assert entry.letters - entry.checked == 4
    assert UNLABELLED not in project.tallies()
    assert specimens_of(1, page, reader().sheet, UNLABELLED) == []


def test_a_box_drawn_in_a_gap_leaves_the_rest_on_both_sides():
    box = leaf_page().lines[3].glyphs[5].box
    glyphs = edits.place(gapped_page(), edits.unlabelled(box), box).lines[3].glyphs
    assert [glyph.is_unread for glyph in glyphs[2:7]] == [False, True, False, True, False]
    assert (glyphs[3].box.right, glyphs[5].box.left) == (box.left, box.right)
    assert glyphs[3].id != glyphs[5].id


@pytest.mark.parametrize("signs", ["[?????]", "[?]", "[+++++]"])
def test_a_retyped_line_keeps_the_gap_that_is_left_in_it(signs):
    line, truth = gapped_page().lines[3], leaf_page().lines[3].glyphs
    text = written(truth[:4]) + signs + written(truth[8:])
    result = paste.retype(line, text, reader().image(line), GREEK, leaves.starter())
    assert_on_their_ink([g for g in result.glyphs if g.teaches], truth[:4] + truth[8:])
    (gap,) = (glyph for glyph in result.glyphs if not glyph.teaches)
    assert (gap.is_illegible, gap.is_unread) == (True, "?" in signs)
    assert gap.box.left < truth[4].anchor[0] < truth[7].anchor[0] < gap.box.right


def test_a_line_retyped_in_full_has_no_gap():
    line, truth = gapped_page().lines[5], leaf_page().lines[5].glyphs
    result = paste.retype(line, written(truth), reader().image(line), GREEK, leaves.starter())
    assert_on_their_ink(result.glyphs, truth)


@pytest.mark.parametrize("joint", ["\n", ""])
def test_a_pasted_text_fills_unread_places_but_not_an_accepted_gap(joint):
    page = edits.accept_gaps(gapped_page(), [gaps_of(gapped_page())[1].id])
    text = joint.join(leaves.leaf_lines())
    page, left_over = pasting.paste(page, page.main_lines, text, reader(), GREEK, leaves.starter())
    lines = list(leaves.leaf_lines())
    lines[3] = text_of(gapped_page().lines[3]).replace("?", "+")
    assert ([text_of(line) for line in page.main_lines], left_over) == (lines, [])


def test_pasting_a_pages_own_text_checks_no_gap_and_moves_no_letter():
    page, text = gapped_page(), "\n".join(map(text_of, gapped_page().main_lines))
    page, _ = pasting.paste(page, page.main_lines, text, reader(), GREEK, leaves.starter())
    assert len(gaps_of(page)) == 4
    aligned = [glyph for glyph in page.glyphs() if glyph.origin == Origin.ALIGNED]
    assert_on_their_ink(aligned, [g for g in gapped_page().glyphs() if not g.is_unread])


def test_search_bridges_a_narrow_gap_but_not_a_wide_one():
    slots = slots_of(gapped_page(), GREEK)
    passes = [slots[slots["glyph"] == gap.id]["other"][0] < 255 for gap in gaps_of(gapped_page())]
    assert passes[:3] == [True, False, False]


def test_the_texts_unread_places_are_visited_first_and_never_those_of_another_page():
    page = gapped_page()
    queue, (*in_text, beside) = doubtful_first(page), gaps_of(page)
    doubts = [x for line in page.main_lines for x in line.letters if x.is_doubtful]
    assert queue[:3] == in_text
    assert max(map(queue.index, doubts)) < queue.index(beside) < len(queue) / 4
    cut = replace(page, regions=(*page.columns, replace(page.asides[0], kind="fragment")))
    assert gaps_of(page)[3] not in doubtful_first(cut)


def test_the_account_counts_by_kind_and_names_the_first_places():
    errors, unread = account_of(gapped_page()).split("; ", 1)
    assert 18 <= int(errors.split()[1]) <= 26
    assert unread == (
        "unread: 1 line, 2 places within lines, 1 place beside the text"
        "; see column 1 line 2, column 1 line 4, column 1 line 6 and elsewhere"
    )
    assert account_of(edits.confirm(leaf_page(), [g.id for g in leaf_page().glyphs()])) is None

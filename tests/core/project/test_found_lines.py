"""Lines found afresh take the place of a page's own, and its checked letters stay."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from uncial.document.page import Box, Glyph, Line, Origin, Page, Region, RegionKind
from uncial.project import edits
from uncial.project.found_lines import checked_letters, with_found_column, with_found_page

PITCH = 40


def line(left, right, y, label="Α", **fields):
    xs = range(left + 15, right - 10, 30)
    glyphs = tuple(Glyph(Box(x - 12, y - 12, x + 12, y + 12), (x, y), label) for x in xs)
    return Line(((left, y), (right, y)), PITCH, glyphs, **fields)


def column(left, right, top=100, count=5, label="Α"):
    return tuple(line(left, right, top + PITCH * at, label) for at in range(count))


def page_of(*columns, asides=()):
    regions = [Region(RegionKind.COLUMN, lines) for lines in columns]
    return Page("leaf", 1500, 1000, (*regions, *asides), pitch=PITCH)


def checked(page, *glyphs):
    return edits.confirm(page, [glyph.id for glyph in glyphs], label="Ω", note="mine")


def texts(page):
    return [["".join(g.label for g in x.letters) for x in c.lines] for c in page.columns]


def test_a_checked_letter_takes_the_place_of_the_new_prediction():
    old = page_of(column(100, 250, count=2))
    old = replace(checked(old, old.lines[1].glyphs[2]), citation="1r", pixels_per_mm=9)
    page = with_found_page(old, page_of(column(100, 250, 104, 3, "Β")), False)
    assert texts(page) == [["ΒΒΒΒΒ", "ΒΒΩΒΒ", "ΒΒΒΒΒ"]]
    assert replace(page.lines[1].glyphs[2], anchor=(175, 140)) == old.lines[1].glyphs[2]
    assert (page.citation, page.pixels_per_mm) == ("1r", 9)


def test_a_checked_line_that_is_not_found_again_keeps_its_place():
    old = page_of(column(100, 250, count=2), column(400, 550, count=3))
    old = checked(old, old.lines[0].glyphs[0], old.lines[3].glyphs[0])
    page = with_found_page(old, page_of(column(400, 550, count=3, label="Β")[::2]), False)
    assert texts(page) == [["ΩΑΑΑΑ"], ["ΒΒΒΒΒ", "ΩΑΑΑΑ", "ΒΒΒΒΒ"]]


@pytest.mark.parametrize("record", [{"is_whole": True}, {"is_divided": True}, {"section": "ΙΒ"}])
def test_a_line_with_a_record_of_its_own_stays_as_it_is(record):
    own = line(100, 250, 140, **record)
    page = with_found_page(page_of((own,)), page_of(column(100, 280, count=3, label="Β")), False)
    assert [x == own for x in page.main_lines] == [False, True, False]


def test_deleted_boxes_keep_no_line():
    old = page_of(column(100, 250, count=1))
    old = edits.reject(old, [glyph.id for glyph in old.glyphs()])
    assert not with_found_page(old, page_of(), False).lines


def test_a_correction_between_the_lines_stays_out_of_the_main_text():
    note = Region(RegionKind.INTERLINEAR, (line(130, 190, 125),))
    old = page_of(column(100, 250), asides=[note])
    old, new = checked(old, *note.lines[0].glyphs), column(100, 250, label="Β")
    for page in (
        with_found_page(old, page_of(new), False),
        with_found_column(old, Box(80, 70, 270, 300), new, False),
    ):
        assert (page.main_lines, page.asides) == (new, old.asides)


@pytest.mark.parametrize("right_to_left", [False, True])
def test_a_drawn_column_takes_its_place_in_the_reading_order(right_to_left):
    old = page_of(column(100, 250), column(700, 850, label="Γ")).running(right_to_left)
    page = with_found_column(
        old, Box(380, 70, 570, 300), column(400, 550, label="Β"), right_to_left
    )
    assert "".join(x[0][0] for x in texts(page)) == ("ΓΒΑ" if right_to_left else "ΑΒΓ")


def test_lines_drawn_within_a_column_join_it():
    old = page_of(column(100, 250))
    page = with_found_column(old, Box(80, 120, 270, 200), column(100, 250, 140, 2, "Β"), False)
    assert ["".join(x[0] for x in lines) for lines in texts(page)] == ["ΑΒΒΑΑ"]


def test_lines_across_two_columns_are_cut_at_the_box():
    old = page_of(column(100, 550, count=2))
    old = checked(old, old.lines[0].glyphs[0], old.lines[0].glyphs[-1])
    page = with_found_column(old, Box(80, 70, 310, 170), column(100, 250, 100, 2, "Β"), False)
    assert texts(page) == [["ΩΒΒΒΒ", "ΒΒΒΒΒ"], ["ΑΑΑΑΑΑΑΩ", "ΑΑΑΑΑΑΑΑ"]]


def test_a_box_that_grazes_the_next_column_leaves_it_alone():
    old = page_of(column(400, 550))
    page = with_found_column(old, Box(80, 70, 430, 300), column(100, 250), False)
    assert page.columns[1] == old.columns[0]


def test_a_column_that_was_set_aside_becomes_main_text_when_it_is_drawn():
    old = page_of(asides=[Region(RegionKind.FRAGMENT, column(100, 250))])
    page = with_found_column(old, Box(80, 70, 270, 300), column(100, 250), False)
    assert (len(page.main_lines), page.asides) == (5, ())


@given(st.randoms(use_true_random=False))
def test_no_checked_letter_is_ever_lost_or_doubled(random):
    def any_column():
        left = random.randrange(50, 600)
        right, top = left + random.randrange(60, 600), random.randrange(50, 200)
        return column(left, right, top, random.randint(1, 6))

    def fixed(page):
        return sorted((g.id, g.box, g.note) for g in page.glyphs() if g.origin == Origin.CONFIRMED)

    old, new = page_of(any_column(), any_column()), any_column()
    old = checked(old, *(glyph for glyph in old.glyphs() if random.random() < 0.2))
    (left, top), (right, bottom) = new[0].path[0], new[-1].path[-1]
    box = Box(left - 10, top - 20, right + 10, bottom + 20)
    for page in with_found_page(old, page_of(new), False), with_found_column(old, box, new, False):
        assert fixed(page) == fixed(old)
        assert checked_letters(page) == checked_letters(old)
        assert len({x.id for x in page.lines}) == len(page.lines)

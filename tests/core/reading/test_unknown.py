"""What cannot be read is said, not guessed."""

from dataclasses import replace

import cv2
import numpy as np
import pytest

import uncial
from support import leaves
from uncial.document.page import Mark, RegionKind
from uncial.document.unread import UnreadKind, expected_errors, unread_places
from uncial.imaging.loader import Source, load_for_reading, load_grey
from uncial.reading.column_ends import with_dirt_aside
from uncial.reading.lattice import IMPOSSIBLE, Lattice
from uncial.reading.posteriors import TEMPERATURE, posteriors
from uncial.reading.remarks import Topic, remarks_on


@pytest.fixture(scope="module")
def clean():
    return leaves.read_pixels(leaves.leaf())[0]


def rubbed(glyphs):
    """The leaf without these letters."""
    grey = leaves.grey_of(leaves.leaf()).astype(float)
    ground = np.median(grey)
    for box in (glyph.box for glyph in glyphs):
        grey[box.top - 3 : box.bottom + 3, box.left - 3 : box.right + 3] = ground
    return grey.astype(np.uint8)


def test_a_clean_page_has_nothing_unread_and_expects_few_errors(clean):
    assert unread_places(clean) == []
    assert expected_errors(clean) < 2


def test_a_lost_line_keeps_its_place_in_the_ruling(clean):
    page, _ = leaves.read_pixels(rubbed(clean.main_lines[5].glyphs))
    assert len(page.main_lines) == 12
    lost = [(x.column, x.number) for x in unread_places(page) if x.kind == UnreadKind.LINE]
    assert lost == [(1, 6)]
    assert expected_errors(page) == pytest.approx(len(clean.main_lines[5].letters), rel=0.4)


def test_faded_lines_are_read(clean):
    faded = [glyph for line in clean.main_lines[6:] for glyph in line.glyphs]
    grey = leaves.grey_of(leaves.leaf()).astype(float)
    top = min(glyph.box.top for glyph in faded)
    grey[top:] = np.median(grey) + 0.25 * (grey[top:] - np.median(grey))
    page, _ = leaves.read_pixels(grey.astype(np.uint8))
    assert leaves.distance(leaves.letters_of(page), leaves.leaf_lines()) <= 2


@pytest.mark.parametrize("count", [1, 2, 3])
def test_letters_that_are_gone_put_their_neighbours_in_doubt(clean, count):
    page, _ = leaves.read_pixels(rubbed(clean.main_lines[3].letters[4 : 4 + count]))
    following = len(clean.main_lines[3].letters) - 5 - count
    before, *left, after = page.main_lines[3].letters[3:-following]
    # What the rubbing leaves may be read as a letter, which is then the doubtful one.
    assert all(glyph.is_doubtful for glyph in left or (before, after))
    assert not any(glyph.is_doubtful for glyph in clean.main_lines[3].letters[3:9])


def test_nothing_under_a_blot_is_read_with_confidence(clean):
    grey, blotted = leaves.grey_of(leaves.leaf()).copy(), (1, 3, 6, 8)
    for at in blotted:
        centre = np.int32(clean.main_lines[at].letters[5].anchor).tolist()
        cv2.ellipse(grey, centre, (90, 26), 0, 0, 360, 70, -1)
    page, _ = leaves.read_pixels(grey)
    for at in blotted:
        x = clean.main_lines[at].letters[5].anchor[0]
        under = [g for g in page.main_lines[at].letters if abs(g.anchor[0] - x) < 80]
        assert all(glyph.is_doubtful for glyph in under)
    gapped = {place.number - 1 for place in unread_places(page)}
    assert gapped and gapped <= set(blotted)


def test_writing_in_the_margin_that_cannot_be_read_is_shown(clean):
    grey = np.pad(leaves.grey_of(leaves.leaf()), ((0, 0), (0, 400)), "edge")
    x, y = map(int, clean.main_lines[4].path[-1])
    cv2.putText(grey, "quod deest", (x + 130, y), cv2.FONT_HERSHEY_SCRIPT_SIMPLEX, 1.3, 60, 2)
    page, _ = leaves.read_pixels(grey)
    assert {place.kind for place in unread_places(page)} == {UnreadKind.BESIDE}
    assert leaves.distance(leaves.letters_of(page), leaves.leaf_lines()) <= 1


def test_a_lone_sign_beside_a_column_is_shown_and_a_crease_is_not(clean):
    grey = np.pad(leaves.grey_of(leaves.leaf()), ((0, 0), (0, 400)), "edge")
    right = int(max(line.path[-1][0] for line in clean.main_lines))
    (_, upper), (_, lower) = (map(int, clean.main_lines[at].path[-1]) for at in (3, 8))
    cv2.drawMarker(grey, (right + 100, upper), 60, cv2.MARKER_STAR, 90, 4)
    cv2.line(grey, (right + 100, lower - 70), (right + 100, lower + 70), 60, 4)
    (place,) = unread_places(leaves.read_pixels(grey)[0])
    assert place.kind == UnreadKind.BESIDE
    assert place.glyph.anchor == pytest.approx((right + 100, upper), abs=45)


def test_another_script_is_left_unread_and_said_to_be_one():
    page, _ = leaves.read_pixels(leaves.latin_page())
    assert len(page.main_lines) == 13
    assert "".join(leaves.letters_of(page)) == ""
    assert [remark.topic for remark in remarks_on(page)] == [Topic.OTHER_SCRIPT]


def test_a_page_written_over_another_is_called_a_palimpsest():
    under = leaves.scaled(leaves.grey_of(leaves.leaf(48, columns=2)), 0.55)[:1100, :1100]
    under = np.pad(under, [(0, 1100 - side) for side in under.shape], "edge") / np.median(under)
    page, _ = leaves.read_pixels(
        (leaves.latin_page(tone=25) * (0.55 + 0.45 * under)).astype(np.uint8)
    )
    assert [remark.topic for remark in remarks_on(page)] == [Topic.PALIMPSEST]


def test_only_the_illegible_end_of_a_column_is_set_aside(clean):
    def doubted(page, numbers):
        ids = {page.main_lines[at].id for at in numbers}
        glyphs = {
            x.id: tuple(replace(g, confidence=0.1) for g in x.glyphs) for x in page.main_lines
        }
        return page.with_glyphs({key: glyphs[key] for key in ids})

    page = with_dirt_aside(doubted(clean, [0, 5]))
    assert [line.id for line in page.main_lines] == [line.id for line in clean.main_lines[1:]]
    assert [(x.kind, len(x.lines)) for x in page.asides] == [(RegionKind.MARGIN, 1)]
    for numbers in [5], range(5), range(12):
        assert len(with_dirt_aside(doubted(clean, numbers)).main_lines) == 12


def test_rival_letters_share_a_place_by_their_odds():
    steps = np.full((3, 3), IMPOSSIBLE)
    steps[2, :2] = 0
    entries = np.array([TEMPERATURE * np.log(3), 0, IMPOSSIBLE])
    exits = np.array([IMPOSSIBLE, IMPOSSIBLE, 0])
    lattice = Lattice(np.array([9, 9, 40]), [*"ΑΛΟ"], np.zeros(3, bool), entries, steps, exits, -50)
    assert next(posteriors([lattice], 0)).shares == pytest.approx([0.75, 0.25, 1])


@pytest.mark.parametrize(
    ("ground", "ink", "is_blue"),
    [
        ((215, 210, 195), (190, 170, 120), True),
        ((215, 210, 195), (60, 80, 190), False),
        ((160, 115, 70), (70, 45, 15), False),
    ],
    ids=["faded brown on parchment", "blue ink", "papyrus"],
)
def test_the_blue_channel_is_read_only_where_it_shows_more(tmp_path, ground, ink, is_blue):
    share = (205 - leaves.latin_page()[..., None]) / 155
    pixels = (ground + share * np.subtract(ink, ground)).astype(np.uint8)
    source = Source(leaves.save(pixels, tmp_path / "page.png"))
    assert np.array_equal(
        load_for_reading(source), pixels[..., 2] if is_blue else load_grey(source)
    )


def test_another_script_is_read_anyway_on_request(tmp_path):
    path = leaves.save(leaves.latin_page()[:400], tmp_path / "latin.png")
    (page,) = uncial.read(path, anyway=True)
    letters = [glyph for glyph in page.glyphs() if glyph.label.isalpha()]
    assert len(letters) > 60 and page.is_read_anyway
    assert sum(Mark.UNCERTAIN in glyph.marks for glyph in letters) > len(letters) / 3
    assert "read as you asked" in remarks_on(page)[0].text

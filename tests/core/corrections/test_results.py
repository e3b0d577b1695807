"""What a correction does is worked out from its ink and from the text that results."""

from dataclasses import replace

import cv2
import numpy as np
import pytest

from support import leaves
from support.corrected_leaf import LINES, point_of, write_small
from support.correctors_truth import judged, proposals_on, read_and_found
from uncial.corrections.alteration import Kind, setting_of, spot_at
from uncial.corrections.choosing import Change, applied, chosen
from uncial.corrections.expectation import Expectation
from uncial.corrections.findings import findings_on
from uncial.corrections.proposing import propose
from uncial.corrections.recording import with_proposals
from uncial.corrections.run import is_among, is_listed
from uncial.corrections.sightings import overlap
from uncial.document.corrected import as_left_by
from uncial.learning.practice_leaf import draw_leaf

INK = 95, 55, 25


def plain():
    pixels = draw_leaf(leaves.starter(), [*LINES, *[""] * len(LINES)], 2, wear=0)
    return np.pad(pixels, ((0, 300), (0, 0), (0, 0)), "edge")


def centre(line, letter):
    return (point_of(line, letter) + point_of(line, letter + 1)) / 2


def draw(pixels, points, pen=3):
    cv2.polylines(pixels, [np.rint(points).astype(np.int32)], False, INK, pen, cv2.LINE_AA)


def dot(pixels, line, letters):
    for letter in letters:
        draw(pixels, centre(line, letter) + np.array([[0, -31], [1, -30]]), 6)


def tilde(pixels, line, letters):
    x = np.linspace(-1, 1, 12)
    draw(pixels, point_of(line, letters) + np.column_stack([17 * x, 6 * np.sin(3.5 * x) - 35]), 4)


def worked_out(pixels, printed=()):
    model, page = leaves.starter(), leaves.read_pixels(pixels)[0]
    found = list(filter(is_listed, propose(findings_on(pixels, page, model), page, model, printed)))
    after = as_left_by("corrected", with_proposals(page, found), model.alphabet)
    return page, found, leaves.letters_of(after)


@pytest.fixture(scope="module")
def marked():
    pixels = plain()
    dot(pixels, 4, [10, 11])
    dot(pixels, 6, [12, 13, 14])
    dot(pixels, 7, range(4))
    for letter in 3, 4:
        draw(pixels, centre(12, letter) + np.array([[-10, 22], [12, -24]]))
    write_small(pixels, "ΙΩΑΝΝΗΝ", (460, 60), 0.7)
    write_small(pixels, "ΠΑΝΤΩΝ", (180, 1330))
    tilde(pixels, 10, 3)
    return worked_out(pixels)


def test_dots_delete_a_word_even_across_lines(marked):
    page, found, lines = marked
    assert lines[3] == "ΛΟΓΟϹΟΥΤΟϹΕΝ" and lines[5:7] == ["ΠΑΝΤΑΔΙΑΥΤΟΥ", "ΚΑΙΧΩΡΙϹΑΥ"]
    (across,) = (x for x in found if x.spot and x.spot.last_line)
    assert across.kind == Kind.DELETION and len(setting_of(across, page).covered) == 7


def test_a_decided_deletion_over_a_line_end_hides_no_other_in_its_box(marked):
    page, found, _ = marked
    (across,) = (x for x in found if x.spot and x.spot.last_line)
    letters = page.main_lines[5].letters
    spot = spot_at(page.main_lines[5], letters, range(7, 8))
    other = replace(across, box=letters[7].box, spot=spot)
    assert overlap(other.box, across.box) > 0.9 * other.box.width * other.box.height
    assert not is_among(other, [across], page) and is_among(across, [across], page)


def test_strokes_delete_letters(marked):
    assert marked[2][11] == "ΚΑΙΦΩϹΕΝΤΗϹΚΟ"


def test_a_sign_places_a_note_from_the_foot_as_a_word_and_a_title_has_no_place(marked):
    _, found, lines = marked
    by_text = {x.text: x for x in found}
    assert (by_text["ΙΩΑΝΝΗΝ"].kind, by_text["ΙΩΑΝΝΗΝ"].spot) == (Kind.TITLE, None)
    assert by_text["ΠΑΝΤΩΝ"].reading == " ΠΑΝΤΩΝ " and lines[9] == "ΗΗΝΠΑΝΤΩΝΚΑΙΗΖΩΗΗΝΤΟ"
    assert len(found) == 5 and not any(x.leans_on_edition for x in found)


def test_a_note_with_no_sign_is_placed_only_by_an_edition_and_says_so():
    pixels = plain()
    write_small(pixels, "ΜΕΓΑΛΗ", (180, 1330))
    _, (note,), lines = worked_out(pixels)
    assert note.spot is None and lines == list(LINES)
    printed = "".join(LINES).replace("ΗΖΩΗΗΝ", "ΗΖΩΗΜΕΓΑΛΗΗΝ").replace("ΛΟΓΟϹΟΥΤΟϹ", "ΛΟΓΟϹ")
    _, (note,), lines = worked_out(pixels, [list(printed)] * 3)
    assert note.leans_on_edition and "".join(lines).count("ΗΖΩΗΜΕΓΑΛΗΗΝ") == 1
    # No ink bears the edition's other reading.
    assert lines[3] == LINES[3]


def test_a_signed_word_replaces_its_like_and_its_signs_reorder_nothing():
    pixels = plain()
    write_small(pixels, "ΚΟϹΜΟϹ", (180, 1330))
    tilde(pixels, 2, 4)
    _, (note,), lines = worked_out(pixels)
    assert note.kind == Kind.MARGIN and lines[1] == "ΚΑΙΟΚΟϹΜΟϹΗΝΠΡΟϹ"


def test_an_addition_at_the_end_of_a_line_is_not_the_scribes():
    pixels = plain()
    write_small(pixels, "ΑΥΤΟΥ", np.add(point_of(5, 99), (12, 0)), 0.7)
    page, (note,), lines = worked_out(pixels)
    assert leaves.letters_of(page) == list(LINES)
    assert page.main_lines[4].letters[-1].confidence < 0.9
    assert note.kind == Kind.LINE_END and lines[4] == LINES[4] + "ΑΥΤΟΥ"


def test_brackets_delete_what_they_enclose():
    pixels = plain()
    hook = np.array([[5, -13], [-1, -8], [-3, 0], [-1, 8], [5, 13]])
    draw(pixels, point_of(4, 5) + hook + (0, -28))
    draw(pixels, point_of(4, 10) - hook + (0, -28))
    assert worked_out(pixels)[2][3] == "ΛΟΓΟϹΗΝΕΝ"


def test_strokes_of_transposition_reorder_words():
    pixels, stroke = plain(), np.array([[-9, -24], [9, -44]])
    for shift in 0, 13:
        draw(pixels, centre(2, 3) + stroke + (shift, 0))
    draw(pixels, centre(2, 9) + stroke)
    _, (found,), lines = worked_out(pixels)
    assert found.kind == Kind.TRANSPOSITION and lines[1] == "ΚΑΙΗΝΟΛΟΓΟϹΠΡΟϹ"


def test_two_changes_that_make_a_word_only_together_are_both_made():
    labels = list("ΚΑΙΕΞΗΛΘΕΝΕΠΙΤΗϹΠΟΛΕΩϹΕΚΕΙΝΗϹ")
    changes = [
        Change(start, stop, (letter,), 4.0, number)
        for number, (letter, at) in enumerate([("Α", 10), ("Ο", 12)])
        for start, stop in ((at, at), (at, at + 1), (at + 1, at + 1))
    ]
    choice = chosen(labels, changes, Expectation(leaves.starter()))
    assert "".join(applied(choice.best, labels, range(len(labels)))).count("ΕΝΑΠΟΤΗϹ") == 1
    assert all(choice.sureness(x, labels) > 0.5 for x in choice.best)
    assert choice.sureness(changes[0], labels) < 0.1


@pytest.mark.slow
def test_the_changes_on_a_leaf_of_sinaiticus(shared):
    name = "sinaiticus-rev-01-01"
    page = read_and_found(name)[0]
    unaided, aided = (judged(name, page, proposals_on(name, x)) for x in (False, True))
    assert unaided.counts["missed"] < 0.6 * unaided.counts["changes"]
    assert aided.counts["missed"] <= unaided.counts["missed"]
    assert any(x.leans_on_edition and is_right for x, is_right in aided.verdicts)
    # The scribe's word has a sign at each end, and runs over a line's end.
    (first, is_right), *_ = unaided.verdicts
    assert first.reading.strip() == "ΔΟΥΛΟΙϹ" and first.spot.last_line and is_right

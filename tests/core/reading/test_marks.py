"""Marks are drawn on a drawn leaf, whose pixels are half those of a strip."""

from dataclasses import replace
from functools import cache

import cv2
import numpy as np
import pytest

from support import leaves
from uncial.document.account import account_of
from uncial.document.page import Mark, MarkChance
from uncial.document.review import doubtful_first, doubtful_lines, is_checked
from uncial.document.unread import expected_mark_errors
from uncial.layout.strips import STRIP_HEIGHT
from uncial.learning.labelled_lines import LabelledLine
from uncial.learning.mark_lessons import with_mark_lessons
from uncial.learning.practice_leaf import draw_leaf
from uncial.project import edits
from uncial.reading.marks import ink
from uncial.reading.marks.overlines import find_overlines
from uncial.reading.model_file import load_model, save_model

INK, PALE = (74, 44, 28), (210, 194, 164)
LINES = (
    "ΕΙΠΕΝΟΘϹΤΟΙϹ", "ΑΝΘΡΩΠΟΙϹΤΩ", "ΟΥΡΑΝΩΝΙΝΑΜΗ", "ΕΓΕΝΕΤΟΦΟΒΟϹ", "ΚΑΙΕΓΕΝΕΤΟΟΥ",
    "ΤΩϹΚΑΙΕΙΠΕΝ", "ΑΥΤΟΙϹ", "ΚΑΙΕΞΗΛΘΕΝΟ", "ΜΑΚΑΡΙΟϹΑΝΗΡ", "ΕΙϹΤΗΝΠΟΛΙΝ",
)  # fmt: skip


@cache
def plain():
    image = draw_leaf(leaves.starter(), LINES, 1, wear=0)
    return image, leaves.read_pixels(image)[0]


def at(line, letter):
    return np.rint(plain()[1].main_lines[line].letters[letter].anchor).astype(int)


def marks_on(page):
    return [
        (number, place, mark)
        for number, line in enumerate(page.main_lines)
        for place, glyph in enumerate(line.letters)
        for mark in sorted(glyph.marks)
    ]


def bar(image, line, letter, tone=90):
    x, y = at(line, letter)
    image[y - 38 : y - 34, x + 10 : x + 62] = tone


def dots(image, line, letter, colour=INK):
    for side in -8, 8:
        cv2.circle(image, (at(line, letter) + np.array([side, -31])).tolist(), 3, colour, -1)


def test_words_that_could_have_marks_have_none_without_ink():
    page = plain()[1]
    assert leaves.letters_of(page) == list(LINES)
    assert marks_on(page) == [] and all(glyph.label.isalpha() for glyph in page.glyphs())


def test_each_stroke_is_told_by_its_place_and_its_word():
    image = plain()[0].copy()
    bar(image, 0, 6)
    bar(image, 1, -1)
    dots(image, 2, 7)
    x, y = at(8, 3)
    cv2.line(image, (x - 5, y - 28), (x + 8, y - 46), INK, 4)
    assert marks_on(leaves.read_pixels(image)[0]) == [
        (0, 6, Mark.OVERLINE),
        (0, 7, Mark.OVERLINE),
        (1, 10, Mark.FINAL_NU),
        (2, 7, Mark.DIAERESIS),
    ]


def test_a_few_places_are_scanned_as_they_would_be_in_their_whole_lines():
    random = np.random.default_rng(0)
    strips = [random.random((STRIP_HEIGHT, x), np.float32) ** 6 for x in (9, 401, 90, 3, 280)]
    # The first has no blank strip before it.
    whole = [scan.odds for scan in ink.scan_marks(strips)][1:]
    wanted = [random.random(len(odds)) < 0.04 for odds in whole]
    wanted[0][[0, -1]] = wanted[2][0] = True
    expected = np.concatenate([odds[own] for odds, own in zip(whole, wanted, strict=True)])
    assert ink.scan_places(strips[1:], wanted) == pytest.approx(expected, abs=1e-3)


def test_a_mark_to_which_the_letter_network_is_blind_can_be_taught():
    image = plain()[0].copy()
    dots(image, 2, 7)
    page, reader = leaves.read_pixels(image)
    reader.image(page.lines[2]).head[:, ink.DIAERESIS] = -12
    assert marks_on(reader.read(page, leaves.starter(), 0.31)) == []
    features = reader.image(page.lines[2]).mark_scan(leaves.starter()).features
    weights = np.zeros((features.shape[1] + 1, len(ink.OUTPUTS)), np.float32)
    weights[-1, ink.DIAERESIS] = 6
    taught = replace(leaves.starter(), mark_weights=weights)
    assert (2, 7, Mark.DIAERESIS) in marks_on(reader.read(page, taught, 0.31))


def test_a_space_keeps_its_chance_when_its_line_alone_is_read_again():
    image, (x, y) = plain()[0].copy(), (at(6, 2) + at(6, 3)) // 2
    image[y - 40 : y + 40, x:] = np.roll(image[y - 40 : y + 40, x:], 50, axis=1)
    page, reader = leaves.read_pixels(image)
    again = reader.read(edits.confirm(page, [page.lines[6].letters[0].id]), leaves.starter(), 0.3)
    before, after = (dict(x.lines[6].letters[3].chances)[Mark.SPACE] for x in (page, again))
    assert 0.05 < before < 0.95 and after == pytest.approx(before, abs=0.01)


def test_an_overlined_nu_at_the_end_of_a_line_stays_a_letter():
    lines = "ΕΔΟΞΑΖΟΝΤΟΝΘΝ", "ΛΕΓΟΝΤΕϹΟΤΙΟΥ", "ΔΕΠΟΤΕΟΥΤΩϹ", "ΕΙΔΟΜΕΝΚΑΙΕΞ"
    image = draw_leaf(leaves.starter(), lines, 1, wear=0)
    x, y = map(round, leaves.read_pixels(image)[0].lines[0].letters[-2].anchor)
    image[y - 38 : y - 34, x + 10 : x + 72] = 90
    last = leaves.read_pixels(image)[0].lines[0].letters[-2:]
    assert [(g.label, *g.marks) for g in last] == [("Θ", Mark.OVERLINE), ("Ν", Mark.OVERLINE)]


def test_a_point_and_a_filler_are_punctuation():
    image, (x, y) = plain()[0].copy(), at(5, -1) + np.array([24, 0])
    hook = np.array([(x + 20, y - 12), (x + 40, y), (x + 18, y + 13)])
    cv2.polylines(image, [hook], False, INK, 4)
    cv2.circle(image, (at(6, -1) + np.array([42, -8])).tolist(), 5, INK, -1)
    lines = leaves.read_pixels(image)[0].main_lines
    assert ["".join(g.label for g in line.glyphs[-2:]) for line in lines[5:7]] == ["Ν>", "Ϲ·"]


def test_a_line_that_stands_out_is_in_ekthesis_and_a_blank_is_a_space():
    image, (_, y) = plain()[0].copy(), at(7, 0)
    image[y - 40 : y + 40] = np.roll(image[y - 40 : y + 40], -40, axis=1)
    x, y = (at(5, 2) + at(5, 3)) // 2
    image[y - 40 : y + 40, x:] = np.roll(image[y - 40 : y + 40, x:], 75, axis=1)
    assert marks_on(leaves.read_pixels(image)[0]) == [(5, 3, Mark.SPACE), (7, 0, Mark.EKTHESIS)]


@pytest.mark.parametrize(
    ("text", "stroke", "word"), [("ΤΟΥΟΥΝΟΥΚΑΙ", 5, "ΟΥΝΟΥ"), ("ΤΑϹΙΒΦΥΛΑϹ", 4, "ΙΒ")]
)
def test_an_overline_over_the_middle_belongs_to_the_whole_word(text, stroke, word):
    seen = np.full(len(text), -6.0)
    seen[stroke], seen[stroke - 1] = 5, 1
    listed = leaves.starter().language.abbreviations
    (letters,) = [x.letters for x in find_overlines(text, seen, None, listed) if x.odds > 0]
    assert text[letters.start : letters.stop] == word


@pytest.mark.parametrize(("chance", "marks"), [(0.7, {Mark.DIAERESIS}), (0.3, set())])
def test_a_doubtful_mark_counts_until_it_is_checked_and_not_just_its_letter(chance, marks):
    page = plain()[1]
    for line in page.lines:
        page = edits.accept_line(page, line)
    line = page.main_lines[2]
    doubted = line.glyphs[7].marked(frozenset(marks), (MarkChance(Mark.DIAERESIS, chance),))
    page = page.with_glyphs({line.id: (*line.glyphs[:7], doubted, *line.glyphs[8:])})
    page = edits.confirm(page, [doubted.id])
    assert doubtful_lines(page) == {line.id} and not is_checked(page.main_lines[2])
    assert [glyph.id for glyph in doubtful_first(page)] == [doubted.id]
    assert expected_mark_errors(page) == pytest.approx(0.3)
    page = edits.accept_marks(page, [doubted.id])
    assert not doubtful_lines(page) and not expected_mark_errors(page)
    assert page.find(doubted.id)[1].marks == marks


def test_an_overline_counts_once_but_not_with_a_missed_one_beside_it():
    page = plain()[1].with_lines(lambda x: replace(x, glyphs=()))
    line, over = plain()[1].lines[0], Mark.OVERLINE
    glyphs = tuple(
        glyph.marked(frozenset({over} if chance > 0.5 else ()), (MarkChance(over, chance),))
        for glyph, chance in zip(line.glyphs, (0.75, 0.75, 0.25), strict=False)
    )
    assert expected_mark_errors(page.with_glyphs({line.id: glyphs})) == 0.5


def test_the_account_of_a_page_owns_to_its_doubtful_marks():
    def doubted(line):
        first = line.glyphs[0].marked(frozenset(), (MarkChance(Mark.EKTHESIS, 0.3),))
        return replace(line, glyphs=(first, *line.glyphs[1:]))

    assert "about 3 errors in marks" in account_of(plain()[1].with_lines(doubted))


def test_a_mark_that_is_removed_teaches_the_model_its_likes_and_no_others(tmp_path):
    image = plain()[0].copy()
    bar(image, 0, 6)
    dots(image, 2, 7, PALE)
    page, reader = leaves.read_pixels(image)

    def chances(model):
        lines = reader.read(page, model, 0.3).main_lines
        return dict(lines[2].letters[7].chances)[Mark.DIAERESIS], lines[0].letters[6].chances

    line = edits.set_mark(page, [page.lines[2].letters[7].id], Mark.DIAERESIS, False).lines[2]
    lesson = LabelledLine.of(line, reader.image(line).strip)
    save_model(with_mark_lessons(leaves.starter(), [lesson] * 4), tmp_path / "taught")
    before, after = chances(leaves.starter()), chances(load_model(tmp_path / "taught"))
    assert after[0] < 0.5 < before[0] and after[1] == before[1]

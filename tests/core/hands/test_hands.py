from dataclasses import replace
from functools import cache

import cv2
import numpy as np
import pytest

from support import leaves
from support.scribes import written_by
from support.shared import photograph
from uncial.hands import run
from uncial.hands.comparison import compare_hands
from uncial.hands.portraits import contrasts, portraits
from uncial.hands.run import sample_project
from uncial.hands.sample import TooFewLetters, take_sample
from uncial.imaging.loader import Source, load_grey
from uncial.project import edits
from uncial.project.derived import derived_from


def sampled(grey):
    return take_sample(0, leaves.read_pixels(grey)[0], grey)


@cache
def sample(scribe, seed, only=""):
    return sampled(written_by(scribe, seed, only))


def compared(*samples, names=None):
    numbered = [replace(x, place=x.place._replace(page=at)) for at, x in enumerate(samples)]
    return compare_hands(numbered, names)


def worse(grey, scale, blur):
    grey = cv2.GaussianBlur(leaves.scaled(grey, scale), (0, 0), blur * scale)
    return leaves.compressed(grey // 2, 35)


@pytest.mark.parametrize("scribes", [(0,), (0, 0), (0, 1), (0, 0, 0), (0, 0, 1, 2), (0, 1, 0, 1)])
def test_the_number_of_hands_is_found(scribes):
    found = compared(*(sample(scribe, seed) for seed, scribe in enumerate(scribes)))
    assert found.grouping.hands.tolist() == list(scribes)
    assert found.grouping.stability > 0.9


def test_a_worse_photograph_from_another_angle_is_the_same_hand():
    grey = written_by(0, 7)
    slanted = cv2.warpAffine(
        grey, np.array([[0.93, 0.05, 0], [0, 1, 0]]), grey.shape[::-1], borderValue=212
    )
    found = compared(sample(0, 0), sampled(worse(slanted, 0.6, 1.8)), sample(1, 1))
    assert found.grouping.groups == [[0, 1], [2]]


def test_the_one_letter_that_differs_separates_best():
    found = compared(sample(0, 0), sample(2, 1, "Ν"))
    best, second, *_ = contrasts(found.measures, [0], [1])
    assert best.label == "Ν"
    assert best.low > max(second.low, 0) + 0.1
    assert (best.difference * (best.first.ink - best.second.ink)).sum() > 0
    # One letter makes another hand only in the resamplings that lean on it.
    assert 0 < found.grouping.counts[2] < 0.7


def test_pages_and_columns_are_attributed_or_given_to_none():
    pages = sample(0, 0), sample(1, 1), sample(0, 2), sample(1, 3), sample(2, 3)
    found = compared(*pages, names={0: "A", 1: "B"})
    expected = {2: "A", 3: "B", 4: None}
    for owner, verdict in zip(found.measures.owners, found.attributions, strict=True):
        if owner in expected:
            assert (verdict.hand, verdict.confidence > 0.9) == (expected[owner], True)
        else:
            assert verdict is None, "a page was judged by itself"


def test_a_wrongly_named_page_is_no_evidence_for_its_own_columns():
    found = compared(sample(0, 0), sample(0, 1), sample(1, 1), names=dict.fromkeys(range(3), "A"))
    own = np.flatnonzero(found.measures.owners == 2)
    assert [found.attributions[at].hand for at in own] == [None] * 3


def test_a_change_of_hand_is_found_in_the_middle_of_a_page():
    left, right = written_by(0, 2), written_by(1, 3)
    middle = left.shape[1] // 2
    both = sampled(np.hstack([left[:, :middle], right[:, middle:]]))
    found = compared(sample(0, 0), both, sample(1, 1))
    (change,) = (step for step in found.steps if step.is_change)
    assert found.measures.owners[change.unit] == 1
    assert found.measures.places[change.unit].column == 2
    first, _, last, *columns = found.chart.points
    is_nearer_first = [np.linalg.norm(x - first) < np.linalg.norm(x - last) for x in columns]
    assert is_nearer_first == [True] * 3 + [False] * 3


def test_another_scribes_words_are_flagged_until_they_are_given_to_a_corrector():
    grey = written_by(0, 0).copy()
    line = leaves.read_pixels(grey)[0].main_lines[5]
    level = round(line.letters[3].anchor[1])
    patch = np.s_[level - 36 : level + 36, line.letters[2].box.left : line.letters[7].box.right]
    grey[patch] = written_by(2, 3)[patch]
    page = leaves.read_pixels(grey)[0]
    before = take_sample(0, page, grey)
    oddest = max(before.flags, key=lambda flag: flag.score)
    assert (oddest.place.column, oddest.place.line) == (1, 6)
    given = edits.confirm(page, [glyph.id for glyph in page.main_lines[5].letters], hand="ca")
    after = take_sample(0, given, grey)
    assert after.size < before.size
    assert (1, 6) not in [(flag.place.column, flag.place.line) for flag in after.flags]


def test_a_script_that_runs_leftwards_is_not_shown_mirrored():
    grey = written_by(0, 0)
    page = leaves.read_pixels(grey)[0]
    usual, leftwards = (
        portraits(compared(take_sample(0, x, grey)).measures, [0])["Ε"].ink
        for x in (page, page.running(right_to_left=True))
    )
    assert np.abs(leftwards - usual).mean() < np.abs(leftwards[:, ::-1] - usual).mean() / 2


def test_a_mean_letter_keeps_its_long_stem():
    grey = written_by(0, 0)
    found = compared(take_sample(0, leaves.read_pixels(grey)[0], grey))
    ink = portraits(found.measures, [0])["Ρ"].ink
    assert len(ink) > 1.4 * ink.shape[1] and ink[-3:].max() < 0.2 < ink.max()


def test_a_blank_page_has_no_hand():
    with pytest.raises(TooFewLetters, match="leaf"):
        sampled(np.full((600, 400), 220, np.uint8))


def test_a_cached_sample_is_used_until_its_page_changes(project, monkeypatch):
    kept, content = [], project.path.read_bytes()
    monkeypatch.setattr(run, "take_sample", lambda *x: kept.append(x[0]) or take_sample(*x))
    (fresh,), (again,) = (sample_project(project).taken for _ in range(2))
    assert (kept, project.path.read_bytes()) == ([1], content)
    assert (again.place, again.columns, again.flags) == (fresh.place, fresh.columns, fresh.flags)
    for label, letter in fresh.letters.items():
        assert all(map(np.array_equal, letter[:-1], again.letters[label][:-1]))
        assert letter.example == again.letters[label].example
    page = project.page(1)
    project.edit("Label", {1: edits.confirm(page, [next(page.glyphs()).id], label="Ψ")})
    sample_project(project)
    assert kept == [1, 1]
    with derived_from(project.path) as derived:
        derived.put("hand sample", 1, project.image(1), b"PK cut short")
    assert sample_project(project).taken and kept == [1, 1, 1]


@pytest.mark.slow
def test_the_scribes_of_sinaiticus_are_told_apart_in_unequal_photographs(shared):
    pages = {
        "acts-05a": (0.4, 1),
        "mark-08": (0.5, 3),
        "isaiah-06": (0.4, 2),
        "judith-06": (0.35, 2.5),
        "tobit-08": (0.5, 1),
    }
    greys = (worse(load_grey(Source(photograph(name))), *how) for name, how in pages.items())
    assert compared(*map(sampled, greys)).grouping.groups == [[0, 1], [2], [3, 4]]

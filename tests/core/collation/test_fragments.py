"""Identifying broken columns, and collating what survives of them."""

import random

import pytest

from support.fragments import (
    BOOKS,
    GREEK,
    LINES,
    TALE,
    collator_for,
    collator_of,
    page_with,
    scrap,
    typed,
)
from support.shared import SHARED, leaves_in, photograph
from uncial import read
from uncial.collation.citing import overlap, words_cited
from uncial.collation.edition import Edition, Text
from uncial.collation.fragment_run import said_of
from uncial.collation.teaching import Agreement
from uncial.collation.versifying import Versifier
from uncial.document.text import written
from uncial.document.verses import passage_of
from uncial.errors import UncialError

PLAIN = [line.replace(" ", "") for line in LINES]
OTHER = "1:1 εν τω χειμωνι οι ναυται μενουσιν εν τω λιμενι και τα πλοια σκευαζουσιν εως του εαρος"


def differences(page, *texts):
    found = collator_for(*texts or [TALE]).collate(0, page)
    assert found.is_found
    return [(x.kind, x.edition, x.manuscript) for x in found.differences]


@pytest.mark.parametrize("cut", [slice(0, 8), slice(-8, None), slice(4, 11), slice(0, -3)])
def test_what_is_lost_at_unmarked_edges_is_no_omission(cut):
    assert differences(page_with([line[cut] for line in PLAIN])) == []


def test_what_is_lost_in_holes_and_whole_lines_is_no_omission():
    holed = [x[:6] + "____" + x[10:] if 2 <= at < 7 else x for at, x in enumerate(PLAIN)]
    assert differences(page_with(holed)) == []
    lines = [*LINES[:3], "[...]", "[...]", LINES[5][:5] + "[...]" + LINES[5][12:], *LINES[6:]]
    assert differences(typed("\n".join(lines))) == []


def test_a_true_omission_is_still_listed_in_a_broken_column():
    lines = [LINES[0][:9] + "[", *LINES[1:]]
    lines[4] = lines[4].replace("μεγαν ", "")
    del lines[7]
    found = differences(typed("\n".join(lines)))
    assert [x[:2] for x in found] == [("omission", "μεγαν"), ("omission", LINES[7])]


def test_supplied_letters_are_neither_evidence_nor_variants():
    lines = [f"{line[:9]}[ξυζ]" for line in LINES]
    assert differences(typed("\n".join(lines))) == []
    guessed = typed("\n".join(f"{x[0]}[{x[1:]}]" for x in LINES[:4]))
    assert not collator_for(TALE).identify(guessed)[0].chosen


def test_a_misread_letter_at_a_break_is_only_doubtful():
    lines = [line[:9] for line in PLAIN]
    lines[0] = lines[0][:-1] + "ξ"
    (found,) = collator_for(TALE).collate(0, page_with(lines)).differences
    assert "lacuna" in found.doubt


def test_two_places_share_the_chance_but_two_editions_do_not():
    page = page_with([line[:7] for line in PLAIN[:6]])
    (twice,) = collator_for(TALE + TALE.replace("1:", "2:")).identify(page)
    assert [round(x.chance, 1) for x in twice.candidates[:2]] == [0.5, 0.5] and not twice.chosen
    (editions,) = collator_for(TALE, TALE.replace("μεγαν", "μικρον")).identify(page)
    assert editions.chosen.reference.startswith("Tale 1:1") and len(editions.possible) == 1


def test_an_unsure_fragment_is_named_but_not_collated_until_the_scholar_says():
    collator = collator_for(TALE + TALE.replace("1:", "2:"))
    page = page_with([line[:5] for line in PLAIN[:6]])
    found = collator.collate(0, page)
    assert not found.is_found and "may be" in found.summary and "Tale 2:1" in found.summary
    said = collator.collate(0, said_of(page, collator, "tale 2"))
    assert said.passages[0].reference.startswith("Tale 2:1")


def test_a_passage_that_the_letters_refute_is_not_taken():
    collator = collator_for(TALE + OTHER.replace("1:", "9:"))
    page = said_of(page_with(PLAIN), collator_for(OTHER), "Tale 1:1")
    found = collator_for(OTHER).collate(0, page)
    assert not found.is_found and "do not fit there" in found.summary
    with pytest.raises(UncialError, match="no passage called “Tale 7:1”"):
        said_of(page, collator, "Tale 7:1")


@pytest.mark.parametrize(
    ("reference", "words"),
    [
        ("Mark 1:2", "γ"),
        ("mk 1.2-3", "γ δ"),
        ("MRK 1:3\u20132:1", "δ ε"),
        ("Mark 2", "ε"),
        ("1:1", "α β"),
        ("Mark", "α β γ δ ε"),
    ],
)
def test_references(reference, words):
    rows = "Mark\t1:1\tα β\nMark\t1:2\tγ\nMark\t1:3\tδ\nMark\t2:1\tε"
    edition = Edition([Text("x", rows, "rows")], GREEK)
    assert [edition.printed(x) for x in words_cited(edition, reference)] == [words]


def test_half_lines_get_verses_and_words_and_can_teach():
    lines = [line[:8] for line in PLAIN]
    page = Versifier([Text("Tale", TALE)], GREEK)(page_with(lines))
    assert passage_of(page) == "Tale 1:1\u20131:4"
    assert written(page.main_lines[0].glyphs) == "Ο ΓΕΩΡΓΟϹ"
    labels = [[x.label for x in line.letters] for line in page_with([x[:5] for x in PLAIN]).lines]
    labels[2][0] = "Ξ"
    verdicts = Agreement(collator_for(TALE).edition).verdicts(labels)
    assert [at for at, x in enumerate(verdicts) if not x.agrees.all()] == [2]
    assert not any(x.agrees.any() for x in Agreement(collator_for(OTHER).edition).verdicts(labels))


@pytest.mark.parametrize("lines", [[], [""], ["α"], ["α" * 400] * 3, ["αβγ", "", "δεζ"]])
def test_odd_columns_are_not_found(lines):
    collator, page = collator_for(TALE), page_with(lines)
    assert not collator.collate(0, page).is_found and not collator.identify(page)[0].chosen


def test_scraps_are_found_among_five_books_and_in_no_other(shared):
    collator, without, chance = collator_of(*BOOKS), collator_of(*BOOKS[:-1]), random.Random(1)
    for _ in range(10):
        page, words = scrap(collator.edition, chance)
        assert overlap(collator.identify(page)[0].chosen.words, words)
        assert not without.identify(scrap(collator_of(BOOKS[-1]).edition, chance)[0])[0].chosen


def test_a_very_long_column_is_found_by_its_upper_lines(shared):
    collator = collator_of(*BOOKS)
    page, words = scrap(collator.edition, random.Random(2), lines=150, letters=12, wrong=0.05)
    assert overlap(collator.identify(page)[0].chosen.words, words)


def test_half_lines_of_mark(shared):
    page = typed((SHARED / "cases" / "30-half-lines.txt").read_text("utf-8"))
    found = collator_of(BOOKS[0]).collate(0, page)
    assert [x.reference for x in found.passages] == ["Mark 8:11\u20138:13"]
    assert [x.manuscript for x in found.differences if not x.spelling] == ["ΙΔ"]


@pytest.mark.slow
def test_photographs_of_torn_leaves(shared):
    (piece,) = read(SHARED / "cases" / "30-fragment.jpg")
    found = collator_of(BOOKS[0]).collate(0, piece)
    assert [x.reference for x in found.passages] == ["Mark 8:11\u20138:13"]
    assert not [x for x in found.differences if x.kind == "omission" and not x.spelling]
    for name in *leaves_in("p47")[2:4], "u0308-rev-11-15":
        (page,) = read(photograph(name))
        passages = collator_of(BOOKS[-1]).collate(0, page).passages
        assert {x.reference.split(":")[0] for x in passages} == {f"Rev {name.split('-')[2]}"}
        assert not collator_of(*BOOKS[:-1]).collate(0, page).is_found

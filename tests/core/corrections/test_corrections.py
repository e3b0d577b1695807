from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np
import pytest
from lxml import etree

from support import leaves
from support.corrected_leaf import (
    CORRECTED,
    CORRECTIONS,
    LINES,
    corrected_leaf,
    proposals,
    read_and_found,
)
from support.shared import additions_of, additions_scorer, photograph
from uncial.collation.collator import Collator
from uncial.collation.edition import Edition, read_texts
from uncial.corrections import storage
from uncial.corrections.alteration import Alteration, Kind, Status, effect_of, setting_of
from uncial.corrections.findings import findings_on
from uncial.corrections.groups import Member, grouped
from uncial.corrections.lessons import Lessons
from uncial.corrections.moving import moved
from uncial.corrections.proposing import propose
from uncial.corrections.recording import accepted, with_proposals, withdrawn
from uncial.corrections.run import alterations_on, is_listed
from uncial.corrections.traits import SPREADS
from uncial.document import corrected
from uncial.document.geometry import reoriented
from uncial.document.page import Box, Orientation, Origin
from uncial.errors import UncialError
from uncial.formats.writers.export_page import ExportPage
from uncial.imaging.loader import Source, load_colour
from uncial.learning.practice_leaf import TEXT
from uncial.project.schema import PageTable
from uncial.search.hits import Indexed, Text
from uncial.search.query import Query
from uncial.search.slots import slots_of
from uncial.search.words import find_words
from uncial.workflows.exporting import ExportOptions, describe
from uncial.workflows.reading import Task, read_task

ALPHABET = leaves.starter().alphabet


def lines_by(hand, page):
    return tuple(leaves.letters_of(corrected.as_left_by(hand, page, ALPHABET)))


def all_accepted(hands=("ca", "ca", "cb")):
    page, done = read_and_found()[0], []
    for proposal, hand in zip(proposals(), hands, strict=True):
        own, page = accepted(replace(proposal, hand=hand), page)
        done.append(own)
    return page, done


def exported(page, name, hand="first"):
    leaf = ExportPage(page, describe(leaves.starter(), "starter", "leaf"), "leaf.png")
    return ExportOptions(name, hand=hand).render([leaf])


def test_additions_are_found_read_and_attached():
    page, found = read_and_found()[0], proposals()
    settings = [setting_of(x, page) for x in found]
    assert [(x.kind, y.number, x.text) for x, y in zip(found, settings, strict=True)] == [
        x[:3] for x in CORRECTIONS
    ]
    assert list(map(effect_of, found, settings)) == ["adds", "adds", "replaces"]


def test_a_leaf_that_nobody_corrected_has_none():
    page, model = leaves.read_pixels(leaves.leaf())[0], leaves.starter()
    assert not list(
        filter(is_listed, propose(findings_on(leaves.leaf(), page, model), page, model))
    )


def test_accepted_corrections_give_each_hands_text_and_can_be_taken_out_again():
    page, done = all_accepted()
    assert lines_by("first", page) == LINES and lines_by("corrected", page) == CORRECTED
    assert lines_by("cb", page) == (*LINES[:10], *CORRECTED[10:])
    for alteration in done:
        page = withdrawn(alteration, page)[1]
    assert page.columns == read_and_found()[0].columns


def test_unread_writing_is_not_accepted_into_the_text():
    with pytest.raises(UncialError, match="unread"):
        accepted(replace(proposals()[0], text="[…]", reading="[…]"), read_and_found()[0])


def test_tei_has_add_del_and_app_and_a_proposal_is_never_the_scholars():
    tei = etree.fromstring(exported(all_accepted()[0], "tei"))
    assert [x.text for x in tei.iterfind(".//{*}app/{*}rdg//{*}add")] == ["ΚΑΙ", "ΤΟΥ", "Ω"]
    assert ["".join(x.itertext()) for x in tei.iterfind(".//{*}app//{*}del")] == ["Ο"]
    page = with_proposals(read_and_found()[0], proposals())
    assert lines_by("corrected", page) == CORRECTED
    text = corrected.as_left_by("corrected", page, ALPHABET)
    assert all(x.origin == Origin.PREDICTED for x in text.glyphs())
    assert all(x.is_doubtful for x in text.glyphs() if x.hand)
    tei = etree.fromstring(exported(page, "tei", "corrected"))
    assert not tei.xpath("//*[@resp='#scholar']") and tei.xpath("//*[@n='proposed']")


def test_search_finds_the_corrected_words_and_their_neighbours_once():
    text = Text([Indexed(1, "leaf", slots_of(all_accepted()[0], ALPHABET))], ALPHABET)

    def lines_with(word):
        hits = find_words(Query.of(word, ALPHABET), text, 20)
        return [hit.place.line for hit in hits if hit.score > 0.9]

    assert lines_with("ανθρωπων") == lines_with("ανθροπων") == [11]
    assert lines_with("θεονκαιθεοσ") == [3] and lines_with("φωστων") == [11]


def test_collation_says_who_brought_the_text_to_the_editions_reading(tmp_path):
    (path := tmp_path / "john.txt").write_text(TEXT, "utf-8")
    collator = Collator(Edition(read_texts([path], ALPHABET), ALPHABET))
    page, done = all_accepted()
    assert [x.corrected_by for x in collator.collate(1, page).differences] == [
        ("ca",),
        ("ca",),
        ("cb",),
    ]
    assert not collator.collate(1, page, "corrected").differences
    _, page = accepted(replace(done[0], reading="ΔΕ"), withdrawn(done[0], page)[1])
    assert collator.collate(1, page).differences[0].corrected_by == ()


def test_a_spot_moves_by_letters_and_lines_and_stops_at_the_edges():
    page, own = read_and_found()[0], proposals()[0]

    def after(*steps):
        setting = setting_of(replace(own, spot=moved(own, page, *steps)), page)
        return setting.number, setting.covered.start, len(setting.covered)

    assert [after(1, 0, 0), after(0, 2, 0), after(0, -1, 1)] == [(3, 8, 0), (3, 7, 2), (4, 7, 0)]
    assert after(-99, 0, -99) == (1, 0, 0)


def test_decisions_are_kept_and_stay_on_their_ink_when_the_page_is_turned(project):
    page, done = all_accepted()
    done[-1], page = withdrawn(done[-1], page)
    project.edit("Accept", {}, {(PageTable.CORRECTION, 1): storage.rows_of(page, done)})
    assert storage.decisions(project, 1, page) == done
    turned = reoriented(page, Orientation(2))
    for own, was in zip(storage.decisions(project, 1, turned), done, strict=True):
        assert (page.width - own.box.right, page.height - own.box.bottom) == was.box[:2]


def test_a_rejected_proposal_stays_away_and_its_like_becomes_less_likely():
    (page, findings), model, own = read_and_found(), leaves.starter(), proposals()[0]
    rejected = replace(own, status=Status.REJECTED)
    lessons = Lessons.of(model, [rejected])
    listed = filter(is_listed, alterations_on(page, findings, lessons, [rejected]))
    assert "ΚΑΙ" not in [x.text for x in listed]
    unlike = replace(own, confidence=0.7, traits=tuple(own.traits + 6 * SPREADS))
    assert lessons.weighed(replace(own, confidence=0.7)).confidence < 0.5
    assert lessons.weighed(unlike).confidence == 0.7


def test_an_accepted_text_teaches_the_correctors_letters():
    (page, findings), own = read_and_found(), proposals()[2]
    lessons = Lessons.of(leaves.starter(), [replace(own, text="Μ", status=Status.ACCEPTED)])
    again = next(x for x in propose(findings, page, lessons.model) if x.box == own.box)
    assert (own.text, again.text) == ("Ω", "Μ")


def writings(*centres):
    """Each so many spreads from the first hand's, in every trait."""
    random = np.random.default_rng(0)
    traits = (SPREADS * (x + random.normal(0, 0.4, len(SPREADS))) for x in centres)
    return [Alteration(Box(0, 0, 9, 9), Kind.MARGIN, "ΚΑΙΤΟ", 0.9, traits=tuple(x)) for x in traits]


def test_two_inks_make_two_groups_and_a_name_spreads_within_its_own():
    notes = writings(*[0] * 8, *[3] * 5)
    members = grouped(notes)
    assert [x.group for x in members] == ["A"] * 8 + ["B"] * 5
    assert min(x.sureness for x in members) > 0.9
    named = grouped([replace(notes[0], hand="ca"), *notes[1:]])
    assert [str(x) for x in named] == ["ca"] * 8 + ["group A"] * 5
    # One example makes no hand certain.
    assert max(x.sureness for x in named[1:8]) < 0.9


def test_between_hands_that_look_alike_the_hand_is_not_sure():
    *notes, last = writings(*[0] * 11)
    named = [replace(x, hand=hand) for x, hand in zip(notes, ["ca", "S1"] * 5, strict=True)]
    assert grouped([*named, last])[-1] == Member()


@pytest.mark.parametrize("kind", [Kind.TITLE, Kind.NUMBER])
def test_a_title_or_number_takes_no_correctors_name(kind):
    note, *others = writings(0, 0, 0)
    note, (one, other) = replace(note, hand="ca"), (replace(x, kind=kind) for x in others)
    assert grouped([note, one, other])[1:] == [Member()] * 2
    assert grouped([note, replace(one, hand="S1"), other])[2].group == "S1"


def test_a_gloss_in_another_script_is_one_unread_note_and_no_greek():
    pixels = np.pad(corrected_leaf(), ((0, 420), (0, 0), (0, 0)), "edge")
    for row, text in enumerate(["quae sequuntur", "legi non possunt"]):
        start, script = (220, 1400 + 90 * row), cv2.FONT_HERSHEY_SCRIPT_SIMPLEX
        cv2.putText(pixels, text, start, script, 2.2, (90, 60, 30), 4, cv2.LINE_AA)
    page, model = leaves.read_pixels(pixels)[0], leaves.starter()
    found = propose(findings_on(pixels, page, model), page, model)
    (gloss,) = (x for x in found if is_listed(x) and x.box.top > 1300)
    assert (gloss.kind, gloss.text, gloss.spot) == (Kind.MARGIN, "[…]", None)
    assert gloss.box.height > 120 and gloss.box.width > 400


@pytest.mark.slow
def test_an_unfamiliar_hand_is_not_taken_for_its_own_corrector(shared):
    name, model = "alexandrinus-rev-10-08", leaves.starter()
    source = Source(Path(photograph(name)))
    page = read_task(Task(source, name), model, 0.3)
    found = propose(findings_on(load_colour(source), page, model), page, model)
    on_lines = Kind.LINE_END, Kind.OVERWRITTEN
    assert sum(is_listed(x) and x.kind in on_lines for x in found) <= 2


@pytest.mark.slow
def test_most_additions_on_a_library_leaf_are_found_and_read(shared):
    name, model = "sinaiticus-rev-01-01", leaves.starter()
    source = Source(Path(photograph(name)))
    page = read_task(Task(source, name), model, 0.3)
    found = propose(findings_on(load_colour(source), page, model), page, model)
    listed = [vars(x) for x in found if is_listed(x) and x.kind.is_outside_text]
    counts = additions_scorer().score_additions(additions_of(name), listed)
    assert counts["found"] >= 25 and counts["false"] <= 8
    assert counts["errors"] < 0.3 * counts["letters"]

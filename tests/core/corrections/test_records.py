import json
import random
from dataclasses import replace

import pytest
from lxml import etree

from support.corrected_text import (
    ALPHABET,
    decide,
    page_of,
    proposal,
    spot,
    text_by,
    with_accepted,
)
from support.exchange import exported, leaf_of
from uncial.corrections import storage
from uncial.corrections.alteration import Kind, Status, setting_of
from uncial.corrections.editing import new_at, with_reading
from uncial.corrections.listing import accepted_on
from uncial.corrections.moving import moved, pointed_to
from uncial.corrections.recording import accepted, with_proposals, withdrawn
from uncial.corrections.report import rendered
from uncial.corrections.run import Corrected
from uncial.corrections.wording import words_round
from uncial.document.geometry import reoriented
from uncial.document.page import NO_BOX, Correction, Glyph, Orientation, Origin
from uncial.errors import UncialError
from uncial.project import edits
from uncial.project.at_work import set_at_work
from uncial.project.images import ImageLink
from uncial.project.inserting import insert_letters
from uncial.project.schema import PageTable
from uncial.project.source import edit_order_of_hands
from uncial.project.store import Project
from uncial.workflows.exporting import ExportOptions

TEXT = " ΔΕΙΞΑΙ ΤΟΙϹ ΑΓΙ|ΟΙϹ ΑΥΤΟΥ ΤΗϹ ΓΗϹ| ΑΓΑΠΩΝΤΙ ΚΑΙ ΛΥ‖ϹΑΝΤΙ ΕΚ ΤΩ¯| ΑΜΑΡΤΙΩΝ ΗΜΩΝ"


@pytest.fixture
def page():
    return page_of(TEXT)


@pytest.fixture
def project(page, tmp_path):
    with Project.create(tmp_path / "codex.uncial") as own:
        own.store_reading(own.add_page("leaf", ImageLink("a.png", "a.png", None, "0")), page)
        yield own


def listed(project):
    return storage.decisions(project, 1, project.page(1))


def words(element):
    own = ("".join("".join(x.itertext()).split()) for x in element.iter("{*}w"))
    return " ".join(own).upper().replace("Σ", "Ϲ")


def apparatus(page, name="igntp"):
    root = etree.fromstring(exported(page, name))
    return [[words(reading) for reading in x] for x in root.iter("{*}app")]


@pytest.mark.parametrize(("stop", "reading"), [(3, " Ε"), (4, " ΕΑ"), (8, " ΕΑΥΤΟΥ ")])
def test_rejecting_an_accepted_one_leaves_nothing(project, page, stop, reading):
    decide(project, proposal(spot(page, 1, 3, stop), reading))
    assert "ΟΙϹ ΕΑΥΤΟΥ ΤΗϹ" in text_by("corrected", project.page(1))
    decide(project, *listed(project), Status.REJECTED)
    assert project.page(1) == page and [x.status for x in listed(project)] == [Status.REJECTED]


def test_a_span_crosses_lines_and_columns(page):
    over_lines = proposal(spot(page, 0, 10, 3, 1), " ΔΟΥΛΟΙϹ ")
    page = with_accepted(page, over_lines, proposal(spot(page, 2, 11, 1, 3), " ΛΟΥϹ"))
    assert "ΤΟΙϹ ΔΟΥΛ|ΟΙϹ ΑΥΤΟΥ" in text_by("corrected", page)
    assert "ΚΑΙ ΛΟΥ|ϹΑΝΤΙ" in text_by("corrected", page)
    assert "⟦ΑΓΙ⟧|ΟΙϹ" in text_by("first", page)
    assert apparatus(page, "tei") == [["ΑΓΙΟΙϹ", "ΔΟΥΛΟΙϹ"], ["ΛΥϹΑΝΤΙ", "ΛΟΥϹΑΝΤΙ"]]
    first = accepted_on(page)[0]
    assert (first.reading, first.spot) == (over_lines.reading, over_lines.spot)
    assert words_round(first, page, ALPHABET) == ("ΑΓΙΟΙϹ", "ΔΟΥΛΟΙϹ")


@pytest.mark.parametrize(
    ("place", "reading", "first", "after", "shown"),
    [
        ((1, 14), " ΤΩ ", "", "ΤΩ", "ΓΗϹ ΤΩ ΑΓΑΠΩΝΤΙ"),
        ((2, 0), " ΤΩ ", "", "ΤΩ", "ΓΗϹ ΤΩ ΑΓΑΠΩΝΤΙ"),
        ((2, 8), " ΗΜΑϹ ΔΕ ", "", "ΗΜΑϹ ΔΕ", "ΑΓΑΠΩΝΤΙ ΗΜΑϹ ΔΕ ΚΑΙ"),
        ((1, 3), " Ε", "ΑΥΤΟΥ", "ΕΑΥΤΟΥ", "ΕΑΥΤΟΥ"),
        ((1, 14), " ϹΥΝ", "ΑΓΑΠΩΝΤΙ", "ϹΥΝΑΓΑΠΩΝΤΙ", "ΓΗϹ ϹΥΝΑΓΑΠΩΝΤΙ"),
        ((2, 0), "Ν ", "ΓΗϹ", "ΓΗϹΝ", "ΓΗϹΝ ΑΓΑΠΩΝΤΙ"),
        ((1, 8), "Ϲ ", "ΑΥΤΟΥ", "ΑΥΤΟΥϹ", "ΑΥΤΟΥϹ"),
        ((1, 8, 11), "", "ΤΗϹ", "", "ΑΥΤΟΥ ΓΗϹ"),
        ((1, 3, 11), " ΤΗϹ ΑΥΤΟΥ ", "ΑΥΤΟΥ ΤΗϹ", "ΤΗϹ ΑΥΤΟΥ", "ΤΗϹ ΑΥΤΟΥ"),
    ],
)
def test_words_stay_words(page, place, reading, first, after, shown):
    own = proposal(spot(page, *place), reading)
    assert words_round(own, page, ALPHABET)[1] == shown
    page = with_accepted(page, own)
    assert apparatus(page) == [[first, after]]
    assert words_round(*accepted_on(page), page, ALPHABET)[1] == shown
    root = etree.fromstring(ExportOptions("igntp", hand="corrected").render([leaf_of(page)]))
    assert f" {shown} " in words(root)


def test_several_in_one_place_apply_along_the_line_however_they_were_accepted(page):
    here, letter = spot(page, 2, 8), spot(page, 3, 8, 9)
    own = [
        proposal(here, " ΗΜΑϹ "),
        proposal(here, " ΔΕ ", shift=30),
        proposal(letter, "ΟΥ"),
        proposal(letter, "Ω¯ ", Kind.FINAL_STROKE, 20),
    ]
    for changed in with_accepted(page, *own[::-1]), with_proposals(page, own):
        assert "ΤΙ ΗΜΑϹ ΔΕ ΚΑΙ ΛΥ|ϹΑΝΤΙ ΕΚ ΤΟΥ¯|" in text_by("corrected", changed)


def test_what_is_the_correctors_is_taken_from_the_first_hand_and_given_back(page):
    own = [
        proposal(spot(page, 3, 8, 9), "Ω¯ ", Kind.FINAL_STROKE),
        proposal(spot(page, 4, 2, 3), "Α", Kind.OVERWRITTEN),
        proposal(spot(page, 1, 11), " ΓΗϹ ", Kind.LINE_END, misread=(spot(page, 1, 11, 14),)),
    ]
    changed = with_accepted(page, *own)
    assert text_by("corrected", changed) == text_by("first", page)
    assert text_by("first", changed).endswith("ΤΗϹ|ΑΓΑΠΩΝΤΙ ΚΑΙ ΛΥ|ϹΑΝΤΙ ΕΚ ΤΩ|ΑΜ[+]ΡΤΙΩΝ ΗΜΩΝ")
    assert not any(glyph.teaches for glyph in changed.glyphs())
    for record in accepted_on(changed):
        again, without = withdrawn(record, changed)
        assert accepted(again, without)[1] == changed
    for record in accepted_on(changed):
        changed = withdrawn(record, changed)[1]
    assert changed == page


def test_a_letter_that_is_kept_has_only_the_marks_of_the_reading(page):
    page = with_accepted(page, proposal(spot(page, 3, 8, 9), "ΩϹ "))
    assert "ΕΚ ΤΩϹ|" in text_by("corrected", page)


def test_a_later_hand_undoes_an_earlier_in_the_scholars_order(project, page):
    letter, gap = spot(page, 4, 0, 1), spot(page, 2, 8)
    decide(project, proposal(letter, "Α", hand="B"))
    decide(project, proposal(letter, "Ε", shift=20, hand="A"))
    decide(project, proposal(gap, " ΗΜΑϹ ", hand="A"))
    decide(project, proposal(gap, "", Kind.DELETION, hand="B"))
    edit_order_of_hands(project, ["A", "B"])
    assert text_by("corrected", project.page(1)) == text_by("first", page)
    assert apparatus(project.page(1)) == [["", "ΗΜΑϹ", ""], ["ΑΜΑΡΤΙΩΝ", "ΕΜΑΡΤΙΩΝ", "ΑΜΑΡΤΙΩΝ"]]
    edit_order_of_hands(project, ["B", "A"])
    assert text_by("corrected", project.page(1)) == text_by("A", project.page(1))
    assert "ΗΜΑϹ" in text_by("A", project.page(1))
    project.undo()
    assert text_by("corrected", project.page(1)) == text_by("first", page)


def test_a_later_hands_word_has_what_it_kept_of_an_earlier_hands(page):
    own = (
        proposal(spot(page, 4, 1, 2), "Ν", hand="cc"),
        proposal(spot(page, 4, 6, 7), "Ο", hand="ca"),
    )
    assert apparatus(with_accepted(page, *own)) == [["ΑΜΑΡΤΙΩΝ", "ΑΜΑΡΤΙΟΝ", "ΑΝΑΡΤΙΟΝ"]]


def test_the_record_outlasts_changes_to_the_letters_under_it(page):
    page = with_accepted(page, proposal(spot(page, 0, 10, 13), " ΔΟΥΛ"))
    line, wanted = page.lines[0], text_by("corrected", page)
    longer = insert_letters(page, line, 11, [Glyph(NO_BOX, (0, 0), "Ν")], None, None)
    shorter = edits.reject(page, [line.letters[10].id])
    for changed in longer, shorter, edits.release(page, [glyph.id for glyph in line.glyphs]):
        assert text_by("corrected", changed) == wanted
        assert [(x.reading, x.kind) for x in accepted_on(changed)] == [(" ΔΟΥΛ", Kind.INTERLINEAR)]
    assert "ΔΟΥΛΟΙϹ" in apparatus(shorter)[0][1]
    turned = accepted_on(reoriented(page, Orientation(2)))[0]
    assert page.width - turned.box.right == accepted_on(page)[0].box.left


def test_a_letter_stays_checked_only_if_the_scholar_checked_it(page):
    own, page = accepted(proposal(spot(page, 4, 0, 2), "ΕΝ"), page)
    page = withdrawn(own, edits.confirm(page, [page.lines[4].letters[0].id]))[1]
    assert [x.origin for x in page.lines[4].letters[:2]] == [Origin.CONFIRMED, Origin.PREDICTED]


def test_imported_and_typed_ones_are_listed_and_edited_like_the_rest(project, page):
    for at, text in (0, "ε"), (2, "ι"), (8, "υ"):
        ids = [page.lines[4].letters[at].id]
        page = edits.confirm(page, ids, corrections=(Correction("ca", text),))
    project.edit("Import", {1: page})
    set_at_work("A. Scholar")
    decide(project, replace(new_at(spot(page, 2, 8)), reading=" ΗΜΑϹ "))
    typed, first, second = listed(project)
    assert (typed.accepted_by, first.accepted_by) == ("A. Scholar", "")
    assert [words_round(x, page, ALPHABET)[1] for x in (first, second)] == ["ΕΜΙΡΤΙΩΝ", "ΥΜΩΝ"]
    decide(project, first, reading="Ο")
    decide(project, second, hand="cb")
    decide(project, typed, Status.REJECTED)
    assert text_by("corrected", project.page(1)).endswith("ΤΩ¯|ΟΡΤΙΩΝ ΥΜΩΝ")
    assert [x.hand for x in listed(project)] == ["ca", "cb"]


def test_editing_an_imported_one_keeps_the_files_order_of_the_hands(project, page):
    parts = Correction("D", "Ε"), Correction("ca", "Α")
    project.edit(
        "Import", {1: edits.confirm(page, [page.lines[4].letters[0].id], corrections=parts)}
    )
    decide(project, listed(project)[0], reading="Ο")
    assert [(x.hand, x.reading) for x in listed(project)] == [("D", "Ο"), ("ca", "Α")]
    assert text_by("corrected", project.page(1)) == text_by("first", page)


def test_a_span_is_moved_and_stretched_over_the_ends_of_lines(page):
    def after(own, *steps):
        for step in steps:
            own = replace(own, spot=moved(own, page, *step))
        setting = setting_of(own, page)
        return (
            page.lines.index(setting.line),
            setting.covered.start,
            "".join(x.label for x in setting.changed),
        )

    last, gap = proposal(spot(page, 2, 12, 13), "Ο"), proposal(spot(page, 2, 13), "Ο")
    assert after(last, (0, 2, 0)) == (2, 12, "ΥϹΑ")
    assert after(last, (0, 2, 0), (1, 0, 0)) == (3, 0, "ϹΑΝ")
    assert after(last, (1, 0, 0), (-1, 0, 0)) == (2, 12, "Υ")
    assert after(gap, (1, 0, 0)) == (3, 0, "") and after(gap, (0, 1, 0)) == (3, 0, "Ϲ")
    assert after(last, (99, 99, 0)) == (4, 11, "Ν")
    ends = spot(page, 2, 11, 2, 3)
    assert pointed_to(last, page, ends.stop, ends.start) == ends


def test_a_correction_of_nothing_is_refused_and_a_new_reading_mends_the_inks(page):
    with pytest.raises(UncialError, match="changes nothing"):
        accepted(proposal(spot(page, 2, 8), ""), page)
    own = proposal(spot(page, 2, 8), " ΗΜΑϹ ")
    assert with_reading(own, " ΥΜΑϹ ", ALPHABET).text == "ΥΜΑϹ"
    assert with_reading(own, "Ι ΗΜΑϹ ", ALPHABET).text == "ΗΜΑϹ"


def test_the_report_has_whole_words_and_says_how_sure_it_is_and_why(page):
    own = proposal(spot(page, 0, 10, 13), " ΔΟΥΛ", leans_on_edition=True)
    pages = [Corrected(page, None, [own], ALPHABET)]
    (item,) = json.loads(rendered("json", pages, ""))
    assert (item["before"], item["after"]) == (
        "ΞΑΙ ΤΟΙϹ⟨ΑΓΙ⟩",
        "ΞΑΙ ΤΟΙϹ⟨ΔΟΥΛ⟩",
    )
    assert (item["words_before"], item["words_after"]) == ("ΑΓΙΟΙϹ", "ΔΟΥΛΟΙϹ")
    assert (item["confidence"], item["sureness"], item["reading"]) == (0.9, 0.8, " ΔΟΥΛ")
    for kind in "text", "html":
        shown = rendered(kind, pages, "").decode()
        assert all(x in shown for x in ("ΔΟΥΛΟΙϹ", "80% sure, leans on the edition", "not sure"))


def any_proposal(chance, page):
    line = chance.randrange(len(page.lines))
    count = len(page.lines[line].letters)
    start, reading = (
        chance.randrange(count + 1),
        "".join(chance.choices("ΑΟΥ ", k=chance.randrange(5))),
    )
    kind, more = chance.choice(list(Kind)[:3]), {"hand": chance.choice(["", "ca", "cc"])}
    where = spot(page, line, start, min(start + chance.randrange(4), count))
    match chance.randrange(6):
        case 0 if line + 1 < len(page.lines):
            where = spot(page, line, start, chance.randrange(3), line + 1)
        case 1:
            where, kind = spot(page, line, count - 1, count), Kind.FINAL_STROKE
            reading = page.lines[line].letters[-1].label + "¯"
        case 2 if start < count:
            where, kind = spot(page, line, start, start + 1), Kind.OVERWRITTEN
            reading = page.lines[line].letters[start].label
        case 3:
            where, kind = spot(page, line, count - 2), Kind.LINE_END
            more["misread"] = (spot(page, line, count - 2, count),)
    return proposal(where, reading, kind, chance.randrange(400), **more)


@pytest.mark.parametrize("seed", range(6))
def test_decisions_in_any_order_can_be_rejected_and_undone_exactly(project, page, seed):
    def state():
        return project.page(1), project.rows(PageTable.CORRECTION, 1)

    def note():
        if state() != states[-1]:
            states.append(state())

    chance, states = random.Random(seed), [state()]
    for _ in range(30):
        own = chance.choice([*listed(project), *(any_proposal(chance, page) for _ in range(4))])
        other, steps = any_proposal(chance, page), chance.choices([-1, 0, 1], k=3)
        changes = chance.choice(
            [
                {},
                {},
                {"reading": other.reading},
                {"hand": other.hand},
                {"spot": moved(own, project.page(1), *steps)},
            ]
        )
        status = chance.choice([Status.ACCEPTED] * 4 + [Status.EDITED, Status.REJECTED])
        try:
            decide(project, own, status, **changes)
        except UncialError as error:
            assert "changes nothing" in str(error)
        note()
    assert max(len(accepted_on(each)) for each, _ in states) > 2
    with Project(project.path) as reader:
        assert reader.page(1) == project.page(1)
    while accepted := accepted_on(project.page(1)):
        decide(project, chance.choice(accepted), Status.REJECTED)
        note()
    assert project.page(1) == page
    for wanted in reversed(states):
        assert state() == wanted
        project.undo()
    assert project.next_step(redo=False) is None

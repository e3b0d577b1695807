"""Offering an edition's letters for lacunae, deciding on them, and exporting the result."""

from dataclasses import replace

import pytest
from lxml import etree

from support.fragments import GREEK, LINES, TALE, collator_for, page_with, typed
from support.shared import DATA
from uncial.collation import supplying
from uncial.collation.fragment_run import study_of
from uncial.collation.offers import Fit, Side, Standing
from uncial.document.gaps import without_restored_gaps
from uncial.document.page import Mark, Region, RegionKind
from uncial.document.text import in_full, written
from uncial.document.typed import gap_run
from uncial.errors import UncialError
from uncial.formats.readers.build import build
from uncial.formats.readers.registry import read_drafts
from uncial.formats.writers.export_page import ExportHeader, ExportPage
from uncial.project import edits
from uncial.workflows.exporting import ExportOptions

PLAIN = [line.replace(" ", "") for line in LINES]
HALVES = [line[:8] for line in PLAIN]
BRACKETED = "\n".join(f"{line[:9]}[" for line in LINES)


def offers_on(page, text=TALE):
    return study_of(collator_for(text), 0, page).offers


def letters(page):
    return ["".join(in_full(line.glyphs, GREEK)) for line in page.main_lines]


def restored(page, text=TALE):
    return supplying.accepted(page, offers_on(page, text))


@pytest.mark.parametrize(
    "page",
    [
        page_with(HALVES),
        page_with(["_" * 9 + line[9:] for line in PLAIN]),
        typed(BRACKETED),
        typed("\n".join(f"]{line[-8:]}" for line in PLAIN)),
    ],
)
def test_lines_that_have_lost_one_edge_come_back(page):
    assert letters(restored(page))[1:-1] == letters(page_with(PLAIN))[1:-1]


def test_lines_that_have_lost_both_edges_keep_the_text_and_say_so():
    page = typed("\n".join(f"]{line[4:11]}[" for line in PLAIN))
    (restoration,) = study_of(collator_for(TALE), 0, page).chosen
    assert "".join(letters(page_with(PLAIN))[1:-1]) in "".join(letters(restored(page)))
    assert "conjecture" in restoration.remarks[0]
    first, *_, last = restoration.offers
    assert first.fit == last.fit == Fit.CUT and not first.is_safe


def test_a_hole_is_measured_against_the_editions_letters():
    def verdict(room):
        lines = [*PLAIN[:4], PLAIN[4].replace("μεγαν", "_" * room), *PLAIN[5:]]
        (offer,) = offers_on(page_with(lines))
        assert (offer.side, offer.text) == (Side.WITHIN, "ΜΕΓΑΝ")
        return offer.fit

    assert [verdict(room) for room in (2, 5, 9)] == [Fit.LONG, Fit.FITS, Fit.SHORT]


@pytest.mark.parametrize(
    ("lacuna", "fit"), [("[..]", Fit.LONG), ("[ca. 5]", Fit.FITS), ("[ca. 11]", Fit.SHORT)]
)
def test_an_offer_is_measured_against_the_letters_that_an_editor_counts(lacuna, fit):
    page = typed("\n".join(LINES).replace("μεγαν", lacuna))
    (offer,) = offers_on(page)
    assert (offer.text, offer.fit) == ("ΜΕΓΑΝ", fit)
    assert offer.room == page.main_lines[4].letters[5].extent


def test_an_editors_counts_divide_lines_that_have_lost_both_edges():
    page = typed("\n".join(f"[ca. 2]{x[2:9]}[ca. {len(x) - 9}]" for x in PLAIN))
    assert letters(restored(page)) == letters(page_with(PLAIN))


def test_letters_for_traces_of_ink_are_not_accepted_with_the_rest():
    (offer,) = offers_on(typed("\n".join(LINES).replace("μεγαν", "[+++++]")))
    assert offer.fit == Fit.FITS and "ink" in offer.doubt and not offer.is_safe


def test_letters_at_an_end_that_may_be_whole_are_not_accepted_with_the_rest():
    offers = offers_on(page_with([*HALVES[:5], PLAIN[5][:-2], *HALVES[6:]]))
    (doubted,) = (x for x in offers if x.doubt)
    assert (doubted.text, doubted.fit) == ("ΟΥ", Fit.FITS) and "no break" in doubted.doubt


def test_a_scribes_spelling_does_not_put_the_editors_supplement_in_the_wrong():
    (offer,) = offers_on(typed("\n".join(LINES).replace("λιθον", "[λ]ειθον")))
    assert offer.standing == Standing.SUPPLIED and "other letters" not in offer.doubt


def test_a_hole_has_its_size_again_when_its_letters_are_withdrawn():
    page = restored(page_with([x.replace("μεγαν", "_____") for x in PLAIN]))
    back = supplying.rejected(page, offers_on(page))
    assert written(back.main_lines[4].glyphs).replace(" ", "") == "ΕΥΡΕΝ[±5]ΛΙΘΟΝ"


def test_a_longer_text_does_not_fit_and_a_whole_page_has_no_offers():
    longer = TALE.replace("μεγαν", "μεγαν και καλον σφοδρα")
    assert [x.place.line for x in offers_on(page_with(HALVES), longer) if x.fit == Fit.LONG] == [5]
    assert offers_on(page_with(PLAIN), longer) == []


def test_a_lost_line_is_offered_whole():
    lines = BRACKETED.split("\n")
    lines[3] = "[...]"
    page = typed("\n".join(lines))
    assert [x.place.line for x in offers_on(page) if x.side == Side.WHOLE] == [4]
    assert "".join(letters(page_with(PLAIN))[:6]) in "".join(letters(restored(page)))


def test_nomina_sacra_are_contracted_only_in_scripture():
    text = TALE.replace("μεγαν", "θεον")
    page = page_with([line[:5] for line in PLAIN])
    assert "ΘΕΟΝ" in offers_on(page, text)[4].text
    scripture = "".join(f"Mark {line}\n" for line in text.splitlines())
    assert "Θ̅Ν̅" in offers_on(page, scripture)[4].text


def test_verses_are_restored_to_their_ends():
    lines = [f"{a} {b}" for a, b in zip(LINES[::2], LINES[1::2], strict=True)]
    poem = "".join(f"1:{n} {line}\n" for n, line in enumerate(lines, 1))
    page = typed("\n".join(f"]{line[7:22]}[" for line in lines))
    assert letters(restored(page, poem)) == letters(typed("\n".join(lines)))


def test_what_is_accepted_has_its_source_changes_no_letter_and_teaches_nothing():
    page = page_with(HALVES)
    after = restored(page)
    new = [x for x in after.glyphs() if Mark.SUPPLIED in x.marks]
    assert new and {x.source for x in new} == {"Tale"}
    assert not any(x.teaches for x in after.glyphs())
    assert [(x.id, x.label) for x in after.glyphs() if not x.source] == [
        (x.id, x.label) for x in page.glyphs()
    ]
    assert {(x.standing, x.doubt) for x in offers_on(after)} == {(Standing.ACCEPTED, "")}
    assert not collator_for(TALE).collate(0, after).differences
    assert edits.confirm(after, [new[0].id], label="Ξ").find(new[0].id)[1].source == ""
    assert edits.reject(after, [new[0].id]).find(new[0].id) is None


def test_a_rejection_is_remembered_and_withdraws_what_was_accepted():
    page = typed(BRACKETED)
    declined = supplying.rejected(page, offers_on(page)[1:2])
    assert declined.regions == page.regions
    assert [x.standing for x in offers_on(declined)[:2]] == [Standing.OFFERED, Standing.REJECTED]
    taken = supplying.accepted(declined, offers_on(declined)[1:2])
    assert not taken.rejected and "[" in written(taken.main_lines[1].glyphs)
    back = supplying.rejected(taken, offers_on(taken)[1:2])
    assert written(back.main_lines[1].glyphs).replace(" ", "").endswith("[…]")
    assert letters(back) == letters(page) and offers_on(back)[1].standing == Standing.REJECTED


def test_an_editors_supplement_stays_and_an_old_offer_is_refused():
    page = typed(BRACKETED.replace("[", "[ξυζ]", 1))
    assert offers_on(page)[0].standing == Standing.SUPPLIED
    assert letters(restored(page))[0] == letters(page)[0]
    offer = offers_on(page)[2]
    with pytest.raises(UncialError, match="Line 3 has changed"):
        supplying.accepted(edits.confirm(page, [offer.before.id], label="Ξ"), [offer])


def test_a_note_on_a_gap_survives_and_a_new_reading_adds_no_gap_there():
    page = typed(BRACKETED)
    line = page.main_lines[0]
    page = page.with_glyphs({line.id: (*line.glyphs[:-1], replace(line.glyphs[-1], note="torn"))})
    glyphs = restored(page).main_lines[0].glyphs
    assert [x.note for x in glyphs if x.note] == ["torn"]
    unread = gap_run(1, is_unread=True)
    assert without_restored_gaps([unread, *glyphs, unread]) == (unread, *glyphs)


def exported(page, kind):
    return ExportOptions(kind).render([ExportPage(page, ExportHeader("t", GREEK, "none"), "")])


def partly_restored():
    page = typed(BRACKETED.replace("ο γεωργος", "]ο γ̣ε..γος"))
    return supplying.accepted(page, offers_on(page)[-9:-7])


def test_leiden_text():
    lines = exported(partly_restored(), "leiden").decode().splitlines()
    assert lines[:3] == [
        "    ]ο γ̣ε\u00a0̣\u00a0̣γοϲ[",
        "    ειϲ τον α[γρον και]",
        "    εϲπειρεν [ϲιτον εν]",
    ]
    assert lines[4].startswith("5   ") and lines[-1] == "Supplements from the edition: Tale."


def test_epidoc_says_that_a_word_runs_on_only_where_that_can_be_seen():
    page = typed("ο γεωρ-\nγος εξη[\n]τον αγ-\n]και εσ-\nπειρεν")
    breaks = etree.fromstring(exported(page, "epidoc")).iterfind(".//{*}lb")
    assert [x.get("n") for x in breaks if x.get("break")] == ["2", "5"]


@pytest.mark.parametrize("kind", ["leiden", "text", "tei", "igntp", "epidoc"])
def test_a_lacuna_comes_back_with_its_size(kind, tmp_path):
    path = tmp_path / f"scrap{ExportOptions(kind).kind.suffix}"
    path.write_bytes(exported(typed("ο γε[ca. 4]ς εξηλθεν\nεις τον αγρον"), kind))
    (draft,) = read_drafts(path, GREEK)
    line = build(draft, GREEK, None)[0].main_lines[0]
    # IGNTP has a gap of this size between two words.
    assert "ΓΕ[±4]Ϲ" in written(line.glyphs).replace(" " * (kind == "igntp"), "")


@pytest.mark.parametrize("kind", ["leiden", "epidoc", "page"])
def test_an_export_comes_back_with_its_supplements(kind, tmp_path):
    page, path = partly_restored(), tmp_path / f"scrap.{'txt' if kind == 'leiden' else 'xml'}"
    path.write_bytes(exported(page, kind))
    (draft,) = read_drafts(path, GREEK)
    kept = {Mark.SUPPLIED, Mark.GAP, Mark.UNCERTAIN}
    there, back = (
        [[(g.label, g.marks & kept, g.extent) for g in line.letters] for line in x.main_lines]
        for x in (page, build(draft, GREEK, None)[0])
    )
    assert back == there


@pytest.mark.slow
def test_tei_is_valid_and_names_the_source(shared):
    schema = etree.RelaxNG(file=str(DATA / "schemas" / "tei_all.rng"))
    page = partly_restored().with_lines(
        lambda x: replace(
            x, glyphs=tuple(replace(g, source=g.source and "<a & β>") for g in x.glyphs)
        )
    )
    columns = [Region(RegionKind.COLUMN, x) for x in (page.main_lines[:5], page.main_lines[5:])]
    for kind in "epidoc", "tei":
        root = etree.fromstring(exported(replace(page, regions=tuple(columns)), kind))
        schema.assertValid(root)
        (pointer,) = {x.get("source") for x in root.iterfind(".//{*}supplied")}
        assert root.xpath("id($name)", name=pointer[1:])[0].text.endswith("<a & β>")

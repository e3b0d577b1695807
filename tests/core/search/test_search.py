from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import leaves
from support.projects import leaf_page
from uncial.document.alphabet import load_alphabet
from uncial.document.geometry import bounds, corners
from uncial.document.page import (
    NO_BOX,
    Alternative,
    Box,
    Glyph,
    Line,
    Mark,
    Origin,
    Page,
    Region,
    RegionKind,
)
from uncial.errors import UncialError
from uncial.layout.page import sheet_of
from uncial.parallel import cache
from uncial.project import edits
from uncial.project.store import Project
from uncial.reports.places import UNDERLINE, excerpt, photo_sheet, place_of
from uncial.search import index as indexing
from uncial.search import words
from uncial.search.hits import Indexed, Text
from uncial.search.index import Catalogue
from uncial.search.query import Query
from uncial.search.shapes import example_in, find_shapes, shapes_of
from uncial.search.slots import slots_of

GREEK = load_alphabet()


def line_of(letters, origin=Origin.CONFIRMED):
    glyphs = (x if isinstance(x, Glyph) else Glyph(NO_BOX, (0, 0), x, origin) for x in letters)
    spaced = (replace(glyph, anchor=(x, 0)) for x, glyph in enumerate(glyphs))
    return Line(((0, 0), (9, 0)), 40, tuple(spaced))


def page_of(*lines, origin=Origin.CONFIRMED, margin=None):
    regions = [Region(RegionKind.COLUMN, tuple(line_of(x, origin) for x in lines))]
    regions += [Region(RegionKind.MARGIN, (line_of(margin),))] if margin else []
    return Page("leaf", 9, 9, tuple(regions))


def find(typed, *pages, alphabet=GREEK, lax=False):
    indexed = [Indexed(at, f"p{at}", slots_of(x, alphabet)) for at, x in enumerate(pages)]
    return words.find_words(Query.of(typed, alphabet, lax), Text(indexed, alphabet), 1000)


@pytest.mark.parametrize("typed", ["ὁ λόγος", "ΟΛΟΓΟΣ", "ο λο-γοϲ,", "o logos", "OΛOΓOC"])
def test_accents_case_spaces_and_line_ends_do_not_matter(typed):
    (hit,) = find(typed, page_of("ΕΝΑΡΧΗ", "ΗΝΟΛΟ·", "ΓΟϹΚΑΙ"))
    assert (hit.place.column, hit.place.line, hit.score) == (1, 2, 1)
    assert (hit.before, hit.reading, hit.after) == ("ΕΝΑΡΧΗΗΝ", "ΟΛΟΓΟϹ", "ΚΑΙ")


def test_text_runs_on_to_the_next_page_but_not_into_the_margin():
    first, second = page_of("ΟΛΟ", margin="ΓΙΑ"), page_of("ΓΟϹ")
    assert [hit.place.name for hit in find("λογος", first, second)] == ["p0"]
    assert not find("λογια", first, second) + find("γοςγια", first, second)
    assert find("για", first, second)[0].place.column == 0


def test_an_alternative_is_found_below_a_best_reading_until_the_letter_is_confirmed():
    ranked = Alternative("Θ", 0.6), Alternative("Ο", 0.3), Alternative("Ε", 0.01)
    unsure = Glyph(NO_BOX, (0, 0), "Θ", confidence=0.7, alternatives=ranked)
    page = page_of(["Λ", unsure, *"ΓΟϹ"], "ΑΑ", "ΛΟΓΟϹ", "ΑΑ", origin=Origin.PREDICTED)
    hits = find("λογος", page)
    assert [(x.place.line, x.reading) for x in hits] == [(3, "ΛΟΓΟϹ"), (1, "ΛΘΓΟϹ")]
    assert hits[0].score > hits[1].score > find("λεγος", page)[0].score
    assert len(find("λογος", edits.confirm(page, [unsure.id]))) == 1


@pytest.mark.parametrize("read", [("ΑΝΘΡΩΠ", "ϹΕΝ"), ("ΑΝΘΙΡΩΠΟϹ",)])
def test_a_letter_missed_or_added_by_the_recogniser_is_forgiven(read):
    assert find("ανθρωπος", page_of(*read, origin=Origin.PREDICTED))[0].place.line == 1
    assert not find("ανθρωπος", page_of(*read))


def test_signs_and_the_final_stroke_are_spelled_out():
    last = Glyph(NO_BOX, (0, 0), "Ο", Origin.CONFIRMED, marks=frozenset({Mark.FINAL_NU}))
    page = page_of([*"ϗΑΥΤ", last], "ΔΕ")
    assert len(find("καὶ αὐτὸν δέ", page)[0].place.glyphs) == 7


@pytest.mark.parametrize(
    ("typed", "written"), [("ὑπάρχειν", "ΥΠΑΡΧΙΝ"), ("ἔστε", "ΕϹΤΑΙ"), ("ἰδού", "ΕΙΔΟΥ")]
)
def test_itacisms_are_tolerated_on_request(typed, written):
    page = page_of(written)
    assert find(typed, page, lax=True)
    assert all(hit.reading != written for hit in find(typed, page))


def test_another_script_keeps_its_own_letters():
    english = load_alphabet("old-english")
    assert find("Þæt wæs", page_of("oþætwæsgod"), alphabet=english)[0].reading == "þætƿæs"


@pytest.mark.parametrize("typed", ["", " ·, ", "α" * 201])
def test_a_query_without_letters_or_with_too_many_is_refused(typed):
    with pytest.raises(UncialError):
        Query.of(typed, GREEK)


@given(st.text("ΑΒΓ", min_size=1, max_size=120), st.sampled_from(["ΑΒ", "ΑΒΓ", "ΓΑΑΒ", "Β"]))
def test_confirmed_text_is_searched_exactly_across_chunks(text, word):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(words, "_CHUNK", 7)
        hits = find(word, page_of(*text))
    assert [x.place.line - 1 for x in hits] == [
        i for i in range(len(text)) if text.startswith(word, i)
    ]


def test_an_example_finds_its_own_kind_whatever_the_labels_say():
    page = leaf_page()
    sheet, truth = (
        sheet_of(leaves.grey_of(leaves.leaf()), page),
        {g.id: g.label for g in page.glyphs()},
    )
    blind = page.with_lines(
        lambda x: replace(x, glyphs=tuple(replace(g, label="?") for g in x.glyphs))
    )
    slots = slots_of(blind, GREEK)
    text = Text([Indexed(1, "leaf", slots, shapes_of(blind, sheet, slots))], GREEK)
    alpha = next(glyph for glyph in page.glyphs() if glyph.label == "Α")
    for known in blind, replace(blind, regions=()):
        hits = find_shapes(example_in(known, sheet, alpha.box), text, 5)
        assert [truth[hit.place.glyphs[0]] for hit in hits] == ["Α"] * 5
    run = page.main_lines[2].letters[1:5]
    box = bounds(corner for glyph in run for corner in corners(glyph.box))
    assert find_shapes(example_in(blind, sheet, box), text, 5)[0].place.glyphs == tuple(
        g.id for g in run
    )
    for empty in Box(0, 0, 12, 12), Box(-50, 0, -9, 40), Box(9, 9, 9, 9):
        with pytest.raises(UncialError):
            example_in(blind, sheet, empty)


def test_an_excerpt_underlines_its_letters_in_the_middle():
    page = leaf_page()
    ids = [page.main_lines[3].letters[-1].id, page.main_lines[4].letters[0].id]
    strip = excerpt(photo_sheet(leaves.leaf(), page), page, place_of(1, page, ids))
    marked = np.flatnonzero((strip[-1] == UNDERLINE).all(axis=1))
    assert abs(marked[0] + marked[-1] - strip.shape[1]) <= 2
    assert strip[:-3, marked].min() < 130


def hits_in(project, typed):
    return words.find_words(Query.of(typed, GREEK), Catalogue.of_read_pages(project).text(), 9)


def test_the_index_is_made_once_and_follows_edits_and_undo(project, monkeypatch):
    ids = [glyph.id for glyph in leaf_page().main_lines[0].letters[:4]]
    assert not hits_in(project, "ψψψψ")
    with monkeypatch.context() as patch:
        patch.setattr(indexing, "slots_of", None)
        assert hits_in(project, leaves.leaf_lines()[1])
    project.edit("Label", {1: edits.confirm(leaf_page(), ids, label="Ψ")})
    assert hits_in(project, "ψψψψ")[0].place.glyphs == tuple(ids)
    project.undo()
    assert not hits_in(project, "ψψψψ")


def test_a_project_of_the_first_format_is_searched():
    with Project(Path(__file__).parents[1] / "project" / "format_1" / "leaf.uncial") as project:
        assert hits_in(project, "ΠΡΟϹΤΟΝΘΕΟΝ")


@pytest.mark.parametrize("spoiled", ["uncial", "uncial/search.sqlite"])
def test_a_spoiled_cache_costs_only_time(project, tmp_path, monkeypatch, spoiled):
    monkeypatch.setattr(cache, "cache_folder", lambda: tmp_path / "uncial")
    (tmp_path / spoiled).parent.mkdir(exist_ok=True)
    (tmp_path / spoiled).write_bytes(b"rubbish" * 999)
    assert hits_in(project, leaves.leaf_lines()[1])


def test_the_cache_drops_its_oldest_results(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "cache_folder", lambda: tmp_path)
    monkeypatch.setattr(cache, "MOST_MEGABYTES", 1)
    with cache.opened_cache("test") as kept:
        for key in "abcde":
            kept.put(key, bytes(400_000))
        assert [key for key in "abcde" if kept.get(key)] == ["d", "e"]

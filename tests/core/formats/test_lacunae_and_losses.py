"""Lacunae over a round trip, and what an export says of the corrections that it joins."""

from dataclasses import replace

import pytest
from lxml import etree

from support.exchange import Imported, exported, leaf_of, schema
from support.projects import leaf_page
from uncial.document.page import UNLABELLED, Correction, Mark, Origin
from uncial.formats.text import page_text
from uncial.formats.writers.registry import Record
from uncial.workflows.exporting import ExportOptions

LACUNA = '<gap reason="lacuna" unit="char" extent="4"/>'
ILLEGIBLE = '<gap reason="illegible" unit="char" extent="4"/>'


def imported(folder, content):
    folder.mkdir()
    (folder / "leaf.xml").write_bytes(content)
    return Imported(folder, folder / "leaf.xml").page


def from_tei(folder, words):
    body = f"<ab><lb/><w>εν</w><w>τη</w>{words}<w>ην</w><w>ο</w></ab>"
    text = f'<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><body>{body}</body></text></TEI>'
    return imported(folder, text.encode())


def igntp_words(page):
    """Those between the two at either end, with each gap as its size."""
    root = etree.fromstring(exported(page, "igntp"))
    for gap in root.iter("{*}gap"):
        gap.text = gap.get("extent")
    return [
        "".join(x.itertext()).strip() for x in root.find(".//{*}ab") if not x.tag.endswith("b")
    ][2:-2]


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (f"<w>βα{LACUNA}ια</w>", ["βα4ια"]),
        (f"<w>βα{ILLEGIBLE}ια</w>", ["βα4ια"]),
        (f"<w>{LACUNA}ια</w>", ["4ια"]),
        (f"<w>βα{LACUNA}</w><w>και</w>", ["βα4", "και"]),
        (f'<w>βα{LACUNA}<lb break="no"/><unclear>ια</unclear></w>', ["βα4ια"]),
        (f"<w>βα</w>{LACUNA}<w>ια</w>", ["βα", "4", "ια"]),
        (f'<w part="I">βα</w>{LACUNA}<w part="F">ια</w>', ["βα", "4", "ια"]),
    ],
)
def test_a_wide_gap_keeps_its_size_and_its_place_in_or_between_words(tmp_path, words, expected):
    page = from_tei(tmp_path / "first", words)
    assert igntp_words(page) == expected
    for kind in "igntp", "tei":
        assert igntp_words(imported(tmp_path / kind, exported(page, kind))) == expected


def with_changes(changes):
    page = leaf_page()
    line = page.lines[0]
    glyphs = tuple(replace(g, **changes.get(at, {})) for at, g in enumerate(line.glyphs))
    return page.with_glyphs({line.id: glyphs})


def broken_page(origin):
    lost = {"label": UNLABELLED, "marks": frozenset({Mark.GAP, Mark.LOST}), "origin": origin}
    illegible = {**lost, "marks": frozenset({Mark.GAP}), "extent": 1}
    return with_changes({0: lost, 2: illegible, 5: {**lost, "extent": 5}})


@pytest.mark.parametrize("origin", [Origin.PREDICTED, Origin.CONFIRMED])
def test_alto_gives_back_a_broken_edge_and_a_measured_lacuna(tmp_path, origin):
    page = broken_page(origin)
    back = imported(tmp_path / "back", exported(page, "alto", spaces=False))
    gaps = [(g.extent, Mark.LOST in g.marks) for g in back.glyphs() if Mark.GAP in g.marks]
    assert gaps == [(0, True), (1, False), (5, True)]
    assert page_text(back).replace(" ", "") == page_text(page)


def test_a_lacuna_that_no_transcriber_put_in_a_word_stays_out_of_words(tmp_path):
    page = imported(tmp_path / "back", exported(broken_page(Origin.PREDICTED), "tei"))
    root = etree.fromstring(exported(page, "igntp"))
    assert root.find(".//{*}gap[@extent='5']").getparent().tag.endswith("ab")


def test_alto_with_lacunae_validates(shared):
    schema("alto").assertValid(etree.fromstring(exported(broken_page(Origin.PREDICTED), "alto")))


@pytest.mark.parametrize(
    ("second", "mark", "is_joined"),
    [
        (Correction("ca", "Ω", id=2), Mark.JOINED, True),
        (Correction("ca", "Ω", id=2), Mark.WORD_START, False),
        (Correction("cb", "Ω", id=2), Mark.JOINED, False),
        (Correction("ca", "Ω", id=1), Mark.JOINED, False),
    ],
)
def test_an_export_says_when_it_joins_two_corrections(second, mark, is_joined):
    first = {"corrections": (Correction("ca", "Ξ", id=1),), "origin": Origin.CONFIRMED}
    page = with_changes({0: first, 1: {"corrections": (second,), "marks": frozenset({mark})}})
    kinds = "tei", "igntp", "page", "docx", "text"
    told = [x for x in kinds if Record.SHARED_WORDS in ExportOptions(x).losses(leaf_of(page))]
    assert told == (["tei", "igntp"] if is_joined else [])

import csv
import io
from dataclasses import replace

import docx
import numpy as np
import pypdfium2
import pytest
from lxml import etree, html

from support import leaves
from support.exchange import NASTY, Imported, annotated_page, exported, leaf_of, schema, without_ids
from support.projects import leaf_page
from uncial.document.page import (
    UNLABELLED,
    Box,
    Glyph,
    Line,
    Mark,
    Origin,
    Page,
    Region,
    RegionKind,
)
from uncial.document.text import written
from uncial.document.typed import glyphs_of, runs_in
from uncial.formats.letter_files import read_folders
from uncial.project import edits
from uncial.workflows.exporting import ExportOptions

TEI = {"t": "http://www.tei-c.org/ns/1.0"}


def page_saying(*texts):
    lines = (
        Line(((0, 9), (99, 9)), 40, tuple(glyphs_of(runs_in(text), leaves.starter().alphabet)[0]))
        for text in texts
    )
    return Page("leaf", 100, 100, (Region(RegionKind.COLUMN, tuple(lines)),))


def odd_pages():
    page = leaf_page()
    corner = Glyph(
        Box(0, 0, page.width, 9), page.lines[0].path[0], NASTY + "\x07", Origin.CONFIRMED
    )
    return {
        "annotated": annotated_page(),
        "no lines": replace(page, regions=()),
        "empty lines": page.with_lines(lambda line: replace(line, glyphs=())),
        "unlabelled": edits.confirm(page, [g.id for g in page.glyphs()], label=UNLABELLED),
        "at the edge": edits.with_line(
            page, replace(page.lines[0], path=((-9, 2), (page.width + 9, 2)), glyphs=(corner,))
        ),
    }


@pytest.mark.parametrize("kind", ["page", "alto", "tei"])
def test_every_export_validates(shared, kind):
    for page in odd_pages().values():
        schema(kind).assertValid(etree.fromstring(exported(page, kind)))


@pytest.mark.parametrize("turns", range(4))
def test_page_out_and_in_again_is_the_same_page(tmp_path, turns):
    image = leaves.save(np.rot90(leaves.leaf(), -turns), tmp_path / "leaf.png")
    page = replace(annotated_page(), quarter_turns=turns)
    ExportOptions("page").write([leaf_of(page, image)], tmp_path / "a" / "b" / "leaf.xml")
    back = Imported(tmp_path, tmp_path / "a" / "b" / "leaf.xml")
    assert without_ids(back.page) == without_ids(page)
    assert not back.entries[0].image.is_awaited


def test_text_mended_in_another_tool_wins_over_stale_glyphs(leaf_file, tmp_path):
    root = etree.fromstring(exported(leaf_page(), "page"))
    first, second = root.findall(".//{*}TextLine")[:2]
    first.find("{*}TextEquiv/{*}Unicode").text = retyped = "Χ" + leaves.leaf_lines()[0][1:]
    second.find("{*}TextEquiv/{*}Unicode").text = mended = "Ψ" + leaves.leaf_lines()[1][1:]
    second.find(".//{*}Glyph//{*}Unicode").text = "Ψ"
    (tmp_path / "leaf.xml").write_bytes(etree.tostring(root))
    assert leaves.letters_of(Imported(tmp_path, tmp_path / "leaf.xml").page)[:2] == [
        retyped,
        mended,
    ]


def test_page_and_alto_have_what_other_tools_need():
    page = annotated_page()
    root, alto = (etree.fromstring(exported(page, kind)) for kind in ("page", "alto"))
    letters = [glyph for line in page.lines for glyph in line.letters]
    assert len(root.findall(".//{*}TextLine/{*}Baseline")) == len(page.lines)
    assert len(root.findall(".//{*}Word/{*}Glyph/{*}TextEquiv[@conf]")) == len(letters)
    assert [x.get("index") for x in root.iterfind(".//{*}RegionRefIndexed")] == ["0", "1", "2"]
    assert "starter" in root.find(".//{*}MetadataItem").get("value")
    assert alto.findtext(".//{*}fileName") == "leaf.png"
    assert "starter" in alto.findtext(".//{*}processingStepSettings")
    for glyph, element in zip(letters, alto.iterfind(".//{*}Glyph"), strict=True):
        assert (int(element.get("HPOS")), float(element.get("GC"))) == (
            glyph.box[0],
            glyph.confidence,
        )
        assert element.get("ID").startswith(glyph.origin)


@pytest.mark.parametrize("turns", [0, 1, 2])
def test_alto_comes_back_with_its_boxes_and_who_confirmed_them(tmp_path, turns):
    image = leaves.save(np.rot90(leaves.leaf(), -turns), tmp_path / "leaf.png")
    page = edits.confirm(leaf_page(), [glyph.id for glyph in leaf_page().lines[0].glyphs])
    page = edits.toggle_mark(page, [page.lines[1].glyphs[2].id], Mark.OVERLINE)
    (tmp_path / "leaf.xml").write_bytes(exported(replace(page, quarter_turns=turns), "alto", image))
    facts = [
        [(g.box, g.label, g.origin, g.marks) for g in each.glyphs()]
        for each in (page, Imported(tmp_path, tmp_path / "leaf.xml").page)
    ]
    assert facts[0] == facts[1]


def test_tei_has_everything_that_an_editor_recorded():
    root = etree.fromstring(exported(annotated_page(), "tei"))
    for path in (
        "pb[@n='Q1 f. 1r']",
        "cb[@n='2']",
        "w/t:lb[@break='no']",
        "hi[@rend='overline']",
        "unclear",
        "gap",
        "supplied",
        "del[@rend='erasure']",
        "add[@hand]",
        "milestone[@unit='verse'][@n='1:1']",
        "milestone[@unit='section'][@n='ΙΒ']",
        "milestone[@unit='paragraphos']",
        "seg[@resp='#scholar']",
        "ab[@type='margin']",
    ):
        assert root.xpath(f"//t:body//t:{path}", namespaces=TEI), path
    assert root.xpath("//t:note/text()", namespaces=TEI) == [NASTY]
    (corrected,) = root.xpath("//t:app/t:rdg[@type='corr']", namespaces=TEI)
    assert "".join(corrected.itertext()) == "ΕΙΡΧΗ"
    ids = set(root.xpath("//@xml:id"))
    assert {ref[1:] for ref in root.xpath("//@facs | //@hand | //@resp")} <= ids


def test_tei_tells_nomina_sacra_from_numerals():
    root = etree.fromstring(exported(page_saying("ο θ̅ς̅ και οι ι̅β̅"), "tei"))
    found = [(x.get("type"), "".join(x.itertext())) for x in root.iterfind(".//{*}abbr")]
    assert found == [("nomSac", "θς"), ("num", "ιβ")]


def test_tei_out_and_in_again_keeps_the_text_and_its_records(tmp_path):
    (tmp_path / "leaf.xml").write_bytes(exported(annotated_page(), "tei"))

    def records(page):
        return [
            [
                (
                    g.label,
                    g.marks - {Mark.WORD_START, Mark.JOINED},
                    g.hand,
                    [x._replace(entries=()) for x in g.corrections],
                    g.note,
                    g.verse,
                )
                for g in line.letters
                if Mark.GAP not in g.marks
            ]
            + [line.section]
            for line in page.lines
        ]

    back = Imported(tmp_path, tmp_path / "leaf.xml").page
    assert records(back) == records(annotated_page())
    assert [region.kind for region in back.regions] == [x.kind for x in annotated_page().regions]


@pytest.mark.parametrize(
    ("kind", "style", "expected"),
    [
        ("text", {}, "ϗΟΛΟΓΟϹΤΟΥΘ̅Υ̅ΗΥ\nΞΑΝΕ̣¯\n"),
        ("text", {"case": "lower"}, "ϗολογοϲτουθ̅υ̅ηυ\nξανε̣¯\n"),
        ("text", {"case": "lower", "sigma": "ordinary"}, "ϗολογοςτουθ̅υ̅ηυ\nξανε̣¯\n"),
        ("text", {"sigma": "ordinary", "overlines": False}, "ϗΟΛΟΓΟΣΤΟΥΘΥΗΥ\nΞΑΝΕ̣¯\n"),
        ("text", {"spaces": True, "underdots": "none"}, "ϗ Ο ΛΟΓΟϹ ΤΟΥ Θ̅Υ̅ ΗΥ\nΞΑΝΕ¯\n"),
        ("text", {"case": "imported"}, "ϗὁλόγοςτοῦθ̅υ̅ηὔ\nξανε̣¯\n"),
        ("reading", {"underdots": "none"}, "και ο λογος του θ̅υ̅ ηυξανεν\n"),
    ],
)
def test_text_is_spelled_as_asked(kind, style, expected):
    assert exported(page_saying("ϗὁλόγοςτοῦθ̅υ̅ηὔ", "ξανε̣¯"), kind, **style).decode() == expected


def test_a_scholars_word_breaks_overrule_the_proposed_ones():
    page = page_saying("ολογοςτου")
    ids = [glyph.id for glyph in page.glyphs()]
    page = page.with_lines(
        lambda x: replace(
            x, glyphs=tuple(replace(g, anchor=(at, 9)) for at, g in enumerate(x.glyphs))
        )
    )
    page = edits.set_word_start(edits.set_word_start(page, ids[1:2], False), ids[3:4], True)
    assert exported(page, "reading").decode().startswith("ολο γος")


def test_doubtful_letters_get_underdots_when_asked():
    page = leaf_page().with_lines(
        lambda x: replace(x, glyphs=(replace(x.glyphs[0], confidence=0.5),))
    )
    assert exported(page, "text", underdots="doubtful").decode().count("\u0323") == len(page.lines)


def test_a_pdf_shows_the_image_and_finds_a_word_in_its_place(leaf_file):
    page = leaf_page()
    sheet = pypdfium2.PdfDocument(exported(page, "pdf", leaf_file))[0]
    scale, text = page.width / sheet.get_width(), sheet.get_textpage()
    shown = sheet.render(scale=scale * (1 - 1e-6)).to_numpy()[..., 1].astype(int)
    assert np.abs(shown - leaves.leaf()[..., 1]).mean() < 4
    start, _ = text.search("αρχη").get_next()
    left, bottom, _, _ = (scale * x for x in text.get_charbox(start))
    alpha = page.lines[0].letters[2].box
    assert abs(left - alpha.left) < 10
    assert abs(page.height - bottom - alpha.bottom) < 15


def test_word_web_and_table_keep_the_users_text_as_text(leaf_file):
    page = edits.confirm(annotated_page(), [leaf_page().lines[1].glyphs[0].id], note="=1+1")
    texts = [x.text for x in docx.Document(io.BytesIO(exported(page, "docx"))).paragraphs]
    assert f"1\t{written(page.lines[0].glyphs)}" in texts
    assert any(text.endswith(NASTY) for text in texts)

    web = html.fromstring(exported(page, "html", leaf_file))
    assert not web.xpath("//b | //@src | //@href[not(starts-with(., 'data:'))]")
    assert NASTY in web.text_content()
    assert web.xpath("//rect/@data-letter") == web.xpath("//span/@data-letter") != []

    rows = list(csv.DictReader(io.StringIO(exported(page, "csv").decode("utf-8-sig"))))
    assert [row["note"] for row in rows if row["note"]] == [NASTY, "'=1+1"]
    assert [int(row["left"]) for row in rows] == [g.box.left for x in page.lines for g in x.letters]


def test_crops_go_into_a_folder_per_letter_and_come_back(leaf_file, tmp_path):
    page = edits.confirm(leaf_page(), [leaf_page().lines[0].glyphs[0].id], label="../x")
    ExportOptions("crops").write([leaf_of(page, leaf_file)], tmp_path / "crops" / "leaf")
    labels = sorted(glyph.label for glyph in page.glyphs())
    assert sorted(read_folders(tmp_path / "crops").labels) == labels
    assert sorted(g.label for g in Imported(tmp_path, tmp_path / "crops").page.glyphs()) == labels

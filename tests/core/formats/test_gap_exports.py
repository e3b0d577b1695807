import csv
import io
import json
from functools import cache

import docx
import pypdfium2
import pytest
from lxml import etree, html

from support import leaves
from support.exchange import Imported, exported, schema
from support.gaps import gapped_page, gaps_of
from uncial.document.gaps import extent_of
from uncial.document.page import UNLABELLED
from uncial.formats.text import page_text
from uncial.formats.writers.unchecked import Tally
from uncial.project import edits
from uncial.workflows.inputs import expand
from uncial.workflows.training_set import gather


@cache
def page():
    """The wide gap is accepted; the others are unread."""
    return edits.accept_gaps(gapped_page(), [gaps_of(gapped_page())[1].id])


def gaps_in(page):
    return [
        (number, extent_of(glyph, line), glyph.is_unread)
        for number, line in enumerate(page.lines, 1)
        for glyph in line.glyphs
        if glyph.is_illegible
    ]


def signs():
    return [f"[{('?' if is_unread else '+') * size}]" for _, size, is_unread in gaps_in(page())]


def test_text_shows_each_gap_with_its_extent_and_no_letter():
    lines, truth = page_text(page()).replace("¯", "").splitlines(), leaves.leaf_lines()
    narrow, wide, whole, _ = signs()
    assert lines[1] == truth[1][:4] + narrow + truth[1][5:]
    assert lines[3] == truth[3][:3] + wide + truth[3][8:]
    assert (lines[5], len(lines)) == (whole, len(truth))
    assert [len(x) - 2 for x in signs()] == pytest.approx([1, 5, len(truth[5]), 2], rel=0.3)
    assert exported(page(), "text").decode() == page_text(page())
    assert all(x in exported(page(), "reading").decode() for x in (narrow, wide, whole))


@pytest.mark.parametrize("kind", ["page", "alto", "tei"])
def test_xml_with_gaps_validates(shared, kind):
    schema(kind).assertValid(etree.fromstring(exported(page(), kind)))


def test_tei_gaps_are_illegible_measured_and_no_words():
    gaps = etree.fromstring(exported(page(), "tei")).findall(".//{*}gap")
    assert {(x.get("reason"), x.get("unit")) for x in gaps} == {("illegible", "character")}
    found = [(int(x.get("quantity")), x.get("resp") == "#model") for x in gaps]
    assert found == [gap[1:] for gap in gaps_in(page())]
    assert not any(list(gap.iterancestors("{*}w")) for gap in gaps[1:])


def test_word_web_and_table_show_gaps_and_say_what_they_mean(leaf_file):
    word = "\n".join(x.text for x in docx.Document(io.BytesIO(exported(page(), "docx"))).paragraphs)
    web = html.fromstring(exported(page(), "html", leaf_file))
    for text in word, web.text_content():
        assert all(x in text for x in (*signs(), "errors expected", "is unread and"))
    assert len(web.xpath("//rect[@class='unread']")) == 3
    assert web.xpath("//span[@class='unread']/@title")[0] == "unread, about 1 letter"
    rows = csv.DictReader(io.StringIO(exported(page(), "csv").decode("utf-8-sig")))
    sizes = [int(row["gap letters"]) for row in rows if row["gap letters"]]
    assert sizes == [size for _, size, _ in gaps_in(page())]


def test_a_pdf_marks_a_gap_on_the_photograph(leaf_file):
    sheet = pypdfium2.PdfDocument(exported(page(), "pdf", leaf_file))[0]
    assert all(x in sheet.get_textpage().get_text_range() for x in signs())
    shown = sheet.render(scale=page().width / sheet.get_width(), rev_byteorder=True).to_numpy()
    is_red = shown[..., 0].astype(int) - shown[..., 1] > 120
    box = gaps_of(page())[1].box
    assert is_red[box.bottom : box.bottom + 8, box.left : box.right].any(axis=0).all()
    assert not is_red[box.top : box.bottom, box.left + 4 : box.right - 4].any()


def test_json_gives_the_text_the_estimate_and_every_unread_place():
    (data,) = json.loads(exported(page(), "json"))
    assert data["columns"] == [page_text(page()).splitlines()]
    assert data["asides"] == [{"kind": "margin", "lines": signs()[3:], "unchecked": [0]}]
    assert [(x["kind"], x["line"], x["box"]) for x in data["unread"]] == [
        (kind, line, list(gap.box))
        for kind, line, gap in zip(
            ("within", "line", "beside"), (2, 6, None), gaps_of(page()), strict=True
        )
    ]
    assert data["expected_errors"] >= sum(x["letters"] for x in data["unread"][:2])


@pytest.mark.parametrize("kind", ["text", "tei", "page", "alto"])
def test_gaps_come_back_as_they_went_out(tmp_path, kind):
    path = tmp_path / ("leaf.txt" if kind == "text" else "leaf.xml")
    path.write_bytes(exported(page(), kind, spaces=False))
    result = Imported(tmp_path, path)
    assert gaps_in(result.page) == gaps_in(page())[: 3 if kind == "text" else 4]
    assert page_text(result.page).replace(" ", "") == page_text(page())
    assert result.alphabet == leaves.starter().alphabet


@pytest.mark.parametrize("kind", ["text", "tei"])
def test_text_with_gaps_is_laid_on_its_image_around_them(leaf_file, tmp_path, kind):
    path = leaf_file.with_suffix(".txt" if kind == "text" else ".xml")
    path.write_bytes(exported(page(), kind, leaf_file))
    back = Imported(tmp_path, leaf_file, path).page
    for number in 1, 3:
        old, new = page().lines[number].glyphs, back.lines[number].glyphs
        assert [(g.label, g.is_unread) for g in new] == [(g.label, g.is_unread) for g in old]
        reach = 0.3 * back.pitch
        assert [g.anchor[0] for g in new] == pytest.approx([g.anchor[0] for g in old], abs=reach)
    assert not any(glyph.is_fixed for glyph in back.lines[5].glyphs)


@pytest.mark.parametrize("kind", ["text", "tei", "page", "alto"])
def test_training_on_an_export_learns_nothing_from_its_gaps(leaf_file, kind):
    path = leaf_file.with_suffix(".txt" if kind == "text" else ".xml")
    path.write_bytes(exported(page(), kind, leaf_file))
    model = leaves.starter()
    gathered = gather(expand([leaf_file]), model.alphabet, model)
    assert not gathered.failures
    taught = {label for labelled in gathered.labelled_lines for _, label in labelled.examples()}
    assert taught <= set(model.labels) - {UNLABELLED}
    # A line with nothing unknown in it says that the rest of its ink is no letter.
    whole = [
        "".join(labelled.labels) for labelled in gathered.labelled_lines if labelled.known.all()
    ]
    assert whole == [x for at, x in enumerate(leaves.leaf_lines()) if at not in (1, 3, 5)]


def test_the_tei_header_counts_letters_and_no_gaps():
    checked = [glyph.id for glyph in page().lines[0].letters[:3]]
    own, tally = edits.confirm(page(), checked), Tally()
    tally.add(own, own)
    letters = sum(glyph.label.isalpha() for glyph in own.glyphs())
    assert tally.roles()[0].startswith(f"read {letters - 3} of the {letters} letters")
    assert not any("margins" in role for role in tally.roles())

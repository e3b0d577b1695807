"""The page as set, from pages that are made by hand."""

import io
import json
import re
from dataclasses import replace

import docx
import numpy as np
import pypdfium2
import pytest
from lxml import html

from support.exchange import NASTY
from uncial.document.alphabet import load_alphabet
from uncial.document.page import (
    Box,
    Correction,
    Glyph,
    Line,
    Mark,
    MarkChance,
    Origin,
    Page,
    Region,
    RegionKind,
)
from uncial.document.source import SourceDescription
from uncial.errors import FileError
from uncial.formats.readers.registry import read_drafts
from uncial.formats.word import word_text
from uncial.formats.writers.export_page import ExportHeader, ExportPage
from uncial.formats.writers.print_page import set_page
from uncial.formats.writers.print_parts import Doubt
from uncial.formats.writers.style import Style
from uncial.workflows.exporting import ExportOptions

SOURCE = SourceDescription("01", NASTY, "CC0", ("Ann", "Jörg"))
UNCHECKED = {"origin": Origin.PREDICTED}


def line(text, x, row, *changes):
    """A word starts after each space. A change is a letter's position, with marks or fields."""
    glyphs = []
    for at, (space, label) in enumerate(re.findall("( ?)(.)", text)):
        left, y = x + 20 * at, 100 + 40 * row
        marks = frozenset({Mark.WORD_START if space else Mark.JOINED})
        glyphs.append(
            Glyph(
                Box(left, y - 9, left + 18, y + 9),
                (left + 9, y),
                label,
                Origin.CONFIRMED,
                marks=marks,
            )
        )
    for at, *own in changes:
        for x in own:
            fields = x if isinstance(x, dict) else {"marks": glyphs[at].marks | {x}}
            glyphs[at] = replace(glyphs[at], **fields)
    return Line((glyphs[0].anchor, glyphs[-1].anchor), 40, tuple(glyphs), is_divided=True)


def leaf_of(*regions, alphabet="greek-uncial"):
    header = ExportHeader("book", load_alphabet(alphabet), "none", source=SOURCE)
    return ExportPage(Page("scan", 1200, 900, regions, citation="7v"), header, "scan.jpg")


def column(*lines):
    return Region(RegionKind.COLUMN, lines)


def whole_leaf():
    mended = {"corrections": (Correction("ca", "ΕΙ"), Correction("cc", ""))}
    first = column(
        line(
            " ΚΑΙ Ο ΘϹ· ΛΕ",
            100,
            0,
            (0, Mark.EKTHESIS, Mark.INITIAL, {"verse": "Mark 1:9"}),
            (4, Mark.OVERLINE),
            (5, Mark.OVERLINE),
            (7, Mark.SPACE),
        ),
        line(
            "ΓΙ ΑΛΛ ΙΝΑ ΤΟ",
            100,
            1,
            (1, mended),
            (4, Mark.APOSTROPHE),
            (5, Mark.DIAERESIS, {"verse": "Mark 1:10"}),
            (9, Mark.FINAL_NU),
        ),
    )
    unsure = {"chances": (MarkChance(Mark.OVERLINE, 0.3),)}
    second = column(
        line(
            " ΔΗΜΟΝ",
            700,
            0,
            (0, UNCHECKED | {"confidence": 0.6}),
            (2, UNCHECKED | unsure),
            (3, {"confidence": 0.2}),
        ),
        line(
            " ΕΝ ? ΤΩ",
            700,
            1,
            (2, Mark.GAP, {"extent": 3}),
            (3, Mark.SUPPLIED),
            (4, {"note": NASTY}),
        ),
    )
    return leaf_of(
        first,
        second,
        Region(RegionKind.TITLE, (line(" ΚΑΤΑ", 700, -2),)),
        Region(RegionKind.MARGIN, (line(" ΟΥΞ", 500, 1, (2, UNCHECKED)),)),
        Region(RegionKind.MARGIN, (line(" ΨΨ", 1100, 0, (0, UNCHECKED), (1, UNCHECKED)),)),
    )


def printed(name, *leaves, **style):
    return ExportOptions(name, Style(**style)).render(leaves)


def plain(parts):
    return "".join(piece.text for piece in parts)


def test_the_leaf_is_set_with_its_words_marks_margins_and_hands():
    page = set_page(whole_leaf(), Style(spaces=True))
    assert [{row: plain(x.text) for row, x in block.lines.items()} for block in page.blocks] == [
        {0: "ΚΑΙ Ο Θ\u0305Ϲ\u0305·\u2003ΛΕ-", 1: "ΓΙ ΑΛΛ’ 10Ι\u0308ΝΑ ΤΟ¯"},
        {1: "ΟΥ[?]"},
        {0: "ΔΗΜΟΝ", 1: "ΕΝ [+++] [Τ]Ω"},
    ]
    assert [(block, plain(x.lead), plain(x.text)) for block, x in page.head] == [
        (2, "title", "ΚΑΤΑ")
    ]
    top, below = page.blocks[0].lines.values()
    assert (top.is_hanging, below.is_hanging, top.text[0].is_initial) == (True, False, True)
    assert (plain(top.lead), below.text[1].above) == ("1:9", "ΕΙ (ca), om. (cc)")
    doubts = [piece.doubt for piece in page.blocks[2].lines[0].text]
    assert doubts == [Doubt.LETTER, Doubt.NONE, Doubt.MARK, Doubt.NONE, Doubt.NONE]
    assert "1.2 ΛΕΓΙ] ΛΕΓΕΙ ca; ΛΕΓ cc" in plain(page.notes[1])
    assert "left out of 2 lines" in plain(page.notes[2])


def text_in(name, content):
    if name == "print-html":
        return html.fromstring(content).body.text_content()
    if name == "print-docx":
        body = docx.Document(io.BytesIO(content)).element.body
        return "".join(x.text for x in body.iter("{*}t"))
    return "".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(content))


@pytest.mark.parametrize("name", ["print-html", "print-docx", "print-pdf"])
def test_each_kind_of_file_has_the_source_and_only_the_checked_text(name):
    text = text_in(name, printed(name, whole_leaf(), leaf_of()))
    for wanted in f"01 · {NASTY}", "7v · Mark 1:9–1:10", "Ann; Jörg · Licence: CC0", "ΔΗΜΟΝ":
        assert wanted in text
    assert "ΕΙ (ca), om. (cc)" in text and "ΛΕΓΕΙ ca" in text and "a doubtful letter" in text
    assert text.count(NASTY) == 3 and not set("ΞΨ") & set(text)


def test_a_correctors_text_says_whose_it_is():
    content = ExportOptions("print-html", hand="cc").render([whole_leaf()])
    assert re.search(r"as cc left it.*ΛΕ-\sΓ ΑΛΛ", text_in("print-html", content), re.S)


def test_the_other_pages_for_people_are_headed_too_and_word_takes_it_for_no_text(tmp_path):
    page = html.fromstring(printed("html", whole_leaf()))
    assert (page.findtext(".//h1"), page.find_class("credit")[0].text) == (
        f"01 · {NASTY}",
        SOURCE.credit,
    )
    about = pypdfium2.PdfDocument(printed("pdf", whole_leaf())).get_metadata_dict()
    assert (about["Title"], about["Author"]) == (f"01 · {NASTY}", "Ann; Jörg")
    (path := tmp_path / "leaf.docx").write_bytes(printed("docx", whole_leaf()))
    assert "Jörg" in docx.Document(path).sections[0].header.paragraphs[0].text
    assert "Jörg" not in word_text(path)[0]
    path.write_bytes(printed("print-docx", whole_leaf()))
    with pytest.raises(FileError, match="set for printing"):
        word_text(path)


def ink_of(leaf):
    """The rows of the first line's band that have black ink."""
    (page,) = pypdfium2.PdfDocument(printed("print-pdf", leaf))
    band = page.render(8, crop=(250, 715, 250, 97)).to_numpy().max(axis=2) < 90
    return set(np.flatnonzero(band.any(axis=1)).tolist())


@pytest.mark.parametrize("marks", [(), (Mark.DIAERESIS,)])
def test_an_overline_is_printed_clear_of_its_letter(marks):
    bare, lined = (
        ink_of(leaf_of(column(line(" Ι", 100, 0, (0, *marks, *more)))))
        for more in ([], [Mark.OVERLINE])
    )
    assert max(lined - bare) < min(bare) - 3


def boxes_in(page):
    text = page.get_textpage()
    letters = text.get_text_range()
    return [(x, text.get_charbox(at)) for at, x in enumerate(letters) if not x.isspace()]


def test_no_letter_of_a_long_or_a_wide_leaf_falls_off_the_paper():
    long = leaf_of(column(*(line(" ΞΕ", 100, row) for row in range(130))))
    wide = leaf_of(*(column(line(" ΞΕΝΟΙ" * 8, 900 * at, 0)) for at in range(5)))
    pages = list(pypdfium2.PdfDocument(printed("print-pdf", long, wide)))
    assert sum(x == "Ξ" for page in pages for x, _ in boxes_in(page)) == 170
    for page in pages:
        for _, (left, bottom, right, _) in boxes_in(page):
            assert min(left, bottom, page.get_width() - right) > 30


def test_hebrew_runs_leftwards_from_the_right_hand_column():
    leaf = leaf_of(column(line(" אב", 700, 0)), column(line(" גד", 100, 0)), alphabet="hebrew")
    (page,) = pypdfium2.PdfDocument(printed("print-pdf", leaf))
    text = page.get_textpage()
    lefts = {
        chr(pypdfium2.raw.FPDFText_GetUnicode(text, at)): text.get_charbox(at)[0]
        for at in range(text.count_chars())
    }
    assert lefts["א"] > lefts["ב"] > lefts["ג"] > lefts["ד"]


def test_readings_that_would_overlap_become_one_and_are_whole_in_the_notes():
    changes = [(at, {"corrections": (Correction(f"hand {at}", "ΟΥΚΕΤΙ"),)}) for at in (0, 2)]
    page = set_page(leaf_of(column(line(" ΑΒΓ", 100, 0, *changes))), Style(spaces=True))
    assert [x.above for x in page.blocks[0].lines[0].text] == ["", "ΟΥΚΕΤΙ (hand 0) | ΟΥΚ…", ""]
    assert "ΟΥΚΕΤΙΒΓ hand 0; ΑΒΟΥΚΕΤΙ hand 2" in plain(page.notes[1])


def test_letters_that_the_fonts_lack_are_refused_and_other_characters_named():
    with pytest.raises(FileError, match=r"fonts lack ܐ.*HTML or Word"):
        printed("print-pdf", leaf_of(column(line(" ܐ", 100, 0))))
    noted = leaf_of(column(line(" Α", 100, 0, (0, {"note": "中"}))))
    assert "U+4E2D" in text_in("print-pdf", printed("print-pdf", noted))


def test_coptic_is_refused_where_its_font_is_not_installed(install_fonts):
    install_fonts()
    letters = "".join(x for x in load_alphabet("coptic").labels if x.isalpha())
    with pytest.raises(FileError, match=r"fonts lack .*HTML or Word"):
        printed("print-pdf", leaf_of(column(line(f" {letters}", 100, 0))))


def test_every_coptic_letter_is_printed(shared, install_fonts):
    install_fonts(shared / "fonts" / "NotoSansCoptic-Regular.ttf")
    letters = "".join(x for x in load_alphabet("coptic").labels if x.isalpha())
    text = text_in("print-pdf", printed("print-pdf", leaf_of(column(line(f" {letters}", 100, 0)))))
    assert len(letters) > 30 and set(letters) <= set(text)


def test_json_counts_the_unchecked_letters_of_each_aside():
    margin = line(" ΨΨ ΞΞ", 900, 3, (2, UNCHECKED), (3, UNCHECKED))
    leaf = leaf_of(column(line(" ΚΑΙ", 100, 0)), Region(RegionKind.MARGIN, (margin,)))
    assert json.loads(printed("json", leaf))[0]["asides"][0]["unchecked"] == [2]


def test_no_page_for_people_passes_off_an_unchecked_margin_as_text(tmp_path):
    margin = line(" ΨΨ ΞΞ", 900, 3, (2, UNCHECKED), (3, UNCHECKED))
    leaf = leaf_of(column(line(" ΚΑΙ", 100, 0)), Region(RegionKind.MARGIN, (margin,)))
    page = html.fromstring(printed("html", leaf))
    assert [x.text for x in page.iter("h3")] == ["Column 1", "Margin (partly unchecked)"]
    assert [x.text for x in page.find_class("unchecked")] == ["Ξ", "Ξ"]
    (path := tmp_path / "leaf.docx").write_bytes(printed("docx", leaf))
    paragraphs = docx.Document(path).paragraphs
    assert [run.text for x in paragraphs for run in x.runs if run.italic] == [" ΞΞ"]
    assert "Ψ" not in read_drafts(path, leaf.header.alphabet)[0].text
    text = pypdfium2.PdfDocument(printed("pdf", leaf))[0].get_textpage().get_text_range()
    assert "ψψ" in text and "ξ" not in text

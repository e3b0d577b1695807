"""Transcriptions as Coptologists, digital libraries and scholars in other languages write them."""

import unicodedata

import docx
import pytest
from docx.enum.section import WD_SECTION
from docx.enum.style import WD_STYLE_TYPE
from docx.oxml import OxmlElement

from support.shared import SHARED
from uncial.document.alphabet import load_alphabet
from uncial.document.text import composed
from uncial.document.verses import passage_of
from uncial.formats.readers.build import build
from uncial.formats.readers.registry import pasted_drafts, read_drafts
from uncial.formats.text import page_text

GREEK, COPTIC = load_alphabet(), load_alphabet("coptic")


def pages_of(source, alphabet=GREEK):
    drafts = (pasted_drafts if isinstance(source, str) else read_drafts)(source, alphabet)
    return [build(draft, alphabet, None)[0] for draft in drafts]


def texts_of(source, alphabet=GREEK):
    return [composed(page_text(page).strip()) for page in pages_of(source, alphabet)]


@pytest.mark.parametrize(
    "typed", ["ⲙ\u0304ⲛ\u0304ⲧ\u0304ⲉ", "ⲙ\ufe24ⲛ\ufe26ⲧ\ufe25ⲉ", "ⲙ\u035eⲛ\u035eⲧⲉ"]
)
@pytest.mark.parametrize("form", ["{}", "<ab><lb/><w>{}</w></ab>"])
def test_every_coptic_stroke_is_an_overline(typed, form):
    assert texts_of(form.format(typed), COPTIC) == ["Ⲙ̅Ⲛ̅Ⲧ̅Ⲉ"]


def test_a_macron_is_a_stroke_in_greek_but_not_in_latin():
    assert texts_of("θ\u0304ς\u0304 ᾱ") == ["Θ̅Ϲ̅ Α̅"]
    assert texts_of("ⲡⲉ\u2cef", COPTIC) == ["ⲠⲈ¯"]
    assert "\u0305" not in texts_of("rōma", load_alphabet("latin"))[0]


@pytest.mark.parametrize("form", ["NFC", "NFD"])
@pytest.mark.parametrize(
    "remark", ["effacé", "Lücke", "(déchiré)", "(torn)", "été", "à côté", "l'écrit", "größer"]
)
@pytest.mark.parametrize("first", ["εν", "[ε]ν"])
def test_an_editors_word_may_have_accents(form, remark, first):
    typed = unicodedata.normalize(form, f"{first} αρχη ην ο λογος {remark}")
    (draft,) = pasted_drafts(typed, GREEK)
    page, notes = build(draft, GREEK, None)
    assert page_text(page).endswith("Ν ΑΡΧΗ ΗΝ Ο ΛΟΓΟϹ\n")
    assert remark.split()[-1] in " ".join(notes)
    assert "(" not in "".join(glyph.form for glyph in page.glyphs())


def test_look_alikes_with_a_scribes_marks_are_still_text():
    assert texts_of("λεγει αυτοις I̅C̅ KAÏ") == ["ΛΕΓΕΙ ΑΥΤΟΙϹ Ι̅Ϲ̅ ΚΑΪ"]


def test_parts_of_a_work_start_no_column_and_give_the_verses():
    def part(kind, number, inside):
        return f'<div type="textpart" subtype="{kind}" n="{number}">{inside}</div>'

    verses = part("verse", 51, "<p><lb/>εν</p>"), part("verse", 1, "<p>αρχη<lb/>ην</p>")
    chapters = part("chapter", 1, verses[0]) + part("chapter", 2, verses[1])
    (page,) = pages_of(part("book", "John", chapters) + part("column", 2, "<lb/>ο"))
    assert page_text(page) == "ΕΝ ΑΡΧΗ\nΗΝ\n\nΟ\n"
    assert passage_of(page) == "John 1:51–2:1"


def test_a_phrase_is_one_word_only_in_coptic():
    phrases = "<ab><lb/><phr><w>{}</w> <w>{}</w></phr><phr><w>{}</w></phr></ab>"
    assert texts_of(phrases.format("ⲡ", "ϣⲁϫⲉ", "ⲡⲉ"), COPTIC) == ["ⲠϢⲀϪⲈ ⲠⲈ"]
    assert texts_of(phrases.format("ο", "λογος", "ην")) == ["Ο ΛΟΓΟϹ ΗΝ"]


def test_word_by_its_styles_sections_and_deleted_marks(tmp_path):
    document = docx.Document()
    document.styles["Heading 1"].style_id = "Titre1"
    own = document.styles.add_style("Rubrique", WD_STYLE_TYPE.PARAGRAPH)
    own.base_style = document.styles["Heading 1"]
    for style in "Heading 1", "Rubrique":
        document.add_paragraph("Κατὰ Ἰωάννην", style)
    for text in "εν αρ", "":
        mark = OxmlElement("w:rPr")
        mark.append(OxmlElement("w:del"))
        document.add_paragraph(text)._p.get_or_add_pPr().append(mark)
    document.add_paragraph("χη\nην\nο")
    for start, text in (WD_SECTION.NEW_COLUMN, "λογος\nκαι\nην"), (WD_SECTION.ODD_PAGE, "ο"):
        document.add_section(start)
        document.add_paragraph(text)
    document.add_section(WD_SECTION.CONTINUOUS)
    document.add_paragraph("θεος")
    document.save(tmp_path / "a.docx")
    assert texts_of(tmp_path / "a.docx") == ["ΕΝ ΑΡΧΗ\nΗΝ\nΟ\n\nΛΟΓΟϹ\nΚΑΙ\nΗΝ", "Ο\nΘΕΟϹ"]


def test_the_shared_cases(shared):
    cases = SHARED / "cases"
    lines = texts_of(cases / "27-coptic-strokes.txt", COPTIC)[0].splitlines()
    assert lines[0].startswith("Ϩ̅Ⲛ̅ ") and lines[1] == lines[2] == "Ⲛ̅ϬⲒ ⲠϢⲀϪⲈ Ⲓ̅Ⲥ̅ ⲠⲈⲬ̅Ⲣ̅Ⲥ̅"
    pages = pages_of(cases / "28-coptic-parts.xml", COPTIC)
    assert [page.citation for page in pages] == ["AB11", "AB12"]
    assert [len(column.lines) for column in pages[0].columns] == [4, 2]
    assert page_text(pages[0]).startswith("ϨⲚ̅ⲦⲈϨⲞⲨⲈⲒ\nⲦⲈ ⲚⲈϤϢⲞⲞⲠ\nⲚ̅ϬⲒⲠϢⲀϪⲈ")
    assert page_text(pages[1]) == "Ⲙ̅Ⲛ̅Ⲧ̅ⲈⲢⲞ Ⲭ̅Ⲣ̅Ⲥ̅\n"
    (page,) = pages_of(cases / "28-chapters-as-parts.xml")
    assert (len(page.columns), passage_of(page)) == (2, "8:37–9:1")
    assert texts_of(cases / "41-accented-remarks.txt") == [
        "ΖΗΤΟΥΝΤΕϹ ΠΑΡ ΑΥ\nΤΟΥ ϹΗΜΙΟΝ ΙΔΙΝ\nΤΟΥ ΟΥΡΑΝΟΥ\nΤΕϹ ΑΥΤΟΝ"
    ]
    assert texts_of(cases / "42-german-word.docx") == [
        "ΑΡΧΗ ΤΟΥ ΕΥΑΓΓΕΛΙΟΥ\nΚΑΘΩϹ ΓΕΓΡΑΠΤΑΙ ΕΝ",
        "ΤΩ ΗϹΑΙΑ ΤΩ ΠΡΟΦΗΤΗ",
    ]

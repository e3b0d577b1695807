"""Leiden text, MES and Word documents."""

import re
import unicodedata

import docx
import pytest
from docx.enum.text import WD_BREAK
from docx.oxml import parse_xml

from support.exchange import Imported, annotated_page, exported
from support.shared import SHARED
from uncial.document.alphabet import load_alphabet
from uncial.document.corrected import CORRECTED, as_left_by, hands_on
from uncial.document.page import Mark
from uncial.document.verses import passage_of
from uncial.errors import FileError
from uncial.formats.readers.build import build
from uncial.formats.readers.registry import pasted_drafts, read_drafts
from uncial.formats.text import page_text

GREEK = load_alphabet()
WORD = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'


def built(drafts):
    return [build(draft, GREEK, None)[0] for draft in drafts]


def text_of(page, hand="first"):
    return unicodedata.normalize("NFC", page_text(as_left_by(hand, page, GREEK)).strip())


@pytest.mark.parametrize(
    ("line", "on_the_page"),
    [
        ("σημι⟨ε⟩ον <δε> ι{ι}διν", "ϹΗΜΙΟΝ ΙΙΔΙΝ"),
        ("θ(εο)υ πιραζο(ν)", "ΘΥ ΠΙΡΑΖΟ¯"),
        ("εις vac. το (vacat) περαν vac. 3", "ΕΙϹ ΤΟ ΠΕΡΑΝ"),
        ("[ca. 5]εν [- - -] ο [ ̣ ̣ ̣]ς [ -ca.?- ]", "[±5]ΕΝ […] Ο [±3]Ϲ […]"),
        ("ε[..]ν [...] ο[ca. 4-6]ς [±2]α [ca. 900]", "Ε[±2]Ν […] Ο[±5]Ϲ [±2]Α […]"),
        ("]και λο[γος", "[…]ΚΑΙ ΛΟ[ΓΟϹ]"),
        ("λο]γος ην[", "[ΛΟ]ΓΟϹ ΗΝ[…]"),
        ("ε ̣ ̣ν α̣ρχη", "Ε[++]Ν Α̣ΡΧΗ"),
        ("(m2) (ἔτους) ιβ (sic) [ε]ν traces", "ΙΒ [Ε]Ν […]"),
        ("〚ο〛 λο\\γ/ος KAI ην", "⟦Ο⟧ ΛΟΟϹ ΚΑΙ ΗΝ"),
        ("σημιον (l. σημεῖον) ι (= εἰ) ((δηναρια)) β", "ϹΗΜΙΟΝ Ι Β"),
        ("εν ⟦αρχη\nην ο\nλογος⟧ και", "ΕΝ ⟦ΑΡΧΗ⟧\n⟦ΗΝ Ο⟧\n⟦ΛΟΓΟϹ⟧ ΚΑΙ"),
        ("εν[\nαρχη\n]ην", "ΕΝ[…]\nΑΡΧΗ\n[…]ΗΝ"),
        ("εν αρχη / ην ο λο/γος / και", "ΕΝ ΑΡΧΗ\nΗΝ Ο ΛΟ\nΓΟϹ\nΚΑΙ"),
        ("1 εν αρχι\n2 ην ο\n\n1 l. ἀρχῇ\n2 ὁ ἦν", "ΕΝ ΑΡΧΙ\nΗΝ Ο"),
        ("α[βγ ca.4 δ]ε", "Α[ΒΓ] [±4] [Δ]Ε"),
    ],
)
def test_leiden_signs(line, on_the_page):
    assert text_of(*built(pasted_drafts(line, GREEK))) == on_the_page


def test_an_editors_letters_and_additions_above_the_line_are_kept_for_what_they_are():
    (page,) = built(pasted_drafts("σημι⟨ε⟩ον θ(εο)υ λο\\γ/ος", GREEK))
    assert text_of(page, CORRECTED) == "ϹΗΜΙΟΝ ΘΥ ΛΟΓΟϹ"
    assert exported(page, "text", case="imported").decode() == "σημιον θυ λοος\n"
    tei = exported(page, "igntp").decode()
    assert 'σημι<supplied reason="omitted">ε</supplied>ον' in tei and "θ<ex>εο</ex>υ" in tei


def test_a_blank_an_apostrophe_and_the_kinds_of_abbreviation_are_marks():
    def marked(text, mark):
        (page,) = built(pasted_drafts(text, GREEK))
        return "".join(glyph.label for glyph in page.glyphs() if mark in glyph.marks)

    assert marked("αλλʼ ο vac. δ’ αν ην.’", Mark.APOSTROPHE) == "ΛΔ"
    assert marked("αλλʼ ο vac. δ’ αν", Mark.SPACE) == "Δ"
    assert marked("40001001 /ο =κε $κε", Mark.NUMERAL) == "ΚΕ"
    assert marked("40001001 /ο =θσ $ιβ", Mark.NOMEN_SACRUM) == "ΘϹ"


def test_the_editors_latin_is_text_in_a_latin_manuscript():
    (draft,) = pasted_drafts("vestigia eius vacat (vac.) domus", load_alphabet("latin"))
    assert draft.text.split() == ["vestigia", "eius", "vacat", "domus"]


def test_a_papyrus_as_it_is_printed():
    text = (
        "P.Test. 1\nrecto\ncol. i\n1 μηνιν αει-\nδε θεα\n——\nουλομε-\nνην η\n5μυρια\n"
        "col. ii\nαλγε\nverso\nεθηκε\nπολλας\nδε\nApparatus\n2. l. ἄειδε θεά\n"
    )
    drafts = pasted_drafts(text, GREEK)
    recto, verso = built(drafts)
    assert (recto.citation, verso.citation, len(recto.columns)) == ("recto", "verso", 2)
    assert exported(recto, "reading").decode() == "μηνιν αειδε θεα\nουλομενην η μυρια αλγε\n"
    assert (
        text_of(verso) == "ΕΘΗΚΕ\nΠΟΛΛΑϹ\nΔΕ"
        and "line 1, 2, 3, 10, 12, 16, 17" in drafts[0].notes[1]
    )


def test_a_long_text_without_pages_is_cut_and_says_so():
    drafts = pasted_drafts("εν αρχη\n" * 2100, GREEK)
    assert (len(drafts), sum(len(x.lines) for x in drafts)) == (11, 2100)
    assert "marks no pages" in drafts[0].notes[0]


def test_every_sign_of_mes():
    text = (
        "40001001 \\βι%βλ^οσ =ι/υ $ιβ ~και &\n40001002 -\n"
        "40001003 |x{ε/ν} {ην} a{ον} δε {το} b{} x{} {ο} �υ \\2αρχη\n"
    )
    first, second = built(pasted_drafts(text, GREEK))
    assert text_of(first) == unicodedata.normalize(
        "NFC", "ΒΙ̣Β[Λ]ΟϹ Ι̅\nΥ̅ Ι̅Β̅ [ΚΑΙ] […]\n\nΕ\nΝ ΔΕ ΤΟ [+]Υ\n[…]"
    )
    assert hands_on(first) == ["scribe", "a", "b"]
    assert text_of(first, CORRECTED).split("\n\n")[1] == "Ο\nΝ ΔΕ Ο [+]Υ\n[…]"
    assert [passage_of(x) for x in (first, second)] == ["Matthew 1:1–1:3", "Matthew 1:3"]
    with pytest.raises(FileError, match="line 1 has a brace"):
        pasted_drafts("40001001 /εν x{αρχη", GREEK)


def test_mes_keeps_words_out_of_lost_lines_and_other_verse_marks_out_of_words():
    text = "40001001 /εν ⋄2αρχη\n40001002 -~\n40001003 /20&*ην\n"
    (page,) = built(pasted_drafts(text, GREEK))
    assert text_of(page) == "ΕΝ ΑΡΧΗ\n[…]\n[…]ΗΝ"
    tei = exported(page, "igntp").decode()
    assert "αρχη</w></ab>" in tei and "⋄" not in tei and "K1V2" not in tei


@pytest.mark.parametrize(
    ("line", "corrected"),
    [("και \\ε/λεγον", "ΚΑΙ ΕΛΕΓΟΝ"), ("εν ⟦τη⟧\\τω/ ην", "ΕΝ ΤΩ ΗΝ"), ("\\ο/ λογος", "Ο ΛΟΓΟϹ")],
)
def test_an_addition_above_the_line_goes_with_its_own_word(line, corrected):
    assert text_of(*built(pasted_drafts(line, GREEK)), CORRECTED) == corrected


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("1. λογος <:καὶ|reg|κε:>", "Leiden"),
        ("<V 1> ο [ns]θς[\\ns]", "Collate"),
        ("E)N A)RXH=| H)=N O(/TI", "Beta Code"),
    ],
)
def test_tagged_text_is_refused(text, name):
    with pytest.raises(FileError, match=name):
        pasted_drafts(text, GREEK)


def test_the_whole_of_mark_in_mes(shared):
    path = shared / "scholars-files" / "cntr-sinaiticus-mark.txt"
    pages, source = built(read_drafts(path, GREEK)), path.read_text("utf-8")
    assert [[len(x.lines) for x in page.columns] for page in pages[:-1]] == [[48] * 4] * 21
    for hand, unwanted in ("first", r"(?<!x)\{[^}]*\}"), ("scribe", r"x\{[^}]*\}"):
        wanted = re.sub(r"[^α-ωϗ¯\s]", "", re.sub(unwanted, "", source)).replace("σ", "ϲ").split()
        glyphs = (g for page in pages for g in as_left_by(hand, page, GREEK).glyphs())
        found = "".join(
            " " * (Mark.WORD_START in g.marks) + g.label + "¯" * (Mark.FINAL_NU in g.marks)
            for g in glyphs
        )
        assert found.lower().replace("?", "").split() == wanted


def test_a_word_document_as_it_is_seen(tmp_path):
    document = docx.Document()
    document.add_heading("Κατὰ Ἰωάννην")
    line = document.add_paragraph("εν ")
    for tag, kind, text in ("ins", "t", "αρχη"), ("del", "delText", "τελει"):
        line._p.append(
            parse_xml(f"<w:{tag} {WORD}><w:r><w:{kind}>{text}</w:{kind}></w:r></w:{tag}>")
        )
    line.add_run(" ψ").font.hidden = True
    line.add_run("\nην ")
    line.add_run("ο").font.strike = True
    line.add_run().add_break(WD_BREAK.PAGE)
    table = document.add_table(2, 3)
    for cell, text in zip(table._cells, ["1", "λογος", "προς", "2", "και", "τον"], strict=True):
        cell.text = text
    document.save(tmp_path / "a.docx")
    result = Imported(tmp_path, tmp_path / "a.docx")
    assert list(map(text_of, result.pages)) == ["ΕΝ ΑΡΧΗ\nΗΝ ⟦Ο⟧", "ΛΟΓΟϹ\nΚΑΙ\n\nΠΡΟϹ\nΤΟΝ"]
    assert "1 hidden text" in " ".join(result.notes)


def test_uncials_own_word_export_comes_back(tmp_path):
    (tmp_path / "a.docx").write_bytes(exported(annotated_page(), "docx"))
    result = Imported(tmp_path, tmp_path / "a.docx")
    assert page_text(result.page) == page_text(annotated_page())
    assert "1 title or margin" in " ".join(result.notes)


def test_a_document_that_cannot_be_read_says_why(tmp_path):
    document = docx.Document()
    document.add_paragraph().add_run("e0n a)rxh|~").font.name = "SPIonic"
    document.save(tmp_path / "font.docx")
    (tmp_path / "locked.docx").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(600))
    (tmp_path / "old.doc").write_bytes(b"\xd0\xcf\x11\xe0")
    causes = {"font.docx": "font SPIonic", "locked.docx": "password", "old.doc": "save it as .docx"}
    for name, cause in causes.items():
        assert cause in Imported(tmp_path, tmp_path / name).failures[0]


def test_the_shared_word_document(shared):
    (page,) = built(read_drafts(SHARED / "cases" / "20-transcription.docx", GREEK))
    (plain,) = built(read_drafts(shared / "sinaiticus" / "mark-08.txt", GREEK))
    assert page_text(page) == page_text(plain)

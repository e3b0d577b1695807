from dataclasses import replace

import pytest
from lxml import etree

from support.witnesses import BOOK, GREEK, TEXT, VERSES, collator, read_page, transcribed
from uncial.collation.findings import interchanges
from uncial.collation.run import rendered
from uncial.document.page import Alternative, Correction
from uncial.project import edits


def differences(page):
    return collator().collate(1, page).differences


def changed(old, new, tmp_path, is_divided):
    assert TEXT.count(old) == 1
    if not is_divided:
        page = read_page(TEXT.replace(old, new))
        return edits.confirm(page, [glyph.id for glyph in page.glyphs()])
    (page,) = transcribed(tmp_path, [verse.replace(old, new) for verse in VERSES])
    return page


@pytest.mark.parametrize("is_divided", [False, True])
@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("εθηκεν", "επεθηκεν", [("εθηκεν", "ΕΠΕΘΗΚΕΝ")]),
        ("ηλθεν", "προσηλθεν", [("ηλθεν", "ΠΡΟϹΗΛΘΕΝ")]),
        ("εθηκεν", "τοτε εθηκεν", [("", "ΤΟΤΕ")]),
        ("τους λογους", "τον λογον", [("τους λογους", "ΤΟΝ ΛΟΓΟΝ")]),
        ("εις την πολιν", "εν τη πολει", [("εις την πολιν", "ΕΝ ΤΗ ΠΟΛΕΙ")]),
        ("ελαιον και σιτον", "ελαια και σιτα", [("ελαιον", "ΕΛΑΙΑ"), ("σιτον", "ϹΙΤΑ")]),
        (
            "καμηλων βασταζοντων εξελθοντες ουν",
            "των καμηλων βασταζοντων εξελθοντες",
            [("", "ΤΩΝ"), ("ουν", "")],
        ),
    ],
)
def test_entries_are_of_whole_words_that_belong_together(old, new, expected, tmp_path, is_divided):
    found = differences(changed(old, new, tmp_path, is_divided))
    assert [(x.edition, x.manuscript) for x in found] == expected


def test_a_transcribers_word_breaks_decide(tmp_path):
    (found,) = differences(changed("και εγω", "καγω", tmp_path, True))
    assert (found.edition, found.manuscript, found.spelling) == ("και εγω", "ΚΑΓΩ", "crasis")
    (found,) = differences(changed("εχαρη", "ξυψζεχαρη", tmp_path, True))
    assert (found.edition, found.manuscript) == ("εχαρη", "ΞΥΨΖΕΧΑΡΗ")


@pytest.mark.parametrize(
    ("text", "expected", "named"),
    [
        ("ΙΔΕΝ", "ΕΙΔΕΝ", ["Ι for ΕΙ"]),
        ("ΝΕΙΚΩΝΤΙ", "ΝΙΚΩΝΤΙ", ["ΕΙ for Ι"]),
        ("ΠΟΙΙΤΑΙ", "ΠΟΙΕΙΤΕ", ["Ι for ΕΙ", "ΑΙ for Ε"]),
        ("ΑΝΥΞΟΝ", "ΑΝΟΙΞΟΝ", ["Υ for ΟΙ"]),
        ("ϹΥΝΖΗΤΙΝ", "ϹΥΖΗΤΕΙΝ", ["adds Ν", "Ι for ΕΙ"]),
    ],
)
def test_an_itacism_is_named_by_whole_vowels(text, expected, named):
    found = interchanges(text, expected, GREEK)
    assert [*map(str, found)] == named
    assert [x.is_itacism for x in found] == [" for " in x for x in named]


def test_a_spelling_variant_has_its_interchanges():
    (found,) = differences(read_page(TEXT.replace("τειχος", "τιχος")))
    assert (found.letters, found.interchanges) == ("Ι for ΕΙ", (("Ι", "ΕΙ", True),))


def with_letter(page, at, **changes):
    own = [*page.glyphs()][at]
    return page.with_lines(
        lambda x: replace(
            x, glyphs=tuple(replace(g, **changes) if g is own else g for g in x.glyphs)
        )
    )


def test_a_word_that_was_read_as_the_editions_is_no_variant_in_tei():
    page = with_letter(read_page(TEXT), 30, alternatives=(Alternative("Ψ", 0.95),))
    collation = collator().collate(1, page)
    assert [x.description for x in collation.differences] == ["no variant as read"]
    (entry,) = etree.fromstring(rendered("tei", [collation], "leaf", BOOK, {})).iter("{*}app")
    assert entry.find("{*}rdg") is None and entry[0].get("wit") == "#edition #manuscript"


@pytest.mark.parametrize(
    ("changes", "hands", "note"),
    [
        ({"ca": "Λ"}, ("ca",), "ca brings it to the edition's reading"),
        ({"ca": "Ψ", "cb": "Λ"}, ("cb",), "ca changes it to ΚΑΜΗΨΩΝ, and then cb brings it"),
        ({"ca": "Λ", "cb": "Δ"}, (), "reading, and then cb restores the first hand's"),
    ],
)
def test_notes_follow_the_order_of_hands(changes, hands, note):
    page = read_page(text := TEXT.replace("καμηλων", "καμηδων"))
    parts = tuple(Correction(hand, letter) for hand, letter in changes.items())
    (found,) = differences(with_letter(page, text.replace(" ", "").index("δων"), corrections=parts))
    assert found.corrected_by == hands and note in found.note

"""Words in Latin letters among Greek: the editor's, or Greek typed on the wrong keyboard."""

import unicodedata

import pytest

from uncial.document.alphabet import load_alphabet
from uncial.document.leiden import typed_text
from uncial.document.text import composed, written
from uncial.document.typed import glyphs_of, runs_in
from uncial.formats.readers.registry import pasted_drafts

GREEK = load_alphabet()
LINE = "εν αρχη ην ο λογος"


def letters_of(runs):
    glyphs, strangers = glyphs_of(runs, GREEK)
    return composed(written(glyphs)), strangers


@pytest.mark.parametrize("form", ["NFC", "NFD"])
@pytest.mark.parametrize("word", ["\u00b5m", "\u03bcm", "(\u00b5m)", "Taë", "Aë", "am"])
def test_an_editors_word_adds_no_letters_and_is_reported(word, form):
    typed = typed_text(unicodedata.normalize(form, f"{LINE} {word}"), GREEK)
    assert letters_of(typed.lines[0].runs) == ("ΕΝ ΑΡΧΗ ΗΝ Ο ΛΟΓΟϹ", "")
    assert (typed.left_out, typed.slips) == ([word], [])


@pytest.mark.parametrize("word", ["\u00b5m", "Taë", "Aë", "am", "été"])
def test_nor_does_it_in_another_tools_line(word):
    text, strangers = letters_of(runs_in(f"{LINE} {word}"))
    assert text == "ΕΝ ΑΡΧΗ ΗΝ Ο ΛΟΓΟϹ"
    assert len(strangers) == len(word)


@pytest.mark.parametrize(
    ("word", "greek"), [("\u00b5εν", "ΜΕΝ"), ("ο\u00b5\u00b5α", "ΟΜΜΑ"), ("λογoc", "ΛΟΓΟϹ")]
)
def test_look_alikes_within_a_greek_word_are_greek(word, greek):
    typed = typed_text(f"{LINE} {word}", GREEK)
    for runs in typed.lines[0].runs, runs_in(f"{LINE} {word}"):
        assert letters_of(runs) == (f"ΕΝ ΑΡΧΗ ΗΝ Ο ΛΟΓΟϹ {greek}", "")


def test_whole_words_of_look_alikes_are_greek_but_are_listed():
    typed = typed_text(f"{LINE} KAÏ to cut.", GREEK)
    assert letters_of(typed.lines[0].runs)[0].endswith("ΚΑΪ ΤΟ ϹΥΤ")
    assert typed.slips == ["KAÏ", "to", "cut"]


def test_an_import_says_which_words_it_left_out_and_which_it_took_as_greek():
    (draft,) = pasted_drafts(f"{LINE} 5 \u00b5m\n{LINE} cut Taë", GREEK)
    assert draft.notes == [
        "taken as the editor's words, and left out: \u00b5m, Taë",
        "typed in Latin letters, but taken as greek-uncial: cut",
    ]

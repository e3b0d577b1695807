from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.projects import leaf_page
from uncial.document.alphabet import load_alphabet
from uncial.document.page import (
    NO_BOX,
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
from uncial.errors import UncialError
from uncial.search import index, words
from uncial.search.division import has_all_breaks
from uncial.search.hits import Indexed, Text
from uncial.search.index import Catalogue, Editions
from uncial.search.question import question_of
from uncial.search.slots import slots_of, verses_of
from uncial.search.verses import reference_in

GREEK = load_alphabet()


def page_of(text, origin=Origin.CONFIRMED):
    """A space starts a word, | a line, and {Rev 1:1} a verse. Small letters are overlined."""
    lines, starts, verse, rest = [[]], True, "", iter(text)
    for sign in rest:
        if sign == "{":
            verse = "".join(iter(rest.__next__, "}"))
        elif sign == "|":
            lines.append([])
        elif sign == " ":
            starts = True
        else:
            marks = {Mark.WORD_START} if starts else set()
            marks |= {Mark.OVERLINE} if sign.islower() else set()
            glyph = Glyph(NO_BOX, (0, 0), sign.upper(), origin, marks=frozenset(marks), verse=verse)
            lines[-1].append(glyph)
            starts, verse = False, ""
    made = tuple(Line(((0, 0), (9, 0)), 40, tuple(x), is_divided=True) for x in lines)
    return Page("leaf", 9, 9, (Region(RegionKind.COLUMN, made),))


def changed(page, at, **fields):
    own = list(page.glyphs())[at]
    return page.with_lines(
        lambda x: replace(
            x, glyphs=tuple(replace(g, **fields) if g is own else g for g in x.glyphs)
        )
    )


def text_of(*pages):
    indexed = [
        Indexed(at, f"p{at}", slots_of(x, GREEK, True), None, verses_of(x)[0], has_all_breaks(x))
        for at, x in enumerate(pages)
    ]
    return Text(indexed, GREEK)


def find(typed, *pages, **options):
    return question_of(typed, GREEK, **options).find(text_of(*pages), 1000)


def readings(typed, *pages, **options):
    return [hit.reading for hit in find(typed, *pages, **options)]


@pytest.mark.parametrize("origin", [Origin.CONFIRMED, Origin.PREDICTED])
def test_a_whole_word_is_not_found_inside_another_or_across_two(origin):
    page = page_of("ΕΔΩΚΕΝ| ΕΝΑ| ΤΕ ΝΥΝ| ΕΝ| Α Ε|Ν", origin)
    assert len([x for x in find("εν", page) if x.score > 0.9]) == 5
    assert [x.place.line for x in find("ἐν", page, is_whole=True)] == [4, 5]
    assert [x.place.line for x in find("ενα", page, is_whole=True)] == [2]
    assert [x.place.line for x in find("εν α", page, is_whole=True)] == [4]


@given(st.lists(st.text("ΑΒ", min_size=1, max_size=3), min_size=1, max_size=30))
def test_whole_words_are_exactly_those_of_the_division_across_chunks(written):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(words, "_CHUNK", 7)
        hits = find("αβ", page_of("| ".join(written)), is_whole=True)
    assert [x.place.line - 1 for x in hits] == [at for at, x in enumerate(written) if x == "ΑΒ"]


def test_a_doubtful_break_lowers_the_score_either_way():
    page = changed(page_of("ΟΥ ΤΕ"), 2, chances=(MarkChance(Mark.WORD_START, 0.7),))
    (apart,), (together,) = (find(x, page, is_whole=True) for x in ("ου τε", "ουτε"))
    assert 1 > apart.score > together.score


def test_a_word_runs_on_to_the_next_page_and_ends_in_its_final_stroke():
    first = page_of("ΤΟ ΛΟ")
    second = changed(page_of("ΓΟ ΔΕ"), 0, marks=frozenset())
    second = changed(second, 1, marks=frozenset({Mark.FINAL_NU}))
    assert readings("λογον", first, second, is_whole=True) == ["ΛΟΓΟΝ"]
    for part in "λο", "λογο", "γον":
        assert not find(part, first, second, is_whole=True)


def test_a_correctors_word_is_whole_too_but_no_half_of_its_neighbours():
    page = page_of("ΑΒΓΑΒΓΑΒΓ ΔΕ ΤΟΥ ΤΟΝ ΔΕ ΑΒΓΔΕΖΗΘΙΚΛΜΝΞ")
    page = changed(page, 16, corrections=(Correction("ca", "Ϲ"),))
    assert readings("τος", page, is_whole=True) == ["ΤΟϹ"]
    assert len(find("του", page, is_whole=True)) == 1
    assert not any(find("αβγδεζηθικλμν"[:size], page, is_whole=True) for size in range(8, 14))


def test_pages_that_are_not_divided_are_searched_and_said_to_be():
    page = page_of("ΕΔΩΚΕΝΑΥΤΩ").with_lines(lambda x: replace(x, is_divided=False))
    question, text = question_of("εν", GREEK, is_whole=True), text_of(page)
    assert [x.score < 0.6 for x in question.find(text, 9)] == [True]
    assert "1 of the 1 pages cannot be divided" in question.remarks(text, True)[0]


@pytest.mark.parametrize("is_whole", [False, True])
def test_a_nomen_sacrum_is_found_by_its_full_word_and_by_its_contraction(is_whole):
    page = page_of("Ο θϲ ΤΟΥ θυ ι|υ χυ ιϲλ ΘΕΟϹ ΚΕ ΑΝΩ κε")
    for typed, found in {
        "θεός": ["ΘϹ", "ΘΕΟϹ"],
        "θς": ["ΘϹ"],
        "τοῦ θεοῦ Ἰησοῦ Χριστοῦ": ["ΤΟΥΘΥΙΥΧΥ"],
        "κύριε": ["ΚΕ"],
        "Ἰσραήλ": ["ΙϹΛ"],
        # Neither the start of another contraction, nor a word with no overline.
        "Ἰησοῦς": [],
        "ἀνθρώπῳ": [],
    }.items():
        assert readings(typed, page, is_whole=is_whole) == found


def test_all_nomina_sacra_are_listed_but_no_numeral():
    page = page_of("ιυ χυ ΤΑϹ ιβ ΚΕ π|να ιη", Origin.PREDICTED)
    assert readings("Nomina sacra", page) == ["ΙΥ", "ΧΥ", "ΠΝΑ"]
    said = changed(page, 0, marks=frozenset({Mark.WORD_START, Mark.OVERLINE, Mark.NUMERAL}))
    assert readings("nomina sacra", said) == ["ΧΥ", "ΠΝΑ"]
    # ΙΗ is more often 18 than Jesus.
    assert [(x.reading, x.score < 0.6) for x in find("Ἰησοῦ", said)] == [("ΙΗ", True)]


VERSES = (
    page_of("ΑΑ {Rev 1:7}ΒΒ {Rev 1:8}ΓΓ|ΔΔ {Rev 1:9}ΕΕ"),
    page_of("{…Rev 1:9}ΖΖ {2:1}ΗΗ {?}ΘΘ {1 John 1:8}ΙΙ {Rev 1:18}ΚΚ"),
)


@pytest.mark.parametrize(
    ("typed", "found"),
    [
        ("Rev 1:8", "ΓΓΔΔ"),
        ("revelation 1.8", "ΓΓΔΔ"),
        ("Rev.1.8", "ΓΓΔΔ"),
        ("B27K1V8", "ΓΓΔΔ"),
        ("1Jn 1,8", "ΙΙ"),
        ("1:8", "ΓΓΔΔ ΙΙ"),
        ("Rev 1:9", "ΕΕ ΖΖ"),
        ("Rev 1:7-8", "ΒΒ ΓΓΔΔ"),
        ("Rev 1:10\u20132:1", "ΗΗ ΚΚ"),
        ("Rev 2", "ΗΗ"),
        ("John 1:8", ""),
    ],
)
def test_a_reference_goes_to_its_letters(typed, found):
    assert readings(typed, *VERSES) == found.split()


def test_a_verse_that_is_not_found_is_explained():
    question = question_of("Mark 1:1", GREEK)
    assert "need an edition" in question.remarks(text_of(page_of("ΑΒ")), False)[0]
    within, lacking = question.remarks(text_of(VERSES[0], page_of("ΑΒ")), False)
    assert "Rev 1:7" in within and "1 of the 2 pages" in lacking
    assert find("Mark 1:1", page_of("{1:1}ΑΒ"))[0].score == 0.5
    with pytest.raises(UncialError, match="ends before"):
        reference_in("Rev 1:9-8")


@pytest.mark.parametrize("typed", ["λογος", "anno 1066", "666", "mark", "ο λογος 1"])
def test_other_text_is_no_reference(typed):
    assert reference_in(typed) is None


def test_the_index_of_words_follows_the_editions(project, monkeypatch):
    def verses(reference):
        editions = Editions(lambda page: changed(page, 0, verse=reference), reference)
        text = Catalogue.of_read_pages(project).text(editions=editions)
        return [x.place.glyphs[0] for x in question_of("Rev 1:8", GREEK).find(text, 9)]

    assert not verses("Rev 1:7")
    assert verses("Rev 1:8") == [next(leaf_page().glyphs()).id]
    monkeypatch.setattr(index, "slots_of", None)
    assert verses("Rev 1:8")

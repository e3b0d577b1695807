from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pytest

from support import leaves
from uncial.collation.edition import Text
from uncial.collation.versifying import Versifier
from uncial.document.page import NO_BOX, Glyph, Line, Mark, Origin, Page, Region, RegionKind
from uncial.document.text import written
from uncial.learning.practice_leaf import TEXT
from uncial.reading.language import LanguageModel
from uncial.reading.word_pairs import UNKNOWN, WordPairs, counted
from uncial.reading.words import Lexicon, divided

GREEK = leaves.starter().alphabet


def page_of(*texts):
    def line(row, text):
        glyphs = (Glyph(NO_BOX, (30 * at, 200 + 40 * row), x) for at, x in enumerate(text))
        return Line(((0, 200 + 40 * row), (500, 200 + 40 * row)), 40, tuple(glyphs))

    return Page("", 600, 2000, (Region(RegionKind.COLUMN, tuple(map(line, range(99), texts))),))


def words_of(page):
    page = divided(page, GREEK, leaves.starter().language)
    return written(page.glyphs()).split()


def test_a_word_runs_on_over_a_line_and_a_filler_and_past_a_misreading():
    page = page_of("ΚΑΙΕΙΠΕΝΑΔΕΙΓΕ>", "ΝΕϹΘΑΙΕΝΤΑΙϹΗ", "ΜΕΡΛΙϹΕΚΕΙΝΑΙϹ")
    assert words_of(page)[-5:] == ["ΓΕ>ΝΕϹΘΑΙ", "ΕΝ", "ΤΑΙϹ", "ΗΜΕΡΛΙϹ", "ΕΚΕΙΝΑΙϹ"]


def test_a_break_that_could_go_either_way_is_doubtful_and_one_that_was_said_is_not():
    page = page_of("ΚΑΙΕΙΠΕΝΜΗΔΕ", "ΝΑΦΩΤΑΠΕΡΙΛΟ", "ΓΟΥΕΙΠΕΝΑΥΤΟΙϹ")

    def doubts(page):
        shown = divided(page, GREEK, leaves.starter().language)
        return [glyph.id for glyph in shown.glyphs() if glyph.doubtful_marks]

    first, *_ = found = doubts(page)
    assert not {glyph.id for glyph in page.lines[2].glyphs[4:]} & set(found)

    def said(line):
        joined = (replace(g, marks={Mark.JOINED}) if g.id == first else g for g in line.glyphs)
        return replace(line, glyphs=tuple(joined))

    assert first not in doubts(page.with_lines(said))


@pytest.mark.parametrize("has_pairs", [False, True])
def test_the_chances_are_those_of_all_the_divisions(has_pairs):
    language = LanguageModel.from_text(["ABCABBCA"]).with_words({("A", "B"): 3, ("B", "C"): 2})
    pairs = WordPairs(counted(["AB C AB A BC AB C A B"], [("X", "Y")]))
    lexicon, letters = Lexicon(language, pairs if has_pairs else None), "ABCAB"
    words = {(a, b): word for a, b, *word in lexicon._words(letters, [None] * 5)}
    totals = np.zeros(5)
    for cuts in product([0, 1], repeat=4):
        starts = np.flatnonzero([1, *cuts])
        own = [(UNKNOWN, 1), *(words[word] for word in pairwise([*starts, 5]))]
        totals[starts] += np.prod([pairs.chance(last[0], *word) for last, word in pairwise(own)])
    assert lexicon.chances(letters, [None] * 5) == pytest.approx(totals / totals[0])
    said, odds = [None, False, None, True, None], np.array([0, 1, -1, 0.5, 0])
    assert lexicon.chances(letters, said, odds)[[1, 3]] == pytest.approx([0, 1])


def test_the_chances_of_the_words_after_one_add_up_and_spellings_count_as_one():
    pairs = WordPairs(counted(["A EI A I A B", "B A C"], [("EI", "I")]))
    assert list(pairs.numbers) == ["A", "B", "C", "I"]
    for before in UNKNOWN, *range(4):
        assert sum(pairs.chance(before, word, 0.25) for word in range(4)) == pytest.approx(1)
    assert pairs.chance(0, 3, 0.25) > pairs.chance(0, 1, 0.25) > pairs.chance(0, 0, 0.25)


def test_a_very_long_word_that_was_said_to_be_one_is_divided_from_the_next():
    lexicon, said = Lexicon(leaves.starter().language), [True, *[False] * 399, True, None, None]
    assert lexicon.starts("ΞΨ" * 200 + "ΚΑΙ", said) == {0, 400}


def test_an_ending_that_the_edition_lacks_stays_on_its_word():
    edition = TEXT.replace("προσ τον θεον", "προσ το θεω", 1).replace("ουτοσ ην", "ουτο ην", 1)
    assert edition != TEXT
    versifier = Versifier([Text("John", f"John\t1:1\t{edition}", "plain text")], GREEK)
    page = page_of(*leaves.leaf_lines())
    assert words_of(versifier(page))[:24] == words_of(page)[:24]


def test_an_edition_divides_the_words_that_agree_and_changes_no_letter():
    edition = TEXT.replace("εν αρχη ην", "ενα ρχηην", 1).replace("προσ τον", "προσ ελθων τον", 1)
    lines = list(leaves.leaf_lines())
    lines[2] = lines[2].replace("ΠΡΟϹΤΟΝ", "ΠΡΟϹΚΑΤΕΛΘΩΝΤΟΝ")
    page = page_of(*lines)
    versifier = Versifier([Text("John", f"John\t1:1\t{edition}", "plain text")], GREEK)
    words = words_of(versifier(page))
    assert words[:4] == ["ΕΝΑ", "ΡΧΗΗΝ", "Ο", "ΛΟΓΟϹ"] != words_of(page)[:4]
    assert "".join(words) == "".join(lines) and "ΕΛΘΩΝ" not in words

    def settled(line):
        glyphs = tuple(replace(g, origin=Origin.CONFIRMED) for g in line.glyphs)
        return replace(line, glyphs=glyphs, is_divided=True) if line is page.lines[0] else line

    assert words_of(versifier(page.with_lines(settled)))[0].startswith(lines[0])

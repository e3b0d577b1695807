"""Marks and word breaks outlast later edits, and none becomes sure by the way."""

from dataclasses import replace

import pytest

from support import leaves
from uncial.alignment.paste import retype
from uncial.document.page import NO_BOX, Box, Glyph, Mark, MarkChance, Origin
from uncial.document.text import written
from uncial.project import edits
from uncial.project.inserting import inserted
from uncial.project.merging import line_with_later_edits
from uncial.reading.words import divided
from uncial.workflows import pasting


class Leaf:
    """Its third line is worked on."""

    def __init__(self):
        self.page, self.reader = leaves.read_pixels(leaves.leaf())
        self.model = leaves.starter()

    line = property(lambda self: self.page.main_lines[2])
    letters = property(lambda self: self.line.letters)
    labels = property(lambda self: "".join(x.label for x in self.letters))

    def ids(self, *places):
        return [self.letters[at].id for at in places]

    def having(self, mark):
        return [at for at, x in enumerate(self.letters) if mark in x.marks]

    def starts(self):
        line = divided(self.page, self.model.alphabet, self.model.language).main_lines[2]
        return [at for at, x in enumerate(line.letters) if Mark.WORD_START in x.marks]

    def read_with(self, at, mark, chance):
        own = self.letters[at].marked(frozenset({mark}), (MarkChance(mark, chance),))
        glyphs = tuple(own if x.id == own.id else x for x in self.line.glyphs)
        self.page = self.page.with_glyphs({self.line.id: glyphs})

    def accept(self, *starts):
        self.page = edits.accept_line(self.page, self.line, self.ids(*starts))

    def retype(self, text, shows_words=True):
        image, model = self.reader.image(self.line), self.model
        line = retype(self.line, text, image, model.alphabet, model, shows_words)
        self.page = edits.with_line(self.page, line)

    def paste(self):
        text, model = "\n".join(leaves.leaf_lines()), self.model
        lines = self.page.main_lines
        self.page, notes = pasting.paste(self.page, lines, text, self.reader, model.alphabet, model)
        return notes


@pytest.fixture
def leaf():
    return Leaf()


def test_ekthesis_stays_at_the_start_of_its_line(leaf):
    leaf.page = edits.set_mark(leaf.page, leaf.ids(0), Mark.EKTHESIS, True)
    leaf.page = edits.reject(leaf.page, leaf.ids(0))
    assert leaf.having(Mark.EKTHESIS) == [0]
    leaf.page = inserted(leaf.page, leaf.line, 0, [Glyph(NO_BOX, (0, 0), "Ψ")], None, None)
    assert leaf.having(Mark.EKTHESIS) == [0] and leaf.labels[0] == "Ψ"
    for text in leaf.labels[1:], leaf.labels:
        leaf.retype(text)
        assert leaf.having(Mark.EKTHESIS) == [0] and not leaf.letters[0].doubtful_marks


def test_a_mark_of_the_models_is_no_surer_on_another_letter(leaf):
    leaf.read_with(0, Mark.EKTHESIS, 0.99)
    leaf.read_with(4, Mark.OVERLINE, 0.7)
    leaf.page = edits.reject(edits.merge(leaf.page, leaf.ids(3, 4)), leaf.ids(0))
    assert Mark.EKTHESIS in leaf.letters[0].doubtful_marks
    assert Mark.OVERLINE in leaf.letters[2].doubtful_marks


@pytest.mark.parametrize("starts", [(), (0,), (1,), (0, 2, 3)])
@pytest.mark.parametrize("edit", ["retype", "paste", "uncheck"])
def test_accepted_words_stay(leaf, starts, edit):
    leaf.accept(*starts)
    if edit == "retype":
        leaf.retype(written(leaf.letters))
    elif edit == "paste":
        leaf.paste()
    else:
        leaf.page = edits.release(leaf.page, leaf.ids(-1))
    assert [at for at in leaf.starts() if at < len(leaf.letters) - 1] == list(starts)


def test_a_line_accepted_during_a_paste_keeps_its_words(leaf):
    base, page = leaf.line, leaf.page
    leaf.paste()
    pasted, leaf.page = replace(leaf.line, is_divided=False), page
    leaf.accept(1)
    merged = line_with_later_edits(base, leaf.line, pasted)
    assert merged == leaf.line


def test_retyping_does_not_join_words_that_were_not_shown(leaf):
    leaf.page = edits.set_word_start(leaf.page, leaf.ids(1, 2), True)
    leaf.page = edits.set_word_start(leaf.page, leaf.ids(3), False)
    before = leaf.starts()
    leaf.retype(written(leaf.letters), shows_words=False)
    assert leaf.starts() == before and leaf.having(Mark.JOINED) == [3] and len(before) > 2


def test_one_of_two_points_is_removed_by_retyping(leaf):
    labels = leaf.labels
    for letter in leaf.letters[2], leaf.letters[7]:
        x, y = letter.box.right, round(letter.anchor[1])
        leaf.page = edits.place(leaf.page, Glyph(NO_BOX, (0, 0), "·"), Box(x - 2, y, x + 1, y + 3))
    leaf.retype(text := f"{labels[:8]}·{labels[8:]}")
    assert leaf.labels == text


def test_a_text_without_marks_leaves_those_that_were_read(leaf):
    leaf.read_with(0, Mark.EKTHESIS, 0.99)
    leaf.read_with(4, Mark.OVERLINE, 0.7)
    assert any("as the model read them" in note for note in leaf.paste())
    assert leaf.letters[4].origin == Origin.ALIGNED and leaf.having(Mark.EKTHESIS) == [0]
    assert leaf.having(Mark.OVERLINE) == [4] and leaf.letters[4].doubtful_marks == [Mark.OVERLINE]

"""Marks and word breaks outlast later edits, and none becomes sure by the way."""

from dataclasses import replace

import pytest

from support import leaves
from uncial.alignment.paste import retype
from uncial.document.page import NO_BOX, Box, Glyph, Mark, MarkChance, Origin
from uncial.document.text import written
from uncial.project import edits, line_edits
from uncial.project.found_lines import with_found_page
from uncial.project.inserting import insert_letters
from uncial.project.merging import line_with_later_edits
from uncial.reading.glyphs import with_old_ids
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

    def reread(self):
        self.page = self.reader.read(self.page, self.model, 0.3)

    def say(self):
        """An overline, a word break, and the lack of a diaeresis that was read."""
        self.read_with(6, Mark.DIAERESIS, 0.7)
        self.page = edits.set_mark(self.page, self.ids(6), Mark.DIAERESIS, False)
        self.page = edits.toggle_mark(self.page, self.ids(4), Mark.OVERLINE)
        self.page = edits.set_word_start(self.page, self.ids(1), True)

    def checks(self):
        return [(at, x, x in g.marks) for at, g in enumerate(self.letters) for x in g.checked]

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
    leaf.page = insert_letters(leaf.page, leaf.line, 0, [Glyph(NO_BOX, (0, 0), "Ψ")], None, None)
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


SAID = [(1, Mark.WORD_START, True), (4, Mark.OVERLINE, True), (6, Mark.DIAERESIS, False)]


@pytest.mark.parametrize("origin", [Origin.PREDICTED, Origin.ALIGNED])
def test_marks_and_word_breaks_leave_a_doubtful_letter_doubtful(leaf, origin):
    glyphs = tuple(replace(x, origin=origin, confidence=0.6) for x in leaf.letters)
    leaf.page = leaf.page.with_glyphs({leaf.line.id: glyphs})
    leaf.say()
    for at, mark in enumerate((Mark.NUMERAL, Mark.PARAGRAPHOS, Mark.DELETED)):
        leaf.page = edits.toggle_mark(leaf.page, leaf.ids(at), mark)
    assert all(x.is_doubtful and x.origin == origin for x in leaf.letters)


@pytest.mark.parametrize("change", ["misread", "paste", "redraw", "find", "box"])
def test_checks_outlast_the_letters_that_they_were_made_on(leaf, change):
    labels, unchecked = leaf.labels, leaf.page
    leaf.say()
    if change == "misread":
        wrong = (replace(x, label="Ψ", anchor=(x.anchor[0] + 3, x.anchor[1])) for x in leaf.letters)
        leaf.page = leaf.page.with_glyphs({leaf.line.id: tuple(wrong)})
    elif change == "paste":
        leaf.paste()
    elif change == "redraw":
        leaf.page = line_edits.redraw_line(leaf.page, leaf.line.id, leaf.line.path)
    elif change == "find":
        leaf.page = with_found_page(leaf.page, unchecked, False)
    else:
        box = leaf.letters[4].box
        leaf.page = edits.place(leaf.page, Glyph(box, box.centre, labels[4]), box)
    leaf.reread()
    assert leaf.checks() == SAID and leaf.labels == labels and 1 in leaf.starts()
    assert not any(x.checked & x.mark_doubts.keys() for x in leaf.letters)
    assert leaf.letters[6].former_chances == (MarkChance(Mark.DIAERESIS, 0.7),)


def test_a_checked_letter_that_is_no_longer_read_stays_as_a_doubt(leaf):
    leaf.say()
    old = leaf.letters[4]
    others = [x for x in leaf.letters if not x.checked]
    new = with_old_ids([*others, Glyph(old.box, old.anchor, "·")], leaf.line)
    kept = next(x for x in new if x.id == old.id)
    assert (kept.label, kept.marks) == (old.label, old.marks) and kept.is_doubtful
    assert len({x.id for x in new}) == len(leaf.letters) + 1


def test_a_checked_ekthesis_and_word_break_pass_to_unconfirmed_letters(leaf):
    leaf.page = edits.set_mark(leaf.page, leaf.ids(0), Mark.EKTHESIS, True)
    leaf.page = edits.set_word_start(leaf.page, leaf.ids(3), True)
    leaf.page = edits.reject(leaf.page, leaf.ids(0, 3))
    leaf.reread()
    assert leaf.checks() == [(0, Mark.EKTHESIS, True), (2, Mark.WORD_START, True)]
    assert not any(x.is_fixed for x in leaf.letters)


def test_a_checked_ekthesis_passes_to_a_first_letter_that_had_been_missed(leaf):
    leaf.page = leaf.page.with_glyphs({leaf.line.id: leaf.letters[1:]})
    leaf.page = edits.set_mark(leaf.page, leaf.ids(0), Mark.EKTHESIS, True)
    leaf.reread()
    assert leaf.checks() == [(0, Mark.EKTHESIS, True)] and leaf.having(Mark.EKTHESIS) == [0]


@pytest.mark.parametrize("is_retyped", [False, True])
def test_a_deleted_box_keeps_no_checks(leaf, is_retyped):
    leaf.read_with(-1, Mark.DIAERESIS, 0.7)
    ids = leaf.ids(-1)
    leaf.page = edits.accept_marks(leaf.page, ids)
    if is_retyped:
        leaf.retype(leaf.labels[:-1])
    else:
        leaf.page = edits.reject(leaf.page, ids)
    box = leaf.page.find(ids[0])[1]
    assert not (box.is_letter or box.marks or box.checked or box.former_chances) and box.is_fixed

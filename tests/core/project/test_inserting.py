from dataclasses import replace

import pytest

from support import leaves
from support.projects import leaf_page
from uncial.alignment.laying import place_letters
from uncial.alignment.paste import retype
from uncial.document.page import NO_BOX, Box, Glyph, Mark
from uncial.errors import UncialError
from uncial.project import edits
from uncial.project.inserting import insert_letters


def typed(labels):
    return [Glyph(NO_BOX, (0, 0), label) for label in labels]


@pytest.mark.parametrize("has_image", [True, False])
@pytest.mark.parametrize("missing", [slice(0, 2), slice(4, 5), slice(-3, None), slice(None)])
def test_letters_go_where_they_are_typed(missing, has_image):
    page, reader = leaves.read_pixels(leaves.leaf())
    whole = page.main_lines[2]
    gone = whole.letters[missing]
    line = replace(whole, glyphs=tuple(x for x in whole.glyphs if x not in gone))
    at, sheet = whole.letters.index(gone[0]), reader.sheet if has_image else None
    new = typed(x.label for x in gone)
    after = insert_letters(edits.with_line(page, line), line, at, new, sheet, leaves.starter())
    letters = after.main_lines[2].letters
    assert [x.label for x in letters] == [x.label for x in whole.letters]
    if has_image:
        assert [x.anchor[0] for x in letters] == pytest.approx(
            [x.anchor[0] for x in whole.letters], abs=10
        )


def test_letters_use_up_a_gap_from_its_start_and_a_deleted_letter_keeps_its_note():
    page, reader = leaves.read_pixels(leaves.leaf())
    whole, model = page.main_lines[2], leaves.starter()
    first, *_, last = own = whole.letters[3:7]
    box = Box(first.box.left, first.box.top, last.box.right, last.box.bottom)
    gap = Glyph(box, box.centre, "?", confidence=0, marks=frozenset({Mark.GAP}))
    line = replace(whole, glyphs=whole.in_order([*(set(whole.glyphs) - set(own)), gap]))
    for count, gaps in (2, 1), (4, 0):
        new = typed(x.label for x in own[:count])
        after = insert_letters(edits.with_line(page, line), line, 3, new, reader.sheet, model)
        rest = [x for x in after.main_lines[2].letters if x.is_unread]
        assert len(rest) == gaps and all(x.box.left >= own[1].anchor[0] for x in rest)
    page = edits.reject(edits.confirm(page, [first.id], note="rubbed"), [first.id])
    after = insert_letters(page, page.main_lines[2], 3, typed("Ψ"), reader.sheet, model).main_lines[
        2
    ]
    assert (after.letters[3].label, after.letters[3].note) == ("Ψ", "rubbed")
    assert after.glyphs == after.letters


@pytest.mark.parametrize("at", [0, 4, 99])
def test_restored_letters_have_no_ink_and_can_never_come_to_teach(at):
    page = leaf_page()
    line, at = page.main_lines[2], min(at, len(page.main_lines[2].letters))
    new = [x.marked(frozenset({Mark.SUPPLIED}), ()) for x in typed("ΤΑΙ")]
    after, ids = insert_letters(page, line, at, new, None, None), [x.id for x in new]
    letters = after.main_lines[2].letters
    assert [x.id for x in letters[at : at + 3]] == ids and after.main_lines[2].path == line.path
    assert all(edits.is_inkless(x) and not x.teaches for x in letters[at : at + 3])
    with pytest.raises(UncialError, match="no ink"):
        edits.toggle_mark(after, ids, Mark.SUPPLIED)
    assert edits.reject(after, ids) == page


def test_a_word_still_starts_when_its_first_letter_is_deleted():
    page = leaf_page()
    line = page.main_lines[2]
    page = edits.accept_line(page, line, {line.letters[3].id})
    letters = edits.reject(page, [line.letters[3].id]).main_lines[2].letters
    assert [x.id for x in letters if Mark.WORD_START in x.marks] == [line.letters[4].id]


def test_a_letter_that_a_text_has_too_many_is_doubtful_and_retyping_keeps_the_marks():
    page, reader = leaves.read_pixels(leaves.leaf())
    line, model = page.main_lines[2], leaves.starter()
    labels, image = [x.label for x in line.letters], reader.image(line)
    assert not any(
        x.is_doubtful for x in place_letters(typed(labels), image, model.alphabet, model, ())
    )
    for at in range(len(labels) + 1):
        placed = place_letters(
            typed([*labels[:at], "Ι", *labels[at:]]), image, model.alphabet, model, ()
        )
        assert any(x.is_doubtful and x.label == "Ι" for x in placed[max(at - 1, 0) : at + 2])
    line = edits.set_mark(page, [line.letters[0].id], Mark.EKTHESIS, True).main_lines[2]
    text = "".join(labels[:3]) + "’[ΤΑΙ]" + "".join(labels[3:])
    letters = retype(line, text, image, model.alphabet, model).letters
    assert Mark.EKTHESIS in letters[0].marks and Mark.APOSTROPHE in letters[2].marks
    assert [x.label for x in letters if edits.is_inkless(x)] == list("ΤΑΙ")
    assert letters[6].anchor == pytest.approx(line.letters[3].anchor, abs=6)

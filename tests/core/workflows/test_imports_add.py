"""An import adds to a project. Checked letters give way only when that is asked for."""

from dataclasses import replace

import pytest

from support import leaves
from support.command import run
from support.exchange import Imported, exported
from support.projects import leaf_page
from uncial.collation.storage import accepted
from uncial.document.page import Box, Mark, Origin, new_id
from uncial.project import edits, line_edits
from uncial.project.store import Project

LINES = leaves.leaf_lines()


def text_file(path, lines=LINES):
    path.parent.mkdir(exist_ok=True)
    path.write_text("\n".join(lines) + "\n", "utf-8")
    return path


def mended(lines, number=2):
    return [f"ΨΨ{x[2:]}" if at == number else x for at, x in enumerate(lines)]


def texts(imported):
    return [tuple(leaves.letters_of(page)) for page in imported.pages]


def check(imported, label=None, line=0, **more):
    """The first letter of a line of the first page."""
    with Project(imported.path, writable=True) as project:
        glyph = (page := project.page(1)).lines[line].letters[0]
        project.edit(
            "Label", {1: edits.confirm(page, [glyph.id], label=label or glyph.label, **more)}
        )


def confirmed(page):
    return [glyph.label for glyph in page.glyphs() if glyph.origin == Origin.CONFIRMED]


@pytest.mark.parametrize("other", [leaves.leaf_lines(24)[12:], tuple(mended(LINES))])
def test_a_text_of_the_same_name_from_elsewhere_is_another_page(tmp_path, other):
    Imported(tmp_path, text_file(tmp_path / "v1" / "001.txt"))
    for _ in range(2):
        imported = Imported(tmp_path, text_file(tmp_path / "v2" / "001.txt", other))
        assert texts(imported) == [LINES, other]


def test_the_same_text_from_elsewhere_is_the_same_page_and_keeps_its_notes(tmp_path):
    check(Imported(tmp_path, text_file(tmp_path / "v1" / "001.txt")), note="mine")
    page = Imported(tmp_path, text_file(tmp_path / "v2" / "001.txt")).page
    assert next(page.glyphs()).note == "mine"


def test_a_mended_file_takes_its_own_place(tmp_path):
    Imported(tmp_path, text_file(path := tmp_path / "001.txt"))
    assert texts(Imported(tmp_path, text_file(path, mended(LINES)))) == [tuple(mended(LINES))]


def test_on_its_image_too_and_what_was_confirmed_there_stays(tmp_path, leaf_file):
    check(Imported(tmp_path, text_file(path := tmp_path / "leaf.txt"), leaf_file))
    imported = Imported(tmp_path, text_file(path, mended(LINES)))
    assert texts(imported) == [tuple(mended(LINES))] and confirmed(imported.page) == ["Ε"]


def test_where_it_differs_from_a_confirmed_letter_both_are_kept(tmp_path):
    check(Imported(tmp_path, path := text_file(tmp_path / "001.txt")), "Ψ")
    imported = Imported(tmp_path, path)
    assert [text[0][0] for text in texts(imported)] == ["Ψ", "Ε"]
    assert "both versions are kept; the new one is 001-2" in imported.notes[0]
    assert len(Imported(tmp_path, path).pages) == 2


def test_with_the_flag_checked_letters_give_way_until_that_is_undone(tmp_path):
    check(imported := Imported(tmp_path, path := text_file(tmp_path / "001.txt")), "Ψ")
    assert "given way" in run("import", path, "--into", imported.path, "--replace").stderr
    with Project(imported.path, writable=True) as project:
        assert len(project.entries()) == 1 and next(project.page(1).glyphs()).label == "Ε"
        project.undo()
        assert next(project.page(1).glyphs()).label == "Ψ"


def test_a_text_is_laid_round_confirmed_letters_and_says_where_it_differs(tmp_path, leaf_file):
    check(Imported(tmp_path, path := text_file(tmp_path / "leaf.txt"), leaf_file), "Ψ")
    imported = Imported(tmp_path, path)
    assert confirmed(imported.page) == ["Ψ"]
    assert any("differs from 1 confirmed letter" in note for note in imported.notes)
    assert texts(Imported(tmp_path, path, may_replace=True)) == [LINES]


def test_boxes_that_agree_are_merged_and_others_become_a_second_page(tmp_path, leaf_file):
    page, path = leaf_page(), tmp_path / "leaf.xml"
    path.write_bytes(exported(page, "page", leaf_file))
    check(Imported(tmp_path, path), line=4)
    ids = [page.lines[1].letters[0].id]
    theirs = edits.toggle_mark(edits.confirm(page, ids), ids, Mark.OVERLINE)
    path.write_bytes(exported(theirs, "page", leaf_file))
    assert confirmed(Imported(tmp_path, path).page) == [LINES[1][0], LINES[4][0]]
    theirs = edits.confirm(theirs, [page.lines[4].letters[0].id], label="Ψ")
    path.write_bytes(exported(theirs, "page", leaf_file))
    imported = Imported(tmp_path, path)
    assert [confirmed(x)[-1] for x in imported.pages] == [LINES[4][0], "Ψ"]
    assert imported.entries[0].image == imported.entries[1].image


def test_another_text_that_has_an_images_name_is_kept_apart(tmp_path, leaf_file):
    Imported(tmp_path, leaf_file)
    other = [line[::-1] for line in leaves.leaf_lines(24)[12:]]
    imported = Imported(tmp_path, text_file(tmp_path / "v2" / "leaf.txt", other))
    assert [x.image.is_awaited for x in imported.entries] == [False, True]
    assert leaves.letters_of(imported.pages[1]) == other and "kept apart" in imported.notes[0]


def test_giving_a_page_its_image_is_undone_whole_and_can_be_done_again(tmp_path, leaf_file):
    before = Imported(tmp_path, text_file(tmp_path / "text" / "leaf.txt"))
    after = Imported(tmp_path, leaf_file)
    with Project(after.path, writable=True) as project:
        assert project.undo() == [1]
        assert (project.page(1), project.image(1)) == (before.page, before.entries[0].image)
        project.redo()
        assert (project.page(1), project.image(1)) == (after.page, after.entries[0].image)
        project.undo()
    again = Imported(tmp_path, leaf_file)
    assert not (again.page.is_text_only or again.entries[0].image.is_awaited)


def edit(imported, change):
    with Project(imported.path, writable=True) as project:
        project.edit("Edit", {1: change(project.page(1))})


def first(page, line=1):
    return [page.lines[line].letters[0].id]


def pasted(page, change):
    """The third line as a paste leaves it: aligned, and with new ids."""
    line = page.lines[2]
    glyphs = (replace(glyph, id=new_id()) for glyph in change(list(line.glyphs)))
    return edits.with_line(page, replace(line, glyphs=tuple(glyphs)))


def test_edits_to_a_text_outlast_its_image_and_any_number_of_imports(tmp_path, leaf_file):
    imported = Imported(tmp_path, path := text_file(tmp_path / "text" / "leaf.txt"))
    edit(imported, lambda x: edits.confirm(x, first(x), note="mine"))
    edit(imported, lambda x: edits.toggle_mark(x, first(x), Mark.UNCERTAIN))
    Imported(tmp_path, leaf_file)
    for lines in LINES, tuple(mended(LINES)):
        imported = Imported(tmp_path, text_file(path, lines))
        glyph = imported.page.lines[1].letters[0]
        assert (glyph.note, glyph.marks, texts(imported)) == ("mine", {Mark.UNCERTAIN}, [lines])


def test_a_mark_that_was_taken_off_does_not_come_back(tmp_path, leaf_file):
    path = text_file(tmp_path / "text" / "leaf.txt", [f"{x[0]}\u0323{x[1:]}" for x in LINES])
    edit(Imported(tmp_path, path), lambda x: edits.toggle_mark(x, first(x), Mark.UNCERTAIN))
    Imported(tmp_path, leaf_file)
    marks = [x.lines[1].letters[0].marks for x in Imported(tmp_path, path).pages]
    assert marks == [set(), {Mark.UNCERTAIN}]


@pytest.mark.parametrize(
    "change",
    [
        lambda x: [*x[:4], replace(x[4], label="Ψ"), *x[5:]],
        lambda x: x[:4] + x[5:],
        lambda x: x[:5] + x[4:],
    ],
    ids=["changed", "dropped", "doubled"],
)
def test_a_pasted_line_does_not_go_back_to_the_files(tmp_path, leaf_file, change):
    imported = Imported(tmp_path, path := text_file(tmp_path / "leaf.txt"), leaf_file)
    edit(imported, lambda page: pasted(page, change))
    assert texts(Imported(tmp_path, path)) == [
        tuple(leaves.letters_of(pasted(imported.page, change))),
        LINES,
    ]


@pytest.fixture
def boxes(tmp_path, leaf_file):
    (path := tmp_path / "leaf.xml").write_bytes(exported(leaf_page(), "page", leaf_file))
    return path


def test_accepted_letters_stay_accepted(tmp_path, boxes):
    imported = Imported(tmp_path, boxes)
    edit(imported, lambda x: accepted(x, {g.id: g.label for g in x.lines[1].letters}))
    for _ in range(2):
        line = Imported(tmp_path, boxes).page.lines[1]
        assert {glyph.origin for glyph in line.letters} == {Origin.ALIGNED}


@pytest.mark.parametrize("kind", ["page", "alto"])
def test_what_is_recorded_beside_the_letters_stays(tmp_path, leaf_file, kind):
    theirs = line_edits.remove_line(leaf_page(), leaf_page().lines[-1].id)
    path = tmp_path / "leaf.xml"
    path.write_bytes(exported(replace(theirs, citation="1r"), kind, leaf_file))
    crop = Box(2, 2, theirs.width - 2, theirs.height - 2)

    def work(page):
        page = edits.accept_line(page, replace(page.lines[1], section="12", is_divided=True))
        page = line_edits.add_line(page, leaf_page().lines[-1].path)
        return replace(page, citation="Q1", crop=crop, is_palimpsest=True, pixels_per_mm=9.0)

    edit(Imported(tmp_path, path), work)
    for _ in range(2):
        page = (imported := Imported(tmp_path, path)).page
        assert (page.citation, page.crop, page.pixels_per_mm) == ("Q1", crop, 9)
        line = page.lines[1]
        assert line.section == "12" and line.is_divided and line.is_whole and page.is_palimpsest
        assert len(page.main_lines) == len(LINES) and not page.lines[-1].glyphs
        assert "citation Q1, where the import has 1r" in " ".join(imported.notes)


def test_a_mended_file_changes_its_own_details_and_lines(tmp_path, leaf_file):
    page, path = leaf_page(), tmp_path / "leaf.xml"
    for number in 1, 2:
        page = edits.with_line(page, replace(page.lines[0], section=str(number)))
        page = replace(line_edits.remove_line(page, page.lines[-1].id), citation=f"{number}r")
        path.write_bytes(exported(page, "page", leaf_file))
        now = Imported(tmp_path, path).page
    assert (now.citation, now.lines[0].section, len(now.lines)) == ("2r", "2", len(page.lines))


def test_lines_that_were_cropped_away_come_back_only_as_another_page(tmp_path, boxes):
    def cropped(page):
        crop = Box(0, 0, page.width, round(page.lines[-1].path[0][1] - page.pitch / 2))
        return replace(line_edits.remove_line(page, page.lines[-1].id), crop=crop)

    edit(Imported(tmp_path, boxes), cropped)
    assert [len(x.lines) for x in Imported(tmp_path, boxes).pages] == [len(LINES) - 1, len(LINES)]


def test_a_section_number_stays_on_a_text_with_no_image(tmp_path):
    imported = Imported(tmp_path, path := text_file(tmp_path / "001.txt"))
    edit(imported, lambda x: edits.with_line(x, replace(x.lines[2], section="12")))
    assert Imported(tmp_path, text_file(path, mended(LINES))).page.lines[2].section == "12"


def test_another_text_at_the_same_path_is_another_page_but_a_longer_one_is_not(tmp_path):
    Imported(tmp_path, path := text_file(tmp_path / "download.txt", LINES[:3]))
    assert texts(Imported(tmp_path, text_file(path))) == [LINES]
    imported = Imported(tmp_path, text_file(path, other := leaves.leaf_lines(24)[12:]))
    assert texts(imported) == [LINES, other] and "another text" in imported.notes[0]

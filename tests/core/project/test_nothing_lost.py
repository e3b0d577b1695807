import shutil
import sqlite3
from contextlib import closing
from pathlib import PureWindowsPath

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from support.projects import leaf_page, new_project, random_edit, refuse_writes, relabel, stored
from uncial.document.page import Box
from uncial.errors import FileError, UncialError
from uncial.project import database, edits, images, line_edits
from uncial.project.store import Project


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=25)
@given(st.randoms(use_true_random=False))
def test_any_edits_undone_restore_the_project_across_reopening(project, tmp_path_factory, chance):
    path = shutil.copy(project.path, tmp_path_factory.mktemp("edits") / "copy.uncial")
    with Project(path, writable=True) as copy:
        states = [copy.page(1)]
        for _ in range(15):
            if (page := random_edit(states[-1], chance)) != states[-1]:
                copy.edit("Edit", {1: page})
                states.append(page)
    assert stored(path) == states[-1]
    for state in states[-2::-1]:
        with Project(path, writable=True) as copy:
            copy.undo()
        assert stored(path) == state
    with Project(path, writable=True) as copy:
        assert copy.undo() == []
        while copy.redo():
            pass
    assert stored(path) == states[-1]


def test_a_project_on_a_windows_share_has_an_address_that_sqlite_takes():
    address = database.uri_of(PureWindowsPath(r"\\server\scans\codex #1.uncial"))
    assert address == "file:////server/scans/codex%20%231.uncial"
    # SQLite checks the address even where, as here, it opens no file.
    sqlite3.connect(f"{address}?mode=memory", uri=True).close()


def test_a_new_edit_ends_what_could_be_redone(project):
    relabel(project, "Ψ")
    project.undo()
    relabel(project, "Ξ")
    assert project.redo() == []
    project.undo()
    assert stored(project.path).regions == leaf_page().regions


def test_a_project_moves_with_its_images_or_without(project, tmp_path):
    project.close()
    alone = shutil.copy(project.path, tmp_path / "alone.uncial")
    with Project(alone) as moved:
        assert moved.source(moved.entries()[0]).path.samefile(tmp_path / "desk/images/leaf.png")
    folder = (tmp_path / "desk").rename(tmp_path / "Σιναϊτικός #1?")
    with Project((folder / "work.uncial").rename(folder / "νέο.uncial")) as moved:
        assert moved.source(moved.entries()[0]).path == folder / "images/leaf.png"


def test_a_lost_image_is_found_by_its_content_not_its_name(project, tmp_path):
    (entry,) = project.entries()
    image = project.source(entry).path
    elsewhere = image.rename(tmp_path / "renamed.png")
    image.write_bytes(b"another picture")
    with pytest.raises(FileError, match="missing"):
        project.source(entry)
    found = images.search(list(tmp_path.rglob("*.png")), [entry.image])
    project.relink({entry: found[entry.image.sha256]})
    assert project.source(project.entries()[0]).path.samefile(elsewhere)


def test_a_second_window_is_refused_but_may_read(project):
    with pytest.raises(FileError, match="open in another window"):
        Project(project.path, writable=True)
    relabel(project)
    assert stored(project.path) == project.page(1)


@pytest.mark.parametrize(
    ("pragma", "cause"), [("max_page_count = 1", "disk is full"), ("query_only = 1", "read-only")]
)
def test_a_refused_write_is_explained_and_changes_nothing(project, monkeypatch, pragma, cause):
    before = project.page(1)
    refuse_writes(monkeypatch, pragma)
    with pytest.raises(FileError, match=cause):
        project.edit(
            "Note", {1: edits.confirm(before, [g.id for g in before.glyphs()], note="x" * 999)}
        )
    assert project.page(1) == stored(project.path) == before
    assert project.working_copy.is_saved
    assert project.next_step(redo=False) is None


def make_newer(path):
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("PRAGMA user_version = 99")


def scribble(path):
    content = path.read_bytes()
    path.write_bytes(content[:8192] + b"\xff" * (len(content) - 8192))


SPOILED = {
    "newer version": make_newer,
    "damaged": scribble,
    "damaged|cut short": lambda path: path.write_bytes(path.read_bytes()[:-5000]),
    "not an Uncial project": lambda path: path.write_bytes(b"a letter to the editor" * 50),
    "empty": lambda path: path.write_bytes(b""),
}


@pytest.mark.parametrize("cause", SPOILED)
def test_a_spoiled_project_is_refused_and_left_untouched(tmp_path, cause):
    project = new_project(tmp_path)
    project.close()
    SPOILED[cause](project.path)
    content = project.path.read_bytes()
    with pytest.raises(FileError, match=rf"work\.uncial: .*({cause})"):
        Project(project.path, writable=True)
    assert project.path.read_bytes() == content


def test_a_project_is_never_made_over_another_file(project):
    with pytest.raises(FileError, match="exists already"):
        Project.create(project.path)
    with pytest.raises(FileError, match="open in another window"):
        project.copy_to(project.path)


def test_odd_boxes_are_put_right_or_reported():
    page = leaf_page()
    glyph = page.main_lines[0].glyphs[0]
    left, top, right, bottom = glyph.box
    assert (
        edits.place(page, glyph, Box(right, bottom, left, top)).find(glyph.id)[1].box == glyph.box
    )
    assert edits.place(page, glyph, Box(-99, top, right, bottom)).find(glyph.id)[1].box.left == 0
    for box in Box(left, top, left, bottom), Box(-99, -99, -9, -9):
        with pytest.raises(UncialError, match="no area"):
            edits.place(page, glyph, box)


def test_lines_and_columns_can_be_rearranged():
    page = leaf_page()
    ids = [line.id for line in page.main_lines]

    def order(page):
        return [[ids.index(line.id) for line in column.lines] for column in page.columns]

    split = line_edits.start_column(page, ids[10])
    assert order(line_edits.move_line(split, ids[9], 1)) == [[*range(9)], [9, 10, 11]]
    assert order(line_edits.move_column(split, ids[10], -1)) == [[10, 11], [*range(10)]]
    assert order(line_edits.remove_column(split, ids[0])) == [[10, 11]]
    assert line_edits.start_column(split, ids[10]) == page
    aside = line_edits.set_kind(page, ids[3], "margin")
    assert order(aside) == [[0, 1, 2, *range(4, 12)]]
    assert line_edits.set_kind(aside, ids[3], "column") == page

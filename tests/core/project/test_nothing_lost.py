import multiprocessing
import random
import shutil
import sqlite3
import time
from contextlib import closing
from dataclasses import replace
from pathlib import PureWindowsPath

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from support.projects import leaf_page, new_project, random_edit
from uncial.document.page import Box
from uncial.errors import FileError, UncialError
from uncial.project import database, edits, images, line_edits
from uncial.project.store import Project


def relabel(project, label="Ψ"):
    page = project.page(1)
    project.edit("Label", {1: edits.confirm(page, [next(page.glyphs()).id], label=label)})


def stored(path):
    with Project(path) as project:
        return project.page(1)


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


def edit_until_killed(path, saved):
    """Each edit writes its number on every line's first letter, and then reports it."""
    with Project(path, writable=True) as project:
        if saved.value % 2:
            project.log_ahead()
        while True:
            page = project.page(1)
            number = int(page.citation or 0) + 1
            page = edits.confirm(page, [line.glyphs[0].id for line in page.lines], note=str(number))
            project.edit("Number", {1: replace(page, citation=str(number))})
            saved.value = number


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_every_saved_edit_survives_a_hundred_kills(project):
    project.close()
    processes, chance = multiprocessing.get_context("fork"), random.Random(0)
    saved = processes.Value("i", 0, lock=False)
    for _ in range(100):
        before = saved.value
        child = processes.Process(target=edit_until_killed, args=(project.path, saved))
        child.start()
        while saved.value == before and child.is_alive():
            time.sleep(0.001)
        time.sleep(chance.uniform(0, 0.02))
        assert child.is_alive()
        child.kill()
        child.join()
        page = stored(project.path)
        assert int(page.citation) - saved.value in (0, 1)
        assert {line.glyphs[0].note for line in page.lines} == {page.citation}
    with Project(project.path, writable=True) as survivor:
        survivor.undo()
        assert int(survivor.page(1).citation) == int(page.citation) - 1


def test_a_logged_edit_reaches_the_file_itself_and_no_log_is_left(project, tmp_path):
    project.log_ahead()
    relabel(project)
    database.settle(project.path)
    assert stored(shutil.copy(project.path, tmp_path / "copy.uncial")) == project.page(1)
    project.close()
    assert [path.name for path in project.path.parent.glob("work.*")] == ["work.uncial"]


def test_a_checkpoint_leaves_a_log_that_restarts_under_it_to_the_next(
    project, tmp_path, monkeypatch
):
    def interrupted(path, opened=database._opened):
        connection = opened(path)
        connection.set_trace_callback(lambda sql: "TRUNCATE" in sql and relabel(project, "Ξ"))
        return connection

    project.log_ahead()
    relabel(project)
    before = project.page(1)
    with monkeypatch.context() as patch:
        patch.setattr(database, "_opened", interrupted)
        database.settle(project.path)
    assert stored(shutil.copy(project.path, tmp_path / "first.uncial")) == before != project.page(1)
    database.settle(project.path)
    assert stored(shutil.copy(project.path, tmp_path / "next.uncial")) == project.page(1)
    assert project.path.with_name(f"{project.path.name}-wal").stat().st_size == 0


def test_a_log_left_by_a_crash_harms_neither_a_new_project_nor_a_backup(project, tmp_path):
    backup, before = shutil.copy(project.path, tmp_path / "backup.uncial"), project.page(1)
    project.log_ahead()
    relabel(project)
    shutil.copy(f"{project.path}-wal", tmp_path / "new.uncial-wal")
    with Project.create(tmp_path / "new.uncial") as new:
        assert new.entries() == []
    database.settle(project.path)
    shutil.copy(f"{project.path}-wal", f"{backup}-wal")
    assert stored(backup) == before


def test_a_project_moved_while_open_keeps_its_edits_and_refuses_more(project, tmp_path):
    project.log_ahead()
    relabel(project, "Ψ")
    moved, page = project.path.rename(tmp_path / "moved.uncial"), project.page(1)
    with pytest.raises(FileError, match="moved while open"):
        relabel(project, "Ξ")
    project.close()
    assert stored(moved) == page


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
    project.relink(
        entry, images.search(list(tmp_path.rglob("*.png")), [entry.image])[entry.image.sha256]
    )
    assert project.source(project.entries()[0]).path.samefile(elsewhere)


def test_a_second_window_is_refused_but_may_read(project):
    with pytest.raises(FileError, match="open in another window"):
        Project(project.path, writable=True)
    relabel(project)
    assert stored(project.path) == project.page(1)


@pytest.mark.parametrize(
    ("pragma", "cause"), [("max_page_count = 1", "disk is full"), ("query_only = 1", "read-only")]
)
def test_a_refused_write_is_explained_and_changes_nothing(project, pragma, cause):
    before = project.page(1)
    # SQLite's own way to act as on a full or read-only disk, which works for any user.
    project._db.execute(f"PRAGMA {pragma}")
    with pytest.raises(FileError, match=cause):
        project.edit(
            "Note", {1: edits.confirm(before, [g.id for g in before.glyphs()], note="x" * 999)}
        )
    assert project.page(1) == stored(project.path) == before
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

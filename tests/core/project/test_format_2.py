"""Commit 3f24d61 saved format_2/leaf.uncial from the leaf in format_1. working.sqlite and saved.txt
are its working copy, which has one edit more than the file. They must never be saved again."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from support import leaves
from uncial.document.page import Correction, Mark
from uncial.errors import FileError
from uncial.project import backups, checksum, database, edits, migration
from uncial.project.schema import PageTable
from uncial.project.store import Project
from uncial.project.working_copy import Displaced

RELEASED = Path(__file__).with_name("format_2")


@pytest.fixture
def path(tmp_path):
    shutil.copytree(RELEASED.with_name("format_1"), tmp_path / "format_1")
    (tmp_path / "desk").mkdir()
    return Path(shutil.copy(RELEASED / "leaf.uncial", tmp_path / "desk"))


@pytest.fixture
def waiting(path):
    backups.folder_of(path).mkdir(parents=True)
    for name in "working.sqlite", "saved.txt":
        shutil.copy(RELEASED / name, backups.folder_of(path))
    return path


def dump(path):
    with closing(sqlite3.connect(path)) as db:
        return db.execute("PRAGMA user_version").fetchone()[0], list(db.iterdump())


def notes_in(project):
    return [glyph.note for glyph in project.page(1).glyphs() if glyph.note]


def check_a_mark(project):
    page = project.page(1)
    ids = [page.lines[1].letters[0].id]
    project.edit("Ekthesis", {1: edits.set_mark(page, ids, Mark.EKTHESIS, True)})


@pytest.mark.parametrize("writable", [False, True])
def test_it_opens_whole_and_only_a_writer_changes_it(path, writable):
    with Project(path, writable) as project:
        first, second = project.page(1).lines[0].letters[:2]
        assert (first.label, first.corrections) == ("ϗ", (Correction("ca", "ΕΙ"),))
        assert Mark.OVERLINE in second.marks and project.page(1).citation == "Q1-f2r"
        assert [(x.title, x.is_read) for x in project.entries()] == [
            ("Q1-f2r", True),
            ("verso", False),
        ]
        assert project.source(project.entries()[0]).path.name == "leaf.jpg"
    kept = path.with_name("leaf.format-2.bak") if writable else path
    assert dump(kept) == dump(RELEASED / "leaf.uncial")
    assert (
        dump(path)[0] == dump(backups.working_path(path) if writable else path)[0] == 2 + writable
    )


def test_its_history_goes_both_ways(path):
    with Project(path, writable=True) as project:
        page, titles = project.page(1), []
        project.redo()
        while step := project.next_step(redo=False):
            titles.append(step.title)
            project.undo()
        assert titles == ["Delete", "Overline", "Hand", "Cite", "Label"]
        assert leaves.letters_of(project.page(1))[0] == "ΕΝΑΡΧΗΗΝΟΛΟΓ"
        assert (project.entries()[0].folio, project.rows(PageTable.HAND, 1)) == ("", [])
        for _ in range(4):
            project.redo()
    with Project(path) as project:
        assert project.page(1) == page


def test_edits_that_never_reached_the_file_are_read_and_upgraded_with_it(waiting):
    with pytest.warns(UserWarning, match="only on this computer"), Project(waiting) as project:
        assert (notes_in(project), project.page(1).citation) == (["erased?", "late"], "Q1-f2r")
    with Project(waiting, writable=True) as project:
        assert project.next_step(redo=False).title == "Late"
        check_a_mark(project)
    assert dump(waiting.with_name("leaf.format-2.bak")) == dump(RELEASED / "working.sqlite")
    shutil.rmtree(backups.folder_of(waiting))
    with Project(waiting) as project:
        assert notes_in(project) == ["erased?", "late"]
        assert project.page(1).lines[1].letters[0].checked == {Mark.EKTHESIS}
    assert dump(waiting)[0] == 3 and not list(waiting.parent.glob("*kept*"))


def test_they_go_on_waiting_while_the_file_cannot_be_written(waiting, monkeypatch):
    def full(source, target):
        raise FileError(target, "the disk is full")

    with monkeypatch.context() as patch, pytest.raises(FileError, match=r"only on this.*is full"):
        patch.setattr(database, "copy", full)
        Project(waiting, writable=True)
    with Project(waiting, writable=True) as project:
        assert "late" in notes_in(project)


def test_they_are_kept_if_another_computer_has_upgraded_the_file(waiting):
    elsewhere = Path(shutil.copy(waiting, waiting.with_name("elsewhere.uncial")))
    with Project(elsewhere, writable=True) as project:
        check_a_mark(project)
    shutil.copy(elsewhere, waiting)
    Project(waiting, writable=True).close()
    (kept,) = waiting.parent.glob("leaf (kept*")
    with Project(kept) as mine, Project(waiting) as theirs:
        assert (notes_in(mine), notes_in(theirs)) == (["erased?", "late"], ["erased?"])


def test_a_backup_of_format_2_is_restored_and_the_later_work_kept(path):
    backups.folder_of(path).mkdir(parents=True)
    old = Path(shutil.copy(path, backups.folder_of(path) / "earlier.uncial"))
    with Project(path, writable=True) as project:
        check_a_mark(project)
    backups.restore(path, next(x for x in backups.sound_backups(path) if x.path == old))
    with Project(path, writable=True) as project:
        assert project.next_step(redo=False).title == "Overline"
    with Project(backups.sound_backups(path)[1].path) as project:
        assert project.next_step(redo=False).title == "Ekthesis"


def test_no_new_record_is_written_into_an_old_file_that_a_sync_puts_back(path):
    # A project with no pages has the same seal in both formats.
    with closing(sqlite3.connect(path)) as db, db:
        db.executescript("DELETE FROM page; DELETE FROM line; DELETE FROM history")
        checksum.seal(db)
    before = dump(path)
    project = Project(path, writable=True)
    shutil.copy(path.with_name("leaf.format-2.bak"), path.with_name("synced"))
    path.with_name("synced").replace(path)
    with pytest.raises(Displaced):
        project.set_preferences({"new": 1})
    assert dump(path) == before


def test_a_reader_needs_no_cache(waiting, monkeypatch):
    monkeypatch.setattr(migration, "cache_folder", lambda: waiting / "no folder")
    with pytest.warns(UserWarning, match="only on this computer"), Project(waiting) as project:
        assert (project.entries()[0].folio, notes_in(project)[-1]) == ("Q1-f2r", "late")

"""Saving on a full disk, into a file that has gone, and with an old SQLite."""

import re
import sqlite3

import pytest

from support.projects import new_project, relabel, stored
from uncial.errors import FileError
from uncial.project import database
from uncial.project.store import Project
from uncial.project.working_copy import Displaced

WITH_ROOM = database.connect_durably


def first_label(page):
    return next(page.glyphs()).label


def fill_the_disk(monkeypatch, folder):
    """Nothing can be written in this folder."""

    def refusing(path, options="mode=rw", connect=database.connect_durably):
        db = connect(path, options)
        if path.parent == folder and options == "mode=rwc":
            db.close()
            raise OSError(28, "No space left on device")
        if path.parent == folder:
            db.execute("PRAGMA query_only = ON")
        return db

    monkeypatch.setattr(database, "connect_durably", refusing)


@pytest.fixture
def waiting(tmp_path, monkeypatch):
    """A closed project whose last edit found the disk full, as that still is."""
    project = new_project(tmp_path / "desk")
    fill_the_disk(monkeypatch, project.path.parent)
    project.working_copy.on_change = lambda: None
    relabel(project)
    with pytest.raises(FileError, match="kept on this computer"):
        project.close()
    assert first_label(stored(project.path)) != "Ψ"
    return project.path


def test_saving_finds_that_the_file_has_gone_though_nothing_has_changed(tmp_path):
    project = new_project(tmp_path)
    project.working_copy.save()
    project.path.unlink()
    with pytest.raises(Displaced):
        project.working_copy.save()
    with pytest.raises(Displaced) as told:
        project.close()
    assert stored(told.value.kept)


def test_a_reader_sees_the_waiting_edit_and_says_so(waiting):
    with pytest.warns(match="not yet in the file"), Project(waiting) as project:
        assert first_label(project.page(1)) == "Ψ"


def test_it_reopens_unsaved_and_catches_up_once_there_is_room(waiting, monkeypatch):
    with Project(waiting, writable=True) as project:
        copy = project.working_copy
        assert "not yet in the file" in copy.news[0] and not copy.is_saved
        copy.on_change = lambda: None
        relabel(project, "Φ")
        with pytest.raises(FileError):
            copy.save()
        monkeypatch.setattr(database, "connect_durably", WITH_ROOM)
        copy.save()
        assert copy.is_saved and first_label(stored(waiting)) == "Φ"
        relabel(project, "Ξ")
        copy.save()
        assert first_label(stored(waiting)) == "Ξ"


def test_no_statement_needs_more_than_the_oldest_sqlite(tmp_path, monkeypatch):
    statements = []

    def traced(*arguments, connect=sqlite3.connect, **options):
        (db := connect(*arguments, **options)).set_trace_callback(statements.append)
        return db

    monkeypatch.setattr(sqlite3, "connect", traced)
    with new_project(tmp_path) as project:
        relabel(project)
        project.undo()
    with Project(project.path) as project:
        assert project.entries() and project.tallies() and project.revisions()
    newer = (
        r"ON CONFLICT DO|\bRETURNING\b|\b(json\w*|iif)\(|->>|\bOVER ?\(|\bSTRICT\b|sqlite_schema"
    )
    assert any("ON CONFLICT" in x for x in statements)
    assert not [x[:80] for x in statements if re.search(newer, x.partition("'")[0], re.I)]


def test_an_sqlite_that_is_too_old_is_not_taken_for_damage(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 22, 0))
    with pytest.raises(FileError, match=r"projects need 3\.24"), database.explained(tmp_path):
        sqlite3.connect(":memory:").execute("SYNTAX OF A LATER DAY")

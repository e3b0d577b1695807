"""A project in a folder that another program syncs."""

import multiprocessing
import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from support.projects import new_project, refuse_writes, relabel, stored
from support.sync_storm import Storm
from uncial.errors import FileError
from uncial.project import backups, database, soundness, working_copy
from uncial.project.database import DamagedProject
from uncial.project.store import Project
from uncial.project.working_copy import Displaced


def label_in(path):
    return next(stored(path).glyphs()).label


def other_version(project, folder, label="Ω"):
    path = Path(shutil.copy(project.path, folder / "other.uncial"))
    with Project(path, writable=True) as other:
        relabel(other, label)
    return path


@pytest.mark.parametrize("put", [Path.replace, shutil.copyfile])
def test_both_versions_survive_a_replacement(project, tmp_path, put):
    other = other_version(project, tmp_path)
    theirs = other.read_bytes()
    relabel(project, "Ψ")
    put(other, project.path)
    for label in "ΑΒΓ":
        with pytest.raises(Displaced, match=r"replaced .*your version is now .*kept") as caught:
            relabel(project, label)
    project.close()
    assert project.path.read_bytes() == theirs
    with Project(caught.value.kept, writable=True) as kept:
        assert (label_in(kept.path), kept.next_step(False).title) == ("Ψ", "Label")
        assert kept.source(kept.entries()[0]).path.exists()
    with Project(project.path, writable=True) as again:
        assert again.working_copy.news == []


def test_a_replacement_is_noticed_on_closing_and_waiting_edits_are_kept(project, tmp_path):
    project.working_copy.on_change = lambda: None
    other_version(project, tmp_path).replace(project.path)
    relabel(project, "Ψ")
    with pytest.raises(Displaced) as caught:
        project.close()
    assert (label_in(project.path), label_in(caught.value.kept)) == ("Ω", "Ψ")


def test_an_identical_file_in_its_place_is_no_replacement(project, tmp_path):
    Path(shutil.copy(project.path, tmp_path)).replace(project.path)
    relabel(project, "Ψ")
    assert label_in(project.path) == "Ψ"


def test_a_later_version_with_all_the_work_needs_no_second_file(project, tmp_path):
    relabel(project, "Ψ")
    other_version(project, tmp_path).replace(project.path)
    with pytest.raises(Displaced, match="has all the work") as caught:
        project.close()
    assert caught.value.kept is None
    with Project(project.path, writable=True) as again:
        assert (again.working_copy.news, next(again.page(1).glyphs()).label) == ([], "Ω")
    assert list(project.path.parent.glob("*.uncial")) == [project.path]


def test_work_outlives_the_removal_of_its_folder(project, tmp_path, monkeypatch):
    monkeypatch.setattr(working_copy, "projects_folder", lambda: tmp_path / "documents")
    relabel(project, "Ψ")
    shutil.rmtree(project.path.parent)
    with pytest.raises(Displaced, match="moved or removed") as caught:
        relabel(project, "Ξ")
    assert (caught.value.kept.parent.name, label_in(caught.value.kept)) == ("documents", "Ψ")


def test_a_replacement_while_closed_is_told_on_opening(project, tmp_path):
    other = other_version(project, tmp_path)
    relabel(project, "Ψ")
    project.close()
    other.replace(project.path)
    with Project(project.path, writable=True) as again:
        (kept,) = project.path.parent.glob("*kept*.uncial")
        assert str(kept) in again.working_copy.news[0]
    assert (label_in(project.path), label_in(kept)) == ("Ω", "Ψ")


def test_what_could_not_be_saved_is_saved_on_the_next_opening(project, monkeypatch):
    project.working_copy.on_change = lambda: None
    with monkeypatch.context() as patch:
        refuse_writes(patch, "query_only = 1")
        relabel(project, "Ψ")
        with pytest.raises(FileError, match="read-only"):
            project.working_copy.save()
        assert not project.working_copy.is_saved
        with pytest.raises(FileError, match="kept on this computer"):
            project.close()
    assert label_in(project.path) != "Ψ"
    Project(project.path, writable=True).close()
    assert label_in(project.path) == "Ψ"
    assert list(project.path.parent.glob("*.uncial")) == [project.path]


def test_a_working_copy_that_a_power_cut_set_back_does_not_undo_the_file(project, tmp_path):
    project.close()
    working = backups.working_path(project.path)
    older = shutil.copy(working, tmp_path)
    with Project(project.path, writable=True) as again:
        relabel(again, "Ψ")
    shutil.copy(older, working)
    Project(project.path, writable=True).close()
    assert label_in(project.path) == "Ψ"


def test_the_file_is_written_durably_and_has_nothing_beside_it(project):
    relabel(project)
    assert [path.name for path in project.path.parent.glob("work.*")] == ["work.uncial"]
    with closing(database.connect_durably(project.path)) as db:
        asked = "journal_mode", "synchronous", "fullfsync"
        assert [db.execute(f"PRAGMA {x}").fetchone()[0] for x in asked] == ["delete", 3, 1]


def test_every_mixture_of_two_states_is_refused(project, tmp_path, monkeypatch):
    monkeypatch.setattr(soundness, "ALWAYS_CHECKED_BYTES", 0)
    relabel(project, "Ψ")
    before, wholes = project.path.read_bytes(), [project.page(1)]
    relabel(project, "Ξ")
    after, mixtures = project.path.read_bytes(), 0
    wholes.append(project.page(1))
    for cut in range(4096, len(before), 4096):
        for head, tail in (before, after), (after, before):
            (path := tmp_path / "torn.uncial").write_bytes(head[:cut] + tail[cut:])
            try:
                with Project(path) as torn:
                    steps = torn.next_step(False).id
                    assert torn.page(1) == wholes[steps - 1]
            except DamagedProject:
                mixtures += 1
    assert mixtures > 20


def interrupted_commit(path, folder):
    """A copy of the file and its journal, as a writer leaves them that is killed half way."""
    with closing(sqlite3.connect(path)) as db:
        db.executescript("PRAGMA cache_size = 1; BEGIN; UPDATE line SET record = zeroblob(9000)")
        folder.mkdir()
        return [Path(shutil.copy(file, folder)) for file in (path, f"{path}-journal")]


@pytest.mark.parametrize("writable", [False, True])
def test_a_journal_is_applied_to_its_own_file_and_to_no_other(project, tmp_path, writable):
    other = other_version(project, tmp_path)
    relabel(project, "Ψ")
    project.close()
    for name, expected in ("own", "Ψ"), ("replaced", "Ω"):
        path, journal = interrupted_commit(project.path, tmp_path / name)
        assert soundness.sound_version(path, "immutable=1") is None
        if name == "replaced":
            other.replace(path)
        with Project(path, writable) as opened:
            assert next(opened.page(1).glyphs()).label == expected
        assert not journal.exists()


def test_a_damaged_project_offers_its_newest_sound_backup(tmp_path, monkeypatch):
    monkeypatch.setattr(backups, "INTERVAL_SECONDS", -1)
    (project := new_project(tmp_path)).close()
    for label in "ΑΒΓ":
        with Project(project.path, writable=True) as again:
            relabel(again, label)
    found = backups.sound_backups(project.path)
    assert [label_in(x.path) for x in found[:3]] == [*"ΓΒΑ"]
    for file in project.path, found[0].path:
        file.write_bytes(file.read_bytes()[:-4096] + b"\xff" * 4096)
    damaged = project.path.read_bytes()
    with pytest.raises(DamagedProject, match="newest sound backup") as caught:
        Project(project.path, writable=True)
    assert caught.value.backup == found[1].path
    backups.restore(project.path, found[1])
    assert label_in(project.path) == "Β"
    assert project.path.with_name("work.uncial.replaced").read_bytes() == damaged


def test_restoring_can_itself_be_taken_back(project):
    project.close()
    with Project(project.path, writable=True) as again:
        relabel(again, "Ψ")
    backups.restore(project.path, backups.sound_backups(project.path)[-1])
    with Project(project.path, writable=True) as again:
        assert (again.working_copy.news, again.next_step(False)) == ([], None)
    assert "Ψ" in [label_in(x.path) for x in backups.sound_backups(project.path)]


def test_backups_thin_out_with_age(tmp_path, monkeypatch):
    project, noon = tmp_path / "codex.uncial", 1_800_000_000
    backups.folder_of(project).mkdir(parents=True)
    for day in range(12):
        for second in range(6):
            (file := backups.folder_of(project) / f"{day} {second}.uncial").write_bytes(b"x")
            os.utime(file, (noon + 86400 * day + second,) * 2)

    def left():
        backups.rotate(project)
        return {file.stem for file in backups.folder_of(project).iterdir()}

    assert left() == {*(f"11 {x}" for x in range(1, 6)), *(f"{day} 5" for day in range(6, 11))}
    monkeypatch.setattr(backups, "MOST_BYTES", 1)
    assert left() == {"11 5", "11 4"}


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_no_saved_edit_is_lost_in_a_storm_of_mishaps(tmp_path):
    tally = Storm(tmp_path).run(60)
    assert min(tally[x] for x in ("replace", "overwrite", "move", "remove", "copy", "kills")) > 2

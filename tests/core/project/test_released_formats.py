"""format_1 holds a drawn leaf, with a project and a small model that version 0.1 saved from it.
everything.uncial was saved by commit cc6772b with every kind of setting, and everything.csv is that
commit's export of it. format_2 holds a small model with a network that commit 3f24d61 saved from
the same leaf, and what that commit read with both models. They must never be saved again."""

import csv
import json
import shutil
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

import uncial
from support import leaves
from uncial.collation.storage import edition_name, held_edition
from uncial.document.page import Correction, Credit, Mark
from uncial.errors import FileError
from uncial.hands.storage import hand_names
from uncial.imaging.binarize import Hints
from uncial.imaging.binarizers.brush import Stroke
from uncial.project import migration
from uncial.project.brushes import hints_of
from uncial.project.derived import derived_from
from uncial.project.schema import PageTable
from uncial.project.settings import Choices, base_model
from uncial.project.store import LAST_PAGE, Project
from uncial.reading.model_file import starter_path
from uncial.survey.storage import SurveyChoices, held_examples, marks_in, surveys_in
from uncial.workflows.inputs import expand
from uncial.workflows.listing import list_pages
from uncial.workflows.routing import route

FIRST_LINES = ["ΕΝΑΡΧΗΗΝΟΛΟΓ", "ΟϹΚΑΙΟΛΟΓΟϹΗΝ", "ΠΡΟϹΤΟΝΘΕΟΝΚ"]


@pytest.fixture
def saved(tmp_path):
    return shutil.copytree(Path(__file__).with_name("format_1"), tmp_path / "saved")


def test_a_project_opens_whole_with_its_history(saved):
    with Project(saved / "leaf.uncial", writable=True) as project:
        page, choices = project.page(1), Choices.of(project)
        first, second = page.main_lines[0].letters[:2]
        assert (first.label, first.note, first.hand) == ("ϗ", "erased?", "A")
        assert first.corrections == (Correction("ca", "ΕΙ"),)
        assert (Mark.OVERLINE in second.marks, page.citation) == (True, "Q1-f2r")
        assert (choices.context, choices.binarization.method) == (0.5, "otsu")
        assert project.source(project.entries()[0]).path.samefile(saved / "leaf.jpg")
        project.undo()
        project.undo()
        assert leaves.letters_of(project.page(1))[:3] == FIRST_LINES


@pytest.mark.parametrize("folder", ["format_1", "format_2"])
def test_a_released_model_leaves_no_more_of_a_line_unread_than_it_did(folder):
    (path,) = Path(__file__).with_name(folder).glob("*.uncial-model")
    assert (
        uncial.load_model(path).decoder.hopeless_end == 1 > uncial.load_model().decoder.hopeless_end
    )


def test_a_model_still_reads_its_leaf(saved):
    (page,) = uncial.read(saved / "leaf.jpg", model=uncial.load_model(saved / "leaf.uncial-model"))
    assert leaves.distance(leaves.letters_of(page)[:3], FIRST_LINES) <= 2


def assert_first_page_whole(project):
    strokes = Stroke(True, 3.5, ((10, 20), (30.5, 40))), Stroke(False, 8, ((5, 5),))
    assert hints_of(project, 1) == Hints(strokes, (120, 130, 140))
    assert project.credit(1) == Credit("A library", "CC0", "https://example.org/leaf")
    assert hand_names(project)[1] == "Scribe A"
    marks = marks_in(project)[1]
    zones = [((10, 10, 200, 60), "print"), ((10, 300, 200, 360), "nothing")]
    assert ([(x.box, x.kind) for x in marks.zones], marks.script) == (zones, "Greek")
    page = project.page(1)
    assert (page.citation, page.pixels_per_mm, len(page.asides)) == ("Q1-f2r", 7.5, 1)
    assert page.main_lines[1].letters[0].alternatives[:2] == (("Ο", 0.992), ("Θ", 0.006))


def table_in(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


@pytest.mark.parametrize("writable", [False, True])
def test_every_kind_of_setting_survives(saved, writable):
    path = saved / "everything.uncial"
    with Project(path, writable) as project:
        assert_first_page_whole(project)
        assert (hand_names(project)[2], marks_in(project)[2].script) == ("Scribe Δ", "Coptic")
        entries = [(x.name, x.letters, x.checked, x.is_read) for x in project.entries()]
        assert entries == [("leaf", 100, 1, True), ("verso", 0, 0, False)]
        assert (project.tallies()["Ο"], project.preference(LAST_PAGE)) == ((20, 0), 2)
        assert len(project.taught_lines(9)) == 1
        choices = Choices.of(project)
        assert (choices.base, choices.context, choices.corpus) == ("own", 0.5, "john.txt")
        assert project.resource("model") == (saved / "leaf.uncial-model").read_bytes()
        assert "Ο" in base_model(project, choices).labels
        assert project.resource("corpus").decode() == "εν αρχη ην ο λογος " * 20
        assert (edition_name(project), held_edition(project)[0][1][:6]) == ("John", "1:1 Ἐν")
        assert SurveyChoices.of(project) == SurveyChoices("cuts", True, "7")
        assert [example.script for example in held_examples(project)] == ["Greek", "Latin"]
        assert surveys_in(project)[1][0].zones
        with derived_from(path) as derived:
            assert derived.get("hand sample", 1, project.image(1)).startswith(b"PK")
        uncial.export([project.page(1)], saved / "now.csv", source=path, format="csv")
    then, now = table_in(saved / "everything.csv"), table_in(saved / "now.csv")
    assert [{name: row[name] for name in then[0]} for row in now] == then


def test_its_history_goes_both_ways(saved):
    with Project(saved / "everything.uncial", writable=True) as project:
        page, titles = project.page(1), []
        assert project.next_step(redo=True).title == "Delete"
        project.redo()
        assert len(project.page(1).main_lines[0].letters) == len(page.main_lines[0].letters) - 1
        while step := project.next_step(redo=False):
            titles.append(step.title)
            project.undo()
        assert titles == ["Delete", "Margin", "Cite", "Label"]
        assert leaves.letters_of(project.page(1))[:3] == FIRST_LINES
        for _ in range(3):
            project.redo()
        assert project.page(1) == page


def test_a_reader_changes_nothing_and_a_writer_keeps_the_old_file_first(saved):
    path = saved / "everything.uncial"
    before = {file: file.read_bytes() for file in saved.iterdir()}
    Project(path).close()
    assert {file: file.read_bytes() for file in saved.iterdir()} == before
    with Project(path, writable=True) as project:
        assert "everything.format-1.bak" in project.working_copy.news[0]
    (saved / "original").write_bytes(before[path])
    assert dump(saved / "everything.format-1.bak") == dump(saved / "original")
    version, now = dump(path)
    assert version == 3 and not any("hand sample" in x or "survey 1" in x for x in now)


def dump(path):
    with closing(sqlite3.connect(path)) as db:
        return db.execute("PRAGMA user_version").fetchone()[0], list(db.iterdump())


def test_a_migration_that_fails_leaves_the_project_as_it_was(saved, monkeypatch):
    before = {file: file.read_bytes() for file in saved.iterdir()}
    monkeypatch.setattr(migration, "_step", int)
    with pytest.raises(FileError, match="damaged"):
        Project(saved / "everything.uncial", writable=True)
    assert {x: x.read_bytes() for x in saved.iterdir() if x.suffix != ".lock"} == before


def test_the_log_that_a_killed_release_left_is_taken_in(saved, tmp_path):
    with closing(sqlite3.connect(saved / "everything.uncial")) as db:
        db.executescript("PRAGMA journal_mode = WAL; UPDATE page SET name = 'late' WHERE id = 2")
        killed = shutil.copytree(saved, tmp_path / "killed", ignore=shutil.ignore_patterns("*-shm"))
    with Project(killed / "everything.uncial", writable=True) as project:
        assert project.entries()[1].name == "late"
    assert not list(killed.glob("*-wal"))


def test_all_that_was_recorded_follows_a_page_into_another_project(saved):
    with Project(saved / "everything.uncial", writable=True) as project:
        correction = project.page(1).main_lines[2].id, 10.0, 20.0, '{"text": "ΟΥ"}'
        project.edit("Correct", {}, {(PageTable.CORRECTION, 1): [correction]})
    route({"Greek": list_pages(expand([project.path]))[:1]}, saved)
    with Project(saved / "Greek.uncial") as target:
        assert_first_page_whole(target)
        assert target.rows(PageTable.CORRECTION, 1) == [correction]
        assert target.page(1).main_lines[2].id == correction[0]


LATER_TABLES = PageTable.CORRECTION, PageTable.OTHER_VERSION, PageTable.SETTLED


@pytest.mark.parametrize("table", [x for x in PageTable if x not in LATER_TABLES])
def test_the_scholars_data_is_undone_and_redone_across_reopening(saved, table):
    with Project(saved / "everything.uncial", writable=True) as project:
        rows = project.rows(table, 1)
        assert rows
        project.edit("Clear", {}, {(table, 1): []})
    for step, expected in (Project.undo, rows), (Project.redo, []):
        with Project(project.path, writable=True) as again:
            assert (step(again), again.rows(table, 1)) == ([1], expected)


@pytest.mark.parametrize("folder", ["format_1", "format_2"])
def test_a_model_reads_as_it_did_and_as_well_when_saved_again(folder, tmp_path):
    here = Path(__file__).parent
    labels, *numbers = zip(
        *json.loads((here / "format_2" / "readings.json").read_text("utf-8"))[folder], strict=True
    )
    model = uncial.load_model(here / folder / "leaf.uncial-model")
    uncial.save_model(model, tmp_path / "again")
    for own in model, uncial.load_model(tmp_path / "again"):
        (page,) = uncial.read(here / "format_1" / "leaf.jpg", model=own)
        glyphs = list(page.glyphs())
        assert tuple(glyph.label for glyph in glyphs) == labels
        assert [glyph.confidence for glyph in glyphs] == pytest.approx(numbers[0], abs=0.03)
        assert [glyph.anchor[0] for glyph in glyphs] == pytest.approx(numbers[1], abs=3)


@pytest.mark.slow
def test_a_model_of_format_2_learns_a_manuscript_though_its_network_has_no_head(leaf_file):
    base = uncial.load_model(Path(__file__).with_name("format_2") / "leaf.uncial-model")
    leaves.save(leaves.leaf(24), leaf_file)
    leaf_file.with_suffix(".txt").write_text("\n".join(leaves.leaf_lines(24)), "utf-8")
    model = uncial.train([leaf_file], base=base)
    assert not base.basis.features.network.outputs and "Β" in model.basis.features.network.outputs
    page, _ = leaves.read_pixels(leaves.leaf(24, seed=2), model)
    assert leaves.distance(leaves.letters_of(page), leaves.leaf_lines(24)) <= 3


def rewritten(path, out, change):
    """A copy of a model file, with `change` applied to its members."""
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(out, "w") as archive:
        for name, content in (members | change(members)).items():
            archive.writestr(name, content)
    return out


def test_a_network_that_cannot_be_run_as_it_was_meant_is_refused(tmp_path):
    def unknown(members):
        return {"model.json": members["model.json"].replace(b'"kind": "add"', b'"kind": "gate"')}

    def one_more_layer(members):
        kernel = next(name for name in members if name.startswith("network."))
        return {"network.weight9.npy": members[kernel]}

    with pytest.raises(FileError, match="does not know: 'gate'"):
        uncial.load_model(rewritten(starter_path(), tmp_path / "m", unknown))
    for path in starter_path(), Path(__file__).with_name("format_2") / "leaf.uncial-model":
        with pytest.raises(FileError, match="damaged"):
            uncial.load_model(rewritten(path, tmp_path / "m", one_more_layer))

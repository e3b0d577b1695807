"""No file of the user's is lost to an output."""

import re
from pathlib import Path

import platformdirs
import pytest

import uncial
from support import leaves
from support.command import run
from support.exchange import exported
from support.projects import leaf_page, new_project
from uncial import files
from uncial.errors import FileError
from uncial.outputs import write_output
from uncial.project.store import Project

ROOT = Path(__file__).parents[2]
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def contents(folder):
    return {x.name: x.read_bytes() for x in folder.iterdir() if x.is_file()}


def test_its_own_output_is_replaced_without_a_word(tmp_path):
    for content in b"one", b"two", b"two":
        write_output(tmp_path / "out.txt", content)
    assert contents(tmp_path) == {"out.txt": b"two"}


def test_any_other_file_is_kept_and_so_is_an_output_that_was_changed(tmp_path):
    (path := tmp_path / "out.txt").write_bytes(b"mine")
    with pytest.warns(match=r"out\.txt: what it held before is now in out\.txt\.bak"):
        write_output(path, b"one")
    path.write_bytes(b"onf")
    with pytest.warns(match=r"out\.txt\.2\.bak"):
        write_output(path, b"two")
    assert contents(tmp_path) == {
        "out.txt": b"two",
        "out.txt.bak": b"mine",
        "out.txt.2.bak": b"onf",
    }


def test_a_copy_of_an_output_in_another_place_is_the_users(tmp_path):
    write_output(tmp_path / "a", b"one")
    (tmp_path / "b").write_bytes(b"one")
    with pytest.warns(match=r"b\.bak"):
        write_output(tmp_path / "b", b"two")


def test_with_a_damaged_record_the_old_file_is_kept_and_the_record_starts_anew(tmp_path):
    write_output(path := tmp_path / "out", b"one")
    (platformdirs.user_data_path("uncial") / "outputs.sqlite").write_bytes(b"rubbish" * 99)
    with pytest.warns(match=r"out\.bak"):
        write_output(path, b"two")
    write_output(path, b"three")
    assert contents(tmp_path) == {"out": b"three", "out.bak": b"one"}


def test_a_folder_is_refused_and_a_failure_leaves_the_file_in_its_place(tmp_path, monkeypatch):
    with pytest.raises(FileError, match="folder or a device"):
        write_output(tmp_path, b"one")
    (path := tmp_path / "out").write_bytes(b"mine")

    def failing(source, target, replace=Path.replace):
        if source.suffix == ".part":
            raise OSError(5, "Input/output error")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", failing)
    with pytest.raises(FileError, match="input/output error"):
        write_output(path, b"one")
    assert contents(tmp_path) == {"out": b"mine"}


def test_on_windows_a_file_that_a_scanner_holds_is_tried_again(tmp_path, monkeypatch):
    refusals = []

    def held(source, target, replace=Path.replace):
        refusals.append(target)
        if refusals.count(target) <= 3 or target.name == "held":
            raise PermissionError(13, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", held)
    monkeypatch.setattr(files, "sys", type("Windows", (), {"platform": "win32"}))
    monkeypatch.setattr(files, "RETRY_PAUSES", (0,) * 5)
    write_output(tmp_path / "out", b"one")
    Project.create(tmp_path / "new.uncial").close()
    assert {"out", "new.uncial"} <= contents(tmp_path).keys()
    with pytest.raises(FileError, match="access is denied"):
        write_output(tmp_path / "held", b"one")


def test_an_export_keeps_the_transcription_that_was_imported(tmp_path):
    (book := tmp_path / "book.xml").write_bytes(source := exported(leaf_page(), "tei"))
    project = tmp_path / "book.uncial"
    assert not run("import", book, "--into", project).returncode
    arguments = "export", project, "--format", "tei", "--one-file", "--out", tmp_path
    assert "book.xml.bak" in run(*arguments).stderr
    assert ".bak" not in run(*arguments, "--case", "lower").stderr
    assert [x.read_bytes() for x in tmp_path.glob("*.bak")] == [source]


def test_a_reading_keeps_a_word_document_of_its_name(leaf_file, tmp_path):
    (tmp_path / "leaf.docx").write_bytes(b"mine")
    assert "leaf.docx.bak" in run("read", leaf_file, "--format", "docx", "--out", tmp_path).stderr
    assert (tmp_path / "leaf.docx.bak").read_bytes() == b"mine"


def test_a_model_and_a_project_keep_the_ones_in_their_places(project, tmp_path):
    (model := tmp_path / "m").write_bytes(
        (ROOT / "tests/core/project/format_1/leaf.uncial-model").read_bytes()
    )
    with pytest.warns(match=r"m\.bak"):
        uncial.save_model(leaves.starter(), model)
    with new_project(tmp_path / "other") as other, pytest.raises(FileError, match="another window"):
        project.copy_to(other.path)
    before = other.path.read_bytes()
    with pytest.warns(match=r"work\.uncial\.bak"):
        project.copy_to(other.path)
    assert other.path.with_suffix(".uncial.bak").read_bytes() == before


def test_only_uncials_own_files_are_written_in_any_other_way():
    writes = re.compile(
        r"write_own_file\(|\.write_(bytes|text)\(|\.open\(\"[wxar]\+?b?\"|copyfile\("
    )
    sources = (x for root in ("core", "app") for x in (ROOT / root).rglob("*.py"))
    texts = {x: x.read_text("utf-8").replace('.open("rb"', "") for x in sources}
    assert {f"{x.parent.name}/{x.stem}" for x, text in texts.items() if writes.search(text)} == {
        # The primitive; then caches, logs and the data folder.
        "uncial/files",
        *("collation/library", "formats/archive", "project/soundness", "project/working_copy"),
        *("uncial_app/failures", "state/sketching", "project/at_work"),
        # New images beside a project, under names that nothing else has.
        *("iiif/body", "iiif/download", "iiif/fetch", "iiif/pictures", "state/library"),
        *("workflows/imported_page", "workflows/importing"),
    }

import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import uncial
from support import leaves
from support.command import run
from support.shared import SINAITICUS, errors_in, photograph
from uncial.pen.recogniser import GREEK as GREEK_PEN
from uncial.project import edits
from uncial.reading.model_file import starter_path


def test_read_prints_the_columns_with_a_blank_line_between(tmp_path):
    result = run("read", leaves.save(leaves.leaf(columns=2), tmp_path / "leaf.jpg"))
    lines = leaves.leaf_lines()
    assert result.stdout.replace("¯", "").splitlines() == [*lines[:6], "", *lines[6:]]
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize("jobs", [1, 2])
def test_one_bad_page_does_not_stop_a_folder(tmp_path, jobs):
    for name in "page2.png", "page2.jpg", "page10.jpg":
        leaves.save(leaves.leaf(4), tmp_path / "in" / name)
    leaves.save(np.full((500, 400), 255, np.uint8), tmp_path / "in" / "blank.png")
    cut = tmp_path / "in" / "page10.jpg"
    cut.write_bytes(cut.read_bytes()[:9000])
    result = run("read", tmp_path / "in", "--out", tmp_path / "out", "--jobs", jobs)
    assert result.returncode == 1
    assert result.stderr.splitlines() == [
        "blank: no lines of writing were found.",
        f"{cut}: the image is cut short or damaged.",
    ]
    written = {path.name: path.read_text("utf-8").split() for path in (tmp_path / "out").iterdir()}
    lines = list(leaves.leaf_lines(4))
    assert written == {"blank.txt": [], "page2.txt": lines, "page2-2.txt": lines}


@pytest.mark.parametrize("command", [["read"], ["binarize", "--out", "x.png"], ["export"]])
def test_a_file_that_is_something_else_gets_one_sentence(tmp_path, command):
    (tmp_path / "notes.jpg").write_text("These are notes, not a picture." * 9)
    result = run(*command, tmp_path / "notes.jpg")
    assert (result.returncode, result.stdout) == (1, "")
    assert re.fullmatch(r".*notes\.jpg: it is not an? [^.]*\.\n", result.stderr)


@pytest.mark.parametrize(
    "usage",
    [["read"], ["read", "x", "--context", "nan"], ["read", "x", "--format", "doc"], ["train", "x"]],
)
def test_wrong_usage_exits_with_2(usage):
    assert run(*usage).returncode == 2


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_the_window_without_a_display_says_so():
    assert "no display" in run().stderr


def test_help_and_reading_do_not_wait_for_heavy_modules(leaf_file):
    code = (
        "import sys, uncial, uncial_app.cli; assert 'numpy' not in sys.modules;"
        "uncial.read(sys.argv[1]); assert not {'sklearn', 'scipy', 'PySide6'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code, leaf_file]).returncode == 0


@pytest.mark.parametrize("method", ["otsu", "sauvola"])
def test_binarize_writes_black_on_white_at_the_same_size(leaf_file, tmp_path, method):
    assert (
        run("binarize", leaf_file, "--out", tmp_path / "b.png", "--method", method).returncode == 0
    )
    result, grey = np.asarray(Image.open(tmp_path / "b.png")), leaves.grey_of(leaves.leaf())
    assert (result[grey < 90] == 0).all()
    assert (result[grey > 205] == 255).all()


def test_no_command_writes_over_an_image(leaf_file):
    content = leaf_file.read_bytes()
    assert run("binarize", leaf_file, "--out", leaf_file).returncode == 1
    assert "not overwritten" in run("train", leaf_file, "--out", leaf_file).stderr
    assert leaf_file.read_bytes() == content


def test_a_projects_labels_are_exported_read_and_trained_on(project, tmp_path):
    page = project.page(1)
    kappas = [glyph.id for glyph in page.glyphs() if glyph.label == "Κ"]
    project.edit("Label", {1: edits.confirm(page, kappas[:2], label="ϗ")})
    assert (
        run("export", project.path, "--format", "text", "--out", tmp_path / "out").returncode == 0
    )
    assert (tmp_path / "out/leaf.txt").read_text("utf-8").count("ϗ") == 2
    assert run("read", project.path, "--context", 0).stdout.count("ϗ") > 2
    assert run("train", project.path, "--base", "starter", "--out", tmp_path / "m").returncode == 0
    other = leaves.save(leaves.leaf(seed=2), tmp_path / "other.png")
    assert run("read", other, "--model", tmp_path / "m", "--context", 0).stdout.count("ϗ") > 2


def test_a_messy_transcription_is_aligned_and_its_misfits_listed(leaf_file, tmp_path):
    lines = [f"{n} {line.lower()}-" for n, line in enumerate(leaves.leaf_lines())]
    lines[5:6] = []
    leaf_file.with_suffix(".txt").write_bytes(
        "\r\n".join(["ΚΑΤΑ ΙΩΑΝΝΗΝ", *lines]).encode("utf-16")
    )
    (tmp_path / "corpus.txt").write_text("αβγ " * 50, "utf-8")
    result = run(
        "train",
        leaf_file,
        "--base",
        "starter",
        "--corpus",
        tmp_path / "corpus.txt",
        "--out",
        tmp_path / "m",
    )
    assert result.returncode == 0
    for part in "line 1 matched nothing", "no text for 1 of the page's 12 lines", "in 11 lines":
        assert part in result.stderr
    assert uncial.load_model(tmp_path / "m").language.letters == ("Α", "Β", "Γ")


@pytest.mark.slow
def test_one_real_page_teaches_enough_to_read_another(shared, tmp_path):
    assert run("train", photograph("acts-05a"), "--out", tmp_path / "m").returncode == 0
    text = run("read", photograph("1timothy-06"), "--model", tmp_path / "m").stdout
    errors, letters = errors_in("1timothy-06", text)
    assert errors / letters < 0.04


@pytest.mark.slow
def test_the_transcription_of_another_page_is_refused(shared, tmp_path):
    image = shutil.copy(photograph("acts-05a"), tmp_path / "page.jpg")
    shutil.copy(SINAITICUS / "mark-08.txt", tmp_path / "page.txt")
    result = run("train", image, "--out", tmp_path / "m")
    assert (result.returncode, (tmp_path / "m").exists()) == (1, False)
    assert "page.txt: it does not fit the page" in result.stderr


def test_the_python_example_in_the_manual_runs(leaf_file, monkeypatch, capsys):
    manual = (Path(__file__).parents[3] / "docs/command-line.md").read_text("utf-8")
    leaf_file.with_suffix(".txt").write_text("\n".join(leaves.leaf_lines()), "utf-8")
    monkeypatch.chdir(leaf_file.parent)
    exec(re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1], {})
    assert capsys.readouterr().out.replace("¯", "").split() == list(leaves.leaf_lines())
    assert 'url="leaf.png"' in Path("leaf.tei.xml").read_text("utf-8")


def test_train_overwrites_no_zip_but_a_model_of_its_own_kind(leaf_file, tmp_path):
    uncial.export(uncial.read(leaf_file), tmp_path / "notes.docx", source=leaf_file, format="docx")
    for path in tmp_path / "notes.docx", Path(shutil.copy(GREEK_PEN, tmp_path)):
        content = path.read_bytes()
        assert "not overwritten" in run("train", leaf_file, "--out", path).stderr
        assert path.read_bytes() == content
    model = shutil.copy(starter_path(), tmp_path)
    assert "not overwritten" not in run("train", tmp_path / "absent.png", "--out", model).stderr

import json

import pytest

import uncial
from support import leaves
from support.command import run
from support.letters import drawn, save_npz
from uncial.project import edits


@pytest.fixture
def npz(tmp_path):
    return save_npz(drawn(each=6), tmp_path / "set.npz")


def test_evaluate_gives_accuracy_and_confusion(npz):
    result = json.loads(run("evaluate", npz, "--json", "--seed", 2, "--method", "li").stdout)
    diagonal = sum(row[at] for at, row in enumerate(result["confusion"]))
    assert result["accuracy"] == diagonal / 48 > 0.7
    assert result["method"]["features"] == ["pixels", "loops"]
    assert "of 48 letters right" in run("evaluate", npz, "--augment", "none").stdout


def test_a_projects_checked_letters_are_a_set(project):
    page = project.page(1)
    project.edit("Confirm", {1: edits.confirm(page, [glyph.id for glyph in page.glyphs()])})
    result = json.loads(run("evaluate", project.path, "--json", "--augment", "none").stdout)
    assert (result["letters"], result["split"]) == (len([*page.glyphs()]), "line")
    assert result["accuracy"] > 0.9


def test_a_mistyped_method_is_wrong_usage(npz):
    result = run("evaluate", npz, "--features", "pixles")
    assert (result.returncode, "pixles is not one of" in result.stderr) == (2, True)


def test_a_study_writes_its_files(npz, tmp_path):
    result = run("study", "learning-curve", npz, "--splits", 1, "--out", tmp_path / "out")
    assert "examples per letter" in result.stdout
    assert {x.suffix for x in (tmp_path / "out").iterdir()} == {".csv", ".html", ".png", ".svg"}


@pytest.mark.parametrize(
    ("options", "is_good"), [(["--method", "kajenski-2d"], True), (["--features", "loops"], False)]
)
def test_the_method_that_was_trained_labels_the_page(leaf_file, tmp_path, options, is_good):
    leaf_file.with_suffix(".txt").write_text("\n".join(leaves.leaf_lines()), "utf-8")
    model = tmp_path / "m"
    assert run("train", leaf_file, "--base", "starter", "--out", model, *options).returncode == 0
    (page,) = uncial.read(
        leaves.save(leaves.leaf(seed=2), tmp_path / "other.png"), model=uncial.load_model(model)
    )
    assert (leaves.distance(leaves.letters_of(page), leaves.leaf_lines()) < 15) == is_good

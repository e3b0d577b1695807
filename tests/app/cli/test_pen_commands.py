import json

import pytest

from support.command import run
from support.strokes import FORMS, drawings, drawn
from uncial.pen.stroke_files.inkml import inkml_bytes


@pytest.fixture
def hp_set(tmp_path):
    for trial, drawing in enumerate(drawings()):
        path = (
            tmp_path
            / f"set/usr{drawing.writer[1:]}/{list(FORMS).index(drawing.label):03}t{trial}.txt"
        )
        path.parent.mkdir(parents=True, exist_ok=True)
        strokes = ("".join(f"{x:.0f} {y:.0f} 0\n" for x, y in stroke) for stroke in drawing.strokes)
        ink = "".join(f".PEN_DOWN\n{points}.PEN_UP\n" for points in strokes)
        path.write_text(f".COORD X Y T\n.SEGMENT CHARACTER\n{ink}")
    return tmp_path / "set"


def test_a_model_learned_from_unipen_reads_inkml_past_a_bad_file(hp_set, tmp_path):
    model, ink, bad = tmp_path / "own.uncial-pen", tmp_path / "φ.inkml", tmp_path / "bad.txt"
    ink.write_bytes(inkml_bytes([drawn("Ν", 50), drawn("Ο", 50)]))
    bad.write_text("nothing")
    assert run("pen", "train", hp_set, "--out", model, "--method", "2dpca").returncode == 0
    done = run("pen", "read", bad, ink, "--model", model, "--json")
    assert [x["label"] for x in json.loads(done.stdout)] == ["3", "1"]
    assert (done.returncode, "bad.txt" in done.stderr) == (1, True)
    assert run("pen", "read", ink).stdout.splitlines()[1].split("\t")[1].startswith("ο")
    assert "not overwritten" in run("pen", "train", hp_set, "--out", ink).stderr


def test_a_set_is_measured_by_writer_and_studied(hp_set, tmp_path):
    found = json.loads(run("pen", "evaluate", hp_set, "--labels", "[0-3]", "--json").stdout)
    assert (found["accuracy"], found["split"], found["writers"], found["classes"]) == (
        1,
        "writer",
        4,
        4,
    )
    done = run("study", "pen", hp_set, "--out", tmp_path / "study", "--splits", 1)
    assert "Tamil" in done.stdout
    assert "2DPCA,6," in (tmp_path / "study/pen.csv").read_text("utf-8")

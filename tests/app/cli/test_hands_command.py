import json

import numpy as np
import pypdfium2

from support import leaves
from support.command import run
from support.scribes import save_pages
from uncial.hands.storage import name_rows


def test_hands_are_grouped_and_attributed_past_blank_and_broken_pages(tmp_path):
    save_pages(tmp_path, α1=0, α2=0, β1=1)
    leaves.save(np.full((500, 400), 230, np.uint8), tmp_path / "blank.png")
    (tmp_path / "broken.png").write_bytes(b"no image")
    plates = tmp_path / "out" / "plates.pdf"
    done = run("hands", tmp_path, "--json", "--hand", "Ἀ=α1", "--plates", plates, "--jobs", 1)
    assert done.returncode == 1
    assert "broken.png" in done.stderr and "blank has too few" in done.stderr
    found = json.loads(done.stdout)
    assert found["groups"] == [["α1", "α2"], ["β1"]]
    assert found["skipped"] == ["blank"]
    assert [x["attribution"]["hand"] for x in found["pages"][1:]] == ["Ἀ", None]
    assert [(x["page"], x["column"]) for x in found["changes"]] == [("β1", 1)]
    titles = [
        x.get_textpage().get_text_range().splitlines()[0] for x in pypdfium2.PdfDocument(plates)
    ]
    assert titles == ["Group 1 (Ἀ)", "Group 2", "Hand Ἀ"]


def test_a_project_brings_its_names(project):
    project.edit("Name", {}, name_rows({1: "Scribe D"}))
    done = run("hands", project.path)
    assert (done.returncode, done.stderr) == (0, "")
    assert "One page" in done.stdout and "Group 1 (Scribe D)" in done.stdout


def test_nothing_to_compare_gives_no_groups(tmp_path):
    blank = leaves.save(np.full((500, 400), 230, np.uint8), tmp_path / "blank.png")
    done = run("hands", blank, "--json")
    assert (done.returncode, json.loads(done.stdout)["groups"]) == (0, [])


def test_naming_a_page_that_is_not_there_is_wrong_usage(leaf_file):
    done = run("hands", leaf_file, "--hand", "A=folio")
    assert done.returncode == 2 and "no page is called folio" in done.stderr

import json

import numpy as np
import pypdfium2
import pytest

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


@pytest.mark.slow
def test_two_hands_are_set_side_by_side_and_measured_in_their_own_units(tmp_path):
    pages = save_pages(tmp_path, a1=0, b1=1)
    plate, table = tmp_path / "plate.pdf", tmp_path / "measures.csv"
    options = "--hand", "A=a1", "--beside", "A", "2", "--scale", "a*=12", "--jobs", 1, "--json"
    done = run("hands", *pages, *options, "--plates", plate, "--measures", table)
    assert done.returncode == 0
    first, second = json.loads(done.stdout)["plates"]
    assert [(x["hand"], x["unit"]) for x in (first, second)] == [
        ("Hand A", "mm"),
        ("Group 2", "line pitches"),
    ]
    assert {x["page"] for letter in second["letters"] for x in letter["specimens"]} == {"b1"}
    text = pypdfium2.PdfDocument(plate)[0].get_textpage().get_text_range()
    assert all(x in text for x in ("Hand A", "Group 2", " mm", "no scale is set"))
    assert f"Hand A,line pitch,,mm,{first['line_pitch']['median']}," in table.read_text("utf-8")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--scale", "nan"), "pixels to the millimetre"),
        (("--scale", "folio=9"), "no page is called folio"),
        (("--beside", "leaf", "B"), "no hand or page is called B"),
    ],
)
def test_a_wrong_scale_or_hand_is_refused_at_once(leaf_file, tmp_path, options, cause):
    done = run("hands", leaf_file, "--plates", tmp_path / "plate.pdf", *options)
    assert done.returncode == 2 and cause in done.stderr

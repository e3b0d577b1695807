import csv
import json

import pytest

from support import leaves
from support.command import run
from support.corrected_leaf import CORRECTED, CORRECTIONS, corrected_leaf
from uncial.learning.practice_leaf import TEXT


@pytest.fixture
def page(tmp_path):
    return leaves.save(corrected_leaf(), tmp_path / "=a&b.png")


def test_json_lists_the_writing_and_a_bad_file_is_named(page, tmp_path):
    (bad := tmp_path / "bad.jpg").write_text("no image")
    done = run("corrections", page, bad, "--json")
    items = json.loads(done.stdout)
    assert [(x["kind"], x["line"], x["text"]) for x in items] == [x[:3] for x in CORRECTIONS]
    assert all(x["page"] == "=a&b" and x["column"] == 1 and len(x["box"]) == 4 for x in items)
    assert {x["status"] for x in items} == {"proposed"} and "nobody has checked" in done.stderr
    assert done.returncode == 1 and "bad.jpg" in done.stderr


def test_csv_and_html_keep_names_as_text(page, tmp_path):
    for name in "list.csv", "list.html":
        assert run("corrections", page, "--out", tmp_path / name).returncode == 0
    rows = list(csv.DictReader((tmp_path / "list.csv").read_text("utf-8-sig").splitlines()))
    assert [row["effect"] for row in rows] == ["adds", "adds", "replaces"]
    assert not rows[0]["page"].startswith("=")
    html = (tmp_path / "list.html").read_text("utf-8")
    assert html.count("<img") == 3 and "a&amp;b" in html and "a&b" not in html


def test_read_and_collate_give_the_corrected_text_and_say_that_it_is_unchecked(page, tmp_path):
    done = run("read", page, "--hand", "corrected")
    assert tuple(done.stdout.split()) == CORRECTED and "nobody has checked" in done.stderr
    assert "no correction by ca" in run("read", page, "--hand", "ca").stderr
    (edition := tmp_path / "john.txt").write_text(TEXT, "utf-8")
    (found,) = json.loads(run("collate", page, "--edition", edition, "--json").stdout)["pages"]
    assert found["differences"][0]["corrected_by"] == ["proposed"]
    assert "not yet checked" in found["differences"][0]["note"]


def test_the_list_is_not_written_over_a_file_of_an_edition(page, tmp_path):
    (folder := tmp_path / "edition").mkdir()
    (book := folder / "john.txt").write_text(TEXT, "utf-8")
    done = run("corrections", page, "--edition", folder, "--out", book)
    assert done.returncode == 1 and "one of the inputs" in done.stderr
    assert book.read_text("utf-8") == TEXT

"""`uncial compare`, `merge` and `transcribers`."""

import json
from collections import Counter
from random import Random

from click.testing import CliRunner

from support.command import run
from support.two_transcribers import checked, planted, project_of, read_leaf
from uncial_app.cli import app


def uncial(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).stdout


def test_two_projects_are_compared_and_merged_and_the_export_names_both(tmp_path):
    page = checked(read_leaf(random := Random(1)))
    mine, theirs, expected = planted(page, page, random)
    own = project_of(tmp_path / "Ἄννα.uncial", mine, transcribers=["Ada"])
    other = project_of(tmp_path / "ben.uncial", theirs)
    done = run("compare", own, other, "--json")
    items = json.loads(done.stdout)
    assert (done.returncode, done.stderr) == (0, "")
    assert Counter((x["column"], x["line"], x["kind"]) for x in items) == expected
    assert all(x["page"] == "leaf" and x["a"] != x["b"] for x in items)
    assert uncial("compare", own, other, "--kind", "word").endswith(
        "10 differences: 10 of words.\n"
    )
    assert "50 differences to settle" in uncial("merge", own, other, "--name", "Ben & <Co>")
    assert len(json.loads(uncial("compare", own, "--json"))) == 50
    export = uncial("export", own, "--format", "igntp")
    assert ">Ada</name>" in export and ">Ben &amp; &lt;Co&gt;</name>" in export
    told = uncial("transcribers", own, "--at-work", "Ada")
    assert "Ben & <Co>" in told and told.endswith("At work on this computer: Ada\n")


def test_a_file_that_is_not_there_is_named(tmp_path):
    done = run("compare", tmp_path / "a.uncial", tmp_path / "b.xml", "--json")
    assert (done.returncode, done.stdout) == (1, "") and "a.uncial: no such file" in done.stderr

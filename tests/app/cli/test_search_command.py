import json

from support import leaves
from support.command import run
from support.leaf_edition import LEAF_EDITION
from support.projects import leaf_page
from support.shared import photograph


def test_a_bad_page_is_named_and_the_others_are_searched(leaf_file, tmp_path):
    (tmp_path / "torn.png").write_bytes(leaf_file.read_bytes()[:3000])
    lines = leaves.leaf_lines()
    done = run("search", (lines[2][-3:] + " " + lines[3][:4]).lower(), tmp_path, "--json")
    best = json.loads(done.stdout)[0]
    assert (best["page"], best["column"], best["line"]) == ("leaf", 1, 3)
    assert 0.9 < best["score"] <= 1
    assert done.returncode == 1
    assert "torn.png" in done.stderr


def test_a_project_is_searched_by_word_and_by_example(project):
    glyph = leaf_page().main_lines[4].letters[2]
    assert "leaf, column 1, line 2" in run("search", leaves.leaf_lines()[1], project.path).stdout
    done = run("search", "--like", "leaf:{},{},{},{}".format(*glyph.box), project.path, "--json")
    assert json.loads(done.stdout)[0]["line"] == 5
    assert run("search", "ψψψψψ", project.path, "--json").stdout.strip() == "[]"
    assert run("search", "...", project.path).returncode == 2


def test_a_name_is_found_on_a_page_of_another_scribe(shared):
    hits = json.loads(run("search", "Ὀλοφέρνης", photograph("judith-06"), "--json").stdout)
    assert "ΛΟΦΕΡΝΗ" in hits[0]["reading"]


def test_whole_words_and_verses_come_from_an_edition(project, tmp_path):
    def found(*arguments):
        done = run("search", *arguments, project.path, "--json")
        return [(x["line"], x["reading"], x["verse"]) for x in json.loads(done.stdout)], done.stderr

    hits, said = found("John 1:2")
    assert not hits and "need an edition" in said
    (edition := tmp_path / "john.txt").write_text(LEAF_EDITION, "utf-8")
    hits, _ = found("Jn 1:2", "--edition", edition)
    assert hits == [(5, "ΟΥΤΟϹΗΝΕΝΑΡΧΗΠΡΟϹΤΟΝΘΕΟΝ", "John 1:2")]
    # The edition is remembered. ΕΓΕΝΕΤΟ and ΓΕΓΟΝΕΝ have these letters too.
    assert sorted(x[0] for x in found("ἐν", "--whole-words")[0]) == [1, 5, 10, 11]
    assert run("search", "John 1:3-2", project.path).returncode == 2

import json

import pytest
from click.testing import CliRunner

from support.fragments import LINES, TALE
from uncial.errors import UncialError
from uncial.project.store import Project
from uncial_app import cli


@pytest.fixture
def call(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "Tale.txt").write_text(TALE, "utf-8")
    (tmp_path / "scrap.txt").write_text("".join(f"{x[:9]}[\n" for x in LINES), "utf-8")

    def call(*arguments):
        edition = ["--edition", "Tale.txt"] * (arguments[0] != "import")
        return CliRunner().invoke(cli.app, [*arguments, *edition])

    return call


def test_a_transcription_is_identified_and_collated(call):
    (page,) = json.loads(call("identify", "scrap.txt", "--json").stdout)["pages"]
    best = page["columns"][0]["candidates"][0]
    assert best["reference"] == "Tale 1:1\u20131:4" and 0.99 < best["chance"] < 1
    (page,) = json.loads(call("collate", "scrap.txt", "--json").stdout)["pages"]
    assert page["found"] and not page["differences"]


def test_nothing_is_supplied_until_it_is_accepted(call, tmp_path):
    assert "#2 end [ΓΡΟΝ ΚΑΙ]" in call("restore", "scrap.txt").stdout
    assert "γρον" not in call("restore", "scrap.txt", "--format", "leiden").stdout
    assert call("restore", "scrap.txt", "--accept", "2", "--out", "out.xml").exit_code == 0
    text = (tmp_path / "out.xml").read_text("utf-8")
    assert text.count("<supplied") == 1 and 'source="#edition-Tale">γρον και<' in text


def test_a_project_keeps_the_passage_and_the_decisions_as_steps(call, tmp_path):
    call("import", "scrap.txt", "--into", "p.uncial")
    assert call("identify", "p.uncial", "--passage", "1:2", "--save").exit_code == 0
    assert call("restore", "p.uncial", "--accept", "fitting", "--reject", "2").exit_code == 0
    (column,) = json.loads(call("restore", "p.uncial", "--json").stdout)["pages"][0]["columns"]
    standings = [x["standing"] for line in column["lines"][:3] for x in line["offers"]]
    assert (column["said"], standings) == ("1:2", ["accepted", "rejected", "accepted"])
    assert "εϲπειρεν [ϲιτον εν]" in call("export", "p.uncial", "--format", "leiden").stdout
    with Project(tmp_path / "p.uncial", writable=True) as project:
        (page_id,) = project.undo()
        page = project.page(page_id)
    assert page.passages == ("1:2",) and not any(x.source for x in page.glyphs())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["restore", "--accept", "99"], "it has 10 offers"),
        (["restore", "--accept", "some"], "fitting, all, or numbers"),
        (["restore", "--out", "scrap.txt"], "one of the inputs"),
        (["identify", "--passage", "Luke 1:1"], "no passage called"),
        (["identify", "--passage", "1:1", "--column", "2"], "it has 1 column"),
        (["identify", "--passage", "1:1", "--save"], "one project"),
        (["collate", "--page", "7"], "no page 7"),
        (["collate", "lost.txt"], "lost.txt"),
    ],
)
def test_a_mistake_is_named(call, arguments, cause):
    result = call(arguments[0], "scrap.txt", *arguments[1:])
    told = str(result.exception) if isinstance(result.exception, UncialError) else result.stderr
    assert result.exit_code and cause in told


def test_a_text_is_not_written_under_the_name_of_a_word_file(call, tmp_path):
    result = call("restore", "scrap.txt", "--accept", "all", "--out", "out.docx")
    assert result.exit_code == 2 and "no .docx file" in result.stderr
    assert not (tmp_path / "out.docx").exists()


def test_an_editions_text_comes_with_its_notes(call, tmp_path):
    (tmp_path / "beta.txt").write_text("Mark 1:1 *)ARXH\\ TOU= EU)AGGELI/OU *)IHSOU=", "utf-8")
    result = CliRunner().invoke(cli.app, ["editions", "beta.txt", "--text"])
    assert result.stdout.count("\n") == 1 and "Note: it is in Beta Code." in result.stderr

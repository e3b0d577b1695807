import json

import pytest
from click.testing import CliRunner

from support import leaves
from support.command import run
from support.projects import leaf_page, new_project
from uncial.document.page import Origin
from uncial.project.store import Project
from uncial_app import cli


@pytest.fixture
def edition(tmp_path):
    """The leaf's text, with a word in verse 4 that the leaf lacks."""
    lines = leaves.letters_of(leaf_page())
    lines[3] = f"{lines[3][:5]} ξιφίδιον {lines[3][5:]}"
    path = tmp_path / "Βίβλος.txt"
    path.write_text("".join(f"Tale 1:{n} {x.lower()}\n" for n, x in enumerate(lines, 1)), "utf-16")
    return path


def test_a_bad_page_is_named_and_the_rest_are_collated(leaf_file, edition, tmp_path):
    (tmp_path / "torn.png").write_bytes(leaf_file.read_bytes()[:300])
    done = run("collate", tmp_path / "torn.png", leaf_file, "--edition", edition, "--json")
    assert done.returncode == 1 and "torn.png" in done.stderr
    (page,) = json.loads(done.stdout)["pages"]
    (found,) = (x for x in page["differences"] if x["confident"])
    expected = {"page": "leaf", "line": 4, "reference": "Tale 1:4", "edition": "ξιφίδιον"}
    assert found.items() >= expected.items()


def test_a_project_is_listed_and_its_agreeing_letters_accepted(edition, tmp_path):
    with new_project(tmp_path) as project:
        path = project.path
    done = run("collate", path, "--edition", edition, "--accept")
    assert done.returncode == 0 and "ξιφίδιον ] omitted" in done.stdout
    with Project(path, writable=True) as project:
        assert sum(glyph.origin == Origin.ALIGNED for glyph in project.page(1).glyphs()) > 100
        project.undo()
        assert project.page(1) == leaf_page()
    assert run("collate", path, "--edition", edition, "--out", tmp_path / "a.html").returncode == 0
    assert "data:image/jpeg" in (tmp_path / "a.html").read_text("utf-8")


def test_a_page_from_another_book_is_reported(leaf_file, tmp_path):
    (tmp_path / "other.txt").write_text("ψάμμος ξανθὴ ζέφυρον δέχεται", "utf-8")
    done = run("collate", leaf_file, "--edition", tmp_path / "other.txt")
    assert (done.returncode, done.stdout) == (0, "leaf: not found in the edition\n")


def test_mistakes_are_explained(leaf_file, edition, tmp_path):
    missing = run("collate", leaf_file, "--edition", tmp_path / "lost.txt")
    assert missing.returncode == 1 and "lost.txt: no such file" in missing.stderr
    assert "overwritten" in run("collate", leaf_file, "--edition", edition, "--out", edition).stderr
    assert run("collate", leaf_file, "--edition", edition, "--accept").returncode == 2


def test_an_edition_is_described_remembered_and_then_gives_verses(leaf_file, tmp_path):
    def said(*arguments):
        return CliRunner().invoke(cli.app, list(map(str, arguments)))

    rows = "".join(f"1,{n},{x}\n" for n, x in enumerate(leaves.leaf_lines(), 1))
    (tmp_path / "JOH.csv").write_text(f"chapter,verse,text\n{rows}", "utf-8")
    assert "No edition is known" in said("collate", leaf_file).stderr
    assert "1 book, 12 verses" in said("editions", tmp_path / "JOH.csv").stdout
    assert said("editions").stdout == "JOH\n"
    assert "John 1:1–1:12" in said("collate", leaf_file, "--no-proposals").stdout
    project = tmp_path / "p.uncial"
    said("import", leaf_file, "--into", project)
    (page,) = json.loads(said("export", project, "--format", "json").stdout)
    assert (page["passage"], page["verses"][0][1]) == ("John 1:1–1:12", ["John 1:2"])
    assert "John" not in said("export", project, "--format", "reading").stdout
    assert "John" not in said("export", project, "--format", "tei", "--no-verses").stdout
    assert "No edition is remembered" in said("editions", "--forget", "JOH").stdout

import pytest
from click.testing import CliRunner
from lxml import html

import uncial
from support import leaves
from uncial.document.page import Page
from uncial.project.images import ImageLink
from uncial.project.store import Project
from uncial_app import cli


def invoke(*arguments):
    return CliRunner().invoke(cli.app, list(map(str, arguments)))


def headings(text):
    return [x.text_content() for x in html.fromstring(text).xpath("//header/*")]


@pytest.fixture
def path(project):
    for name in "cover", "third":
        page_id = project.add_page(name, ImageLink.awaiting(f"{name}.jpg"))
        project.store_reading(page_id, Page(name, 10, 10))
    project.close()
    return project.path


def test_the_source_is_set_shown_and_heads_the_exports(path, tmp_path):
    names = "--transcriber", "Ann", "--transcriber", " Jörg  M. "
    invoke("source", path, "--siglum", "01", "--licence", "CC0", *names)
    invoke("source", path, "--shelfmark", "Add. 1", "--licence", "")
    invoke("source", path, "--folio", "Q7-f8v", "--quire-leaves", 8, "--pages", "leaf,3")
    assert " ".join(invoke("source", path).stdout.split()) == (
        "siglum 01 shelfmark Add. 1 licence - transcribers Ann; Jörg M."
        " 1 leaf Q7-f8v 2 cover - 3 third Q8-f1r"
    )
    printed = invoke("export", path, "--format", "print-html", "--siglum", "02").stdout
    assert headings(printed)[:3] == ["02 · Add. 1", "Q7-f8v", "Transcribed by Ann; Jörg M."]
    uncial.export(
        uncial.read(path), out := tmp_path / "x", source=path, format="print-html", licence="CC0"
    )
    assert headings(out.read_text("utf-8"))[::2][:2] == [
        "01 · Add. 1",
        "Transcribed by Ann; Jörg M. · Licence: CC0",
    ]


def test_a_numbering_that_is_refused_changes_nothing(path):
    invoke("source", path, "--folio", "1r")
    before = path.read_bytes()
    for flags, remedy in (
        (["2r"], "--replace-folios"),
        (["7-1r", "--replace-folios"], "--quire-leaves"),
    ):
        for command in "source", "export":
            assert remedy in str(
                invoke(command, path, "--siglum", "01", "--folio", *flags).exception
            )
    assert invoke("source", path, "--pages", "2").exit_code == 2
    printed = invoke("export", path, "--format", "print-html", "--folio", "5", "--replace-folios")
    assert (headings(printed.stdout)[1::2], path.read_bytes()) == (["5", "6", "7"], before)
    invoke("source", path, "--folio", "2r", "--replace-folios")
    with Project(path) as project:
        assert [entry.folio for entry in project.entries()] == ["2r", "2v", "3r"]


def test_images_are_numbered_afresh_when_a_batch_is_run_with_another_first_folio(tmp_path):
    scans = [leaves.save(leaves.leaf(3, seed=x), tmp_path / f"{x}.png") for x in (1, 2)]
    flags = "--format", "json", "--out", tmp_path / "out", "--jobs", 1, "--folio"
    for first, second in ("1r", "1v"), ("1v", "2r"):
        assert f"until 2 is {second}" in invoke("read", *scans, *flags, first).output
        assert f'"{second}"' in (tmp_path / "out/2.json").read_text("utf-8")
    refused = invoke("read", tmp_path / "lost.png", scans[1], *flags, "1r")
    assert "the folios would be wrong" in str(refused.exception)

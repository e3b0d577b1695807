import csv
import json
import re

import pytest
from click.testing import CliRunner

from support.shared import DATA
from support.witness_count import Count
from support.witnesses import EDITION, VERSES, mes_file
from uncial_app import cli


def uncial(*arguments):
    return CliRunner().invoke(cli.app, [*map(str, arguments)])


@pytest.fixture
def collate(tmp_path):
    """The manuscript has two readings of its own, and shares one with 02."""
    (edition := tmp_path / "edition.txt").write_text(EDITION, "utf-8")
    shared = [x.replace("θυραν", "πυλην") for x in VERSES]
    own = mes_file(tmp_path, [x.replace("νυκτος ", "") for x in shared])
    (folder := tmp_path / "witnesses").mkdir()
    mes_file(folder, shared, "02")
    mes_file(folder, VERSES[2:], "P9")
    return lambda *more: uncial("collate", own, "--edition", edition, *more)


def listed(done):
    assert done.exit_code == 0, done.output
    (page,) = json.loads(done.stdout)["pages"]
    names = "edition", "agree", "differ", "lacunose", "singular"
    return [[x[name] for name in names] for x in page["differences"]]


def test_all_the_names_after_the_option_are_witnesses(collate, tmp_path):
    files = sorted((tmp_path / "witnesses").iterdir())
    expected = [["θυραν", ["02"], [], ["P9"], False], ["νυκτος", [], ["02", "P9"], [], True]]
    assert listed(collate("--witness", *files, "--json")) == expected
    assert listed(collate("--json", "--singular", "--witness", files[0].parent)) == expected[1:]
    assert listed(collate("--json", "--agree", "02", "--witness", *files)) == expected[:1]
    assert "singular; differ: 02 P9" in collate("--witness", *files).stdout
    assert "agree" not in json.loads(collate("--json").stdout)["pages"][0]["differences"][0]


def test_a_project_is_a_witness_under_its_siglum(collate, tmp_path):
    project, table = tmp_path / "colleague.uncial", tmp_path / "out.csv"
    assert uncial("import", tmp_path / "witnesses" / "02.txt", "--into", project).exit_code == 0
    assert uncial("source", project, "--siglum", "0212").exit_code == 0
    assert collate("--witness", project, "--out", table).exit_code == 0
    rows = csv.DictReader(table.read_text("utf-8-sig").splitlines())
    assert [(x["agree"], x["singular"]) for x in rows] == [("0212", ""), ("", "yes")]


def test_nothing_is_written_if_a_witness_is_refused_or_would_be_overwritten(collate, tmp_path):
    luke, out = mes_file(tmp_path, name="03", book=42), tmp_path / "out.docx"
    good = tmp_path / "witnesses" / "02.txt"
    before = good.read_bytes()
    for more, cause in (
        (["--witness", good, luke, "--out", out], "03.txt: it is a witness of Luke"),
        (["--witness", good, "--out", good], "would be overwritten"),
        (["--witness", good, "--agree", "03"], "No witness is called 03; there are 02"),
        (["--singular"], "need --witness"),
    ):
        done = collate(*more)
        assert done.exit_code and cause in done.output + str(done.exception)
    assert not out.exists() and good.read_bytes() == before


@pytest.mark.slow
def test_sinaiticus_of_mark_among_its_witnesses(shared):
    own, edition = (
        DATA / "scholars-files" / "cntr-sinaiticus-mark.txt",
        DATA / "editions" / "Mark.txt",
    )
    witnesses = sorted((own.parent / "witnesses-of-mark").iterdir())
    done = uncial(
        "collate", own, "--edition", edition, "--siglum=01", "--json", "--witness", *witnesses
    )
    found, count = json.loads(done.stdout), Count(edition, own, witnesses)
    entries = {
        x["reference"]: [*(" ".join(y["witnesses"]) for y in x["readings"]), *x["lacunose"]]
        for x in found["apparatus"]
    }
    assert entries["Mark 1:1"] == ["01*", "01C* 03 032 05", "02", "04", "P45"]
    assert entries["Mark 16:9\u201316:20"] == ["02 032 04 05", "01 03", "P45"]
    # The file of 02 marks lost lines after its last word.
    assert entries["Mark 16:20"] == ["", "032 04", "02", "05", "P45"]
    tally, _ = count.compared([x for page in found["pages"] for x in page["differences"]])
    assert tally[True] >= 0.98 * tally.total() > 5000
    assert not [*count.omissions_in_lacunae(found["apparatus"])]


def test_an_absent_ending_stays_absent_in_a_project_and_its_exports(tmp_path):
    (edition := tmp_path / "edition.txt").write_text(EDITION, "utf-8")
    own = mes_file(tmp_path, [*VERSES[:2], "-", *VERSES[3:7], "-"])
    project, tei = tmp_path / "01.uncial", tmp_path / "out" / "01.xml"
    assert uncial("import", own, "--into", project).exit_code == 0
    assert uncial("export", project, "--format", "igntp", "--out", tei.parent).exit_code == 0
    places = re.findall(r'<ab n="B02K1V(\d)"( type="absent")?', tei.read_text("utf-8"))
    assert [(int(n), bool(x)) for n, x in places] == [(n, n in (3, 8)) for n in range(1, 9)]
    for witness in project, tei:
        options = "--edition", edition, "--json", "--siglum", "M", "--witness", witness
        assert [x[1:] for x in listed(uncial("collate", own, *options))] == [
            [["01"], [], [], False]
        ] * 2


def test_habits_and_the_plain_list_have_an_omission_at_the_turn_of_a_page(tmp_path):
    (edition := tmp_path / "edition.txt").write_text(EDITION, "utf-8")
    own = mes_file(tmp_path, [x.replace("παρα το τειχος ", "\\") for x in VERSES])
    assert "παρα το τειχος" in uncial("collate", own, "--edition", edition).stdout
    other = mes_file(tmp_path, VERSES, "02")
    done = uncial("habits", own, "--edition", edition, "--json", "--witness", other)
    found = json.loads(done.stdout)["instances"]
    assert [(x["habit"], x["standing"]) for x in found if x["expected"]] == [
        ("omissions", "imported"),
        ("singular readings", "imported"),
    ]

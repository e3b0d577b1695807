import json

import numpy as np

from support import leaves
from support.collection import script_page, sorted_lines
from support.command import run
from support.mixed_pages import mixed_page
from support.scripts import SCRIPTS
from uncial.project.store import Project


def test_each_page_gets_its_kinds_and_a_bad_one_is_named(tmp_path):
    leaves.save(mixed_page()[0], tmp_path / "in/=mixed.png")
    leaves.save(np.full((300, 200), 230, np.uint8), tmp_path / "in/blank.png")
    (tmp_path / "in/bad.png").write_text("no image")
    done = run(
        "survey",
        tmp_path / "in",
        "--json",
        "--out",
        tmp_path / "out",
        "--route",
        tmp_path,
        "--by",
        "kind",
    )
    mixed, blank = json.loads(done.stdout)
    assert (mixed["kinds"], blank["kinds"]) == (["handwriting", "print", "picture"], [])
    assert (done.returncode, "bad.png" in done.stderr) == (1, True)
    assert (tmp_path / "out/survey.csv").read_text("utf-8").splitlines()[1].startswith("'=mixed,")
    assert sorted(path.stem for path in tmp_path.glob("*.uncial")) == ["blank", "handwriting"]


def test_scripts_are_learned_from_sorted_examples_and_pages_are_routed_by_them(tmp_path):
    examples, model = sorted_lines(tmp_path / "sorted"), tmp_path / "own.uncial-scripts"
    pages = [
        leaves.save(script_page(x, 50 + at), tmp_path / f"{at}.png") for at, x in enumerate(SCRIPTS)
    ]
    assert (
        run(
            "survey", "--scripts", examples, "--script-method", "sift", "--save-scripts", model
        ).returncode
        == 0
    )
    for _ in range(2):
        done = run("survey", *pages, "--scripts", model, "--json", "--route", tmp_path / "desks")
    assert [page["script"] for page in json.loads(done.stdout)] == list(SCRIPTS)
    for at, script in enumerate(SCRIPTS):
        with Project(tmp_path / f"desks/{script}.uncial") as project:
            assert [project.source(entry).path.resolve() for entry in project.entries()] == [
                pages[at]
            ]


def test_routing_by_hand_carries_a_projects_readings(project, tmp_path):
    assert (
        run("survey", project.path, "--route", tmp_path / "desks", "--by", "hand").returncode == 0
    )
    with Project(tmp_path / "desks/Group 1.uncial") as routed:
        assert list(routed.page(1).glyphs()) == list(project.page(1).glyphs())


def test_reading_can_pass_over_print(tmp_path):
    grey, zones = mixed_page()
    printed = [
        grey[z.box.top : z.box.bottom, z.box.left : z.box.right] for z in zones if z.kind == "print"
    ]
    page = np.pad(leaves.grey_of(leaves.leaf(6)), ((0, 400), (0, 0)), "edge")
    for at, line in enumerate(printed[:4]):
        line = leaves.scaled(line, 1.5)[:80, :880]
        room = page[760 + 80 * at :, 180:][: line.shape[0], : line.shape[1]]
        room[:] = room * (line / np.percentile(line, 80)).clip(max=1)
    path = leaves.save(page, tmp_path / "page.png")
    # A plain reading does not know what the print is, and says that it left some ink unread.
    assert "unread" in run("read", path).stderr
    passed_over = run("read", path, "--handwriting-only")
    assert leaves.distance(passed_over.stdout.split(), leaves.leaf_lines(6)) <= 3
    assert "unread" not in passed_over.stderr

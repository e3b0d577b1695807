"""format_2/corrected.uncial was made by the release that wrote format 2, with two steps undone.
corrected.json has what that release showed before the first step and after each."""

import json
import shutil
from pathlib import Path

import pytest

from support.corrected_text import decide, text_by
from uncial.corrections import storage
from uncial.corrections.alteration import Kind, Status
from uncial.project.schema import PageTable
from uncial.project.store import Project

FOLDER = Path(__file__).parent / "format_2"
STATES = json.loads((FOLDER / "corrected.json").read_text("utf-8"))


@pytest.fixture
def project(tmp_path):
    with Project(Path(shutil.copy(FOLDER / "corrected.uncial", tmp_path)), writable=True) as own:
        yield own


def listed(project):
    return storage.decisions(project, 1, project.page(1))


def state(project):
    rows = project.rows(PageTable.CORRECTION, 1)
    assert not any(json.loads(row[-1])["status"] == "accepted" for row in rows)
    texts = {x: text_by(x, project.page(1)).split("|") for x in ("first", "corrected", "ca")}
    inked = (x for x in listed(project) if x.kind != Kind.TRANSCRIBED)
    return texts | {"listed": sorted([x.text, x.kind, x.status, x.hand] for x in inked)}


def test_every_step_of_the_history_shows_what_it_did_then(project):
    for wanted in STATES[-3:0:-1]:
        assert state(project) == wanted
        project.undo()
    for wanted in STATES:
        assert state(project) == wanted
        project.redo()


def test_each_can_be_rejected_alone_and_what_a_rejection_left_behind_is_listed(project):
    assert text_by("corrected", project.page(1)).startswith("ΓΟΝΘΕΟΝΚΑΙΟΘΕΟϹ")
    kai = next(x for x in listed(project) if x.text == "ΚΑΙ")
    assert (kai.strips, kai.box.left) == ((b"strip",), 150)
    decide(project, kai, Status.REJECTED)
    assert text_by("corrected", project.page(1)).startswith("ΓΟΝΘΕΟΝΟΘΕΟϹ")
    for own in [x for x in listed(project) if x.is_in_text]:
        decide(project, own, Status.REJECTED)
    assert text_by("corrected", project.page(1)) == text_by("first", project.page(1))
    assert not any(glyph.corrections for glyph in project.page(1).glyphs())

"""format_1 holds a drawn leaf, with a project and a small model that version 0.1 saved from it.
They must never be saved again."""

import shutil
from pathlib import Path

import pytest

import uncial
from support import leaves
from uncial.document.page import Correction, Mark
from uncial.project.settings import Choices
from uncial.project.store import Project

FIRST_LINES = ["ΕΝΑΡΧΗΗΝΟΛΟΓ", "ΟϹΚΑΙΟΛΟΓΟϹΗΝ", "ΠΡΟϹΤΟΝΘΕΟΝΚ"]


@pytest.fixture
def saved(tmp_path):
    return shutil.copytree(Path(__file__).with_name("format_1"), tmp_path / "saved")


def test_a_project_opens_whole_with_its_history(saved):
    with Project(saved / "leaf.uncial", writable=True) as project:
        page, choices = project.page(1), Choices.of(project)
        first, second = page.main_lines[0].letters[:2]
        assert (first.label, first.note, first.hand) == ("ϗ", "erased?", "A")
        assert first.corrections == (Correction("ca", "ΕΙ"),)
        assert (Mark.OVERLINE in second.marks, page.citation) == (True, "Q1-f2r")
        assert (choices.context, choices.binarization.method) == (0.5, "otsu")
        assert project.source(project.entries()[0]).path.samefile(saved / "leaf.jpg")
        project.undo()
        project.undo()
        assert leaves.letters_of(project.page(1))[:3] == FIRST_LINES


def test_a_model_still_reads_its_leaf(saved):
    (page,) = uncial.read(saved / "leaf.jpg", model=uncial.load_model(saved / "leaf.uncial-model"))
    assert leaves.distance(leaves.letters_of(page)[:3], FIRST_LINES) <= 2

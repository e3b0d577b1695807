"""Tools that work on a page's file, and not on its upright image, still know of a negative."""

import numpy as np
from PIL import Image

from support import leaves
from support.command import run
from support.projects import leaf_page
from uncial.document.page import Orientation
from uncial.imaging.loader import Source
from uncial.imaging.orientation import held_otherwise
from uncial.project.images import digest
from uncial.project.store import Project

HELD = Orientation(is_mirrored=True, is_negative=True)


def negative_project(folder):
    image = leaves.save(held_otherwise(leaves.leaf(), HELD, Orientation()), folder / "film.png")
    with Project.create(folder / "film.uncial") as project:
        project.add_pages([(Source(image), digest(image))])
        project.store_reading(1, leaf_page().held(HELD))
    return project.path


def test_its_ink_is_binarized_as_ink(tmp_path):
    assert (
        run("binarize", negative_project(tmp_path), "--out", tmp_path / "out.png").returncode == 0
    )
    is_ink = np.asarray(Image.open(tmp_path / "out.png"))[:, ::-1] == 0
    assert is_ink[leaves.grey_of(leaves.leaf()) < 110].mean() > 0.9
    assert is_ink.mean() < 0.3


def test_its_handwriting_is_found_and_read(tmp_path):
    done = run("read", negative_project(tmp_path), "--handwriting-only")
    letters = ["".join(filter(str.isalpha, line)) for line in done.stdout.splitlines()]
    assert leaves.distance(letters, leaves.leaf_lines()) <= 2

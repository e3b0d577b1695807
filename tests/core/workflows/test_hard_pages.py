"""Transcriptions of pages that the model reads poorly."""

import shutil

import pytest

import uncial
from support.exchange import Imported
from support.shared import DATA

FRAGMENTS = DATA / "leaves" / "fragments"


@pytest.mark.slow
@pytest.mark.parametrize(("text", "fits"), [("p18-rev-01-04", True), ("u0207-rev-09-07", False)])
def test_a_hard_fragment_takes_its_own_text_and_no_other(text, fits, shared, tmp_path):
    image = shutil.copy(FRAGMENTS / "p18-rev-01-04.jpg", tmp_path / "scrap.jpg")
    Imported(tmp_path, image, shutil.copy(FRAGMENTS / f"{text}.txt", tmp_path / "scrap.txt"))
    (page,) = uncial.read(*tmp_path.glob("*.uncial"))
    taught = "".join(glyph.label for glyph in page.glyphs() if glyph.teaches)
    assert "ΠΡΩΤΟΤΟΚΟϹΤΩΝΝΕΚΡΩ" in taught if fits else not taught

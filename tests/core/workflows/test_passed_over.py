"""Whatever lies among the pages and is not read is named."""

import zipfile

import numpy as np
import pytest
from PIL import Image

from support import leaves
from support.command import run
from support.exchange import Imported
from uncial.workflows.inputs import expand


@pytest.fixture
def folder(tmp_path):
    folder = leaves.save(np.full((40, 40), 200, np.uint8), tmp_path / "in" / "a.png").parent
    for name in "a.NEF", "b.jxl", "list.xlsx", "Thumbs.db", ".DS_Store":
        (folder / name).write_bytes(b"\xff\x0a")
    return folder


def test_reading_a_folder_names_the_rest_and_fails_for_a_missing_page(folder):
    (folder / "versos").mkdir()
    result = run("read", folder)
    assert result.returncode == 1
    assert result.stderr.splitlines()[:2] == [
        f"{folder}: passed over a.NEF, list.xlsx, versos.",
        f"{folder / 'b.jxl'}: it is JPEG XL, which is not read; save it as TIFF or PNG.",
    ]


def test_so_does_importing_a_folder_or_its_zip(folder, tmp_path):
    with zipfile.ZipFile(tmp_path / "in.zip", "w") as file:
        for path in folder.iterdir():
            file.write(path, path.name)
    for source in folder, tmp_path / "in.zip":
        result = Imported(tmp_path, source)
        assert result.notes == [f"{source}: passed over a.NEF, list.xlsx."]
        (failure,) = result.failures
        assert failure.startswith(f"{source / 'b.jxl'}: it is JPEG XL") and len(result.pages) == 1


def test_many_files_of_a_kind_are_counted_and_texts_serve_training(folder):
    for number in range(1, 13):
        (folder / f"{number}.txt").write_text("α", "utf-8")
    assert "12 from 1.txt to 12.txt, a.NEF" in expand([folder]).notes[0]
    assert ".txt" not in expand([folder], with_texts=True).notes[0]
    assert "JPEG XL" in str(expand([folder / "b.jxl"]).failures[0])


def test_further_images_of_a_file_that_is_no_book_are_owned_to(tmp_path):
    first, second = (Image.new("L", (40, 40), shade) for shade in (0, 200))
    first.save(tmp_path / "a.gif", save_all=True, append_images=[second])
    assert "only the first is read" in expand([tmp_path / "a.gif"]).notes[0]

import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image

from support import leaves
from support.command import run
from uncial.imaging.binarize import METHODS
from uncial_app.cli import binarize as command


@pytest.fixture
def image(tmp_path):
    """Black uprights above, red ones below."""
    pixels = np.full((200, 300, 3), (225, 210, 180), np.uint8)
    for x in range(20, 290, 20):
        pixels[30:60, x : x + 5], pixels[130:160, x : x + 5] = (40, 35, 30), (180, 50, 40)
    return leaves.save(pixels, tmp_path / "φύλλο.png")


def invoke(image, *options):
    arguments = [image, "--out", image.with_name("out.png"), *options]
    return CliRunner().invoke(command.binarize, list(map(str, arguments)), catch_exceptions=False)


def kept(image, *options):
    """Whether the last black and the last red upright are ink."""
    assert invoke(image, *options).exit_code == 0
    result = np.asarray(Image.open(image.with_name("out.png")))
    assert result.shape == (200, 300) and result[95, 150] == 255
    return result[45, 282] == 0, result[145, 282] == 0


def test_the_command_offers_every_method():
    assert command.METHODS == METHODS


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ([], (True, True)),
        (["--method", "niblack", "--area", "60"], (True, True)),
        (["--method", "Stretched"], (True, True)),
        (["--method", "graph", "--strictness", "35"], (True, False)),
        (["--pick", "22,140"], (False, True)),
        (["--colour", "#28231e"], (True, False)),
        (["--background", "10,145 90,145", "--brush", "40"], (True, False)),
        (["--pick", "22,140", "--ink", "10,45 90,45", "--brush", "40"], (True, True)),
    ],
)
def test_options_choose_the_ink(image, options, expected):
    assert kept(image, *options) == expected


@pytest.mark.parametrize(
    "options",
    [
        ["--method", "colour"],
        ["--method", "otsu", "--pick", "1,1"],
        ["--colour", "red"],
        ["--pick", "1,1 2,2"],
        ["--ink", "1;1"],
    ],
)
def test_wrong_usage_writes_nothing(image, options):
    assert invoke(image, *options).exit_code == 2
    assert not image.with_name("out.png").exists()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--pick", "300,5"], "the point 300,5 is outside the image of 300 × 200 pixels"),
        (["--pick", "150,95"], "there is no ink at 150,95 to take a colour from"),
        (["--page", "2"], "it has no page 2"),
    ],
)
def test_a_failure_names_the_file_and_the_cause(image, options, cause):
    result = run("binarize", image, "--out", image.with_name("out.png"), *options)
    assert (result.returncode, result.stderr) == (1, f"{image}: {cause}.\n")


def test_a_later_page_of_a_tiff(image):
    book = image.with_name("book.tif")
    Image.new("RGB", (9, 9), "white").save(book, save_all=True, append_images=[Image.open(image)])
    assert kept(book, "--page", "2") == (True, True)

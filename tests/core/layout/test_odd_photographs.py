"""Two pages in one image, oblong pixels, and a dim band of a spectral series."""

import json

import numpy as np
import pytest
from PIL import Image

import uncial
from support import leaves
from support.exchange import Imported, exported
from support.projects import leaf_page
from support.shared import SHARED, scorer, truth_of
from uncial.document.geometry import rescaled
from uncial.formats.text import page_text
from uncial.imaging.depth import eight_bit
from uncial.imaging.loader import Source, load_grey, notes_on, sizes_of

GREY = leaves.grey_of(leaves.leaf(6))


@pytest.mark.parametrize(("backing", "degrees"), [(20, 0), (255, 0), (20, 4)])
def test_pages_above_one_another_are_read_in_turn(backing, degrees):
    page = (leaves.grey_of(leaves.leaf(12, columns=2)) * 0.85).astype(np.uint8)
    film = np.vstack([np.pad(page, 30, constant_values=backing)] * 2)
    found, _ = leaves.read_pixels(leaves.turned(film, degrees) if degrees else film)
    assert [len(column.lines) for column in found.columns] == [6] * 4
    assert leaves.distance(leaves.letters_of(found), leaves.leaf_lines(12) * 2) <= 2
    ids = [[column.lines[0].id for column in x.columns] for x in (found, found.running(True))]
    assert ids[1] == [ids[0][at] for at in (1, 0, 3, 2)]


def test_columns_run_on_across_a_break_in_one_leaf():
    page = leaves.grey_of(leaves.leaf(24, columns=2)).copy()
    levels = [int(x.path[0][1]) for x in leaves.read_pixels(page)[0].columns[0].lines]
    page[levels[4] + 40 : levels[8] - 40] = 20
    assert len(leaves.read_pixels(page)[0].columns) == 2


@pytest.mark.parametrize("suffix", ["jpg", "png", "tif"])
@pytest.mark.parametrize("is_turned", [False, True])
def test_oblong_pixels_are_made_square(tmp_path, suffix, is_turned):
    height, width = len(GREY) // 2 * 2, GREY.shape[1]
    image, exif = Image.fromarray(GREY[:height]).resize((width, height // 2)), Image.Exif()
    if is_turned:
        image, exif[0x0112] = image.transpose(Image.Transpose.ROTATE_90), 6
    dpi = (200, 400) if is_turned else (400, 200)
    image.save(path := tmp_path / f"fax.{suffix}", dpi=dpi, exif=exif)
    assert np.abs(load_grey(Source(path)).astype(int) - GREY[:height]).mean() < 3
    assert sizes_of(Source(path))[0] == (width, height) and "oblong" in notes_on(path)[0]


@pytest.mark.parametrize("squashed", [1, 2])
def test_boxes_measured_in_oblong_pixels_or_stretched_ones_come_onto_their_ink(tmp_path, squashed):
    page, image = leaf_page(), tmp_path / "leaf.png"
    Image.fromarray(leaves.leaf()).resize((page.width, page.height // 2)).save(
        image, dpi=(400, 200)
    )
    measured = rescaled(page, (page.width, page.height // squashed))
    (tmp_path / "leaf.xml").write_bytes(exported(measured, "page", image))
    boxes = [
        [g.box for g in x.glyphs()] for x in (Imported(tmp_path, tmp_path / "leaf.xml").page, page)
    ]
    assert np.abs(np.subtract(*boxes)).max() <= 3


@pytest.mark.parametrize("dpi", [(300, 300), (204, 196), (300, 1)])
def test_tags_that_are_nearly_equal_or_absurd_change_nothing(tmp_path, dpi):
    Image.fromarray(GREY).save(path := tmp_path / "a.tif", dpi=dpi)
    assert np.array_equal(load_grey(Source(path)), GREY) and not notes_on(path)


@pytest.mark.parametrize("bright", [np.s_[-90:, :300], np.s_[5, 5], np.s_[-200:]])
def test_a_dim_band_keeps_its_greys_beside_what_is_bright(bright):
    band = np.pad(GREY, ((0, 200), (0, 0))).astype(np.uint16) * 3 + 100
    band[bright] = 60_000
    page = eight_bit(band)[10 : len(GREY)]
    assert len(np.unique(page)) > 100 and np.corrcoef(page.ravel(), GREY[10:].ravel())[0, 1] > 0.99


def test_the_noise_of_a_black_backing_is_not_raised():
    frame = np.random.default_rng(0).normal(600, 60, (2000, 2000)).astype(np.uint16)
    frame[: len(GREY), : GREY.shape[1]] = GREY.astype(np.uint16) * 200
    assert np.abs(eight_bit(frame) - frame * (255 / frame.max())).max() < 0.51


def errors_on(page, truth):
    errors, letters = scorer().score(truth, page_text(page))[:2]
    return errors / letters


def test_the_shared_cases(shared):
    cases = SHARED / "cases"
    (film,) = uncial.read(cases / "32-two-frames.jpg")
    truth = json.loads((cases / "32-two-frames.truth.json").read_text("utf-8"))
    assert len(film.columns) == 4 and errors_on(film, truth) < 0.01
    assert errors_on(*uncial.read(cases / "33-oblong-pixels.jpg"), truth_of("mark-08")) < 0.02
    truth = json.loads((cases / "34-dim-band.truth.json").read_text("utf-8"))
    assert errors_on(*uncial.read(cases / "34-dim-band.png"), truth) < 0.015

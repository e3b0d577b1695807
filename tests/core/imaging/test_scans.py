"""PDFs in layers and forms, and TIFFs that are turned or hold a pyramid."""

import numpy as np
import pytest
from PIL import Image

from support import leaves, scans
from support.shared import photograph
from uncial.imaging.loader import Source, load_grey, sizes_of, sources_in


def leaf(seed=1):
    return leaves.grey_of(leaves.leaf(6, seed=seed))


def only_page(path):
    (source,) = sources_in(path)
    grey = load_grey(source)
    assert sizes_of(source)[0] == grey.shape[::-1]
    return grey


@pytest.mark.parametrize("kind", ["Mask", "SMask", "stencil"])
def test_a_layered_pdf_comes_at_the_size_of_its_mask(tmp_path, kind):
    grey = only_page(scans.in_layers(leaf(), tmp_path / "layers.pdf", kind))
    assert grey.shape == leaf().shape
    assert ((grey < 128) != (leaf() < 128)).mean() < 0.002


@pytest.mark.parametrize("unit", ["", "/UserUnit 10"])
@pytest.mark.parametrize("turns", range(4))
def test_a_scan_in_a_form_comes_pixel_for_pixel(tmp_path, turns, unit):
    path = scans.in_a_form(leaf(), tmp_path / "form.pdf", 5, f"/Rotate {90 * turns} {unit}")
    assert np.array_equal(only_page(path), np.rot90(leaf(), -turns))


def test_forms_within_forms_may_enlarge_and_turn_a_scan(tmp_path):
    height, width = leaf().shape
    objects = [
        scans.image_object(leaf()),
        scans.form_object(f"{width / 8} 0 0 {height / 8} 0 0 cm /X5 Do", "2 0 0 2 0 0"),
        scans.form_object("/X6 Do", f"0 2 -2 0 {height / 2} 0"),
    ]
    path = scans.write_pdf(tmp_path / "forms.pdf", (height / 2, width / 2), "/X7 Do", objects)
    assert np.array_equal(only_page(path), np.rot90(leaf()))


def test_a_scan_in_strips_is_one_scan(tmp_path):
    grey = leaf()[:320]
    strips, width = np.split(grey[::-1], 8), grey.shape[1]
    content = " ".join(f"q {width} 0 0 40 0 {40 * at} cm /X{5 + at} Do Q" for at in range(8))
    objects = [scans.image_object(strip[::-1]) for strip in strips]
    path = scans.write_pdf(tmp_path / "strips.pdf", (width, 320), content, objects)
    assert np.array_equal(only_page(path), grey)


def test_a_fine_stamp_does_not_enlarge_the_page(tmp_path):
    height, width = leaf().shape
    content = f"q {width} 0 0 {height} 0 0 cm /X5 Do Q 30 0 0 30 0 0 cm /X6 Do"
    objects = [scans.image_object(leaf()), scans.image_object(np.zeros((600, 600), np.uint8))]
    path = scans.write_pdf(tmp_path / "stamped.pdf", (width, height), content, objects)
    assert only_page(path).shape == leaf().shape


def levels_of(grey, *factors, resample=Image.Resampling.BOX):
    height, width = grey.shape
    sizes = ((-(-width // factor), -(-height // factor)) for factor in factors)
    return [grey, *(np.asarray(Image.fromarray(grey).resize(x, resample)) for x in sizes)]


@pytest.mark.parametrize("compression", ["raw", "jpeg"])
@pytest.mark.parametrize("resample", [Image.Resampling.NEAREST, Image.Resampling.LANCZOS])
@pytest.mark.parametrize("factors", [(2, 4, 8, 16), (3,), (8, 2, 4)])
def test_a_pyramid_is_one_page(tmp_path, factors, resample, compression):
    levels = levels_of(leaves.scaled(leaf(), 3), *factors, resample=resample)
    path = scans.write_tiff(tmp_path / "pyramid.tif", *levels, compression=compression)
    assert sources_in(path) == [Source(path)]


def test_a_smaller_page_of_the_same_shape_is_no_level(tmp_path):
    mended = leaf().copy()
    mended[300:400, 400:600] = np.median(mended)
    for other in leaf()[::-1], mended:
        frames = [*levels_of(leaf(), 2), *levels_of(other, 2, 4)[1:]]
        path = scans.write_tiff(tmp_path / "book.tif", *frames)
        assert [source.frame for source in sources_in(path)] == [0, 2]


def test_a_leaf_that_was_scanned_twice_at_one_size_is_two_pages(tmp_path):
    assert len(sources_in(scans.write_tiff(tmp_path / "book.tif", leaf(), leaf()))) == 2


def test_real_leaves_of_one_book_are_not_levels_of_each_other(shared, tmp_path):
    paths = sorted((shared / "leaves" / "sinaiticus").glob("*.jpg"))[:5]
    images = (Image.fromarray(load_grey(Source(path))) for path in paths)
    frames = [np.asarray(x.resize((1600 >> at, 1792 >> at))) for at, x in enumerate(images)]
    assert len(sources_in(scans.write_tiff(tmp_path / "book.tif", *frames))) == len(frames)


@pytest.mark.parametrize("mode", ["L", "P", "RGBA", "CMYK", "I;16"])
def test_an_uncompressed_tiff_on_its_side_comes_upright(tmp_path, mode):
    exif, path = Image.Exif(), tmp_path / "turned.tif"
    exif[0x0112] = 6
    Image.fromarray(np.rot90(leaf())).convert(mode).save(path, exif=exif)
    assert np.corrcoef(only_page(path).ravel(), leaf().ravel())[0, 1] > 0.999


@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("17-layered.pdf", (1536, 2040)),
        ("18-pyramid.tif", (1536, 2040)),
        ("23-turned-grey.tif", (1024, 1360)),
        ("24-scan-in-a-form.pdf", (1536, 2040)),
    ],
)
def test_real_files_give_the_page_once_and_at_its_own_size(shared, name, size):
    grey, page = only_page(shared.parent / "cases" / name), load_grey(Source(photograph("mark-08")))
    assert grey.shape[::-1] == size
    small = [np.asarray(Image.fromarray(x).resize((384, 510))).ravel() for x in (grey, page)]
    assert np.corrcoef(*small)[0, 1] > 0.9

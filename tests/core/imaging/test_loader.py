import struct
import zlib

import numpy as np
import pillow_heif
import pytest
from PIL import Image

from support import leaves
from uncial.errors import FileError
from uncial.imaging.loader import Source, load_colour, load_grey, sources_in

T = Image.Transpose
STORED_AS = {
    2: T.FLIP_LEFT_RIGHT,
    3: T.ROTATE_180,
    4: T.FLIP_TOP_BOTTOM,
    5: T.TRANSPOSE,
    6: T.ROTATE_90,
    7: T.TRANSVERSE,
    8: T.ROTATE_270,
}


@pytest.mark.parametrize("suffix", ["png", "tif", "jpg"])
@pytest.mark.parametrize("orientation", STORED_AS)
def test_every_exif_orientation_comes_upright(tmp_path, orientation, suffix):
    upright, exif = leaves.leaf(4), Image.Exif()
    exif[0x0112] = orientation
    path = tmp_path / f"φύλλο 1.{suffix}"
    Image.fromarray(upright).transpose(STORED_AS[orientation]).save(path, exif=exif)
    assert np.abs(load_colour(Source(path)).astype(int) - upright).mean() < 3
    assert np.abs(load_grey(Source(path)).astype(int) - leaves.grey_of(upright)).mean() < 3


def deep(dtype, scale):
    return lambda image: Image.fromarray(
        (np.asarray(image.convert("L")) * float(scale)).astype(dtype)
    )


VERSIONS = {
    "little.tif": deep("<u2", 257),
    "big.tif": deep(">u2", 16),
    "float.tif": deep("f4", 1 / 255),
    "palette.png": lambda image: image.quantize(32),
    "cmyk.jpg": lambda image: image.convert("CMYK"),
    "rgba.png": lambda image: image.convert("RGBA"),
    **dict.fromkeys(["a.jp2", "a.webp", "a.heic", "a.pdf"], lambda image: image),
}


@pytest.mark.parametrize("name", VERSIONS)
def test_a_page_reads_alike_however_it_was_saved(tmp_path, name):
    pillow_heif.register_heif_opener()
    VERSIONS[name](Image.fromarray(leaves.leaf(6))).save(tmp_path / name)
    (source,) = sources_in(tmp_path / name)
    grey = load_grey(source)
    assert grey.shape == leaves.leaf(6).shape[:2]
    assert (
        leaves.distance(leaves.letters_of(leaves.read_pixels(grey)[0]), leaves.leaf_lines(6)) <= 1
    )


@pytest.mark.parametrize("name", ["book.tif", "book.pdf"])
def test_a_file_of_several_pages_gives_each(tmp_path, name):
    first, *rest = (Image.new("L", (64, 64), shade) for shade in (0, 128, 255))
    first.save(tmp_path / name, save_all=True, append_images=rest)
    sources = sources_in(tmp_path / name)
    assert [source.name for source in sources] == ["book-1", "book-2", "book-3"]
    assert [load_grey(source).mean() for source in sources] == pytest.approx([0, 128, 255], abs=3)


@pytest.mark.parametrize("suffix", ["jpg", "png", "tif", "webp", "jp2", "pdf"])
def test_a_file_that_is_cut_short_is_named(tmp_path, suffix):
    path = leaves.save(leaves.leaf(4), tmp_path / f"cut.{suffix}")
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(FileError, match=rf"cut\.{suffix}: .*(cut short|damaged)"):
        load_grey(sources_in(path)[0])


def test_a_size_past_the_limit_is_refused_from_the_header(tmp_path):
    path = leaves.save(np.zeros((1, 1), np.uint8), tmp_path / "huge.png")
    content = bytearray(path.read_bytes())
    content[16:24] = struct.pack(">II", 20_000, 30_000)
    content[29:33] = struct.pack(">I", zlib.crc32(content[12:29]))
    path.write_bytes(content)
    with pytest.raises(FileError, match=r"20000 × 30000 .* 250 megapixels"):
        sources_in(path)


def test_a_nine_thousand_pixel_square_opens(tmp_path):
    Image.new("L", (9000, 9000), 200).save(tmp_path / "large.jpg")
    assert load_grey(Source(tmp_path / "large.jpg")).shape == (9000, 9000)


def test_real_files_of_every_format_open(shared):
    paths = [p for p in (shared / "image-formats").rglob("*.*") if p.suffix != ".md"]
    assert len(paths) > 20
    for source in (source for path in paths for source in sources_in(path)):
        assert load_colour(source).shape == (*load_grey(source).shape, 3), source

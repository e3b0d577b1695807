"""The one way from a file to pixels: any ordinary format, eight bits deep, and turned as its EXIF
orientation says. Every failure is a FileError that names the file."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import BinaryIO

import cv2
import numpy as np
from PIL import Image, ImageOps, JpegImagePlugin, PngImagePlugin, UnidentifiedImageError

from uncial.arrays import Array
from uncial.document.geometry import Size
from uncial.errors import FileError, UncialError, describe
from uncial.files import require_file, stamp_of
from uncial.imaging.depth import eight_bit, eight_bit_colour, needs_low_bits
from uncial.imaging.ink import is_clearer_in_blue, resized
from uncial.imaging.levels import could_be_level, is_level
from uncial.imaging.surface import surface_of

MOST_MEGAPIXELS = 250
MOST_PAGES_IN_A_FILE = 5000
SAMPLE_SIDE = 700
IMAGE_SUFFIXES = frozenset(
    [
        ".avif",
        ".bmp",
        ".gif",
        ".heic",
        ".heif",
        ".j2k",
        ".jfif",
        ".jp2",
        ".jpe",
        ".jpeg",
        ".jpf",
        ".jpg",
        ".jpx",
        ".pbm",
        ".pdf",
        ".pgm",
        ".png",
        ".pnm",
        ".ppm",
        ".tif",
        ".tiff",
        ".webp",
    ]
)
# Images that are not read, by their endings.
UNREAD_FORMATS = {
    ".jxl": "JPEG XL",
    **dict.fromkeys((".jxr", ".wdp"), "JPEG XR"),
    **dict.fromkeys((".djvu", ".djv"), "DjVu"),
    **dict.fromkeys((".psd", ".psb"), "a Photoshop document"),
    **{x: x[1:].upper() for x in (".exr", ".fits", ".jpm", ".pcx", ".tga", ".xcf")},
    **dict.fromkeys(
        (".3fr", ".arw", ".cr2", ".cr3", ".dng", ".iiq", ".nef", ".orf", ".raf", ".rw2"),
        "a camera's raw file",
    ),
}
# Pixels are oblong if their sides differ by a factor between these. More is a mistake in the tags.
LEAST_OBLONG, MOST_OBLONG = 1.1, 4.2
# Naming these two spares Pillow from loading every plug-in that it has.
_COMMON_FORMATS = JpegImagePlugin.JpegImageFile.format, PngImagePlugin.PngImageFile.format
_NEW_SUBFILE_TYPE, _ORIENTATION, _X_RESOLUTION, _Y_RESOLUTION = 254, 274, 282, 283
_MAPPED_MODES = "L", "P", "RGBX", "RGBA", "CMYK", "I;16", "I;16L", "I;16B"

# Our own limit is checked before decoding, and names the size.
Image.MAX_IMAGE_PIXELS = None
# Pillow remarks on damaged metadata. `catch_warnings` would silence every thread's warnings.
warnings.filterwarnings("ignore", category=UserWarning, module=r"PIL\.")


@dataclass(frozen=True)
class Source:
    """One page of an image file or PDF; `frame` is None where the file holds only one."""

    path: Path
    frame: int | None = None

    @property
    def name(self) -> str:
        return self.path.stem if self.frame is None else f"{self.path.stem}-{self.frame + 1}"

    def __str__(self) -> str:
        return str(self.path) if self.frame is None else f"{self.path}, page {self.frame + 1}"


def sources_in(path: Path) -> list[Source]:
    """List the pages of the image or PDF at `path`, without thumbnails and pyramid levels.

    Only a frame that may be such a level is decoded.
    """
    with _explained(path):
        if _is_pdf(path):
            from uncial.imaging.pdf import page_count

            frames = list(range(page_count(path)))
        else:
            with _opened(path) as image:
                check_size(path, *image.size)
                frames = _full_size_frames(path, image)
    if len(frames) > MOST_PAGES_IN_A_FILE:
        raise FileError(path, f"it has more pages than the limit of {MOST_PAGES_IN_A_FILE}")
    return [Source(path)] if frames == [0] else [Source(path, frame) for frame in frames]


def notes_on(path: Path) -> list[str]:
    """List, as clauses, what the scholar should know of how the file at `path` is loaded."""
    with _explained(path):
        if _is_pdf(path):
            return []
        with _opened(path) as image:
            notes = []
            if _pixel_shape(image) != 1:
                notes.append(
                    "its tags say that its pixels are oblong, so it is stretched to make them"
                    " square; exported coordinates are those of the stretched image"
                )
            # A JPEG's other frames are previews, and a TIFF's are pages.
            if image.format not in ("MPO", "TIFF") and getattr(image, "n_frames", 1) > 1:
                notes.append("it holds several images, and only the first is read")
            return notes


def unread_format(path: Path) -> FileError:
    """Make the error for a `path` whose ending is one of `UNREAD_FORMATS`."""
    name = UNREAD_FORMATS[path.suffix.lower()]
    return FileError(path, f"it is {name}, which is not read; save it as TIFF or PNG")


def load_grey(source: Source) -> Array:
    """Decode a `source` as uint8 grey, (height, width)."""
    return _load(source, "L")


def load_for_reading(source: Source) -> Array:
    """Decode a `source` as uint8 (height, width), in grey or the channel that shows its ink best.

    A coloured backing behind a broken leaf is made white.
    """
    return _load(source, None)


def load_colour(source: Source) -> Array:
    """Decode a `source` as uint8 RGB, (height, width, 3)."""
    return _load(source, "RGB")


def load_thumbnail(source: Source, side: int) -> Array:
    """Decode a `source` as uint8 RGB, reduced to fit a square of `side` pixels."""
    pixels = _load(source, "RGB", (side, side))
    return resized(pixels, min(1, side / max(pixels.shape)))


def exif_turns(source: Source) -> int:
    """Count the quarter turns anticlockwise that would undo a `source`'s EXIF orientation."""
    with _explained(source.path):
        if _is_pdf(source.path):
            return 0
        with _opened(source.path) as image:
            image.seek(source.frame or 0)
            return {6: 1, 3: 2, 8: 3}.get(image.getexif().get(_ORIENTATION, 1), 0)


def unstretched_size(source: Source) -> Size | None:
    """Return the (width, height) of a `source` in its own pixels if those are oblong, else None."""
    with _explained(source.path):
        if _is_pdf(source.path):
            return None
        with _opened(source.path) as image:
            image.seek(source.frame or 0)
            return _upright_size(image) if _pixel_shape(image) != 1 else None


def sizes_of(source: Source) -> tuple[Size, Size]:
    """Return a `source`'s (width, height), and the size that version 0.2 gave it, undecoded."""
    with _explained(source.path):
        if _is_pdf(source.path):
            from uncial.imaging import pdf

            return pdf.sizes_of(source.path, source.frame or 0, MOST_MEGAPIXELS * 1e6)
        with _opened(source.path) as image:
            image.seek(source.frame or 0)
            size = _upright_size(image)
            squared = _squared(size, _pixel_shape(image))
            if image.format != "TIFF":
                return squared, size
            (codec, _, _, (stored_mode, *_)), *more = image.tile  # type: ignore[attr-defined]
            is_mapped = codec == "raw" and not more and stored_mode == image.mode in _MAPPED_MODES
            return squared, size[::-1] if _is_turned(image) and is_mapped else size


def jpeg_bytes(pixels: Array) -> bytes:
    """Encode uint8 `pixels`, grey or RGB, as a JPEG file."""
    buffer = io.BytesIO()
    Image.fromarray(pixels).save(buffer, "JPEG", quality=85)
    return buffer.getvalue()


def png_bytes(pixels: Array) -> bytes:
    """Encode uint8 `pixels`, grey or RGB, as a PNG file."""
    buffer = io.BytesIO()
    Image.fromarray(pixels).save(buffer, "PNG", compress_level=3)
    return buffer.getvalue()


def _load(source: Source, mode: str | None, at_least: tuple[int, int] | None = None) -> Array:
    """With no `mode`, the one channel that reads best."""
    with _explained(source.path):
        if _is_pdf(source.path):
            from uncial.imaging.pdf import render

            page = render(source.path, source.frame or 0, MOST_MEGAPIXELS * 1e6, check_size)
            return _pixels(page, mode)
        with _opened(source.path) as image:
            image.seek(source.frame or 0)
            check_size(source.path, *image.size)
            if (shape := _pixel_shape(image)) != 1:
                check_size(source.path, *_squared(_upright_size(image), shape))
            image.draft(mode, at_least)
            if _is_deep_colour(image):
                _use_low_bits(image, source)
            ImageOps.exif_transpose(image, in_place=True)
            pixels = _pixels(_eight_bit(image), mode)
            if shape == 1:
                return pixels
            size = _squared((pixels.shape[1], pixels.shape[0]), shape)
            return cv2.resize(pixels, size, interpolation=cv2.INTER_CUBIC)


def _is_deep_colour(image: Image.Image) -> bool:
    """Before decoding: whether it has sixteen bits to a colour, of which Pillow keeps eight."""
    tiles = image.tile[:1] if image.mode == "RGB" else ()  # type: ignore[attr-defined]
    return image.format in ("PNG", "TIFF") and any(";16" in str(tile.args) for tile in tiles)


def _use_low_bits(image: Image.Image, source: Source) -> None:
    """A dim image is decoded again in full. It stays as it is unless the two decoders agree."""
    if not needs_low_bits(upper := np.asarray(image)):
        return
    frame, content = source.frame or 0, np.fromfile(source.path, np.uint8)
    _, frames = cv2.imdecodemulti(content, cv2.IMREAD_UNCHANGED, range=(frame, frame + 1))
    for deep in (x[..., 2::-1] for x in frames if x.ndim == 3 and x.dtype == np.uint16):
        if np.array_equal(deep // 256, upper):
            image.paste(Image.fromarray(eight_bit_colour(deep)))


def _is_turned(image: Image.Image) -> bool:
    return image.getexif().get(_ORIENTATION, 1) in (5, 6, 7, 8)


def _upright_size(image: Image.Image) -> Size:
    """Pillow has already turned a TIFF's."""
    return image.size[::-1] if image.format != "TIFF" and _is_turned(image) else image.size


def _pixel_shape(image: Image.Image) -> float:
    """The height of the upright image's pixels over their width, as a fax's or some scanners'."""
    if image.format == "TIFF":
        # Its `info` keeps what an earlier frame said.
        tags = image.getexif()
        densities = tags.get(_X_RESOLUTION), tags.get(_Y_RESOLUTION)
    else:
        given = (image.info.get(key) for key in ("jfif_density", "dpi", "aspect"))
        densities = next(filter(None, given), (1, 1))
    try:
        shape = float(densities[0] or 0) / float(densities[1] or 0)
    except (TypeError, ValueError, ZeroDivisionError):
        return 1
    if not (shape > 0 and LEAST_OBLONG < max(shape, 1 / shape) < MOST_OBLONG):
        return 1
    return 1 / shape if _is_turned(image) else shape


def _squared(size: Size, shape: float) -> Size:
    """The coarser side is enlarged, so that no detail is lost."""
    return round(size[0] * max(1, 1 / shape)), round(size[1] * max(1, shape))


def _pixels(image: Image.Image, mode: str | None) -> Array:
    if mode is None and image.mode == "RGB":
        step = max(1, round((image.width * image.height) ** 0.5 / SAMPLE_SIDE))
        size = -(-image.width // step), -(-image.height // step)
        sample = np.asarray(image.resize(size, Image.Resampling.NEAREST))
        if surface := surface_of(sample):
            # Black ink stands out best from brown papyrus in red.
            grey = image.getchannel("R") if surface.is_brown else image.convert("L")
            return surface.on_white(np.asarray(grey), np.asarray(image))
        if is_clearer_in_blue(sample):
            return np.frombuffer(image.tobytes("raw", "B"), np.uint8).reshape(image.height, -1)
    return np.asarray(image if image.mode == (mode or "L") else image.convert(mode or "L"))


def _is_pdf(path: Path) -> bool:
    require_file(path)
    with path.open("rb") as stream:
        return stream.read(1024).lstrip().startswith(b"%PDF-")


@contextmanager
def _opened(path: Path) -> Iterator[Image.Image]:
    # Given a path, Pillow maps an uncompressed TIFF that is turned with its sides swapped.
    with path.open("rb") as stream, _identified(stream) as image:
        yield image


def _identified(stream: BinaryIO) -> Image.Image:
    try:
        return Image.open(stream, formats=_COMMON_FORMATS)
    except UnidentifiedImageError:
        import pillow_heif

        pillow_heif.register_heif_opener()
        Image.init()
        rarer = ("TIFF", "JPEG2000", "WEBP", "AVIF", "HEIF", "BMP", "GIF", "PPM")
        return Image.open(stream, formats=[name for name in rarer if name in Image.OPEN])


def _full_size_frames(path: Path, image: Image.Image) -> list[int]:
    """Only a TIFF's frames are pages; even there, some are thumbnails or levels of a pyramid."""
    if image.format != "TIFF":
        return [0]
    sizes = {}
    for frame in range(MOST_PAGES_IN_A_FILE + 1):
        try:
            image.seek(frame)
        except EOFError:
            break
        if not image.getexif().get(_NEW_SUBFILE_TYPE, 0) & 1:
            sizes[frame] = image.size
    pyramids: list[list[int]] = []
    for frame, size in sizes.items():
        larger = [x for own in pyramids[-1:] for x in own if could_be_level(size, sizes[x])]
        nearest = min(larger, key=sizes.__getitem__, default=None)
        if nearest is not None and _is_level(Source(path, frame), nearest, stamp_of(path)):
            pyramids[-1].append(frame)
        else:
            pyramids.append([frame])
    return [frames[0] for frames in pyramids] or [0]


@lru_cache(maxsize=4096)
def _is_level(source: Source, larger_frame: int, stamp: object) -> bool:
    """Many writers do not flag their levels. A frame that cannot be opened counts as a page."""
    try:
        return is_level(load_grey(source), load_grey(Source(source.path, larger_frame)))
    except FileError:
        return False


def check_size(path: Path | str, width: int, height: int) -> None:
    """Raise a FileError that names `path` if `width` × `height` is over the limit of pixels."""
    if width * height > MOST_MEGAPIXELS * 1e6:
        limit = f"over the limit of {MOST_MEGAPIXELS} megapixels"
        raise FileError(path, f"its {width} × {height} pixels are {limit}")


def _eight_bit(image: Image.Image) -> Image.Image:
    if image.mode[0] in "IF":
        return Image.fromarray(eight_bit(np.asarray(image)))
    if image.has_transparency_data:
        return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    return image.convert("RGB") if image.mode == "LAB" else image


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    """Turn whatever a decoder raises into one sentence."""
    try:
        yield
    except UncialError:
        raise
    except UnidentifiedImageError as error:
        if path.suffix.lower() in UNREAD_FORMATS:
            raise unread_format(path) from error
        raise FileError(path, "it is not an image or PDF, or its start is damaged") from error
    except MemoryError as error:
        raise FileError(path, "there is not enough memory to open it") from error
    except Exception as error:
        if isinstance(error, OSError) and error.errno:
            raise FileError(path, describe(error)) from error
        raise FileError(path, "the image is cut short or damaged") from error

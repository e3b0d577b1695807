"""How many pixels a page of a PDF was scanned at."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import pypdfium2

from uncial.document.geometry import Size
from uncial.imaging.pdf_masks import Masked

# In pixels per point: 300 to the inch.
WITHOUT_A_SCAN = 300 / 72
# PDFium ignores /UserUnit, so a page may be larger than it seems.
SHORTEST_WITHOUT_A_SCAN = 1500
# Shares of the page. Images that cover the first are its scan. Finer ones that cover the second
# hold its writing; less is a stamp or a logo.
SCAN, WRITING = 1 / 4, 1 / 16
# Pixels that are this nearly square were meant to be.
NEARLY_SQUARE = 0.02


class _Layer(NamedTuple):
    """An image's pixels per point across and down the page, and its share of the page."""

    across: float
    down: float
    share: float

    @property
    def scale(self) -> float:
        return math.sqrt(self.across * self.down)


def scanned_size(
    page: pypdfium2.PdfPage, masked: Mapping[Size, Sequence[Masked]], most_pixels: float
) -> Size:
    """At the resolution of its finest layer, whether that is one image or many strips."""
    width, height = page.get_size()
    layers = sorted(_layers(page, masked), key=lambda layer: -layer.scale)
    scan, writing = _finest(layers, SCAN), _finest(layers, WRITING)
    plain = max(WITHOUT_A_SCAN, SHORTEST_WITHOUT_A_SCAN / max(width, height))
    is_finer = writing and writing.scale > 1.05 * (scan.scale if scan else plain)
    if writing and is_finer and writing.scale**2 * width * height < most_pixels:
        scan = writing
    if scan is None:
        return math.ceil(width * plain * (1 - 1e-6)), math.ceil(height * plain * (1 - 1e-6))
    is_square = abs(math.log(scan.across / scan.down)) < NEARLY_SQUARE
    across, down = (scan.across, scan.down) if is_square else (scan.scale, scan.scale)
    # A PDF's lengths are rounded, which must not resample a scan by one pixel.
    return max(1, math.ceil(width * across - 0.25)), max(1, math.ceil(height * down - 0.25))


def former_size(page: pypdfium2.PdfPage) -> Size:
    """What projects of version 0.2 measured the page in. It saw neither masks, strips nor
    the matrices of forms."""
    (width, height), scales = page.get_size(), []
    for image in page.get_objects(filter=[pypdfium2.raw.FPDF_PAGEOBJ_IMAGE]):
        left, bottom, right, top = image.get_bounds()
        if (area := (right - left) * (top - bottom)) > width * height / 4:
            scales.append(math.sqrt(math.prod(image.get_px_size()) / area))
    scale = max(scales, default=WITHOUT_A_SCAN) * (1 - 1e-6)
    return math.ceil(width * scale), math.ceil(height * scale)


def _finest(layers: Sequence[_Layer], share: float) -> _Layer | None:
    """Of the finest layers that together cover this share, the largest like the last of them."""
    covered = 0.0
    for layer in layers:
        covered += layer.share
        if covered > share:
            alike = (x for x in layers if abs(math.log(x.scale / layer.scale)) < NEARLY_SQUARE)
            return max(alike, key=lambda x: x.share)
    return None


def _layers(page: pypdfium2.PdfPage, masked: Mapping[Size, Sequence[Masked]]) -> Iterator[_Layer]:
    page_area = math.prod(page.get_size())
    for image in page.get_objects(filter=[pypdfium2.raw.FPDF_PAGEOBJ_IMAGE]):
        matrix, form = image.get_matrix(), image.container
        while form is not None:
            matrix, form = matrix.multiply(form.get_matrix()), form.container
        a, b, c, d, _, _ = matrix.get()
        columns, rows = _finest_size(image, masked)
        # One pixel that is stretched over the page is a tint, not a scan.
        if (area := abs(a * d - b * c)) > 0 and columns * rows > 1:
            across, down = columns / math.hypot(a, b), rows / math.hypot(c, d)
            if (abs(b) > abs(a)) != (page.get_rotation() in (90, 270)):
                across, down = down, across
            yield _Layer(across, down, area / page_area)


def _finest_size(image: pypdfium2.PdfImage, masked: Mapping[Size, Sequence[Masked]]) -> Size:
    """Its own, or its mask's."""
    size: Size = image.get_px_size()
    if not (alike := masked.get(size)):
        return size
    length = pypdfium2.raw.FPDFImageObj_GetImageDataRaw(image, None, 0)
    # Encryption pads a stream by up to two blocks, and a length may be unknown.
    own = [x for x in alike if x.length == length] or [
        x for x in alike if not x.length or 0 < x.length - length <= 32
    ]
    return max([size, *(x.mask for x in own)], key=math.prod)

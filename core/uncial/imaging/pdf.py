"""Pages of a scanned PDF, at the resolution they were scanned at."""

import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import pypdfium2
from PIL import Image

from uncial.errors import FileError

POINTS_PER_INCH = 72
DOTS_PER_INCH_WITHOUT_A_SCAN = 300
# PDFium must never be entered by two threads at once.
_LOCK = threading.Lock()


def page_count(path: Path) -> int:
    with _document(path) as document:
        return len(document)


def render(path: Path, index: int, check_size: Callable[[Path, int, int], None]) -> Image.Image:
    with _document(path) as document, closing(document[index]) as page:
        width, height = page.get_size()
        scale = _scan_scale(page, width * height)
        check_size(path, round(width * scale), round(height * scale))
        # The size is rounded up, which would resample a scan by one pixel.
        with closing(page.render(scale=scale * (1 - 1e-6))) as bitmap:
            return bitmap.to_pil().copy()


def _scan_scale(page: pypdfium2.PdfPage, page_area: float) -> float:
    """Pixels per point of the finest image that covers much of the page."""
    scales = []
    for image in page.get_objects(filter=[pypdfium2.raw.FPDF_PAGEOBJ_IMAGE]):
        left, bottom, right, top = image.get_bounds()
        area = (right - left) * (top - bottom)
        if area > page_area / 4:
            across, down = image.get_px_size()
            scales.append((across * down / area) ** 0.5)
    return max(scales, default=DOTS_PER_INCH_WITHOUT_A_SCAN / POINTS_PER_INCH)


@contextmanager
def _document(path: Path) -> Iterator[pypdfium2.PdfDocument]:
    with _LOCK:
        try:
            with closing(pypdfium2.PdfDocument(path)) as document:
                yield document
        except pypdfium2.PdfiumError as error:
            locked = "password" in str(error).lower()
            cause = "the PDF needs a password" if locked else "the PDF is cut short or damaged"
            raise FileError(path, cause) from error

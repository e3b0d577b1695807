"""Pages of a scanned PDF, at the resolution they were scanned at."""

import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import pypdfium2
from PIL import Image
from pypdfium2 import raw

from uncial.document.geometry import Size
from uncial.errors import FileError
from uncial.imaging.pdf_masks import masked_images
from uncial.imaging.pdf_scale import former_size, scanned_size

WHITE = 255, 255, 255, 255
# PDFium must never be entered by two threads at once.
_LOCK = threading.Lock()


def page_count(path: Path) -> int:
    with _document(path) as document:
        return len(document)


def sizes_of(path: Path, index: int, most_pixels: float) -> tuple[Size, Size]:
    """The page's size, and the size that version 0.2 gave it."""
    with _document(path) as document, closing(document[index]) as page:
        return scanned_size(page, masked_images(path), most_pixels), former_size(page)


def render(
    path: Path, index: int, most_pixels: float, check_size: Callable[[Path, int, int], None]
) -> Image.Image:
    """Draw page `index`, from 0, of the PDF at `path`, at the resolution of its scan.

    A finer layer over the scan sets the size only up to `most_pixels`. `check_size` may refuse the
    page before it is drawn.
    """
    with _document(path) as document, closing(document[index]) as page:
        size = scanned_size(page, masked_images(path), most_pixels)
        check_size(path, *size)
        # PdfPage.render has one scale for both sides, and would miss the scan's size.
        with closing(pypdfium2.PdfBitmap.new_native(*size, raw.FPDFBitmap_BGR)) as bitmap:
            bitmap.fill_rect(WHITE, 0, 0, *size)
            raw.FPDF_RenderPageBitmap(bitmap, page, 0, 0, *size, 0, raw.FPDF_ANNOT)
            return bitmap.to_pil().copy()


def pictures_of(content: bytes, width: int, most: int) -> tuple[list[Image.Image], int]:
    """Draw up to `most` pages of the PDF `content`, `width` pixels wide, and count all its
    pages."""
    pictures = []
    with _LOCK, closing(pypdfium2.PdfDocument(content)) as document:
        for index in range(min(most, len(document))):
            with (
                closing(document[index]) as page,
                closing(page.render(width / page.get_width())) as bitmap,
            ):
                pictures.append(bitmap.to_pil().convert("RGB"))
        return pictures, len(document)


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

"""Scans stored as libraries store them: in layers, in forms, in pyramids, on their sides."""

import zlib

import numpy as np
from PIL import Image

from support import leaves


def image_object(pixels, more=""):
    """Grey, or of one bit where `pixels` are booleans."""
    height, width = pixels.shape
    is_binary = pixels.dtype == bool
    kind = "" if "/ImageMask" in more else "/ColorSpace /DeviceGray"
    entries = (
        f"/Subtype /Image /Width {width} /Height {height} {kind} {more}"
        f" /BitsPerComponent {1 if is_binary else 8} /Filter /FlateDecode"
    )
    return entries, zlib.compress((np.packbits(pixels, 1) if is_binary else pixels).tobytes(), 1)


def form_object(content, matrix="1 0 0 1 0 0"):
    return f"/Subtype /Form /BBox [0 0 9999 9999] /Matrix [{matrix}]", content.encode()


def write_pdf(path, size, content, objects, page_entries=""):
    """One page of `size` points. The objects are numbered from 5, and named /X5, /X6 and so on."""
    names = " ".join(f"/X{at} {at} 0 R" for at in range(5, 5 + len(objects)))
    page = f"/MediaBox [0 0 {size[0]} {size[1]}] /Resources << /XObject << {names} >> >>"
    bodies = [
        b"<< /Type /Catalog /Pages 2 0 R >>",
        b"<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
        f"<< /Type /Page /Parent 2 0 R /Contents 4 0 R {page} {page_entries} >>".encode(),
        *(
            f"<< {entries} /Length {len(data)} >>\nstream\n".encode() + data + b"\nendstream"
            for entries, data in [("", content.encode()), *objects]
        ),
    ]
    out, table = b"%PDF-1.6\n", f"xref\n0 {len(bodies) + 1}\n0000000000 65535 f \n"
    for number, body in enumerate(bodies, 1):
        table += f"{len(out):010} 00000 n \n"
        out += b"%d 0 obj\n%b\nendobj\n" % (number, body)
    ending = f"trailer\n<< /Size {len(bodies) + 1} /Root 1 0 R >>\nstartxref\n{len(out)}\n%%EOF\n"
    path.write_bytes(out + (table + ending).encode())
    return path


def in_a_form(grey, path, shrunk=5, page_entries=""):
    """The form is drawn at a fraction of its own size."""
    height, width = grey.shape
    objects = [image_object(grey), form_object(f"{width} 0 0 {height} 0 0 cm /X5 Do")]
    content = f"{1 / shrunk} 0 0 {1 / shrunk} 0 0 cm /X6 Do"
    return write_pdf(path, (width / shrunk, height / shrunk), content, objects, page_entries)


def in_layers(grey, path, kind="Mask"):
    """Coarse parchment, and coarse ink that shows through a fine mask."""
    (height, width), is_ink = grey.shape, grey < 128
    ink = leaves.scaled(np.full_like(grey, 30), 0.25)
    parchment = image_object(np.full_like(ink, 220))
    stencil = image_object(~is_ink, "/ImageMask true")
    layers = {
        "Mask": [image_object(ink, "/Mask 7 0 R"), stencil],
        "SMask": [image_object(ink, "/SMask 7 0 R"), image_object(is_ink)],
        "stencil": [stencil],
    }[kind]
    size = width / 4, height / 4
    content = f"{size[0]} 0 0 {size[1]} 0 0 cm /X5 Do /X6 Do"
    return write_pdf(path, size, content, [parchment, *layers])


def on_its_side(grey, path):
    """An uncompressed TIFF, whose orientation tag makes it upright."""
    exif = Image.Exif()
    exif[0x0112] = 6
    return leaves.save(np.rot90(grey), path, exif=exif)


def write_tiff(path, *frames, **options):
    first, *rest = map(Image.fromarray, frames)
    first.save(path, save_all=True, append_images=rest, **options)
    return path
